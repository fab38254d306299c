//! Every algorithm gives the answers of the definitions.

mod fast_paths;

use super::*;
use crate::testing::{
    Family, any_grammar, for_all, grammar, grammars, input, oracle, sample, strings,
};
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::BTreeSet;

fn verdict(grammar: &Grammar, algorithm: Algorithm, input: &Input) -> bool {
    Recognizer::new(grammar, algorithm, &Budget::default())
        .unwrap()
        .accepts(input, &Budget::default())
        .unwrap()
}

/// The shift-reduce pass, whatever the length of the input.
fn shift_reduce(grammar: &Grammar, input: &Input) -> Option<bool> {
    let trie = Trie::new(grammar);
    deterministic::decide(
        &trie,
        &Lookahead::new(&trie),
        input.tokens(),
        &Budget::default(),
    )
    .unwrap()
}

/// Every cell and every verdict equals that of the literal algorithm.
fn check_against_literal(grammar: &Grammar, input: &Input) {
    let literal = Literal::run(grammar, input.tokens(), &Budget::default()).unwrap();
    let chart = Chart::new(grammar, input, &Budget::default()).unwrap();
    // Narrow spans first, so that rebuilt columns have to be widened.
    let mut reader = chart.reader();
    for (from, to) in oracle::spans(input.len()) {
        assert_eq!(reader.cell(from, to), literal.cell(from, to));
    }
    let accepted = literal
        .cell(0, input.len())
        .nonterminals
        .contains(&grammar.start());
    assert_eq!(chart.is_accepted(), accepted);
    assert_eq!(verdict(grammar, Algorithm::Auto, input), accepted);
    assert_eq!(verdict(grammar, Algorithm::Ghr, input), accepted);
    if let Some(linear) = Linear::new(grammar).filter(|_| input.first_foreign().is_none()) {
        assert_eq!(
            linear.accepts(input.tokens(), &Budget::default()),
            Ok(accepted)
        );
    }
    if grammar.is_context_free() && input.first_foreign().is_none() {
        assert!(shift_reduce(grammar, input).is_none_or(|verdict| verdict == accepted));
    }
}

/// An input that keeps the chart alive for as long as it can.
fn viable_input(grammar: &Grammar, picks: &[usize]) -> Input {
    let mut chart = Chart::new(grammar, &Input::default(), &Budget::default()).unwrap();
    let mut tokens = Vec::new();
    for pick in picks {
        let mut choices = chart.expected(tokens.len());
        choices.extend(
            grammar
                .terminals()
                .filter(|_| chart.expected(tokens.len()).is_empty()),
        );
        tokens.push(choices[pick % choices.len()]);
        chart.read(&tokens, &Budget::default()).unwrap();
    }
    grammar.input_of(&tokens)
}

#[test]
fn cells_are_those_of_the_definition() {
    for_all(1500, (any_grammar(false), "[ab]{0,6}"), |(text, word)| {
        let grammar = grammar(&text);
        let budget = Budget::default();
        let input = input(&grammar, &word);
        let facts = oracle::facts(&grammar, input.tokens());
        let predicted = oracle::predicted(&grammar, input.tokens(), &facts);
        let cells = Chart::new(&grammar, &input, &budget)
            .unwrap()
            .cells(&budget)
            .unwrap();
        for (from, to) in oracle::spans(input.len()) {
            let cell = cells
                .iter()
                .find(|cell| (cell.from, cell.to) == (from, to))
                .cloned()
                .unwrap_or_default();
            let mut expected = BTreeSet::new();
            for rule in grammar
                .rules()
                .iter()
                .filter(|rule| predicted.contains(&(rule.head, from)))
            {
                for body in rule.conjuncts.iter().map(|conjunct| &conjunct.body[..]) {
                    let dots = (0..=body.len()).filter(|&dot| {
                        oracle::body_derives(&facts, input.tokens(), &body[..dot], from, to)
                    });
                    expected.extend(dots.map(|dot| (rule.head, body, dot)));
                }
            }
            let mut found: Vec<_> = cell
                .items
                .iter()
                .map(|item| {
                    (
                        grammar.rules()[item.rule].head,
                        item.body(&grammar),
                        item.dot,
                    )
                })
                .collect();
            found.sort();
            assert_eq!(found, Vec::from_iter(expected));
            let finished = grammar.nonterminals().filter(|&head| {
                predicted.contains(&(head, from)) && facts.contains(&(head, from, to))
            });
            assert_eq!(cell.nonterminals, finished.collect::<Vec<_>>());
        }
        check_against_literal(&grammar, &input);
    });
}

#[test]
fn every_algorithm_decides_the_well_founded_language() {
    for_all(
        300,
        prop_oneof![any_grammar(false), any_grammar(true)],
        |text| {
            let grammar = grammar(&text);
            let budget = Budget::default();
            let algorithms = [
                Algorithm::Auto,
                Algorithm::Ghr,
                Algorithm::Cyk,
                Algorithm::Linear,
                Algorithm::Literal,
            ];
            let recognizers: Vec<_> = algorithms
                .iter()
                .filter_map(|&it| Recognizer::new(&grammar, it, &budget).ok())
                .collect();
            assert_eq!(recognizers.len(), 4 + usize::from(grammar.is_linear()));
            for word in strings("ab", 4) {
                let input = input(&grammar, &word);
                let expected = oracle::accepts(&grammar, &word);
                recognizers.iter().for_each(|it| {
                    assert_eq!(
                        it.accepts(&input, &budget),
                        Ok(expected),
                        "{word} by {it:?}"
                    )
                });
            }
        },
    );
}

#[test]
fn random_grammars_agree_with_the_literal_algorithm_across_word_boundaries() {
    let lengths = prop::sample::select(vec![63, 64, 65, 66, 127, 128, 129, 131]);
    for_all(
        70,
        (
            prop_oneof![any_grammar(false), any_grammar(true)],
            vec(0..6_usize, 131),
            lengths,
        ),
        |(text, picks, length)| {
            let grammar = grammar(&text);
            check_against_literal(&grammar, &viable_input(&grammar, &picks[..length]));
        },
    );
}

#[test]
fn an_updated_chart_equals_a_new_one() {
    let edits = vec((0..200_usize, "[ab]{0,70}|[ab?]{0,3}|a{70}"), 1..5);
    for_all(60, (any_grammar(false), edits), |(text, edits)| {
        let grammar = grammar(&text);
        let budget = Budget::default();
        let mut chart = Chart::new(&grammar, &Input::default(), &budget).unwrap();
        let mut word = String::new();
        for (keep, more) in edits {
            word = format!("{}{more}", &word[..keep.min(word.len())]);
            let input = input(&grammar, &word);
            chart.update(&input, &budget).unwrap();
            assert_eq!(
                chart.cells(&budget),
                Chart::new(&grammar, &input, &budget)
                    .unwrap()
                    .cells(&budget)
            );
        }
    });
}

#[test]
fn a_token_outside_the_alphabet_is_derived_by_nothing() {
    let grammar = grammar("%kind boolean\nS -> ~a | a");
    check_against_literal(&grammar, &input(&grammar, "a?a"));
    assert!(!verdict(&grammar, Algorithm::Auto, &input(&grammar, "a?a")));
}

#[test]
fn terminals_that_share_a_bit_of_lookahead_stay_apart() {
    let words: Vec<String> = (0..12_000)
        .map(|number| format!("w{number} S v{number}"))
        .collect();
    let grammar = grammar(&format!("%symbols words\nS -> ε | {}", words.join(" | ")));
    for (text, expected) in [
        ("w11999 w3 v3 v11999", true),
        ("w11999 w3 v11999 v3", false),
    ] {
        assert_eq!(
            verdict(&grammar, Algorithm::Ghr, &input(&grammar, text)),
            expected
        );
    }
}

#[test]
fn cyk_cells_hold_every_nonterminal_that_derives_the_substring() {
    for_all(
        200,
        (grammars(Family::Conjunctive, false), "[ab]{1,5}"),
        |(text, word)| {
            let given = grammar(&text);
            let budget = Budget::default();
            let normal = Cyk::new(&given, &budget).unwrap().grammar().clone();
            let input = input(&normal, &word);
            let cells = Cyk::new(&normal, &budget)
                .unwrap()
                .cells(&input, &budget)
                .unwrap();
            let found: oracle::Facts = cells
                .iter()
                .flat_map(|cell| {
                    cell.nonterminals
                        .iter()
                        .map(|&head| (head, cell.from, cell.to))
                })
                .collect();
            assert_eq!(
                found,
                oracle::facts(&normal, input.tokens())
                    .into_iter()
                    .filter(|(_, from, to)| from < to)
                    .collect()
            );
        },
    );
}

#[test]
fn limits_stop_every_algorithm() {
    let grammar = grammar("S -> aSa | bSb | a | ε");
    let input = input(&grammar, &"a".repeat(3_000_000));
    for algorithm in [
        Algorithm::Auto,
        Algorithm::Ghr,
        Algorithm::Cyk,
        Algorithm::Linear,
        Algorithm::Literal,
    ] {
        let recognizer = Recognizer::new(&grammar, algorithm, &Budget::default()).unwrap();
        assert_eq!(
            recognizer.accepts(&input, &Budget::default().with_memory(1)),
            Err(Stop::Memory(1))
        );
        let limit = std::time::Duration::from_millis(20);
        assert!(
            recognizer
                .accepts(&input, &Budget::default().with_timeout(limit))
                .is_err()
        );
    }
}
