//! Which tree comes first, and which trees precedence leaves.

use super::{BigUint, FirstTrees, Forest, Tree};
use crate::budget::Budget;
use crate::export::sexp;
use crate::grammar::{Grammar, Input, Symbol};
use crate::notation::{Dialect, read};
use crate::recognize::Chart;
use crate::tables::{Method, Move, Table};
use crate::testing::{Family, for_all, grammar, grammars, input, strings};
use proptest::prelude::*;

fn line(grammar: &Grammar, input: &Input, tree: &Tree) -> String {
    let mut line = String::new();
    let mut add = |piece: &str| {
        line += piece;
        Ok::<(), ()>(())
    };
    sexp::write(grammar, input, tree, &mut add).unwrap();
    line.trim_end().replace('"', "")
}

/// The forest and the parser without a chart must agree.
fn first_tree(grammar: &Grammar, text: &str) -> String {
    let budget = Budget::default();
    let input = input(grammar, text);
    let chart = Chart::new(grammar, &input, &budget).unwrap();
    let first = Forest::new(&chart, &budget)
        .tree(&BigUint::default())
        .unwrap()
        .unwrap();
    let parser = FirstTrees::new(chart.trie().clone()).unwrap();
    let parse = parser.parse(input.tokens(), None, &mut |_| Ok(true), &budget);
    let direct = parse.unwrap().unwrap().tree.to_tree(&budget).unwrap();
    assert_eq!(
        line(grammar, &input, &first),
        line(grammar, &input, &direct)
    );
    line(grammar, &input, &first)
}

#[test]
fn the_first_tree_is_antlrs_and_stays_so_in_our_notation() {
    #[rustfmt::skip]
    let cases = [
        ("s: t* EOF; t: e; e: e '-' e | '-' e | ID;", "a - b", "(s (t (e (e a) - (e b))))"),
        ("s: x y EOF; x: ID*?; y: ID*;", "a b", "(s (x) (y a b))"),
        ("s: x y EOF; x: ID+?; y: ID*;", "a b", "(s (x a) (y b))"),
        ("s: x y EOF; x: ID??; y: ID?;", "a", "(s (x) (y a))"),
        ("s: x y EOF; x: ID | ID ID; y: ID | ID ID;", "a b c", "(s (x a) (y b c))"),
        ("s: e EOF; e: e '*' e | e '+' e | ID;", "a + b * c + d", "(s (e (e (e a) + (e (e b) * (e c))) + (e d)))"),
        ("s: e EOF; e: <assoc=right> e '^' e | ID;", "a ^ b ^ c", "(s (e (e a) ^ (e (e b) ^ (e c))))"),
        ("s: e EOF; e: e '*' e | '!' e | e '+' e | ID;", "a * ! b * c + d", "(s (e (e (e a) * (e ! (e (e b) * (e c)))) + (e d)))"),
        ("s: e EOF; e: e '*' (e) | e '+' e | ID;", "a * b + c", "(s (e (e a) * (e (e b) + (e c))))"),
        ("s: l* EOF; l: ID (';' | EOF);", "a ; b", "(s (l a ;) (l b))"),
        ("s: x EOF | y EOF; x: ID; y: ~';';", "a", "(s (x a))"),
        ("s: y EOF | x EOF; x: ID; y: ~';';", "a", "(s (y a))"),
    ];
    for (rules, text, wanted) in cases {
        let source = format!("grammar G; {rules} ID: [a-z]+; WS: ' ' -> Skip;");
        let original = read(&source, Dialect::Antlr).grammar.unwrap();
        assert_eq!(first_tree(&original, text), wanted);
        assert_eq!(
            first_tree(&grammar(&original.to_string()), text),
            wanted,
            "{original}"
        );
    }
}

#[test]
fn backing_up_takes_polynomial_time() {
    let grammar = grammar("%order antlr\nS -> A A b | A c\nA -> a A A | a A | a");
    assert!(first_tree(&grammar, &("a".repeat(60) + "c")).ends_with(" c)"));
}

/// Whether the LR machine can build this subtree from this state, and the state after it.
fn replays(table: &Table, input: &Input, tree: &Tree, id: usize, state: usize) -> Option<usize> {
    let lr = table.lr().unwrap();
    let node = &tree.nodes()[id];
    if let Some(rule) = node.rule {
        let last = node.children().try_fold(state, |state, child| {
            replays(table, input, tree, child, state)
        })?;
        let ahead = input
            .tokens()
            .get(node.to)
            .map_or(Some(lr.end()), |&it| lr.id_of(Symbol::from(it)))?;
        table
            .moves(last, ahead as usize)
            .contains(&Move::Reduce(rule))
            .then_some(())?;
    }
    lr.after(state, node.symbol)
}

fn all_trees(grammar: &Grammar, input: &Input) -> Option<Vec<Tree>> {
    let budget = Budget::default();
    let chart = Chart::new(grammar, input, &budget).unwrap();
    let mut forest = Forest::new(&chart, &budget);
    let count = u8::try_from(forest.count().unwrap().finite()?).ok()?;
    Some(
        (0..count)
            .map(|index| forest.tree(&index.into()).unwrap().unwrap())
            .collect(),
    )
}

#[test]
fn precedence_leaves_the_trees_that_the_table_can_build() {
    let lines = [
        "%left a b",
        "%right a\n%left b",
        "%nonassoc a\n%right b",
        "%precedence b\n%nonassoc a",
    ];
    let operators = ["", "S -> S a S | S b S | b", "S -> S A a S | a S | A"];
    let fewer = std::cell::Cell::new(0);
    let cases = (
        prop::sample::select(lines.to_vec()),
        prop::sample::select(operators.to_vec()),
        grammars(Family::ContextFree, false),
    );
    for_all(120, cases, |(lines, operators, rules)| {
        let free = grammar(&format!("{lines}\n{rules}\n{operators}"));
        let obeying = free.clone().obeying_precedence(true);
        let table = Table::new(&free, Method::Lalr, &Budget::default()).unwrap();
        for word in strings("ab", 5) {
            let input = input(&free, &word);
            let Some(all) = all_trees(&free, &input) else {
                continue;
            };
            let as_lines = |trees: Vec<Tree>| {
                let mut lines: Vec<String> =
                    trees.iter().map(|tree| line(&free, &input, tree)).collect();
                lines.sort();
                lines
            };
            let mut left = all.clone();
            left.retain(|tree| replays(&table, &input, tree, 0, 0).is_some());
            fewer.set(fewer.get() + usize::from(left.len() < all.len()));
            assert_eq!(
                as_lines(all_trees(&obeying, &input).unwrap()),
                as_lines(left),
                "{word}"
            );
        }
    });
    assert!(fewer.get() > 100, "{}", fewer.get());
}
