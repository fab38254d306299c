//! A tree with the text of each leaf and the place at which each node starts.
//!
//! That of a long document has gigabytes, so it is written node by node, and without serde.

use super::{line, push_string, symbol};
use crate::forest::Node;
use crate::grammar::spelling::Place;
use crate::grammar::{Grammar, Input, Symbol};

/// The text is handed on in pieces of about so many bytes.
const PIECE_BYTES: usize = 1 << 16;

pub(crate) struct TreeWriter<'a, E> {
    grammar: &'a Grammar,
    input: &'a Input,
    places: Vec<Place>,
    /// The JSON of each terminal, and of each nonterminal.
    terminals: Vec<String>,
    nonterminals: Vec<String>,
    piece: String,
    has_nodes: bool,
    emit: &'a mut dyn FnMut(&str) -> Result<(), E>,
}

fn push_field(text: &mut String, name: &str, number: usize) {
    text.push_str(name);
    text.push_str(itoa::Buffer::new().format(number));
}

impl<'a, E> TreeWriter<'a, E> {
    pub fn new(
        grammar: &'a Grammar,
        input: &'a Input,
        emit: &'a mut dyn FnMut(&str) -> Result<(), E>,
    ) -> Self {
        let json = |each: Symbol| line(&symbol(grammar, each));
        TreeWriter {
            grammar,
            input,
            places: input.places(),
            terminals: grammar.terminals().map(Symbol::from).map(json).collect(),
            nonterminals: grammar.nonterminals().map(Symbol::from).map(json).collect(),
            piece: r#"{"root":0,"nodes":["#.to_owned(),
            has_nodes: false,
            emit,
        }
    }

    /// Writes the node with the next index.
    pub fn add(&mut self, node: &Node) -> Result<(), E> {
        let text = &mut self.piece;
        text.extend(std::mem::replace(&mut self.has_nodes, true).then_some(','));
        text.push_str(r#"{"symbol":"#);
        text.push_str(match node.symbol {
            Symbol::Terminal(terminal) => &self.terminals[terminal.index()],
            Symbol::Nonterminal(head) => &self.nonterminals[head.index()],
        });
        push_field(text, r#","from":"#, node.from);
        push_field(text, r#","to":"#, node.to);
        if let Some(rule) = node.rule_id() {
            text.push_str(r#","conjuncts":["#);
            for (number, children) in node.conjuncts.iter().enumerate() {
                text.push_str(if number == 0 { "[" } else { ",[" });
                for (place, &child) in children.iter().enumerate() {
                    push_field(text, if place == 0 { "" } else { "," }, child);
                }
                text.push(']');
            }
            push_field(text, r#"],"rule":"#, rule.index());
            if let Some(label) = self.grammar.label(rule) {
                *text += &format!(r#","label":{},"step":{}"#, line(&label), line(&node.step));
            }
        }
        if node.symbol.is_terminal() {
            text.push_str(r#","text":"#);
            push_string(text, self.input.token(node.from));
        }
        if let Some(place) = self.places.get(node.from) {
            push_field(text, r#","line":"#, place.line);
            push_field(text, r#","column":"#, place.column);
        }
        text.push('}');
        if text.len() > PIECE_BYTES {
            (self.emit)(text)?;
            text.clear();
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), E> {
        (self.emit)(&(self.piece + "]}\n"))
    }
}
