//! The part of a long tree that lies over a few tokens, small enough to be drawn at every key.

use super::{Cursor, FlatTree};
use crate::forest::{Node, Tree};
use std::ops::Range;

/// Of a longer chain of nodes that lead to the tokens and have nothing else over them, so many are
/// kept at the top and at the bottom. A list of 10,000 statements is such a chain.
const CHAIN_TOP: usize = 12;
const CHAIN_BOTTOM: usize = 36;

/// The tokens that an excerpt is of.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt(Range<usize>);

impl Excerpt {
    /// It has so many tokens on each side of its middle.
    const REACH: usize = 100;

    pub fn around(token: usize) -> Self {
        Excerpt(token.saturating_sub(Self::REACH)..token + Self::REACH)
    }

    /// Whether it has anything of the substring between two positions.
    pub fn touches(&self, from: usize, to: usize) -> bool {
        from < self.0.end && (self.0.start < to || self.0.start == from)
    }
}

impl FlatTree {
    /// The first child that an excerpt touches, if that is the only one.
    fn only_way_down(&self, node: Cursor, excerpt: &Excerpt) -> Option<Cursor> {
        let mut touched = self
            .children_backwards(node)
            .filter(|child| excerpt.touches(child.from, child.to));
        touched
            .next()
            .filter(|only| only.symbol.is_nonterminal() && touched.next().is_none())
    }

    /// A tree in which each subtree outside the excerpt is one [elided](Node::elision) node.
    pub fn excerpt(&self, excerpt: &Excerpt) -> Tree {
        /// A node that has no children yet. `chain` is the rest of the chain that it is in, with the
        /// lowest node first.
        struct Open {
            id: usize,
            cursor: Cursor,
            chain: Vec<Cursor>,
        }
        let root = self.root();
        let mut nodes = vec![Node::new(root.symbol, root.from, root.to)];
        let mut open = vec![Open {
            id: 0,
            cursor: root,
            chain: Vec::new(),
        }];
        while let Some(Open {
            id,
            cursor,
            mut chain,
        }) = open.pop()
        {
            let Some(application) = self.application(cursor) else {
                continue;
            };
            if chain.is_empty() {
                let below = |&node: &Cursor| self.only_way_down(node, excerpt);
                chain = std::iter::successors(below(&cursor), below).collect();
                chain.drain(
                    CHAIN_TOP.min(chain.len())
                        ..chain
                            .len()
                            .saturating_sub(CHAIN_BOTTOM)
                            .max(CHAIN_TOP.min(chain.len())),
                );
                chain.reverse();
            }
            let first = nodes.len();
            let mut children: Vec<Cursor> = self.children_backwards(cursor).collect();
            children.reverse();
            for child in children {
                if !excerpt.touches(child.from, child.to) {
                    nodes.extend(Node::elision(cursor.symbol, child.from, child.to));
                    continue;
                }
                // Where links of the chain are left out, this is far below the child.
                let shown = chain.pop().unwrap_or(child);
                nodes.extend(Node::elision(cursor.symbol, child.from, shown.from));
                open.push(Open {
                    id: nodes.len(),
                    cursor: shown,
                    chain: std::mem::take(&mut chain),
                });
                nodes.push(Node::new(shown.symbol, shown.from, shown.to));
                nodes.extend(Node::elision(cursor.symbol, shown.to, child.to));
            }
            nodes[id].conjuncts = vec![(first..nodes.len()).collect()];
            nodes[id].rule = Some(application.rule().index());
            nodes[id].has_alternatives = application.has_alternatives();
        }
        Tree::new(nodes)
    }
}
