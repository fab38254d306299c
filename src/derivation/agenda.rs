//! The order in which a search expands its configurations.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// A derivation with the fewest steps. This is A*: getting rid of the nonterminals takes steps too.
    Shortest,
    /// Any derivation. The form with the most terminals takes turns with the oldest, so that an
    /// endless branch cannot keep the search from the others.
    Any,
    /// Everything, the oldest first.
    All,
}

/// What the order goes by.
pub(super) struct Progress {
    pub steps: usize,
    pub terminals: usize,
    /// So many more steps are needed at least.
    pub steps_ahead: usize,
}

/// The greatest comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    promise: isize,
    steps: usize,
    index: Reverse<usize>,
}

pub(super) struct Agenda {
    aim: Aim,
    heap: BinaryHeap<Entry>,
    is_taken: Vec<bool>,
    /// All before this one are taken.
    oldest: usize,
    /// How many have been taken.
    pub count: usize,
}

impl Agenda {
    pub fn new(aim: Aim) -> Self {
        Agenda {
            aim,
            heap: BinaryHeap::new(),
            is_taken: Vec::new(),
            oldest: 0,
            count: 0,
        }
    }

    /// Configurations are numbered in the order in which they are added.
    pub fn add(
        &mut self,
        Progress {
            steps,
            terminals,
            steps_ahead,
        }: Progress,
    ) {
        let index = Reverse(self.is_taken.len());
        self.is_taken.push(false);
        let promise = match self.aim {
            // Even a string of terminals is here only because it needs another step.
            Aim::Shortest => -((steps + steps_ahead.max(1)) as isize),
            Aim::Any => terminals as isize,
            Aim::All => return,
        };
        self.heap.push(Entry {
            promise,
            steps,
            index,
        });
    }

    pub fn take(&mut self) -> Option<usize> {
        let is_turn_of_oldest =
            self.aim == Aim::All || (self.aim == Aim::Any && self.count % 2 == 1);
        let index = if is_turn_of_oldest {
            self.oldest += self.is_taken[self.oldest..]
                .iter()
                .position(|&is_taken| !is_taken)?;
            self.oldest
        } else {
            std::iter::from_fn(|| self.heap.pop())
                .map(|entry| entry.index.0)
                .find(|&index| !self.is_taken[index])?
        };
        self.is_taken[index] = true;
        self.count += 1;
        Some(index)
    }
}
