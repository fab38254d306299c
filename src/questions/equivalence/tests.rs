//! Equality against brute force, and the classes that must always be decided.

use super::proof::{Ground, Proof, Step};
use super::*;
use crate::testing::{Family, for_all, grammar, grammars, oracle, strings};
use proptest::prelude::*;
use std::cell::Cell;

fn relation(first: &str, second: &str, effort: f64) -> Relation {
    compare(
        &grammar(first),
        &grammar(second),
        Effort(effort),
        &Budget::default(),
    )
    .unwrap()
}

/// Holds an answer to the definition, and says whether it is a proof.
fn is_proved_rightly(first: &str, second: &str) -> bool {
    let grammars = [grammar(first), grammar(second)];
    let verdicts = |word: &str| grammars.each_ref().map(|it| oracle::accepts(it, word));
    let agree_below = |length: usize| {
        strings("ab", length.min(7))
            .iter()
            .filter(|it| it.len() < length)
            .all(|it| verdicts(it)[0] == verdicts(it)[1])
    };
    match relation(first, second, 0.03) {
        Relation::Equal(proof) => {
            assert!(agree_below(8), "{second} {proof:?}");
            return true;
        }
        Relation::Different(texts) => {
            for (side, word) in
                (0..2).flat_map(|side| texts[side].iter().map(move |word| (side, word)))
            {
                assert!(
                    word.len() > 12 || verdicts(word) == [side == 0, side == 1],
                    "{word} {second}"
                );
            }
        }
        Relation::Undecided { equal_below } => assert!(agree_below(equal_below)),
    }
    false
}

/// Puts each body of a nonterminal in place of one of its uses, which keeps the language.
fn unfolded(text: &str, pick: usize) -> String {
    let lines: Vec<&str> = text.lines().collect();
    let uses = lines
        .iter()
        .enumerate()
        .filter_map(|(number, line)| Some((number, line.find("->")?, line)));
    let uses = uses.flat_map(|(number, arrow, line)| {
        line.match_indices(char::is_uppercase)
            .filter(move |it| it.0 > arrow)
            .map(move |it| (number, it))
    });
    let uses: Vec<(usize, (usize, &str))> = uses.collect();
    let Some(&(number, (at, name))) = uses.get(pick % uses.len().max(1)) else {
        return text.to_owned();
    };
    let bodies = lines
        .iter()
        .filter_map(|line| line.strip_prefix(&format!("{name} -> ")));
    let new: Vec<String> = bodies
        .map(|body| format!("{}{body}{}", &lines[number][..at], &lines[number][at + 1..]))
        .collect();
    let lines = lines.iter().enumerate().map(|(it, line)| {
        if it == number && !new.is_empty() {
            new.join("\n")
        } else {
            line.to_string()
        }
    });
    lines.collect::<Vec<_>>().join("\n") + "\n"
}

#[test]
fn no_answer_about_random_pairs_is_wrong() {
    let proofs = Cell::new(0);
    let some = || grammars(Family::ContextFree, false);
    // Independent grammars nearly always differ at once, so the second is the first with a rule of another.
    for_all(
        2000,
        (some(), some(), any::<usize>()),
        |(first, other, pick)| {
            let further = other.lines().last().unwrap();
            let second = format!("{}{further}\n", unfolded(&first, pick));
            proofs.set(proofs.get() + usize::from(is_proved_rightly(&first, &second)));
        },
    );
    assert!(proofs.get() > 800, "{proofs:?}");
    for_all(
        150,
        (
            grammars(Family::Boolean, false),
            grammars(Family::Boolean, false),
        ),
        |(first, second)| {
            is_proved_rightly(&first, &second);
            assert!(is_proved_rightly(&first, &first.replace('A', "X")));
        },
    );
}

#[test]
fn unfolding_is_always_seen_through() {
    for_all(
        200,
        (grammars(Family::ContextFree, false), any::<[usize; 2]>()),
        |(first, picks)| {
            let second = picks
                .iter()
                .fold(first.clone(), |text, &pick| unfolded(&text, pick));
            assert!(
                matches!(relation(&first, &second, 1.0), Relation::Equal(_)),
                "{second}"
            );
        },
    );
}

#[test]
fn each_method_proves_its_own_class() {
    type IsMethod = fn(&Proof) -> bool;
    #[rustfmt::skip]
    let cases: [(&str, &str, IsMethod); 8] = [
        ("S -> L ; | a\nL -> I | I , L\nI -> x | ( S )", "S -> L ; | a\nL -> I | L , I\nI -> x | ( S )", |it| matches!(it, Proof::ByParts(_))),
        ("S -> A & B\nA -> a A | a\nB -> a a", "X -> Z & Y\nZ -> a a\nY -> a | a Y", |it| matches!(it, Proof::Alike { .. })),
        ("%token N /[0-9]+/\nS -> N N", "%token D /[0-9][0-9]*/\nS -> D D", |it| matches!(it, Proof::Alike { .. })),
        ("S -> a b S | a", "S -> S b a | a", |it| matches!(it, Proof::Regular { .. })),
        ("S -> a S a | a a", "S -> S S | a a", |it| matches!(it, Proof::OneLetter { .. })),
        ("S -> a S b | c", "T -> a U | c\nU -> a U b | c b", |it| matches!(it, Proof::Derivatives { .. })),
        ("S -> S S | a S b | ε", "S -> S a S b | ε", |it| matches!(it, Proof::Induction { .. })),
        ("%kind matrix\nm: (S -> a)", "%kind matrix\nm: (S -> a)", |it| matches!(it, Proof::Identical)),
    ];
    for (first, second, is_method) in cases {
        assert!(
            matches!(relation(first, second, 1.0), Relation::Equal(proof) if is_method(&proof)),
            "{first}"
        );
    }
}

#[test]
fn a_witness_may_be_long_or_lie_in_the_lexer() {
    let long = format!("{}{}", "a".repeat(25), "b".repeat(26));
    let cases = [
        (
            "S -> a S b | ε".to_owned(),
            format!("S -> a S b | ε | {long}"),
            &long[..],
        ),
        (
            "%token W /[a-z]{1,3}/\nS -> W".to_owned(),
            "%token W /[a-z]+/\nS -> W".to_owned(),
            "aaaa",
        ),
        (
            "%token W /x/\n%skip / /\nS -> W".to_owned(),
            "%token W /x/\n%skip /[ ;]/\nS -> W".to_owned(),
            ";x",
        ),
    ];
    for (first, second, wanted) in cases {
        let Relation::Different([ours, theirs]) = relation(&first, &second, 1.0) else {
            panic!("{second}")
        };
        assert_eq!((ours.len(), &*theirs[0]), (0, wanted));
    }
}

#[test]
fn the_checker_refuses_a_lemma_that_rests_on_itself_or_lacks_a_case() {
    let (first, second) = (
        grammar("S -> S S | a S b | a b"),
        grammar("S -> a S b S | a b S | a S b | a b"),
    );
    let budget = Budget::default();
    let (rules, starts) = Alignment::new(&first, &second, &budget).rules();
    let (normal, images) = rules.normal_form(&starts, &budget).unwrap();
    let pair = Pair {
        rules,
        starts,
        normal,
        images,
    };
    let spoilers: [fn(&mut Vec<proof::Lemma>); 3] = [
        |lemmas| {
            lemmas[0].steps = vec![Step::Reduce(vec![proof::Reduction {
                at: 0,
                by: Ground::Lemma(0),
            }])]
        },
        |lemmas| drop(lemmas[0].steps.pop()),
        |lemmas| lemmas[0].head = 0,
    ];
    for spoil in spoilers {
        let Ok(Some(Decision::Proved(mut proof))) = induction::try_briefly(&pair, &budget) else {
            panic!("no proof")
        };
        assert!(proof.is_valid(&pair));
        if let Proof::Induction { inclusions, .. } = &mut proof {
            spoil(&mut inclusions[0]);
        }
        assert!(!proof.is_valid(&pair));
    }
}
