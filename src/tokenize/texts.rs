//! From terminals to a text that is cut into them.
//!
//! Putting an example of each token side by side is not enough. With `%token W /[a-z]+/` and only
//! commas skipped, `W W` is `x,x` and not `xx`. So each text is cut again, and counts only if that
//! gives the same terminals.

use crate::grammar::{Grammar, Terminal};
use crate::lexer::{Fate, Lexer};

/// A longer string is tried only with the usual gap, since trying others takes quadratic time.
const MAX_FITTED_TOKENS: usize = 200;

impl Grammar {
    /// A text that is cut into just these terminals. `None` if none was found.
    pub(crate) fn text_of(&self, tokens: &[Terminal]) -> Option<String> {
        let usual = self.input_of(tokens).text().to_owned();
        match self.lexer() {
            Some(lexer) if !self.is_cut_into(&usual, tokens) => self.fitted_text(lexer, tokens),
            _ => Some(usual),
        }
    }

    pub(crate) fn is_cut_into(&self, text: &str, tokens: &[Terminal]) -> bool {
        self.tokenize(text)
            .is_ok_and(|input| input.tokens() == tokens)
    }

    /// Adds one token at a time, with the first gap and the first of its texts that fit there.
    fn fitted_text(&self, lexer: &Lexer, tokens: &[Terminal]) -> Option<String> {
        if tokens.len() > MAX_FITTED_TOKENS {
            return None;
        }
        // A piece that is skipped or carried over may also be what changes the mode.
        let mut gaps = vec!["", " "];
        gaps.extend(lexer.examples(|rule| matches!(rule.fate, Fate::Skip | Fate::More)));
        let mut text = String::new();
        for (at, &token) in tokens.iter().enumerate() {
            let examples =
                lexer.examples(|rule| rule.fate == Fate::Token && rule.name == self.name(token));
            let mut longer = examples
                .iter()
                .flat_map(|example| gaps.iter().map(move |gap| [gap, example]));
            let [gap, example] = longer.find(|[gap, example]| {
                self.is_cut_into(&format!("{text}{gap}{example}"), &tokens[..=at])
            })?;
            text += gap;
            text += example;
        }
        Some(text)
    }
}
