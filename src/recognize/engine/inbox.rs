//! Origins that have reached a slot but lie below the word that the column is working on.
//!
//! A single word travels as a delivery, in a linked list under its number. Dense runs would make a
//! delivery for every word, so they are united in a row for their slot, and one delivery at the row's
//! highest word stands for all of it.

use crate::recognize::bits::or_into;
use crate::recognize::trie::Slot;
use std::collections::BinaryHeap;

/// The end of a list of deliveries.
const NONE: u32 = u32::MAX;

/// One word for one slot. With no bits, it says to look at the slot's row.
#[derive(Clone, Copy, Debug)]
struct Delivery {
    slot: Slot,
    /// The index of the next delivery for the same word.
    next: u32,
    bits: u64,
}

/// The union of the dense runs that a slot has received.
#[derive(Clone, Debug, Default)]
struct Row {
    words: Vec<u64>,
    /// The words outside this range are zero.
    low: usize,
    high: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Inbox {
    /// For each word, its first delivery.
    first: Vec<u32>,
    deliveries: Vec<Delivery>,
    /// The words that have deliveries.
    pending: BinaryHeap<u32>,
    /// Indexed by slot, and grown on demand.
    rows: Vec<Row>,
    /// The sum of their lengths.
    row_words: usize,
}

impl Inbox {
    #[inline]
    pub fn post(&mut self, slot: Slot, word: usize, bits: u64) {
        if self.first.len() <= word {
            self.first.resize(word + 1, NONE);
        }
        let next = self.first[word];
        match self.deliveries.get_mut(next as usize) {
            // Deliveries in a row are often for one slot, and joining them keeps the list short.
            Some(latest) if latest.slot == slot && latest.bits != 0 && bits != 0 => {
                latest.bits |= bits;
                return;
            }
            Some(_) => {}
            None => self.pending.push(word as u32),
        }
        self.first[word] = self.deliveries.len() as u32;
        self.deliveries.push(Delivery { slot, next, bits });
    }

    #[inline]
    pub fn post_run(&mut self, slot: Slot, first_word: usize, words: &[u64]) {
        if self.rows.len() <= slot as usize {
            self.rows.resize(slot as usize + 1, Row::default());
        }
        let row = &mut self.rows[slot as usize];
        let end = first_word + words.len();
        if row.words.len() < end {
            self.row_words += end - row.words.len();
            row.words.resize(end, 0);
        }
        or_into(&mut row.words[first_word..end], words);
        row.low = if row.high == 0 {
            first_word
        } else {
            row.low.min(first_word)
        };
        if end > row.high {
            row.high = end;
            self.post(slot, end - 1, 0);
        }
    }

    /// The highest word that has deliveries.
    #[inline]
    pub fn highest(&self) -> Option<usize> {
        self.pending.peek().map(|&word| word as usize)
    }

    /// Hands over the origins of the highest word.
    #[inline]
    pub fn deliver(&mut self, mut receive: impl FnMut(Slot, u64)) {
        let Some(word) = self.pending.pop().map(|word| word as usize) else {
            return;
        };
        let mut index = std::mem::replace(&mut self.first[word], NONE);
        while let Some(&Delivery { slot, next, bits }) = self.deliveries.get(index as usize) {
            index = next;
            let bits = if bits != 0 {
                bits
            } else {
                self.take_from_row(slot, word)
            };
            if bits != 0 {
                receive(slot, bits);
            }
        }
    }

    /// Takes the highest word off a slot's row, and posts a delivery for the next one.
    #[inline]
    fn take_from_row(&mut self, slot: Slot, word: usize) -> u64 {
        let row = &mut self.rows[slot as usize];
        // A row that grew upwards has left a delivery at each of its earlier tops, and one of those
        // has come first.
        if row.high != word + 1 {
            return 0;
        }
        let bits = std::mem::take(&mut row.words[word]);
        let low = row.low.min(word);
        match row.words[low..word].iter().rposition(|&bits| bits != 0) {
            Some(offset) => {
                row.high = low + offset + 1;
                self.post(slot, low + offset, 0);
            }
            None => row.high = 0,
        }
        bits
    }

    /// Drops what a column with a floor has left undelivered.
    pub fn clear(&mut self) {
        while self.highest().is_some() {
            self.deliver(|_, _| {});
        }
        self.deliveries.clear();
    }

    pub fn bytes(&self) -> usize {
        self.row_words * 8 + self.deliveries.capacity() * size_of::<Delivery>()
    }
}
