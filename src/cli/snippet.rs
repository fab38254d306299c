//! A diagnostic with the lines that it is about.

use crate::grammar::spelling::{is_unsafe, line_number, visible};
use crate::notation::{Diagnostic, Severity, Span};
use crate::present::advice;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// A related place that is more bytes away than this is not shown.
const MAX_DISTANCE: usize = 1 << 16;

pub(super) struct Printer<'a> {
    name: &'a str,
    text: &'a str,
    renderer: Renderer,
    /// A byte, and its line. Diagnostics come in order, so counting goes on from the last one.
    counted_to: usize,
    line: usize,
}

/// One stand-in for each control character keeps the columns right.
fn harmless(text: &str) -> String {
    text.replace(
        |letter| is_unsafe(letter) && !"\n\t".contains(letter),
        "\u{fffd}",
    )
}

impl<'a> Printer<'a> {
    pub fn new(name: &'a str, text: &'a str, colour: bool) -> Self {
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        Printer {
            name,
            text,
            renderer,
            counted_to: 0,
            line: 1,
        }
    }

    fn line_of(&mut self, offset: usize) -> usize {
        self.line = match offset.checked_sub(self.counted_to) {
            Some(further) => self.line + line_number(&self.text[self.counted_to..], further) - 1,
            None => line_number(self.text, offset),
        };
        self.counted_to = offset;
        self.line
    }

    /// The whole lines that some bytes stand on.
    fn lines_around(&self, bytes: Span) -> Span {
        let start = self.text[..bytes.start]
            .rfind('\n')
            .map_or(0, |end| end + 1);
        let end = self.text[bytes.end..]
            .find('\n')
            .map_or(self.text.len(), |end| bytes.end + end);
        start..end
    }

    pub fn render(&mut self, diagnostic: &Diagnostic) -> String {
        let is_near =
            |(span, _): &&(Span, String)| span.start.abs_diff(diagnostic.span.start) < MAX_DISTANCE;
        let related: Vec<_> = diagnostic.related.iter().filter(is_near).collect();
        let mut all = diagnostic.span.clone();
        for (span, _) in &related {
            all = all.start.min(span.start)..all.end.max(span.end);
        }

        // Only these lines go to the renderer, which would otherwise index the whole file each
        // time.
        let shown = self.lines_around(all);
        let first_line = self.line_of(shown.start);
        let source = harmless(&self.text[shown.clone()]);
        let local = |offset: usize| harmless(&self.text[shown.start..offset]).len();
        let mut snippet = Snippet::source(&source)
            .line_start(first_line)
            .path(self.name)
            .annotation(
                AnnotationKind::Primary
                    .span(local(diagnostic.span.start)..local(diagnostic.span.end)),
            );
        for (span, label) in related {
            snippet = snippet.annotation(
                AnnotationKind::Context
                    .span(local(span.start)..local(span.end))
                    .label(label),
            );
        }

        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING.with_name(diagnostic.level()),
            Severity::Note => Level::NOTE,
        };
        let message = visible(&diagnostic.message);
        let help = visible(&advice::help(diagnostic)).into_owned();
        let mut group = Group::with_title(level.primary_title(&*message)).element(snippet);
        if !help.is_empty() {
            group = group.element(Level::HELP.message(&help));
        }
        self.renderer.render(&[group])
    }
}
