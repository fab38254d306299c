//! The families of grammars.
//!
//! Code that prints or converts a control matches on [`Control`] without a wildcard, so that a new
//! family fails to compile until each such place has said what it means there. All other code asks
//! for the grammar's [`Semantics`](super::Semantics) or for a [`Capability`](super::Capability).

use super::{Context, Matrices, Program};

/// The family of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// One conjunct a rule.
    ContextFree,
    /// Rules may have several conjuncts.
    Conjunctive,
    /// Conjuncts may be negated.
    Boolean,
    /// Context-free rules with labels, and fields that say which rule comes next.
    Programmed,
    /// Context-free rules in sequences, each of which is applied as a whole.
    Matrix,
    /// Context-free rules that each need some symbols in the form, and the absence of others.
    RandomContext,
}

/// What decides, beside the form, which rule may be applied.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Control<'a> {
    /// Nothing: any rule may rewrite any occurrence of its head.
    Free,
    /// The fields of the rule before.
    Programmed(&'a Program),
    /// The matrix that the rule before belongs to.
    Matrix(&'a Matrices),
    /// The rest of the form. There is a context for each rule.
    RandomContext(&'a [Context]),
}

impl Kind {
    pub(crate) const ALL: [Kind; 6] = [
        Kind::ContextFree,
        Kind::Conjunctive,
        Kind::Boolean,
        Kind::Programmed,
        Kind::Matrix,
        Kind::RandomContext,
    ];

    /// The word that `%kind` and the JSON use.
    pub fn name(self) -> &'static str {
        match self {
            Kind::ContextFree => "context-free",
            Kind::Conjunctive => "conjunctive",
            Kind::Boolean => "boolean",
            Kind::Programmed => "programmed",
            Kind::Matrix => "matrix",
            Kind::RandomContext => "random-context",
        }
    }

    /// Whether `&` joins conjuncts, so that a derivation opens parentheses and glues them.
    pub(crate) fn has_conjunction(self) -> bool {
        match self {
            Kind::Conjunctive | Kind::Boolean => true,
            Kind::ContextFree | Kind::Programmed | Kind::Matrix | Kind::RandomContext => false,
        }
    }
}
