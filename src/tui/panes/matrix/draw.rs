//! Paints the Matrix pane.

use super::{cursor, normal_form};
use crate::export::rich::{Line, Tone, number};
use crate::export::show;
use crate::tui::actions::{Action, Scope};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Target, arrows, below, padded, part, row};
use crate::tui::panes::{Pane, frame, waiting};
use crate::tui::theme::Part;
use crate::tui::window::{Overview, Window};
use ratatui::layout::Rect;
use std::cell::Cell;
use std::ops::Range;

pub(in crate::tui::panes) fn draw(app: &App, canvas: &mut Canvas, mut area: Rect) {
    let state = &app.panes.matrix;
    if state.overview {
        return draw_overview(app, canvas, area);
    }
    if app.zoomed && area.width > 70 && normal_form(app).is_some() {
        draw_normal_form(app, canvas, part(area, 0, 0, 36, usize::MAX));
        area = part(area, 36, 0, usize::MAX, usize::MAX);
    }
    let name = if state.cyk { "CYK" } else { "GHR" };
    let detail = state.replay.map_or(name.to_owned(), |position| {
        format!("{name} · replay {} of {}", number(&position.min(state.scenes().len())), number(&state.scenes().len()))
    });
    let inside = frame(
        app,
        Pane::Matrix,
        canvas,
        area,
        ("Matrix", &detail),
        state.window.current().is_some() || state.problem.is_some(),
    );
    let window = match (&state.problem, state.window.latest().map(|window| window.as_ref())) {
        (Some(problem), _) => return canvas.placeholder(inside, problem),
        (_, Some(Err(stop))) => return canvas.placeholder(inside, format!("No matrix: {stop}")),
        (_, None) => return canvas.placeholder(inside, waiting(app)),
        (_, Some(Ok(window))) => window,
    };
    let height = usize::from(inside.height);
    let narration = if state.replay.is_some() { (height / 3).clamp(2, 5).min(height) } else { 0 };
    draw_cells(app, window, canvas, part(inside, 0, 0, usize::MAX, height - narration));
    let foot = below(inside, height - narration);
    match state.scene() {
        Some(scene) => {
            let used = canvas.paragraph(padded(foot), &scene.title);
            canvas.paragraph(below(padded(foot), used), &scene.result);
        }
        None => _ = canvas.paragraph(foot, &Line::dim("The matrix is empty. → takes a step, ↓ a column, and p plays.")),
    }
    match window.request.rules[..] {
        [] => {}
        _ if state.cyk || state.replay.is_some() => {}
        [only] => canvas.footnote(
            inside,
            &Line::of("• ", Tone::Good)
                .with("marks where ", Tone::Dim)
                .then(show::rule(window.run.grammar(), only))
                .with(" holds", Tone::Dim),
            false,
        ),
        _ => canvas.footnote(
            inside,
            &Line::of("• ", Tone::Good).with("marks where a rule of this line holds", Tone::Dim),
            false,
        ),
    }
}

/// The entries that fit, each with its start and size, scrolled as little as shows `wanted`. The last may be
/// cut down to `least`.
fn fit(
    first: &Cell<usize>,
    wanted: usize,
    known: Range<usize>,
    room: usize,
    least: usize,
    size: impl Fn(usize) -> usize,
) -> Vec<(usize, usize, usize)> {
    let earliest = |last: usize| {
        let sums = (known.start..=last).rev().scan(0, |sum, at| {
            *sum += size(at);
            Some((at, *sum))
        });
        sums.take_while(|&(_, sum)| sum <= room).last().map_or(last, |(at, _)| at)
    };
    let Some(last) = known.end.checked_sub(1).filter(|_| !known.is_empty()) else { return Vec::new() };
    let wanted = wanted.clamp(known.start, last);
    first.set(first.get().min(wanted).min(earliest(last)).max(earliest(wanted)));
    let placed =
        (first.get()..known.end).scan(0, |start, at| Some((at, std::mem::replace(start, *start + size(at)), size(at))));
    placed.take_while(|&(at, start, size)| start + size.min(least) <= room || at == first.get()).collect()
}

fn draw_cells(app: &App, window: &Window, canvas: &mut Canvas, area: Rect) {
    let (state, input, request) = (&app.panes.matrix, &window.run.input, &window.request);
    let here = cursor(app, input.len());
    let (gutter, heading) = (input.len().to_string().len() + 2, if area.height > 5 { 2 } else { 1 });
    let grid = part(area, gutter, heading, usize::MAX, usize::MAX);
    let token =
        |to: usize| to.checked_sub(1).map_or_else(Line::default, |at| Line::of(input.token(at), Tone::Terminal));
    let entries = |rows: Range<usize>, columns: Range<usize>| {
        rows.flat_map(move |from| columns.clone().filter_map(move |to| window.entries.get(&(from, to))))
    };
    let height = |from: usize| {
        entries(from..from + 1, request.columns.clone())
            .map(|entry| entry.lines.len() + usize::from(request.dotted))
            .max()
            .unwrap_or(1)
            .max(1)
    };
    // CYK has no diagonal, so its first column and its last row would be empty.
    let skip = usize::from(state.cyk && !input.is_empty());
    // Cells are cut short where that brings every column into view. The border then has the selected one in full.
    let share = (usize::from(grid.width) / (input.len() + 1 - skip)).saturating_sub(2);
    let widest = if request.dotted {
        28
    } else if share >= 4 {
        share
    } else {
        12
    };
    let rows = fit(
        &state.top,
        here.0,
        request.rows.start..request.rows.end.min(input.len() + 1 - skip),
        grid.height.into(),
        1,
        height,
    );
    let visible = rows.first().zip(rows.last()).map_or(0..0, |(first, last)| first.0..last.0 + 1);
    let width = |to: usize| {
        let content =
            entries(visible.clone(), to..to + 1).flat_map(|entry| &entry.lines).map(Line::width).max().unwrap_or(0);
        (content.min(widest).max(token(to).width().min(12)).max(1) + 2).max(to.to_string().len() + 1)
    };
    let columns = fit(
        &state.left,
        here.1,
        request.columns.start.max(skip)..request.columns.end,
        grid.width.into(),
        usize::MAX,
        width,
    );
    let sources: Vec<(usize, usize)> = match state.scene() {
        Some(scene) => scene.read.iter().copied().filter(|place| window.entries.contains_key(place)).collect(),
        None if state.replay.is_some() => Vec::new(),
        None if state.cyk => window.sources.clone(),
        None => sources(app),
    };
    let is_chosen = app.selection.source.is_some() || state.replay.is_some() || app.focus == Pane::Matrix;
    for &(to, x, width) in &columns {
        let head = part(area, gutter + x + 1, 0, width - 1, heading);
        let place = canvas.exact(row(head, heading - 1), &token(to));
        if is_chosen && (here.0 + 1..=here.1).contains(&to) {
            canvas.mark(place, Part::Lit);
        }
        if heading > 1 || to == 0 {
            canvas.exact(row(head, 0), &Line::of(to.to_string(), if to == here.1 { Tone::Strong } else { Tone::Dim }));
        }
    }
    for &(from, y, height) in &rows {
        canvas.exact(
            part(area, 0, heading + y, gutter, 1),
            &Line::of(format!("{from:>0$}", gutter - 1), if from == here.0 { Tone::Strong } else { Tone::Dim }),
        );
        for &(to, x, width) in columns.iter().filter(|column| column.0 >= from) {
            let (place, entry) = (part(grid, x, y, width, height), window.entries.get(&(from, to)));
            let lines = entry.map_or(&[][..], |entry| &entry.lines);
            canvas.target(place, Target::Cell(from, to));
            for (y, line) in lines.iter().enumerate() {
                canvas.exact(part(place, 1, y, width - 2, 1), line);
            }
            let used = part(
                place,
                0,
                0,
                lines.iter().map(Line::width).max().unwrap_or(1).min(width - 2) + 2,
                lines.len().max(1),
            );
            let signs = match entry {
                Some(entry) if entry.rule_holds => ("•", if (from, to) == here { "]" } else { " " }),
                _ if (from, to) == here && state.replay != Some(0) => ("[", "]"),
                _ if sources.contains(&(from, to)) && is_chosen => ("(", ")"),
                _ => continue,
            };
            canvas.text(used, signs.0, canvas.style(if signs.0 == "•" { Part::Good } else { Part::Base }));
            canvas.text(
                part(used, usize::from(used.width).saturating_sub(1), 0, 1, 1),
                signs.1,
                canvas.style(Part::Base),
            );
            match signs.0 {
                "[" if app.focus == Pane::Matrix => canvas.select(used),
                "[" if !is_chosen => {}
                _ => canvas.mark(part(used, 1, 0, usize::from(used.width).saturating_sub(2), 1), Part::Lit),
            }
        }
    }
    let more = [
        ("←", columns.first().is_some_and(|first| first.0 > skip)),
        ("↑", visible.start > 0),
        ("↓", visible.end + skip <= input.len()),
        ("→", columns.last().is_some_and(|last| last.0 < input.len())),
    ];
    if state.replay.is_none() {
        let cut = window
            .entries
            .get(&here)
            .and_then(|entry| entry.lines.first())
            .filter(|line| line.width() > widest && request.rules.is_empty());
        canvas.footnote(
            area,
            &cut.map_or_else(Line::default, |line| Line::dim(format!("{}..{}: ", here.0, here.1)).then(line.clone())),
            false,
        );
        canvas.footnote(area, &arrows(&more), true);
    }
}

/// The cells that the selected one comes from, by the rule that the Why pane is on.
fn sources(app: &App) -> Vec<(usize, usize)> {
    let (Some(answer), Some(chosen)) = (app.panes.why.answer(), app.panes.why.row()) else { return Vec::new() };
    let rows = answer.rows.iter().filter(|row| row.rule == chosen.rule);
    rows.flat_map(|row| row.parts.iter().filter(|&&part| Some(part) != row.culprit))
        .map(|part| (part.from, part.to))
        .collect()
}

pub(in crate::tui::panes) fn draw_normal_form(app: &App, canvas: &mut Canvas, area: Rect) {
    let (lines, top) = (normal_form(app).unwrap_or_default(), &app.panes.matrix.normal_top);
    let inside = canvas.frame(
        area,
        &Line::of("Grammar", Tone::Strong).with(" · as CYK uses it", Tone::Dim),
        &Line::default(),
        false,
    );
    let (body, height) = (padded(inside), usize::from(inside.height));
    top.set(top.get().min(lines.len().saturating_sub(1)));
    let wrapped: Vec<Line> =
        lines[top.get()..].iter().take(height + 1).flat_map(|line| canvas.wrap(line, body, 4)).collect();
    if canvas.lines(body, &wrapped) < wrapped.len() {
        canvas.footnote(inside, &Line::dim(format!("{} scrolls", app.hint(Scope::Matrix, Action::PanDown))), true);
    }
}

/// The place of the picture, inside its axes.
pub(super) fn picture_area(inside: Rect, length: usize) -> Rect {
    let left = length.to_string().len() + 2;
    part(inside, left, 1, usize::from(inside.width).saturating_sub(left + 1), usize::MAX)
}

fn draw_overview(app: &App, canvas: &mut Canvas, area: Rect) {
    let slot = &app.panes.matrix.picture;
    let picture = slot.latest().map(|picture| picture.as_ref());
    let detail =
        picture.and_then(Result::ok).map_or("overview".to_owned(), |picture| format!("where {} holds", picture.name));
    let inside = frame(app, Pane::Matrix, canvas, area, ("Matrix", &detail), slot.current().is_some());
    match picture {
        Some(Ok(picture)) => draw_picture(app, picture, canvas, inside),
        Some(Err(stop)) => canvas.placeholder(inside, format!("No overview: {stop}")),
        None => canvas.placeholder(inside, waiting(app)),
    }
}

fn draw_picture(app: &App, picture: &Overview, canvas: &mut Canvas, inside: Rect) {
    let last = picture.positions - 1;
    let grid = part(picture_area(inside, last), 0, 0, picture.width / 2, picture.height / 2);
    let (width, height) = (usize::from(grid.width), usize::from(grid.height));
    let position = |at: usize, of: usize| ((2 * at + 1) * picture.positions / (2 * of)).min(last);
    for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
        let (place, from, to) = (part(grid, x, y, 1, 1), position(y, height), position(x, width));
        match picture.block(x, y) {
            Some(block) => _ = canvas.text(place, block.encode_utf8(&mut [0; 4]), canvas.style(Part::Nonterminal)),
            None if from <= to && x % 2 == 0 => _ = canvas.text(place, "·", canvas.style(Part::Border)),
            None => {}
        }
        canvas.target(place, Target::Cell(from, to));
    }
    let gutter = usize::from(grid.x - inside.x);
    for (y, position) in [(height, last), (1, 0)] {
        canvas.right(part(inside, 0, y, gutter.saturating_sub(1), 1), &Line::dim(position.to_string()));
    }
    let axis = part(inside, gutter, 0, width, 1);
    canvas.line(axis, &Line::dim("0"));
    canvas.right(axis, &Line::dim(last.to_string()));
    let (from, to) = app.selection.span(last);
    canvas.select(part(
        grid,
        picture.cover(to, picture.width).start / 2,
        picture.cover(from, picture.height).start / 2,
        1,
        1,
    ));
    canvas.footnote(inside, &Line::dim(format!("{from}..{to}")), true);
}
