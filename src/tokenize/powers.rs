//! Powers in a typed input: `a^3` and `a³` are `aaa`, and `(ab)^{2}` is `abab`.

use crate::grammar::spelling::{SUPERSCRIPTS, is_word_letter};
use crate::grammar::{Grammar, Input, InputTooLong, Terminal};
use std::borrow::Cow;
use unicode_segmentation::UnicodeSegmentation;

/// A text is written out up to this length.
const MAX_BYTES: usize = 50_000_000;

fn marks_power(letter: char) -> bool {
    letter == '^' || (!letter.is_ascii() && SUPERSCRIPTS.contains(&letter))
}

/// The exponent that a text starts with, and the rest of the text.
fn exponent(text: &str) -> Option<(usize, &str)> {
    let raised = |letter: char| SUPERSCRIPTS.iter().position(|&digit| digit == letter);
    let rest = text.trim_start_matches(SUPERSCRIPTS);
    if rest.len() < text.len() {
        let number = text
            .chars()
            .map_while(raised)
            .fold(0, |number: usize, digit| {
                number.saturating_mul(10).saturating_add(digit)
            });
        return Some((number, rest));
    }
    let after = text.strip_prefix('^')?;
    let (digits, rest) = match after.strip_prefix('{') {
        Some(inside) => inside.split_once('}')?,
        None => {
            let rest = after.trim_start_matches(|it: char| it.is_ascii_digit());
            let length = after.len() - rest.len();
            // In `0^31^3`, the last digit is the base of the next power.
            after.split_at(length - usize::from(length > 1 && rest.starts_with('^')))
        }
    };
    let is_number = !digits.is_empty() && digits.bytes().all(|it| it.is_ascii_digit());
    is_number.then(|| (digits.parse().unwrap_or(usize::MAX), rest))
}

impl Grammar {
    /// Like [`tokenize`](Self::tokenize), for a text that someone has typed, and that may have powers.
    pub(crate) fn tokenize_typed(&self, text: &str) -> Result<Input, InputTooLong> {
        self.tokenize(&self.without_powers(text)?)
    }

    /// The text with its powers written out. It stays as it is if the grammar can read one of its `^`.
    pub(crate) fn without_powers<'a>(&self, text: &'a str) -> Result<Cow<'a, str>, InputTooLong> {
        // The first test is the fast one, and settles a long document.
        if (text.is_ascii() && !text.contains('^')) || !text.contains(marks_power) {
            return Ok(text.into());
        }
        let input = self.tokenize(text)?;
        let is_foreign = |at: usize| {
            input.token_at(at).is_some_and(|token| {
                input.tokens()[token] == Terminal::FOREIGN
                    && input.bytes(token, token + 1).contains(&at)
            })
        };
        let has_powers = text
            .match_indices(marks_power)
            .all(|(at, _)| is_foreign(at) && exponent(&text[at..]).is_some());
        Ok(if has_powers {
            self.write_out(text)?.into()
        } else {
            text.into()
        })
    }

    fn write_out(&self, mut rest: &str) -> Result<String, InputTooLong> {
        let separator = self.token_separator();
        let mut done = String::new();
        // Where the brackets that are still open stand in `done`.
        let mut open = Vec::new();
        while let Some(letter) = rest.graphemes(true).next() {
            rest = &rest[letter.len()..];
            let Some((times, after)) = exponent(rest) else {
                match letter {
                    "(" => open.push(done.len()),
                    ")" => _ = open.pop(),
                    _ => {}
                }
                done += letter;
                continue;
            };
            rest = after;
            let base = match open.pop_if(|_| letter == ")") {
                Some(bracket) => done.split_off(bracket)[1..].to_owned(),
                // Where tokens are words, the whole word is repeated.
                None if !separator.is_empty() && letter.starts_with(is_word_letter) => {
                    done.split_off(done.trim_end_matches(is_word_letter).len()) + letter
                }
                None => letter.to_owned(),
            };
            let repeated = base + separator;
            if repeated
                .len()
                .saturating_mul(times)
                .saturating_add(done.len())
                > MAX_BYTES
            {
                return Err(InputTooLong);
            }
            done += &repeated.repeat(if repeated.is_empty() { 0 } else { times });
        }
        Ok(done)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::grammar;

    #[test]
    fn powers_are_written_out_unless_the_grammar_reads_the_sign() {
        for (rules, typed, meant) in [
            ("S -> a S b | ε", "a^3b^{2}", "aaabb"),
            ("S -> a S b | ε", "(a(ab)^2)^2 b^0", "aababaabab "),
            ("S -> ( S ) | ε", "(^2)^2", "(())"),
            ("S -> 0 S | 1", "0^{2}1", "001"),
            ("S -> 0 S | 1", "0^31^2", "00011"),
            ("S -> a S b | ε", "a²b¹⁰", "aabbbbbbbbbb"),
            ("S -> id S | + | ε", "id^2+", "id id +"),
            ("S -> a '^' 2", "a^2", "a^2"),
            ("S -> a", "a^b", "a^b"),
            ("S -> a", "^2", "^2"),
        ] {
            assert_eq!(grammar(rules).without_powers(typed).unwrap(), meant);
        }
        assert!(
            grammar("S -> a")
                .without_powers("(a^99999)^99999999999999999999999")
                .is_err()
        );
    }
}
