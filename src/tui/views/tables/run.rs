//! The page on which the parser runs on the input, a step at a time.

use super::grid::{Grid, Place};
use super::page::{self, Built, Page, Setting, Wish};
use super::scene::Scene;
use crate::export::tables::{run_latex, run_text};
use crate::grammar::RuleId;
use crate::present::rich::{Line, Tone, number};
use crate::present::show;
use crate::present::tables::{end_sign, error, k_of, pictures, steps};
use crate::tables::{Choices, Ending, Error, Run, Step};
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::area::{below, beyond, height, inside, left, padded, part, row, top, width};
use crate::tui::paint::{Canvas, Scroll, Stepper, Target};
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::{Figure, Outbox, Subject, Topic};
use num_traits::ToPrimitive;
use ratatui::layout::Rect;
use std::time::{Duration, Instant};

const SCOPE: Scope = Scope::new("Run");
pub const KEYS: KeyTable = KeyTable {
    scope: SCOPE,
    rows: &[
        key(Action::Left, "left h up k", "A step back").footer("step"),
        key(Action::Right, "right l down j enter", "A step on").footer("step"),
        key(
            Action::Choose,
            "1 2 3 4 5 6 7 8 9",
            "At a conflict, make that move",
        )
        .footer("choose"),
        key(Action::Play, "p space", "Play or pause").footer("play"),
        key(Action::NextChoice, "n", "Go on to the next conflict").footer("conflict"),
        key(Action::Undo, "u", "Take back the last choice").footer("undo"),
        page::NEXT_METHOD,
        page::NEXT_PAGE,
        page::BACK,
        page::PREVIOUS_METHOD,
        page::PREVIOUS_PAGE,
        page::MORE,
        page::LESS,
    ],
};

const LEAST_STACK_WIDTH: usize = 24;

#[derive(Default)]
pub struct RunPage {
    pub stepper: Stepper<Choices>,
    choices: Choices,
    /// The table and the input that the choices are for.
    subject: Option<(Id, Id)>,
    run: Slot<(Id, Id, Choices), Result<Run, Error>>,
    scene: Slot<(Id, usize, usize), Result<Scene, Error>>,
    /// It only grows during a run, so that the frames keep still.
    stack_width: usize,
    grid: Grid,
    scroll: Scroll,
}

struct Frames {
    input: Rect,
    stack: Rect,
    tree: Rect,
    steps: Rect,
    table: Rect,
}

impl RunPage {
    fn run(&self) -> Option<&Run> {
        self.run.current()?.as_ref().ok()
    }

    fn scene(&self) -> Option<&Scene> {
        self.scene.latest()?.as_ref().ok()
    }

    fn done(&self) -> usize {
        self.stepper.position().to_usize().unwrap_or(usize::MAX)
    }

    fn next_step(&self) -> Option<&Step> {
        self.run()?.steps.get(self.done())
    }

    fn cell(&self) -> Option<Place> {
        let step = self.next_step()?;
        Some(Place {
            row: step.row?,
            column: step.column?,
        })
    }

    fn frames(&self, area: Rect) -> Frames {
        let rest = below(area, 3);
        let upper = top(rest, height(rest) - (height(rest) / 3).min(12));
        let lower = below(rest, height(upper));
        let stack = left(
            upper,
            (self.stack_width + 4)
                .max(LEAST_STACK_WIDTH.max(width(area) / 4))
                .min(width(area) * 2 / 3),
        );
        Frames {
            input: top(area, 3),
            stack,
            tree: beyond(upper, width(stack)),
            steps: left(lower, width(area) * 11 / 20),
            table: beyond(lower, width(area) * 11 / 20),
        }
    }

    /// Playing stops at a conflict, so that the user can choose.
    pub fn tick(&mut self, now: Instant, interval: Duration) {
        if self.stepper.take_tick(now, interval) {
            self.stepper.step(Action::Right);
            if self.next_step().is_none_or(|step| step.is_conflict) {
                self.stepper.pause();
            }
        }
    }

    fn draw_input(&self, setting: Setting, canvas: &mut Canvas, area: Rect) {
        let ending = match self.next_step() {
            Some(_) => None,
            None => self.run().map(|run| run.ending),
        };
        let corner = match ending {
            Some(Ending::Accepted) => Line::of("✓ accepted", Tone::Good),
            Some(Ending::Rejected) => Line::of("✗ rejected", Tone::Bad),
            Some(Ending::Loops) => Line::of("? it would loop", Tone::Doubt),
            None => Line::dim(format!(
                "{} edits it",
                setting.context.any_key(Action::Input)
            )),
        };
        let body = padded(canvas.frame(area, &Line::of("Input", Tone::Strong), &corner, false));
        let Some((run, scene)) = setting.context.run().zip(self.scene()) else {
            return;
        };
        let position = scene.position.min(run.input.len());
        let token = |at: usize| show::on_one_line(run.input.token(at)) + " ";
        let read = Line::dim(
            (position.saturating_sub(width(body))..position)
                .map(token)
                .collect::<String>(),
        );
        let mut line = read.beyond(read.width().saturating_sub(width(body) / 3));
        let ahead = position + k_of(setting.method);
        for at in position..run.input.len().min(position + width(body)) {
            let text = token(at);
            line = line
                .with(
                    text.trim_end(),
                    if at < ahead {
                        Tone::Next
                    } else {
                        Tone::Terminal
                    },
                )
                .say(" ");
        }
        let end = end_sign(run.grammar());
        canvas.line(
            body,
            &line.then(if ahead > run.input.len() {
                end.toned(Tone::Next)
            } else {
                end
            }),
        );
    }

    /// Draws a picture in the middle of a frame, or else the part of it that has this tone.
    fn draw_picture(canvas: &mut Canvas, body: Rect, lines: &[Line], tone: Tone) {
        let full = pictures::width(lines);
        let focus = lines
            .iter()
            .find_map(|line| line.column_of(tone))
            .unwrap_or(0);
        let skipped = focus
            .saturating_sub(width(body) / 2)
            .min(full.saturating_sub(width(body)));
        let lines = lines.iter().map(|line| line.beyond(skipped)).collect();
        canvas.clipped_lines(beyond(body, width(body).saturating_sub(full) / 2), lines);
    }

    fn draw_steps(&self, setting: Setting, built: &Built, canvas: &mut Canvas, area: Rect) {
        let Some((run, parsed)) = self.run().zip(setting.context.run()) else {
            return;
        };
        let count = format!(
            " · {} of {}",
            number(&self.done()),
            number(&run.steps.len())
        );
        let title = Line::of("Steps", Tone::Strong).with(count, Tone::Dim);
        let body = canvas.frame(area, &title, &Line::default(), true);
        if let Some(place) = self.cell()
            && self.next_step().is_some_and(|it| it.is_conflict)
        {
            let moves = built.table.moves(place.row, place.column);
            let option = |(key, &action)| {
                Line::of(format!("{key} "), Tone::Strong).then(built.sheet().move_in_words(action))
            };
            let heading = Line::of("A conflict. Choose a move:", Tone::Doubt);
            let lines = [heading].into_iter().chain((1..).zip(&moves).map(option));
            canvas.clipped_lines(padded(body), lines.collect());
            return;
        }
        for (y, index) in self
            .scroll
            .visible(height(body), run.steps.len())
            .enumerate()
        {
            let line = steps::step(&built.table, &parsed.input, &run.steps[index]);
            canvas.line(
                padded(row(body, y)),
                &if index > self.done() {
                    line.toned(Tone::Dim)
                } else {
                    line
                },
            );
            canvas.target(row(body, y), Target::Row(index));
            if index == self.done() {
                canvas.select(row(body, y));
            }
        }
        let is_doubtful = self.next_step().is_none() && run.ending != Ending::Accepted;
        if is_doubtful && run.steps.iter().any(|step| step.is_conflict) {
            canvas.footnote(body, &Line::of("another choice may do better", Tone::Doubt));
        }
    }
}

impl Page for RunPage {
    fn keys(&self) -> &'static KeyTable {
        &KEYS
    }

    fn title(&self, _: Setting) -> Line {
        Line::plain("Run")
    }

    fn sync(&mut self, setting: Setting) {
        let Some(((id, built), parsed)) = setting.built.zip(setting.context.run()) else {
            return;
        };
        if self.subject.replace((id, parsed.id)) != self.subject {
            self.stepper = Stepper::default();
            self.choices = Choices::default();
            self.stack_width = 0;
        }
        let workers = setting.context.workers;
        let owned = || (built.clone(), parsed.clone(), self.choices.clone());
        let (for_run, for_scene) = (owned(), owned());
        let key = (id, parsed.id, self.choices.clone());
        let Some(run) = self
            .run
            .want(workers, "running the parser", key, move |budget| {
                let (built, parsed, choices) = for_run;
                built.table.run(parsed.input.tokens(), &choices, budget)
            })
        else {
            return;
        };
        self.stepper
            .clamp(run.as_ref().map_or(0, |run| run.steps.len()).into());
        let done = self.done();
        let rows = height(inside(self.frames(setting.area).stack));
        self.scene.want(
            workers,
            "drawing the stack",
            (run.id, done, rows),
            move |budget| {
                let (built, parsed, choices) = for_scene;
                Scene::after(&built.table, &parsed.input, &choices, done, rows, budget)
            },
        );
    }

    fn fit(&mut self, setting: Setting) {
        let Some((_, built)) = setting.built else {
            return;
        };
        self.stack_width = self
            .stack_width
            .max(self.scene().map_or(0, |it| pictures::width(&it.stack)));
        let frames = self.frames(setting.area);
        if let Some(place) = self.cell() {
            self.grid.fit(built, inside(frames.table), place);
        }
        let count = self.run().map_or(0, |run| run.steps.len());
        let room = height(inside(frames.steps));
        self.scroll.top = self.done().saturating_sub(room * 2 / 3);
        self.scroll.clamp(room, count);
    }

    fn draw(&self, setting: Setting, canvas: &mut Canvas) {
        let Some((_, built)) = setting.built else {
            return;
        };
        if let Some(Err(why)) = self.run.current().map(|run| run.as_ref()) {
            let body = canvas.frame(
                setting.area,
                &Line::of("Run", Tone::Strong),
                &Line::default(),
                true,
            );
            return canvas.placeholder(body, error(why));
        }
        let frames = self.frames(setting.area);
        let mut frame = |area, name: &str| {
            canvas.frame(area, &Line::of(name, Tone::Strong), &Line::default(), false)
        };
        let (stack, tree) = (frame(frames.stack, "Stack"), frame(frames.tree, "Tree"));
        let table = frame(frames.table, &setting.method.to_string());
        frame(frames.steps, "Steps");
        if let Some(scene) = self.scene() {
            // The stack stands on the floor of its frame.
            let above = height(stack).saturating_sub(scene.stack.len());
            Self::draw_picture(
                canvas,
                padded(part(stack, 0, above, width(stack), height(stack))),
                &scene.stack,
                Tone::Next,
            );
            Self::draw_picture(canvas, padded(tree), &scene.tree, Tone::Written);
        }
        self.grid.draw(built, canvas, table, self.cell(), false);
        self.draw_input(setting, canvas, frames.input);
        self.draw_steps(setting, built, canvas, frames.steps);
    }

    fn can(&self, setting: Setting, action: Action) -> bool {
        match action {
            Action::Choose => self.next_step().is_some_and(|step| step.is_conflict),
            Action::NextChoice => setting
                .built
                .is_some_and(|(_, built)| !built.causes.is_empty()),
            Action::Undo => self.stepper.can_undo(),
            _ => true,
        }
    }

    fn act(
        &mut self,
        setting: Setting,
        Command { action, nth_key }: Command,
        out: &mut Outbox,
    ) -> Option<Wish> {
        let (_, built) = setting.built?;
        match action {
            Action::Play if self.next_step().is_none() => {
                self.stepper.go_to(0_u32);
                self.stepper.toggle_play();
            }
            Action::Play => self.stepper.toggle_play(),
            Action::Choose => {
                if !self.can(setting, action) {
                    return None;
                }
                let place = self.cell()?;
                built.table.moves(place.row, place.column).get(nth_key)?;
                self.stepper.remember(self.choices.clone());
                self.choices.choose(self.done(), nth_key);
                self.stepper.step(Action::Right);
            }
            Action::Undo => {
                let mark = self.stepper.undo(self.choices.clone())?;
                self.choices = mark.track;
                self.stepper.go_to(mark.position);
            }
            Action::NextChoice => {
                let mut later = self
                    .run()?
                    .steps
                    .iter()
                    .enumerate()
                    .skip(self.done().saturating_add(1));
                match later.find(|(_, step)| step.is_conflict) {
                    Some((place, _)) => self.stepper.go_to(place),
                    None => out.tell("The parser meets no further conflict."),
                }
            }
            Action::Up => _ = self.stepper.step(Action::Left),
            Action::Down => _ = self.stepper.step(Action::Right),
            _ => _ = self.stepper.step(action),
        }
        None
    }

    fn topic(&self, _: Setting) -> Option<Topic> {
        Some(Topic::Rule(RuleId::new(self.next_step()?.action.rule()?)))
    }

    fn click(&mut self, _: Setting, target: Target) {
        if let Target::Row(step) = target {
            self.stepper.go_to(step);
        }
    }

    fn figures(&self, setting: Setting) -> Vec<Figure> {
        let Some(((_, built), parsed)) = setting.built.zip(setting.context.run()) else {
            return Vec::new();
        };
        let figure = |name, ending, is_latex: bool| {
            let (built, parsed, choices) = (built.clone(), parsed.clone(), self.choices.clone());
            let print = if is_latex { run_latex } else { run_text };
            Figure::new(Subject::Tree, name, ending, move |budget| {
                let run = built.table.run(parsed.input.tokens(), &choices, budget);
                run.and_then(|run| print(&built.table, &parsed.input, &run, &choices, budget))
                    .map_err(|why| error(&why))
            })
        };
        vec![
            figure("Parser's steps as text", "steps.txt", false),
            figure("Parser's steps as LaTeX", "steps.tex", true),
        ]
    }
}
