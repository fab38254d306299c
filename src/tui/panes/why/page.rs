//! An answer laid out for the room that there is.

use super::answer::Answer;
use crate::present::explanation::{self, Row};
use crate::present::rich::{Line, counted};
use crate::tui::paint::area::{below, height, row, top, width};
use crate::tui::paint::{Canvas, Ruler, Scroll, Target};
use ratatui::layout::Rect;

const HEADLINE_ROWS: usize = 2;
const REMARK_ROWS: usize = 3;
/// Only the rows near the cursor are laid out. They change by so many at a time, so that columns
/// keep still.
const ROWS_A_BATCH: usize = 32;

/// One line of the list, and the place of the cursor that it belongs to.
struct ListLine {
    place: Option<usize>,
    line: Line,
}

#[derive(Default)]
pub struct Page {
    headline: Vec<Line>,
    remark: Vec<Line>,
    list: Vec<ListLine>,
    cursor: usize,
    pub scroll: Scroll,
}

/// The detail of a conjunct stands beside it in `column`, or else under it.
fn row_lines(row: &Row, column: usize, width: usize, ruler: Ruler) -> Vec<Line> {
    if row.conjunct.is_none() {
        return ruler.wrap(&row.line, width, 6);
    }
    let aligned = row.line.clone().padded(column).then(row.detail.clone());
    if ruler.width(&aligned) <= width {
        return vec![aligned];
    }
    [
        ruler.wrap(&row.line, width, 6),
        ruler.wrap(&Line::plain("    ").then(row.detail.clone()), width, 4),
    ]
    .concat()
}

fn list(answer: &Answer, cursor: usize, area: Rect, ruler: Ruler) -> Vec<ListLine> {
    let first = cursor.saturating_sub(height(area)) / ROWS_A_BATCH * ROWS_A_BATCH;
    let near = || {
        answer
            .rows
            .iter()
            .enumerate()
            .skip(first)
            .take(2 * height(area) + ROWS_A_BATCH)
    };
    let conjuncts = near().filter(|(_, row)| row.conjunct.is_some());
    let column = conjuncts
        .map(|(_, row)| row.line.width())
        .max()
        .unwrap_or(0)
        + 2;

    let mut list = Vec::new();
    for (index, row) in near() {
        list.extend(
            row_lines(row, column, width(area), ruler)
                .into_iter()
                .map(|line| ListLine {
                    place: Some(index),
                    line,
                }),
        );
    }
    let heading = match answer.item_count {
        0 => "The cell is empty.".to_owned(),
        count => format!("{} in the cell", counted(count, "dotted conjunct")),
    };
    list.extend([Line::default(), Line::dim(heading)].map(|line| ListLine { place: None, line }));
    for (index, item) in (answer.rows.len()..).zip(&answer.items) {
        list.push(ListLine {
            place: Some(index),
            line: Line::plain("  ").then(item.clone()),
        });
    }
    list
}

impl Page {
    pub fn fit(&mut self, answer: &Answer, cursor: usize, body: Rect, ruler: Ruler) {
        let grammar = answer.run.grammar();
        let wrap = |line: Line| ruler.wrap(&line, width(body), 0);
        self.headline = wrap(explanation::headline(
            grammar,
            &answer.run.input,
            &answer.why,
        ));
        self.remark = explanation::remark(grammar, &answer.why)
            .map(wrap)
            .unwrap_or_default();
        self.cursor = cursor.min(answer.places().saturating_sub(1));

        let area = self.list_area(body);
        self.list = list(answer, self.cursor, area, ruler);
        // The whole of the row comes into view if it can, and at least its first line.
        let is_cursor = |line: &ListLine| line.place == Some(self.cursor);
        for end in [
            self.list.iter().rposition(is_cursor),
            self.list.iter().position(is_cursor),
        ] {
            self.scroll
                .show(end.unwrap_or(0), height(area), self.list.len());
        }
    }

    fn list_area(&self, body: Rect) -> Rect {
        below(
            body,
            self.headline.len().min(HEADLINE_ROWS) + self.remark.len().min(REMARK_ROWS),
        )
    }

    pub fn draw(&self, canvas: &mut Canvas, body: Rect, is_focused: bool) {
        let used = canvas.clipped_lines(top(body, HEADLINE_ROWS), self.headline.clone());
        canvas.clipped_lines(top(below(body, used), REMARK_ROWS), self.remark.clone());
        let area = self.list_area(body);
        for (y, ListLine { place, line }) in self.list
            [self.scroll.visible(height(area), self.list.len())]
        .iter()
        .enumerate()
        {
            canvas.line(row(area, y), line);
            if let Some(place) = place {
                canvas.target(row(area, y), Target::Row(*place));
            }
            if is_focused && *place == Some(self.cursor) {
                canvas.select(row(area, y));
            }
        }
    }
}
