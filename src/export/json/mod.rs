//! The JSON of the commands. Its fields are a contract: they may be added to, and never changed.

mod explanation;
mod info;
mod placed_tree;

pub(crate) use placed_tree::TreeWriter;

pub(crate) use explanation::{Cause, Explanation, Repair};
pub(crate) use info::{FileFacts, Invariant, diagnostics, info};

use crate::budget::{Budget, Stop};
use crate::derivation::{self, Action};
use crate::forest::{self, Tree};
use crate::grammar::Kind;
use crate::grammar::spelling::is_unsafe;
use crate::grammar::{self, Grammar, Input};
use crate::recognize;
use serde::{Serialize, Serializer};

/// What stands around the steps of a derivation, which are written one at a time.
pub(super) const STEPS_OPENING: &str = "{\"steps\":[";
pub(super) const STEPS_CLOSING: &str = "]}\n";

/// About what a name takes in a list and in the text, and what a cell or an item takes beside its
/// names.
const BYTES_PER_NAME: usize = 32;
const BYTES_PER_OBJECT: usize = 128;

/// The value on one line, with every control character escaped.
pub(crate) fn line(value: &impl Serialize) -> String {
    // Only a map whose keys are not strings can fail, and there is none here.
    escape_controls(serde_json::to_string(value).unwrap_or_default())
}

/// A line for an answer about a grammar, which also says whether the reading of that is in doubt.
pub(crate) fn verdict(answer: &impl Serialize, doubtful: bool) -> String {
    #[derive(Serialize)]
    struct Verdict<'a, Answer> {
        #[serde(flatten)]
        answer: &'a Answer,
        doubtful: bool,
    }
    line(&Verdict { answer, doubtful }) + "\n"
}

/// JSON allows some characters in a string that a terminal would act on.
fn escape_controls(text: String) -> String {
    if !text.contains(is_unsafe) {
        return text;
    }
    let escape = |letter: char| {
        if is_unsafe(letter) {
            format!("\\u{:04x}", letter as u32)
        } else {
            letter.to_string()
        }
    };
    text.chars().map(escape).collect()
}

/// An object whose keys keep their order.
pub(crate) struct Ordered<'a, Value>(pub Vec<(&'a str, Value)>);

impl<Value: Serialize> Serialize for Ordered<'_, Value> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Symbol<'a> {
    Terminal(&'a str),
    Nonterminal(&'a str),
}

fn symbol(grammar: &Grammar, symbol: grammar::Symbol) -> Symbol<'_> {
    match symbol {
        grammar::Symbol::Terminal(_) => Symbol::Terminal(grammar.name(symbol)),
        grammar::Symbol::Nonterminal(_) => Symbol::Nonterminal(grammar.name(symbol)),
    }
}

fn symbols<'a>(grammar: &'a Grammar, body: &[grammar::Symbol]) -> Vec<Symbol<'a>> {
    body.iter().map(|&each| symbol(grammar, each)).collect()
}

pub(crate) fn names<S: Into<grammar::Symbol>>(
    grammar: &Grammar,
    symbols: impl IntoIterator<Item = S>,
) -> Vec<&str> {
    symbols.into_iter().map(|each| grammar.name(each)).collect()
}

#[derive(Serialize)]
struct Item<'a> {
    head: &'a str,
    body: Vec<Symbol<'a>>,
    dot: usize,
}

#[derive(Serialize)]
struct Cell<'a> {
    from: usize,
    to: usize,
    nonterminals: Vec<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    items: Option<Vec<Item<'a>>>,
}

#[derive(Serialize)]
struct Matrix<'a> {
    tokens: Vec<&'a str>,
    cells: Vec<Cell<'a>>,
}

pub(crate) fn matrix(
    grammar: &Grammar,
    input: &Input,
    cells: &[recognize::Cell],
    with_items: bool,
    budget: &Budget,
) -> Result<String, Stop> {
    let item = |item: &recognize::Item| Item {
        head: grammar.name(item.head(grammar)),
        body: symbols(grammar, item.body(grammar)),
        dot: item.dot,
    };
    let mut matrix = Matrix {
        tokens: (0..input.len()).map(|at| input.token(at)).collect(),
        cells: Vec::new(),
    };
    let mut meter = budget.meter();
    for cell in cells {
        let symbol_count: usize = cell.items.iter().map(|item| item.body(grammar).len()).sum();
        meter.keep(
            (1 + cell.items.len()) * BYTES_PER_OBJECT
                + (symbol_count + cell.nonterminals.len()) * BYTES_PER_NAME,
        )?;
        matrix.cells.push(Cell {
            from: cell.from,
            to: cell.to,
            nonterminals: names(grammar, cell.nonterminals.iter().copied()),
            items: with_items.then(|| cell.items.iter().map(item).collect()),
        });
    }
    Ok(line(&matrix) + "\n")
}

#[derive(Serialize)]
struct Node<'a> {
    symbol: Symbol<'a>,
    from: usize,
    to: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    conjuncts: Option<&'a [Vec<usize>]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<usize>,
    #[serde(flatten)]
    applied: Option<Applied<'a>>,
}

/// Which programmed rule was applied at a node, and when.
#[derive(Serialize)]
struct Applied<'a> {
    label: &'a str,
    step: Option<usize>,
}

impl<'a> Node<'a> {
    fn new(grammar: &'a Grammar, node: &'a forest::Node) -> Self {
        let label = node.rule_id().and_then(|rule| grammar.label(rule));
        Node {
            symbol: symbol(grammar, node.symbol),
            from: node.from,
            to: node.to,
            conjuncts: node.rule.is_some().then_some(&node.conjuncts),
            rule: node.rule,

            applied: label.map(|label| Applied {
                label,
                step: node.step,
            }),
        }
    }
}

#[derive(Serialize)]
struct FlatTree<'a> {
    root: usize,
    nodes: Vec<Node<'a>>,
}

/// The condensed tree: a list of nodes whose children are indices into it.
pub fn tree_json(grammar: &Grammar, tree: &Tree) -> String {
    let nodes = tree
        .nodes()
        .iter()
        .map(|node| Node::new(grammar, node))
        .collect();
    line(&FlatTree { root: 0, nodes }) + "\n"
}

/// Adds a text as a JSON string, as [`line`] would write it.
#[inline]
pub(crate) fn push_string(json: &mut String, text: &str) {
    let is_printable = |byte: u8| matches!(byte, b' '..=b'~' | b'\n');
    if !text.bytes().all(is_printable) {
        return json.push_str(&line(&text));
    }
    json.push('"');
    for byte in text.bytes() {
        match byte {
            b'"' => json.push_str("\\\""),
            b'\\' => json.push_str("\\\\"),
            b'\n' => json.push_str("\\n"),
            // The mask changes nothing, and tells the compiler that one byte is enough.
            _ => json.push(char::from(byte & 0x7f)),
        }
    }
    json.push('"');
}

#[derive(Serialize)]
#[serde(untagged)]
enum Piece<'a> {
    Symbol(Symbol<'a>),
    Sign(&'static str),
}

#[derive(Serialize)]
pub(crate) struct StepJson<'a> {
    form: Vec<Piece<'a>>,
    /// Where a label does not say which rule it was.
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<usize>,
    #[serde(flatten)]
    tried: Option<Tried<'a>>,
    /// In an unrestricted grammar, where the left side stood in the form before.
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<usize>,
    #[serde(flatten)]
    configuration: Option<Configuration<'a>>,
}

#[derive(Serialize)]
struct Configuration<'a> {
    state: &'a str,
    position: usize,
    stack: Vec<&'a str>,
}

/// The programmed rule that a step tried, and whether its head was there.
#[derive(Serialize)]
struct Tried<'a> {
    label: &'a str,
    applied: bool,
}

impl<'a> StepJson<'a> {
    pub fn new(grammar: &'a Grammar, step: &derivation::Step) -> Self {
        let piece = |piece: &derivation::Piece| match *piece {
            derivation::Piece::Symbol(each) => Piece::Symbol(symbol(grammar, each)),
            derivation::Piece::Open(_) => Piece::Sign("("),
            derivation::Piece::And => Piece::Sign("&"),
            derivation::Piece::Close => Piece::Sign(")"),
            derivation::Piece::Any => Piece::Sign("…"),
        };
        let label = step.action.rule_id().and_then(|rule| grammar.label(rule));
        let needs_number = matches!(
            grammar.kind(),
            Kind::Matrix | Kind::RandomContext | Kind::Unrestricted | Kind::Pushdown
        );
        let configuration = |it: grammar::Configuration| Configuration {
            state: grammar.name(it.state),
            position: it.read.len(),
            stack: names(grammar, it.stack),
        };
        StepJson {
            at: step
                .action
                .rule()
                .filter(|_| grammar.kind() == Kind::Unrestricted)
                .map(|_| step.written.start),
            configuration: step.configuration(grammar).map(configuration),
            form: step.form.iter().map(piece).collect(),
            rule: if needs_number {
                step.action.rule()
            } else {
                None
            },
            tried: label.map(|label| Tried {
                label,
                applied: matches!(step.action, Action::Rule(_)),
            }),
        }
    }
}
