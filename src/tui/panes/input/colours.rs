//! The colours of the input: its tokens, the selected substring, and the cause of a rejection.

use crate::grammar::spelling::is_word_letter;
use crate::grammar::{Capability, Grammar, Input, Terminal};
use crate::notation::Span;
use crate::tui::config::Part;
use crate::tui::paint::Shift;
use crate::tui::paint::text::Highlight;
use crate::tui::workspace::Context;

/// A grammar does not say which tokens are names and which are values, but their first letters do.
fn look(grammar: &Grammar, input: &Input, at: usize) -> Part {
    let terminal = input.tokens()[at];
    if terminal == Terminal::FOREIGN {
        return Part::Bad;
    }
    let is_word = input
        .token(at)
        .starts_with(|first: char| is_word_letter(first) && !first.is_numeric());
    match (grammar.literal(terminal).is_some(), is_word) {
        (true, true) => Part::Nonterminal,
        (false, false) => Part::Label,
        _ => Part::Terminal,
    }
}

/// What lies between two tokens is a comment, or else white space, on which no colour shows.
fn tokens(context: &Context, visible: &Span) -> Vec<Highlight> {
    let Some(run) = context
        .analysis
        .run
        .latest()
        .filter(|run| run.grammar().lexer().is_some() && run.typed_bytes.is_none())
    else {
        return Vec::new();
    };
    let input = &run.input;
    let shift = Shift::new(input.text(), context.input.text(), context.run().is_some());
    let old = shift.back().span(visible);
    let first = input.tokens_before(old.start).saturating_sub(1);
    let mut highlights = Vec::new();
    let mut add = |bytes: Span, look| {
        highlights.push(Highlight {
            bytes: shift.span(&bytes),
            look,
        })
    };
    let mut end = 0;
    for at in first..input.tokens_before(old.end) {
        let bytes = input.bytes(at, at + 1);
        add(end..bytes.start, Part::Comment);
        end = bytes.end;
        add(bytes, look(run.grammar(), input, at));
    }
    add(end..old.end, Part::Comment);
    highlights
}

/// The bytes of the substring that the user has selected, in any pane.
pub fn selected(context: &Context) -> Option<Span> {
    let run = context.run()?;
    if context.selection.source.is_none()
        || run.typed_bytes.is_some()
        || !run.grammar().serves(Capability::Parts)
    {
        return None;
    }
    let substring = context.selection.substring(run.input.len());
    Some(run.input.bytes(substring.from, substring.to))
}

pub fn highlights(context: &Context, visible: &Span) -> Vec<Highlight> {
    let mut highlights = tokens(context, visible);
    highlights.extend(selected(context).map(|bytes| Highlight {
        bytes,
        look: Part::Lit,
    }));
    highlights.extend(context.analysis.found().map(|found| Highlight {
        bytes: found.bytes.clone(),
        look: Part::Error,
    }));
    highlights
}
