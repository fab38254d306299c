//! What a reader has to say about a text: where, why and what to do.

use super::{Code, Dialect};
use std::ops::Range;

/// A message quotes at most so many characters, and lists at most so many names.
const MAX_QUOTED: usize = 40;
const MAX_LISTED: usize = 12;

/// Shorter words are one slip apart by chance, and longer ones are not worth comparing.
const MISSPELLABLE_LENGTHS: std::ops::RangeInclusive<usize> = 4..=40;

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

/// One way to read a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Interpretation {
    /// What it takes for granted. It can follow "if": `` `e` is a terminal ``.
    pub condition: String,
    /// The line that asks for it.
    pub directive: String,
}

impl Interpretation {
    pub fn new(condition: impl Into<String>, directive: impl Into<String>) -> Self {
        Interpretation {
            condition: condition.into(),
            directive: directive.into(),
        }
    }
}

/// Why a reading may not be what the author meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// The reading that was taken, and another that is about as good.
    Between(Box<[Interpretation; 2]>),
    /// The other reading needs an edit of the text.
    Open,
}

impl Doubt {
    /// What a verdict rests on. It can follow "if".
    pub fn condition(&self) -> String {
        match self {
            Doubt::Between(readings) => readings[0].condition.replace('`', ""),
            Doubt::Open => "the grammar is read as meant".to_owned(),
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

/// One way to settle a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Remedy {
    /// What it does, in a few words that can follow "to": `close the quote after this word`.
    pub effect: String,
    /// The edit.
    pub fix: Fix,
}

/// A choice outside the text that would settle a diagnostic. A front end knows its flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReadChoice {
    /// Another start symbol. Some notations can also name it in the text.
    Start { has_directive: bool },
    /// Another notation, and which one if that is known.
    Dialect(Option<Dialect>),
}

/// An error, a warning or a note about a place in the text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Diagnostic {
    /// What kind of thing it is about.
    pub code: Code,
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
    /// The edit of the first remedy, where there is one.
    pub fix: Option<Fix>,
    /// The ways to settle it, the likeliest first.
    pub remedies: Vec<Remedy>,
    /// The choice that [`help`](Self::help) speaks of, if it speaks of one.
    pub(crate) setting: Option<ReadChoice>,
    pub(crate) doubt: Option<Doubt>,
    /// The further file that it is really about, if it has been moved to the main text.
    pub(crate) file: Option<String>,
}

impl Diagnostic {
    pub(crate) fn new(
        severity: Severity,
        code: Code,
        span: Span,
        message: impl Into<String>,
    ) -> Self {
        Diagnostic {
            code,
            severity,
            message: message.into(),
            span,
            related: Vec::new(),
            help: String::new(),
            fix: None,
            remedies: Vec::new(),
            setting: None,
            doubt: None,
            file: None,
        }
    }

    /// Whether this is a *doubt*: a warning that is about the reading of the text and not about the
    /// grammar. Another reading is about as good, and gives another language.
    pub fn is_doubt(&self) -> bool {
        self.doubt.is_some()
    }

    /// The name of its severity, among which a doubt counts as one.
    pub(crate) fn level(&self) -> &'static str {
        if self.is_doubt() {
            "doubt"
        } else {
            self.severity.name()
        }
    }

    /// A doubt is graver than any other warning.
    pub(crate) fn gravity(&self) -> (Severity, bool) {
        (self.severity, self.is_doubt())
    }

    pub(crate) fn help(&mut self, help: impl Into<String>) -> &mut Self {
        self.help = help.into();
        self
    }

    pub(crate) fn settled_by(&mut self, setting: ReadChoice) -> &mut Self {
        self.setting = Some(setting);
        self
    }

    pub(crate) fn also(&mut self, span: Span, label: impl Into<String>) -> &mut Self {
        self.related.push((span, label.into()));
        self
    }

    /// Offers to put `text` in place of `span`.
    pub(crate) fn remedy(
        &mut self,
        effect: impl Into<String>,
        span: Span,
        text: impl Into<String>,
    ) -> &mut Self {
        let fix = Fix {
            span,
            text: text.into(),
        };
        self.fix.get_or_insert_with(|| fix.clone());
        self.remedies.push(Remedy {
            effect: effect.into(),
            fix,
        });
        self
    }

    /// Offers a new first line.
    pub(crate) fn remedy_by_directive(&mut self, effect: &str, directive: &str) -> &mut Self {
        self.remedy(effect, 0..0, format!("{directive}\n"))
    }
}

/// The text cut short for a message.
pub(crate) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(MAX_QUOTED) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

/// The first few names in backticks, and how many more there are.
pub(crate) fn listing<S: AsRef<str>>(names: &[S]) -> String {
    let shown: Vec<String> = names
        .iter()
        .take(MAX_LISTED)
        .map(|name| format!("`{}`", excerpt(name.as_ref())))
        .collect();
    match names.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub(crate) fn near_miss<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let length = word.chars().count();
    let close = |candidate: &&str| {
        MISSPELLABLE_LENGTHS.contains(&length.max(candidate.len()))
            && word.len().abs_diff(candidate.len()) <= 2
            && strsim::osa_distance(word, candidate) == 1
    };
    candidates.into_iter().filter(close).min()
}
