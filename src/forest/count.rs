//! Exact numbers of trees.

use super::choices::Choice;
use super::sums::{Fans, Sum};
use super::{Forest, Vertex};
use crate::budget::Stop;
use crate::grammar::Symbol;
use num_bigint::BigUint;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::Arc;

/// Conjunction multiplies counts, so they can square with every token. One product of numbers
/// longer than this could not be interrupted, and the next few would fill any memory.
const MAX_BITS: u64 = 1 << 22;

/// What one vertex takes in the table of counts, beside the digits of its count.
const BYTES_A_COUNT: usize = 96;

/// A number of trees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Count {
    /// So many.
    Finite(BigUint),
    /// A nonterminal derives itself over one substring.
    Infinite,
}

impl fmt::Display for Count {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Count::Finite(number) => number.fmt(out),
            Count::Infinite => out.write_str("infinite"),
        }
    }
}

impl Count {
    /// Whether there is a tree with this index, counted from 0.
    pub(crate) fn exceeds(&self, index: &BigUint) -> bool {
        self.finite().is_none_or(|count| index < count)
    }

    pub(crate) fn finite(&self) -> Option<&BigUint> {
        if let Count::Finite(number) = self {
            Some(number)
        } else {
            None
        }
    }
}

pub(crate) type Counts = FxHashMap<Vertex, Count>;

/// From so many splits on, a vertex counts as dense.
const MANY_SPLITS: usize = 8;

/// A vertex whose count is being added up.
struct Frame {
    vertex: Vertex,
    choices: Vec<Choice>,
    /// Whether the choices are only places where the last symbol can start. Where nearly all of
    /// those are splits, finding both parts in the fans is quicker than asking the chart.
    is_unchecked: bool,
    /// How many of the choices have been looked at, and how many of those were none.
    done: usize,
    misses: usize,
    sum: Sum,
}

impl Forest<'_> {
    /// The number of trees: 0 for a rejected input.
    ///
    /// # Errors
    ///
    /// Stops where the budget is spent. A count of more than four million bits counts as too much
    /// memory.
    pub fn count(&mut self) -> Result<Count, Stop> {
        if !self.has_trees() {
            return Ok(Count::Finite(BigUint::zero()));
        }
        if !self.counts.contains_key(&self.root) {
            self.counts = Arc::new(self.count_all()?);
        }
        Ok(self
            .counts
            .get(&self.root)
            .cloned()
            .unwrap_or(Count::Infinite))
    }

    /// A search in depth, with a stack of its own because the input controls the depth.
    fn count_all(&mut self) -> Result<Counts, Stop> {
        let mut counts = Counts::default();
        let mut fans = Fans::default();
        // For each slot, whether its last vertex had many splits and few misses.
        let mut is_dense = vec![false; self.trie.nodes.len()];
        let mut stack = vec![self.open(self.root, &mut counts, &is_dense)?];
        while let Some(frame) = stack.last_mut() {
            if let Some(child) = self.add_choices(frame, &counts, &mut fans)? {
                stack.push(self.open(child, &mut counts, &is_dense)?);
                continue;
            }
            self.meter
                .keep(BYTES_A_COUNT + size_of_val(&frame.sum.digits[..]))?;
            is_dense[frame.vertex.slot as usize] =
                frame.done >= MANY_SPLITS && frame.misses * 2 <= frame.done;
            counts.insert(frame.vertex, frame.sum.count());
            stack.pop();
        }
        Ok(counts)
    }

    fn open(
        &mut self,
        vertex: Vertex,
        counts: &mut Counts,
        is_dense: &[bool],
    ) -> Result<Frame, Stop> {
        // Every vertex has a tree, so meeting one that is still open means infinitely many.
        counts.insert(vertex, Count::Infinite);
        let (from, to) = vertex.span();
        let last = match self.trie.node(vertex.slot).step {
            Some((before, Symbol::Nonterminal(last)))
                if !self.trie.is_root(before) && from < to =>
            {
                Some(last)
            }
            _ => None,
        };
        let mut choices: Vec<Choice> = Vec::new();
        if let Some(last) = last.filter(|_| is_dense[vertex.slot as usize]) {
            let origins = self
                .reader
                .all_origins(last.0, to)
                .filter(|&origin| origin >= from);
            let empty = self.trie.grammar.is_nullable(last).then_some(to);
            choices.extend(origins.chain(empty).map(Choice::of_split));
        }
        // A fan has a place for every length, so most of them must be used.
        let is_unchecked = !choices.is_empty() && to - from <= choices.len() * MANY_SPLITS;
        if !is_unchecked {
            choices = self.choices(vertex, usize::MAX)?;
        }
        Ok(Frame {
            vertex,
            choices,
            is_unchecked,
            done: 0,
            misses: 0,
            sum: Sum::default(),
        })
    }

    /// Adds up choices until one has a child that is not counted yet, and gives that child.
    fn add_choices(
        &mut self,
        frame: &mut Frame,
        counts: &Counts,
        fans: &mut Fans,
    ) -> Result<Option<Vertex>, Stop> {
        loop {
            if frame.is_unchecked {
                self.add_known_splits(frame, counts, fans)?;
            }
            let Some(&choice) = frame.choices.get(frame.done) else {
                return Ok(None);
            };
            let uncounted = self
                .children(frame.vertex, choice)
                .find(|it| !counts.contains_key(it));
            if uncounted.is_some() {
                return Ok(uncounted);
            }
            match self.product(counts, frame.vertex, choice) {
                Some(product) if product.bits() > MAX_BITS => {
                    return Err(Stop::Memory(self.budget.megabytes()));
                }
                Some(product) => {
                    self.meter.spend(1 + product.bits() as usize / 64)?;
                    frame.sum.add_product(&[1], &product.to_u64_digits());
                }
                None => frame.sum.is_infinite = true,
            }
            frame.done += 1;
        }
    }

    /// Adds up splits, and passes over places that are none, until a split needs more care.
    fn add_known_splits(
        &mut self,
        frame: &mut Frame,
        counts: &Counts,
        fans: &mut Fans,
    ) -> Result<(), Stop> {
        let Some((before, Symbol::Nonterminal(last))) = self.trie.node(frame.vertex.slot).step
        else {
            return Ok(());
        };
        let (from, to) = frame.vertex.span();
        let lefts = fans.by_start.entry((before, from)).or_default();
        let rights = fans.by_end.entry((last.0, to)).or_default();
        let first = frame.done;
        while let Some(middle) = frame.choices.get(frame.done).map(|choice| choice.split()) {
            if let (Some(left), Some(right)) = (lefts.get(middle - from), rights.get(to - middle)) {
                frame.sum.add_product(left, right);
            } else if self.reader.has_node(before, from, middle) {
                let finite = |vertex: Vertex| counts.get(&vertex).and_then(Count::finite);
                let left = finite(Vertex::new(before, from, middle))
                    .map(|it| lefts.keep(middle - from, it));
                let right =
                    finite(Vertex::new(last.0, middle, to)).map(|it| rights.keep(to - middle, it));
                match left.into_iter().chain(right).sum() {
                    0 => break,
                    bytes => self.meter.keep(bytes)?,
                }
                continue;
            } else {
                frame.misses += 1;
            }
            frame.done += 1;
        }
        self.meter.spend(frame.done - first)
    }

    /// The number of trees that make this choice, or `None` for infinitely many.
    pub(super) fn product(
        &self,
        counts: &Counts,
        vertex: Vertex,
        choice: Choice,
    ) -> Option<BigUint> {
        let mut factors = self
            .children(vertex, choice)
            .map(|child| counts.get(&child).and_then(Count::finite));
        // Starting from the first two factors saves multiplying by one, which would be half of all
        // the work.
        match (factors.next(), factors.next()) {
            (None, _) => Some(BigUint::one()),
            (Some(only), None) => only.cloned(),
            (Some(first), Some(second)) => {
                factors.try_fold(first? * second?, |product, factor| Some(product * factor?))
            }
        }
    }
}
