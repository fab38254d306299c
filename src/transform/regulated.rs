//! Matrix and random-context grammars as programmed ones.

use super::{Caption, Error, Limit, Transformation};
use crate::budget::Budget;
use crate::grammar::{
    Builder, Capability, Conjunct, Context, Control, Fields, Grammar, Matrices, Nonterminal,
    Program, Refusal, Regulation, Rule, Symbol,
};

const OF_MATRICES: Caption = Caption {
    title: "Chain the rules of each matrix",
    sentence: "Each rule passes to the next of its matrix, and the last to any first one. A \
               marker keeps the form from being a word until a matrix has ended.",
};
const OF_CONTEXTS: Caption = Caption {
    title: "Check each context in turn",
    sentence: "A rule primes the occurrence that it will rewrite, checks the rest of the form a \
               symbol at a time, and then rewrites it.",
};
const UNCHANGED: Caption = Caption {
    title: "Nothing to do",
    sentence: "The grammar is programmed already.",
};

/// An equivalent programmed grammar. It checks for appearance only if the given one does.
///
/// # Errors
///
/// Fails as [every transform](super#errors) can.
pub fn programmed(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let steps = Transformation::of(grammar);
    match grammar.control() {
        Control::Programmed(_) => steps.then(UNCHANGED, budget, |grammar, _| Ok(grammar.clone())),
        Control::Matrix(matrices) => steps.then(OF_MATRICES, budget, |grammar, limit| {
            of_matrices(grammar, matrices, limit)
        }),
        Control::RandomContext(contexts) => steps.then(OF_CONTEXTS, budget, |grammar, limit| {
            of_contexts(grammar, contexts, limit)
        }),
        Control::Free => Err(Refusal::of(grammar, Capability::Control).into()),
    }
}

/// Rules with their fields. Their labels are their numbers, from 1.
struct Work {
    builder: Builder,
    program: Program,
}

impl Work {
    fn new(grammar: &Grammar) -> Self {
        Work {
            builder: Builder::with_symbols_of(grammar),
            program: Program::default(),
        }
    }

    /// The index of the rule after the one that is added next.
    fn following(&self) -> Vec<usize> {
        vec![self.builder.rules.len() + 1]
    }

    fn add(
        &mut self,
        head: Nonterminal,
        body: &[Symbol],
        success: Vec<usize>,
        failure: Vec<usize>,
    ) {
        self.builder.rules.push(Rule {
            head,
            conjuncts: vec![Conjunct::positive(body.to_vec())],
        });
        self.program.fields.push(Fields {
            label: self.builder.rules.len().to_string(),
            success,
            failure,
        });
    }

    fn finish(mut self, start: Nonterminal, limit: &mut Limit) -> Result<Grammar, Error> {
        self.builder.regulation = Some(Regulation::Programmed(self.program));
        limit.build(self.builder, start)
    }
}

fn of_matrices(
    grammar: &Grammar,
    matrices: &Matrices,
    limit: &mut Limit,
) -> Result<Grammar, Error> {
    let mut work = Work::new(grammar);
    // A derivation may begin at any label, and a new start symbol keeps it out of mid-matrix.
    let start = work
        .builder
        .fresh(&format!("{}'", grammar.name(grammar.start())));
    let marker = work.builder.fresh("End");
    // The new first rule moves all the others down by one.
    let erasing = grammar.rules().len() + 1;
    let firsts: Vec<usize> = matrices
        .all
        .iter()
        .map(|matrix| matrix.rules.start + 1)
        .collect();
    let after_a_matrix = [&firsts[..], &[erasing]].concat();

    work.add(
        start,
        &[grammar.start().into(), marker.into()],
        after_a_matrix.clone(),
        Vec::new(),
    );
    for rule in grammar.rule_ids() {
        let success = if matrices.is_last(rule) {
            after_a_matrix.clone()
        } else {
            work.following()
        };
        let failure = if matrices.is_optional[rule.index()] {
            success.clone()
        } else {
            Vec::new()
        };
        work.add(
            grammar.rule(rule).head,
            grammar.rule(rule).body(),
            success,
            failure,
        );
    }
    work.add(marker, &[], vec![erasing], Vec::new());
    work.finish(start, limit)
}

fn of_contexts(
    grammar: &Grammar,
    contexts: &[Context],
    limit: &mut Limit,
) -> Result<Grammar, Error> {
    let mut work = Work::new(grammar);
    let checks = |context: &Context| context.permitting.len() + context.forbidding.len();
    let mut firsts = Vec::new();
    let mut count = 0;
    for context in contexts {
        firsts.push(count);
        count += if checks(context) == 0 {
            1
        } else {
            checks(context) + 2
        };
    }
    limit.allow(count)?;

    let mut primed = vec![None; grammar.nonterminals().len()];
    for (rule, context) in grammar.rules().iter().zip(contexts) {
        let mut head = rule.head;
        if checks(context) > 0 {
            head = *primed[head.index()]
                .get_or_insert_with(|| work.builder.fresh(&format!("{}'", grammar.name(head))));
            work.add(rule.head, &[head.into()], work.following(), Vec::new());
        }
        for &needed in &context.permitting {
            work.add(needed, &[needed.into()], work.following(), Vec::new());
        }
        for &forbidden in &context.forbidding {
            work.add(forbidden, &[forbidden.into()], Vec::new(), work.following());
        }
        work.add(head, rule.body(), firsts.clone(), Vec::new());
    }
    work.finish(grammar.start(), limit)
}
