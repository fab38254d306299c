//! Grammars with contexts, against the least fixpoint that defines them.

use super::*;
use crate::derivation::{Derivation, Order, Outcome};
use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol, Terminal};
use crate::language::words;
use crate::present::diagnosis;
use crate::testing::{Family, for_all, grammar, grammars, input, oracle, sample, strings};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::collections::BTreeSet;

type Facts = BTreeSet<(Nonterminal, usize, usize)>;

fn grammars_with_contexts() -> impl Strategy<Value = String> {
    let context = (
        select(vec!["", "", "", "<", "⊴", ">=", "▷"]),
        select(vec!["ε", "a", "A", "S", "L", "L b", "a L", "B L"]),
    );
    (grammars(Family::Conjunctive, false), vec(context, 16)).prop_map(|(text, contexts)| {
        let lines = text
            .lines()
            .zip(contexts)
            .map(|(line, (sign, body))| match sign {
                _ if sign.is_empty() || !line.contains("->") => format!("{line}\n"),
                _ => format!("{line} & {sign} {body}\n"),
            });
        format!(
            "%kind contexts\n{}L -> L a | b L | ε\n",
            lines.collect::<String>()
        )
    })
}

fn derives(facts: &Facts, tokens: &[Terminal], body: &[Symbol], from: usize, to: usize) -> bool {
    let Some((first, rest)) = body.split_first() else {
        return from == to;
    };
    let reaches = |&middle: &usize| match *first {
        Symbol::Terminal(wanted) => tokens[from..middle] == [wanted],
        Symbol::Nonterminal(inner) => facts.contains(&(inner, from, middle)),
    };
    (from..=to)
        .filter(reaches)
        .any(|middle| derives(facts, tokens, rest, middle, to))
}

fn holds(
    grammar: &Grammar,
    facts: &Facts,
    tokens: &[Terminal],
    rule: RuleId,
    from: usize,
    to: usize,
) -> bool {
    let in_context = grammar.contexts_of(rule).iter().all(|it| {
        let (from, to) = it.operator.span(from, to, tokens.len());
        derives(facts, tokens, &it.body, from, to)
    });
    in_context
        && grammar
            .rule(rule)
            .conjuncts
            .iter()
            .all(|it| derives(facts, tokens, &it.body, from, to))
}

fn fixpoint(grammar: &Grammar, tokens: &[Terminal]) -> Facts {
    let mut facts = Facts::new();
    loop {
        let all = grammar
            .rule_ids()
            .flat_map(|rule| oracle::spans(tokens.len()).map(move |span| (rule, span)));
        let holding =
            all.filter(|&(rule, (from, to))| holds(grammar, &facts, tokens, rule, from, to));
        let next: Facts = holding
            .map(|(rule, (from, to))| (grammar.rule(rule).head, from, to))
            .collect();
        if next == facts {
            return facts;
        }
        facts = next;
    }
}

#[test]
fn cells_trees_causes_and_words_follow_the_definition() {
    for_all(300, grammars_with_contexts(), |text| {
        let (grammar, budget) = (grammar(&grammar(&text).to_string()), Budget::default());
        let mut language = Vec::new();
        for word in strings("ab", 4) {
            let input = input(&grammar, &word);
            let facts = fixpoint(&grammar, input.tokens());
            let chart = Chart::new(&grammar, &input, &budget).unwrap();
            let cells = chart.cells(&budget).unwrap();
            assert_eq!(
                cells
                    .iter()
                    .flat_map(|cell| cell.nonterminals.iter().map(|&it| (it, cell.from, cell.to)))
                    .collect::<Facts>(),
                facts,
                "{word}"
            );
            assert_eq!(
                Why::ask(&chart, Question::whole(&chart), &budget)
                    .unwrap()
                    .holds,
                chart.is_accepted()
            );

            let Some(tree) = Forest::new(&chart, &budget).tree(&BigUint::ZERO).unwrap() else {
                assert!(!facts.contains(&(grammar.start(), 0, input.len())));
                let cause = Cause::of(&chart, &budget).unwrap().unwrap();
                if let Fault::Context(WrongContext { question: at, .. }) = cause.fault {
                    assert!(!facts.contains(&(at.nonterminal, at.from, at.to)));
                }
                continue;
            };
            for node in tree.nodes() {
                assert!(node.rule_id().is_none_or(|rule| holds(
                    &grammar,
                    &facts,
                    input.tokens(),
                    rule,
                    node.from,
                    node.to
                )));
            }
            let Outcome::Found(derivation) = Derivation::find(&grammar, &input, &budget) else {
                panic!("{word}")
            };
            let steps: Vec<_> = derivation.steps_from(BigUint::ZERO).take(12).collect();
            for pair in steps.windows(2) {
                let offered = pair[0]
                    .prospects_for(&grammar, &input, Order::Leftmost, usize::MAX, &budget)
                    .unwrap();
                assert!(offered.moves.contains(&pair[1].as_move()), "{word}");
            }
            language.push(word);
        }
        let listed = words(&grammar, 4, usize::MAX, &budget).words;
        assert_eq!(
            listed.iter().map(|word| word.concat()).collect::<Vec<_>>(),
            language
        );
    });
}

#[test]
fn the_cause_is_the_name_that_was_not_declared() {
    let (grammar, budget) = (sample("contexts-declarations"), Budget::default());
    let input = input(&grammar, "dab;uab;uba;");
    let cause = Cause::of(&Chart::new(&grammar, &input, &budget).unwrap(), &budget)
        .unwrap()
        .unwrap();
    assert_eq!(
        diagnosis::reason(&grammar, &input, &cause).to_string(),
        "U fails on \"ba\" at 9..11: its context ⊴ S d E does not hold of \"dab;uab;uba\""
    );
}
