//! Prints a grammar for NLTK.

use super::gram::heads;
use super::target::{Inexpressible, Names, Target};
use crate::grammar::{Grammar, Symbol};
use regex_syntax::hir::{Class, ClassUnicodeRange, Hir, HirKind};
use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;

const NLTK: Target = Target {
    name: "NLTK",
    can_spell_terminal: |name| !(name.contains('\'') && name.contains('"')),
    terminal_rule: "a terminal there is free of one of the two quotes",
    can_spell_nonterminal,
    other_name,
    ignores_case: false,
};

/// The `\w` of Python's regular expressions differs from version to version on digits such as `₁`
/// and on marks, so only letters count beside ASCII.
fn is_plain(letter: char) -> bool {
    static LETTERS: LazyLock<Vec<ClassUnicodeRange>> =
        LazyLock::new(
            || match regex_syntax::parse(r"\p{Letter}").map(Hir::into_kind) {
                Ok(HirKind::Class(Class::Unicode(class))) => class.ranges().to_vec(),
                _ => Vec::new(),
            },
        );
    if letter.is_ascii() {
        return letter.is_ascii_alphanumeric() || letter == '_';
    }
    LETTERS
        .iter()
        .any(|range| (range.start()..=range.end()).contains(&letter))
}

fn can_spell_nonterminal(name: &str) -> bool {
    // A dash at the end would run into the arrow.
    name.starts_with(is_plain)
        && !name.ends_with('-')
        && name
            .chars()
            .all(|letter| is_plain(letter) || "/^-".contains(letter))
}

fn other_name(own: &str, attempt: usize) -> Option<String> {
    // This turns subscripts into digits.
    let stem = own
        .nfkc()
        .collect::<String>()
        .replace(|letter| !is_plain(letter), "_");
    Some(if attempt == 0 {
        stem
    } else {
        format!("{stem}{}", attempt + 1)
    })
}

/// The symbols of a body, each after a space.
fn side(grammar: &Grammar, names: &Names, body: &[Symbol]) -> String {
    let spell = |&symbol: &Symbol| match symbol {
        Symbol::Nonterminal(inner) => format!(" {}", names.of(inner)),
        Symbol::Terminal(_) if grammar.name(symbol).contains('\'') => {
            format!(" \"{}\"", grammar.name(symbol))
        }
        Symbol::Terminal(_) => format!(" '{}'", grammar.name(symbol)),
    };
    body.iter().map(spell).collect()
}

/// The grammar for NLTK's `CFG.fromstring`. Names that NLTK cannot spell are changed, and comments
/// say how.
///
/// # Errors
///
/// Fails unless the grammar is context-free, its start symbol has a rule, and NLTK can quote its
/// terminals.
pub fn grammar_nltk(grammar: &Grammar) -> Result<String, Inexpressible> {
    NLTK.check(grammar)?;
    let names = NLTK
        .rename(grammar)
        .ok_or_else(|| NLTK.refuse("it has too few names"))?;
    let mut out: String = names
        .changes(grammar)
        .iter()
        .map(|change| format!("# {change}\n"))
        .collect();
    for head in heads(grammar) {
        let sides: Vec<String> = grammar
            .alternatives(head)
            .map(|rule| side(grammar, &names, grammar.rule(rule).body()))
            .collect();
        if !sides.is_empty() {
            out += &format!("{} ->{}\n", names.of(head), sides.join(" |"));
        }
    }
    Ok(out)
}
