//! The table of CYK as textbooks draw it: a row for each length, with the longest on top, and a column
//! for each start.

use super::rich::{Line, Tone};
use super::show;
use crate::grammar::{Grammar, Input, Nonterminal};
use crate::recognize::Cell;

/// A blank cell has at least so much room to write in.
const BLANK_WIDTH: usize = 5;

/// For each length from the longest down, the nonterminals of each start.
pub(crate) fn rows<'a>(input: &Input, cells: &'a [Cell]) -> Vec<Vec<&'a [Nonterminal]>> {
    let mut rows: Vec<Vec<&[Nonterminal]>> = (1..=input.len())
        .map(|starts| vec![&[][..]; starts])
        .collect();
    for cell in cells {
        rows[input.len() - (cell.to - cell.from)][cell.from] = &cell.nonterminals;
    }
    rows
}

/// `is_blank` leaves the cells to be filled in by hand.
pub(crate) fn lines(grammar: &Grammar, input: &Input, cells: &[Cell], is_blank: bool) -> Vec<Line> {
    let contents = |heads: &&[Nonterminal]| match heads {
        _ if is_blank => Line::default().padded(BLANK_WIDTH),
        [] => Line::dim("∅"),
        _ => show::list(grammar, heads, usize::MAX),
    };
    let rows: Vec<Vec<Line>> = rows(input, cells)
        .iter()
        .map(|row| row.iter().map(contents).collect())
        .collect();
    let tokens: Vec<Line> = (0..input.len())
        .map(|at| Line::of(input.token(at), Tone::Terminal))
        .collect();
    let widest = |at: usize| {
        rows.iter()
            .chain([&tokens])
            .filter_map(|row| row.get(at))
            .map(Line::width)
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..input.len()).map(|at| widest(at) + 2).collect();
    let margin = input.len().to_string().len() + 1;

    let border = |count: usize, joint: &dyn Fn(usize) -> &'static str| {
        let pieces = (0..count).map(|at| format!("{}{}", "─".repeat(widths[at]), joint(at + 1)));
        Line::dim(format!(
            "{}{}{}",
            " ".repeat(margin),
            joint(0),
            pieces.collect::<String>()
        ))
    };
    let written = |lead: Line, row: &[Line], bar: &str| {
        let add = |line: Line, (cell, &width): (&Line, &usize)| {
            line.then(cell.clone().centred(width)).with(bar, Tone::Dim)
        };
        row.iter()
            .zip(&widths)
            .fold(lead.padded(margin).with(bar, Tone::Dim), add)
    };
    let mut lines = Vec::new();
    for row in &rows {
        let count = row.len();
        lines.push(border(count, &|at| match at {
            0 if count == 1 => "┌",
            0 => "├",
            _ if at == count => "┐",
            _ => "┼",
        }));
        lines.push(written(
            Line::dim(format!("{:>1$}", input.len() + 1 - count, margin - 1)),
            row,
            "│",
        ));
    }
    if input.is_empty() {
        return vec![Line::dim("The triangle of ε has no cells.")];
    }
    lines.push(border(input.len(), &|at| match at {
        0 => "└",
        _ if at == input.len() => "┘",
        _ => "┴",
    }));
    lines.push(written(Line::default(), &tokens, " "));
    lines
}
