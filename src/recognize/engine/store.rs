//! The finished columns.

use crate::recognize::trie::Slot;

pub(super) const NO_SLOT: Slot = Slot::MAX;

/// Consecutive words of an origin set.
#[derive(Clone, Copy, Debug)]
pub(in crate::recognize) struct Run {
    /// The number of the first word.
    pub word: u32,
    pub length: u32,
    /// The word itself if there is one, and otherwise where they start in [`Sets::words`].
    pub data: u64,
}

impl Run {
    pub fn single(word: usize, bits: u64) -> Self {
        Run { word: word as u32, length: 1, data: bits }
    }

    pub fn only_origin(self) -> Option<usize> {
        (self.length == 1 && self.data.is_power_of_two())
            .then(|| self.word as usize * 64 + self.data.trailing_zeros() as usize)
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::recognize) struct Held {
    pub slot: Slot,
    pub run: Run,
}

/// Origins of a dotted conjunct that has a nonterminal after its dot.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wait {
    pub symbol: Slot,
    /// The node after that nonterminal.
    pub next: Slot,
    pub run: Run,
    /// The nonterminal at the top of Leo's chain, if there is a shortcut.
    pub top: Slot,
    /// With a shortcut, the origin of `top`. With a run of several words, its family.
    pub extra: u32,
}

/// Origin sets, column after column. The runs of one slot are adjacent and ascend.
#[derive(Clone, Debug, Default)]
pub(in crate::recognize) struct Sets {
    pub held: Vec<Held>,
    pub words: Vec<u64>,
}

/// One origin set.
#[derive(Clone, Copy)]
pub(in crate::recognize) struct Origins<'a> {
    sets: &'a Sets,
    runs: &'a [Held],
}

impl Sets {
    #[inline]
    pub fn words<'a>(&'a self, run: &'a Run) -> &'a [u64] {
        if run.length == 1 {
            std::slice::from_ref(&run.data)
        } else {
            &self.words[run.data as usize..][..run.length as usize]
        }
    }

    pub(super) fn includes(&self, run: &Run, other: &Run) -> bool {
        let inside = other
            .word
            .checked_sub(run.word)
            .and_then(|skip| self.words(run).get(skip as usize..(skip + other.length) as usize));
        inside.is_some_and(|words| words.iter().zip(self.words(other)).all(|(word, bits)| bits & !word == 0))
    }

    /// The origins of a slot in a column whose slots are in order.
    #[inline]
    pub fn origins<'a>(&'a self, column: &'a [Held], slot: Slot) -> Origins<'a> {
        let from = &column[column.partition_point(|held| held.slot < slot)..];
        Origins { sets: self, runs: &from[..from.partition_point(|held| held.slot == slot)] }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.held[..]) + size_of_val(&self.words[..])
    }
}

impl<'a> Origins<'a> {
    /// The words from that of `from` on, each with its number.
    #[inline]
    pub fn words_from(self, from: usize) -> impl Iterator<Item = (usize, u64)> + 'a {
        let first = self.runs.partition_point(|held| ((held.run.word + held.run.length) as usize) <= from / 64);
        self.runs[first..].iter().flat_map(move |held| {
            let skip = (from / 64).saturating_sub(held.run.word as usize);
            (held.run.word as usize + skip..).zip(self.sets.words(&held.run)[skip..].iter().copied())
        })
    }

    #[inline]
    pub fn contains(self, origin: usize) -> bool {
        self.words_from(origin).next().is_some_and(|(word, bits)| word == origin / 64 && bits >> (origin % 64) & 1 == 1)
    }

    /// The least origin from `from` on.
    #[inline]
    pub fn next_from(self, from: usize) -> Option<usize> {
        self.words_from(from).find_map(|(word, bits)| {
            let bits = if word == from / 64 { bits & (u64::MAX << (from % 64)) } else { bits };
            (bits != 0).then(|| word * 64 + bits.trailing_zeros() as usize)
        })
    }
}

/// Where a column ends in each list.
#[derive(Clone, Copy, Debug, Default)]
struct Extent {
    held: usize,
    words: usize,
    shortened: bool,
}

#[derive(Clone, Debug)]
pub(in crate::recognize) struct Store {
    pub start: Slot,
    /// Whether every column keeps its sets. Otherwise only the last does.
    pub keep: bool,
    pub sets: Sets,
    /// The first column that a token outside the alphabet ends.
    pub foreign: Option<usize>,
    pub(super) waits: Vec<Wait>,
    pub(super) families: u32,
    /// Column j has the waits between entries j and j + 1.
    wait_bounds: Vec<usize>,
    extents: Vec<Extent>,
    /// For each word of positions and each nonterminal, where it is predicted.
    predicted: Vec<u64>,
    roots: usize,
}

impl Store {
    pub(super) fn new(roots: u32, start: Slot, keep: bool) -> Self {
        let (roots, sets) = (roots as usize, Sets::default());
        let (waits, extents, predicted) = (Vec::new(), Vec::new(), vec![0; roots]);
        Store { start, keep, sets, foreign: None, waits, families: 0, wait_bounds: vec![0], extents, predicted, roots }
    }

    /// The number of the last finished column.
    #[inline]
    pub fn last(&self) -> usize {
        self.wait_bounds.len() - 2
    }

    #[inline]
    pub fn held(&self, column: usize) -> &[Held] {
        match column.checked_sub(1) {
            _ if !self.keep => &self.sets.held,
            Some(before) => &self.sets.held[self.extents[before].held..self.extents[column].held],
            None => &[],
        }
    }

    /// Whether a shortcut left something out of the column.
    pub fn is_shortened(&self, column: usize) -> bool {
        self.extents[column].shortened
    }

    #[inline]
    pub(super) fn waits_for(&self, symbol: Slot, column: usize) -> &[Wait] {
        let all = &self.waits[self.wait_bounds[column]..self.wait_bounds[column + 1]];
        let from = match all.len() {
            0..8 => all.iter().take_while(|wait| wait.symbol < symbol).count(),
            _ => all.partition_point(|wait| wait.symbol < symbol),
        };
        &all[from..][..all[from..].iter().take_while(|wait| wait.symbol == symbol).count()]
    }

    /// For each nonterminal, the positions of one word where it is predicted.
    #[inline]
    pub(super) fn predicted(&self, word: usize) -> &[u64] {
        &self.predicted[word * self.roots..][..self.roots]
    }

    #[inline]
    pub fn is_predicted(&self, nonterminal: Slot, at: usize) -> bool {
        self.predicted[at / 64 * self.roots + nonterminal as usize] >> (at % 64) & 1 == 1
    }

    /// Predicts a nonterminal in the open column, and says whether that is new.
    #[inline]
    pub(super) fn predict(&mut self, nonterminal: Slot) -> bool {
        let at = self.wait_bounds.len() - 1;
        let word = &mut self.predicted[at / 64 * self.roots + nonterminal as usize];
        std::mem::replace(word, *word | 1 << (at % 64)) >> (at % 64) & 1 == 0
    }

    /// Starts a column, and gives the index of its first set.
    pub(super) fn open_column(&mut self) -> usize {
        self.predicted.resize(((self.last() + 1) / 64 + 1) * self.roots, 0);
        if !self.keep {
            self.sets.held.clear();
        }
        self.sets.held.len()
    }

    pub(super) fn close_column(&mut self, shortened: bool) {
        self.wait_bounds.push(self.waits.len());
        if self.keep {
            self.extents.push(Extent { held: self.sets.held.len(), words: self.sets.words.len(), shortened });
        }
    }

    pub(super) fn truncate(&mut self, last: usize) {
        self.wait_bounds.truncate(last + 2);
        self.waits.truncate(self.wait_bounds[last + 1]);
        self.extents.truncate(last + 1);
        self.sets.held.truncate(self.extents[last].held);
        self.sets.words.truncate(self.extents[last].words);
        self.predicted.truncate((last / 64 + 1) * self.roots);
        self.predicted[last / 64 * self.roots..].iter_mut().for_each(|word| *word &= u64::MAX >> (63 - last % 64));
        self.foreign = self.foreign.filter(|&column| column <= last);
    }

    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&self.waits[..]) + size_of_val(&self.wait_bounds[..]) + size_of_val(&self.extents[..]);
        self.sets.bytes() + lists + size_of_val(&self.predicted[..])
    }
}
