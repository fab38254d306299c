//! The Transform view: before and after side by side, stage by stage, with what changed marked.

mod draw;
mod outcome;

pub(super) use draw::draw;

use crate::export::rich::Line;
use crate::notation::{Dialect, Role};
use crate::operations::Operation;
use crate::tui::actions::{Action, Scope};
use crate::tui::analysis;
use crate::tui::app::App;
use crate::tui::dialog::{Choice, Dialog};
use crate::tui::opening::{Purpose, Source};
use crate::tui::panes::{Pane, moved};
use crate::tui::worker::Slot;
use clap::ValueEnum;
use outcome::{Outcome, check};
use std::cell::Cell;

/// An operand as the user gave it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::tui) enum Given {
    File(Source),
    Regex(String),
    Images(String),
}

#[derive(Default)]
pub(in crate::tui) struct State {
    /// The place of the operation among those that are offered.
    cursor: usize,
    given: Option<Given>,
    stage: usize,
    top: Cell<usize>,
    list_top: Cell<usize>,
    outcome: Slot<(u64, Operation, Option<Given>), Result<Outcome, String>>,
    check: Slot<u64, Line>,
}

impl State {
    pub fn give(&mut self, given: Given) {
        (self.given, self.stage) = (Some(given), 0);
    }

    pub fn choose(&mut self, cursor: usize) {
        if std::mem::replace(&mut self.cursor, cursor) != cursor {
            (self.given, self.stage) = (None, 0);
            self.top.set(0);
        }
    }

    pub fn scroll(&self, lines: isize) {
        self.top.set(self.top.get().saturating_add_signed(lines));
    }

    fn result(&self) -> Option<&Outcome> {
        self.outcome.current()?.as_ref().ok()
    }
}

/// Programmed grammars have operations of their own.
fn fits(app: &App, operation: Operation) -> bool {
    matches!(operation, Operation::OneNd | Operation::TwoSuccessors) == app.analysis.is_programmed()
}

/// Those that fit the grammar come first.
fn operations(app: &App) -> Vec<Operation> {
    let mut all = Operation::value_variants().to_vec();
    all.sort_by_key(|&operation| !fits(app, operation));
    all
}

fn operation(app: &App) -> Operation {
    operations(app)[app.views.transform.cursor]
}

fn needs_operand(operation: Operation) -> bool {
    use Operation::*;
    matches!(operation, Map | Union | Concat | Intersect | Difference)
}

pub(super) fn sync(app: &mut App) {
    let (operation, state) = (operation(app), &mut app.views.transform);
    let Some((id, model)) = app.analysis.model().filter(|_| state.given.is_some() || !needs_operand(operation)) else {
        return;
    };
    let (owned, before, given) = (model.clone(), model.grammar.clone(), state.given.clone());
    let key = (id, operation, given.clone());
    let Some(outcome) = state
        .outcome
        .want(&app.workers, "transforming", key, move |budget| Outcome::new(&owned, operation, given.as_ref(), budget))
    else {
        return;
    };
    if let Ok(Outcome { grammar, stages, .. }) = &*outcome {
        let after = grammar.clone();
        state.stage = state.stage.min(stages.len() - 1);
        state.check.want(&app.workers, "comparing", outcome.id, move |budget| {
            check(&before, &after, operation.keeps_language(), budget)
        });
    }
}

pub(in crate::tui) fn can(app: &App, action: Action) -> bool {
    let result = app.views.transform.result();
    match action {
        Action::Enter => needs_operand(operation(app)),
        Action::Adopt | Action::SaveResult => result.is_some() && app.view.is_some(),
        Action::Left | Action::Right => result.is_some_and(|result| result.stages.len() > 1),
        _ => true,
    }
}

/// The new text between the old comments: those above the first rule stay on top, and the others go to the end.
fn with_comments(old: &analysis::Source, text: &str) -> String {
    let first_rule = old.reading.rule_spans.first().map_or(0, |span| span.start);
    let comments = |above: bool| -> String {
        let own = old
            .reading
            .roles
            .iter()
            .filter(|(span, role)| *role == Role::Comment && (span.start < first_rule) == above);
        own.map(|(span, _)| format!("{}\n", &old.text[span.clone()])).collect()
    };
    let below = comments(false);
    format!("{}{text}{}{below}", comments(true), if below.is_empty() { "" } else { "\n" })
}

fn ask_for_operand(app: &mut App) {
    let ask_regex = |app: &mut App| {
        let why = "Whole strings must match it, as in a*(b|c)+. Put \\ before a sign that is a terminal.";
        app.dialog = Some(Dialog::prompt("Regular expression", why, "", |app, regex| {
            app.views.transform.give(Given::Regex(regex.to_owned()))
        }));
    };
    match operation(app) {
        Operation::Map => {
            let why = "Each terminal and its image, as in a=xy b= where b is erased.";
            app.dialog = Some(Dialog::prompt("Homomorphism", why, "", |app, pairs| {
                app.views.transform.give(Given::Images(pairs.to_owned()))
            }));
        }
        Operation::Intersect => {
            let choices = vec![
                Choice::new('r', "A regular expression", ask_regex),
                Choice::new('f', "A grammar, or a JFLAP automaton", |app| app.pick_file(Purpose::Operand)),
            ];
            app.dialog = Some(Dialog::question("Intersect", vec![Line::plain("With what?")], choices));
        }
        other if needs_operand(other) => app.pick_file(Purpose::Operand),
        _ => {}
    }
}

pub(super) fn act(app: &mut App, action: Action) {
    let (name, state) = (operation(app).name(), &mut app.views.transform);
    match (action, state.result().map(|result| &result.text)) {
        (Action::Left | Action::Right, _) => {
            state.stage = state.stage.saturating_add_signed(if action == Action::Left { -1 } else { 1 });
            state.top.set(0);
        }
        (Action::Home, _) => state.stage = 0,
        (Action::End, _) => state.stage = usize::MAX,
        (Action::PageUp, _) => state.scroll(-10),
        (Action::PageDown, _) => state.scroll(10),
        (Action::Enter, _) => ask_for_operand(app),
        (Action::Adopt, Some(text)) => {
            match app.analysis.source.current().filter(|_| app.analysis.is_fresh()).map(|source| source.reading.dialect)
            {
                Some(Dialect::Gram) => {
                    let adopted =
                        app.analysis.source.current().map(|source| with_comments(source, text)).unwrap_or_default();
                    app.document.editor.set(&adopted);
                    app.options.start = None;
                    app.go_to(Pane::Grammar);
                    app.tell(format!(
                        "The result of the last stage is now the grammar. {} undoes that.",
                        app.hint(Scope::Text, Action::Undo)
                    ));
                }
                Some(other) => app.complain(format!(
                    "This file is in the {} notation, and the result is not. {} saves it as a new file.",
                    other.name(),
                    app.hint(Scope::Transform, Action::SaveResult)
                )),
                None => app.complain("The text has changed since this result. Mend its errors first."),
            }
        }
        (Action::SaveResult, Some(text)) => {
            let (text, suggestion) = (text.clone(), format!("{}-{name}.gram", app.document.stem()));
            app.ask_for_file(
                "Save the result",
                "The grammar that is open stays as it is.",
                &suggestion,
                move |app, path| app.write_other(&path, &text),
            );
        }
        _ => state.choose(moved(state.cursor, Operation::value_variants().len(), action)),
    }
}
