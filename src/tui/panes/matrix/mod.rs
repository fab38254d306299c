//! The Matrix pane: the triangle of GHR or CYK, its overview, and its replay.

mod draw;
mod filling;
mod grid;
mod item_set;
mod overview;
mod replay;
mod state;
mod triangle;
mod window;

use crate::tui::workspace::Want;
pub use state::MatrixPane;

use crate::budget::Budget;
use crate::export::{latex, text};
use crate::grammar::{Capability, Grammar, Input, Kind};
use crate::present::advice;
use crate::recognize::{Cell, Cyk};
use crate::transform;
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::{Canvas, Stepper, Target};
use crate::tui::workspace::{
    About, Component, Context, Figure, Message, Outbox, PaneId, Pick, Posting, Run, Spot, Subject,
    Substring, Wheel,
};
use std::time::Instant;

const SCOPE: Scope = Scope::new("Matrix");
const REPLAY: Scope = Scope::new("Replay");
const KEYS: &[KeyTable] = &[
    KeyTable {
        scope: SCOPE,
        rows: &[
            key(Action::Enter, "enter", "Ask why, for this cell").footer("why"),
            key(Action::Replay, "r", "Replay the matrix step by step").footer("replay"),
            key(
                Action::Dotted,
                "v",
                "Show the rules with their dots, or only nonterminals, in the cells",
            )
            .footer("dots"),
            key(
                Action::Cyk,
                "c",
                "Switch between the GHR and the CYK matrix",
            )
            .footer("CYK/GHR"),
            key(
                Action::Triangle,
                "T",
                "Show CYK as the triangle of the textbooks, or as the grid",
            )
            .footer("triangle"),
            key(Action::Blank, "b", "Empty the triangle, or fill it").footer("blank"),
            key(
                Action::Items,
                "s",
                "Switch between the grid and one column as an Earley set",
            )
            .footer("list/grid"),
            key(
                Action::Overview,
                "o",
                "Zoom out to a picture of where a nonterminal holds",
            )
            .footer("overview"),
            key(Action::Next, "n", "Choose the next nonterminal").footer("symbol"),
            key(Action::Previous, "N", "Choose the previous nonterminal"),
            key(
                Action::PanUp,
                "shift-up",
                "Scroll the normal form of CYK up",
            ),
            key(
                Action::PanDown,
                "shift-down",
                "Scroll the normal form of CYK down",
            ),
        ],
    },
    KeyTable {
        scope: REPLAY,
        rows: &[
            key(Action::Left, "left h", "One step back").footer("step"),
            key(Action::Right, "right l", "One step on").footer("step"),
            key(Action::Up, "up k", "One column back").footer("column"),
            key(Action::Down, "down j", "One column on").footer("column"),
            key(Action::Play, "p space", "Play or pause the replay").footer("play"),
            key(
                Action::Dotted,
                "v",
                "Show the rules with their dots, or only nonterminals, in the cells",
            )
            .footer("dots"),
            key(
                Action::Cyk,
                "c",
                "Switch between the GHR and the CYK matrix",
            ),
            key(Action::Replay, "r", "Leave the replay").footer("leave replay"),
        ],
    },
];

/// The columns and rows that a cell usually takes, and those of the frame and the headings.
const PLAIN_CELL: (usize, usize) = (5, 1);
const DOTTED_CELL: (usize, usize) = (12, 5);
const AROUND_CELLS: usize = 5;
const NARRATION_ROWS: usize = 5;
const WHOLE_UP_TO: usize = 12;
const COLUMNS_BESIDE_A_CAUSE: usize = 38;
const LEAST_COLUMNS: usize = 34;
const CELLS_PER_PAGE: usize = 10;
const NORMAL_FORM_STEP: isize = 3;
/// Roughly what a cell takes in memory while the whole matrix is exported.
const EXPORTED_CELL_BYTES: usize = 400;

type Print = fn(&Grammar, &Input, &[Cell]) -> String;

fn export(
    run: &Run,
    is_cyk: bool,
    print: Print,
    budget: &Budget,
) -> Result<String, transform::Error> {
    budget.hold(
        run.input
            .len()
            .saturating_pow(2)
            .saturating_mul(EXPORTED_CELL_BYTES),
    )?;
    if is_cyk {
        let cyk = Cyk::new(run.grammar(), budget)?;
        return Ok(print(
            cyk.grammar(),
            &run.input,
            &cyk.cells(&run.input, budget)?,
        ));
    }
    Ok(print(
        run.grammar(),
        &run.input,
        &run.with_chart(budget, |chart| chart.cells(budget))?,
    ))
}

impl MatrixPane {
    fn select(&self, context: &Context, from: usize, to: usize, out: &mut Outbox) {
        // The overview is a picture of one nonterminal, which therefore stays.
        let nonterminal = if self.is_overview {
            context.question().map(|question| question.nonterminal)
        } else {
            None
        };
        out.select(
            PaneId::MATRIX,
            Pick {
                nonterminal,
                ..Substring::new(from.min(to), to).into()
            },
        );
    }

    fn move_cursor(&self, context: &Context, action: Action, out: &mut Outbox) {
        let Some(last) = context.analysis.run.latest().map(|run| run.input.len()) else {
            return;
        };
        let Substring {
            from: down,
            to: across,
        } = match self.picture.latest().map(|picture| picture.as_ref()) {
            Some(Ok(picture)) if self.is_overview => picture.stride(),
            _ => Substring::new(1, 1),
        };
        let page = CELLS_PER_PAGE * down;
        let Substring { from, to } = context.selection.substring(last);
        if let Some(Ok(set)) = self.list.current().map(|set| set.as_ref())
            && matches!(action, Action::Up | Action::Down)
        {
            return self.select(
                context,
                set.neighbour(from, action == Action::Down).unwrap_or(from),
                to,
                out,
            );
        }
        // On the diagonal, the cursor slides along it.
        let (from, to) = match action {
            Action::Up => (from.saturating_sub(down), to),
            Action::Down => (from + down, to.max(from + down)),
            Action::Left => (from, to.saturating_sub(across)),
            Action::Right => (from, to + across),
            Action::PageUp => (from.saturating_sub(page), to.saturating_sub(page)),
            Action::PageDown => (from + page, to + page),
            Action::Home => (from, from),
            Action::End => (from, last),
            _ => return,
        };
        self.select(context, from, to.min(last), out);
    }

    fn step_replay(&mut self, action: Action) {
        let steps = self.steps().unwrap_or(0);
        let scenes = self.scenes();
        let is_at_end = steps >= scenes.len();
        let column = |step: usize| scenes.get(step).map(|scene| scene.added.to);
        let end_of = |column: usize| scenes.partition_point(|scene| scene.added.to <= column);
        let column_on = column(steps).map_or(steps, end_of);
        let column_back = steps
            .checked_sub(1)
            .and_then(column)
            .and_then(|column| column.checked_sub(1))
            .map_or(0, end_of);

        let Some(replay) = &mut self.replay else {
            return;
        };
        match action {
            Action::Down | Action::PageDown => replay.go_to(column_on),
            Action::Up | Action::PageUp => replay.go_to(column_back),
            Action::Play => {
                if is_at_end {
                    replay.go_to(0_u32);
                }
                replay.toggle_play();
            }
            _ => _ = replay.step(action),
        }
    }
}

impl Component for MatrixPane {
    fn about(&self) -> About {
        let scope = if self.replay.is_some() { REPLAY } else { SCOPE };
        About {
            scope,
            ..About::new(PaneId::MATRIX, Spot::UpperLeft, KEYS).shortcut(Action::Matrix)
        }
    }

    fn suits(&self, kind: Kind) -> bool {
        kind.serves(Capability::Chart)
    }

    fn sync(&mut self, context: &Context, out: &mut Outbox) {
        self.want_results(context, out);
        out.post(Posting::NormalForm(self.normal_form()));
        out.post(Posting::PinsNonterminal(self.is_overview));
    }

    fn wants(&self, context: &Context) -> Want {
        if let Some(room) = context.room_for_excuse() {
            return room;
        }
        let Some(run) = context.analysis.run.latest() else {
            return Want::default();
        };
        if let Some((columns, rows)) = self.triangle.as_ref().map(triangle::Triangle::size) {
            return Want::new((columns + AROUND_CELLS).max(LEAST_COLUMNS), rows + 2);
        }
        let positions = run.input.len() + 1;
        // It shows only a part of a long input anyway, and the cause has more to say.
        if run.has_partial_tree() && (self.is_list || positions > WHOLE_UP_TO) {
            return Want {
                columns: Some(COLUMNS_BESIDE_A_CAUSE),
                rows: None,
            };
        }
        if self.is_list || self.is_overview {
            return Want::default();
        }
        let (columns, rows) = if self.is_dotted {
            DOTTED_CELL
        } else {
            PLAIN_CELL
        };
        let narration = if self.replay.is_some() {
            NARRATION_ROWS
        } else {
            0
        };
        Want::new(
            (positions * columns + AROUND_CELLS).max(LEAST_COLUMNS),
            positions * rows + AROUND_CELLS + narration,
        )
    }

    fn fit(&mut self, context: &Context) {
        if self.is_list {
            self.fit_list(context);
        } else if !self.is_overview {
            self.fit_cells(context);
        }
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        if let Some(excuse) = context.postponed(state::SUBJECT) {
            let inside = context.frame(canvas, "Matrix", "", true);
            return canvas.placeholder(inside, excuse);
        }
        if self.is_overview {
            self.draw_overview(context, canvas)
        } else if self.is_list {
            self.draw_list(context, canvas)
        } else {
            self.draw_cells(context, canvas)
        }
    }

    fn can(&self, context: &Context, scope: Scope, action: Action) -> bool {
        if scope == REPLAY {
            return self.replay.is_some();
        }
        match action {
            Action::Triangle => self.is_cyk,
            Action::Blank => self.triangle.is_some(),
            Action::Cyk | Action::Replay => {
                context.analysis.kind().serves(Capability::Replay) || self.is_cyk
            }
            Action::Dotted => !(self.is_cyk || self.is_overview || self.is_list),
            // A short input needs no list, so only the help speaks of it then.
            Action::Items => {
                self.is_list
                    || context
                        .run()
                        .is_some_and(|run| run.input.len() > item_set::GRID_TOKENS)
            }
            _ => true,
        }
    }

    fn act(&mut self, context: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        if matches!(
            action,
            Action::Cyk | Action::Replay | Action::Overview | Action::Items
        ) {
            self.triangle = None;
        }
        match action {
            Action::Triangle => {
                self.triangle = self.triangle.is_none().then(Default::default);
                (self.is_cyk, self.is_overview, self.replay) = (true, false, None);
            }
            Action::Blank => self
                .triangle
                .iter_mut()
                .for_each(|it| it.is_blank = !it.is_blank),
            Action::Up | Action::Down | Action::Left | Action::Right
                if let Some(triangle) = &mut self.triangle =>
            {
                triangle.scroll(action)
            }
            Action::Cyk => {
                self.is_cyk = !self.is_cyk;
                self.is_overview = false;
                self.replay = self.replay.is_some().then(Stepper::default);
            }
            Action::Replay => {
                self.replay = self.replay.is_none().then(Stepper::default);
                self.is_overview = false;
            }
            Action::Overview => {
                self.is_overview = !self.is_overview;
                self.is_cyk = false;
                self.replay = None;
            }
            Action::Items => {
                self.wants_list = Some(!self.is_list);
                self.is_cyk = false;
                self.is_overview = false;
            }
            Action::Dotted => self.is_dotted = !self.is_dotted,
            Action::PanUp => self.normal_scroll.by(-NORMAL_FORM_STEP),
            Action::PanDown => self.normal_scroll.by(NORMAL_FORM_STEP),
            _ if self.replay.is_some() => self.step_replay(action),
            Action::Enter if self.is_overview => self.is_overview = false,
            Action::Enter => out.send(Message::GoTo(PaneId::WHY)),
            Action::Next | Action::Previous => {
                if let Some(pick) = context.with_other_nonterminal(action == Action::Next) {
                    out.select(PaneId::MATRIX, pick);
                }
            }
            _ => self.move_cursor(context, action, out),
        }
    }

    fn back(&mut self, _: &mut Outbox) -> bool {
        self.replay.take().is_some()
    }

    fn click(&mut self, context: &Context, target: Target, out: &mut Outbox) {
        if let Target::Cell { from, to } = target {
            self.select(context, from, to, out);
        }
    }

    fn turn_wheel(&mut self, context: &Context, wheel: Wheel, out: &mut Outbox) {
        self.act(context, wheel.arrow().into(), out);
    }

    fn figures(&self, context: &Context) -> Vec<Figure> {
        let Some(run) = context.run() else {
            return Vec::new();
        };
        let is_cyk = self.is_cyk;
        let figure = |name, ending, print: Print| {
            let run = run.clone();
            Figure::new(Subject::Machinery, name, ending, move |budget| {
                export(&run, is_cyk, print, budget).map_err(|error| advice::transform_error(&error))
            })
        };
        if !is_cyk {
            return vec![
                figure("Matrix as LaTeX", "-matrix.tex", latex::matrix),
                figure("Matrix as text", "-matrix.txt", text::matrix),
            ];
        }
        vec![
            figure(
                "CYK's triangle as LaTeX",
                "-cyk.tex",
                |grammar, input, cells| latex::triangle(grammar, input, cells, false),
            ),
            figure(
                "CYK's triangle, blank, as LaTeX",
                "-blank.tex",
                |grammar, input, cells| latex::triangle(grammar, input, cells, true),
            ),
            figure(
                "CYK's triangle as text",
                "-cyk.txt",
                |grammar, input, cells| text::triangle(grammar, input, cells, false),
            ),
        ]
    }

    fn next_tick(&self) -> Option<Instant> {
        self.replay.as_ref()?.next_tick()
    }

    fn tick(&mut self, context: &Context, now: Instant, _: &mut Outbox) {
        // While the steps are still being recorded, there may be more.
        let is_at_end = self
            .jobs
            .scenes()
            .is_some_and(|scenes| self.steps() >= Some(scenes.len()));
        if let Some(replay) = &mut self.replay
            && replay.take_tick(now, context.config.play_interval)
        {
            if is_at_end {
                replay.pause()
            } else {
                _ = replay.step(Action::Right)
            }
        }
    }

    fn pause(&mut self) {
        self.replay.iter_mut().for_each(Stepper::pause);
    }
}
