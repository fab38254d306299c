//! Ambiguity against counting, and a grammar for each kind of proof.

use super::*;
use crate::forest::Forest;
use crate::recognize::Chart;
use crate::testing::{Family, for_all, grammar, grammars, input, strings};
use std::cell::Cell;

fn has_two_trees(grammar: &Grammar, word: &str) -> bool {
    let budget = Budget::default();
    let chart = Chart::new(grammar, &input(grammar, word), &budget).unwrap();
    Forest::new(&chart, &budget)
        .count()
        .unwrap()
        .exceeds(&1_u32.into())
}

/// Each proof is tried by itself, so that no witness can come before it and hide a wrong one.
#[test]
fn no_method_proves_an_ambiguous_grammar_unambiguous() {
    let (by_table, by_overlaps, ambiguous) = (Cell::new(0), Cell::new(0), Cell::new(0));
    for_all(1200, grammars(Family::ContextFree, false), |text| {
        let grammar = grammar(&text);
        let (mut rules, start) = Rules::of(&grammar);
        rules.trim(&[start]);
        let limited = || Budget::default().for_steps(crate::budget::Steps::millions(1));
        let is_ambiguous = strings("ab", 6)
            .iter()
            .any(|word| has_two_trees(&grammar, word));
        let verdicts = [
            (
                matches!(determinism(&rules, start, true, &limited()), Ok(Some(_))),
                &by_table,
            ),
            (
                matches!(
                    overlaps::clear_all(&rules, &mut Vec::new(), &limited()),
                    Ok(Some(_))
                ),
                &by_overlaps,
            ),
        ];
        for (is_proved, count) in verdicts {
            assert!(!(is_proved && is_ambiguous));
            count.set(count.get() + usize::from(is_proved));
        }
        if is_ambiguous {
            let Ok(Ambiguity::Ambiguous(found)) =
                decide(&grammar, false, Effort(0.1), &Budget::default())
            else {
                panic!("no witness")
            };
            assert!(has_two_trees(&grammar, found[0].input.text()));
            ambiguous.set(ambiguous.get() + 1);
        }
    });
    assert!(
        [by_table.get(), by_overlaps.get(), ambiguous.get()]
            .iter()
            .all(|&count| count > 150)
    );
}

#[test]
fn each_method_proves_a_grammar_that_the_earlier_ones_cannot() {
    type IsMethod = fn(&Proof) -> bool;
    #[rustfmt::skip]
    let cases: [(&str, IsMethod); 5] = [
        ("S -> a S", |it| matches!(it, Proof::Empty)),
        ("S -> a S b | ε", |it| matches!(it, Proof::Deterministic(it) if !it.is_mirrored)),
        ("S -> A x b | B x c\nA -> a A | a\nB -> a B | a", |it| matches!(it, Proof::Deterministic(it) if it.is_mirrored)),
        ("S -> a S a | b S b | ε", |it| matches!(it, Proof::NoOverlap { .. })),
        ("S -> A | B\nA -> a A b | a b\nB -> a B b b | a b b", |it| matches!(it, Proof::NoOverlap { .. })),
    ];
    for (text, is_method) in cases {
        let answer = decide(&grammar(text), false, Effort::default(), &Budget::default()).unwrap();
        assert!(
            matches!(answer, Ambiguity::Unambiguous(proof) if is_method(&proof)),
            "{text}"
        );
    }
}

#[test]
fn precedence_counts_only_where_it_is_obeyed_and_each_cause_has_a_witness() {
    let sums = grammar("%left +\nE -> E + E | n");
    let decide =
        |grammar: &Grammar| decide(grammar, true, Effort(0.05), &Budget::default()).unwrap();
    assert!(matches!(decide(&sums), Ambiguity::Ambiguous(found) if found.len() == 1));
    assert!(matches!(
        decide(&sums.obeying_precedence(true)),
        Ambiguity::Unambiguous(_)
    ));
    let two_causes = grammar("S -> A | B\nA -> A A | a\nB -> b | C\nC -> b");
    assert!(matches!(decide(&two_causes), Ambiguity::Ambiguous(found) if found.len() == 2));
}
