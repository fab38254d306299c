//! What the tests of all modules share: seeded random grammars, and the definitions read as
//! literally as can be.

pub(crate) mod oracle;
pub(crate) mod regulated;

use crate::grammar::{Grammar, Input};
use crate::samples::Sample;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

/// Runs a property on so many cases. They are the same on every run, unless `GRAMSCOPE_SEED` names
/// another number.
pub(crate) fn for_all<S: Strategy>(cases: u32, strategy: S, property: impl Fn(S::Value)) {
    let seed: u64 = std::env::var("GRAMSCOPE_SEED").map_or(1, |seed| seed.parse().unwrap());
    let config = Config {
        cases,
        failure_persistence: None,
        max_shrink_iters: 300,
        ..Config::default()
    };
    let random = TestRng::from_seed(RngAlgorithm::ChaCha, &seed.to_le_bytes().repeat(4));
    let outcome = TestRunner::new_with_rng(config, random).run(&strategy, |value| {
        property(value);
        Ok(())
    });
    if let Err(failure) = outcome {
        panic!("{failure}");
    }
}

pub(crate) fn grammar(text: &str) -> Grammar {
    text.parse()
        .unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

pub(crate) fn sample(name: &str) -> Grammar {
    grammar(Sample::named(name).unwrap().text)
}

pub(crate) fn input(grammar: &Grammar, text: &str) -> Input {
    grammar.tokenize(text).unwrap()
}

/// Every string over `alphabet` up to a length, shortest first.
pub(crate) fn strings(alphabet: &str, longest: usize) -> Vec<String> {
    let longer = |level: &Vec<String>| {
        Some(
            level
                .iter()
                .flat_map(|word| {
                    alphabet
                        .chars()
                        .map(move |letter| format!("{word}{letter}"))
                })
                .collect(),
        )
    };
    std::iter::successors(Some(vec![String::new()]), longer)
        .take(longest + 1)
        .flatten()
        .collect()
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    ContextFree,
    Conjunctive,
    Boolean,
}

fn body(linear: bool) -> impl Strategy<Value = String> {
    vec(
        prop::sample::select(vec!["a", "b", "a", "b", "S", "A", "B", "C"]),
        0..4,
    )
    .prop_map(move |mut symbols| {
        let mut nonterminals = 0;
        symbols.retain(|symbol| {
            nonterminals += usize::from(!"ab".contains(symbol));
            !linear || nonterminals <= 1 || "ab".contains(symbol)
        });
        if symbols.is_empty() {
            "ε".to_owned()
        } else {
            symbols.join(" ")
        }
    })
}

/// Texts of grammars over a and b, with ε, unit conjuncts, cycles and nonterminals that have no
/// rules.
pub(crate) fn grammars(family: Family, linear: bool) -> impl Strategy<Value = String> + Clone {
    let sign = prop::bool::weighted(if family == Family::Boolean { 0.25 } else { 0.0 });
    let conjunct = (sign, body(linear))
        .prop_map(|(negated, body)| if negated { format!("~{body}") } else { body });
    let count = prop::sample::select(if family == Family::ContextFree {
        vec![1]
    } else {
        vec![1, 1, 1, 2, 2, 3]
    });
    let rule = (
        prop::sample::select(vec!["S", "S", "A", "B", "C"]),
        vec(conjunct, 3),
        count,
    )
        .prop_map(|(head, conjuncts, count)| {
            format!("{head} -> {}\n", conjuncts[..count].join(" & "))
        });
    let kind = if family == Family::Boolean {
        "%kind boolean\n"
    } else {
        ""
    };
    (vec(rule, 4..12)
        .prop_map(move |rules| format!("{kind}%terminals a b\n%start S\n{}", rules.concat())))
    .prop_filter("a cycle through a negation", |text| {
        text.parse::<Grammar>().is_ok()
    })
    .boxed()
}

pub(crate) fn any_grammar(linear: bool) -> impl Strategy<Value = String> + Clone {
    prop_oneof![
        grammars(Family::ContextFree, linear),
        grammars(Family::Conjunctive, linear),
        grammars(Family::Boolean, linear)
    ]
}

/// Texts of programmed grammars without erasing rules, so that every search ends.
pub(crate) fn programmed_grammars() -> impl Strategy<Value = String> {
    let symbols = vec(
        prop::sample::select(vec!["a", "a", "b", "A", "A", "B", "S"]),
        1..4,
    );
    let rule = (
        prop::sample::select(vec!["S", "A", "A", "B"]),
        symbols,
        vec(0..7_usize, 0..5),
        vec(0..7_usize, 0..4),
        any::<bool>(),
    );
    (vec(rule, 3..8), any::<[bool; 5]>()).prop_map(
        |(rules, [checking, one_letter, free, leftmost, rare])| {
            let field = |labels: &[usize]| {
                labels
                    .iter()
                    .map(|label| (label % rules.len() + 1).to_string())
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            let mut text = [
                "%last-rule free\n".repeat(free.into()),
                "%rewrite leftmost\n".repeat((leftmost && rare).into()),
            ]
            .concat();
            for (at, (head, body, success, failure, sweeps)) in rules.iter().enumerate() {
                let body = if one_letter {
                    body.join(" ").replace('b', "a")
                } else {
                    body.join(" ")
                };
                let success = if *sweeps && checking {
                    field(&[at])
                } else {
                    field(success)
                };
                let failure = if checking {
                    field(failure)
                } else {
                    String::new()
                };
                text += &format!(
                    "{}: {} -> {body} {{{success}}} {{{failure}}}\n",
                    at + 1,
                    if at == 0 { "S" } else { head }
                );
            }
            text
        },
    )
}
