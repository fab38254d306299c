//! The further files that a grammar names, and the ranges of spans that they have.
//!
//! The public diagnostics speak of the main text alone, so a span in another file is *brought home*
//! for them: to the place that names the file. The explorer shows each file, and so each also keeps
//! its own diagnostics and colours.

use super::{Diagnostic, Role, Span};
use crate::grammar::spelling::line_number;
use std::sync::Arc;

/// Gives the text of a file beside the grammar, or says why not.
pub(crate) type Open<'a> = &'a dyn Fn(&str) -> Result<String, String>;

#[derive(Clone, Debug)]
pub(crate) struct OtherFile {
    /// Its path from the folder of the grammar.
    pub name: String,
    pub text: Arc<str>,
    /// The spans in these two count from its own start.
    pub diagnostics: Vec<Diagnostic>,
    pub roles: Vec<(Span, Role)>,
    base: usize,
    /// Where the main text names it, or the file that leads to it.
    site: Span,
}

impl OtherFile {
    fn own(&self, span: &Span) -> Option<Span> {
        let start = span
            .start
            .checked_sub(self.base)
            .filter(|&it| it <= self.text.len())?;
        Some(start..(start + span.len()).min(self.text.len()))
    }

    /// A diagnostic that is about this file, with only the places and remedies that lie in it.
    fn own_diagnostic(&self, diagnostic: &Diagnostic) -> Option<Diagnostic> {
        let mut own = Diagnostic {
            span: self.own(&diagnostic.span)?,
            fix: None,
            ..diagnostic.clone()
        };
        let localize = |span: &mut Span| self.own(span).map(|it| *span = it).is_some();
        own.related.retain_mut(|(span, _)| localize(span));
        own.remedies
            .retain_mut(|remedy| localize(&mut remedy.fix.span));
        own.fix = own.remedies.first().map(|remedy| remedy.fix.clone());
        Some(own)
    }
}

/// Some bytes of one of the grammar's files.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Site<'a> {
    /// `None` is the main text.
    pub file: Option<&'a str>,
    pub span: Span,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Others {
    pub files: Vec<OtherFile>,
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
            diagnostics: Vec::new(),
            roles: Vec::new(),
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

    pub fn site(&self, span: &Span) -> Site<'_> {
        let file = self.file_of(span);
        Site {
            file: file.map(|file| file.name.as_str()),
            span: file.and_then(|file| file.own(span)).unwrap_or(span.clone()),
        }
    }

    /// Where the spans of a file begin.
    pub fn base(&self, file: Option<&str>) -> Option<usize> {
        let Some(name) = file else { return Some(0) };
        Some(self.files.iter().find(|file| file.name == name)?.base)
    }

    /// Gives each file a copy of what is about it. The roles are sorted.
    pub fn share_out(&mut self, diagnostics: &[Diagnostic], roles: &[(Span, Role)]) {
        for file in &mut self.files {
            file.diagnostics = diagnostics
                .iter()
                .filter_map(|it| file.own_diagnostic(it))
                .collect();
            file.diagnostics
                .sort_by_key(|diagnostic| diagnostic.span.start);
            file.roles = roles
                .iter()
                .filter_map(|(span, role)| Some((file.own(span)?, *role)))
                .collect();
        }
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
        diagnostic.file = self.file_of(&diagnostic.span).map(|file| file.name.clone());
        diagnostic.span = self.home(diagnostic.span.clone());
        diagnostic.remedies.clear();
        diagnostic.fix = None;
    }
}
