//! The Examples pane: the file's `%accept` and `%reject` strings, run again on every change.

use super::{Pane, frame, moved};
use crate::export::rich::{Line, Tone};
use crate::language::Verdict;
use crate::notation::{Dialect, print};
use crate::tui::actions::{Action, Scope};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Target, padded, part, row, scroll_to};
use crate::tui::worker::Slot;
use ratatui::layout::Rect;
use std::cell::Cell;

#[derive(Default)]
pub(in crate::tui) struct State {
    /// For each example, whether it passes, or `None` if that is unknown.
    results: Slot<u64, Vec<Option<bool>>>,
    pub cursor: usize,
    top: Cell<usize>,
}

pub(super) fn sync(app: &mut App) {
    let Some((id, model)) = app.analysis.model().map(|(id, model)| (id, model.clone())) else { return };
    app.panes.examples.results.want(&app.workers, "running the examples", id, move |budget| {
        let judge = |text: &str| model.grammar.tokenize(text).ok().map(|input| model.judge().judge(&input, budget));
        let known = model.examples.iter().map(|example| {
            (judge(&example.text).filter(|verdict| !matches!(verdict, Verdict::Unknown(..))), example.accept)
        });
        known.map(|(verdict, accept)| verdict.map(|verdict| verdict == Verdict::of(accept))).collect()
    });
}

pub(super) fn load(app: &mut App, index: usize) {
    if let Some(text) = app.analysis.model().and_then(|(_, model)| Some(model.examples.get(index)?.text.clone())) {
        app.panes.examples.cursor = index;
        app.set_input(&text);
    }
}

pub(super) fn act(app: &mut App, action: Action) {
    let count = app.analysis.model().map_or(0, |(_, model)| model.examples.len());
    app.panes.examples.cursor = moved(app.panes.examples.cursor, count, action);
    if action == Action::Enter {
        load(app, app.panes.examples.cursor);
    }
}

/// Adds the input to the text, as a line of its own after the last example.
pub(in crate::tui) fn add(app: &mut App, accept: bool) {
    let Some(source) = app.analysis.source.current() else { return };
    let (examples, editor, input) = (&source.reading.examples, &app.document.editor, app.input.text());
    if source.reading.dialect != Dialect::Gram {
        return app.complain(format!(
            "The {} notation has no examples. Export the grammar in the .gram notation to keep some.",
            source.reading.dialect.name()
        ));
    }
    if let Some(known) = examples.iter().find(|example| example.text == **input) {
        return app.tell(format!("This string is already under {}.", if known.accept { "%accept" } else { "%reject" }));
    }
    let line = format!("{} {}", if accept { "%accept" } else { "%reject" }, print::example(input));
    let text = editor.text();
    let changed = match examples.last().map(|last| editor.line_of(last.span.start)) {
        Some(last) => {
            let end = editor.line_start(last) + editor.lines()[last].len();
            format!("{}\n{line}{}", &text[..end], &text[end..])
        }
        None => format!("{text}{}\n{line}\n", if text.ends_with('\n') { "" } else { "\n" }),
    };
    app.document.editor.set(&changed);
    app.tell(format!("Added `{line}` to the grammar."));
}

pub(super) fn draw(app: &App, canvas: &mut Canvas, area: Rect) {
    let (state, focused) = (&app.panes.examples, app.focus == Pane::Examples);
    let examples = app.analysis.model().map_or(&[][..], |(_, model)| &model.examples);
    let results = state.results.current().filter(|_| !examples.is_empty());
    let tally = results.map(|results| {
        format!("{} of {} pass", results.iter().filter(|result| **result == Some(true)).count(), results.len())
    });
    let inside = frame(
        app,
        Pane::Examples,
        canvas,
        area,
        ("Examples", &tally.unwrap_or_default()),
        state.results.current().is_some(),
    );
    if examples.is_empty() {
        return canvas.placeholder(
            inside,
            format!("None yet. {} keeps the input as one.", app.hint(Scope::Everywhere, Action::AddExample)),
        );
    }
    let failing = results.and_then(|results| results.iter().position(|result| *result == Some(false)));
    let cursor = state.cursor.min(examples.len() - 1);
    let top =
        scroll_to(&state.top, failing.filter(|_| !focused).unwrap_or(cursor), inside.height.into(), examples.len());
    for (y, (index, example)) in examples.iter().enumerate().skip(top).take(inside.height.into()).enumerate() {
        let mark =
            results.and_then(|results| *results.get(index)?).map_or_else(|| Line::of("? ", Tone::Doubt), Line::mark);
        let text: String = example.text.chars().take(200).collect();
        let line = mark
            .with(if example.accept { "accept " } else { "reject " }, Tone::Dim)
            .with(if text.is_empty() { "ε" } else { &text }, Tone::Terminal);
        let place = canvas.line(row(padded(inside), y), &line);
        canvas.target(row(inside, y), Target::Row(index));
        if focused && index == cursor {
            canvas.select(row(inside, y));
        } else if example.text == **app.input.text() {
            canvas.point_out(part(place, 9, 0, usize::MAX, 1), false);
        }
    }
    let hidden = examples.len().saturating_sub(inside.height.into());
    canvas.footnote(inside, &Line::dim(if hidden > 0 { format!("{hidden} more") } else { String::new() }), true);
}
