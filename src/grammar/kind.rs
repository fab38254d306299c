//! The families of grammars.
//!
//! Code that prints or converts a control matches on [`Control`] without a wildcard, so that a new
//! family fails to compile until each such place has said what it means there. All other code asks
//! for the grammar's [`Semantics`](super::Semantics) or for a [`Capability`](super::Capability).

use super::{Context, Matrices, Program, Pushdown, RegularControl};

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
    /// Context-free rules in tuples, whose heads are rewritten at once where they stand in order.
    Scattered,
    /// Context-free rules whose labels must spell a word of a regular expression.
    Controlled,
    /// Conjunctive rules, whose conjuncts may speak of what comes before and after the substring.
    Contexts,
    /// Rules may have several symbols on the left. A [`Rule`](super::Rule) has the first nonterminal
    /// among them as its head.
    Unrestricted,
    /// A pushdown automaton. A [`Rule`](super::Rule) stands for a move: its head is the old state, and its
    /// body is what is read, the new state, and what is pushed.
    Pushdown,
}

/// What decides, beside the form, which rule may be applied.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Control<'a> {
    /// Nothing: any rule may rewrite any occurrence of its head.
    Free,
    /// The fields of the rule before.
    Programmed(&'a Program),
    /// The matrix that the rule before belongs to. A rule with scattered context is a matrix too.
    Matrix(&'a Matrices),
    /// The rest of the form. There is a context for each rule.
    RandomContext(&'a [Context]),
    /// The labels of all the rules before.
    Regular(&'a RegularControl),
    /// The neighbours of the head, which the rule rewrites with it.
    Unrestricted,
    /// The state, the top of the stack, and the input.
    Pushdown(&'a Pushdown),
}

impl Kind {
    pub(crate) const ALL: [Kind; 11] = [
        Kind::ContextFree,
        Kind::Conjunctive,
        Kind::Boolean,
        Kind::Programmed,
        Kind::Matrix,
        Kind::RandomContext,
        Kind::Scattered,
        Kind::Controlled,
        Kind::Contexts,
        Kind::Unrestricted,
        Kind::Pushdown,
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
            Kind::Scattered => "scattered",
            Kind::Controlled => "controlled",
            Kind::Contexts => "contexts",
            Kind::Unrestricted => "unrestricted",
            Kind::Pushdown => "pushdown",
        }
    }

    /// What one of this kind is called in a sentence: "a matrix grammar".
    pub(crate) fn noun(self) -> String {
        match self {
            Kind::Contexts => "a grammar with contexts".to_owned(),
            Kind::Unrestricted => "an unrestricted grammar".to_owned(),
            Kind::Pushdown => "a pushdown automaton".to_owned(),
            _ => format!("a {} grammar", self.name()),
        }
    }

    /// What can follow "this one is".
    pub(crate) fn predicate(self) -> String {
        match self {
            Kind::Contexts | Kind::Pushdown => self.noun(),
            _ => self.name().to_owned(),
        }
    }

    /// What the rules of this kind are called, in the singular.
    pub(crate) fn rule_noun(self) -> &'static str {
        if self == Kind::Pushdown {
            "move"
        } else {
            "rule"
        }
    }

    /// Whether `&` joins conjuncts, so that a derivation opens parentheses and glues them.
    pub(crate) fn has_conjunction(self) -> bool {
        match self {
            Kind::Conjunctive | Kind::Boolean | Kind::Contexts => true,
            Kind::ContextFree
            | Kind::Programmed
            | Kind::Matrix
            | Kind::RandomContext
            | Kind::Scattered
            | Kind::Controlled
            | Kind::Unrestricted
            | Kind::Pushdown => false,
        }
    }
}
