//! Bytes to text, text to a grammar with diagnostics, and back.
//!
//! [`read`] returns a value *and* what it has to say, so that a tool stays useful on broken text.
//! For a quick grammar in code, `str::parse` gives the grammar or its first error, and `Display`
//! prints one that reads back.
//!
//! ```
//! use gramscope::notation::{Dialect, Severity, read};
//!
//! let text = "S -> aSb | e";
//! let reading = read(text, Dialect::detect(text, None));
//! assert!(reading.grammar.is_some());
//! assert_eq!(reading.diagnostics[0].severity, Severity::Warning);
//! assert!(reading.diagnostics[0].help.contains("%empty e"));
//! ```

mod abnf;
mod antlr;
mod bnf;
mod checks;
mod circuit;
mod code;
mod cursor;
mod detect;
mod diagnostic;
mod dialect;
mod draft;
mod ebnf;
mod embedded;
mod encoding;
mod examples;
mod expression;
mod flex;
mod foreign;
mod gbnf;
mod gram;
mod grammophone;
mod hints;
mod idioms;
mod jflap;
mod keywords;
pub(crate) mod latex;
mod lower;
mod markdown;
mod nltk;
mod occurrences;
mod others;
mod patterns;
mod regex;
pub(crate) mod rename;
mod scanner;
mod source;
#[cfg(test)]
pub(crate) mod tests;
mod typed;
mod vocabulary;
mod whalecalf;
pub(crate) mod write;
mod yacc;

pub use circuit::Circuit;
pub(crate) use circuit::Wire;
pub use code::Code;
pub(crate) use detect::Detected;
pub(crate) use diagnostic::excerpt;
pub use diagnostic::{Diagnostic, Fix, Remedy, Severity, Span};
pub(crate) use diagnostic::{Doubt, Interpretation, ReadChoice};
pub use dialect::Dialect;
pub use encoding::{DecodeError, Storage, decode};
pub(crate) use encoding::{MAX_FILE_BYTES, decode_document, unix_lines};
pub(crate) use examples::{ExampleList, read_examples};
pub(crate) use hints::{Binding, Hints};
pub(crate) use jflap::is_automaton;
pub use jflap::read_automaton;
pub(crate) use occurrences::Usage;
pub(crate) use others::{Open, Site};
pub(crate) use regex::read_regex;
pub(crate) use source::FileLine;
pub(crate) use write::gram as print;

use crate::budget::{Budget, Stop};
use crate::grammar::Grammar;
use draft::Draft;
use source::Source;

/// Reading a grammar takes about so many bytes for each byte of its rules.
const BYTES_PER_BYTE_READ: usize = 50;

/// A string that the file says must be accepted or rejected.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Example {
    /// The string.
    pub text: String,
    /// Whether it stands under `%accept`.
    pub accept: bool,
    /// Where it stands.
    pub span: Span,
}

/// Files that the grammar says must be accepted or rejected.
#[derive(Clone, Debug)]
pub(crate) struct ExampleFiles {
    /// A path from the folder of the grammar, which may have wildcards.
    pub pattern: String,
    pub accept: bool,
    pub span: Span,
}

/// What a piece of text is, for syntax colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Nonterminal,
    Terminal,
    Operator,
    Label,
    Directive,
    Comment,
}

/// All that a reader found in a text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reading {
    /// The grammar, unless there is an error.
    pub grammar: Option<Grammar>,
    /// Errors, warnings and notes, in the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// The `%accept` and `%reject` strings.
    pub examples: Vec<Example>,
    /// The notation that the text was read in.
    pub dialect: Dialect,
    /// Why that notation was chosen, unless it was named.
    pub(crate) reason: Option<String>,

    pub(crate) example_files: Vec<ExampleFiles>,
    /// How many lines were skipped with a warning.
    skipped_lines: usize,
    pub(crate) source: Source,
    /// Sorted by their starts.
    pub(crate) roles: Vec<(Span, Role)>,
}

impl Reading {
    /// What is left of a reading that was stopped: one error, which says why.
    pub(crate) fn stopped(dialect: Dialect, message: String) -> Self {
        let mut draft = Draft::default();
        draft
            .error(Code::Limit, 0..0, message)
            .help("the text is as it was, and can be edited and saved");
        draft.finish(dialect)
    }
    pub(crate) fn first_error(&self) -> Option<&Diagnostic> {
        self.diagnostics
            .iter()
            .find(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The first reason to think that the grammar is not the one that was meant.
    pub(crate) fn doubt(&self) -> Option<&Doubt> {
        self.diagnostics
            .iter()
            .find_map(|diagnostic| diagnostic.doubt.as_ref())
    }

    /// Records why the notation was chosen. Where there are errors, the choice may be their cause.
    pub(crate) fn explain_choice(&mut self, reason: String) {
        let is_guess = self.dialect != Dialect::Gram && Dialect::ALL.contains(&self.dialect);
        if is_guess && let Some(error) = self.first_error() {
            let message = format!(
                "the text is read as `{}`, since {reason}",
                self.dialect.name()
            );
            let last = self.diagnostics.last().unwrap_or(error).span.clone();
            let mut note = Diagnostic::new(Severity::Note, Code::ChosenDialect, last, message);
            note.help("if it is in another notation, name that")
                .settled_by(ReadChoice::Dialect(None));
            self.diagnostics.push(note);
        }
        self.reason = Some(reason);
    }

    /// Widens each place to whole characters. A reader may have seen `->` and a space where the text
    /// has one sign of three bytes.
    fn fit_places_to(&mut self, text: &str) {
        let fit = |span: &mut Span| {
            *span = text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end);
        };
        self.source.rule_spans.iter_mut().for_each(fit);
        self.roles.iter_mut().for_each(|(span, _)| fit(span));
        for diagnostic in &mut self.diagnostics {
            fit(&mut diagnostic.span);
            diagnostic
                .related
                .iter_mut()
                .for_each(|(span, _)| fit(span));
            let remedies = diagnostic.remedies.iter_mut().map(|it| &mut it.fix);
            remedies
                .chain(&mut diagnostic.fix)
                .for_each(|fix| fit(&mut fix.span));
        }
    }

    fn drop_remedies(&mut self, is_unfit: impl Fn(&Fix) -> bool) {
        for diagnostic in &mut self.diagnostics {
            diagnostic.remedies.retain(|remedy| !is_unfit(&remedy.fix));
            diagnostic.fix = diagnostic.remedies.first().map(|remedy| remedy.fix.clone());
        }
    }

    /// Drops what says that another start symbol may be meant, for a user who has named one.
    pub(crate) fn drop_start_advice(&mut self) {
        self.diagnostics
            .retain(|diagnostic| diagnostic.code != Code::Unreachable);
    }
}

/// Reads a grammar, going on after errors to report all of them.
///
/// No file is opened, so an ANTLR grammar that names another file gets an error.
pub fn read(text: &str, dialect: Dialect) -> Reading {
    let request = Request {
        open: &|_| Err("the grammar was not read from a file".to_owned()),
        hints: &Hints::default(),
        is_own_file: true,
        budget: &Budget::default(),
    };
    read_within(text, dialect, request)
        .unwrap_or_else(|stop| Reading::stopped(dialect, stop.to_string()))
}

/// Reads a bison grammar with the flex scanner that cuts its input.
///
/// What is said about the scanner stands at the start of the grammar, and names its line.
///
/// ```
/// use gramscope::notation::read_with_scanner;
///
/// let reading = read_with_scanner("%token N\n%%\ns : N N ;", "%%\n[0-9]+ return N;\n\" \" ;\n");
/// assert_eq!(reading.grammar.ok_or("errors")?.tokenize("12 345")?.len(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_with_scanner(grammar: &str, scanner: &str) -> Reading {
    let request = Request {
        open: &|_| Ok(scanner.to_owned()),
        hints: &Hints {
            scanner: Some("scanner".to_owned()),
            ..Hints::default()
        },
        is_own_file: true,
        budget: &Budget::default(),
    };
    read_within(grammar, Dialect::Yacc, request)
        .unwrap_or_else(|stop| Reading::stopped(Dialect::Yacc, stop.to_string()))
}

/// All that bears on a reading, beside the text and its notation.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub open: Open<'a>,
    pub hints: &'a Hints,
    /// Whether the text was written for this program, and so is taken at its word where it can be.
    pub is_own_file: bool,
    pub budget: &'a Budget,
}

/// Like [`read`], but it ends when the budget is cancelled or out of time.
pub(crate) fn read_within(text: &str, dialect: Dialect, request: Request) -> Result<Reading, Stop> {
    let as_it_stands = |code: &str, directives: &str| {
        let mut draft = Draft::within(request.budget);
        draft.directives = directives.to_owned();
        draft.scanner.clone_from(&request.hints.scanner);
        draft.bindings.clone_from(&request.hints.bindings);
        if dialect == Dialect::Latex {
            // `code` is rewritten already. This is for the remarks and the colours.
            latex::rewritten(text, &mut draft);
        }
        let draft = fill(code, dialect, request.open, draft);
        draft.stop.map_or_else(|| Ok(draft.finish(dialect)), Err)
    };
    let mut reading = match dialect {
        Dialect::Markdown => return read_markdown(text, request),
        Dialect::Gram => typed::weigh(text, &as_it_stands, request.hints, request.is_own_file)?,
        Dialect::Latex if !text.contains(latex::MARK) => {
            let code = latex::rewritten(text, &mut Draft::default());
            typed::weigh(&code, &as_it_stands, request.hints, false)?
        }
        Dialect::Latex => as_it_stands(&latex::rewritten(text, &mut Draft::default()), "")?,
        _ => as_it_stands(text, "")?,
    };
    if matches!(
        dialect,
        Dialect::Gram | Dialect::Latex | Dialect::Bnf | Dialect::Ebnf | Dialect::Grammophone
    ) {
        reading.fit_places_to(text);
        typed::raise_doubts(&mut reading);
    }
    if dialect == Dialect::Latex {
        // An edit in `.gram` would be no edit of the LaTeX.
        reading.drop_remedies(|_| true);
    }
    Ok(reading)
}

/// Without any rules in its code, a document is read as the text that it is.
fn read_markdown(text: &str, request: Request) -> Result<Reading, Stop> {
    let excerpt = markdown::excerpt(text);
    let (code, extension) = excerpt
        .as_ref()
        .map_or((text, ""), |it| (&it.code, it.extension));
    // The extension of a text file lets the rules be in any notation.
    let inner = match Dialect::detect(
        code,
        Some(if extension.is_empty() {
            "txt"
        } else {
            extension
        }),
    ) {
        Dialect::Markdown => Dialect::Gram,
        other => other,
    };
    let mut reading = read_within(
        code,
        inner,
        Request {
            is_own_file: false,
            ..request
        },
    )?;
    reading.dialect = Dialect::Markdown;
    // A directive would stand above the title.
    reading.drop_remedies(|fix| fix.span == (0..0));
    Ok(reading)
}

/// Roughly the memory that reading a text takes.
pub(crate) fn reading_bytes(text: &str) -> usize {
    let rules = text.lines().filter(|line| !line.starts_with('#'));
    rules.map(str::len).sum::<usize>() * BYTES_PER_BYTE_READ
}

fn fill(text: &str, dialect: Dialect, open: Open, mut draft: Draft) -> Draft {
    draft.warn_of_stray_bytes(text);
    match dialect {
        // These two have been turned into `.gram` by now.
        Dialect::Gram | Dialect::Latex | Dialect::Markdown => gram::read(text, &mut draft),
        Dialect::Nltk => nltk::read(text, &mut draft),
        Dialect::Jflap => jflap::read(text, &mut draft),
        Dialect::Grammophone => grammophone::read(text, &mut draft),
        Dialect::WhaleCalf => whalecalf::read(text, &mut draft),
        // These two names have always covered yacc's files too.
        Dialect::Bnf | Dialect::Ebnf if yacc::is_evident(text) => {
            yacc::read(text, open, &mut draft)
        }
        Dialect::Bnf => bnf::read(text, &mut draft),
        Dialect::Ebnf => ebnf::read(text, &mut draft),
        Dialect::Abnf => abnf::read(text, open, &mut draft),
        Dialect::Yacc => yacc::read(text, open, &mut draft),
        Dialect::Antlr => antlr::read(text, open, &mut draft),
        Dialect::Gbnf => gbnf::read(text, &mut draft),
        Dialect::Lark
        | Dialect::Nearley
        | Dialect::Pest
        | Dialect::Peg
        | Dialect::TreeSitter
        | Dialect::Features
        | Dialect::Cup
        | Dialect::Bnfc
        | Dialect::Menhir
        | Dialect::Happy
        | Dialect::Lemon
        | Dialect::Jison
        | Dialect::Lalrpop
        | Dialect::Grmtools
        | Dialect::Ohm
        | Dialect::Flex => foreign::refuse(text, dialect, &mut draft),
    }
    draft.check_has_rules(text, dialect);
    draft.refuse_unused_files(dialect);
    draft
}

impl std::str::FromStr for Grammar {
    type Err = Diagnostic;

    /// Reads the `.gram` notation, and drops warnings and notes.
    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let reading = read(text, Dialect::Gram);
        let error = reading.first_error().cloned();
        reading.grammar.ok_or_else(|| {
            error.unwrap_or_else(|| {
                Diagnostic::new(Severity::Error, Code::NoRules, 0..0, "no rules")
            })
        })
    }
}
