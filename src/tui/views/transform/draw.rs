//! Paints the Transform view.

use super::outcome::Shown;
use super::{State, fits, needs_operand, operation, operations};
use crate::export::rich::{Line, Tone, counted, number};
use crate::tui::actions::{Action, Scope};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Target, below, padded, part, row, scroll_to};
use ratatui::layout::Rect;

pub(in crate::tui::views) fn draw(app: &App, canvas: &mut Canvas, area: Rect) {
    let (state, operation) = (&app.views.transform, operation(app));
    let list_width = if area.width >= 60 { 18 } else { 0 };
    let list = canvas.frame(
        part(area, 0, 0, list_width, usize::MAX),
        &Line::of("Transform", Tone::Strong),
        &Line::default(),
        true,
    );
    let all = operations(app);
    let top = scroll_to(&state.list_top, state.cursor, list.height.into(), all.len());
    for (y, (index, each)) in all.iter().enumerate().skip(top).take(list.height.into()).enumerate() {
        canvas
            .line(row(padded(list), y), &Line::of(each.name(), if fits(app, *each) { Tone::Plain } else { Tone::Dim }));
        canvas.target(row(list, y), Target::Row(index));
        if index == state.cursor {
            canvas.select(row(list, y));
        }
    }
    let rest = part(area, list_width, 0, usize::MAX, usize::MAX);
    let stage = state.result().and_then(|result| Some((result.stages.get(state.stage)?, result.stages.len())));
    let lines = match (state.outcome.current().map(|outcome| outcome.as_ref()), stage) {
        (_, Some((stage, count))) => {
            let heading = Line::of(format!("Stage {} of {count}: {}. ", state.stage + 1, stage.title), Tone::Strong)
                .say(stage.sentence);
            vec![
                heading,
                state.check.current().map_or_else(|| Line::dim("Checking the result…"), |check| (**check).clone()),
            ]
        }
        (Some(Err(why)), _) => why.lines().map(|line| Line::of(line, Tone::Doubt)).collect(),
        _ if needs_operand(operation) && state.given.is_none() => {
            vec![Line::plain(format!("{} chooses what to combine it with.", app.hint(Scope::Transform, Action::Enter)))]
        }
        _ => vec![Line::dim("Working…")],
    };
    let measure = part(rest, 0, 0, usize::from(rest.width).saturating_sub(4), 1);
    let lines: Vec<Line> = lines.iter().flat_map(|line| canvas.wrap(line, measure, 0)).collect();
    let height = if stage.is_some() { lines.len().max(3) + 2 } else { usize::MAX };
    let corner = if app.analysis.has_errors() { Line::of("stale", Tone::Doubt) } else { Line::default() };
    let head = canvas.frame(
        part(rest, 0, 0, usize::MAX, height),
        &Line::of(operation.summary(), Tone::Strong),
        &corner,
        false,
    );
    canvas.lines(padded(head), &lines);
    if let Some((stage, _)) = stage {
        draw_sides(state, stage, canvas, below(rest, height));
    }
}

fn draw_sides(state: &State, stage: &Shown, canvas: &mut Canvas, area: Rect) {
    let (half, longest) = (usize::from(area.width) / 2, stage.sides.iter().map(Vec::len).max().unwrap_or(0));
    state.top.set(state.top.get().min(longest.saturating_sub(usize::from(area.height) / 2)));
    for (at, (name, word, tone)) in
        [("Before", "gone", Tone::Bad), ("After", "new", Tone::Good)].into_iter().enumerate()
    {
        let (rules, changes) = (&stage.sides[at], stage.changes[at]);
        let title = Line::of(name, Tone::Strong).with(format!(" · {}", counted(rules.len(), "rule")), Tone::Dim);
        let corner = if changes > 0 { Line::of(format!("{} {word}", number(&changes)), tone) } else { Line::default() };
        let inside = canvas.frame(
            part(area, at * half, 0, if at == 0 { half } else { usize::MAX }, usize::MAX),
            &title,
            &corner,
            false,
        );
        let shown = rules.iter().skip(state.top.get()).take(usize::from(inside.height) + 1);
        let lines: Vec<Line> = shown.flat_map(|line| canvas.wrap(line, padded(inside), 6)).collect();
        if canvas.lines(padded(inside), &lines) < lines.len() {
            canvas.footnote(inside, &Line::dim("↓ more"), true);
        }
    }
}
