//! Writes tokens out as a person might have typed them.

use super::Sentence;
use crate::grammar::{Grammar, Terminal};
use crate::language::lengths;
use fastrand::Rng;

const NO_SPACE_BEFORE: [&str; 5] = [",", ";", ")", "]", "."];
const NO_SPACE_AFTER: [&str; 3] = ["(", "[", "."];

pub(super) fn random_text(grammar: &Grammar, terminal: Terminal, dice: &mut Rng) -> String {
    let name = grammar.name(terminal);
    let of_token = grammar
        .lexer()
        .and_then(|lexer| lexer.random_example(name, dice));
    let of_class = || Some(grammar.alphabet()?.named(name)?.random(dice)?.to_string());
    of_token
        .or_else(of_class)
        .unwrap_or_else(|| grammar.example(terminal).into_owned())
}

fn punctuated(texts: &[String], gap: &str) -> String {
    let mut text = texts.first().cloned().unwrap_or_default();
    for pair in texts.windows(2) {
        let is_tight = NO_SPACE_AFTER.contains(&pair[0].as_str())
            || NO_SPACE_BEFORE.contains(&pair[1].as_str());
        text += if is_tight { "" } else { gap };
        text += &pair[1];
    }
    text
}

/// A text that is cut into just these tokens, if one is found.
pub(super) fn written_out(
    grammar: &Grammar,
    terminals: &[Terminal],
    dice: &mut Rng,
) -> Option<Sentence> {
    let texts: Vec<String> = terminals
        .iter()
        .map(|&terminal| random_text(grammar, terminal, dice))
        .collect();
    let gap = grammar.token_separator();
    let mut text = texts.join(gap);
    if grammar.lexer().is_some() {
        let fitting = [punctuated(&texts, gap), text]
            .into_iter()
            .find(|it| grammar.is_cut_into(it, terminals));
        text = fitting.or_else(|| grammar.text_of(terminals))?;
    }
    let word = match grammar.alphabet() {
        Some(_) => texts,
        None => terminals
            .iter()
            .map(|&terminal| lengths::spelling(grammar, terminal))
            .collect(),
    };
    Some(Sentence { word, text })
}
