//! The controls of matrix and random-context grammars, as in Dassow and Păun, "Regulated Rewriting
//! in Formal Language Theory".
//!
//! A rule with scattered context, `(A, B) -> (a, b)`, is the matrix `(A -> a, B -> b)` in which each
//! rule works to the right of the one before (Greibach and Hopcroft, 1969).
//!
//! Each is a [`RewritingSystem`], whose flow is the [`Program`] that it implies.

use super::unrestricted::UnrestrictedSystem;
use super::{
    Control, Field, Fields, FormCounts, Grammar, Nonterminal, Obstacle, Program, Pushdown,
    RegularControl, RewritingSystem, RuleId, Symbol,
};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Any matrix or rule may follow any other, so the implied program is quadratic in their number.
pub(crate) const MAX_REGULATED_RULES: usize = 2000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Matrix {
    pub label: Option<String>,
    /// Its rules stand one after the other in the grammar.
    pub rules: Range<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Matrices {
    pub all: Vec<Matrix>,
    /// For each rule, whether it is skipped where its head is absent.
    pub is_optional: Vec<bool>,
    /// Whether they are rules with scattered context.
    pub is_scattered: bool,
}

impl Matrix {
    pub fn first(&self) -> RuleId {
        RuleId::new(self.rules.start)
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        self.rules.clone().map(RuleId::new)
    }
}

impl Matrices {
    /// The place of the matrix that a rule belongs to.
    pub fn index_of(&self, rule: RuleId) -> usize {
        self.all
            .partition_point(|matrix| matrix.rules.end <= rule.index())
    }

    pub fn of(&self, rule: RuleId) -> &Matrix {
        &self.all[self.index_of(rule)]
    }

    pub fn is_last(&self, rule: RuleId) -> bool {
        self.of(rule).rules.end == rule.index() + 1
    }

    /// Each rule has the label of its matrix, or else its number.
    fn flow(&self) -> Program {
        let firsts: Vec<usize> = self.all.iter().map(|matrix| matrix.rules.start).collect();
        let mut fields = Vec::new();
        for (index, matrix) in self.all.iter().enumerate() {
            let label = matrix
                .label
                .clone()
                .unwrap_or_else(|| format!("m{}", index + 1));
            for rule in matrix.rules.clone() {
                let success = if rule + 1 == matrix.rules.end {
                    firsts.clone()
                } else {
                    vec![rule + 1]
                };
                let failure = if self.is_optional[rule] {
                    success.clone()
                } else {
                    Vec::new()
                };
                fields.push(Fields {
                    label: label.clone(),
                    success,
                    failure,
                });
            }
        }
        Program {
            fields,
            ..Program::default()
        }
    }
}

/// What a random-context rule asks of the rest of the form.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Context {
    pub permitting: Vec<Nonterminal>,
    pub forbidding: Vec<Nonterminal>,
}

/// The symbol that keeps a random-context rule from applying.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Veto {
    Missing(Nonterminal),
    Present(Nonterminal),
}

impl Context {
    /// `count` says how often a nonterminal is in the form, with the occurrence that is rewritten.
    pub fn veto(&self, head: Nonterminal, count: impl Fn(Nonterminal) -> usize) -> Option<Veto> {
        let is_in_rest = |symbol: &&Nonterminal| count(**symbol) > usize::from(**symbol == head);
        let missing = self
            .permitting
            .iter()
            .find(|symbol| !is_in_rest(symbol))
            .copied()
            .map(Veto::Missing);
        missing.or_else(|| {
            self.forbidding
                .iter()
                .find(is_in_rest)
                .copied()
                .map(Veto::Present)
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct MatrixSystem {
    pub(super) matrices: Matrices,
    flow: Program,
}

impl RewritingSystem for MatrixSystem {
    fn first_rules(&self, _: &Grammar) -> Vec<RuleId> {
        self.matrices.all.iter().map(Matrix::first).collect()
    }

    fn flow(&self) -> &Program {
        &self.flow
    }

    /// A matrix applies as a whole or not at all, and only the counts decide which. So it is played
    /// through on the counts at its first rule, and nothing can stop it after that.
    fn obstacle(&self, grammar: &Grammar, rule: RuleId, count: FormCounts) -> Option<Obstacle> {
        let matrix = self.matrices.of(rule);
        if rule != matrix.first() {
            return None;
        }
        let mut counts: FxHashMap<Nonterminal, usize> = FxHashMap::default();
        for each in matrix.rule_ids() {
            let head = grammar.rule(each).head;
            let heads = counts.entry(head).or_insert_with(|| count(head));
            if *heads > 0 {
                *heads -= 1;
                for written in grammar.rule(each).symbols().filter_map(Symbol::nonterminal) {
                    *counts.entry(written).or_insert_with(|| count(written)) += 1;
                }
            } else if !self.matrices.is_optional[each.index()] {
                return Some(Obstacle::Matrix { stuck: each });
            }
        }
        None
    }

    fn may_end_after(&self, rule: RuleId, field: Field) -> bool {
        let has_passed = field == Field::Success || self.matrices.is_optional[rule.index()];
        has_passed && self.matrices.is_last(rule)
    }

    fn sees_order(&self) -> bool {
        self.matrices.is_scattered
    }

    /// With scattered context, the later heads must be there in order.
    fn allows_place(&self, grammar: &Grammar, rule: RuleId, form: &[Symbol], at: usize) -> bool {
        let mut rest = form[at + 1..].iter();
        let mut later = self
            .matrices
            .of(rule)
            .rule_ids()
            .filter(|&other| other > rule);
        !self.matrices.is_scattered
            || later.all(|other| rest.any(|&symbol| symbol == grammar.rule(other).head.into()))
    }

    fn goes_on_to_the_right(&self, rule: RuleId) -> bool {
        self.matrices.is_scattered && !self.matrices.is_last(rule)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct RandomContextSystem {
    /// One for each rule.
    pub(super) contexts: Vec<Context>,
    flow: Program,
}

impl RewritingSystem for RandomContextSystem {
    fn first_rules(&self, grammar: &Grammar) -> Vec<RuleId> {
        grammar.alternatives(grammar.start()).collect()
    }

    fn flow(&self) -> &Program {
        &self.flow
    }

    fn obstacle(&self, grammar: &Grammar, rule: RuleId, count: FormCounts) -> Option<Obstacle> {
        let head = grammar.rule(rule).head;
        if count(head) == 0 {
            return Some(Obstacle::Absent(rule));
        }
        let veto = self.contexts[rule.index()].veto(head, count)?;
        Some(Obstacle::Context(rule, veto))
    }

    fn may_end_after(&self, _: RuleId, field: Field) -> bool {
        field == Field::Success
    }

    fn forbidden(&self, rule: RuleId) -> &[Nonterminal] {
        &self.contexts[rule.index()].forbidding
    }
}

/// A control as a grammar stores it.
#[derive(Clone, Debug)]
pub(crate) enum Regulation {
    Programmed(Program),
    Matrix(MatrixSystem),
    RandomContext(RandomContextSystem),
    Controlled(RegularControl),
    Unrestricted(UnrestrictedSystem),
    Pushdown(Pushdown),
}

impl Regulation {
    pub fn of_matrices(matrices: Matrices) -> Self {
        let flow = matrices.flow();
        Regulation::Matrix(MatrixSystem { matrices, flow })
    }

    pub fn of_contexts(contexts: Vec<Context>) -> Self {
        let flow = Program::in_any_order(contexts.len());
        Regulation::RandomContext(RandomContextSystem { contexts, flow })
    }

    pub fn of_left_sides(left_sides: Vec<Vec<Symbol>>) -> Self {
        Regulation::Unrestricted(UnrestrictedSystem::new(left_sides))
    }
}

impl Grammar {
    /// Whether a step can depend on a symbol being absent.
    pub(crate) fn has_appearance_checking(&self) -> bool {
        match self.control() {
            Control::Free | Control::Regular(_) | Control::Unrestricted | Control::Pushdown(_) => {
                false
            }
            Control::Programmed(program) => program.has_appearance_checking(),
            Control::Matrix(matrices) => matrices.is_optional.contains(&true),
            Control::RandomContext(contexts) => contexts
                .iter()
                .any(|context| !context.forbidding.is_empty()),
        }
    }
}
