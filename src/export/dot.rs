//! Graphs for Graphviz.

use super::show;
use crate::forest::Tree;
use crate::grammar::Grammar;
use crate::grammar::spelling::visible;

/// A DOT string. Graphviz reads entities and backslash escapes in labels, so both are escaped.
fn quoted(text: &str) -> String {
    format!("\"{}\"", visible(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}

/// The condensed tree, with each shared node drawn once and the leaves in a row.
pub fn tree_dot(grammar: &Grammar, tree: &Tree) -> String {
    let mut lines = vec![
        "ordering=out; nodesep=0.25; ranksep=0.3".to_owned(),
        "node [shape=plaintext, width=0, height=0, margin=0.04, fontname=\"Times-Italic\"]; edge [arrowhead=none]"
            .to_owned(),
    ];
    let mut leaves = Vec::new();
    for (id, node) in tree.nodes().iter().enumerate() {
        let caption = quoted(&show::caption(grammar, node));
        if node.symbol.terminal().is_some() {
            lines.push(format!(
                "n{id} [label={caption}, shape=box, style=rounded, width=0.3, height=0.3, fontname=\"Courier\"]"
            ));
            leaves.push((node.from, format!("n{id}")));
        } else {
            lines.push(format!("n{id} [label={caption}]"));
        }
        if node.conjuncts.len() > 1 {
            lines.push(format!("a{id} [label={}, fontname=\"Times\"]; n{id} -> a{id}", quoted("&")));
        }
        for (number, children) in node.conjuncts.iter().enumerate() {
            let from = if node.conjuncts.len() > 1 { format!("c{id}_{number}") } else { format!("n{id}") };
            if node.conjuncts.len() > 1 {
                lines.push(format!("{from} [shape=point]; a{id} -> {from}"));
            }
            if children.is_empty() {
                lines.push(format!("e{id}_{number} [label=\"ε\"]; {from} -> e{id}_{number}"));
            }
            lines.extend(children.iter().map(|child| format!("{from} -> n{child}")));
        }
    }
    leaves.sort();
    let row: Vec<String> = leaves.into_iter().map(|(_, name)| name).collect();
    lines.extend(row.windows(2).map(|pair| format!("{{ rank=same; {} -> {} [style=invis] }}", pair[0], pair[1])));
    format!("digraph tree {{\n  {}\n}}\n", lines.join("\n  "))
}

/// The control graph of a programmed grammar: success edges are solid, and failure edges dashed.
pub fn control_dot(grammar: &Grammar) -> Option<String> {
    let mut lines = vec!["node [shape=box, style=rounded, fontname=\"Times\"]".to_owned()];
    for (rule, fields) in grammar.program()?.fields.iter().enumerate() {
        let starts = if grammar.rules()[rule].head == grammar.start() { ", peripheries=2" } else { "" };
        lines.push(format!("r{rule} [label={}{starts}]", quoted(&show::rule(grammar, rule).to_string())));
        lines.extend(fields.success.iter().map(|next| format!("r{rule} -> r{next}")));
        lines.extend(fields.failure.iter().map(|next| format!("r{rule} -> r{next} [style=dashed, arrowhead=empty]")));
    }
    Some(format!("digraph control {{\n  {}\n}}\n", lines.join("\n  ")))
}
