//! A tree of a context-free grammar in four bytes a rule, and none a token.
//!
//! It is the list of the applied rules, each after those of its children. With the rules
//! 0: `E -> E + T`, 1: `E -> T` and 2: `T -> a`, the tree of `a+a` is `2 1 2 0`. A rule says how many
//! children it has, so the list says everything.
//!
//! No entry holds a position. The list is kept in [`Block`]s, and the trees of a text before and after
//! an edit share all the blocks that the edit has not touched.

mod excerpt;
mod preorder;

pub(crate) use excerpt::Excerpt;
pub(crate) use preorder::Event;

use super::Question;
use crate::grammar::{Grammar, RuleId, Symbol};
use std::sync::Arc;

/// A rule as it is applied at a node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Application(u32);

impl Application {
    const HAS_ALTERNATIVES: u32 = 1 << 31;

    #[inline]
    pub fn new(rule: u32, has_alternatives: bool) -> Self {
        Application(
            rule | if has_alternatives {
                Self::HAS_ALTERNATIVES
            } else {
                0
            },
        )
    }

    #[inline]
    fn rule(self) -> RuleId {
        RuleId::new((self.0 & !Self::HAS_ALTERNATIVES) as usize)
    }

    fn has_alternatives(self) -> bool {
        self.0 & Self::HAS_ALTERNATIVES != 0
    }
}

/// How many nonterminals and terminals the body of a rule has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arity {
    inner: u32,
    leaves: u32,
}

pub(super) fn arities(grammar: &Grammar) -> Arc<[Arity]> {
    let arity = |rule| {
        let body = grammar.rule(rule).body();
        let leaves = body.iter().filter(|symbol| symbol.is_terminal()).count() as u32;
        Arity {
            inner: body.len() as u32 - leaves,
            leaves,
        }
    };
    grammar.rule_ids().map(arity).collect()
}

/// A stretch of the list, with sums that let a search pass over it.
///
/// Read backwards, each entry is one subtree that was owed, and owes its own children. A subtree has
/// been read whole when nothing is owed.
#[derive(Debug)]
pub(super) struct Block {
    entries: Box<[Application]>,
    /// How the debt changes over the whole block, and the lowest that this change is on the way.
    debt: isize,
    least_debt: isize,
    leaves: usize,
    has_alternatives: bool,
}

impl Block {
    pub fn new(entries: &[Application], arities: &[Arity]) -> Self {
        let mut block = Block {
            entries: entries.into(),
            debt: 0,
            least_debt: 0,
            leaves: 0,
            has_alternatives: false,
        };
        for entry in entries.iter().rev() {
            let arity = arities[entry.rule().index()];
            block.debt += arity.inner as isize - 1;
            block.least_debt = block.least_debt.min(block.debt);
            block.leaves += arity.leaves as usize;
            block.has_alternatives |= entry.has_alternatives();
        }
        block
    }
}

#[derive(Debug)]
pub(crate) struct FlatTree {
    grammar: Grammar,
    arities: Arc<[Arity]>,
    blocks: Vec<Arc<Block>>,
    /// The index of the first entry of each block, and last the number of entries.
    starts: Vec<usize>,
    tokens: usize,
    /// Whether its parser has seen every other tree, and so has marked the nodes that have
    /// alternatives.
    pub knows_alternatives: bool,
}

/// A node of a [`FlatTree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cursor {
    pub symbol: Symbol,
    pub from: usize,
    pub to: usize,
    /// The entries of its subtree. The last is its own, and a token has none.
    first_entry: usize,
    end_entry: usize,
}

impl FlatTree {
    pub(super) fn new(
        grammar: &Grammar,
        arities: Arc<[Arity]>,
        blocks: Vec<Arc<Block>>,
        knows_alternatives: bool,
    ) -> Self {
        let mut starts = vec![0];
        for block in &blocks {
            starts.push(starts[starts.len() - 1] + block.entries.len());
        }
        FlatTree {
            grammar: grammar.clone(),
            tokens: blocks.iter().map(|block| block.leaves).sum(),
            arities,
            blocks,
            starts,
            knows_alternatives,
        }
    }

    /// Whether the input has another tree, if that is known.
    pub fn is_ambiguous(&self) -> Option<bool> {
        self.knows_alternatives
            .then(|| self.blocks.iter().any(|block| block.has_alternatives))
    }

    /// The rule of each node.
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.blocks
            .iter()
            .flat_map(|block| &block.entries)
            .map(|entry| entry.rule())
    }

    fn entry_count(&self) -> usize {
        self.starts[self.blocks.len()]
    }

    pub fn root(&self) -> Cursor {
        Cursor {
            symbol: self.grammar.start().into(),
            from: 0,
            to: self.tokens,
            first_entry: 0,
            end_entry: self.entry_count(),
        }
    }

    fn block_of(&self, entry: usize) -> usize {
        self.starts.partition_point(|&start| start <= entry) - 1
    }

    fn application(&self, node: Cursor) -> Option<Application> {
        let own = node
            .end_entry
            .checked_sub(1)
            .filter(|_| node.symbol.is_nonterminal())?;
        let block = self.block_of(own);
        Some(self.blocks[block].entries[own - self.starts[block]])
    }

    /// The first entry and the number of tokens of the subtree whose entries end here.
    fn measure(&self, end_entry: usize) -> (usize, usize) {
        let mut debt = 1;
        let mut leaves = 0;
        for number in (0..=self.block_of(end_entry - 1)).rev() {
            let block = &self.blocks[number];
            let length = block.entries.len().min(end_entry - self.starts[number]);
            if length == block.entries.len() && debt + block.least_debt > 0 {
                debt += block.debt;
                leaves += block.leaves;
                continue;
            }
            for (place, entry) in block.entries[..length].iter().enumerate().rev() {
                let arity = self.arities[entry.rule().index()];
                debt += arity.inner as isize - 1;
                leaves += arity.leaves as usize;
                if debt == 0 {
                    return (self.starts[number] + place, leaves);
                }
            }
        }
        (0, leaves)
    }

    /// The children of a node, from the last to the first.
    pub fn children_backwards(&self, node: Cursor) -> impl Iterator<Item = Cursor> + '_ {
        let rule = self
            .application(node)
            .map(|it| self.grammar.rule(it.rule()));
        let body = rule.map_or(&[][..], |rule| rule.body());
        let first_inner = body.iter().position(|symbol| symbol.is_nonterminal());
        let mut to = node.to;
        let mut end_entry = node.end_entry.saturating_sub(1);
        body.iter().enumerate().rev().map(move |(place, &symbol)| {
            let (first_entry, from) = match symbol {
                Symbol::Terminal(_) => (end_entry, to - 1),
                // It has all that is left, so the long side of a left recursion is never read.
                _ if Some(place) == first_inner => (node.first_entry, node.from + place),
                Symbol::Nonterminal(_) => {
                    let (first_entry, tokens) = self.measure(end_entry);
                    (first_entry, to - tokens)
                }
            };
            let child = Cursor {
                symbol,
                from,
                to,
                first_entry,
                end_entry,
            };
            (to, end_entry) = (from, first_entry);
            child
        })
    }

    /// The lowest node that the author has named over the token after this position.
    pub fn smallest_over(&self, token: usize) -> Option<Question> {
        let below = |&node: &Cursor| {
            self.children_backwards(node)
                .find(|child| (child.from..child.to).contains(&token))
        };
        let named = |node: Cursor| {
            let nonterminal = node
                .symbol
                .nonterminal()
                .filter(|&it| self.grammar.helper(it).is_none())?;
            Some(Question {
                nonterminal,
                from: node.from,
                to: node.to,
            })
        };
        std::iter::successors(Some(self.root()), below)
            .filter_map(named)
            .last()
    }
}
