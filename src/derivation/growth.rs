//! The tree that a programmed derivation has grown so far.

use super::{Action, Derivation};
use crate::forest::{Node, Tree};
use crate::grammar::RuleId;

impl Derivation {
    /// The tree of a derivation by context-free rules under a control. Positions are those in the last
    /// form. It is `None` for the kinds whose trees come from a [`Forest`](crate::forest::Forest), and
    /// for unrestricted grammars and pushdown automata, which have none.
    pub fn programmed_tree(&self) -> Option<Tree> {
        let has_tree = self.grammar.rewriting().is_some() && self.grammar.has_single_heads();
        has_tree.then(|| self.grown_tree())
    }

    fn grown_tree(&self) -> Tree {
        let mut nodes = vec![Node::new(self.grammar.start().into(), 0, 0)];
        // The node of each symbol of the form.
        let mut leaves = vec![0];
        for (number, next) in (1..).zip(self.moves_under_control()) {
            let Action::Rule(rule) = next.action else {
                continue;
            };
            let first = nodes.len();
            nodes.extend(
                self.grammar
                    .rule(RuleId::new(rule))
                    .body()
                    .iter()
                    .map(|&symbol| Node::new(symbol, 0, 0)),
            );
            let children = first..nodes.len();
            let parent = &mut nodes[leaves[next.at]];
            parent.rule = Some(rule);
            parent.step = Some(number);
            parent.conjuncts = vec![children.clone().collect()];
            leaves.splice(next.at..=next.at, children);
        }
        set_positions(&mut nodes);
        Tree::new(nodes)
    }
}

/// Children come after their parents: widths add up backwards, and positions pass down forwards.
fn set_positions(nodes: &mut [Node]) {
    let mut widths = vec![1; nodes.len()];
    for (id, node) in nodes
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, node)| node.rule.is_some())
    {
        widths[id] = node.children().map(|child| widths[child]).sum();
    }
    for id in 0..nodes.len() {
        let mut at = nodes[id].from;
        nodes[id].to = at + widths[id];
        for child in nodes[id].children().collect::<Vec<_>>() {
            nodes[child].from = at;
            at += widths[child];
        }
    }
}
