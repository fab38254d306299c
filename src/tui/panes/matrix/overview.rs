//! A picture of the whole matrix, which shows where one nonterminal holds. A character has two by
//! two pixels.

use crate::budget::{Budget, Stop};
use crate::grammar::Nonterminal;
use crate::present::rich::Line;
use crate::present::show;
use crate::recognize::Chart;
use crate::tui::config::Part;
use crate::tui::paint::area::{REST, cell, height, part, row, width};
use crate::tui::paint::{Canvas, Target};
use crate::tui::workspace::Substring;
use ratatui::layout::{Rect, Size};
use std::ops::Range;

/// By the pixels that are on: 1 is the upper left, 2 the upper right, 4 and 8 the lower ones.
const BLOCKS: [char; 16] = [
    ' ', '▘', '▝', '▀', '▖', '▌', '▞', '▛', '▗', '▚', '▐', '▜', '▄', '▙', '▟', '█',
];

pub struct Overview {
    pub name: Line,
    positions: usize,
    /// In pixels.
    width: usize,
    height: usize,
    pixels: Vec<bool>,
}

/// The place of the picture, inside its axes.
pub fn picture_area(inside: Rect, length: usize) -> Rect {
    let gutter = length.to_string().len() + 2;
    part(
        inside,
        gutter,
        1,
        width(inside).saturating_sub(gutter + 1),
        REST,
    )
}

impl Overview {
    /// `size` is in characters.
    pub fn new(
        chart: &Chart,
        nonterminal: Nonterminal,
        size: Size,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let positions = chart.tokens().len() + 1;
        let width = 2 * usize::from(size.width);
        let height = 2 * usize::from(size.height);
        let name = show::symbol(chart.grammar(), nonterminal);
        let mut overview = Overview {
            name,
            positions,
            width,
            height,
            pixels: vec![false; width * height],
        };
        let mut reader = chart.reader();
        for to in 0..positions {
            budget.check()?;
            budget.report(to, positions);
            let mut earliest = 0;
            while let Some(from) = reader.next_origin(nonterminal.0, earliest, to) {
                // One origin is enough for a row of pixels.
                let next_row = overview.set(from, to);
                earliest = (next_row * positions).div_ceil(height.max(1)).max(from + 1);
            }
            if reader.is_finished(nonterminal, to, to) {
                overview.set(to, to);
            }
        }
        Ok(overview)
    }

    /// The pixels that a position covers along an axis of this many.
    fn cover(&self, position: usize, pixels: usize) -> Range<usize> {
        let start = position * pixels / self.positions;
        start
            ..((position + 1) * pixels / self.positions)
                .max(start + 1)
                .min(pixels)
    }

    /// Gives the row of pixels after those that it set.
    fn set(&mut self, from: usize, to: usize) -> usize {
        let rows = self.cover(from, self.height);
        let columns = self.cover(to, self.width);
        for y in rows.clone() {
            self.pixels[y * self.width..][columns.clone()].fill(true);
        }
        rows.end
    }

    fn block(&self, x: usize, y: usize) -> char {
        let on = |right: usize, lower: usize| {
            usize::from(self.pixels[(2 * y + lower) * self.width + 2 * x + right])
        };
        BLOCKS[on(0, 0) | on(1, 0) << 1 | on(0, 1) << 2 | on(1, 1) << 3]
    }

    /// The positions that one character stands for, down and across.
    pub fn stride(&self) -> Substring {
        let along = |pixels: usize| (2 * self.positions).div_ceil(pixels.max(1)).max(1);
        Substring::new(along(self.height), along(self.width))
    }

    pub fn length(&self) -> usize {
        self.positions - 1
    }

    pub fn draw(&self, canvas: &mut Canvas, inside: Rect, Substring { from, to }: Substring) {
        let last = self.length();
        let grid = part(
            picture_area(inside, last),
            0,
            0,
            self.width / 2,
            self.height / 2,
        );
        self.draw_blocks(canvas, grid);

        let gutter = usize::from(grid.x - inside.x);
        let rows_axis = part(inside, 0, 1, gutter.saturating_sub(1), REST);
        canvas.right(
            row(rows_axis, height(grid).saturating_sub(1)),
            &Line::dim(last.to_string()),
        );
        canvas.right(row(rows_axis, 0), &Line::dim("0"));
        let columns_axis = part(inside, gutter, 0, width(grid), 1);
        canvas.line(columns_axis, &Line::dim("0"));
        canvas.right(columns_axis, &Line::dim(last.to_string()));

        canvas.select(cell(
            grid,
            self.cover(to, self.width).start / 2,
            self.cover(from, self.height).start / 2,
        ));
        canvas.corner_note(inside, &Line::dim(format!("{from}..{to}")));
    }

    fn draw_blocks(&self, canvas: &mut Canvas, grid: Rect) {
        // The position in the middle of a character.
        let position =
            |at: usize, of: usize| ((2 * at + 1) * self.positions / (2 * of)).min(self.length());
        for y in 0..height(grid) {
            for x in 0..width(grid) {
                let from = position(y, height(grid));
                let to = position(x, width(grid));
                match self.block(x, y) {
                    // Dots show where the triangle is.
                    ' ' if from <= to && x % 2 == 0 => {
                        canvas.sign(cell(grid, x, y), '·', Part::Border)
                    }
                    ' ' => {}
                    block => canvas.sign(cell(grid, x, y), block, Part::Nonterminal),
                }
                canvas.target(cell(grid, x, y), Target::Cell { from, to });
            }
        }
    }
}
