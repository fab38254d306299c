//! Cuts an input string into the terminals of a grammar.

use super::spelling::{first_character, is_one_character, is_space, is_word_letter, normalize};
use super::{Grammar, Terminal};
use std::ops::Range;

const MAX_TOKENS: usize = 50_000_000;

/// The input has more than 50 million tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the input is longer than the limit of 50 million tokens; check it in parts")]
#[non_exhaustive]
pub struct InputTooLong;

/// An input string, cut into tokens. Positions are the gaps between tokens, from 0 to [`len`](Self::len).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Input {
    text: String,
    tokens: Vec<Terminal>,
    spans: Vec<Range<u32>>,
}

impl Input {
    /// The number of tokens.
    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    /// Whether this is ε.
    pub fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    /// The text of the token after position `at`.
    pub fn token(&self, at: usize) -> &str {
        &self.text[self.bytes(at, at + 1)]
    }

    /// The index of the first token that is outside the alphabet.
    pub fn first_foreign(&self) -> Option<usize> {
        self.tokens.iter().position(|&token| token == Terminal::FOREIGN)
    }

    pub(crate) fn tokens(&self) -> &[Terminal] {
        &self.tokens
    }

    /// Where the tokens between two positions stand in the text.
    pub(crate) fn bytes(&self, from: usize, to: usize) -> Range<usize> {
        let start = self.spans.get(from).map_or(self.text.len(), |span| span.start as usize);
        let last = to.min(self.len()).checked_sub(1).filter(|&last| last >= from);
        start..last.map_or(start, |last| self.spans[last].end as usize)
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }
}

impl Grammar {
    /// Whether every terminal is one character, so that inputs need no spaces.
    pub(crate) fn has_letter_terminals(&self) -> bool {
        self.terminals.list.iter().all(|name| is_one_character(name))
    }

    /// What stands between two tokens where a string is written out.
    pub(crate) fn token_separator(&self) -> &'static str {
        if self.has_letter_terminals() || self.terminal(" ").is_some() { "" } else { " " }
    }

    /// Cuts `text` into tokens.
    ///
    /// Where every terminal is one character, so is every token. Otherwise a token is the longest terminal
    /// that does not end in the middle of a word. White space is skipped unless it is a terminal, and a lone
    /// `ε` is the empty string.
    pub fn tokenize(&self, text: &str) -> Result<Input, InputTooLong> {
        u32::try_from(text.len()).map_err(|_| InputTooLong)?;
        let mut input = Input { text: text.to_owned(), ..Input::default() };
        let alone = text.trim_matches(is_space);
        if matches!(&*normalize(alone), "ε" | "ϵ" | "λ") && self.find(alone).is_none() {
            return Ok(input);
        }
        let letters = self.has_letter_terminals();
        if letters && text.len() > MAX_TOKENS && text.chars().filter(|&c| !is_space(c)).count() > MAX_TOKENS {
            return Err(InputTooLong);
        }
        // Decomposed text is at most three times as long as the composed name.
        let longest = self.terminals.list.iter().map(String::len).max().unwrap_or(0);
        let longest = if text.is_ascii() { longest } else { longest * 4 };
        let (mut at, mut ends) = (0, Vec::new());
        while at < text.len() {
            let rest = &text[at..];
            let (length, token) = match letters {
                true => (first_character(rest).len(), self.find(first_character(rest))),
                false => self.longest_terminal(rest, longest, &mut ends),
            };
            if token.is_some() || !rest.starts_with(is_space) {
                if input.len() == MAX_TOKENS {
                    return Err(InputTooLong);
                }
                input.tokens.push(token.unwrap_or(Terminal::FOREIGN));
                input.spans.push(at as u32..(at + length) as u32);
            }
            at += length;
        }
        Ok(input)
    }

    /// The input that consists of these terminals.
    pub(crate) fn input_of(&self, tokens: &[Terminal]) -> Input {
        let separator = self.token_separator();
        let mut input = Input { tokens: tokens.to_vec(), ..Input::default() };
        for &token in tokens {
            if !input.spans.is_empty() {
                input.text.push_str(separator);
            }
            let start = input.text.len() as u32;
            input.text.push_str(self.name(token));
            input.spans.push(start..input.text.len() as u32);
        }
        input
    }

    fn find(&self, text: &str) -> Option<Terminal> {
        self.terminal(text).or_else(|| match &*normalize(text) {
            _ if text.is_ascii() => None,
            plain => self.terminal(plain).or_else(|| self.terminal(&plain.replace('’', "'").replace('\u{a0}', " "))),
        })
    }

    fn longest_terminal(&self, text: &str, longest: usize, ends: &mut Vec<usize>) -> (usize, Option<Terminal>) {
        ends.clear();
        let mut end = 0;
        while end < text.len() && (end < longest || ends.is_empty()) {
            let rest = &text[end..];
            let word = rest.find(|letter| !is_word_letter(letter)).unwrap_or(rest.len());
            end += if word > 0 { word } else { first_character(rest).len() };
            ends.push(end);
        }
        let found = ends.iter().rev().find_map(|&end| Some((end, Some(self.find(&text[..end])?))));
        found.unwrap_or((ends.first().copied().unwrap_or(text.len()), None))
    }
}
