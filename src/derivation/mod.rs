//! Formulae and configurations, the legal moves between them, and the search for a programmed
//! derivation.
//!
//! A conjunctive derivation rewrites a nonterminal to `(α & β)` and glues `(w & w)` to `w`. A
//! context-free one has plain sentential forms. A programmed one also has the labels that may come
//! next. A [`Derivation`] works out a step only when asked for it, so it may be exponentially long.
//!
//! ```
//! use gramscope::{budget::Budget, derivation::{Derivation, Outcome}, grammar::Grammar};
//!
//! let grammar: Grammar = "S -> a S & S a | a".parse()?;
//! let input = grammar.tokenize(&"a".repeat(100))?;
//! let Outcome::Found(derivation) = Derivation::find(&grammar, &input, &Budget::default()) else { panic!() };
//! assert_eq!(derivation.length().to_string(), "2535301200456458802993406410750");
//! let last = derivation.steps_from(derivation.length()).next().ok_or("no last step")?;
//! assert_eq!(last.form.len(), 100);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agenda;
mod attempt;
#[cfg(test)]
mod control_tests;
mod cuts;
mod growth;
mod hopeless;
mod invariants;
mod lasting;
mod lattice;
mod moves;
mod plan;
mod runs;
#[cfg(test)]
mod runs_tests;
mod search;
#[cfg(test)]
mod tests;

pub(crate) use agenda::Aim;
pub(crate) use attempt::{Attempt, DeadEnd};
pub(crate) use hopeless::{Bounds, Hopeless};
pub(crate) use invariants::{Counting, Invariant};
pub use moves::Move;
pub(crate) use moves::{Brackets, Order, Prospects};
pub(crate) use search::{Search, Stopped};

use crate::budget::{Budget, Steps, Stop};
use crate::forest::{BigUint, Question, Tree};
use crate::grammar::{Capability, Field, Grammar, Input, RuleId, Semantics, Symbol};
use num_traits::{ToPrimitive, Zero};
use plan::Plan;
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::sync::Arc;

/// One piece of a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Piece {
    /// A terminal or a nonterminal.
    Symbol(Symbol),
    /// The `(` that applying this rule opened.
    Open(u32),
    /// `&`.
    And,
    /// `)`.
    Close,
    /// The string of a rule that has only negated conjuncts, where the input has not yet settled
    /// it.
    Any,
}

impl Piece {
    pub(crate) fn opened_by(rule: RuleId) -> Self {
        Piece::Open(rule.index() as u32)
    }

    pub(crate) fn symbol(self) -> Option<Symbol> {
        match self {
            Piece::Symbol(symbol) => Some(symbol),
            Piece::Open(_) | Piece::And | Piece::Close | Piece::Any => None,
        }
    }
}

/// What a step did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Nothing yet: this is step 0.
    Start,
    /// It applied this rule.
    Rule(usize),
    /// It glued the parentheses that this rule opened.
    Glue(usize),
    /// It tried this rule and found its head absent. A programmed derivation then takes the failure
    /// field, and a matrix goes on with its next rule.
    Failed(usize),
}

impl Action {
    /// The rule that the step concerns.
    pub fn rule(self) -> Option<usize> {
        match self {
            Action::Start => None,
            Action::Rule(rule) | Action::Glue(rule) | Action::Failed(rule) => Some(rule),
        }
    }

    pub(crate) fn rule_id(self) -> Option<RuleId> {
        self.rule().map(RuleId::new)
    }

    /// The field by which control goes on after this step of a programmed derivation.
    pub(crate) fn field(self) -> Field {
        match self {
            Action::Failed(_) => Field::Failure,
            Action::Start | Action::Rule(_) | Action::Glue(_) => Field::Success,
        }
    }
}

/// A form, and how it was reached.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The form after the step.
    pub form: Vec<Piece>,
    /// What the step did.
    pub action: Action,
    /// The pieces that it wrote.
    pub written: Range<usize>,
    /// The tree node that the step belongs to, where that is known.
    pub(crate) node: Option<Question>,
    brackets: Brackets,
}

/// The answer to a search for a derivation.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// Here is one.
    Found(Derivation),
    /// There is none.
    Impossible,
    /// The search was stopped after this many configurations, or none for a grammar that is not
    /// programmed.
    Unknown(Stop, usize),
}

/// Where steps come from.
#[derive(Debug)]
enum Script {
    Plan(Plan),
    /// These moves, from this step on.
    Moves(Step, Vec<Move>),
}

/// A stretch of a derivation. It may use only the first steps of its script, which other
/// derivations share.
#[derive(Clone, Debug)]
struct Segment {
    script: Arc<Script>,
    /// The number of its last step, within the whole derivation.
    end: BigUint,
}

/// A sequence of steps from the start symbol. It need not end in a string of terminals.
#[derive(Clone, Debug)]
pub struct Derivation {
    grammar: Grammar,
    brackets: Brackets,
    segments: Vec<Segment>,
}

impl Derivation {
    /// A derivation of the input: the leftmost one of its first tree, or for a programmed grammar a
    /// shortest one. The search for the latter gives up after 10 seconds unless the budget has
    /// a timeout of its own.
    pub fn find(grammar: &Grammar, input: &Input, budget: &Budget) -> Outcome {
        Derivation::start(grammar).finish_with(input, Order::Leftmost, Aim::Shortest, budget)
    }

    /// The number of steps after step 0.
    pub fn length(&self) -> BigUint {
        self.segments
            .last()
            .map(|segment| segment.end.clone())
            .unwrap_or_default()
    }

    /// The steps from this number on.
    pub fn steps_from(&self, mut number: BigUint) -> impl Iterator<Item = Step> + '_ {
        let mut previous: Option<Step> = None;
        std::iter::from_fn(move || {
            let step = self.step_after(&number, previous.take())?;
            number += 1_u32;
            previous = Some(step.clone());
            Some(step)
        })
    }

    pub(crate) fn start(grammar: &Grammar) -> Self {
        Derivation {
            grammar: grammar.clone(),
            brackets: Brackets::All,
            segments: Vec::new(),
        }
    }

    /// Like [`start`](Self::start), for a derivation with fewer brackets than the paper's.
    pub(crate) fn start_with(grammar: &Grammar, brackets: Brackets) -> Self {
        Derivation {
            brackets,
            ..Derivation::start(grammar)
        }
    }

    fn first_step(&self) -> Step {
        Step {
            brackets: self.brackets,
            ..Step::first(&self.grammar)
        }
    }

    /// The derivation of a tree of a grammar that is not programmed, and the step that applies the
    /// rule of each node.
    pub(crate) fn of_tree(
        grammar: &Grammar,
        tree: Arc<Tree>,
        input: &Input,
        order: Order,
        brackets: Brackets,
    ) -> (Self, FxHashMap<Question, BigUint>) {
        let plan = Plan::new(grammar, tree, Vec::new(), input, order, brackets);
        let first_steps = plan.first_steps();
        (
            Derivation::start_with(grammar, brackets).with_plan(plan),
            first_steps,
        )
    }

    pub(crate) fn step(&self, number: &BigUint) -> Option<Step> {
        self.step_after(number, None)
    }

    pub(crate) fn last_step(&self) -> Step {
        self.step(&self.length())
            .unwrap_or_else(|| self.first_step())
    }

    /// Knowing the `previous` step saves making all the moves before it again.
    fn step_after(&self, number: &BigUint, previous: Option<Step>) -> Option<Step> {
        if number.is_zero() {
            return Some(self.first_step());
        }
        let at = self
            .segments
            .partition_point(|segment| segment.end < *number);
        let local = match at.checked_sub(1) {
            Some(before) => number - &self.segments[before].end,
            None => number.clone(),
        };
        match &*self.segments.get(at)?.script {
            Script::Plan(plan) => Some(plan.step(local)),
            Script::Moves(first, moves) => {
                let moves = moves.get(..local.to_usize()?)?;
                let make = |step: Step, next: &Move| step.after(&self.grammar, *next);
                Some(match previous {
                    Some(step) => make(step, moves.last()?),
                    None => moves.iter().fold(first.clone(), make),
                })
            }
        }
    }

    /// The steps up to this number.
    pub(crate) fn until(&self, number: &BigUint) -> Self {
        let whole = self
            .segments
            .partition_point(|segment| segment.end < *number);
        let mut segments = self.segments[..whole].to_vec();
        if !number.is_zero()
            && let Some(cut) = self.segments.get(whole)
        {
            segments.push(Segment {
                script: cut.script.clone(),
                end: number.clone(),
            });
        }
        Derivation {
            grammar: self.grammar.clone(),
            brackets: self.brackets,
            segments,
        }
    }

    /// Longer by these moves. `last` is the last step, after which they must be legal.
    pub(crate) fn then(self, last: Step, moves: Vec<Move>) -> Self {
        let steps = moves.len().into();
        self.with(Script::Moves(last, moves), steps)
    }

    fn with(mut self, script: Script, steps: BigUint) -> Self {
        if !steps.is_zero() {
            let end = self.length() + steps;
            self.segments.push(Segment {
                script: Arc::new(script),
                end,
            });
        }
        self
    }

    fn with_plan(self, plan: Plan) -> Self {
        let steps = plan.length().clone();
        self.with(Script::Plan(plan), steps)
    }

    /// Any derivation by a grammar with a control, and a shortest one if that is soon found. The runs of an
    /// automaton are not compared.
    #[expect(
        clippy::result_large_err,
        reason = "it is called once for a whole search"
    )]
    pub(crate) fn find_quickly(
        grammar: &Grammar,
        input: &Input,
        budget: &Budget,
    ) -> Result<Found, Outcome> {
        let any = match Derivation::start(grammar).finish(input, Order::Leftmost, budget) {
            Outcome::Found(any) => any,
            other => return Err(other),
        };
        if grammar.pushdown().is_some() {
            return Ok(Found {
                derivation: any,
                is_shortest: false,
            });
        }
        Ok(
            match Derivation::find(grammar, input, &budget.for_steps(SHORTEST_STEPS)) {
                Outcome::Found(derivation) => Found {
                    derivation,
                    is_shortest: true,
                },
                Outcome::Impossible | Outcome::Unknown(..) => Found {
                    derivation: any,
                    is_shortest: false,
                },
            },
        )
    }

    /// Goes on from the last step to the input, by any way that there is.
    pub(crate) fn finish(self, input: &Input, order: Order, budget: &Budget) -> Outcome {
        self.finish_with(input, order, Aim::Any, budget)
    }

    fn finish_with(self, input: &Input, order: Order, aim: Aim, budget: &Budget) -> Outcome {
        let last = self.last_step();
        match self.grammar.semantics() {
            Semantics::Spans => {
                match Plan::completing(&self.grammar, &last, input, order, budget) {
                    Ok(Some(plan)) => Outcome::Found(self.with_plan(plan)),
                    Ok(None) => Outcome::Impossible,
                    Err(stop) => Outcome::Unknown(stop, 0),
                }
            }
            Semantics::Rewriting(system) => {
                match Search::new(&self.grammar, system).derive(&last, input.tokens(), aim, budget)
                {
                    Ok(Some(moves)) => Outcome::Found(self.then(last, moves)),
                    Ok(None) => Outcome::Impossible,
                    Err(Stopped { stop, searched }) => Outcome::Unknown(stop, searched),
                }
            }
        }
    }

    /// Every move so far, in a grammar with a control. Any other has none to show.
    pub(crate) fn moves_under_control(&self) -> Vec<Move> {
        let mut all = Vec::new();
        if !self.grammar.serves(Capability::Control) {
            return all;
        }
        for Segment { script, end } in &self.segments {
            if let Script::Moves(_, moves) = &**script {
                all.extend(moves);
                all.truncate(end.to_usize().unwrap_or(usize::MAX));
            }
        }
        all
    }
}

/// Once a derivation is known, a shorter one is looked for within so many steps.
const SHORTEST_STEPS: Steps = Steps::millions(12);

#[derive(Clone)]
pub(crate) struct Found {
    pub derivation: Derivation,
    /// If not, it may still be.
    pub is_shortest: bool,
}
