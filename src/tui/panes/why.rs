//! The Why pane: for the selected substring and nonterminal, what became of each rule and each conjunct.

use super::{Pane, frame, moved, waiting};
use crate::budget::{Budget, Stop};
use crate::export::explanation::{self, Row};
use crate::export::rich::{Line, Tone, counted};
use crate::export::show;
use crate::forest::{Question, Why};
use crate::grammar::Nonterminal;
use crate::language::Verdict;
use crate::tui::actions::Action;
use crate::tui::analysis::Run;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Target, below, padded, part, row, scroll_to};
use crate::tui::worker::{Done, Slot};
use ratatui::layout::Rect;
use std::cell::Cell;

const MOST_ITEMS: usize = 100;

pub(in crate::tui) struct Answer {
    run: Done<Run>,
    pub why: Why,
    pub rows: Vec<Row>,
    /// The row that says most.
    telling: usize,
    /// The first dotted conjuncts of the cell, and how many there are.
    items: (Vec<Line>, usize),
}

type Key = (u64, (usize, usize), Option<Nonterminal>);

#[derive(Default)]
pub(in crate::tui) struct State {
    answer: Slot<Key, Result<Answer, Stop>>,
    /// Past the rows, it scrolls through the dotted conjuncts.
    cursor: Option<usize>,
    top: Cell<usize>,
    /// The way down: each question, and the cursor there.
    trail: Vec<(Question, usize)>,
    /// The revision of the selection that the cursor belongs to.
    revision: u64,
}

impl Answer {
    fn new(
        run: Done<Run>,
        (from, to): (usize, usize),
        nonterminal: Option<Nonterminal>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let grammar = run.grammar();
        let (why, cell) = run.with_chart(|chart| {
            let cell = chart.reader().cell(from, to);
            let topmost = cell.nonterminals.iter().copied().rev().max_by_key(|&head| grammar.stratum(head));
            let furthest =
                cell.items.iter().rev().max_by_key(|item| item.dot).map(|item| grammar.rules()[item.rule].head);
            let best = topmost.or(furthest).filter(|_| (from, to) != (0, run.input.len()));
            Ok((
                Why::ask(
                    chart,
                    Question { nonterminal: nonterminal.or(best).unwrap_or(grammar.start()), from, to },
                    budget,
                )?,
                cell,
            ))
        })?;
        let rows = explanation::rows(grammar, &run.input, &why);
        let best = why.most_telling().map(|(rule, conjunct)| (why.rules[rule].rule, Some(conjunct)));
        let telling = rows.iter().position(|row| Some((row.rule, row.conjunct)) == best).unwrap_or(0);
        let items =
            (cell.items.iter().take(MOST_ITEMS).map(|&item| show::item(grammar, item)).collect(), cell.items.len());
        Ok(Answer { run, why, rows, telling, items })
    }
}

impl State {
    pub fn answer(&self) -> Option<&Answer> {
        self.answer.current()?.as_ref().ok()
    }

    pub fn row(&self) -> Option<&Row> {
        self.answer().and_then(|answer| answer.rows.get(self.cursor.unwrap_or(answer.telling)))
    }
}

pub(super) fn sync(app: &mut App) {
    let (Some(run), state, selection) = (app.analysis.run.current().cloned(), &mut app.panes.why, &app.selection)
    else {
        return;
    };
    let (span, nonterminal) = (selection.span(run.input.len()), selection.nonterminal);
    state.answer.want(&app.workers, "explaining", (run.id, span, nonterminal), move |budget| {
        Answer::new(run, span, nonterminal, budget)
    });
    if let Some(answer) = state.answer().filter(|_| state.revision != selection.revision) {
        state.cursor = answer.rows.iter().position(|row| Some(row.rule) == selection.rule && row.conjunct.is_some());
        state.revision = selection.revision;
        state.top.set(0);
        if selection.source != Some(Pane::Why) {
            state.trail.clear();
        }
    }
}

pub(in crate::tui) fn can(app: &App, action: Action) -> bool {
    let row = app.panes.why.row();
    match action {
        Action::Enter => row.is_some_and(|row| !row.parts.is_empty() || row.conjunct.is_none()),
        Action::Choose => row.is_some_and(|row| row.parts.len() > 1),
        Action::Witness => row.is_some_and(|row| row.derives),
        Action::Left => !app.panes.why.trail.is_empty(),
        _ => true,
    }
}

/// A click selects a row, and a second one descends.
pub(super) fn click(app: &mut App, index: usize) {
    if app.panes.why.cursor.replace(index) == Some(index) {
        act(app, Action::Enter, 0);
    }
    app.selection.rule = None;
}

pub(super) fn act(app: &mut App, action: Action, number: usize) {
    let state = &mut app.panes.why;
    let Some(answer) = state.answer() else { return };
    let (question, cursor) = (answer.why.question, state.cursor.unwrap_or(answer.telling));
    // On the heading of a rule, the conjunct that fails speaks for it.
    let of_rule =
        || answer.rows[cursor..].iter().filter(|row| row.rule == answer.rows[cursor].rule && row.conjunct.is_some());
    let row = state.row().and_then(|row| {
        if row.conjunct.is_some() { Some(row) } else { of_rule().find(|row| !row.derives).or(of_rule().next()) }
    });
    match action {
        Action::Enter | Action::Choose => {
            let longest = |row: &Row| row.parts.iter().copied().rev().max_by_key(|part| part.to - part.from);
            match row.and_then(|row| {
                if action == Action::Enter {
                    row.culprit.or_else(|| longest(row))
                } else {
                    row.parts.get(number).copied()
                }
            }) {
                Some(next) if next != question => {
                    state.trail.push((question, cursor));
                    app.selection.set_node(Pane::Why, next, None);
                }
                Some(_) => app.tell("That part is this very question again. Try another rule."),
                None => app.tell("This is the bottom: there is no nonterminal to descend into."),
            }
        }
        Action::Left => {
            if let Some((above, cursor)) = state.trail.pop() {
                app.selection.set_node(Pane::Why, above, None);
                (state.cursor, state.revision) = (Some(cursor), app.selection.revision);
            }
        }
        Action::Witness => {
            if let Some((rule, conjunct)) =
                row.filter(|row| row.derives).and_then(|row| Some((row.rule, row.conjunct?)))
            {
                app.panes.tree.witness = Some((answer.run.id, rule, conjunct, question));
                app.go_to(Pane::Tree);
            }
        }
        Action::Next | Action::Previous => app.cycle_nonterminal(Pane::Why, action == Action::Next),
        _ => {
            state.cursor = Some(moved(cursor, answer.rows.len() + answer.items.0.len(), action));
            app.selection.rule = None;
        }
    }
}

pub(super) fn draw(app: &App, canvas: &mut Canvas, area: Rect) {
    if app.analysis.is_programmed() {
        return draw_programmed(app, canvas, area);
    }
    let state = &app.panes.why;
    let answer = state.answer.latest().map(|answer| answer.as_ref());
    let place =
        answer.and_then(Result::ok).map(|answer| format!("{}..{}", answer.why.question.from, answer.why.question.to));
    let inside =
        frame(app, Pane::Why, canvas, area, ("Why", &place.unwrap_or_default()), state.answer.current().is_some());
    let answer = match answer {
        Some(Ok(answer)) => answer,
        other => {
            return canvas
                .placeholder(inside, other.and_then(Result::err).map_or(waiting(app).to_owned(), Stop::to_string));
        }
    };
    let (grammar, body) = (answer.run.grammar(), padded(inside));
    let mut used = canvas
        .paragraph(part(body, 0, 0, usize::MAX, 2), &explanation::headline(grammar, &answer.run.input, &answer.why));
    if let Some(remark) = explanation::remark(grammar, &answer.why) {
        used += canvas.paragraph(part(body, 0, used, usize::MAX, 3), &remark);
    }
    if !state.trail.is_empty() && state.answer.current().is_some() {
        let above =
            state.trail.iter().rev().take(6).rev().map(|(question, _)| Line::dim(grammar.name(question.nonterminal)));
        canvas.footnote(
            inside,
            &Line::joined(above.chain([show::symbol(grammar, answer.why.question.nonterminal)]), " › ", Tone::Dim),
            false,
        );
    }
    draw_rows(app, answer, canvas, below(body, used));
}

fn draw_rows(app: &App, answer: &Answer, canvas: &mut Canvas, area: Rect) {
    let (state, height) = (&app.panes.why, usize::from(area.height));
    let cursor =
        state.cursor.unwrap_or(answer.telling).min((answer.rows.len() + answer.items.0.len()).saturating_sub(1));
    // Only the rows near the cursor are laid out.
    let first = cursor.saturating_sub(height) / 32 * 32;
    let near = || answer.rows.iter().enumerate().skip(first).take(2 * height + 32);
    let column =
        near().filter(|(_, row)| row.conjunct.is_some()).map(|(_, row)| row.line.width()).max().unwrap_or(0) + 2;
    let mut lines: Vec<(Option<usize>, Line)> = Vec::new();
    for (index, each) in near() {
        let aligned = each.line.clone().padded(column).then(each.detail.clone());
        let own = match each.conjunct {
            Some(_) if canvas.spelled(&aligned).width() <= area.width.into() => vec![aligned],
            Some(_) => {
                [canvas.wrap(&each.line, area, 6), canvas.wrap(&Line::plain("    ").then(each.detail.clone()), area, 4)]
                    .concat()
            }
            None => canvas.wrap(&each.line, area, 6),
        };
        lines.extend(own.into_iter().map(|line| (Some(index), line)));
    }
    let heading = match answer.items.1 {
        0 => "The cell is empty.".to_owned(),
        count => format!("{} in the cell", counted(count, "dotted conjunct")),
    };
    lines.extend([(None, Line::default()), (None, Line::dim(heading))]);
    lines.extend(
        (answer.rows.len()..)
            .zip(&answer.items.0)
            .map(|(index, item)| (Some(index), Line::plain("  ").then(item.clone()))),
    );
    let is_cursor = |(index, _): &(Option<usize>, Line)| *index == Some(cursor);
    scroll_to(&state.top, lines.iter().rposition(is_cursor).unwrap_or(0), height, lines.len());
    let top = scroll_to(&state.top, lines.iter().position(is_cursor).unwrap_or(0), height, lines.len());
    for (y, (index, line)) in lines.iter().skip(top).take(height).enumerate() {
        canvas.line(row(area, y), line);
        if let Some(index) = index {
            canvas.target(row(area, y), Target::Row(*index));
        }
        if *index == Some(cursor) && app.focus == Pane::Why {
            canvas.select(row(area, y));
        }
    }
}

/// A part of a programmed derivation has no meaning without its control, so the pane speaks of the whole.
fn draw_programmed(app: &App, canvas: &mut Canvas, area: Rect) {
    let run = app.analysis.run.latest();
    let inside = padded(frame(app, Pane::Why, canvas, area, ("Why", ""), app.analysis.run.current().is_some()));
    let Some(run) = run else { return };
    let whole = show::quoted(&run.input, 0, run.input.len());
    let (headline, more) = match (run.verdict, &run.found) {
        (_, Some(found)) => (
            Line::mark(true).then(whole).say(format!(" is derived in {} steps, and in no fewer.", found.length())),
            "Derivation steps through them, Control shows their way, and Tree grows with them.",
        ),
        (Verdict::Unknown(..), _) => (
            Line::of("? ", Tone::Doubt).then(run.reason.clone()),
            "With erasing rules a search need not end, so no verdict is claimed.",
        ),
        _ if run.fits_rules => (
            Line::mark(false).say("No derivation reaches ").then(whole).say("."),
            "The rules would derive it without their fields, so it is the control that rules it out. Try the moves in Derivation to see where.",
        ),
        _ => (Line::mark(false).then(run.reason.clone()), "The rules do not derive it even without their fields."),
    };
    let used = canvas.paragraph(inside, &headline);
    canvas.paragraph(below(inside, used + 1), &Line::dim(more));
}
