//! A tree as one line: `(sum (sum (term "1")) "+" (term "2"))`.

use super::json;
use crate::forest::Tree;
use crate::grammar::{Grammar, Input};
use std::borrow::Cow;

enum Piece {
    Node(usize),
    Sign(&'static str),
}

/// A name as one word. Any other is in angle brackets, with `_` for what would end it.
fn atom(name: &str) -> Cow<'_, str> {
    let ends_atom =
        |letter: char| letter.is_whitespace() || letter.is_control() || "()\"&".contains(letter);
    if name.contains(ends_atom) {
        format!("<{}>", name.replace(ends_atom, "_")).into()
    } else {
        name.into()
    }
}

/// Gives the line to `emit` piece by piece. A shared node is written under each of its parents, so
/// the line can be far longer than the tree is large.
pub(crate) fn write<E>(
    grammar: &Grammar,
    input: &Input,
    tree: &Tree,
    emit: &mut dyn FnMut(&str) -> Result<(), E>,
) -> Result<(), E> {
    let root = tree.written_root(grammar);
    let mut pending = vec![Piece::Node(root)];
    while let Some(piece) = pending.pop() {
        let id = match piece {
            Piece::Node(id) => id,
            Piece::Sign(sign) => {
                emit(sign)?;
                continue;
            }
        };
        let node = &tree.nodes()[id];
        if node.symbol.is_terminal() {
            emit(" ")?;
            emit(&json::line(&input.token(node.from)))?;
            continue;
        }
        // A helper with several conjuncts stays, since its children are not one row.
        let is_spliced =
            id != root && grammar.helper(node.symbol).is_some() && node.conjuncts.len() <= 1;
        if !is_spliced {
            emit(if id == root { "(" } else { " (" })?;
            emit(&atom(grammar.name(grammar.as_written(node.symbol))))?;
            pending.push(Piece::Sign(")"));
        }
        for (number, children) in node.conjuncts.iter().enumerate().rev() {
            pending.extend(children.iter().rev().copied().map(Piece::Node));
            pending.extend((number > 0).then_some(Piece::Sign(" &")));
        }
    }
    emit("\n")
}
