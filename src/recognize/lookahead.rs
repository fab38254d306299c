//! Which slots can still matter, given the next token. Only verdicts use this, since it leaves cells incomplete.

use super::trie::{Slot, Trie};
use crate::grammar::{Symbol, Terminal, components};

/// The most words that one table may have. Past that, terminals share bits, which only prunes less.
const MAX_TABLE_WORDS: usize = 1 << 21;

#[derive(Debug)]
struct Rows {
    words: Vec<u64>,
    width: usize,
}

impl Rows {
    fn new(count: usize, width: usize) -> Self {
        Rows { words: vec![0; count * width], width }
    }

    fn row(&self, row: usize) -> &[u64] {
        &self.words[row * self.width..][..self.width]
    }

    fn set(&mut self, row: usize, bit: usize) {
        self.words[row * self.width + bit / 64] |= 1 << (bit % 64);
    }

    fn add(&mut self, row: usize, other: &[u64]) {
        self.words[row * self.width..].iter_mut().zip(other).for_each(|(word, bits)| *word |= bits);
    }

    fn add_own(&mut self, row: usize, other: usize) {
        for at in 0..self.width {
            self.words[row * self.width + at] |= self.words[other * self.width + at];
        }
    }

    /// Makes each row include the rows that its edges lead to, directly or not.
    fn close(&mut self, count: usize, edges: &[(usize, usize)]) {
        let component = components(count, edges.iter().copied());
        let mut merged = Rows::new(count, self.width);
        for (row, &number) in component.iter().enumerate() {
            merged.add(number as usize, self.row(row));
        }
        let mut links: Vec<(u32, u32)> = edges.iter().map(|&(from, to)| (component[from], component[to])).collect();
        links.sort_unstable();
        links.dedup();
        for (from, to) in links {
            merged.add_own(from as usize, to as usize);
        }
        for (row, &number) in component.iter().enumerate() {
            self.add(row, merged.row(number as usize));
        }
    }
}

/// A token as a bit of the tables.
#[derive(Clone, Copy)]
pub(super) struct Next<'a> {
    tables: &'a Lookahead,
    word: usize,
    mask: u64,
}

impl Next<'_> {
    /// Whether a dotted conjunct can go on with this token, or a finished nonterminal be followed by it.
    #[inline]
    pub fn continues(self, slot: Slot) -> bool {
        self.tables.viable.words[slot as usize * self.tables.viable.width + self.word] & self.mask != 0
    }

    /// Whether a string of the nonterminal can start with this token.
    #[inline]
    pub fn starts(self, nonterminal: Slot) -> bool {
        self.tables.first.words[nonterminal as usize * self.tables.first.width + self.word] & self.mask != 0
    }
}

/// FIRST and FOLLOW over all conjuncts, negated ones too, so that whatever a verdict needs is computed exactly.
#[derive(Debug)]
pub(super) struct Lookahead {
    first: Rows,
    viable: Rows,
}

/// Bit 0 is the end of the input.
fn bit(token: Option<Terminal>, width: usize) -> usize {
    token.map_or(0, |terminal| {
        if terminal.index() < width * 64 - 1 { 1 + terminal.index() } else { 1 + terminal.index() % (width * 64 - 1) }
    })
}

impl Lookahead {
    pub fn new(trie: &Trie) -> Self {
        let (grammar, roots, count) = (&trie.grammar, trie.roots as usize, trie.nodes.len());
        let width = (grammar.terminals().len() + 1).div_ceil(64).min(MAX_TABLE_WORDS / count.max(1)).max(1);
        let steps =
            || trie.nodes.iter().enumerate().filter_map(|(slot, node)| Some((slot, node.head.index(), node.step?)));

        let (mut first, mut edges) = (Rows::new(roots, width), Vec::new());
        for (_, head, (_, symbol)) in steps().filter(|(_, _, (parent, _))| trie.node(*parent).diagonal) {
            match symbol {
                Symbol::Terminal(terminal) => first.set(head, bit(Some(terminal), width)),
                Symbol::Nonterminal(inner) => edges.push((head, inner.index())),
            }
        }
        for free in trie.rules.iter().filter(|ends| ends.positive.is_empty()) {
            (1..width * 64).for_each(|any| first.set(free.head as usize, any));
        }
        first.close(roots, &edges);

        // Children have higher numbers than their parents, so one pass backwards finds what may come after a dot.
        let (mut viable, mut may_end) = (Rows::new(count, width), vec![false; count]);
        trie.rules
            .iter()
            .flat_map(|ends| ends.positive.iter().chain(&ends.negated))
            .for_each(|&end| may_end[end as usize] = true);
        let (mut follow, mut edges) = (Rows::new(roots, width), Vec::new());
        for (slot, head, (parent, symbol)) in steps().rev() {
            let parent = parent as usize;
            match symbol {
                Symbol::Terminal(terminal) => viable.set(parent, bit(Some(terminal), width)),
                Symbol::Nonterminal(inner) => {
                    follow.add(inner.index(), viable.row(slot));
                    edges.extend(may_end[slot].then_some((inner.index(), head)));
                    viable.add(parent, first.row(inner.index()));
                    if grammar.is_nullable(inner) {
                        viable.add_own(parent, slot);
                        may_end[parent] |= may_end[slot];
                    }
                }
            }
        }
        follow.set(grammar.start().index(), bit(None, width));
        follow.close(roots, &edges);
        for (slot, head, _) in steps().filter(|&(slot, ..)| may_end[slot]) {
            viable.add(slot, follow.row(head));
        }
        viable.words[..roots * width].copy_from_slice(&follow.words);
        Lookahead { first, viable }
    }

    /// `None` is the end of the input.
    #[inline]
    pub fn next(&self, token: Option<Terminal>) -> Next<'_> {
        let bit = bit(token, self.viable.width);
        Next { tables: self, word: bit / 64, mask: 1 << (bit % 64) }
    }
}
