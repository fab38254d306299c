//! Which of the usual classes a grammar is in.

use super::{ConflictKind, Error, Inner, Method, Table, left_recursion};
use crate::budget::{Budget, Stop};
use crate::grammar::{Grammar, Refusal, RuleId};
use std::sync::Arc;

/// The first reason why a grammar is not in a class.
#[derive(Clone)]
pub(crate) enum Objection {
    /// The rules are those of this grammar, whose loops are turned to the right.
    LeftRecursion(Grammar, Vec<RuleId>),
    OnlyNegated(RuleId),
    /// The table has conflicts. It may be that of a weaker method, whose conflicts this one shares.
    Conflicts(Arc<Table>),
}

#[derive(Clone)]
pub(crate) enum Standing {
    /// With the number of cells that precedence has decided.
    Yes(usize),
    No(Objection),
    /// The method is not for this kind of grammar.
    Refused(Refusal),
    /// The table was given up.
    Open(Error),
}

pub(crate) struct Classification {
    pub method: Method,
    pub standing: Standing,
    /// Where the strong LL(2) table has conflicts, whether the grammar is LL(2) all the same.
    pub is_full_ll: Option<bool>,
}

fn by_table(grammar: &Grammar, method: Method, budget: &Budget) -> Result<Standing, Stop> {
    Ok(match Table::new(grammar, method, budget) {
        Ok(table) if !table.conflicts.is_empty() => {
            Standing::No(Objection::Conflicts(Arc::new(table)))
        }
        Ok(table) => Standing::Yes(match &table.inner {
            Inner::Lr(table) => table.decided_count(),
            Inner::Ll(_) => 0,
        }),
        Err(Error::Stopped(Stop::Cancelled)) => return Err(Stop::Cancelled),
        Err(error) => Standing::Open(error),
    })
}

/// What follows for a method from the one before it, so that no large table need be built.
fn implied(method: Method, before: &Standing) -> bool {
    match (method, before) {
        (Method::Ll(2) | Method::Lr1, Standing::Yes(_)) => true,
        // Merging states never makes a conflict with a shift.
        (Method::Lr1, Standing::No(Objection::Conflicts(table))) => table
            .conflicts
            .iter()
            .any(|it| it.kind == ConflictKind::ShiftReduce),
        _ => false,
    }
}

pub(crate) fn classify(grammar: &Grammar, budget: &Budget) -> Result<Vec<Classification>, Stop> {
    let turned = super::loops::turned_right(grammar);
    let cycle = left_recursion(&turned, None);
    let only_negated = grammar
        .rule_ids()
        .find(|&rule| grammar.rule(rule).is_only_negated());
    let against_ll = match only_negated {
        _ if !cycle.is_empty() => Some(Objection::LeftRecursion(turned, cycle)),
        rule => rule.map(Objection::OnlyNegated),
    };
    let mut all: Vec<Classification> = Vec::new();
    for method in Method::USUAL {
        let standing = match (method, &against_ll, all.last()) {
            _ if let Err(refusal) = grammar.require(method.capability()) => {
                Standing::Refused(refusal)
            }
            (Method::Ll(_), Some(obstacle), _) => Standing::No(obstacle.clone()),
            (_, _, Some(before)) if implied(method, &before.standing) => before.standing.clone(),
            _ => by_table(grammar, method, budget)?,
        };
        let is_full_ll = match &standing {
            Standing::No(Objection::Conflicts(table)) => table.is_full_ll(budget),
            _ => None,
        };
        all.push(Classification {
            method,
            standing,
            is_full_ll,
        });
    }
    Ok(all)
}
