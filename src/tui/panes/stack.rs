//! The Stack pane: the configuration of a pushdown automaton, at the step that Derivation shows.

use crate::grammar::{Configuration, Kind};
use crate::present::rich::{Line, Tone, counted};
use crate::present::{automaton, show};
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::Canvas;
use crate::tui::paint::area::{height, padded, width};
use crate::tui::workspace::{
    About, Component, Context, Message, Outbox, PaneId, Snapshot, Spot, Want,
};

const KEYS: &[KeyTable] = &[KeyTable {
    scope: Scope::new("Stack"),
    rows: &[
        key(Action::Left, "left h", "One move back").footer("step"),
        key(Action::Right, "right l", "One move on").footer("step"),
    ],
}];
const WANTED_COLUMNS: usize = 30;
const WANTED_ROWS: usize = 12;
const LABEL_WIDTH: usize = 7;

#[derive(Default)]
pub struct StackPane;

/// The stack from its top down, in so many rows. What the last move has pushed is marked.
fn stack(snapshot: &Snapshot, configuration: &Configuration, rows: usize) -> Vec<Line> {
    let grammar = snapshot.run.grammar();
    let last_move = grammar
        .pushdown()
        .zip(snapshot.steps.last().and_then(|step| step.action.rule_id()));
    let pushed = last_move.map_or(0, |(pushdown, rule)| pushdown.transition(rule).push.len());
    let stack = &configuration.stack;
    // The last row is the floor, or says how much more there is. A stack that just fits has neither.
    let shown = if stack.len() <= rows {
        stack
    } else {
        &stack[..rows.saturating_sub(1)]
    };
    let widest = shown
        .iter()
        .map(|&it| show::symbol(grammar, it).width())
        .max()
        .unwrap_or(1);
    let mut lines = Vec::new();
    for (depth, &symbol) in shown.iter().enumerate() {
        let tone = if depth < pushed {
            Tone::Written
        } else {
            Tone::Nonterminal
        };
        lines.push(
            Line::dim("│ ")
                .then(Line::of(show::name(grammar, symbol), tone).padded(widest))
                .with(" │", Tone::Dim),
        );
    }
    lines.push(Line::dim(match stack.len() - shown.len() {
        0 if stack.is_empty() => "empty".to_owned(),
        0 => format!("└{}┘", "─".repeat(widest + 2)),
        more => format!("… {more} more"),
    }));
    lines
}

impl Component for StackPane {
    fn about(&self) -> About {
        About::new(PaneId::TREE, Spot::LowerLeft, KEYS).shortcut(Action::Tree)
    }

    fn suits(&self, kind: Kind) -> bool {
        kind == Kind::Pushdown
    }

    fn wants(&self, _: &Context) -> Want {
        Want::new(WANTED_COLUMNS, WANTED_ROWS)
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let walked = context.board.walked.as_ref();
        let shown = walked.and_then(|it| {
            Some((
                &*it.snapshot,
                it.snapshot
                    .steps
                    .last()?
                    .configuration(it.snapshot.run.grammar())?,
            ))
        });
        let detail = shown
            .as_ref()
            .map(|(_, it)| counted(it.stack.len(), "symbol"))
            .unwrap_or_default();
        let body = padded(context.frame(
            canvas,
            "Stack",
            &detail,
            walked.is_some_and(|it| it.is_current),
        ));
        let Some((snapshot, configuration)) = shown else {
            return canvas.placeholder(body, context.waiting());
        };
        let run = &snapshot.run;
        let labelled = |label: &str, value: Line| Line::dim(label).padded(LABEL_WIDTH).then(value);
        let is_final = run
            .grammar()
            .pushdown()
            .is_some_and(|it| it.accepts_in(configuration.state, false));
        let mut lines = vec![
            labelled(
                "state",
                automaton::state(run.grammar(), configuration.state)
                    .with(if is_final { ", final" } else { "" }, Tone::Dim),
            ),
            labelled(
                "unread",
                automaton::rest(
                    &run.input,
                    &configuration,
                    width(body).saturating_sub(2 * LABEL_WIDTH).max(4),
                ),
            ),
        ];
        let symbols = stack(
            snapshot,
            &configuration,
            height(body).saturating_sub(lines.len()),
        );
        lines.extend(
            symbols
                .into_iter()
                .enumerate()
                .map(|(depth, line)| labelled(if depth == 0 { "stack" } else { "" }, line)),
        );
        canvas.lines(body, &lines);
    }

    fn act(&mut self, _: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        if matches!(action, Action::Left | Action::Right) {
            out.send(Message::Act(PaneId::DERIVATION, action));
        }
    }
}
