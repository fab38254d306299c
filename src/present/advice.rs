//! The library's errors as the program words them. The library knows no flags, so they are added
//! here.

use super::tables::conflict;
use crate::budget::{Budget, Stop};
use crate::grammar::Grammar;
use crate::notation::{Diagnostic, ReadChoice};
use crate::tables::{Method, Table};
use crate::transform;

pub(crate) fn stop(stop: Stop) -> String {
    match stop {
        Stop::Cancelled | Stop::Steps => stop.to_string(),
        Stop::Time(_) => format!("{stop}; raise it with --timeout"),
        Stop::Memory(_) => format!("{stop}; raise it with --max-memory"),
    }
}

pub(crate) fn transform_error(error: &transform::Error) -> String {
    match error {
        transform::Error::Stopped(why) => stop(*why),
        transform::Error::Refused(_) | transform::Error::TooLarge(_) => error.to_string(),
    }
}

/// What a grammar says about its trees, and a result that was made of it no longer does.
pub(crate) fn losses(original: &Grammar, keeps_precedence: bool, keeps_order: bool) -> Vec<String> {
    let mut losses = Vec::new();
    if original.has_precedence() && !keeps_precedence {
        losses.push(
            "the precedence lines are lost, so the result may have conflicts and other first trees"
                .to_owned(),
        );
    }
    if original.written().ranks_by_order && !keeps_order {
        losses.push("ANTLR's precedence by the order of alternatives is lost, so the result may have other first trees".to_owned());
    }
    losses
}

/// The [`losses`] of a transform.
pub(crate) fn losses_of_transform(original: &Grammar, result: &Grammar) -> Vec<String> {
    losses(
        original,
        result.has_precedence(),
        result.written().ranks_by_order,
    )
}

/// Left factoring is mostly done to get an LL(1) grammar, which it cannot promise.
pub(crate) fn after_left_factoring(result: &Grammar, budget: &Budget) -> Option<String> {
    let table = Table::new(result, Method::Ll(1), budget).ok()?;
    let first = conflict::summary(&table, table.conflicts().first()?);
    Some(format!("the result is still not LL(1): {first}"))
}

/// What to do about a diagnostic.
pub(crate) fn help(diagnostic: &Diagnostic) -> String {
    let help = &diagnostic.help;
    match diagnostic.setting {
        None => help.clone(),
        Some(ReadChoice::Start {
            has_directive: true,
        }) => format!("{help} or --start"),
        Some(ReadChoice::Start {
            has_directive: false,
        }) => format!("{help} with --start"),
        Some(ReadChoice::Dialect(None)) => format!("{help} with --from"),
        Some(ReadChoice::Dialect(Some(dialect))) => {
            format!("{help} with `--from {}`", dialect.name())
        }
    }
}
