//! A pumping of an input, in words.

use super::rich::{Line, Tone};
use super::show;
use crate::grammar::{Grammar, Input};
use crate::language::Pumping;

pub(crate) const PART_NAMES: [&str; 5] = ["u", "v", "x", "y", "z"];

pub(crate) const NO_REPETITION: &str = "no nonterminal comes twice on a path of this tree; a longer string has one, if the language is infinite";

/// `u = a, v = a, x = ε, y = b, z = b`.
pub(crate) fn parts(input: &Input, pumping: Pumping, most_tokens: usize) -> Line {
    let parts = PART_NAMES.into_iter().zip(pumping.parts(input.len()));
    let each = parts.map(|(name, part)| {
        Line::plain(format!("{name} = ")).with(
            show::substring(input, part.start, part.end, most_tokens),
            Tone::Terminal,
        )
    });
    Line::joined(each, ", ", Tone::Plain)
}

/// `S ⇒* u A z, A ⇒+ v A y and A ⇒* x`.
pub(crate) fn reason(grammar: &Grammar, pumping: Pumping) -> Line {
    let (start, repeated) = (
        show::name(grammar, grammar.start()),
        show::name(grammar, pumping.outer.nonterminal),
    );
    Line::plain(format!(
        "{start} ⇒* u {repeated} z, {repeated} ⇒+ v {repeated} y and {repeated} ⇒* x"
    ))
}
