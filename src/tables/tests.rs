use super::*;
use crate::forest::{Count, Forest};
use crate::grammar::Nonterminal;
use crate::recognize::Chart;
use crate::testing::{Family, for_all, grammar, grammars, input, oracle, sample, strings};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

const SUMS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | a";
const MERGED: &str = "S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c";

fn table(grammar: &Grammar, method: Method) -> Table {
    Table::new(grammar, method, &Budget::default()).unwrap()
}

fn ending(table: &Table, text: &str) -> Ending {
    table
        .parse(&input(table.grammar(), text), &Budget::default())
        .unwrap()
        .ending
}

#[test]
fn the_tables_of_the_textbooks() {
    let pointers = "S -> L = R | R\nL -> * R | i\nR -> L";
    let cases = [
        (SUMS, Method::Lr0, Some(12), 2),
        (SUMS, Method::Slr, Some(12), 0),
        (SUMS, Method::Lr1, Some(22), 0),
        (SUMS, Method::Ll(1), None, 4),
        (pointers, Method::Slr, Some(10), 1),
        (pointers, Method::Lalr, Some(10), 0),
        (MERGED, Method::Lalr, Some(13), 2),
        (MERGED, Method::Lr1, Some(14), 0),
        ("S -> a b | a c", Method::Ll(2), None, 0),
        (
            "%left +\n%left *\nE -> E + E | E * E | a",
            Method::Lalr,
            Some(7),
            0,
        ),
        ("%precedence +\nE -> E + E | a", Method::Lalr, Some(5), 1),
        // Loops are no left recursion.
        ("%ebnf\nL -> 'a' (',' 'a')* ';'+", Method::Ll(1), None, 0),
    ];
    for (text, method, states, conflicts) in cases {
        let table = table(&grammar(text), method);
        assert_eq!(
            (table.states(), table.conflicts().len()),
            (states, conflicts),
            "{method} of {text}"
        );
    }
}

#[test]
fn first_sets_are_the_beginnings_of_the_words_and_each_member_has_a_reason() {
    for_all(
        200,
        (grammars(Family::ContextFree, false), 1..3_usize),
        |(text, k)| {
            let grammar = grammar(&text);
            let sets = Sets::new(&grammar, k, &Budget::default()).unwrap();
            for head in grammar.nonterminals() {
                let own = grammar.clone().with_start(head);
                let first = sets.first(head);
                for word in oracle::language(&own, "ab", 5) {
                    let tokens = input(&own, &word).tokens().to_vec();
                    assert!(
                        first.contains(&&tokens[..tokens.len().min(k)]),
                        "{word} in {text}"
                    );
                }
                for member in first {
                    assert!(!sets.first_sources(head, member).is_empty());
                    let word: String = member.iter().map(|&it| grammar.name(it)).collect();
                    assert!(
                        member.len() == k || oracle::accepts(&own, &word),
                        "{word} in {text}"
                    );
                }
                for member in sets.follow(head) {
                    assert!(
                        !sets.follow_sources(head, member).is_empty(),
                        "{member:?} in {text}"
                    );
                }
            }
        },
    );
}

#[test]
fn lalr_is_lr1_with_its_states_merged() {
    type Merged = BTreeMap<Vec<(Option<usize>, usize)>, BTreeSet<(Option<usize>, SymbolId)>>;
    let merged = |table: Table| {
        let Inner::Lr(table) = table.inner else {
            unreachable!()
        };
        let mut all = Merged::new();
        for state in 0..table.state_count() {
            let kernel = table
                .kernel(state)
                .map(|it| (it.rule.map(|it| it.index()), it.dot));
            let reductions = all.entry(kernel.collect()).or_default();
            for (rule, letters) in table.reductions(state) {
                reductions.extend(
                    letters
                        .into_iter()
                        .map(|it| (rule.map(|it| it.index()), it)),
                );
            }
        }
        all
    };
    for_all(400, grammars(Family::ContextFree, false), |text| {
        let grammar = grammar(&text);
        assert_eq!(
            merged(table(&grammar, Method::Lalr)),
            merged(table(&grammar, Method::Lr1)),
            "{text}"
        );
    });
}

/// Grammars whose rules begin with different letters, so that many of them are LL(1).
fn predictable_grammars() -> impl Strategy<Value = String> {
    let body =
        || vec(select(vec!["a", "b", "S", "A", "B", "A", "B"]), 0..3).prop_map(|it| it.join(" "));
    let further = (
        select(vec!["", "", "&", "& ~"]),
        select(vec!["", "", "a", "b"]),
        body(),
    );
    let side = (body(), further).prop_map(|(body, (sign, first, other))| match sign {
        "" => body,
        _ if first.is_empty() && other.is_empty() => format!("{body} {sign}ε"),
        _ => format!("{body} {sign}{}", format!("{first} {other}").trim()),
    });
    vec((side.clone(), side, any::<bool>()), 3).prop_map(|heads| {
        let line = |(head, (one, other, is_nullable)): (&str, &(String, String, bool))| {
            format!(
                "{head} -> a {one} | b {other}{}\n",
                if *is_nullable { " | ε" } else { "" }
            )
        };
        let rules: String = ["S", "A", "B"].into_iter().zip(&heads).map(line).collect();
        format!("%kind boolean\n{rules}")
    })
}

#[test]
fn every_parser_without_conflicts_agrees_with_the_oracle() {
    let forked = Cell::new(0);
    let texts = prop_oneof![
        grammars(Family::ContextFree, false),
        grammars(Family::Boolean, false),
        predictable_grammars()
    ];
    for_all(1500, texts, |text| {
        let Ok(grammar) = text.parse::<Grammar>() else {
            return;
        };
        let classes = classify(&grammar, &Budget::default()).unwrap();
        let held: Vec<Method> = classes
            .iter()
            .filter(|it| matches!(it.standing, Standing::Yes(_)))
            .map(|it| it.method)
            .collect();
        if held.is_empty() {
            return;
        }
        let language = oracle::language(&grammar, "ab", 5);
        forked.set(forked.get() + usize::from(!grammar.is_context_free() && language.len() > 1));
        for method in held {
            let table = table(&grammar, method);
            assert!(table.conflicts().is_empty(), "{method} of {text}");
            for word in strings("ab", 5) {
                let right = if language.contains(&word) {
                    Ending::Accepted
                } else {
                    Ending::Rejected
                };
                assert_eq!(
                    ending(&table, &word),
                    right,
                    "{word:?} by {method} of {text}"
                );
            }
        }
    });
    assert!(forked.get() > 30, "{}", forked.get());
}

#[test]
fn with_conflicts_every_parser_ends_and_every_example_is_true() {
    let ambiguous = Cell::new(0);
    for_all(
        120,
        (
            grammars(Family::ContextFree, false),
            select(Method::USUAL.to_vec()),
        ),
        |(text, method)| {
            let grammar = grammar(&text);
            let table = table(&grammar, method);
            for word in strings("ab", 3) {
                assert!(
                    ending(&table, &word) != Ending::Accepted || oracle::accepts(&grammar, &word)
                );
            }
            let Some(conflict) = table.conflicts().first() else {
                return;
            };
            if let Some(word) = table.explain(conflict, &Budget::default()).ambiguous {
                let chart =
                    Chart::new(&grammar, &grammar.input_of(&word), &Budget::default()).unwrap();
                let count = Forest::new(&chart, &Budget::default()).count().unwrap();
                assert!(
                    count.exceeds(&1_u32.into()),
                    "{word:?} by {method} of {text}"
                );
                ambiguous.set(ambiguous.get() + 1);
            }
        },
    );
    assert!(ambiguous.get() > 10, "{}", ambiguous.get());
}

#[test]
fn a_conflict_is_traced_to_its_origin() {
    let cases = [
        (
            "E -> E + E | a",
            Method::Lalr,
            ConflictSource::Ambiguity,
            "a+a",
        ),
        (MERGED, Method::Lalr, ConflictSource::Merging, "ac"),
        (
            "S -> L = R | R\nL -> * R | i\nR -> L",
            Method::Slr,
            ConflictSource::Coarseness,
            "i",
        ),
        (
            "S -> A x y | B x z\nA -> a\nB -> a",
            Method::Lr1,
            ConflictSource::Lookahead,
            "a",
        ),
        (
            "S -> i S E | a\nE -> e S | ε",
            Method::Ll(1),
            ConflictSource::Ambiguity,
            "ia",
        ),
    ];
    for (text, method, origin, prefix) in cases {
        let grammar = grammar(text);
        let table = table(&grammar, method);
        let example = table.explain(&table.conflicts()[0], &Budget::default());
        assert_eq!(
            (example.origin, grammar.input_of(&example.prefix).text()),
            (origin, prefix),
            "{text}"
        );
        assert_eq!(
            example.interpretations.len(),
            if matches!(
                origin,
                ConflictSource::Ambiguity | ConflictSource::Lookahead
            ) {
                2
            } else {
                0
            }
        );
    }
}

#[test]
fn a_parser_stops_where_it_would_loop_unless_a_choice_breaks_out() {
    let table = table(&grammar(SUMS), Method::Ll(1));
    assert_eq!(ending(&table, "a"), Ending::Loops);
    let mut choices = Choices::default();
    choices.choose(0, 1);
    choices.choose(1, 1);
    let run = table.run(
        input(table.grammar(), "a").tokens(),
        &choices,
        &Budget::default(),
    );
    assert_eq!(run.unwrap().ending, Ending::Accepted);
    assert_eq!(
        ending(
            &self::table(&grammar("S -> A S | B a\nA -> ε\nB -> ε"), Method::Lalr),
            "a"
        ),
        Ending::Loops
    );
}

#[test]
fn equal_branches_are_shared() {
    let table = table(&grammar("S -> a S & a T | ε\nT -> S"), Method::Ll(1));
    let run = table
        .parse(&input(table.grammar(), &"a".repeat(60)), &Budget::default())
        .unwrap();
    assert_eq!(run.ending, Ending::Accepted);
    assert!(run.steps.len() < 60 * 6, "{}", run.steps.len());
    assert!(
        run.steps
            .iter()
            .any(|step| matches!(step.action, Move::Share(_)))
    );
}

#[test]
fn left_recursion_comes_with_its_cycle() {
    let grammar = grammar("S -> a | N A\nA -> S b\nN -> ε");
    let cycle = |head| {
        left_recursion(&grammar, head)
            .into_iter()
            .map(|it| it.index())
            .collect::<Vec<_>>()
    };
    assert_eq!(cycle(None), [1, 2]);
    assert!(cycle(Some(Nonterminal(2))).is_empty());
}

#[test]
fn what_does_not_apply_is_refused() {
    for (name, method) in [("anbncn", Method::Lalr), ("programmed-ww", Method::Ll(1))] {
        assert!(matches!(
            Table::new(&sample(name), method, &Budget::default()),
            Err(Error::Refused(_))
        ));
    }
}

#[test]
fn the_preferred_tree_comes_first_and_the_others_stay() {
    use crate::notation::{Dialect, read};
    let by_levels = "%left +\n%right ^\n%precedence NEG\nE -> E + E | E ^ E | - E %prec NEG | a";
    let by_order =
        "grammar G; e: '-' e | <assoc=right> e '^' e | e '+' e | '!' e | 'i' e ('l' e)? | 'a';";
    let cases = [
        (by_levels, "a+a+a", "((a+a)+a)", 2),
        (by_levels, "a^a^a+a", "((a^(a^a))+a)", 5),
        (by_levels, "-a^a", "((-a)^a)", 2),
        (by_order, "a+a+a", "((a+a)+a)", 2),
        (by_order, "-a^a^a+a", "(((-a)^(a^a))+a)", 14),
        (by_order, "a^!a+a", "(a^(!(a+a)))", 3),
        (by_order, "iiala", "(i(iala))", 2),
    ];
    for (text, word, wanted, total) in cases {
        let grammar = read(text, Dialect::detect(text, None)).grammar.unwrap();
        let budget = Budget::default();
        let chart = Chart::new(&grammar, &input(&grammar, word), &budget).unwrap();
        let mut forest = Forest::new(&chart, &budget);
        assert_eq!(
            forest.count().unwrap(),
            Count::Finite(u32::into(total)),
            "{word}"
        );
        let mut bracketed = |index: u32| {
            let tree = forest.tree(&index.into()).unwrap().unwrap();
            let nodes = || {
                tree.nodes()
                    .iter()
                    .filter(|it| it.to - it.from > 1 && grammar.helper(it.symbol).is_none())
            };
            let letter = |(at, letter): (usize, char)| {
                let opening = "(".repeat(nodes().filter(|it| it.from == at).count());
                format!(
                    "{opening}{letter}{}",
                    ")".repeat(nodes().filter(|it| it.to == at + 1).count())
                )
            };
            word.char_indices().map(letter).collect::<String>()
        };
        let all: Vec<String> = (0..total).map(&mut bracketed).collect();
        assert_eq!(all[0], wanted);
        assert_eq!(BTreeSet::from_iter(&all).len(), all.len(), "{all:?}");
    }
}
