//! Painting that is safe at any size, and that notes what the mouse would hit.

use super::area::{self, beyond, cell, height, left, padded, part, row, width};
use super::ascii;
use super::ruler::Ruler;
use super::theme::Theme;
use crate::present::rich::{Line, Tone};
use crate::tui::config::{Action, Part};
use ratatui::buffer::Buffer;
use ratatui::layout::{HorizontalAlignment, Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, BorderType, Widget};
use unicode_width::UnicodeWidthStr;

/// A title keeps so many columns, however long the caption in the corner is.
const LEAST_TITLE: usize = 12;

/// What stands at a place on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Action(Action),
    /// A byte of the pane's text.
    Text(usize),
    Cell {
        from: usize,
        to: usize,
    },
    /// An entry of the pane's list, or a place of its tree.
    Row(usize),
    /// A step of the derivation, by how many steps it lies back.
    Step(usize),
    Dialog,
    Choice(usize),
}

/// What a frame has beside its characters.
#[derive(Default)]
pub struct Painted {
    /// Later ones lie over earlier ones.
    targets: Vec<(Rect, Target)>,
    /// Where the terminal's cursor belongs.
    pub cursor: Option<Position>,
}

impl Painted {
    pub fn target_at(&self, position: Position) -> Option<Target> {
        self.targets
            .iter()
            .rev()
            .find(|(area, _)| area.contains(position))
            .map(|&(_, target)| target)
    }
}

pub struct Canvas<'a> {
    buffer: &'a mut Buffer,
    theme: &'a Theme,
    pub ruler: Ruler,
    /// Places that show the user's own text, which `--ascii` leaves alone.
    verbatim: Vec<Rect>,
    painted: Painted,
}

impl<'a> Canvas<'a> {
    pub fn new(buffer: &'a mut Buffer, theme: &'a Theme, ruler: Ruler) -> Self {
        buffer.set_style(buffer.area, theme.style(Part::Base));
        Canvas {
            buffer,
            theme,
            ruler,
            verbatim: Vec::new(),
            painted: Painted::default(),
        }
    }

    pub fn style(&self, part: impl Into<Part>) -> Style {
        self.theme.style(part)
    }

    pub fn target(&mut self, area: Rect, target: Target) {
        self.painted.targets.push((area, target));
    }

    pub fn set_cursor(&mut self, cursor: Option<Position>) {
        self.painted.cursor = cursor;
    }

    pub fn cursor(&self) -> Option<Position> {
        self.painted.cursor
    }

    pub fn keep_verbatim(&mut self, area: Rect) {
        self.verbatim.push(area);
    }

    /// Lays a look over what is there.
    pub fn mark(&mut self, area: Rect, part: Part) {
        self.buffer.set_style(area, self.theme.style(part));
    }

    /// Marks the user's place. Colours go first, since reversing them would make a patchwork.
    pub fn select(&mut self, area: Rect) {
        let plain = Style::reset().patch(self.theme.style(Part::Base));
        self.buffer
            .set_style(area, plain.patch(self.theme.style(Part::Cursor)));
    }

    /// The user's place in a pane that has the focus, and otherwise a place that the selection
    /// lights up.
    pub fn point_out(&mut self, area: Rect, focused: bool) {
        if focused {
            self.select(area)
        } else {
            self.mark(area, Part::Lit)
        }
    }

    /// Writes on the first row of `area`, and gives the columns that this took.
    pub fn text(&mut self, area: Rect, text: &str, style: Style) -> usize {
        let area = area.intersection(self.buffer.area);
        if area.is_empty() {
            return 0;
        }
        let (end, _) = self
            .buffer
            .set_stringn(area.x, area.y, text, width(area), style);
        usize::from(end - area.x)
    }

    /// Writes one character of a drawing.
    pub fn sign(&mut self, area: Rect, sign: char, look: Part) {
        self.text(area, sign.encode_utf8(&mut [0; 4]), self.style(look));
    }

    /// A line across the first row of `area`.
    pub fn divider(&mut self, area: Rect) {
        self.text(area, &"─".repeat(width(area)), self.style(Part::Border));
    }

    /// Writes a line that has been measured for its place, and gives the area that it took.
    pub fn exact(&mut self, area: Rect, line: &Line) -> Rect {
        let is_cut = line.width() > width(area);
        let room = left(area, width(area).saturating_sub(is_cut.into()));
        let mut used = 0;
        for stretch in &line.parts {
            used += self.text(beyond(room, used), &stretch.text, self.style(stretch.tone));
        }
        if is_cut {
            used += self.text(cell(area, used, 0), "…", self.style(Part::Dim));
        }
        part(area, 0, 0, used, 1)
    }

    /// Writes a line, with `…` where it is cut.
    pub fn line(&mut self, area: Rect, line: &Line) -> Rect {
        self.exact(area, &self.ruler.spelled(line))
    }

    /// Writes a line that ends at the right edge.
    pub fn right(&mut self, area: Rect, line: &Line) -> Rect {
        self.line(
            beyond(area, width(area).saturating_sub(self.ruler.width(line))),
            line,
        )
    }

    /// Writes lines one under the other, and gives how many fitted.
    pub fn lines(&mut self, area: Rect, lines: &[Line]) -> usize {
        let fitting = &lines[..lines.len().min(height(area))];
        for (y, line) in fitting.iter().enumerate() {
            self.line(row(area, y), line);
        }
        fitting.len()
    }

    /// Like [`lines`](Self::lines), with `…` at the end of the last one if more would follow.
    pub fn clipped_lines(&mut self, area: Rect, mut lines: Vec<Line>) -> usize {
        if lines.len() > height(area)
            && let Some(last) = height(area).checked_sub(1)
        {
            lines[last] = std::mem::take(&mut lines[last]).padded(width(area) + 1);
        }
        self.lines(area, &lines)
    }

    /// Writes a line over as many rows as it needs, and gives how many it took.
    pub fn paragraph(&mut self, area: Rect, line: &Line) -> usize {
        self.clipped_lines(area, self.ruler.wrap(line, width(area), 0))
    }

    /// What a pane says when it has nothing to show.
    pub fn placeholder(&mut self, area: Rect, text: impl AsRef<str>) {
        self.paragraph(padded(area), &Line::dim(text));
    }

    /// Clears an area and draws its border, heavy where it has the focus. Gives the inside.
    pub fn frame(&mut self, area: Rect, title: &Line, corner: &Line, focused: bool) -> Rect {
        let area = area.intersection(self.buffer.area);
        self.clear(area);
        let inside = area::inside(area);
        if inside == area {
            return inside;
        }
        let (border, look) = if focused {
            (BorderType::Thick, Part::Focus)
        } else {
            (BorderType::Rounded, Part::Border)
        };
        Block::bordered()
            .border_type(border)
            .border_style(self.style(look))
            .render(area, self.buffer);

        let upper_border = part(area, 1, 0, width(inside), 1);
        // Each caption has a space on both sides, and a piece of the border stands between the two.
        let both_fit = title.width() + corner.width() + 5 <= width(inside);
        // A dim corner is only a hint, and gives way to the title.
        let has_corner = both_fit || !corner.is_all(Tone::Dim);
        let corner_width = if has_corner {
            self.caption(upper_border, corner, HorizontalAlignment::Right)
        } else {
            0
        };
        let title_room = (width(inside) - corner_width).max(LEAST_TITLE);
        self.caption(
            left(upper_border, title_room),
            title,
            HorizontalAlignment::Left,
        );
        inside
    }

    /// Writes on the left of the lower border of a frame, if it has one.
    pub fn footnote(&mut self, inside: Rect, line: &Line) {
        self.caption(lower_border(inside), line, HorizontalAlignment::Left);
    }

    /// Like [`footnote`](Self::footnote), on the right.
    pub fn corner_note(&mut self, inside: Rect, line: &Line) {
        self.caption(lower_border(inside), line, HorizontalAlignment::Right);
    }

    /// Gives the columns that it took.
    fn caption(&mut self, border: Rect, line: &Line, side: HorizontalAlignment) -> usize {
        let text_width = self.ruler.width(line);
        if text_width == 0 || border.is_empty() {
            return 0;
        }
        let columns = (text_width + 2).min(width(border));
        let x = if side == HorizontalAlignment::Right {
            width(border) - columns
        } else {
            0
        };
        let place = part(border, x, 0, columns, 1);
        self.clear(place);
        self.line(part(place, 1, 0, columns.saturating_sub(2), 1), line);
        columns
    }

    pub fn clear(&mut self, area: Rect) {
        let area = area.intersection(self.buffer.area);
        // Half of a wide character must not be left standing beside the area.
        for y in area.top()..area.bottom() {
            if let Some(x) = area.x.checked_sub(1)
                && let Some(neighbour) = self.buffer.cell_mut((x, y))
                && neighbour.symbol().width() > 1
            {
                neighbour.set_symbol(" ");
            }
        }
        for position in area.positions() {
            self.buffer[position].reset();
        }
        self.mark(area, Part::Base);
        self.verbatim.retain(|kept| !kept.intersects(area));
    }

    pub fn finish(mut self) -> Painted {
        if self.ruler.ascii {
            self.replace_signs();
        }
        self.painted
    }

    fn replace_signs(&mut self) {
        for position in self.buffer.area.positions() {
            let cell = &mut self.buffer[position];
            if !cell.symbol().is_ascii()
                && !self.verbatim.iter().any(|area| area.contains(position))
                && let Some(plain) = ascii::stand_in(cell.symbol())
            {
                cell.set_char(plain);
            }
        }
    }
}

/// An inside that starts in the first column is that of an area too small for a border.
fn lower_border(inside: Rect) -> Rect {
    let has_border = inside.x > 0 && !inside.is_empty();
    if has_border {
        Rect::new(inside.x, inside.bottom(), inside.width, 1)
    } else {
        Rect::default()
    }
}
