//! The Language view: facts, the first words, ambiguity, and comparison with another grammar.

use super::read_other;
use crate::budget::{Budget, Stop};
use crate::export::rich::{Line, Tone, counted, number};
use crate::export::{facts, show};
use crate::grammar::Grammar;
use crate::language::{self, Comparison};
use crate::tui::actions::{Action, Scope};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Target, below, padded, part, row, scroll_to};
use crate::tui::opening::{Purpose, Source};
use crate::tui::panes::{Pane, moved};
use crate::tui::worker::Slot;
use ratatui::layout::Rect;
use std::cell::Cell;
use std::time::Duration;

const MOST_WORDS: usize = 500;

/// Each search gives up after this long unless `--timeout` says otherwise, and says how far it got.
const TIMEOUT: Duration = Duration::from_secs(5);

/// A sentence, and the word that it is about.
type Finding = (Line, Option<String>);

/// Words with their lengths, and why some may be missing.
type Listed = (Vec<(usize, String)>, Option<Stop>);

pub(in crate::tui) struct State {
    pub other: Option<Source>,
    length: usize,
    /// The findings come first, and then the words.
    cursor: usize,
    top: Cell<usize>,
    facts_top: Cell<usize>,
    facts: Slot<u64, (Vec<Line>, Vec<Line>)>,
    words: Slot<(u64, usize), Listed>,
    ambiguity: Slot<(u64, usize), Finding>,
    comparison: Slot<(u64, usize, Source), Finding>,
}

impl Default for State {
    fn default() -> Self {
        let (top, facts_top, facts, words, ambiguity, comparison) = Default::default();
        State { other: None, length: 10, cursor: FINDINGS, top, facts_top, facts, words, ambiguity, comparison }
    }
}

const FINDINGS: usize = 2;

impl State {
    fn listed(&self) -> &[(usize, String)] {
        self.words.current().map_or(&[], |words| &words.0)
    }

    fn word(&self, row: usize) -> Option<&String> {
        match row {
            0 => self.ambiguity.current()?.1.as_ref(),
            1 => self.comparison.current()?.1.as_ref(),
            _ => self.listed().get(row - FINDINGS).map(|(_, word)| word),
        }
    }
}

fn ambiguity(grammar: &Grammar, length: usize, budget: &Budget) -> Finding {
    match language::shortest_ambiguous(grammar, length, budget) {
        _ if grammar.program().is_some() => (Line::dim("Trees are not counted for a programmed grammar."), None),
        Ok(Some((word, count))) => {
            let (word, trees) =
                (show::spelled(grammar, &word), count.finite().map_or("infinitely many".to_owned(), number));
            (
                Line::of("Ambiguous: ", Tone::Doubt).with(&word, Tone::Terminal).say(format!(" has {trees} trees.")),
                Some(word),
            )
        }
        Ok(None) => (Line::plain(format!("No word of up to {} has two trees.", counted(length, "token"))), None),
        Err(stop) => (Line::dim(format!("No ambiguous word was found before {stop}.")), None),
    }
}

fn comparison(grammar: &Grammar, source: &Source, length: usize, budget: &Budget) -> Finding {
    let (other, name) = match read_other(source) {
        Ok(other) => (other, source.name()),
        Err(why) => return (Line::of(why, Tone::Bad), None),
    };
    let differs = |word: String, place: String| (Line::mark(false).with(&word, Tone::Terminal).say(place), Some(word));
    match language::compare(grammar, &other, length, budget) {
        Comparison::Equal => (
            Line::mark(true).say(format!("Agrees with {name} on all words of up to {}.", counted(length, "token"))),
            None,
        ),
        Comparison::OnlyInFirst(word) => {
            differs(show::spelled(grammar, &word), format!(" is here, but not in {name}."))
        }
        Comparison::OnlyInSecond(word) => {
            differs(show::spelled(&other, &word), format!(" is in {name}, but not here."))
        }
        Comparison::Unknown(stop, length) => (
            Line::of("? ", Tone::Doubt)
                .say(format!("Agrees with {name} below {}; then {stop}.", counted(length, "token"))),
            None,
        ),
    }
}

pub(super) fn sync(app: &mut App) {
    let (Some((id, model)), state, workers) = (app.analysis.model(), &mut app.views.language, &app.workers) else {
        return;
    };
    let (length, [first, second, third, fourth]) = (state.length, std::array::from_fn(|_| model.grammar.clone()));
    state.facts.want(workers, "gathering facts", id, move |_| {
        let lines = facts::facts(&first).into_iter().map(|(label, value)| Line::dim(label).padded(14).then(value));
        (lines.collect(), if first.program().is_none() { facts::prefix_table(&first) } else { Vec::new() })
    });
    state.words.want(workers, "listing words", (id, length), move |budget| {
        let listed = language::words(&second, length, MOST_WORDS, &budget.or_timeout(TIMEOUT));
        (listed.words.iter().map(|word| (word.len(), show::spelled(&second, word))).collect(), listed.stop)
    });
    state.ambiguity.want(workers, "looking for ambiguity", (id, length), move |budget| {
        ambiguity(&third, length, &budget.or_timeout(TIMEOUT))
    });
    if let Some(source) = state.other.clone() {
        state.comparison.want(workers, "comparing", (id, length, source.clone()), move |budget| {
            comparison(&fourth, &source, length, &budget.or_timeout(TIMEOUT))
        });
    }
}

pub(super) fn load(app: &mut App, row: usize) {
    if let Some(word) = app.views.language.word(row).cloned() {
        app.views.language.cursor = row;
        app.set_input(if word == "ε" { "" } else { &word });
        app.go_to(Pane::Input);
    }
}

pub(super) fn act(app: &mut App, action: Action) {
    let state = &mut app.views.language;
    match action {
        Action::Enter => load(app, app.views.language.cursor),
        Action::Compare => app.pick_file(Purpose::Compare),
        Action::More => state.length += 1 + state.length / 16,
        Action::Less => state.length = state.length.saturating_sub(1 + state.length / 17),
        Action::Left => state.facts_top.set(state.facts_top.get().saturating_sub(4)),
        Action::Right => state.facts_top.set(state.facts_top.get() + 4),
        _ => state.cursor = moved(state.cursor, FINDINGS + state.listed().len(), action),
    }
    app.views.language.length = app.views.language.length.min(100_000);
}

pub(super) fn draw(app: &App, canvas: &mut Canvas, area: Rect) {
    let state = &app.views.language;
    let half = if area.width >= 60 { usize::from(area.width) / 2 } else { 0 };
    draw_facts(app, canvas, part(area, 0, 0, half, usize::MAX));
    let right = part(area, half, 0, usize::MAX, usize::MAX);
    let measure = part(right, 0, 0, usize::from(right.width).saturating_sub(4), 1);
    let finding = |slot: Option<&Finding>| slot.map_or_else(|| Line::dim("Working…"), |(line, _)| line.clone());
    let compared = match state.other {
        Some(_) => finding(state.comparison.current().map(|done| &**done)),
        None => Line::dim(format!("{} compares it with another grammar.", app.hint(Scope::Language, Action::Compare))),
    };
    let findings = [finding(state.ambiguity.current().map(|done| &**done)), compared];
    let lines: Vec<(usize, Line)> = findings
        .iter()
        .enumerate()
        .flat_map(|(at, line)| canvas.wrap(line, measure, 2).into_iter().map(move |line| (at, line)))
        .collect();
    let title = Line::of("Ambiguity and comparison", Tone::Strong);
    let inside =
        canvas.frame(part(right, 0, 0, usize::MAX, lines.len() + 2), &title, &Line::default(), state.cursor < FINDINGS);
    for (y, (at, line)) in lines.iter().enumerate() {
        draw_row(app, canvas, inside, y, *at, line);
    }
    draw_words(app, canvas, below(right, lines.len() + 2));
}

fn draw_row(app: &App, canvas: &mut Canvas, inside: Rect, y: usize, index: usize, line: &Line) {
    canvas.line(row(padded(inside), y), line);
    canvas.target(row(inside, y), Target::Row(index));
    if index == app.views.language.cursor {
        canvas.select(row(inside, y));
    }
}

fn draw_words(app: &App, canvas: &mut Canvas, area: Rect) {
    let (state, words) = (&app.views.language, app.views.language.listed());
    let title = Line::of("Words", Tone::Strong).with(format!(" · up to {}", counted(state.length, "token")), Tone::Dim);
    let stop = state.words.current().and_then(|words| words.1);
    let corner = match (state.words.current(), stop) {
        (None, _) => Line::dim("working"),
        (_, Some(_)) => Line::of("incomplete", Tone::Doubt),
        _ if words.len() == MOST_WORDS => Line::dim(format!("the first {MOST_WORDS}")),
        _ => Line::dim(counted(words.len(), "word")),
    };
    let inside = canvas.frame(area, &title, &corner, state.cursor >= FINDINGS);
    canvas.footnote(inside, &Line::dim(stop.map(|stop| stop.to_string()).unwrap_or_default()), false);
    if words.is_empty() && state.words.current().is_some() {
        canvas.placeholder(
            inside,
            format!("None was found. {} looks at longer ones.", app.hint(Scope::Language, Action::More)),
        );
    }
    let top = scroll_to(&state.top, state.cursor.saturating_sub(FINDINGS), inside.height.into(), words.len());
    for (y, (index, (length, word))) in words.iter().enumerate().skip(top).take(inside.height.into()).enumerate() {
        let shown: String = word.chars().take(300).collect();
        draw_row(
            app,
            canvas,
            inside,
            y,
            FINDINGS + index,
            &Line::dim(format!("{length:>3}  ")).with(shown, Tone::Terminal),
        );
    }
}

fn draw_facts(app: &App, canvas: &mut Canvas, area: Rect) {
    let state = &app.views.language;
    let corner = if app.analysis.has_errors() { Line::of("stale", Tone::Doubt) } else { Line::default() };
    let inside = canvas.frame(area, &Line::of("Language", Tone::Strong), &corner, false);
    let Some((facts, table)) = state.facts.current().map(|done| &**done) else { return };
    let mut lines: Vec<Line> = facts.iter().flat_map(|line| canvas.wrap(line, padded(inside), 14)).collect();
    if !table.is_empty() {
        lines.extend([Line::default(), Line::dim("prefix reachability by ε")].into_iter().chain(table.iter().cloned()));
    }
    let top = state.facts_top.get().min(lines.len().saturating_sub(inside.height.into()));
    state.facts_top.set(top);
    if top + canvas.lines(padded(inside), lines.iter().skip(top)) < lines.len() {
        canvas.footnote(inside, &Line::dim(format!("{} scrolls", app.hint(Scope::Language, Action::Right))), true);
    }
}
