//! Why a grammar with a control rejects an input.

use super::Examiner;
use crate::budget::{Budget, Steps};
use crate::derivation::{Attempt, Derivation, Invariant, Order, Outcome};
use crate::grammar::{Builder, Control, Grammar, Input, Program, Regulation, RuleId};

/// Each of the searches here takes so many steps at most.
const SEARCH_STEPS: Steps = Steps::millions(20);

pub(crate) struct Rejection {
    /// An invariant that the input breaks.
    pub invariant: Option<Invariant>,
    pub attempt: Attempt,
    /// A rule with an empty success field, which would derive the input if it could be the last.
    pub last_rule: Option<RuleId>,
}

impl Rejection {
    pub fn new(examiner: &Examiner, input: &Input, budget: &Budget) -> Self {
        let grammar = examiner.grammar();
        let limited = || budget.for_steps(SEARCH_STEPS);
        Rejection {
            invariant: examiner.broken_invariant(input),
            attempt: Attempt::new(grammar, input.tokens(), &limited()),
            last_rule: last_rule(grammar, input, &limited()),
        }
    }
}

fn last_rule(grammar: &Grammar, input: &Input, budget: &Budget) -> Option<RuleId> {
    let program = match grammar.control() {
        Control::Programmed(program) if !program.last_rule_free => program,
        Control::Programmed(_)
        | Control::Free
        | Control::Matrix(_)
        | Control::RandomContext(_)
        | Control::Regular(_)
        | Control::Unrestricted
        | Control::Pushdown(_) => {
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
