//! One column of the matrix as a list, which is an Earley set. On a long input with few items a
//! column, a grid would be nearly all blank.

use crate::budget::{Budget, Stop};
use crate::present::rich::{Line, Tone};
use crate::present::show;
use crate::recognize::Chart;
use crate::tui::config::Part;
use crate::tui::paint::area::{beyond, height, row};
use crate::tui::paint::{Canvas, Scroll, Target};
use crate::tui::workspace::{Run, Substring};
use ratatui::layout::Rect;

/// An input of up to so many tokens always starts as a grid.
pub const GRID_TOKENS: usize = 32;
/// A column is sparse if it has items in fewer than one of so many cells.
const SPARSE: usize = 4;
/// So many cells on each side of the cursor are listed, with so many items each.
const CELLS_AROUND: usize = 40;
const ITEMS_PER_CELL: usize = 30;
const QUOTED_TOKENS: usize = 14;

pub fn is_sparse(chart: &Chart) -> bool {
    let length = chart.tokens().len();
    let alive = chart.last_alive();
    let mut reader = chart.reader();
    length > GRID_TOKENS
        && [alive / 2, alive]
            .iter()
            .all(|&column| reader.occupied(column).len() * SPARSE < length)
}

struct Row {
    from: usize,
    item: Line,
    /// The substring, beside the first item of a cell.
    quoted: Line,
}

pub struct ItemSet {
    pub column: usize,
    rows: Vec<Row>,
}

impl ItemSet {
    pub fn new(
        run: &Run,
        chart: &Chart,
        Substring { from: cursor, to }: Substring,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let grammar = run.grammar();
        let mut reader = chart.reader();
        let origins = reader.occupied(to);
        let first = origins
            .partition_point(|&from| from < cursor)
            .saturating_sub(CELLS_AROUND);
        let mut rows = Vec::new();
        for &from in origins.iter().skip(first).take(2 * CELLS_AROUND) {
            budget.check()?;
            for (index, &item) in reader
                .cell(from, to)
                .items
                .iter()
                .take(ITEMS_PER_CELL)
                .enumerate()
            {
                let quoted = if index == 0 && from < to {
                    Line::dim(show::substring(&run.input, from, to, QUOTED_TOKENS))
                } else {
                    Line::default()
                };
                rows.push(Row {
                    from,
                    item: show::item(grammar, item),
                    quoted,
                });
            }
        }
        Ok(ItemSet { column: to, rows })
    }

    /// The origin of the next cell above or below that has items.
    pub fn neighbour(&self, from: usize, is_below: bool) -> Option<usize> {
        let mut origins = self.rows.iter().map(|row| row.from);
        if is_below {
            origins.find(|&other| other > from)
        } else {
            origins.rfind(|&other| other < from)
        }
    }

    pub fn fit(&self, scroll: &mut Scroll, from: usize, area: Rect) {
        let first = self.rows.partition_point(|row| row.from < from);
        let end = self.rows.partition_point(|row| row.from <= from);
        for wanted in [end.saturating_sub(1), first] {
            scroll.show(wanted, height(area), self.rows.len());
        }
    }

    pub fn draw(
        &self,
        canvas: &mut Canvas,
        area: Rect,
        scroll: Scroll,
        cursor: usize,
        is_focused: bool,
    ) {
        if self.rows.is_empty() {
            return canvas.placeholder(area, "This column is empty: no item gets this far.");
        }
        let digits = self.column.to_string().len();
        let visible = &self.rows[scroll.visible(height(area), self.rows.len())];
        let item_width = visible
            .iter()
            .map(|row| row.item.width())
            .max()
            .unwrap_or(0)
            + 2;
        for (y, Row { from, item, quoted }) in visible.iter().enumerate() {
            let place = row(area, y);
            let (opening, closing, tone) = if *from == cursor {
                ('[', ']', Tone::Strong)
            } else {
                (' ', ' ', Tone::Dim)
            };
            let origin = canvas.line(
                place,
                &Line::of(format!("{opening}{from:>digits$}{closing}"), tone),
            );
            let line = if quoted.width() > 0 {
                item.clone().padded(item_width).then(quoted.clone())
            } else {
                item.clone()
            };
            canvas.line(beyond(place, digits + 3), &line);
            canvas.target(
                place,
                Target::Cell {
                    from: *from,
                    to: self.column,
                },
            );
            match (*from == cursor, is_focused) {
                (true, true) => canvas.select(origin),
                (true, false) => canvas.mark(origin, Part::Lit),
                (false, _) => {}
            }
        }
    }
}
