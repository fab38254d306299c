//! Breaks the lines of the editor into the rows of the screen.

use crate::grammar::spelling::characters;
use crate::notation::Span;
use crate::tui::paint::Editor;
use crate::tui::paint::text::glyph;
use unicode_width::UnicodeWidthStr;

/// One of the rows that a line takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct RowPlace {
    pub line: usize,
    pub row: usize,
}

pub struct Row {
    pub line: usize,
    pub bytes: Span,
}

pub struct Folding<'a> {
    pub editor: &'a Editor,
    pub width: usize,
}

impl Folding<'_> {
    /// The bytes of each row that a line takes, broken at spaces where it can be.
    fn rows(&self, line: usize) -> Vec<Span> {
        let span = self.editor.line_span(line);
        let mut rows = Vec::new();
        let mut row_start = span.start;
        let mut used = 0;
        // The byte after the last space of this row, and the columns up to there.
        let mut last_space = None;
        for (at, character) in characters(&self.editor.text()[span.clone()]) {
            let offset = span.start + at;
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
        rows.push(row_start..span.end);
        rows
    }

    /// The first visible row, moved as little as shows the byte `anchor`.
    pub fn scrolled(&self, top: RowPlace, anchor: usize, height: usize) -> RowPlace {
        let line = self.editor.line_of(anchor);
        let row = self
            .rows(line)
            .iter()
            .rposition(|row| row.start <= anchor)
            .unwrap_or(0);
        let wanted = RowPlace { line, row };
        let upwards = (0..=line).rev().flat_map(|line| {
            (0..self.rows(line).len())
                .rev()
                .map(move |row| RowPlace { line, row })
        });
        let highest = upwards
            .filter(|&place| place <= wanted)
            .take(height)
            .last()
            .unwrap_or(wanted);
        top.clamp(highest, wanted)
    }

    pub fn visible(&self, top: RowPlace, height: usize) -> Vec<Row> {
        let lines = top.line..self.editor.lines().len();
        // The line may have become shorter since the view was placed.
        let skipped = lines
            .clone()
            .next()
            .map_or(0, |first| top.row.min(self.rows(first).len() - 1));
        let rows = lines.flat_map(|line| {
            self.rows(line)
                .into_iter()
                .map(move |bytes| Row { line, bytes })
        });
        rows.skip(skipped).take(height).collect()
    }
}
