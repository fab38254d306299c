use super::*;
use crate::testing::{
    Family, any_grammar, for_all, grammar, grammars, input, oracle, programmed_grammars, sample,
    strings,
};
use proptest::collection::vec;
use proptest::prelude::*;

fn found(outcome: Outcome) -> Option<Derivation> {
    match outcome {
        Outcome::Found(derivation) => Some(derivation),
        Outcome::Impossible => None,
        Outcome::Unknown(stop, _) => panic!("{stop}"),
    }
}

fn find(grammar: &Grammar, text: &str) -> Option<Derivation> {
    found(Derivation::find(
        grammar,
        &input(grammar, text),
        &Budget::default().with_timeout(std::time::Duration::from_secs(600)),
    ))
}

/// Each step follows from the one before by a legal move, however it is reached, and the last is
/// the input.
fn check_steps(grammar: &Grammar, derivation: &Derivation, input: &Input) {
    assert_eq!(
        derivation.last_step().word().as_deref(),
        Some(input.tokens())
    );
    let steps: Vec<Step> = derivation.steps_from(BigUint::zero()).take(120).collect();
    // The string of a rule with only negated conjuncts comes from the input, and not from a move.
    for (number, pair) in (1_u32..)
        .zip(steps.windows(2))
        .filter(|_| !grammar.rules().iter().any(|rule| rule.is_only_negated()))
    {
        assert!(
            pair[0]
                .legal_moves(grammar, &Budget::default())
                .unwrap()
                .contains(&pair[1].as_move())
        );
        let made = pair[0].clone().after(grammar, pair[1].as_move());
        assert_eq!(
            (&made.form, &made.written),
            (&pair[1].form, &pair[1].written)
        );
        assert_eq!(derivation.step(&number.into()).as_ref(), Some(&pair[1]));
    }
}

#[test]
fn known_lengths() {
    let cases = [
        ("anbncn", "abc", 18_u32),
        ("arithmetic", "x+y", 6),
        ("programmed-anbncn", "aabbcc", 7),
        ("programmed-power-of-two", "aa", 7),
    ];
    for (name, text, steps) in cases {
        assert_eq!(
            find(&sample(name), text).unwrap().length(),
            steps.into(),
            "{name}"
        );
    }
}

#[test]
fn derivations_of_trees_are_legal_in_both_orders() {
    for_all(300, any_grammar(false), |text| {
        let grammar = grammar(&text);
        for (word, order) in strings("ab", 3)
            .iter()
            .flat_map(|word| [(word, Order::Leftmost), (word, Order::Rightmost)])
        {
            let input = input(&grammar, word);
            let derivation =
                found(Derivation::start(&grammar).finish(&input, order, &Budget::default()));
            assert_eq!(derivation.is_some(), oracle::accepts(&grammar, word));
            derivation.inspect(|derivation| check_steps(&grammar, derivation, &input));
        }
    });
}

/// Whether a formula derives a substring, read straight from its text.
fn formula_derives(
    grammar: &Grammar,
    facts: &oracle::Facts,
    tokens: &[crate::grammar::Terminal],
    form: &[Piece],
    (from, to): (usize, usize),
) -> bool {
    let Some(&first) = form.first() else {
        return from == to;
    };
    let mut depth = 0;
    let depths: Vec<i32> = form
        .iter()
        .map(|piece| {
            depth += i32::from(matches!(piece, Piece::Open(_))) - i32::from(*piece == Piece::Close);
            depth
        })
        .collect();
    let end = depths.iter().position(|&depth| depth == 0).unwrap();
    let cuts: Vec<usize> = (0..=end)
        .filter(|&at| at == 0 || at == end || (form[at] == Piece::And && depths[at] == 1))
        .collect();
    let head = |middle: usize| match first {
        Piece::Symbol(symbol) => oracle::body_derives(facts, tokens, &[symbol], from, middle),
        Piece::Open(rule) => {
            cuts.windows(2).all(|cut| {
                formula_derives(
                    grammar,
                    facts,
                    tokens,
                    &form[cut[0] + 1..cut[1]],
                    (from, middle),
                )
            }) && !grammar.rules()[rule as usize]
                .negated()
                .any(|it| oracle::body_derives(facts, tokens, &it.body, from, middle))
        }
        _ => true,
    };
    let is_any = |middle: usize| first != Piece::Any || middle == to;
    (from..=to).any(|middle| {
        is_any(middle)
            && head(middle)
            && formula_derives(grammar, facts, tokens, &form[end + 1..], (middle, to))
    })
}

#[test]
fn a_form_is_on_course_exactly_when_it_derives_the_input() {
    for_all(
        1500,
        (any_grammar(false), "[ab]{0,3}", vec(0..50_usize, 1..7)),
        |(text, word, picks)| {
            let grammar = grammar(&text);
            let budget = Budget::default();
            let input = input(&grammar, &word);
            let mut own = Derivation::start(&grammar);
            let facts = oracle::facts(&grammar, input.tokens());
            for pick in picks {
                let last = own.last_step();
                let moves = last.legal_moves(&grammar, &budget).unwrap();
                let Some(&next) = moves.get(pick % moves.len().max(1)) else {
                    break;
                };
                own = own.then(last, vec![next]);
                let whole = found(own.clone().finish(&input, Order::Leftmost, &budget));
                assert_eq!(
                    whole.is_some(),
                    formula_derives(
                        &grammar,
                        &facts,
                        input.tokens(),
                        &own.last_step().form,
                        (0, input.len())
                    )
                );
                whole.inspect(|whole| check_steps(&grammar, whole, &input));
            }
        },
    );
}

#[test]
fn each_node_knows_the_step_that_applies_its_rule() {
    for_all(
        300,
        (
            grammars(Family::Conjunctive, false),
            "[ab]{0,3}",
            any::<bool>(),
        ),
        |(text, word, from_right)| {
            let grammar = grammar(&text);
            let budget = Budget::default();
            let input = input(&grammar, &word);
            let chart = crate::recognize::Chart::new(&grammar, &input, &budget).unwrap();
            let Some(tree) = crate::forest::Forest::new(&chart, &budget)
                .tree(&BigUint::zero())
                .unwrap()
            else {
                return;
            };
            let (derivation, steps) = Derivation::of_tree(
                &grammar,
                Arc::new(tree),
                &input,
                if from_right {
                    Order::Rightmost
                } else {
                    Order::Leftmost
                },
                Brackets::All,
            );
            for (node, number) in steps {
                assert!(
                    matches!(derivation.step(&number), Some(Step { action: Action::Rule(_), node: Some(own), .. }) if own == node)
                );
            }
        },
    );
}

#[test]
fn the_reduced_search_finds_what_the_plain_one_finds_in_as_few_steps() {
    for_all(2500, programmed_grammars(), |text| {
        let grammar = grammar(&text);
        let expected = oracle::programmed_language(&grammar, 6);
        let search = Search::new(&grammar, grammar.rewriting().unwrap());
        let mut listed = Default::default();
        search.words(6, &mut listed, &Budget::default()).unwrap();
        assert_eq!(listed.len(), expected.len());
        for word in strings("ab", 4).into_iter().chain(expected.keys().cloned()) {
            let derivation = find(&grammar, &word);
            assert_eq!(
                derivation.as_ref().map(Derivation::length),
                expected.get(&word).map(|&steps| steps.into()),
                "{word}"
            );
            derivation
                .inspect(|derivation| check_steps(&grammar, derivation, &input(&grammar, &word)));
        }
    });
}

#[test]
fn long_programmed_inputs_need_few_configurations() {
    let doubling = grammar("1: S -> A A {1} {2}\n2: A -> S {2} {1, 3}\n3: S -> a b {3}");
    let half: String = (0..100)
        .map(|at| if at * at % 7 < 3 { 'a' } else { 'b' })
        .collect();
    let cases = [
        (
            sample("programmed-anbncn"),
            ["a", "b", "c"].map(|it| it.repeat(300)).concat(),
            "c",
        ),
        (sample("programmed-ww"), half.repeat(2), "ab"),
        (sample("programmed-power-of-two"), "a".repeat(64), "a"),
        (doubling, "ab".repeat(64), "ab"),
    ];
    // A bound on memory is one on the number of configurations, and does not depend on the machine.
    let budget = Budget::default()
        .with_memory(32)
        .with_timeout(std::time::Duration::from_secs(600));
    for (grammar, word, extra) in cases {
        assert!(found(Derivation::find(&grammar, &input(&grammar, &word), &budget)).is_some());
        assert!(
            found(Derivation::find(
                &grammar,
                &input(&grammar, &(word + extra)),
                &budget
            ))
            .is_none()
        );
    }
}

#[test]
fn a_search_that_cannot_end_says_unknown() {
    // Only a power of two that three divides would lead to b, and there is no end to the others.
    let endless = grammar(
        "0: S -> T A {1, 3}\n1: A -> B B {1} {2}\n2: B -> A {2} {1, 3}\n3: A -> ε {4} {7}\n4: A \
         -> ε {5} {6}\n5: A -> ε {3} {6}\n6: T -> a {6}\n7: T -> b {7}",
    );
    assert!(find(&endless, "a").is_some());
    let outcome = Derivation::find(
        &endless,
        &input(&endless, "b"),
        &Budget::default().with_memory(2),
    );
    assert!(
        matches!(outcome, Outcome::Unknown(Stop::Memory(2) | Stop::Time(_), searched) if searched > 0)
    );
}

#[test]
fn a_programmed_tree_has_the_step_of_each_node() {
    let grammar = sample("programmed-power-of-two");
    let tree = find(&grammar, "aa").unwrap().programmed_tree().unwrap();
    let mut steps: Vec<_> = tree
        .nodes()
        .iter()
        .filter_map(|node| Some((node.step?, node.rule?, node.to - node.from)))
        .collect();
    steps.sort();
    assert_eq!(
        steps,
        [(1, 0, 2), (3, 1, 1), (4, 1, 1), (6, 2, 1), (7, 2, 1)]
    );
}

#[test]
fn a_chart_accepts_only_what_the_control_allows() {
    let grammar = crate::testing::sample("programmed-ww");
    let is_accepted = |word| {
        crate::recognize::Chart::new(&grammar, &input(&grammar, word), &Budget::default())
            .unwrap()
            .is_accepted()
    };
    assert!(is_accepted("abab"));
    // The rules alone would derive this.
    assert!(!is_accepted("abba"));
}
