//! Facts about a grammar, as labelled lines.

use super::rich::{Line, Tone, counted, number};
use super::show;
use crate::grammar::{Grammar, Nonterminal};
use crate::language::{Extent, extent};

const MOST_NAMES: usize = 40;

/// The table of prefix reachability is quadratic, so only small grammars get one.
const MOST_TABLE_ROWS: usize = 30;

pub(crate) fn facts(grammar: &Grammar) -> Vec<(&'static str, Line)> {
    let names = |list: Vec<Nonterminal>| {
        if list.is_empty() { Line::dim("none") } else { show::list(grammar, &list, MOST_NAMES) }
    };
    let yes = |holds: bool| Line::plain(if holds { "yes" } else { "no" });
    let mut facts = vec![
        ("kind", Line::plain(grammar.kind().name())),
        ("start", show::symbol(grammar, grammar.start())),
        ("nonterminals", names(grammar.nonterminals().collect())),
        (
            "terminals",
            if grammar.terminals().len() == 0 {
                Line::dim("none")
            } else {
                show::list(grammar, &grammar.terminals().collect::<Vec<_>>(), MOST_NAMES)
            },
        ),
        (
            "size",
            Line::plain(format!("|G| = {}, in {}", number(&grammar.size()), counted(grammar.rules().len(), "rule"))),
        ),
    ];
    let caveat = |line: Line, text: &str| if grammar.is_context_free() { line } else { line.with(text, Tone::Dim) };
    if let Some(program) = grammar.program() {
        facts.extend([
            ("propagating", yes(grammar.is_propagating())),
            (
                "checking",
                Line::plain(if program.has_appearance_checking() {
                    "uses appearance checking"
                } else {
                    "no appearance checking"
                }),
            ),
            ("one-ND form", yes(program.is_one_nd())),
            ("rewrites", Line::plain(if program.leftmost { "the leftmost occurrence" } else { "any occurrence" })),
            (
                "last rule",
                Line::plain(if program.last_rule_free {
                    "may have an empty success field"
                } else {
                    "needs a next label, like any other"
                }),
            ),
            ("nullable", caveat(names(grammar.nullable()), " (by the rules without their fields)")),
        ]);
    } else {
        let binary = if grammar.is_context_free() { "Chomsky" } else { "binary" };
        let forms: Vec<&str> = [(grammar.is_binary(), binary), (grammar.is_linear_normal(), "linear")]
            .iter()
            .filter(|form| form.0)
            .map(|form| form.1)
            .collect();
        facts.extend([
            ("linear", grammar.width().map_or(yes(false), |width| Line::plain(format!("yes, of width {width}")))),
            ("normal form", if forms.is_empty() { Line::dim("none") } else { Line::plain(forms.join(" and ")) }),
            ("nullable", names(grammar.nullable())),
            ("cycles", names(grammar.cyclic())),
        ]);
    }
    facts.push(("unreachable", names(grammar.unreachable())));
    facts.push(("unproductive", caveat(names(grammar.unproductive()), " (exact only if context-free)")));
    facts.push((
        "language",
        match extent(grammar) {
            Extent::Empty => Line::plain("empty"),
            Extent::Finite { longest: usize::MAX } => Line::plain("finite"),
            Extent::Finite { longest } => {
                Line::plain(format!("finite; the longest word has {}", counted(longest, "token")))
            }
            Extent::Infinite => Line::plain("infinite"),
            Extent::Undecided => Line::dim("emptiness and finiteness are undecidable for this kind"),
        },
    ));
    facts
}

/// Prefix reachability by ε, as Table 1 of Okhotin (2003): a row has a + for each nonterminal that it reaches.
pub(crate) fn prefix_table(grammar: &Grammar) -> Vec<Line> {
    if grammar.nonterminals().len() > MOST_TABLE_ROWS {
        return vec![Line::dim(format!(
            "more than {MOST_TABLE_ROWS} nonterminals; `info --json` has the whole relation"
        ))];
    }
    let names: Vec<Line> = grammar.nonterminals().map(|head| show::symbol(grammar, head)).collect();
    let width = names.iter().map(Line::width).max().unwrap_or(0) + 2;
    let row = |head: Nonterminal| {
        let reached = grammar.prefix_reachable(head);
        let marks = grammar
            .nonterminals()
            .map(|other| if reached.contains(&other) { Line::of("+", Tone::Strong) } else { Line::dim("·") });
        match width {
            ..=5 => marks.zip(&names).fold(names[head.index()].clone().padded(width), |line, (mark, name)| {
                line.then(mark.padded(name.width() + 1))
            }),
            _ => names[head.index()].clone().padded(width).then(show::list(grammar, &reached, MOST_NAMES)),
        }
    };
    let heading =
        (width <= 5).then(|| Line::default().padded(width).then(Line::joined(names.clone(), " ", Tone::Plain)));
    heading.into_iter().chain(grammar.nonterminals().map(row)).collect()
}
