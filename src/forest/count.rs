//! Exact numbers of trees.

use super::choices::{Choice, Choices};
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
const BYTES_PER_COUNT: usize = 96;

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

    fn is_one(&self) -> bool {
        self.finite().is_some_and(BigUint::is_one)
    }

    pub(crate) fn finite(&self) -> Option<&BigUint> {
        if let Count::Finite(number) = self {
            Some(number)
        } else {
            None
        }
    }
}

/// The numbers of trees of the vertices. In a real document nearly every vertex has one tree, and
/// most of those are left out.
pub(crate) struct Counts {
    kept: FxHashMap<Vertex, Count>,
    one: BigUint,
}

impl Default for Counts {
    fn default() -> Self {
        Counts {
            kept: FxHashMap::default(),
            one: BigUint::one(),
        }
    }
}

impl Counts {
    /// The number for a vertex that has been counted, or `None` for infinitely many.
    pub(super) fn of(&self, vertex: Vertex) -> Option<&BigUint> {
        self.kept
            .get(&vertex)
            .map_or(Some(&self.one), Count::finite)
    }
}

/// A vertex with one tree is kept once counting it again would take so many steps.
const STEPS_WORTH_KEEPING: u32 = 32;

/// From so many splits on, a vertex counts as dense.
const MANY_SPLITS: usize = 8;

/// A vertex that is being counted.
enum Open {
    Forced(Forced),
    /// The counts of its children are all kept, since its choices share them.
    Branching(Box<Frame>),
}

/// A vertex with one choice.
struct Forced {
    vertex: Vertex,
    choice: Choice,
    /// How many of its children have been looked at.
    done: u32,
    /// What it would take to count it again, from the counts that are kept.
    steps: u32,
    /// Whether each child so far has one tree.
    is_one: bool,
}

/// A vertex whose count is being added up.
struct Frame {
    vertex: Vertex,
    choices: Choices,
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
        if !self.has_trees()? {
            return Ok(Count::Finite(BigUint::zero()));
        }
        if !self.counts.kept.contains_key(&self.root) {
            self.counts = Arc::new(self.count_all()?);
        }
        let count = self.counts.of(self.root).cloned();
        Ok(count.map_or(Count::Infinite, Count::Finite))
    }

    /// A search in depth, with a stack of its own because the input controls the depth.
    fn count_all(&mut self) -> Result<Counts, Stop> {
        let mut counts = Counts::default();
        let mut fans = Fans::default();
        // For each slot, whether its last vertex had many splits and few misses.
        let mut is_dense = vec![false; self.trie.nodes.len()];
        let mut stack = vec![self.open(self.root, &mut counts, &is_dense)?];
        while let Some(top) = stack.last_mut() {
            let uncounted = match top {
                Open::Forced(forced) => self.next_child(forced, &counts),
                Open::Branching(frame) => self.add_choices(frame, &counts, &mut fans)?,
            };
            if let Some(child) = uncounted {
                stack.push(self.open(child, &mut counts, &is_dense)?);
                continue;
            }
            let (vertex, count) = match stack.pop() {
                Some(Open::Branching(frame)) => {
                    is_dense[frame.vertex.slot as usize] =
                        frame.done >= MANY_SPLITS && frame.misses * 2 <= frame.done;
                    (frame.vertex, frame.sum.count())
                }
                Some(Open::Forced(forced)) => {
                    if let Some(Open::Forced(parent)) = stack.last_mut()
                        && self.is_left_out(&forced)
                    {
                        parent.steps += forced.steps;
                        continue;
                    }
                    let product = self.checked_product(&counts, forced.vertex, forced.choice)?;
                    (
                        forced.vertex,
                        product.map_or(Count::Infinite, Count::Finite),
                    )
                }
                None => break,
            };
            if let Some(Open::Forced(parent)) = stack.last_mut() {
                parent.is_one &= count.is_one();
            }
            let digits = count.finite().map_or(0, |number| number.bits() / 8);
            self.meter.keep(BYTES_PER_COUNT + digits as usize)?;
            counts.kept.insert(vertex, count);
        }
        Ok(counts)
    }

    fn may_be_on_cycle(&self, vertex: Vertex) -> bool {
        let head = self.trie.node(vertex.slot).head;
        self.trie.grammar.is_cyclic(head)
    }

    fn is_left_out(&self, forced: &Forced) -> bool {
        forced.is_one && forced.steps < STEPS_WORTH_KEEPING && !self.may_be_on_cycle(forced.vertex)
    }

    /// Goes on to the next child whose count is not kept.
    fn next_child(&self, forced: &mut Forced, counts: &Counts) -> Option<Vertex> {
        let children = self.children(forced.vertex, forced.choice);
        for child in children.skip(forced.done as usize) {
            forced.done += 1;
            match counts.kept.get(&child) {
                Some(count) => forced.is_one &= count.is_one(),
                None => return Some(child),
            }
        }
        None
    }

    fn open(
        &mut self,
        vertex: Vertex,
        counts: &mut Counts,
        is_dense: &[bool],
    ) -> Result<Open, Stop> {
        // Every vertex has a tree, so meeting one that is still open means infinitely many.
        if self.may_be_on_cycle(vertex) {
            counts.kept.insert(vertex, Count::Infinite);
        }
        let (from, to) = vertex.span();
        let last = match self.trie.node(vertex.slot).step {
            Some((before, Symbol::Nonterminal(last)))
                if !self.trie.is_root(before) && from < to =>
            {
                Some(last)
            }
            _ => None,
        };
        let mut choices = Choices::new();
        if let Some(last) = last
            && is_dense[vertex.slot as usize]
            && self.allowed.is_none()
        {
            let mut splits = Vec::new();
            self.reader.for_each_origin(last.0, from, to, |origin| {
                splits.push(Choice::of_split(origin));
            });
            if self.reader.is_finished(last, to, to) {
                splits.push(Choice::of_split(to));
            }
            choices = splits.into();
        }
        // A fan has a place for every length, so most of them must be used.
        let is_unchecked = !choices.is_empty() && to - from <= choices.len() * MANY_SPLITS;
        if !is_unchecked {
            choices = self.choices(vertex, usize::MAX)?;
            if let [choice] = choices[..] {
                return Ok(Open::Forced(Forced {
                    vertex,
                    choice,
                    done: 0,
                    steps: 1,
                    is_one: true,
                }));
            }
        }
        Ok(Open::Branching(Box::new(Frame {
            vertex,
            choices,
            is_unchecked,
            done: 0,
            misses: 0,
            sum: Sum::default(),
        })))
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
                .find(|it| !counts.kept.contains_key(it));
            if uncounted.is_some() {
                return Ok(uncounted);
            }
            match self.checked_product(counts, frame.vertex, choice)? {
                Some(product) => frame.sum.add_product(&[1], &product.to_u64_digits()),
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
        let splits = &frame.choices[..];
        while let Some(middle) = splits.get(frame.done).map(|choice| choice.split()) {
            if let (Some(left), Some(right)) = (lefts.get(middle - from), rights.get(to - middle)) {
                frame.sum.add_product(left, right);
            } else if self.reader.has_node(before, from, middle) {
                let finite = |vertex: Vertex| counts.kept.get(&vertex).and_then(Count::finite);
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

    /// Like [`product`](Self::product), and charged to the budget.
    fn checked_product(
        &mut self,
        counts: &Counts,
        vertex: Vertex,
        choice: Choice,
    ) -> Result<Option<BigUint>, Stop> {
        let product = self.product(counts, vertex, choice);
        let bits = product.as_ref().map_or(0, BigUint::bits);
        if bits > MAX_BITS {
            return Err(Stop::Memory(self.budget.megabytes()));
        }
        self.meter.spend(1 + bits as usize / 64)?;
        Ok(product)
    }

    /// The number of trees that make this choice, or `None` for infinitely many.
    pub(super) fn product(
        &self,
        counts: &Counts,
        vertex: Vertex,
        choice: Choice,
    ) -> Option<BigUint> {
        let mut factors = self.children(vertex, choice).map(|child| counts.of(child));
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
