//! Paints the rules before and after one stage.

use super::outcome::{MarkedRules, Shown};
use crate::present::rich::{Line, Tone, counted, number};
use crate::tui::paint::Canvas;
use crate::tui::paint::area::{height, padded, width};
use ratatui::layout::{Constraint, Layout, Rect};

/// `top` is the first rule in view.
pub fn draw(stage: &Shown, top: usize, canvas: &mut Canvas, area: Rect) {
    let [left, right] =
        Layout::horizontal([Constraint::Length(area.width / 2), Constraint::Fill(1)]).areas(area);
    let gone = Line::of(format!("{} gone", number(&stage.before.changes)), Tone::Bad);
    let new = Line::of(format!("{} new", number(&stage.after.changes)), Tone::Good);
    draw_side(&stage.before, "Before", gone, top, canvas, left);
    draw_side(&stage.after, "After", new, top, canvas, right);
}

fn draw_side(
    side: &MarkedRules,
    name: &str,
    changes: Line,
    top: usize,
    canvas: &mut Canvas,
    area: Rect,
) {
    let title = Line::of(name, Tone::Strong).with(
        format!(" · {}", counted(side.rules.len(), "rule")),
        Tone::Dim,
    );
    let corner = if side.changes > 0 {
        changes
    } else {
        Line::default()
    };
    let inside = canvas.frame(area, &title, &corner, false);
    let body = padded(inside);
    // One rule more than fits tells whether there is more.
    let near = side.rules.iter().skip(top).take(height(body) + 1);
    let lines: Vec<Line> = near
        .flat_map(|rule| canvas.ruler.wrap(rule, width(body), 6))
        .collect();
    if canvas.lines(body, &lines) < lines.len() {
        canvas.corner_note(inside, &Line::dim("↓ more"));
    }
}
