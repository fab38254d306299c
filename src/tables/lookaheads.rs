//! Before which tokens each finished item of the LR(0) automaton is reduced.
//!
//! The three methods differ only in this. Take `S -> a A c | b A d | a x d` and `A -> x`, in the
//! state after `a x`. LR(0) reduces `A → x` before any token. SLR(1) does so before `c` and `d`,
//! since either follows `A` somewhere, and so has a conflict with the shift of `d`. LALR(1) sees
//! that after `a` only `c` can follow, and has none.

use super::automaton::{Automaton, StateId};
use super::items::{ACCEPTING_ITEM, FINISHED, Item, Items, SymbolId};
use crate::budget::{Budget, Stop};
use crate::rows::Rows;

/// A row for each finished item, from a row for each head. Accepting needs the end of the input.
fn by_head(items: &Items, automaton: &Automaton, of_head: &Rows) -> Rows {
    let mut rows = Rows::new(0, of_head.width);
    for &item in automaton.states.iter().flat_map(|state| &state.finished) {
        rows.words.extend(match item {
            ACCEPTING_ITEM => items.first.row(items.end as usize),
            _ => of_head.row(items.facts(item).head as usize),
        });
    }
    rows
}

pub(super) fn lr0(items: &Items, automaton: &Automaton) -> Rows {
    let mut all = Rows::new(1, items.first.width);
    (0..=items.end as usize).for_each(|token| all.set(0, token));
    all.words = all.words.repeat(items.symbol_count());
    by_head(items, automaton, &all)
}

pub(super) fn slr(items: &Items, automaton: &Automaton) -> Rows {
    let mut follow = Rows::new(items.symbol_count(), items.first.width);
    follow.set(items.top() as usize, items.end as usize);
    let mut includes = Vec::new();
    for item in items.all() {
        let facts = items.facts(item);
        if items.is_nonterminal(facts.next) {
            follow.add(facts.next as usize, items.ahead.row(item as usize + 1));
            if items.facts(item + 1).may_finish {
                includes.push((facts.next as usize, facts.head as usize));
            }
        }
    }
    follow.close(items.symbol_count(), &includes);
    by_head(items, automaton, &follow)
}

/// The transitions over nonterminals, numbered.
struct Gotos<'a> {
    automaton: &'a Automaton,
    /// For each state, the number that the edge after its last would have.
    ends: Vec<usize>,
    all: Vec<(StateId, SymbolId, StateId)>,
}

impl<'a> Gotos<'a> {
    fn new(items: &Items, automaton: &'a Automaton) -> Self {
        let mut gotos = Gotos {
            automaton,
            ends: Vec::new(),
            all: Vec::new(),
        };
        for (from, state) in (0..).zip(&automaton.states) {
            let tokens = state.edges.partition_point(|edge| edge.0 <= items.end);
            gotos
                .all
                .extend(state.edges[tokens..].iter().map(|&(id, to)| (from, id, to)));
            gotos.ends.push(gotos.all.len());
        }
        gotos
    }

    /// The number of the edge at this place of a state. Nonterminals sort last.
    fn number(&self, state: StateId, edge: usize) -> usize {
        self.ends[state as usize] - (self.automaton.states[state as usize].edges.len() - edge)
    }

    fn of_state(&self, state: StateId) -> std::ops::Range<usize> {
        let start = (state as usize)
            .checked_sub(1)
            .map_or(0, |before| self.ends[before]);
        start..self.ends[state as usize]
    }
}

/// DeRemer and Pennello, "Efficient computation of LALR(1) look-ahead sets" (1982).
///
/// What can follow a transition over a nonterminal is what its target shifts, perhaps after
/// nullable symbols (*reads*), and what follows the transition over the head of any rule that it
/// may end (*includes*). A finished item gets what follows each transition over its head from which
/// its rule leads to it (*lookback*).
pub(super) fn lalr(items: &Items, automaton: &Automaton, budget: &Budget) -> Result<Rows, Stop> {
    let mut meter = budget.meter();
    let gotos = Gotos::new(items, automaton);
    let width = items.first.width;

    // What is read after a transition depends only on its target, so this is done by states.
    let mut read = Rows::new(automaton.states.len(), width);
    let mut reads = Vec::new();
    for (number, state) in automaton.states.iter().enumerate() {
        for &(id, to) in &state.edges {
            if id <= items.end {
                read.set(number, id as usize);
            } else if items.is_nullable(id) {
                reads.push((number, to as usize));
            }
        }
        if state.finished.first() == Some(&ACCEPTING_ITEM) {
            read.set(number, items.end as usize);
        }
    }
    read.close(automaton.states.len(), &reads);

    // Walking each rule from each state that predicts it gives the other two relations at once.
    let mut follow = Rows::new(0, width);
    let mut includes = Vec::new();
    let mut lookback: Vec<(u32, u32)> = Vec::new();
    // The first step of each rule is looked up directly, since most rules have only that one.
    let mut edge_of = vec![0; items.symbol_count()];
    for (from, state) in (0..)
        .zip(&automaton.states)
        .filter(|(it, _)| !gotos.of_state(*it).is_empty())
    {
        for (edge, &(id, _)) in state.edges.iter().enumerate() {
            edge_of[id as usize] = edge;
        }
        for goto in gotos.of_state(from) {
            let (_, head, to) = gotos.all[goto];
            follow.words.extend(read.row(to as usize));
            for &start in items.starts(head) {
                let mut at = from;
                let mut item: Item = start;
                while items.facts(item).next != FINISHED {
                    let next = items.facts(item).next;
                    let edge = if item == start {
                        Some(edge_of[next as usize])
                    } else {
                        automaton.edge(at, next)
                    };
                    let Some(edge) = edge else { break };
                    item += 1;
                    if next > items.end && items.facts(item).may_finish {
                        includes.push((gotos.number(at, edge), goto));
                    }
                    at = automaton.states[at as usize].edges[edge].1;
                }
                let last = &automaton.states[at as usize];
                let place = last.finished.partition_point(|&other| other < item);
                lookback.push(((last.first_row + place) as u32, goto as u32));
            }
            meter.keep(
                items.starts(head).len() * size_of::<(u32, u32)>() + size_of_val(read.row(0)),
            )?;
        }
    }
    follow.close(gotos.all.len(), &includes);

    let mut rows = by_head(items, automaton, &Rows::new(items.symbol_count(), width));
    for (row, goto) in lookback {
        rows.add(row as usize, follow.row(goto as usize));
    }
    Ok(rows)
}
