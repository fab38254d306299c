//! Short lists, each under a number. A list that was seen lately gets its old number.

use super::groups::Group;

/// Dotted rules, and the context in which they began. It is one word, since entries are written
/// and read back at once, and a processor stalls on reading a word that was written in halves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Entry(u64);

impl Entry {
    #[inline(always)]
    pub fn new(context: u32, group: Group) -> Self {
        Entry(u64::from(context) << u32::BITS | u64::from(group))
    }

    #[inline(always)]
    pub fn context(self) -> u32 {
        (self.0 >> u32::BITS) as u32
    }

    #[inline(always)]
    pub fn group(self) -> Group {
        self.0 as Group
    }
}

pub(super) const NOT_SEEN: u32 = u32::MAX;

/// The golden ratio in 64 bits. Multiplying by it spreads a number over the upper bits.
pub(super) const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;

/// Where a list stands among all entries, and what its owner keeps beside it.
#[derive(Clone, Copy)]
struct ListHeader<Note> {
    start: u32,
    end: u32,
    note: Note,
}

pub(super) struct Lists<Note> {
    entries: Vec<Entry>,
    heads: Vec<ListHeader<Note>>,
    /// For the first bits of each hash, the last list that had them. Forgetting one only costs time.
    recent: Vec<u32>,
    bits: u32,
}

/// These lists are too short for a call of `memcmp` or `memcpy` to pay.
#[inline(always)]
fn are_equal(one: &[Entry], other: &[Entry]) -> bool {
    one.len() == other.len() && (0..one.len()).all(|place| one[place] == other[place])
}

impl<Note: Copy> Lists<Note> {
    pub fn new(bits: u32) -> Self {
        Lists {
            // Room that is not used costs nothing, and growing into it would touch memory twice.
            entries: Vec::with_capacity(4 << bits),
            heads: Vec::with_capacity(4 << bits),
            recent: vec![NOT_SEEN; 1 << bits],
            bits,
        }
    }

    #[inline(always)]
    pub fn count(&self) -> u32 {
        self.heads.len() as u32
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + size_of_val(&self.heads[..])
    }

    #[inline(always)]
    pub fn get(&self, list: u32) -> &[Entry] {
        let head = &self.heads[list as usize];
        &self.entries[head.start as usize..head.end as usize]
    }

    #[inline(always)]
    pub fn note(&self, list: u32) -> Note {
        self.heads[list as usize].note
    }

    #[inline(always)]
    pub fn set_note(&mut self, list: u32, note: Note) {
        self.heads[list as usize].note = note;
    }

    /// The number of a list. Only a new one gets the note. If the caller knows that the list
    /// `is_new`, it is not looked for.
    #[inline(always)]
    pub fn number(&mut self, list: &[Entry], note: Note, is_new: bool) -> u32 {
        let mut hash = 0_u64;
        for entry in list {
            hash = (hash ^ entry.0).wrapping_mul(SPREAD).rotate_left(29);
        }
        let place = (hash.wrapping_mul(SPREAD) >> (64 - self.bits)) as usize;
        if !is_new {
            let known = self.recent[place];
            if known != NOT_SEEN && are_equal(self.get(known), list) {
                return known;
            }
        }
        let number = self.count();
        self.recent[place] = number;
        let start = self.entries.len() as u32;
        for &entry in list {
            self.entries.push(entry);
        }
        let end = self.entries.len() as u32;
        self.heads.push(ListHeader { start, end, note });
        number
    }
}
