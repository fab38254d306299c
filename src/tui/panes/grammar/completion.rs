//! Offers the names that begin with what is being typed.

use crate::grammar::spelling::is_word_letter;
use crate::notation::{Fix, Role, Span};
use crate::present::rich::Line;
use crate::tui::config::{Action, KeyTable, Part, Scope, key};
use crate::tui::paint::Canvas;
use crate::tui::paint::area::{height, part, row, width};
use crate::tui::workspace::Context;
use ratatui::layout::{Position, Rect};

pub const KEYS: KeyTable = KeyTable {
    scope: Scope::for_text("While a name is offered"),
    rows: &[
        key(Action::Complete, "tab", "Take the name").footer("complete"),
        key(Action::PreviousName, "up", "Previous name").footer("choose"),
        key(Action::NextName, "down", "Next name").footer("choose"),
        key(Action::StopCompleting, "esc", "Close the list").footer("close"),
    ],
};

/// Fewer letters get no offer, so that a grammar of single letters never sees one.
const LEAST_LETTERS: usize = 2;
const MAX_NAMES: usize = 6;

pub struct Completion {
    /// The bytes that have been typed.
    word: Span,
    names: Vec<String>,
    pub cursor: usize,
}

impl Completion {
    /// The offer for the word that ends at the cursor.
    pub fn at_cursor(context: &Context) -> Option<Self> {
        let editor = &context.shown_document().editor;
        let (before, after) = editor.text().split_at(editor.cursor());
        let start = before.trim_end_matches(is_word_letter).len();
        let typed = &before[start..];
        if typed.chars().count() < LEAST_LETTERS
            || after.starts_with(is_word_letter)
            || before[..start].ends_with(['\'', '"', '%'])
        {
            return None;
        }
        let reading = context.reading_of(context.shown)?;
        let old = reading.shift.back().place(start);
        if reading
            .roles
            .iter()
            .any(|(span, role)| *role == Role::Comment && span.start < old && old <= span.end)
        {
            return None;
        }

        // A half-typed rule may keep the reader from the names after it.
        let readings = [
            context.analysis.text.latest().map(|it| &it.reading),
            context.analysis.model().map(|it| &it.reading),
        ];
        let defined = readings
            .into_iter()
            .flatten()
            .flat_map(|it| it.source.occurrences.definitions());
        let lowered = typed.to_lowercase();
        let mut names: Vec<&str> = defined
            .map(|(name, _)| name)
            .filter(|name| name.to_lowercase().starts_with(&lowered))
            .collect();
        // A whole name is most likely the one that was meant, and Tab then goes on as usual.
        if names.is_empty() || names.contains(&typed) {
            return None;
        }
        names.sort_unstable_by_key(|name| (!name.starts_with(typed), name.len(), *name));
        names.dedup();
        let names = names
            .into_iter()
            .take(MAX_NAMES)
            .map(str::to_owned)
            .collect();
        Some(Completion {
            word: start..before.len(),
            names,
            cursor: 0,
        })
    }

    pub fn turn(&mut self, forwards: bool) {
        let step = if forwards { 1 } else { self.names.len() - 1 };
        self.cursor = (self.cursor + step) % self.names.len();
    }

    pub fn ends_at(&self, cursor: usize) -> bool {
        self.word.end == cursor
    }

    pub fn fix(&self) -> Fix {
        Fix {
            span: self.word.clone(),
            text: self.names[self.cursor].clone(),
        }
    }

    /// Under the word, or above it where there is no room.
    pub fn draw(&self, canvas: &mut Canvas, area: Rect, cursor: Position) {
        let lines: Vec<Line> = self
            .names
            .iter()
            .map(|name| Line::plain(format!(" {name} ")))
            .collect();
        let columns = lines.iter().map(Line::width).max().unwrap_or(0);
        let (x, y) = (
            usize::from(cursor.x.saturating_sub(area.x)),
            usize::from(cursor.y.saturating_sub(area.y)),
        );
        let x = x
            .saturating_sub(self.word.len() + 1)
            .min(width(area).saturating_sub(columns));
        let y = if y + lines.len() < height(area) || y < lines.len() {
            y + 1
        } else {
            y - lines.len()
        };
        let place = part(area, x, y, columns, lines.len());
        canvas.clear(place);
        canvas.lines(place, &lines);
        canvas.mark(place, Part::Lit);
        canvas.select(row(place, self.cursor));
    }
}
