//! Parts of a rectangle. Each is cut to fit, so that painting is safe at any size.

use ratatui::layout::{Margin, Rect};

/// As a width or a height: all that is left.
pub const REST: usize = usize::MAX;

/// A smaller area has no room for a border or a margin.
const LEAST_FRAMED_WIDTH: u16 = 8;
const LEAST_FRAMED_HEIGHT: u16 = 3;

pub fn width(area: Rect) -> usize {
    area.width.into()
}

pub fn height(area: Rect) -> usize {
    area.height.into()
}

/// Counted from the corner of `area`.
pub fn part(area: Rect, x: usize, y: usize, columns: usize, rows: usize) -> Rect {
    let x = x.min(width(area));
    let y = y.min(height(area));
    let columns = columns.min(width(area) - x);
    let rows = rows.min(height(area) - y);
    Rect::new(
        area.x + x as u16,
        area.y + y as u16,
        columns as u16,
        rows as u16,
    )
}

pub fn cell(area: Rect, x: usize, y: usize) -> Rect {
    part(area, x, y, 1, 1)
}

pub fn row(area: Rect, y: usize) -> Rect {
    part(area, 0, y, REST, 1)
}

/// The first so many rows.
pub fn top(area: Rect, rows: usize) -> Rect {
    part(area, 0, 0, REST, rows)
}

/// All but the first so many rows.
pub fn below(area: Rect, rows: usize) -> Rect {
    part(area, 0, rows, REST, REST)
}

/// The first so many columns.
pub fn left(area: Rect, columns: usize) -> Rect {
    part(area, 0, 0, columns, REST)
}

/// All but the first so many columns.
pub fn beyond(area: Rect, columns: usize) -> Rect {
    part(area, columns, 0, REST, REST)
}

/// With a free column on each side.
pub fn padded(area: Rect) -> Rect {
    if area.width > LEAST_FRAMED_WIDTH {
        area.inner(Margin::new(1, 0))
    } else {
        area
    }
}

/// The inside of a frame.
pub fn inside(area: Rect) -> Rect {
    let has_border = area.width >= LEAST_FRAMED_WIDTH && area.height >= LEAST_FRAMED_HEIGHT;
    if has_border {
        area.inner(Margin::new(1, 1))
    } else {
        area
    }
}

/// The columns that text has within a frame and its margins.
pub fn text_width(area: Rect) -> usize {
    width(area).saturating_sub(4)
}
