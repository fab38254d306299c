//! A typed text as lines of rules, and the edits that keep each of its bytes in place.

use crate::grammar::spelling::is_word_letter;
use crate::notation::Span;
use crate::notation::gram::{arrow_of, code_lines, find, is_short, masked};
use crate::notation::scanner::{is_bar, is_line_end, lines, trim};

/// Puts a text at the start of a span, and blanks the rest of it.
#[derive(Clone)]
pub(super) struct Edit {
    pub span: Span,
    text: &'static str,
}

impl Edit {
    pub fn blank(span: Span) -> Self {
        Edit { span, text: "" }
    }

    /// The text must be no longer than the span.
    pub fn put(span: Span, text: &'static str) -> Self {
        Edit { span, text }
    }
}

/// The edits must be in order. One that overlaps the last is left out.
pub(super) fn edited(code: &str, edits: &[Edit]) -> String {
    let mut out = String::with_capacity(code.len());
    for Edit { span, text } in edits {
        if span.start >= out.len() && text.len() <= span.len() {
            out += &code[out.len()..span.start];
            out += text;
            out.extend(std::iter::repeat_n(' ', span.end - out.len()));
        }
    }
    out += &code[out.len()..];
    out
}

/// A line with an arrow, or one that goes on with a bar.
pub(super) struct RuleLine {
    /// It is empty in a line that goes on.
    pub head: Span,
    pub side: Span,
    /// The right side, with a stand-in for each byte that is quoted or in angle brackets.
    pub bare: String,
}

impl RuleLine {
    /// The place in the text of some bytes of the right side.
    pub fn place(&self, bytes: Span) -> Span {
        self.side.start + bytes.start..self.side.start + bytes.end
    }

    /// The places of its alternatives, without the spaces around them.
    pub fn alternatives<'a>(&'a self, code: &'a str) -> impl Iterator<Item = Span> + 'a {
        let mut at = 0;
        self.bare.split_inclusive(is_bar).map(move |piece| {
            let start = at;
            at += piece.len();
            trim(
                code,
                self.place(start..start + piece.trim_end_matches(is_bar).len()),
            )
        })
    }
}

pub(super) fn rule_lines(code: &str) -> Vec<RuleLine> {
    let arrows = arrow_of(code);
    let rule = |line: Span| {
        let (head, side) = match code[line.clone()]
            .chars()
            .next()
            .filter(|&first| is_bar(first))
        {
            Some(bar) => (
                line.start..line.start,
                line.start + bar.len_utf8()..line.end,
            ),
            None => {
                let arrow = find(code, line.clone(), arrows)?;
                (trim(code, line.start..arrow.start), arrow.end..line.end)
            }
        };
        Some(RuleLine {
            head,
            bare: masked(code, side.clone()),
            side,
        })
    };
    code_lines(code).filter_map(rule).collect()
}

pub(super) fn directives(code: &str) -> impl Iterator<Item = &str> {
    lines(code)
        .map(|line| &code[line])
        .filter(|line| line.starts_with('%'))
}

pub(super) fn single_spaced(line: &str) -> String {
    line.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Whether a word is one of a human language, and no string of symbols such as `aSb`.
pub(super) fn is_natural(word: &str) -> bool {
    let word = word.trim_matches(|letter: char| !letter.is_alphanumeric());
    let is_caseless =
        |letter: char| letter.is_alphabetic() && !letter.is_lowercase() && !letter.is_uppercase();
    let has_vowel =
        !word.is_ascii() || word.contains(|letter: char| "aeiouyAEIOUY".contains(letter));
    let is_letters = word
        .chars()
        .all(|letter| letter.is_alphabetic() || "'-’".contains(letter));
    let is_one_case = word.chars().skip(1).all(char::is_lowercase)
        || (word.len() > 4 && word.chars().all(char::is_uppercase));
    word.contains(is_caseless)
        || (word.chars().count() >= 3 && is_letters && has_vowel && is_one_case)
}

/// The length of the name that ends a text: a word, or a name in angle brackets.
pub(super) fn last_name_length(text: &str) -> usize {
    if text.ends_with('>') {
        return text.rfind('<').map_or(0, |open| text.len() - open);
    }
    let stem = text.trim_end_matches(['\'', '’', '′']);
    let before = stem.trim_end_matches(is_word_letter);
    if before.len() == stem.len() {
        0
    } else {
        text.len() - before.len()
    }
}

/// The capital with its digits and primes that starts a text, if no other letter is joined to it.
pub(super) fn short_head(text: &str) -> Option<&str> {
    let head = &text[..text
        .find(|letter| !is_word_letter(letter) && letter != '\'')
        .unwrap_or(text.len())];
    is_short(head).then_some(head)
}

/// Whether only one line end stands between two places.
pub(super) fn are_neighbours(code: &str, earlier_end: usize, later_start: usize) -> bool {
    code[earlier_end..later_start]
        .replace("\r\n", "\n")
        .matches(is_line_end)
        .count()
        == 1
}
