//! One step of a derivation, with all that the panes show of it.

use super::run::Run;
use crate::budget::Budget;
use crate::derivation::{Derivation, Hopeless, Move, Order, Prospects, Step};
use crate::forest::BigUint;
use crate::grammar::Obstacle;
use crate::language::Verdict;
use crate::tui::runtime::worker::Done;
use num_traits::ToPrimitive;

pub struct Snapshot {
    pub run: Done<Run>,
    /// The derivation up to this step.
    pub so_far: Derivation,
    pub number: BigUint,
    /// The last few steps, ending with this one.
    pub steps: Vec<Step>,
    /// The move that the derivation makes next.
    pub planned: Option<Move>,
    pub moves: Vec<Move>,
    pub obstacles: Vec<Obstacle>,
    /// Why the input is out of reach, where that is plain to see.
    pub hopeless: Option<Hopeless>,
    /// Where a control chooses the rules, every move so far.
    pub path: Vec<Move>,
}

impl Snapshot {
    /// No more moves than this are offered.
    pub const MAX_MOVES: usize = 500;

    /// Up to `history` steps before this one are kept.
    pub fn new(
        run: Done<Run>,
        derivation: &Derivation,
        number: BigUint,
        history: usize,
        order: Order,
        budget: &Budget,
    ) -> Self {
        let back = number
            .to_usize()
            .map_or(history, |number| number.min(history));
        let mut around = derivation.steps_from(&number - back);
        let steps: Vec<Step> = around.by_ref().take(back + 1).collect();
        let planned = around.next().map(|next| next.as_move());

        let prospects = steps.last().and_then(|step| {
            step.prospects_for(run.grammar(), &run.input, order, Self::MAX_MOVES, budget)
                .ok()
        });
        let Prospects {
            mut moves,
            obstacles,
        } = prospects.unwrap_or_default();
        if let Some(planned) = planned
            && !moves.contains(&planned)
        {
            moves.insert(0, planned);
        }
        let so_far = derivation.until(&number);
        let path = so_far.moves_under_control();
        // Nothing is wrong with a step that the derivation of an accepted input goes on from.
        let is_planned = planned.is_some() && run.verdict == Verdict::Accepted;
        let hopeless = match steps.last() {
            Some(step) if !is_planned => run.model.bounds().verdict(step, run.input.tokens()),
            _ => None,
        };
        Snapshot {
            hopeless,
            run,
            so_far,
            number,
            steps,
            planned,
            moves,
            obstacles,
            path,
        }
    }

    /// The derivation up to here, and one of the moves.
    pub fn then(&self, next: Move) -> Derivation {
        let last = self
            .steps
            .last()
            .cloned()
            .unwrap_or_else(|| self.so_far.last_step());
        self.so_far.clone().then(last, vec![next])
    }
}
