//! The control of a programmed grammar.

use super::{Control, FormCounts, Grammar, Obstacle, RewritingSystem, RuleId};
use crate::graph::reach;

/// The label of one programmed rule, and the rules that may come after it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fields {
    /// The name of the rule.
    pub label: String,
    /// The rules that may follow where this one was applied.
    pub success: Vec<usize>,
    /// The rules that may follow where its head is absent from the form.
    pub failure: Vec<usize>,
}

/// One of the two fields of a programmed rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Field {
    Success,
    Failure,
}

impl Field {
    pub const BOTH: [Field; 2] = [Field::Success, Field::Failure];
}

/// The labels and fields of a programmed grammar, and the variant of derivation that it uses.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Program {
    /// One for each rule, in the order of [`Grammar::rules`].
    pub fields: Vec<Fields>,
    /// `%last-rule free`: a rule with an empty success field may end a derivation.
    pub last_rule_free: bool,
    /// `%rewrite leftmost`: a rule rewrites only the leftmost occurrence of its head.
    pub leftmost: bool,
}

impl Program {
    /// Whether some rule has a failure field.
    pub fn has_appearance_checking(&self) -> bool {
        self.fields.iter().any(|fields| !fields.failure.is_empty())
    }

    /// Whether at most one field has more than one label.
    pub fn is_one_nd(&self) -> bool {
        let all = self
            .fields
            .iter()
            .flat_map(|fields| [&fields.success, &fields.failure]);
        all.filter(|field| field.len() > 1).count() <= 1
    }

    pub(crate) fn label(&self, rule: RuleId) -> &str {
        &self.fields[rule.index()].label
    }

    /// The rules that one field of a rule names.
    pub(crate) fn successors(
        &self,
        rule: RuleId,
        field: Field,
    ) -> impl ExactSizeIterator<Item = RuleId> + Clone + '_ {
        let fields = &self.fields[rule.index()];
        let indices = match field {
            Field::Success => &fields.success,
            Field::Failure => &fields.failure,
        };
        indices.iter().copied().map(RuleId::new)
    }

    pub(crate) fn has_successors(&self, rule: RuleId, field: Field) -> bool {
        self.successors(rule, field).len() > 0
    }

    /// Whether the rule can ever rewrite anything.
    pub(crate) fn can_apply(&self, rule: RuleId) -> bool {
        self.last_rule_free || self.has_successors(rule, Field::Success)
    }

    /// For each rule, whether it is one of `roots` or control can reach it from them.
    pub(crate) fn reach(&self, roots: impl IntoIterator<Item = RuleId>) -> Vec<bool> {
        reach(
            self.fields.len(),
            roots.into_iter().map(RuleId::index),
            |rule| {
                let fields = &self.fields[rule];
                fields.success.iter().chain(&fields.failure).copied()
            },
        )
    }
}

impl RewritingSystem for Program {
    /// A derivation may begin at any label, but one that begins with a failed check might as well
    /// begin at the label after it.
    fn first_rules(&self, grammar: &Grammar) -> Vec<RuleId> {
        grammar.alternatives(grammar.start()).collect()
    }

    fn flow(&self) -> &Program {
        self
    }

    fn obstacle(&self, grammar: &Grammar, rule: RuleId, count: FormCounts) -> Option<Obstacle> {
        if count(grammar.rule(rule).head) > 0 {
            (!self.can_apply(rule)).then_some(Obstacle::NoSuccessor(rule))
        } else {
            (!self.has_successors(rule, Field::Failure)).then_some(Obstacle::Absent(rule))
        }
    }

    fn may_end_after(&self, rule: RuleId, field: Field) -> bool {
        field == Field::Success && self.can_apply(rule)
    }
}

impl Grammar {
    /// Whether no conjunct is ε. In an unrestricted grammar, no rule may shorten a form.
    pub fn is_propagating(&self) -> bool {
        if !self.has_single_heads() {
            return self.shortening_rule().is_none();
        }
        self.conjuncts().all(|conjunct| !conjunct.body.is_empty())
    }

    /// The label of a rule, in a kind of grammar that has labels.
    pub(crate) fn label(&self, rule: RuleId) -> Option<&str> {
        match self.control() {
            Control::Free
            | Control::RandomContext(_)
            | Control::Unrestricted
            | Control::Pushdown(_) => None,
            Control::Programmed(_) | Control::Matrix(_) | Control::Regular(_) => {
                Some(self.rewriting()?.flow().label(rule))
            }
        }
    }
}
