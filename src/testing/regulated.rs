//! Random matrix, random-context, scattered, controlled and unrestricted grammars, and their languages by
//! the definitions. No rule shortens a form.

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

pub(crate) fn scattered_grammars() -> impl Strategy<Value = String> {
    let tuple = vec(rule(), 1..4).prop_map(|rules| {
        let (heads, sides): (Vec<_>, Vec<_>) =
            rules.iter().filter_map(|it| it.split_once(" -> ")).unzip();
        format!("({}) -> ({})\n", heads.join(", "), sides.join(", "))
    });
    vec(tuple, 2..6).prop_map(|tuples| {
        format!(
            "%kind scattered\n{OPENING}(S) -> (A B)\n(S) -> (B A S)\n(A, B) -> (a, b)\n{}",
            tuples.concat()
        )
    })
}

pub(crate) fn unrestricted_grammars() -> impl Strategy<Value = String> {
    let symbol = || select(vec!["", "a", "b", "A", "B"]);
    let line = (
        symbol(),
        select(vec!["A", "B"]),
        symbol(),
        vec(select(vec!["a", "b", "A", "B"]), 4),
        0..2_usize,
    )
        .prop_map(|(before, head, after, right, more)| {
            let left = [before, head, after].concat();
            format!("{left} -> {}\n", right[..left.len() + more].concat())
        });
    vec(line, 2..7).prop_map(|lines| {
        format!(
            "%kind unrestricted\n{OPENING}S -> AB | bS | ABS\nA -> a\nBa -> ab\n{}",
            lines.concat()
        )
    })
}

pub(crate) fn controlled_grammars() -> impl Strategy<Value = String> {
    let label = select(vec!["2", "3", "4", "5", "6", "ε"]).prop_map(str::to_owned);
    let expression = label.prop_recursive(4, 12, 2, |inner| {
        let pair = (inner.clone(), select(vec![" ", " ", " | "]), inner.clone())
            .prop_map(|(one, sign, other)| format!("({one}{sign}{other})"));
        prop_oneof![
            pair,
            (inner, select(vec!["*", "+", "?"])).prop_map(|(one, sign)| format!("({one}){sign}"))
        ]
    });
    (expression, vec(rule(), 3)).prop_map(|(expression, rules)| {
let labelled: String = (4..).zip(rules).map(|(label, rule)| format!("{label}: {rule}\n")).collect();
format!("%kind controlled\n{OPENING}%control 1 ({expression}) (2 3)* 2?\n1: S -> A B\n2: A -> a\n3: B -> b\n{labelled}")
})
}

pub(crate) fn regulated_grammars() -> impl Strategy<Value = String> {
    prop_oneof![
        matrix_grammars(),
        random_context_grammars(),
        controlled_grammars()
    ]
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
        Control::Matrix(matrices) if matrices.is_scattered => {
            for matrix in &matrices.all {
                // Each is what has been written, and the place from which the form is still as it was.
                let mut ways = vec![(Vec::new(), 0)];
                for rule in matrix.rule_ids().map(|it| grammar.rule(it)) {
                    let onward = |(done, from): (Vec<Symbol>, usize)| {
                        (from..form.len())
                            .filter(|&at| form[at] == rule.head.into())
                            .map(move |at| ([&done, &form[from..at], rule.body()].concat(), at + 1))
                    };
                    ways = ways.into_iter().flat_map(onward).collect();
                }
                found.extend(
                    ways.into_iter()
                        .map(|(done, from)| [&done, &form[from..]].concat()),
                );
            }
        }
        Control::Unrestricted => {
            for rule in grammar.rule_ids() {
                let left = grammar.left_side(rule);
                let places = (0..form.len()).filter(|&at| form[at..].starts_with(&left));
                found.extend(places.map(|at| {
                    [
                        &form[..at],
                        grammar.rule(rule).body(),
                        &form[at + left.len()..],
                    ]
                    .concat()
                }));
            }
        }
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
        Control::Free | Control::Programmed(_) | Control::Regular(_) | Control::Pushdown(_) => {
            unreachable!()
        }
    }
    found
}

/// The labels are digits, and another library reads the expression.
fn controlled_language(grammar: &Grammar, expression: &str, longest: usize) -> BTreeSet<String> {
    use regex_automata::dfa::{Automaton, dense};
    let pattern = format!("^(?:{})$", expression.replace(' ', "").replace('ε', "(?:)"));
    let labels = dense::DFA::new(&pattern).unwrap();
    let first = labels
        .start_state_forward(&regex_automata::Input::new(""))
        .unwrap();
    let mut words = BTreeSet::new();
    let mut seen = BTreeSet::new();
    let mut stack = vec![(vec![Symbol::from(grammar.start())], first)];
    while let Some((form, state)) = stack.pop() {
        if form.len() > longest
            || labels.is_dead_state(state)
            || !seen.insert((form.clone(), state))
        {
            continue;
        }
        if form.iter().all(|it| it.is_terminal())
            && labels.is_match_state(labels.next_eoi_state(state))
        {
            words.insert(form.iter().map(|&it| grammar.name(it)).collect());
        }
        for rule in grammar.written_rule_ids() {
            let next = labels.next_state(state, grammar.label(rule).unwrap().as_bytes()[0]);
            stack.extend(
                rewritings(grammar, rule, &form)
                    .into_iter()
                    .map(|(new, _)| (new, next)),
            );
        }
    }
    words
}

pub(crate) fn language(grammar: &Grammar, longest: usize) -> BTreeSet<String> {
    match grammar.control() {
        Control::Regular(control) => {
            return controlled_language(grammar, &control.expression, longest);
        }
        Control::Programmed(_) => {
            return super::oracle::programmed_language(grammar, longest)
                .into_keys()
                .collect();
        }
        _ => {}
    }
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
