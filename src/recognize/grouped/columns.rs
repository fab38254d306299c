//! The columns that were seen lately, and where they led.

use super::groups::Class;
use super::lists::{Entry, Lists, NOT_SEEN, SPREAD};

/// A token, and the column that it led to.
#[derive(Clone, Copy)]
struct Way {
    class: Class,
    to: u32,
}

const NO_WAY: Way = Way {
    class: NOT_SEEN,
    to: NOT_SEEN,
};

#[derive(Clone, Copy)]
struct OtherWay {
    from: u32,
    way: Way,
}

pub(super) struct Columns {
    /// Beside each column stands its first way on. Most never have a second, and the columns of a
    /// phrase are neighbours, so meeting the phrase again reads memory in order.
    lists: Lists<Way>,
    /// One place for each hash. Forgetting a way only costs time.
    other_ways: Vec<OtherWay>,
    bits: u32,
}

impl Columns {
    pub fn new(bits: u32) -> Self {
        let unused = OtherWay {
            from: NOT_SEEN,
            way: NO_WAY,
        };
        Columns {
            lists: Lists::new(bits),
            other_ways: vec![unused; 1 << bits],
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
        self.lists.number(entries, NO_WAY, is_new)
    }

    #[inline(always)]
    fn place(&self, column: u32, class: Class) -> usize {
        let key = u64::from(column) << u32::BITS | u64::from(class);
        (key.wrapping_mul(SPREAD) >> (64 - self.bits)) as usize
    }

    #[inline(always)]
    pub fn next(&self, column: u32, class: Class) -> Option<u32> {
        let first = self.lists.note(column);
        if first.class == class {
            return Some(first.to);
        }
        if first.class == NOT_SEEN {
            return None;
        }
        let other = self.other_ways[self.place(column, class)];
        (other.from == column && other.way.class == class).then_some(other.way.to)
    }

    #[inline(always)]
    pub fn connect(&mut self, from: u32, class: Class, to: u32) {
        let way = Way { class, to };
        if self.lists.note(from).class == NOT_SEEN {
            self.lists.set_note(from, way);
        } else {
            let place = self.place(from, class);
            self.other_ways[place] = OtherWay { from, way };
        }
    }
}
