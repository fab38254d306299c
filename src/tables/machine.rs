//! What the two stack machines have in common: their moves, their runs, and their snapshots.

use super::{Error, PartialTree};
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::{Nonterminal, Symbol};
use std::collections::BTreeMap;

/// What a machine does in one step. Rules and states go by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Move {
    /// Replaces the nonterminal on top by this rule. A rule with several conjuncts forks.
    Predict(usize),
    /// Reads a token, which every branch shows.
    Match,
    /// Waits for the branches that this rule has forked at this place already.
    Share(usize),
    /// The positive branches of this rule have emptied together, and the stack below goes on.
    Join(usize),
    /// A negated branch of this rule cannot match, and so is no longer in the way.
    Drop(usize),
    /// The branches of this rule have not emptied together, or a negated one has.
    Disagree(usize),
    /// Reads a token, and goes to this state.
    Shift(usize),
    /// Replaces the right side of this rule by its head.
    Reduce(usize),
    /// An entry of the table that a reduction uses. It is no step of its own.
    Goto(usize),
    /// The input is derived.
    Accept,
    /// The cell is empty, or the token is not the one on top.
    Fail,
}

impl Move {
    /// The `action` of the JSON.
    pub fn name(self) -> &'static str {
        match self {
            Move::Predict(_) => "predict",
            Move::Match => "match",
            Move::Share(_) => "share",
            Move::Join(_) => "join",
            Move::Drop(_) => "drop",
            Move::Disagree(_) => "disagree",
            Move::Shift(_) => "shift",
            Move::Reduce(_) => "reduce",
            Move::Goto(_) => "goto",
            Move::Accept => "accept",
            Move::Fail => "error",
        }
    }

    /// The rule that it is about.
    pub fn rule(self) -> Option<usize> {
        match self {
            Move::Predict(rule)
            | Move::Share(rule)
            | Move::Join(rule)
            | Move::Drop(rule)
            | Move::Disagree(rule)
            | Move::Reduce(rule) => Some(rule),
            Move::Match | Move::Shift(_) | Move::Goto(_) | Move::Accept | Move::Fail => None,
        }
    }
}

/// One step of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What is done.
    pub action: Move,
    /// How many tokens have been read before it.
    pub position: usize,
    /// Whether the cell offered other moves too.
    pub is_conflict: bool,
    /// The row and the column that were read. A token outside the table has no column.
    pub(crate) row: Option<usize>,
    pub(crate) column: Option<usize>,
    /// The symbol on top of the branch that moves, for an LL machine.
    pub(crate) top: Option<Symbol>,
}

/// How a run ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The machine accepts.
    Accepted,
    /// It is stuck. If it met a conflict, the grammar may derive the input all the same.
    Rejected,
    /// It would go on for ever without reading.
    Loops,
}

/// All that a machine does with one input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The steps in order.
    pub steps: Vec<Step>,
    /// What they come to.
    pub ending: Ending,
}

/// For some steps, which of the moves in the cell is taken. Elsewhere it is the first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Choices(BTreeMap<usize, usize>);

impl Choices {
    /// Later choices are dropped, since the run will differ from here on.
    pub fn choose(&mut self, step: usize, place: usize) {
        self.0.split_off(&step);
        self.0.insert(step, place);
    }

    pub(super) fn at(&self, step: usize) -> usize {
        self.0.get(&step).copied().unwrap_or(0)
    }

    /// Whether the user has had a say at this step or later, and so may have broken a loop.
    pub(super) fn reach(&self, step: usize) -> bool {
        self.0.range(step..).next().is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BranchState {
    Running,
    /// It is the one that moved last.
    Active,
    /// It waits for a fork that is drawn elsewhere.
    Shares,
    /// There is more above it than is shown.
    Cut,
}

/// One branch of a tree-shaped stack.
#[derive(Clone, Debug)]
pub(crate) struct BranchView {
    /// The uppermost symbols, from the top down.
    pub symbols: Vec<Symbol>,
    /// How many more lie under them.
    pub hidden: usize,
    pub is_negated: bool,
    pub state: BranchState,
    /// The nonterminal that has forked above the symbols, and the branches of its conjuncts.
    pub fork: Option<Nonterminal>,
    pub above: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) enum Stack {
    /// The first branch is the bottom.
    Tree(Vec<BranchView>),
    /// The uppermost states from the bottom up, each with the node that led to it.
    States {
        hidden: usize,
        entries: Vec<(Option<usize>, usize)>,
    },
}

/// A machine between two steps.
pub(crate) struct MachineSnapshot<'a> {
    pub position: usize,
    pub stack: Stack,
    pub partial_tree: &'a PartialTree,
    /// The node that the last step was about.
    pub focus: Option<usize>,
}

pub(crate) trait Machine {
    /// `None` once the run is over.
    fn step(&mut self, meter: &mut Meter) -> Result<Option<Step>, Stop>;

    /// With at most so many symbols of each branch.
    fn snapshot(&self, most: usize) -> MachineSnapshot<'_>;
}

pub(super) fn run(machine: &mut dyn Machine, budget: &Budget) -> Result<Run, Error> {
    let mut meter = budget.meter();
    let mut steps: Vec<Step> = Vec::new();
    while let Some(step) = machine.step(&mut meter)? {
        meter.keep(size_of::<Step>())?;
        steps.push(step);
    }
    let ending = match steps.last().map(|step| step.action) {
        Some(Move::Accept) => Ending::Accepted,
        Some(Move::Fail | Move::Disagree(_)) => Ending::Rejected,
        _ => Ending::Loops,
    };
    Ok(Run { steps, ending })
}
