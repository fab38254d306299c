//! Union, concatenation, intersection, star, reversal, complement and difference.

use super::reduce::rewrite;
use super::table::Table;
use super::{Caption, Error, Transformation, Unfit, programmed_closure, triples};
use crate::budget::Budget;
use crate::grammar::{Builder, Conjunct, Grammar, Nonterminal, Symbol};
use crate::grammar::{Capability, over_one_alphabet};

fn is(symbols: &[Nonterminal]) -> Conjunct {
    Conjunct::positive(symbols.iter().map(|&symbol| symbol.into()).collect())
}

fn is_not(symbol: Nonterminal) -> Conjunct {
    Conjunct::negative(vec![symbol.into()])
}

/// Whether a construction has to keep a control.
fn has_control(grammars: &[&Grammar]) -> bool {
    grammars.iter().any(|grammar| grammar.rewriting().is_some())
}

/// The strings of either grammar. If one has a control, the result is programmed, and so it is with
/// [`concat()`] and [`reverse`].
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn union(first: &Grammar, second: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    if has_control(&[first, second]) {
        return programmed_closure::union(first, second, budget);
    }
    let caption = Caption {
        title: "Union",
        sentence: "A new start symbol derives what either old one does.",
    };
    combine(caption, &[first, second], budget, |_, old| {
        vec![vec![is(&old[..1])], vec![is(&old[1..])]]
    })
}

/// A string of the first grammar followed by one of the second.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn concat(first: &Grammar, second: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    if has_control(&[first, second]) {
        return programmed_closure::concat(first, second, budget);
    }
    let caption = Caption {
        title: "Concatenation",
        sentence: "A new start symbol derives the two old ones in a row.",
    };
    combine(caption, &[first, second], budget, |_, old| {
        vec![vec![is(old)]]
    })
}

/// The strings of both grammars. The result is context-free where one is context-free and the other
/// right-linear.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn intersect(
    first: &Grammar,
    second: &Grammar,
    budget: &Budget,
) -> Result<Transformation, Error> {
    let both = with_the_same_terminals(&[first, second])?;
    for (one, other) in [(&both[0], &both[1]), (&both[1], &both[0])] {
        if one.is_context_free()
            && let Some(table) = Table::of_right_linear(other, one)
        {
            return triples::intersect(one, &table, budget);
        }
    }
    conjoin(first, second, budget)
}

pub(super) fn conjoin(
    first: &Grammar,
    second: &Grammar,
    budget: &Budget,
) -> Result<Transformation, Error> {
    let caption = Caption {
        title: "Intersection",
        sentence: "A new start symbol has the two old ones as its conjuncts.",
    };
    combine(caption, &[first, second], budget, |_, old| {
        vec![vec![is(&old[..1]), is(&old[1..])]]
    })
}

/// The strings of the first grammar that the second lacks.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn difference(
    first: &Grammar,
    second: &Grammar,
    budget: &Budget,
) -> Result<Transformation, Error> {
    let caption = Caption {
        title: "Difference",
        sentence: "A new start symbol requires the first old one and negates the second.",
    };
    combine(caption, &[first, second], budget, |_, old| {
        vec![vec![is(&old[..1]), is_not(old[1])]]
    })
}

/// The strings over the grammar's alphabet that it lacks.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn complement(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let caption = Caption {
        title: "Complement",
        sentence: "A new start symbol negates the old one, over the same alphabet.",
    };
    combine(caption, &[grammar], budget, |_, old| {
        vec![vec![is_not(old[0])]]
    })
}

/// Any number of the grammar's strings in a row.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn star(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let caption = Caption {
        title: "Star",
        sentence: "A new start symbol derives the old one any number of times.",
    };
    combine(caption, &[grammar], budget, |new, old| {
        vec![vec![is(&[new, old[0]])], vec![is(&[])]]
    })
}

/// The grammar's strings read backwards.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn reverse(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    if has_control(&[grammar]) {
        return programmed_closure::reverse(grammar, budget);
    }
    grammar.require(Capability::Closure)?;
    Transformation::of(grammar).then(
        Caption {
            title: "Reversal",
            sentence: "Writes every conjunct backwards.",
        },
        budget,
        |grammar, limit| {
            let mut builder = Builder::with_rules_of(grammar);
            builder
                .rules
                .iter_mut()
                .flat_map(|rule| &mut rule.conjuncts)
                .for_each(|conjunct| conjunct.body.reverse());
            limit.build(builder, grammar.start())
        },
    )
}

/// The grammars in such a form that terminals of the same name stand for the same texts.
fn with_the_same_terminals(grammars: &[&Grammar]) -> Result<Vec<Grammar>, Error> {
    grammars
        .iter()
        .try_for_each(|grammar| grammar.require(Capability::Closure))?;
    if grammars
        .iter()
        .all(|grammar| grammar.lexis() == grammars[0].lexis())
    {
        return Ok(grammars.iter().map(|&grammar| grammar.clone()).collect());
    }
    over_one_alphabet(grammars, Vec::new()).ok_or(Unfit::DifferentLexers.into())
}

/// Puts the grammars side by side under a new start symbol, whose right sides `top` gives.
fn combine(
    caption: Caption,
    grammars: &[&Grammar],
    budget: &Budget,
    top: impl FnOnce(Nonterminal, &[Nonterminal]) -> Vec<Vec<Conjunct>>,
) -> Result<Transformation, Error> {
    let grammars = &with_the_same_terminals(grammars)?;
    Transformation::of(&grammars[0]).then(caption, budget, |_, limit| {
        let mut builder = Builder::default();
        let names: Vec<Vec<Nonterminal>> = grammars
            .iter()
            .map(|grammar| own_names(grammar, &mut builder))
            .collect();
        let start = builder.fresh("Z");
        for (grammar, names) in grammars.iter().zip(&names) {
            let letters: Vec<Symbol> = grammar
                .terminals()
                .map(|letter| builder.terminal(grammar.name(letter)).into())
                .collect();
            let widened = grammars.iter().any(|other| {
                other
                    .terminals()
                    .any(|letter| grammar.terminal(other.name(letter)).is_none())
            });
            let alphabet = widened.then(|| letters.iter().map(|&letter| vec![letter]).collect());
            copy_rules(grammar, &mut builder, alphabet, |symbol| match symbol {
                Symbol::Terminal(letter) => vec![letters[letter.index()]],
                Symbol::Nonterminal(nonterminal) => vec![names[nonterminal.index()].into()],
            });
        }
        let old: Vec<Nonterminal> = grammars
            .iter()
            .zip(&names)
            .map(|(grammar, names)| names[grammar.start().index()])
            .collect();
        for conjuncts in top(start, &old) {
            builder.add(start, conjuncts);
        }
        limit.build(builder, start)
    })
}

/// A nonterminal for each one of `grammar`. Only those whose names are taken are renamed, with a
/// prime.
pub(super) fn own_names(grammar: &Grammar, builder: &mut Builder) -> Vec<Nonterminal> {
    let rename = |old: Nonterminal| {
        let mut name = grammar.name(old).to_owned();
        if builder.has_nonterminal(&name) {
            while builder.has_nonterminal(&name) || grammar.nonterminal(&name).is_some() {
                name.push('\'');
            }
        }
        builder.nonterminal(&name)
    };
    grammar.nonterminals().map(rename).collect()
}

/// Copies the rules through `image`. A rule with only negated conjuncts ranges over the whole
/// alphabet, so where that changes, `letters` spells the old one and such a rule gets a conjunct
/// that keeps it there.
pub(super) fn copy_rules(
    grammar: &Grammar,
    builder: &mut Builder,
    letters: Option<Vec<Vec<Symbol>>>,
    image: impl Fn(Symbol) -> Vec<Symbol>,
) {
    let has_free_rules = grammar.rules().iter().any(|rule| rule.is_only_negated());
    let any = match letters {
        Some(letters) if has_free_rules => Some(add_any_string(builder, letters)),
        _ => None,
    };
    for rule in grammar.rules() {
        let mut conjuncts = rewrite(rule, &image);
        if rule.is_only_negated()
            && let Some(any) = any
        {
            conjuncts.push(is(&[any]));
        }
        if let [Symbol::Nonterminal(head)] = image(rule.head.into())[..] {
            builder.add(head, conjuncts);
        }
    }
}

/// Adds a nonterminal that derives any number of these letters.
fn add_any_string(builder: &mut Builder, letters: Vec<Vec<Symbol>>) -> Nonterminal {
    let any = builder.fresh("Any");
    for letter in letters {
        builder.add_plain(any, [vec![any.into()], letter].concat());
    }
    builder.add_plain(any, Vec::new());
    any
}
