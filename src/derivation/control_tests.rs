//! Invariants, attempts, and matrix and random-context grammars, against brute force.

use super::*;
use crate::language::{Examiner, Judge, Rejection, Verdict, words};
use crate::present::rejection;
use crate::testing::regulated::{self, language, regulated_grammars};
use crate::testing::{for_all, grammar, input, programmed_grammars, sample, strings};
use proptest::prelude::*;

fn controlled_grammars() -> impl Strategy<Value = String> {
    prop_oneof![2 => programmed_grammars(), 3 => regulated_grammars(), 1 => regulated::scattered_grammars(), 1 => regulated::unrestricted_grammars()]
}

fn check_legal(grammar: &Grammar, derivation: &Derivation) {
    let steps: Vec<Step> = derivation.steps_from(0_u32.into()).collect();
    for pair in steps.windows(2) {
        assert!(
            pair[0]
                .legal_moves(grammar, &Budget::default())
                .unwrap()
                .contains(&pair[1].as_move())
        );
    }
}

#[test]
fn every_word_keeps_every_invariant_and_the_quick_search_decides_rightly() {
    for_all(600, controlled_grammars(), |text| {
        let grammar = grammar(&text);
        let expected = language(&grammar, 6);
        let found = Examiner::new(&grammar).invariants().to_vec();
        let judge = Judge::new(&grammar);
        for word in strings("ab", 4).into_iter().chain(expected.iter().cloned()) {
            let input = input(&grammar, &word);
            let is_word = expected.contains(&word);
            assert_eq!(
                judge.judge(&input, &Budget::default()),
                Verdict::of(is_word),
                "{word}"
            );
            assert!(
                !is_word
                    || found
                        .iter()
                        .all(|invariant| invariant.holds(input.tokens())),
                "{word}"
            );
        }
    });
}

#[test]
fn derivations_and_attempts_are_legal_and_no_step_towards_a_word_is_hopeless() {
    for_all(
        800,
        (controlled_grammars(), "[ab]{1,5}"),
        |(text, other)| {
            let grammar = grammar(&text);
            let budget = Budget::default();
            let bounds = Bounds::new(&grammar);
            let expected = language(&grammar, 5);
            for word in &expected {
                let input = input(&grammar, word);
                let Outcome::Found(found) =
                    Derivation::start(&grammar).finish(&input, Order::Leftmost, &budget)
                else {
                    panic!("{word}")
                };
                check_legal(&grammar, &found);
                assert!(found.last_step().may_end(&grammar));
                assert!(
                    found
                        .steps_from(0_u32.into())
                        .all(|step| bounds.verdict(&step, input.tokens()).is_none())
                );
            }
            if !expected.contains(&other) {
                check_legal(
                    &grammar,
                    &Attempt::new(&grammar, input(&grammar, &other).tokens(), &budget).derivation,
                );
            }
        },
    );
}

#[test]
fn words_printing_and_the_conversion_keep_the_language() {
    for_all(400, regulated_grammars(), |text| {
        let grammar = grammar(&text);
        let budget = Budget::default();
        let expected = regulated::language(&grammar, 5);
        let listed = words(&grammar, 5, usize::MAX, &budget).words;
        assert_eq!(listed.len(), expected.len());

        let reread = crate::testing::grammar(&grammar.to_string());
        assert_eq!(reread.kind(), grammar.kind());
        assert_eq!(regulated::language(&reread, 5), expected);

        let converted = crate::transform::programmed(&grammar, &budget).unwrap();
        let converted = crate::testing::grammar(&converted.result().to_string());
        // One more symbol leaves room for the marker.
        let mut found = language(&converted, 6);
        found.retain(|word| word.len() <= 5);
        assert_eq!(found, expected);
        assert!(grammar.has_appearance_checking() || !converted.has_appearance_checking());
    });
}

#[test]
fn rejections_have_their_reasons() {
    let cases = [
        (
            "programmed-anbncn",
            "aabbc",
            "every word has as many a as c; this has 2 and 1",
        ),
        (
            "matrix-anbncn",
            "aabcc",
            "every word has as many a as b; this has 2 and 1",
        ),
        (
            "programmed-ww",
            "abba",
            "the search is exhausted: no derivation reaches this string",
        ),
    ];
    for (name, text, expected) in cases {
        let grammar = sample(name);
        let input = input(&grammar, text);
        let found = Rejection::new(&Examiner::new(&grammar), &input, &Budget::default());
        assert_eq!(
            rejection::reason(&grammar, &input, found.invariant.as_ref()).to_string(),
            expected
        );
    }
}

#[test]
fn an_invariant_decides_what_a_search_never_would() {
    let pumping = grammar(
        "1: S -> A B {2, 5}\n2: A -> A A {3}\n3: A -> ε {4}\n4: B -> B B {7}\n7: B -> ε {2, \
         5}\n5: A -> a {6}\n6: B -> b {6}",
    );
    let budget = Budget::default().with_memory(1);
    assert_eq!(
        Judge::new(&pumping).judge(&input(&pumping, "aab"), &budget),
        Verdict::Rejected
    );
}

#[test]
fn sixty_tokens_of_equal_counts_need_few_configurations() {
    let equal = grammar(
        "1: S -> T T T {2, 5}\n2: T -> T T {3}\n3: T -> T T {4}\n4: T -> T T {2, 5}\n5: T -> a \
         {6}\n6: T -> b {7}\n7: T -> c {5}",
    );
    let word = "cabbcaacbbacabc".repeat(4);
    let budget = Budget::default().with_memory(32);
    let judge = Judge::new(&equal);
    assert_eq!(
        judge.judge(&input(&equal, &word), &budget),
        Verdict::Accepted
    );
    assert_eq!(
        judge.judge(&input(&equal, &word.replacen('a', "b", 1)), &budget),
        Verdict::Rejected
    );
}

#[test]
fn mistakes_in_matrices_and_contexts_are_named() {
    let cases = [
        ("%kind matrix\n(S -> a, S -> b", "not closed"),
        ("%kind matrix\n(S -> a | b)", "only one right side"),
        ("%kind matrix\n(S -> a, b)", "no arrow"),
        (
            "%kind random-context\nS -> a {X}",
            "`X` is not a nonterminal",
        ),
        (
            "%kind random-context\nS -> a | b {S}",
            "only one right side",
        ),
    ];
    for (text, expected) in cases {
        let error = text.parse::<Grammar>().unwrap_err().to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}
