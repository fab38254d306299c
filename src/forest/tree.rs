//! A condensed derivation tree.

use super::Question;
use crate::grammar::{RuleId, Symbol};
use crate::recognize::Gaps;
use rustc_hash::FxHashSet;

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
    /// In a [readable](Tree::readable) tree, the text of a leaf.
    pub(crate) note: Option<Box<str>>,
    /// In a readable tree, the chain of unit rules that is folded into this node.
    pub(crate) chain: Option<Chain>,
    /// Whether it is no symbol, and only stands for tokens that an excerpt leaves out.
    pub(crate) is_elided: bool,
}

/// Nodes that are each the only child of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chain {
    /// The rule of the lowest node.
    pub last: RuleId,
    /// Whether there are nodes between the highest and the lowest.
    pub has_middle: bool,
}

impl Node {
    pub(crate) fn new(symbol: Symbol, from: usize, to: usize) -> Self {
        Node {
            symbol,
            from,
            to,
            rule: None,
            conjuncts: Vec::new(),
            has_alternatives: false,
            step: None,
            note: None,
            chain: None,
            is_elided: false,
        }
    }

    /// The stand-in for some tokens under a node of this symbol, unless they are none.
    pub(crate) fn elision(parent: Symbol, from: usize, to: usize) -> Option<Self> {
        (from < to).then(|| Node {
            is_elided: true,
            ..Node::new(parent, from, to)
        })
    }

    pub(crate) fn rule_id(&self) -> Option<RuleId> {
        self.rule.map(RuleId::new)
    }

    /// The rule that its children are those of. For a folded chain, that is the last.
    pub(crate) fn shown_rule(&self) -> Option<RuleId> {
        self.chain.map(|chain| chain.last).or(self.rule_id())
    }

    /// The nonterminal and its substring, unless this is a leaf.
    pub(crate) fn question(&self) -> Option<Question> {
        Some(Question {
            nonterminal: self.symbol.nonterminal().filter(|_| !self.is_elided)?,
            from: self.from,
            to: self.to,
        })
    }

    pub(crate) fn children(&self) -> impl DoubleEndedIterator<Item = usize> + '_ {
        self.conjuncts.iter().flatten().copied()
    }
}

/// A tree in which a node may have several parents. It is flat, so no depth is too great for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    nodes: Vec<Node>,
    hole: Option<usize>,
}

impl Tree {
    pub(crate) fn new(nodes: Vec<Node>) -> Self {
        Tree { nodes, hole: None }
    }

    pub(super) fn with_hole(nodes: Vec<Node>, hole: Option<usize>) -> Self {
        Tree { nodes, hole }
    }

    /// The tree of a rejected input, from those of the nodes that `root` leads to.
    pub(crate) fn partial(all: Vec<Node>, root: usize, hole: usize) -> Self {
        Tree::under(&all, root, Some(hole))
    }

    /// The subtrees of two different trees of an input, from the highest node that has another rule or
    /// other splits in each.
    pub(crate) fn parting_from(&self, other: &Tree) -> [Tree; 2] {
        let mut pairs = std::collections::VecDeque::from([(0, 0)]);
        let mut seen = FxHashSet::default();
        let mut parting = (0, 0);
        while let Some((own, theirs)) = pairs.pop_front() {
            let nodes = (&self.nodes[own], &other.nodes[theirs]);
            if self.outline(nodes.0) != other.outline(nodes.1) {
                parting = (own, theirs);
                break;
            }
            pairs.extend(
                nodes
                    .0
                    .children()
                    .zip(nodes.1.children())
                    .filter(|&pair| seen.insert(pair)),
            );
        }
        [
            Tree::under(&self.nodes, parting.0, None),
            Tree::under(&other.nodes, parting.1, None),
        ]
    }

    fn under(all: &[Node], root: usize, hole: Option<usize>) -> Self {
        let mut numbers = vec![None; all.len()];
        numbers[root] = Some(0);
        let mut nodes = vec![all[root].clone()];
        let mut next = 0;
        while next < nodes.len() {
            let mut conjuncts = std::mem::take(&mut nodes[next].conjuncts);
            for child in conjuncts.iter_mut().flatten() {
                let old = *child;
                *child = *numbers[old].get_or_insert_with(|| {
                    nodes.push(all[old].clone());
                    nodes.len() - 1
                });
            }
            nodes[next].conjuncts = conjuncts;
            next += 1;
        }
        Tree {
            nodes,
            hole: hole.and_then(|hole| numbers[hole]),
        }
    }

    /// The tree of a chart with gaps, in the positions of the whole input.
    pub(super) fn over_whole_input(mut self, gaps: &Gaps) -> Self {
        for node in &mut self.nodes {
            let to = gaps.end_in_input(node.to);
            node.from = gaps.start_in_input(node.from);
            node.to = to.max(node.from);
        }
        for id in 0..self.nodes.len() {
            let mut conjuncts = std::mem::take(&mut self.nodes[id].conjuncts);
            for row in &mut conjuncts {
                let mut end = self.nodes[id].from;
                for child in std::mem::take(row) {
                    if let Some(gap) =
                        Node::elision(self.nodes[id].symbol, end, self.nodes[child].from)
                    {
                        row.push(self.nodes.len());
                        self.nodes.push(gap);
                    }
                    row.push(child);
                    end = self.nodes[child].to;
                }
            }
            self.nodes[id].conjuncts = conjuncts;
        }
        self
    }

    /// In the tree of a rejected input, the node at which it fails.
    pub(crate) fn hole(&self) -> Option<usize> {
        self.hole
    }

    /// Whether a node of such a tree is a symbol that the derivation has not got through.
    pub(crate) fn is_unreached(&self, id: usize) -> bool {
        let node = &self.nodes[id];
        self.hole.is_some()
            && node.rule.is_none()
            && !node.is_elided
            && (node.symbol.is_nonterminal() || node.from == node.to)
    }

    /// The same tree, in which no node says that it has alternatives.
    pub(crate) fn unmarked(&self) -> Tree {
        let mut tree = self.clone();
        tree.nodes
            .iter_mut()
            .for_each(|node| node.has_alternatives = false);
        tree
    }

    /// The nodes. The first is the root.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The rule at a node, if it has conjuncts that are negated or are contexts. Those hold, and have no
    /// children. The tree of a rejected input has none, since there they need not hold.
    pub(crate) fn rule_with_conditions(&self, id: usize) -> Option<RuleId> {
        self.nodes[id].rule_id().filter(|_| self.hole.is_none())
    }

    /// Each node once, after all its children.
    pub(crate) fn postorder(&self) -> Vec<usize> {
        enum Visit {
            Enter(usize),
            Leave(usize),
        }
        let mut order = Vec::with_capacity(self.nodes.len());
        let mut seen = vec![false; self.nodes.len()];
        let mut stack = vec![Visit::Enter(0)];
        while let Some(visit) = stack.pop() {
            match visit {
                Visit::Leave(id) => order.push(id),
                Visit::Enter(id) if seen[id] => {}
                Visit::Enter(id) => {
                    seen[id] = true;
                    stack.push(Visit::Leave(id));
                    stack.extend(self.nodes[id].children().rev().map(Visit::Enter));
                }
            }
        }
        order
    }

    /// For each node, whether `other` lacks a node with the same rule and children over the same
    /// substrings.
    pub(crate) fn differences(&self, other: &Tree) -> Vec<bool> {
        let theirs: FxHashSet<Outline> =
            other.nodes.iter().map(|node| other.outline(node)).collect();
        self.nodes
            .iter()
            .map(|node| !theirs.contains(&self.outline(node)))
            .collect()
    }

    fn outline(&self, node: &Node) -> Outline {
        Outline {
            symbol: node.symbol,
            span: node.from..node.to,
            rule: node.rule_id(),
            cuts: node.children().map(|child| self.nodes[child].to).collect(),
        }
    }
}

/// A node as it can be compared between two trees.
#[derive(PartialEq, Eq, Hash)]
struct Outline {
    symbol: Symbol,
    span: std::ops::Range<usize>,
    rule: Option<RuleId>,
    /// Where each child ends.
    cuts: Vec<usize>,
}
