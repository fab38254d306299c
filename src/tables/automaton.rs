//! The LR(0) automaton, and the canonical LR(1) automaton, which differs only in that each item
//! has a set of lookaheads.
//!
//! A state is named by its *kernel*, the items whose dot has just moved. Its *closure* adds the
//! first item of each rule of a nonterminal that stands after a dot. With `E -> E + a | a`:
//!
//! ```text
//! state 0   kernel  S′ → • E              closure adds  E → • E + a   E → • a
//!   over E  kernel  S′ → E •   E → E • + a    is state 1
//!   over a  kernel  E → a •                   is state 2
//! ```
//!
//! Only kernels are kept, since a closure is quickly made again and is far larger.
//!
//! States are numbered in the order in which they are found, and symbols are tried in the order of
//! the items. That gives the numbers of the textbooks.

use super::Error;
use super::items::{FINISHED, FIRST_ITEM, Item, Items, SymbolId};
use crate::budget::Budget;
use crate::rows::Rows;
use rustc_hash::FxHashMap;
use std::sync::Arc;

const MAX_STATES: usize = 100_000;

pub(super) type StateId = u32;

/// The kernel items of a state, in order. Each is its number, and then the words of its lookaheads.
type Kernel = Arc<[u64]>;

pub(super) struct State {
    kernel: Kernel,
    /// Sorted by the symbol.
    pub edges: Vec<(SymbolId, StateId)>,
    /// The finished items, in the order of their rules.
    pub finished: Vec<Item>,
    /// The row of the first of them in a table of lookaheads.
    pub first_row: usize,
}

pub(super) struct Automaton {
    pub states: Vec<State>,
    /// The words of an item's lookaheads: none for LR(0).
    width: usize,
    /// For LR(1), the lookaheads of all finished items.
    pub lookaheads: Rows,
    pub finished_count: usize,
}

/// All the items of one state.
pub(super) struct Closure {
    pub items: Vec<Item>,
    kernel_size: usize,
    /// For each nonterminal that is predicted, the lookaheads of its rules.
    of_head: Rows,
    is_predicted: Vec<bool>,
    predicted: Vec<SymbolId>,
}

impl Closure {
    fn new(items: &Items, width: usize) -> Self {
        Closure {
            items: Vec::new(),
            kernel_size: 0,
            of_head: Rows::new(items.symbol_count(), width),
            is_predicted: vec![false; items.symbol_count()],
            predicted: Vec::new(),
        }
    }

    fn fill(&mut self, items: &Items, kernel: &[u64]) {
        for head in self.predicted.drain(..) {
            self.is_predicted[head as usize] = false;
            self.of_head.row_mut(head as usize).fill(0);
        }
        let entries = || kernel.chunks(1 + self.of_head.width);
        self.items.clear();
        self.items.extend(entries().map(|entry| entry[0] as Item));
        self.kernel_size = self.items.len();
        let mut done = 0;
        while let Some(&item) = self.items.get(done) {
            let next = items.facts(item).next;
            if items.is_nonterminal(next) && !self.is_predicted[next as usize] {
                self.is_predicted[next as usize] = true;
                self.predicted.push(next);
                self.items.extend(items.starts(next));
            }
            done += 1;
        }
        // A rule passes its lookaheads on to those that it predicts, perhaps round a cycle.
        while self.of_head.width > 0 && self.pass_lookaheads(items, kernel) {}
    }

    /// Gives each predicted nonterminal what can follow it in each item. Says whether any is new.
    fn pass_lookaheads(&mut self, items: &Items, kernel: &[u64]) -> bool {
        let width = self.of_head.width;
        let mut has_grown = false;
        for (place, &item) in self.items.iter().enumerate() {
            let facts = items.facts(item);
            if !items.is_nonterminal(facts.next) {
                continue;
            }
            let next = facts.next as usize;
            has_grown |= self.of_head.add(next, items.ahead.row(item as usize + 1));
            has_grown |= match items.facts(item + 1).may_finish {
                true if place < self.kernel_size => {
                    self.of_head.add(next, &kernel[place * (1 + width) + 1..])
                }
                true => self.of_head.add_own(next, facts.head as usize),
                false => false,
            };
        }
        has_grown
    }

    fn lookaheads<'a>(&'a self, items: &Items, kernel: &'a [u64], place: usize) -> &'a [u64] {
        let width = self.of_head.width;
        if place < self.kernel_size {
            &kernel[place * (1 + width) + 1..][..width]
        } else {
            self.of_head
                .row(items.facts(self.items[place]).head as usize)
        }
    }
}

impl Automaton {
    pub fn new(items: &Items, is_canonical: bool, budget: &Budget) -> Result<Self, Error> {
        let width = if is_canonical { items.first.width } else { 0 };
        let mut meter = budget.meter();
        let at_end = &items.first.row(items.end as usize)[..width];
        let mut kernels: Vec<Kernel> = vec![[&[u64::from(FIRST_ITEM)], at_end].concat().into()];
        let mut numbers: FxHashMap<Kernel, StateId> = FxHashMap::default();
        let mut automaton = Automaton {
            states: Vec::new(),
            width,
            lookaheads: Rows::new(0, width),
            finished_count: 0,
        };
        let mut closure = Closure::new(items, width);
        // For each symbol, the places in the closure of the items that have it next.
        let mut waiting: Vec<Vec<usize>> = vec![Vec::new(); items.symbol_count()];
        let mut ids = Vec::new();
        let mut key = Vec::new();
        while let Some(kernel) = kernels.get(automaton.states.len()).cloned() {
            closure.fill(items, &kernel);
            let mut finished = Vec::new();
            for (place, &item) in closure.items.iter().enumerate() {
                match items.facts(item).next {
                    FINISHED => finished.push(place),
                    next => {
                        ids.extend(waiting[next as usize].is_empty().then_some(next));
                        waiting[next as usize].push(place);
                    }
                }
            }
            let mut edges = Vec::with_capacity(ids.len());
            for id in ids.drain(..) {
                let places = &mut waiting[id as usize];
                // Equal kernels must be equal keys, whatever order their items came in.
                places.sort_unstable_by_key(|&place| closure.items[place]);
                key.clear();
                for place in places.drain(..) {
                    key.push(u64::from(closure.items[place] + 1));
                    key.extend(closure.lookaheads(items, &kernel, place));
                }
                let next = numbers.get(&key[..]).copied().unwrap_or_else(|| {
                    let number = kernels.len() as StateId;
                    numbers.insert(kernels.push_mut(key[..].into()).clone(), number);
                    number
                });
                edges.push((id, next));
            }
            edges.sort_unstable();
            finished.sort_unstable_by_key(|&place| closure.items[place]);
            for &place in &finished {
                automaton
                    .lookaheads
                    .words
                    .extend(closure.lookaheads(items, &kernel, place));
            }
            meter.spend(closure.items.len() * (1 + width))?;
            meter.keep(size_of::<State>() + size_of_val(&kernel[..]) + size_of_val(&edges[..]))?;
            automaton.add(
                kernel,
                edges,
                finished.iter().map(|&it| closure.items[it]).collect(),
            );
            if kernels.len() > MAX_STATES {
                let advice = if is_canonical {
                    "; LALR(1) merges most of them"
                } else {
                    ""
                };
                return Err(Error::TooLarge(format!(
                    "the automaton passes the limit of 100,000 states{advice}"
                )));
            }
        }
        Ok(automaton)
    }

    fn add(&mut self, kernel: Kernel, edges: Vec<(SymbolId, StateId)>, finished: Vec<Item>) {
        let first_row = self.finished_count;
        self.finished_count += finished.len();
        self.states.push(State {
            kernel,
            edges,
            finished,
            first_row,
        });
    }

    #[inline]
    pub fn edge(&self, state: StateId, id: SymbolId) -> Option<usize> {
        let edges = &self.states[state as usize].edges;
        edges.binary_search_by_key(&id, |edge| edge.0).ok()
    }

    #[inline]
    pub fn next(&self, state: StateId, id: SymbolId) -> Option<StateId> {
        Some(self.states[state as usize].edges[self.edge(state, id)?].1)
    }

    pub fn kernel(&self, state: StateId) -> impl Iterator<Item = Item> + '_ {
        let entries = self.states[state as usize].kernel.chunks(1 + self.width);
        entries.map(|entry| entry[0] as Item)
    }

    /// The items of a state, the kernel first. For LR(1), each has its lookaheads.
    pub fn items(&self, items: &Items, state: StateId) -> Vec<(Item, Vec<u64>)> {
        let kernel = &self.states[state as usize].kernel;
        let mut closure = Closure::new(items, self.width);
        closure.fill(items, kernel);
        let with_lookaheads =
            |(place, &item)| (item, closure.lookaheads(items, kernel, place).to_vec());
        closure
            .items
            .iter()
            .enumerate()
            .map(with_lookaheads)
            .collect()
    }

    /// For each state, those that lead to it.
    pub fn predecessors(&self) -> Vec<Vec<StateId>> {
        let mut all = vec![Vec::new(); self.states.len()];
        for (from, state) in (0..).zip(&self.states) {
            for &(_, to) in &state.edges {
                all[to as usize].push(from);
            }
        }
        all
    }
}
