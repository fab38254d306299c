use super::*;
use crate::grammar::{Kind, Symbol};
use crate::language::{Judge, Verdict};
use crate::notation::{Circuit, read_automaton, tests::assert_reads_back};
use crate::testing::{
    Family, any_grammar, for_all, grammar, grammars, input, oracle, programmed_grammars, sample,
    strings,
};
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::BTreeSet;

type Unary = fn(&Grammar, &Budget) -> Result<Transformation, Error>;
type Language = BTreeSet<String>;

const LONGEST: usize = 4;

fn given(grammar: &Grammar) -> Language {
    oracle::language(grammar, "abc", LONGEST)
        .into_iter()
        .collect()
}

/// Every stage reads back, and the result has this language among the short strings.
fn check(transformation: Result<Transformation, Error>, expected: &Language) -> Grammar {
    let transformation = transformation.unwrap();
    transformation
        .stages()
        .iter()
        .for_each(|stage| assert_reads_back(&stage.grammar));
    let result = transformation.result();
    let judge = Judge::new(transformation.result());
    let accepts = |word: &String| match judge.judge(&input(result, word), &Budget::default()) {
        Verdict::Unknown(stop, _) => panic!("{stop}"),
        verdict => verdict == Verdict::Accepted,
    };
    assert_eq!(
        &strings("abc", LONGEST)
            .into_iter()
            .filter(accepts)
            .collect::<Language>(),
        expected,
        "\n{result}"
    );
    result.clone()
}

fn concatenation(first: &Language, second: &Language) -> Language {
    first
        .iter()
        .flat_map(|a| second.iter().map(move |b| format!("{a}{b}")))
        .filter(|word| word.len() <= LONGEST)
        .collect()
}

#[test]
fn normal_forms_keep_the_language_and_are_in_form() {
    for_all(
        300,
        prop_oneof![
            grammars(Family::ContextFree, false),
            grammars(Family::Conjunctive, false),
            grammars(Family::Conjunctive, true)
        ],
        |text| {
            let grammar = grammar(&text);
            let budget = Budget::default();
            let language = given(&grammar);
            let result = check(no_epsilon(&grammar, &budget), &language);
            let allowed = |rule: &crate::grammar::Rule| {
                rule.head == result.start() && rule.conjuncts.len() == 1 && !result.uses(rule.head)
            };
            assert!(
                result.rules().iter().all(
                    |rule| allowed(rule) || rule.conjuncts.iter().all(|it| !it.body.is_empty())
                )
            );
            assert!(
                !check(no_units(&grammar, &budget), &language)
                    .conjuncts()
                    .any(|it| matches!(it.body[..], [Symbol::Nonterminal(_)]))
            );
            let result = check(binary(&grammar, &budget), &language);
            assert!(
                result.is_binary()
                    && !result.uses(result.start())
                    && (result.is_context_free() || !grammar.is_context_free())
            );
            assert!(
                !grammar.is_linear()
                    || check(linear(&grammar, &budget), &language).is_linear_normal()
            );
        },
    );
}

#[test]
fn the_forms_for_top_down_parsers_keep_the_language_and_are_in_form() {
    for_all(
        200,
        crate::testing::grammars(crate::testing::Family::ContextFree, false),
        |text| {
            let original = grammar(&text);
            let expected = given(&original);
            let budget = Budget::default();
            let turned = check(no_left_recursion(&original, &budget), &expected);
            assert_eq!(crate::tables::left_recursion(&turned, None), [], "{turned}");

            let factored = check(left_factor(&original, &budget), &expected);
            let beginnings: BTreeSet<_> = factored
                .rules()
                .iter()
                .map(|it| (it.head, it.body().first()))
                .collect();
            assert_eq!(beginnings.len(), factored.rules().len(), "{factored}");

            let normal = check(greibach(&original, &budget), &expected);
            for rule in normal.rules() {
                match rule.body() {
                    [] => assert!(
                        rule.head == normal.start() && !normal.uses(rule.head),
                        "{normal}"
                    ),
                    [first, rest @ ..] => {
                        assert!(first.is_terminal() && rest.iter().all(|it| it.is_nonterminal()))
                    }
                }
            }
        },
    );
}

#[test]
fn closures_of_one_grammar_have_the_right_language() {
    for_all(250, any_grammar(false), |text| {
        let grammar = grammar(&text);
        let budget = Budget::default();
        let language = given(&grammar);
        let reduced = check(reduce(&grammar, &budget), &language);
        assert!(
            reduced.unreachable().is_empty()
                && (grammar.has_negation()
                    || reduced
                        .unproductive()
                        .iter()
                        .all(|&it| it == reduced.start()))
        );
        check(
            reverse(&grammar, &budget),
            &language
                .iter()
                .map(|word| word.chars().rev().collect())
                .collect(),
        );
        check(
            complement(&grammar, &budget),
            &(&strings("ab", LONGEST).into_iter().collect::<Language>() - &language),
        );
        let any_number = (0..LONGEST).fold(Language::from([String::new()]), |all, _| {
            &all | &concatenation(&all, &language)
        });
        assert_eq!(
            check(star(&grammar, &budget), &any_number).is_context_free(),
            grammar.is_context_free()
        );
        let images = language
            .iter()
            .map(|word| word.replace('a', "ca"))
            .filter(|word| word.len() <= LONGEST);
        check(map(&grammar, &[("a", "ca")], &budget), &images.collect());
    });
}

#[test]
fn closures_of_two_grammars_have_the_right_language_when_the_alphabets_differ() {
    for_all(
        200,
        (any_grammar(false), any_grammar(false)),
        |(first, second)| {
            let second = second
                .replace("boolean", "K")
                .replace('b', "c")
                .replace('K', "boolean");
            let first = grammar(&first);
            let second = grammar(&second);
            let budget = Budget::default();
            let ours = given(&first);
            let theirs = given(&second);
            let context_free = first.is_context_free() && second.is_context_free();
            assert_eq!(
                check(union(&first, &second, &budget), &(&ours | &theirs)).is_context_free(),
                context_free
            );
            assert_eq!(
                check(
                    concat(&first, &second, &budget),
                    &concatenation(&ours, &theirs)
                )
                .is_context_free(),
                context_free
            );
            check(intersect(&first, &second, &budget), &(&ours & &theirs));
            check(difference(&first, &second, &budget), &(&ours - &theirs));
        },
    );
}

#[test]
fn intersection_with_a_regular_language() {
    let (automaton, _) = read_automaton(include_str!("../../tests/data/ends-in-ab.jff"));
    let expressions = prop::sample::select(vec![
        "a*b*",
        "(ab|b)*",
        "a|ab|",
        "(a|b)*a(a|b)",
        "[ab]{2,3}",
        "c",
    ]);
    for_all(250, (any_grammar(false), expressions), |(text, regex)| {
        let right_linear = grammar("S -> a S | b S | T\nT -> a b");
        let grammar = grammar(&text);
        let budget = Budget::default();
        let language = given(&grammar);
        let pattern =
            regex_automata::nfa::thompson::pikevm::PikeVM::new(&format!("^(?:{regex})$")).unwrap();
        let ending = language
            .iter()
            .filter(|word| word.ends_with("ab"))
            .cloned()
            .collect();
        let results = [
            check(
                intersect_regex(&grammar, regex, &budget),
                &language
                    .iter()
                    .filter(|word| pattern.is_match(&mut pattern.create_cache(), word))
                    .cloned()
                    .collect(),
            ),
            check(
                intersect_automaton(&grammar, automaton.as_ref().unwrap(), &budget),
                &ending,
            ),
            check(intersect(&grammar, &right_linear, &budget), &ending),
        ];
        assert!(
            !grammar.is_context_free()
                || results
                    .iter()
                    .all(|result| result.kind() == Kind::ContextFree
                        && result.unreachable().is_empty())
        );
    });
}

#[test]
fn programmed_normal_forms_keep_the_language() {
    for_all(700, programmed_grammars(), |text| {
        let grammar = grammar(&text);
        let budget = Budget::default();
        let language = oracle::programmed_language(&grammar, LONGEST)
            .into_keys()
            .collect();
        let routed = check(one_nd(&grammar, &budget), &language);
        let chained = check(two_successors(&grammar, &budget), &language);
        assert!(
            routed.program().unwrap().is_one_nd()
                && chained.program().unwrap().fields.iter().all(|fields| fields
                    .success
                    .len()
                    .max(fields.failure.len())
                    <= 2)
        );
        let checks = |grammar: &Grammar| grammar.program().unwrap().has_appearance_checking();
        assert!(checks(&grammar) || !(checks(&routed) || checks(&chained)));
        // The plain search agrees too, given room for the two markers.
        let plain = oracle::programmed_language(&routed, LONGEST + 2)
            .into_keys()
            .filter(|word| word.len() <= LONGEST);
        assert_eq!(plain.collect::<Language>(), language);
    });
}

#[test]
fn circuits_agree_with_direct_evaluation() {
    for_all(
        150,
        (
            1..5_usize,
            vec((any::<bool>(), 0..20_usize, 0..20_usize), 1..7),
        ),
        |(inputs, gates)| {
            let wire = |pick: usize, gate: usize| pick % (inputs + gate);
            let name = |wire: usize| {
                if wire < inputs {
                    format!("x{}", wire + 1)
                } else {
                    format!("g{}", wire - inputs + 1)
                }
            };
            let line = |(at, &(and, a, b)): (usize, &(bool, usize, usize))| {
                format!(
                    "g{} = {} {} {}\n",
                    at + 1,
                    name(wire(a, at)),
                    if and { "and" } else { "or" },
                    name(wire(b, at))
                )
            };
            let read = Circuit::read(&format!(
                "inputs {inputs}\n{}",
                gates.iter().enumerate().map(line).collect::<String>()
            ))
            .unwrap();
            let general = circuit(&read, &Budget::default()).unwrap();
            let linear = linear_circuit(&read, &Budget::default()).unwrap();
            assert!(linear.is_linear());
            for bits in strings("01", inputs + 1) {
                let mut values: Vec<bool> = bits.chars().map(|bit| bit == '1').collect();
                for (at, &(and, a, b)) in gates.iter().enumerate().filter(|_| bits.len() == inputs)
                {
                    values.push(if and {
                        values[wire(a, at)] && values[wire(b, at)]
                    } else {
                        values[wire(a, at)] || values[wire(b, at)]
                    });
                }
                let expected = bits.len() == inputs && values[values.len() - 1];
                assert_eq!(
                    (
                        oracle::accepts(&general, &bits),
                        oracle::accepts(&linear, &bits)
                    ),
                    (expected, expected)
                );
            }
            [general, linear].iter().for_each(assert_reads_back);
        },
    );
}

#[test]
fn what_does_not_apply_says_why() {
    let cases: [(Unary, &str, &str); 6] = [
        (
            |grammar, budget| intersect_regex(grammar, r"a\b", budget),
            "wcw",
            "word boundaries",
        ),
        (linear, "anbncn", "`A B` has more than one nonterminal"),
        (no_units, "boolean-ww", "not sound under negation"),
        (star, "programmed-ww", "control of a programmed grammar"),
        (one_nd, "anbncn", "this grammar is conjunctive"),
        (
            |grammar, budget| intersect_regex(grammar, "(a|b)*a(a|b){14}", budget),
            "wcw",
            "limit of 2000 states",
        ),
    ];
    for (transform, name, expected) in cases {
        let message = transform(&sample(name), &Budget::default())
            .unwrap_err()
            .to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn only_a_code_may_map_a_conjunctive_grammar() {
    let cases = [
        (["a", "ab", "bb"], true),
        (["0", "01", "11"], true),
        (["a", "ab", "ba"], false),
        (["x", "", "z"], false),
        (["x", "x", "z"], false),
        (["ab", "abab", "c"], false),
    ];
    for ([a, b, c], is_code) in cases {
        let images = [("a", a), ("b", b), ("c", c)];
        assert_eq!(
            map(&sample("anbncn"), &images, &Budget::default()).is_ok(),
            is_code,
            "{images:?}"
        );
        assert!(map(&grammar("S -> a S b | c"), &images, &Budget::default()).is_ok());
    }
}

#[test]
fn a_blow_up_names_the_limit_and_the_stage_and_chomsky_form_avoids_it() {
    let names: Vec<String> = (0..40).map(|number| format!("A{number}")).collect();
    let grammar = grammar(&format!(
        "S -> {}\n{}",
        names.join(" "),
        names
            .iter()
            .map(|name| format!("{name} -> a | ε\n"))
            .collect::<String>()
    ));
    assert_eq!(
        no_epsilon(&grammar, &Budget::default()).unwrap_err(),
        Error::TooLarge("Remove ε conjuncts")
    );
    assert_reads_back(binary(&grammar, &Budget::default()).unwrap().result());
}
