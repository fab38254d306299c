//! The grammar as the CYK matrix uses it. It is shown in place of the text, or beside the zoomed
//! matrix.

use crate::present::rich::{Line, Tone};
use crate::tui::config::Action;
use crate::tui::paint::Canvas;
use crate::tui::paint::area::{height, padded, width};
use crate::tui::workspace::{Context, NormalForm};
use ratatui::layout::Rect;

pub fn draw(form: &NormalForm, context: &Context, canvas: &mut Canvas, area: Rect) {
    let title = Line::of("Grammar", Tone::Strong).with(" · as CYK uses it", Tone::Dim);
    let inside = canvas.frame(area, &title, &Line::default(), false);
    let body = padded(inside);
    // One line more than fits tells whether there is more.
    let near = form.lines.iter().skip(form.top).take(height(body) + 1);
    let wrapped: Vec<Line> = near
        .flat_map(|line| canvas.ruler.wrap(line, width(body), 4))
        .collect();
    if canvas.lines(body, &wrapped) < wrapped.len() {
        canvas.corner_note(
            inside,
            &Line::dim(format!("{} scrolls", context.any_key(Action::PanDown))),
        );
    }
}
