//! The snapshots of DOT, SVG and LaTeX are sources that Graphviz, librsvg and pdfLaTeX have been
//! seen to render well.

use super::*;
use crate::budget::Budget;
use crate::derivation::{Derivation, Outcome};
use crate::forest::{Forest, Tree};
use crate::grammar::Grammar;
use crate::notation::{Dialect, read};
use crate::recognize::Chart;
use crate::testing::{Family, for_all, grammar, grammars, input, oracle, sample};

const AWKWARD: &str = r#"⟨a_b & %⟩ -> '_' '&' '%' '#' '$' '\\' '<' '"' ⟨[x]^{~}⟩
⟨[x]^{~}⟩ -> ']' ','"#;
const AWKWARD_INPUT: &str = r#"_&%#$\<"],"#;

fn tree(grammar: &Grammar, text: &str) -> Tree {
    let chart = Chart::new(grammar, &input(grammar, text), &Budget::default()).unwrap();
    Forest::new(&chart, &Budget::default())
        .tree(&0_u32.into())
        .unwrap()
        .unwrap()
}

#[test]
fn trees_in_every_format() {
    for (name, grammar, text) in [
        ("shared", sample("anbncn"), "abc"),
        ("awkward", grammar(AWKWARD), AWKWARD_INPUT),
    ] {
        let tree = tree(&grammar, text);
        for (format, print) in ["txt", "json", "dot", "svg", "tex"]
            .into_iter()
            .zip([tree_text, tree_json, tree_dot, tree_svg, tree_latex])
        {
            insta::assert_snapshot!(format!("tree-{name}-{format}"), print(&grammar, &tree));
        }
        assert!(roxmltree::Document::parse(&tree_svg(&grammar, &tree)).is_ok());
    }
}

#[test]
fn a_shared_subtree_is_drawn_once() {
    let grammar = sample("exponential");
    insta::assert_snapshot!(
        "tree-repeats-txt",
        tree_text(&grammar, &tree(&grammar, "aaaa"))
    );
    assert!(
        tree_text(&grammar, &tree(&grammar, &"a".repeat(100)))
            .lines()
            .count()
            < 100 * 100 * 2
    );
}

#[test]
fn matrices_derivations_and_grammars_as_latex() {
    let budget = Budget::default();
    for (name, grammar, text) in [
        ("boolean", sample("boolean-unequal"), "bc"),
        ("programmed", sample("programmed-power-of-two"), "aa"),
        ("awkward", grammar(AWKWARD), AWKWARD_INPUT),
    ] {
        let input = input(&grammar, text);
        let Outcome::Found(derivation) = Derivation::find(&grammar, &input, &budget) else {
            panic!()
        };
        let rows: Vec<String> = steps::shown(&grammar, &derivation)
            .map(|step| latex::step(&grammar, &input, &step, false))
            .collect();
        insta::assert_snapshot!(format!("grammar-{name}-tex"), grammar_latex(&grammar));
        insta::assert_snapshot!(
            format!("derivation-{name}-tex"),
            latex::derivation(&rows, false)
        );
    }
    let grammar = sample("anbncn");
    let input = input(&grammar, "abc");
    let cells = Chart::new(&grammar, &input, &budget)
        .unwrap()
        .cells(&budget)
        .unwrap();
    insta::assert_snapshot!("matrix-tex", latex::matrix(&grammar, &input, &cells));
    insta::assert_snapshot!(
        "control-dot",
        control_dot(&sample("programmed-power-of-two")).unwrap()
    );
}

#[test]
fn other_notations_keep_the_language() {
    for_all(200, grammars(Family::ContextFree, false), |text| {
        let given = grammar(&text.replace('A', "<first one>").replace('B', "S'"));
        for (printed, dialect) in [
            (grammar_nltk(&given), Dialect::Nltk),
            (grammar_jflap(&given), Dialect::Jflap),
        ] {
            match printed {
                Ok(printed) => assert_eq!(
                    oracle::language(&read(&printed, dialect).grammar.unwrap(), "ab", 4),
                    oracle::language(&given, "ab", 4)
                ),
                Err(_) => assert!(given.rules_of(given.start()).is_empty()),
            }
        }
    });
}

#[test]
fn other_notations_refuse_what_they_cannot_say() {
    let many: String = (0..27)
        .map(|number| format!("A{number} -> a A{}\n", (number + 1) % 27))
        .collect();
    let refusals = [
        (grammar_nltk(&sample("anbncn")), "this one is conjunctive"),
        (
            grammar_nltk(&grammar("%symbols words\nS -> '\\'\"'")),
            "quotes",
        ),
        (
            grammar_jflap(&sample("programmed-ww")),
            "this one is programmed",
        ),
        (grammar_jflap(&sample("english")), "one character"),
        (grammar_jflap(&grammar(&many)), "needs 27"),
    ];
    for (refusal, words) in refusals {
        assert!(
            refusal.clone().unwrap_err().to_string().contains(words),
            "{refusal:?}"
        );
    }
}
