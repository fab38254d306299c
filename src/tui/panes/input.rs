//! The Input pane: one line, judged on every key.

use super::examples::TakeNeighbour;
use crate::language::Verdict;
use crate::present::rich::{Line, Tone, counted};
use crate::tui::config::{Action, Command, Key, KeyTable, Part, Scope, key};
use crate::tui::paint::area::{below, beyond, height, padded, row};
use crate::tui::paint::text::{Highlight, TextView};
use crate::tui::paint::{Canvas, Revision, Target};
use crate::tui::workspace::{
    About, Component, Context, Edit, Message, Outbox, PaneId, Spot, Text, Wheel,
};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

const SCOPE: Scope = Scope::for_text("Input");
const KEYS: &[KeyTable] = &[KeyTable {
    scope: SCOPE,
    rows: &[
        key(
            Action::Nearest,
            "ctrl-n",
            "Apply the first repair to the input",
        )
        .footer("repair"),
        key(Action::Cause, "f8", "Go back to the cause of the rejection").footer("cause"),
        key(Action::Up, "up", "Take the previous example").footer("examples"),
        key(Action::Down, "down", "Take the next example").footer("examples"),
        key(
            Action::AddExample,
            "ctrl-t",
            "Add the input to the file's examples, with its verdict",
        )
        .footer("keep as example"),
    ],
}];

const BYTES_A_NOTCH: isize = 8;
/// A cause this near to the cursor is in view anyway.
const NEAR_BYTES: usize = 24;

#[derive(Default)]
pub struct InputPane {
    /// Whether the user is at work in the text. Until then, the view is on the cause.
    follows_cursor: bool,
    has_typed: bool,
    /// The text and the cursor as they were last seen.
    revision: Revision,
    cursor: usize,
}

fn edit(edit: Edit) -> Message {
    Message::Edit(Text::Input, edit)
}

fn verdict(context: &Context) -> Line {
    let analysis = context.analysis;
    match context.run().map(|run| run.verdict) {
        None if analysis.model().is_none() => Line::default(),
        Some(verdict) if analysis.has_errors() => context
            .staleness()
            .with(format!(" · {}", verdict.name()), Tone::Dim),
        _ if !analysis.is_fresh() => Line::dim("working"),
        None => Line::dim("working"),
        Some(Verdict::Accepted) => ambiguity(context).with("✓ accepted", Tone::Good),
        Some(Verdict::Rejected) => Line::of("✗ rejected", Tone::Bad),
        Some(Verdict::Unknown(..)) => Line::of("? unknown", Tone::Doubt),
    }
}

fn ambiguity(context: &Context) -> Line {
    match (&context.board.tree_count, context.run()) {
        (Some(count), Some(run)) if count.run == run.id => {
            Line::of(format!("Ambiguous: {} trees", count.total), Tone::Doubt)
                .with(" · ", Tone::Dim)
        }
        _ => Line::default(),
    }
}

fn apply_repair(context: &Context, out: &mut Outbox) {
    if let Some(first) = context.analysis.repairs().first() {
        out.send(edit(Edit::Apply(first.fix.clone())));
    }
}

impl InputPane {
    fn draw_text(&self, context: &Context, canvas: &mut Canvas, line: Rect) {
        let mut highlights = Vec::new();
        let mut anchor = None;
        if let Some(run) = context.run()
            && context.selection.source.is_some()
            && run.grammar().has_chart()
        {
            let selected = context.selection.substring(run.input.len());
            let bytes = run.input.bytes(selected.from, selected.to);
            anchor = Some(bytes.start);
            highlights.push(Highlight {
                bytes,
                look: Part::Lit,
            });
        }
        if let Some(found) = context.analysis.found() {
            anchor.get_or_insert(found.bytes.end);
            highlights.push(Highlight {
                bytes: found.bytes.clone(),
                look: Part::Error,
            });
        }
        let is_editing =
            context.is_focused && (self.follows_cursor || context.shown_cause().is_none());
        let anchor = match anchor {
            Some(anchor) if !is_editing => anchor,
            _ => context.input.cursor(),
        };
        TextView {
            editor: context.input,
            focused: context.is_focused,
            highlights: &highlights,
        }
        .draw_line(canvas, line, anchor);
        if context.input.text().is_empty() && context.is_focused {
            canvas.line(beyond(line, 2), &Line::dim("type a string; this one is ε"));
        } else if context.input.text().is_empty() {
            canvas.line(line, &Line::dim("ε"));
        }
    }
}

impl Component for InputPane {
    fn about(&self) -> About {
        About {
            text: Some(Text::Input),
            anywhere: &[Action::Nearest, Action::Cause],
            ..About::new(PaneId::INPUT, Spot::Input, KEYS).shortcut(Action::Input)
        }
    }

    fn fit(&mut self, context: &Context) {
        if self.revision != context.input.revision() {
            self.follows_cursor = self.has_typed;
        } else if self.has_typed || self.cursor != context.input.cursor() {
            self.follows_cursor = true;
        }
        self.has_typed = false;
        self.revision = context.input.revision();
        self.cursor = context.input.cursor();
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let inside = canvas.frame(
            context.area,
            &Line::of("Input", Tone::Strong),
            &verdict(context),
            context.is_focused,
        );
        let body = padded(inside);
        self.draw_text(context, canvas, row(body, 0));
        let remark = match context.run() {
            Some(run) if run.verdict == Verdict::Accepted => {
                Line::dim(counted(run.input.len(), "token"))
            }
            _ => context.reason(),
        };
        canvas.paragraph(below(body, 1), &remark);
        if let Some(first) = context.analysis.repairs().first()
            && inside != context.area
        {
            let key = Line::of(context.hint(SCOPE, Action::Nearest), Tone::Strong);
            canvas.footnote(
                inside,
                &key.say(" ")
                    .then(first.deed.clone())
                    .with(": ", Tone::Dim)
                    .then(first.outcome.clone()),
            );
            canvas.target(row(context.area, height(context.area) - 1), Target::Row(0));
        }
    }

    fn can(&self, context: &Context, scope: Scope, action: Action) -> bool {
        match (action, context.analysis.found()) {
            (Action::Nearest, _) => !context.analysis.repairs().is_empty(),
            (Action::Cause, None) => false,
            (Action::Cause, Some(found)) if scope == SCOPE => {
                found.bytes.start.abs_diff(context.input.cursor()) > NEAR_BYTES
            }
            (Action::Cause, Some(_)) => {
                scope == Scope::EVERYWHERE || context.shown_cause().is_none()
            }
            _ => !context.analysis.examples().is_empty(),
        }
    }

    fn act(&mut self, context: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        match (action, context.analysis.found()) {
            (Action::Nearest, _) => apply_repair(context, out),
            (Action::Cause, Some(found)) => {
                out.send(Message::Deselect);
                out.send(edit(Edit::GoTo(found.bytes.start)));
            }
            (Action::Cause, None) => out.send(Message::Deselect),
            (Action::Up | Action::Down, _) => out.send(Message::letter(
                PaneId::EXAMPLES,
                TakeNeighbour {
                    forwards: action == Action::Down,
                },
            )),
            _ => out.send(edit(Edit::Act(action))),
        }
    }

    fn type_key(&mut self, _: &Context, key: Key, out: &mut Outbox) {
        self.has_typed = true;
        if key.code != KeyCode::Enter {
            out.send(edit(Edit::Press(key)));
        }
    }

    fn click(&mut self, context: &Context, _: Target, out: &mut Outbox) {
        apply_repair(context, out);
    }

    fn turn_wheel(&mut self, context: &Context, wheel: Wheel, out: &mut Outbox) {
        let bytes = BYTES_A_NOTCH * (wheel.across + wheel.down);
        out.send(edit(Edit::GoTo(
            context.input.cursor().saturating_add_signed(bytes),
        )));
    }
}
