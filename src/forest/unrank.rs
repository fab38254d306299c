//! Finds the tree with a given index.
//!
//! At a vertex with finitely many trees, the choices take consecutive ranges, and a choice deals
//! its index out to its children as digits. With infinitely many, each choice first gets one tree,
//! then the finite ones get the rest of theirs, and then the infinite ones take turns. An index so
//! shrinks on every way round a cycle, index 0 follows the safe choices, and every tree has exactly
//! one index.

use super::choices::Choice;
use super::{Forest, Node, Tree, Vertex};
use crate::budget::Stop;
use crate::grammar::Symbol;
use crate::recognize::trie::Slot;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;

/// What a node and its entries in the tables take, for the budget.
const BYTES_PER_NODE: usize = 128;

/// The choice that a tree makes at a vertex.
struct Pick {
    choice: Choice,
    /// The index of each child, last first.
    indices: Vec<BigUint>,
    has_alternatives: bool,
}

impl Pick {
    fn next_index(&mut self) -> BigUint {
        self.indices.pop().unwrap_or_default()
    }
}

/// A node that has no children yet, and the index that its subtree has among those of its vertex.
struct Open {
    id: usize,
    vertex: Vertex,
    index: BigUint,
}

#[derive(Default)]
struct Building {
    nodes: Vec<Node>,
    /// Without conjunction, only a subtree over ε can come twice.
    has_conjunction: bool,
    /// The node of each subtree, so that equal ones are shared.
    known: FxHashMap<(Vertex, BigUint), usize>,
    /// The node of the token after each position.
    leaves: FxHashMap<usize, usize>,
    open: Vec<Open>,
}

impl Building {
    fn inner(&mut self, symbol: Symbol, vertex: Vertex, index: BigUint) -> usize {
        let (from, to) = vertex.span();
        let id = self.nodes.len();
        if self.has_conjunction || from == to {
            let known = *self.known.entry((vertex, index.clone())).or_insert(id);
            if known != id {
                return known;
            }
        }
        self.open.push(Open { id, vertex, index });
        self.nodes.push(Node::new(symbol, from, to));
        id
    }

    fn leaf(&mut self, symbol: Symbol, at: usize) -> usize {
        let id = self.nodes.len();
        if self.has_conjunction {
            let known = *self.leaves.entry(at).or_insert(id);
            if known != id {
                return known;
            }
        }
        self.nodes.push(Node::new(symbol, at, at + 1));
        id
    }
}

impl Forest<'_> {
    /// The tree with this index, counted from 0, if there are so many. The first is built without
    /// counting.
    ///
    /// # Errors
    ///
    /// Stops where the budget is spent. Any tree but the first also fails as [`count`](Self::count)
    /// does.
    pub fn tree(&mut self, index: &BigUint) -> Result<Option<Tree>, Stop> {
        if !self.has_trees()? || (!index.is_zero() && !self.count()?.exceeds(index)) {
            return Ok(None);
        }
        let mut building = Building {
            has_conjunction: !self.trie.grammar.is_context_free(),
            ..Building::default()
        };
        building.inner(
            self.trie.node(self.root.slot).head.into(),
            self.root,
            index.clone(),
        );
        while let Some(Open { id, vertex, index }) = building.open.pop() {
            let mut pick = self.pick(vertex, index)?;
            let rule = pick.choice.rule();
            let ends = &self.trie.ends(rule).positive;
            let mut conjuncts = Vec::with_capacity(ends.len());
            for &end in ends {
                conjuncts.push(self.conjunct(
                    Vertex {
                        slot: end,
                        ..vertex
                    },
                    &mut pick,
                    &mut building,
                )?);
            }
            let node = &mut building.nodes[id];
            node.rule = Some(rule.index());
            node.conjuncts = conjuncts;
            node.has_alternatives = pick.has_alternatives;
        }
        Ok(Some(Tree::new(building.nodes)))
    }

    /// The children of one conjunct of a picked rule. They are found from the last to the first, a
    /// split at a time.
    fn conjunct(
        &mut self,
        whole: Vertex,
        rule: &mut Pick,
        building: &mut Building,
    ) -> Result<Vec<usize>, Stop> {
        let trie = self.trie;
        // An empty string of symbols is no child, and so was dealt no index.
        let index_for = |slot: Slot, pick: &mut Pick| {
            if trie.is_root(slot) {
                BigUint::zero()
            } else {
                pick.next_index()
            }
        };
        let mut children = Vec::with_capacity(trie.node(whole.slot).depth as usize);
        let mut prefix = whole;
        let mut index = index_for(whole.slot, rule);
        while let Some((parent, symbol)) = trie.node(prefix.slot).step {
            let from = prefix.span().0;
            let mut pick = self.pick(prefix, index)?;
            let middle = pick.choice.split();
            index = index_for(parent, &mut pick);
            children.push(match symbol {
                Symbol::Terminal(_) => building.leaf(symbol, middle),
                Symbol::Nonterminal(inner) => building.inner(
                    symbol,
                    self.last_part(prefix, parent, inner.0, middle),
                    pick.next_index(),
                ),
            });
            rule.has_alternatives |= pick.has_alternatives;
            prefix = Vertex::new(parent, from, middle).in_state(prefix.state);
        }
        self.meter.keep((1 + children.len()) * BYTES_PER_NODE)?;
        children.reverse();
        Ok(children)
    }

    fn pick(&mut self, vertex: Vertex, index: BigUint) -> Result<Pick, Stop> {
        if index.is_zero() {
            // The first tree takes the first choice, and needs only to know whether there is a
            // second.
            let choices = self.safe_choices(vertex, 2)?;
            return Ok(Pick {
                choice: choices[0],
                indices: Vec::new(),
                has_alternatives: choices.len() > 1,
            });
        }
        let choices = self.safe_choices(vertex, usize::MAX)?;
        let (at, index) = self.choose(vertex, &choices, index);
        let choice = choices[at];
        let indices = if index.is_zero() {
            Vec::new()
        } else {
            self.deal(vertex, choice, index)
        };
        Ok(Pick {
            choice,
            indices,
            has_alternatives: choices.len() > 1,
        })
    }

    /// The place of the choice that has this index, and the index among the trees of that choice.
    fn choose(&self, vertex: Vertex, choices: &[Choice], mut index: BigUint) -> (usize, BigUint) {
        let infinite = self.counts.of(vertex).is_none();
        // With infinitely many trees, the first tree of each choice is taken out and numbered
        // before all others.
        let taken = u32::from(infinite);
        if infinite {
            match index.to_usize().filter(|&small| small < choices.len()) {
                Some(small) => return (small, BigUint::zero()),
                None => index -= choices.len(),
            }
        }
        let mut endless = Vec::new();
        for (at, &choice) in choices.iter().enumerate() {
            match self
                .product(&self.counts, vertex, choice)
                .map(|count| count - taken)
            {
                Some(count) if index < count => return (at, index + taken),
                Some(count) => index -= count,
                None => endless.push(at),
            }
        }
        let turns = endless.len().max(1);
        let turn = (&index % turns)
            .to_usize()
            .and_then(|turn| endless.get(turn));
        (turn.copied().unwrap_or(0), index / turns + taken)
    }

    /// The index of each child, last first: a digit for one with finitely many trees, and the rest
    /// for the others.
    fn deal(&self, vertex: Vertex, choice: Choice, mut index: BigUint) -> Vec<BigUint> {
        let mut counts: Vec<_> = self
            .children(vertex, choice)
            .map(|child| self.counts.of(child))
            .collect();
        counts.reverse();
        let mut indices = vec![BigUint::zero(); counts.len()];
        for (digit, count) in indices.iter_mut().zip(&counts) {
            if let Some(count) = *count {
                *digit = &index % count;
                index /= count;
            }
        }
        let mut endless = (0..counts.len())
            .filter(|&at| counts[at].is_none())
            .peekable();
        while let Some(at) = endless.next() {
            if endless.peek().is_none() {
                indices[at] = index;
                break;
            }
            let (own, rest) = unpair(index);
            indices[at] = own;
            index = rest;
        }
        indices
    }
}

/// The inverse of Cantor's pairing function.
fn unpair(index: BigUint) -> (BigUint, BigUint) {
    let diagonal = ((&index * 8_u32 + 1_u32).sqrt() - 1_u32) / 2_u32;
    let second = index - (&diagonal * (&diagonal + 1_u32)) / 2_u32;
    (diagonal - &second, second)
}
