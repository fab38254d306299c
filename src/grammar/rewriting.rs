//! How a grammar is decided, and what a kind that is decided by rewriting has to supply.
//!
//! In `S -> a S b`, what `S` derives depends on its rules alone, so a chart can work it out for
//! each span of the input. In a matrix grammar, whether a rule may rewrite `S` depends on the rest
//! of the form, so only a search through whole forms can decide. [`Semantics`] tells the two apart.
//!
//! A *configuration* of that search is a form and the rule to try on it. The search, stepping, the
//! listing of words, the invariants and the best attempt are each written once, against
//! [`RewritingSystem`].

use super::{Field, Grammar, Nonterminal, Program, Regulation, RuleId, Symbol, Veto};
use std::ops::Deref;
use std::sync::Arc;

/// How the words of a grammar are decided.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Semantics<'a> {
    /// By a chart, which says what each nonterminal derives over each span.
    Spans,
    /// By a search through the forms that this system reaches.
    Rewriting(&'a Rewriting),
}

/// Says how often a nonterminal occurs in a form.
pub(crate) type FormCounts<'a> = &'a dyn Fn(Nonterminal) -> usize;

/// A control over context-free rules.
pub(crate) trait RewritingSystem {
    /// The rules that a derivation may begin with. With the start symbol, they are the first
    /// configurations.
    fn first_rules(&self, grammar: &Grammar) -> Vec<RuleId>;

    /// Which rule may follow which. It may allow too much, as long as
    /// [`obstacle`](Self::obstacle) rules out the rest: the cuts of the search are drawn from it.
    fn flow(&self) -> &Program;

    /// Why a rule that the flow offers is no move on this form. If nothing is in its way, the rule
    /// rewrites an occurrence of its head, or takes its failure field where there is none.
    fn obstacle(&self, grammar: &Grammar, rule: RuleId, count: FormCounts) -> Option<Obstacle>;

    /// Whether a string of terminals counts as a word after this rule has taken this field.
    fn may_end_after(&self, rule: RuleId, field: Field) -> bool;

    /// Nonterminals that are surely not in the rest of the form when this rule applies. They only
    /// sharpen the invariants, so it is always sound to name none.
    fn forbidden(&self, _rule: RuleId) -> &[Nonterminal] {
        &[]
    }
}

/// The rewriting system of a grammar. It is cheap to clone.
#[derive(Clone, Debug)]
pub(crate) struct Rewriting(pub(super) Arc<Regulation>);

impl Deref for Rewriting {
    type Target = dyn RewritingSystem;

    fn deref(&self) -> &Self::Target {
        match &*self.0 {
            Regulation::Programmed(system) => system,
            Regulation::Matrix(system) => system,
            Regulation::RandomContext(system) => system,
        }
    }
}

/// Why something that looks like a move is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// The head of this rule is absent, and its failure field is empty.
    Absent(RuleId),
    /// The head of this rule is present, but its success field is empty.
    NoSuccessor(RuleId),
    /// A matrix would come to this rule, and not find its head.
    Matrix { stuck: RuleId },
    /// The rest of the form keeps this random-context rule from applying.
    Context(RuleId, Veto),
    /// The field that the last step took is empty.
    NoLabel,
    /// The conjuncts of this rule have become different strings.
    Mismatch(RuleId),
    /// This conjunct of this rule is negated, and derives the string.
    Negation(RuleId, usize),
    /// This nonterminal has no rules.
    NoRules(Symbol),
}

impl Grammar {
    pub(crate) fn semantics(&self) -> Semantics<'_> {
        match &self.rewriting {
            None => Semantics::Spans,
            Some(system) => Semantics::Rewriting(system),
        }
    }

    /// For code that has nothing to do unless the grammar is decided by rewriting.
    pub(crate) fn rewriting(&self) -> Option<&Rewriting> {
        self.rewriting.as_ref()
    }
}
