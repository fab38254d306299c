use super::*;
use crate::grammar::Input;
use crate::language::{repairs, words};
use crate::testing::{Family, any_grammar, for_all, grammar, grammars, input, oracle, sample};
use proptest::prelude::*;

fn diagnose(grammar: &Grammar, input: &Input) -> (Chart, Option<Cause>) {
    let chart = Chart::new(grammar, input, &Budget::default()).unwrap();
    let cause = Cause::of(&chart, &Budget::default()).unwrap();
    (chart, cause)
}

/// Each link's matched part derives the tokens up to the next link, and the tree has its hole.
fn check_path(chart: &Chart, cause: &Cause) {
    let grammar = chart.grammar();
    let facts = oracle::facts(grammar, chart.tokens());
    let ends = cause
        .path
        .iter()
        .skip(1)
        .map(|link| link.from)
        .chain([cause.place(grammar).from]);
    let mut wanted = Some(Symbol::from(grammar.start()));
    for (link, end) in cause.path.iter().zip(ends) {
        assert_eq!(wanted, Some(link.item.head(grammar).into()));
        assert!(oracle::body_derives(
            &facts,
            chart.tokens(),
            &link.item.body(grammar)[..link.item.dot],
            link.from,
            end
        ));
        wanted = link.next(grammar);
    }
    if let Fault::Culprit(miss) = cause.fault {
        assert_eq!(wanted, Some(miss.question.nonterminal.into()));
    }
    let tree = cause.partial_tree(chart, &Budget::default()).unwrap();
    assert!(tree.hole().is_some() || chart.tokens().is_empty());
}

#[test]
fn the_textbook_cases_have_their_real_causes() {
    let cases = [
        (
            sample("boolean-language"),
            "var x; out y; out x;",
            ("Alike", 3, 9),
        ),
        (sample("wcw"), "abcaa", ("K", 0, 5)),
        (
            grammar("L -> L , I | I\nI -> W & ~K\nW -> W i | W f | ε\nK -> i f"),
            "ii,if,f",
            ("I", 3, 5),
        ),
        (
            grammar("S -> S T | ε\nT -> x = E ;\nE -> E + x | x"),
            "x=x+xx=x;",
            ("T", 5, 5),
        ),
        // The second conjunct would go on to the end.
        (
            grammar("S -> A & B\nA -> a b A | ε\nB -> B a | B b | B c\nB -> c"),
            "cab",
            ("S", 0, 3),
        ),
    ];
    for (grammar, text, expected) in cases {
        let place = diagnose(&grammar, &input(&grammar, text))
            .1
            .unwrap()
            .place(&grammar);
        assert_eq!(
            (grammar.name(place.nonterminal), place.from, place.to),
            expected,
            "{text}"
        );
    }
}

#[test]
fn the_cause_is_the_shortest_culprit_and_its_path_is_sound() {
    for_all(1500, (any_grammar(false), "[ab]{0,5}"), |(text, word)| {
        let grammar = grammar(&text);
        let input = input(&grammar, &word);
        let (chart, cause) = diagnose(&grammar, &input);
        assert_eq!(cause.is_none(), oracle::accepts(&grammar, &word));
        let Some(cause) = cause else { return };
        check_path(&chart, &cause);

        let facts = oracle::facts(&grammar, input.tokens());
        let mut culprits = Vec::new();
        for (from, to) in oracle::spans(input.len()).filter(|(from, to)| from < to) {
            for rule in grammar
                .rules()
                .iter()
                .filter(|rule| !facts.contains(&(rule.head, from, to)))
            {
                let is_near = rule
                    .positive()
                    .any(|it| oracle::body_derives(&facts, input.tokens(), &it.body, from, to));
                let question = Question {
                    nonterminal: rule.head,
                    from,
                    to,
                };
                let whole = (grammar.start(), 0, input.len());
                let granted = (rule.head, from, to);
                if is_near
                    && oracle::facts_granting(&grammar, input.tokens(), Some(granted))
                        .contains(&whole)
                {
                    culprits.push(question);
                }
            }
        }
        let length = |question: &Question| question.to - question.from;
        match cause.fault {
            Fault::Context(_) => panic!("there are no contexts"),
            Fault::Culprit(miss) => {
                assert!(culprits.contains(&miss.question));
                assert_eq!(
                    Some(length(&miss.question)),
                    culprits.iter().map(length).min()
                );
            }
            Fault::Furthest(_) => assert_eq!(culprits, []),
        }
    });
}

#[test]
fn the_furthest_failure_ends_the_longest_prefix_of_a_word() {
    for_all(
        400,
        (grammars(Family::ContextFree, false), "[ab]{0,5}"),
        |(text, word)| {
            // Without useless symbols, whatever begins a derivation begins a word.
            let reduced = crate::transform::reduce(&grammar(&text), &Budget::default()).unwrap();
            let grammar = reduced.result();
            let input = input(grammar, &word);
            let (_, Some(cause)) = diagnose(grammar, &input) else {
                return assert!(oracle::accepts(grammar, &word));
            };
            let Fault::Furthest(stuck) = cause.fault else {
                panic!("a context-free grammar has no culprit");
            };
            let begins_word =
                |&length: &usize| oracle::begins_word(grammar, &input.tokens()[..length]);
            assert_eq!(stuck.at, (1..=input.len()).take_while(begins_word).count());
        },
    );
}

#[test]
fn one_planted_fault_is_found_and_one_edit_mends_it() {
    let fault = (
        any::<prop::sample::Index>(),
        any::<prop::sample::Index>(),
        0..2_usize,
        "[ab]?",
    );
    for_all(
        800,
        (
            prop_oneof![grammars(Family::ContextFree, false), any_grammar(false)],
            fault,
        ),
        |(text, (word, place, removed, added))| {
            let grammar = grammar(&text);
            let budget = Budget::default();
            let accepted = words(&grammar, 7, 40, &budget).words;
            if accepted.is_empty() {
                return;
            }
            let mut word = word.get(&accepted).concat();
            let at = place.index(word.len() + 1);
            word.replace_range(at..(at + removed).min(word.len()), &added);
            let input = input(&grammar, &word);
            let (chart, cause) = diagnose(&grammar, &input);
            assert_eq!(cause.is_none(), oracle::accepts(&grammar, &word));
            let Some(cause) = cause else { return };
            if let Fault::Furthest(stuck) = &cause.fault {
                // What stands before the fault begins a word, so the failure cannot lie within it.
                assert!(stuck.at >= at, "{word}");
            }
            let first = &repairs(chart, &input, &cause, 1, &budget)[0];
            assert!(
                first.to - first.from <= 1 && first.insert.len() <= 1,
                "{word}"
            );
            assert!(
                oracle::accepts(&grammar, &first.applied(&grammar, &input)),
                "{word}"
            );
        },
    );
}
