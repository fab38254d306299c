//! A file of examples beside a grammar. It has the directives for examples that `.gram` has, and
//! `%start` for those below it.

use super::draft::Draft;
use super::gram::Settings;
use super::scanner::lines;
use super::{Code, Diagnostic, Example, ExampleFiles};

const DIRECTIVES: [&str; 5] = [
    "%accept",
    "%reject",
    "%accept-file",
    "%reject-file",
    "%start",
];

#[derive(Default)]
pub(crate) struct ExampleList {
    pub examples: Vec<Example>,
    pub files: Vec<ExampleFiles>,
    /// Each `%start`, after the byte at which it stands.
    starts: Vec<(usize, String)>,
    pub diagnostics: Vec<Diagnostic>,
}

impl ExampleList {
    /// The start symbol of an example at this byte, unless that is the grammar's own.
    pub fn start_at(&self, offset: usize) -> Option<&str> {
        let above = self.starts.partition_point(|(at, _)| *at <= offset);
        Some(&self.starts[above.checked_sub(1)?].1)
    }
}

pub(crate) fn read_examples(text: &str) -> ExampleList {
    let mut draft = Draft::default();
    let mut starts = Vec::new();
    for line in lines(text) {
        let written = text[line.clone()].trim_start();
        let first = written.split_whitespace().next().unwrap_or("#");
        if DIRECTIVES.contains(&first) {
            let mut settings = Settings::default();
            settings.read(text, line.end - written.len()..line.end, &mut draft);
            starts.extend(settings.start.map(|(name, _)| (line.start, name)));
        } else if !first.starts_with('#') && !first.starts_with("//") {
            draft
                .error(
                    Code::UnknownDirective,
                    line,
                    "this line is neither an example nor a comment",
                )
                .help(format!(
                    "begin it with one of {}, or with `#`",
                    DIRECTIVES.join(", ")
                ));
        }
    }
    ExampleList {
        examples: std::mem::take(&mut draft.examples),
        files: std::mem::take(&mut draft.example_files),
        starts,
        diagnostics: draft.into_diagnostics(),
    }
}
