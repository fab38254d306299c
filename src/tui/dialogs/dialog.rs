//! What all dialogs have in common.

use crate::present::rich::{Line, Tone};
use crate::tui::config::Key;
use crate::tui::paint::area::{self, beyond, height, padded, part, width};
use crate::tui::paint::text::TextView;
use crate::tui::paint::{Canvas, Editor, Ruler, Target};
use crate::tui::workspace::Message;
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

const WIDTH: usize = 84;
const PAGE: isize = 10;

/// What a dialog does in answer to the user.
pub enum Reply {
    Stay(Message),
    Close(Message),
}

impl Reply {
    pub const STAY: Reply = Reply::Stay(Message::NOTHING);
    pub const CLOSE: Reply = Reply::Close(Message::NOTHING);
}

/// `screen` is the room that a dialog may take.
pub trait Dialog {
    fn title(&self) -> &'static str;

    /// Its keys, for the footer.
    fn hint(&self) -> &'static str;

    fn press(&mut self, key: Key) -> Reply;

    /// Settles what is in view.
    fn fit(&mut self, screen: Rect, ruler: Ruler);

    fn draw(&self, canvas: &mut Canvas, screen: Rect);

    fn cancel(&mut self) -> Reply {
        Reply::CLOSE
    }

    fn paste(&mut self, _text: &str) -> Reply {
        Reply::STAY
    }

    fn scroll(&mut self, _rows: isize) -> Reply {
        Reply::STAY
    }

    /// A click on one of its entries.
    fn choose(&mut self, _index: usize) -> Reply {
        Reply::STAY
    }

    /// Most dialogs stay open, so that a stray click loses nothing.
    fn click_outside(&mut self) -> Reply {
        Reply::STAY
    }
}

/// The rows that a key moves by, if it is one that does.
pub fn rows_moved(key: Key) -> Option<isize> {
    match key.code {
        KeyCode::Up => Some(-1),
        KeyCode::Down | KeyCode::Tab => Some(1),
        KeyCode::PageUp => Some(-PAGE),
        KeyCode::PageDown => Some(PAGE),
        _ => None,
    }
}

/// The columns that a dialog has for text.
pub fn text_width(screen: Rect) -> usize {
    area::text_width(area::left(screen, WIDTH))
}

/// In the upper middle, with room for so many rows within its frame.
fn place(screen: Rect, rows: usize) -> Rect {
    let columns = WIDTH.min(width(screen));
    let rows = (rows + 2).min(height(screen));
    part(
        screen,
        (width(screen) - columns) / 2,
        (height(screen) - rows) / 3,
        columns,
        rows,
    )
}

/// How many of the rows that a dialog wants it gets.
pub fn room(screen: Rect, rows: usize) -> usize {
    height(area::inside(place(screen, rows)))
}

/// Draws the frame, and gives the place of the text.
pub fn frame(canvas: &mut Canvas, screen: Rect, title: &str, rows: usize) -> Rect {
    let place = place(screen, rows);
    canvas.target(place, Target::Dialog);
    padded(canvas.frame(
        place,
        &Line::of(title, Tone::Strong),
        &Line::default(),
        true,
    ))
}

/// The line that the user types on.
pub fn draw_field(canvas: &mut Canvas, row: Rect, editor: &Editor) {
    canvas.line(row, &Line::of("›", Tone::Operator));
    TextView {
        editor,
        focused: true,
        highlights: &[],
    }
    .draw_line(canvas, beyond(row, 2), editor.cursor());
}
