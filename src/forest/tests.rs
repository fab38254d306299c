use super::*;
use crate::grammar::{Grammar, Input, Symbol};
use crate::testing::{any_grammar, for_all, grammar, input, oracle, sample, strings};
use std::collections::BTreeSet;

fn chart(grammar: &Grammar, input: &Input) -> Chart {
    Chart::new(grammar, input, &Budget::default()).unwrap()
}

fn count(grammar: &Grammar, text: &str) -> String {
    Forest::new(&chart(grammar, &input(grammar, text)), &Budget::default())
        .count()
        .unwrap()
        .to_string()
}

/// Checks every node against its rule, and gives a hash of the unfolded tree.
fn fingerprint(grammar: &Grammar, input: &Input, tree: &Tree) -> u64 {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    let nodes = tree.nodes();
    let mut hashes = vec![None; tree.nodes().len()];
    for id in tree.postorder() {
        let node = &nodes[id];
        match node.rule.map(|rule| &grammar.rules()[rule]) {
            None => assert_eq!(
                (node.symbol, node.to),
                (input.tokens()[node.from].into(), node.from + 1)
            ),
            Some(rule) => {
                assert_eq!(
                    (node.symbol, node.conjuncts.len()),
                    (rule.head.into(), rule.positive().count())
                );
                for (conjunct, children) in rule.positive().zip(&node.conjuncts) {
                    assert_eq!(
                        children
                            .iter()
                            .map(|&child| nodes[child].symbol)
                            .collect::<Vec<Symbol>>(),
                        conjunct.body
                    );
                    assert_eq!(
                        children
                            .iter()
                            .try_fold(node.from, |at, &child| (nodes[child].from == at)
                                .then_some(nodes[child].to)),
                        Some(node.to)
                    );
                }
            }
        }
        let below: Vec<u64> = node
            .children()
            .map(|child| hashes[child].expect("the tree has a cycle"))
            .collect();
        hashes[id] = Some(
            BuildHasherDefault::<DefaultHasher>::new()
                .hash_one((node.rule, node.from, node.to, below)),
        );
    }
    assert_eq!(
        (nodes[0].symbol, nodes[0].from, nodes[0].to),
        (grammar.start().into(), 0, input.len())
    );
    hashes[0].unwrap()
}

#[test]
fn counts_are_exact_and_each_index_has_its_own_tree() {
    for_all(500, any_grammar(false), |text| {
        let grammar = grammar(&text);
        for word in strings("ab", 3)
            .into_iter()
            .chain(["abab".into(), "aaaaa".into()])
        {
            let input = input(&grammar, &word);
            let chart = chart(&grammar, &input);
            let first = Forest::new(&chart, &Budget::default())
                .tree(&0_u32.into())
                .unwrap();
            let mut forest = Forest::new(&chart, &Budget::default());
            let count = forest.count().unwrap();
            assert_eq!(
                count.finite().cloned(),
                oracle::count(&grammar, input.tokens()),
                "{word}"
            );
            let trees: Vec<Tree> = (0..25_u32)
                .map_while(|index| forest.tree(&index.into()).unwrap())
                .collect();
            assert_eq!(
                BigUint::from(trees.len()),
                count
                    .finite()
                    .map_or(25_u32.into(), |count| count.clone().min(25_u32.into()))
            );
            assert_eq!(
                trees
                    .iter()
                    .map(|tree| fingerprint(&grammar, &input, tree))
                    .collect::<BTreeSet<_>>()
                    .len(),
                trees.len()
            );
            assert_eq!(first.as_ref(), trees.first());
            assert_eq!(
                first.is_some_and(|tree| tree.nodes().iter().any(|node| node.has_alternatives)),
                trees.len() > 1
            );
        }
    });
}

#[test]
fn known_counts() {
    let cases = [
        ("S -> S S | a", "a".repeat(40), "680425371729975800390"),
        ("S -> a S & S a | a", "a".repeat(130), "1"),
        ("S -> S | a", "a".into(), "infinite"),
        ("S -> a | b S\nA -> A", "ba".into(), "1"),
        (
            "S -> A & B\nA -> A A | a\nB -> B B | a",
            "aaaa".into(),
            "25",
        ),
        ("S -> a & ~b | a & ~c", "a".into(), "2"),
        // Shortcuts skip most of these cells, and each of the 130 places is a split.
        ("S -> A A\nA -> a A | ε", "a".repeat(129), "130"),
        (
            "L -> I , L | I\nI -> a | J\nJ -> a",
            "a,".repeat(69) + "a",
            "1180591620717411303424",
        ),
    ];
    for (text, word, expected) in cases {
        assert_eq!(count(&grammar(text), &word), expected, "{text}");
    }
}

#[test]
fn dense_forests_are_counted_as_the_oracle_counts_them() {
    let cases = [
        ("S -> S S | a", "a".repeat(70)),
        ("S -> S S S | a S | A\nA -> a | a a", "a".repeat(24)),
        ("S -> A A\nA -> a A | A a | ε", "a".repeat(30)),
        ("S -> S S | a | ε", "a".repeat(20)),
        ("E -> E + E | E E | a", "a+aa+".repeat(8) + "a"),
    ];
    for (text, word) in cases {
        let grammar = grammar(text);
        let right = oracle::count(&grammar, input(&grammar, &word).tokens());
        assert_eq!(
            count(&grammar, &word),
            right.map_or("infinite".to_owned(), |it| it.to_string()),
            "{text}"
        );
    }
}

#[test]
fn a_late_tree_is_built_without_the_earlier_ones() {
    for (text, index) in [
        ("S -> S S | a", "680425371729975800389"),
        ("S -> S S | a | ε", "123456789012"),
    ] {
        let grammar = grammar(text);
        let input = input(&grammar, &"a".repeat(40));
        let chart = chart(&grammar, &input);
        let mut forest = Forest::new(&chart, &Budget::default());
        let late: BigUint = index.parse().unwrap();
        let indices = [0_u32.into(), &late - 2_u32, &late - 1_u32, late];
        let prints = indices
            .map(|index| fingerprint(&grammar, &input, &forest.tree(&index).unwrap().unwrap()));
        assert_eq!(BTreeSet::from(prints).len(), prints.len(), "{text}");
    }
}

#[test]
fn the_last_tree_takes_the_last_split_everywhere() {
    let grammar = grammar("S -> S S | a");
    let chart = chart(&grammar, &input(&grammar, &"a".repeat(40)));
    let mut forest = Forest::new(&chart, &Budget::default());
    // The Catalan number C(39) counts the binary trees with 40 leaves.
    let count: BigUint = "680425371729975800390".parse().unwrap();
    let tree = forest.tree(&(&count - 1_u32)).unwrap().unwrap();
    let mut wide = tree.nodes().iter().filter(|node| node.to - node.from > 1);
    assert!(wide.all(|node| node.from == 0));
    assert_eq!(forest.tree(&count), Ok(None));
}

#[test]
fn a_tree_100_000_levels_deep_is_built_counted_printed_and_dropped() {
    for text in ["S -> a S | a", "S -> S a | a", "S -> I S | I\nI -> a"] {
        let grammar = grammar(text);
        let input = input(&grammar, &"a".repeat(100_000));
        let chart = chart(&grammar, &input);
        let mut forest = Forest::new(&chart, &Budget::default());
        let tree = forest.tree(&0_u32.into()).unwrap().unwrap();
        assert_eq!(forest.count().unwrap().to_string(), "1");
        fingerprint(&grammar, &input, &tree);
        use crate::export::*;
        for print in [tree_text, tree_json, tree_dot, tree_svg, tree_latex]
            .into_iter()
            .filter(|_| text == "S -> a S | a")
        {
            assert!((1 << 20..1 << 26).contains(&print(&grammar, &tree).len()));
        }
    }
}

#[test]
fn why_tells_the_truth_about_every_cell_predicted_or_not() {
    for_all(400, (any_grammar(false), "[ab]{0,5}"), |(text, word)| {
        let grammar = grammar(&text);
        let input = input(&grammar, &word);
        let chart = chart(&grammar, &input);
        let facts = oracle::facts(&grammar, input.tokens());
        let predicted = oracle::predicted(&grammar, input.tokens(), &facts);
        for ((from, to), nonterminal) in oracle::spans(input.len())
            .flat_map(|span| grammar.nonterminals().map(move |it| (span, it)))
        {
            let why = Why::ask(
                &chart,
                Question {
                    nonterminal,
                    from,
                    to,
                },
                &Budget::default(),
            )
            .unwrap();
            assert_eq!(
                (why.holds, why.predicted),
                (
                    facts.contains(&(nonterminal, from, to)),
                    predicted.contains(&(nonterminal, from))
                )
            );
            for (conjunct, answer) in why.rules.iter().flat_map(|rule| {
                grammar.rules()[rule.rule()]
                    .conjuncts
                    .iter()
                    .zip(&rule.conjuncts)
            }) {
                assert_eq!(
                    answer.derives,
                    oracle::body_derives(&facts, input.tokens(), &conjunct.body, from, to)
                );
                for (symbol, ends) in conjunct.body.iter().zip(answer.cuts.windows(2)) {
                    assert!(oracle::body_derives(
                        &facts,
                        input.tokens(),
                        &[*symbol],
                        ends[0],
                        ends[1]
                    ));
                }
                assert!(answer.culprit.is_none_or(|it| !facts.contains(&(
                    it.nonterminal,
                    it.from,
                    it.to
                ))));
            }
            assert_eq!(
                crate::present::explanation::rows(&chart, &input, &why, &Budget::default())
                    .is_empty(),
                why.rules.is_empty()
            );
        }
    });
}

#[test]
fn failures_are_put_into_words() {
    let cases = [
        (
            "anbncn",
            "abbcc",
            "S fails on \"abbcc\": A B holds, but D C does not",
        ),
        (
            "anbncn",
            "abca",
            "token 4, \"a\", does not fit: expected c or the end",
        ),
        ("anbncn", "abx", "token 3, \"x\", is not in the alphabet"),
        ("arithmetic", "x+", "the input ends too soon: E needs T"),
        (
            "boolean-unequal",
            "abc",
            "S fails on \"abc\": A B holds, but ~D C does not",
        ),
    ];
    for (name, text, expected) in cases {
        let grammar = sample(name);
        let input = input(&grammar, text);
        assert_eq!(
            crate::present::diagnosis::reason(
                &grammar,
                &input,
                &Cause::of(&chart(&grammar, &input), &Budget::default())
                    .unwrap()
                    .unwrap()
            )
            .to_string(),
            expected
        );
    }
}
