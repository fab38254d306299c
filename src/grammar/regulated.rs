//! The controls of matrix and random-context grammars, as in Dassow and Păun, "Regulated Rewriting
//! in Formal Language Theory".
//!
//! Each also implies a [`Program`]: which rule may follow which. Searches and invariants work on
//! that, and ask here for what a program cannot say.

use super::{Control, Field, Fields, Grammar, Nonterminal, Program, RuleId};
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

/// A control as a grammar stores it.
#[derive(Clone, Debug)]
pub(crate) enum Regulation {
    Programmed(Program),
    Matrix(Matrices, Program),
    RandomContext(Vec<Context>, Program),
}

impl Regulation {
    pub fn of_matrices(matrices: Matrices) -> Self {
        let flow = matrices.flow();
        Regulation::Matrix(matrices, flow)
    }

    pub fn of_contexts(contexts: Vec<Context>) -> Self {
        let any = |rule: usize| Fields {
            label: (rule + 1).to_string(),
            success: (0..contexts.len()).collect(),
            failure: Vec::new(),
        };
        let flow = Program {
            fields: (0..contexts.len()).map(any).collect(),
            ..Program::default()
        };
        Regulation::RandomContext(contexts, flow)
    }
}

impl Grammar {
    /// Which rule may follow which, in any grammar that has a control.
    pub(crate) fn flow(&self) -> Option<&Program> {
        match self.regulation.as_deref()? {
            Regulation::Programmed(flow)
            | Regulation::Matrix(_, flow)
            | Regulation::RandomContext(_, flow) => Some(flow),
        }
    }

    /// Whether a step can depend on a symbol being absent.
    pub(crate) fn has_appearance_checking(&self) -> bool {
        match self.control() {
            Control::Free => false,
            Control::Programmed(program) => program.has_appearance_checking(),
            Control::Matrix(matrices) => matrices.is_optional.contains(&true),
            Control::RandomContext(contexts) => contexts
                .iter()
                .any(|context| !context.forbidding.is_empty()),
        }
    }

    /// The rules that a derivation may begin with. A programmed one may begin at any label, but one
    /// that begins with a failed check might as well begin at the label after it.
    pub(crate) fn first_rules(&self) -> Vec<RuleId> {
        match self.control() {
            Control::Matrix(matrices) => matrices.all.iter().map(Matrix::first).collect(),
            Control::Free | Control::Programmed(_) | Control::RandomContext(_) => {
                self.alternatives(self.start()).collect()
            }
        }
    }

    /// Whether a string of terminals counts as a word after this rule has taken this field.
    pub(crate) fn may_end_after(&self, rule: RuleId, field: Field) -> bool {
        match self.control() {
            Control::Matrix(matrices) => {
                matrices.is_last(rule)
                    && (field == Field::Success || matrices.is_optional[rule.index()])
            }
            Control::Programmed(program) => field == Field::Success && program.can_apply(rule),
            Control::Free | Control::RandomContext(_) => field == Field::Success,
        }
    }

    /// What a rule asks of the rest of the form, in a kind of grammar whose rules do.
    pub(crate) fn context(&self, rule: RuleId) -> Option<&Context> {
        match self.control() {
            Control::RandomContext(contexts) => contexts.get(rule.index()),
            Control::Free | Control::Programmed(_) | Control::Matrix(_) => None,
        }
    }
}
