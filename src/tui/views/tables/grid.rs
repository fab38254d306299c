//! A window on a parse table, with its headers fixed.

use super::page::Built;
use crate::present::rich::{Line, Tone};
use crate::tables::Move;
use crate::tui::config::Part;
use crate::tui::paint::area::{height, part, row, width};
use crate::tui::paint::{Canvas, Scroll, Target, arrows};
use ratatui::layout::Rect;

const GAP: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Place {
    pub row: usize,
    pub column: usize,
}

#[derive(Default)]
pub struct Grid {
    rows: Scroll,
    left: usize,
}

impl Grid {
    /// The columns that the whole table would take, with its frame.
    pub fn full_width(built: &Built) -> usize {
        built.name_width + built.widths.iter().map(|it| it + GAP).sum::<usize>() + 2 * GAP + 2
    }

    /// Brings a place into view.
    pub fn fit(&mut self, built: &Built, inside: Rect, place: Place) {
        self.rows.show(
            place.row,
            height(inside).saturating_sub(1),
            built.sheet().row_count(),
        );
        let room = width(inside).saturating_sub(built.name_width + 2 * GAP);
        // The first column from which the one at `last` still fits.
        let earliest = |last: usize| {
            let mut used = 0;
            let fits = |width: &&usize| {
                used += *width + GAP;
                used <= room
            };
            let count = built
                .widths
                .iter()
                .take(last + 1)
                .rev()
                .take_while(fits)
                .count();
            (last + 1).saturating_sub(count.max(1))
        };
        let last = built.widths.len().saturating_sub(1);
        self.left = self
            .left
            .clamp(earliest(place.column), place.column)
            .min(earliest(last));
    }

    /// The cell at `place` is pointed out, and with it those that lead to its state or use its rule.
    pub fn draw(
        &self,
        built: &Built,
        canvas: &mut Canvas,
        inside: Rect,
        place: Option<Place>,
        is_cursor: bool,
    ) {
        let sheet = built.sheet();
        let rows = self
            .rows
            .visible(height(inside).saturating_sub(1), sheet.row_count());
        let own: Vec<Move> = place.map_or(Vec::new(), |it| built.table.moves(it.row, it.column));
        let is_akin = |action: &Move| match *action {
            Move::Shift(state) | Move::Goto(state) => place.is_some_and(|it| it.row == state),
            other => own.contains(&other),
        };
        for (y, number) in (1..).zip(rows.clone()) {
            let name = part(inside, 1, y, built.name_width, 1);
            match sheet.lr() {
                Some(_) => canvas.right(name, &sheet.row_name(number)),
                None => canvas.line(name, &sheet.row_name(number)),
            };
            let is_target = own
                .iter()
                .any(|it| matches!(*it, Move::Shift(to) | Move::Goto(to) if to == number));
            if is_target || place.is_some_and(|it| it.row == number) {
                canvas.mark(name, Part::Lit);
            }
        }
        let mut x = built.name_width + GAP;
        let mut column = self.left;
        while let Some(&columns) = built.widths.get(column)
            && (x + GAP + columns <= width(inside) || column == self.left)
        {
            if column == self.left || Some(column) == sheet.first_goto() {
                for y in 0..=rows.len() {
                    canvas.sign(part(inside, x, y, 1, 1), '│', Part::Border);
                }
            }
            let header = part(inside, x + GAP, 0, columns, 1);
            canvas.line(header, &sheet.header(column));
            if place.is_some_and(|it| it.column == column) {
                canvas.mark(header, Part::Lit);
            }
            for (y, number) in (1..).zip(rows.clone()) {
                let area = part(inside, x + GAP, y, columns, 1);
                let cell = sheet.cell(number, column);
                canvas.line(
                    area,
                    &if cell.width() == 0 {
                        Line::of("·", Tone::Dim)
                    } else {
                        cell
                    },
                );
                canvas.target(
                    area,
                    Target::Cell {
                        from: number,
                        to: column,
                    },
                );
                if place
                    == Some(Place {
                        row: number,
                        column,
                    })
                {
                    canvas.select(area);
                } else if is_cursor && built.table.moves(number, column).iter().any(is_akin) {
                    canvas.mark(area, Part::Lit);
                }
            }
            x += GAP + columns;
            column += 1;
        }
        let sides = [
            ("←", self.left > 0),
            ("↑", rows.start > 0),
            ("↓", rows.end < sheet.row_count()),
            ("→", column < built.widths.len()),
        ];
        canvas.corner_note(inside, &arrows(&sides));
        if built.widths.is_empty() {
            canvas.placeholder(
                row(inside, 0),
                "The table is empty: the grammar derives nothing.",
            );
        }
    }
}
