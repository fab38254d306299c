//! Each shortcut is taken where it should be, and changes no answer.

use super::*;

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
            let task = Job {
                trie: &general.trie,
                lookahead: &general.lookahead,
                tokens: &input.tokens()[..length],
                allowance: WorkLimit {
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
