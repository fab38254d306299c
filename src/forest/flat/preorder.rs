//! Goes through a whole flat tree from the top, in time that is linear in its size.

use super::{Application, FlatTree};
use crate::budget::{Budget, Stop};
use crate::forest::{Node, Tree};
use crate::grammar::{Nonterminal, Symbol};

/// What a [`Node`] takes with its list of children, for the budget.
const BYTES_PER_NODE: usize = size_of::<Node>() + 64;

pub(crate) enum Event {
    Enter(Nonterminal),
    /// The token after this position.
    Leaf(usize),
    Leave(Nonterminal),
}

/// An inner node, and the size of its subtree.
#[derive(Clone, Copy, Default)]
struct Measured {
    application: Application,
    inner_nodes: u32,
    tokens: u32,
}

impl FlatTree {
    /// The inner nodes, each before its children.
    ///
    /// The list read backwards has each node before its children, but those from right to left.
    /// Writing each node when its last child is done, and from the back, turns that round.
    fn preorder<T: Clone + Default>(&self, keep: impl Fn(Measured) -> T) -> Vec<T> {
        struct Open {
            node: Measured,
            children_left: u32,
        }
        let mut order = vec![T::default(); self.entry_count()];
        let mut free = order.len();
        let mut open: Vec<Open> = Vec::new();
        for block in self.blocks.iter().rev() {
            for &application in block.entries.iter().rev() {
                let arity = self.arities[application.rule().index()];
                let mut node = Measured {
                    application,
                    inner_nodes: 1,
                    tokens: arity.leaves,
                };
                let mut children_left = arity.inner;
                while children_left == 0 {
                    free -= 1;
                    order[free] = keep(node);
                    let Some(parent) = open.pop() else {
                        return order;
                    };
                    node = Measured {
                        application: parent.node.application,
                        inner_nodes: parent.node.inner_nodes + node.inner_nodes,
                        tokens: parent.node.tokens + node.tokens,
                    };
                    children_left = parent.children_left - 1;
                }
                open.push(Open {
                    node,
                    children_left,
                });
            }
        }
        order
    }

    /// Tells of each node and token, from left to right.
    pub fn walk<E>(&self, mut visit: impl FnMut(Event) -> Result<(), E>) -> Result<(), E> {
        let rules = self.grammar.rules().iter();
        let rules: Vec<(Nonterminal, &[Symbol])> =
            rules.map(|rule| (rule.head, rule.body())).collect();
        let mut open = Vec::new();
        let mut position = 0;
        for application in self.preorder(|node| node.application) {
            let (mut head, mut rest) = rules[application.rule().index()];
            visit(Event::Enter(head))?;
            // On to the next nonterminal, in this rule or in one above.
            loop {
                match rest.split_first() {
                    Some((Symbol::Terminal(_), further)) => {
                        visit(Event::Leaf(position))?;
                        position += 1;
                        rest = further;
                    }
                    Some((Symbol::Nonterminal(_), further)) => {
                        open.push((head, further));
                        break;
                    }
                    None => {
                        visit(Event::Leave(head))?;
                        let Some(parent) = open.pop() else { break };
                        (head, rest) = parent;
                    }
                }
            }
        }
        Ok(())
    }

    /// Gives each node of the [`Tree`] that this is, in the order of their indices, without keeping
    /// any.
    pub fn for_each_node<E>(&self, mut visit: impl FnMut(&Node) -> Result<(), E>) -> Result<(), E> {
        let order = self.preorder(|node| node);
        let mut inner = Node {
            conjuncts: vec![Vec::new()],
            ..Node::new(self.grammar.start().into(), 0, 0)
        };
        let mut pending = vec![inner.symbol];
        let mut position = 0;
        let mut inner_nodes = 0;
        while let Some(symbol) = pending.pop() {
            if symbol.is_terminal() {
                visit(&Node::new(symbol, position, position + 1))?;
                position += 1;
                continue;
            }
            let own = order[inner_nodes];
            inner_nodes += 1;
            let body = self.grammar.rule(own.application.rule()).body();
            // A node's index is the number of inner nodes and of tokens before it.
            let (mut inner_before, mut tokens_before) = (inner_nodes, position);
            inner.conjuncts[0].clear();
            for child in body {
                inner.conjuncts[0].push(inner_before + tokens_before);
                if child.is_terminal() {
                    tokens_before += 1;
                } else {
                    tokens_before += order[inner_before].tokens as usize;
                    inner_before += order[inner_before].inner_nodes as usize;
                }
            }
            (inner.symbol, inner.from, inner.to) = (symbol, position, tokens_before);
            inner.rule = Some(own.application.rule().index());
            inner.has_alternatives = own.application.has_alternatives();
            visit(&inner)?;
            pending.extend(body.iter().rev());
        }
        Ok(())
    }

    /// The same tree with a [`Node`] for everything, which takes some forty times the memory.
    pub fn to_tree(&self, budget: &Budget) -> Result<Tree, Stop> {
        let count = self.entry_count() + self.tokens;
        budget.hold(count * BYTES_PER_NODE)?;
        let mut meter = budget.meter();
        let mut nodes = Vec::with_capacity(count);
        self.for_each_node(|node| {
            nodes.push(node.clone());
            meter.spend(1)
        })?;
        Ok(Tree::new(nodes))
    }
}
