//! Homomorphisms, and the test of whether one is a code.

use super::closure::copy_rules;
use super::{Caption, Error, Transformation, Unfit};
use crate::budget::Budget;
use crate::grammar::spelling::{characters, is_space, normalize};
use crate::grammar::{Builder, Grammar, Symbol};
use crate::grammar::{Capability, Lexis};
use rustc_hash::{FxHashMap, FxHashSet};

/// Replaces each terminal by its image, given as pairs such as `("a", "xy")`. Other terminals stay.
///
/// An image is cut into characters where the grammar's terminals are characters, and otherwise at
/// spaces. With conjunction or negation the map must be a code, that is, injective on words.
///
/// # Errors
///
/// Refuses an image for something that is no terminal, two images for one terminal, and a map that
/// should be a code and is none. Otherwise it fails as [every transform](super#errors) can.
pub fn map(
    grammar: &Grammar,
    images: &[(&str, &str)],
    budget: &Budget,
) -> Result<Transformation, Error> {
    grammar.require(Capability::Closure)?;
    if *grammar.lexis() != Lexis::Names {
        return Err(Unfit::MapOfTokens.into());
    }
    let mut builder = Builder::default();
    let mut words: Vec<Vec<Symbol>> = Vec::new();
    for image in image_of_each_terminal(grammar, images)? {
        words.push(
            image
                .iter()
                .map(|name| builder.terminal(name).into())
                .collect(),
        );
    }
    if !grammar.is_context_free() && !is_code(&words) {
        return Err(Unfit::NotACode.into());
    }
    Transformation::of(grammar).then(
        Caption {
            title: "Homomorphism",
            sentence: "Replaces each terminal by its image.",
        },
        budget,
        |grammar, limit| {
            for nonterminal in grammar.nonterminals() {
                builder.nonterminal(grammar.name(nonterminal));
            }
            copy_rules(
                grammar,
                &mut builder,
                Some(words.clone()),
                |symbol| match symbol {
                    Symbol::Terminal(letter) => words[letter.index()].clone(),
                    Symbol::Nonterminal(_) => vec![symbol],
                },
            );
            limit.build(builder, grammar.start())
        },
    )
}

/// For each terminal, the names of the terminals of its image.
fn image_of_each_terminal(
    grammar: &Grammar,
    images: &[(&str, &str)],
) -> Result<Vec<Vec<String>>, Error> {
    let mut given = FxHashMap::default();
    for (letter, image) in images {
        let Some(terminal) = grammar.terminal(&normalize(letter)) else {
            return Err(Unfit::NoSuchTerminal(letter.to_string()).into());
        };
        if given.insert(terminal, cut(image, grammar)).is_some() {
            return Err(Unfit::TwoImages(letter.to_string()).into());
        }
    }
    let image = |terminal| {
        given
            .remove(&terminal)
            .unwrap_or_else(|| vec![grammar.name(terminal).to_owned()])
    };
    Ok(grammar.terminals().map(image).collect())
}

fn cut(image: &str, grammar: &Grammar) -> Vec<String> {
    if matches!(image.trim(), "ε" | "ϵ" | "λ") {
        return Vec::new();
    }
    let image = normalize(image);
    if grammar.has_letter_terminals() && !image.contains(is_space) {
        characters(&image)
            .map(|(_, character)| character.to_owned())
            .collect()
    } else {
        image
            .split(is_space)
            .filter(|piece| !piece.is_empty())
            .map(str::to_owned)
            .collect()
    }
}

/// The Sardinas-Patterson test: no dangling suffix may ever be a word.
fn is_code(words: &[Vec<Symbol>]) -> bool {
    let set: FxHashSet<&[Symbol]> = words.iter().map(Vec::as_slice).collect();
    if set.len() < words.len() || set.contains(&[][..]) {
        return false;
    }
    // What is left of a string after each word that is a proper prefix of it.
    let prefixes = |word| {
        (1..<[Symbol]>::len(word))
            .filter(|&cut| set.contains(&word[..cut]))
            .map(|cut| &word[cut..])
            .collect::<Vec<_>>()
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
