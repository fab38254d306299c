//! Lays the cells of a window out in rows and columns, and paints them.

use super::window::{Entry, Window};
use crate::grammar::Input;
use crate::present::rich::{Line, Tone};
use crate::tui::config::Part;
use crate::tui::paint::area::{REST, cell, height, part, row, width};
use crate::tui::paint::{Canvas, Target, arrows};
use crate::tui::workspace::Substring;
use ratatui::layout::Rect;
use std::ops::Range;

/// The columns of a cell beside its text, for brackets.
const BRACKETS: usize = 2;
/// The text of a cell is cut at so many columns, and at more if it has dotted conjuncts.
const WIDEST: usize = 12;
const WIDEST_DOTTED: usize = 28;
/// Cells are cut shorter, down to this, where that brings every column into view.
const WIDEST_IN_FULL_VIEW: usize = 40;
const NARROWEST: usize = 4;
/// From this height on, the columns have their numbers above their tokens.
const NUMBERED_FROM_HEIGHT: usize = 6;

/// A row or a column of the matrix, and its place on the screen.
#[derive(Clone, Copy)]
struct Track {
    position: usize,
    start: usize,
    size: usize,
}

/// The rows or the columns.
#[derive(Default)]
struct Axis {
    first: usize,
    tracks: Vec<Track>,
}

impl Axis {
    /// Takes the tracks that fit, scrolled as little as shows `wanted`. The last may be cut down to
    /// `least`.
    fn fit(
        &mut self,
        wanted: usize,
        known: Range<usize>,
        room: usize,
        least: usize,
        size: impl Fn(usize) -> usize,
    ) {
        self.tracks.clear();
        let Some(last) = known.clone().next_back() else {
            return;
        };
        // The first position from which all up to `end` fit.
        let earliest = |end: usize| {
            let mut used = 0;
            let fits = |&position: &usize| {
                used += size(position);
                used <= room
            };
            (known.start..=end)
                .rev()
                .take_while(fits)
                .last()
                .unwrap_or(end)
        };
        let wanted = wanted.clamp(known.start, last);
        self.first = self
            .first
            .min(wanted)
            .min(earliest(last))
            .max(earliest(wanted));

        let mut start = 0;
        for position in self.first..known.end {
            let size = size(position);
            if start + size.min(least) > room && position != self.first {
                break;
            }
            self.tracks.push(Track {
                position,
                start,
                size,
            });
            start += size;
        }
    }

    fn visible(&self) -> Range<usize> {
        self.first..self.first + self.tracks.len()
    }
}

/// What is pointed out among the cells.
pub struct Marks {
    pub cursor: Option<Substring>,
    /// The cells that the one at the cursor came from.
    pub sources: Vec<Substring>,
    /// Whether the cursor is anyone's choice, and not just where it starts.
    pub is_chosen: bool,
    pub is_focused: bool,
}

#[derive(Default)]
pub struct Grid {
    rows: Axis,
    columns: Axis,
    cursor: Substring,
    /// CYK has no diagonal, so its first column and its last row are left out. This is 1 then, and
    /// otherwise 0.
    skipped: usize,
    widest: usize,
}

/// The heading of a column: the token that ends there.
fn token(input: &Input, to: usize) -> Line {
    to.checked_sub(1).map_or_else(Line::default, |at| {
        Line::of(input.token(at), Tone::Terminal)
    })
}

/// What the row numbers and the headings leave.
fn cell_area(area: Rect, input: &Input) -> Rect {
    let heading = if height(area) >= NUMBERED_FROM_HEIGHT {
        2
    } else {
        1
    };
    part(area, input.len().to_string().len() + 2, heading, REST, REST)
}

fn number(position: usize, digits: usize, is_at_cursor: bool) -> Line {
    Line::of(
        format!("{position:>digits$}"),
        if is_at_cursor {
            Tone::Strong
        } else {
            Tone::Dim
        },
    )
}

impl Grid {
    pub fn fit(&mut self, window: &Window, cursor: Substring, has_diagonal: bool, area: Rect) {
        let input = &window.run.input;
        let request = &window.request;
        let cells = cell_area(area, input);
        self.cursor = cursor;
        self.skipped = usize::from(!has_diagonal && !input.is_empty());
        let count = input.len() + 1 - self.skipped;
        let entry = |from: usize, to: usize| window.entries.get(&Substring::new(from, to));
        let row_height = |from: usize| {
            let tallest = request
                .columns
                .clone()
                .filter_map(|to| entry(from, to))
                .map(|entry| entry.lines.len())
                .max();
            // Dotted cells have a free line under them.
            tallest.map_or(1, |lines| (lines + usize::from(request.dotted)).max(1))
        };
        self.rows.fit(
            cursor.from,
            request.rows.start..request.rows.end.min(count),
            height(cells),
            1,
            row_height,
        );

        let column_width = |to: usize, widest: usize| {
            let content = self
                .rows
                .visible()
                .filter_map(|from| entry(from, to))
                .map(Entry::width)
                .max()
                .unwrap_or(0);
            let text = content
                .min(widest)
                .max(token(input, to).width().min(WIDEST))
                .max(1);
            (text + BRACKETS).max(to.to_string().len() + 1)
        };
        let known = request.columns.start.max(self.skipped)..request.columns.end;
        // Cells are cut no shorter than brings every column into view, if anything does.
        let all_fit = |&widest: &usize| {
            known.len() == count
                && known
                    .clone()
                    .map(|to| column_width(to, widest))
                    .sum::<usize>()
                    <= width(cells)
        };
        let widest = (NARROWEST..=WIDEST_IN_FULL_VIEW).rev().find(all_fit);
        let widest = if request.dotted {
            widest.unwrap_or(0).max(WIDEST_DOTTED)
        } else {
            widest.unwrap_or(WIDEST)
        };
        self.widest = widest;
        self.columns
            .fit(cursor.to, known.clone(), width(cells), usize::MAX, |to| {
                column_width(to, widest)
            });
    }

    pub fn draw(&self, window: &Window, marks: &Marks, canvas: &mut Canvas, area: Rect) {
        let input = &window.run.input;
        let cells = cell_area(area, input);
        let gutter = usize::from(cells.x - area.x);
        let heading = usize::from(cells.y - area.y);
        for column in &self.columns.tracks {
            let to = column.position;
            let head = part(area, gutter + column.start + 1, 0, column.size - 1, heading);
            let written = canvas.exact(row(head, heading.saturating_sub(1)), &token(input, to));
            if marks.is_chosen && self.cursor.from < to && to <= self.cursor.to {
                canvas.mark(written, Part::Lit);
            }
            if heading > 1 || to == 0 {
                canvas.exact(row(head, 0), &number(to, 0, to == self.cursor.to));
            }
        }
        for line in &self.rows.tracks {
            let from = line.position;
            canvas.exact(
                part(area, 0, heading + line.start, gutter, 1),
                &number(from, gutter.saturating_sub(1), from == self.cursor.from),
            );
            for column in self
                .columns
                .tracks
                .iter()
                .filter(|column| column.position >= from)
            {
                let place = part(cells, column.start, line.start, column.size, line.size);
                draw_cell(
                    window,
                    Substring::new(from, column.position),
                    marks,
                    canvas,
                    place,
                    column.size - BRACKETS,
                );
            }
        }
    }

    /// The cell at the cursor in full, if it is cut short.
    pub fn cut_cell(&self, window: &Window) -> Option<Line> {
        let line = window.entries.get(&self.cursor)?.lines.first()?;
        (line.width() > self.widest).then(|| {
            Line::dim(format!("{}..{}: ", self.cursor.from, self.cursor.to)).then(line.clone())
        })
    }

    pub fn more(&self, length: usize) -> Line {
        let rows = self.rows.visible();
        let columns = self.columns.visible();
        arrows(&[
            ("←", columns.start > self.skipped),
            ("↑", rows.start > 0),
            ("↓", rows.end + self.skipped <= length),
            ("→", columns.end <= length),
        ])
    }
}

fn draw_cell(
    window: &Window,
    own: Substring,
    marks: &Marks,
    canvas: &mut Canvas,
    place: Rect,
    room: usize,
) {
    let entry = window.entries.get(&own);
    let lines = entry.map_or(&[][..], |entry| &entry.lines);
    canvas.target(
        place,
        Target::Cell {
            from: own.from,
            to: own.to,
        },
    );
    for (y, line) in lines.iter().enumerate() {
        canvas.exact(part(place, 1, y, room, 1), line);
    }

    let text_width = lines.iter().map(Line::width).max().unwrap_or(1).min(room);
    let bracketed = part(place, 0, 0, text_width + BRACKETS, lines.len().max(1));
    let text = part(
        bracketed,
        1,
        0,
        width(bracketed).saturating_sub(BRACKETS),
        1,
    );
    let is_cursor = marks.cursor == Some(own);
    let mut enclose = |opening: char, look: Part, closing: char| {
        canvas.sign(bracketed, opening, look);
        canvas.sign(
            cell(bracketed, width(bracketed).saturating_sub(1), 0),
            closing,
            Part::Base,
        );
    };
    if entry.is_some_and(|entry| entry.rule_holds) {
        enclose('•', Part::Good, if is_cursor { ']' } else { ' ' });
        canvas.mark(text, Part::Lit);
    } else if is_cursor {
        enclose('[', Part::Base, ']');
        if marks.is_focused {
            canvas.select(bracketed);
        } else if marks.is_chosen {
            canvas.mark(text, Part::Lit);
        }
    } else if marks.is_chosen && marks.sources.contains(&own) {
        enclose('(', Part::Base, ')');
        canvas.mark(text, Part::Lit);
    }
}
