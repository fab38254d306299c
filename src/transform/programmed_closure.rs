//! Union, concatenation, reversal and intersection with a regular language, for programmed grammars.
//!
//! A derivation may begin at any label. Each result that has new rules therefore has a new start symbol
//! too, which only its own first rules can rewrite.

use super::closure::own_names;
use super::paths::Paths;
use super::programmed::{Place, Work, program_of};
use super::table::Table;
use super::{Caption, Error, Limit, Transformation, Unfit, programmed};
use crate::budget::Budget;
use crate::grammar::{
    Builder, Capability, Field, Grammar, Nonterminal, Program, Regulation, RuleId, Symbol,
};
use rustc_hash::FxHashMap;

const ANY_ORDER: Caption = Caption {
    title: "Label the rules",
    sentence: "A context-free grammar is a programmed one in which any rule may follow any other.",
};
const UNION: Caption = Caption {
    title: "Union",
    sentence: "A new start symbol becomes either old one, and passes to the first rules of that. The two share no nonterminal and no label.",
};
const CONCATENATION: Caption = Caption {
    title: "Concatenation",
    sentence: "A new start symbol becomes both old ones. A rule that could end the first derivation may pass to the second, and nothing leads back.",
};
const REVERSAL: Caption = Caption {
    title: "Reversal",
    sentence: "Writes every right side backwards. The control never sees the order.",
};
const TRIPLES: Caption = Caption {
    title: "Thread the states through the rules",
    sentence: "[p A q] is an A whose string leads from state p to state q. A check for the absence of A becomes a chain of checks, one for each such triple.",
};

/// The stages that make a programmed grammar of this one, if it is none.
fn as_programmed(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    if grammar.program().is_some() {
        return Ok(Transformation::of(grammar));
    }
    grammar.require(Capability::BasicClosure)?;
    if !grammar.is_context_free() {
        return programmed(grammar, budget);
    }
    Transformation::of(grammar).then(ANY_ORDER, budget, |grammar, limit| {
        limit
            .meter
            .keep(grammar.rules().len().pow(2) * size_of::<usize>())?;
        let mut builder = Builder::with_rules_of(grammar);
        builder.regulation = Some(Regulation::Programmed(Program::in_any_order(
            grammar.rules().len(),
        )));
        limit.build(builder, grammar.start())
    })
}

/// A rule that may be applied needs a successor. Where it has none, it gets one that never applies.
struct DeadEnd(Option<RuleId>);

impl DeadEnd {
    fn fill(&mut self, work: &mut Work, rule: RuleId) {
        if work.successors(Place::success_of(rule)).is_empty() {
            let end = *self.0.get_or_insert_with(|| {
                let never = work.builder.fresh("Never");
                work.add(
                    "end".to_owned(),
                    never,
                    &[never],
                    Some(RuleId::new(work.builder.rules.len())),
                )
            });
            work.set(Place::success_of(rule), &[end]);
        }
    }
}

/// What has become of one of two grammars.
struct Part {
    start: Symbol,
    first_rules: Vec<RuleId>,
    /// Those that can be applied and write no nonterminal.
    last_rules: Vec<RuleId>,
}

fn copy(grammar: &Grammar, work: &mut Work, dead_end: &mut DeadEnd) -> Result<Part, Error> {
    let program = program_of(grammar)?;
    let names = own_names(grammar, &mut work.builder);
    let letters: Vec<Symbol> = grammar
        .terminals()
        .map(|it| work.builder.terminal(grammar.name(it)).into())
        .collect();
    let image = |symbol: &Symbol| match *symbol {
        Symbol::Terminal(letter) => letters[letter.index()],
        Symbol::Nonterminal(old) => names[old.index()].into(),
    };
    let mut new = Vec::new();
    for (id, rule) in grammar.rule_ids().zip(grammar.rules()) {
        new.push(work.add(
            program.label(id).to_owned(),
            names[rule.head.index()],
            &rule.body().iter().map(image).collect::<Vec<_>>(),
            None,
        ));
    }
    let copies = |rules: &mut dyn Iterator<Item = RuleId>| {
        rules.map(|rule| new[rule.index()]).collect::<Vec<_>>()
    };
    for old in grammar.rule_ids() {
        for field in Field::BOTH {
            work.set(
                Place {
                    rule: new[old.index()],
                    field,
                },
                &copies(&mut program.successors(old, field)),
            );
        }
        if program.can_apply(old) {
            dead_end.fill(work, new[old.index()]);
        }
    }
    let is_last = |&rule: &RuleId| {
        program.can_apply(rule) && grammar.rule(rule).body().iter().all(|it| it.is_terminal())
    };
    Ok(Part {
        start: image(&grammar.start().into()),
        first_rules: copies(&mut grammar.alternatives(grammar.start())),
        last_rules: copies(&mut grammar.rule_ids().filter(is_last)),
    })
}

fn combine(
    caption: Caption,
    grammars: [&Grammar; 2],
    budget: &Budget,
    join: fn(&mut Work, Nonterminal, [Part; 2]),
) -> Result<Transformation, Error> {
    let steps = as_programmed(grammars[0], budget)?;
    let second = as_programmed(grammars[1], budget)?.result;
    if steps.result.lexis() != second.lexis() {
        return Err(Unfit::DifferentLexers.into());
    }
    let is_leftmost =
        [&steps.result, &second].map(|it| it.program().is_some_and(|program| program.leftmost));
    let leftmost = is_leftmost.contains(&true);
    // Without a control, it makes no difference which occurrence is rewritten.
    if leftmost
        && grammars
            .iter()
            .zip(is_leftmost)
            .any(|(it, own)| !own && !it.is_context_free())
    {
        return Err(Unfit::Leftmost("the other grammar may rewrite any occurrence, and the result has one way for all its rules").into());
    }
    steps.then(caption, budget, |first, limit| {
        let mut work = Work::empty(Builder::default(), leftmost);
        let mut dead_end = DeadEnd(None);
        let parts = [
            copy(first, &mut work, &mut dead_end)?,
            copy(&second, &mut work, &mut dead_end)?,
        ];
        let start = work.builder.fresh("Z");
        join(&mut work, start, parts);
        work.finish(start, limit)
    })
}

pub(super) fn union(
    first: &Grammar,
    second: &Grammar,
    budget: &Budget,
) -> Result<Transformation, Error> {
    combine(UNION, [first, second], budget, |work, start, parts| {
        for (label, part) in ["first", "second"].into_iter().zip(parts) {
            let entry = work.add(label.to_owned(), start, &[part.start], None);
            work.set(Place::success_of(entry), &part.first_rules);
        }
    })
}

/// If control passes on too early, nonterminals of the first grammar stay, and no word comes of it.
pub(super) fn concat(
    first: &Grammar,
    second: &Grammar,
    budget: &Budget,
) -> Result<Transformation, Error> {
    combine(
        CONCATENATION,
        [first, second],
        budget,
        |work, start, [first, second]| {
            let entry = work.add("both".to_owned(), start, &[first.start, second.start], None);
            work.set(Place::success_of(entry), &first.first_rules);
            for place in first.last_rules.into_iter().map(Place::success_of) {
                work.set(
                    place,
                    &[work.successors(place), second.first_rules.clone()].concat(),
                );
            }
        },
    )
}

fn rewriting_anywhere(
    grammar: &Grammar,
    why: &'static str,
    budget: &Budget,
) -> Result<Transformation, Error> {
    if grammar.program().is_some_and(|program| program.leftmost) {
        return Err(Unfit::Leftmost(why).into());
    }
    as_programmed(grammar, budget)
}

pub(super) fn reverse(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    rewriting_anywhere(
        grammar,
        "the result would have to rewrite the rightmost occurrence",
        budget,
    )?
    .then(REVERSAL, budget, |grammar, limit| {
        let mut work = Work::new(grammar)?;
        work.builder
            .rules
            .iter_mut()
            .flat_map(|rule| &mut rule.conjuncts)
            .for_each(|conjunct| conjunct.body.reverse());
        work.finish(grammar.start(), limit)
    })
}

pub(super) fn intersect(
    grammar: &Grammar,
    table: &Table,
    budget: &Budget,
) -> Result<Transformation, Error> {
    let why =
        "one nonterminal becomes several, and no rule could tell which of them stands leftmost";
    rewriting_anywhere(grammar, why, budget)?.then(TRIPLES, budget, |grammar, limit| {
        thread_states(grammar, table, limit)
    })
}

/// Where the strings of each symbol lead, whatever the control says.
fn paths_of(grammar: &Grammar, table: &Table, limit: &mut Limit) -> Result<Paths, Error> {
    let program = program_of(grammar)?;
    let mut paths = Paths::default();
    for state in 0..table.names.len() {
        for terminal in grammar.terminals() {
            paths.add(
                state,
                terminal.into(),
                table.targets(state, terminal).iter().copied(),
            );
        }
    }
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for rule in grammar
            .rule_ids()
            .filter(|&rule| program.can_apply(rule))
            .map(|rule| grammar.rule(rule))
        {
            for state in 0..table.names.len() {
                let ends = paths.ends(state, rule.body());
                limit.meter.spend(16 + ends.len().pow(2))?;
                has_grown |= paths.add(state, rule.head.into(), ends);
            }
        }
    }
    Ok(paths)
}

/// The triples that have been met, in order.
struct Triples<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    all: Vec<(usize, Nonterminal, usize)>,
    heads: FxHashMap<(usize, Nonterminal, usize), Nonterminal>,
}

impl Triples<'_> {
    fn get(
        &mut self,
        triple @ (from, old, to): (usize, Nonterminal, usize),
        work: &mut Work,
    ) -> Nonterminal {
        *self.heads.entry(triple).or_insert_with(|| {
            self.all.push(triple);
            work.builder.fresh(&format!(
                "[{} {} {}]",
                self.table.names[from],
                self.grammar.name(old),
                self.table.names[to]
            ))
        })
    }
}

fn thread_states(grammar: &Grammar, table: &Table, limit: &mut Limit) -> Result<Grammar, Error> {
    let program = program_of(grammar)?;
    let paths = paths_of(grammar, table, limit)?;
    let mut work = Work::empty(Builder::default(), false);
    grammar
        .terminals()
        .for_each(|it| _ = work.builder.terminal(grammar.name(it)));
    let start = work.builder.fresh("Z");
    let mut triples = Triples {
        grammar,
        table,
        all: Vec::new(),
        heads: FxHashMap::default(),
    };
    let mut entries = Vec::new();
    for last in paths
        .ends(table.start, &[grammar.start().into()])
        .into_iter()
        .filter(|&state| table.accepting[state])
    {
        let whole = triples.get((table.start, grammar.start(), last), &mut work);
        entries.push(work.add_numbered(start, &[whole.into()], None));
    }

    let mut copies = vec![Vec::new(); grammar.rules().len()];
    let mut done = 0;
    while let Some(&triple @ (from, old, to)) = triples.all.get(done) {
        done += 1;
        for rule in grammar
            .alternatives(old)
            .filter(|&rule| program.can_apply(rule))
        {
            let body = grammar.rule(rule).body();
            for states in paths.between(from, body, to, limit)? {
                let threaded = |(&symbol, ends): (&Symbol, &[usize])| {
                    symbol.nonterminal().map_or(symbol, |inner| {
                        triples.get((ends[0], inner, ends[1]), &mut work).into()
                    })
                };
                let body: Vec<Symbol> = body.iter().zip(states.windows(2)).map(threaded).collect();
                copies[rule.index()].push(work.add_numbered(triples.heads[&triple], &body, None));
                limit.allow(work.builder.rules.len())?;
            }
        }
    }

    // Each rule that may fail gets its chain of checks. The start symbol is never there to be found.
    let mut choices = copies.clone();
    let mut last_checks = Vec::new();
    for rule in grammar
        .rule_ids()
        .filter(|&rule| program.has_successors(rule, Field::Failure))
    {
        let mut heads: Vec<Nonterminal> = triples
            .all
            .iter()
            .filter(|it| it.1 == grammar.rule(rule).head)
            .map(|it| triples.heads[it])
            .collect();
        if heads.is_empty() {
            heads.push(start);
        }
        let checks: Vec<RuleId> = heads
            .into_iter()
            .map(|head| work.add_numbered(head, &[head.into()], None))
            .collect();
        for pair in checks.windows(2) {
            work.set(
                Place {
                    rule: pair[0],
                    field: Field::Failure,
                },
                &pair[1..],
            );
        }
        choices[rule.index()].push(checks[0]);
        last_checks.push((rule, checks[checks.len() - 1]));
        limit.allow(work.builder.rules.len())?;
    }

    let field = |rules: &mut dyn Iterator<Item = RuleId>| {
        rules
            .flat_map(|rule| choices[rule.index()].clone())
            .collect::<Vec<_>>()
    };
    let mut dead_end = DeadEnd(None);
    for entry in entries {
        work.set(
            Place::success_of(entry),
            &field(&mut grammar.alternatives(grammar.start())),
        );
    }
    for rule in grammar.rule_ids() {
        let successors = field(&mut program.successors(rule, Field::Success));
        for &copy in &copies[rule.index()] {
            limit.meter.keep(2 * size_of_val(&successors[..]))?;
            work.set(Place::success_of(copy), &successors);
            dead_end.fill(&mut work, copy);
        }
    }
    for (rule, check) in last_checks {
        work.set(
            Place {
                rule: check,
                field: Field::Failure,
            },
            &field(&mut program.successors(rule, Field::Failure)),
        );
    }
    work.finish(start, limit)
}
