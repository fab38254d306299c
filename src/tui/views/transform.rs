//! The Transform view: before and after side by side, stage by stage, with what changed marked.

use super::read_other;
use crate::budget::Budget;
use crate::export::rich::{Line, Tone, counted, number};
use crate::export::show;
use crate::grammar::Grammar;
use crate::language::{self, Comparison};
use crate::notation::{self, Dialect, print};
use crate::operations::{Operand, Operation};
use crate::tui::actions::{Action, Scope};
use crate::tui::analysis::Model;
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Target, below, padded, part, row, scroll_to};
use crate::tui::dialog::{Choice, Dialog};
use crate::tui::opening::{Purpose, Source};
use crate::tui::panes::{Pane, moved};
use crate::tui::worker::Slot;
use clap::ValueEnum;
use ratatui::layout::Rect;
use rustc_hash::FxHashSet;
use std::cell::Cell;
use std::time::Duration;

/// The result is held to the original on words up to this long, for up to this time.
const CHECKED_LENGTH: usize = 8;
const CHECK_TIMEOUT: Duration = Duration::from_secs(2);

/// An operand as the user gave it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::tui) enum Given {
    File(Source),
    Regex(String),
    Images(String),
}

struct Shown {
    title: &'static str,
    sentence: &'static str,
    /// The rules before and after, each marked if the other side lacks it.
    sides: [Vec<Line>; 2],
    changes: [usize; 2],
}

struct Outcome {
    stages: Vec<Shown>,
    grammar: Grammar,
    /// The result as a file.
    text: String,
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

/// Those that can apply to this kind of grammar come first.
fn operations(app: &App) -> Vec<Operation> {
    let mut all = Operation::value_variants().to_vec();
    all.sort_by_key(|operation| {
        matches!(operation, Operation::OneNd | Operation::TwoSuccessors) != app.analysis.is_programmed()
    });
    all
}

fn operation(app: &App) -> Operation {
    operations(app)[app.views.transform.cursor]
}

fn needs_operand(operation: Operation) -> bool {
    use Operation::*;
    matches!(operation, Map | Union | Concat | Intersect | Difference)
}

fn operand(given: Option<&Given>) -> Result<Operand, String> {
    Ok(match given {
        None => Operand::None,
        Some(Given::Regex(regex)) => Operand::Regex(regex.clone()),
        Some(Given::Images(pairs)) => Operand::Images(shell_words::split(pairs).map_err(|error| error.to_string())?),
        Some(Given::File(source)) => match source.text()?.0 {
            text if notation::is_automaton(&text) => {
                let (automaton, diagnostics) = notation::read_automaton(&text);
                Operand::Automaton(
                    automaton.ok_or_else(|| diagnostics.last().map(ToString::to_string).unwrap_or_default())?,
                )
            }
            _ => Operand::Grammar(read_other(source)?),
        },
    })
}

fn rules(grammar: &Grammar) -> Vec<Line> {
    let with_fields = |rule: usize| show::rule(grammar, rule).then(show::fields(grammar, rule));
    match grammar.program() {
        Some(_) => (0..grammar.rules().len()).map(with_fields).collect(),
        None => print::heads(grammar)
            .flat_map(|head| grammar.rules_of(head))
            .map(|&rule| show::rule(grammar, rule))
            .collect(),
    }
}

impl Outcome {
    fn new(model: &Model, operation: Operation, given: Option<&Given>, budget: &Budget) -> Result<Self, String> {
        let transformation =
            operation.apply(&model.grammar, &operand(given)?, budget).map_err(|error| error.to_string())?;
        let (mut before, mut stages) = (rules(&model.grammar), Vec::new());
        for stage in transformation.stages() {
            budget.hold(stage.grammar.size() * 400 * transformation.stages().len()).map_err(|stop| stop.to_string())?;
            let after = rules(&stage.grammar);
            let marked = |own: &[Line], other: &[Line], sign: &str, tone: Tone| {
                let other: FxHashSet<String> = other.iter().map(Line::to_string).collect();
                let lines: Vec<Line> = own
                    .iter()
                    .map(|line| {
                        Line::of(if other.contains(&line.to_string()) { "  " } else { sign }, tone).then(line.clone())
                    })
                    .collect();
                (lines.iter().filter(|line| line.parts[0].0 == sign).count(), lines)
            };
            let ((removed, left), (added, right)) =
                (marked(&before, &after, "- ", Tone::Bad), marked(&after, &before, "+ ", Tone::Good));
            stages.push(Shown {
                title: stage.title,
                sentence: stage.sentence,
                sides: [left, right],
                changes: [removed, added],
            });
            before = after;
        }
        let examples = if operation.keeps_language() { print::examples(&model.examples) } else { String::new() };
        Ok(Outcome {
            stages,
            text: format!("{}{examples}", transformation.result()),
            grammar: transformation.result().clone(),
        })
    }
}

fn check(before: &Grammar, after: &Grammar, keeps_language: bool, budget: &Budget) -> Line {
    let budget = budget.clone().with_timeout(CHECK_TIMEOUT);
    if !keeps_language {
        let listed = language::words(after, CHECKED_LENGTH, 12, &budget);
        let words = Line::joined(
            listed.words.iter().map(|word| Line::of(show::spelled(after, word), Tone::Terminal)),
            ", ",
            Tone::Dim,
        );
        let none = if listed.stop.is_some() {
            "No word of the result was found in the time.".to_owned()
        } else {
            format!("The result has no word of up to {CHECKED_LENGTH} tokens.")
        };
        return if listed.words.is_empty() {
            Line::dim(none)
        } else {
            Line::dim("The new language begins: ").then(words)
        };
    }
    let agree = |length: usize| {
        Line::mark(true)
            .say(format!("The result and the original agree on all words of up to {}.", counted(length, "token")))
    };
    match language::compare(before, after, CHECKED_LENGTH, &budget) {
        Comparison::Equal => agree(CHECKED_LENGTH),
        Comparison::Unknown(_, 0) => Line::of("? ", Tone::Doubt).say("The two could not be compared in the time."),
        Comparison::Unknown(_, length) => agree(length - 1),
        Comparison::OnlyInFirst(word) | Comparison::OnlyInSecond(word) => {
            Line::mark(false).say(format!("They differ on {}.", show::spelled(before, &word)))
        }
    }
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
                    app.document.editor.set(text);
                    app.options.start = None;
                    app.go_to(Pane::Grammar);
                    app.tell(format!(
                        "The result is now the grammar. {} undoes that.",
                        app.hint(Scope::Text, Action::Undo)
                    ));
                }
                Some(other) => app.complain(format!(
                    "This file is in the {} notation, and the result is not. Save it as a new file.",
                    other.name()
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

pub(super) fn draw(app: &App, canvas: &mut Canvas, area: Rect) {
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
        canvas.line(row(padded(list), y), &Line::plain(each.name()));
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
