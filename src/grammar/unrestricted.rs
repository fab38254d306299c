//! Rules with several symbols on the left.

use super::{
    Field, Fields, FormCounts, Grammar, Obstacle, Program, RewritingSystem, RuleId, Symbol,
};

#[derive(Clone, Debug)]
pub(crate) struct UnrestrictedSystem {
    /// One for each rule. Each has a nonterminal, and the first of those is the head.
    left_sides: Vec<Vec<Symbol>>,
    flow: Program,
}

impl UnrestrictedSystem {
    pub fn new(left_sides: Vec<Vec<Symbol>>) -> Self {
        UnrestrictedSystem {
            flow: Program::in_any_order(left_sides.len()),
            left_sides,
        }
    }
}

impl Program {
    /// Any of so many rules may follow any other. Their labels are their numbers.
    pub(crate) fn in_any_order(count: usize) -> Self {
        let any = |rule: usize| Fields {
            label: (rule + 1).to_string(),
            success: (0..count).collect(),
            failure: Vec::new(),
        };
        Program {
            fields: (0..count).map(any).collect(),
            ..Program::default()
        }
    }
}

impl RewritingSystem for UnrestrictedSystem {
    fn first_rules(&self, grammar: &Grammar) -> Vec<RuleId> {
        grammar.alternatives(grammar.start()).collect()
    }

    fn flow(&self) -> &Program {
        &self.flow
    }

    fn obstacle(&self, grammar: &Grammar, rule: RuleId, count: FormCounts) -> Option<Obstacle> {
        (count(grammar.rule(rule).head) == 0).then_some(Obstacle::NoPlace(rule))
    }

    fn may_end_after(&self, _: RuleId, field: Field) -> bool {
        field == Field::Success
    }

    fn left_side(&self, rule: RuleId) -> Option<&[Symbol]> {
        Some(&self.left_sides[rule.index()])
    }

    fn sees_order(&self) -> bool {
        true
    }
}
