//! The first tree without a chart, against the chart's and against a fresh parse.

use super::*;
use crate::forest::{BigUint, Excerpt, Forest, Tree};
use crate::grammar::Grammar;
use crate::recognize::Chart;
use crate::testing::{Family, for_all, grammar, grammars, input, strings};
use std::cell::Cell;

/// With segments so short that the smallest inputs have several.
fn first_trees(grammar: &Grammar, segment_tokens: usize) -> Option<FirstTrees> {
    FirstTrees::new(Arc::new(Trie::new(grammar))).map(|it| FirstTrees {
        segment_tokens,
        ..it
    })
}

fn parse(
    trees: &FirstTrees,
    tokens: &[Terminal],
    earlier: Option<(&Parse, &[Terminal])>,
) -> Option<Parse> {
    let earlier = earlier.map(|(parse, old)| (parse, Change::between(old, tokens)));
    trees
        .parse(tokens, earlier, &mut |_| Ok(true), &Budget::default())
        .unwrap()
}

/// Each node in preorder, with its rule, its substring and perhaps its mark.
fn outline(tree: &Tree, with_marks: bool) -> Vec<String> {
    let mut lines = Vec::new();
    let mut pending = vec![0];
    while let Some(id) = pending.pop() {
        let node = &tree.nodes()[id];
        lines.push(format!(
            "{:?} {}..{} {}",
            node.rule,
            node.from,
            node.to,
            with_marks && node.has_alternatives
        ));
        pending.extend(node.children().rev());
    }
    lines
}

fn whole(parse: &Parse) -> Vec<String> {
    outline(&parse.tree.to_tree(&Budget::default()).unwrap(), true)
}

#[test]
fn the_first_tree_is_the_charts_with_and_without_precedence() {
    let (unique, ambiguous, by_table) = (Cell::new(0), Cell::new(0), Cell::new(0));
    let budget = Budget::default();
    for_all(1500, grammars(Family::ContextFree, false), |text| {
        for lines in ["", "%left a\n%right b\n"] {
            let grammar = grammar(&format!("{lines}{text}"));
            let Some(trees) = first_trees(&grammar, 2) else {
                continue;
            };
            for word in strings("ab", 5) {
                let input = input(&grammar, &word);
                let chart = Chart::new(&grammar, &input, &budget).unwrap();
                let wanted = Forest::new(&chart, &budget)
                    .tree(&BigUint::default())
                    .unwrap();
                let Some(found) = parse(&trees, input.tokens(), None) else {
                    assert!(wanted.is_none() || !lines.is_empty(), "{word}");
                    continue;
                };
                let marks = found.tree.knows_alternatives;
                assert_eq!(whole(&found), outline(&wanted.unwrap(), marks), "{word}");
                assert_eq!(
                    whole(&found),
                    outline(&found.tree.excerpt(&Excerpt::around(0)), true)
                );
                let path = match found.tree.is_ambiguous() {
                    Some(false) => &unique,
                    Some(true) => &ambiguous,
                    None => &by_table,
                };
                path.set(path.get() + 1);
            }
        }
    });
    assert!(
        unique.get() > 500 && ambiguous.get() > 100 && by_table.get() > 500,
        "{unique:?} {ambiguous:?} {by_table:?}"
    );
}

#[test]
fn a_parse_after_an_edit_is_a_fresh_one() {
    for_all(300, grammars(Family::ContextFree, false), |text| {
        for order in ["", "%order antlr\n"] {
            let grammar = grammar(&format!("{order}{text}"));
            let (Some(short), Some(long)) = (first_trees(&grammar, 1), first_trees(&grammar, 99))
            else {
                continue;
            };
            let mut last: Option<(Parse, Vec<Terminal>)> = None;
            for word in strings("ab", 7) {
                let tokens = input(&grammar, &word).tokens().to_vec();
                let earlier = last.as_ref().map(|(parse, tokens)| (parse, &tokens[..]));
                let again = parse(&short, &tokens, earlier);
                assert_eq!(
                    again.as_ref().map(whole),
                    parse(&long, &tokens, None).as_ref().map(whole),
                    "{word}"
                );
                last = again.map(|parse| (parse, tokens)).or(last);
            }
        }
    });
}

const STATEMENTS: &str = "P -> P S | ε\nS -> x = E ; | { P }\nE -> E + E | x";

#[test]
fn an_edit_is_parsed_in_the_segments_around_it() {
    for order in ["", "%order antlr\n"] {
        let grammar = grammar(&format!("{order}{STATEMENTS}"));
        let trees = first_trees(&grammar, 64).unwrap();
        let half = "{x=x+x+x;}".repeat(300);
        let old = input(&grammar, &half.repeat(2));
        let new = input(&grammar, &format!("{half}x=x;{half}"));
        let before = parse(&trees, old.tokens(), None).unwrap();
        let after = parse(&trees, new.tokens(), Some((&before, old.tokens()))).unwrap();
        assert_eq!(before.parsed_tokens, old.len());
        assert!(after.parsed_tokens < 200, "{}", after.parsed_tokens);
        assert_eq!(
            whole(&after),
            whole(&parse(&trees, new.tokens(), None).unwrap())
        );
    }
}

#[test]
fn a_choice_that_fails_many_segments_later_is_taken_back() {
    let grammar = grammar("%order antlr\nS -> A b | B c\nA -> A a | a\nB -> B a | a");
    let trees = first_trees(&grammar, 16).unwrap();
    let parse = parse(
        &trees,
        input(&grammar, &("a".repeat(1000) + "c")).tokens(),
        None,
    )
    .unwrap();
    let node = parse.tree.smallest_over(0).unwrap();
    assert_eq!((grammar.name(node.nonterminal), node.to), ("B", 1));
}

#[test]
fn an_excerpt_is_small_and_still_covers_the_input() {
    let grammar = grammar(STATEMENTS);
    let input = input(&grammar, &"{x=x+x;}".repeat(5000));
    let parse = parse(&first_trees(&grammar, 64).unwrap(), input.tokens(), None).unwrap();
    for middle in [0, 20_001, input.len() - 1] {
        let tree = parse.tree.excerpt(&Excerpt::around(middle));
        assert!(tree.nodes().len() < 1000);
        let has_token =
            |node: &crate::forest::Node| node.symbol.is_terminal() && node.from == middle;
        assert!(tree.nodes().iter().any(has_token));
        for node in tree.nodes().iter().filter(|node| node.rule.is_some()) {
            let end = node.children().fold(node.from, |at, child| {
                assert_eq!(tree.nodes()[child].from, at);
                tree.nodes()[child].to
            });
            assert_eq!(end, node.to);
        }
    }
}
