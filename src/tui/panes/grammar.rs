//! The Grammar pane: an editor with syntax colour, and diagnostics marked in place.

use super::text::{draw_row, glyph};
use super::{Pane, matrix};
use crate::export::rich::{Line, Tone, counted};
use crate::grammar::spelling::characters;
use crate::notation::{Diagnostic, Role, Severity, Span};
use crate::tui::actions::{Action, Scope};
use crate::tui::app::App;
use crate::tui::canvas::{Canvas, Target, below, padded, part, row};
use crate::tui::editor::{Editor, common_ends};
use crate::tui::theme::Part;
use ratatui::layout::Rect;
use std::cell::Cell;
use unicode_width::UnicodeWidthStr;

#[derive(Default)]
pub(in crate::tui) struct State {
    /// The first visible line, and the first visible row of it.
    top: Cell<(usize, usize)>,
    /// The byte that was last brought into view. The view stays where the wheel puts it until that changes.
    anchor: Cell<Option<usize>>,
    pub height: usize,
}

impl State {
    pub fn follow_cursor(&self) {
        self.anchor.set(None);
    }
}

pub(super) fn scroll(app: &mut App, lines: isize) {
    if matrix::normal_form(app).is_some() && app.focus != Pane::Grammar {
        return app.panes.matrix.normal_top.set(app.panes.matrix.normal_top.get().saturating_add_signed(lines));
    }
    let top = &app.panes.grammar.top;
    top.set((top.get().0.saturating_add_signed(lines), 0));
}

/// The diagnostic on the cursor's line, or else the first of the gravest.
pub(in crate::tui) fn shown_diagnostic(app: &App) -> Option<&Diagnostic> {
    let (editor, source) = (&app.document.editor, app.analysis.source.latest()?);
    let (cursor, all) = (editor.cursor(), || source.reading.diagnostics.iter().rev());
    let line = editor.line_of(cursor);
    let here = all()
        .filter(|it| app.focus == Pane::Grammar && editor.line_of(it.span.start) == line)
        .max_by_key(|it| (it.span.start == cursor, it.severity));
    here.or_else(|| all().max_by_key(|it| it.severity))
}

pub(super) fn next_diagnostic(app: &mut App) {
    let Some(source) = app.analysis.source.current() else { return };
    let (all, cursor) = (&source.reading.diagnostics, app.document.editor.cursor());
    if let Some(next) = all.iter().find(|it| it.span.start > cursor).or(all.first()) {
        app.document.editor.go_to(next.span.start, false);
    }
}

pub(in crate::tui) fn apply_remedy(app: &mut App) {
    let Some(fix) =
        shown_diagnostic(app).filter(|_| app.analysis.source.current().is_some()).and_then(|it| it.fix.clone())
    else {
        return app.tell("There is no remedy to apply here.");
    };
    app.document.editor.replace(fix.span, &fix.text);
    app.tell(format!("The remedy is applied. {} in Grammar undoes it.", app.hint(Scope::Text, Action::Undo)));
}

/// The rule that the cursor is in, or else all the rules of its line.
pub(in crate::tui) fn rules_at_cursor(app: &App) -> Vec<usize> {
    let Some((_, model)) = app.analysis.model().filter(|_| app.focus == Pane::Grammar && app.analysis.is_fresh())
    else {
        return Vec::new();
    };
    let editor = &app.document.editor;
    let (cursor, line) = (editor.cursor(), editor.line_of(editor.cursor()));
    let touching = |start: usize, end: usize| {
        (0..model.rule_spans.len())
            .filter(move |&rule| model.rule_spans[rule].start <= end && start <= model.rule_spans[rule].end)
    };
    let line_end = editor.line_start(line) + editor.lines()[line].len();
    touching(cursor, cursor)
        .next_back()
        .map_or_else(|| touching(editor.line_start(line), line_end).take(50).collect(), |rule| vec![rule])
}

/// The bytes of each row that a line takes, broken at spaces where it can be.
fn rows(editor: &Editor, line: usize, width: usize) -> Vec<Span> {
    let (start, text) = (editor.line_start(line), &editor.lines()[line]);
    let (mut rows, mut first, mut used, mut space) = (Vec::new(), 0, 0, None);
    for (at, character) in characters(text) {
        let needs = glyph(character).width();
        // A space may take the last column, which is otherwise kept for the cursor.
        if used + needs + usize::from(character != " ") > width && at > first {
            let (cut, before) = space.take().unwrap_or((at, used));
            rows.push(start + first..start + cut);
            (first, used) = (cut, used - before);
        }
        used += needs;
        if character == " " {
            space = Some((at + 1, used));
        }
    }
    rows.push(start + first..start + text.len());
    rows
}

/// The first visible line and row, moved as little as shows `anchor`.
fn scrolled(editor: &Editor, top: (usize, usize), anchor: usize, width: usize, height: usize) -> (usize, usize) {
    let line = editor.line_of(anchor);
    let place = (line, rows(editor, line, width).iter().rposition(|row| row.start <= anchor).unwrap_or(0));
    let above =
        (0..=line).rev().flat_map(|line| (0..rows(editor, line, width).len()).rev().map(move |row| (line, row)));
    let highest = above.filter(|&other| other <= place).take(height).last().unwrap_or(place);
    top.clamp(highest, place)
}

fn severity_look(severity: Severity) -> (Tone, Part, &'static str) {
    match severity {
        Severity::Error => (Tone::Bad, Part::Error, "✗"),
        Severity::Warning => (Tone::Doubt, Part::Warning, "!"),
        Severity::Note => (Tone::Dim, Part::Base, "·"),
    }
}

/// The colours of the bytes in view. Those of a text that is being read again move with the edit.
fn marks(app: &App, visible: &Span) -> Vec<(Span, Part)> {
    let Some(source) = app.analysis.source.latest() else { return Vec::new() };
    let (old, new) = (&source.text, app.document.editor.text());
    let (same, tail) = if app.analysis.source.current().is_some() { (new.len(), 0) } else { common_ends(old, new) };
    let convert = |at: usize, from: usize, to: usize| if at <= same { at } else { (at.max(from - tail) + to) - from };
    let moved = |span: &Span| convert(span.start, old.len(), new.len())..convert(span.end, old.len(), new.len());
    let roles = &source.reading.roles;
    // One comment that starts above the view may reach into it.
    let first = roles.partition_point(|(span, _)| moved(span).start < visible.start).saturating_sub(2);
    let part = |role: Role| match role {
        Role::Nonterminal => Part::Nonterminal,
        Role::Terminal => Part::Terminal,
        Role::Operator => Part::Operator,
        Role::Label | Role::Directive => Part::Label,
        Role::Comment => Part::Comment,
    };
    let mut marks: Vec<_> = roles[first..]
        .iter()
        .map(|(span, role)| (moved(span), part(*role)))
        .take_while(|(span, _)| span.start <= visible.end)
        .collect();
    marks.extend(lit_span(app).map(|span| (span, Part::Lit)));
    for diagnostic in source.reading.diagnostics.iter().filter(|it| it.severity > Severity::Note) {
        let spans = diagnostic.related.iter().map(|(span, _)| span).chain([&diagnostic.span]);
        marks.extend(spans.map(|span| (moved(span), severity_look(diagnostic.severity).1)));
    }
    marks
}

fn lit_span(app: &App) -> Option<Span> {
    let (_, model) = app.analysis.model().filter(|_| app.focus != Pane::Grammar && app.analysis.is_fresh())?;
    model.rule_spans.get(app.lit_rule()?).cloned()
}

pub(super) fn draw(app: &App, canvas: &mut Canvas, area: Rect) {
    let focused = app.focus == Pane::Grammar;
    if !focused && matrix::normal_form(app).is_some() {
        return matrix::draw_normal_form(app, canvas, area);
    }
    let diagnostics = app.analysis.source.latest().map_or(&[][..], |source| &source.reading.diagnostics);
    let is_blank = app.document.editor.text().is_empty();
    let corner =
        diagnostics.iter().map(|it| it.severity).max().filter(|_| !is_blank).map_or_else(Line::default, |worst| {
            Line::of(
                counted(diagnostics.iter().filter(|it| it.severity == worst).count(), worst.name()),
                severity_look(worst).0,
            )
        });
    let inside = canvas.frame(area, &Line::of("Grammar", Tone::Strong), &corner, focused);
    let message = shown_diagnostic(app)
        .filter(|_| !is_blank)
        .map(|it| explain(app, canvas, padded(inside), it))
        .unwrap_or_default();
    let (height, shown) = (usize::from(inside.height), message.len().min(usize::from(inside.height) * 3 / 5));
    let body = part(inside, 0, 0, usize::MAX, height - shown - usize::from(shown > 0));
    draw_text(app, canvas, body, diagnostics);
    if is_blank {
        let hint =
            ["Type a grammar, such as", "", "  S -> a S b | ε", "", "For ε, type eps.", "Tab goes on to the input."];
        canvas.lines(padded(below(body, 2)), &hint.map(Line::dim));
    }
    if shown > 0 {
        canvas.text(row(inside, height - shown - 1), &"─".repeat(inside.width.into()), canvas.style(Part::Border));
        canvas.lines(padded(below(inside, height - shown)), &message);
        if app.can(Scope::Grammar, Action::Remedy) {
            canvas.footnote(
                inside,
                &Line::of(app.hint(Scope::Everywhere, Action::Remedy), Tone::Strong).with(" applies it", Tone::Dim),
                true,
            );
        }
    }
}

fn explain(app: &App, canvas: &Canvas, area: Rect, diagnostic: &Diagnostic) -> Vec<Line> {
    let (editor, (tone, ..)) = (&app.document.editor, severity_look(diagnostic.severity));
    let line = editor.line_of(diagnostic.span.start);
    let column =
        editor.text().get(editor.line_start(line)..diagnostic.span.start).map_or(0, |before| before.chars().count());
    let heading =
        Line::of(format!("{} {}:{} ", diagnostic.severity.name(), line + 1, column + 1), tone).say(&diagnostic.message);
    let mut lines = canvas.wrap(&heading, area, 0);
    if diagnostic.severity > Severity::Note || app.focus == Pane::Grammar {
        lines.extend(canvas.wrap(&Line::dim(&diagnostic.help), area, 0));
    }
    lines
}

fn draw_text(app: &App, canvas: &mut Canvas, area: Rect, diagnostics: &[Diagnostic]) {
    let (editor, state, focused) = (&app.document.editor, &app.panes.grammar, app.focus == Pane::Grammar);
    let digits = editor.lines().len().to_string().len();
    let text_area = part(area, if area.width > 12 { digits + 2 } else { 0 }, 0, usize::MAX, usize::MAX);
    let (width, height) = (usize::from(text_area.width).max(2), usize::from(area.height));
    let lit = lit_span(app);
    let anchor = lit.as_ref().map_or(editor.cursor(), |span| span.start).min(editor.text().len());
    let (line, skip) = state.top.get();
    state.top.set((line.min(editor.lines().len() - 1), skip));
    if state.anchor.replace(Some(anchor)) != Some(anchor) {
        state.top.set(scrolled(editor, state.top.get(), anchor, width, height));
    }
    let (line, skip) = state.top.get();
    let all = (line..editor.lines().len())
        .flat_map(|line| rows(editor, line, width).into_iter().map(move |range| (line, range)));
    let shown: Vec<(usize, Span)> = all.skip(skip.min(rows(editor, line, width).len() - 1)).take(height).collect();
    let Some(visible) = shown.first().zip(shown.last()).map(|(first, last)| first.1.start..last.1.end) else { return };
    let marks = marks(app, &visible);
    canvas.target(area, Target::Text(visible.end));
    for (y, (line, range)) in shown.into_iter().enumerate() {
        let own: Vec<_> =
            marks.iter().filter(|(span, _)| span.start < range.end && range.start < span.end).cloned().collect();
        if text_area.x > area.x && range.start == editor.line_start(line) {
            let worst = diagnostics
                .iter()
                .filter(|it| editor.line_of(it.span.start) == line && !editor.text().is_empty())
                .map(|it| it.severity)
                .max();
            let sign = match worst.map(severity_look) {
                Some((tone, _, sign)) => Line::of(sign, tone),
                None if lit.as_ref().is_some_and(|span| editor.line_of(span.start) == line) => {
                    Line::of("▶", Tone::Good)
                }
                None => Line::plain(" "),
            };
            canvas.exact(row(area, y), &sign.with(format!("{:digits$}", line + 1), Tone::Dim));
            canvas.target(row(area, y), Target::Text(range.start));
        }
        draw_row(canvas, row(text_area, y), editor, range, focused, &own);
    }
}
