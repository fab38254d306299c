//! A condensed derivation tree.

use crate::grammar::Symbol;

/// A symbol over a substring.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Node {
    /// What it stands for.
    pub symbol: Symbol,
    /// The position before its substring.
    pub from: usize,
    /// The position after it.
    pub to: usize,
    /// The rule that was applied here. A terminal has none.
    pub rule: Option<usize>,
    /// For each positive conjunct of the rule, the indices of its children.
    pub conjuncts: Vec<Vec<usize>>,
    /// Whether another rule or another split would also do here.
    pub has_alternatives: bool,
    /// In a programmed derivation, the step that applied the rule.
    pub step: Option<usize>,
}

impl Node {
    pub(crate) fn new(symbol: Symbol, from: usize, to: usize) -> Self {
        Node { symbol, from, to, rule: None, conjuncts: Vec::new(), has_alternatives: false, step: None }
    }

    pub(crate) fn children(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        self.conjuncts.iter().flatten().copied()
    }
}

/// A tree in which a node may have several parents. It is flat, so no depth is too great for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    nodes: Vec<Node>,
}

impl Tree {
    pub(crate) fn new(nodes: Vec<Node>) -> Self {
        Tree { nodes }
    }

    /// The nodes. The first is the root.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Each node once, after all its children.
    pub(crate) fn postorder(&self) -> Vec<usize> {
        let (mut order, mut seen) = (Vec::with_capacity(self.nodes.len()), vec![false; self.nodes.len()]);
        let mut stack = vec![(0, false)];
        while let Some((id, leaving)) = stack.pop() {
            if leaving {
                order.push(id);
            } else if !std::mem::replace(&mut seen[id], true) {
                stack.push((id, true));
                stack.extend(self.nodes[id].children().rev().map(|child| (child, false)));
            }
        }
        order
    }

    /// For each node, whether `other` lacks a node with the same rule and children over the same substrings.
    pub(crate) fn differences(&self, other: &Tree) -> Vec<bool> {
        let outline = |tree: &Tree, node: &Node| {
            (
                node.symbol,
                node.from,
                node.to,
                node.rule,
                node.children().map(|child| tree.nodes[child].to).collect::<Vec<_>>(),
            )
        };
        let theirs: rustc_hash::FxHashSet<_> = other.nodes.iter().map(|node| outline(other, node)).collect();
        self.nodes.iter().map(|node| !theirs.contains(&outline(self, node))).collect()
    }
}
