//! The families of grammars, and what each of them can do.
//!
//! Code that differs by family matches on [`Control`] or [`Kind`] without a wildcard, or asks for a
//! capability here. A new family then fails to compile until every such place has said what it
//! means there.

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

    /// Whether what a nonterminal derives depends on its rules alone. Only then does the chart
    /// decide membership, can trees be counted, and can rules be rewritten one by one.
    pub(crate) fn has_chart(self) -> bool {
        match self {
            Kind::ContextFree | Kind::Conjunctive | Kind::Boolean => true,
            Kind::Programmed | Kind::Matrix | Kind::RandomContext => false,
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
