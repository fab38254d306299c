//! Exact numbers of trees.

use super::{Forest, Vertex};
use crate::budget::Stop;
use num_bigint::BigUint;
use num_traits::{One, Zero};
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::Arc;

/// Conjunction multiplies counts, so they can square with every token. One product of numbers longer than this
/// could not be interrupted, and the next few would fill any memory.
const MAX_BITS: u64 = 1 << 22;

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
        if let Count::Finite(number) = self { Some(number) } else { None }
    }
}

pub(crate) type Counts = FxHashMap<Vertex, Count>;

struct Frame {
    vertex: Vertex,
    choices: Vec<usize>,
    done: usize,
    sum: Option<BigUint>,
}

impl Forest<'_> {
    /// The number of trees: 0 for a rejected input.
    pub fn count(&mut self) -> Result<Count, Stop> {
        if !self.has_trees() {
            return Ok(Count::Finite(BigUint::zero()));
        }
        if !self.counts.contains_key(&self.root) {
            self.counts = Arc::new(self.count_all()?);
        }
        Ok(self.counts.get(&self.root).cloned().unwrap_or(Count::Infinite))
    }

    fn count_all(&mut self) -> Result<Counts, Stop> {
        let (mut counts, mut stack) = (Counts::default(), Vec::new());
        let mut next = Some(self.root);
        loop {
            if let Some(vertex) = next.take() {
                // Every vertex has a tree, so meeting one that is still open means infinitely many.
                counts.insert(vertex, Count::Infinite);
                let choices = self.choices(vertex, usize::MAX)?;
                stack.push(Frame { vertex, choices, done: 0, sum: Some(BigUint::zero()) });
            }
            let Some(frame) = stack.last_mut() else { return Ok(counts) };
            if let Some(&choice) = frame.choices.get(frame.done) {
                next = self.children(frame.vertex, choice).find(|child| !counts.contains_key(child));
                if next.is_none() {
                    let product = self.product(&counts, frame.vertex, choice);
                    let bits = product.as_ref().map_or(0, BigUint::bits);
                    if bits > MAX_BITS {
                        return Err(Stop::Memory(self.budget.megabytes()));
                    }
                    self.meter.spend(1 + bits as usize / 64)?;
                    frame.sum = frame.sum.take().zip(product).map(|(sum, product)| sum + product);
                    frame.done += 1;
                }
            } else if let Some(Frame { vertex, sum, .. }) = stack.pop() {
                self.meter.keep(96 + sum.as_ref().map_or(0, |sum| sum.bits() as usize / 8))?;
                counts.insert(vertex, sum.map_or(Count::Infinite, Count::Finite));
            }
        }
    }

    /// The number of trees that make this choice, or `None` for infinitely many.
    pub(super) fn product(&self, counts: &Counts, vertex: Vertex, choice: usize) -> Option<BigUint> {
        let mut factors = self.children(vertex, choice).map(|child| counts.get(&child).and_then(Count::finite));
        match (factors.next(), factors.next()) {
            (None, _) => Some(BigUint::one()),
            (Some(only), None) => only.cloned(),
            (Some(first), Some(second)) => {
                factors.try_fold(first? * second?, |product, factor| Some(product * factor?))
            }
        }
    }
}
