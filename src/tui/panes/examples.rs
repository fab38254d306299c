//! The Examples pane: the file's `%accept` and `%reject` strings, run again on every change.

use crate::budget::Budget;
use crate::language::Verdict;
use crate::notation::{Dialect, Example, print};
use crate::present::rich::{Line, Tone};
use crate::tui::config::{Action, Command, KeyTable, Part, Scope, key};
use crate::tui::paint::area::{beyond, height, padded, row};
use crate::tui::paint::{Canvas, Scroll, Target, moved};
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::Want;
use crate::tui::workspace::{
    About, Component, Context, Edit, Letter, Message, Model, Outbox, PaneId, Spot, Text,
};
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
    ],
}];

const MAX_LETTERS: usize = 200;
const WANTED_COLUMNS: usize = 28;

/// A letter that asks for the example after or before the input to become the input.
pub struct TakeNeighbour {
    pub forwards: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Passes,
    Fails,
    Unknown,
}

#[derive(Default)]
pub struct ExamplesPane {
    outcomes: Slot<Id, Vec<Outcome>>,
    cursor: usize,
    /// What the user had typed before they went through the examples. It is one stop of the round.
    typed: Option<Arc<str>>,
    scroll: Scroll,
}

fn check(model: &Model, example: &Example, budget: &Budget) -> Outcome {
    let Ok(input) = model.grammar.tokenize(&example.text) else {
        return Outcome::Unknown;
    };
    match model.judge().judge(&input, budget) {
        Verdict::Unknown(..) => Outcome::Unknown,
        verdict if verdict == Verdict::of(example.accept) => Outcome::Passes,
        _ => Outcome::Fails,
    }
}

/// Adds the input to the text, as a line of its own after the last example.
fn add(context: &Context, accept: bool, out: &mut Outbox) {
    let Some(revised) = context.analysis.text.current() else {
        return;
    };
    let reading = &revised.reading;
    if reading.dialect != Dialect::Gram {
        let name = reading.dialect.name();
        return out.complain(format!(
            "The {name} notation has no examples. Export the grammar in the .gram notation to \
             keep some."
        ));
    }
    let directive = |accept: bool| if accept { "%accept" } else { "%reject" };
    let input = context.input.text();
    if let Some(known) = reading
        .examples
        .iter()
        .find(|example| example.text == **input)
    {
        return out.tell(format!(
            "This string is already under {}.",
            directive(known.accept)
        ));
    }
    let line = format!("{} {}", directive(accept), print::example(input));
    let editor = &context.document.editor;
    let text = editor.text();
    let changed = match reading.examples.last() {
        Some(last) => {
            let (before, after) =
                text.split_at(editor.line_span(editor.line_of(last.span.start)).end);
            format!("{before}\n{line}{after}")
        }
        None if text.ends_with('\n') => format!("{text}\n{line}\n"),
        None => format!("{text}\n\n{line}\n"),
    };
    out.send(Message::Edit(Text::Grammar, Edit::Set(changed)));
    out.tell(format!("Added `{line}` to the grammar."));
}

impl ExamplesPane {
    fn load(&mut self, context: &Context, index: usize, out: &mut Outbox) {
        if let Some(example) = context.analysis.examples().get(index) {
            self.cursor = index;
            out.set_input(&example.text);
        }
    }

    fn outcomes(&self) -> &[Outcome] {
        self.outcomes.current().map_or(&[], |outcomes| outcomes)
    }

    fn draw_example(
        &self,
        context: &Context,
        canvas: &mut Canvas,
        place: ratatui::layout::Rect,
        index: usize,
    ) {
        let example = &context.analysis.examples()[index];
        let mark = match self.outcomes().get(index) {
            Some(Outcome::Passes) => Line::mark(true),
            Some(Outcome::Fails) => Line::mark(false),
            Some(Outcome::Unknown) | None => Line::of("? ", Tone::Doubt),
        };
        let lead = mark.with(
            if example.accept { "accept " } else { "reject " },
            Tone::Dim,
        );
        let lead_width = lead.width();
        let text: String = example.text.chars().take(MAX_LETTERS).collect();
        let written = canvas.line(
            padded(place),
            &lead.with(if text.is_empty() { "ε" } else { &text }, Tone::Terminal),
        );
        canvas.target(place, Target::Row(index));
        if context.is_focused && index == self.cursor {
            canvas.select(place);
        } else if example.text == **context.input.text() {
            canvas.mark(beyond(written, lead_width), Part::Lit);
        }
    }
}

impl Component for ExamplesPane {
    fn about(&self) -> About {
        About {
            anywhere: &[Action::AddExample, Action::AddAccepted, Action::AddRejected],
            ..About::new(PaneId::EXAMPLES, Spot::UnderEditor, KEYS).shortcut(Action::Examples)
        }
    }

    fn wants(&self, context: &Context) -> Want {
        // The placeholder takes two rows, and so does the frame.
        Want::new(WANTED_COLUMNS, context.analysis.examples().len().max(2) + 2)
    }

    fn sync(&mut self, context: &Context, _: &mut Outbox) {
        let Some((id, model)) = context.analysis.named_model() else {
            return;
        };
        self.outcomes
            .want(context.workers, "running the examples", id, move |budget| {
                model
                    .examples()
                    .iter()
                    .map(|example| check(&model, example, budget))
                    .collect()
            });
    }

    fn fit(&mut self, context: &Context) {
        let count = context.analysis.examples().len();
        self.cursor = self.cursor.min(count.saturating_sub(1));
        let wanted = match self
            .outcomes()
            .iter()
            .position(|&outcome| outcome == Outcome::Fails)
        {
            Some(failing) if !context.is_focused => failing,
            _ => self.cursor,
        };
        self.scroll.show(wanted, height(context.inside()), count);
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        let count = context.analysis.examples().len();
        let passing = self
            .outcomes()
            .iter()
            .filter(|&&outcome| outcome == Outcome::Passes)
            .count();
        let tally = if self.outcomes().is_empty() {
            String::new()
        } else {
            format!("{passing} of {count} pass")
        };
        let inside = context.frame(
            canvas,
            "Examples",
            &tally,
            self.outcomes.current().is_some(),
        );
        if count == 0 {
            let key = context.hint(Scope::EVERYWHERE, Action::AddExample);
            return canvas.placeholder(inside, format!("None yet. {key} keeps the input as one."));
        }
        for (y, index) in self.scroll.visible(height(inside), count).enumerate() {
            self.draw_example(context, canvas, row(inside, y), index);
        }
        if count > height(inside) {
            canvas.corner_note(
                inside,
                &Line::dim(format!("{} more", count - height(inside))),
            );
        }
    }

    fn can(&self, context: &Context, _: Scope, action: Action) -> bool {
        self.about().anywhere.contains(&action) || !context.analysis.examples().is_empty()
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
            _ => self.cursor = moved(self.cursor, context.analysis.examples().len(), action),
        }
    }

    fn click(&mut self, context: &Context, target: Target, out: &mut Outbox) {
        if let Target::Row(index) = target {
            self.load(context, index, out);
        }
    }

    fn receive(&mut self, context: &Context, letter: Letter, out: &mut Outbox) {
        let Some(&TakeNeighbour { forwards }) = letter.downcast_ref() else {
            return;
        };
        let examples = context.analysis.examples();
        let Some(last) = examples.len().checked_sub(1) else {
            return;
        };
        let is_input = |&index: &usize| {
            examples
                .get(index)
                .is_some_and(|example| example.text == **context.input.text())
        };
        // The cursor comes first, since the same string may be there twice.
        let now = [self.cursor].into_iter().chain(0..=last).find(is_input);
        if now.is_none() {
            self.typed = Some(context.input.text().clone());
        }
        let next = match (now, forwards, &self.typed) {
            (Some(now), true, _) if now < last => now + 1,
            (Some(now), false, _) if now > 0 => now - 1,
            (Some(_), _, Some(typed)) => return out.set_input(typed),
            (_, true, _) => 0,
            (_, false, _) => last,
        };
        self.load(context, next, out);
    }
}
