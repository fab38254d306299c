//! The examples of a grammar: those in its own text, and those in the file `NAME.examples` beside it.

use super::{ReadError, matching, read_document, read_text, shown};
use crate::budget::{Budget, Steps};
use crate::language::{Judge, Verdict};
use crate::notation::{
    self, Diagnostic, Example, ExampleFiles, ExampleList, Reading, Severity, print,
};
use std::borrow::Cow;
use std::path::{Path, PathBuf};

pub(crate) const SNAPSHOT_EXTENSION: &str = "sexp";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
    Text(String),
    File(PathBuf),
    /// What should be an example and is none, such as a pattern that names no file. That must not pass
    /// for a success.
    Faulty(String),
    /// A bison file's `%expect`.
    Conflicts,
}

#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub source: Source,
    /// The string as it is written, or the path from the folder of the grammar.
    pub name: String,
    pub accept: bool,
    /// Its start symbol, unless that is the grammar's.
    pub start: Option<String>,
    /// Whether it stands in the file of examples, and on which line of that or of the grammar.
    pub is_beside: bool,
    pub line: usize,
}

#[derive(Default)]
pub(crate) struct Suite {
    pub cases: Vec<Case>,
    /// The text of the file of examples, and what is wrong with it.
    pub beside: Option<(String, Vec<Diagnostic>)>,
    /// The folders in which a new file may be a new example.
    pub folders: Vec<PathBuf>,
}

fn with_extension_added(path: &Path, extension: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{extension}"));
    name.into()
}

/// `X.examples`, for the grammar `X`.
pub(crate) fn path_beside(grammar: &Path) -> PathBuf {
    with_extension_added(grammar, "examples")
}

impl Case {
    pub fn text(&self, limit: usize) -> Result<Cow<'_, str>, String> {
        match &self.source {
            Source::Text(text) => Ok(text.into()),
            Source::File(path) => read_document(path, limit)
                .map(Cow::from)
                .map_err(|why| why.to_string()),
            Source::Faulty(why) => Err(why.clone()),
            Source::Conflicts => Err("it is about the table, and has no text".to_owned()),
        }
    }

    /// Only a file can have a snapshot.
    pub fn snapshot_path(&self) -> Option<PathBuf> {
        let Source::File(path) = &self.source else {
            return None;
        };
        Some(with_extension_added(path, SNAPSHOT_EXTENSION))
    }
}

impl Suite {
    /// `text` is that of the grammar, and `path` its file if it has one.
    pub fn of(reading: &Reading, text: &str, path: Option<&Path>) -> Self {
        let mut suite = Suite::default();
        let folder = path.and_then(Path::parent).unwrap_or(Path::new(""));
        suite.add(
            &reading.examples,
            &reading.example_files,
            None,
            text,
            folder,
        );
        let settings = reading
            .grammar
            .as_ref()
            .and_then(|grammar| grammar.written().bison.as_ref());
        if settings.is_some_and(|it| it.expected().is_some()) {
            let line = text
                .lines()
                .position(|line| line.trim_start().starts_with("%expect"))
                .unwrap_or(0)
                + 1;
            let name = "%expect".to_owned();
            suite.cases.push(Case {
                source: Source::Conflicts,
                name,
                accept: true,
                start: None,
                is_beside: false,
                line,
            });
        }
        let Some(path) = path.map(path_beside) else {
            return suite;
        };
        let faulty = |line: usize, why: String| Case {
            source: Source::Faulty(why),
            name: shown(path.file_name().map_or(&path, Path::new)),
            accept: true,
            start: None,
            is_beside: true,
            line,
        };
        match read_text(&path) {
            Err(ReadError::Missing) => {}
            Err(why) => suite.cases.push(faulty(1, why.to_string())),
            Ok((text, _)) => {
                let list = notation::read_examples(&text);
                suite.add(&list.examples, &list.files, Some(&list), &text, folder);
                for error in list
                    .diagnostics
                    .iter()
                    .filter(|it| it.severity == Severity::Error)
                {
                    let line = crate::grammar::spelling::line_number(&text, error.span.start);
                    suite
                        .cases
                        .push(faulty(line, format!("on line {line}, {}", error.message)));
                }
                suite.beside = Some((text, list.diagnostics));
            }
        }
        suite
    }

    /// Adds the examples of one text, in its order.
    fn add(
        &mut self,
        examples: &[Example],
        files: &[ExampleFiles],
        beside: Option<&ExampleList>,
        text: &str,
        folder: &Path,
    ) {
        let line_ends: Vec<usize> = text.match_indices('\n').map(|(at, _)| at).collect();
        let mut placed = Vec::new();
        let mut add = |offset: usize, accept: bool, source: Source, name: String| {
            let start = beside
                .and_then(|list| list.start_at(offset))
                .map(str::to_owned);
            let line = line_ends.partition_point(|&end| end < offset) + 1;
            placed.push((
                offset,
                Case {
                    source,
                    name,
                    accept,
                    start,
                    is_beside: beside.is_some(),
                    line,
                },
            ));
        };
        for Example { text, accept, span } in examples {
            add(
                span.start,
                *accept,
                Source::Text(text.clone()),
                print::example(text).into_owned(),
            );
        }
        for ExampleFiles {
            pattern,
            accept,
            span,
        } in files
        {
            let paths = matching(folder, pattern);
            let fixed = Path::new(pattern)
                .ancestors()
                .skip(1)
                .find(|it| !it.to_string_lossy().contains(['*', '?', '[']));
            let parents = paths
                .iter()
                .filter_map(|path| path.parent().map(PathBuf::from));
            self.folders
                .extend(fixed.map(|it| folder.join(it)).into_iter().chain(parents));
            self.folders.dedup();
            if paths.is_empty() {
                add(
                    span.start,
                    *accept,
                    Source::Faulty("no file has such a name".to_owned()),
                    pattern.clone(),
                );
            }
            for path in paths {
                let name = shown(path.strip_prefix(folder).unwrap_or(&path));
                add(span.start, *accept, Source::File(path), name);
            }
        }
        placed.sort_by_key(|(offset, _)| *offset);
        self.cases.extend(placed.into_iter().map(|(_, case)| case));
    }
}

/// Adds a line to the file of examples, under `%start` with this name unless it is there already.
pub(crate) fn append(
    grammar: &Path,
    line: &str,
    start: &str,
    own_start: &str,
) -> Result<(), String> {
    let path = path_beside(grammar);
    let (mut text, storage) = match read_text(&path) {
        Err(ReadError::Missing) => Default::default(),
        other => other.map_err(|why| why.to_string())?,
    };
    if !text.is_empty() && !text.ends_with('\n') {
        text.push('\n');
    }
    if notation::read_examples(&text)
        .start_at(text.len())
        .unwrap_or(own_start)
        != start
    {
        text += &format!("%start {}\n", print::example(start));
    }
    let bytes = storage
        .encode(&format!("{text}{line}\n"))
        .map_err(|letter| format!("its encoding has no `{letter}`"))?;
    super::write_safely(&path, &bytes).map_err(|why| why.to_string())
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
