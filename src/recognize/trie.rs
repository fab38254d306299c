//! The dotted conjuncts of a grammar, merged where they have the same head and the same symbols before the dot.
//!
//! Such dotted conjuncts always stand in the same cells, so the engine keeps one origin set for all of them. The
//! node of a head with nothing before the dot stands only on the diagonal. Its number is that of the nonterminal,
//! and the engine uses its place for the origins from which the nonterminal is finished.

use crate::grammar::{Grammar, Nonterminal, Symbol, Terminal, components};
use rustc_hash::FxHashMap;

/// The number of a trie node, or of a nonterminal.
pub(crate) type Slot = u32;

/// A list of lists in one allocation.
#[derive(Debug)]
pub(crate) struct Lists<T> {
    items: Vec<T>,
    starts: Vec<u32>,
}

impl<T: Ord> Lists<T> {
    /// Each list comes out sorted and without repeats.
    fn new(count: usize, mut pairs: Vec<(u32, T)>) -> Self {
        pairs.sort_unstable();
        pairs.dedup();
        let mut starts = vec![0; count + 1];
        for (list, _) in &pairs {
            starts[*list as usize + 1] += 1;
        }
        for list in 0..count {
            starts[list + 1] += starts[list];
        }
        Lists { items: pairs.into_iter().map(|(_, item)| item).collect(), starts }
    }

    #[inline]
    pub fn get(&self, list: u32) -> &[T] {
        match self.starts.get(list as usize..(list as usize).saturating_add(2)) {
            Some(&[start, end]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub head: Nonterminal,
    /// The node before the last symbol, and that symbol. A root has neither.
    pub step: Option<(Slot, Symbol)>,
    /// The number of symbols before the dot.
    pub depth: u32,
    /// Whether all of them are nullable, so that the node stands on the diagonal where its head is predicted.
    pub diagonal: bool,
    /// Whether the node is the whole of a rule without other conjuncts.
    pub finishes: bool,
    /// Whether Leo's shortcut may leave this slot out of a column.
    pub skippable: bool,
}

/// A rule as the nodes that end its conjuncts.
#[derive(Debug)]
pub(crate) struct Ends {
    pub head: Slot,
    pub positive: Vec<Slot>,
    pub negated: Vec<Slot>,
}

#[derive(Debug)]
pub(crate) struct Trie {
    pub grammar: Grammar,
    /// The number of nonterminals, which are the first slots.
    pub roots: u32,
    pub nodes: Vec<Node>,
    /// One for each rule of the grammar.
    pub rules: Vec<Ends>,
    /// For each node, `(terminal, next node)`.
    pub terminal_edges: Lists<(u32, Slot)>,
    /// For each node, `(nonterminal, next node)`.
    pub nonterminal_edges: Lists<(Slot, Slot)>,
    /// For each node, the next nodes over nullable nonterminals.
    pub nullable_edges: Lists<Slot>,
    /// For each node, the rules with several conjuncts and no negation that it ends a conjunct of.
    pub conjunctions: Lists<u32>,
    /// For each terminal, `(head, next node)` of the edges on it that leave the diagonal.
    pub terminal_corners: Lists<(Slot, Slot)>,
    /// The same for each nonterminal.
    pub nonterminal_corners: Lists<(Slot, Slot)>,
    /// For each nonterminal, those that predicting it predicts at once.
    pub predicts: Lists<Slot>,
    /// The rules with a negated conjunct, lowest stratum first.
    pub negations: Vec<u32>,
    /// Whether some rule has only negated conjuncts, and so may hold where the chart is empty.
    pub has_free_rules: bool,
}

impl Trie {
    pub fn new(grammar: &Grammar) -> Self {
        let root = |head| Node { head, step: None, depth: 0, diagonal: true, finishes: false, skippable: false };
        let mut nodes: Vec<Node> = grammar.nonterminals().map(root).collect();
        let mut children: FxHashMap<(Slot, Symbol), Slot> = FxHashMap::default();
        let mut rules = Vec::with_capacity(grammar.rules().len());
        let mut conjunctions = Vec::new();
        for (index, rule) in grammar.rules().iter().enumerate() {
            let mut ends = Ends { head: rule.head.0, positive: Vec::new(), negated: Vec::new() };
            for conjunct in &rule.conjuncts {
                let end = conjunct.body.iter().fold(rule.head.0, |parent, &symbol| {
                    *children.entry((parent, symbol)).or_insert_with(|| {
                        let Node { depth, diagonal, .. } = nodes[parent as usize];
                        let diagonal = diagonal && grammar.is_nullable(symbol);
                        nodes.push(Node {
                            step: Some((parent, symbol)),
                            depth: depth + 1,
                            diagonal,
                            ..root(rule.head)
                        });
                        nodes.len() as Slot - 1
                    })
                });
                if conjunct.negated { ends.negated.push(end) } else { ends.positive.push(end) }
            }
            match (&ends.positive[..], &ends.negated[..]) {
                (&[only], []) => nodes[only as usize].finishes = true,
                (several, []) => conjunctions.extend(several.iter().map(|&end| (end, index as u32))),
                _ => {}
            }
            rules.push(ends);
        }
        mark_right_recursion(&mut nodes, &rules, grammar.nonterminals().len());
        Self::index(grammar, nodes, rules, conjunctions)
    }

    fn index(grammar: &Grammar, nodes: Vec<Node>, rules: Vec<Ends>, conjunctions: Vec<(u32, u32)>) -> Self {
        let (mut terminal_edges, mut nonterminal_edges, mut nullable_edges) = (Vec::new(), Vec::new(), Vec::new());
        let (mut terminal_corners, mut nonterminal_corners, mut predicts) = (Vec::new(), Vec::new(), Vec::new());
        for (slot, node) in (0..).zip(&nodes) {
            let Some((parent, symbol)) = node.step else { continue };
            let corner = nodes[parent as usize].diagonal;
            match symbol {
                Symbol::Terminal(Terminal(terminal)) => {
                    terminal_edges.push((parent, (terminal, slot)));
                    terminal_corners.extend(corner.then_some((terminal, (node.head.0, slot))));
                }
                Symbol::Nonterminal(Nonterminal(inner)) => {
                    nonterminal_edges.push((parent, (inner, slot)));
                    nullable_edges.extend(grammar.is_nullable(symbol).then_some((parent, slot)));
                    nonterminal_corners.extend(corner.then_some((inner, (node.head.0, slot))));
                    predicts.extend(corner.then_some((node.head.0, inner)));
                }
            }
        }
        // A rule that requires ε never holds off the diagonal, and a root's slot means something else there.
        let roots = grammar.nonterminals().len();
        let off_diagonal = |rule: u32| rules[rule as usize].positive.iter().all(|&end| end as usize >= roots);
        let mut negations: Vec<u32> = (0..rules.len() as u32)
            .filter(|&rule| !rules[rule as usize].negated.is_empty() && off_diagonal(rule))
            .collect();
        negations.sort_by_key(|&rule| grammar.stratum(Nonterminal(rules[rule as usize].head)));
        Trie {
            grammar: grammar.clone(),
            roots: roots as u32,
            terminal_edges: Lists::new(nodes.len(), terminal_edges),
            nonterminal_edges: Lists::new(nodes.len(), nonterminal_edges),
            nullable_edges: Lists::new(nodes.len(), nullable_edges),
            conjunctions: Lists::new(
                nodes.len(),
                conjunctions.into_iter().filter(|&(_, rule)| off_diagonal(rule)).collect(),
            ),
            terminal_corners: Lists::new(grammar.terminals().len(), terminal_corners),
            nonterminal_corners: Lists::new(roots, nonterminal_corners),
            predicts: Lists::new(roots, predicts),
            has_free_rules: rules.iter().any(|ends| ends.positive.is_empty()),
            negations,
            nodes,
            rules,
        }
    }

    #[inline]
    pub fn node(&self, slot: Slot) -> &Node {
        &self.nodes[slot as usize]
    }

    /// The node after `symbol`.
    #[inline]
    pub fn child(&self, slot: Slot, symbol: Symbol) -> Option<Slot> {
        let (edges, wanted) = match symbol {
            Symbol::Terminal(terminal) => (self.terminal_edges.get(slot), terminal.0),
            Symbol::Nonterminal(nonterminal) => (self.nonterminal_edges.get(slot), nonterminal.0),
        };
        edges.binary_search_by_key(&wanted, |edge| edge.0).ok().map(|at| edges[at].1)
    }

    /// The nodes of one conjunct: one for each place of the dot.
    pub fn path(&self, head: Nonterminal, body: &[Symbol]) -> Vec<Slot> {
        let after = body.iter().scan(head.0, |slot, &symbol| self.child(*slot, symbol).inspect(|&next| *slot = next));
        std::iter::once(head.0).chain(after).collect()
    }
}

/// Marks the nodes whose only effect is to finish a right-recursive head. A conjunct that any other rule looks at
/// is never marked, which is what makes Leo's shortcut sound under conjunction and negation.
fn mark_right_recursion(nodes: &mut [Node], rules: &[Ends], roots: usize) {
    let mut uses = vec![0; nodes.len()];
    let ends = rules.iter().flat_map(|ends| ends.positive.iter().chain(&ends.negated).copied());
    for slot in ends.chain(nodes.iter().filter_map(|node| node.step.map(|(parent, _)| parent))) {
        uses[slot as usize] += 1;
    }
    let tail = |(slot, node): (usize, &Node)| {
        let last = node.step?.1.nonterminal().filter(|_| node.finishes && uses[slot] == 1)?;
        Some((slot, node.head.index(), last.index()))
    };
    let tails: Vec<_> = nodes.iter().enumerate().filter_map(tail).collect();
    let component = components(roots, tails.iter().map(|&(_, head, last)| (head, last)));
    for (slot, head, _) in tails.into_iter().filter(|&(_, head, last)| component[head] == component[last]) {
        nodes[slot].skippable = true;
        nodes[head].skippable = true;
    }
}
