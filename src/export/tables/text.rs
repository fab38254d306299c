//! Sets, tables and runs as plain text.

use super::{for_examples, run_rows};
use crate::budget::Budget;
use crate::grammar::{Input, Nonterminal};
use crate::notation::FileLine;
use crate::present::rich::{Line, Tone, counted, plain};
use crate::present::show;
use crate::present::tables::conflict::{self, SuggestedTransform};
use crate::present::tables::sets::{self, SetKind};
use crate::present::tables::sheet::Sheet;
use crate::present::tables::{cycle, numbered_rule, remarks};
use crate::tables::{Choices, Conflict, Error, Explainer, Run, Sets, Table, left_recursion};

/// A wider table is printed as a list, state by state.
const PAGE_WIDTH: usize = 160;
/// So many causes of conflicts are explained.
const MAX_CAUSES: usize = 20;
/// A longer name does not widen its column.
const MAX_ALIGNED: usize = 48;

/// Rows whose cells stand under each other.
fn aligned(rows: &[Vec<Line>], gap: &str) -> Vec<Line> {
    let count = rows.first().map_or(0, Vec::len);
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].width())
            .filter(|&it| it <= MAX_ALIGNED)
            .max()
    };
    let widths: Vec<usize> = (0..count)
        .map(|column| width(column).unwrap_or(0))
        .collect();
    let line = |row: &Vec<Line>| {
        let cells = row
            .iter()
            .zip(&widths)
            .map(|(cell, &width)| cell.clone().padded(width));
        Line::joined(cells, gap, Tone::Plain)
    };
    rows.iter().map(line).collect()
}

/// With `has_reasons`, each member has a line with the rules that put it there.
pub(crate) fn sets_text(sets: &Sets, has_reasons: bool, budget: &Budget) -> Result<String, Error> {
    let grammar = sets.grammar();
    let nullable: Vec<Nonterminal> = sets::heads(grammar)
        .filter(|&it| grammar.is_nullable(it))
        .collect();
    let or_none = |line: Line| {
        if line.width() == 0 {
            Line::plain("none")
        } else {
            line
        }
    };
    let mut lines = vec![
        Line::plain("nullable: ").then(or_none(show::list(grammar, &nullable, usize::MAX))),
        Line::plain("left recursion: ")
            .then(or_none(cycle(grammar, &left_recursion(grammar, None)))),
    ];
    for side in SetKind::BOTH {
        let mut rows = Vec::new();
        for head in sets::heads(grammar) {
            let members = side.members(sets, head);
            let all = Line::joined(
                members.iter().map(|it| side.member(sets, it)),
                sets::gap(sets),
                Tone::Plain,
            );
            rows.push(vec![
                side.of(sets, head),
                if members.is_empty() {
                    Line::plain("∅")
                } else {
                    all
                },
            ]);
            if !has_reasons {
                continue;
            }
            for member in members.iter() {
                budget.check()?;
                let reasons = Line::joined(side.reasons(sets, head, member), ";  ", Tone::Plain);
                rows.push(vec![
                    Line::plain("  ").then(side.member(sets, member)),
                    reasons,
                ]);
            }
        }
        lines.push(Line::default());
        lines.extend(aligned(&rows, "  "));
    }
    if !grammar.is_context_free() {
        lines.extend([Line::default(), Line::plain(sets::SUPERSETS)]);
    }
    Ok(plain(lines))
}

fn grid(sheet: Sheet) -> Option<Vec<Line>> {
    if sheet.column_count() * 3 > PAGE_WIDTH {
        return None;
    }
    let row = |name: Line, cell: &dyn Fn(usize) -> Line| {
        let mut cells: Vec<Line> = (0..sheet.column_count()).map(cell).collect();
        if let Some(first) = sheet.first_goto() {
            cells.insert(first, Line::plain("│"));
        }
        [vec![name, Line::plain("│")], cells].concat()
    };
    let mut rows = vec![row(Line::default(), &|column| sheet.header(column))];
    rows.extend(
        (0..sheet.row_count()).map(|it| row(sheet.row_name(it), &|column| sheet.cell(it, column))),
    );
    let lines = aligned(&rows, "  ");
    (lines[0].width() <= PAGE_WIDTH).then_some(lines)
}

/// The cells of a row, with equal neighbours together.
fn listed(sheet: Sheet, row: usize) -> Vec<Line> {
    let cells: Vec<(usize, Line)> = sheet
        .filled(row)
        .into_iter()
        .map(|it| (it, sheet.cell(row, it)))
        .collect();
    let line = |run: &[(usize, Line)]| {
        let headers = Line::joined(
            run.iter().map(|(column, _)| sheet.header(*column)),
            ", ",
            Tone::Plain,
        );
        Line::plain("    ")
            .then(run[0].1.clone().padded(6))
            .say(" on ")
            .then(headers)
    };
    cells
        .chunk_by(|one, next| one.1 == next.1)
        .map(line)
        .collect()
}

fn conflicts(table: &Table, places: &[FileLine], budget: &Budget) -> Vec<Line> {
    let causes = table.causes();
    let shown = &causes[..causes.len().min(MAX_CAUSES)];
    let firsts: Vec<&Conflict> = shown
        .iter()
        .map(|cause| &table.conflicts()[cause[0]])
        .collect();
    let examples = Explainer::new(table).explain_all(&firsts, &for_examples(budget));
    let mut lines = Vec::new();
    for ((cause, first), example) in shown.iter().zip(firsts).zip(&examples) {
        let mut story = conflict::rules_with_lines(table, first, places);
        story.extend(conflict::sentences(table, first, example));
        if let Some((cure, reason)) = conflict::cure(table, first) {
            story.push(reason.say(match cure {
                SuggestedTransform::NoLeftRecursion => " `transform no-left-recursion` removes it.",
                SuggestedTransform::LeftFactor => " `transform left-factor` puts the choice off.",
            }));
        }
        story.extend((!example.interpretations.is_empty()).then(Line::default));
        story.extend(conflict::trees(table, example, PAGE_WIDTH));
        lines.extend([Line::default(), conflict::headline(table, cause)]);
        lines.extend(story.into_iter().map(|line| Line::plain("  ").then(line)));
    }
    if let more @ 1.. = causes.len() - shown.len() {
        lines.extend([
            Line::default(),
            Line::plain(format!(
                "{} more; the JSON has them all",
                counted(more, "cause")
            )),
        ]);
    }
    lines
}

fn heading(table: &Table, budget: &Budget) -> String {
    let states = table.states().map_or(String::new(), |count| {
        format!("{}, ", counted(count, "state"))
    });
    let conflicts = counted(table.conflicts().len(), "conflict");
    format!(
        "{}: {states}{conflicts}\n{}",
        table.method(),
        plain(remarks::of_table(table, budget))
    )
}

/// The conflicts without the table. `places` has the line of each rule.
pub(crate) fn conflicts_text(table: &Table, places: &[FileLine], budget: &Budget) -> String {
    heading(table, budget) + &plain(conflicts(table, places, budget))
}

pub(crate) fn table_text(
    table: &Table,
    places: &[FileLine],
    budget: &Budget,
) -> Result<String, Error> {
    let (sheet, grammar) = (Sheet(table), table.grammar());
    let mut out = heading(table, budget) + "\n";
    out += &plain((0..grammar.rules().len()).map(|rule| numbered_rule(grammar, rule)));
    let grid = grid(sheet);
    // The grid says all there is to say of an LL table.
    let is_said_by_grid = sheet.lr().is_none() && grid.is_some();
    let listed_rows = if is_said_by_grid {
        0
    } else {
        sheet.row_count()
    };
    for row in 0..listed_rows {
        budget.hold(out.len() * 2)?;
        let mut items = sheet.lr().map_or(Vec::new(), |lr| lr.state_items(row));
        // In a large table the predicted items would be most of the text, and follow from the others.
        items.retain(|item| {
            grid.is_some() || item.dotted.dot > 0 || item.next.is_none() || row == 0
        });
        let title =
            Line::plain(if sheet.lr().is_some() { "state " } else { "" }).then(sheet.row_name(row));
        let mut lines = vec![Line::default(), title];
        lines.extend(
            items
                .iter()
                .map(|item| Line::plain("  ").then(sheet.state_item(item))),
        );
        if grid.is_none() {
            lines.extend(listed(sheet, row));
        }
        out += &plain(lines);
    }
    if let Some(grid) = grid {
        out += &format!("\n{}", plain(grid));
    }
    Ok(out + &plain(conflicts(table, places, budget)))
}

pub(crate) fn run_text(
    table: &Table,
    input: &Input,
    run: &Run,
    choices: &Choices,
    budget: &Budget,
) -> Result<String, Error> {
    let mut rows = vec![["stack", "input", "step"].map(Line::plain).to_vec()];
    rows.extend(
        run_rows(table, input, run, choices, budget)?
            .into_iter()
            .map(Vec::from),
    );
    // The input shrinks at its left, and so lines up at its right.
    let width = rows
        .iter()
        .map(|row| row[1].width())
        .max()
        .unwrap_or(0)
        .min(MAX_ALIGNED);
    for row in &mut rows {
        row[1] = Line::default()
            .padded(width.saturating_sub(row[1].width()))
            .then(row[1].clone());
    }
    Ok(plain(aligned(&rows, "   ")))
}
