//! Symbols and right sides in the `.gram` notation, with the quotes and brackets that they need.

use crate::grammar::spelling::is_one_character;
use crate::grammar::spelling::{is_empty_word, is_unsafe, is_word_letter};
use crate::grammar::{Conjunct, Control, Grammar, Helper, Kind, Nonterminal, Rule, Symbol};
use std::borrow::Cow;
use std::hash::BuildHasher;

/// A transform turns a helper into a nonterminal like any other, whose name may be a whole page.
const MAX_NAME_BYTES: usize = 400;

pub(super) fn escaped(text: &str, open: char, close: char) -> String {
    let mut out = String::from(open);
    for letter in text.chars() {
        match letter {
            '\\' => out.push_str("\\\\"),
            _ if letter == close => out.extend(['\\', letter]),
            _ if is_unsafe(letter) || letter == '〉' => out.extend(letter.escape_default()),
            _ => out.push(letter),
        }
    }
    out.push(close);
    out
}

pub(crate) fn quoted(text: &str) -> String {
    if text.contains('\'') && !text.contains('"') {
        escaped(text, '"', '"')
    } else {
        escaped(text, '\'', '\'')
    }
}

/// A symbol with the quotes or brackets that it needs.
pub(crate) fn symbol(grammar: &Grammar, symbol: impl Into<Symbol>) -> Cow<'_, str> {
    let symbol = symbol.into();
    let name = grammar.name(symbol);
    match symbol {
        Symbol::Terminal(terminal) if !grammar.is_plain() => match grammar.literal(terminal) {
            Some(text) => quoted(text).into(),
            None if grammar.lexer().is_some() => nonterminal(name),
            None => name.into(),
        },
        Symbol::Terminal(_) if needs_quotes(grammar, name) => quoted(name).into(),
        Symbol::Terminal(_) => name.into(),
        Symbol::Nonterminal(head) if is_inlined(grammar, head) => name.into(),
        // In an unrestricted grammar, only a capital is a nonterminal without saying so.
        Symbol::Nonterminal(_) if grammar.kind() == Kind::Unrestricted && !is_capital(name) => {
            escaped(name, '⟨', '⟩').into()
        }
        Symbol::Nonterminal(_) => nonterminal(name),
    }
}

fn is_capital(name: &str) -> bool {
    let stem = name.trim_end_matches('\'');
    is_one_character(stem) && stem.starts_with(char::is_uppercase) && !is_empty_word(stem)
}

/// Whether the name of a nonterminal says all that its rules would.
pub(crate) fn is_inlined(grammar: &Grammar, head: Nonterminal) -> bool {
    matches!(
        grammar.helper(head),
        Some(Helper::Expression(_) | Helper::Class)
    )
}

fn needs_quotes(grammar: &Grammar, terminal: &str) -> bool {
    // `ǀ` is a letter to Unicode, and a bar to the reader.
    let is_word = terminal.chars().all(char::is_alphanumeric)
        && !terminal.contains(char::is_uppercase)
        && terminal != "ǀ";
    let is_sign = terminal.len() == 1 && "+-*/()[]=,^@?".contains(terminal);
    let looks_empty = is_empty_word(terminal)
        || matches!(
            terminal,
            "e" | "є" | "empty" | "null" | "nil" | "none" | "^"
        );
    let is_syntax = match grammar.control() {
        Control::Free | Control::Regular(_) | Control::Unrestricted => false,
        Control::Pushdown(_) => matches!(terminal, "," | "(" | ")" | "="),
        Control::Programmed(_) | Control::RandomContext(_) => terminal == ",",
        Control::Matrix(_) => matches!(terminal, "," | "(" | ")" | "[" | "]" | "?"),
    };
    !(is_word || is_sign) || looks_empty || is_syntax || grammar.nonterminal(terminal).is_some()
}

/// The name of a nonterminal or of a token, with the brackets that it needs.
pub(crate) fn nonterminal(name: &str) -> Cow<'_, str> {
    if name.len() > MAX_NAME_BYTES {
        let opening = &name[..name.floor_char_boundary(MAX_NAME_BYTES / 8)];
        let digest = rustc_hash::FxBuildHasher.hash_one(name);
        return escaped(&format!("{opening}…{digest:x}"), '⟨', '⟩').into();
    }
    let stem = name.trim_end_matches('\'');
    let is_word = stem.starts_with(char::is_alphabetic) && stem.chars().all(is_word_letter);
    // These two letters would be read as an empty field and as a bar.
    if is_word && !is_empty_word(name) && !name.contains(['Ø', 'ǀ']) {
        return name.into();
    }
    let is_phrase = name.starts_with(char::is_alphabetic)
        && name.ends_with(char::is_alphanumeric)
        && name
            .chars()
            .all(|letter| is_word_letter(letter) || " -.".contains(letter));
    if is_phrase {
        format!("<{name}>").into()
    } else {
        escaped(name, '⟨', '⟩').into()
    }
}

pub(crate) fn body(grammar: &Grammar, body: &[Symbol]) -> String {
    if body.is_empty() {
        return "ε".to_owned();
    }
    // Where quoted text stands for its characters, those in a row share their quotes.
    let letter = |each: &Symbol| grammar.alphabet().and(grammar.literal(each.terminal()?));
    let word = |run: &[Symbol]| match run {
        [only] => symbol(grammar, *only),
        _ => quoted(&run.iter().filter_map(letter).collect::<String>()).into(),
    };
    let runs = body.chunk_by(|one, next| letter(one).is_some() && letter(next).is_some());
    runs.map(word).collect::<Vec<_>>().join(" ")
}

pub(crate) fn conjunct(grammar: &Grammar, conjunct: &Conjunct) -> String {
    format!(
        "{}{}",
        if conjunct.negated { "~" } else { "" },
        body(grammar, &conjunct.body)
    )
}

pub(crate) fn right_side(grammar: &Grammar, rule: &Rule) -> String {
    rule.conjuncts
        .iter()
        .map(|each| conjunct(grammar, each))
        .collect::<Vec<_>>()
        .join(" & ")
}
