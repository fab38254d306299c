//! The Grammar pane: an editor with syntax colour, and diagnostics marked in place.

mod colours;
mod completion;
mod conflicts;
mod facts;
mod renaming;
mod view;

mod doubts;
mod problems;

use super::normal_form;
use crate::grammar::spelling::is_word_letter;
use crate::notation::{Severity, print};
use crate::present::rich::{Line, Tone};
use crate::tui::config::{Action, Command, Key, KeyTable, Scope, key};
use crate::tui::paint::area::{below, beyond, height, padded, row, top, width};
use crate::tui::paint::text::TextView;
use crate::tui::paint::{Canvas, Folding, Row, Target};
use crate::tui::workspace::{
    About, Component, Context, Edit, Figure, Message, NormalForm, Outbox, PaneId, Spot, Text, Wheel,
};
use crate::tui::workspace::{Position, Topic, Want};
use crossterm::event::KeyCode;

use ratatui::layout::Rect;

const KEYS: &[KeyTable] = &[
    KeyTable {
        scope: Scope::for_text("Grammar"),
        rows: &[
            key(
                Action::Remedy,
                "ctrl-r",
                "Apply the remedy that the diagnostic offers",
            )
            .footer("apply remedy"),
            key(
                Action::NextDiagnostic,
                "ctrl-n",
                "Go to the next diagnostic",
            )
            .footer("next problem"),
            key(Action::Save, "ctrl-s", "Save").footer("save"),
            key(Action::Definition, "f12 ctrl-b", "Go to definition").footer("definition"),
            key(Action::GoToRule, "f10", "Go to rule").footer("rule"),
            key(Action::NextFile, "shift-f7 ctrl-pagedown", "Next file").footer("next file"),
        ],
    },
    completion::KEYS,
];

const INVITATION: [&str; 6] = [
    "Type a grammar, such as",
    "",
    "  S -> a S b | ε",
    "",
    "For ε, type eps.",
    "Tab goes on to the input.",
];
/// A narrower pane has no line numbers.
const NUMBERED_FROM_WIDTH: usize = 13;
/// Rules that are narrower than this, with the frame and the numbers, leave columns to spare.
const GIVES_BELOW_WIDTH: usize = 33;
const BESIDE_TEXT: usize = 7;
const LINES_MEASURED: usize = 200;
const LINES_PER_WHEEL_CLICK: isize = 3;

#[derive(Default)]
pub struct GrammarPane {
    conflicts: conflicts::Conflicts,
    view: view::View,
    renaming: renaming::Renaming,
    facts: facts::Facts,
    completion: Option<completion::Completion>,
    /// Whether the last key has added to a word.
    is_typing_word: bool,
    /// The diagnostic under the text, as far as it fits.
    message: Vec<Line>,
}

/// What stands in for the text while the matrix is that of CYK.
fn stand_in<'a>(context: &Context<'a>) -> Option<&'a NormalForm> {
    if context.is_focused {
        None
    } else {
        context.board.normal_form.as_ref()
    }
}

/// The columns of a sign, a line number and a space.
fn margin(context: &Context) -> usize {
    let digits = context
        .shown_document()
        .editor
        .lines()
        .len()
        .to_string()
        .len();
    if width(context.inside()) >= NUMBERED_FROM_WIDTH {
        digits + 2
    } else {
        0
    }
}

fn folding<'a>(context: &Context<'a>) -> Folding<'a> {
    Folding {
        editor: &context.shown_document().editor,
        width: (width(context.inside()).saturating_sub(margin(context))).max(2),
    }
}

/// The gravest diagnostic of a line, or the mark of the lit rule.
fn margin_sign(context: &Context, line: usize) -> Line {
    let editor = &context.shown_document().editor;
    let own = problems::all(context)
        .iter()
        .filter(|diagnostic| editor.line_of(diagnostic.span.start) == line);
    if let Some(look) = own
        .map(|diagnostic| diagnostic.severity)
        .max()
        .map(colours::look)
    {
        return Line::of(look.sign, look.tone);
    }
    let is_lit = colours::lit_span(context).is_some_and(|span| editor.line_of(span.start) == line);
    if is_lit {
        Line::of("▶", Tone::Good)
    } else {
        Line::plain(" ")
    }
}

/// With several files, the one in view and how it stands to the disk.
fn title(context: &Context) -> Line {
    let title = Line::of("Grammar", Tone::Strong);
    if context.parts.is_empty() {
        return title;
    }
    let document = context.shown_document();
    let alarm = document.alarm().map(|alarm| Line::plain(" ").then(alarm));
    title
        .with(format!(" · {}", document.name()), Tone::Dim)
        .then(alarm.unwrap_or_default())
}

/// What calls for attention in a file that is not in view.
fn other_files(context: &Context) -> Option<Line> {
    let mut others = context
        .grammar_texts()
        .filter(|&text| text != context.shown);
    let has_error = |&text: &Text| {
        let diagnostics = context
            .reading_of(text)
            .map_or(&[][..], |it| it.diagnostics);
        diagnostics
            .iter()
            .any(|it| it.severity == Severity::Error && it.file.is_none())
    };
    if let Some(faulty) = context
        .grammar_texts()
        .filter(has_error)
        .find(|&text| text != context.shown)
    {
        return Some(Line::of(
            format!("errors in {}", context.document_of(faulty).name()),
            Tone::Bad,
        ));
    }
    others.find_map(|text| {
        let document = context.document_of(text);
        Some(Line::dim(format!("{} ", document.name())).then(document.alarm()?))
    })
}

impl GrammarPane {
    pub fn ask_for_new_name(old: String) -> Message {
        let why = "The new name. It is changed in every file of the grammar, as one edit.";
        Message::prompt("Rename symbol", why, &old.clone(), move |new| {
            let wish = renaming::Wish {
                old,
                new: new.trim().to_owned(),
            };
            Message::to(move |pane: &mut Self, _, _| pane.renaming.wish = Some(wish))
        })
    }

    pub fn show_facts(name: String) -> Message {
        Message::to(move |pane: &mut Self, _, _| pane.facts.wanted = Some(name))
    }

    fn fit_completion(&mut self, context: &Context) {
        if std::mem::take(&mut self.is_typing_word) {
            self.completion = completion::Completion::at_cursor(context);
        }
        let cursor = context.shown_document().editor.cursor();
        self.completion
            .take_if(|it| !context.is_focused || !it.ends_at(cursor));
    }

    /// What the message and the line above it leave.
    fn text_area(&self, inside: Rect) -> Rect {
        let taken = if self.message.is_empty() {
            0
        } else {
            self.message.len() + 1
        };
        top(inside, height(inside).saturating_sub(taken))
    }

    fn draw_text(&self, context: &Context, canvas: &mut Canvas, area: Rect) {
        let editor = &context.shown_document().editor;
        let rows = folding(context).visible(self.view.top(context.shown), height(area));
        let (Some(first), Some(last)) = (rows.first(), rows.last()) else {
            return;
        };
        let visible = first.bytes.start..last.bytes.end;
        let highlights =
            colours::highlights(context, &visible, self.conflicts.spans(context, &visible));
        let view = TextView {
            editor,
            focused: context.is_focused,
            highlights: &highlights,
        };
        let margin = margin(context);
        canvas.target(area, Target::Text(last.bytes.end));
        for (y, Row { line, bytes }) in rows.into_iter().enumerate() {
            if margin > 0 && bytes.start == editor.line_start(line) {
                let number = format!("{:digits$}", line + 1, digits = margin - 2);
                canvas.exact(
                    row(area, y),
                    &margin_sign(context, line).with(number, Tone::Dim),
                );
                canvas.target(row(area, y), Target::Text(bytes.start));
            }
            view.draw_row(canvas, beyond(row(area, y), margin), bytes);
        }
    }
}

impl Component for GrammarPane {
    fn about(&self) -> About {
        About {
            scope: KEYS[usize::from(self.completion.is_some())].scope,
            text: Some(Text::Grammar),
            anywhere: &[Action::Remedy],
            ..About::new(PaneId::GRAMMAR, Spot::Editor, KEYS).shortcut(Action::Grammar)
        }
    }

    /// It only ever gives columns away, and not while it has more than the text to show.
    fn wants(&self, context: &Context) -> Want {
        let lines = context.shown_document().editor.lines();
        let is_plain = problems::all(context).is_empty()
            && stand_in(context).is_none()
            && context.focus != PaneId::GRAMMAR;
        let rules = lines
            .take(LINES_MEASURED)
            .filter(|line| !line.starts_with(['#', '%']));
        let longest = rules.map(|line| line.chars().count()).max().unwrap_or(0) + BESIDE_TEXT;
        Want {
            columns: (is_plain && longest < GIVES_BELOW_WIDTH).then_some(longest),
            rows: None,
        }
    }

    fn topic(&self, context: &Context) -> Option<Topic> {
        let offset = context.shown_document().editor.cursor();
        let source = &context.analysis.text.latest()?.reading.source;
        let old = context
            .reading_of(context.shown)?
            .shift
            .back()
            .place(offset);
        let name = source.name_at(context.file_of(context.shown), old);
        let name = name.or_else(|| {
            context.definition_around(Position {
                text: context.shown,
                offset,
            })
        })?;
        Some(Topic::Name(name.to_owned()))
    }

    fn sync(&mut self, context: &Context, out: &mut Outbox) {
        self.renaming.sync(context, out);
        self.facts.sync(context, out);
        if context.is_shown() {
            self.conflicts.sync(context);
            self.view.sync(context, height(context.inside()), out);
        }
    }

    fn fit(&mut self, context: &Context) {
        let inside = context.inside();
        let explained = problems::shown(context)
            .map(|diagnostic| problems::explain(context, diagnostic, width(padded(inside))));
        self.message = explained.unwrap_or_default();
        // What the remedy does must be read before it is applied, so the rest gives way to that.
        let offer = problems::shown(context)
            .and_then(|diagnostic| problems::offer(context, diagnostic))
            .map(|effect| {
                let key = Line::of(
                    context.hint(Scope::EVERYWHERE, Action::Remedy),
                    Tone::Strong,
                );
                context
                    .ruler()
                    .wrap(&key.say(format!(": {effect}")), width(padded(inside)), 2)
            });
        let offer = offer.unwrap_or_default();
        let room = height(inside) * 3 / 5;
        self.message.truncate(room.saturating_sub(offer.len()));
        self.message.extend(offer.into_iter().take(room));

        self.view
            .fit(context, &folding(context), height(self.text_area(inside)));
        self.fit_completion(context);
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        if let Some(form) = stand_in(context) {
            return normal_form::draw(form, context, canvas, context.area);
        }
        let inside = canvas.frame(
            context.area,
            &title(context),
            &problems::tally(context),
            context.is_focused,
        );
        if let Some(unused) = &context.board.unused {
            canvas.footnote(inside, &Line::dim(&unused.0.summary));
        } else if let Some(line) = self.conflicts.line() {
            canvas.footnote(inside, line);
        }
        canvas.corner_note(inside, &other_files(context).unwrap_or_default());
        let text_area = self.text_area(inside);
        self.draw_text(context, canvas, text_area);
        if context.shown_document().editor.text().is_empty() {
            canvas.lines(padded(below(text_area, 2)), &INVITATION.map(Line::dim));
        }
        if !self.message.is_empty() {
            let foot = below(inside, height(text_area));
            canvas.divider(foot);
            canvas.lines(padded(below(foot, 1)), &self.message);
        }
        if let Some((completion, cursor)) = self.completion.as_ref().zip(canvas.cursor()) {
            completion.draw(canvas, inside, cursor);
        }
    }

    fn can(&self, context: &Context, _: Scope, action: Action) -> bool {
        match action {
            Action::Remedy => {
                problems::shown(context).is_some_and(|diagnostic| diagnostic.fix.is_some())
                    || problems::rivals(context).is_some()
            }
            Action::NextDiagnostic => context
                .analysis
                .text
                .latest()
                .is_some_and(|it| !it.reading.diagnostics.is_empty() && !it.text.is_empty()),
            // A grammar that is all in view needs no help with finding one's way.
            Action::Definition | Action::GoToRule => context.is_document_layout,
            Action::NextFile => !context.parts.is_empty(),
            _ => true,
        }
    }

    fn act(&mut self, context: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        match action {
            Action::Remedy => problems::apply_remedy(context, out),
            Action::NextDiagnostic => problems::go_to_next(context, out),
            Action::NextName | Action::PreviousName => self
                .completion
                .iter_mut()
                .for_each(|it| it.turn(action == Action::NextName)),
            Action::StopCompleting => self.completion = None,
            Action::Complete => {
                if let Some(completion) = self.completion.take() {
                    out.send(Message::Edit(context.shown, Edit::Apply(completion.fix())));
                }
            }
            _ => out.send(Message::Edit(context.shown, Edit::Act(action))),
        }
    }

    fn type_key(&mut self, context: &Context, key: Key, out: &mut Outbox) {
        let page = height(context.inside()).max(2) as isize - 1;
        let edit = match key.code {
            KeyCode::PageUp => Edit::MoveLines(-page),
            KeyCode::PageDown => Edit::MoveLines(page),
            _ => Edit::Press(key),
        };
        out.send(Message::Edit(context.shown, edit));
        self.view.return_to_cursor();
        let is_correcting = key.code == KeyCode::Backspace && self.completion.is_some();
        self.is_typing_word = is_correcting || key.letter().is_some_and(is_word_letter);
        self.completion = None;
    }

    fn turn_wheel(&mut self, context: &Context, wheel: Wheel, out: &mut Outbox) {
        match (stand_in(context), wheel.down) {
            (_, 0) => {}
            (Some(_), ..0) => out.send(Message::Act(PaneId::MATRIX, Action::PanUp)),
            (Some(_), 1..) => out.send(Message::Act(PaneId::MATRIX, Action::PanDown)),
            (None, down) => {
                let top = folding(context)
                    .moved(self.view.top(context.shown), LINES_PER_WHEEL_CLICK * down);
                self.view.set_top(context.shown, top);
            }
        }
    }

    fn figures(&self, context: &Context) -> Vec<Figure> {
        match context.analysis.model() {
            // Transform offers the grammar that it shows.
            Some(model) if context.focus != PaneId::TRANSFORM => {
                Figure::of_grammar(&model.grammar, print::examples(&model.reading))
            }
            _ => Vec::new(),
        }
    }
}
