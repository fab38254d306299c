//! Two searches from a conflict outwards, after Isradisaikul and Myers, "Finding counterexamples
//! from parsing conflicts" (2015).
//!
//! Each side starts as one of the two items in conflict. The sides share what has been read, so
//! they step *back* over a symbol together. A side with nothing before its dot goes *up* into an
//! item that predicts it, and then owes what that item has left.
//!
//! [`Search::unify`] has the sides pay their debts with the same symbols. If they then stand in the
//! same nonterminal with nothing owed, that has two trees. With `E -> E + E`, one side reduces
//! `E + E •` and goes up into `• E + E`, and the other has `E • + E` and goes up into `E + • E`.
//!
//! [`Search::justify`] asks only that both may go on with the lookahead.

use super::automaton::{Automaton, StateId};
use super::items::{FIRST_ITEM, Item, Items, Letter};
use super::shortest::{Shortest, TOO_LONG};
use crate::budget::Budget;
use crate::rows::unite;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{OnceCell, RefCell};
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};
use std::rc::Rc;

/// A search gives up after so many situations. One of many is first tried with fewer.
pub(super) const MAX_SITUATIONS: usize = 200_000;
pub(super) const FEW_SITUATIONS: usize = 4_000;

/// A situation that owes more symbols is dropped.
const MAX_DEBT: usize = 24;

/// How a situation came from the one before.
#[derive(Clone, Copy)]
pub(super) enum Deed {
    Start([Item; 2]),
    Back(Letter),
    Up(usize, Item),
    /// Both sides go up into the same item, as they must for an LL conflict.
    BothUp(Item),
    /// The first symbol that a side owes becomes the rule of this item, or ε.
    Expand(usize, Item),
    Vanish(usize),
    Pay,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Situation {
    state: StateId,
    items: [Item; 2],
    /// With the next symbol last.
    debts: [Vec<Letter>; 2],
    /// The token that what is paid next must begin with.
    lookahead: Option<Letter>,
}

/// The deeds of all situations, each with the situation that it came from.
#[derive(Default)]
struct History(Vec<(Deed, Option<usize>)>);

impl History {
    fn add(&mut self, deed: Deed, before: Option<usize>) -> usize {
        self.0.push((deed, before));
        self.0.len() - 1
    }

    fn up_to(&self, last: usize) -> Vec<Deed> {
        let places = std::iter::successors(Some(last), |&place| self.0[place].1);
        let mut deeds: Vec<Deed> = places.map(|place| self.0[place].0).collect();
        deeds.reverse();
        deeds
    }
}

pub(super) enum Justified {
    /// With the state in which the symbols that were stepped back over begin.
    Both(Vec<Deed>, StateId),
    /// No input leads both sides to the lookahead.
    Never,
    GaveUp,
}

pub(super) struct Search<'a> {
    items: &'a Items,
    pub shortest: Shortest<'a>,
    /// `None` for an LL table.
    automaton: Option<&'a Automaton>,
    pub most_situations: usize,
    predecessors: OnceCell<Vec<Vec<StateId>>>,
    closures: RefCell<FxHashMap<StateId, Rc<[Item]>>>,
}

impl<'a> Search<'a> {
    pub fn new(items: &'a Items, automaton: Option<&'a Automaton>) -> Self {
        Search {
            items,
            shortest: Shortest::new(items),
            automaton,
            most_situations: MAX_SITUATIONS,
            predecessors: OnceCell::new(),
            closures: RefCell::default(),
        }
    }

    /// The items of a state that have a letter next.
    pub fn waiting(&self, state: StateId, letter: Letter) -> Vec<Item> {
        let Some(automaton) = self.automaton else {
            return self.shortest.uses[letter as usize].clone();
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
            .filter(|&item| self.items.facts(item).next == letter)
            .collect()
    }

    fn before(&self, state: StateId) -> &[StateId] {
        let all = || self.automaton.map_or(Vec::new(), Automaton::predecessors);
        self.predecessors
            .get_or_init(all)
            .get(state as usize)
            .map_or(&[], Vec::as_slice)
    }

    /// What is owed from an item on, with the next symbol last. After S′ → S comes the end.
    fn debt(&self, item: Item) -> Vec<Letter> {
        let mut letters: Vec<Letter> = self.items.rest(item).collect();
        letters.extend(
            self.items
                .facts(item)
                .rule
                .is_none()
                .then_some(self.items.end),
        );
        letters.reverse();
        letters
    }

    /// The tokens that a debt can begin with. `None` if it may vanish, so that any can come.
    fn first(&self, debt: &[Letter]) -> Option<Vec<u64>> {
        let mut tokens = vec![0; self.items.first.width];
        for &letter in debt.iter().rev() {
            unite(&mut tokens, self.items.first.row(letter as usize));
            if !self.items.is_nullable(letter) {
                return Some(tokens);
            }
        }
        None
    }

    fn is_hopeful(&self, situation: &Situation) -> bool {
        let wanted = situation
            .lookahead
            .map(|it| self.items.first.row(it as usize).to_vec());
        let sets = situation
            .debts
            .iter()
            .map(|debt| self.first(debt))
            .chain([wanted]);
        let shared = sets
            .flatten()
            .reduce(|one, other| one.iter().zip(other).map(|(a, b)| a & b).collect());
        situation.debts.iter().all(|debt| debt.len() <= MAX_DEBT)
            && shared.is_none_or(|tokens| tokens.iter().any(|&word| word != 0))
    }

    fn is_unified(&self, Situation { items, debts, .. }: &Situation) -> bool {
        let [one, other] = items.map(|item| self.items.facts(item));
        let is_level = self.automaton.is_none() || (one.dot == 0 && other.dot == 0);
        debts.iter().all(Vec::is_empty) && one.head == other.head && is_level
    }

    fn payments(&self, now: &Situation, offer: &mut impl FnMut(Situation, Deed, usize)) {
        let fronts = now.debts.each_ref().map(|debt| debt.last().copied());
        if let [Some(one), Some(other)] = fronts
            && one == other
            && now
                .lookahead
                .is_none_or(|it| self.items.first.has(one as usize, it as usize))
        {
            let mut next = Situation {
                lookahead: None,
                ..now.clone()
            };
            for debt in &mut next.debts {
                debt.pop();
            }
            offer(next, Deed::Pay, 0);
        }
        for side in 0..2 {
            let Some(head) = fronts[side].filter(|&it| self.items.is_nonterminal(it)) else {
                continue;
            };
            let mut rest = now.clone();
            rest.debts[side].pop();
            // A side that owes nothing must go up before it is worth expanding the other.
            if fronts[1 - side].is_some() {
                for &start in self.items.starts(head) {
                    let mut next = rest.clone();
                    next.debts[side].extend(self.debt(start));
                    offer(next, Deed::Expand(side, start), 2);
                }
            }
            if self.items.is_nullable(head) {
                offer(rest, Deed::Vanish(side), 1);
            }
        }
    }

    fn climbs(&self, now: &Situation, offer: &mut impl FnMut(Situation, Deed, usize)) {
        let facts = now.items.map(|item| self.items.facts(item));
        let raise = |next: &mut Situation, side: usize, parent: Item| {
            next.items[side] = parent;
            next.debts[side].splice(0..0, self.debt(parent + 1));
        };
        if self.automaton.is_none() {
            for parent in self.waiting(0, facts[0].head) {
                let mut next = now.clone();
                (0..2).for_each(|side| raise(&mut next, side, parent));
                offer(next, Deed::BothUp(parent), 2);
            }
        } else if facts.iter().all(|it| it.dot > 0) {
            let letter = self.items.facts(now.items[0] - 1).next;
            for &state in self.before(now.state) {
                let items = now.items.map(|item| item - 1);
                let cost = if self.shortest.length(letter) < TOO_LONG {
                    1
                } else {
                    50
                };
                offer(
                    Situation {
                        state,
                        items,
                        ..now.clone()
                    },
                    Deed::Back(letter),
                    cost,
                );
            }
        } else {
            for side in (0..2).filter(|&side| facts[side].dot == 0) {
                for parent in self.waiting(now.state, facts[side].head) {
                    let mut next = now.clone();
                    raise(&mut next, side, parent);
                    offer(next, Deed::Up(side, parent), 1);
                }
            }
        }
    }

    /// The deeds that lead from one of some pairs of items to a nonterminal with two trees.
    pub fn unify(
        &self,
        state: StateId,
        pairs: &[[Item; 2]],
        lookahead: Option<Letter>,
        budget: &Budget,
    ) -> Option<Vec<Deed>> {
        let mut meter = budget.meter();
        let mut history = History::default();
        let mut situations: Vec<(Rc<Situation>, usize)> = Vec::new();
        let mut seen = FxHashSet::default();
        let mut queue = BinaryHeap::new();
        let start = |&items: &[Item; 2]| {
            let debts = items.map(|item| self.debt(item));
            (
                Situation {
                    state,
                    items,
                    debts,
                    lookahead,
                },
                Deed::Start(items),
                0,
            )
        };
        let mut offers: Vec<(Situation, Deed, usize)> = pairs.iter().map(start).collect();
        let mut current: Option<usize> = None;
        loop {
            meter.spend(64 * offers.len()).ok()?;
            for (next, deed, price) in offers.drain(..).filter(|it| self.is_hopeful(&it.0)) {
                let next = Rc::new(next);
                if seen.insert(next.clone()) {
                    let cost = current.map_or(0, |it| situations[it].1) + price;
                    // What is owed will cost something too, so small debts are tried first.
                    let owed: usize = next.debts.iter().map(Vec::len).sum();
                    queue.push(Reverse((cost + owed, history.add(deed, current))));
                    situations.push((next, cost));
                }
            }
            if seen.len() >= self.most_situations {
                return None;
            }
            let Reverse((_, place)) = queue.pop()?;
            let now = &situations[place].0;
            if self.is_unified(now) {
                return Some(history.up_to(place));
            }
            current = Some(place);
            let mut offer = |next, deed, price| offers.push((next, deed, price));
            self.payments(now, &mut offer);
            if now.debts.iter().any(Vec::is_empty) {
                self.climbs(now, &mut offer);
            }
        }
    }

    /// Goes outwards until each of two items has the lookahead next, after the same symbols.
    pub fn justify(
        &self,
        state: StateId,
        pair: [Item; 2],
        lookahead: Letter,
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
        let mut queue = VecDeque::from([(state, wanting, history.add(Deed::Start(pair), None))]);
        while let Some((state, wanting, place)) = queue.pop_front() {
            let Some(&any) = wanting.iter().flatten().next() else {
                return Justified::Both(history.up_to(place), state);
            };
            if seen.len() > MAX_SITUATIONS || meter.spend(256).is_err() {
                return Justified::GaveUp;
            }
            let mut offer = |state, wanting, deed| {
                if seen.insert((state, wanting)) {
                    queue.push_back((state, wanting, history.add(deed, Some(place))));
                }
            };
            let at_start = |side: usize| {
                Some((
                    side,
                    wanting[side].filter(|&it| self.items.facts(it).dot == 0)?,
                ))
            };
            let Some((side, item)) = at_start(0).or(at_start(1)) else {
                let letter = self.items.facts(any - 1).next;
                for &earlier in self.before(state) {
                    offer(earlier, wanting.map(|it| Some(it? - 1)), Deed::Back(letter));
                }
                continue;
            };
            for parent in self.waiting(state, self.items.facts(item).head) {
                let mut next = wanting;
                next[side] = (!is_content(parent + 1)).then_some(parent);
                let passes_it_on = self.items.facts(parent + 1).may_finish && parent != FIRST_ITEM;
                if next[side].is_none() || passes_it_on {
                    offer(state, next, Deed::Up(side, parent));
                }
            }
        }
        Justified::Never
    }
}
