//! The further files that a grammar names, as an ANTLR parser names its lexer.
//!
//! Each gets a range of spans of its own, past the end of the main text. When reading is over,
//! every such span is brought home to the place that names the file.

use super::{Diagnostic, Span};
use crate::grammar::spelling::line_number;
use std::rc::Rc;

/// Gives the text of a file beside the grammar, or says why not.
pub(crate) type Open<'a> = &'a dyn Fn(&str) -> Result<String, String>;

struct OtherFile {
    name: String,
    text: Rc<str>,
    base: usize,
    /// Where the main text names it, or the file that leads to it.
    site: Span,
}

#[derive(Default)]
pub(super) struct Others {
    files: Vec<OtherFile>,
    /// Every name that was asked for. One that is missing is worth watching too.
    pub wanted: Vec<String>,
}

impl Others {
    /// Adds a file, and gives the base of its spans. The main text has `main_length` bytes.
    pub fn add(&mut self, name: &str, text: Rc<str>, site: Span, main_length: usize) -> usize {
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

    /// Moves a diagnostic to the main text. Its message then says where it really is.
    pub fn bring_home(&self, diagnostic: &mut Diagnostic) {
        diagnostic
            .related
            .retain(|(span, _)| !self.is_elsewhere(span));
        let Some(file) = self.file_of(&diagnostic.span) else {
            return;
        };
        let at = diagnostic.span.start - file.base;
        let line = line_number(&file.text, at);
        let before = file.text[..at].rsplit('\n').next().unwrap_or_default();
        let column = before.chars().count() + 1;
        diagnostic.message = format!("{}:{line}:{column}: {}", file.name, diagnostic.message);
        diagnostic.span = file.site.clone();
        diagnostic.remedies.clear();
        diagnostic.fix = None;
    }
}
