//! The part of a drawing that is in view, and how it is painted: top-down or as an outline.

use super::drawing::{Drawing, DrawnTree};
use crate::grammar::{Grammar, Input};
use crate::present::layout::Shape;
use crate::present::rich::{Line, Tone};
use crate::present::show;
use crate::tui::config::Part;
use crate::tui::paint::area::{REST, below, beyond, cell, height, part, row, width};
use crate::tui::paint::{Canvas, Target, arrows};
use ratatui::layout::Rect;
use unicode_width::UnicodeWidthChar;

/// A drawing that is wider than its room by more than one part in so many gives way to the outline.
const OVERHANG: usize = 8;
/// The columns that stay in view beside the label at the cursor, and the rows for it and its
/// children.
const MARGIN: usize = 2;
const FAMILY_ROWS: usize = 3;
/// However deep a row of the outline is, so many columns are left for its name.
const NAME_COLUMNS: usize = 34;
/// The outline quotes so many letters of what a node derives.
const QUOTED: usize = 20;

/// A label that was just painted.
pub struct Label {
    pub place: usize,
    pub area: Rect,
}

#[derive(Default)]
pub struct Viewport {
    /// `None` leaves it to the room that there is.
    pub wants_outline: Option<bool>,
    pub is_outline: bool,
    /// Whether the cursor is to be brought into view.
    pub follows_cursor: bool,
    left: usize,
    top: usize,
}

/// The room of one side. Two have a line between them, and a heading each.
pub fn side_area(inside: Rect, drawing: &Drawing, side: usize) -> Rect {
    let count = drawing.sides.len();
    let columns = width(inside).saturating_sub(count - 1) / count;
    below(
        part(inside, side * (columns + 1), 0, columns, REST),
        count - 1,
    )
}

/// The line without its first columns.
fn cut_left(line: &Line, mut columns: usize) -> Line {
    let mut rest = Line::default();
    for stretch in &line.parts {
        for letter in stretch.text.chars() {
            let needs = letter.width().unwrap_or(0);
            if columns == 0 {
                rest.push(letter.to_string(), stretch.tone);
            } else if needs > columns {
                // Half of a wide letter cannot be shown.
                rest = Line::plain(" ");
            }
            columns = columns.saturating_sub(needs);
        }
    }
    rest
}

impl Viewport {
    pub fn pan(&mut self, across: isize, down: isize) {
        self.left = self.left.saturating_add_signed(across);
        self.top = self.top.saturating_add_signed(down);
    }

    fn columns(&self, drawing: &Drawing) -> usize {
        if self.is_outline {
            0
        } else {
            drawing
                .sides
                .iter()
                .map(|side| side.layout.width())
                .max()
                .unwrap_or(0)
        }
    }

    fn rows(&self, drawing: &Drawing) -> usize {
        let rows = |side: &DrawnTree| {
            if self.is_outline {
                side.layout.places.len()
            } else {
                side.layout.height()
            }
        };
        drawing.sides.iter().map(rows).max().unwrap_or(0)
    }

    pub fn fit(&mut self, drawing: &Drawing, cursor: usize, room: Rect) {
        let is_too_wide = drawing
            .sides
            .iter()
            .any(|side| side.layout.width() > width(room) + width(room) / OVERHANG);
        let is_outline = self.wants_outline.unwrap_or(is_too_wide);
        self.follows_cursor |= is_outline != self.is_outline;
        self.is_outline = is_outline;
        if self.follows_cursor
            && let Some(place) = drawing.first().layout.places.get(cursor)
        {
            self.follows_cursor = false;
            let label = place.columns();
            if label.start < self.left + MARGIN || label.end + MARGIN > self.left + width(room) {
                self.left = place.centre.saturating_sub(width(room) / 2);
            }
            let line = if is_outline { cursor } else { 2 * place.depth };
            self.top = self
                .top
                .max((line + FAMILY_ROWS).saturating_sub(height(room)))
                .min(line);
        }
        self.left = self
            .left
            .min(self.columns(drawing).saturating_sub(width(room)));
        self.top = self
            .top
            .min(self.rows(drawing).saturating_sub(height(room)));
    }

    pub fn more(&self, drawing: &Drawing, room: Rect) -> Line {
        let goes_on_below = self.top + height(room) < self.rows(drawing);
        let goes_on_right = self.left + width(room) < self.columns(drawing);
        arrows(&[
            ("←", self.left > 0),
            ("↑", self.top > 0),
            ("↓", goes_on_below),
            ("→", goes_on_right),
        ])
    }

    /// Rows of labels take turns with rows of branches.
    pub fn draw_top_down(&self, side: &DrawnTree, canvas: &mut Canvas, room: Rect) -> Vec<Label> {
        let layout = &side.layout;
        let area = beyond(room, width(room).saturating_sub(layout.width()) / 2);
        let columns = self.left..self.left + width(area);
        let mut labels = Vec::new();
        for y in 0..height(area) {
            let is_branches = (self.top + y) % 2 == 1;
            for index in layout.visible((self.top + y) / 2, columns.clone()) {
                let place = &layout.places[index];
                let own = place.columns();
                if is_branches {
                    self.draw_branch(side, index, canvas, row(area, y));
                } else if own.end > self.left {
                    let text = cut_left(&place.label, self.left.saturating_sub(own.start));
                    let area = canvas.exact(
                        beyond(row(area, y), own.start.saturating_sub(self.left)),
                        &text,
                    );
                    labels.push(Label { place: index, area });
                }
            }
        }
        labels
    }

    fn draw_branch(&self, side: &DrawnTree, index: usize, canvas: &mut Canvas, line: Rect) {
        for (x, sign) in side
            .layout
            .branch(index, self.left..self.left + width(line))
        {
            let place = cell(line, x - self.left, 0);
            match sign {
                '&' => canvas.sign(place, sign, Part::Operator),
                _ if !side.differs(index) => canvas.sign(place, sign, Part::Dim),
                _ if x == side.layout.places[index].centre => canvas.sign(place, '≠', Part::Doubt),
                _ => canvas.sign(place, sign, Part::Doubt),
            }
        }
    }

    /// With `input`, each node is followed by what it derives.
    pub fn draw_outline(
        &self,
        grammar: &Grammar,
        side: &DrawnTree,
        input: Option<&Input>,
        canvas: &mut Canvas,
        area: Rect,
    ) -> Vec<Label> {
        let deepest_guide = (width(area) / 3)
            .min(width(area).saturating_sub(NAME_COLUMNS) / 2)
            .max(2);
        let visible = || {
            side.layout
                .places
                .iter()
                .enumerate()
                .skip(self.top)
                .take(height(area))
        };
        // Deep in a tree, the levels that all the rows share are left out.
        let depths = || visible().map(|(_, place)| place.depth);
        let shared = depths().min().unwrap_or(0).saturating_sub(1);
        let is_too_deep = depths().any(|depth| depth > deepest_guide);
        let hidden = if is_too_deep { shared } else { 0 };
        let is_tight = depths().any(|depth| depth > hidden + deepest_guide);
        let levels = if is_tight {
            2 * deepest_guide
        } else {
            deepest_guide
        };
        let mut labels = Vec::new();
        for (y, (index, place)) in visible().enumerate() {
            let line = row(area, y);
            let guides = canvas.exact(line, &side.layout.guides(index, hidden, levels, is_tight));
            let room = beyond(line, width(guides));
            // Of a chain, the last name says the most.
            let shortened = side
                .node(index)
                .chain
                .filter(|_| place.shape == Shape::Full && place.label.width() > width(room));
            let shortened = shortened.map(|chain| {
                Line::dim("… › ").then(show::symbol(grammar, grammar.rule(chain.last).head))
            });
            let label = canvas.exact(room, shortened.as_ref().unwrap_or(&place.label));
            labels.push(Label {
                place: index,
                area: label,
            });
            if place.shape == Shape::Nothing {
                continue;
            }
            let mut rest = Line::of(if side.differs(index) { " ≠" } else { "" }, Tone::Doubt);
            let node = side.node(index);
            if let Some(input) = input
                && node.rule.is_some()
                && node.from < node.to
            {
                rest.push(
                    format!("  {}", show::substring(input, node.from, node.to, QUOTED)),
                    Tone::Dim,
                );
            }
            canvas.line(beyond(line, width(guides) + width(label)), &rest);
        }
        labels
    }

    /// What a click on a label may hit: in the outline, its whole row.
    pub fn aim(&self, label: &Label, canvas: &mut Canvas, room: Rect) {
        let area = if self.is_outline {
            row(room, usize::from(label.area.y - room.y))
        } else {
            label.area
        };
        canvas.target(area, Target::Row(label.place));
    }
}
