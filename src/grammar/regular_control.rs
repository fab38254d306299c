//! A regular expression over labels, which the labels of a whole derivation must spell.
//!
//! The expression is kept as Glushkov's automaton, which has a state for each occurrence of a label. A
//! rule whose label occurs several times has a copy for each further occurrence, after the rules that
//! were written. In `1 (2 3)* 2`, the first 2 leads to 3, and its copy may end the derivation.

use super::{Field, FormCounts, Grammar, Obstacle, Program, RewritingSystem, RuleId};

#[derive(Clone, Debug)]
pub(crate) struct RegularControl {
    /// As it is written after `%control`.
    pub expression: String,
    /// The rules after so many are copies.
    pub written_rules: usize,
    pub first: Vec<RuleId>,
    /// For each rule, whether the expression may end with it.
    pub is_last: Vec<bool>,
    pub flow: Program,
}

impl RewritingSystem for RegularControl {
    fn first_rules(&self, _: &Grammar) -> Vec<RuleId> {
        self.first.clone()
    }

    fn flow(&self) -> &Program {
        &self.flow
    }

    fn obstacle(&self, grammar: &Grammar, rule: RuleId, count: FormCounts) -> Option<Obstacle> {
        (count(grammar.rule(rule).head) == 0).then_some(Obstacle::Absent(rule))
    }

    fn may_end_after(&self, rule: RuleId, field: Field) -> bool {
        field == Field::Success && self.is_last[rule.index()]
    }
}

impl Grammar {
    /// The rules without the copies that a regular control has made.
    pub(crate) fn written_rule_ids(&self) -> impl ExactSizeIterator<Item = RuleId> + use<> {
        let count = if let super::Control::Regular(control) = self.control() {
            control.written_rules
        } else {
            self.rules.len()
        };
        self.rule_ids().take(count)
    }
}
