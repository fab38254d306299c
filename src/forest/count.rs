//! Exact numbers of trees.

use super::choices::Choice;
use super::{Forest, Vertex};
use crate::budget::Stop;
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

/// A vertex whose count is being added up.
struct Frame {
    vertex: Vertex,
    choices: Vec<Choice>,
    /// How many of the choices are in the sum.
    done: usize,
    /// `None` for infinitely many.
    sum: Option<BigUint>,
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
        let mut stack = vec![self.open(self.root, &mut counts)?];
        while let Some(frame) = stack.last_mut() {
            let Some(&choice) = frame.choices.get(frame.done) else {
                let sum = frame.sum.take();
                self.meter
                    .keep(BYTES_A_COUNT + sum.as_ref().map_or(0, |sum| sum.bits() as usize / 8))?;
                counts.insert(frame.vertex, sum.map_or(Count::Infinite, Count::Finite));
                stack.pop();
                continue;
            };
            let uncounted = self
                .children(frame.vertex, choice)
                .find(|child| !counts.contains_key(child));
            match uncounted {
                Some(child) => stack.push(self.open(child, &mut counts)?),
                None => self.add_choice(frame, choice, &counts)?,
            }
        }
        Ok(counts)
    }

    fn open(&mut self, vertex: Vertex, counts: &mut Counts) -> Result<Frame, Stop> {
        // Every vertex has a tree, so meeting one that is still open means infinitely many.
        counts.insert(vertex, Count::Infinite);
        let choices = self.choices(vertex, usize::MAX)?;
        Ok(Frame {
            vertex,
            choices,
            done: 0,
            sum: Some(BigUint::zero()),
        })
    }

    fn add_choice(
        &mut self,
        frame: &mut Frame,
        choice: Choice,
        counts: &Counts,
    ) -> Result<(), Stop> {
        let product = self.product(counts, frame.vertex, choice);
        let bits = product.as_ref().map_or(0, BigUint::bits);
        if bits > MAX_BITS {
            return Err(Stop::Memory(self.budget.megabytes()));
        }
        self.meter.spend(1 + bits as usize / 64)?;
        frame.sum = frame
            .sum
            .take()
            .zip(product)
            .map(|(sum, product)| sum + product);
        frame.done += 1;
        Ok(())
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
