//! Removes unit conjuncts (Okhotin 2001, section 3.2).
//!
//! The unit-free right sides of each head are a least fixpoint, which is what makes `D -> D`
//! vanish.

use super::antichain::{Antichain, Bodies, RightSide};
use super::{Error, Limit};
use crate::grammar::{Builder, Grammar, Rule, Symbol};
use crate::graph::components;

fn unit(body: &[Symbol]) -> Option<usize> {
    if let [Symbol::Nonterminal(only)] = body {
        Some(only.index())
    } else {
        None
    }
}

pub(super) fn remove_units(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let rules = grammar.rules();
    let count = grammar.nonterminals().len();
    let edges = rules.iter().flat_map(|rule| {
        rule.conjuncts
            .iter()
            .filter_map(|c| Some((rule.head.index(), unit(&c.body)?)))
    });
    let component = components(count, edges);
    let component_of = |rule: &Rule| component[rule.head.index()];
    // A unit conjunct leads to the same component or to an earlier one, whose sides are then
    // complete.
    let mut order: Vec<&Rule> = rules.iter().collect();
    order.sort_by_key(|rule| component_of(rule));

    let mut bodies = Bodies::new(|symbol| grammar.is_nullable(symbol));
    let mut sides = vec![Antichain::default(); count];
    let mut total = 0;
    for group in order.chunk_by(|one, other| component_of(one) == component_of(other)) {
        let mut grew = true;
        while grew {
            grew = false;
            for rule in group {
                let mut factors: Vec<Vec<RightSide>> = Vec::new();
                for conjunct in &rule.conjuncts {
                    factors.push(match unit(&conjunct.body) {
                        Some(other) => sides[other].minimal(limit)?,
                        None => vec![vec![bodies.number(&conjunct.body)]],
                    });
                }
                for side in bodies.product(&factors, limit)? {
                    if sides[rule.head.index()].insert(side) {
                        grew = true;
                        total += 1;
                    }
                    limit.allow(total)?;
                }
            }
        }
    }
    let mut builder = Builder::with_symbols_of(grammar);
    for head in grammar.nonterminals() {
        for side in sides[head.index()].minimal(limit)? {
            builder.add(head, bodies.conjuncts(&side));
        }
    }
    limit.build(builder, grammar.start())
}
