//! An input of many lines, with their numbers.

use super::colours;
use crate::present::rich::{Line, Tone};
use crate::tui::paint::area::{beyond, height, row, width};
use crate::tui::paint::text::TextView;
use crate::tui::paint::{Canvas, Folding, Row, Target};
use crate::tui::workspace::Context;
use ratatui::layout::Rect;

/// A narrower pane has no line numbers.
const NUMBERED_FROM_WIDTH: usize = 20;

#[derive(Default)]
pub struct Page {
    /// The first byte in view.
    top: usize,
    /// The byte that was last brought into view, and the rows that there were. The view stays where
    /// the wheel puts it until one of them changes.
    settled: Option<(usize, usize)>,
}

/// The columns of a sign, a line number and a space.
fn margin(context: &Context) -> usize {
    if width(context.inside()) < NUMBERED_FROM_WIDTH {
        return 0;
    }
    context.input.lines().len().to_string().len() + 2
}

fn folding<'a>(context: &Context<'a>) -> Folding<'a> {
    Folding {
        editor: context.input,
        width: width(context.inside())
            .saturating_sub(margin(context))
            .max(2),
    }
}

impl Page {
    /// The cursor pushes the view along. Anything else is shown with the lines around it.
    pub fn show(&mut self, context: &Context, anchor: usize, rows: usize) {
        let folding = folding(context);
        if self.settled != Some((anchor, rows)) {
            let pushed = folding.scrolled(self.top, anchor, rows);
            let is_step =
                pushed == folding.moved(self.top, 1) || pushed == folding.moved(self.top, -1);
            self.top = if is_step && anchor == context.input.cursor() {
                pushed
            } else {
                folding.centred(self.top, anchor, rows)
            };
            self.settled = Some((anchor, rows));
        }
        self.top = folding.filled(self.top, rows);
    }

    pub fn return_to_anchor(&mut self) {
        self.settled = None;
    }

    pub fn scroll(&mut self, context: &Context, rows: isize) {
        self.top = folding(context).moved(self.top, rows);
    }

    pub fn draw(&self, context: &Context, canvas: &mut Canvas, area: Rect) {
        let editor = context.input;
        let rows = folding(context).visible(self.top, height(area));
        let (Some(first), Some(last)) = (rows.first(), rows.last()) else {
            return;
        };
        let highlights = colours::highlights(context, &(first.bytes.start..last.bytes.end));
        let view = TextView {
            editor,
            focused: context.is_focused,
            highlights: &highlights,
        };
        let faulty_line = context
            .analysis
            .found()
            .map(|found| editor.line_of(found.bytes.start));
        let margin = margin(context);
        canvas.target(area, Target::Text(last.bytes.end));
        for (y, Row { line, bytes }) in rows.into_iter().enumerate() {
            if margin > 0 && bytes.start == editor.line_start(line) {
                let sign = if faulty_line == Some(line) {
                    Line::of("✗", Tone::Bad)
                } else {
                    Line::plain(" ")
                };
                let number = format!("{:digits$}", line + 1, digits = margin - 2);
                canvas.exact(row(area, y), &sign.with(number, Tone::Dim));
                canvas.target(row(area, y), Target::Text(bytes.start));
            }
            view.draw_row(canvas, beyond(row(area, y), margin), bytes);
        }
    }
}
