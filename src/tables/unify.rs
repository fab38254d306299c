//! Two searches from a conflict outwards, after Isradisaikul and Myers, "Finding counterexamples
//! from parsing conflicts" (2015).
//!
//! Each search has two *sides*, which start as the two items in conflict. A side's *remainder* is
//! the symbols that it must still derive. The sides share what has been read, so they step *back*
//! over a symbol together. A side with nothing before its dot goes *up* into an item that predicts
//! it, and what that item has left is added to its remainder.
//!
//! [`Search::unify`] expands the two remainders until they match symbol by symbol. If both sides
//! then stand at the start of the same nonterminal with nothing left, that has two trees. Take
//! `E -> E + E | a`, in the state after `E + E`, with `+` ahead:
//!
//! ```text
//!                    reducing side   remainder    shifting side   remainder
//! start              E + E •                      E • + E         + E
//! back over E        E + • E                      • E + E         + E
//! the right goes up  E + • E                      E + • E         + E
//! back over E +      • E + E                      • E + E         + E
//! the left goes up   • E + E         + E          • E + E         + E
//! match + and E      • E + E                      • E + E
//! ```
//!
//! So `E + E + E` has two trees. The cheapest configuration is tried first, which keeps examples
//! short.
//!
//! [`Search::justify`] asks only that both may go on with the lookahead.

use super::automaton::{Automaton, StateId};
use super::items::{FIRST_ITEM, Item, Items, SymbolId};
use super::shortest::{Shortest, TOO_LONG};
use crate::budget::Budget;
use crate::rows::unite;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{OnceCell, RefCell};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::rc::Rc;

/// A search gives up after so many configurations. One of many is first tried with fewer.
pub(super) const MAX_CONFIGURATIONS: usize = 200_000;
pub(super) const FEW_CONFIGURATIONS: usize = 4_000;

/// A configuration with a longer remainder is dropped.
const MAX_REMAINDER: usize = 24;

/// How a configuration came from the one before.
#[derive(Clone, Copy)]
pub(super) enum Transition {
    Start([Item; 2]),
    Back(SymbolId),
    Up(usize, Item),
    /// Both sides go up into the same item, as they must for an LL conflict.
    BothUp(Item),
    /// The first symbol of a side's remainder becomes the rule of this item, or ε.
    Expand(usize, Item),
    Vanish(usize),
    Match,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Configuration {
    state: StateId,
    items: [Item; 2],
    /// With the next symbol last.
    remainders: [Vec<SymbolId>; 2],
    /// The token that what is matched next must begin with.
    lookahead: Option<SymbolId>,
}

/// The transitions of all configurations, each with the configuration that it came from.
#[derive(Default)]
struct History(Vec<(Transition, Option<usize>)>);

impl History {
    fn add(&mut self, transition: Transition, before: Option<usize>) -> usize {
        self.0.push((transition, before));
        self.0.len() - 1
    }

    fn up_to(&self, last: usize) -> Vec<Transition> {
        let places = std::iter::successors(Some(last), |&place| self.0[place].1);
        let mut transitions: Vec<Transition> = places.map(|place| self.0[place].0).collect();
        transitions.reverse();
        transitions
    }
}

pub(super) enum Justified {
    /// With the state in which the symbols that were stepped back over begin.
    Both(Vec<Transition>, StateId),
    /// No input leads both sides to the lookahead.
    Never,
    GaveUp,
}

pub(super) struct Search<'a> {
    items: &'a Items,
    pub shortest: Shortest<'a>,
    /// `None` for an LL table.
    automaton: Option<&'a Automaton>,
    pub most_configurations: usize,
    predecessors: OnceCell<Vec<Vec<StateId>>>,
    closures: RefCell<FxHashMap<StateId, Rc<[Item]>>>,
}

impl<'a> Search<'a> {
    pub fn new(items: &'a Items, automaton: Option<&'a Automaton>) -> Self {
        Search {
            items,
            shortest: Shortest::new(items),
            automaton,
            most_configurations: MAX_CONFIGURATIONS,
            predecessors: OnceCell::new(),
            closures: RefCell::default(),
        }
    }

    /// The items of a state that have a symbol next.
    pub fn waiting(&self, state: StateId, id: SymbolId) -> Vec<Item> {
        let Some(automaton) = self.automaton else {
            return self.shortest.uses[id as usize].clone();
        };
        let mut closures = self.closures.borrow_mut();
        let all = closures.entry(state).or_insert_with(|| {
            automaton
                .items(self.items, state)
                .iter()
                .map(|it| it.0)
                .collect()
        });
        all.iter()
            .copied()
            .filter(|&item| self.items.facts(item).next == id)
            .collect()
    }

    fn before(&self, state: StateId) -> &[StateId] {
        let all = || self.automaton.map_or(Vec::new(), Automaton::predecessors);
        self.predecessors
            .get_or_init(all)
            .get(state as usize)
            .map_or(&[], Vec::as_slice)
    }

    /// What is unmatched from an item on, with the next symbol last. After S′ → S comes the end.
    fn remainder(&self, item: Item) -> Vec<SymbolId> {
        let mut ids: Vec<SymbolId> = self.items.rest(item).collect();
        ids.extend(
            self.items
                .facts(item)
                .rule
                .is_none()
                .then_some(self.items.end),
        );
        ids.reverse();
        ids
    }

    /// The tokens that a remainder can begin with. `None` if it may vanish, so that any can come.
    fn first(&self, remainder: &[SymbolId]) -> Option<Vec<u64>> {
        let mut tokens = vec![0; self.items.first.width];
        for &id in remainder.iter().rev() {
            unite(&mut tokens, self.items.first.row(id as usize));
            if !self.items.is_nullable(id) {
                return Some(tokens);
            }
        }
        None
    }

    /// Whether the two remainders and the lookahead can begin with one token. If not, they can never
    /// match.
    fn is_hopeful(&self, configuration: &Configuration) -> bool {
        let wanted = configuration
            .lookahead
            .map(|it| self.items.first.row(it as usize).to_vec());
        let sets = configuration
            .remainders
            .iter()
            .map(|remainder| self.first(remainder))
            .chain([wanted]);
        let shared = sets
            .flatten()
            .reduce(|one, other| one.iter().zip(other).map(|(a, b)| a & b).collect());
        configuration
            .remainders
            .iter()
            .all(|remainder| remainder.len() <= MAX_REMAINDER)
            && shared.is_none_or(|tokens| tokens.iter().any(|&word| word != 0))
    }

    fn is_unified(
        &self,
        Configuration {
            items, remainders, ..
        }: &Configuration,
    ) -> bool {
        let [one, other] = items.map(|item| self.items.facts(item));
        let is_level = self.automaton.is_none() || (one.dot == 0 && other.dot == 0);
        remainders.iter().all(Vec::is_empty) && one.head == other.head && is_level
    }

    /// Offers each transition that works on the fronts of the remainders, with its cost.
    fn matches(
        &self,
        now: &Configuration,
        offer: &mut impl FnMut(Configuration, Transition, usize),
    ) {
        let fronts = now
            .remainders
            .each_ref()
            .map(|remainder| remainder.last().copied());
        if let [Some(one), Some(other)] = fronts
            && one == other
            && now
                .lookahead
                .is_none_or(|it| self.items.first.has(one as usize, it as usize))
        {
            let mut next = Configuration {
                lookahead: None,
                ..now.clone()
            };
            for remainder in &mut next.remainders {
                remainder.pop();
            }
            offer(next, Transition::Match, 0);
        }
        for side in 0..2 {
            let Some(head) = fronts[side].filter(|&it| self.items.is_nonterminal(it)) else {
                continue;
            };
            let mut rest = now.clone();
            rest.remainders[side].pop();
            // A side with no remainder must go up before it is worth expanding the other.
            if fronts[1 - side].is_some() {
                for &start in self.items.starts(head) {
                    let mut next = rest.clone();
                    next.remainders[side].extend(self.remainder(start));
                    offer(next, Transition::Expand(side, start), 2);
                }
            }
            if self.items.is_nullable(head) {
                offer(rest, Transition::Vanish(side), 1);
            }
        }
    }

    /// Offers each transition that goes outwards, with its cost.
    fn climbs(
        &self,
        now: &Configuration,
        offer: &mut impl FnMut(Configuration, Transition, usize),
    ) {
        let facts = now.items.map(|item| self.items.facts(item));
        let raise = |next: &mut Configuration, side: usize, parent: Item| {
            next.items[side] = parent;
            next.remainders[side].splice(0..0, self.remainder(parent + 1));
        };
        if self.automaton.is_none() {
            for parent in self.waiting(0, facts[0].head) {
                let mut next = now.clone();
                (0..2).for_each(|side| raise(&mut next, side, parent));
                offer(next, Transition::BothUp(parent), 2);
            }
        } else if facts.iter().all(|it| it.dot > 0) {
            let id = self.items.facts(now.items[0] - 1).next;
            for &state in self.before(now.state) {
                let items = now.items.map(|item| item - 1);
                // A symbol without a short string, such as `error`, makes a poor example.
                let cost = if self.shortest.length(id) < TOO_LONG {
                    1
                } else {
                    50
                };
                offer(
                    Configuration {
                        state,
                        items,
                        ..now.clone()
                    },
                    Transition::Back(id),
                    cost,
                );
            }
        } else {
            for side in (0..2).filter(|&side| facts[side].dot == 0) {
                for parent in self.waiting(now.state, facts[side].head) {
                    let mut next = now.clone();
                    raise(&mut next, side, parent);
                    offer(next, Transition::Up(side, parent), 1);
                }
            }
        }
    }

    /// The transitions that lead from one of some pairs of items to a nonterminal with two trees.
    pub fn unify(
        &self,
        state: StateId,
        pairs: &[[Item; 2]],
        lookahead: Option<SymbolId>,
        budget: &Budget,
    ) -> Option<Vec<Transition>> {
        let mut meter = budget.meter();
        let mut history = History::default();
        let mut configurations: Vec<(Rc<Configuration>, usize)> = Vec::new();
        let mut seen = FxHashSet::default();
        let mut queue = BinaryHeap::new();
        let start = |&items: &[Item; 2]| {
            let remainders = items.map(|item| self.remainder(item));
            (
                Configuration {
                    state,
                    items,
                    remainders,
                    lookahead,
                },
                Transition::Start(items),
                0,
            )
        };
        let mut offers: Vec<(Configuration, Transition, usize)> = pairs.iter().map(start).collect();
        let mut current: Option<usize> = None;
        loop {
            meter.spend(64 * offers.len()).ok()?;
            for (next, transition, price) in offers.drain(..).filter(|it| self.is_hopeful(&it.0)) {
                let next = Rc::new(next);
                if seen.insert(next.clone()) {
                    let cost = current.map_or(0, |it| configurations[it].1) + price;
                    // What is unmatched will cost something too, so small remainders are tried first.
                    let unmatched: usize = next.remainders.iter().map(Vec::len).sum();
                    queue.push(Reverse((
                        cost + unmatched,
                        history.add(transition, current),
                    )));
                    configurations.push((next, cost));
                }
            }
            if seen.len() >= self.most_configurations {
                return None;
            }
            let Reverse((_, place)) = queue.pop()?;
            let now = &configurations[place].0;
            if self.is_unified(now) {
                return Some(history.up_to(place));
            }
            current = Some(place);
            let mut offer = |next, transition, price| offers.push((next, transition, price));
            self.matches(now, &mut offer);
            if now.remainders.iter().any(Vec::is_empty) {
                self.climbs(now, &mut offer);
            }
        }
    }

    /// Goes outwards until each of two items has the lookahead next, after the same symbols.
    pub fn justify(
        &self,
        state: StateId,
        pair: [Item; 2],
        lookahead: SymbolId,
        budget: &Budget,
    ) -> Justified {
        let is_content = |item: Item| {
            let facts = self.items.facts(item);
            let ends = facts.rule.is_none() && facts.may_finish && lookahead == self.items.end;
            ends || self.items.ahead.has(item as usize, lookahead as usize)
        };
        let mut meter = budget.meter();
        let mut history = History::default();
        let mut seen = FxHashSet::default();
        // A side that is content is left where it is.
        let wanting = pair.map(|item| (!is_content(item)).then_some(item));
        let mut queue =
            VecDeque::from([(state, wanting, history.add(Transition::Start(pair), None))]);
        while let Some((state, wanting, place)) = queue.pop_front() {
            let Some(&any) = wanting.iter().flatten().next() else {
                return Justified::Both(history.up_to(place), state);
            };
            if seen.len() > MAX_CONFIGURATIONS || meter.spend(256).is_err() {
                return Justified::GaveUp;
            }
            let mut offer = |state, wanting, transition| {
                if seen.insert((state, wanting)) {
                    queue.push_back((state, wanting, history.add(transition, Some(place))));
                }
            };
            let at_start = |side: usize| {
                Some((
                    side,
                    wanting[side].filter(|&it| self.items.facts(it).dot == 0)?,
                ))
            };
            let Some((side, item)) = at_start(0).or(at_start(1)) else {
                let id = self.items.facts(any - 1).next;
                for &earlier in self.before(state) {
                    offer(
                        earlier,
                        wanting.map(|it| Some(it? - 1)),
                        Transition::Back(id),
                    );
                }
                continue;
            };
            for parent in self.waiting(state, self.items.facts(item).head) {
                let mut next = wanting;
                next[side] = (!is_content(parent + 1)).then_some(parent);
                let passes_it_on = self.items.facts(parent + 1).may_finish && parent != FIRST_ITEM;
                if next[side].is_none() || passes_it_on {
                    offer(state, next, Transition::Up(side, parent));
                }
            }
        }
        Justified::Never
    }
}
