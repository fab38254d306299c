//! The JSON of the commands. Its fields are a contract: they may be added to, and never changed.

use crate::budget::{Budget, Stop};
use crate::derivation::{Action, Piece, Step};
use crate::forest::{Node, Tree};
use crate::grammar::spelling::is_unsafe;
use crate::grammar::{Grammar, Input, Nonterminal, Symbol};
use crate::recognize::{Cell, Item};
use serde_json::{Map, Value, json};

/// The value on one line, with every control character escaped.
pub(crate) fn line(value: &Value) -> String {
    let text = value.to_string();
    if !text.contains(is_unsafe) {
        return text;
    }
    text.chars()
        .map(|letter| if is_unsafe(letter) { format!("\\u{:04x}", letter as u32) } else { letter.to_string() })
        .collect()
}

/// An array that is never held as one value.
fn array(values: impl Iterator<Item = Value>) -> String {
    values.enumerate().fold("[".to_owned(), |all, (at, value)| all + if at > 0 { "," } else { "" } + &line(&value))
        + "]"
}

fn symbol(grammar: &Grammar, symbol: Symbol) -> Value {
    match symbol {
        Symbol::Terminal(_) => json!({ "terminal": grammar.name(symbol) }),
        Symbol::Nonterminal(_) => json!({ "nonterminal": grammar.name(symbol) }),
    }
}

fn symbols(grammar: &Grammar, body: &[Symbol]) -> Value {
    body.iter().map(|&each| symbol(grammar, each)).collect()
}

fn names<S: Into<Symbol>>(grammar: &Grammar, symbols: impl IntoIterator<Item = S>) -> Value {
    symbols.into_iter().map(|each| grammar.name(each)).collect()
}

fn rule(grammar: &Grammar, index: usize) -> Value {
    let rule = &grammar.rules()[index];
    let labels = |field: &[usize]| field.iter().map(|&next| grammar.label(next)).collect::<Value>();
    match grammar.program().map(|program| &program.fields[index]) {
        Some(fields) => json!({
            "label": fields.label, "head": grammar.name(rule.head), "body": symbols(grammar, rule.body()),
            "success": labels(&fields.success), "failure": labels(&fields.failure),
        }),
        None => {
            let conjuncts =
                rule.conjuncts.iter().map(|it| json!({ "negated": it.negated, "body": symbols(grammar, &it.body) }));
            json!({ "head": grammar.name(rule.head), "conjuncts": conjuncts.collect::<Value>() })
        }
    }
}

/// `about` holds the fields that describe the file.
pub(crate) fn info(grammar: &Grammar, about: Map<String, Value>, budget: &Budget) -> Result<String, Stop> {
    let mut facts = json!({
        "kind": grammar.kind().name(),
        "start": grammar.name(grammar.start()),
        "nonterminals": names(grammar, grammar.nonterminals()),
        "terminals": names(grammar, grammar.terminals()),
        "nullable": names(grammar, grammar.nullable()),
        "unreachable": names(grammar, grammar.unreachable()),
        "unproductive": names(grammar, grammar.unproductive()),
        "cyclic": names(grammar, grammar.cyclic()),
        "size": grammar.size(),
        "linear": grammar.is_linear(),
        "width": grammar.width(),
    });
    if let Some(program) = grammar.program() {
        facts["propagating"] = grammar.is_propagating().into();
        facts["appearance_checking"] = program.has_appearance_checking().into();
        facts["one_nd"] = program.is_one_nd().into();
        facts["last_rule_free"] = program.last_rule_free.into();
        facts["leftmost"] = program.leftmost.into();
    }
    about.into_iter().for_each(|(key, value)| facts[key] = value);
    let mut out = line(&facts);
    out.pop();
    out.push_str(",\"prefix_reachable\":{");
    let quoted: Vec<String> = grammar.nonterminals().map(|head| line(&grammar.name(head).into())).collect();
    for head in grammar.nonterminals() {
        budget.hold(out.len())?;
        let reached: Vec<&str> =
            grammar.prefix_reachable(head).iter().map(|other: &Nonterminal| &*quoted[other.index()]).collect();
        out += &format!("{}{}:[{}]", if head.index() > 0 { "," } else { "" }, quoted[head.index()], reached.join(","));
    }
    Ok(format!("{out}}},\"rules\":{}}}\n", array((0..grammar.rules().len()).map(|index| rule(grammar, index)))))
}

pub(crate) fn matrix(
    grammar: &Grammar,
    input: &Input,
    cells: &[Cell],
    with_items: bool,
    budget: &Budget,
) -> Result<String, Stop> {
    let item = |item: &Item| json!({ "head": grammar.name(grammar.rules()[item.rule].head), "body": symbols(grammar, item.body(grammar)), "dot": item.dot });
    let mut out = format!("{{\"tokens\":{},\"cells\":[", array((0..input.len()).map(|at| input.token(at).into())));
    for (at, cell) in cells.iter().enumerate() {
        budget.hold(out.len())?;
        let mut value = json!({ "from": cell.from, "to": cell.to, "nonterminals": names(grammar, cell.nonterminals.iter().copied()) });
        if with_items {
            value["items"] = cell.items.iter().map(item).collect();
        }
        out.extend([if at > 0 { "," } else { "" }, &line(&value)]);
    }
    Ok(out + "]}\n")
}

/// The condensed tree: a list of nodes whose children are indices into it.
pub fn tree_json(grammar: &Grammar, tree: &Tree) -> String {
    let node = |node: &Node| {
        let mut value = json!({ "symbol": symbol(grammar, node.symbol), "from": node.from, "to": node.to });
        if let Some(rule) = node.rule {
            value["conjuncts"] = json!(node.conjuncts);
            value["rule"] = rule.into();
            if let Some(label) = grammar.label(rule) {
                (value["label"], value["step"]) = (label.into(), node.step.into());
            }
        }
        value
    };
    format!("{{\"root\":0,\"nodes\":{}}}\n", array(tree.nodes().iter().map(node)))
}

pub(crate) fn step(grammar: &Grammar, step: &Step) -> String {
    let piece = |piece: &Piece| match *piece {
        Piece::Symbol(each) => symbol(grammar, each),
        Piece::Open(_) => "(".into(),
        Piece::And => "&".into(),
        Piece::Close => ")".into(),
        Piece::Any => "…".into(),
    };
    let mut value = json!({ "form": step.form.iter().map(piece).collect::<Value>() });
    if let Some(label) = step.action.rule().and_then(|rule| grammar.label(rule)) {
        value["label"] = label.into();
        value["applied"] = matches!(step.action, Action::Rule(_)).into();
    }
    line(&value)
}
