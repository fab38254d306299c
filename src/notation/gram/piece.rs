//! The smallest steps through a line: a letter, a quoted text or a bracketed name.

use crate::grammar::spelling::{is_word_letter, normalize};
use crate::notation::Span;
use crate::notation::scanner::{Scanner, closing_quotes};
use std::borrow::Cow;

pub(super) enum Piece {
    Letter(char),
    Quoted(String),
    Bracketed(String),
    /// A quote that is never closed, and the rest of the line.
    OpenQuote,
}

fn is_prime(letter: char) -> bool {
    matches!(letter, '\'' | '’' | '′')
}

/// The name that unquoted text spells: normalized, with one kind of prime.
pub(super) fn name_of(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        Cow::Borrowed(text)
    } else {
        Cow::Owned(normalize(text).replace(is_prime, "'"))
    }
}

/// Goes through a line piece by piece. In `A' 'b'` the first `'` is a prime, and the second opens a
/// quote.
pub(super) struct Pieces<'a> {
    pub scanner: Scanner<'a>,
    /// Whether the last piece was part of a name, so that a `'` here is a prime.
    after_name: bool,
}

impl<'a> Pieces<'a> {
    pub fn new(text: &'a str, line: Span) -> Self {
        Pieces {
            scanner: Scanner::new(text, line),
            after_name: false,
        }
    }

    /// Takes a run of ASCII letters and digits in one step, and gives the first of them.
    pub fn ascii_word(&mut self) -> Option<Piece> {
        let word = self
            .scanner
            .take_while(|letter| letter.is_ascii_alphanumeric());
        let first = word.chars().next()?;
        self.after_name = true;
        Some(Piece::Letter(first))
    }
}

impl Iterator for Pieces<'_> {
    type Item = Piece;

    fn next(&mut self) -> Option<Piece> {
        let letter = self.scanner.peek()?;
        self.after_name = is_word_letter(letter) || (self.after_name && is_prime(letter));
        if !self.after_name {
            if closing_quotes(letter).is_some() {
                let Some(content) = self.scanner.quoted(true) else {
                    self.scanner.at = self.scanner.end;
                    return Some(Piece::OpenQuote);
                };
                return Some(Piece::Quoted(content));
            }
            if let Some(name) = self.scanner.bracketed() {
                return Some(Piece::Bracketed(name));
            }
        }
        self.scanner.bump().map(Piece::Letter)
    }
}
