//! Unrestricted grammars. A left side does not tell the nonterminals here, so capitals do.

use super::outline::Outline;
use super::piece::name_of;
use super::regulated::check_size;
use super::rule_text::{Head, RuleText};
use super::slips;
use super::words::{self, Alternative, Form, Part};
use crate::grammar::spelling::{first_character, is_empty_word};
use crate::grammar::{Conjunct, Kind, Regulation, Rule, Symbol};
use crate::notation::draft::Draft;
use crate::notation::{Code, Role, Span};
use rustc_hash::FxHashSet;

struct Cutter<'a> {
    has_words: bool,
    /// Whether the `1` of `S1` is an index.
    has_plain_indices: bool,
    empty: &'a [String],
}

fn parts<'a>(side: &'a Alternative) -> &'a [Part<'a>] {
    side.conjuncts.first().map_or(&[], |only| &only.parts)
}

/// Whether symbols are parted by spaces, as in `A1 then -> then A1`, and not joined, as in `aB -> ab`.
fn has_words<'a>(sides: impl Iterator<Item = &'a Alternative<'a>> + Clone) -> bool {
    let is_spaced = sides
        .clone()
        .any(|side| parts(side).iter().skip(1).any(|part| part.starts_word));
    let is_joined = |part: &Part| matches!(part.form, Form::Bare(word) if word.chars().skip(1).any(char::is_uppercase));
    is_spaced && !sides.flat_map(parts).any(is_joined)
}

fn bare_words<'a>(side: &'a Alternative) -> impl Iterator<Item = (&'a str, Span)> {
    parts(side).iter().filter_map(|part| match part.form {
        Form::Bare(word) => Some((word, part.span.clone())),
        _ => None,
    })
}

/// Digits are indices if a left side is just `S1`, and none stands without a capital before it,
/// as one does in `A1 -> 1A`.
fn has_plain_indices<'a>(
    lefts: &[Vec<Alternative>],
    sides: impl Iterator<Item = &'a Alternative<'a>>,
) -> bool {
    let is_digit = |it: char| it.is_ascii_digit();
    let is_indexed = |word: &str| {
        word.strip_prefix(char::is_uppercase)
            .is_some_and(|index| !index.is_empty() && index.chars().all(is_digit))
    };
    let follow_capitals = |word: &str| {
        word.match_indices(is_digit)
            .all(|(at, _)| word[..at].ends_with(|it: char| it.is_uppercase() || is_digit(it)))
    };
    lefts
        .iter()
        .flatten()
        .any(|left| parts(left).len() == 1 && bare_words(left).any(|(word, _)| is_indexed(word)))
        && sides
            .flat_map(bare_words)
            .all(|(word, _)| follow_capitals(word))
}

/// Among spaced symbols, `abc` is one terminal. That is hardly meant if `a`, `b` and `c` are too.
fn warn_of_joined_letters<'a>(sides: impl Iterator<Item = &'a Alternative<'a>>, draft: &mut Draft) {
    let words: Vec<(&str, Span)> = sides.flat_map(bare_words).collect();
    let known: FxHashSet<&str> = words.iter().map(|(word, _)| *word).collect();
    let is_joined = |word: &str| {
        word.chars().count() > 1
            && word
                .chars()
                .all(|it| known.contains(it.to_string().as_str()))
    };
    if let Some((word, span)) = words.iter().find(|(word, _)| is_joined(word)) {
        draft
            .warn(
                Code::LettersOrWords,
                span.clone(),
                format!("`{word}` is read as one symbol, though each of its letters is one too"),
            )
            .help("say `%symbols letters` if they are meant, or `%symbols words` to confirm")
            .remedy_by_directive("read each letter as a symbol", "%symbols letters")
            .remedy_by_directive("confirm that each word is a symbol", "%symbols words");
    }
}

/// The length of the symbol that starts some joined letters. A capital keeps its index and its primes.
fn symbol_length(letters: &str, has_plain_indices: bool) -> usize {
    let first = first_character(letters);
    if !first.starts_with(char::is_uppercase) {
        return first.len();
    }
    let mut rest = &letters[first.len()..];
    if has_plain_indices {
        rest = rest.trim_start_matches(|it: char| it.is_ascii_digit());
    }
    if let Some(index) = rest.strip_prefix('_') {
        rest = &index[first_character(index).len()..];
    }
    letters.len()
        - rest
            .trim_start_matches(|it| matches!(it, '\'' | '’' | '′' | '₀'..='₉'))
            .len()
}

impl Cutter<'_> {
    fn is_empty(&self, word: &str) -> bool {
        is_empty_word(word) || self.empty.iter().any(|sign| sign == word)
    }

    fn cut(&self, side: &Alternative, is_left: bool, draft: &mut Draft) -> Vec<Symbol> {
        let nonterminal = |name: &str, span: Span, draft: &mut Draft| {
            Symbol::from(if is_left {
                draft.head(name, span)
            } else {
                draft.nonterminal(name, span)
            })
        };
        let mut symbols = Vec::new();
        for Part { form, span, .. } in parts(side) {
            match form {
                Form::Bracketed(name) => symbols.push(nonterminal(name, span.clone(), draft)),
                Form::Quoted(text) if text.is_empty() => {}
                Form::Quoted(text) if self.has_words => {
                    symbols.push(draft.terminal(text, span.clone()))
                }
                Form::Quoted(text) => symbols.extend(draft.letters(text, span.clone())),
                Form::Bare(word) if self.is_empty(word) => {
                    draft.paint(span.clone(), Role::Operator)
                }
                Form::Bare(word) => {
                    let mut at = 0;
                    while at < word.len() {
                        let length = if self.has_words {
                            word.len()
                        } else {
                            symbol_length(&word[at..], self.has_plain_indices)
                        };
                        let name = name_of(&word[at..at + length]);
                        let place = span.start + at..span.start + at + length;
                        if name.starts_with(char::is_uppercase) && !self.is_empty(&name) {
                            symbols.push(nonterminal(&name, place, draft));
                        } else if !self.is_empty(&name) {
                            symbols.push(draft.terminal(&name, place));
                        }
                        at += length;
                    }
                }
            }
        }
        symbols
    }
}

pub(super) fn read(text: &str, outline: &Outline, draft: &mut Draft) {
    let as_right_side = |rule: &RuleText| {
        let span = rule.head.span.clone();
        RuleText::plain(
            Head {
                name: String::new(),
                bracketed: false,
                span: span.clone(),
            },
            span.clone(),
            span,
        )
    };
    let kind = Some(Kind::Unrestricted);
    let lefts = words::cut(
        text,
        &outline.rules.iter().map(as_right_side).collect::<Vec<_>>(),
        kind,
        draft,
    );
    let rights = words::cut(text, &outline.rules, kind, draft);
    let sides = || lefts.iter().chain(&rights).flatten();
    let settings = &outline.settings;
    let cutter = Cutter {
        has_words: settings
            .letters
            .map_or_else(|| has_words(sides()), |letters| !letters),
        has_plain_indices: has_plain_indices(&lefts, sides()),
        empty: &settings.empty,
    };
    if cutter.has_words && settings.letters.is_none() {
        warn_of_joined_letters(sides(), draft);
    }
    for line in outline.rules.iter().flat_map(|rule| &rule.side) {
        slips::remark(text, line.clone(), draft);
    }
    let strings: Vec<Span> = sides().map(|side| side.span.clone()).collect();
    slips::letter_e(text, &strings, settings, draft);

    let mut left_sides = Vec::new();
    for ((rule, left), alternatives) in outline.rules.iter().zip(&lefts).zip(&rights) {
        let left = if let [only] = &left[..] {
            cutter.cut(only, true, draft)
        } else {
            Vec::new()
        };
        let Some(head) = left.iter().find_map(|symbol| symbol.nonterminal()) else {
            draft
                .error(
                    Code::BadHead,
                    rule.head.span.clone(),
                    "a left side must be one string with a nonterminal in it",
                )
                .help("nonterminals are capitals, as in `a B -> a b`");
            continue;
        };
        if left.len() == 1 {
            draft.start.get_or_insert(head);
        }
        for alternative in alternatives {
            let conjuncts = vec![Conjunct::positive(cutter.cut(alternative, false, draft))];
            draft.push(Rule { head, conjuncts }, alternative.span.clone());
            left_sides.push(left.clone());
        }
    }
    outline.apply_start_and_terminals(text, draft);
    if check_size(left_sides.len(), draft) {
        draft.builder.regulation = Some(Regulation::of_left_sides(left_sides));
    }
}
