//! A tree as one line: `(sum (sum (term "1")) "+" (term "2"))`.

use super::json;
use crate::forest::{Event, FlatTree, Tree};
use crate::grammar::{Grammar, Input, Nonterminal};
use std::borrow::Cow;

/// The line is handed on in pieces of about so many bytes.
const PIECE_BYTES: usize = 1 << 16;

type Emit<'a, E> = &'a mut dyn FnMut(&str) -> Result<(), E>;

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

struct Printer<'a, E> {
    input: &'a Input,
    /// For each nonterminal, a space, a bracket and its name.
    openings: Vec<String>,
    piece: String,
    /// The first opening has no space before it.
    skipped: usize,
    emit: Emit<'a, E>,
}

impl<'a, E> Printer<'a, E> {
    fn new(grammar: &Grammar, input: &'a Input, emit: Emit<'a, E>) -> Self {
        let opening = |head: Nonterminal| {
            format!(" ({}", atom(grammar.name(grammar.as_written(head.into()))))
        };
        Printer {
            input,
            openings: grammar.nonterminals().map(opening).collect(),
            piece: String::new(),
            skipped: 1,
            emit,
        }
    }

    #[inline]
    fn print(&mut self, event: Event) -> Result<(), E> {
        match event {
            Event::Enter(head) => self.piece += &self.openings[head.index()],
            Event::Leaf(at) => {
                self.piece.push(' ');
                json::push_string(&mut self.piece, self.input.token(at));
            }
            Event::Leave(_) => self.piece.push(')'),
        }
        if self.piece.len() > PIECE_BYTES {
            self.flush()
        } else {
            Ok(())
        }
    }

    fn flush(&mut self) -> Result<(), E> {
        (self.emit)(&self.piece[std::mem::take(&mut self.skipped)..])?;
        self.piece.clear();
        Ok(())
    }

    fn finish(mut self) -> Result<(), E> {
        self.piece.push('\n');
        self.flush()
    }
}

/// Gives the line to `emit` piece by piece. A shared node is written under each of its parents, so
/// the line can be far longer than the tree is large.
pub(crate) fn write<'a, E>(
    grammar: &Grammar,
    input: &'a Input,
    tree: &Tree,
    emit: Emit<'a, E>,
) -> Result<(), E> {
    enum Pending {
        Node(usize),
        And,
        End(Nonterminal),
    }
    let mut printer = Printer::new(grammar, input, emit);
    let root = tree.written_root(grammar);
    let mut pending = vec![Pending::Node(root)];
    while let Some(next) = pending.pop() {
        let id = match next {
            Pending::Node(id) => id,
            Pending::And => {
                printer.piece += " &";
                continue;
            }
            Pending::End(head) => {
                printer.print(Event::Leave(head))?;
                continue;
            }
        };
        let node = &tree.nodes()[id];
        let Some(head) = node.symbol.nonterminal() else {
            printer.print(Event::Leaf(node.from))?;
            continue;
        };
        // A helper with several conjuncts stays, since its children are not one row.
        if id == root || grammar.helper(head).is_none() || node.conjuncts.len() > 1 {
            printer.print(Event::Enter(head))?;
            pending.push(Pending::End(head));
        }
        for (number, children) in node.conjuncts.iter().enumerate().rev() {
            pending.extend(children.iter().rev().copied().map(Pending::Node));
            pending.extend((number > 0).then_some(Pending::And));
        }
    }
    printer.finish()
}

/// The same for a flat tree.
pub(crate) fn write_flat<'a, E>(
    grammar: &Grammar,
    input: &'a Input,
    tree: &FlatTree,
    emit: Emit<'a, E>,
) -> Result<(), E> {
    let mut printer = Printer::new(grammar, input, emit);
    let is_shown: Vec<bool> = grammar
        .nonterminals()
        .map(|it| grammar.helper(it).is_none())
        .collect();
    // Where `EOF` has split the start rule in two, the half under the root stands for it.
    let splits = &grammar.written().splits;
    let root_depth = usize::from(splits.iter().any(|split| split.entry == grammar.start()));
    let mut depth = 0;
    tree.walk(|event| {
        let (head, own_depth) = match event {
            Event::Leaf(_) => return printer.print(event),
            Event::Enter(head) => {
                depth += 1;
                (head, depth - 1)
            }
            Event::Leave(head) => {
                depth -= 1;
                (head, depth)
            }
        };
        let is_printed =
            own_depth == root_depth || (own_depth > root_depth && is_shown[head.index()]);
        if is_printed {
            printer.print(event)
        } else {
            Ok(())
        }
    })?;
    printer.finish()
}
