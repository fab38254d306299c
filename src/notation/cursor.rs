//! What the readers of specified notations stand on: a place in the text, always at the start of a
//! token, and the draft that they report to.

use super::diagnostic::excerpt;
use super::draft::Draft;
use super::expression::{Expr, Form, MAX_NESTING};
use super::scanner::{Scanner, is_line_end};
use super::{Code, Role, Span};
use crate::grammar::spelling::{is_space, is_word_letter};

/// A part could not be read, and the draft has been told why.
pub(super) struct Failed;

pub(super) type Parsed<T> = Result<T, Failed>;

/// One way to write a comment.
#[derive(Clone, Copy)]
pub(super) enum Comment {
    Line(&'static str),
    /// `#` to the end of the line, unless it starts a character such as `#x20`.
    Hash,
    Block(&'static str, &'static str),
    Nested(&'static str, &'static str),
}

pub(super) const C_COMMENTS: &[Comment] = &[Comment::Line("//"), Comment::Block("/*", "*/")];

pub(super) struct Cursor<'a> {
    pub scanner: Scanner<'a>,
    pub draft: &'a mut Draft,
    comments: &'static [Comment],
    /// What is added to every span. It is not zero in a file that the grammar names.
    base: usize,
    /// Where the last token ended.
    last_end: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(
        text: &'a str,
        base: usize,
        comments: &'static [Comment],
        draft: &'a mut Draft,
    ) -> Self {
        let mut cursor = Cursor {
            scanner: Scanner::new(text, 0..text.len()),
            draft,
            comments,
            base,
            last_end: 0,
            depth: 0,
        };
        cursor.skip_gap();
        cursor
    }

    pub fn rest(&self) -> &'a str {
        self.scanner.rest()
    }

    pub fn peek(&self) -> Option<char> {
        self.scanner.peek()
    }

    pub fn is_at(&self, prefix: &str) -> bool {
        self.rest().starts_with(prefix)
    }

    /// Whether the text has ended, or reading was stopped.
    pub fn is_done(&mut self) -> bool {
        self.rest().is_empty() || self.draft.is_stopped()
    }

    /// Where the next token starts.
    pub fn here(&self) -> usize {
        self.base + self.scanner.at
    }

    /// From `start` to the end of the last token. It is empty if there has been none since.
    pub fn since(&self, start: usize) -> Span {
        let end = self.base + self.last_end;
        start.min(end)..end
    }

    pub fn is_at_line_start(&self) -> bool {
        let gap = &self.scanner.text[self.last_end..self.scanner.at];
        self.last_end == 0 || gap.contains(is_line_end)
    }

    /// Ends the token that the scanner has read since `start`, and goes to the next.
    pub fn end_token(&mut self, start: usize) -> Span {
        self.last_end = self.scanner.at;
        self.skip_gap();
        self.since(start)
    }

    /// Takes so many bytes as a token.
    pub fn take(&mut self, bytes: usize) -> Span {
        let start = self.here();
        self.scanner.at += bytes;
        self.end_token(start)
    }

    pub fn take_as(&mut self, bytes: usize, role: Role) -> Span {
        let span = self.take(bytes);
        self.draft.paint(span.clone(), role);
        span
    }

    pub fn sign(&mut self, sign: &str) -> bool {
        let is_there = self.is_at(sign);
        if is_there {
            self.take_as(sign.len(), Role::Operator);
        }
        is_there
    }

    pub fn any_sign(&mut self, signs: &[&str]) -> bool {
        signs.iter().any(|sign| self.sign(sign))
    }

    pub fn expect(&mut self, sign: &str, help: &str) -> Parsed<()> {
        if self.sign(sign) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{sign}`"), help))
        }
    }

    /// The run of such characters that starts here.
    pub fn run_of(&self, belongs: impl Fn(char) -> bool) -> &'a str {
        self.scanner.clone().take_while(belongs)
    }

    /// The text after so many bytes and the gap that follows them.
    pub fn after(&self, bytes: usize) -> &'a str {
        let mut rest = &self.rest()[bytes..];
        loop {
            rest = rest.trim_start_matches(is_space);
            match self.comment_length(rest) {
                Some(Ok(length)) => rest = &rest[length..],
                _ => return rest,
            }
        }
    }

    /// The length of the comment that starts a text, or else the sign that would have closed it.
    fn comment_length(&self, text: &str) -> Option<Result<usize, &'static str>> {
        let line = || Ok(text.find(is_line_end).unwrap_or(text.len()));
        self.comments.iter().find_map(|comment| match *comment {
            Comment::Line(open) => text.starts_with(open).then(line),
            Comment::Hash => (text.starts_with('#') && !text.starts_with("#x")).then(line),
            Comment::Block(open, close) => text.strip_prefix(open).map(|inside| {
                let length = inside.find(close).ok_or(close)?;
                Ok(open.len() + length + close.len())
            }),
            Comment::Nested(open, close) => text
                .starts_with(open)
                .then(|| nested_length(text, open, close).ok_or(close)),
        })
    }

    fn skip_gap(&mut self) {
        loop {
            self.scanner.skip_space();
            let start = self.here();
            match self.comment_length(self.rest()) {
                None => return,
                Some(Ok(length)) => self.scanner.at += length,
                Some(Err(close)) => {
                    let help = format!("end it with `{close}`");
                    let message = "this comment is never closed";
                    self.fail(Code::Unclosed, start..start + 2, message, &help);
                    self.scanner.at = self.scanner.end;
                }
            }
            self.draft.paint(start..self.here(), Role::Comment);
        }
    }

    pub fn fail(&mut self, code: Code, span: Span, message: &str, help: &str) -> Failed {
        self.draft.error(code, span, message).help(help);
        Failed
    }

    /// Reports that something else stands where `wanted` should.
    pub fn unexpected(&mut self, wanted: &str, help: &str) -> Failed {
        let word = self.run_of(is_word_letter).len();
        let length = word.max(self.peek().map_or(0, char::len_utf8));
        let (found, span) = match &self.rest()[..length] {
            "" => ("the end of the file".to_owned(), self.since(self.here())),
            token => (
                format!("`{}`", excerpt(token)),
                self.here()..self.here() + length,
            ),
        };
        let message = format!("expected {wanted}, found {found}");
        self.fail(Code::Malformed, span, &message, help)
    }

    /// Reports the opening sign here, of so many bytes, which nothing closes.
    pub fn unclosed(&mut self, bytes: usize, close: &str) -> Failed {
        let message = format!("this `{}` is never closed", &self.rest()[..bytes]);
        let span = self.here()..self.here() + bytes;
        self.fail(
            Code::Unclosed,
            span,
            &message,
            &format!("close it with `{close}`"),
        )
    }

    /// Text without escapes, from the sign here to `close` on the same line.
    pub fn enclosed(&mut self, close: char) -> Parsed<(&'a str, Span)> {
        let open = self.peek().map_or(0, char::len_utf8);
        let inside = &self.rest()[open..];
        match inside.find(|letter| letter == close || is_line_end(letter)) {
            Some(length) if inside[length..].starts_with(close) => {
                let span = self.take(open + length + close.len_utf8());
                Ok((&inside[..length], span))
            }
            _ => Err(self.unclosed(open, &close.to_string())),
        }
    }

    /// Goes one level deeper, unless that passes the limit.
    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MAX_NESTING {
            self.draft.too_deep(self.since(self.here()));
            return Err(Failed);
        }
        self.depth += 1;
        let inner = read(self);
        self.depth -= 1;
        inner
    }

    /// What stands between two brackets. The cursor is at `open`.
    pub fn bracketed(
        &mut self,
        [open, close]: [&str; 2],
        read: impl FnOnce(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let opening = self.take_as(open.len(), Role::Operator);
        let inner = self.nested(read)?;
        if !self.sign(close) {
            let failed = self.unexpected(&format!("`{close}`"), "close the bracket");
            self.draft.add_to_last(opening, "it is opened here");
            return Err(failed);
        }
        Ok(Form::Sequence(vec![inner]).at(self.since(opening.start)))
    }

    /// One or more parts, with one of these signs between each two.
    pub fn separated(
        &mut self,
        signs: &[&str],
        form: fn(Vec<Expr>) -> Form,
        mut read: impl FnMut(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let mut parts = vec![read(self)?];
        while self.any_sign(signs) {
            parts.push(read(self)?);
        }
        Ok(Expr::joined(parts, form, self.since(self.here())))
    }

    /// Items in a row, until `read` finds none.
    pub fn sequence(
        &mut self,
        mut read: impl FnMut(&mut Self) -> Parsed<Option<Expr>>,
    ) -> Parsed<Expr> {
        let mut parts = Vec::new();
        while let Some(part) = read(self)? {
            if self.draft.is_stopped() {
                return Err(Failed);
            }
            parts.push(part);
        }
        // An empty alternative is shown at the sign before it.
        let before = self.scanner.text[..self.last_end].chars().next_back();
        let end = self.base + self.last_end;
        let sign = end - before.map_or(0, char::len_utf8)..end;
        Ok(Expr::joined(parts, Form::Sequence, sign))
    }

    /// After an error in the rule that began at `start`, goes to the next line that starts one.
    pub fn recover(&mut self, start: usize, starts_rule: impl Fn(&Self) -> bool) {
        while !self.is_done() {
            if self.here() > start && self.is_at_line_start() && starts_rule(self) {
                return;
            }
            let line = self.run_of(|letter| !is_line_end(letter));
            self.take(line.len());
        }
    }
}

fn nested_length(text: &str, open: &str, close: &str) -> Option<usize> {
    let mut scanner = Scanner::new(text, open.len()..text.len());
    let mut depth = 1_usize;
    while depth > 0 {
        if scanner.eat(close) {
            depth -= 1;
        } else if scanner.eat(open) {
            depth += 1;
        } else {
            scanner.bump()?;
        }
    }
    Some(scanner.at)
}
