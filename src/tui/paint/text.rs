//! Painting editable text. The textarea's own painting drops control characters, and knows no
//! syntax colour.

use super::area::{cell, part, width};
use super::canvas::{Canvas, Target};
use super::editor::Editor;
use crate::grammar::spelling::{characters, is_unsafe, visible};
use crate::tui::config::Part;
use ratatui::layout::Rect;
use std::borrow::Cow;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// One column of the screen shows at most so many bytes.
const MAX_BYTES_PER_COLUMN: usize = 8;

/// A look that some bytes of a text get.
#[derive(Clone)]
pub struct Highlight {
    pub bytes: Range<usize>,
    pub look: Part,
}

/// What stands on the screen for one character. It is at least one column wide.
pub fn glyph(character: &str) -> Cow<'_, str> {
    match character {
        "\t" => "  ".into(),
        _ if character.contains(is_unsafe) => visible(character),
        _ if character.width() == 0 => character.escape_unicode().to_string().into(),
        _ => character.into(),
    }
}

/// An editor as it is to be painted.
pub struct TextView<'a> {
    pub editor: &'a Editor,
    /// Only then are the cursor and the selection shown.
    pub focused: bool,
    /// Later ones lie over earlier ones.
    pub highlights: &'a [Highlight],
}

impl TextView<'_> {
    /// Paints some bytes on one row.
    pub fn draw_row(&self, canvas: &mut Canvas, area: Rect, bytes: Range<usize>) {
        let selection = if self.focused {
            self.editor.selection().unwrap_or_default()
        } else {
            0..0
        };
        let cursor = self.focused.then(|| self.editor.cursor());
        let is_on_row = |highlight: &&Highlight| {
            highlight.bytes.start < bytes.end && bytes.start < highlight.bytes.end
        };
        let highlights: Vec<&Highlight> = self.highlights.iter().filter(is_on_row).collect();
        canvas.keep_verbatim(area);
        canvas.target(area, Target::Text(bytes.end));

        let mut x = 0;
        for (at, character) in characters(&self.editor.text()[bytes.clone()]) {
            let offset = bytes.start + at;
            let shown = glyph(character);
            let place = part(area, x, 0, shown.width(), 1);
            let mut style = canvas.style(Part::Base);
            for highlight in highlights
                .iter()
                .filter(|highlight| highlight.bytes.contains(&offset))
            {
                // What is dimmed loses its colours and its weight.
                let under = if highlight.look == Part::Dim {
                    canvas.style(Part::Base)
                } else {
                    style
                };
                style = under.patch(canvas.style(highlight.look));
            }
            if shown != character {
                style = style.patch(canvas.style(Part::Doubt));
            }
            canvas.text(place, &shown, style);
            canvas.target(place, Target::Text(offset));
            if selection.contains(&offset) {
                canvas.select(place);
            }
            if cursor.is_some_and(|cursor| (offset..offset + character.len()).contains(&cursor))
                && !place.is_empty()
            {
                canvas.set_cursor(Some(place.as_position()));
            }
            x += shown.width();
        }
        let end = cell(area, x, 0);
        if cursor == Some(bytes.end) && !end.is_empty() {
            canvas.set_cursor(Some(end.as_position()));
        }
    }

    /// Paints a one-line editor, scrolled so that the byte `anchor` is in view.
    pub fn draw_line(&self, canvas: &mut Canvas, area: Rect, anchor: usize) {
        let text = self.editor.text();
        let shown = window(text, anchor, width(area));
        let is_cut_before = shown.start > 0;
        let is_cut_after = shown.end < text.len();
        let room =
            width(area).saturating_sub(usize::from(is_cut_before) + usize::from(is_cut_after));
        self.draw_row(canvas, part(area, is_cut_before.into(), 0, room, 1), shown);
        if is_cut_before {
            canvas.sign(cell(area, 0, 0), '…', Part::Dim);
        }
        if is_cut_after {
            canvas.sign(cell(area, width(area).saturating_sub(1), 0), '…', Part::Dim);
        }
    }
}

struct Glyph {
    offset: usize,
    width: usize,
}

/// How many of the letters fit in so many columns.
fn fitting<'a>(letters: impl Iterator<Item = &'a Glyph>, room: usize) -> usize {
    let mut used = 0;
    let fits = |letter: &&Glyph| {
        used += letter.width;
        used <= room
    };
    letters.take_while(fits).count()
}

/// The bytes of a line that fit in `columns`, with `anchor` among them and up to a third of the
/// room after it.
fn window(text: &str, anchor: usize, columns: usize) -> Range<usize> {
    let anchor = text.floor_char_boundary(anchor);
    let reach = MAX_BYTES_PER_COLUMN * columns;
    let near = text.floor_char_boundary(anchor.saturating_sub(reach))
        ..text.ceil_char_boundary(anchor + reach);
    let letter = |(at, character): (usize, &str)| Glyph {
        offset: near.start + at,
        width: glyph(character).width(),
    };
    let letters: Vec<Glyph> = characters(&text[near.clone()]).map(letter).collect();

    let middle = letters.partition_point(|letter| letter.offset < anchor);
    let ahead: usize = letters[middle..].iter().map(|letter| letter.width).sum();
    // Three columns are kept for the cursor and for a `…` at each end.
    let room_before = columns.saturating_sub(3 + ahead.min(columns / 3));
    let first = middle - fitting(letters[..middle].iter().rev(), room_before);
    let start = letters.get(first).map_or(anchor, |letter| letter.offset);
    let count = fitting(
        letters[first..].iter(),
        columns.saturating_sub(usize::from(start > 0) + 1),
    );
    start
        ..letters
            .get(first + count)
            .map_or(near.end, |letter| letter.offset)
}
