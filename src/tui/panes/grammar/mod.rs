//! The Grammar pane: an editor with syntax colour, and diagnostics marked in place.

mod colours;
mod conflicts;

mod doubts;
mod problems;

use super::normal_form;
use crate::notation::print;
use crate::present::rich::{Line, Tone};
use crate::tui::config::{Action, Command, Key, KeyTable, Scope, key};
use crate::tui::paint::area::{below, beyond, height, padded, row, top, width};
use crate::tui::paint::text::TextView;
use crate::tui::paint::{Canvas, Folding, Row, Target};
use crate::tui::workspace::Want;
use crate::tui::workspace::{
    About, Component, Context, Edit, Figure, Message, NormalForm, Outbox, PaneId, Spot, Text, Wheel,
};
use crossterm::event::KeyCode;

use ratatui::layout::Rect;

const KEYS: &[KeyTable] = &[KeyTable {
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
    ],
}];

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
    /// The first byte in view.
    top: usize,
    /// The byte that was last brought into view. The view stays where the wheel puts it until that
    /// changes.
    anchor: Option<usize>,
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
    let digits = context.document.editor.lines().len().to_string().len();
    if width(context.inside()) >= NUMBERED_FROM_WIDTH {
        digits + 2
    } else {
        0
    }
}

fn folding<'a>(context: &Context<'a>) -> Folding<'a> {
    Folding {
        editor: &context.document.editor,
        width: (width(context.inside()).saturating_sub(margin(context))).max(2),
    }
}

/// The gravest diagnostic of a line, or the mark of the lit rule.
fn margin_sign(context: &Context, line: usize) -> Line {
    let editor = &context.document.editor;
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

impl GrammarPane {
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
        let editor = &context.document.editor;
        let rows = folding(context).visible(self.top, height(area));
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
            text: Some(Text::Grammar),
            anywhere: &[Action::Remedy],
            ..About::new(PaneId::GRAMMAR, Spot::Editor, KEYS).shortcut(Action::Grammar)
        }
    }

    /// It only ever gives columns away, and not while it has more than the text to show.
    fn wants(&self, context: &Context) -> Want {
        let lines = context.document.editor.lines();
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

    fn sync(&mut self, context: &Context, _: &mut Outbox) {
        if context.is_shown() {
            self.conflicts.sync(context);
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

        let editor = &context.document.editor;

        let anchor = colours::lit_span(context)
            .map_or(editor.cursor(), |span| span.start)
            .min(editor.text().len());
        if self.anchor != Some(anchor) {
            self.anchor = Some(anchor);
            self.top = folding(context).scrolled(self.top, anchor, height(self.text_area(inside)));
        }
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        if let Some(form) = stand_in(context) {
            return normal_form::draw(form, context, canvas, context.area);
        }
        let inside = canvas.frame(
            context.area,
            &Line::of("Grammar", Tone::Strong),
            &problems::tally(context),
            context.is_focused,
        );
        if let Some(line) = self.conflicts.line() {
            canvas.footnote(inside, line);
        }
        let text_area = self.text_area(inside);
        self.draw_text(context, canvas, text_area);
        if context.document.editor.text().is_empty() {
            canvas.lines(padded(below(text_area, 2)), &INVITATION.map(Line::dim));
        }
        if self.message.is_empty() {
            return;
        }
        let foot = below(inside, height(text_area));
        canvas.divider(foot);
        canvas.lines(padded(below(foot, 1)), &self.message);
    }

    fn can(&self, context: &Context, _: Scope, action: Action) -> bool {
        match action {
            Action::Remedy => {
                problems::shown(context).is_some_and(|diagnostic| diagnostic.fix.is_some())
                    || problems::rivals(context).is_some()
            }
            Action::NextDiagnostic => problems::shown(context).is_some(),
            _ => true,
        }
    }

    fn act(&mut self, context: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        match action {
            Action::Remedy => problems::apply_remedy(context, out),
            Action::NextDiagnostic => problems::go_to_next(context, out),
            _ => out.send(Message::Edit(Text::Grammar, Edit::Act(action))),
        }
    }

    fn type_key(&mut self, context: &Context, key: Key, out: &mut Outbox) {
        let page = height(context.inside()).max(2) as isize - 1;
        let edit = match key.code {
            KeyCode::PageUp => Edit::MoveLines(-page),
            KeyCode::PageDown => Edit::MoveLines(page),
            _ => Edit::Press(key),
        };
        out.send(Message::Edit(Text::Grammar, edit));
        self.anchor = None;
    }

    fn turn_wheel(&mut self, context: &Context, wheel: Wheel, out: &mut Outbox) {
        match (stand_in(context), wheel.down) {
            (_, 0) => {}
            (Some(_), ..0) => out.send(Message::Act(PaneId::MATRIX, Action::PanUp)),
            (Some(_), 1..) => out.send(Message::Act(PaneId::MATRIX, Action::PanDown)),
            (None, down) => {
                self.top = folding(context).moved(self.top, LINES_PER_WHEEL_CLICK * down)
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
