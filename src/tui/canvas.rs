//! Painting that is safe at any size, and that notes what the mouse would hit.

use super::actions::Action;
use super::panes::Pane;
use super::theme::{Part, Theme};
use crate::export::rich::{Line, Tone};
use crate::grammar::spelling::characters;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, BorderType, Widget};
use std::borrow::Cow;
use std::cell::Cell;
use unicode_width::UnicodeWidthStr;

/// What stands at a place on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Pane(Pane),
    Action(Action),
    /// A byte of the pane's text.
    Text(usize),
    Cell(usize, usize),
    /// An entry of the pane's list, or a place of its tree.
    Row(usize),
    /// A step of the derivation, by its place among those shown.
    Step(usize),
    Dialog,
    Choice(usize),
}

/// For `--ascii`: the signs that become words, and those that become one other sign.
const SPELLED: [(&str, &str); 7] =
    [("→", "->"), ("←", "<-"), ("⇒", "=>"), ("ε", "eps"), ("…", "..."), ("✓", "+"), ("✗", "x")];
#[rustfmt::skip]
const SIGNS: [(&str, &str); 19] = [
    ("─", "-"), ("━", "="), ("│", "|"), ("┃┏┓┗┛", "#"), ("┌┐└┘╭╮╰╯├┤┬┴┼✓", "+"),
     ("╌", "~"), ("╎", ":"), ("·…", "."), ("•●", "*"), ("○↻", "o"), ("×✗", "x"), ("→⇒▶▷›", ">"),
    ("←◀◁", "<"), ("↑", "^"), ("↓", "v"), ("↕≠", "!"), ("ε", "_"), ("▘▝▀▖▌▞▛▗▚▐▜▄▙▟█", "#"), ("\u{fffd}", "?"),
];

pub(super) struct Canvas<'a> {
    buffer: &'a mut Buffer,
    theme: &'a Theme,
    ascii: bool,
    /// Places that show the user's own text, which `--ascii` leaves alone.
    verbatim: Vec<Rect>,
    pub targets: Vec<(Rect, Target)>,
    pub cursor: Option<Position>,
}

/// Part of an area, counted from its corner and cut to fit.
pub(super) fn part(area: Rect, x: usize, y: usize, width: usize, height: usize) -> Rect {
    let (x, y) = (x.min(area.width.into()), y.min(area.height.into()));
    let (width, height) = (width.min(usize::from(area.width) - x), height.min(usize::from(area.height) - y));
    Rect::new(area.x + x as u16, area.y + y as u16, width as u16, height as u16)
}

pub(super) fn row(area: Rect, y: usize) -> Rect {
    part(area, 0, y, usize::MAX, 1)
}

pub(super) fn below(area: Rect, rows: usize) -> Rect {
    part(area, 0, rows, usize::MAX, usize::MAX)
}

pub(super) fn padded(area: Rect) -> Rect {
    if area.width > 8 { area.inner(Margin::new(1, 0)) } else { area }
}

/// Moves the first visible entry as little as brings `wanted` into view, and gives it.
pub(super) fn scroll_to(top: &Cell<usize>, wanted: usize, room: usize, total: usize) -> usize {
    top.set(top.get().min(wanted).max((wanted + 1).saturating_sub(room.max(1))).min(total.saturating_sub(room.max(1))));
    top.get()
}

/// The arrows of the sides on which there is more to see.
pub(super) fn arrows(sides: &[(&str, bool)]) -> Line {
    Line::dim(sides.iter().filter(|(_, has_more)| *has_more).map(|(arrow, _)| *arrow).collect::<String>())
}

/// Breaks a line at spaces where it can. The lines after the first are indented.
pub(super) fn wrap(line: &Line, width: usize, indent: usize) -> Vec<Line> {
    let (width, indent) = (width.max(2), indent.min(width / 2));
    let letters: Vec<(&str, Tone)> = line
        .parts
        .iter()
        .flat_map(|(text, tone)| characters(text).map(|(_, letter)| (letter, *tone)))
        .take(4000)
        .collect();
    let (mut lines, mut current, mut used) = (Vec::new(), Line::default(), 0);
    for word in letters.split_inclusive(|(letter, _)| *letter == " ") {
        let needs: usize = word.iter().filter(|(letter, _)| *letter != " ").map(|(letter, _)| letter.width()).sum();
        for (at, &(letter, tone)) in word.iter().enumerate() {
            let needs = if at == 0 && needs <= width - indent { needs } else { letter.width() };
            if used + needs > width && letter != " " {
                lines.push(std::mem::replace(&mut current, Line::default().padded(indent)));
                used = indent;
            }
            if used < width {
                current.push(letter, tone);
            }
            used += letter.width();
        }
    }
    lines.push(current);
    lines
}

impl<'a> Canvas<'a> {
    pub fn new(buffer: &'a mut Buffer, theme: &'a Theme, ascii: bool) -> Self {
        buffer.set_style(buffer.area, theme.style(Part::Base));
        Canvas { buffer, theme, ascii, verbatim: Vec::new(), targets: Vec::new(), cursor: None }
    }

    pub fn style(&self, part: impl Into<Part>) -> Style {
        self.theme.style(part)
    }

    pub fn target(&mut self, area: Rect, target: Target) {
        self.targets.push((area, target));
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
        self.buffer
            .set_style(area, Style::reset().patch(self.theme.style(Part::Base)).patch(self.theme.style(Part::Cursor)));
    }

    /// The user's place in a pane that has the focus, and otherwise a place that the selection lights up.
    pub fn point_out(&mut self, area: Rect, focused: bool) {
        if focused { self.select(area) } else { self.mark(area, Part::Lit) }
    }

    /// Writes on the first row of `area`, and gives the columns that this took.
    pub fn text(&mut self, area: Rect, text: &str, style: Style) -> usize {
        let (area, text) = (area.intersection(self.buffer.area), text.replace('\u{a0}', " "));
        if area.is_empty() {
            0
        } else {
            usize::from(self.buffer.set_stringn(area.x, area.y, text, area.width.into(), style).0 - area.x)
        }
    }

    /// The line as it is drawn, which under `--ascii` is wider.
    pub fn spelled<'b>(&self, line: &'b Line) -> Cow<'b, Line> {
        if !self.ascii {
            return Cow::Borrowed(line);
        }
        let spell = |text: &String| SPELLED.iter().fold(text.clone(), |text, (sign, word)| text.replace(sign, word));
        Cow::Owned(Line { parts: line.parts.iter().map(|(text, tone)| (spell(text), *tone)).collect() })
    }

    /// Writes a line that has been measured for its place, and gives the area that it took.
    pub fn exact(&mut self, area: Rect, line: &Line) -> Rect {
        let width = usize::from(area.width);
        let room = if line.width() > width { width.saturating_sub(1) } else { width };
        let mut used = 0;
        for (text, tone) in &line.parts {
            used += self.text(part(area, used, 0, room - used, 1), text, self.style(*tone));
        }
        if room < width {
            used += self.text(part(area, used, 0, 1, 1), "…", self.style(Part::Dim));
        }
        part(area, 0, 0, used, 1)
    }

    /// Writes a line, with `…` where it is cut.
    pub fn line(&mut self, area: Rect, line: &Line) -> Rect {
        self.exact(area, &self.spelled(line))
    }

    pub fn right(&mut self, area: Rect, line: &Line) -> Rect {
        self.line(
            part(area, usize::from(area.width).saturating_sub(self.spelled(line).width()), 0, usize::MAX, 1),
            line,
        )
    }

    pub fn wrap(&self, line: &Line, area: Rect, indent: usize) -> Vec<Line> {
        wrap(&self.spelled(line), area.width.into(), indent)
    }

    /// Writes lines one under the other, and gives how many fitted.
    pub fn lines<'b>(&mut self, area: Rect, lines: impl IntoIterator<Item = &'b Line>) -> usize {
        (0..usize::from(area.height)).zip(lines).map(|(y, line)| self.line(row(area, y), line)).count()
    }

    pub fn paragraph(&mut self, area: Rect, line: &Line) -> usize {
        let mut lines = self.wrap(line, area, 0);
        let room = usize::from(area.height);
        if lines.len() > room && room > 0 {
            lines[room - 1] = std::mem::take(&mut lines[room - 1]).padded(area.width.into()).say("  ");
        }
        self.lines(area, &lines)
    }

    /// What a pane says when it has nothing to show.
    pub fn placeholder(&mut self, area: Rect, text: impl AsRef<str>) {
        self.paragraph(padded(area), &Line::dim(text));
    }

    /// Clears an area and draws its border, heavy where it has the focus. Gives the inside.
    pub fn frame(&mut self, area: Rect, title: &Line, corner: &Line, focused: bool) -> Rect {
        let area = area.intersection(self.buffer.area);
        self.clear(area);
        let inside = inside(area);
        if inside != area {
            let (shape, look) =
                if focused { (BorderType::Thick, Part::Focus) } else { (BorderType::Rounded, Part::Border) };
            Block::bordered().border_type(shape).border_style(self.style(look)).render(area, self.buffer);
            let room = usize::from(inside.width);
            // A dim corner is only a hint, and gives way to the title.
            let is_hint = corner.parts.iter().all(|part| part.1 == Tone::Dim);
            let gives_way = is_hint && title.width() + corner.width() + 5 > room;
            let corner_width = if gives_way { 0 } else { self.caption(part(area, 1, 0, room, 1), corner, true) };
            self.caption(part(area, 1, 0, room.saturating_sub(corner_width).max(room.min(12)), 1), title, false);
        }
        inside
    }

    /// Writes on the lower border of a frame, if it has one.
    pub fn footnote(&mut self, inside: Rect, line: &Line, at_right: bool) {
        if inside.x > 0 && !inside.is_empty() {
            self.caption(Rect::new(inside.x, inside.bottom(), inside.width, 1), line, at_right);
        }
    }

    fn caption(&mut self, area: Rect, line: &Line, at_right: bool) -> usize {
        let width = match self.spelled(line).width() {
            0 => return 0,
            width => (width + 2).min(area.width.into()),
        };
        let place = part(area, if at_right { usize::from(area.width) - width } else { 0 }, 0, width, 1);
        self.clear(place);
        self.line(part(place, 1, 0, width.saturating_sub(2), 1), line);
        width
    }

    pub fn clear(&mut self, area: Rect) {
        let area = area.intersection(self.buffer.area);
        // Half of a wide character must not be left standing beside the area.
        for y in area.top()..area.bottom() {
            if let Some(cell) = area
                .x
                .checked_sub(1)
                .and_then(|x| self.buffer.cell_mut((x, y)))
                .filter(|cell| cell.symbol().width() > 1)
            {
                cell.set_symbol(" ");
            }
        }
        area.positions().for_each(|position| self.buffer[position].reset());
        self.mark(area, Part::Base);
        self.verbatim.retain(|kept| !kept.intersects(area));
    }

    /// Gives the targets, and where the terminal's cursor belongs.
    pub fn finish(self) -> (Vec<(Rect, Target)>, Option<Position>) {
        for position in self.buffer.area.positions().filter(|_| self.ascii) {
            let cell = &mut self.buffer[position];
            if !cell.symbol().is_ascii() && !self.verbatim.iter().any(|area| area.contains(position)) {
                let digit = cell
                    .symbol()
                    .chars()
                    .next()
                    .filter(|letter| ('₀'..='₉').contains(letter))
                    .map(|letter| (letter as u32 - '₀' as u32).to_string());
                if let Some(plain) = SIGNS
                    .iter()
                    .find(|(signs, _)| signs.contains(cell.symbol()))
                    .map(|(_, plain)| (*plain).to_owned())
                    .or(digit)
                {
                    cell.set_symbol(&plain);
                }
            }
        }
        (self.targets, self.cursor)
    }
}

/// The inside of a frame. An area too small for a border has none.
pub(super) fn inside(area: Rect) -> Rect {
    if area.width >= 8 && area.height >= 3 { area.inner(Margin::new(1, 1)) } else { area }
}
