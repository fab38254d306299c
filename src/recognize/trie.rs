//! The dotted conjuncts of a grammar, merged where they have the same head and the same symbols
//! before the dot.
//!
//! Such dotted conjuncts always stand in the same cells, so the engine keeps one origin set for all
//! of them. The node of a head with nothing before the dot stands only on the diagonal. Its number
//! is that of the nonterminal, and the engine uses its place for the origins from which the
//! nonterminal is finished.

use super::item_index::ItemIndex;
use crate::budget::{Budget, Stop};
use crate::grammar::{ContextOperator, Grammar, Nonterminal, RuleId, Symbol, Terminal};
use crate::graph::components;
use crate::tables::{self, Method, Table};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::sync::OnceLock;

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
        Lists {
            items: pairs.into_iter().map(|(_, item)| item).collect(),
            starts,
        }
    }

    #[inline]
    pub fn get(&self, list: u32) -> &[T] {
        match self
            .starts
            .get(list as usize..(list as usize).saturating_add(2))
        {
            Some(&[start, end]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }
}

/// A way on from a node: over the terminal or the nonterminal of this number, to the next node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge {
    pub symbol: u32,
    pub next: Slot,
}

/// An edge that leaves the diagonal, as seen from its symbol. It applies wherever the head is
/// predicted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Corner {
    pub head: Slot,
    pub next: Slot,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub head: Nonterminal,
    /// The node before the last symbol, and that symbol. A root has neither.
    pub step: Option<(Slot, Symbol)>,
    /// The number of symbols before the dot.
    pub depth: u32,
    /// Whether all of them are nullable, so that the node stands on the diagonal where its head is
    /// predicted.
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
    pub positive: SmallVec<[Slot; 4]>,
    pub negated: Vec<Slot>,
    pub contexts: Vec<(ContextOperator, Slot)>,
}

#[derive(Debug)]
pub(crate) struct Trie {
    pub grammar: Grammar,
    /// The number of nonterminals, which are the first slots.
    pub roots: u32,
    pub nodes: Vec<Node>,
    /// One for each rule of the grammar.
    pub rules: Vec<Ends>,
    /// For each node, its edges over terminals.
    pub terminal_edges: Lists<Edge>,
    /// For each node, its edges over nonterminals.
    pub nonterminal_edges: Lists<Edge>,
    /// For each node, the next nodes over nullable nonterminals.
    pub nullable_edges: Lists<Slot>,
    /// For each node, the rules with several conjuncts and no negation that it ends a conjunct of.
    pub conjunctions: Lists<RuleId>,
    /// For each terminal, the edges over it that leave the diagonal.
    pub terminal_corners: Lists<Corner>,
    /// The same for each nonterminal.
    pub nonterminal_corners: Lists<Corner>,
    /// For each nonterminal, those that predicting it predicts at once.
    pub predicts: Lists<Slot>,
    /// In a grammar with contexts, the two ends of the edges over each nonterminal.
    pub uses: Lists<(Slot, Slot)>,
    /// The rules with a negated conjunct, lowest stratum first.
    pub negations: Vec<RuleId>,
    /// Whether some rule has only negated conjuncts, and so may hold where the chart is empty.
    pub has_free_rules: bool,
    /// `None` if the grammar has no such table.
    bison_table: OnceLock<Option<Table>>,
    items: OnceLock<ItemIndex>,
}

impl Node {
    fn root(head: Nonterminal) -> Self {
        Node {
            head,
            step: None,
            depth: 0,
            diagonal: true,
            finishes: false,
            skippable: false,
        }
    }
}

/// The nodes so far, and the child of each by a symbol.
struct Growing<'a> {
    grammar: &'a Grammar,
    nodes: Vec<Node>,
    children: FxHashMap<(Slot, Symbol), Slot>,
}

impl Growing<'_> {
    /// Adds the nodes of a conjunct that are not there yet, and gives its last one.
    fn add(&mut self, head: Nonterminal, body: &[Symbol]) -> Slot {
        let mut slot = head.0;
        for &symbol in body {
            let parent = slot;
            slot = *self.children.entry((parent, symbol)).or_insert_with(|| {
                let before = &self.nodes[parent as usize];
                let node = Node {
                    step: Some((parent, symbol)),
                    depth: before.depth + 1,
                    diagonal: before.diagonal && self.grammar.is_nullable(symbol),
                    ..Node::root(head)
                };
                self.nodes.push(node);
                self.nodes.len() as Slot - 1
            });
        }
        slot
    }
}

/// The edges of a trie, each beside the number of the list that it goes to.
#[derive(Default)]
struct Edges {
    terminal: Vec<(Slot, Edge)>,
    nonterminal: Vec<(Slot, Edge)>,
    nullable: Vec<(Slot, Slot)>,
    terminal_corners: Vec<(u32, Corner)>,
    nonterminal_corners: Vec<(Slot, Corner)>,
    predicts: Vec<(Slot, Slot)>,
}

impl Edges {
    fn of(grammar: &Grammar, nodes: &[Node]) -> Self {
        let mut edges = Edges::default();
        for (next, node) in (0..).zip(nodes) {
            let Some((parent, symbol)) = node.step else {
                continue;
            };
            let is_corner = nodes[parent as usize].diagonal;
            let corner = Corner {
                head: node.head.0,
                next,
            };
            if grammar.is_nullable(symbol) {
                edges.nullable.push((parent, next));
            }
            match symbol {
                Symbol::Terminal(Terminal(symbol)) => {
                    edges.terminal.push((parent, Edge { symbol, next }));
                    if is_corner {
                        edges.terminal_corners.push((symbol, corner));
                    }
                }
                Symbol::Nonterminal(Nonterminal(symbol)) => {
                    edges.nonterminal.push((parent, Edge { symbol, next }));
                    if is_corner {
                        edges.nonterminal_corners.push((symbol, corner));
                        edges.predicts.push((corner.head, symbol));
                    }
                }
            }
        }
        edges
    }
}

impl Trie {
    pub fn items(&self) -> &ItemIndex {
        self.items.get_or_init(|| ItemIndex::new(self))
    }

    /// The table that bison would make, which is built once. There is none for a chart from another
    /// start symbol.
    pub fn bison_table(&self, start: Nonterminal, budget: &Budget) -> Result<Option<&Table>, Stop> {
        if start != self.grammar.start() {
            return Ok(None);
        }
        if let Some(known) = self.bison_table.get() {
            return Ok(known.as_ref());
        }
        match Table::new(&self.grammar, Method::of_bison(&self.grammar), budget) {
            Err(tables::Error::Stopped(stop)) => Err(stop),
            built => Ok(self.bison_table.get_or_init(|| built.ok()).as_ref()),
        }
    }
    pub fn new(grammar: &Grammar) -> Self {
        let roots = grammar.nonterminals().map(Node::root).collect();
        let mut growing = Growing {
            grammar,
            nodes: roots,
            children: FxHashMap::default(),
        };
        let mut rules = Vec::with_capacity(grammar.rules().len());
        for (id, rule) in grammar.rule_ids().zip(grammar.rules()) {
            let contexts = grammar
                .contexts_of(id)
                .iter()
                .map(|it| (it.operator, growing.add(rule.head, &it.body)));
            let mut ends = Ends {
                head: rule.head.0,
                positive: SmallVec::new(),
                negated: Vec::new(),
                contexts: contexts.collect(),
            };
            for conjunct in &rule.conjuncts {
                let end = growing.add(rule.head, &conjunct.body);
                if conjunct.negated {
                    ends.negated.push(end)
                } else {
                    ends.positive.push(end)
                }
            }
            if let ([only], []) = (&ends.positive[..], &ends.negated[..]) {
                growing.nodes[*only as usize].finishes = true;
            }
            rules.push(ends);
        }
        let mut nodes = growing.nodes;
        mark_right_recursion(&mut nodes, &rules, grammar.nonterminals().len());
        Self::index(grammar, nodes, rules)
    }

    fn index(grammar: &Grammar, nodes: Vec<Node>, rules: Vec<Ends>) -> Self {
        let roots = grammar.nonterminals().len();
        let mut conjunctions = Vec::new();
        let mut negations = Vec::new();
        for (rule, ends) in grammar.rule_ids().zip(&rules) {
            // A rule that requires ε never holds off the diagonal, and a root's slot means
            // something else there.
            if ends.positive.iter().any(|&end| (end as usize) < roots) {
                continue;
            }
            if !ends.negated.is_empty() {
                negations.push(rule);
            } else if ends.positive.len() > 1 {
                conjunctions.extend(ends.positive.iter().map(|&end| (end, rule)));
            }
        }
        negations.sort_by_key(|&rule| grammar.stratum(grammar.rule(rule).head));

        let edges = Edges::of(grammar, &nodes);
        let uses = edges
            .nonterminal
            .iter()
            .take_while(|_| grammar.has_contexts());
        Trie {
            uses: Lists::new(
                roots,
                uses.map(|&(before, edge)| (edge.symbol, (before, edge.next)))
                    .collect(),
            ),
            grammar: grammar.clone(),
            bison_table: OnceLock::new(),
            items: OnceLock::new(),
            roots: roots as u32,
            terminal_edges: Lists::new(nodes.len(), edges.terminal),
            nonterminal_edges: Lists::new(nodes.len(), edges.nonterminal),
            nullable_edges: Lists::new(nodes.len(), edges.nullable),
            conjunctions: Lists::new(nodes.len(), conjunctions),
            terminal_corners: Lists::new(grammar.terminals().len(), edges.terminal_corners),
            nonterminal_corners: Lists::new(roots, edges.nonterminal_corners),
            predicts: Lists::new(roots, edges.predicts),
            has_free_rules: rules.iter().any(|ends| ends.positive.is_empty()),
            negations,
            nodes,
            rules,
        }
    }

    /// Whether the slot is that of a nonterminal.
    #[inline]
    pub fn is_root(&self, slot: Slot) -> bool {
        slot < self.roots
    }

    /// Whether the slot holds dotted conjuncts with a symbol after the dot.
    #[inline]
    pub fn goes_on(&self, slot: Slot) -> bool {
        let has_edges = !self.terminal_edges.get(slot).is_empty()
            || !self.nonterminal_edges.get(slot).is_empty();
        !self.is_root(slot) && has_edges
    }

    #[inline]
    pub fn ends(&self, rule: RuleId) -> &Ends {
        &self.rules[rule.index()]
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
        let at = edges
            .binary_search_by_key(&wanted, |edge| edge.symbol)
            .ok()?;
        Some(edges[at].next)
    }

    /// The nodes of one conjunct: one for each place of the dot.
    pub fn path(&self, head: Nonterminal, body: &[Symbol]) -> Vec<Slot> {
        let mut slot = head.0;
        let mut path = vec![slot];
        for &symbol in body {
            let Some(next) = self.child(slot, symbol) else {
                break;
            };
            path.push(next);
            slot = next;
        }
        path
    }

    /// The node after the whole of a conjunct.
    pub fn end_of(&self, head: Nonterminal, body: &[Symbol]) -> Slot {
        body.iter().fold(head.0, |slot, &symbol| {
            self.child(slot, symbol).unwrap_or(slot)
        })
    }
}

/// The end of a rule `head -> … last` that nothing else goes on from or looks at.
struct Tail {
    slot: usize,
    head: usize,
    last: usize,
}

/// Marks the nodes whose only effect is to finish a right-recursive head. A conjunct that any other
/// rule looks at is never marked, which is what makes Leo's shortcut sound under conjunction and
/// negation.
fn mark_right_recursion(nodes: &mut [Node], rules: &[Ends], roots: usize) {
    let mut uses = vec![0; nodes.len()];
    let ends = rules
        .iter()
        .flat_map(|ends| ends.positive.iter().chain(&ends.negated).copied());
    for slot in ends.chain(
        nodes
            .iter()
            .filter_map(|node| node.step.map(|(parent, _)| parent)),
    ) {
        uses[slot as usize] += 1;
    }
    let mut tails = Vec::new();
    for (slot, node) in nodes.iter().enumerate() {
        if let Some((_, Symbol::Nonterminal(last))) = node.step
            && node.finishes
            && uses[slot] == 1
        {
            tails.push(Tail {
                slot,
                head: node.head.index(),
                last: last.index(),
            });
        }
    }

    // Only a cycle of tails makes chains as long as the input. A shortcut elsewhere would cost more
    // than it saves.
    let component = components(roots, tails.iter().map(|tail| (tail.head, tail.last)));
    for tail in tails
        .iter()
        .filter(|tail| component[tail.head] == component[tail.last])
    {
        nodes[tail.slot].skippable = true;
        nodes[tail.head].skippable = true;
    }
}
