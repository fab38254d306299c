//! The Examples pane: the file's `%accept` and `%reject` strings and files, run again on every change.

use crate::budget::Budget;
use crate::files::examples::{Case, Source};
use crate::language::Verdict;
use crate::notation::{Dialect, MAX_FILE_BYTES, print};
use crate::present::rich::{Line, Tone};
use crate::present::show;
use crate::tui::config::{Action, Command, KeyTable, Part, Scope, key};
use crate::tui::paint::area::{beyond, height, padded, row};
use crate::tui::paint::{Canvas, Scroll, Target, moved};
use crate::tui::runtime::worker::{Id, Slot};
use crate::tui::workspace::Want;
use crate::tui::workspace::{
    About, Component, Context, Edit, Message, Model, Outbox, PaneId, Spot, Text,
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

const MAX_BYTES: usize = 800;
const WANTED_COLUMNS: usize = 28;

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

fn is_input(context: &Context, example: &Case) -> bool {
    match &example.source {
        Source::Text(text) => *text == **context.input.text(),
        Source::File(path) => context.input_document.path() == Some(path),
        Source::NoFile => false,
    }
}

fn check(model: &Model, example: &Case, budget: &Budget) -> Outcome {
    let Ok(text) = example.text(MAX_FILE_BYTES) else {
        return Outcome::Fails;
    };
    let Ok(input) = model.grammar.tokenize(&text) else {
        return Outcome::Unknown;
    };
    match model.examiner.judge().judge(&input, budget) {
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
    if let Some(known) = context
        .analysis
        .examples()
        .iter()
        .find(|example| is_input(context, example))
    {
        return out.tell(format!(
            "This string is already under {}.",
            directive(known.accept)
        ));
    }
    let line = match context.input_document.path() {
        Some(path) => {
            let from_grammar = crate::files::seen_from(context.document.folder(), path);
            format!(
                "{}-file {}",
                directive(accept),
                print::example(&from_grammar.to_string_lossy())
            )
        }
        None => format!("{} {}", directive(accept), print::example(input)),
    };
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
            match &example.source {
                Source::Text(text) => out.set_input(text),
                Source::File(path) => out.open_input(path.clone()),
                Source::NoFile => out.complain(format!(
                    "No file beside the grammar fits `{}`.",
                    example.name
                )),
            }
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
        let line = match &example.source {
            Source::Text(text) if text.is_empty() => lead.with("ε", Tone::Terminal),
            Source::Text(text) => {
                let start = &text[..text.floor_char_boundary(MAX_BYTES)];
                lead.with(show::on_one_line(start), Tone::Terminal)
            }
            Source::File(_) => lead.say(&example.name),
            Source::NoFile => lead.say(&example.name).with(" (no such file)", Tone::Bad),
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
            anywhere: &[Action::AddExample, Action::AddAccepted, Action::AddRejected],
            ..About::new(PaneId::EXAMPLES, Spot::UnderEditor, KEYS).shortcut(Action::Examples)
        }
    }

    fn wants(&self, context: &Context) -> Want {
        // The placeholder takes two rows, and so does the frame.
        Want::new(WANTED_COLUMNS, context.analysis.examples().len().max(2) + 2)
    }

    fn is_idle(&self, context: &Context) -> bool {
        context.analysis.examples().is_empty()
    }

    fn sync(&mut self, context: &Context, _: &mut Outbox) {
        let Some((id, model)) = context.analysis.named_model() else {
            return;
        };
        self.outcomes
            .want(context.workers, "running the examples", id, move |budget| {
                model
                    .examples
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
