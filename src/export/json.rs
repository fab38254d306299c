//! The JSON of the commands. Its fields are a contract: they may be added to, and never changed.

use crate::budget::{Budget, Stop};
use crate::derivation::{self, Action};
use crate::forest::{self, Tree};
use crate::grammar::Kind;
use crate::grammar::spelling::is_unsafe;
use crate::grammar::{self, Control, Field, Grammar, Input, Program, RuleId};
use crate::recognize;
use serde::{Serialize, Serializer};

/// What stands around the steps of a derivation, which are written one at a time.
pub(super) const STEPS_OPENING: &str = "{\"steps\":[";
pub(super) const STEPS_CLOSING: &str = "]}\n";

/// About what a name takes in a list and in the text, and what a cell or an item takes beside its
/// names.
const BYTES_A_NAME: usize = 32;
const BYTES_AN_OBJECT: usize = 128;

/// The value on one line, with every control character escaped.
pub(crate) fn line(value: &impl Serialize) -> String {
    // Only a map whose keys are not strings can fail, and there is none here.
    escape_controls(serde_json::to_string(value).unwrap_or_default())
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
struct Conjunct<'a> {
    negated: bool,
    body: Vec<Symbol<'a>>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Rule<'a> {
    Free {
        head: &'a str,
        conjuncts: Vec<Conjunct<'a>>,
    },
    Programmed {
        label: &'a str,
        head: &'a str,
        body: Vec<Symbol<'a>>,
        success: Vec<&'a str>,
        failure: Vec<&'a str>,
    },
    OfMatrix {
        /// The place of its matrix, from 0.
        matrix: usize,
        label: Option<&'a str>,
        head: &'a str,
        body: Vec<Symbol<'a>>,
        optional: bool,
    },
    RandomContext {
        head: &'a str,
        body: Vec<Symbol<'a>>,
        permitting: Vec<&'a str>,
        forbidding: Vec<&'a str>,
    },
}

impl<'a> Rule<'a> {
    fn new(grammar: &'a Grammar, id: RuleId) -> Self {
        let rule = grammar.rule(id);
        let head = grammar.name(rule.head);
        match grammar.control() {
            Control::Free => {
                let conjunct = |each: &grammar::Conjunct| Conjunct {
                    negated: each.negated,
                    body: symbols(grammar, &each.body),
                };
                Rule::Free {
                    head,
                    conjuncts: rule.conjuncts.iter().map(conjunct).collect(),
                }
            }
            Control::Matrix(matrices) => Rule::OfMatrix {
                matrix: matrices.index_of(id),
                label: grammar.label(id),
                head,
                body: symbols(grammar, rule.body()),
                optional: matrices.is_optional[id.index()],
            },
            Control::RandomContext(contexts) => Rule::RandomContext {
                head,
                body: symbols(grammar, rule.body()),
                permitting: names(grammar, contexts[id.index()].permitting.iter().copied()),
                forbidding: names(grammar, contexts[id.index()].forbidding.iter().copied()),
            },
            Control::Programmed(program) => {
                let labels = |field| {
                    program
                        .successors(id, field)
                        .map(|next| program.label(next))
                        .collect()
                };
                Rule::Programmed {
                    label: program.label(id),
                    head,
                    body: symbols(grammar, rule.body()),
                    success: labels(Field::Success),
                    failure: labels(Field::Failure),
                }
            }
        }
    }
}

/// How a grammar's file was read.
#[derive(Serialize)]
pub(crate) struct FileFacts {
    pub dialect: &'static str,
    pub encoding: &'static str,
    /// `letters` or `words`.
    pub symbols: &'static str,
}

#[derive(Serialize)]
struct ControlFacts<'a> {
    propagating: bool,
    appearance_checking: bool,
    #[serde(flatten)]
    program: Option<ProgramFacts>,
    invariants: Vec<Invariant<'a>>,
}

#[derive(Serialize)]
struct ProgramFacts {
    one_nd: bool,
    last_rule_free: bool,
    leftmost: bool,
}

impl<'a> ControlFacts<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let of_program = |program: &Program| ProgramFacts {
            one_nd: program.is_one_nd(),
            last_rule_free: program.last_rule_free,
            leftmost: program.leftmost,
        };
        ControlFacts {
            propagating: grammar.is_propagating(),
            appearance_checking: grammar.has_appearance_checking(),
            program: grammar.program().map(of_program),
            invariants: crate::language::invariants(grammar)
                .iter()
                .map(|each| Invariant::new(grammar, each))
                .collect(),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Invariant<'a> {
    terms: Ordered<'a, i64>,
    equals: i64,
}

impl<'a> Invariant<'a> {
    pub fn new(grammar: &'a Grammar, invariant: &derivation::Invariant) -> Self {
        let terms = invariant
            .terms
            .iter()
            .map(|&(terminal, factor)| (grammar.name(terminal), factor));
        Invariant {
            terms: Ordered(terms.collect()),
            equals: invariant.equals,
        }
    }
}

#[derive(Serialize)]
struct Info<'a> {
    kind: &'static str,
    start: &'a str,
    nonterminals: Vec<&'a str>,
    terminals: Vec<&'a str>,
    nullable: Vec<&'a str>,
    unreachable: Vec<&'a str>,
    unproductive: Vec<&'a str>,
    cyclic: Vec<&'a str>,
    size: usize,
    linear: bool,
    width: Option<usize>,
    #[serde(flatten)]
    control: Option<ControlFacts<'a>>,
    #[serde(flatten)]
    file: FileFacts,
    prefix_reachable: Ordered<'a, Vec<&'a str>>,
    rules: Vec<Rule<'a>>,
}

pub(crate) fn info(grammar: &Grammar, file: FileFacts, budget: &Budget) -> Result<String, Stop> {
    // On a long chain of unit rules the relation has quadratically many pairs.
    let mut meter = budget.meter();
    let mut prefix_reachable = Vec::new();
    for head in grammar.nonterminals() {
        let reached = names(grammar, grammar.prefix_reachable(head));
        meter.keep(reached.len() * BYTES_A_NAME)?;
        budget.check()?;
        prefix_reachable.push((grammar.name(head), reached));
    }
    let info = Info {
        kind: grammar.kind().name(),
        start: grammar.name(grammar.start()),
        nonterminals: names(grammar, grammar.nonterminals()),
        terminals: names(grammar, grammar.terminals()),
        nullable: names(grammar, grammar.nullable()),
        unreachable: names(grammar, grammar.unreachable()),
        unproductive: names(grammar, grammar.unproductive()),
        cyclic: names(grammar, grammar.cyclic()),
        size: grammar.size(),
        linear: grammar.is_linear(),
        width: grammar.width(),
        control: (!grammar.has_chart()).then(|| ControlFacts::new(grammar)),
        file,
        prefix_reachable: Ordered(prefix_reachable),
        rules: grammar
            .rule_ids()
            .map(|rule| Rule::new(grammar, rule))
            .collect(),
    };
    Ok(line(&info) + "\n")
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
            (1 + cell.items.len()) * BYTES_AN_OBJECT
                + (symbol_count + cell.nonterminals.len()) * BYTES_A_NAME,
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

#[derive(Serialize)]
#[serde(untagged)]
enum Piece<'a> {
    Symbol(Symbol<'a>),
    Sign(&'static str),
}

#[derive(Serialize)]
pub(crate) struct Step<'a> {
    form: Vec<Piece<'a>>,
    /// Where a label does not say which rule it was.
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<usize>,
    #[serde(flatten)]
    tried: Option<Tried<'a>>,
}

/// The programmed rule that a step tried, and whether its head was there.
#[derive(Serialize)]
struct Tried<'a> {
    label: &'a str,
    applied: bool,
}

impl<'a> Step<'a> {
    pub fn new(grammar: &'a Grammar, step: &derivation::Step) -> Self {
        let piece = |piece: &derivation::Piece| match *piece {
            derivation::Piece::Symbol(each) => Piece::Symbol(symbol(grammar, each)),
            derivation::Piece::Open(_) => Piece::Sign("("),
            derivation::Piece::And => Piece::Sign("&"),
            derivation::Piece::Close => Piece::Sign(")"),
            derivation::Piece::Any => Piece::Sign("…"),
        };
        let label = step.action.rule_id().and_then(|rule| grammar.label(rule));
        Step {
            form: step.form.iter().map(piece).collect(),
            rule: step
                .action
                .rule()
                .filter(|_| matches!(grammar.kind(), Kind::Matrix | Kind::RandomContext)),
            tried: label.map(|label| Tried {
                label,
                applied: matches!(step.action, Action::Rule(_)),
            }),
        }
    }
}

/// What `explain` prints.
#[derive(Default, Serialize)]
pub(crate) struct Explanation<'a> {
    pub verdict: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<Cause<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub repairs: Option<Vec<Repair<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub invariant: Option<Invariant<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attempt: Option<Vec<Step<'a>>>,
}

#[derive(Serialize)]
pub(crate) struct Cause<'a> {
    nonterminal: &'a str,
    from: usize,
    to: usize,
    path: Vec<Link>,
}

#[derive(Serialize)]
struct Link {
    rule: usize,
    conjunct: usize,
    from: usize,
    dot: usize,
}

impl<'a> Cause<'a> {
    pub fn new(grammar: &'a Grammar, cause: &crate::forest::Cause) -> Self {
        let place = cause.place(grammar);
        let link = |&crate::forest::Link { item, from }| Link {
            rule: item.rule,
            conjunct: item.conjunct,
            from,
            dot: item.dot,
        };
        Cause {
            nonterminal: grammar.name(place.nonterminal),
            from: place.from,
            to: place.to,
            path: cause.path.iter().map(link).collect(),
        }
    }
}

#[derive(Serialize)]
pub(crate) struct Repair<'a> {
    from: usize,
    to: usize,
    insert: Vec<&'a str>,
}

impl<'a> Repair<'a> {
    /// Only those that make the whole input accepted.
    pub fn all(grammar: &'a Grammar, repairs: &[crate::language::Repair]) -> Vec<Self> {
        let whole = repairs.iter().filter(|repair| repair.is_whole);
        whole
            .map(|repair| Repair {
                from: repair.from,
                to: repair.to,
                insert: repair
                    .insert
                    .iter()
                    .map(|&token| grammar.name(token))
                    .collect(),
            })
            .collect()
    }
}
