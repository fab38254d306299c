//! What is said about one input: its matrix, its derivation and its pumping.

use super::{array, body, document, escape, string, symbol};
use crate::derivation::{Action, Piece};
use crate::export::steps::Shown;
use crate::grammar::{Grammar, Input, Nonterminal, Symbol};
use crate::language::Pumping;
use crate::present::pumping::PART_NAMES;
use crate::present::triangle;
use crate::recognize::{Cell, Item};
use std::ops::Range;

/// Room to write in.
/// Two invisible rules, since a table drops a space at the end of a cell.
const BLANK_CELL: &str = "\\rule{0pt}{3.5ex}\\rule{4em}{0pt}";

fn names(grammar: &Grammar, heads: &[Nonterminal]) -> String {
    heads
        .iter()
        .map(|&head| symbol(grammar, head))
        .collect::<Vec<_>>()
        .join(", ")
}

fn tokens(input: &Input, range: Range<usize>) -> String {
    if range.is_empty() {
        return "\\varepsilon".to_owned();
    }
    range
        .map(|at| format!("\\texttt{{{}}}", escape(input.token(at))))
        .collect::<Vec<_>>()
        .join("\\,")
}

pub(crate) fn matrix(grammar: &Grammar, input: &Input, cells: &[Cell]) -> String {
    let item = |item: &Item| {
        let (before, after) = item.body(grammar).split_at(item.dot);
        let part = |symbols: &[Symbol]| {
            if symbols.is_empty() {
                String::new()
            } else {
                body(grammar, symbols)
            }
        };
        format!(
            "{} \\to {}{{\\cdot}}{}",
            symbol(grammar, item.head(grammar)),
            part(before),
            part(after)
        )
    };
    let mut grid = vec![vec![String::new(); input.len() + 1]; input.len() + 1];
    for cell in cells {
        grid[cell.from][cell.to] = match &cell.items[..] {
            [] => names(grammar, &cell.nonterminals),
            items => format!(
                "\\begin{{array}}[t]{{@{{}}l@{{}}}}{}\\end{{array}}",
                items.iter().map(item).collect::<Vec<_>>().join(" \\\\ ")
            ),
        };
    }
    let tokens =
        (0..input.len()).map(|at| format!(" & {}_{{{}}}", tokens(input, at..at + 1), at + 1));
    let mut rows = vec![format!(" & 0{}", tokens.collect::<String>())];
    rows.extend(
        grid.iter()
            .enumerate()
            .map(|(from, row)| format!("\\hline {from} & {}", row.join(" & "))),
    );
    rows.push("\\hline".to_owned());
    array(&format!("r|{}", "l|".repeat(input.len() + 1)), &rows)
}

pub(crate) fn triangle(grammar: &Grammar, input: &Input, cells: &[Cell], is_blank: bool) -> String {
    let contents = |heads: &&[Nonterminal]| match heads {
        _ if is_blank => BLANK_CELL.to_owned(),
        [] => "\\emptyset".to_owned(),
        _ => names(grammar, heads),
    };
    let mut rows = Vec::new();
    for row in triangle::rows(input, cells) {
        let cells: Vec<String> = row.iter().map(contents).collect();
        rows.push(format!(
            "\\cline{{2-{}}} {} & {}",
            row.len() + 1,
            input.len() + 1 - row.len(),
            cells.join(" & ")
        ));
    }
    let under = (0..input.len()).map(|at| {
        format!(
            " & \\multicolumn{{1}}{{c}}{{{}}}",
            tokens(input, at..at + 1)
        )
    });
    rows.push(format!(
        "\\cline{{2-{}}} \\multicolumn{{1}}{{c}}{{}}{}",
        input.len().max(1) + 1,
        under.collect::<String>()
    ));
    array(&format!("r|{}", "c|".repeat(input.len().max(1))), &rows)
}

fn form(grammar: &Grammar, input: &Input, Shown { step, rewritten }: &Shown) -> String {
    if let Some(it) = step.configuration(grammar) {
        return format!(
            "({},\\; {},\\; {})",
            symbol(grammar, it.state),
            tokens(input, it.read.len()..input.len()),
            string(grammar, &it.stack)
        );
    }
    let piece = |piece: &Piece| match *piece {
        Piece::Symbol(each) => symbol(grammar, each),
        Piece::Open(_) => "(".to_owned(),
        Piece::And => "\\mathbin{\\&}".to_owned(),
        Piece::Close => ")".to_owned(),
        Piece::Any => "\\ldots".to_owned(),
    };
    let mut pieces: Vec<String> = step.form.iter().map(piece).collect();
    if !rewritten.is_empty() {
        let marked = format!("\\underline{{{}}}", pieces[rewritten.clone()].join("\\,"));
        pieces.splice(rewritten.clone(), [marked]);
    }
    if pieces.is_empty() {
        "\\varepsilon".to_owned()
    } else {
        pieces.join("\\,")
    }
}

pub(crate) fn step(grammar: &Grammar, input: &Input, shown: &Shown, is_short: bool) -> String {
    let form = form(grammar, input, shown);
    let arrow = if grammar.pushdown().is_some() {
        "\\vdash"
    } else {
        "\\Rightarrow"
    };
    let label = shown
        .step
        .action
        .rule_id()
        .and_then(|rule| grammar.label(rule))
        .map(escape);
    match (shown.step.action, label) {
        (Action::Start, _) if is_short => form,
        _ if is_short => format!("{arrow} {form}"),
        (Action::Start, _) => format!("& {form} &"),
        (Action::Failed(_), Some(label)) => format!("{arrow} & {form} & \\text{{({label} fails)}}"),
        (_, Some(label)) => format!("{arrow} & {form} & \\text{{({label})}}"),
        (_, None) => format!("{arrow} & {form} &"),
    }
}

/// The rows come from [`step`].
pub(crate) fn derivation(rows: &[String], is_short: bool) -> String {
    if is_short {
        document("amsmath", &format!("${}$\n", rows.join("\n")))
    } else {
        array("r@{\\;}ll", rows)
    }
}

pub(crate) fn pumping(grammar: &Grammar, input: &Input, pumping: Pumping) -> String {
    let parts = PART_NAMES
        .into_iter()
        .zip(pumping.parts(input.len()))
        .map(|(name, part)| format!("\\underbrace{{{}}}_{{{name}}}", tokens(input, part)));
    let (start, repeated) = (
        symbol(grammar, grammar.start()),
        symbol(grammar, pumping.outer.nonterminal),
    );
    let reason = format!(
        "{start} \\Rightarrow^* u{repeated}z, \\quad {repeated} \\Rightarrow^+ v{repeated}y, \\quad {repeated} \\Rightarrow^* x"
    );
    array(
        "c",
        &[
            parts.collect::<Vec<_>>().join("\\,"),
            format!("\\rule{{0pt}}{{3ex}}{reason}"),
        ],
    )
}
