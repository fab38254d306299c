//! Paints the Tree pane.

use super::{Drawing, Side};
use crate::export::layout::Shape;
use crate::export::rich::{Line, Tone, number};
use crate::export::show;
use crate::forest::Count;
use crate::language::Verdict;
use crate::tui::actions::{Action, Scope};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Target, arrows, below, padded, part, row};
use crate::tui::panes::{Pane, frame, waiting};
use crate::tui::theme::Part;
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthChar;

fn detail(app: &App) -> String {
    let state = &app.panes.tree;
    let index = number(&(&state.index + 1_u32));
    match state.count.current().map(|count| count.as_ref()) {
        _ if state.witness.is_some() => {
            format!("of one conjunct · {} goes back", app.hint(Scope::Browsing, Action::Back))
        }
        _ if app.analysis.is_programmed() => {
            app.walk.frame.latest().map(|frame| format!("at step {}", frame.number)).unwrap_or_default()
        }
        Some(Ok((Count::Infinite, _))) => format!("{index} of infinitely many"),
        Some(Ok((total, _))) => format!("{index} of {}", number(total)),
        Some(Err(_)) => format!("{index} of more than could be counted"),
        None if state.is_ambiguous() => format!("{index} of …"),
        None if state.first.current().is_some() => "1 of 1".to_owned(),
        None => String::new(),
    }
}

pub(in crate::tui::panes) fn draw(app: &App, canvas: &mut Canvas, area: Rect) {
    let (state, run) = (&app.panes.tree, app.analysis.run.latest());
    let has_none = state.witness.is_none()
        && !app.analysis.is_programmed()
        && run.is_some_and(|run| run.verdict != Verdict::Accepted);
    let current = if has_none { app.analysis.run.current().is_some() } else { state.drawing.current().is_some() };
    let inside = frame(app, Pane::Tree, canvas, area, ("Tree", &detail(app)), current);
    let drawing = match state.drawing.latest().map(|drawing| drawing.as_ref()) {
        _ if has_none && run.is_some_and(|run| run.verdict == Verdict::Rejected) => {
            return canvas.placeholder(inside, "A rejected input has no tree. Why says where it fails.");
        }
        _ if has_none => return canvas.placeholder(inside, "There is no tree without a verdict."),
        Some(Ok(Some(drawing))) => drawing,
        Some(Err(stop)) => return canvas.placeholder(inside, format!("No tree: {stop}")),
        _ => return canvas.placeholder(inside, waiting(app)),
    };
    let paired = drawing.sides.len() > 1;
    let width = (usize::from(inside.width) - usize::from(paired && inside.width > 0)) / drawing.sides.len();
    let widest = drawing.sides.iter().map(|side| side.layout.width()).max().unwrap_or(0);
    let outline = state.outline.unwrap_or(widest > width + width / 8);
    if state.was_outline.replace(outline) != outline {
        state.follow.set(true);
    }
    let body = |at: usize| below(part(inside, at * (width + 1), 0, width, usize::MAX), usize::from(paired));
    let more = scroll(app, drawing, outline, body(0));
    for (at, side) in drawing.sides.iter().enumerate() {
        if paired {
            let index = if at == 0 { state.index.clone() } else { state.after(&state.index) };
            canvas.line(
                padded(part(inside, at * (width + 1), 0, width, 1)),
                &Line::dim(format!("tree {}", number(&(index + 1_u32)))),
            );
        }
        if outline {
            draw_outline(app, drawing, at, canvas, padded(body(at)))
        } else {
            draw_top_down(app, side, at, canvas, body(at))
        }
    }
    for y in (0..usize::from(inside.height)).filter(|_| paired) {
        canvas.text(part(inside, width, y, 1, 1), "│", canvas.style(Part::Border));
    }
    canvas.footnote(inside, &more, true);
    if let Some(length) = run
        .filter(|run| run.model.is_chomsky && state.witness.is_none() && !run.input.is_empty())
        .map(|run| run.input.len())
        .filter(|_| current)
    {
        canvas.footnote(
            inside,
            &Line::dim(format!("{} inner nodes = 2n-1 for n = {length}", number(&drawing.inner_nodes))),
            false,
        );
    } else if paired {
        canvas.footnote(inside, &Line::dim("≠ marks where they differ"), false);
    }
}

/// Settles the offset, and gives an arrow for each side on which there is more.
fn scroll(app: &App, drawing: &Drawing, outline: bool, area: Rect) -> Line {
    let (state, room) = (&app.panes.tree, (usize::from(area.width), usize::from(area.height)));
    let size =
        |side: &Side| if outline { (0, side.layout.places.len()) } else { (side.layout.width(), side.layout.height()) };
    let size = drawing.sides.iter().map(size).fold((0, 0), |a, b| (a.0.max(b.0), a.1.max(b.1)));
    let (mut x, mut y) = state.offset.get();
    if let Some(place) = drawing.sides[0].layout.places.get(state.cursor).filter(|_| state.follow.take()) {
        let (columns, line) = (place.columns(), if outline { state.cursor } else { 2 * place.depth });
        if columns.start < x + 2 || columns.end + 2 > x + room.0 {
            x = place.centre.saturating_sub(room.0 / 2);
        }
        // The children of the node come into view with it, where there is room.
        y = y.max((line + 3).saturating_sub(room.1)).min(line);
    }
    (x, y) = (x.min(size.0.saturating_sub(room.0)), y.min(size.1.saturating_sub(room.1)));
    state.offset.set((x, y));
    arrows(&[("←", x > 0), ("↑", y > 0), ("↓", y + room.1 < size.1), ("→", x + room.0 < size.0)])
}

/// Marks a label that was just painted.
fn decorate(app: &App, side: &Side, at: usize, index: usize, canvas: &mut Canvas, label: Rect) {
    let (state, place) = (&app.panes.tree, &side.layout.places[index]);
    let node = &side.tree.nodes()[place.node];
    if place.shape != Shape::Nothing && side.differs.get(place.node) == Some(&true) {
        canvas.mark(label, Part::Next);
    }
    if at > 0 {
        return;
    }
    canvas.target(label, Target::Row(index));
    let is_selected = match app.question() {
        _ if place.shape == Shape::Nothing || app.selection.source.is_none() => false,
        _ if app.analysis.is_programmed() => {
            node.rule.is_some()
                && if app.selection.source == Some(Pane::Derivation) {
                    index == state.cursor
                } else {
                    node.rule == app.selection.rule
                }
        }
        Some(question) => {
            (node.from, node.to) == (question.from, question.to)
                && node.symbol.nonterminal().is_none_or(|own| own == question.nonterminal)
        }
        None => false,
    };
    if index == state.cursor && app.focus == Pane::Tree {
        canvas.select(label);
    } else if is_selected {
        canvas.mark(label, Part::Lit);
    }
}

/// The line without its first columns.
fn cut_left(line: &Line, mut columns: usize) -> Line {
    let mut rest = Line::default();
    for (letter, tone) in line.parts.iter().flat_map(|(text, tone)| text.chars().map(|letter| (letter, *tone))) {
        match (columns, letter.width().unwrap_or(0)) {
            (0, _) => rest.push(letter.to_string(), tone),
            (1, 2) => (rest, columns) = (Line::plain(" "), 0),
            (_, width) => columns = columns.saturating_sub(width),
        }
    }
    rest
}

fn draw_top_down(app: &App, side: &Side, at: usize, canvas: &mut Canvas, area: Rect) {
    let (layout, (left, top)) = (&side.layout, app.panes.tree.offset.get());
    let area = part(area, usize::from(area.width).saturating_sub(layout.width()) / 2, 0, usize::MAX, usize::MAX);
    let columns = left..left + usize::from(area.width);
    for y in 0..usize::from(area.height) {
        for index in layout.visible((top + y) / 2, columns.clone()) {
            let (place, own) = (&layout.places[index], layout.places[index].columns());
            let differs = side.differs.get(place.node) == Some(&true);
            if (top + y) % 2 == 1 {
                for (x, sign) in layout.branch(index, columns.clone()) {
                    let (sign, look) = match sign {
                        '&' => (sign, Part::Operator),
                        _ if differs => (if x == place.centre { '≠' } else { sign }, Part::Doubt),
                        _ => (sign, Part::Dim),
                    };
                    canvas.text(part(area, x - left, y, 1, 1), sign.encode_utf8(&mut [0; 4]), canvas.style(look));
                }
            } else if own.end > left {
                let label = canvas.exact(
                    part(area, own.start.saturating_sub(left), y, usize::MAX, 1),
                    &cut_left(&place.label, left.saturating_sub(own.start)),
                );
                decorate(app, side, at, index, canvas, label);
            }
        }
    }
}

fn draw_outline(app: &App, drawing: &Drawing, at: usize, canvas: &mut Canvas, area: Rect) {
    let (side, top) = (&drawing.sides[at], app.panes.tree.offset.get().1);
    let input = app
        .analysis
        .run
        .current()
        .filter(|_| app.panes.tree.drawing.current().is_some() && drawing.grammar.program().is_none())
        .map(|run| &run.input);
    let most = (usize::from(area.width) / 4).max(2);
    for (y, (index, place)) in side.layout.places.iter().enumerate().skip(top).take(area.height.into()).enumerate() {
        let (line, node) = (row(area, y), &side.tree.nodes()[place.node]);
        let used = usize::from(canvas.exact(line, &side.layout.guides(index, most)).width);
        let label = canvas.exact(part(line, used, 0, usize::MAX, 1), &place.label);
        let mut rest = Line::of(
            if side.differs.get(place.node) == Some(&true) && place.shape != Shape::Nothing { " ≠" } else { "" },
            Tone::Doubt,
        );
        if let Some(input) =
            input.filter(|_| node.rule.is_some() && place.shape != Shape::Nothing && node.from < node.to)
        {
            rest.push(format!("  {}", show::substring(input, node.from, node.to, 20)), Tone::Dim);
        }
        canvas.line(part(line, used + usize::from(label.width), 0, usize::MAX, 1), &rest);
        if at == 0 {
            canvas.target(line, Target::Row(index));
        }
        decorate(app, side, at, index, canvas, label);
    }
}
