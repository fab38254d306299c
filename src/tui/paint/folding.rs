//! Breaks the lines of an editor into the rows of the screen. A view is placed by the byte that its
//! first row starts with.

use super::editor::Editor;
use super::text::glyph;
use crate::grammar::spelling::characters;
use crate::notation::Span;
use unicode_width::UnicodeWidthStr;

/// A longer line is folded in pieces of so many bytes, so that a frame need not measure all of it.
const PIECE: usize = 8192;

pub struct Row {
    pub line: usize,
    pub bytes: Span,
}

pub struct Folding<'a> {
    pub editor: &'a Editor,
    pub width: usize,
}

impl Folding<'_> {
    /// The piece of its line that a byte is in.
    fn piece(&self, offset: usize) -> Span {
        let line = self.editor.line_span(self.editor.line_of(offset));
        let last_byte = line.end.saturating_sub(1).max(line.start);
        let start = line.start + (offset.min(last_byte) - line.start) / PIECE * PIECE;
        let edge = |at: usize| self.editor.text().ceil_char_boundary(at.min(line.end));
        edge(start)..edge(start + PIECE)
    }

    fn next_piece(&self, piece: &Span) -> Option<Span> {
        let line = self.editor.line_of(piece.start);
        if piece.end < self.editor.line_span(line).end {
            return Some(self.piece(piece.end));
        }
        (line + 1 < self.editor.lines().len()).then(|| self.piece(self.editor.line_start(line + 1)))
    }

    fn previous_piece(&self, piece: &Span) -> Option<Span> {
        let before = piece.start.checked_sub(1)?;
        Some(self.piece(self.editor.text().floor_char_boundary(before)))
    }

    /// The bytes of each row that a piece takes, broken at spaces where it can be.
    fn rows(&self, piece: Span) -> Vec<Span> {
        let mut rows = Vec::new();
        let mut row_start = piece.start;
        let mut used = 0;
        // The byte after the last space of this row, and the columns up to there.
        let mut last_space = None;
        for (at, character) in characters(&self.editor.text()[piece.clone()]) {
            let offset = piece.start + at;
            let needs = glyph(character).width();
            // A space may take the last column, which is otherwise kept for the cursor.
            if used + needs + usize::from(character != " ") > self.width && offset > row_start {
                let (cut, columns_before) = last_space.take().unwrap_or((offset, used));
                rows.push(row_start..cut);
                row_start = cut;
                used -= columns_before;
            }
            used += needs;
            if character == " " {
                last_space = Some((offset + 1, used));
            }
        }
        rows.push(row_start..piece.end);
        rows
    }

    /// Where the row of a byte starts, and then each row above it.
    fn upwards(&self, offset: usize) -> impl Iterator<Item = usize> {
        let offset = self.editor.text().floor_char_boundary(offset);
        std::iter::successors(Some(self.piece(offset)), |piece| self.previous_piece(piece))
            .flat_map(|piece| self.rows(piece).into_iter().rev())
            .map(|row| row.start)
            .filter(move |&start| start <= offset)
    }

    /// The row of a byte, and then each row below it.
    fn downwards(&self, offset: usize) -> impl Iterator<Item = Span> {
        let first = self.upwards(offset).next().unwrap_or(0);
        std::iter::successors(Some(self.piece(first)), |piece| self.next_piece(piece))
            .flat_map(|piece| self.rows(piece))
            .filter(move |row| row.start >= first)
    }

    /// The start of the row that is so many below that of a byte, or above it.
    pub fn moved(&self, offset: usize, rows: isize) -> usize {
        let count = rows.unsigned_abs() + 1;
        let reached = if rows < 0 {
            self.upwards(offset).take(count).last()
        } else {
            self.downwards(offset)
                .take(count)
                .last()
                .map(|row| row.start)
        };
        reached.unwrap_or(0)
    }

    /// The first visible row, moved as little as shows the byte `anchor`.
    pub fn scrolled(&self, top: usize, anchor: usize, height: usize) -> usize {
        let highest = self.moved(anchor, 1 - height.max(1) as isize);
        top.clamp(highest, self.moved(anchor, 0))
    }

    /// The same, but a byte that is out of view comes to the middle.
    pub fn centred(&self, top: usize, anchor: usize, height: usize) -> usize {
        if self.scrolled(top, anchor, height) == top {
            return top;
        }
        self.moved(anchor, -(height.saturating_sub(1) as isize / 2))
    }

    /// The first visible row, moved up so that no rows are left empty below the text.
    pub fn filled(&self, top: usize, height: usize) -> usize {
        top.min(self.moved(self.editor.text().len(), 1 - height.max(1) as isize))
    }

    pub fn visible(&self, top: usize, height: usize) -> Vec<Row> {
        let row = |bytes: Span| Row {
            line: self.editor.line_of(bytes.start),
            bytes,
        };
        self.downwards(top).take(height).map(row).collect()
    }
}
