//! Prints a pushdown automaton in the `.gram` notation.

use super::spelling::quoted;
use crate::grammar::spelling::{is_empty_word, is_one_character, is_word_letter};
use crate::grammar::{Grammar, Pushdown, Symbol, Transition};
use std::borrow::Cow;
use std::fmt;

/// A name with the quotes that it needs in a move.
pub(crate) fn name(grammar: &Grammar, symbol: impl Into<Symbol>) -> Cow<'_, str> {
    let name = grammar.name(symbol);
    let is_word =
        name.starts_with(is_word_letter) && name.trim_end_matches('\'').chars().all(is_word_letter);
    let is_sign = is_one_character(name) && "$#+-*/[]^@?!.;:⊥".contains(name);
    if (is_word || is_sign) && !is_empty_word(name) {
        name.into()
    } else {
        quoted(name).into()
    }
}

fn string<S: Into<Symbol> + Copy>(grammar: &Grammar, symbols: &[S]) -> String {
    if symbols.is_empty() {
        return "ε".to_owned();
    }
    symbols
        .iter()
        .map(|&it| name(grammar, it))
        .collect::<Vec<_>>()
        .join(" ")
}

/// The five parts of a move.
pub(super) fn fields(grammar: &Grammar, it: &Transition) -> [String; 5] {
    [
        string(grammar, &[it.from]),
        string(grammar, &it.read),
        string(grammar, &it.pop),
        string(grammar, &[it.to]),
        string(grammar, &it.push),
    ]
}

pub(super) fn directives(
    grammar: &Grammar,
    automaton: &Pushdown,
    out: &mut fmt::Formatter,
) -> fmt::Result {
    let has_long_names = automaton
        .stack_symbols()
        .into_iter()
        .any(|it| !is_one_character(grammar.name(it)));
    // With long terminals, that line is there already.
    if has_long_names && grammar.has_letter_terminals() {
        writeln!(out, "%symbols words")?;
    }
    writeln!(out, "%start {}", name(grammar, grammar.start()))?;
    match automaton.finals.as_deref() {
        Some([]) => writeln!(out, "%final")?,
        Some(finals) => writeln!(out, "%final {}", string(grammar, finals))?,
        None => {}
    }
    if !automaton.bottom.is_empty() {
        writeln!(out, "%bottom {}", string(grammar, &automaton.bottom))?;
    }
    Ok(())
}
