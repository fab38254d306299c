//! Intersection with a regular language.

use super::table::Table;
use super::{Error, Transformation, closure, triples};
use crate::budget::Budget;
use crate::grammar::{Automaton, Grammar};
use crate::grammar::{Capability, over_one_alphabet};
use crate::lexer::{CharSet, Class};
use regex_syntax::hir::{self, HirKind};

/// The strings of the grammar that a regular expression matches as a whole.
///
/// The syntax is that of Rust's `regex` crate, and `ε` is the empty string. A string is matched as
/// the names of its terminals with nothing between them, and spaces in the expression are skipped
/// unless a space is a terminal.
///
/// # Errors
///
/// Refuses an expression that cannot be read or needs more than 2,000 states. Otherwise it fails as
/// [every transform](super#errors) can.
pub fn intersect_regex(
    grammar: &Grammar,
    regex: &str,
    budget: &Budget,
) -> Result<Transformation, Error> {
    grammar.require(Capability::BasicClosure)?;
    let grammar = &telling_apart(grammar, sets_of_regex(regex));
    intersect(grammar, &Table::of_regex(regex, grammar, budget)?, budget)
}

/// The strings of the grammar that the automaton accepts.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn intersect_automaton(
    grammar: &Grammar,
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Transformation, Error> {
    grammar.require(Capability::BasicClosure)?;
    let ranges = automaton
        .edges
        .iter()
        .flatten()
        .filter_map(|edge| edge.letters.clone());
    let grammar = &telling_apart(
        grammar,
        ranges.map(|range| CharSet::from_iter([range])).collect(),
    );
    intersect(
        grammar,
        &Table::of_automaton(automaton, grammar, budget)?,
        budget,
    )
}

fn intersect(grammar: &Grammar, table: &Table, budget: &Budget) -> Result<Transformation, Error> {
    if grammar.rewriting().is_some() {
        return super::programmed_closure::intersect(grammar, table, budget);
    }
    if !grammar.has_negation() {
        return triples::intersect(grammar, table, budget);
    }
    // Triples are not sound under negation, and a Boolean grammar can say `&` anyway.
    closure::conjoin(grammar, &table.as_grammar(grammar)?, budget)
}

/// The grammar with its classes cut by these sets, so that any character can stand for its
/// terminal.
fn telling_apart(grammar: &Grammar, sets: Vec<CharSet>) -> Grammar {
    let finer = over_one_alphabet(&[grammar], sets.into_iter().map(Class::of).collect());
    finer
        .and_then(|mut only| only.pop())
        .unwrap_or_else(|| grammar.clone())
}

fn sets_of_regex(regex: &str) -> Vec<CharSet> {
    let Ok(whole) = regex_syntax::parse(regex) else {
        return Vec::new();
    };
    let mut sets = Vec::new();
    let mut pending = vec![&whole];
    while let Some(part) = pending.pop() {
        match part.kind() {
            HirKind::Literal(bytes) => sets.extend(
                String::from_utf8_lossy(&bytes.0)
                    .chars()
                    .map(CharSet::single),
            ),
            HirKind::Class(hir::Class::Unicode(class)) => sets.push(
                class
                    .iter()
                    .map(|range| range.start()..=range.end())
                    .collect(),
            ),
            other => pending.extend(other.subs()),
        }
    }
    sets
}
