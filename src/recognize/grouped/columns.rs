//! The columns that were seen lately, and where they led.

use super::groups::TokenClass;
use super::lists::{Entry, Lists, NOT_SEEN, SPREAD};

/// A token, and the column that it led to.
#[derive(Clone, Copy)]
struct Transition {
    class: TokenClass,
    to: u32,
}

const NO_TRANSITION: Transition = Transition {
    class: NOT_SEEN,
    to: NOT_SEEN,
};

#[derive(Clone, Copy)]
struct CachedTransition {
    from: u32,
    transition: Transition,
}

pub(super) struct Columns {
    /// Beside each column stands its first transition on. Most never have a second, and the columns of a
    /// phrase are neighbours, so meeting the phrase again reads memory in order.
    lists: Lists<Transition>,
    /// One place for each hash. Forgetting a transition only costs time.
    cached: Vec<CachedTransition>,
    bits: u32,
}

impl Columns {
    pub fn new(bits: u32) -> Self {
        let unused = CachedTransition {
            from: NOT_SEEN,
            transition: NO_TRANSITION,
        };
        Columns {
            lists: Lists::new(bits),
            cached: vec![unused; 1 << bits],
            bits,
        }
    }

    pub fn bytes(&self) -> usize {
        self.lists.bytes()
    }

    #[inline(always)]
    pub fn entries(&self, column: u32) -> &[Entry] {
        self.lists.get(column)
    }

    #[inline(always)]
    pub fn number(&mut self, entries: &[Entry], is_new: bool) -> u32 {
        self.lists.number(entries, NO_TRANSITION, is_new)
    }

    #[inline(always)]
    fn place(&self, column: u32, class: TokenClass) -> usize {
        let key = u64::from(column) << u32::BITS | u64::from(class);
        (key.wrapping_mul(SPREAD) >> (64 - self.bits)) as usize
    }

    #[inline(always)]
    pub fn next(&self, column: u32, class: TokenClass) -> Option<u32> {
        let first = self.lists.note(column);
        if first.class == class {
            return Some(first.to);
        }
        if first.class == NOT_SEEN {
            return None;
        }
        let other = self.cached[self.place(column, class)];
        (other.from == column && other.transition.class == class).then_some(other.transition.to)
    }

    #[inline(always)]
    pub fn connect(&mut self, from: u32, class: TokenClass, to: u32) {
        let transition = Transition { class, to };
        if self.lists.note(from).class == NOT_SEEN {
            self.lists.set_note(from, transition);
        } else {
            let place = self.place(from, class);
            self.cached[place] = CachedTransition { from, transition };
        }
    }
}
