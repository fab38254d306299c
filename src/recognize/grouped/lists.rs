//! Short lists, each under a number. A list that was seen lately gets its old number.

use super::groups::Group;

/// Dotted rules, and the context in which they began.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entry {
    pub context: u32,
    pub group: Group,
}

pub(super) const NOT_SEEN: u32 = u32::MAX;

/// The golden ratio in 64 bits. Multiplying by it spreads a number over the upper bits.
pub(super) const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

#[derive(Clone, Copy)]
struct Recent {
    list: u32,
    /// More bits of its hash, which spare most looks at the list itself.
    tag: u32,
}

pub(super) struct Lists {
    entries: Vec<Entry>,
    /// Where each list starts, and where the next would.
    starts: Vec<u32>,
    /// For the first bits of each hash, the last list that had them. Forgetting one only costs time.
    recent: Vec<Recent>,
    bits: u32,
}

impl Lists {
    pub fn new(bits: u32) -> Self {
        Lists {
            entries: Vec::new(),
            starts: vec![0],
            recent: vec![
                Recent {
                    list: NOT_SEEN,
                    tag: 0
                };
                1 << bits
            ],
            bits,
        }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.starts[..])
    }

    #[inline]
    pub fn get(&self, list: u32) -> &[Entry] {
        let list = list as usize;
        &self.entries[self.starts[list] as usize..self.starts[list + 1] as usize]
    }

    #[inline]
    pub fn number(&mut self, list: &[Entry]) -> u32 {
        let mix = |hash: u64, entry: &Entry| {
            (hash.rotate_left(23) ^ (u64::from(entry.context) << 24 | u64::from(entry.group)))
                .wrapping_mul(SPREAD)
        };
        let hash = list.iter().fold(0, mix);
        let place = (hash >> (64 - self.bits)) as usize;
        let tag = (hash >> 16) as u32;
        let known = self.recent[place];
        if known.tag == tag && known.list != NOT_SEEN && self.get(known.list) == list {
            return known.list;
        }
        let number = self.count() as u32;
        self.recent[place] = Recent { list: number, tag };
        // These lists are too short for a call of `memcpy` to pay.
        for &entry in list {
            self.entries.push(entry);
        }
        self.starts.push(self.entries.len() as u32);
        number
    }
}
