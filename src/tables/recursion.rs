//! Left recursion.

use crate::grammar::{Grammar, Nonterminal, RuleId};
use crate::graph::components;
use std::collections::VecDeque;

/// A shortest cycle of rules by which a nonterminal comes to stand first in itself, perhaps behind
/// symbols that derive ε. It is that of `wanted`, or else of the first that has one, or empty.
pub(crate) fn left_recursion(grammar: &Grammar, wanted: Option<Nonterminal>) -> Vec<RuleId> {
    let corners = |rule: RuleId| {
        let conjuncts = grammar.rule(rule).conjuncts.iter();
        conjuncts
            .flat_map(|it| grammar.corners(it))
            .filter_map(|it| it.nonterminal())
    };
    let head = |rule: RuleId| grammar.rule(rule).head;
    let edges = || {
        grammar
            .rule_ids()
            .flat_map(|rule| corners(rule).map(move |it| (head(rule), it)))
    };
    let count = grammar.nonterminals().len();
    let component = components(count, edges().map(|(from, to)| (from.index(), to.index())));
    let is_cyclic =
        |(from, to): &(Nonterminal, Nonterminal)| component[from.index()] == component[to.index()];
    let Some((origin, _)) = edges()
        .filter(is_cyclic)
        .find(|(from, _)| wanted.is_none_or(|it| it == *from))
    else {
        return Vec::new();
    };

    let mut reached_by: Vec<Option<RuleId>> = vec![None; count];
    let mut queue = VecDeque::from([origin]);
    while let Some(from) = queue.pop_front() {
        for rule in grammar.alternatives(from) {
            for to in corners(rule) {
                if reached_by[to.index()].is_none() {
                    reached_by[to.index()] = Some(rule);
                    queue.push_back(to);
                }
            }
        }
    }
    let earlier = |&rule: &RuleId| {
        if head(rule) == origin {
            None
        } else {
            reached_by[head(rule).index()]
        }
    };
    let mut cycle: Vec<RuleId> =
        std::iter::successors(reached_by[origin.index()], earlier).collect();
    cycle.reverse();
    cycle
}
