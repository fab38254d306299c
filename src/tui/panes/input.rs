//! The Input pane: one line, judged on every key.

use super::text::draw_line_editor;
use super::{Pane, examples};
use crate::export::rich::{Line, Tone, counted};
use crate::export::show;
use crate::language::{Verdict, nearest};
use crate::tui::actions::{Action, Scope};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Target, below, padded, part, row};
use crate::tui::editor::Editor;
use crate::tui::theme::Part;
use crate::tui::worker::Slot;
use ratatui::layout::Rect;
use std::time::Duration;

const NEAREST_TIMEOUT: Duration = Duration::from_millis(400);

#[derive(Default)]
pub(in crate::tui) struct State {
    nearest: Slot<u64, Vec<String>>,
}

impl State {
    pub fn nearest(&self) -> Option<&[String]> {
        self.nearest.current().map(|words| &words[..]).filter(|words| !words.is_empty())
    }
}

/// Pasted text as one line.
pub(in crate::tui) fn one_line(text: &str) -> String {
    text.trim_end_matches(['\r', '\n']).replace("\r\n", " ").replace(['\r', '\n'], " ")
}

/// An editor of the text as one line, with the cursor at its end.
pub(in crate::tui) fn line_editor(text: &str) -> Editor {
    let mut editor = Editor::new(&one_line(text));
    editor.go_to(usize::MAX, false);
    editor
}

pub(super) fn sync(app: &mut App) {
    let Some(run) = app.analysis.run.current().filter(|run| run.verdict == Verdict::Rejected).cloned() else { return };
    app.panes.input.nearest.want(&app.workers, "looking nearby", run.id, move |budget| {
        let words = nearest(
            run.grammar(),
            run.model.judge(),
            run.input.tokens(),
            3,
            &budget.clone().with_timeout(NEAREST_TIMEOUT),
        );
        words.iter().map(|word| show::word(run.grammar(), word)).collect()
    });
}

pub(super) fn act(app: &mut App, action: Action) {
    if action == Action::Nearest {
        return app
            .panes
            .input
            .nearest()
            .map(|words| words[0].clone())
            .into_iter()
            .for_each(|word| app.set_input(&word));
    }
    let Some((_, model)) = app.analysis.model().filter(|(_, model)| !model.examples.is_empty()) else { return };
    let (count, forwards) = (model.examples.len(), action == Action::Down);
    let is_input = |index: &usize| model.examples[*index].text == **app.input.text();
    let now = Some(app.panes.examples.cursor)
        .filter(|cursor| *cursor < count && is_input(cursor))
        .or_else(|| (0..count).find(is_input));
    examples::load(
        app,
        now.map_or(if forwards { 0 } else { count - 1 }, |now| (now + if forwards { 1 } else { count - 1 }) % count),
    );
}

/// Text that is selected in the input becomes the selected substring.
pub(super) fn share_selection(app: &mut App) {
    let (Some(run), Some(bytes)) =
        (app.analysis.run.current(), app.input.selection().filter(|_| app.focus == Pane::Input))
    else {
        return;
    };
    let inside =
        |&at: &usize| run.input.bytes(at, at + 1).end > bytes.start && run.input.bytes(at, at + 1).start < bytes.end;
    if let Some((from, last)) = (0..run.input.len()).find(inside).zip((0..run.input.len()).rfind(inside)) {
        app.selection.set(Pane::Input, Some((from, last + 1)), None, None);
    }
}

pub(super) fn draw(app: &App, canvas: &mut Canvas, area: Rect) {
    let (focused, run) = (app.focus == Pane::Input, app.analysis.run.current());
    let verdict = match run.map(|run| run.verdict) {
        None if app.analysis.model().is_none() => Line::default(),
        Some(verdict) if app.analysis.has_errors() => {
            Line::of("stale", Tone::Doubt).with(format!(" · {}", verdict.name()), Tone::Dim)
        }
        _ if !app.analysis.is_fresh() => Line::dim("working"),
        None => Line::dim("working"),
        Some(Verdict::Accepted) => Line::of("✓ accepted", Tone::Good),
        Some(Verdict::Rejected) => Line::of("✗ rejected", Tone::Bad),
        Some(Verdict::Unknown(..)) => Line::of("? unknown", Tone::Doubt),
    };
    let inside = canvas.frame(area, &Line::of("Input", Tone::Strong), &verdict, focused);
    let (body, mut marks, mut anchor) = (padded(inside), Vec::new(), app.input.cursor());
    if let Some(run) = run {
        if app.selection.source.is_some() && !app.analysis.is_programmed() {
            let (from, to) = app.selection.span(run.input.len());
            marks.push((run.input.bytes(from, to), Part::Lit));
            anchor = if focused { anchor } else { run.input.bytes(from, to).start };
        }
        marks.extend(run.bad_token.map(|at| (run.input.bytes(at, at + 1), Part::Error)));
        let reason = match run.verdict {
            Verdict::Accepted => Line::dim(counted(run.input.len(), "token")),
            _ => run.reason.clone(),
        };
        // Where the reason is too long, its end says more than its opening.
        let brief = reason
            .parts
            .first()
            .and_then(|(text, _)| text.strip_prefix("every token was read, but "))
            .filter(|_| reason.width() > body.width.into());
        let reason =
            brief.map_or(reason.clone(), |rest| Line::plain(rest).then(Line { parts: reason.parts[1..].to_vec() }));
        canvas.paragraph(below(body, 1), &reason);
    }
    draw_line_editor(canvas, row(body, 0), &app.input, focused, anchor, &marks);
    if app.input.text().is_empty() {
        canvas.line(
            part(body, usize::from(focused) * 2, 0, usize::MAX, 1),
            &Line::dim(if focused { "type a string; this one is ε" } else { "ε" }),
        );
    }
    if let Some(words) = app.panes.input.nearest().filter(|_| inside != area) {
        let words = Line::joined(words.iter().map(|word| Line::of(word, Tone::Terminal)), "   ", Tone::Plain);
        let key = if focused { format!(" ({})", app.hint(Scope::Input, Action::Nearest)) } else { String::new() };
        canvas.footnote(inside, &Line::dim(format!("nearest accepted{key}: ")).then(words), false);
        canvas.target(row(area, usize::from(area.height) - 1), Target::Row(0));
    }
}
