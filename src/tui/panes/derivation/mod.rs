//! The Derivation pane: the steps so far, what the last one did, and the moves that may come next.

mod moving;
mod route;
mod walk;
mod words;

use crate::budget::{Budget, Stop};
use crate::derivation::{self, Derivation, Move, Order, Step};
use crate::export::steps::{self, Format, Style};
use crate::grammar::{Capability, Kind};
use crate::language::Verdict;
use crate::present::advice;
use crate::present::moves;
use crate::present::rich::{Line, Tone, counted, number};
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::area::{below, beyond, height, left, padded, row, top, width};
use crate::tui::paint::{Canvas, Target};
use crate::tui::workspace::Want;
use crate::tui::workspace::{
    About, Component, Context, Figure, Message, Outbox, PaneId, Posting, Run, Snapshot, Spot,
    Subject, Wheel,
};
use ratatui::layout::Rect;
use route::Reachability;
use std::time::Instant;
use walk::Walk;

const SCOPE: Scope = Scope::new("Derivation");
const KEYS: &[KeyTable] = &[KeyTable {
    scope: SCOPE,
    rows: &[
        key(Action::Left, "left h", "One step back").footer("step"),
        key(Action::Right, "right l", "One step on").footer("step"),
        key(Action::Choose, "1 2 3 4 5 6 7 8 9", "Make that move").footer("choose"),
        key(
            Action::Enter,
            "enter",
            "Make the move that the arrows have chosen",
        ),
        key(
            Action::Undo,
            "u",
            "Undo a choice, and the forced steps after it",
        )
        .footer("undo"),
        key(
            Action::OnCourse,
            "backspace",
            "Go back to the last step that was on course",
        )
        .footer("on course"),
        key(Action::Redo, "U ctrl-y", "Redo a move"),
        key(Action::Finish, "f", "Finish the derivation from here").footer("finish"),
        key(Action::Play, "p space", "Play or pause the derivation").footer("play"),
        key(Action::Branch, "b", "Go to a branch that was left").footer("other branch"),
        key(Action::NextChoice, "c", "Run to the next real choice").footer("next choice"),
        key(Action::Order, "o", "Switch between leftmost and rightmost").footer("order"),
        key(
            Action::Hints,
            "H",
            "Hide or show which moves lead to the input",
        ),
        key(
            Action::Brackets,
            "(",
            "Show or hide the brackets and gluing of rules with one conjunct",
        )
        .footer("brackets"),
    ],
}];

/// There is a digit for each move in view.
const MAX_MOVE_ROWS: usize = 9;
/// A move keeps so many columns, if it needs them, before the words about its course get any.
const LEAST_MOVE_WIDTH: usize = 16;
const LEAST_WANTED_COLUMNS: usize = 34;
const MOST_WANTED_COLUMNS: usize = 48;
const WANTED_ROWS: usize = 14;
const MAX_EXPORTED_STEPS: usize = 100_000;

/// It takes a [`Move`] as a letter, and makes it.
#[derive(Default)]
pub struct DerivationPane {
    walk: Walk,
    /// The notes on the last step, as far as they fit, and the rows of the moves under them.
    notes: Vec<Line>,
    move_rows: usize,
}

fn export(
    run: &Run,
    derivation: &Derivation,
    style: Style,
    budget: &Budget,
) -> Result<String, String> {
    if derivation.length() > MAX_EXPORTED_STEPS.into() {
        return Err(format!(
            "the derivation has more than the limit of {}",
            counted(MAX_EXPORTED_STEPS, "step")
        ));
    }
    let mut text = String::new();
    let mut meter = budget.meter();
    let mut keep = |piece: &str| {
        text += piece;
        meter.keep(piece.len())
    };
    steps::write::<Stop>(
        run.grammar(),
        &run.input,
        derivation,
        style,
        budget,
        &mut keep,
    )
    .map_err(advice::stop)?;
    Ok(text)
}

impl DerivationPane {
    fn detail(&self) -> String {
        match (self.walk.snapshot.latest(), &self.walk.route) {
            (Some(snapshot), _) if self.walk.hides_hints => {
                format!("step {}", number(&snapshot.number))
            }
            (Some(snapshot), Some(route)) if route.course == Some(Reachability::On) => {
                format!(
                    "{} of {}",
                    number(&snapshot.number),
                    number(&route.derivation.length())
                )
            }
            (Some(snapshot), Some(route)) if !route.is_own && snapshot.run.has_attempt() => {
                format!(
                    "best {}, {} of {}",
                    if snapshot.run.grammar().pushdown().is_some() {
                        "run"
                    } else {
                        "attempt"
                    },
                    number(&snapshot.number),
                    number(&route.derivation.length())
                )
            }
            (Some(snapshot), Some(_)) => format!("step {}", number(&snapshot.number)),
            _ => String::new(),
        }
    }

    fn remarks(&self, snapshot: &Snapshot) -> Line {
        let mut remarks = Vec::new();
        if self.walk.order == Order::Rightmost && snapshot.run.grammar().serves(Capability::Forest)
        {
            remarks.push("rightmost".to_owned());
        }
        if self.walk.hides_hints {
            remarks.push("no hints".to_owned());
        }
        if snapshot.run.found().is_some_and(|found| !found.is_shortest)
            && snapshot.run.grammar().pushdown().is_none()
        {
            remarks.push("maybe not shortest".to_owned());
        }
        if !self.walk.branches.is_empty() {
            remarks.push(format!("{} branches", self.walk.branches.len() + 1));
        }
        if snapshot.moves.len() > self.move_rows {
            remarks.push(format!("↕ {}", counted(snapshot.moves.len(), "move")));
        }
        Line::dim(remarks.join(" · "))
    }

    /// Gives the rows that it took.
    fn draw_history(&self, snapshot: &Snapshot, canvas: &mut Canvas, area: Rect) -> usize {
        let grammar = snapshot.run.grammar();
        let shown = &snapshot.steps[snapshot.steps.len().saturating_sub(height(area))..];
        let label_width = shown
            .iter()
            .map(|step| words::label(snapshot, step).width())
            .max()
            .unwrap_or(0);
        for (y, step) in shown.iter().enumerate() {
            let steps_back = shown.len() - 1 - y;
            let is_last = steps_back == 0;
            let is_start = step.action == derivation::Action::Start;
            let arrow = Line::of(
                if is_start { " " } else { moves::arrow(grammar) },
                if is_last { Tone::Strong } else { Tone::Dim },
            );
            let lead = canvas.exact(
                row(area, y),
                &arrow
                    .then(words::label(snapshot, step))
                    .padded(label_width + 2),
            );

            // Only the last form has marks. The others are still cut around what they wrote.
            let written = if is_last && !is_start {
                step.written.clone()
            } else {
                step.written.start..step.written.start
            };
            let next = match snapshot.moves.get(self.walk.chosen(snapshot)) {
                Some(&next) if is_last => step.target(grammar, next),
                // Where a left side has several symbols, it is not plain to see which they were.
                _ if !is_last && grammar.kind() == Kind::Unrestricted => {
                    step.target(grammar, shown[y + 1].as_move())
                }
                _ => 0..0,
            };
            let rest = beyond(row(area, y), width(lead));
            canvas.exact(
                rest,
                &words::form(snapshot, step, width(rest), written, next),
            );
            canvas.target(row(area, y), Target::Step(steps_back));
        }
        shown.len()
    }

    fn draw_moves(
        &self,
        context: &Context,
        snapshot: &Snapshot,
        step: &Step,
        canvas: &mut Canvas,
        area: Rect,
    ) {
        // Without an input to aim at, every move is as good as another.
        let has_goal =
            !(snapshot.run.input.is_empty() && snapshot.run.verdict == Verdict::Rejected);
        for (y, index) in self
            .walk
            .scroll
            .visible(height(area), snapshot.moves.len())
            .enumerate()
        {
            let line = row(area, y);
            let offer = Line::of(format!("{}) ", y + 1), Tone::Strong).then(words::offered_move(
                snapshot,
                step,
                snapshot.moves[index],
            ));
            let room = width(line).saturating_sub(offer.width().min(LEAST_MOVE_WIDTH) + 1);
            let course = match self.walk.outlook_of(index) {
                Some(preview) if has_goal => words::preview(
                    snapshot,
                    preview,
                    width(line).saturating_sub(offer.width() + 1),
                    room,
                ),
                _ => Line::default(),
            };
            let taken = width(canvas.right(line, &course)) + 1;
            canvas.line(left(line, width(line).saturating_sub(taken)), &offer);
            canvas.target(line, Target::Row(index));
            if context.is_focused && index == self.walk.chosen(snapshot) {
                canvas.select(line);
            }
        }
    }
}

impl DerivationPane {
    /// Makes a move that the user has chosen in another pane.
    pub fn make(next: Move) -> Message {
        Message::to(move |pane: &mut Self, context, _| pane.walk.make(next, context.workers))
    }
}

impl Component for DerivationPane {
    fn about(&self) -> About {
        About::new(PaneId::DERIVATION, Spot::LowerRight, KEYS).shortcut(Action::Derivation)
    }

    fn sync(&mut self, context: &Context, out: &mut Outbox) {
        self.walk.sync(context, out);
        out.post(Posting::Walked(self.walk.walked()));
    }

    fn wants(&self, context: &Context) -> Want {
        if let Some(room) = context.room_for_excuse() {
            return room;
        }
        if context.analysis.kind() == Kind::Pushdown {
            // A move has five parts, and its course stands beside it.
            return Want::new(MOST_WANTED_COLUMNS, WANTED_ROWS);
        }
        // A form is seldom much longer than its word.
        let columns = context.input.text().len().saturating_mul(2) + 8;
        Want::new(
            columns.clamp(LEAST_WANTED_COLUMNS, MOST_WANTED_COLUMNS),
            WANTED_ROWS,
        )
    }

    fn fit(&mut self, context: &Context) {
        let Some(snapshot) = self.walk.snapshot.latest().cloned() else {
            return;
        };
        let Some(step) = snapshot.steps.last() else {
            return;
        };
        let body = padded(context.inside());
        let mut notes = words::notes(
            &snapshot,
            step,
            self.walk.route.as_ref().filter(|_| !self.walk.hides_hints),
            &context.hint(SCOPE, Action::Right),
        );
        let is_planned = self.walk.route.as_ref().is_some_and(|route| !route.is_own);
        if is_planned && snapshot.planned.is_none() && snapshot.run.has_partial_tree() {
            notes = vec![Line::of("✗ It stops here: ", Tone::Bad).then(context.reason())];
        }
        self.notes = notes
            .iter()
            .flat_map(|note| context.ruler().wrap(note, width(body), 2))
            .collect();
        // The moves get two fifths of the rows, and whatever else the steps and the notes leave.
        let spare = height(body).saturating_sub(self.notes.len() + snapshot.steps.len() + 2);
        self.move_rows = snapshot
            .moves
            .len()
            .min(MAX_MOVE_ROWS)
            .min(spare.max(height(body) * 2 / 5));
        self.notes
            .truncate(height(body).saturating_sub(self.move_rows + 1));
        self.walk.scroll.show(
            self.walk.chosen(&snapshot),
            self.move_rows,
            snapshot.moves.len(),
        );
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        if let Some(excuse) = context.postponed("the derivation") {
            let inside = context.frame(canvas, "Derivation", "", true);
            return canvas.placeholder(inside, excuse);
        }
        let inside = context.frame(
            canvas,
            "Derivation",
            &self.detail(),
            self.walk.snapshot.current().is_some(),
        );
        let Some(snapshot) = self.walk.snapshot.latest() else {
            return canvas.placeholder(inside, context.waiting());
        };
        let Some(step) = snapshot.steps.last() else {
            return;
        };
        let body = padded(inside);
        let first_move = height(body).saturating_sub(self.move_rows);
        let mut history_rows = first_move.saturating_sub(self.notes.len());
        if self.move_rows > 0 && history_rows > 2 {
            history_rows -= 1;
            canvas.divider(row(inside, first_move - 1));
        }
        let used = self.draw_history(snapshot, canvas, top(body, history_rows));
        canvas.lines(below(body, used), &self.notes);
        self.draw_moves(context, snapshot, step, canvas, below(body, first_move));
        canvas.corner_note(inside, &self.remarks(snapshot));
    }

    fn can(&self, context: &Context, _: Scope, action: Action) -> bool {
        match action {
            Action::Undo => self.walk.stepper.can_undo(),
            Action::OnCourse if self.walk.hides_hints => false,
            Action::OnCourse => self.walk.route.as_ref().is_some_and(|route| {
                route.course == Some(Reachability::Dead)
                    && (route.is_own || context.run().is_some_and(|run| run.has_attempt()))
            }),
            Action::Branch => !self.walk.branches.is_empty(),
            Action::Brackets => context.analysis.kind().has_conjunction(),
            Action::Order => walk::can_go_rightmost(context.analysis.kind()),
            _ => true,
        }
    }

    fn act(&mut self, context: &Context, command: Command, out: &mut Outbox) {
        self.walk.act(command, context.workers, out);
    }

    /// A click chooses a move, and a second one makes it.
    fn click(&mut self, context: &Context, target: Target, _: &mut Outbox) {
        let Some(snapshot) = self.walk.snapshot.current() else {
            return;
        };
        match target {
            Target::Step(back) if back < snapshot.steps.len() => {
                self.walk.go_to(&snapshot.number - back)
            }
            Target::Row(index) if self.walk.cursor == Some(index) => {
                self.walk.choose(index, context.workers)
            }
            Target::Row(index) => self.walk.cursor = Some(index),
            _ => {}
        }
    }

    fn turn_wheel(&mut self, context: &Context, wheel: Wheel, out: &mut Outbox) {
        let action = if wheel.across + wheel.down < 0 {
            Action::Left
        } else {
            Action::Right
        };
        self.act(context, action.into(), out);
    }

    fn figures(&self, context: &Context) -> Vec<Figure> {
        let (Some(run), Some(derivation)) = (context.run(), self.walk.derivation()) else {
            return Vec::new();
        };
        let figure = |name, ending, format: Format, is_short: bool| {
            let run = run.clone();
            let derivation = derivation.clone();
            Figure::new(Subject::Derivation, name, ending, move |budget| {
                export(&run, &derivation, Style { format, is_short }, budget)
            })
        };
        vec![
            figure(
                "Derivation as LaTeX",
                "-derivation.tex",
                Format::Latex,
                false,
            ),
            figure("Derivation as text", "-derivation.txt", Format::Text, false),
            figure(
                "Derivation on one line, as LaTeX",
                "-derivation.tex",
                Format::Latex,
                true,
            ),
        ]
    }

    fn next_tick(&self) -> Option<Instant> {
        self.walk.stepper.next_tick()
    }

    fn tick(&mut self, context: &Context, now: Instant, out: &mut Outbox) {
        if self
            .walk
            .stepper
            .take_tick(now, context.config.play_interval)
            && !self.walk.forward(context.workers, out)
        {
            self.pause();
        }
    }

    fn pause(&mut self) {
        self.walk.stepper.pause();
    }
}
