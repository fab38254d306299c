//! Has some word two trees?
//!
//! The cheap ways to find such a word take turns with the ways to prove that there is none.

mod lookahead;
mod overlaps;
#[cfg(test)]
mod tests;
mod weights;
mod witnesses;

pub(crate) use overlaps::{Clearance, Ground, Overlap};
pub(crate) use witnesses::Witness;

use super::rules::{Rules, Sym};
use super::{Effort, Stages};
use crate::budget::{Budget, Stop};
use crate::grammar::{Builder, Grammar, Nonterminal, Symbol, Terminal};
use crate::tables::{self, Method, Table};
use witnesses::Search;

/// How a parser that builds at most one tree was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Determinism {
    pub method: Method,
    /// Whether it reads from right to left.
    pub is_mirrored: bool,
    /// So many conflicts of its table are settled by looking further ahead.
    pub conflicts: usize,
}

pub(crate) enum Proof {
    /// There is no word at all.
    Empty,
    Deterministic(Determinism),
    /// Precedence decides every conflict of this table.
    Precedence(Method),
    /// No two rules of a head share a word, and no body splits a word in two ways.
    NoOverlap {
        rules: Rules,
        clearances: Vec<Clearance>,
    },
}

pub(crate) enum Ambiguity {
    Unambiguous(Box<Proof>),
    /// One for each cause that was found, the shortest first.
    Ambiguous(Vec<Witness>),
    /// No shorter word has two trees.
    Undecided {
        unambiguous_below: usize,
    },
}

/// The rules as a grammar without precedence. The terminals keep their numbers.
fn plain_grammar(rules: &Rules, start: Sym) -> Option<Grammar> {
    let mut builder = Builder::default();
    let symbol = |number: Sym| match number.checked_sub(rules.terminals as Sym) {
        Some(index) => Symbol::from(Nonterminal(index)),
        None => Symbol::from(Terminal(number)),
    };
    for number in 0..rules.terminals {
        builder.terminal(&number.to_string());
    }
    for number in rules.nonterminals() {
        builder.nonterminal(&number.to_string());
    }
    for (head, body) in rules.all() {
        builder.add_plain(
            symbol(head).nonterminal()?,
            body.iter().copied().map(symbol).collect(),
        );
    }
    builder.build(symbol(start).nonterminal()?).ok()
}

fn table(grammar: &Grammar, method: Method, budget: &Budget) -> Result<Option<Table>, Stop> {
    match Table::new(grammar, method, budget) {
        Err(tables::Error::Stopped(stop)) => Err(stop),
        built => Ok(built.ok()),
    }
}

/// Tries LALR(1) and LR(1) tables in both directions, and with `looks_further` their conflicts too.
fn determinism(
    rules: &Rules,
    start: Sym,
    looks_further: bool,
    budget: &Budget,
) -> Result<Option<Determinism>, Stop> {
    for method in [Method::Lalr, Method::Lr1] {
        for is_mirrored in [false, true] {
            let grammar = if is_mirrored {
                plain_grammar(&rules.mirrored(), start)
            } else {
                plain_grammar(rules, start)
            };
            let Some(table) = grammar
                .map(|it| table(&it, method, budget))
                .transpose()?
                .flatten()
            else {
                continue;
            };
            let conflicts = table.conflicts().len();
            if conflicts == 0 || (looks_further && lookahead::settles_all(&table, budget)?) {
                return Ok(Some(Determinism {
                    method,
                    is_mirrored,
                    conflicts,
                }));
            }
        }
    }
    Ok(None)
}

/// With `wants_all` it goes on after the first witness. Only `--timeout`, a cancellation or the lack of
/// memory is an error. The grammar must have no control.
pub(crate) fn decide(
    grammar: &Grammar,
    wants_all: bool,
    effort: Effort,
    budget: &Budget,
) -> Result<Ambiguity, Stop> {
    let stages = Stages { effort, budget };
    let (mut rules, start) = Rules::of(grammar);
    rules.trim(&[start]);
    if rules.of_head(start).is_empty() && !grammar.has_negation() {
        return Ok(Ambiguity::Unambiguous(Box::new(Proof::Empty)));
    }
    let mut search = Search::new(grammar, &rules, start, wants_all, budget)?;
    let has_twins = rules
        .bodies
        .iter()
        .any(|all| all.iter().collect::<rustc_hash::FxHashSet<_>>().len() < all.len());
    let may_prove = grammar.is_context_free() && !has_twins;
    let proved = |proof| Ok(Ambiguity::Unambiguous(Box::new(proof)));

    // With precedence obeyed, the trees are those of this very table.
    let method = Method::of_bison(grammar);
    let table = stages.run(40.0, |budget| match plain_grammar(&rules, start) {
        _ if !grammar.is_context_free() => Ok(None),
        _ if grammar.obeys_precedence() => table(grammar, method, budget),
        plain => plain.map_or(Ok(None), |it| table(&it, Method::Lalr, budget)),
    })?;
    if may_prove && table.as_ref().is_some_and(|it| it.conflicts().is_empty()) {
        let lalr = Determinism {
            method: Method::Lalr,
            is_mirrored: false,
            conflicts: 0,
        };
        return proved(if grammar.obeys_precedence() {
            Proof::Precedence(method)
        } else {
            Proof::Deterministic(lalr)
        });
    }

    stages.run(1.5, |budget| search.all_words(budget))?;
    stages.run(6.0, |budget| search.words_through_rules(0..3, budget))?;
    if let Some(table) = &table {
        stages.run(10.0, |budget| search.examples_of_conflicts(table, budget))?;
    }
    if may_prove && !search.has_found() {
        if let Some(found) = stages.run(10.0, |budget| determinism(&rules, start, false, budget))? {
            return proved(Proof::Deterministic(found));
        }
        let mut suspects = Vec::new();
        if let Some(clearances) = stages.run(30.0, |budget| {
            overlaps::clear_all(&rules, &mut suspects, budget)
        })? {
            return proved(Proof::NoOverlap { rules, clearances });
        }
        stages.run(5.0, |budget| search.suspects(&suspects, budget))?;
        if !search.has_found()
            && let Some(found) =
                stages.run(25.0, |budget| determinism(&rules, start, true, budget))?
        {
            return proved(Proof::Deterministic(found));
        }
    }
    stages.run(25.0, |budget| search.words_through_rules(3..60, budget))?;
    if let Some(table) = &table {
        stages.run(35.0, |budget| search.examples_of_conflicts(table, budget))?;
    }
    stages.run(15.0, |budget| search.uniform_words(budget))?;
    stages.run(15.0, |budget| search.all_words(budget))?;
    Ok(search.conclude())
}
