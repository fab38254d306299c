//! A dialog that says something, and offers a few choices.

use super::dialog::{self, Dialog, Reply};
use crate::present::rich::{Line, Tone};
use crate::tui::config::Key;
use crate::tui::paint::area::{height, row, top};
use crate::tui::paint::{Canvas, Ruler, Scroll, Target};
use crate::tui::workspace::{Message, Query};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

const PAGE: isize = 8;

pub struct QueryDialog {
    asked: Query<Message>,
    wrapped: Vec<Line>,
    scroll: Scroll,
    cursor: usize,
}

impl QueryDialog {
    pub fn new(asked: Query<Message>) -> Self {
        QueryDialog {
            asked,
            wrapped: Vec::new(),
            scroll: Scroll::default(),
            cursor: 0,
        }
    }

    /// The text, a free row, and the choices.
    fn rows(&self) -> usize {
        self.wrapped.len() + 1 + self.asked.choices.len()
    }
}

impl Dialog for QueryDialog {
    fn title(&self) -> &'static str {
        self.asked.title
    }

    fn hint(&self) -> &'static str {
        if self.asked.is_unasked {
            "↑/↓ and Enter choose  PgUp/PgDn scroll  Esc later"
        } else {
            "a letter or ↑/↓ and Enter choose  PgUp/PgDn scroll  Esc cancel"
        }
    }

    fn press(&mut self, key: Key) -> Reply {
        let lettered = self
            .asked
            .choices
            .iter()
            .position(|choice| Some(choice.key) == key.letter());
        match (key.code, lettered) {
            (KeyCode::PageUp, _) => self.scroll.by(-PAGE),
            (KeyCode::PageDown, _) => self.scroll.by(PAGE),
            (KeyCode::Enter, _) => return self.choose(self.cursor),
            (_, Some(index)) if !self.asked.is_unasked => return self.choose(index),
            _ => return self.scroll(dialog::rows_moved(key).unwrap_or(0)),
        }
        Reply::STAY
    }

    fn scroll(&mut self, rows: isize) -> Reply {
        self.cursor = self
            .cursor
            .saturating_add_signed(rows)
            .min(self.asked.choices.len().saturating_sub(1));
        Reply::STAY
    }

    fn choose(&mut self, index: usize) -> Reply {
        if index >= self.asked.choices.len() {
            return Reply::STAY;
        }
        Reply::Close(self.asked.choices.swap_remove(index).reply)
    }

    fn fit(&mut self, screen: Rect, ruler: Ruler) {
        // What is not prose is a line of a difference, and goes on beside its sign.
        let wrap = |line: &Line| {
            ruler.wrap(
                line,
                dialog::text_width(screen),
                if line.is_all(Tone::Plain) { 0 } else { 2 },
            )
        };
        self.wrapped = self.asked.lines.iter().flat_map(wrap).collect();
        let room = dialog::room(screen, self.rows()).saturating_sub(self.asked.choices.len() + 1);
        self.scroll.clamp(room, self.wrapped.len());
    }

    fn draw(&self, canvas: &mut Canvas, screen: Rect) {
        let inside = dialog::frame(canvas, screen, self.title(), self.rows());
        let first_choice = height(inside).saturating_sub(self.asked.choices.len());
        if let Some(text_rows) = first_choice.checked_sub(1) {
            let visible = self.scroll.visible(text_rows, self.wrapped.len());
            let hidden = self.wrapped.len() - visible.end;
            canvas.lines(top(inside, text_rows), &self.wrapped[visible]);
            if hidden > 0 {
                canvas.line(
                    row(inside, text_rows),
                    &Line::dim(format!("… {hidden} more; PgDn shows them")),
                );
            }
        }
        for (index, choice) in self.asked.choices.iter().enumerate() {
            let place = row(inside, first_choice + index);
            let key = if self.asked.is_unasked {
                '•'
            } else {
                choice.key
            };
            canvas.line(
                place,
                &Line::of(format!(" {key}  "), Tone::Nonterminal).say(&choice.label),
            );
            canvas.target(place, Target::Choice(index));
            if index == self.cursor {
                canvas.select(place);
            }
        }
    }
}
