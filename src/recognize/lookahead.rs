//! Which slots can still matter, given the next token. A chart does not use this, since it leaves
//! cells incomplete.

use super::trie::{Slot, Trie};
use crate::grammar::{Symbol, Terminal};
use crate::rows::Rows;

/// The most words that one table may have. Past that, terminals share bits, which only prunes less.
const MAX_TABLE_WORDS: usize = 1 << 19;

/// A token as a bit of the tables.
#[derive(Clone, Copy)]
pub(crate) struct Next<'a> {
    tables: &'a Lookahead,
    word: usize,
    mask: u64,
}

impl Next<'_> {
    /// Whether a dotted conjunct can go on with this token, or a finished nonterminal be followed
    /// by it.
    #[inline]
    pub fn continues(self, slot: Slot) -> bool {
        self.tables.viable.words[slot as usize * self.tables.viable.width + self.word] & self.mask
            != 0
    }

    /// Whether a string of the nonterminal can start with this token.
    #[inline]
    pub fn starts(self, nonterminal: Slot) -> bool {
        self.tables.first.words[nonterminal as usize * self.tables.first.width + self.word]
            & self.mask
            != 0
    }
}

/// FIRST and FOLLOW over all conjuncts, negated ones too, so that whatever a verdict needs is
/// computed exactly.
#[derive(Debug)]
pub(crate) struct Lookahead {
    /// For each nonterminal, the tokens that its strings can start with.
    first: Rows,
    /// For each slot, the tokens that can come next. For a nonterminal's slot that is FOLLOW.
    viable: Rows,
}

/// A node other than a root, and the edge that leads to it.
struct TrieEdge {
    slot: usize,
    head: usize,
    parent: usize,
    symbol: Symbol,
}

/// Parents come before their children.
fn steps(trie: &Trie) -> impl DoubleEndedIterator<Item = TrieEdge> + '_ {
    trie.nodes.iter().enumerate().filter_map(|(slot, node)| {
        let (parent, symbol) = node.step?;
        Some(TrieEdge {
            slot,
            head: node.head.index(),
            parent: parent as usize,
            symbol,
        })
    })
}

fn first_sets(trie: &Trie, width: usize) -> Rows {
    let roots = trie.roots as usize;
    let mut first = Rows::new(roots, width);
    let mut includes = Vec::new();
    for corner in steps(trie).filter(|step| trie.nodes[step.parent].diagonal) {
        match corner.symbol {
            Symbol::Terminal(terminal) => first.set(corner.head, bit(Some(terminal), width)),
            Symbol::Nonterminal(inner) => includes.push((corner.head, inner.index())),
        }
    }
    // A rule with only negated conjuncts may start with anything.
    for free in trie.rules.iter().filter(|ends| ends.positive.is_empty()) {
        (1..width * 64).for_each(|any| first.set(free.head as usize, any));
    }
    first.close(roots, &includes);
    first
}

fn viable_sets(trie: &Trie, first: &Rows) -> Rows {
    let roots = trie.roots as usize;
    let width = first.width;
    let mut viable = Rows::new(trie.nodes.len(), width);
    let mut follow = Rows::new(roots, width);
    let mut includes = Vec::new();

    // Whether a conjunct can end at a node, or after only nullable symbols.
    let mut may_end = vec![false; trie.nodes.len()];
    for &end in trie
        .rules
        .iter()
        .flat_map(|ends| ends.positive.iter().chain(&ends.negated))
    {
        may_end[end as usize] = true;
    }

    // One pass from the children to the parents finds what may come after each dot, within its
    // conjunct.
    for TrieEdge {
        slot,
        head,
        parent,
        symbol,
    } in steps(trie).rev()
    {
        match symbol {
            Symbol::Terminal(terminal) => viable.set(parent, bit(Some(terminal), width)),
            Symbol::Nonterminal(inner) => {
                follow.add(inner.index(), viable.row(slot));
                if may_end[slot] {
                    includes.push((inner.index(), head));
                }
                viable.add(parent, first.row(inner.index()));
                if trie.grammar.is_nullable(inner) {
                    viable.add_own(parent, slot);
                    may_end[parent] |= may_end[slot];
                }
            }
        }
    }
    follow.set(trie.grammar.start().index(), bit(None, width));
    follow.close(roots, &includes);

    // Where a conjunct can end, whatever follows its head can come next too.
    for step in steps(trie).filter(|step| may_end[step.slot]) {
        viable.add(step.slot, follow.row(step.head));
    }
    viable.words[..roots * width].copy_from_slice(&follow.words);
    viable
}

/// Bit 0 is the end of the input.
fn bit(token: Option<Terminal>, width: usize) -> usize {
    let bits = width * 64 - 1;
    match token {
        None => 0,
        // This is asked for every token, so the usual case is spared the division.
        Some(terminal) if terminal.index() < bits => 1 + terminal.index(),
        Some(terminal) => 1 + terminal.index() % bits,
    }
}

impl Lookahead {
    pub fn new(trie: &Trie) -> Self {
        let needed = (trie.grammar.terminals().len() + 1).div_ceil(64);
        let allowed = MAX_TABLE_WORDS / trie.nodes.len().max(1);
        let first = first_sets(trie, needed.min(allowed).max(1));
        Lookahead {
            viable: viable_sets(trie, &first),
            first,
        }
    }

    /// `None` is the end of the input.
    #[inline]
    pub fn next(&self, token: Option<Terminal>) -> Next<'_> {
        let bit = bit(token, self.viable.width);
        Next {
            tables: self,
            word: bit / 64,
            mask: 1 << (bit % 64),
        }
    }
}
