//! Exact numbers of trees.

use super::choices::Choice;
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
    /// those are splits, finding the left part among the counts is quicker than asking the chart.
    is_unchecked: bool,
    /// How many of the choices have been looked at, and how many of those were none.
    done: usize,
    misses: usize,
    sum: Sum,
}

/// A number that products are added to in place. Counting `S -> SS | a` makes a million small
/// products, and allocating each would take most of the time.
#[derive(Default)]
struct Sum {
    /// The least significant first.
    digits: Vec<u64>,
    is_infinite: bool,
}

/// Longer factors are left to the library, which has better than quadratic ways.
const MAX_SHORT_DIGITS: usize = 32;

impl Sum {
    #[inline]
    fn add_product(&mut self, one: &BigUint, other: &BigUint) {
        let length = one.iter_u64_digits().len() + other.iter_u64_digits().len();
        if self.digits.len() < length {
            self.digits.resize(length, 0);
        }
        for (shift, factor) in one.iter_u64_digits().enumerate() {
            let mut carry = 0;
            let mut place = shift;
            for digit in other.iter_u64_digits() {
                (self.digits[place], carry) =
                    factor.carrying_mul_add(digit, self.digits[place], carry);
                place += 1;
            }
            while carry != 0 {
                if place == self.digits.len() {
                    self.digits.push(0);
                }
                let (digit, overflows) = self.digits[place].overflowing_add(carry);
                self.digits[place] = digit;
                carry = overflows.into();
                place += 1;
            }
        }
    }

    fn count(&self) -> Count {
        if self.is_infinite {
            return Count::Infinite;
        }
        let halves = self
            .digits
            .iter()
            .flat_map(|&digit| [digit as u32, (digit >> 32) as u32]);
        Count::Finite(BigUint::new(halves.collect()))
    }
}

fn is_short(number: &BigUint) -> bool {
    number.iter_u64_digits().len() <= MAX_SHORT_DIGITS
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
        // For each slot, whether its last vertex had many splits and few misses.
        let mut is_dense = vec![false; self.trie.nodes.len()];
        let mut stack = vec![self.open(self.root, &mut counts, &is_dense)?];
        while let Some(frame) = stack.last_mut() {
            if let Some(child) = self.add_choices(frame, &counts)? {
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
        let unchecked = last.filter(|_| is_dense[vertex.slot as usize]);
        let choices = match unchecked {
            Some(last) => {
                let origins = self
                    .reader
                    .all_origins(last.0, to)
                    .filter(|&origin| origin >= from);
                let empty = self.trie.grammar.is_nullable(last).then_some(to);
                origins.chain(empty).map(Choice::of_split).collect()
            }
            None => self.choices(vertex, usize::MAX)?,
        };
        Ok(Frame {
            vertex,
            choices,
            is_unchecked: unchecked.is_some(),
            done: 0,
            misses: 0,
            sum: Sum::default(),
        })
    }

    /// Adds up choices until one has a child that is not counted yet, and gives that child.
    fn add_choices(&mut self, frame: &mut Frame, counts: &Counts) -> Result<Option<Vertex>, Stop> {
        let (from, to) = frame.vertex.span();
        let first = frame.done;
        let step = self.trie.node(frame.vertex.slot).step;
        while let Some(&choice) = frame.choices.get(frame.done) {
            if let (true, Some((before, Symbol::Nonterminal(last)))) = (frame.is_unchecked, step) {
                let parts = [
                    Vertex::new(before, from, choice.split()),
                    Vertex::new(last.0, choice.split(), to),
                ];
                match parts.each_ref().map(|part| counts.get(part)) {
                    [Some(Count::Finite(one)), Some(Count::Finite(other))]
                        if is_short(one) && is_short(other) =>
                    {
                        frame.sum.add_product(one, other);
                        frame.done += 1;
                        continue;
                    }
                    [None, _] if !self.reader.has_node(before, from, choice.split()) => {
                        frame.misses += 1;
                        frame.done += 1;
                        continue;
                    }
                    _ => {}
                }
            }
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
                    self.meter.spend(product.bits() as usize / 64)?;
                    frame.sum.add_product(&BigUint::one(), &product);
                }
                None => frame.sum.is_infinite = true,
            }
            frame.done += 1;
        }
        self.meter.spend(1 + frame.done - first)?;
        Ok(None)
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
