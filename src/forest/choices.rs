//! The ways to derive a vertex: a rule for a nonterminal, and for the symbols before a dot, the place where the last
//! of them starts.

use super::{Forest, Vertex};
use crate::budget::Stop;
use crate::grammar::Symbol;
use crate::recognize::trie::Slot;

/// After this many origins that lead nowhere, the search for splits consults an index.
const PATIENCE: usize = 16;

impl Forest<'_> {
    /// The first `most` choices, in the order of the rules or from left to right.
    pub(super) fn choices(&mut self, vertex: Vertex, most: usize) -> Result<Vec<usize>, Stop> {
        let (node, (from, to)) = (self.trie.node(vertex.slot), vertex.span());
        let Some((parent, symbol)) = node.step else {
            let rules = self.trie.grammar.rules_of(node.head);
            self.meter.spend(rules.len())?;
            return Ok(rules
                .iter()
                .copied()
                .filter(|&rule| self.reader.rule_holds(rule, from, to))
                .take(most)
                .collect());
        };
        let inner = match symbol {
            Symbol::Terminal(_) => return Ok(vec![to - 1]),
            Symbol::Nonterminal(_) if parent < self.trie.roots => return Ok(vec![from]),
            Symbol::Nonterminal(inner) => inner,
        };
        let (mut splits, mut at, mut misses) = (Vec::new(), from, 0);
        while let Some(middle) = self.reader.next_origin(inner.0, at, to).filter(|_| splits.len() < most) {
            self.meter.spend(1)?;
            at = middle + 1;
            if self.reader.has_node(parent, from, middle) {
                splits.push(middle);
            } else {
                // A right-recursive symbol is finished from many origins, of which one is ours.
                misses += 1;
                at = if misses > PATIENCE { self.reader.skip_to_end(parent, from, at) } else { at };
            }
        }
        if splits.len() < most && self.trie.grammar.is_nullable(inner) && self.reader.has_node(parent, from, to) {
            splits.push(to);
        }
        Ok(splits)
    }

    /// The vertices that a choice rests on: the positive conjuncts of a rule, or the two sides of a split.
    pub(super) fn children(&self, vertex: Vertex, choice: usize) -> impl Iterator<Item = Vertex> + use<'_> {
        let ((from, to), roots) = (vertex.span(), self.trie.roots);
        let (ends, before, last): (&[Slot], _, _) = match self.trie.node(vertex.slot).step {
            None => (&self.trie.rules[choice].positive, None, None),
            Some((parent, symbol)) => {
                let before = (parent >= roots).then(|| Vertex::new(parent, from, choice));
                (&[], before, symbol.nonterminal().map(|inner| Vertex::new(inner.0, choice, to)))
            }
        };
        ends.iter()
            .filter(move |&&end| end >= roots)
            .map(move |&end| Vertex::new(end, from, to))
            .chain(before)
            .chain(last)
    }

    /// Like [`choices`](Self::choices), but following the first ones never runs into a cycle.
    pub(super) fn safe_choices(&mut self, vertex: Vertex, most: usize) -> Result<Vec<usize>, Stop> {
        if !self.trie.grammar.is_cyclic(self.trie.node(vertex.slot).head) {
            return self.choices(vertex, most);
        }
        let mut choices = self.choices(vertex, usize::MAX)?;
        if choices.len() > 1 {
            self.find_heights(vertex)?;
            let lowest = (0..choices.len())
                .min_by_key(|&at| self.height(vertex, choices[at]).unwrap_or(usize::MAX))
                .unwrap_or(0);
            choices[..=lowest].rotate_right(1);
        }
        Ok(choices)
    }

    fn height(&self, vertex: Vertex, choice: usize) -> Option<usize> {
        let mut level = self.children(vertex, choice).filter(|child| child.span() == vertex.span());
        level.try_fold(0, |height, child| Some(height.max(self.heights.get(&child)? + 1)))
    }

    fn find_heights(&mut self, top: Vertex) -> Result<(), Stop> {
        let (mut open, mut stack, mut seen) = (Vec::new(), vec![top], rustc_hash::FxHashSet::default());
        while let Some(vertex) = stack.pop() {
            if vertex.span() == top.span() && !self.heights.contains_key(&vertex) && seen.insert(vertex) {
                let choices = self.choices(vertex, usize::MAX)?;
                stack.extend(choices.iter().flat_map(|&choice| self.children(vertex, choice)));
                open.push((vertex, choices));
            }
        }
        // Heights only fall from round to round, and end as the least ones, whatever vertex was asked first.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (vertex, choices) in open.iter().rev() {
                self.meter.spend(choices.len())?;
                if let Some(height) = choices.iter().filter_map(|&choice| self.height(*vertex, choice)).min() {
                    changed |= self.heights.insert(*vertex, height) != Some(height);
                }
            }
        }
        self.meter.keep(open.len() * 32)
    }
}
