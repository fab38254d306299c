//! A tree as the rules were written: without helpers, and with the text of its leaves.

use super::tree::Chain;
use super::{Node, Question, Tree};
use crate::grammar::{Capability, Grammar, Input};

struct Rewriter<'a> {
    old: &'a Tree,
    grammar: &'a Grammar,
    input: &'a Input,
    folds_chains: bool,
    nodes: Vec<Node>,
    /// For each old node that has been met, its new one.
    numbers: Vec<Option<usize>>,
    /// The new nodes that still have the children of an old one.
    unfinished: Vec<usize>,
}

impl Rewriter<'_> {
    /// A helper with several conjuncts stays, since its children are not one row.
    fn is_spliced(&self, id: usize) -> bool {
        let node = &self.old.nodes()[id];
        self.grammar.helper(node.symbol).is_some()
            && node.conjuncts.len() == 1
            && self.old.hole() != Some(id)
    }

    /// The children with each helper's own in its place. A choice within a helper is noted.
    fn spliced(&self, children: &[usize], has_alternatives: &mut bool) -> Vec<usize> {
        let mut row = Vec::new();
        let mut pending: Vec<usize> = children.iter().rev().copied().collect();
        while let Some(id) = pending.pop() {
            if self.is_spliced(id) {
                *has_alternatives |= self.old.nodes()[id].has_alternatives;
                pending.extend(self.old.nodes()[id].children().rev());
            } else {
                row.push(id);
            }
        }
        row
    }

    fn is_read_leaf(&self, id: usize) -> bool {
        let node = &self.old.nodes()[id];
        node.symbol.is_terminal() && node.from < node.to && self.old.hole() != Some(id)
    }

    fn text(&self, from: usize, to: usize) -> Box<str> {
        self.input.text()[self.input.bytes(from, to)].into()
    }

    fn number(&mut self, id: usize) -> usize {
        if let Some(known) = self.numbers[id] {
            return known;
        }
        let mut node = self.old.nodes()[id].clone();
        // The positions of a derivation under way are not those of the input.
        if self.is_read_leaf(id)
            && !self.grammar.is_plain()
            && self.grammar.serves(Capability::Forest)
        {
            node.note = Some(self.text(node.from, node.to));
        }
        self.unfinished.push(self.nodes.len());
        self.nodes.push(node);
        *self.numbers[id].insert(self.nodes.len() - 1)
    }

    /// Characters in a row become one leaf, and so do elided nodes.
    fn numbered(&mut self, row: &[usize]) -> Vec<usize> {
        let has_characters = self.grammar.alphabet().is_some();
        let runs: Vec<&[usize]> = row
            .chunk_by(|&one, &next| {
                let are_elided = [one, next].iter().all(|&id| self.old.nodes()[id].is_elided);
                are_elided || (has_characters && self.is_read_leaf(one) && self.is_read_leaf(next))
            })
            .collect();
        let number = |run: &[usize]| match *run {
            [first, .., last] => {
                let first = &self.old.nodes()[first];
                let to = self.old.nodes()[last].to;
                let note = (!first.is_elided).then(|| self.text(first.from, to));
                self.nodes.push(Node {
                    to,
                    note,
                    ..first.clone()
                });
                self.nodes.len() - 1
            }
            _ => self.number(run[0]),
        };
        runs.into_iter().map(number).collect()
    }

    /// What such a node negates is drawn under it, so it is no mere link of a chain.
    fn has_negation(&self, node: &Node) -> bool {
        node.rule_id()
            .is_some_and(|rule| self.grammar.rule(rule).has_negation())
    }

    /// The one child of a node, if that goes on as a chain of unit rules.
    fn next_link(&self, rows: &[Vec<usize>]) -> Option<&Node> {
        let [row] = rows else { return None };
        let [only] = row[..] else { return None };
        let child = &self.old.nodes()[only];
        (self.folds_chains
            && child.rule.is_some()
            && !self.has_negation(child)
            && self.old.hole() != Some(only))
        .then_some(child)
    }

    fn finish(&mut self, new: usize) {
        let mut has_alternatives = self.nodes[new].has_alternatives;
        let mut rows = std::mem::take(&mut self.nodes[new].conjuncts);
        let mut chain: Option<Chain> = None;
        loop {
            rows = rows
                .iter()
                .map(|row| self.spliced(row, &mut has_alternatives))
                .collect();
            let Some(link) = self
                .next_link(&rows)
                .filter(|_| !self.has_negation(&self.nodes[new]))
            else {
                break;
            };
            has_alternatives |= link.has_alternatives;
            chain = link.rule_id().map(|last| Chain {
                last,
                has_middle: chain.is_some(),
            });
            rows = link.conjuncts.clone();
        }
        self.nodes[new].chain = chain;
        self.nodes[new].conjuncts = rows.iter().map(|row| self.numbered(row)).collect();
        self.nodes[new].has_alternatives = has_alternatives;
    }
}

impl Tree {
    /// The root, or the half under it where `EOF` has split the start rule in two.
    pub(crate) fn written_root(&self, grammar: &Grammar) -> usize {
        let root = &self.nodes()[0];
        let is_entry = grammar
            .written()
            .splits
            .iter()
            .any(|split| root.symbol == split.entry.into());
        root.children()
            .next()
            .filter(|_| is_entry && self.hole() != Some(0))
            .unwrap_or(0)
    }

    /// The lowest node that the author has named over the token after this position.
    pub(crate) fn smallest_over(&self, grammar: &Grammar, token: usize) -> Option<Question> {
        let nodes = self.nodes();
        let downwards = std::iter::successors(nodes.first(), |node| {
            node.children()
                .map(|child| &nodes[child])
                .find(|child| (child.from..child.to).contains(&token))
        });
        downwards
            .filter(|node| grammar.helper(node.symbol).is_none())
            .filter_map(Node::question)
            .last()
    }
    /// The tree for people to look at. With `folds_chains`, each chain of unit rules is one node.
    pub(crate) fn readable(&self, grammar: &Grammar, input: &Input, folds_chains: bool) -> Tree {
        let mut rewriter = Rewriter {
            old: self,
            grammar,
            input,
            folds_chains,
            nodes: Vec::new(),
            numbers: vec![None; self.nodes().len()],
            unfinished: Vec::new(),
        };
        rewriter.number(self.written_root(grammar));
        rewriter.nodes[0].has_alternatives |= self.nodes()[0].has_alternatives;
        while let Some(new) = rewriter.unfinished.pop() {
            rewriter.finish(new);
        }
        let hole = self.hole().and_then(|hole| rewriter.numbers[hole]);
        Tree::with_hole(rewriter.nodes, hole)
    }
}
