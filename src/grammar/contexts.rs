//! Conjuncts about what comes before and after a substring, as in Barash and Okhotin (2014, 2015).
//!
//! In `B -> b & ◁ A`, a `b` is a `B` only where all that comes before it is an `A`. Such conjuncts are
//! kept beside the rules. The rules alone are a conjunctive grammar that derives at least as much.

use super::{Builder, Grammar, RuleId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ContextOperator {
    /// All that comes before the substring.
    Left,
    /// That, and the substring itself.
    ExtendedLeft,
    /// The substring, and all that comes after it.
    ExtendedRight,
    /// All that comes after it.
    Right,
}

impl ContextOperator {
    pub const ALL: [Self; 4] = [
        Self::Left,
        Self::ExtendedLeft,
        Self::ExtendedRight,
        Self::Right,
    ];

    pub fn sign(self) -> &'static str {
        match self {
            Self::Left => "◁",
            Self::ExtendedLeft => "⊴",
            Self::ExtendedRight => "⊵",
            Self::Right => "▷",
        }
    }

    pub fn ascii(self) -> &'static str {
        match self {
            Self::Left => "<",
            Self::ExtendedLeft => "<=",
            Self::ExtendedRight => ">=",
            Self::Right => ">",
        }
    }

    /// The span that it looks at, from the substring `from..to` of an input of this length.
    pub fn span(self, from: usize, to: usize, length: usize) -> (usize, usize) {
        match self {
            Self::Left => (0, from),
            Self::ExtendedLeft => (0, to),
            Self::ExtendedRight => (from, length),
            Self::Right => (to, length),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ContextConjunct {
    pub operator: ContextOperator,
    pub body: Vec<Symbol>,
}

impl Grammar {
    pub(crate) fn contexts_of(&self, rule: RuleId) -> &[ContextConjunct] {
        self.contexts.get(rule.index()).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn has_contexts(&self) -> bool {
        self.kind == super::Kind::Contexts
    }

    /// The conjunctive grammar of the same rules, under the same numbers.
    pub(crate) fn without_contexts(&self) -> Grammar {
        let mut builder = Builder::with_rules_of(self);
        builder.contexts.clear();
        builder.kind = Some(super::Kind::Conjunctive);
        // Only negation can keep rules from being a grammar, and there is none.
        builder.build(self.start).unwrap_or_else(|_| self.clone())
    }
}
