//! Intersection with a regular language.

use super::table::Table;
use super::{Error, Transformation, closure, require_chart, triples};
use crate::budget::Budget;
use crate::grammar::{Automaton, Grammar};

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
    require_chart(grammar)?;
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
    require_chart(grammar)?;
    intersect(
        grammar,
        &Table::of_automaton(automaton, grammar, budget)?,
        budget,
    )
}

fn intersect(grammar: &Grammar, table: &Table, budget: &Budget) -> Result<Transformation, Error> {
    if !grammar.has_negation() {
        return triples::intersect(grammar, table, budget);
    }
    // Triples are not sound under negation, and a Boolean grammar can say `&` anyway.
    closure::conjoin(grammar, &table.as_grammar(grammar)?, budget)
}
