//! Which nonterminals derive ε, and in what order those of one substring are settled.
//!
//! `A` depends on `B` *over the same substring* where a conjunct of `A` is `B` between nullable
//! symbols. A grammar with no such cycle through a negated conjunct has a two-valued well-founded
//! model, and evaluating the components of this graph in order computes it.

use super::{Conjunct, Nonterminal, Rule, RuleId, Symbol};
use crate::graph::components;
use std::collections::VecDeque;

/// A nonterminal that depends on its own negation.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{}` depends on its own negation over the same substring: {}", names[0], self.path())]
pub(crate) struct NegationCycle {
    /// The heads along the cycle. The first one negates the second.
    pub names: Vec<String>,
    /// The rule of each head that leads to the next.
    pub rules: Vec<RuleId>,
}

impl NegationCycle {
    fn path(&self) -> String {
        let rest: Vec<&str> = self.names[1..]
            .iter()
            .chain(&self.names[..1])
            .map(String::as_str)
            .collect();
        format!("{} → ~{}", self.names[0], rest.join(" → "))
    }
}

#[derive(Clone, Debug)]
pub(super) struct Order {
    pub nullable: Vec<bool>,
    /// A nonterminal depends only on its own stratum and lower ones, and negates only lower ones.
    pub stratum: Vec<u32>,
    /// Whether a nonterminal can derive itself.
    pub cyclic: Vec<bool>,
}

/// `from` depends on `to` over the same substring, through this rule.
struct Edge {
    from: usize,
    to: usize,
    rule: RuleId,
    negated: bool,
}

impl Order {
    pub fn new(rules: &[Rule], names: &[String]) -> Result<Self, NegationCycle> {
        let count = names.len();
        let (nullable, possibly) = well_founded_on_empty(rules, count);
        // What is possibly but not surely nullable lies on a cycle through a negation. Naming that
        // cycle is the error.
        if nullable != possibly {
            let undecided = |index: usize| possibly[index] && !nullable[index];
            let mut open = edges(rules, &possibly);
            open.retain(|edge| undecided(edge.from) && undecided(edge.to));
            strata(&open, names)?;
        }
        let mut all = edges(rules, &nullable);
        let positive = || all.iter().filter(|edge| !edge.negated);
        let component = components(count, positive().map(|edge| (edge.from, edge.to)));
        let mut cyclic = vec![false; count];
        for edge in positive().filter(|edge| component[edge.from] == component[edge.to]) {
            cyclic[edge.from] = true;
        }
        // A rule that requires ε plays no part in any longer substring.
        all.retain(|edge| {
            rules[edge.rule.index()]
                .positive()
                .all(|conjunct| !conjunct.body.is_empty())
        });
        Ok(Order {
            stratum: strata(&all, names)?,
            nullable,
            cyclic,
        })
    }
}

/// The least set of heads closed under the enabled rules, where a rule needs every nonterminal of
/// its positive conjuncts. It takes linear time.
pub(super) fn least_fixpoint(
    rules: &[Rule],
    count: usize,
    enabled: impl Fn(&Rule) -> bool,
) -> Vec<bool> {
    let mut missing = vec![0_usize; rules.len()];
    let mut users = vec![Vec::new(); count];
    let mut ready = Vec::new();
    for (index, rule) in rules.iter().enumerate().filter(|(_, rule)| enabled(rule)) {
        for needed in rule.positive().flat_map(Conjunct::nonterminals) {
            missing[index] += 1;
            users[needed.index()].push(index);
        }
        if missing[index] == 0 {
            ready.push(rule.head);
        }
    }
    let mut found = vec![false; count];
    while let Some(head) = ready.pop() {
        if found[head.index()] {
            continue;
        }
        found[head.index()] = true;
        for &user in &users[head.index()] {
            missing[user] -= 1;
            if missing[user] == 0 {
                ready.push(rules[user].head);
            }
        }
    }
    found
}

/// The nonterminals that surely, and that possibly, derive ε: Van Gelder's alternating fixpoint.
fn well_founded_on_empty(rules: &[Rule], count: usize) -> (Vec<bool>, Vec<bool>) {
    let assuming = |assumed: &[bool]| {
        least_fixpoint(rules, count, |rule| {
            rule.conjuncts
                .iter()
                .all(|conjunct| match conjunct.negated {
                    true => !conjunct.body.iter().all(|&symbol| is_in(assumed, symbol)),
                    false => conjunct.body.iter().all(|symbol| symbol.is_nonterminal()),
                })
        })
    };
    let mut surely = vec![false; count];
    loop {
        let possibly = assuming(&surely);
        let next = assuming(&possibly);
        if next == surely || next == possibly {
            return (next, possibly);
        }
        surely = next;
    }
}

fn is_in(set: &[bool], symbol: Symbol) -> bool {
    symbol
        .nonterminal()
        .is_some_and(|nonterminal| set[nonterminal.index()])
}

fn edges(rules: &[Rule], nullable: &[bool]) -> Vec<Edge> {
    let mut edges = Vec::new();
    for (index, rule) in rules.iter().enumerate() {
        for conjunct in &rule.conjuncts {
            let mut solid = conjunct
                .body
                .iter()
                .filter(|&&symbol| !is_in(nullable, symbol));
            let edge = |to: Nonterminal| Edge {
                from: rule.head.index(),
                to: to.index(),
                rule: RuleId::new(index),
                negated: conjunct.negated,
            };
            // A nonterminal can span the whole substring only where all the other symbols vanish.
            match (solid.next(), solid.next()) {
                (None, _) => edges.extend(conjunct.nonterminals().map(edge)),
                (Some(only), None) => edges.extend(only.nonterminal().map(edge)),
                _ => {}
            }
        }
    }
    edges
}

/// The component of each nonterminal, unless a negated edge stays within one.
fn strata(edges: &[Edge], names: &[String]) -> Result<Vec<u32>, NegationCycle> {
    let component = components(names.len(), edges.iter().map(|edge| (edge.from, edge.to)));
    let Some(bad) = edges
        .iter()
        .find(|edge| edge.negated && component[edge.from] == component[edge.to])
    else {
        return Ok(component);
    };
    // Search backwards from the negating head, so that each vertex learns its next edge on a
    // shortest way there.
    let mut incoming = vec![Vec::new(); names.len()];
    for edge in edges {
        incoming[edge.to].push(edge);
    }
    let mut onward: Vec<Option<&Edge>> = vec![None; names.len()];
    let mut queue = VecDeque::from([bad.from]);
    while let Some(vertex) = queue.pop_front() {
        for &edge in incoming[vertex].iter().filter(|edge| edge.from != bad.from) {
            if onward[edge.from].is_none() {
                onward[edge.from] = Some(edge);
                queue.push_back(edge.from);
            }
        }
    }
    let path = std::iter::successors(Some(bad), |edge| onward[edge.to]);
    let (names, rules) = path
        .map(|edge| (names[edge.from].clone(), edge.rule))
        .unzip();
    Err(NegationCycle { names, rules })
}
