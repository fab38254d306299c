//! The heads of a file, and the choice between letters and words.

use super::piece::name_of;
use super::rule_text::RuleText;
use super::words::{Alternative, ConjunctText, Form};
use crate::grammar::spelling::{characters, first_character, is_one_character, is_word_letter};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::collections::BTreeSet;

/// A longer head is still found as a whole word, but not inside one.
const MAX_INNER_HEAD: usize = 100;

#[cfg(test)]
thread_local! {
    /// The work of looking for heads inside words, for a test to bound.
    pub(crate) static COMPARED_BYTES: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// One capital with optional digits, primes or a subscript.
pub(in crate::notation) fn is_short(name: &str) -> bool {
    let mut letters = name.chars();
    let capital = letters.next().is_some_and(char::is_uppercase);
    let rest = letters.as_str().trim_start_matches(|mark: char| {
        mark.is_numeric() || mark == '\'' || ('ₐ'..='ₜ').contains(&mark)
    });
    capital && (rest.is_empty() || (rest.starts_with('_') && rest.len() > 1))
}

pub(super) struct Heads<'a> {
    /// The heads that are written without brackets. Only these can be named by a bare word.
    pub bare: FxHashSet<&'a str>,
    pub bracketed: FxHashSet<&'a str>,
    pub rule_counts: FxHashMap<&'a str, usize>,
    pub all_short: bool,
    /// For each character that starts a bare head, the lengths of those heads in characters, in
    /// order.
    lengths: FxHashMap<&'a str, BTreeSet<usize>>,
}

impl<'a> Heads<'a> {
    /// The names of tokens count as heads, since they too are found within words.
    pub fn new(rules: &'a [RuleText], tokens: impl Iterator<Item = &'a str>) -> Self {
        let named = |bracketed: bool| -> FxHashSet<&str> {
            rules
                .iter()
                .filter(|rule| rule.head.bracketed == bracketed)
                .map(|rule| &*rule.head.name)
                .collect()
        };
        let mut bare = named(false);
        bare.extend(tokens);
        let mut rule_counts = FxHashMap::default();
        for rule in rules {
            *rule_counts.entry(&*rule.head.name).or_default() += 1;
        }
        let mut lengths: FxHashMap<&str, BTreeSet<usize>> = FxHashMap::default();
        for name in &bare {
            lengths
                .entry(first_character(name))
                .or_default()
                .insert(characters(name).count().min(MAX_INNER_HEAD));
        }
        Heads {
            all_short: bare.iter().all(|name| is_short(name)),
            bare,
            bracketed: named(true),
            rule_counts,
            lengths,
        }
    }

    /// The length of the longest head at the start of `word`. With `set_off`, no word letter may
    /// follow it.
    pub fn at_start(&self, word: &str, set_off: bool) -> Option<usize> {
        let lengths = self.lengths.get(&*name_of(first_character(word)))?;
        let prefixes = (1..=*lengths.last()?)
            .zip(characters(word))
            .filter(|(length, _)| lengths.contains(length));
        let ends = prefixes.map(|(_, (at, character))| at + character.len());
        ends.filter(|&end| !(set_off && word[end..].starts_with(is_word_letter)))
            .filter(|&end| self.is_bare(&word[..end]))
            .last()
    }

    fn is_bare(&self, written: &str) -> bool {
        #[cfg(test)]
        COMPARED_BYTES.set(COMPARED_BYTES.get() + written.len());
        self.bare.contains(&*name_of(written))
    }

    /// Whether the word is a head with other characters, none of them a capital: `aSb`, `SS`,
    /// `E+T`.
    fn is_joined(&self, word: &str) -> bool {
        let mut rest = word;
        let mut heads = 0;
        let mut pieces = 0;
        while let Some(first) = rest.chars().next() {
            let head = self.at_start(rest, false);
            if head.is_none() && first.is_uppercase() {
                return false;
            }
            heads += usize::from(head.is_some());
            pieces += 1;
            rest = &rest[head.unwrap_or(first.len_utf8())..];
        }
        heads > 0 && pieces > 1
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// `sure` where the file says so, or joins a head to other letters.
    Letters {
        sure: bool,
    },
    Words {
        sure: bool,
    },
}

/// Letters where a head is joined to other characters, as in `aSb`, or where nothing is spaced.
/// Otherwise words.
pub(super) fn choose(
    heads: &Heads,
    sides: &[Vec<Alternative>],
    is_empty: impl Fn(&str) -> bool,
) -> Style {
    if !heads.all_short {
        return Style::Words { sure: true };
    }
    let conjuncts = || {
        sides
            .iter()
            .flatten()
            .flat_map(|alternative| &alternative.conjuncts)
    };
    let bare = conjuncts()
        .flat_map(|conjunct| &conjunct.parts)
        .filter_map(|part| match part.form {
            Form::Bare(word) => Some(name_of(word)),
            _ => None,
        });
    let bare: FxHashSet<Cow<str>> = bare.filter(|word| !is_empty(word)).collect();
    let joins_brackets = |conjunct: &ConjunctText| {
        conjunct
            .parts
            .windows(2)
            .any(|pair| match (&pair[0].form, &pair[1].form) {
                (Form::Bracketed(_), Form::Bare(word)) | (Form::Bare(word), Form::Bracketed(_)) => {
                    !pair[1].starts_word && !word.contains(char::is_uppercase)
                }
                _ => false,
            })
    };
    if bare.iter().any(|word| heads.is_joined(word)) || conjuncts().any(joins_brackets) {
        let looks_like_a_word =
            |word: &Cow<str>| word.len() > 1 && word.chars().all(char::is_lowercase);
        let spaced = conjuncts().any(has_two_words);
        return Style::Letters {
            sure: !(spaced && bare.iter().any(looks_like_a_word)),
        };
    }
    let stands_alone =
        |character: &str| bare.contains(character) && !character.starts_with(char::is_uppercase);
    let spelled = |word: &Cow<str>| {
        !is_one_character(word) && characters(word).all(|(_, letter)| stands_alone(letter))
    };
    if !conjuncts().any(has_two_words) || bare.iter().any(spelled) {
        Style::Letters { sure: false }
    } else {
        Style::Words { sure: false }
    }
}

fn has_two_words(conjunct: &ConjunctText) -> bool {
    conjunct.parts.iter().skip(1).any(|part| part.starts_word)
}
