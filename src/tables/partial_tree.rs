//! Trees that need not be finished: what a machine has built so far, or just enough of a
//! derivation to show a conflict.

use crate::grammar::{Grammar, RuleId, Symbol};

#[derive(Clone, Debug)]
pub(crate) struct PartialNode {
    pub symbol: Symbol,
    /// `None` for a leaf.
    pub rule: Option<RuleId>,
    /// The children of all positive conjuncts, in a row.
    pub children: Vec<usize>,
    pub parent: Option<usize>,
    /// The tokens that it stands over, as far as that is known.
    pub from: usize,
    pub to: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct PartialTree {
    pub nodes: Vec<PartialNode>,
}

impl PartialTree {
    pub fn leaf(&mut self, symbol: Symbol) -> usize {
        self.nodes.push(PartialNode {
            symbol,
            rule: None,
            children: Vec::new(),
            parent: None,
            from: 0,
            to: 0,
        });
        self.nodes.len() - 1
    }

    pub fn adopt(&mut self, parent: usize, rule: RuleId, children: Vec<usize>) {
        for &child in &children {
            self.nodes[child].parent = Some(parent);
        }
        self.nodes[parent].rule = Some(rule);
        self.nodes[parent].children = children;
    }

    /// Applies a rule to a leaf, and gives the new leaves.
    pub fn expand(&mut self, grammar: &Grammar, leaf: usize, rule: RuleId) -> Vec<usize> {
        let symbols = grammar.rule(rule).positive().flat_map(|it| &it.body);
        let children: Vec<usize> = symbols.map(|&symbol| self.leaf(symbol)).collect();
        self.adopt(leaf, rule, children.clone());
        children
    }

    /// The leaves under a node, from left to right.
    pub fn leaves(&self, root: usize) -> Vec<usize> {
        let mut leaves = Vec::new();
        let mut pending = vec![root];
        while let Some(next) = pending.pop() {
            leaves.extend(self.nodes[next].rule.is_none().then_some(next));
            pending.extend(self.nodes[next].children.iter().rev());
        }
        leaves
    }
}
