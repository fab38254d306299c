//! A way through the steps, and the searches along it. They run on workers.

use crate::budget::{Budget, Steps, Stop};
use crate::derivation::{Action, DeadEnd, Derivation, Move, Order, Outcome};
use crate::forest::BigUint;
use crate::grammar::{Capability, Grammar, Input, Semantics};
use crate::language::Verdict;
use crate::present::{advice, explanation};
use crate::tui::runtime::worker::Id;
use crate::tui::workspace::Snapshot;

/// Without a chart, a move is checked against the input within so many steps.
const CHECK_STEPS: Steps = Steps::millions(25);
/// A skip stops after this much work, since a stretch without choices may be endless. The key then
/// goes on from there.
const SKIP_WORK: usize = 200_000;
const WORK_PER_STEP: usize = 500;

/// Whether a form can still become the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reachability {
    On,
    Dead,
    Unknown(String),
}

impl Reachability {
    pub fn of(outcome: &Outcome) -> Self {
        match outcome {
            Outcome::Found(_) => Reachability::On,
            Outcome::Impossible => Reachability::Dead,
            Outcome::Unknown(stop, searched) => {
                Reachability::Unknown(explanation::unknown(*stop, *searched))
            }
        }
    }

    /// The course after a move from this snapshot.
    fn after(snapshot: &Snapshot, next: Move, order: Order, budget: &Budget) -> Self {
        let run = &snapshot.run;
        if run.verdict == Verdict::Rejected {
            return Reachability::Dead;
        }
        if let Err(stop) = budget.check() {
            return Reachability::Unknown(advice::stop(stop));
        }
        let budget = match run.grammar().semantics() {
            Semantics::Spans => budget.clone(),
            Semantics::Rewriting(_) => budget.for_steps(CHECK_STEPS),
        };
        Reachability::of(&snapshot.then(next).finish(&run.input, order, &budget))
    }
}

/// What would come of a move.
pub struct MovePreview {
    pub course: Reachability,
    /// The reason for a dead end.
    pub dead_end: Option<DeadEnd>,
}

impl MovePreview {
    pub const ON_COURSE: MovePreview = MovePreview {
        course: Reachability::On,
        dead_end: None,
    };

    pub fn after(snapshot: &Snapshot, next: Move, order: Order, budget: &Budget) -> Self {
        let course = Reachability::after(snapshot, next, order, budget);
        let run = &snapshot.run;
        let dead_end = match course {
            Reachability::Dead => DeadEnd::of(
                run.model.bounds(),
                snapshot.then(next).last_step(),
                run.input.tokens(),
                budget,
            ),
            Reachability::On | Reachability::Unknown(_) => None,
        };
        MovePreview { course, dead_end }
    }
}

#[derive(Clone)]
pub struct Route {
    pub id: Id,
    pub derivation: Derivation,
    /// `None` while that is being worked out. A route that is on course goes all the way to the
    /// input.
    pub course: Option<Reachability>,
    /// Whether the user has made a move of their own on it.
    pub is_own: bool,
}

/// Where stepping on to the next real choice has led.
pub struct Skip {
    pub number: BigUint,
    /// The longer derivation, if the skip has gone past the end of the route.
    pub extended: Option<Derivation>,
}

/// Whether the user could as well have made the other move. Another place in the same form is no
/// real choice.
fn is_rival(grammar: &Grammar, next: Move, other: Move) -> bool {
    let is_same_place = other.at == next.at && matches!(next.action, Action::Rule(_));
    other.action != next.action && (is_same_place || grammar.serves(Capability::Control))
}

impl Skip {
    pub fn new(
        grammar: &Grammar,
        input: &Input,
        derivation: &Derivation,
        start: BigUint,
        order: Order,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut planned_steps = derivation.steps_from(start.clone());
        let mut number = start.clone();
        let Some(mut step) = planned_steps.next() else {
            return Ok(Skip {
                number,
                extended: None,
            });
        };
        let mut own_moves = Vec::new();
        let mut work = 0;
        while work < SKIP_WORK {
            work += WORK_PER_STEP + step.form.len();
            let planned = planned_steps.next();
            let moves = step
                .prospects_for(grammar, input, order, Snapshot::MAX_MOVES, budget)?
                .moves;
            let Some(next) = planned
                .as_ref()
                .map(|planned| planned.as_move())
                .or(moves.first().copied())
            else {
                break;
            };
            // At the start the route's own move is taken, or the key would never leave a choice.
            let may_pass = number == start && planned.is_some();
            if !may_pass && moves.iter().any(|&other| is_rival(grammar, next, other)) {
                break;
            }
            step = match planned {
                Some(planned) => planned,
                None => {
                    own_moves.push(next);
                    step.after(grammar, next)
                }
            };
            number += 1_u32;
        }
        let extended = (!own_moves.is_empty())
            .then(|| derivation.clone().then(derivation.last_step(), own_moves));
        Ok(Skip { number, extended })
    }
}
