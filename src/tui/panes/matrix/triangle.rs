//! The table of CYK as the triangle of the textbooks, filled or blank.

use super::filling::{Cells, Filling};
use crate::budget::Budget;
use crate::present::rich::Line;
use crate::present::{advice, triangle};
use crate::tui::config::Action;
use crate::tui::paint::area::{height, padded, width};
use crate::tui::paint::{Canvas, Scroll, arrows};
use crate::tui::runtime::worker::{Done, Id, Slot};
use crate::tui::workspace::{Context, Run};
use ratatui::layout::Rect;

/// Nobody fills in a larger one, and the grid shows any length.
const MAX_TOKENS: usize = 60;
const COLUMNS_PER_KEY: isize = 8;

#[derive(Default)]
pub struct Triangle {
    pub is_blank: bool,
    across: Scroll,
    down: Scroll,
    lines: Slot<(Id, bool), Result<Vec<Line>, String>>,
}

impl Triangle {
    pub fn want(&mut self, context: &Context, run: Done<Run>, filling: Filling) {
        let (Cells::Table(table), is_blank) = (filling.cells, self.is_blank) else {
            return;
        };
        self.lines.want(
            context.workers,
            "drawing the triangle",
            (filling.id, is_blank),
            move |budget: &Budget| {
                if run.input.len() > MAX_TOKENS {
                    return Err(format!(
                        "The triangle is for inputs of up to {MAX_TOKENS} tokens."
                    ));
                }
                let cells = table.cyk.cells(&run.input, budget).map_err(advice::stop)?;
                Ok(triangle::lines(
                    table.cyk.grammar(),
                    &run.input,
                    &cells,
                    is_blank,
                ))
            },
        );
    }

    pub fn is_current(&self) -> bool {
        self.lines.current().is_some()
    }

    /// Its columns and rows.
    pub fn size(&self) -> (usize, usize) {
        let lines = self
            .lines
            .latest()
            .and_then(|done| done.as_deref().ok())
            .unwrap_or_default();
        (
            lines.iter().map(Line::width).max().unwrap_or(0),
            lines.len(),
        )
    }

    pub fn scroll(&mut self, action: Action) {
        match action {
            Action::Up => self.down.by(-1),
            Action::Down => self.down.by(1),
            Action::Left => self.across.by(-COLUMNS_PER_KEY),
            Action::Right => self.across.by(COLUMNS_PER_KEY),
            _ => {}
        }
    }

    pub fn fit(&mut self, inside: Rect) {
        let (columns, rows) = self.size();
        self.across.clamp(width(padded(inside)), columns);
        self.down.clamp(height(inside), rows);
    }

    pub fn draw(&self, canvas: &mut Canvas, inside: Rect) {
        let body = padded(inside);
        match self.lines.latest().map(|done| done.as_ref()) {
            Some(Ok(lines)) => {
                let visible = self.down.visible(height(body), lines.len());
                let sides = [
                    ("←", self.across.top > 0),
                    ("↑", visible.start > 0),
                    ("↓", visible.end < lines.len()),
                    ("→", self.across.top + width(body) < self.size().0),
                ];
                canvas.lines(
                    body,
                    &lines[visible]
                        .iter()
                        .map(|line| line.beyond(self.across.top))
                        .collect::<Vec<_>>(),
                );
                canvas.corner_note(inside, &arrows(&sides));
            }
            Some(Err(why)) => canvas.placeholder(inside, why),
            None => {}
        }
    }
}
