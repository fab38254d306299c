//! Standard output and diagnostics. No control character of the user's gets through here.

use super::{Exit, Outcome, progress};
use crate::grammar::spelling::{is_unsafe, visible};
use crate::notation::{Diagnostic, Severity, Span};
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

fn write(mut stream: impl Write, text: &str) -> io::Result<()> {
    progress::pause(|| stream.write_all(text.as_bytes()).and_then(|()| stream.flush()))
}

pub(super) fn print(text: &str) -> io::Result<()> {
    write(io::stdout(), text)
}

/// Prints the last of a command's output. A closed pipe does not change the answer.
pub(super) fn finish(text: &str, exit: Exit) -> Outcome {
    match print(text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(exit),
    }
}

/// There is nowhere to report that standard error is closed.
fn complain(text: &str) {
    write(io::stderr(), text).ok();
}

fn safe_lines(text: &str) -> String {
    text.lines().fold(String::new(), |all, line| all + &visible(line) + "\n")
}

/// A message without a place, such as `error: …`.
pub(super) fn remark(level: &str, message: &str) {
    complain(&format!("{level}: {}", safe_lines(message)));
}

/// Prints help, the version or a mistake in the arguments.
pub(super) fn usage(error: &clap::Error) -> ExitCode {
    if std::env::args_os().any(|argument| argument.to_string_lossy().contains(is_unsafe)) && error.use_stderr() {
        complain(&safe_lines(&error.render().to_string()));
    } else {
        error.print().ok();
    }
    ExitCode::from(if error.use_stderr() { 2 } else { 0 })
}

/// Prints diagnostics as rustc does.
pub(super) fn diagnostics(name: &str, text: &str, diagnostics: &[Diagnostic]) {
    let colour = io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    let (mut counted_to, mut line) = (0, 1);
    for diagnostic in diagnostics {
        // Only the lines around the places go to the renderer, which would otherwise index the whole file each time.
        let near = |span: &&(Span, String)| span.0.start.abs_diff(diagnostic.span.start) < 1 << 16;
        let spans = || diagnostic.related.iter().filter(near).map(|(span, _)| span).chain([&diagnostic.span]);
        let (first, last) =
            (spans().map(|span| span.start).min().unwrap_or(0), spans().map(|span| span.end).max().unwrap_or(0));
        let start = text[..first].rfind('\n').map_or(0, |end| end + 1);
        let end = text[last..].find('\n').map_or(text.len(), |end| last + end);
        if start < counted_to {
            (counted_to, line) = (0, 1);
        }
        (line, counted_to) = (line + text[counted_to..start].matches('\n').count(), start);
        // One stand-in for each control character keeps the columns right.
        let clean = |text: &str| text.replace(|letter| is_unsafe(letter) && !"\n\t".contains(letter), "\u{fffd}");
        let inside = |span: &Span| clean(&text[start..span.start]).len()..clean(&text[start..span.end]).len();
        let source = clean(&text[start..end]);
        let related = diagnostic
            .related
            .iter()
            .filter(near)
            .map(|(span, label)| AnnotationKind::Context.span(inside(span)).label(label));
        let snippet = Snippet::source(&source)
            .line_start(line)
            .path(name)
            .annotation(AnnotationKind::Primary.span(inside(&diagnostic.span)));
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let (message, help) = (visible(&diagnostic.message), visible(&diagnostic.help));
        let group = Group::with_title(level.primary_title(&*message)).element(snippet.annotations(related));
        let group = group.elements((!help.is_empty()).then(|| Level::HELP.message(&*help)));
        complain(&format!("{}\n\n", renderer.render(&[group])));
    }
}
