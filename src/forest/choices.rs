//! The ways to derive a vertex: a rule for a nonterminal, and for the symbols before a dot, the
//! place where the last of them starts.

use super::{Forest, Vertex};
use crate::budget::Stop;
use crate::grammar::{Nonterminal, RuleId, Symbol};
use crate::recognize::trie::Slot;
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

/// After this many origins that lead nowhere, the search for splits consults an index.
const PATIENCE: usize = 16;

/// One way to derive a vertex. Which of the two it is follows from the vertex, and counting holds
/// one for every split of every substring, so it is a bare number behind accessors.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Choice(u32);

/// Nearly every vertex of a real document has one choice, which is not worth an allocation.
pub(super) type Choices = SmallVec<[Choice; 4]>;

impl Choice {
    pub fn of_rule(rule: RuleId) -> Self {
        Choice(rule.index() as u32)
    }

    pub fn of_split(position: usize) -> Self {
        Choice(position as u32)
    }

    /// For the vertex of a nonterminal.
    pub fn rule(self) -> RuleId {
        RuleId::new(self.0 as usize)
    }

    /// For the vertex of the symbols before a dot: the position before the last of them.
    pub fn split(self) -> usize {
        self.0 as usize
    }
}

impl Forest<'_> {
    /// The first `most` choices, in the order of the rules or from left to right.
    pub(super) fn choices(&mut self, vertex: Vertex, most: usize) -> Result<Choices, Stop> {
        if let Some((allowed, _)) = &self.allowed {
            let mut choices = allowed.choices(vertex);
            choices.truncate(most);
            return Ok(choices);
        }
        let node = self.trie.node(vertex.slot);
        let (from, to) = vertex.span();
        match node.step {
            None => {
                let rules = self.trie.grammar.alternatives(node.head);
                self.meter.spend(rules.len())?;
                let holding = rules.filter(|&rule| self.reader.rule_holds(rule, from, to));
                Ok(holding.take(most).map(Choice::of_rule).collect())
            }
            Some((_, Symbol::Terminal(_))) => Ok(smallvec![Choice::of_split(to - 1)]),
            Some((parent, _)) if self.trie.is_root(parent) => Ok(smallvec![Choice::of_split(from)]),
            Some((parent, Symbol::Nonterminal(last))) => self.splits(parent, last, from, to, most),
        }
    }

    /// The positions up to which the symbols of `before` reach, and from which `last` takes the
    /// rest.
    fn splits(
        &mut self,
        before: Slot,
        last: Nonterminal,
        from: usize,
        to: usize,
        most: usize,
    ) -> Result<Choices, Stop> {
        let mut splits = Choices::new();
        let mut at = from;
        let mut misses = 0;
        while splits.len() < most
            && let Some(middle) = self.reader.next_origin(last.0, at, to)
        {
            self.meter.spend(1)?;
            at = middle + 1;
            if self.reader.has_node(before, from, middle) {
                splits.push(Choice::of_split(middle));
                continue;
            }
            // A right-recursive symbol is finished from many origins, of which one is ours.
            misses += 1;
            if misses > PATIENCE {
                at = self.reader.skip_to_end(before, from, at);
            }
        }
        // Origins never include the diagonal, so an empty last part is tried by itself.
        if splits.len() < most
            && self.reader.is_finished(last, to, to)
            && self.reader.has_node(before, from, to)
        {
            splits.push(Choice::of_split(to));
        }
        Ok(splits)
    }

    /// The vertices that a choice rests on: the positive conjuncts of a rule, or the two sides of a
    /// split. Terminals and empty strings of symbols have one tree, and so need no vertex.
    pub(super) fn children(
        &self,
        vertex: Vertex,
        choice: Choice,
    ) -> impl Iterator<Item = Vertex> + use<'_> {
        let from = vertex.span().0;
        let mut ends: &[Slot] = &[];
        let mut before = None;
        let mut last = None;
        match self.trie.node(vertex.slot).step {
            None => ends = &self.trie.ends(choice.rule()).positive,
            Some((parent, symbol)) => {
                before = (!self.trie.is_root(parent))
                    .then(|| Vertex::new(parent, from, choice.split()).in_state(vertex.state));
                last = symbol
                    .nonterminal()
                    .map(|inner| self.last_part(vertex, parent, inner.0, choice.split()));
            }
        }
        let conjuncts = ends
            .iter()
            .filter(|&&end| !self.trie.is_root(end))
            .map(move |&end| Vertex {
                slot: end,
                ..vertex
            });
        conjuncts.chain(before).chain(last)
    }

    /// Like [`choices`](Self::choices), with the one that the grammar prefers first. `most` is at
    /// least two.
    fn ordered_choices(&mut self, vertex: Vertex, most: usize) -> Result<Choices, Stop> {
        let mut choices = self.choices(vertex, most)?;
        if choices.len() > 1 && self.has_preference() {
            choices = self.choices(vertex, usize::MAX)?;
            if let Some(place) = self.preferred(vertex, &choices)? {
                choices[..=place].rotate_right(1);
            }
        }
        Ok(choices)
    }

    /// Like [`choices`](Self::choices), but following the first ones never runs into a cycle.
    pub(super) fn safe_choices(&mut self, vertex: Vertex, most: usize) -> Result<Choices, Stop> {
        if !self
            .trie
            .grammar
            .is_cyclic(self.trie.node(vertex.slot).head)
        {
            return self.ordered_choices(vertex, most);
        }
        let mut choices = self.choices(vertex, usize::MAX)?;
        // ANTLR's tree is finite, so its choices make no cycle.
        if self.trie.grammar.written().ranks_by_order
            && let Some(place) = self.preferred(vertex, &choices)?
        {
            choices[..=place].rotate_right(1);
        } else if choices.len() > 1 {
            // The lowest tree goes first. Its children are lower still, so the descent ends.
            self.find_heights(vertex)?;
            let height = |&at: &usize| self.height(vertex, choices[at]).unwrap_or(usize::MAX);
            let lowest = (0..choices.len()).min_by_key(height).unwrap_or(0);
            choices[..=lowest].rotate_right(1);
        }
        Ok(choices)
    }

    /// `None` while a child over the same substring has no height yet.
    fn height(&self, vertex: Vertex, choice: Choice) -> Option<usize> {
        let mut height = 0;
        for child in self
            .children(vertex, choice)
            .filter(|child| child.span() == vertex.span())
        {
            height = height.max(self.heights.get(&child)? + 1);
        }
        Some(height)
    }

    fn find_heights(&mut self, top: Vertex) -> Result<(), Stop> {
        let mut open = Vec::new();
        let mut stack = vec![top];
        let mut seen = FxHashSet::default();
        while let Some(vertex) = stack.pop() {
            if vertex.span() == top.span()
                && !self.heights.contains_key(&vertex)
                && seen.insert(vertex)
            {
                let choices = self.choices(vertex, usize::MAX)?;
                stack.extend(
                    choices
                        .iter()
                        .flat_map(|&choice| self.children(vertex, choice)),
                );
                open.push((vertex, choices));
            }
        }

        // Heights only fall from round to round, and end as the least ones, whatever vertex was
        // asked first.
        let mut changed = true;
        while changed {
            changed = false;
            for (vertex, choices) in open.iter().rev() {
                self.meter.spend(choices.len())?;
                if let Some(height) = choices
                    .iter()
                    .filter_map(|&choice| self.height(*vertex, choice))
                    .min()
                {
                    changed |= self.heights.insert(*vertex, height) != Some(height);
                }
            }
        }
        self.meter.keep(open.len() * size_of::<(Vertex, usize)>())
    }
}
