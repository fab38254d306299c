//! Cuts a text into the terminals of a grammar, and spells terminals out as a text.

use crate::grammar::spelling::{
    first_character, is_one_character, is_space, is_word_letter, normalize,
};
use crate::grammar::{Grammar, Input, InputTooLong, Terminal};

const MAX_TOKENS: usize = 50_000_000;

/// Text with decomposed accents is at most so many times as long as the composed name that it
/// spells.
const MAX_DECOMPOSITION: usize = 4;

impl Grammar {
    /// Cuts `text` into tokens.
    ///
    /// Where every terminal is one character, so is every token. Otherwise a token is the longest
    /// terminal that does not end in the middle of a word. White space is skipped unless it is
    /// a terminal, and a lone `ε` is the empty string.
    ///
    /// # Errors
    ///
    /// Fails only on an input of more than 50 million tokens or 4 GB. Text outside the alphabet is
    /// no error: it becomes a token that nothing derives, which [`Input::first_foreign`] finds.
    pub fn tokenize(&self, text: &str) -> Result<Input, InputTooLong> {
        let mut cutter = Cutter::new(self, text);
        if cutter.is_surely_too_long(text) {
            return Err(InputTooLong);
        }
        let mut input = Input::of_text(text.to_owned());
        if cutter.names_the_empty_string(text) {
            return Ok(input);
        }

        let mut at = 0;
        while at < text.len() {
            let rest = &text[at..];
            let Piece { length, terminal } = cutter.first_piece(rest);
            let is_skipped = terminal.is_none() && rest.starts_with(is_space);
            if !is_skipped {
                if input.len() == MAX_TOKENS {
                    return Err(InputTooLong);
                }
                input.push(terminal.unwrap_or(Terminal::FOREIGN), at..at + length);
            }
            at += length;
        }
        Ok(input)
    }

    /// The input that consists of these terminals.
    pub(crate) fn input_of(&self, tokens: &[Terminal]) -> Input {
        let separator = self.token_separator();
        let names: Vec<&str> = tokens.iter().map(|&token| self.name(token)).collect();
        let mut input = Input::of_text(names.join(separator));
        let mut at = 0;
        for (&token, name) in tokens.iter().zip(names) {
            input.push(token, at..at + name.len());
            at += name.len() + separator.len();
        }
        input
    }

    /// Whether every terminal is one character, so that inputs need no spaces.
    pub(crate) fn has_letter_terminals(&self) -> bool {
        self.terminals()
            .all(|terminal| is_one_character(self.name(terminal)))
    }

    /// What stands between two tokens where a string is written out.
    pub(crate) fn token_separator(&self) -> &'static str {
        if self.has_letter_terminals() || self.terminal(" ").is_some() {
            ""
        } else {
            " "
        }
    }
}

/// The start of a text: so many bytes, and the terminal that they spell, if any.
struct Piece {
    length: usize,
    terminal: Option<Terminal>,
}

struct Cutter<'a> {
    grammar: &'a Grammar,
    by_letters: bool,
    /// No terminal takes more bytes of the text than this.
    longest: usize,
    /// The places where the next token could end. The list is kept to save an allocation for each
    /// token.
    ends: Vec<usize>,
}

impl<'a> Cutter<'a> {
    fn new(grammar: &'a Grammar, text: &str) -> Self {
        let longest_name = grammar
            .terminals()
            .map(|terminal| grammar.name(terminal).len())
            .max()
            .unwrap_or(0);
        Cutter {
            grammar,
            by_letters: grammar.has_letter_terminals(),
            longest: if text.is_ascii() {
                longest_name
            } else {
                longest_name * MAX_DECOMPOSITION
            },
            ends: Vec::new(),
        }
    }

    /// Saves building half a gigabyte of tokens only to refuse them.
    fn is_surely_too_long(&self, text: &str) -> bool {
        if u32::try_from(text.len()).is_err() {
            return true;
        }
        self.by_letters
            && text.len() > MAX_TOKENS
            && text.chars().filter(|&letter| !is_space(letter)).count() > MAX_TOKENS
    }

    fn names_the_empty_string(&self, text: &str) -> bool {
        let alone = text.trim_matches(is_space);
        matches!(&*normalize(alone), "ε" | "ϵ" | "λ") && self.find(alone).is_none()
    }

    fn first_piece(&mut self, text: &str) -> Piece {
        if self.by_letters {
            let character = first_character(text);
            return Piece {
                length: character.len(),
                terminal: self.find(character),
            };
        }
        self.find_ends(text);
        for &length in self.ends.iter().rev() {
            if let Some(terminal) = self.find(&text[..length]) {
                return Piece {
                    length,
                    terminal: Some(terminal),
                };
            }
        }
        // What is no terminal is one word or one sign long.
        Piece {
            length: self.ends.first().copied().unwrap_or(text.len()),
            terminal: None,
        }
    }

    /// A token may end after a whole word, or after any other character.
    fn find_ends(&mut self, text: &str) {
        self.ends.clear();
        let mut end = 0;
        while end < text.len() && (end < self.longest || self.ends.is_empty()) {
            let rest = &text[end..];
            let word = rest
                .find(|letter| !is_word_letter(letter))
                .unwrap_or(rest.len());
            end += if word > 0 {
                word
            } else {
                first_character(rest).len()
            };
            self.ends.push(end);
        }
    }

    /// The terminal that the text spells, as it stands or as a word processor would have changed
    /// it.
    fn find(&self, text: &str) -> Option<Terminal> {
        let exact = self.grammar.terminal(text);
        if exact.is_some() || text.is_ascii() {
            return exact;
        }
        let plain = normalize(text);
        let as_typed = || plain.replace('’', "'").replace('\u{a0}', " ");
        self.grammar
            .terminal(&plain)
            .or_else(|| self.grammar.terminal(&as_typed()))
    }
}
