//! The finished columns.

use crate::budget::{Budget, Stop};
use crate::recognize::bits::descending;
use crate::recognize::trie::Slot;

const NO_SLOT: Slot = Slot::MAX;

/// Up to so many waits, going through them beats a binary search.
const FEW_WAITS: usize = 8;

/// The budget is looked at each time that so many items of a list have been copied.
const COPIED_AT_ONCE: usize = 1 << 14;

fn copy<T: Copy>(list: &[T], budget: &Budget) -> Result<Vec<T>, Stop> {
    let mut copied = Vec::with_capacity(list.len());
    for part in list.chunks(COPIED_AT_ONCE) {
        budget.check()?;
        copied.extend_from_slice(part);
    }
    Ok(copied)
}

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
        Run {
            word: word as u32,
            length: 1,
            data: bits,
        }
    }

    #[inline]
    pub fn is_dense(self) -> bool {
        self.length > 1
    }

    /// The number of the word after the last.
    #[inline]
    pub fn end(self) -> u32 {
        self.word + self.length
    }

    pub fn only_origin(self) -> Option<usize> {
        (self.length == 1 && self.data.is_power_of_two())
            .then(|| self.word as usize * 64 + self.data.trailing_zeros() as usize)
    }
}

/// A run of the set that a slot has in some column.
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
    pub hint: Hint,
}

/// Names a line of dense runs, each of which includes those in the columns before it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Family(u32);

impl Family {
    /// That of a run of one word, which is sent faster than it is looked up.
    pub const NONE: Family = Family(0);
}

/// The top of a chain of right recursion: this nonterminal, finished from this origin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Top {
    pub head: Slot,
    pub origin: usize,
}

/// What saves work when a wait is woken: the family of a dense run, or the shortcut of a single
/// origin.
///
/// No wait has both, and waits are most of a chart's memory, so the two share eight bytes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hint {
    top: Slot,
    origin_or_family: u32,
}

impl Hint {
    pub fn family(family: Family) -> Self {
        Hint {
            top: NO_SLOT,
            origin_or_family: family.0,
        }
    }

    pub fn shortcut(top: Top) -> Self {
        Hint {
            top: top.head,
            origin_or_family: top.origin as u32,
        }
    }

    /// Only for the wait of a dense run.
    #[inline]
    pub fn dense_family(self) -> Family {
        Family(self.origin_or_family)
    }

    #[inline]
    pub fn top(self) -> Option<Top> {
        (self.top != NO_SLOT).then_some(Top {
            head: self.top,
            origin: self.origin_or_family as usize,
        })
    }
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

    /// Whether every origin of `other` is one of `run`.
    pub(super) fn includes(&self, run: &Run, other: &Run) -> bool {
        if other.word < run.word || other.end() > run.end() {
            return false;
        }
        let aligned = &self.words(run)[(other.word - run.word) as usize..];
        aligned
            .iter()
            .zip(self.words(other))
            .all(|(ours, theirs)| theirs & !ours == 0)
    }

    /// Whether the run has origin 0.
    pub(super) fn starts_at_zero(&self, run: &Run) -> bool {
        run.word == 0 && self.words(run)[0] & 1 == 1
    }

    /// The origins of a slot in a column whose slots are in order.
    #[inline]
    pub fn origins<'a>(&'a self, column: &'a [Held], slot: Slot) -> Origins<'a> {
        let from = &column[column.partition_point(|held| held.slot < slot)..];
        // Most sets are one run, or none.
        let count = match from {
            [_, second, ..] if second.slot == slot => {
                from.partition_point(|held| held.slot == slot)
            }
            [first, ..] => usize::from(first.slot == slot),
            [] => 0,
        };
        Origins {
            sets: self,
            runs: &from[..count],
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.held[..]) + size_of_val(&self.words[..])
    }
}

impl<'a> Origins<'a> {
    /// The words from that of `from` on, each with its number.
    #[inline]
    pub fn words_from(self, from: usize) -> impl Iterator<Item = (usize, u64)> + 'a {
        let first = self
            .runs
            .partition_point(|held| (held.run.end() as usize) <= from / 64);
        self.runs[first..].iter().flat_map(move |held| {
            let skip = (from / 64).saturating_sub(held.run.word as usize);
            (held.run.word as usize + skip..)
                .zip(self.sets.words(&held.run)[skip..].iter().copied())
        })
    }

    /// Gives each origin from `from` on to `visit`, in no particular order.
    #[inline]
    pub fn for_each_from(self, from: usize, mut visit: impl FnMut(usize)) {
        for (word, bits) in self.words_from(from) {
            let origins = descending(bits).map(|bit| word * 64 + bit);
            origins
                .take_while(|&origin| origin >= from)
                .for_each(&mut visit);
        }
    }

    /// Every origin, in no particular order.
    pub fn all(self) -> impl Iterator<Item = usize> + 'a {
        self.words_from(0)
            .flat_map(|(word, bits)| descending(bits).map(move |bit| word * 64 + bit))
    }

    #[inline]
    pub fn contains(self, origin: usize) -> bool {
        self.words_from(origin)
            .next()
            .is_some_and(|(word, bits)| word == origin / 64 && bits >> (origin % 64) & 1 == 1)
    }

    /// The least origin from `from` on.
    #[inline]
    pub fn next_from(self, from: usize) -> Option<usize> {
        self.words_from(from).find_map(|(word, bits)| {
            // In the first word, the origins below `from` do not count.
            let bits = if word == from / 64 {
                bits & (u64::MAX << (from % 64))
            } else {
                bits
            };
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
    /// How many families there have been.
    families: u32,
    /// Column j has the waits between entries j and j + 1.
    wait_bounds: Vec<usize>,
    /// One for each column, where all are kept.
    extents: Vec<Extent>,
    /// For each word of positions and each nonterminal, where it is predicted.
    predicted: Vec<u64>,
    roots: usize,
}

impl Store {
    pub(super) fn new(roots: u32, start: Slot, keep: bool) -> Self {
        let roots = roots as usize;
        Store {
            start,
            keep,
            sets: Sets::default(),
            foreign: None,
            waits: Vec::new(),
            families: 0,
            wait_bounds: vec![0],
            extents: Vec::new(),
            predicted: vec![0; roots],
            roots,
        }
    }

    pub(super) fn copy(&self, budget: &Budget) -> Result<Self, Stop> {
        Ok(Store {
            sets: Sets {
                held: copy(&self.sets.held, budget)?,
                words: copy(&self.sets.words, budget)?,
            },
            waits: copy(&self.waits, budget)?,
            wait_bounds: copy(&self.wait_bounds, budget)?,
            extents: copy(&self.extents, budget)?,
            predicted: copy(&self.predicted, budget)?,
            ..*self
        })
    }

    pub(super) fn new_family(&mut self) -> Family {
        self.families += 1;
        Family(self.families)
    }

    /// The number of the last finished column.
    #[inline]
    pub fn last(&self) -> usize {
        self.wait_bounds.len() - 2
    }

    #[inline]
    pub fn held(&self, column: usize) -> &[Held] {
        if !self.keep {
            // Only the last column is there, and only that one is asked for.
            return &self.sets.held;
        }
        match column.checked_sub(1) {
            Some(before) => &self.sets.held[self.extents[before].held..self.extents[column].held],
            // Column 0 is all diagonal.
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
        let first = if all.len() < FEW_WAITS {
            all.iter().take_while(|wait| wait.symbol < symbol).count()
        } else {
            all.partition_point(|wait| wait.symbol < symbol)
        };
        let count = all[first..]
            .iter()
            .take_while(|wait| wait.symbol == symbol)
            .count();
        &all[first..first + count]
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
        let bit = 1 << (at % 64);
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    /// Starts a column, and gives the index of its first set.
    pub(super) fn open_column(&mut self) -> usize {
        self.predicted
            .resize(((self.last() + 1) / 64 + 1) * self.roots, 0);
        if !self.keep {
            self.sets.held.clear();
        }
        self.sets.held.len()
    }

    pub(super) fn close_column(&mut self, shortened: bool) {
        self.wait_bounds.push(self.waits.len());
        if self.keep {
            self.extents.push(Extent {
                held: self.sets.held.len(),
                words: self.sets.words.len(),
                shortened,
            });
        }
    }

    pub(super) fn truncate(&mut self, last: usize) {
        self.wait_bounds.truncate(last + 2);
        self.waits.truncate(self.wait_bounds[last + 1]);
        self.extents.truncate(last + 1);
        self.sets.held.truncate(self.extents[last].held);
        self.sets.words.truncate(self.extents[last].words);
        self.predicted.truncate((last / 64 + 1) * self.roots);
        // The last word also has the bits of columns that are gone.
        let up_to_last = u64::MAX >> (63 - last % 64);
        for word in &mut self.predicted[last / 64 * self.roots..] {
            *word &= up_to_last;
        }
        self.foreign = self.foreign.filter(|&column| column <= last);
    }

    pub fn bytes(&self) -> usize {
        let lists = size_of_val(&self.waits[..])
            + size_of_val(&self.wait_bounds[..])
            + size_of_val(&self.extents[..]);
        self.sets.bytes() + lists + size_of_val(&self.predicted[..])
    }
}
