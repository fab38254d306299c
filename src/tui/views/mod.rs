//! The two views that take the whole screen.

pub(super) mod language;
pub(super) mod transform;

use super::actions::{Action, Scope};
use super::app::App;
use super::canvas::Canvas;
use super::opening::Source;
use crate::files;
use crate::grammar::Grammar;
use crate::notation;
use ratatui::layout::Rect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum View {
    Transform,
    Language,
}

#[derive(Default)]
pub(super) struct Views {
    pub transform: transform::State,
    pub language: language::State,
}

impl View {
    pub fn scope(self) -> Scope {
        if self == View::Transform { Scope::Transform } else { Scope::Language }
    }
}

pub(super) fn sync(app: &mut App) {
    match app.view {
        Some(View::Transform) => transform::sync(app),
        Some(View::Language) => language::sync(app),
        None => {}
    }
}

pub(super) fn act(app: &mut App, view: View, action: Action) {
    if view == View::Transform { transform::act(app, action) } else { language::act(app, action) }
}

pub(super) fn click(app: &mut App, view: View, row: usize) {
    if view == View::Transform { app.views.transform.choose(row) } else { language::load(app, row) }
}

pub(super) fn scroll(app: &mut App, view: View, down: isize) {
    match view {
        View::Transform => app.views.transform.scroll(3 * down),
        View::Language if down != 0 => language::act(app, if down < 0 { Action::Up } else { Action::Down }),
        View::Language => {}
    }
}

pub(super) fn draw(app: &App, view: View, canvas: &mut Canvas, area: Rect) {
    match app.analysis.model() {
        None => canvas.placeholder(area, "This view needs a grammar without errors. Esc goes back."),
        Some(_) if view == View::Transform => transform::draw(app, canvas, area),
        Some(_) => language::draw(app, canvas, area),
    }
}

/// A second grammar, or its first error.
fn read_other(source: &Source) -> Result<Grammar, String> {
    let (text, path) = source.text()?;
    let reading = notation::read(&text, files::detect(&text, path));
    let error = reading
        .first_error()
        .map(|error| format!("{}:{}: {error}", source.name(), 1 + text[..error.span.start].matches('\n').count()));
    reading.grammar.ok_or_else(|| error.unwrap_or_default())
}
