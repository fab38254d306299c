//! Paints the Tree pane.

use super::drawing::{Drawing, DrawnTree};
use super::state::TreePane;
use super::viewport::{Label, side_area};
use crate::grammar::Capability;
use crate::language::Verdict;
use crate::present::advice;
use crate::present::layout::Shape;
use crate::present::rich::{Line, Tone, number};
use crate::tui::config::{Action, Part, Scope};
use crate::tui::paint::Canvas;
use crate::tui::paint::area::{cell, height, padded, part, width};
use crate::tui::workspace::{Context, PaneId, Substring};
use ratatui::layout::Rect;

impl TreePane {
    /// Why the input has no tree, if it has none.
    pub(super) fn excuse(&self, context: &Context) -> Option<&'static str> {
        if self.witness.is_some() || !context.analysis.kind().serves(Capability::Forest) {
            return None;
        }
        let run = context.analysis.run.latest()?;
        match run.verdict {
            Verdict::Accepted => None,
            Verdict::Rejected if run.has_partial_tree() => None,
            Verdict::Rejected if run.impasse().is_some() => Some("Precedence leaves no tree."),
            Verdict::Rejected => Some("ε is rejected, and so has no tree."),
            Verdict::Unknown(..) => Some("There is no tree without a verdict."),
        }
    }

    fn detail(&self, context: &Context) -> String {
        if self.witness.is_some() {
            return format!(
                "of one conjunct · {} goes back",
                context.hint(Scope::BROWSING, Action::Back)
            );
        }
        if context.run().is_some_and(|run| run.has_partial_tree()) {
            return "as far as it goes".to_owned();
        }
        if context.analysis.kind().serves(Capability::Forest) {
            return self.trees.caption();
        }
        context
            .board
            .walked
            .as_ref()
            .map(|walked| format!("at step {}", walked.snapshot.number))
            .unwrap_or_default()
    }

    pub(super) fn paint(&self, context: &Context, canvas: &mut Canvas) {
        let excuse = self.excuse(context);
        let is_current = if excuse.is_some() {
            context.run().is_some()
        } else {
            self.drawing.current().is_some()
        };
        let inside = context.frame(canvas, "Tree", &self.detail(context), is_current);
        let drawing = match (
            excuse,
            self.drawing.latest().map(|drawing| drawing.as_ref()),
        ) {
            (Some(excuse), _) => return canvas.placeholder(inside, excuse),
            (None, Some(Ok(Some(drawing)))) => drawing,
            (None, Some(Err(&stop))) => {
                return canvas.placeholder(inside, format!("No tree: {}", advice::stop(stop)));
            }
            (None, _) => return canvas.placeholder(inside, context.waiting()),
        };
        for index in 0..drawing.sides.len() {
            self.draw_side(
                context,
                drawing,
                index,
                canvas,
                side_area(inside, drawing, index),
            );
        }
        if drawing.sides.len() > 1 {
            self.draw_pair_frame(drawing, canvas, inside);
        }
        canvas.corner_note(
            inside,
            &self.viewport.more(drawing, side_area(inside, drawing, 0)),
        );
        canvas.footnote(inside, &self.note(context, drawing));
    }

    fn note(&self, context: &Context, drawing: &Drawing) -> Line {
        let is_input_tree = self.witness.is_none() && self.drawing.current().is_some();
        match context.run() {
            _ if drawing.first().tree.hole().is_some() => {
                Line::of("✗", Tone::Bad).with(" marks where it fails", Tone::Dim)
            }
            Some(run)
                if is_input_tree
                    && run.model.is_chomsky
                    && !drawing.is_abridged
                    && !run.input.is_empty() =>
            {
                Line::dim(format!(
                    "{} inner nodes = 2n-1 for n = {}",
                    number(&drawing.inner_nodes),
                    run.input.len()
                ))
            }
            _ if drawing.sides.len() > 1 => Line::dim("≠ marks where they differ"),
            _ if self.folds.chains => Line::dim("chains are folded"),
            _ => Line::default(),
        }
    }

    /// The headings of two sides, and the line between them.
    fn draw_pair_frame(&self, drawing: &Drawing, canvas: &mut Canvas, inside: Rect) {
        let columns = width(side_area(inside, drawing, 0));
        for (side, index) in [self.trees.index.clone(), self.trees.next_index()]
            .into_iter()
            .enumerate()
        {
            let heading = padded(part(inside, side * (columns + 1), 0, columns, 1));
            canvas.line(
                heading,
                &Line::dim(format!("tree {}", number(&(index + 1_u32)))),
            );
        }
        for y in 0..height(inside) {
            canvas.sign(cell(inside, columns, y), '│', Part::Border);
        }
    }

    fn draw_side(
        &self,
        context: &Context,
        drawing: &Drawing,
        index: usize,
        canvas: &mut Canvas,
        room: Rect,
    ) {
        let side = &drawing.sides[index];
        let labels = if self.viewport.is_outline {
            let spans_input =
                self.drawing.current().is_some() && drawing.grammar.serves(Capability::Forest);
            let input = if spans_input {
                context.run().map(|run| &*run.input)
            } else {
                None
            };
            self.viewport
                .draw_outline(&drawing.grammar, side, input, canvas, padded(room))
        } else {
            self.viewport.draw_top_down(side, canvas, room)
        };
        for label @ &Label { place, area } in &labels {
            let is_node = side.layout.places[place].shape != Shape::Nothing;
            if is_node && side.differs(place) {
                canvas.mark(area, Part::Next);
            }
            if index > 0 {
                continue;
            }
            self.viewport.aim(label, canvas, room);
            if place == self.cursor && context.is_focused {
                canvas.select(area);
            } else if is_node && self.is_selected(context, side, place) {
                canvas.mark(area, Part::Lit);
            }
        }
    }

    fn is_selected(&self, context: &Context, side: &DrawnTree, place: usize) -> bool {
        let node = side.node(place);
        match context.selection.source {
            None => false,
            Some(_) if context.analysis.kind().serves(Capability::Forest) => {
                context.question().is_some_and(|question| {
                    Substring::new(node.from, node.to) == question.into()
                        && (node.chain.is_some()
                            || node
                                .symbol
                                .nonterminal()
                                .is_none_or(|own| own == question.nonterminal))
                })
            }
            Some(_) if node.rule.is_none() => false,
            // A step selects the one node that it rewrote, and a rule all of its nodes.
            Some(source) if source == PaneId::DERIVATION => place == self.cursor,
            Some(_) => node.rule_id() == context.selection.pick.rule,
        }
    }
}
