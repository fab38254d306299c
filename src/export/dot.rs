//! Graphs for Graphviz.

use crate::forest::{Node, Tree};
use crate::grammar::spelling::visible;
use crate::grammar::{Field, Grammar};
use crate::present::rich::Line;
use crate::present::show;

const LEAF: &str = ", shape=box, style=rounded, width=0.3, height=0.3, fontname=\"Courier\"";

/// Graphviz fails on a string of over 16,384 bytes, and a character takes up to five.
const MAX_LABEL_LETTERS: usize = 1000;

/// A DOT string. Graphviz reads entities and backslash escapes in labels, so both are escaped.
pub(super) fn quoted(text: &str) -> String {
    let mut label = visible(text).into_owned();
    if let Some((cut, _)) = label.char_indices().nth(MAX_LABEL_LETTERS) {
        label.replace_range(cut.., "…");
    }
    // Graphviz would copy these two into its SVG, where XML forbids them.
    let label = label.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    format!(
        "\"{}\"",
        label
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
    )
}

/// A label of several lines, each at the left.
pub(super) fn left_aligned(lines: &[Line]) -> String {
    let mut label = String::new();
    for line in lines {
        if label.len() > MAX_LABEL_LETTERS * 4 {
            label += "…\\l";
            break;
        }
        let whole = quoted(&line.to_string());
        label += &whole[1..whole.len() - 1];
        label += "\\l";
    }
    format!("\"{label}\"")
}

/// The condensed tree, with each shared node drawn once and the leaves in a row.
pub fn tree_dot(grammar: &Grammar, tree: &Tree) -> String {
    let mut lines = vec![
        "ordering=out; nodesep=0.25; ranksep=0.3".to_owned(),
        "node [shape=plaintext, width=0, height=0, margin=0.04, fontname=\"Times-Italic\"]; edge \
         [arrowhead=none]"
            .to_owned(),
    ];
    for (id, node) in tree.nodes().iter().enumerate() {
        let caption = quoted(&show::caption(grammar, node));
        let look = if node.symbol.is_terminal() { LEAF } else { "" };
        lines.push(format!("n{id} [label={caption}{look}]"));
        add_edges(id, node, &mut lines);
        for (number, condition) in show::conditions(grammar, tree, id).iter().enumerate() {
            let label = quoted(&condition.to_string());
            lines.push(format!("x{id}_{number} [label={label}, fontcolor=gray40]; n{id} -> x{id}_{number} [style=dotted]"));
        }
    }

    // Invisible edges keep the leaves in one row, in the order of the input.
    let mut leaves: Vec<usize> = (0..tree.nodes().len())
        .filter(|&id| tree.nodes()[id].symbol.is_terminal())
        .collect();
    leaves.sort_by_key(|&id| tree.nodes()[id].from);
    for pair in leaves.windows(2) {
        lines.push(format!(
            "{{ rank=same; n{} -> n{} [style=invis] }}",
            pair[0], pair[1]
        ));
    }
    format!("digraph tree {{\n  {}\n}}\n", lines.join("\n  "))
}

/// Several conjuncts hang from an `&`, each from a point of its own.
fn add_edges(id: usize, node: &Node, lines: &mut Vec<String>) {
    let is_conjunction = node.conjuncts.len() > 1;
    if is_conjunction {
        lines.push(format!(
            "a{id} [label={}, fontname=\"Times\"]; n{id} -> a{id}",
            quoted("&")
        ));
    }
    for (number, children) in node.conjuncts.iter().enumerate() {
        let from = if is_conjunction {
            format!("c{id}_{number}")
        } else {
            format!("n{id}")
        };
        if is_conjunction {
            lines.push(format!("{from} [shape=point]; a{id} -> {from}"));
        }
        if children.is_empty() {
            lines.push(format!(
                "e{id}_{number} [label=\"ε\"]; {from} -> e{id}_{number}"
            ));
        }
        lines.extend(children.iter().map(|child| format!("{from} -> n{child}")));
    }
}

/// The control graph of a programmed grammar: success edges are solid, and failure edges dashed.
pub fn control_dot(grammar: &Grammar) -> Option<String> {
    let program = grammar.program()?;
    let mut lines = vec!["node [shape=box, style=rounded, fontname=\"Times\"]".to_owned()];
    for rule in grammar.rule_ids() {
        let from = rule.index();
        let label = quoted(&show::rule(grammar, rule).to_string());
        let border = if grammar.rule(rule).head == grammar.start() {
            ", peripheries=2"
        } else {
            ""
        };
        lines.push(format!("r{from} [label={label}{border}]"));
        for (field, look) in [
            (Field::Success, ""),
            (Field::Failure, " [style=dashed, arrowhead=empty]"),
        ] {
            lines.extend(
                program
                    .successors(rule, field)
                    .map(|next| format!("r{from} -> r{}{look}", next.index())),
            );
        }
    }
    Some(format!(
        "digraph control {{\n  {}\n}}\n",
        lines.join("\n  ")
    ))
}
