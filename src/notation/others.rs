//! The further files that a grammar names, and the ranges of spans that they have.
//!
//! A front end shows only the main text, so a span in another file is *brought home* for it: to the
//! place that names the file.

use super::{Diagnostic, Span};
use crate::grammar::spelling::line_number;
use std::sync::Arc;

/// Gives the text of a file beside the grammar, or says why not.
pub(crate) type Open<'a> = &'a dyn Fn(&str) -> Result<String, String>;

#[derive(Clone, Debug)]
struct OtherFile {
    name: String,
    text: Arc<str>,
    base: usize,
    /// Where the main text names it, or the file that leads to it.
    site: Span,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Others {
    files: Vec<OtherFile>,
    /// Every name that was asked for. One that is missing is worth watching too.
    pub wanted: Vec<String>,
}

impl Others {
    /// Adds a file, and gives the base of its spans. The main text has `main_length` bytes.
    pub fn add(&mut self, name: &str, text: Arc<str>, site: Span, main_length: usize) -> usize {
        let last = self.files.last();
        let base = last.map_or(main_length, |last| last.base + last.text.len()) + 1;
        self.files.push(OtherFile {
            name: name.to_owned(),
            text,
            base,
            site: self.home(site),
        });
        base
    }

    fn file_of(&self, span: &Span) -> Option<&OtherFile> {
        self.files.iter().rev().find(|file| span.start >= file.base)
    }

    pub fn is_elsewhere(&self, span: &Span) -> bool {
        self.file_of(span).is_some()
    }

    /// The span in the main text that stands for this one.
    pub fn home(&self, span: Span) -> Span {
        self.file_of(&span).map_or(span, |file| file.site.clone())
    }

    /// `Lexer.g4:2:1`, for a span in another file.
    pub fn place(&self, span: &Span) -> Option<String> {
        let file = self.file_of(span)?;
        let at = span.start - file.base;
        let line = line_number(&file.text, at);
        let before = file.text[..at].rsplit('\n').next().unwrap_or_default();
        Some(format!(
            "{}:{line}:{}",
            file.name,
            before.chars().count() + 1
        ))
    }

    /// Moves a diagnostic to the main text. Its message then says where it really is.
    pub fn bring_home(&self, diagnostic: &mut Diagnostic) {
        diagnostic
            .related
            .retain(|(span, _)| !self.is_elsewhere(span));
        let Some(place) = self.place(&diagnostic.span) else {
            return;
        };
        diagnostic.message = format!("{place}: {}", diagnostic.message);
        diagnostic.span = self.home(diagnostic.span.clone());
        diagnostic.remedies.clear();
        diagnostic.fix = None;
    }
}
