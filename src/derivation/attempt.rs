//! The legal derivation that comes nearest to an input which a control rules out.

use super::hopeless::{Bounds, Hopeless};
use super::runs::Runs;
use super::{Action, Derivation, Move, Order, Piece, Step};
use crate::budget::Budget;
use crate::grammar::{Grammar, Terminal};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The search looks at so many pieces of forms, and at so many moves after each.
const MAX_WORK: usize = 2_000_000;
/// The same, for the reason of one of many moves.
const MAX_WORK_AHEAD: usize = 100_000;
const WORK_PER_STEP: usize = 32;
const MAX_MOVES: usize = 200;

pub(crate) struct Attempt {
    /// Its last step is the one that made it hopeless, or else one after which no move is legal.
    pub derivation: Derivation,
    /// `None` where the search was cut short before any attempt had failed.
    pub fate: Option<Hopeless>,
}

struct Tried {
    step: Step,
    parent: Option<usize>,
    depth: usize,
}

/// How near a form has come. The fields are in the order of their weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Nearness {
    terminals: usize,
    length: usize,
    /// Of two alike, the one that was found first.
    index: Reverse<usize>,
}

impl Nearness {
    fn of(step: &Step, input: &[Terminal], index: usize) -> Self {
        let terminals = step
            .form
            .iter()
            .filter(|piece| piece.symbol().is_some_and(|symbol| symbol.is_terminal()))
            .count();
        // With erasing rules a form can grow for ever, and that is no nearer.
        Nearness {
            terminals,
            length: input
                .len()
                .saturating_sub(step.form.len().abs_diff(input.len())),
            index: Reverse(index),
        }
    }
}

impl Attempt {
    /// The search is bounded, and gives the best that it has found by then.
    pub fn new(grammar: &Grammar, input: &[Terminal], budget: &Budget) -> Self {
        let Ending { path, fate } = Ending::nearest(
            &Bounds::new(grammar),
            Step::first(grammar),
            input,
            MAX_WORK,
            budget,
        );
        Attempt {
            derivation: Derivation::start(grammar).then(Step::first(grammar), path),
            fate,
        }
    }
}

/// Why a form cannot become the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DeadEnd {
    pub reason: Hopeless,
    /// Whether that shows only some steps on, in the best attempt from here.
    pub is_later: bool,
}

impl DeadEnd {
    /// The step must be known to be a dead end. `None` where no plain reason is found.
    pub fn of(bounds: &Bounds, step: Step, input: &[Terminal], budget: &Budget) -> Option<Self> {
        if let Some(reason) = bounds.verdict(&step, input) {
            return Some(DeadEnd {
                reason,
                is_later: false,
            });
        }
        let Ending { path, fate } = Ending::nearest(bounds, step, input, MAX_WORK_AHEAD, budget);
        // That a run reads all of the input is no reason for its failure.
        fate.filter(|&reason| reason != Hopeless::Halts(input.len()))
            .map(|reason| DeadEnd {
                reason,
                is_later: !path.is_empty() && !matches!(reason, Hopeless::Halts(_)),
            })
    }
}

struct Ending {
    path: Vec<Move>,
    fate: Option<Hopeless>,
}

impl Ending {
    /// The run of an automaton that reads most.
    fn of_run(grammar: &Grammar, from: &Step, input: &[Terminal], budget: &Budget) -> Option<Self> {
        let automaton = grammar.pushdown()?;
        let from = from.configuration(grammar)?;
        let run = Runs::new(grammar, automaton)
            .furthest(&from, input, budget)
            .ok()?;
        Some(Ending {
            path: run.moves(automaton, from.read.len(), budget).ok()?,
            fate: run.is_furthest.then_some(Hopeless::Halts(run.position)),
        })
    }

    fn nearest(
        bounds: &Bounds,
        from: Step,
        input: &[Terminal],
        max_work: usize,
        budget: &Budget,
    ) -> Self {
        let grammar = &bounds.grammar;
        if grammar.pushdown().is_some() {
            return Ending::of_run(grammar, &from, input, budget).unwrap_or(Ending {
                path: Vec::new(),
                fate: None,
            });
        }
        let moves = |step: &Step| {
            step.prospects(grammar, Order::Leftmost, MAX_MOVES, budget)
                .unwrap_or_default()
                .moves
        };
        let mut tried = vec![Tried {
            step: from,
            parent: None,
            depth: 0,
        }];
        let mut seen: FxHashSet<(Vec<Piece>, Action)> = FxHashSet::default();
        let mut agenda = BinaryHeap::from([Nearness::of(&tried[0].step, input, 0)]);
        let mut best: Option<(Nearness, End)> = None;
        let mut work = 0;
        let mut meter = budget.meter();
        while let Some(nearness) = agenda.pop()
            && work < max_work
            && budget.check().is_ok()
        {
            let Reverse(index) = nearness.index;
            let here = tried[index].step.clone();
            let offered = moves(&here);
            let mut end = offered.is_empty().then_some(End { index, last: None });
            for next in offered {
                let step = here.clone().after(grammar, next);
                let cost = WORK_PER_STEP + step.form.len() + input.len();
                work += cost;
                // The loop looks at the budget before it takes the next form.
                meter.spend(cost).ok();
                match bounds.verdict(&step, input) {
                    Some(fate) => {
                        _ = end.get_or_insert(End {
                            index,
                            last: Some((next, fate)),
                        })
                    }
                    None if seen.insert((step.form.clone(), step.action)) => {
                        agenda.push(Nearness::of(&step, input, tried.len()));
                        tried.push(Tried {
                            step,
                            parent: Some(index),
                            depth: tried[index].depth + 1,
                        });
                    }
                    None => {}
                }
            }
            // A later step with as many terminals has only got further along the same way.
            let rank = Nearness {
                length: tried[index].depth,
                ..nearness
            };
            if let Some(end) = end
                && best.as_ref().is_none_or(|(known, _)| rank > *known)
            {
                best = Some((rank, end));
            }
        }
        let Some((_, End { index, last })) = best else {
            return Ending {
                path: Vec::new(),
                fate: None,
            };
        };
        let upwards = std::iter::successors(Some(&tried[index]), |each| Some(&tried[each.parent?]));
        let mut path: Vec<Move> = upwards
            .filter(|each| each.parent.is_some())
            .map(|each| each.step.as_move())
            .collect();
        path.reverse();
        path.extend(last.map(|(next, _)| next));
        Ending {
            path,
            fate: Some(last.map_or(Hopeless::Blocked, |(_, fate)| fate)),
        }
    }
}

/// A step from which there is no way on, or a move from it that is hopeless.
struct End {
    index: usize,
    last: Option<(Move, Hopeless)>,
}
