//! Moving through a list, and scrolling it.

use crate::present::rich::Line;
use crate::tui::config::Action;
use std::ops::Range;

const PAGE: usize = 10;

/// The first entry of a list that is in view.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scroll {
    pub top: usize,
}

impl Scroll {
    /// Moves as little as brings `wanted` into view, and leaves no room unused below the list.
    pub fn show(&mut self, wanted: usize, room: usize, total: usize) {
        let room = room.max(1);
        self.top = self.top.clamp((wanted + 1).saturating_sub(room), wanted);
        self.clamp(room, total);
    }

    pub fn clamp(&mut self, room: usize, total: usize) {
        self.top = self.top.min(total.saturating_sub(room));
    }

    pub fn by(&mut self, entries: isize) {
        self.top = self.top.saturating_add_signed(entries);
    }

    pub fn visible(self, room: usize, total: usize) -> Range<usize> {
        self.top.min(total)..total.min(self.top.saturating_add(room))
    }
}

/// An index moved by a key that goes through a list.
pub fn moved(index: usize, count: usize, action: Action) -> usize {
    let wanted = match action {
        Action::Up => index.saturating_sub(1),
        Action::Down => index + 1,
        Action::PageUp => index.saturating_sub(PAGE),
        Action::PageDown => index + PAGE,
        Action::Home => 0,
        Action::End => count,
        _ => index,
    };
    wanted.min(count.saturating_sub(1))
}

/// The arrows of the sides on which there is more to see.
pub fn arrows(sides: &[(&str, bool)]) -> Line {
    Line::dim(
        sides
            .iter()
            .filter(|(_, has_more)| *has_more)
            .map(|(arrow, _)| *arrow)
            .collect::<String>(),
    )
}
