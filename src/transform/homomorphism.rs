//! Homomorphisms, and the test of whether one is a code.

use super::closure::copy_rules;
use super::{Error, Transformation, refuse_programmed};
use crate::budget::Budget;
use crate::grammar::spelling::{characters, is_space, normalize};
use crate::grammar::{Builder, Grammar, Symbol};
use rustc_hash::FxHashSet;

/// Replaces each terminal by its image, given as pairs such as `("a", "xy")`. Other terminals stay.
///
/// An image is cut into characters where the grammar's terminals are characters, and otherwise at spaces. With
/// conjunction or negation the map must be a code, that is, injective on words.
pub fn map(grammar: &Grammar, images: &[(&str, &str)], budget: &Budget) -> Result<Transformation, Error> {
    refuse_programmed(grammar)?;
    let mut builder = Builder::default();
    let mut spelled: Vec<Option<Vec<String>>> = vec![None; grammar.terminals().len()];
    for (letter, image) in images {
        let refuse = |why: &str| Err(Error::Refused(format!("`{letter}` {why}")));
        let Some(terminal) = grammar.terminal(&normalize(letter)) else {
            return refuse("is not a terminal of the grammar");
        };
        let image = normalize(if matches!(image.trim(), "ε" | "ϵ" | "λ") { "" } else { image });
        let pieces: Vec<&str> = match grammar.has_letter_terminals() && !image.contains(is_space) {
            true => characters(&image).map(|(_, character)| character).collect(),
            false => image.split(is_space).filter(|piece| !piece.is_empty()).collect(),
        };
        if spelled[terminal.index()].replace(pieces.into_iter().map(str::to_owned).collect()).is_some() {
            return refuse("is given two images");
        }
    }
    let words: Vec<Vec<Symbol>> = (grammar.terminals().zip(spelled))
        .map(|(letter, image)| image.unwrap_or_else(|| vec![grammar.name(letter).to_owned()]))
        .map(|image| image.iter().map(|name| builder.terminal(name).into()).collect())
        .collect();
    if !grammar.is_context_free() && !is_code(&words) {
        return Err(Error::Refused(
            "this map is not a code (it is not injective on words), so it cannot be applied rule by rule to a grammar \
             with conjunction: two conjuncts could agree on an image while their strings differ"
                .into(),
        ));
    }
    Transformation::of(grammar).then(
        ("Homomorphism", "Replaces each terminal by its image."),
        budget,
        |grammar, limit| {
            for nonterminal in grammar.nonterminals() {
                builder.nonterminal(grammar.name(nonterminal));
            }
            copy_rules(grammar, &mut builder, Some(words.clone()), |symbol| match symbol {
                Symbol::Terminal(letter) => words[letter.index()].clone(),
                Symbol::Nonterminal(_) => vec![symbol],
            });
            limit.build(builder, grammar.start())
        },
    )
}

/// The Sardinas-Patterson test: no dangling suffix may ever be a word.
fn is_code(words: &[Vec<Symbol>]) -> bool {
    let set: FxHashSet<&[Symbol]> = words.iter().map(Vec::as_slice).collect();
    if set.len() < words.len() || set.contains(&[][..]) {
        return false;
    }
    let prefixes = |word| {
        (1..<[Symbol]>::len(word)).filter(|&cut| set.contains(&word[..cut])).map(|cut| &word[cut..]).collect::<Vec<_>>()
    };
    let mut open: Vec<&[Symbol]> = words.iter().flat_map(|word| prefixes(word)).collect();
    let mut seen = FxHashSet::default();
    while let Some(suffix) = open.pop() {
        if set.contains(suffix) {
            return false;
        }
        if seen.insert(suffix) {
            open.extend(prefixes(suffix));
            open.extend(words.iter().filter_map(|word| word.strip_prefix(suffix)));
        }
    }
    true
}
