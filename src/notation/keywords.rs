//! Makes each word of a BNF grammar one token, where no string is lost by that.
//!
//! In `<s> ::= while <c> do <s>`, a reader expects one leaf for `while`, and not five. But tokens are
//! cut by the longest match, and with the texts `a`, `ab` and `bc`, the string `abc` would become `ab`
//! and a stray `c`. So a word stays whole only if no other texts in a row can begin with it.

use crate::grammar::spelling::{characters, is_one_character, is_space};
use std::collections::BTreeSet;

/// Whether some text is a beginning of `rest`, or has `rest` as its beginning.
fn may_follow(texts: &BTreeSet<String>, rest: &str) -> bool {
    let is_begun = texts
        .range(rest.to_owned()..)
        .next()
        .is_some_and(|text| text.starts_with(rest));
    is_begun || characters(rest).any(|(at, _)| texts.contains(&rest[..at]))
}

/// The texts that can be tokens. Any other stands for its characters. `None` if that leaves no word.
pub(super) fn whole_texts(mut texts: BTreeSet<String>) -> Option<BTreeSet<String>> {
    /// Each round splits words, whose letters may spoil further ones. Few grammars need a third.
    const MAX_ROUNDS: usize = 8;
    /// Comparing the beginnings of a text takes time by the square of its length.
    const MAX_WORD_BYTES: usize = 100;
    if texts
        .iter()
        .any(|text| text.contains(is_space) || text.len() > MAX_WORD_BYTES)
    {
        return None;
    }
    for _ in 0..MAX_ROUNDS {
        let is_spoilt = |text: &&String| {
            characters(text)
                .skip(1)
                .any(|(at, _)| texts.contains(&text[..at]) && may_follow(&texts, &text[at..]))
        };
        let spoilt: Vec<String> = texts.iter().filter(is_spoilt).cloned().collect();
        if spoilt.is_empty() {
            return texts
                .iter()
                .any(|text| !is_one_character(text) && text.contains(char::is_alphabetic))
                .then_some(texts);
        }
        for text in spoilt {
            texts.remove(&text);
            texts.extend(characters(&text).map(|(_, letter)| letter.to_owned()));
        }
    }
    None
}
