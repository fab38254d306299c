use super::nearest::nearest;
use super::*;
use crate::samples::SAMPLES;
use crate::testing::{
    Family, any_grammar, for_all, grammar, grammars, input, oracle, sample, strings,
};

fn listed(grammar: &Grammar, longest: usize) -> Vec<String> {
    let listed = words(grammar, longest, usize::MAX, &Budget::default());
    assert_eq!(listed.stop, None);
    listed.words.iter().map(|word| word.concat()).collect()
}

#[test]
fn words_are_the_language_in_order() {
    for_all(400, any_grammar(false), |text| {
        assert_eq!(
            listed(&grammar(&text), 4),
            oracle::language(&grammar(&text), "ab", 4)
        )
    });
}

#[test]
fn a_large_alphabet_is_not_searched() {
    let letters: Vec<String> = ('一'..).take(500).map(String::from).collect();
    let grammar = grammar(&format!(
        "S -> W & P & ~a b\nW -> W X | ε\nP -> a P b | ε\nX -> a | b | {}",
        letters.join(" | ")
    ));
    assert_eq!(listed(&grammar, 12)[..3], ["", "aabb", "aaabbb"]);
}

#[test]
fn compare_finds_the_first_difference() {
    for_all(
        300,
        (any_grammar(false), any_grammar(false)),
        |(first, second)| {
            let first = grammar(&first);
            let second = grammar(&second);
            let differing = strings("ab", 4)
                .into_iter()
                .find(|word| oracle::accepts(&first, word) != oracle::accepts(&second, word));
            let spelled = |word: &str| word.chars().map(String::from).collect();
            let expected = differing.map_or(Comparison::Equal, |word| {
                match oracle::accepts(&first, &word) {
                    true => Comparison::OnlyInFirst(spelled(&word)),
                    false => Comparison::OnlyInSecond(spelled(&word)),
                }
            });
            assert_eq!(compare(&first, &second, 4, &Budget::default()), expected);
        },
    );
}

#[test]
fn samples_of_one_language_agree() {
    for (first, second, longest) in [
        ("wcw", "wcw-linear", 9),
        ("programmed-power-of-two", "boolean-power-of-two", 40),
    ] {
        assert_eq!(
            compare(&sample(first), &sample(second), longest, &Budget::default()),
            Comparison::Equal
        );
    }
}

#[test]
fn the_shortest_ambiguous_word_is_the_first_with_two_trees() {
    for_all(200, any_grammar(false), |text| {
        let grammar = grammar(&text);
        let is_ambiguous = |word: &String| {
            oracle::count(&grammar, input(&grammar, word).tokens())
                .is_none_or(|count| count > One::one())
        };
        let found = shortest_ambiguous(&grammar, 4, &Budget::default()).unwrap();
        assert_eq!(
            found.map(|(word, _)| word.concat()),
            strings("ab", 4).into_iter().find(is_ambiguous)
        );
    });
}

#[test]
fn emptiness_and_finiteness() {
    let cases = [
        ("S -> S a", Extent::Empty),
        (
            "S -> A A | b\nA -> a | A | ε",
            Extent::Finite { longest: 2 },
        ),
        ("S -> S S | ε", Extent::Finite { longest: 0 }),
        ("S -> S E | a\nE -> E E | ε", Extent::Finite { longest: 1 }),
        ("S -> a | B\nB -> b B", Extent::Finite { longest: 1 }),
        ("S -> S S | a", Extent::Infinite),
        ("S -> a & b", Extent::Undecided),
    ];
    for (text, expected) in cases {
        assert_eq!(extent(&grammar(text)), expected, "{text}");
    }
    for_all(300, grammars(Family::ContextFree, false), |text| {
        let grammar = grammar(&text);
        let longest = oracle::language(&grammar, "ab", 4).last().map(String::len);
        match extent(&grammar) {
            Extent::Empty => assert_eq!(longest, None),
            Extent::Finite { longest: bound } => assert!(bound > 4 || longest == Some(bound)),
            _ => assert_eq!(words(&grammar, 200, 8, &Budget::default()).words.len(), 8),
        }
    });
}

#[test]
fn nearest_strings_are_accepted_and_one_edit_away_if_any_is() {
    let grammar = sample("anbncn");
    for (text, expected) in [("abbcc", "aabbcc"), ("abxc", "abc"), ("cab", "abc")] {
        let found = nearest(
            &grammar,
            &Judge::new(&grammar),
            input(&grammar, text).tokens(),
            1,
            &Budget::default(),
        );
        assert_eq!(found, [input(&grammar, expected).tokens()]);
    }
}

#[test]
fn every_sample_reads_cleanly_and_passes_its_examples() {
    assert_eq!(
        SAMPLES.len(),
        std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/samples"))
            .unwrap()
            .count()
    );
    for sample in SAMPLES {
        let reading = crate::notation::read(
            sample.text,
            crate::notation::Dialect::detect(sample.text, Some("gram")),
        );
        assert_eq!(reading.diagnostics, [], "{}", sample.name);
        assert!(
            reading.examples.iter().any(|it| it.accept)
                && reading.examples.iter().any(|it| !it.accept)
        );
        let grammar = reading.grammar.unwrap();
        for example in reading.examples {
            let verdict =
                Judge::new(&grammar).judge(&input(&grammar, &example.text), &Budget::default());
            assert_eq!(
                verdict,
                Verdict::of(example.accept),
                "{} on {}",
                sample.name,
                example.text
            );
        }
    }
}

#[test]
fn samples_have_the_languages_that_they_claim() {
    let blocks = |count: usize| {
        (1..=count)
            .map(|n| format!("a{}", "b".repeat(2 * n)))
            .collect::<String>()
            + "a"
    };
    assert_eq!(
        listed(&sample("growing-blocks"), 17),
        [blocks(1), blocks(2), blocks(3)]
    );
    assert_eq!(
        listed(&sample("power-of-four"), 70)
            .iter()
            .map(String::len)
            .collect::<Vec<_>>(),
        [1, 4, 16, 64]
    );
    let copies = (1..=2).flat_map(|n| {
        strings("ab", 3)
            .into_iter()
            .skip(7)
            .map(move |w| format!("{w}{}{w}{}", "c".repeat(n), "d".repeat(n)))
    });
    assert_eq!(listed(&sample("succinct"), 11), copies.collect::<Vec<_>>());
    let leftmost = crate::samples::Sample::named("programmed-leftmost")
        .unwrap()
        .text;
    assert_eq!(
        (
            listed(&grammar(leftmost), 3).len(),
            listed(&grammar(&leftmost.replace("%rewrite leftmost", "")), 3).len()
        ),
        (2, 7)
    );
}

#[test]
fn the_turing_machine_sample_accepts_its_computations_and_nothing_near_them() {
    let grammar = sample("turing-machine");
    let judge = Judge::new(&grammar);
    let budget = Budget::default();
    for length in 1..=6 {
        let moves = (0..length).map(|at| {
            format!(
                "-{}a{}{}-#",
                "b".repeat(at),
                ["p", "q"][at % 2],
                "a".repeat(length - at - 1)
            )
        });
        let run = input(
            &grammar,
            &format!("{}-{}f-", moves.collect::<String>(), "b".repeat(length)),
        );
        assert_eq!(judge.judge(&run, &budget), Verdict::of(length % 2 == 0));
    }
    let run = input(&grammar, "-apaaa-#-baqaa-#-bbapa-#-bbbaq-#-bbbbf-");
    assert_eq!(
        nearest(&grammar, &judge, run.tokens(), 1, &budget),
        Vec::<Vec<Terminal>>::new()
    );
}

#[test]
fn the_two_samples_about_names_check_them() {
    use proptest::prelude::*;
    let programs = proptest::collection::vec((any::<bool>(), "[xy]{1,2}"), 0..6);
    for_all(300, programs, |statements| {
        let known = |at: usize| {
            statements[..at]
                .iter()
                .any(|(declares, name)| *declares && *name == statements[at].1)
        };
        let spell = |declare: &str, usage: &str, end: &str| -> String {
            statements
                .iter()
                .map(|(declares, name)| {
                    format!("{}{name}{end}", if *declares { declare } else { usage })
                })
                .collect()
        };
        let cases = [
            (
                "boolean-language",
                spell("var ", "out ", ";"),
                (0..statements.len()).all(|at| statements[at].0 != known(at)),
            ),
            (
                "declarations",
                spell("+", "?", ".").replace('x', "a").replace('y', "b"),
                (0..statements.len()).all(|at| statements[at].0 || known(at)),
            ),
        ];
        for (name, program, expected) in cases {
            assert_eq!(
                Judge::new(&sample(name))
                    .judge(&input(&sample(name), &program), &Budget::default()),
                Verdict::of(expected),
                "{program}"
            );
        }
    });
}

#[test]
fn a_cover_uses_every_rule_and_a_near_miss_is_rejected() {
    for name in ["json", "small-language", "anbncn", "dangling-else"] {
        let grammar: Grammar = crate::samples::Sample::named(name)
            .unwrap()
            .text
            .parse()
            .unwrap();
        let (examiner, budget) = (Examiner::new(&grammar), Budget::default());
        let tree = |text: &str| {
            examiner
                .first_tree(&grammar.tokenize(text).unwrap().into(), &budget)
                .unwrap()
        };
        let found = cover(&grammar, 40, 0, &budget);
        let used: std::collections::BTreeSet<_> = found
            .sentences
            .iter()
            .flat_map(|it| tree(&it.text).unwrap().rules())
            .collect();
        assert_eq!(
            (used.len(), found.missed),
            (grammar.rules().len(), 0),
            "{name}"
        );
        let (misses, _) = near_misses(&grammar, 10, 40, 1, &budget);
        assert_eq!(
            misses.iter().filter(|it| tree(&it.text).is_none()).count(),
            10,
            "{name}"
        );
    }
}
