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
use smallvec::{SmallVec, smallvec};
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

/// A control over the rules.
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

    /// What the rule replaces, where that may be more than its head.
    fn left_side(&self, _rule: RuleId) -> Option<&[Symbol]> {
        None
    }

    /// Whether a step may depend on where the symbols stand, and not only on their counts.
    fn sees_order(&self) -> bool {
        false
    }

    /// Whether a rule may rewrite its left side, which stands at this place of the form.
    fn allows_place(
        &self,
        _grammar: &Grammar,
        _rule: RuleId,
        _form: &[Symbol],
        _at: usize,
    ) -> bool {
        true
    }

    /// Whether the step after this rule must be to the right of what it has written.
    fn goes_on_to_the_right(&self, _rule: RuleId) -> bool {
        false
    }
}

impl dyn RewritingSystem {
    /// The places from `first` on at which the rule may rewrite the form.
    pub fn places<'a>(
        &'a self,
        grammar: &'a Grammar,
        rule: RuleId,
        form: &'a [Symbol],
        first: usize,
    ) -> impl Iterator<Item = usize> + 'a {
        let left_side = grammar.left_side(rule);
        (first..form.len()).filter(move |&at| {
            form[at] == left_side[0]
                && form[at..].starts_with(&left_side)
                && self.allows_place(grammar, rule, form, at)
        })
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
            Regulation::Controlled(system) => system,
            Regulation::Unrestricted(system) => system,
            Regulation::Pushdown(system) => system,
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
    /// The left side of this rule is nowhere in the form. For a move, the stack has another top.
    NoPlace(RuleId),
    /// This move would read what does not come next in the input.
    OtherInput(RuleId),
    /// The contexts of this rule hold of no way to the input.
    Contexts(RuleId),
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

    /// What a rule replaces. In most kinds that is its head.
    pub(crate) fn left_side(&self, rule: RuleId) -> SmallVec<[Symbol; 4]> {
        match self.rewriting().and_then(|system| system.left_side(rule)) {
            Some(symbols) => symbols.into(),
            None => smallvec![self.rule(rule).head.into()],
        }
    }

    /// Whether each rule replaces one nonterminal. The rules are then a grammar by themselves, which
    /// derives all that this one does, and a derivation has a tree.
    pub(crate) fn has_single_heads(&self) -> bool {
        self.kind.serves(super::Capability::Trees)
    }

    /// For code that has nothing to do unless the grammar is decided by rewriting.
    pub(crate) fn rewriting(&self) -> Option<&Rewriting> {
        self.rewriting.as_ref()
    }
}
