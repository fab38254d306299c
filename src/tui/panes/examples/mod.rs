//! The Examples pane: the grammar's `%accept` and `%reject` strings and files, run again on every change.

mod adding;
mod coverage;

use crate::files::examples::{Case, Source};
use crate::files::trial::{self, Fault, Task, Trial};
use crate::language::Verdict;
use crate::present::rich::{Line, Tone};
use crate::present::{show, snapshot};
use crate::tui::config::{Action, Command, KeyTable, Part, Scope, key};
use crate::tui::paint::area::{below, beyond, height, padded, row};
use crate::tui::paint::{Canvas, Scroll, Target, moved};
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::{
    About, Choice, Component, Context, Coverage, Message, Outbox, PaneId, Posting, Query, Spot,
    Unused, Want,
};
use adding::add;
use std::sync::Arc;

const KEYS: &[KeyTable] = &[KeyTable {
    scope: Scope::new("Examples"),
    rows: &[
        key(Action::Up, "up k", "Previous example").footer("move"),
        key(Action::Down, "down j", "Next example").footer("move"),
        key(Action::Enter, "enter", "Load the example as the input").footer("load"),
        key(
            Action::AddExample,
            "a",
            "Add the input to the file's examples, with its verdict",
        )
        .footer("add the input"),
        key(Action::ShowFault, "space", "Show why the example fails").footer("why"),
        key(
            Action::AcceptSnapshot,
            "s",
            "Write the snapshot of the example as it is now",
        )
        .footer("write snapshot"),
        key(
            Action::Coverage,
            "c",
            "Dim the rules that no example uses, or stop that",
        )
        .footer("coverage"),
    ],
}];

const MAX_BYTES: usize = 800;
const WANTED_COLUMNS: usize = 28;

/// So many lines of a difference stand under the list, and in the dialog.
const LINES_IN_PANE: usize = 4;
const LINES_IN_DIALOG: usize = 400;

#[derive(Default)]
pub struct ExamplesPane {
    trials: Slot<Id, Vec<Trial>>,
    shows_coverage: bool,
    coverage: Slot<Id, Coverage>,
    /// The example whose snapshot is to be written, and the grammar that the user has seen it under.
    accepted: Option<(Id, usize)>,
    writing: Slot<(Id, usize), Vec<Trial>>,
    cursor: usize,
    /// What the user had typed before they went through the examples. It is one stop of the round.
    typed: Option<Arc<str>>,
    scroll: Scroll,
}

fn chosen_start<'a>(context: &Context<'a>) -> Option<&'a String> {
    context.analysis.text.latest()?.options.start.as_ref()
}

fn is_input(context: &Context, example: &Case) -> bool {
    let has_text = match &example.source {
        Source::Text(text) => *text == **context.input.text(),
        Source::File(path) => context.input_document.path() == Some(path),
        Source::Faulty(_) | Source::Conflicts => false,
    };
    has_text && example.start.as_ref() == chosen_start(context)
}

/// What is wrong with an example, with at most so many lines of a difference.
fn account(example: &Case, fault: &Fault, most: usize) -> Vec<Line> {
    let mut lines = vec![Line::of(
        format!("It {}.", fault.in_words(example)),
        Tone::Bad,
    )];
    match fault {
        Fault::Snapshot(_, mismatch) => lines.extend(snapshot::difference(
            &mismatch.expected,
            &mismatch.found,
            most,
        )),
        Fault::Verdict(Some((place, reason))) => {
            lines.push(Line::dim(format!("{place}: ")).then(reason.clone()))
        }
        _ => {}
    }
    lines
}

impl ExamplesPane {
    fn fault_at_cursor<'a>(&'a self, context: &Context<'a>) -> Option<(&'a Case, &'a Fault)> {
        context
            .analysis
            .examples()
            .get(self.cursor)
            .zip(self.trials().get(self.cursor)?.fault.as_ref())
    }

    /// The lines under the list.
    fn foot(&self, context: &Context) -> Vec<Line> {
        let shown = self
            .fault_at_cursor(context)
            .filter(|_| context.focus == PaneId::EXAMPLES);
        shown.map_or(Vec::new(), |(example, fault)| {
            account(example, fault, LINES_IN_PANE)
        })
    }

    fn list_rows(&self, context: &Context) -> usize {
        let rows = height(context.inside());
        rows.saturating_sub(self.foot(context).len())
            .max(rows.min(2))
    }

    fn can_write_snapshot(&self, context: &Context) -> bool {
        let is_file = context
            .analysis
            .examples()
            .get(self.cursor)
            .is_some_and(|it| it.snapshot_path().is_some());
        is_file
            && context.analysis.is_fresh()
            && self
                .trials()
                .get(self.cursor)
                .is_some_and(|it| matches!(it.fault, None | Some(Fault::Snapshot(..))))
    }

    fn show_fault(&self, context: &Context, out: &mut Outbox) {
        let Some((example, fault)) = self.fault_at_cursor(context) else {
            return;
        };
        let mut lines = vec![Line::of(&example.name, Tone::Strong)];
        lines.extend(account(example, fault, LINES_IN_DIALOG));
        let mut choices = vec![Choice::new('c', "Close", Message::NOTHING)];
        if self.can_write_snapshot(context) {
            let seen = context
                .analysis
                .named_model()
                .map(|(id, _)| (id, self.cursor));
            choices.push(Choice::new(
                's',
                "Accept the lines with +, and write the snapshot",
                Message::to(move |pane: &mut Self, _, _| pane.accepted = seen),
            ));
        }
        out.send(Query::new("Why it fails", lines, choices));
    }

    fn write_snapshot(&mut self, context: &Context, out: &mut Outbox) {
        let Some(((seen, index), (id, model))) = self.accepted.zip(context.analysis.named_model())
        else {
            return;
        };
        if seen != id {
            // Writing the snapshot has the grammar read again too, and that is no news.
            self.accepted = None;
            return;
        }
        let write = move |budget: &_| {
            trial::run(
                &model.examples[index..=index],
                model.examiner_of_examples(),
                Task::Update,
                budget,
            )
        };
        let Some(done) =
            self.writing
                .want(context.workers, "writing the snapshot", (id, index), write)
        else {
            return;
        };
        self.accepted = None;
        let example = &context.analysis.examples()[index];
        match done.first().and_then(|trial| trial.fault.as_ref()) {
            Some(fault) => out.complain(format!("{} {}", example.name, fault.in_words(example))),
            None => out.tell(format!("The snapshot of {} is up to date.", example.name)),
        }
        out.send(Message::ReadAgain);
    }

    fn load(&mut self, context: &Context, index: usize, out: &mut Outbox) {
        if let Some(example) = context.analysis.examples().get(index) {
            self.cursor = index;
            match &example.source {
                Source::Text(text) => out.set_input(text),
                Source::File(path) => out.open_input(path.clone()),
                Source::Faulty(why) => return out.complain(format!("{}: {why}.", example.name)),
                Source::Conflicts => {
                    return out.send(Message::Run(Scope::EVERYWHERE, Action::Tables));
                }
            }
            if example.start.as_ref() != chosen_start(context) {
                out.send(Message::Start(example.start.clone()));
            }
        }
    }

    fn trials(&self) -> &[Trial] {
        self.trials.current().map_or(&[], |trials| trials)
    }

    fn draw_example(
        &self,
        context: &Context,
        canvas: &mut Canvas,
        place: ratatui::layout::Rect,
        index: usize,
    ) {
        let example = &context.analysis.examples()[index];
        let mark = match self.trials().get(index).map(|trial| &trial.fault) {
            None | Some(Some(Fault::Unknown(_))) => Line::of("? ", Tone::Doubt),
            Some(fault) => Line::mark(fault.is_none()),
        };
        let verb = match example.source {
            Source::Conflicts => "",
            _ if example.accept => "accept ",
            _ => "reject ",
        };
        let lead = mark.with(verb, Tone::Dim).with(
            example
                .start
                .as_ref()
                .map_or(String::new(), |start| format!("{start}: ")),
            Tone::Label,
        );
        let lead_width = lead.width();
        let line = match &example.source {
            Source::Text(text) if text.is_empty() => lead.with("ε", Tone::Terminal),
            Source::Text(text) => {
                let start = &text[..text.floor_char_boundary(MAX_BYTES)];
                lead.with(show::on_one_line(start), Tone::Terminal)
            }
            Source::File(_) | Source::Conflicts => lead.say(&example.name),
            Source::Faulty(why) => lead.say(&example.name).with(format!(" ({why})"), Tone::Bad),
        };
        let written = canvas.line(padded(place), &line);
        canvas.target(place, Target::Row(index));
        if context.is_focused && index == self.cursor {
            canvas.select(place);
        } else if is_input(context, example) {
            canvas.mark(beyond(written, lead_width), Part::Lit);
        }
    }
}

impl Component for ExamplesPane {
    fn about(&self) -> About {
        About {
            anywhere: &[
                Action::AddExample,
                Action::AddAccepted,
                Action::AddRejected,
                Action::Coverage,
            ],
            ..About::new(PaneId::EXAMPLES, Spot::UnderEditor, KEYS).shortcut(Action::Examples)
        }
    }

    fn wants(&self, context: &Context) -> Want {
        // The placeholder takes two rows, and so does the frame.
        Want::new(
            WANTED_COLUMNS,
            context.analysis.examples().len().max(2) + 2 + self.foot(context).len(),
        )
    }

    fn is_idle(&self, context: &Context) -> bool {
        context.analysis.examples().is_empty()
    }

    fn sync(&mut self, context: &Context, out: &mut Outbox) {
        let Some((id, model)) = context.analysis.named_model() else {
            return;
        };
        let own = model.clone();
        self.trials
            .want(context.workers, "running the examples", id, move |budget| {
                trial::run(
                    &own.examples,
                    own.examiner_of_examples(),
                    Task::Compare,
                    budget,
                )
            });
        let coverage = self.shows_coverage.then(|| {
            self.coverage
                .want(context.workers, "counting the rules", id, move |budget| {
                    coverage::of(&model, budget)
                })
        });
        out.post(Posting::Unused(coverage.flatten().map(Unused)));
        self.write_snapshot(context, out);
    }

    fn fit(&mut self, context: &Context) {
        let count = context.analysis.examples().len();
        self.cursor = self.cursor.min(count.saturating_sub(1));
        let is_failing = |trial: &Trial| !matches!(trial.fault, None | Some(Fault::Unknown(_)));
        // The user who comes to the pane finds the cursor on what is wrong.
        if let Some(failing) = self.trials().iter().position(is_failing)
            && !context.is_focused
        {
            self.cursor = failing;
        }
        self.scroll
            .show(self.cursor, self.list_rows(context), count);
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let count = context.analysis.examples().len();
        let passing = self
            .trials()
            .iter()
            .filter(|trial| trial.fault.is_none())
            .count();
        let tally = if self.trials().is_empty() {
            String::new()
        } else {
            format!("{passing} of {count} pass")
        };
        let inside = context.frame(canvas, "Examples", &tally, self.trials.current().is_some());
        if count == 0 {
            let key = context.hint(Scope::EVERYWHERE, Action::AddExample);
            return canvas.placeholder(inside, format!("None yet. {key} keeps the input as one."));
        }
        let rows = self.list_rows(context);
        for (y, index) in self.scroll.visible(rows, count).enumerate() {
            self.draw_example(context, canvas, row(inside, y), index);
        }
        canvas.clipped_lines(padded(below(inside, rows)), self.foot(context));
        if count > rows {
            canvas.corner_note(inside, &Line::dim(format!("{} more", count - rows)));
        }
    }

    fn can(&self, context: &Context, _: Scope, action: Action) -> bool {
        match action {
            Action::AddExample | Action::AddAccepted | Action::AddRejected => true,
            Action::ShowFault => self.fault_at_cursor(context).is_some(),
            Action::AcceptSnapshot => self.can_write_snapshot(context),
            _ => !context.analysis.examples().is_empty(),
        }
    }

    fn act(&mut self, context: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        match action {
            Action::AddAccepted => add(context, true, out),
            Action::AddRejected => add(context, false, out),
            Action::AddExample => match context.run().map(|run| run.verdict) {
                Some(Verdict::Accepted) => add(context, true, out),
                Some(Verdict::Rejected) => add(context, false, out),
                _ => out.complain(
                    "The input has no verdict yet. The palette can add it as accepted or as \
                     rejected.",
                ),
            },
            Action::Enter => self.load(context, self.cursor, out),
            Action::ShowFault => self.show_fault(context, out),
            Action::Coverage => self.shows_coverage = !self.shows_coverage,
            Action::AcceptSnapshot if self.can_write_snapshot(context) => {
                self.accepted = context
                    .analysis
                    .named_model()
                    .map(|(id, _)| (id, self.cursor))
            }
            Action::AcceptSnapshot => {
                out.tell("Only a file with the right verdict can have a snapshot.")
            }
            _ => self.cursor = moved(self.cursor, context.analysis.examples().len(), action),
        }
    }

    fn click(&mut self, context: &Context, target: Target, out: &mut Outbox) {
        if let Target::Row(index) = target {
            self.load(context, index, out);
        }
    }
}

impl ExamplesPane {
    /// Makes the example after or before the input the input.
    pub fn take_neighbour(forwards: bool) -> Message {
        Message::to(move |pane: &mut Self, context, out| {
            pane.load_neighbour(context, forwards, out)
        })
    }

    fn load_neighbour(&mut self, context: &Context, forwards: bool, out: &mut Outbox) {
        let examples = context.analysis.examples();
        // In a page the arrows move the cursor, so the round would end there.
        let is_one_line = |&index: &usize| matches!(&examples[index].source, Source::Text(text) if !text.contains('\n'));
        let mut round: Vec<usize> = (0..examples.len()).filter(is_one_line).collect();
        if !forwards {
            round.reverse();
        }
        let is_loaded = |index: &usize| is_input(context, &examples[*index]);
        // The cursor comes first, since the same string may be there twice.
        let at_cursor = round
            .iter()
            .position(|index| *index == self.cursor && is_loaded(index));
        let now = at_cursor.or_else(|| round.iter().position(is_loaded));
        if now.is_none() {
            self.typed = Some(context.input.text().clone());
        }
        let next = round.get(now.map_or(0, |now| now + 1));
        match (next, &self.typed) {
            (None, Some(typed)) => out.set_input(typed),
            _ => {
                if let Some(&index) = next.or(round.first()) {
                    self.load(context, index, out);
                }
            }
        }
    }
}
