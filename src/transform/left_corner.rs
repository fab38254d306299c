//! The left-corner transform (Rosenkrantz and Lewis, 1970). It removes left recursion, and at most
//! squares the size of a grammar.

use super::top_down::{Body, Sides};
use super::{Error, Limit};
use crate::grammar::{Grammar, Nonterminal, Rule, Symbol};
use crate::graph::reach;
use rustc_hash::{FxHashMap, FxHashSet};

fn first_nonterminal(rule: &Rule) -> Option<Nonterminal> {
    rule.body().first()?.nonterminal()
}

/// The grammar has no unit rules, and only a start symbol on no right side may derive ε. The result
/// has no new ε rules.
pub(super) fn turn_corners(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut sides = Sides::of(grammar);
    // A nonterminal that only ever stands first needs no rules of its own any more.
    let later = grammar
        .rules()
        .iter()
        .flat_map(|rule| rule.body().iter().skip(1));
    let needed: FxHashSet<Symbol> = later.copied().chain([grammar.start().into()]).collect();
    for goal in grammar.nonterminals() {
        sides.take(goal);
        if !needed.contains(&goal.into()) {
            continue;
        }
        let is_corner = reach(grammar.nonterminals().len(), [goal.index()], |head| {
            let rules = grammar.alternatives(Nonterminal(head as u32));
            rules.filter_map(|rule| Some(first_nonterminal(grammar.rule(rule))?.index()))
        });
        let rules = || {
            grammar
                .rules()
                .iter()
                .filter(|rule| is_corner[rule.head.index()])
        };
        // What is left of the goal, once a nonterminal has been read at its start.
        let mut rests: FxHashMap<Nonterminal, Nonterminal> = FxHashMap::default();
        for corner in rules().filter_map(first_nonterminal) {
            let wish = || format!("{}_{}", grammar.name(goal), grammar.name(corner));
            rests
                .entry(corner)
                .or_insert_with(|| sides.fresh(goal, &wish()));
        }
        for rule in rules() {
            let (head, body): (Nonterminal, Body) = match first_nonterminal(rule) {
                Some(corner) => (rests[&corner], rule.body()[1..].to_vec()),
                None => (goal, rule.body().to_vec()),
            };
            if rule.head == goal {
                sides.add(head, body.clone(), limit)?;
            }
            if let Some(&rest) = rests.get(&rule.head) {
                sides.add(head, [body, vec![rest.into()]].concat(), limit)?;
            }
        }
    }
    sides.finish(limit)
}
