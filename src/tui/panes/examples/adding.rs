//! Keeps the input as an example: in the grammar if its notation has a place for that, and otherwise in
//! the file of examples beside it.

use super::is_input;
use crate::files::{self, examples};
use crate::notation::{Dialect, Reading, print};
use crate::tui::workspace::{Context, Edit, Message, Outbox, Text};

fn directive(accept: bool) -> &'static str {
    if accept { "%accept" } else { "%reject" }
}

/// The line goes after the last example.
fn add_to_grammar(context: &Context, reading: &Reading, line: &str, out: &mut Outbox) {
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

pub fn add(context: &Context, accept: bool, out: &mut Outbox) {
    let Some(revised) = context.analysis.text.current() else {
        return;
    };
    let reading = &revised.reading;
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
            let from_grammar = files::seen_from(context.document.folder(), path);
            format!(
                "{}-file {}",
                directive(accept),
                print::example(&from_grammar.to_string_lossy())
            )
        }
        None => format!(
            "{} {}",
            directive(accept),
            print::example(context.input.text())
        ),
    };
    let start = revised.options.start.as_deref();
    if reading.dialect == Dialect::Gram && !context.document.converted && start.is_none() {
        return add_to_grammar(context, reading, &line, out);
    }
    let Some(path) = context.document.path() else {
        return out.complain(
            "This example would go to a file beside the grammar, so save the grammar first.",
        );
    };
    let own = context
        .analysis
        .model()
        .and_then(|model| model.reading.grammar.as_ref());
    let own_start = own.map_or("", |grammar| {
        grammar.name(grammar.written_head(grammar.start()))
    });
    let name = files::shown(&examples::path_beside(path));
    match examples::append(path, &line, start.unwrap_or(own_start), own_start) {
        Ok(()) => out.tell(format!("Added `{line}` to {name}.")),
        Err(why) => out.complain(format!("{name} was not written: {why}")),
    }
    out.send(Message::ReadAgain);
}
