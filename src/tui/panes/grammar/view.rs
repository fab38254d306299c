//! Which part of which file is in view.

use super::colours;
use crate::notation::Span;
use crate::tui::paint::Folding;
use crate::tui::workspace::{Context, Message, Outbox, Position, Text, Topic};

/// A start rule within so many lines of the top is found without help.
const SHORT_PREAMBLE: usize = 8;
/// A cursor that has moved further than this has jumped.
const STEP_ROWS: isize = 2;

#[derive(Default)]
pub struct View {
    /// For each text by its number, the first byte in view.
    tops: Vec<usize>,
    /// What was last brought into view. The view stays where the wheel puts it until that changes.
    anchor: Option<Position>,
    /// What is in view when the pane follows nothing.
    own: Option<(Text, Span)>,
    rows: usize,
    has_opened: bool,
    /// The place that is to come to the top, and not to the middle.
    opening: Option<Position>,
}

impl View {
    pub fn top(&self, text: Text) -> usize {
        self.tops.get(text.number()).copied().unwrap_or(0)
    }

    pub fn set_top(&mut self, text: Text, top: usize) {
        self.tops.resize(self.tops.len().max(text.number() + 1), 0);
        self.tops[text.number()] = top;
    }

    pub fn return_to_cursor(&mut self) {
        self.anchor = None;
    }

    /// Goes past a licence to the start rule, once.
    fn open(&mut self, context: &Context, rows: usize, out: &mut Outbox) {
        let Some(read) = context.analysis.text.current().filter(|_| !self.has_opened) else {
            return;
        };
        self.has_opened = true;
        let start = match context.analysis.fresh_model() {
            Some(model) => context.topic_of(model.grammar.start()),
            None => read
                .reading
                .source
                .occurrences
                .definitions()
                .first()
                .map(|(name, _)| Topic::Name((*name).to_owned())),
        };
        let editor = &context.document.editor;
        let is_far =
            |it: &Position| it.text == Text::Grammar && editor.line_of(it.offset) >= SHORT_PREAMBLE;
        if let Some(position) = start
            .and_then(|start| context.definition_of(&start))
            .filter(is_far)
            && editor.cursor() == 0
            && editor.lines().len() > rows
        {
            self.opening = Some(position);
            out.send(Message::Jump(position));
        }
    }

    /// Follows the lit rule where that is out of view.
    pub fn sync(&mut self, context: &Context, rows: usize, out: &mut Outbox) {
        self.open(context, rows, out);
        if context.is_focused {
            return;
        }
        let is_away = |lit: &Position| {
            context.followed.is_some()
                || self
                    .own
                    .as_ref()
                    .is_some_and(|(text, bytes)| *text != lit.text || !bytes.contains(&lit.offset))
        };
        let lit = colours::lit_site(context)
            .and_then(|site| context.position_of(&site))
            .filter(is_away);
        // While the next result is on its way, going back to the cursor would only flicker.
        if lit != context.followed && (lit.is_some() || !context.workers.is_busy()) {
            out.send(Message::Follow(lit));
        }
    }

    pub fn fit(&mut self, context: &Context, folding: &Folding, rows: usize) {
        let text = context.shown;
        let anchor = context.followed.unwrap_or(Position {
            text,
            offset: folding.editor.cursor(),
        });
        let (top, offset) = (
            self.top(text).min(folding.editor.text().len()),
            anchor.offset.min(folding.editor.text().len()),
        );
        let before = self.anchor.replace(anchor);
        let is_resized = std::mem::replace(&mut self.rows, rows) != rows;
        if before != Some(anchor) || is_resized {
            let pushed = folding.scrolled(top, offset, rows);
            let near = folding.moved(top, -STEP_ROWS)..=folding.moved(top, STEP_ROWS);
            // After a key that was typed, there is no earlier anchor.
            let is_typed = before.is_none() && context.followed.is_none();
            let is_low = offset >= folding.moved(top, rows as isize * 3 / 4);
            let is_far = before.is_some_and(|it| {
                it.text != text
                    || folding
                        .editor
                        .line_of(it.offset)
                        .abs_diff(folding.editor.line_of(offset))
                        > rows
            });
            let new = if self.opening.take() == Some(anchor) {
                folding.moved(offset, -1)
            } else if (is_typed || near.contains(&pushed)) && !(is_far && is_low) {
                pushed
            } else {
                folding.filled(folding.moved(offset, -(rows as isize * 2 / 5)), rows)
            };
            self.set_top(text, new);
        }
        if context.followed.is_none() {
            self.own = Some((
                text,
                self.top(text)..folding.moved(self.top(text), rows as isize - 1) + 1,
            ));
        }
    }
}
