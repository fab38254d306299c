//! Sets of slots, each under a number, and what becomes of them. Every answer is worked out once.
//!
//! A *slot* is a node of the [`Trie`]: a head, and the symbols before the dot. A set is made by
//! *gathering* slots one by one, and is then given the number that it had before, or a new one.
//! Questions about groups are thus questions about small numbers, and their answers can be kept in
//! tables, as a lazy DFA keeps its transitions.

use super::memo::Memo;
use crate::grammar::Terminal;
use crate::recognize::lookahead::{Lookahead, Next};
use crate::recognize::trie::{Edge, Slot, Trie};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The number of a set of slots. The slot of a nonterminal says that it is finished, or in a set of
/// predictions that it is predicted.
pub(super) type Group = u32;

/// The number of a set of terminals that no rule tells apart. The last is the end of the input.
pub(super) type TokenClass = u32;

pub(super) const NONE: Group = 0;

/// Two groups and a class make one key, and each gets so many bits of it.
const KEY_BITS: u32 = 21;

/// Past this many slots and answers, the grammar is too much for this recognizer.
const MAX_SIZE: usize = 1 << (KEY_BITS - 1);

/// What a group comes to at its origin, before a token.
#[derive(Clone, Copy, Default)]
pub(super) struct GroupOutcome {
    /// The nonterminals that it finishes, if the token can follow any of them.
    pub finished: Group,
    /// What is left of it after the token.
    pub scanned: Group,
    /// Its slots that wait for a nonterminal, if the token can start one.
    pub waiting: Group,
}

/// What is known of some slots that wait.
#[derive(Clone, Copy, Default)]
pub(super) struct Waiting {
    pub predicted: Group,
    /// If they wait for the last symbol of one right-recursive rule, its head.
    pub tail: Group,
}

/// A group with all that follows from it at its origin.
#[derive(Clone, Copy)]
pub(super) struct Closed {
    pub finished: Group,
    pub open: Group,
}

pub(super) struct Groups {
    /// For each terminal.
    pub classes: Vec<TokenClass>,
    /// One terminal of each class.
    members: Vec<Option<Terminal>>,
    slots: Vec<Arc<[Slot]>>,
    numbers: FxHashMap<Arc<[Slot]>, Group>,
    size: usize,
    outcomes: Memo<GroupOutcome>,
    closures: FxHashMap<u64, Closed>,
    /// For a group without finished nonterminals and a class.
    outcomes_of_open: FxHashMap<u64, GroupOutcome>,
    /// For a group, those of its slots that wait.
    waiting: FxHashMap<Group, Group>,
    /// Indexed by such a group of waiting slots.
    waits: Vec<Waiting>,
    starts: Memo<Group>,
    advances: Memo<Group>,
    unions: Memo<Group>,
    /// The set that is being made.
    gathered: Vec<Slot>,
    is_gathered: Vec<bool>,
}

impl std::fmt::Debug for Groups {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{} groups", self.slots.len())
    }
}

#[inline]
fn key(one: u32, other: u32) -> u64 {
    u64::from(one) << KEY_BITS | u64::from(other)
}

/// Terminals are alike if they lead from the same slots to the same ends, as the letters do in
/// `Letter -> a | b | c`.
fn classify(trie: &Trie) -> (Vec<TokenClass>, Vec<Option<Terminal>>) {
    let mut edges: Vec<Vec<(Slot, Slot)>> = vec![Vec::new(); trie.grammar.terminals().len()];
    for slot in 0..trie.nodes.len() as Slot {
        for edge in trie.terminal_edges.get(slot) {
            // `Letter -> a` and `Letter -> b` end in two nodes, but both only finish `Letter`.
            let end = if trie.goes_on(edge.next) {
                edge.next
            } else {
                trie.node(edge.next).head.0
            };
            edges[edge.symbol as usize].push((slot, end));
        }
    }
    let mut numbers = FxHashMap::default();
    let mut members = Vec::new();
    let class = |(terminal, edges)| {
        *numbers.entry(edges).or_insert_with(|| {
            members.push(Some(terminal));
            members.len() as TokenClass - 1
        })
    };
    let classes = trie.grammar.terminals().zip(edges).map(class).collect();
    members.push(None);
    (classes, members)
}

impl Groups {
    pub fn new(trie: &Trie) -> Self {
        let (classes, members) = classify(trie);
        let mut groups = Groups {
            classes,
            size: members.len(),
            members,
            slots: Vec::new(),
            numbers: FxHashMap::default(),
            outcomes: Memo::new(),
            closures: FxHashMap::default(),
            outcomes_of_open: FxHashMap::default(),
            waiting: FxHashMap::default(),
            waits: Vec::new(),
            starts: Memo::new(),
            advances: Memo::new(),
            unions: Memo::new(),
            gathered: Vec::new(),
            is_gathered: vec![false; trie.nodes.len()],
        };
        // Nothing is gathered yet, so this makes the empty group number 0, which is `NONE`.
        groups.number();
        groups
    }

    pub fn end(&self) -> TokenClass {
        self.members.len() as TokenClass - 1
    }

    /// Whether it has grown too large. What it has answered since the last look may then be wrong,
    /// since its keys may have overflowed.
    pub fn is_full(&self) -> bool {
        self.slots.len() + self.size / 16 + self.outcomes.len() + self.advances.len() > MAX_SIZE
    }

    pub fn has(&self, group: Group, slot: Slot) -> bool {
        self.slots[group as usize].binary_search(&slot).is_ok()
    }

    fn gather(&mut self, slot: Slot) {
        if !std::mem::replace(&mut self.is_gathered[slot as usize], true) {
            self.gathered.push(slot);
        }
    }

    /// Gathers a node that a dot has just reached, and those that it reaches over ε.
    fn arrive(&mut self, trie: &Trie, slot: Slot) {
        let mut done = self.gathered.len();
        self.gather(slot);
        while let Some(&node) = self.gathered.get(done) {
            if !trie.is_root(node) {
                trie.nullable_edges
                    .get(node)
                    .iter()
                    .for_each(|&next| self.gather(next));
                if trie.node(node).finishes {
                    self.gather(trie.node(node).head.0);
                }
            }
            done += 1;
        }
    }

    /// Ends the gathering. A node that only finishes is dropped, so that more groups are equal.
    fn number_arrivals(&mut self, trie: &Trie) -> Group {
        let is_gathered = &mut self.is_gathered;
        self.gathered.retain(|&slot| {
            is_gathered[slot as usize] = false;
            trie.is_root(slot) || trie.goes_on(slot)
        });
        self.number()
    }

    /// Ends the gathering.
    fn number(&mut self) -> Group {
        self.gathered.sort_unstable();
        let group = self
            .numbers
            .get(&self.gathered[..])
            .copied()
            .unwrap_or_else(|| {
                self.size += self.gathered.len();
                let slots = self.slots.push_mut(self.gathered[..].into()).clone();
                let group = self.slots.len() as Group - 1;
                self.numbers.insert(slots, group);
                group
            });
        for slot in self.gathered.drain(..) {
            self.is_gathered[slot as usize] = false;
        }
        group
    }

    fn filtered(&mut self, group: Group, is_kept: impl Fn(Slot) -> bool) -> Group {
        let slots = self.slots[group as usize].iter().copied();
        self.gathered.extend(slots.filter(|&slot| is_kept(slot)));
        self.number()
    }

    /// Some nonterminals, and all that predicting them predicts.
    pub fn predictions(&mut self, trie: &Trie, wanted: impl Iterator<Item = Slot>) -> Group {
        wanted.for_each(|head| self.gather(head));
        let mut done = 0;
        while let Some(&head) = self.gathered.get(done) {
            trie.predicts
                .get(head)
                .iter()
                .for_each(|&inner| self.gather(inner));
            done += 1;
        }
        self.number()
    }

    #[inline(always)]
    pub fn union(&mut self, one: Group, other: Group) -> Group {
        if one == other || one == NONE {
            return other;
        }
        if !self.unions.has(key(one, other)) {
            self.work_out_union(one, other);
        }
        self.unions.get(key(one, other))
    }

    #[cold]
    fn work_out_union(&mut self, one: Group, other: Group) {
        for group in [one, other] {
            self.slots[group as usize]
                .clone()
                .iter()
                .for_each(|&slot| self.gather(slot));
        }
        let union = self.number();
        self.unions.insert(key(one, other), union)
    }

    /// What the rules of some predicted nonterminals come to after their first token.
    #[inline(always)]
    pub fn start(&mut self, trie: &Trie, predicted: Group, class: TokenClass) -> Group {
        if !self.starts.has(key(predicted, class)) {
            self.work_out_start(trie, predicted, class);
        }
        self.starts.get(key(predicted, class))
    }

    #[cold]
    fn work_out_start(&mut self, trie: &Trie, predicted: Group, class: TokenClass) {
        let token = self.members[class as usize];
        for corner in token.map_or(&[][..], |token| trie.terminal_corners.get(token.0)) {
            if self.has(predicted, corner.head) {
                self.arrive(trie, corner.next);
            }
        }
        let started = self.number_arrivals(trie);
        self.starts.insert(key(predicted, class), started)
    }

    /// What some waiting slots come to when some nonterminals are finished.
    #[inline(always)]
    pub fn advance(&mut self, trie: &Trie, waiting: Group, finished: Group) -> Group {
        if !self.advances.has(key(waiting, finished)) {
            self.work_out_advance(trie, waiting, finished);
        }
        self.advances.get(key(waiting, finished))
    }

    #[cold]
    fn work_out_advance(&mut self, trie: &Trie, waiting: Group, finished: Group) {
        for &slot in self.slots[waiting as usize].clone().iter() {
            for edge in trie.nonterminal_edges.get(slot) {
                if self.has(finished, edge.symbol) {
                    self.arrive(trie, edge.next);
                }
            }
        }
        let advanced = self.number_arrivals(trie);
        self.advances.insert(key(waiting, finished), advanced)
    }

    /// `predicted` is what was predicted at the origin of the group.
    #[inline(always)]
    pub fn outcome(
        &mut self,
        trie: &Trie,
        lookahead: &Lookahead,
        group: Group,
        predicted: Group,
        class: TokenClass,
    ) -> GroupOutcome {
        let whole_key = key(group, predicted) << KEY_BITS | u64::from(class);
        if !self.outcomes.has(whole_key) {
            let outcome = self.work_out_outcome(trie, lookahead, group, predicted, class);
            self.outcomes.insert(whole_key, outcome);
        }
        self.outcomes.get(whole_key)
    }

    #[cold]
    fn work_out_outcome(
        &mut self,
        trie: &Trie,
        lookahead: &Lookahead,
        group: Group,
        predicted: Group,
        class: TokenClass,
    ) -> GroupOutcome {
        let Closed { finished, open } = self.close(trie, group, predicted);
        let next = lookahead.next(self.members[class as usize]);
        // Finishing is the dear part of a step, and is of no use if the token cannot come next.
        let can_be_followed = self.slots[finished as usize]
            .iter()
            .any(|&head| next.continues(head));
        GroupOutcome {
            finished: if can_be_followed { finished } else { NONE },
            ..self.outcome_of_open(trie, next, open, class)
        }
    }

    /// A finished nonterminal moves the dots of the predicted rules that begin with it, which may
    /// finish others. So a whole chain of unit rules is one step.
    pub fn close(&mut self, trie: &Trie, group: Group, predicted: Group) -> Closed {
        if let Some(&known) = self.closures.get(&key(group, predicted)) {
            return known;
        }
        self.slots[group as usize]
            .clone()
            .iter()
            .for_each(|&slot| self.gather(slot));
        let mut done = 0;
        while let Some(&slot) = self.gathered.get(done) {
            for corner in trie.nonterminal_corners.get(slot) {
                if self.has(predicted, corner.head) {
                    self.arrive(trie, corner.next);
                }
            }
            done += 1;
        }
        let all = self.number_arrivals(trie);
        let closed = Closed {
            finished: self.filtered(all, |slot| trie.is_root(slot)),
            open: self.filtered(all, |slot| !trie.is_root(slot)),
        };
        *self.closures.entry(key(group, predicted)).or_insert(closed)
    }

    /// The part of an outcome that depends only on the unfinished slots. Many groups share those.
    fn outcome_of_open(
        &mut self,
        trie: &Trie,
        next: Next,
        open: Group,
        class: TokenClass,
    ) -> GroupOutcome {
        if let Some(&known) = self.outcomes_of_open.get(&key(open, class)) {
            return known;
        }
        let slots = self.slots[open as usize].clone();
        let awaited = || {
            slots
                .iter()
                .flat_map(|&slot| trie.nonterminal_edges.get(slot))
                .map(|edge| edge.symbol)
        };
        if let Some(token) = self.members[class as usize] {
            for next in slots
                .iter()
                .filter_map(|&slot| trie.child(slot, token.into()))
            {
                self.arrive(trie, next);
            }
        }
        let mut outcome = GroupOutcome {
            scanned: self.number_arrivals(trie),
            ..GroupOutcome::default()
        };
        if awaited().any(|head| next.starts(head)) {
            outcome.waiting = self.waiting_among(trie, open);
        }
        *self
            .outcomes_of_open
            .entry(key(open, class))
            .or_insert(outcome)
    }

    /// The slots that have a nonterminal next. It also notes their [`Waiting`].
    fn waiting_among(&mut self, trie: &Trie, open: Group) -> Group {
        if let Some(&known) = self.waiting.get(&open) {
            return known;
        }
        let waiting = self.filtered(open, |slot| !trie.nonterminal_edges.get(slot).is_empty());
        let slots = self.slots[waiting as usize].clone();
        let edges: Vec<&Edge> = slots
            .iter()
            .flat_map(|&slot| trie.nonterminal_edges.get(slot))
            .collect();
        let predicted = self.predictions(trie, edges.iter().map(|edge| edge.symbol));
        // If one dotted rule waits, for its last symbol, then finishing that symbol only finishes
        // the head. That is a link of a right recursion, which a step may skip.
        if let [only] = edges[..]
            && trie.node(only.next).skippable
        {
            self.gather(trie.node(only.next).head.0);
        }
        let tail = self.number();
        self.waits.resize(self.slots.len(), Waiting::default());
        self.waits[waiting as usize] = Waiting { predicted, tail };
        *self.waiting.entry(open).or_insert(waiting)
    }

    /// For the `waiting` of an [`GroupOutcome`].
    #[inline(always)]
    pub fn wait(&self, waiting: Group) -> Waiting {
        self.waits[waiting as usize]
    }
}
