//! Pushdown automata against the definition, and against their grammars.

use super::*;
use crate::grammar::Terminal;
use crate::language::{Judge, Verdict, words};
use crate::notation::{Dialect, read};
use crate::present::rejection;
use crate::testing::{Family, for_all, grammar, grammars, input, oracle, sample, strings};
use crate::transform;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::BTreeSet;

fn automata() -> impl Strategy<Value = String> {
    let state = || select(vec!["p", "q", "A"]);
    let stack = || select(vec!["ε", "ε", "A", "A", "B", "Z", "A Z", "A A", "B A B"]);
    let line = (
        state(),
        select(vec!["ε", "a", "a", "b", "b", "a b"]),
        stack(),
        state(),
        stack(),
    )
        .prop_map(|(from, read, pop, to, push)| format!("{from}, {read}, {pop} -> {to}, {push}\n"));
    (
        select(vec!["", "%final q\n", "%final p A\n"]),
        select(vec!["", "%bottom Z\n", "%bottom A Z\n"]),
        vec(line, 3..14),
        any::<bool>(),
    )
        .prop_map(|(finals, bottom, mut moves, always_pops)| {
            // An automaton that always pops takes a shorter way to its grammar.
            if always_pops {
                moves
                    .iter_mut()
                    .for_each(|it| *it = it.replace("ε ->", "Z Z ->"));
            }
            format!(
                "%kind pushdown\n%terminals a b\n%start p\n{finals}{bottom}{}",
                moves.concat()
            )
        })
}

/// Whether a run with a low stack accepts, and how far such runs get.
fn by_definition(grammar: &Grammar, tokens: &[Terminal]) -> (bool, usize) {
    let automaton = grammar.pushdown().unwrap();
    let mut seen = BTreeSet::new();
    let mut pending = vec![(0, grammar.start(), automaton.bottom.clone())];
    while let Some((at, state, stack)) = pending.pop() {
        if stack.len() <= 7 && seen.insert((at, state, stack.clone())) {
            let legal = automaton.transitions.iter().filter(|it| {
                it.from == state && tokens[at..].starts_with(&it.read) && stack.starts_with(&it.pop)
            });
            pending.extend(legal.map(|it| {
                (
                    at + it.read.len(),
                    it.to,
                    [&it.push, &stack[it.pop.len()..]].concat(),
                )
            }));
        }
    }
    let accepts = seen.iter().any(|(at, state, stack)| {
        *at == tokens.len() && automaton.accepts_in(*state, stack.is_empty())
    });
    (accepts, seen.last().unwrap().0)
}

fn assert_is_a_run(grammar: &Grammar, input: &Input, derivation: &Derivation) {
    let steps: Vec<Step> = derivation.steps_from(0_u32.into()).collect();
    for pair in steps.windows(2) {
        let prospects = pair[0].prospects_for(
            grammar,
            input,
            Order::Leftmost,
            usize::MAX,
            &Budget::default(),
        );
        assert!(prospects.unwrap().moves.contains(&pair[1].as_move()));
    }
}

#[test]
fn a_verdict_has_a_real_run_and_agrees_with_the_grammar_of_triples() {
    for_all(400, automata(), |text| {
        let (automaton, budget) = (grammar(&text), Budget::default());
        let triples = Judge::new(&transform::grammar_of(&automaton, &budget).unwrap());
        for word in strings("ab", 4) {
            let input = input(&automaton, &word);
            let (has_low_run, furthest) = by_definition(&automaton, input.tokens());
            let verdict = Judge::new(&automaton).judge(&input, &budget);
            assert_eq!(verdict, triples.judge(&input, &budget), "{word}");
            if let Outcome::Found(run) = Derivation::find(&automaton, &input, &budget) {
                assert_eq!(verdict, Verdict::Accepted);
                assert_is_a_run(&automaton, &input, &run);
                assert_eq!(
                    run.last_step().result(&automaton).as_deref(),
                    Some(input.tokens())
                );
            } else {
                assert!(verdict == Verdict::Rejected && !has_low_run, "{word}");
                let best = Attempt::new(&automaton, input.tokens(), &budget).derivation;
                assert_is_a_run(&automaton, &input, &best);
                assert!(
                    best.last_step()
                        .configuration(&automaton)
                        .unwrap()
                        .read
                        .len()
                        >= furthest,
                    "{word}"
                );
            }
        }
    });
}

#[test]
fn an_automaton_reads_back_from_its_text_and_from_jflap() {
    for_all(200, automata(), |text| {
        let automaton = grammar(&text);
        let listed = |it: &Grammar| words(it, 4, usize::MAX, &Budget::default());
        let printed = grammar(&automaton.to_string());
        assert_eq!(printed.to_string(), automaton.to_string());
        let through_jflap = read(
            &crate::export::grammar_jflap(&automaton).unwrap(),
            Dialect::Jflap,
        )
        .grammar
        .unwrap();
        assert_eq!(
            [listed(&printed), listed(&through_jflap)],
            [listed(&automaton), listed(&automaton)]
        );
    });
}

#[test]
fn both_automata_of_a_grammar_have_its_language() {
    for_all(200, grammars(Family::ContextFree, false), |text| {
        let (rules, budget) = (grammar(&text), Budget::default());
        for convert in [transform::top_down, transform::bottom_up] {
            let automaton = grammar(&convert(&rules, &budget).unwrap().result().to_string());
            let judge = Judge::new(&automaton);
            for word in strings("ab", 4) {
                assert_eq!(
                    judge.judge(&input(&automaton, &word), &budget),
                    Verdict::of(oracle::accepts(&rules, &word)),
                    "{word}"
                );
            }
        }
    });
}

#[test]
fn a_rejection_says_how_far_the_best_run_gets() {
    let counter = grammar("%kind pushdown\np, a, ε -> p, A\np, b, A -> q, ε\nq, b, A -> q, ε");
    for (automaton, word, reason) in [
        (
            &counter,
            "aabab",
            "the best run reads 3 of 5 tokens: state q with A on top has no way to read token 4, \"a\"",
        ),
        (
            &counter,
            "aab",
            "no run accepts: the input has ended, and the stack still has A",
        ),
        (
            &counter,
            "b",
            "no run reads a token: state p with an empty stack has no way to read token 1, \"b\"",
        ),
        (
            &sample("pushdown-palindromes"),
            "ab",
            "no run accepts: the input has ended, and state pop is not final",
        ),
    ] {
        assert_eq!(
            rejection::reason_within(automaton, &input(automaton, word), None, &Budget::default())
                .to_string(),
            reason
        );
    }
}

#[test]
fn strings_on_the_stack_are_cut_as_they_are_meant() {
    for (moves, expected) in [
        (
            "%bottom Z0\nδ(q0, 0, Z0) = {(q0, 0Z0), (q1, λ)}",
            "q0, 0, Z0 → q0, 0 Z0; q0, 0, Z0 → q1, ε",
        ),
        (
            "p, ab, ε -> q, XY | p, $",
            "p, a b, ε → q, X Y; p, a b, ε → p, $",
        ),
        (
            "p, (, ε -> p, (\np, ), ( -> p,",
            "p, '(', ε → p, '('; p, ')', '(' → p, ε",
        ),
        (
            "p, 'id', Expr -> p, Term Rest",
            "p, id, Expr → p, Term Rest",
        ),
        ("(p, ',', ε) -> (q, ε)", "p, ',', ε → q, ε"),
    ] {
        let automaton = grammar(&format!("%kind pushdown\n{moves}"));
        let shown: Vec<String> = automaton
            .rule_ids()
            .map(|it| crate::present::show::rule(&automaton, it).to_string())
            .collect();
        assert_eq!(shown.join("; "), expected);
    }
}

#[test]
fn the_stack_does_not_run_empty_within_a_move() {
    let automaton = grammar("%kind pushdown\n%bottom Z\np, a, Z -> p, ε\np, b, Z Z -> p, ε");
    let budget = Budget::default();
    let triples = Judge::new(&transform::grammar_of(&automaton, &budget).unwrap());
    for word in strings("ab", 2) {
        assert_eq!(
            triples.judge(&input(&automaton, &word), &budget) == Verdict::Accepted,
            word == "a",
            "{word}"
        );
    }
}
