//! The panes. Each has its state, says what results it needs, carries out its actions, and paints itself.

mod control;
mod derivation;
pub(super) mod examples;
pub(super) mod grammar;
pub(super) mod input;
pub(super) mod matrix;
pub(super) mod text;
mod tree;
pub(super) mod why;

use super::actions::{Action, Scope};
use super::app::{App, Effect};
use super::canvas::{Canvas, Target, inside};
use super::dialog::Dialog;
use super::editor::Editor;
use super::keys::Key;
use super::{screen, walk};
use crate::export::rich::{Line, Tone};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Pane {
    Grammar,
    Input,
    Examples,
    /// For a programmed grammar, Control stands in its place.
    Matrix,
    Why,
    Tree,
    Derivation,
}

#[derive(Default)]
pub(super) struct Panes {
    pub grammar: grammar::State,
    pub input: input::State,
    pub examples: examples::State,
    pub matrix: matrix::State,
    pub control: control::State,
    pub why: why::State,
    pub tree: tree::State,
    /// What was last searched for.
    search: String,
}

impl Pane {
    pub const ALL: [Pane; 7] =
        [Pane::Grammar, Pane::Input, Pane::Examples, Pane::Matrix, Pane::Why, Pane::Tree, Pane::Derivation];

    pub fn is_text(self) -> bool {
        matches!(self, Pane::Grammar | Pane::Input)
    }

    pub fn scope(self, app: &App) -> Scope {
        match self {
            Pane::Grammar => Scope::Grammar,
            Pane::Input => Scope::Input,
            Pane::Examples => Scope::Examples,
            Pane::Matrix if app.analysis.is_programmed() => Scope::Control,
            Pane::Matrix if app.panes.matrix.replay.is_some() => Scope::Replay,
            Pane::Matrix => Scope::Matrix,
            Pane::Why => Scope::Why,
            Pane::Tree => Scope::Tree,
            Pane::Derivation => Scope::Derivation,
        }
    }
}

/// The inside of a pane, which is empty where the pane is not on screen.
fn room(areas: &[(Pane, Rect)], pane: Pane) -> Rect {
    areas.iter().find(|(each, _)| *each == pane).map(|(_, area)| inside(*area)).unwrap_or_default()
}

pub(super) fn sync(app: &mut App, areas: &[(Pane, Rect)]) {
    app.panes.grammar.height = room(areas, Pane::Grammar).height.into();
    examples::sync(app);
    input::sync(app);
    if !app.analysis.is_programmed() {
        let revision = app.selection.revision;
        why::sync(app);
        matrix::sync(app, room(areas, Pane::Matrix));
        // A step of the replay selects its cell.
        if app.selection.revision != revision {
            why::sync(app);
        }
    }
    tree::sync_trees(app);
    walk::sync(app, room(areas, Pane::Derivation).height.into());
    tree::sync_drawing(app);
}

pub(super) fn act(app: &mut App, pane: Pane, action: Action, number: usize) {
    match (pane, action) {
        (Pane::Grammar, Action::NextDiagnostic) => grammar::next_diagnostic(app),
        (Pane::Input, Action::Nearest | Action::Up | Action::Down) => input::act(app, action),
        (Pane::Grammar | Pane::Input, _) => edit(app, action),
        (Pane::Examples, _) => examples::act(app, action),
        (Pane::Matrix, _) if app.analysis.is_programmed() => control::act(app, action),
        (Pane::Matrix, _) => matrix::act(app, action),
        (Pane::Why, _) => why::act(app, action, number),
        (Pane::Tree, _) => tree::act(app, action),
        (Pane::Derivation, _) => walk::act(app, action, number),
    }
}

pub(super) fn draw(app: &App, pane: Pane, canvas: &mut Canvas, area: Rect) {
    match pane {
        Pane::Grammar => grammar::draw(app, canvas, area),
        Pane::Input => input::draw(app, canvas, area),
        Pane::Examples => examples::draw(app, canvas, area),
        Pane::Matrix if app.analysis.is_programmed() => control::draw(app, canvas, area),
        Pane::Matrix => matrix::draw(app, canvas, area),
        Pane::Why => why::draw(app, canvas, area),
        Pane::Tree => tree::draw(app, canvas, area),
        Pane::Derivation => derivation::draw(app, canvas, area),
    }
}

pub(super) fn click(app: &mut App, pane: Pane, target: Target) {
    match (pane, target) {
        (_, Target::Text(offset)) => place_cursor(app, offset, false),
        (_, Target::Cell(from, to)) => matrix::select(app, from, to),
        (_, Target::Step(shown)) => derivation::click_step(app, shown),
        (Pane::Input, Target::Row(_)) => input::act(app, Action::Nearest),
        (Pane::Examples, Target::Row(row)) => examples::load(app, row),
        (Pane::Matrix, Target::Row(rule)) => control::select(app, rule),
        (Pane::Why, Target::Row(row)) => why::click(app, row),
        (Pane::Tree, Target::Row(place)) => tree::select(app, place),
        (Pane::Derivation, Target::Row(index)) => derivation::click_move(app, index),
        _ => {}
    }
}

pub(super) fn scroll(app: &mut App, pane: Pane, across: isize, down: isize) {
    let action = match (pane, across, down) {
        (Pane::Grammar, ..) => return grammar::scroll(app, 3 * down),
        (Pane::Tree, ..) => return tree::pan(app, 6 * across, 2 * down),
        (Pane::Input, ..) => {
            return app.input.go_to(app.input.cursor().saturating_add_signed(8 * (across + down)), false);
        }
        (Pane::Derivation, _, -1) | (Pane::Matrix | Pane::Derivation, -1, _) => Action::Left,
        (Pane::Derivation, _, 1) | (Pane::Matrix | Pane::Derivation, 1, _) => Action::Right,
        (_, _, -1) => Action::Up,
        (_, _, 1) => Action::Down,
        _ => return,
    };
    act(app, pane, action, 0);
}

/// Draws the frame of a pane, and gives its inside. A result that is not `current` is marked as such.
fn frame(app: &App, pane: Pane, canvas: &mut Canvas, area: Rect, (name, detail): (&str, &str), current: bool) -> Rect {
    let title = Line::of(name, Tone::Strong)
        .with(if detail.is_empty() { String::new() } else { format!(" · {detail}") }, Tone::Dim);
    let corner = match app.analysis.model() {
        Some(_) if app.analysis.has_errors() => Line::of("stale", Tone::Doubt),
        Some(_) if !(current && app.analysis.is_fresh()) => Line::dim("working"),
        _ => screen::hidden_behind(app, pane)
            .map_or_else(Line::default, |hidden| Line::dim(format!("also here: {}", hidden.scope(app).title()))),
    };
    canvas.frame(area, &title, &corner, app.focus == pane)
}

/// A message for a pane that has no result yet.
fn waiting(app: &App) -> &'static str {
    if app.analysis.model().is_none() && app.analysis.has_errors() {
        "Waiting for a grammar without errors."
    } else {
        ""
    }
}

/// An index moved by a key that goes through a list.
pub(super) fn moved(index: usize, count: usize, action: Action) -> usize {
    let last = count.saturating_sub(1);
    match action {
        Action::Up => index.saturating_sub(1),
        Action::Down => index + 1,
        Action::PageUp => index.saturating_sub(10),
        Action::PageDown => index + 10,
        Action::Home => 0,
        Action::End => last,
        _ => index,
    }
    .min(last)
}

fn editor(app: &mut App) -> &mut Editor {
    if app.focus == Pane::Grammar { &mut app.document.editor } else { &mut app.input }
}

pub(super) fn type_key(app: &mut App, key: Key) {
    let page = app.panes.grammar.height.max(2) as isize - 1;
    match (app.focus, key.code) {
        (Pane::Input, KeyCode::Enter) => {}
        (Pane::Grammar, KeyCode::PageUp) => app.document.editor.move_lines(-page),
        (Pane::Grammar, KeyCode::PageDown) => app.document.editor.move_lines(page),
        _ => editor(app).press(key),
    }
    app.panes.grammar.follow_cursor();
    input::share_selection(app);
}

pub(super) fn place_cursor(app: &mut App, offset: usize, extend: bool) {
    editor(app).go_to(offset, extend);
    input::share_selection(app);
}

/// Says whether there was a selection to copy.
pub(super) fn copy(app: &mut App) -> bool {
    let editor = editor(app);
    let Some(text) = editor.selection().map(|range| editor.text()[range].to_owned()) else { return false };
    app.clipboard.clone_from(&text);
    app.effects.push(Effect::Copy(text));
    app.tell("Copied.");
    true
}

fn edit(app: &mut App, action: Action) {
    match action {
        Action::Undo => editor(app).undo(),
        Action::Redo => editor(app).redo(),
        Action::SelectAll => editor(app).select(0..usize::MAX),
        Action::Cut if copy(app) => editor(app).insert(""),
        Action::Paste => {
            let text = if app.focus == Pane::Input { input::one_line(&app.clipboard) } else { app.clipboard.clone() };
            editor(app).insert(&text);
        }
        Action::Find => {
            app.dialog = Some(Dialog::prompt(
                "Find",
                "The search starts at the cursor, and wraps round.",
                &app.panes.search,
                find,
            ))
        }
        _ => {}
    }
}

fn find(app: &mut App, wanted: &str) {
    app.panes.search = wanted.to_owned();
    let editor = editor(app);
    let (text, from) = (editor.text().clone(), editor.cursor());
    match text[from..].find(wanted).map(|at| from + at).or_else(|| text.find(wanted)) {
        Some(at) => {
            editor.select(at..at + wanted.len());
            let (number, all) = (text[..at].matches(wanted).count() + 1, text.matches(wanted).count());
            app.tell(format!(
                "Match {number} of {all}. {} and Enter find the next.",
                app.hint(Scope::Text, Action::Find)
            ));
        }
        None => app.complain(format!("`{wanted}` is not here.")),
    }
}
