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
            assert_eq!(
                recognizers.len(),
                3 + usize::from(grammar.is_linear()) + usize::from(!grammar.has_negation())
            );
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
fn the_grouped_recognizer_agrees_with_the_literal_algorithm() {
    let budget = Budget::default();
    let accepted = std::cell::Cell::new(0);
    let cases = (
        grammars(Family::ContextFree, false),
        vec(any::<usize>(), 300),
    );
    for_all(40, cases, |(text, picks)| {
        let grammar = grammar(&text);
        let input = viable_input(&grammar, &picks);
        if input.first_foreign().is_some() {
            return;
        }
        let literal = Literal::run(&grammar, input.tokens(), &budget).unwrap();
        let general = General::new(&grammar, true);
        let grouped = general.grouped.as_ref().unwrap();
        for length in (0..=input.len()).filter(|&it| it < 12 || it + 6 > input.len()) {
            let right = literal
                .cell(0, length)
                .nonterminals
                .contains(&grammar.start());
            // Without a limit on its work, it answers whatever the grammar.
            let task = Task {
                trie: &general.trie,
                lookahead: &general.lookahead,
                tokens: &input.tokens()[..length],
                allowance: Allowance {
                    at_first: 1 << 20,
                    later: 1 << 20,
                },
            };
            let found = grouped.decide(task, &budget);
            assert_eq!(
                found,
                Ok(Some(right)),
                "{length} tokens of {:?} in {text}",
                input.text()
            );
            accepted.set(accepted.get() + usize::from(right && length > 200));
        }
    });
    assert!(accepted.get() > 10, "{}", accepted.get());
}

#[test]
fn local_ambiguity_takes_the_grouped_path_however_long_the_input_is() {
    let mut dice = fastrand::Rng::with_seed(1);
    let half: String = (0..40_000)
        .map(|_| if dice.bool() { 'a' } else { 'b' })
        .collect();
    let cases = [
        (
            "L -> L R | R\nR -> i : B\nB -> B i | i",
            "i:ii".repeat(20_000),
        ),
        (
            "L -> L W W x | x\nW -> W _ | ε",
            "x".to_owned() + &"____x".repeat(20_000),
        ),
        // Each round of these recursions could be the last, so each would cost as many steps as
        // there are rounds before it.
        ("S -> L a b\nL -> a L | a", "a".repeat(50_000) + "b"),
        (
            "S -> L a b\nL -> a M\nM -> N | ε\nN -> L",
            "a".repeat(50_000) + "b",
        ),
        // No column comes twice here, so they are soon no longer looked up.
        (
            "S -> aSa | bSb | ε",
            half.chars().chain(half.chars().rev()).collect(),
        ),
    ];
    for (text, word) in cases {
        let grammar = grammar(text);
        let general = General::new(&grammar, true);
        let tokens = input(&grammar, &word).tokens().to_vec();
        let decide = |tokens| general.decide(tokens, &Budget::default());
        assert_eq!(decide(&tokens), Ok((true, Path::Grouped)), "{text}");
        assert_eq!(
            decide(&tokens[..tokens.len() - 2]),
            Ok((false, Path::Grouped)),
            "{text}"
        );
    }
}

#[test]
fn a_parse_without_choices_has_one_tree() {
    let cases = [
        ("S -> S a | a", true),
        ("S -> S S | a", false),
        ("T -> S | T\nS -> S a | a", false),
    ];
    for (text, is_forced) in cases {
        let grammar = grammar(text);
        let tokens = input(&grammar, &"a".repeat(300));
        assert_eq!(
            Recognizer::general(&grammar, true)
                .has_forced_tree(tokens.tokens(), &Budget::default()),
            Ok(is_forced)
        );
    }
}

#[test]
fn each_fast_path_agrees_with_the_literal_algorithm_near_512_tokens() {
    let dense = |chart: &Chart| {
        chart
            .store()
            .held(chart.tokens().len())
            .iter()
            .any(|held| held.run.is_dense())
    };

    let shortened =
        |chart: &Chart| (0..=chart.tokens().len()).any(|column| chart.store().is_shortened(column));
    let any = |_: &Chart| true;
    let thirds = ["a", "b", "c"].map(|letter| letter.repeat(171)).concat();
    type Sign<'a> = &'a dyn Fn(&Chart) -> bool;
    let cases: [(Grammar, String, Path, Sign); 11] = [
        (
            grammar("S -> S S | a"),
            "a".repeat(513),
            Path::Engine,
            &dense,
        ),
        (
            grammar("E -> E + E | ( E ) | a"),
            "a+(a+a)+".repeat(33) + "a",
            Path::Engine,
            &dense,
        ),
        (
            sample("power-of-four").starting_at("A2").unwrap(),
            "a".repeat(512),
            Path::Engine,
            &dense,
        ),
        (
            grammar("L -> I , L | I\nI -> a | ( L )"),
            "a,(a,a),".repeat(64) + "a",
            Path::ShiftReduce,
            &shortened,
        ),
        (
            grammar("S -> A a\nA -> a B | ε\nB -> A"),
            "a".repeat(511),
            Path::Grouped,
            &shortened,
        ),
        (sample("anbncn"), thirds, Path::Engine, &shortened),
        (
            sample("boolean-unequal"),
            "a".repeat(171) + &"b".repeat(170) + &"c".repeat(170),
            Path::Engine,
            &shortened,
        ),
        (
            sample("boolean-power-of-two"),
            "a".repeat(128),
            Path::Engine,
            &dense,
        ),
        (
            grammar("S -> aSa | bSb | a | b | ε"),
            "a".repeat(514),
            Path::Linear,
            &any,
        ),
        (
            grammar("S -> X S Y | X\nX -> a | b\nY -> a"),
            "ba".repeat(128) + &"a".repeat(257),
            Path::Linear,
            &any,
        ),
        (
            sample("wcw-linear"),
            ["abba".repeat(64), "abba".repeat(64)].join("c"),
            Path::Linear,
            &any,
        ),
    ];
    let budget = Budget::default();
    let mut wrong = Vec::new();
    for (grammar, text, path, is_stored_as_expected) in cases {
        let input = input(&grammar, &text);
        let found = (
            General::new(&grammar, true).decide(input.tokens(), &budget),
            is_stored_as_expected(&Chart::new(&grammar, &input, &budget).unwrap()),
        );
        if found != (Ok((true, path)), true) {
            wrong.push(format!("{found:?} for {grammar}"));
        }
        check_against_literal(&grammar, &input);
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn right_recursion_takes_linear_memory() {
    let grammar = grammar("S -> A a\nA -> a B | ε\nB -> A");
    // Without the shortcut, the origin sets alone would take 1.8 GB.
    let chart = Chart::new(
        &grammar,
        &input(&grammar, &"a".repeat(100_000)),
        &Budget::default().with_memory(64),
    );
    assert!(chart.unwrap().is_accepted());
}

#[test]
fn shift_reduce_answers_until_it_meets_a_choice() {
    let plain = sample("arithmetic");
    let ambiguous = grammar("E -> E + E | x");
    assert_eq!(
        shift_reduce(&plain, &input(&plain, "x+y*(z+x)")),
        Some(true)
    );
    assert_eq!(shift_reduce(&plain, &input(&plain, "x+*y")), Some(false));
    assert_eq!(
        shift_reduce(&ambiguous, &input(&ambiguous, "x+x")),
        Some(true)
    );
    assert_eq!(shift_reduce(&ambiguous, &input(&ambiguous, "x+x+x")), None);
    // No SLR table decides between reading `=` and reducing, but the stack does.
    let assignments = grammar("S -> L = R | R\nL -> * R | a\nR -> L");
    assert_eq!(
        shift_reduce(&assignments, &input(&assignments, "*a=*a")),
        Some(true)
    );
    for_all(2000, grammars(Family::ContextFree, false), |text| {
        let grammar = grammar(&text);
        for word in strings("ab", 5) {
            let input = input(&grammar, &word);
            assert!(
                shift_reduce(&grammar, &input)
                    .is_none_or(|it| it == verdict(&grammar, Algorithm::Literal, &input))
            );
        }
    });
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
