//! The normal forms of conjunctive grammars, as sequences of stages.

use super::epsilon::remove_epsilon;
use super::reduce::remove_useless;
use super::units::remove_units;
use super::{Caption, Error, Limit, Transformation, Unfit, boolean};
use crate::budget::Budget;
use crate::grammar::{Builder, Capability, Conjunct, Grammar, Nonterminal, Symbol};
use crate::notation::print;
use rustc_hash::FxHashMap;

pub(super) const REDUCE: Caption = Caption {
    title: "Remove useless symbols",
    sentence: "Drops the nonterminals that derive nothing, then those that the start symbol does \
               not lead to.",
};
pub(super) const TIDY: Caption = Caption {
    title: "Tidy up",
    sentence: "Drops the nonterminals that the stages before have left unproductive or \
               unreachable.",
};
pub(super) const START: Caption = Caption {
    title: "Fresh start symbol",
    sentence: "Keeps the start symbol off the right sides, so that it alone may derive ε.",
};
const EPSILON: Caption = Caption {
    title: "Remove ε conjuncts",
    sentence: "Leaves out nullable symbols in every possible way, and drops the rules that need ε.",
};
pub(super) const UNITS: Caption = Caption {
    title: "Remove unit conjuncts",
    sentence: "Replaces each conjunct that is one nonterminal by the right sides of that \
               nonterminal.",
};
const TERMINALS: Caption = Caption {
    title: "Name the terminals",
    sentence: "Gives each terminal in a longer conjunct a nonterminal that derives just it.",
};
pub(super) const PAIRS: Caption = Caption {
    title: "Cut into pairs",
    sentence: "Cuts each conjunct of more than two symbols into its first symbol and a new \
               nonterminal for the rest.",
};
const PEEL: Caption = Caption {
    title: "Peel off letters",
    sentence: "Cuts each conjunct into one outer terminal and a new nonterminal for the rest.",
};

/// Removes unproductive and unreachable nonterminals. That finds all useless ones only in a
/// context-free grammar.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn reduce(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    grammar.require(Capability::Closure)?;
    Transformation::of(grammar).then(REDUCE, budget, remove_useless)
}

/// Removes ε conjuncts, but for `S -> ε` with `S` on no right side.
///
/// # Errors
///
/// Refuses a grammar with negation. Otherwise it fails as [every transform](super#errors) can.
pub fn no_epsilon(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    without_epsilon(conjunctive(grammar)?, budget)?.then(TIDY, budget, remove_useless)
}

/// Removes conjuncts that are a single nonterminal.
///
/// # Errors
///
/// Refuses a grammar with negation. Otherwise it fails as [every transform](super#errors) can.
pub fn no_units(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    conjunctive(grammar)?
        .then(UNITS, budget, remove_units)?
        .then(TIDY, budget, remove_useless)
}

/// The binary normal form, which for a context-free grammar is Chomsky's. The start symbol is on no
/// right side. In a Boolean grammar, each rule keeps a positive conjunct.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn binary(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    grammar.require(Capability::Cyk)?;
    let mut steps = Transformation::of(grammar).then(REDUCE, budget, remove_useless)?;
    if steps.result.uses(steps.result.start()) {
        steps = steps.then(START, budget, fresh_start)?;
    }
    // Cutting before ε is removed keeps the result polynomial for context-free grammars.
    let steps =
        steps
            .then(TERMINALS, budget, name_terminals)?
            .then(PAIRS, budget, cut_into_pairs)?;
    if steps.result.has_negation() {
        return steps.then(boolean::SOLVE, budget, boolean::solve)?.then(
            TIDY,
            budget,
            remove_useless,
        );
    }
    without_epsilon(steps, budget)?
        .then(UNITS, budget, remove_units)?
        .then(TIDY, budget, remove_useless)
}

/// The linear normal form of a grammar with at most one nonterminal in each conjunct.
///
/// # Errors
///
/// Refuses a grammar that is not linear or has negation. Otherwise it fails as [every
/// transform](super#errors) can.
pub fn linear(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let steps = conjunctive(grammar)?;
    if let Some(reason) = why_not_linear(grammar) {
        return Err(reason.into());
    }
    let steps = without_epsilon(steps.then(REDUCE, budget, remove_useless)?, budget)?;
    steps
        .then(UNITS, budget, remove_units)?
        .then(PEEL, budget, peel)?
        .then(TIDY, budget, remove_useless)
}

pub(crate) fn why_not_linear(grammar: &Grammar) -> Option<Unfit> {
    let conjunct = grammar
        .conjuncts()
        .find(|conjunct| conjunct.nonterminals().count() > 1)?;
    Some(Unfit::NotLinear(print::conjunct(grammar, conjunct)))
}

fn conjunctive(grammar: &Grammar) -> Result<Transformation, Error> {
    grammar.require(Capability::NormalForms)?;
    Ok(Transformation::of(grammar))
}

pub(super) fn without_epsilon(
    mut steps: Transformation,
    budget: &Budget,
) -> Result<Transformation, Error> {
    let start = steps.result.start();
    if steps.result.is_nullable(start) && steps.result.uses(start) {
        steps = steps.then(START, budget, fresh_start)?;
    }
    steps.then(EPSILON, budget, remove_epsilon)
}

pub(super) fn fresh_start(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut builder = Builder::with_rules_of(grammar);
    let start = builder.fresh(&format!("{}0", grammar.name(grammar.start())));
    builder.add_plain(start, vec![grammar.start().into()]);
    limit.build(builder, start)
}

/// A new nonterminal that is to derive just this terminal.
pub(super) fn name_for(builder: &mut Builder, terminal: &str) -> Nonterminal {
    if terminal.chars().all(char::is_alphanumeric) {
        builder.fresh(&format!("T_{terminal}"))
    } else {
        builder.numbered("T")
    }
}

pub(super) fn name_terminals(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut builder = Builder::with_symbols_of(grammar);
    let mut named: FxHashMap<Symbol, Nonterminal> = FxHashMap::default();
    for rule in grammar.rules() {
        let mut conjuncts = rule.conjuncts.clone();
        let long = conjuncts
            .iter_mut()
            .filter(|conjunct| conjunct.body.len() > 1);
        for symbol in long
            .flat_map(|conjunct| &mut conjunct.body)
            .filter(|symbol| symbol.is_terminal())
        {
            let stand_in = *named.entry(*symbol).or_insert_with(|| {
                let head = name_for(&mut builder, grammar.name(*symbol));
                builder.add_plain(head, vec![*symbol]);
                head
            });
            *symbol = stand_in.into();
        }
        builder.add(rule.head, conjuncts);
    }
    limit.build(builder, grammar.start())
}

/// Rebuilds every body with `cut`. It gets a function that gives the nonterminal for a shorter
/// body.
fn with_helpers(
    grammar: &Grammar,
    limit: &mut Limit,
    cut: impl Fn(&[Symbol], &mut dyn FnMut(Vec<Symbol>) -> Symbol) -> Vec<Symbol>,
) -> Result<Grammar, Error> {
    let mut builder = Builder::with_symbols_of(grammar);
    let mut helpers: FxHashMap<Vec<Symbol>, Nonterminal> = FxHashMap::default();
    for rule in grammar.rules() {
        limit.allow(builder.rules.len())?;
        let mut helper = |body: Vec<Symbol>| {
            let head = helpers.entry(body).or_insert_with_key(|body| {
                let head = builder.numbered("X");
                builder.add_plain(head, body.clone());
                head
            });
            Symbol::from(*head)
        };
        let conjuncts = rule.conjuncts.iter().map(|old| Conjunct {
            negated: old.negated,
            body: cut(&old.body, &mut helper),
        });
        let conjuncts = conjuncts.collect();
        builder.add(rule.head, conjuncts);
    }
    limit.build(builder, grammar.start())
}

pub(super) fn cut_into_pairs(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    with_helpers(grammar, limit, |body, helper| {
        let (front, last_two) = body.split_at(body.len().saturating_sub(2));
        front.iter().rev().fold(last_two.to_vec(), |rest, &symbol| {
            vec![symbol, helper(rest)]
        })
    })
}

/// Builds `u B v` from the inside out. An all-terminal conjunct takes its last letter for `B`.
fn peel(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    with_helpers(grammar, limit, |body, helper| {
        let Some(last) = body.len().checked_sub(1) else {
            return Vec::new();
        };
        let core = body
            .iter()
            .position(|symbol| symbol.is_nonterminal())
            .unwrap_or(last);
        let mut named = |inner: Vec<Symbol>| {
            if let [only @ Symbol::Nonterminal(_)] = inner[..] {
                only
            } else {
                helper(inner)
            }
        };
        let inner = body[core + 1..]
            .iter()
            .fold(vec![body[core]], |inner, &letter| {
                vec![named(inner), letter]
            });
        body[..core]
            .iter()
            .rev()
            .fold(inner, |inner, &letter| vec![letter, named(inner)])
    })
}
