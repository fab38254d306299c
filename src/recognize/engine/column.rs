//! The scanner and the completer for one column.
//!
//! Completing from origin k only ever gives origins up to k. So origins are settled a word at a
//! time, from the highest down, and a word that is settled never changes again.
//!
//! Without negation a word is a least fixpoint, so its 64 cells are worked together in any order. A
//! rule with negation fires only for the highest origin and the lowest stratum that it could,
//! because by then everything that it negates is settled.

use super::inbox::Inbox;
use super::store::{Family, Held, Run, Sets, Store, Wait};
use crate::grammar::{RuleId, Terminal};
use crate::recognize::bits::descending;
use crate::recognize::lookahead::Next;
use crate::recognize::trie::{Slot, Trie};

/// The end of a list of indices. No vector is that long, so `get` of it gives `None`.
const NONE: u32 = u32::MAX;

/// A run goes on over this many zero words, since a new run would take more room than they do.
const MAX_GAP: u32 = 2;

/// A union of so many words costs about as much as one other step.
const WORDS_PER_STEP: usize = 16;

/// What may be left out of a column.
#[derive(Clone, Copy)]
pub(in crate::recognize) struct Mode<'a> {
    /// The token after the column, if what cannot go on with it is to be dropped.
    pub next: Option<Next<'a>>,
    pub shortcuts: bool,
    /// Origins in words below that of this one are not needed.
    pub floor: usize,
}

impl Mode<'_> {
    #[inline]
    fn wants(self, slot: Slot) -> bool {
        self.next.is_none_or(|next| next.continues(slot))
    }
}

/// The origins that a slot has in the word that is being settled.
#[derive(Clone, Copy, Debug, Default)]
struct State {
    bits: u64,
    /// The bits whose consequences have not been drawn yet.
    fresh: u64,
}

/// The word that is being settled.
#[derive(Clone, Debug)]
struct Word {
    /// Indexed by slot.
    states: Vec<State>,
    /// The slots that have fresh bits.
    agenda: Vec<Slot>,
    /// The slots that have any bits, so that clearing costs no more than filling did.
    touched: Vec<Slot>,
}

impl Word {
    #[inline]
    fn add(&mut self, slot: Slot, bits: u64) {
        let state = &mut self.states[slot as usize];
        let new = bits & !state.bits;
        if new == 0 {
            return;
        }
        if state.bits == 0 {
            self.touched.push(slot);
        }
        if state.fresh == 0 {
            self.agenda.push(slot);
        }
        state.bits |= new;
        state.fresh |= new;
    }

    #[inline]
    fn bits(&self, slot: Slot) -> u64 {
        self.states[slot as usize].bits
    }

    /// Those of the origins that all the slots have. This is conjunction.
    #[inline]
    fn common(&self, slots: &[Slot], origins: u64) -> u64 {
        slots
            .iter()
            .fold(origins, |common, &slot| common & self.bits(slot))
    }
}

/// A settled word of a slot, and the index of that slot's next higher one.
#[derive(Clone, Copy, Debug)]
struct Settled {
    word: u32,
    higher: u32,
    bits: u64,
}

/// The last dense run that a slot was sent.
#[derive(Clone, Copy, Debug, Default)]
struct Receipt {
    family: Family,
    /// The column in which that run waited.
    column: u32,
    /// The call of `fill` that sent it. Older receipts mean nothing, so none is ever cleared.
    round: u32,
}

/// A rule with negation that holds: its head, from the origin at this bit.
#[derive(Clone, Copy)]
struct Firing {
    head: Slot,
    bit: u32,
}

/// Working space, which is empty between columns.
#[derive(Clone, Debug)]
pub(in crate::recognize) struct Column {
    current: Word,
    inbox: Inbox,
    settled: Vec<Settled>,
    /// For each slot, the index of its lowest settled word.
    lowest: Vec<u32>,
    /// The slots that have a settled word.
    slots: Vec<Slot>,
    /// Indexed by slot.
    receipts: Vec<Receipt>,
    round: u32,
    shortened: bool,
    /// A count of steps, roughly of equal cost, over all columns.
    pub work: usize,
}

impl Column {
    pub fn new(trie: &Trie) -> Self {
        let count = trie.nodes.len();
        Column {
            current: Word {
                states: vec![State::default(); count],
                agenda: Vec::new(),
                touched: Vec::new(),
            },
            inbox: Inbox::default(),
            settled: Vec::new(),
            lowest: vec![NONE; count],
            slots: Vec::new(),
            receipts: vec![Receipt::default(); count],
            round: 0,
            shortened: false,
            work: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.inbox.bytes() + self.settled.capacity() * size_of::<Settled>()
    }

    /// Works out column `at`, which `token` ends, and says whether it took a shortcut.
    pub fn fill(
        &mut self,
        trie: &Trie,
        store: &Store,
        at: usize,
        token: Terminal,
        mode: Mode,
    ) -> bool {
        self.round = self.round.wrapping_add(1);
        self.shortened = false;
        self.work += 1;

        // The highest origin off the diagonal is `at - 1`.
        let mut word = (at - 1) / 64;
        self.scan(trie, store, at, token, mode);
        loop {
            self.settle(trie, store, word, mode);
            if !trie.negations.is_empty() {
                self.settle_negations(trie, store, at, word, mode);
            }
            self.put_away(word);

            // A rule with only negated conjuncts may hold in any word. Otherwise only words with
            // deliveries matter.
            let lower = if trie.has_free_rules {
                word.checked_sub(1)
            } else {
                self.inbox.highest()
            };
            match lower {
                Some(lower) if lower >= mode.floor / 64 => word = lower,
                _ => break,
            }
            if self.inbox.highest() == Some(word) {
                self.inbox
                    .deliver(|slot, bits| self.current.add(slot, bits));
            }
        }
        self.inbox.clear();
        self.shortened
    }

    /// Moves the dots of the last column over the token.
    #[inline]
    fn scan(&mut self, trie: &Trie, store: &Store, at: usize, token: Terminal, mode: Mode) {
        let before = at - 1;
        for held in store
            .held(before)
            .iter()
            .filter(|held| !trie.is_root(held.slot))
        {
            if let Some(next) = trie.child(held.slot, token.into())
                && mode.wants(next)
            {
                self.send(next, &held.run, &store.sets, before / 64);
            }
        }
        // The diagonal has no sets, so a conjunct that starts with the token takes its origin from
        // the prediction.
        for corner in trie.terminal_corners.get(token.0) {
            if store.is_predicted(corner.head, before) && mode.wants(corner.next) {
                self.current.add(corner.next, 1 << (before % 64));
            }
        }
    }

    /// Adds a run to a slot's set: at once what lies in the current word, and the rest by way of
    /// the inbox.
    #[inline]
    fn send(&mut self, slot: Slot, run: &Run, sets: &Sets, word: usize) {
        if !run.is_dense() {
            return self.send_word(slot, run.word as usize, run.data, word);
        }
        let mut words = sets.words(run);
        if run.end() as usize > word
            && let Some((&top, lower)) = words.split_last()
        {
            self.current.add(slot, top);
            words = lower;
        }
        self.work += words.len() / WORDS_PER_STEP;
        self.inbox.post_run(slot, run.word as usize, words);
    }

    #[inline]
    fn send_word(&mut self, slot: Slot, to: usize, bits: u64, word: usize) {
        if to == word {
            self.current.add(slot, bits)
        } else {
            self.inbox.post(slot, to, bits)
        }
    }

    /// Draws all the consequences that need no negation.
    #[inline]
    fn settle(&mut self, trie: &Trie, store: &Store, word: usize, mode: Mode) {
        while let Some(slot) = self.current.agenda.pop() {
            let fresh = std::mem::take(&mut self.current.states[slot as usize].fresh);
            self.work += 1;
            if trie.is_root(slot) {
                self.complete(trie, store, slot, fresh, word, mode);
                continue;
            }
            // A dot before a nullable nonterminal also stands after it, in the same cells.
            for &next in trie.nullable_edges.get(slot) {
                if mode.wants(next) {
                    self.current.add(next, fresh);
                }
            }
            let head = trie.node(slot).head.0;
            if mode.wants(head) {
                self.current.add(head, self.finishing(trie, slot, fresh));
            }
        }
    }

    /// Those of a slot's fresh origins from which its head is now finished.
    #[inline]
    fn finishing(&self, trie: &Trie, slot: Slot, fresh: u64) -> u64 {
        if trie.node(slot).finishes {
            return fresh;
        }
        // Whichever conjunct of a rule arrives last finds all the others here.
        let holds = |&rule: &RuleId| self.current.common(&trie.ends(rule).positive, fresh);
        trie.conjunctions
            .get(slot)
            .iter()
            .map(holds)
            .fold(0, |all, origins| all | origins)
    }

    /// Moves the dot over `symbol`, which is newly finished from these origins.
    #[inline]
    fn complete(
        &mut self,
        trie: &Trie,
        store: &Store,
        symbol: Slot,
        origins: u64,
        word: usize,
        mode: Mode,
    ) {
        // A conjunct that starts with the symbol has the same origins, wherever its head is
        // predicted.
        let predicted = store.predicted(word);
        for corner in trie.nonterminal_corners.get(symbol) {
            let bits = origins & predicted[corner.head as usize];
            if bits != 0 && mode.wants(corner.next) {
                self.current.add(corner.next, bits);
            }
        }

        self.work += origins.count_ones() as usize;
        // Highest first, so that the latest run of a family comes before those that it includes.
        for middle in descending(origins).map(|bit| word * 64 + bit) {
            for wait in store.waits_for(symbol, middle) {
                if mode.wants(wait.next) {
                    self.wake(wait, middle, &store.sets, word, mode);
                }
            }
        }
    }

    /// Sends on the origins of a wait of column `middle`, whose nonterminal is finished.
    #[inline(always)]
    fn wake(&mut self, wait: &Wait, middle: usize, sets: &Sets, word: usize, mode: Mode) {
        if wait.run.is_dense() {
            let family = wait.hint.dense_family();
            let last = &mut self.receipts[wait.next as usize];
            let is_included =
                last.round == self.round && last.family == family && last.column as usize >= middle;
            if !is_included {
                *last = Receipt {
                    family,
                    column: middle as u32,
                    round: self.round,
                };
                self.send(wait.next, &wait.run, sets, word);
            }
            return;
        }
        match wait.hint.top() {
            Some(top) if mode.shortcuts => {
                if mode.wants(top.head) {
                    self.shortened = true;
                    self.send_word(top.head, top.origin / 64, 1 << (top.origin % 64), word);
                }
            }
            _ => self.send_word(wait.next, wait.run.word as usize, wait.run.data, word),
        }
    }

    /// Fires the rules with negation one at a time, and settles the word again after each.
    fn settle_negations(&mut self, trie: &Trie, store: &Store, at: usize, word: usize, mode: Mode) {
        // A string with a token outside the alphabet is derived by nothing, negation or not.
        if store.foreign.is_some_and(|foreign| foreign <= at) {
            return;
        }
        let before_at = if word == at / 64 {
            (1 << (at % 64)) - 1
        } else {
            u64::MAX
        };
        while let Some(firing) = self.next_firing(trie, store.predicted(word), before_at, mode) {
            self.current.add(firing.head, 1 << firing.bit);
            self.settle(trie, store, word, mode);
        }
    }

    /// The rule with negation that holds from the highest of these origins. In a tie, that of the
    /// lowest stratum.
    fn next_firing(
        &mut self,
        trie: &Trie,
        predicted: &[u64],
        origins: u64,
        mode: Mode,
    ) -> Option<Firing> {
        let mut best: Option<Firing> = None;
        self.work += trie.negations.len();
        for ends in trie.negations.iter().map(|&rule| trie.ends(rule)) {
            let unfinished =
                origins & predicted[ends.head as usize] & !self.current.bits(ends.head);
            let mut holding = self.current.common(&ends.positive, unfinished);
            // A negated ε ends in a root, and holds for every substring here.
            for &end in ends.negated.iter().filter(|&&end| !trie.is_root(end)) {
                holding &= !self.current.bits(end);
            }
            if let Some(bit) = holding.checked_ilog2()
                && best.is_none_or(|best| bit > best.bit)
                && mode.wants(ends.head)
            {
                best = Some(Firing {
                    head: ends.head,
                    bit,
                });
            }
        }
        best
    }

    /// Empties the current word into the lists of settled words. Words come from the highest down,
    /// so each list ascends.
    #[inline]
    fn put_away(&mut self, word: usize) {
        for slot in self.current.touched.drain(..) {
            let bits = std::mem::take(&mut self.current.states[slot as usize].bits);
            let higher = self.lowest[slot as usize];
            if higher == NONE {
                self.slots.push(slot);
            }
            self.lowest[slot as usize] = self.settled.len() as u32;
            self.settled.push(Settled {
                word: word as u32,
                higher,
                bits,
            });
        }
    }

    /// Moves the `wanted` sets of the column into `sets`, with `sorted` in the order of their
    /// slots.
    #[inline]
    pub fn drain(&mut self, sets: &mut Sets, sorted: bool, wanted: impl Fn(Slot) -> bool) {
        if sorted {
            self.slots.sort_unstable();
        }
        for slot in self.slots.drain(..) {
            let lowest = std::mem::replace(&mut self.lowest[slot as usize], NONE);
            if wanted(slot) {
                store_runs(&self.settled, lowest, slot, sets);
            }
        }
        self.settled.clear();
    }
}

/// Joins the settled words of a slot into runs, from its lowest word up.
#[inline]
fn store_runs(settled: &[Settled], lowest: u32, slot: Slot, sets: &mut Sets) {
    let mut next = settled.get(lowest as usize);
    while let Some(first) = next {
        let mut run = Run::single(first.word as usize, first.bits);
        next = settled.get(first.higher as usize);
        while let Some(near) = next.filter(|near| near.word - run.end() <= MAX_GAP) {
            if !run.is_dense() {
                // A single word lives in the run itself. With a second one, both go to the shared
                // list.
                run.data = sets.words.len() as u64;
                sets.words.push(first.bits);
            }
            let gap = (near.word - run.end()) as usize;
            sets.words.resize(sets.words.len() + gap, 0);
            sets.words.push(near.bits);
            run.length = near.word - run.word + 1;
            next = settled.get(near.higher as usize);
        }
        sets.held.push(Held { slot, run });
    }
}
