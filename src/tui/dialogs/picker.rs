//! A dialog with a list that typing narrows down.

use super::dialog::{self, Dialog, Reply};
use crate::present::rich::{Line, Tone};
use crate::tui::config::Key;
use crate::tui::paint::area::{below, height, row, top};
use crate::tui::paint::{Canvas, Editor, Ruler, Scroll, Target, one_line};
use crate::tui::workspace::Message;
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

const MAX_ROWS: usize = 24;
/// With details, the list has so many rows, and they have as many again.
const ROWS_BESIDE_DETAILS: usize = 10;

pub struct Entry {
    pub name: String,
    note: String,
    message: Message,
}

impl Entry {
    pub fn new(name: &str, note: &str, message: impl Into<Message>) -> Self {
        Entry {
            name: name.to_owned(),
            note: note.to_owned(),
            message: message.into(),
        }
    }
}

/// Shows the effect of the entry under the cursor before it is chosen.
pub struct Preview {
    pub show: fn(String) -> Message,
    /// The name of the entry to go back to.
    pub before: String,
}

/// Gives the entries for what has been typed.
type Search = Box<dyn Fn(&str) -> Vec<Entry>>;

/// Gives the lines that stand under the list for the entry of this name.
type Describe = Box<dyn Fn(&str) -> Vec<Line>>;

pub struct Picker {
    title: &'static str,
    query: Editor,
    search: Search,
    entries: Vec<Entry>,
    cursor: usize,
    scroll: Scroll,
    preview: Option<Preview>,
    describe: Option<Describe>,
}

impl Picker {
    pub fn new(
        title: &'static str,
        query: &str,
        search: impl Fn(&str) -> Vec<Entry> + 'static,
    ) -> Self {
        Picker {
            title,
            query: Editor::of_line(query),
            entries: search(query),
            search: Box::new(search),
            cursor: 0,
            scroll: Scroll::default(),
            preview: None,
            describe: None,
        }
    }

    pub fn with_preview(mut self, preview: Preview) -> Self {
        self.cursor = self
            .entries
            .iter()
            .position(|entry| entry.name == preview.before)
            .unwrap_or(0);
        self.preview = Some(preview);
        self
    }

    pub fn with_details(self, describe: impl Fn(&str) -> Vec<Line> + 'static) -> Self {
        Picker {
            describe: Some(Box::new(describe)),
            ..self
        }
    }

    /// The rows of the list, where the dialog has so many in all.
    fn list_rows(&self, room: usize) -> usize {
        let below_query = room.saturating_sub(1);
        if self.describe.is_some() {
            below_query / 2
        } else {
            below_query
        }
    }

    fn search_again(&mut self) -> Reply {
        self.entries = (self.search)(self.query.text());
        self.cursor = 0;
        self.scroll(0)
    }

    /// The query and the list.
    fn rows(&self) -> usize {
        match self.describe {
            Some(_) => 2 + 2 * ROWS_BESIDE_DETAILS,
            None => 1 + self.entries.len().clamp(1, MAX_ROWS),
        }
    }
}

impl Dialog for Picker {
    fn title(&self) -> &'static str {
        self.title
    }

    fn hint(&self) -> &'static str {
        "type to search  ↑/↓ move  Enter choose  Esc close"
    }

    fn press(&mut self, key: Key) -> Reply {
        if key.code == KeyCode::Enter {
            return self.choose(self.cursor);
        }
        if let Some(rows) = dialog::rows_moved(key) {
            return self.scroll(rows);
        }
        self.query.press(key);
        self.search_again()
    }

    fn paste(&mut self, text: &str) -> Reply {
        self.query.insert(&one_line(text));
        self.search_again()
    }

    fn scroll(&mut self, rows: isize) -> Reply {
        self.cursor = self
            .cursor
            .saturating_add_signed(rows)
            .min(self.entries.len().saturating_sub(1));
        match (&self.preview, self.entries.get(self.cursor)) {
            (Some(preview), Some(entry)) => Reply::Stay((preview.show)(entry.name.clone())),
            _ => Reply::STAY,
        }
    }

    fn choose(&mut self, index: usize) -> Reply {
        if index >= self.entries.len() {
            return Reply::STAY;
        }
        Reply::Close(self.entries.swap_remove(index).message)
    }

    fn cancel(&mut self) -> Reply {
        self.preview.take().map_or(Reply::CLOSE, |preview| {
            Reply::Close((preview.show)(preview.before))
        })
    }

    fn click_outside(&mut self) -> Reply {
        self.cancel()
    }

    fn fit(&mut self, screen: Rect, _: Ruler) {
        let room = self.list_rows(dialog::room(screen, self.rows()));
        self.scroll.show(self.cursor, room, self.entries.len());
    }

    fn draw(&self, canvas: &mut Canvas, screen: Rect) {
        let inside = dialog::frame(canvas, screen, self.title, self.rows());
        dialog::draw_field(canvas, row(inside, 0), &self.query);
        let list = top(below(inside, 1), self.list_rows(height(inside)));
        if let Some(describe) = &self.describe {
            let foot = below(inside, 1 + height(list));
            canvas.divider(foot);
            let lines = self
                .entries
                .get(self.cursor)
                .map(|entry| describe(&entry.name));
            canvas.clipped_lines(below(foot, 1), lines.unwrap_or_default());
        }
        let count = self.entries.len();
        let noted = self.entries.iter().filter(|entry| !entry.note.is_empty());
        let name_width = noted
            .map(|entry| Line::plain(&entry.name).width())
            .max()
            .unwrap_or(0)
            + 2;
        for (y, index) in self.scroll.visible(height(list), count).enumerate() {
            let entry = &self.entries[index];
            canvas.line(
                row(list, y),
                &Line::plain(&entry.name)
                    .padded(name_width)
                    .with(&entry.note, Tone::Dim),
            );
            canvas.target(row(list, y), Target::Choice(index));
            if index == self.cursor {
                canvas.select(row(list, y));
            }
        }
        if count == 0 {
            canvas.line(row(list, 0), &Line::dim("Nothing matches."));
        } else if count > height(list) {
            canvas.corner_note(
                inside,
                &Line::dim(format!("{} of {count}", self.cursor + 1)),
            );
        }
    }
}
