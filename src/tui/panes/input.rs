//! The Input pane: one line, judged on every key.

use super::examples::TakeNeighbour;
use crate::language::{Verdict, nearest};
use crate::present::rich::{Line, Tone, counted};
use crate::present::show;
use crate::tui::config::{Action, Command, Key, KeyTable, Part, Scope, key};
use crate::tui::paint::area::{below, beyond, height, padded, row, width};
use crate::tui::paint::text::{Highlight, TextView};
use crate::tui::paint::{Canvas, Target};
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::{
    About, Component, Context, Edit, Message, Outbox, PaneId, Run, Spot, Text, Wheel,
};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;
use std::time::Duration;

const SCOPE: Scope = Scope::for_text("Input");
const KEYS: &[KeyTable] = &[KeyTable {
    scope: SCOPE,
    rows: &[
        key(
            Action::Nearest,
            "ctrl-n",
            "Take the nearest accepted string",
        )
        .footer("nearest"),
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

const NEAREST_COUNT: usize = 3;
const NEAREST_TIMEOUT: Duration = Duration::from_millis(400);
const BYTES_A_NOTCH: isize = 8;

#[derive(Default)]
pub struct InputPane {
    nearest: Slot<Id, Vec<String>>,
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
        Some(Verdict::Accepted) => Line::of("✓ accepted", Tone::Good),
        Some(Verdict::Rejected) => Line::of("✗ rejected", Tone::Bad),
        Some(Verdict::Unknown(..)) => Line::of("? unknown", Tone::Doubt),
    }
}

/// What stands under the input.
fn reason(run: &Run, room: usize) -> Line {
    match run.verdict {
        Verdict::Accepted => Line::dim(counted(run.input.len(), "token")),
        // Where the reason is too long, its end says more than its opening.
        _ if run.reason.width() > room => run
            .reason
            .clone()
            .replaced("every token was read, but ", ""),
        _ => run.reason.clone(),
    }
}

fn draw_text(context: &Context, canvas: &mut Canvas, line: Rect) {
    let mut highlights = Vec::new();
    let mut anchor = context.input.cursor();
    if let Some(run) = context.run() {
        if context.selection.source.is_some() && run.grammar().has_chart() {
            let selected = context.selection.substring(run.input.len());
            let bytes = run.input.bytes(selected.from, selected.to);
            if !context.is_focused {
                anchor = bytes.start;
            }
            highlights.push(Highlight {
                bytes,
                look: Part::Lit,
            });
        }
        highlights.extend(run.bad_token.map(|at| Highlight {
            bytes: run.input.bytes(at, at + 1),
            look: Part::Error,
        }));
    }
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

impl InputPane {
    fn nearest(&self) -> &[String] {
        self.nearest.current().map_or(&[], |words| words)
    }

    fn take_nearest(&self, out: &mut Outbox) {
        if let Some(word) = self.nearest().first() {
            out.set_input(word);
        }
    }
}

impl Component for InputPane {
    fn about(&self) -> About {
        About {
            text: Some(Text::Input),
            ..About::new(PaneId::INPUT, Spot::Input, KEYS).shortcut(Action::Input)
        }
    }

    fn sync(&mut self, context: &Context, _: &mut Outbox) {
        let Some(run) = context
            .run()
            .filter(|run| run.verdict == Verdict::Rejected)
            .cloned()
        else {
            return;
        };
        self.nearest
            .want(context.workers, "looking nearby", run.id, move |budget| {
                let budget = budget.clone().with_timeout(NEAREST_TIMEOUT);
                let words = nearest(
                    run.grammar(),
                    run.model.judge(),
                    run.input.tokens(),
                    NEAREST_COUNT,
                    &budget,
                );
                words
                    .iter()
                    .map(|word| show::word(run.grammar(), word))
                    .collect()
            });
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let inside = canvas.frame(
            context.area,
            &Line::of("Input", Tone::Strong),
            &verdict(context),
            context.is_focused,
        );
        let body = padded(inside);
        draw_text(context, canvas, row(body, 0));
        if let Some(run) = context.run() {
            canvas.paragraph(below(body, 1), &reason(run, width(body)));
        }
        let has_border = inside != context.area;
        if has_border && !self.nearest().is_empty() {
            let words = Line::joined(
                self.nearest()
                    .iter()
                    .map(|word| Line::of(word, Tone::Terminal)),
                "   ",
                Tone::Plain,
            );
            let key = if context.is_focused {
                format!(" ({})", context.hint(SCOPE, Action::Nearest))
            } else {
                String::new()
            };
            canvas.footnote(
                inside,
                &Line::dim(format!("nearest accepted{key}: ")).then(words),
            );
            canvas.target(row(context.area, height(context.area) - 1), Target::Row(0));
        }
    }

    fn can(&self, context: &Context, _: Scope, action: Action) -> bool {
        match action {
            Action::Nearest => !self.nearest().is_empty(),
            _ => !context.analysis.examples().is_empty(),
        }
    }

    fn act(&mut self, _: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        match action {
            Action::Nearest => self.take_nearest(out),
            Action::Up | Action::Down => out.send(Message::letter(
                PaneId::EXAMPLES,
                TakeNeighbour {
                    forwards: action == Action::Down,
                },
            )),
            _ => out.send(edit(Edit::Act(action))),
        }
    }

    fn type_key(&mut self, _: &Context, key: Key, out: &mut Outbox) {
        if key.code != KeyCode::Enter {
            out.send(edit(Edit::Press(key)));
        }
    }

    fn click(&mut self, _: &Context, _: Target, out: &mut Outbox) {
        self.take_nearest(out);
    }

    fn turn_wheel(&mut self, context: &Context, wheel: Wheel, out: &mut Outbox) {
        let bytes = BYTES_A_NOTCH * (wheel.across + wheel.down);
        out.send(edit(Edit::GoTo(
            context.input.cursor().saturating_add_signed(bytes),
        )));
    }
}
