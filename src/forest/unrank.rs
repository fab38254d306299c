//! Finds the tree with a given index.
//!
//! At a vertex with finitely many trees, the choices take consecutive ranges, and a choice deals its index out to
//! its children as digits. With infinitely many, each choice first gets one tree, then the finite ones get the rest
//! of theirs, and then the infinite ones take turns. An index so shrinks on every way round a cycle, index 0 follows
//! the safe choices, and every tree has exactly one index.

use super::{Count, Forest, Node, Tree, Vertex};
use crate::budget::Stop;
use crate::grammar::Symbol;
use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;

struct Pick {
    choice: usize,
    /// The index of each child, last first.
    indices: Vec<BigUint>,
    has_alternatives: bool,
}

impl Pick {
    fn next_index(&mut self) -> BigUint {
        self.indices.pop().unwrap_or_default()
    }
}

#[derive(Default)]
struct Building {
    nodes: Vec<Node>,
    known: FxHashMap<(Vertex, BigUint), usize>,
    leaves: FxHashMap<usize, usize>,
    open: Vec<(usize, Vertex, BigUint)>,
}

impl Building {
    fn inner(&mut self, symbol: Symbol, vertex: Vertex, index: BigUint) -> usize {
        *self.known.entry((vertex, index)).or_insert_with_key(|(_, index)| {
            self.open.push((self.nodes.len(), vertex, index.clone()));
            self.nodes.push(Node::new(symbol, vertex.span().0, vertex.span().1));
            self.nodes.len() - 1
        })
    }

    fn leaf(&mut self, symbol: Symbol, at: usize) -> usize {
        *self.leaves.entry(at).or_insert_with(|| {
            self.nodes.push(Node::new(symbol, at, at + 1));
            self.nodes.len() - 1
        })
    }
}

impl Forest<'_> {
    /// The tree with this index, counted from 0, if there are so many. The first is built without counting.
    pub fn tree(&mut self, index: &BigUint) -> Result<Option<Tree>, Stop> {
        if !self.has_trees() || (!index.is_zero() && !self.count()?.exceeds(index)) {
            return Ok(None);
        }
        let mut building = Building::default();
        building.inner(self.trie.node(self.root.slot).head.into(), self.root, index.clone());
        while let Some((id, vertex, index)) = building.open.pop() {
            let mut rule = self.pick(vertex, index)?;
            let mut conjuncts = Vec::new();
            for &end in &self.trie.rules[rule.choice].positive {
                let mut children = Vec::new();
                let mut prefix = Vertex { slot: end, ..vertex };
                let mut index = if end < self.trie.roots { BigUint::zero() } else { rule.next_index() };
                while let Some((parent, symbol)) = self.trie.node(prefix.slot).step {
                    let mut split = self.pick(prefix, index)?;
                    index = if parent < self.trie.roots { BigUint::zero() } else { split.next_index() };
                    children.push(match symbol {
                        Symbol::Terminal(_) => building.leaf(symbol, split.choice),
                        Symbol::Nonterminal(inner) => building.inner(
                            symbol,
                            Vertex::new(inner.0, split.choice, prefix.span().1),
                            split.next_index(),
                        ),
                    });
                    rule.has_alternatives |= split.has_alternatives;
                    prefix = Vertex::new(parent, prefix.span().0, split.choice);
                }
                self.meter.keep(128 + children.len() * 128)?;
                children.reverse();
                conjuncts.push(children);
            }
            let node = &mut building.nodes[id];
            (node.rule, node.conjuncts, node.has_alternatives) = (Some(rule.choice), conjuncts, rule.has_alternatives);
        }
        Ok(Some(Tree::new(building.nodes)))
    }

    fn pick(&mut self, vertex: Vertex, index: BigUint) -> Result<Pick, Stop> {
        let choices = self.safe_choices(vertex, if index.is_zero() { 2 } else { usize::MAX })?;
        let (at, index) = if index.is_zero() { (0, index) } else { self.choose(vertex, &choices, index) };
        let choice = choices[at];
        let indices = if index.is_zero() { Vec::new() } else { self.deal(vertex, choice, index) };
        Ok(Pick { choice, indices, has_alternatives: choices.len() > 1 })
    }

    /// The place of the choice that has this index, and the index among the trees of that choice.
    fn choose(&self, vertex: Vertex, choices: &[usize], mut index: BigUint) -> (usize, BigUint) {
        let infinite = self.counts.get(&vertex).and_then(Count::finite).is_none();
        let taken = u32::from(infinite);
        if infinite {
            match index.to_usize().filter(|&small| small < choices.len()) {
                Some(small) => return (small, BigUint::zero()),
                None => index -= choices.len(),
            }
        }
        let mut endless = Vec::new();
        for (at, &choice) in choices.iter().enumerate() {
            match self.product(&self.counts, vertex, choice).map(|count| count - taken) {
                Some(count) if index < count => return (at, index + taken),
                Some(count) => index -= count,
                None => endless.push(at),
            }
        }
        let turns = endless.len().max(1);
        let turn = (&index % turns).to_usize().and_then(|turn| endless.get(turn));
        (turn.copied().unwrap_or(0), index / turns + taken)
    }

    fn deal(&self, vertex: Vertex, choice: usize, mut index: BigUint) -> Vec<BigUint> {
        let mut counts: Vec<_> =
            self.children(vertex, choice).map(|child| self.counts.get(&child).and_then(Count::finite)).collect();
        counts.reverse();
        let mut indices = vec![BigUint::zero(); counts.len()];
        for (digit, count) in indices.iter_mut().zip(&counts).filter_map(|(digit, count)| Some((digit, (*count)?))) {
            (*digit, index) = (&index % count, &index / count);
        }
        let mut endless = (0..counts.len()).filter(|&at| counts[at].is_none()).peekable();
        while let Some(at) = endless.next() {
            (indices[at], index) = if endless.peek().is_some() { unpair(index) } else { (index, BigUint::zero()) };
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
