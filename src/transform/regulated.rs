//! Matrix, random-context and controlled grammars as programmed ones.

use super::programmed::{Place, Work};
use super::{Caption, Error, Limit, Transformation};
use crate::budget::Budget;
use crate::grammar::{
    Builder, Capability, Context, Control, Field, Grammar, Refusal, RewritingSystem, RuleId,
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
const OF_EXPRESSION: Caption = Caption {
    title: "Follow the expression",
    sentence: "Each occurrence of a label in the expression is a rule, and passes to those that can come next there. A marker keeps the form from being a word until the expression has ended.",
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
        Control::Regular(control) => steps.then(OF_EXPRESSION, budget, |grammar, limit| {
            with_end_marker(grammar, control, limit)
        }),
        Control::Programmed(_) => steps.then(UNCHANGED, budget, |grammar, _| Ok(grammar.clone())),
        Control::Matrix(matrices)
            if !matrices.is_scattered
                && let Some(system) = grammar.rewriting() =>
        {
            steps.then(OF_MATRICES, budget, |grammar, limit| {
                with_end_marker(grammar, &**system, limit)
            })
        }
        Control::RandomContext(contexts) => steps.then(OF_CONTEXTS, budget, |grammar, limit| {
            of_contexts(grammar, contexts, limit)
        }),
        Control::Matrix(_) | Control::Free | Control::Unrestricted | Control::Pushdown(_) => {
            Err(Refusal::of(grammar, Capability::ToProgrammed).into())
        }
    }
}

/// The flow of a system as a program. A new first rule also writes a marker, and only the rules with
/// which a derivation may end pass to the rule that erases it.
fn with_end_marker(
    grammar: &Grammar,
    system: &dyn RewritingSystem,
    limit: &mut Limit,
) -> Result<Grammar, Error> {
    let mut work = Work::empty(Builder::with_symbols_of(grammar), false);
    // A derivation may begin at any label, and a new start symbol keeps it from beginning midway.
    let start = work
        .builder
        .fresh(&format!("{}'", grammar.name(grammar.start())));
    let marker = work.builder.fresh("End");
    let entry = work.add_numbered(start, &[grammar.start().into(), marker.into()], None);
    let copies: Vec<RuleId> = grammar
        .rules()
        .iter()
        .map(|rule| work.add_numbered(rule.head, rule.body(), None))
        .collect();
    let erasing = work.add_last(marker, &[]);

    let copied = |rule: RuleId| copies[rule.index()];
    work.set(
        Place::success_of(entry),
        &system
            .first_rules(grammar)
            .into_iter()
            .map(copied)
            .collect::<Vec<_>>(),
    );
    for rule in grammar.rule_ids() {
        for field in Field::BOTH {
            let ending = system.may_end_after(rule, field).then_some(erasing);
            let next: Vec<RuleId> = system
                .flow()
                .successors(rule, field)
                .map(copied)
                .chain(ending)
                .collect();
            work.set(
                Place {
                    rule: copied(rule),
                    field,
                },
                &next,
            );
        }
    }
    work.finish(start, limit)
}

fn of_contexts(
    grammar: &Grammar,
    contexts: &[Context],
    limit: &mut Limit,
) -> Result<Grammar, Error> {
    let mut work = Work::empty(Builder::with_symbols_of(grammar), false);
    let checks = |context: &Context| context.permitting.len() + context.forbidding.len();
    let mut firsts = Vec::new();
    let mut count = 0;
    for context in contexts {
        firsts.push(RuleId::new(count));
        count += if checks(context) == 0 {
            1
        } else {
            checks(context) + 2
        };
    }
    limit.allow(count)?;

    let following = |work: &Work| Some(RuleId::new(work.builder.rules.len() + 1));
    let mut primed = vec![None; grammar.nonterminals().len()];
    for (rule, context) in grammar.rules().iter().zip(contexts) {
        let mut head = rule.head;
        if checks(context) > 0 {
            head = *primed[head.index()]
                .get_or_insert_with(|| work.builder.fresh(&format!("{}'", grammar.name(head))));
            work.add_numbered(rule.head, &[head.into()], following(&work));
        }
        for &needed in &context.permitting {
            work.add_numbered(needed, &[needed.into()], following(&work));
        }
        for &forbidden in &context.forbidding {
            let next = following(&work);
            let check = work.add_numbered(forbidden, &[forbidden.into()], None);
            work.set(
                Place {
                    rule: check,
                    field: Field::Failure,
                },
                next.as_slice(),
            );
        }
        let rewriting = work.add_numbered(head, rule.body(), None);
        work.set(Place::success_of(rewriting), &firsts);
    }
    work.finish(grammar.start(), limit)
}
