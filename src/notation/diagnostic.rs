//! What a reader has to say about a text: where, why and what to do.

use std::ops::Range;

/// A range of bytes in the text that was read.
pub type Span = Range<usize>;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// The reader made a choice that is probably right.
    Note,
    /// The text has a meaning, but probably not the intended one.
    Warning,
    /// The text has no meaning.
    Error,
}

impl Severity {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

/// An edit that settles a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// The text to replace.
    pub span: Span,
    /// What to put there.
    pub text: String,
}

/// An error, a warning or a note about a place in the text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// What is wrong, or what was assumed.
    pub message: String,
    /// Where.
    pub span: Span,
    /// Other places that take part, each with a few words.
    pub related: Vec<(Span, String)>,
    /// What to do about it.
    pub help: String,
    /// The remedy as an edit, where there is one.
    pub fix: Option<Fix>,
}

impl Diagnostic {
    pub(crate) fn new(severity: Severity, span: Span, message: impl Into<String>) -> Self {
        Diagnostic { severity, message: message.into(), span, related: Vec::new(), help: String::new(), fix: None }
    }

    pub(crate) fn help(&mut self, help: impl Into<String>) -> &mut Self {
        self.help = help.into();
        self
    }

    pub(crate) fn also(&mut self, span: Span, label: impl Into<String>) -> &mut Self {
        self.related.push((span, label.into()));
        self
    }

    pub(crate) fn fix(&mut self, span: Span, text: impl Into<String>) -> &mut Self {
        self.fix = Some(Fix { span, text: text.into() });
        self
    }

    /// The remedy is a new first line.
    pub(crate) fn fix_with_directive(&mut self, directive: &str) -> &mut Self {
        self.fix(0..0, format!("{directive}\n"))
    }
}

/// The text cut short for a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The first few names in backticks, and how many more there are.
pub(crate) fn listing<S: AsRef<str>>(names: &[S]) -> String {
    let shown: Vec<String> = names.iter().take(12).map(|name| format!("`{}`", excerpt(name.as_ref()))).collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub(crate) fn near_miss<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    let close = |candidate: &&str| {
        (4..=40).contains(&length.max(candidate.len()))
            && word.len().abs_diff(candidate.len()) <= 2
            && strsim::osa_distance(word, candidate) == 1
    };
    candidates.into_iter().filter(close).min()
}
