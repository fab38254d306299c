//! Why a grammar with a control rejects an input.

use crate::budget::Budget;
use crate::derivation::{Attempt, Counting, Derivation, Invariant, Order, Outcome};
use crate::grammar::{Builder, Control, Grammar, Input, Program, Regulation, RuleId};
use std::time::Duration;

/// Each of the searches here takes this long at most.
const TIMEOUT: Duration = Duration::from_millis(500);

pub(crate) struct Rejection {
    /// An invariant that the input breaks.
    pub invariant: Option<Invariant>,
    pub attempt: Attempt,
    /// A rule with an empty success field, which would derive the input if it could be the last.
    pub last_rule: Option<RuleId>,
}

impl Rejection {
    pub fn new(grammar: &Grammar, input: &Input, budget: &Budget) -> Self {
        let limited = || budget.clone().with_timeout(TIMEOUT);
        Rejection {
            invariant: broken_invariant(&invariants(grammar), input),
            attempt: Attempt::new(grammar, input.tokens(), &limited()),
            last_rule: last_rule(grammar, input, &limited()),
        }
    }
}

/// Equations between the counts of terminals that hold in every word. Only a control gives any.
pub(crate) fn invariants(grammar: &Grammar) -> Vec<Invariant> {
    Counting::new(grammar)
        .map(|counting| counting.invariants())
        .unwrap_or_default()
}

/// The simplest one.
pub(crate) fn broken_invariant(invariants: &[Invariant], input: &Input) -> Option<Invariant> {
    invariants
        .iter()
        .filter(|invariant| !invariant.holds(input.tokens()))
        .min_by_key(|invariant| invariant.terms.len())
        .cloned()
}

fn last_rule(grammar: &Grammar, input: &Input, budget: &Budget) -> Option<RuleId> {
    let program = match grammar.control() {
        Control::Programmed(program) if !program.last_rule_free => program,
        Control::Programmed(_) | Control::Free | Control::Matrix(_) | Control::RandomContext(_) => {
            return None;
        }
    };
    if grammar.rule_ids().all(|rule| program.can_apply(rule)) {
        return None;
    }
    let mut builder = Builder::with_rules_of(grammar);
    builder.regulation = Some(Regulation::Programmed(Program {
        last_rule_free: true,
        ..program.clone()
    }));
    let freed = builder.build(grammar.start()).ok()?;
    match Derivation::start(&freed).finish(input, Order::Leftmost, budget) {
        Outcome::Found(derivation) => derivation.last_step().action.rule_id(),
        Outcome::Impossible | Outcome::Unknown(..) => None,
    }
}
