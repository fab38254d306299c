//! Sets, tables and runs of the stack machines, as files.

pub(crate) mod json;
mod text;

pub(crate) use text::{conflicts_text, run_text, sets_text, table_text};

use super::{dot, latex};
use crate::budget::{Budget, Steps};
use crate::grammar::{Input, Nonterminal, RuleId};
use crate::present::rich::Line;
use crate::present::tables::sheet::Sheet;
use crate::present::tables::steps;
use crate::tables::{Choices, Error, Run, SymbolId, Table};

/// The search for examples gets so many steps for a whole table.
const EXAMPLES_STEPS: Steps = Steps::millions(250);

/// A printed step shows so many symbols of the stack, and so many tokens.
const MAX_STACK: usize = 12;
const MAX_TOKENS: usize = 12;

/// The budget for examples. Running out of it only leaves some conflicts without one.
fn for_examples(budget: &Budget) -> Budget {
    budget.for_steps(EXAMPLES_STEPS)
}

/// For each step: the stack and the rest of the input before it, and what it does.
fn run_rows(
    table: &Table,
    input: &Input,
    run: &Run,
    choices: &Choices,
    budget: &Budget,
) -> Result<Vec<[Line; 3]>, Error> {
    let grammar = table.grammar();
    let mut rows = Vec::new();
    table.replay(input.tokens(), choices, budget, &mut |done, machine| {
        let Some(step) = run.steps.get(done) else {
            return false;
        };
        rows.push([
            steps::stack(grammar, &machine.snapshot(MAX_STACK)),
            steps::rest(grammar, input, step.position, MAX_TOKENS),
            steps::step(table, input, step),
        ]);
        true
    })?;
    Ok(rows)
}

fn typewriter(line: &Line) -> String {
    format!("\\texttt{{{}}}", latex::escape(line.to_string().trim_end()))
}

pub(crate) fn run_latex(
    table: &Table,
    input: &Input,
    run: &Run,
    choices: &Choices,
    budget: &Budget,
) -> Result<String, Error> {
    let mut rows = vec!["\\text{stack} & \\text{input} & \\text{step}".to_owned()];
    for (number, row) in run_rows(table, input, run, choices, budget)?
        .iter()
        .enumerate()
    {
        let rule = if number == 0 { "\\hline " } else { "" };
        rows.push(format!(
            "{rule}{}",
            row.each_ref().map(typewriter).join(" & ")
        ));
    }
    Ok(latex::array("l|r|l", &rows))
}

pub(crate) fn table_latex(table: &Table, budget: &Budget) -> Result<String, Error> {
    let (sheet, grammar) = (Sheet(table), table.grammar());
    let columns = 0..sheet.column_count();
    budget.hold(sheet.row_count() * columns.len() * 8)?;
    let header = |column| {
        let symbols = sheet.symbols(column);
        let is_short = symbols.len() < crate::present::tables::k_of(table.method());
        let names = symbols
            .into_iter()
            .map(|symbol| latex::symbol(grammar, symbol));
        names
            .chain(is_short.then(|| "\\$".to_owned()))
            .collect::<Vec<_>>()
            .join("\\,")
    };
    let cell = |row, column| {
        let text = sheet.cell(row, column).to_string();
        match text.as_str() {
            "" => text,
            _ if text.contains('/') => format!("\\fbox{{{text}}}"),
            _ => format!("\\text{{{text}}}"),
        }
    };
    let mut rows = vec![format!(
        " & {}",
        columns.clone().map(header).collect::<Vec<_>>().join(" & ")
    )];
    for row in 0..sheet.row_count() {
        let name = match sheet.lr() {
            Some(_) => row.to_string(),
            None => latex::symbol(grammar, Nonterminal(row as u32)),
        };
        let cells: Vec<String> = columns.clone().map(|column| cell(row, column)).collect();
        rows.push(format!(
            "{}{name} & {}",
            if row == 0 { "\\hline " } else { "" },
            cells.join(" & ")
        ));
    }
    let tokens = sheet.first_goto().unwrap_or(columns.len());
    let bar = if tokens < columns.len() { "|" } else { "" };
    Ok(latex::array(
        &format!(
            "r|{}{bar}{}",
            "c".repeat(tokens),
            "c".repeat(columns.len() - tokens)
        ),
        &rows,
    ))
}

/// The LR automaton. For an LL table: each nonterminal, with an edge to each rule that it predicts.
pub(crate) fn table_dot(table: &Table, budget: &Budget) -> Result<String, Error> {
    let (sheet, grammar) = (Sheet(table), table.grammar());
    let mut out = "digraph table {\n  rankdir=LR;\n  node [shape=box, style=rounded, fontname=\"Courier\"];\n".to_owned();
    for row in 0..sheet.row_count() {
        budget.hold(out.len() * 2)?;
        let first = table
            .conflicts()
            .partition_point(|conflict| conflict.row < row);
        let has_conflict = table.conflicts().get(first).is_some_and(|it| it.row == row);
        let mut lines = vec![sheet.row_name(row)];
        let mut edges: Vec<(String, Line)> = Vec::new();
        if let Some(lr) = sheet.lr() {
            lines.extend(
                lr.state_items(row)
                    .iter()
                    .map(|item| sheet.state_item(item)),
            );
            let edge =
                |(letter, to): (SymbolId, usize)| (to.to_string(), sheet.header(letter as usize));
            edges.extend(lr.edges(row).map(edge));
        } else {
            for rule in grammar
                .alternatives(Nonterminal(row as u32))
                .map(RuleId::index)
            {
                let predicts = |&column: &usize| {
                    table
                        .moves(row, column)
                        .iter()
                        .any(|it| it.rule() == Some(rule))
                };
                let headers = sheet
                    .filled(row)
                    .into_iter()
                    .filter(predicts)
                    .map(|it| sheet.header(it).to_string());
                let label = crate::present::tables::numbered_rule(grammar, rule);
                out += &format!(
                    "  r{rule} [label={}, style=solid];\n",
                    dot::quoted(&label.to_string())
                );
                edges.push((
                    format!("r{rule}"),
                    Line::plain(headers.collect::<Vec<_>>().join(", ")),
                ));
            }
        }
        let colour = if has_conflict { ", color=red" } else { "" };
        out += &format!("  {row} [label={}{colour}];\n", dot::left_aligned(&lines));
        for (to, label) in edges {
            out += &format!(
                "  {row} -> {to} [label={}];\n",
                dot::quoted(&label.to_string())
            );
        }
    }
    Ok(out + "}\n")
}
