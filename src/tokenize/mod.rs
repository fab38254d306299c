//! Cuts a text into the terminals of a grammar, and spells terminals out as a text.

mod escapes;
mod powers;
mod recut;
mod texts;

pub(crate) use escapes::{escaped, unescaped};

use crate::grammar::Lexis;
use crate::grammar::spelling::{first_character, is_space, is_word_letter, normalize};
use crate::grammar::{Grammar, Input, InputTooLong, Terminal};
use crate::lexer::Alphabet;
use std::ops::{ControlFlow, Range};

const MAX_TOKENS: usize = 50_000_000;

/// Text with decomposed accents is at most so many times as long as the composed name that it
/// spells.
const MAX_DECOMPOSITION: usize = 4;

impl Grammar {
    /// Cuts `text` into tokens.
    ///
    /// Where every terminal is one character, so is every token. Otherwise a token is the longest
    /// terminal that does not end in the middle of a word. White space is skipped unless it is
    /// a terminal, and a lone `ε` is the empty string. A grammar with a lexer is cut by that, and one
    /// with classes into characters.
    ///
    /// # Errors
    ///
    /// Fails only on an input of more than 50 million tokens or 4 GB. Text outside the alphabet is
    /// no error: it becomes a token that nothing derives, which [`Input::first_foreign`] finds.
    pub fn tokenize(&self, text: &str) -> Result<Input, InputTooLong> {
        self.tokenize_after(&Input::default(), text)
    }

    /// The same, for a text that is an edit of an input of this grammar. A lexer then cuts only what
    /// has changed.
    pub(crate) fn tokenize_after(&self, old: &Input, text: &str) -> Result<Input, InputTooLong> {
        if u32::try_from(text.len()).is_err() {
            return Err(InputTooLong);
        }
        let mut input = Input::of_text(text.to_owned());
        let add = |terminal: Terminal, bytes: Range<usize>| {
            if input.len() == MAX_TOKENS {
                return ControlFlow::Break(());
            }
            input.push(terminal, bytes);
            ControlFlow::Continue(())
        };
        let outcome = match self.lexis() {
            Lexis::Names => Cutter::new(self, text).cut(text, add),
            Lexis::Characters(alphabet) => self.cut_characters(alphabet, text, add),
            Lexis::Tokens(lexer) => {
                let terminals = self.terminals_named(lexer.rules().iter().map(|rule| &rule.name));
                recut::cut(lexer, &terminals, text, old, &mut input)
            }
        };
        if outcome.is_break() {
            return Err(InputTooLong);
        }
        let is_sign_for_empty = input.tokens() == [Terminal::FOREIGN]
            && matches!(&*normalize(input.token(0)), "ε" | "ϵ" | "λ");
        Ok(if is_sign_for_empty {
            Input::of_text(text.to_owned())
        } else {
            input
        })
    }

    /// A transform may have dropped some of them.
    fn terminals_named<'a>(&self, names: impl Iterator<Item = &'a String>) -> Vec<Terminal> {
        names
            .map(|name| self.terminal(name).unwrap_or(Terminal::FOREIGN))
            .collect()
    }

    fn cut_characters(
        &self,
        alphabet: &Alphabet,
        text: &str,
        mut add: impl Sink,
    ) -> ControlFlow<()> {
        let terminals = self.terminals_named(alphabet.atoms().iter().map(|atom| &atom.name));
        for (at, letter) in text.char_indices() {
            let terminal = match alphabet.atom_of(letter) {
                Some(atom) => terminals[atom],
                None if is_space(letter) => continue,
                None => Terminal::FOREIGN,
            };
            add(terminal, at..at + letter.len_utf8())?;
        }
        ControlFlow::Continue(())
    }

    /// The terminals of a word that is given by their names, or by its characters.
    pub(crate) fn terminals_of(&self, word: &[String]) -> Option<Vec<Terminal>> {
        let terminal = |name: &String| match self.alphabet() {
            Some(alphabet) => {
                self.terminal(&alphabet.atoms()[alphabet.atom_of(name.parse().ok()?)?].name)
            }
            None => self.terminal(name),
        };
        word.iter().map(terminal).collect()
    }

    /// The input that consists of these terminals.
    pub(crate) fn input_of(&self, tokens: &[Terminal]) -> Input {
        let separator = self.token_separator();
        let names: Vec<_> = tokens.iter().map(|&token| self.example(token)).collect();
        let mut input = Input::of_text(names.join(separator));
        let mut at = 0;
        for (&token, name) in tokens.iter().zip(names) {
            input.push(token, at..at + name.len());
            at += name.len() + separator.len();
        }
        input
    }

    /// What stands between two tokens where a string is written out.
    pub(crate) fn token_separator(&self) -> &'static str {
        if let Some(lexer) = self.lexer() {
            [" ", "\n"]
                .into_iter()
                .find(|gap| lexer.skips(gap))
                .unwrap_or("")
        } else if self.has_letter_terminals() || self.terminal(" ").is_some() {
            ""
        } else {
            " "
        }
    }
}

/// Takes each token and its bytes, until there are too many.
trait Sink: FnMut(Terminal, Range<usize>) -> ControlFlow<()> {}

impl<F: FnMut(Terminal, Range<usize>) -> ControlFlow<()>> Sink for F {}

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
        self.by_letters
            && text.len() > MAX_TOKENS
            && text.chars().filter(|&letter| !is_space(letter)).count() > MAX_TOKENS
    }

    fn cut(mut self, text: &str, mut add: impl Sink) -> ControlFlow<()> {
        if self.is_surely_too_long(text) {
            return ControlFlow::Break(());
        }
        let mut at = 0;
        while at < text.len() {
            let rest = &text[at..];
            let Piece { length, terminal } = self.first_piece(rest);
            let is_skipped = terminal.is_none() && rest.starts_with(is_space);
            if !is_skipped {
                add(terminal.unwrap_or(Terminal::FOREIGN), at..at + length)?;
            }
            at += length;
        }
        ControlFlow::Continue(())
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
