//! What opens over the panes: pickers, prompts, questions and the help.

mod draw;
mod lists;

pub(super) use draw::draw;
pub(super) use lists::{fits, palette, themes};

use super::app::App;
use super::canvas::Target;
use super::editor::Editor;
use super::keys::Key;
use super::panes::input::{line_editor, one_line};
use crate::export::rich::Line;
use crossterm::event::KeyCode;
use std::cell::Cell;

type Deed = Box<dyn FnOnce(&mut App)>;
type Search = Box<dyn Fn(&App, &str) -> Vec<Entry>>;
type Submit = Box<dyn FnOnce(&mut App, &str)>;

pub(super) struct Entry {
    pub name: String,
    note: String,
    deed: Deed,
}

impl Entry {
    pub fn new(name: &str, note: &str, deed: impl FnOnce(&mut App) + 'static) -> Self {
        Entry { name: name.to_owned(), note: note.to_owned(), deed: Box::new(deed) }
    }
}

pub(super) struct Choice {
    key: char,
    label: &'static str,
    deed: Deed,
}

impl Choice {
    pub fn new(key: char, label: &'static str, deed: impl FnOnce(&mut App) + 'static) -> Self {
        Choice { key, label, deed: Box::new(deed) }
    }
}

pub(super) struct Picker {
    title: &'static str,
    query: Editor,
    search: Search,
    entries: Vec<Entry>,
    cursor: usize,
    top: Cell<usize>,
    /// In the theme picker, the theme to go back to. The one under the cursor is on show meanwhile.
    theme_before: Option<String>,
}

impl Picker {
    pub fn new(
        title: &'static str,
        query: &str,
        app: &App,
        search: impl Fn(&App, &str) -> Vec<Entry> + 'static,
    ) -> Self {
        let entries = search(app, query);
        Picker {
            title,
            query: line_editor(query),
            search: Box::new(search),
            entries,
            cursor: 0,
            top: Cell::new(0),
            theme_before: None,
        }
    }
}

pub(super) enum Dialog {
    /// With its first visible line.
    Help(Cell<usize>),
    Picker(Picker),
    Prompt {
        title: String,
        why: String,
        text: Editor,
        submit: Submit,
    },
    Question {
        title: String,
        lines: Vec<Line>,
        top: Cell<usize>,
        choices: Vec<Choice>,
        cursor: usize,
        /// Whether a letter makes a choice.
        by_letter: bool,
    },
}

impl Dialog {
    /// The suggestion is selected, so that typing replaces it.
    pub fn prompt(title: &str, why: &str, suggestion: &str, submit: impl FnOnce(&mut App, &str) + 'static) -> Self {
        let mut text = line_editor(suggestion);
        text.select(0..text.text().len());
        Dialog::Prompt { title: title.to_owned(), why: why.to_owned(), text, submit: Box::new(submit) }
    }

    /// Enter takes the first choice, which must therefore lose nothing.
    pub fn question(title: &str, lines: Vec<Line>, choices: Vec<Choice>) -> Self {
        Dialog::Question { title: title.to_owned(), lines, top: Cell::new(0), choices, cursor: 0, by_letter: true }
    }

    /// A question that the user did not ask for may open while they are typing, so no letter answers it.
    pub fn unasked(mut self) -> Self {
        if let Dialog::Question { by_letter, .. } = &mut self {
            *by_letter = false;
        }
        self
    }

    pub fn title(&self) -> &str {
        match self {
            Dialog::Help(_) => "Help",
            Dialog::Picker(picker) => picker.title,
            Dialog::Prompt { title, .. } | Dialog::Question { title, .. } => title,
        }
    }

    pub fn hint(&self) -> &'static str {
        match self {
            Dialog::Help(_) => "↑/↓ scroll  Esc close",
            Dialog::Picker(_) => "type to search  ↑/↓ move  Enter choose  Esc close",
            Dialog::Prompt { .. } => "Enter confirm  Esc cancel",
            Dialog::Question { by_letter: false, .. } => "↑/↓ and Enter choose  PgUp/PgDn scroll  Esc later",
            Dialog::Question { .. } => "a letter or ↑/↓ and Enter choose  PgUp/PgDn scroll  Esc cancel",
        }
    }
}

pub(super) fn press(app: &mut App, key: Key) {
    let Some(dialog) = &mut app.dialog else { return };
    match (dialog, key.code) {
        (_, KeyCode::Esc) | (Dialog::Help(_), KeyCode::Enter | KeyCode::F(1) | KeyCode::Char('q' | '?')) => close(app),
        (Dialog::Question { top, .. }, KeyCode::PageUp | KeyCode::PageDown) => {
            top.set(top.get().saturating_add_signed(if key.code == KeyCode::PageUp { -8 } else { 8 }));
        }
        (Dialog::Help(_), KeyCode::Char('k')) | (_, KeyCode::Up) => scroll(app, -1),
        (Dialog::Help(_), KeyCode::Char('j')) | (_, KeyCode::Down | KeyCode::Tab) => scroll(app, 1),
        (_, KeyCode::PageUp) => scroll(app, -10),
        (Dialog::Help(_), KeyCode::Char(' ')) | (_, KeyCode::PageDown) => scroll(app, 10),
        (Dialog::Picker(Picker { cursor, .. }) | Dialog::Question { cursor, .. }, KeyCode::Enter) => {
            let chosen = *cursor;
            choose(app, chosen);
        }
        (Dialog::Prompt { .. }, KeyCode::Enter) => choose(app, 0),
        (Dialog::Question { choices, by_letter: true, .. }, _) => {
            if let Some(chosen) = choices.iter().position(|choice| Some(choice.key) == key.letter()) {
                choose(app, chosen);
            }
        }
        _ => edit(app, |editor| editor.press(key)),
    }
}

pub(super) fn paste(app: &mut App, text: &str) {
    edit(app, |editor| editor.insert(&one_line(text)));
}

fn edit(app: &mut App, change: impl FnOnce(&mut Editor)) {
    let mut dialog = app.dialog.take();
    match &mut dialog {
        Some(Dialog::Prompt { text, .. }) => change(text),
        Some(Dialog::Picker(picker)) => {
            change(&mut picker.query);
            (picker.entries, picker.cursor) = ((picker.search)(app, picker.query.text()), 0);
        }
        _ => {}
    }
    app.dialog = dialog;
    scroll(app, 0);
}

pub(super) fn scroll(app: &mut App, by: isize) {
    let moved = |cursor: usize, count: usize| cursor.saturating_add_signed(by).min(count.saturating_sub(1));
    match &mut app.dialog {
        Some(Dialog::Help(top)) => top.set(top.get().saturating_add_signed(by)),
        Some(Dialog::Question { cursor, choices, .. }) => *cursor = moved(*cursor, choices.len()),
        Some(Dialog::Picker(picker)) => {
            picker.cursor = moved(picker.cursor, picker.entries.len());
            if let Some(entry) = picker.entries.get(picker.cursor).filter(|_| picker.theme_before.is_some()) {
                app.config.use_theme(&entry.name);
            }
        }
        _ => {}
    }
}

pub(super) fn click(app: &mut App, target: Option<Target>) {
    match target {
        Some(Target::Choice(chosen)) => choose(app, chosen),
        Some(Target::Dialog | Target::Text(_)) => {}
        _ if matches!(app.dialog, Some(Dialog::Help(_) | Dialog::Picker(_))) => close(app),
        _ => {}
    }
}

fn close(app: &mut App) {
    if let Some(Dialog::Picker(Picker { theme_before: Some(name), .. })) = app.dialog.take() {
        app.config.use_theme(&name);
    }
}

fn choose(app: &mut App, chosen: usize) {
    match app.dialog.take() {
        Some(Dialog::Picker(mut picker)) if chosen < picker.entries.len() => {
            (picker.entries.swap_remove(chosen).deed)(app)
        }
        Some(Dialog::Question { mut choices, .. }) if chosen < choices.len() => (choices.swap_remove(chosen).deed)(app),
        Some(Dialog::Prompt { text, submit, .. }) if !text.text().is_empty() => submit(app, text.text()),
        other => app.dialog = other,
    }
}
