//! The scanner and the completer for one column.
//!
//! Origins are settled a word at a time, from the highest down. Without negation a word is a least fixpoint, so its
//! 64 cells are worked together in any order. A rule with negation fires only for the highest origin and the lowest
//! stratum that it could, because by then everything that it negates is settled.

use super::inbox::Inbox;
use super::store::{Held, NO_SLOT, Run, Sets, Store};
use crate::grammar::Terminal;
use crate::recognize::bits::descending;
use crate::recognize::lookahead::Next;
use crate::recognize::trie::{Slot, Trie};

const NONE: u32 = u32::MAX;

/// A run goes on over this many zero words.
const MAX_GAP: u32 = 2;

#[derive(Clone, Copy)]
pub(in crate::recognize) struct Mode<'a> {
    pub next: Option<Next<'a>>,
    pub shortcuts: bool,
    /// Origins in words below that of this one are not needed.
    pub floor: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct State {
    bits: u64,
    /// The bits whose consequences have not been drawn yet.
    fresh: u64,
}

/// The word that is being settled.
#[derive(Clone, Debug)]
struct Word {
    states: Vec<State>,
    agenda: Vec<Slot>,
    touched: Vec<Slot>,
}

impl Word {
    #[inline]
    fn add(&mut self, slot: Slot, bits: u64) {
        let state = &mut self.states[slot as usize];
        let new = bits & !state.bits;
        if new != 0 {
            if state.bits == 0 {
                self.touched.push(slot);
            }
            if state.fresh == 0 {
                self.agenda.push(slot);
            }
            state.bits |= new;
            state.fresh |= new;
        }
    }

    #[inline]
    fn common(&self, slots: &[Slot], bits: u64) -> u64 {
        slots.iter().fold(bits, |bits, &slot| bits & self.states[slot as usize].bits)
    }
}

/// A settled word of a slot, and the index of that slot's next higher one.
#[derive(Clone, Copy, Debug)]
struct Settled {
    word: u32,
    higher: u32,
    bits: u64,
}

/// Working space, which is empty between columns.
#[derive(Clone, Debug)]
pub(in crate::recognize) struct Column {
    current: Word,
    inbox: Inbox,
    settled: Vec<Settled>,
    /// For each slot, the index of its lowest settled word.
    lowest: Vec<u32>,
    slots: Vec<Slot>,
    /// For each slot, the family of the last dense run that it got, the column of that run, and when.
    received: Vec<(u32, u32, u32)>,
    round: u32,
    shortened: bool,
    /// A count of steps, roughly of equal cost, over all columns.
    pub work: usize,
}

impl Column {
    pub fn new(trie: &Trie) -> Self {
        let count = trie.nodes.len();
        Column {
            current: Word { states: vec![State::default(); count], agenda: Vec::new(), touched: Vec::new() },
            inbox: Inbox::default(),
            settled: Vec::new(),
            lowest: vec![NONE; count],
            slots: Vec::new(),
            received: vec![(0, 0, 0); count],
            round: 0,
            shortened: false,
            work: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        self.inbox.bytes() + self.settled.capacity() * size_of::<Settled>()
    }

    /// Works out column `at`, which `token` ends, and says whether it took a shortcut.
    pub fn fill(&mut self, trie: &Trie, store: &Store, at: usize, token: Terminal, mode: Mode) -> bool {
        (self.round, self.shortened, self.work) = (self.round.wrapping_add(1), false, self.work + 1);
        let wanted = |slot: Slot| mode.next.is_none_or(|next| next.continues(slot));
        let mut word = (at - 1) / 64;
        for held in store.held(at - 1).iter().filter(|held| held.slot >= trie.roots) {
            if let Some(next) = trie.child(held.slot, token.into()).filter(|&next| wanted(next)) {
                self.send(next, &held.run, &store.sets, word);
            }
        }
        for &(head, next) in trie.terminal_corners.get(token.0) {
            if store.is_predicted(head, at - 1) && wanted(next) {
                self.current.add(next, 1 << ((at - 1) % 64));
            }
        }
        // A string with a token outside the alphabet is derived by nothing, negation or not.
        let alive = store.foreign.is_none_or(|foreign| foreign > at);
        loop {
            self.settle(trie, store, word, mode);
            let before = if word == at / 64 { (1 << (at % 64)) - 1 } else { u64::MAX };
            while let Some((head, bit)) =
                self.next_negation(trie, store.predicted(word), before, mode).filter(|_| alive)
            {
                self.current.add(head, 1 << bit);
                self.settle(trie, store, word, mode);
            }
            self.put_away(word);
            let lower = if trie.has_free_rules { word.checked_sub(1) } else { self.inbox.highest() };
            let Some(lower) = lower.filter(|&lower| lower >= mode.floor / 64) else { break };
            word = lower;
            if self.inbox.highest() == Some(word) {
                self.inbox.deliver(|slot, bits| self.current.add(slot, bits));
            }
        }
        self.inbox.clear();
        self.shortened
    }

    #[inline]
    fn send(&mut self, slot: Slot, run: &Run, sets: &Sets, word: usize) {
        if run.length == 1 {
            return self.send_word(slot, run.word as usize, run.data, word);
        }
        let mut words = sets.words(run);
        if let Some((&top, rest)) = words.split_last().filter(|_| (run.word + run.length) as usize > word) {
            self.current.add(slot, top);
            words = rest;
        }
        self.work += words.len() / 16;
        self.inbox.post_run(slot, run.word as usize, words);
    }

    #[inline]
    fn send_word(&mut self, slot: Slot, to: usize, bits: u64, word: usize) {
        if to == word { self.current.add(slot, bits) } else { self.inbox.post(slot, to, bits) }
    }

    /// Draws all the consequences that need no negation.
    #[inline]
    fn settle(&mut self, trie: &Trie, store: &Store, word: usize, mode: Mode) {
        let wanted = |slot: Slot| mode.next.is_none_or(|next| next.continues(slot));
        while let Some(slot) = self.current.agenda.pop() {
            let fresh = std::mem::take(&mut self.current.states[slot as usize].fresh);
            self.work += 1;
            if slot < trie.roots {
                self.complete(trie, store, slot, fresh, word, mode);
                continue;
            }
            for &next in trie.nullable_edges.get(slot).iter().filter(|&&next| wanted(next)) {
                self.current.add(next, fresh);
            }
            let node = trie.node(slot);
            if wanted(node.head.0) {
                let joint = |&rule: &u32| self.current.common(&trie.rules[rule as usize].positive, fresh);
                let finished = if node.finishes {
                    fresh
                } else {
                    trie.conjunctions.get(slot).iter().map(joint).fold(0, |a, b| a | b)
                };
                self.current.add(node.head.0, finished);
            }
        }
    }

    /// Moves the dot over `symbol`, which is newly finished from these origins.
    #[inline]
    fn complete(&mut self, trie: &Trie, store: &Store, symbol: Slot, origins: u64, word: usize, mode: Mode) {
        let wanted = |slot: Slot| mode.next.is_none_or(|next| next.continues(slot));
        let predicted = store.predicted(word);
        for &(head, next) in trie.nonterminal_corners.get(symbol) {
            let bits = origins & predicted[head as usize];
            if bits != 0 && wanted(next) {
                self.current.add(next, bits);
            }
        }
        self.work += origins.count_ones() as usize;
        for middle in descending(origins).map(|bit| word * 64 + bit) {
            for wait in store.waits_for(symbol, middle).iter().filter(|wait| wanted(wait.next)) {
                if wait.run.length > 1 {
                    let (family, column, round) = &mut self.received[wait.next as usize];
                    if (*family, *round) != (wait.extra, self.round) || (*column as usize) < middle {
                        (*family, *column, *round) = (wait.extra, middle as u32, self.round);
                        self.send(wait.next, &wait.run, &store.sets, word);
                    }
                } else if wait.top == NO_SLOT || !mode.shortcuts {
                    self.send_word(wait.next, wait.run.word as usize, wait.run.data, word);
                } else if wanted(wait.top) {
                    self.shortened = true;
                    self.send_word(wait.top, wait.extra as usize / 64, 1 << (wait.extra % 64), word);
                }
            }
        }
    }

    /// The head and the origin of the next rule with negation to fire.
    fn next_negation(&mut self, trie: &Trie, predicted: &[u64], before: u64, mode: Mode) -> Option<(Slot, u32)> {
        let mut best: Option<(Slot, u32)> = None;
        self.work += trie.negations.len();
        for ends in trie.negations.iter().map(|&rule| &trie.rules[rule as usize]) {
            let bits = |slot: Slot| self.current.states[slot as usize].bits;
            let open = self.current.common(&ends.positive, before & predicted[ends.head as usize] & !bits(ends.head));
            // A negated ε ends in a root, and holds for every substring here.
            let holding =
                ends.negated.iter().filter(|&&end| end >= trie.roots).fold(open, |open, &end| open & !bits(end));
            if let Some(bit) = holding.checked_ilog2()
                && best.is_none_or(|(_, highest)| bit > highest)
                && mode.next.is_none_or(|next| next.continues(ends.head))
            {
                best = Some((ends.head, bit));
            }
        }
        best
    }

    #[inline]
    fn put_away(&mut self, word: usize) {
        for slot in self.current.touched.drain(..) {
            let bits = std::mem::take(&mut self.current.states[slot as usize].bits);
            let higher = std::mem::replace(&mut self.lowest[slot as usize], self.settled.len() as u32);
            if higher == NONE {
                self.slots.push(slot);
            }
            self.settled.push(Settled { word: word as u32, higher, bits });
        }
    }

    /// Moves the `wanted` sets of the column into `sets`, with `sorted` in the order of their slots.
    #[inline]
    pub fn drain(&mut self, sets: &mut Sets, sorted: bool, wanted: impl Fn(Slot) -> bool) {
        if sorted {
            self.slots.sort_unstable();
        }
        for slot in self.slots.drain(..) {
            let lowest = std::mem::replace(&mut self.lowest[slot as usize], NONE);
            let mut next = self.settled.get(lowest as usize).filter(|_| wanted(slot));
            while let Some(first) = next {
                let mut run = Run::single(first.word as usize, first.bits);
                next = self.settled.get(first.higher as usize);
                while let Some(near) = next.filter(|near| near.word - (run.word + run.length) <= MAX_GAP) {
                    if run.length == 1 {
                        run.data = sets.words.len() as u64;
                        sets.words.push(first.bits);
                    }
                    run.length = near.word - run.word + 1;
                    sets.words.resize(run.data as usize + run.length as usize - 1, 0);
                    sets.words.push(near.bits);
                    next = self.settled.get(near.higher as usize);
                }
                sets.held.push(Held { slot, run });
            }
        }
        self.settled.clear();
    }
}
