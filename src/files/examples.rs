//! The examples of a grammar: its strings, and the files that it names.

use super::{matching, read_document, shown};
use crate::budget::{Budget, Steps};
use crate::language::{Judge, Verdict};
use crate::notation::{Example, Reading, Span, print};
use std::borrow::Cow;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
    Text(String),
    File(PathBuf),
    /// A pattern that names no file. That must not pass for a success.
    NoFile,
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub source: Source,
    /// The string as it is written, or the path from the folder of the grammar.
    pub name: String,
    pub accept: bool,
    pub span: Span,
}

impl Case {
    pub fn text(&self, limit: usize) -> Result<Cow<'_, str>, String> {
        match &self.source {
            Source::Text(text) => Ok(text.into()),
            Source::File(path) => read_document(path, limit)
                .map(Cow::from)
                .map_err(|why| why.to_string()),
            Source::NoFile => Err("no file has such a name".to_owned()),
        }
    }
}

/// In the order of the text. `folder` is that of the grammar.
pub(crate) fn cases(reading: &Reading, folder: &Path) -> Vec<Case> {
    let mut cases = Vec::new();
    for example in &reading.examples {
        cases.push(Case {
            source: Source::Text(example.text.clone()),
            name: print::example(&example.text).into_owned(),
            accept: example.accept,
            span: example.span.clone(),
        });
    }
    for files in &reading.example_files {
        let case = |source, name| Case {
            source,
            name,
            accept: files.accept,
            span: files.span.clone(),
        };
        let paths = matching(folder, &files.pattern);
        if paths.is_empty() {
            cases.push(case(Source::NoFile, files.pattern.clone()));
        }
        for path in paths {
            let name = shown(path.strip_prefix(folder).unwrap_or(&path));
            cases.push(case(Source::File(path), name));
        }
    }
    cases.sort_by_key(|case| case.span.start);
    cases
}

/// How many of its own strings a reading gets wrong. It is a sign of a misreading, and so worth only
/// a few steps.
pub(super) fn count_failures(reading: &Reading) -> usize {
    let Some(grammar) = reading
        .grammar
        .as_ref()
        .filter(|_| !reading.examples.is_empty())
    else {
        return 0;
    };
    let budget = Budget::default().for_steps(Steps::millions(1));
    let judge = Judge::new(grammar);
    let fails = |example: &&Example| {
        let input = grammar.tokenize(&example.text);
        input.is_ok_and(|input| judge.judge(&input, &budget) == Verdict::of(!example.accept))
    };
    reading.examples.iter().filter(fails).count()
}
