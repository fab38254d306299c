//! The pumping lemma, on one tree.
//!
//! Where a node `A` has another `A` below it, the input is u v x y z, in which the upper one derives
//! v x y and the lower one x. The part between them can be left out or repeated.

use crate::forest::{Question, Tree};
use crate::grammar::{Grammar, Input, Nonterminal};
use rustc_hash::FxHashMap;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pumping {
    pub outer: Question,
    pub inner: Question,
}

impl Pumping {
    /// The shortest one in the tree of a context-free grammar, and if possible one at the `wanted` node.
    pub fn of(tree: &Tree, wanted: Option<Question>) -> Option<Self> {
        enum Visit {
            Enter(usize),
            Leave(Nonterminal),
        }
        let mut found = Vec::new();
        let mut above: FxHashMap<Nonterminal, Vec<Question>> = FxHashMap::default();
        let mut visits = vec![Visit::Enter(0)];
        while let Some(visit) = visits.pop() {
            let node = match visit {
                Visit::Enter(id) => &tree.nodes()[id],
                Visit::Leave(head) => {
                    above.entry(head).or_default().pop();
                    continue;
                }
            };
            let Some(inner) = node.question() else {
                continue;
            };
            let path = above.entry(inner.nonterminal).or_default();
            found.extend(
                path.last()
                    .filter(|&&outer| outer != inner)
                    .map(|&outer| Pumping { outer, inner }),
            );
            path.push(inner);
            visits.push(Visit::Leave(inner.nonterminal));
            // Below ε there is nothing to pump, and such subtrees are shared.
            if inner.from < inner.to {
                visits.extend(node.children().rev().map(Visit::Enter));
            }
        }
        found.into_iter().min_by_key(|it| {
            (
                Some(it.outer) != wanted,
                Some(it.inner) != wanted,
                it.outer.to - it.outer.from,
            )
        })
    }

    /// The tokens of u, v, x, y and z.
    pub fn parts(self, length: usize) -> [Range<usize>; 5] {
        let Pumping { outer, inner } = self;
        [
            0..outer.from,
            outer.from..inner.from,
            inner.from..inner.to,
            inner.to..outer.to,
            outer.to..length,
        ]
    }

    /// The text of u vⁿ x yⁿ z.
    pub fn text(self, grammar: &Grammar, input: &Input, times: usize) -> String {
        let parts = self
            .parts(input.len())
            .into_iter()
            .zip([1, times, 1, times, 1])
            .filter(|(part, _)| !part.is_empty());
        let texts = parts.flat_map(|(part, times)| {
            std::iter::repeat_n(&input.text()[input.bytes(part.start, part.end)], times)
        });
        texts.collect::<Vec<_>>().join(grammar.token_separator())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::forest::{BigUint, Forest};
    use crate::recognize::Chart;
    use crate::testing::{Family, for_all, grammar, grammars, input, oracle};
    use std::cell::Cell;

    #[test]
    fn every_pumped_string_is_in_the_language() {
        let pumped = Cell::new(0);
        for_all(200, grammars(Family::ContextFree, false), |text| {
            let (grammar, budget) = (grammar(&text), Budget::default());
            for word in oracle::language(&grammar, "ab", 4) {
                let input = input(&grammar, &word);
                let chart = Chart::new(&grammar, &input, &budget).unwrap();
                let tree = Forest::new(&chart, &budget)
                    .tree(&BigUint::ZERO)
                    .unwrap()
                    .unwrap();
                let Some(pumping) = Pumping::of(&tree, None) else {
                    continue;
                };
                pumped.set(pumped.get() + 1);
                let [down, same, up] = [0, 1, 2].map(|times| pumping.text(&grammar, &input, times));
                assert!(same == word && down.len() < word.len());
                assert!(oracle::accepts(&grammar, &down) && oracle::accepts(&grammar, &up));
            }
        });
        assert!(pumped.get() > 200);
    }
}
