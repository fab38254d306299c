use super::*;
use crate::testing::for_all;
use proptest::prelude::*;
use regex_automata::nfa::thompson::pikevm::PikeVM;
use std::ops::ControlFlow;

fn lexer(patterns: &[impl AsRef<str>]) -> Lexer {
    let rule =
        |pattern: &str| TokenRule::new(pattern, Pattern::parse(pattern).unwrap(), Fate::Token);
    Lexer::new(
        patterns
            .iter()
            .map(|pattern| rule(pattern.as_ref()))
            .collect(),
    )
    .unwrap()
}

fn cut<'a>(lexer: &Lexer, text: &'a str) -> Vec<(Option<usize>, &'a str)> {
    let mut pieces = Vec::new();
    let _ = lexer.scan(text, ScanState::default(), &mut |rule: Option<usize>,
                                                         bytes: std::ops::Range<
        usize,
    >| {
        pieces.push((rule, &text[bytes]));
        ControlFlow::Continue(())
    });
    pieces
}

/// The definition: at each place, try every length from the longest, and every rule in order.
fn cut_literally<'a>(patterns: &[String], mut text: &'a str) -> Vec<(Option<usize>, &'a str)> {
    let machines: Vec<PikeVM> = patterns
        .iter()
        .map(|pattern| PikeVM::new(&format!("^(?:{pattern})$")).unwrap())
        .collect();
    let mut caches: Vec<_> = machines.iter().map(PikeVM::create_cache).collect();
    let mut pieces = Vec::new();
    while !text.is_empty() {
        let found = (1..=text.len()).rev().find_map(|end| {
            let rule = (0..machines.len())
                .find(|&rule| machines[rule].is_match(&mut caches[rule], &text[..end]))?;
            Some((Some(rule), end))
        });
        let (rule, end) = found.unwrap_or((None, 1));
        pieces.push((rule, &text[..end]));
        text = &text[end..];
    }
    pieces
}

fn patterns() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["a", "b", "c", "[ab]", "[^a]"]).prop_map(String::from);
    leaf.prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(one, other)| format!("{one}{other}")),
            (inner.clone(), inner.clone()).prop_map(|(one, other)| format!("({one}|{other})")),
            (inner.clone(), inner).prop_map(|(one, other)| format!("({one})*{other}")),
        ]
    })
}

#[test]
fn the_longest_match_wins_and_then_the_first_rule() {
    // The long runs make the scan note futile states, and meet them again.
    let texts = prop_oneof![4 => "[abc]{0,12}", 1 => "a{40,70}[abc]{0,3}"];
    for_all(
        200,
        (prop::collection::vec(patterns(), 1..4), texts),
        |(patterns, text)| {
            assert_eq!(
                cut(&lexer(&patterns), &text),
                cut_literally(&patterns, &text)
            );
        },
    );
}

#[test]
fn a_lazy_loop_stops_at_its_first_chance() {
    let comments = lexer(&[r"/\*(?s:.*?)\*/", "."]);
    assert_eq!(
        cut(&comments, "/*é*/x/**/"),
        [(Some(0), "/*é*/"), (Some(1), "x"), (Some(0), "/**/")]
    );
    assert_eq!(cut(&lexer(&["a|a.*?b"]), "axb")[0], (Some(0), "a"));
    assert_eq!(cut(&lexer(&["a.*?b|a"]), "axb"), [(Some(0), "axb")]);
}

#[test]
fn awkward_patterns_do_not_make_it_quadratic() {
    // Were each run to read to the end, this would be 45 billion steps.
    let text = "a".repeat(300_000);
    assert_eq!(
        cut(&lexer(&["a", "a*b", "(aaa)*c"]), &text).len(),
        text.len()
    );
}

#[test]
fn a_rule_that_never_wins_is_found() {
    let lexer = lexer(&["[a-z]+", "if", "[a-z0-9]+", r"[^\s\S]"]);
    assert_eq!(lexer.chance(0), &Chance::Wins("x".into()));
    assert_eq!(lexer.chance(1), &Chance::Never(Some(("if".into(), 0))));
    assert_eq!(lexer.chance(2), &Chance::Wins("0".into()));
    assert_eq!(lexer.chance(3), &Chance::Never(None));
}

#[test]
fn atoms_are_the_sets_that_no_class_tells_apart() {
    let names = |classes: &[&str]| {
        let class = |name: &&str| Class {
            name: name.to_string(),
            set: CharSet::parse(name).unwrap(),
        };
        let alphabet = Alphabet::new(&classes.iter().map(class).collect::<Vec<_>>());
        for atom in alphabet.atoms() {
            assert!(
                CharSet::parse(&atom.name)
                    .unwrap()
                    .letters()
                    .eq(atom.set.letters()),
                "{}",
                atom.name
            );
        }
        alphabet
            .atoms()
            .iter()
            .map(|atom| atom.name.clone())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        names(&["[a-z]", "[a-f0-9]", "e"]),
        ["[0-9]", "[a-df]", "e", "[g-z]"]
    );
    assert_eq!(names(&[r"[\p{L}]", "i", "[^a]"]).len(), 4);
    assert_eq!(names(&[r"[\p{L}]", "i"]), [r"[[\p{L}]--[i]]", "i"]);
}
