//! What precedence makes of the trees of an input, in words.

use super::rich::{Line, number};
use super::{diagnosis, show};
use crate::budget::{Budget, Steps};
use crate::forest::{Count, Forest, Impasse, impasse};
use crate::grammar::{Grammar, Input};
use crate::recognize::Chart;
use num_traits::Zero;

/// A remark that nobody has asked for gets so many steps.
pub(crate) const REMARK_STEPS: Steps = Steps::millions(10);

/// Why precedence leaves no tree.
pub(crate) fn reason(
    grammar: &Grammar,
    input: &Input,
    Impasse { at, nonassociative }: Impasse,
) -> Line {
    if at == input.len() {
        return Line::plain("with precedence obeyed, the parser is stuck at the end of the input");
    }
    let token = diagnosis::token(input, at);
    match nonassociative {
        Some(rule) => Line::plain("%nonassoc forbids ")
            .then(token)
            .say(", after ")
            .then(show::bare_rule(grammar, rule)),
        None => Line::plain("with precedence obeyed, the parser is stuck at ").then(token),
    }
}

fn how_many(count: &Count) -> String {
    match count {
        Count::Finite(count) if count.is_zero() => "none".to_owned(),
        Count::Finite(count) => number(count),
        Count::Infinite => "infinitely many".to_owned(),
    }
}

/// `; precedence leaves 1`, to follow a number of trees. It is empty if that is all of them.
pub(crate) fn leaves(all: &Count, left: Option<&Count>) -> String {
    let fewer = left.filter(|&left| left != all);
    fewer.map_or(String::new(), |left| {
        format!("; precedence leaves {}", how_many(left))
    })
}

/// `7 trees; precedence leaves 1`, for an accepted input of which it would leave fewer.
pub(crate) fn remark(chart: &Chart, input: &Input, budget: &Budget) -> Option<String> {
    let budget = budget.for_steps(REMARK_STEPS);
    let left = Forest::count_by_precedence(chart, &budget).ok()??;
    let all = Forest::new(chart, &budget).count().ok()?;
    if all == left {
        return None;
    }
    let plural = if all.exceeds(&1_u32.into()) { "s" } else { "" };
    let why = match impasse(chart.trie(), chart.tokens(), &budget).ok()? {
        Some(found) => format!(": {}", reason(chart.grammar(), input, found)),
        None => String::new(),
    };
    Some(format!(
        "{} tree{plural}{}{why}",
        how_many(&all),
        leaves(&all, Some(&left))
    ))
}
