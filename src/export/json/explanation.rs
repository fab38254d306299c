//! What `explain` prints: the cause of a rejection, and its repairs.

use super::{Invariant, StepJson};
use crate::grammar::Grammar;
use serde::Serialize;

#[derive(Default, Serialize)]
pub(crate) struct Explanation<'a> {
    pub verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repairs: Option<Vec<Repair<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub invariant: Option<Invariant<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attempt: Option<Vec<StepJson<'a>>>,
}

#[derive(Serialize)]
pub(crate) struct Cause<'a> {
    nonterminal: &'a str,
    from: usize,
    to: usize,
    path: Vec<Link>,
}

#[derive(Serialize)]
struct Link {
    rule: usize,
    conjunct: usize,
    from: usize,
    dot: usize,
}

impl<'a> Cause<'a> {
    pub fn new(grammar: &'a Grammar, cause: &crate::forest::Cause) -> Self {
        let place = cause.place(grammar);
        let link = |&crate::forest::Link { item, from }| Link {
            rule: item.rule,
            conjunct: item.conjunct,
            from,
            dot: item.dot,
        };
        Cause {
            nonterminal: grammar.name(place.nonterminal),
            from: place.from,
            to: place.to,
            path: cause.path.iter().map(link).collect(),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Repair<'a> {
    from: usize,
    to: usize,
    insert: Vec<&'a str>,
}

impl<'a> Repair<'a> {
    /// Only those that make the whole input accepted.
    pub fn all(grammar: &'a Grammar, repairs: &[crate::language::Repair]) -> Vec<Self> {
        let whole = repairs.iter().filter(|repair| repair.is_whole);
        whole
            .map(|repair| Repair {
                from: repair.from,
                to: repair.to,
                insert: repair
                    .insert
                    .iter()
                    .map(|&token| grammar.name(token))
                    .collect(),
            })
            .collect()
    }
}
