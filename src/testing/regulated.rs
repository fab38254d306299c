//! Random matrix and random-context grammars, and their languages by the definitions. No rule
//! erases.

use crate::grammar::{Control, Grammar, RuleId, Symbol};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use std::collections::BTreeSet;

const OPENING: &str = "%terminals a b\n%start S\n";

fn rule() -> impl Strategy<Value = String> {
    let body = vec(select(vec!["a", "a", "b", "A", "B"]), 1..3);
    (select(vec!["S", "A", "A", "B", "B"]), body)
        .prop_map(|(head, body)| format!("{head} -> {}", body.join(" ")))
}

fn matrix_grammars() -> impl Strategy<Value = String> {
    let marked = (rule(), select(vec!["", "", " ?"])).prop_map(|(rule, mark)| rule + mark);
    let matrix = vec(marked, 1..4).prop_map(|rules| format!("({})\n", rules.join(", ")));
    vec(matrix, 2..6).prop_map(|matrices| {
        format!(
            "%kind matrix\n{OPENING}(S -> A B)\n(B -> b, A -> a)\n{}",
            matrices.concat()
        )
    })
}

fn random_context_grammars() -> impl Strategy<Value = String> {
    let set = || subsequence(vec!["S", "A", "B"], 0..2).prop_map(|symbols| symbols.join(", "));
    let line = (rule(), set(), set())
        .prop_map(|(rule, needed, forbidden)| format!("{rule} {{{needed}}} {{{forbidden}}}\n"));
    vec(line, 2..8).prop_map(|lines| {
        format!(
            "%kind random-context\n{OPENING}S -> A B\nA -> a {{B}}\nB -> b {{}} {{A}}\n{}",
            lines.concat()
        )
    })
}

pub(crate) fn regulated_grammars() -> impl Strategy<Value = String> {
    prop_oneof![matrix_grammars(), random_context_grammars()]
}

/// Each way to apply a rule, with the rest of the form.
fn rewritings(grammar: &Grammar, rule: RuleId, form: &[Symbol]) -> Vec<(Vec<Symbol>, Vec<Symbol>)> {
    let rule = grammar.rule(rule);
    let places = (0..form.len()).filter(|&at| form[at] == rule.head.into());
    places
        .map(|at| {
            (
                [&form[..at], rule.body(), &form[at + 1..]].concat(),
                [&form[..at], &form[at + 1..]].concat(),
            )
        })
        .collect()
}

fn successors(grammar: &Grammar, form: &[Symbol]) -> Vec<Vec<Symbol>> {
    let mut found = Vec::new();
    match grammar.control() {
        Control::Matrix(matrices) => {
            for matrix in &matrices.all {
                let step = |forms: Vec<Vec<Symbol>>, rule: RuleId| {
                    let one = |form: Vec<Symbol>| match rewritings(grammar, rule, &form) {
                        none if none.is_empty() && matrices.is_optional[rule.index()] => vec![form],
                        ways => ways.into_iter().map(|(new, _)| new).collect(),
                    };
                    forms.into_iter().flat_map(one).collect()
                };
                found.extend(matrix.rule_ids().fold(vec![form.to_vec()], step));
            }
        }
        Control::RandomContext(contexts) => {
            for (rule, context) in grammar.rule_ids().zip(contexts) {
                for (new, rest) in rewritings(grammar, rule, form) {
                    let occurs = |&symbol| rest.contains(&Symbol::Nonterminal(symbol));
                    if context.permitting.iter().all(occurs)
                        && !context.forbidding.iter().any(occurs)
                    {
                        found.push(new);
                    }
                }
            }
        }
        Control::Free | Control::Programmed(_) => unreachable!(),
    }
    found
}

pub(crate) fn language(grammar: &Grammar, longest: usize) -> BTreeSet<String> {
    let mut seen = BTreeSet::new();
    let mut stack = vec![vec![Symbol::from(grammar.start())]];
    while let Some(form) = stack.pop() {
        if form.len() <= longest && seen.insert(form.clone()) {
            stack.extend(successors(grammar, &form));
        }
    }
    let words = seen
        .iter()
        .filter(|form| form.iter().all(|symbol| symbol.is_terminal()));
    words
        .map(|word| word.iter().map(|&symbol| grammar.name(symbol)).collect())
        .collect()
}
