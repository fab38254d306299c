//! Where everything stands in the text of a grammar, across its files.
//!
//! A grammar may name further files, as an ANTLR parser names its lexer. Each gets a range of spans
//! of its own, past the end of the main text, so that one [`Span`] says both the file and the
//! place. What the groups and repetitions in the rules stand for is kept with the grammar, as its
//! [`Helper`](crate::grammar::Helper)s.

use super::Span;
use super::occurrences::Occurrences;
use super::others::{OtherFile, Others, Site};
use crate::grammar::RuleId;
use rustc_hash::FxHashMap;
use std::path::Path;

#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub(super) others: Others,
    /// For each rule of the grammar, the alternative that it was lowered from.
    pub(super) rule_spans: Vec<Span>,
    pub occurrences: Occurrences,
}

/// The file and the line of a rule.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct FileLine {
    pub file: String,
    /// It counts from 1.
    pub line: usize,
}

impl std::fmt::Display for FileLine {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}:{}", self.file, self.line)
    }
}

impl Source {
    pub fn site(&self, span: &Span) -> Site<'_> {
        self.others.site(span)
    }

    pub fn site_of(&self, rule: RuleId) -> Option<Site<'_>> {
        Some(self.site(self.rule_spans.get(rule.index())?))
    }

    /// The [site](Self::site_of) of each rule.
    pub fn rule_sites(&self) -> impl DoubleEndedIterator<Item = Site<'_>> + ExactSizeIterator {
        self.rule_spans.iter().map(|span| self.site(span))
    }

    /// The line of each rule. The main text has this name, and the other files lie beside it.
    pub fn rule_lines(&self, main_name: &str, main_text: &str) -> Vec<FileLine> {
        let ends =
            |text: &str| -> Vec<usize> { text.match_indices('\n').map(|(at, _)| at).collect() };
        let others = self
            .others
            .files
            .iter()
            .map(|file| (Some(file.name.as_str()), ends(&file.text)));
        let line_ends: FxHashMap<Option<&str>, Vec<usize>> =
            others.chain([(None, ends(main_text))]).collect();
        let line = |Site { file, span }| FileLine {
            file: file.map_or(main_name.to_owned(), |name| {
                Path::new(main_name)
                    .with_file_name(name)
                    .to_string_lossy()
                    .into_owned()
            }),
            line: line_ends
                .get(&file)
                .map_or(0, |ends| ends.partition_point(|&end| end < span.start))
                + 1,
        };
        self.rule_sites().map(line).collect()
    }

    /// The name at a byte of a file.
    pub fn name_at(&self, file: Option<&str>, offset: usize) -> Option<&str> {
        self.occurrences.name_at(self.others.base(file)? + offset)
    }

    /// The further files that were read.
    pub fn files(&self) -> &[OtherFile] {
        &self.others.files
    }

    /// The names of the further files that were looked for, beside the grammar.
    pub fn other_files(&self) -> &[String] {
        &self.others.wanted
    }
}
