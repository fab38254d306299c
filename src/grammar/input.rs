//! An input string, as tokens of one grammar. [`Grammar::tokenize`](super::Grammar::tokenize) makes
//! one.

use super::Terminal;
use super::spelling::Place;
use crate::lexer::ScanState;
use std::ops::Range;

/// The input has more than 50 million tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the input is longer than the limit of 50 million tokens; check it in parts")]
#[non_exhaustive]
pub struct InputTooLong;

/// An input string, cut into tokens. Positions are the gaps between tokens, from 0 to
/// [`len`](Self::len).
#[derive(Clone, Debug, Default, Eq)]
pub struct Input {
    text: String,
    tokens: Vec<Terminal>,
    /// Where each token stands in the text.
    spans: Vec<Range<u32>>,
    /// The places at which a lexer can go on after an edit.
    pub(crate) bookmarks: Vec<Bookmark>,
}

/// A lexer's state after so many tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Bookmark {
    pub tokens: usize,
    pub state: ScanState,
}

/// The bookmarks depend on the edits that have led to a text, and say nothing about it.
impl PartialEq for Input {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text && self.tokens == other.tokens && self.spans == other.spans
    }
}

impl Input {
    /// The text with no tokens marked in it yet. It must be shorter than 4 GB.
    pub(crate) fn of_text(text: String) -> Self {
        Input {
            text,
            ..Input::default()
        }
    }

    /// Marks the next token.
    #[inline]
    pub(crate) fn push(&mut self, token: Terminal, bytes: Range<usize>) {
        self.tokens.push(token);
        self.spans.push(bytes.start as u32..bytes.end as u32);
    }

    /// Marks some tokens of an earlier input as the next ones. They have moved by so many bytes.
    pub(crate) fn take_over(&mut self, old: &Input, tokens: Range<usize>, by: isize) {
        let moved = |at: u32| at.wrapping_add_signed(by as i32);
        // Room for all of the old input and a few more saves growing, which would copy.
        let room = (old.len() + 64).saturating_sub(self.len());
        self.tokens.reserve_exact(room);
        self.spans.reserve_exact(room);
        self.tokens.extend(&old.tokens[tokens.clone()]);
        self.spans.extend(
            old.spans[tokens]
                .iter()
                .map(|span| moved(span.start)..moved(span.end)),
        );
    }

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
        self.tokens
            .iter()
            .position(|&token| token == Terminal::FOREIGN)
    }

    pub(crate) fn tokens(&self) -> &[Terminal] {
        &self.tokens
    }

    /// Where the tokens between two positions stand in the text.
    pub(crate) fn bytes(&self, from: usize, to: usize) -> Range<usize> {
        let start = self
            .spans
            .get(from)
            .map_or(self.text.len(), |span| span.start as usize);
        let to = to.min(self.len());
        if to <= from {
            return start..start;
        }
        start..self.spans[to - 1].end as usize
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// Where each token starts, and last where the text ends.
    pub(crate) fn places(&self) -> Vec<Place> {
        let mut place = Place::START;
        let mut counted_to = 0;
        let next = |at: usize| {
            let start = self.bytes(at, at).start;
            place = place.after(&self.text, counted_to..start);
            counted_to = start;
            place
        };
        (0..=self.len()).map(next).collect()
    }

    /// The token that a byte belongs to, or that ends just before it.
    pub(crate) fn token_at(&self, offset: usize) -> Option<usize> {
        let at = self.tokens_before(offset + 1).checked_sub(1)?;
        (offset <= self.spans[at].end as usize).then_some(at)
    }

    /// How many tokens start before a byte.
    pub(crate) fn tokens_before(&self, offset: usize) -> usize {
        self.spans
            .partition_point(|span| (span.start as usize) < offset)
    }
}
