//! The place of a grammar in Chomsky's hierarchy. It goes by the shape of the rules: the language itself
//! may well have a simpler grammar.

use super::{Grammar, Kind, RuleId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ChomskyType {
    /// With a rule that shortens a form.
    Unrestricted(RuleId),
    /// With a rule that has several symbols on its left.
    ContextSensitive(RuleId),
    /// With a rule that is not right-linear.
    ContextFree(RuleId),
    RightLinear,
    LeftLinear,
}

impl ChomskyType {
    pub fn number(self) -> u8 {
        match self {
            ChomskyType::Unrestricted(_) => 0,
            ChomskyType::ContextSensitive(_) => 1,
            ChomskyType::ContextFree(_) => 2,
            ChomskyType::RightLinear | ChomskyType::LeftLinear => 3,
        }
    }

    /// The rule that keeps the grammar from the next type.
    pub fn obstacle(self) -> Option<RuleId> {
        match self {
            ChomskyType::Unrestricted(rule)
            | ChomskyType::ContextSensitive(rule)
            | ChomskyType::ContextFree(rule) => Some(rule),
            ChomskyType::RightLinear | ChomskyType::LeftLinear => None,
        }
    }
}

impl Grammar {
    /// `None` for the kinds that stand beside the hierarchy.
    pub(crate) fn chomsky_type(&self) -> Option<ChomskyType> {
        if !self.is_context_free() && self.kind != Kind::Unrestricted {
            return None;
        }
        if let Some(wide) = self.rule_ids().find(|&rule| self.left_side(rule).len() > 1) {
            return Some(self.shortening_rule().map_or(
                ChomskyType::ContextSensitive(wide),
                ChomskyType::Unrestricted,
            ));
        }
        let body = |rule: RuleId| self.rule(rule).body().iter();
        let is_left_linear = self
            .rule_ids()
            .all(|rule| body(rule).skip(1).all(|it| it.is_terminal()));
        Some(
            match self
                .rule_ids()
                .find(|&rule| body(rule).rev().skip(1).any(|it| it.is_nonterminal()))
            {
                None => ChomskyType::RightLinear,
                Some(_) if is_left_linear => ChomskyType::LeftLinear,
                Some(rule) => ChomskyType::ContextFree(rule),
            },
        )
    }

    /// The first rule that makes a form shorter. `S -> ε` does not count, if `S` is on no right side.
    pub(crate) fn shortening_rule(&self) -> Option<RuleId> {
        let may_be_empty = |rule: RuleId| {
            self.left_side(rule)[..] == [self.start.into()] && !self.uses(self.start)
        };
        self.rule_ids().find(|&rule| {
            self.rule(rule).body().len() < self.left_side(rule).len() && !may_be_empty(rule)
        })
    }

    pub(crate) fn rule_against_linear(&self) -> Option<RuleId> {
        self.rule_ids().find(|&rule| {
            self.rule(rule)
                .conjuncts
                .iter()
                .any(|it| it.nonterminals().count() > 1)
        })
    }
}
