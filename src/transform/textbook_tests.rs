//! The textbooks' normal forms, and the binary form under negation.

use super::*;
use crate::recognize::{Algorithm, Recognizer};
use crate::testing::{Family, for_all, grammar, grammars, input, oracle, strings};

fn assert_keeps_language(given: &Grammar, steps: &Transformation) {
    let expected = oracle::language(given, "ab", 4);
    for stage in steps.stages() {
        let printed = grammar(&stage.grammar.to_string());
        let recognizer = Recognizer::general(&printed, true);
        let mut accepted = strings("ab", 4);
        accepted.retain(|word| {
            recognizer
                .accepts(&input(&printed, word), &Budget::default())
                .unwrap()
        });
        assert_eq!(accepted, expected, "{}", stage.title);
    }
}

#[test]
fn each_stage_of_each_book_keeps_the_language() {
    for_all(200, grammars(Family::ContextFree, false), |text| {
        let (given, budget) = (grammar(&text), Budget::default());
        for convert in [chomsky_by_sipser, chomsky_by_hopcroft] {
            let steps = convert(&given, &budget).unwrap();
            assert!(steps.result().is_binary());
            assert_keeps_language(&given, &steps);
        }
        // This construction is exponential, and a few of the grammars show it.
        if let Ok(steps) =
            greibach_by_hopcroft(&given, &budget.for_steps(crate::budget::Steps::millions(1)))
        {
            assert!(steps.result().is_greibach());
            assert_keeps_language(&given, &steps);
        }
    });
}

#[test]
fn the_stages_have_the_rules_and_the_sets_of_the_books() {
    let (given, budget) = (
        grammar("S -> A S A | a B\nA -> B | S\nB -> b | ε"),
        Budget::default(),
    );
    assert_eq!(
        chomsky_by_sipser(&given, &budget)
            .unwrap()
            .result()
            .rules()
            .len(),
        19
    );
    let steps = chomsky_by_hopcroft(&given, &budget).unwrap();
    let findings: Vec<String> = steps
        .stages()
        .iter()
        .flat_map(|it| &it.findings)
        .map(Finding::to_string)
        .collect();
    assert_eq!(
        findings,
        [
            "nullable: A, B",
            "unit pairs: (A, S), (A, B)",
            "generating: S, A, B",
            "reachable: S, A, B"
        ]
    );
}

#[test]
fn the_binary_form_and_cyk_take_negation() {
    for_all(500, grammars(Family::Boolean, false), |text| {
        let (given, budget) = (grammar(&text), Budget::default());
        let steps = binary(&given, &budget).unwrap();
        assert!(steps.result().is_binary());
        assert_keeps_language(&given, &steps);
        let cyk = Recognizer::new(&given, Algorithm::Cyk, &budget).unwrap();
        for word in strings("ab", 4) {
            assert_eq!(
                cyk.accepts(&input(&given, &word), &budget),
                Ok(oracle::accepts(&given, &word)),
                "{word}"
            );
        }
    });
}
