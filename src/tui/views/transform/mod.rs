//! The Transform view: before and after side by side, stage by stage, with what changed marked.

mod adopting;
mod outcome;
mod sides;

use super::NEEDS_A_GRAMMAR;
use crate::operations::{Method, Operation};
use crate::present::rich::{Line, Tone};
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::area::{
    REST, below, beyond, height, inside, left, padded, row, text_width, top, width,
};
use crate::tui::paint::{Canvas, Scroll, Target, moved};
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::Destination;
use crate::tui::workspace::{
    About, Choice, Component, Context, Figure, FileCommand, FilePick, Message, Outbox, PaneId,
    Query, Spot, Wheel, ask_for_file,
};
use clap::ValueEnum;
use outcome::{Given, Outcome, Shown};
use ratatui::layout::Rect;
use std::rc::Rc;

const ID: PaneId = PaneId::TRANSFORM;
const SCOPE: Scope = Scope::new("Transform");
const KEYS: &[KeyTable] = &[KeyTable {
    scope: SCOPE,
    rows: &[
        key(Action::Up, "up k", "Previous transform").footer("transform"),
        key(Action::Down, "down j", "Next transform").footer("transform"),
        key(Action::Left, "left h", "Previous stage").footer("stage"),
        key(Action::Right, "right l", "Next stage").footer("stage"),
        key(
            Action::Enter,
            "enter",
            "Give the second grammar, the expression or the map",
        )
        .footer("operand"),
        key(
            Action::NextMethod,
            "m",
            "Follow another method, such as a textbook's",
        )
        .footer("method"),
        key(
            Action::Adopt,
            "a",
            "Adopt the result, as an edit that can be undone",
        )
        .footer("adopt result"),
        key(Action::SaveResult, "s", "Save the result as a new file").footer("save as"),
        key(Action::Back, "esc", "Back to the panes").footer("back"),
        key(Action::PageDown, "pagedown", "Scroll down").footer("scroll"),
    ],
}];

/// A narrower screen leaves the list of operations out.
const LIST_FROM_WIDTH: usize = 60;
const LIST_WIDTH: usize = 18;
/// The heading keeps at least this height, so that the sides stay put from stage to stage.
const LEAST_HEADING_ROWS: usize = 3;
const RULES_PER_PAGE: isize = 10;
const RULES_PER_WHEEL_CLICK: isize = 3;

#[derive(Default)]
pub struct TransformView {
    /// The place of the operation among those that are offered.
    cursor: usize,
    given: Option<Given>,
    /// `None` until the result is there. It then opens on the first stage that changes something.
    stage: Option<usize>,
    list_scroll: Scroll,
    rules_scroll: Scroll,
    outcome: Slot<(Id, Operation, Option<Given>), Result<Outcome, String>>,
    check: Slot<Id, Line>,
}

struct Page {
    list: Rect,
    heading: Rect,
    heading_lines: Vec<Line>,
    sides: Rect,
}

fn suits(context: &Context, operation: Operation) -> bool {
    context
        .analysis
        .model()
        .is_none_or(|model| operation.suits(&model.grammar))
}

fn title(context: &Context, operation: Operation) -> String {
    context
        .analysis
        .model()
        .map_or_else(|| operation.name(), |model| operation.title(&model.grammar))
}

/// Those that suit the grammar come first.
fn operations(context: &Context) -> Vec<Operation> {
    let mut all = Operation::value_variants().to_vec();
    all.sort_by_key(|&operation| !suits(context, operation));
    all
}

fn ask_for_operand(operation: Operation) -> Message {
    let file = FilePick::new("The second grammar", |chosen| {
        TransformView::give(Given::File(chosen))
    });
    match operation {
        Operation::Map => {
            let why = "Each terminal and its image, as in a=xy b= where b is erased.";
            Message::prompt("Homomorphism", why, "", |pairs| {
                TransformView::give(Given::Images(pairs.to_owned()))
            })
        }
        Operation::Intersect => {
            let why = "Whole strings must match it, as in a*(b|c)+. Put \\ before a sign that is \
                       a terminal.";
            let regex = Message::prompt("Regular expression", why, "", |regex| {
                TransformView::give(Given::Regex(regex.to_owned()))
            });
            let choices = vec![
                Choice::new('r', "A regular expression", regex),
                Choice::new('f', "A grammar, or a JFLAP automaton", file),
            ];
            Query::new("Intersect", vec![Line::plain("With what?")], choices).into()
        }
        _ if operation.needs_operand() => file.into(),
        _ => Message::NOTHING,
    }
}

impl TransformView {
    fn operation(&self, context: &Context) -> Operation {
        operations(context)[self.cursor]
    }

    fn method(&self) -> Option<Method> {
        if let Some(Given::Method(method)) = self.given {
            Some(method)
        } else {
            None
        }
    }

    /// After the last method comes the operation's own way again.
    fn take_next_method(&mut self, operation: Operation) {
        // The first way to an automaton is the one that it takes by itself.
        let others = &operation.methods()[usize::from(operation == Operation::Pushdown)..];
        let next = others
            .iter()
            .position(|&it| Some(it) == self.method())
            .map_or(0, |at| at + 1);
        if !others.is_empty() {
            self.given = others.get(next).copied().map(Given::Method);
            self.go_to_stage(None);
        }
    }

    fn result(&self) -> Option<&Outcome> {
        self.outcome.current()?.as_ref().ok()
    }

    fn shown(&self) -> Option<&Shown> {
        self.result()?.stages.get(self.stage?)
    }

    fn choose(&mut self, cursor: usize) {
        if self.cursor != cursor {
            self.cursor = cursor;
            self.given = None;
            self.go_to_stage(None);
        }
    }

    fn go_to_stage(&mut self, stage: Option<usize>) {
        self.stage = stage;
        self.rules_scroll.top = 0;
    }

    fn heading(&self, context: &Context) -> Vec<Line> {
        match (
            self.outcome.current().map(|outcome| outcome.as_ref()),
            self.shown(),
        ) {
            (Some(Ok(outcome)), Some(stage)) => {
                let title = format!(
                    "Stage {} of {}: {}. ",
                    self.stage.unwrap_or(0) + 1,
                    outcome.stages.len(),
                    stage.title
                );
                let check = self.check.current().map_or_else(
                    || Line::dim("Checking the result…"),
                    |check| (**check).clone(),
                );
                let remarks = outcome
                    .remarks
                    .iter()
                    .map(|it| Line::of(format!("! {it}"), Tone::Doubt));
                [Line::of(title, Tone::Strong).say(stage.sentence)]
                    .into_iter()
                    .chain(stage.findings.iter().map(|it| Line::of(it, Tone::Label)))
                    .chain([check])
                    .chain(remarks)
                    .collect()
            }
            (Some(Err(why)), _) => why
                .lines()
                .map(|line| Line::of(line, Tone::Doubt))
                .collect(),
            _ if self.operation(context).needs_operand() && self.given.is_none() => {
                vec![Line::plain(format!(
                    "{} chooses what to combine it with.",
                    context.hint(SCOPE, Action::Enter)
                ))]
            }
            _ => vec![Line::dim("Working…")],
        }
    }

    fn page(&self, context: &Context) -> Page {
        let list = left(
            context.area,
            if width(context.area) >= LIST_FROM_WIDTH {
                LIST_WIDTH
            } else {
                0
            },
        );
        let rest = beyond(context.area, width(list));
        let heading_lines: Vec<Line> = self
            .heading(context)
            .iter()
            .flat_map(|line| context.ruler().wrap(line, text_width(rest), 0))
            .collect();
        let rows = if self.shown().is_some() {
            heading_lines.len().max(LEAST_HEADING_ROWS) + 2
        } else {
            REST
        };
        Page {
            list,
            heading: top(rest, rows),
            heading_lines,
            sides: below(rest, rows),
        }
    }

    fn draw_list(&self, context: &Context, canvas: &mut Canvas, area: Rect) {
        let inside = canvas.frame(
            area,
            &Line::of("Transform", Tone::Strong),
            &Line::default(),
            true,
        );
        let all = operations(context);
        for (y, index) in self
            .list_scroll
            .visible(height(inside), all.len())
            .enumerate()
        {
            let tone = if suits(context, all[index]) {
                Tone::Plain
            } else {
                Tone::Dim
            };
            canvas.line(
                row(padded(inside), y),
                &Line::of(title(context, all[index]), tone),
            );
            canvas.target(row(inside, y), Target::Row(index));
            if index == self.cursor {
                canvas.select(row(inside, y));
            }
        }
    }
}

impl TransformView {
    /// Opens the view on this operation.
    pub fn open_at(wanted: Operation) -> Message {
        let choose = Message::to(move |view: &mut Self, context, _| {
            let place = operations(context).iter().position(|&each| each == wanted);
            view.choose(place.unwrap_or(0));
        });
        Message::Several(vec![Message::GoTo(ID), choose])
    }

    /// Hands the view the operand that it has asked for.
    fn give(operand: Given) -> Message {
        Message::to(|view: &mut Self, _, _| {
            view.given = Some(operand);
            view.go_to_stage(None);
        })
    }
}

impl Component for TransformView {
    fn about(&self) -> About {
        About::new(ID, Spot::Screen, KEYS).shortcut(Action::Transform)
    }

    fn sync(&mut self, context: &Context, _: &mut Outbox) {
        let Some((id, model)) = context.analysis.named_model() else {
            return;
        };
        let operation = self.operation(context);
        if operation.needs_operand() && self.given.is_none() {
            return;
        }
        let before = model.grammar.clone();
        let given = self.given.clone();
        let key = (id, operation, given.clone());
        let Some(done) = self
            .outcome
            .want(context.workers, "transforming", key, move |budget| {
                Outcome::new(&model, operation, given.as_ref(), budget)
            })
        else {
            return;
        };
        if let Ok(outcome) = &*done {
            let first_change = outcome
                .stages
                .iter()
                .position(|stage| stage.before.changes + stage.after.changes > 0);
            self.stage = Some(
                self.stage
                    .or(first_change)
                    .unwrap_or(0)
                    .min(outcome.stages.len() - 1),
            );
            let after = outcome.grammar.clone();
            self.check
                .want(context.workers, "comparing", done.id, move |budget| {
                    outcome::check(&before, &after, operation, budget)
                });
        }
    }

    fn fit(&mut self, context: &Context) {
        let page = self.page(context);
        self.list_scroll.show(
            self.cursor,
            height(inside(page.list)),
            Operation::value_variants().len(),
        );
        if let Some(stage) = self.shown() {
            // A rule may take several rows, so the last ones can be scrolled up to the middle.
            self.rules_scroll.clamp(
                height(page.sides) / 2,
                stage.before.rules.len().max(stage.after.rules.len()),
            );
        }
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        if context.analysis.model().is_none() {
            return canvas.placeholder(context.area, NEEDS_A_GRAMMAR);
        }
        let page = self.page(context);
        self.draw_list(context, canvas, page.list);
        let title = Line::of(
            self.method()
                .map_or_else(|| self.operation(context).summary(), Method::summary),
            Tone::Strong,
        );
        let inside = canvas.frame(page.heading, &title, &context.staleness(), false);
        canvas.lines(padded(inside), &page.heading_lines);
        if let Some(stage) = self.shown() {
            sides::draw(stage, self.rules_scroll.top, canvas, page.sides);
        }
    }

    fn can(&self, context: &Context, _: Scope, action: Action) -> bool {
        match action {
            Action::Enter => self.operation(context).needs_operand(),
            Action::NextMethod => !self.operation(context).methods().is_empty(),
            Action::Adopt | Action::SaveResult => self.result().is_some(),
            Action::Left | Action::Right => {
                self.result().is_some_and(|result| result.stages.len() > 1)
            }
            _ => true,
        }
    }

    fn act(&mut self, context: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        match (action, self.result()) {
            (Action::Left, _) => self.go_to_stage(self.stage.map(|stage| stage.saturating_sub(1))),
            (Action::Right, _) => self.go_to_stage(self.stage.map(|stage| stage.saturating_add(1))),
            (Action::NextMethod, _) => self.take_next_method(self.operation(context)),
            (Action::Home, _) => self.go_to_stage(Some(0)),
            (Action::End, _) => self.go_to_stage(Some(usize::MAX)),
            (Action::PageUp, _) => self.rules_scroll.by(-RULES_PER_PAGE),
            (Action::PageDown, _) => self.rules_scroll.by(RULES_PER_PAGE),
            (Action::Enter, _) => out.send(ask_for_operand(self.operation(context))),
            (Action::Adopt | Action::SaveResult, Some(Outcome { text: Err(why), .. })) => {
                out.complain(why)
            }
            (Action::Adopt, Some(Outcome { text: Ok(text), .. })) => {
                adopting::adopt(context, text, out)
            }
            (Action::SaveResult, Some(Outcome { text: Ok(text), .. })) => {
                let text = text.clone();
                let suggestion = format!(
                    "{}-{}.gram",
                    context.document.stem(),
                    self.operation(context).name()
                );
                let why = "The grammar that is open stays as it is.";
                out.send(ask_for_file("Save the result", why, &suggestion, |path| {
                    FileCommand::WriteOther(path, text).into()
                }));
            }
            _ => self.choose(moved(
                self.cursor,
                Operation::value_variants().len(),
                action,
            )),
        }
    }

    fn click(&mut self, _: &Context, target: Target, _: &mut Outbox) {
        if let Target::Row(index) = target {
            self.choose(index);
        }
    }

    fn turn_wheel(&mut self, _: &Context, wheel: Wheel, _: &mut Outbox) {
        self.rules_scroll.by(RULES_PER_WHEEL_CLICK * wheel.down);
    }

    fn figures(&self, context: &Context) -> Vec<Figure> {
        match self.shown() {
            Some(stage) if context.is_shown() => Figure::of_grammar(&stage.grammar, String::new()),
            _ => Vec::new(),
        }
    }

    fn destinations(&self, context: &Context) -> Vec<Destination> {
        let destination = |operation: Operation| Destination {
            name: format!("Transform: {}", title(context, operation)),
            note: operation.summary(),
            other_names: operation.other_names(),
            go: Rc::new(move || TransformView::open_at(operation)),
        };
        operations(context).into_iter().map(destination).collect()
    }
}
