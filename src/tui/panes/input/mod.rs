//! The Input pane: one line or a document, judged on every key.

mod colours;
mod page;

use super::examples::ExamplesPane;
use crate::grammar::{Lexis, Terminal};
use crate::language::Verdict;
use crate::present::rich::{Line, Tone, counted};
use crate::present::show;
use crate::tui::config::{Action, Command, Key, KeyTable, Scope, key};
use crate::tui::paint::area::{below, beyond, height, padded, row, top, width};
use crate::tui::paint::text::TextView;
use crate::tui::paint::{Canvas, Revision, Target};
use crate::tui::workspace::{
    About, Component, Context, Edit, Message, Outbox, PaneId, Spot, Text, Topic, Want, Wheel,
};
use crossterm::event::KeyCode;
use page::Page;
use ratatui::layout::Rect;

const SCOPE: Scope = Scope::for_text("Input");
const KEYS: &[KeyTable] = &[KeyTable {
    scope: SCOPE,
    rows: &[
        key(
            Action::Nearest,
            "ctrl-n",
            "Apply the first repair to the input",
        )
        .footer("repair"),
        key(Action::Cause, "f8", "Go back to the cause of the rejection").footer("cause"),
        key(Action::Up, "up", "Take the previous example").footer("examples"),
        key(Action::Down, "down", "Take the next example").footer("examples"),
        key(
            Action::AddExample,
            "ctrl-t",
            "Add the input to the file's examples, with its verdict",
        )
        .footer("keep as example"),
        key(Action::Save, "ctrl-s", "Save").footer("save"),
        key(Action::OpenInput, "f7", "Open a file as the input").footer("input file"),
    ],
}];

const BYTES_PER_WHEEL_CLICK: isize = 8;
const ROWS_PER_WHEEL_CLICK: isize = 3;
/// No more of the text is looked through for colours, in one line.
const NEAR_ANCHOR: usize = 4096;
/// The frame, and a row for the remark.
const BESIDE_TEXT: usize = 3;
/// A longer line is likely to take a further row.
const USUAL_WIDTH: usize = 72;
/// More rows than any screen has.
const LINES_MEASURED: usize = 500;
/// A cause this near to the cursor is in view anyway.
const NEAR_BYTES: usize = 24;

#[derive(Default)]
pub struct InputPane {
    /// Whether the user is at work in the text. Until then, the view is on the cause.
    follows_cursor: bool,
    has_typed: bool,
    /// The text and the cursor as they were last seen.
    revision: Revision,
    cursor: usize,
    page: Page,
    /// The rows under the text of a page.
    remark: Vec<Line>,
}

fn edit(edit: Edit) -> Message {
    Message::Edit(Text::Input, edit)
}

fn verdict(context: &Context) -> Line {
    let analysis = context.analysis;
    match context.run().map(|run| run.verdict) {
        None if analysis.model().is_none() => Line::default(),
        Some(verdict) if analysis.has_errors() => context
            .staleness()
            .with(format!(" · {}", verdict.name()), Tone::Dim),
        _ if !analysis.is_fresh() => Line::dim("working"),
        None => Line::dim("working"),
        Some(Verdict::Accepted) => ambiguity(context)
            .with("✓ accepted", Tone::Good)
            .then(condition(context)),
        Some(Verdict::Rejected) => Line::of("✗ rejected", Tone::Bad).then(condition(context)),
        Some(Verdict::Unknown(..)) => Line::of("? unknown", Tone::Doubt),
    }
}

/// `, if e is a terminal`, where the reading of the grammar is in doubt. In a narrow pane it is
/// shorter, since a corner that does not fit is left out.
fn condition(context: &Context) -> Line {
    let Some(doubt) = context
        .analysis
        .model()
        .and_then(|model| model.reading.doubt())
    else {
        return Line::default();
    };
    let in_full = Line::of(format!(", if {}", doubt.condition()), Tone::Doubt);
    let beside =
        title(context).width() + ambiguity(context).width() + "┌  ─ ✓ accepted ┐".chars().count();
    if beside + in_full.width() < width(context.area) {
        in_full
    } else {
        Line::of(", in doubt", Tone::Doubt)
    }
}

fn ambiguity(context: &Context) -> Line {
    match (&context.board.tree_count, context.run()) {
        (Some(count), Some(run)) if count.run == run.id => {
            Line::of(&count.sentence, Tone::Doubt).with(" · ", Tone::Dim)
        }
        _ => Line::default(),
    }
}

fn apply_repair(context: &Context, out: &mut Outbox) {
    if let Some(first) = context.analysis.repairs().first() {
        out.send(edit(Edit::Apply(first.fix.clone())));
    }
}

/// Whether the grammar is one for documents, whose lines Enter can break.
fn reads_documents(context: &Context) -> bool {
    context
        .analysis
        .model()
        .is_some_and(|model| *model.grammar.lexis() != Lexis::Names)
}

fn title(context: &Context) -> Line {
    let document = context.input_document;
    let mut title = Line::of("Input", Tone::Strong);
    if document.path().is_some() {
        title.push(format!(" · {}", document.name()), Tone::Dim);
    }
    match document.alarm() {
        Some(alarm) => title.say(" ").then(alarm),
        None => title,
    }
}

/// Where the cursor is, and which token is there.
fn whereabouts(context: &Context) -> Line {
    let editor = context.input;
    let mut parts = Vec::new();
    if let Some(run) = context.run()
        && run.grammar().lexer().is_some()
        && let Some(at) = run.input.token_at(editor.cursor())
    {
        parts.push(match run.input.tokens()[at] {
            Terminal::FOREIGN => "no token".to_owned(),
            terminal => show::name(run.grammar(), terminal).into_owned(),
        });
    }
    if context.input_document.is_page() {
        let (line, column) = editor.position();
        parts.push(format!("{}:{}", line + 1, column + 1));
    }
    Line::dim(parts.join(" · "))
}

fn remark(context: &Context) -> Line {
    match context.run() {
        Some(run) if run.verdict == Verdict::Accepted => {
            Line::dim(counted(run.input.len(), "token"))
        }
        _ => context.reason(),
    }
}

impl InputPane {
    /// The byte that is to be in view.
    fn anchor(&self, context: &Context) -> usize {
        let is_editing =
            context.is_focused && (self.follows_cursor || context.shown_cause().is_none());
        let selected = colours::selected(context).map(|bytes| bytes.start);
        match selected.or(context.analysis.found().map(|found| found.bytes.end)) {
            Some(anchor) if !is_editing => anchor,
            _ => context.input.cursor(),
        }
    }

    fn text_rows(&self, context: &Context) -> usize {
        height(context.inside())
            .saturating_sub(self.remark.len().max(1))
            .max(1)
    }

    fn draw_line(&self, context: &Context, canvas: &mut Canvas, line: Rect) {
        let anchor = self.anchor(context);
        let near = anchor.saturating_sub(NEAR_ANCHOR)
            ..context.input.text().len().min(anchor + NEAR_ANCHOR);
        let highlights = colours::highlights(context, &near);
        TextView {
            editor: context.input,
            focused: context.is_focused,
            highlights: &highlights,
        }
        .draw_line(canvas, line, anchor);
        if context.input.text().is_empty() && context.is_focused {
            canvas.line(beyond(line, 2), &Line::dim("type a string; this one is ε"));
        } else if context.input.text().is_empty() {
            canvas.line(line, &Line::dim("ε"));
        }
    }
}

impl Component for InputPane {
    fn about(&self) -> About {
        About {
            text: Some(Text::Input),
            anywhere: &[Action::Nearest, Action::Cause],
            ..About::new(PaneId::INPUT, Spot::Input, KEYS).shortcut(Action::Input)
        }
    }

    /// The token at the cursor, or just before it.
    fn topic(&self, context: &Context) -> Option<Topic> {
        let input = &context.run()?.input;
        let cursor = context.input.cursor();
        let at = input
            .token_at(cursor)
            .or_else(|| input.token_at(cursor.checked_sub(1)?));
        let token = at
            .map(|at| input.tokens()[at])
            .filter(|&token| token != Terminal::FOREIGN);
        let named = token
            .and_then(|token| context.topic_of(token))
            .filter(|topic| context.definition_of(topic).is_some());
        named.or_else(|| context.selected_topic())
    }

    fn fit(&mut self, context: &Context) {
        if self.revision != context.input.revision() {
            self.follows_cursor = self.has_typed;
        } else if self.has_typed || self.cursor != context.input.cursor() {
            self.follows_cursor = true;
        }
        self.has_typed = false;
        self.revision = context.input.revision();
        self.cursor = context.input.cursor();
        if context.input_document.is_page() {
            let inside = context.inside();
            self.remark = context
                .ruler()
                .wrap(&remark(context), width(padded(inside)), 0);
            self.remark.truncate(height(inside).div_ceil(4));
            self.page
                .show(context, self.anchor(context), self.text_rows(context));
        }
    }

    fn wants(&self, context: &Context) -> Want {
        let lines = context.input.lines().take(LINES_MEASURED);
        let rows: usize = lines.map(|line| 1 + line.len() / USUAL_WIDTH).sum();
        Want {
            columns: None,
            rows: context
                .input_document
                .is_page()
                .then_some(rows + BESIDE_TEXT),
        }
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let inside = canvas.frame(
            context.area,
            &title(context),
            &verdict(context),
            context.is_focused,
        );
        let body = padded(inside);
        if context.input_document.is_page() {
            let rows = self.text_rows(context);
            self.page.draw(context, canvas, top(inside, rows));
            canvas.lines(below(body, rows), &self.remark);
        } else {
            self.draw_line(context, canvas, row(body, 0));
            canvas.paragraph(below(body, 1), &remark(context));
        }
        if context.is_focused {
            canvas.corner_note(inside, &whereabouts(context));
        }
        if let Some(first) = context.analysis.repairs().first()
            && inside != context.area
        {
            let key = Line::of(context.hint(SCOPE, Action::Nearest), Tone::Strong);
            canvas.footnote(
                inside,
                &key.say(" ")
                    .then(first.edit_in_words.clone())
                    .with(": ", Tone::Dim)
                    .then(first.outcome.clone()),
            );
            canvas.target(row(context.area, height(context.area) - 1), Target::Row(0));
        }
    }

    fn can(&self, context: &Context, scope: Scope, action: Action) -> bool {
        match (action, context.analysis.found()) {
            (Action::Nearest, _) => !context.analysis.repairs().is_empty(),
            (Action::Save, _) => context.input_document.is_dirty(),
            (Action::OpenInput, _) => reads_documents(context) || context.input_document.is_page(),
            (Action::Up | Action::Down | Action::AddExample, _)
                if context.input_document.is_page() =>
            {
                false
            }
            (Action::Cause, None) => false,
            (Action::Cause, Some(found)) if scope == SCOPE => {
                found.bytes.start.abs_diff(context.input.cursor()) > NEAR_BYTES
            }
            (Action::Cause, Some(_)) => {
                scope == Scope::EVERYWHERE || context.shown_cause().is_none()
            }
            _ => !context.analysis.examples().is_empty(),
        }
    }

    fn act(&mut self, context: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        match (action, context.analysis.found()) {
            (Action::Nearest, _) => apply_repair(context, out),
            (Action::Cause, Some(found)) => {
                out.send(Message::Deselect);
                out.send(edit(Edit::GoTo(found.bytes.start)));
            }
            (Action::Cause, None) => out.send(Message::Deselect),
            (Action::Up | Action::Down, _) if context.input_document.is_page() => {
                let arrow = if action == Action::Up {
                    KeyCode::Up
                } else {
                    KeyCode::Down
                };
                self.type_key(context, Key::plain(arrow), out);
            }
            (Action::Up | Action::Down, _) => {
                out.send(ExamplesPane::take_neighbour(action == Action::Down))
            }
            _ => out.send(edit(Edit::Act(action))),
        }
    }

    fn type_key(&mut self, context: &Context, key: Key, out: &mut Outbox) {
        self.has_typed = true;
        self.page.return_to_anchor();
        let is_page = context.input_document.is_page();
        let rows = self.text_rows(context) as isize;
        out.send(edit(match key.code {
            KeyCode::Enter if !is_page && !reads_documents(context) => return,
            KeyCode::PageUp => Edit::MoveLines(-rows),
            KeyCode::PageDown => Edit::MoveLines(rows),
            _ => Edit::Press(key),
        }));
    }

    fn click(&mut self, context: &Context, _: Target, out: &mut Outbox) {
        apply_repair(context, out);
    }

    fn turn_wheel(&mut self, context: &Context, wheel: Wheel, out: &mut Outbox) {
        if context.input_document.is_page() {
            return self.page.scroll(context, ROWS_PER_WHEEL_CLICK * wheel.down);
        }
        let bytes = BYTES_PER_WHEEL_CLICK * (wheel.across + wheel.down);
        out.send(edit(Edit::GoTo(
            context.input.cursor().saturating_add_signed(bytes),
        )));
    }
}
