//! The propagating one-ND form and the closure constructions, against the definition of a derivation.

use super::*;
use crate::testing::regulated::{language, regulated_grammars};
use crate::testing::{for_all, grammar, programmed_grammars};
use proptest::prelude::*;
use std::collections::BTreeSet;

const LONGEST: usize = 5;

/// The result as a user would get it, by way of its text.
fn printed(steps: Result<Transformation, Error>) -> Grammar {
    grammar(&steps.unwrap().result().to_string())
}

#[test]
fn the_one_nd_form_of_a_propagating_grammar_erases_nothing() {
    for_all(1000, programmed_grammars(), |text| {
        let given = grammar(&text);
        let steps = one_nd_propagating(&given, &Budget::default()).unwrap();
        for stage in steps.stages() {
            assert!(stage.grammar.is_propagating());
            assert_eq!(
                language(&stage.grammar, LONGEST),
                language(&given, LONGEST),
                "{}",
                stage.title
            );
        }
        assert!(steps.result().program().unwrap().is_one_nd());
    });
    let erasing = one_nd_propagating(
        &grammar("1: S -> a S {1, 2}\n2: S -> ε {2}"),
        &Budget::default(),
    );
    assert!(
        erasing
            .unwrap_err()
            .to_string()
            .contains("`2: S -> ε` erases")
    );
}

#[test]
fn programmed_grammars_are_closed_under_union_and_concatenation() {
    for_all(
        400,
        (programmed_grammars(), programmed_grammars()),
        |texts| {
            let (first, second, budget) = (grammar(&texts.0), grammar(&texts.1), Budget::default());
            if first.program().unwrap().leftmost != second.program().unwrap().leftmost {
                return assert!(
                    union(&first, &second, &budget)
                        .unwrap_err()
                        .to_string()
                        .contains("leftmost")
                );
            }
            let (ours, theirs) = (language(&first, LONGEST), language(&second, LONGEST));
            assert_eq!(
                language(&printed(union(&first, &second, &budget)), LONGEST),
                &ours | &theirs
            );
            let joined = ours
                .iter()
                .flat_map(|one| theirs.iter().map(move |other| format!("{one}{other}")));
            assert_eq!(
                language(&printed(concat(&first, &second, &budget)), LONGEST),
                joined.filter(|it| it.len() <= LONGEST).collect()
            );
        },
    );
}

#[test]
fn reversal_and_intersection_keep_a_control() {
    for_all(
        500,
        prop_oneof![3 => programmed_grammars(), 1 => regulated_grammars()],
        |text| {
            let (given, budget) = (grammar(&text), Budget::default());
            if given.program().is_some_and(|it| it.leftmost) {
                return assert!(
                    reverse(&given, &budget).is_err()
                        && intersect_regex(&given, "a*", &budget).is_err()
                );
            }
            // The marker of a converted grammar takes one more place in a form.
            let short = |it: &Grammar| -> BTreeSet<String> {
                language(it, LONGEST)
                    .into_iter()
                    .filter(|word| word.len() < LONGEST)
                    .collect()
            };
            let words = short(&given);
            assert_eq!(
                short(&printed(reverse(&given, &budget))),
                words.iter().map(|it| it.chars().rev().collect()).collect()
            );
            let even = words
                .into_iter()
                .filter(|it| it.matches('a').count() % 2 == 0);
            assert_eq!(
                short(&printed(intersect_regex(&given, "(b*ab*a)*b*", &budget))),
                even.collect()
            );
        },
    );
}
