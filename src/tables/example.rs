//! A conflict explained by an example: one input with two trees, or two ways on from one prefix.
//!
//! The searches of [`unify`](super::unify) only record their transitions. Here those are made again
//! on two partial trees, one for each item in conflict. The leaves of either tree, each replaced by
//! its shortest string and put in the shortest surroundings, are then the ambiguous word.

use super::automaton::StateId;
use super::items::{Item, Items, SymbolId};
use super::unify::{FEW_CONFIGURATIONS, Justified, MAX_CONFIGURATIONS, Search, Transition};
use super::{Conflict, ConflictKind, Inner, LrTable, Method, PartialTree, Table};
use crate::budget::Budget;
use crate::grammar::{Nonterminal, RuleId, Symbol, Terminal};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

/// Of many rules or items in one cell, so many pairs are tried.
const MAX_PAIRS: usize = 16;

/// What has made a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConflictSource {
    Ambiguity,
    /// Both moves can be right, and what tells them apart lies further ahead, if anywhere.
    Lookahead,
    /// LALR has merged states that LR(1) keeps apart.
    Merging,
    /// LR(0) or SLR reduces before a token that cannot come here.
    Coarseness,
    /// The search gave up, or is not made for this kind of grammar.
    Unknown,
}

/// One of the two derivations of an example. Its leaves may be nonterminals.
#[derive(Clone, Debug)]
pub(crate) struct Interpretation {
    pub partial_tree: PartialTree,
    pub root: usize,
    /// The node whose rule is in conflict.
    pub disputed: usize,
    /// `None` for S′ → S.
    pub rule: Option<RuleId>,
    /// Whether that rule is finished at the conflict.
    pub reduces: bool,
}

/// What leads to a conflict, and what comes of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Example {
    /// The shortest tokens that lead to the state or the nonterminal. None are given where they
    /// would be thousands, or would need yacc's `error`.
    pub prefix: Vec<Terminal>,
    /// A word of the language that has two trees because of it, if one was found.
    pub ambiguous: Option<Vec<Terminal>>,
    pub(crate) origin: ConflictSource,
    pub(crate) interpretations: Vec<Interpretation>,
    /// The symbols before the conflict, after which both interpretations are open.
    pub(crate) read: Vec<Symbol>,
}

/// It keeps what the examples of one table share.
pub(crate) struct Explainer<'a> {
    table: &'a Table,
    /// For an LL table, which has none of its own.
    items: OnceCell<Items>,
    /// For each state, the one before it on the path with the fewest tokens.
    shortest_paths: OnceCell<Vec<Option<(StateId, SymbolId)>>>,
}

/// An interpretation while the transitions of a search are made again.
struct Reconstruction {
    interpretation: Interpretation,
    /// The leaves that are still unmatched.
    unmatched: VecDeque<usize>,
}

impl Reconstruction {
    /// The node of an item's rule, and its children. S′ → S has only its child.
    fn add_rule_node(
        partial_tree: &mut PartialTree,
        items: &Items,
        item: Item,
    ) -> (usize, Vec<usize>) {
        let grammar = &items.grammar;
        let Some(rule) = items.facts(item).rule else {
            let only = partial_tree.leaf(grammar.start().into());
            return (only, vec![only]);
        };
        let node = partial_tree.leaf(grammar.rule(rule).head.into());
        (node, partial_tree.expand(grammar, node, rule))
    }

    fn new(items: &Items, item: Item) -> Self {
        let mut partial_tree = PartialTree::default();
        let (root, children) = Self::add_rule_node(&mut partial_tree, items, item);
        let unmatched: VecDeque<usize> = children[items.facts(item).dot as usize..]
            .iter()
            .copied()
            .collect();
        let interpretation = Interpretation {
            partial_tree,
            root,
            disputed: root,
            rule: items.facts(item).rule,
            reduces: unmatched.is_empty(),
        };
        Reconstruction {
            interpretation,
            unmatched,
        }
    }

    fn raise(&mut self, items: &Items, parent: Item) {
        let facts = items.facts(parent);
        if let Some(rule) = facts.rule {
            let (root, mut children) =
                Self::add_rule_node(&mut self.interpretation.partial_tree, items, parent);
            children[facts.dot as usize] = self.interpretation.root;
            self.unmatched.extend(&children[facts.dot as usize + 1..]);
            self.interpretation.partial_tree.adopt(root, rule, children);
            self.interpretation.root = root;
        }
    }

    fn expand(&mut self, items: &Items, start: Option<Item>) -> Vec<usize> {
        let rule = start.and_then(|start| items.facts(start).rule);
        match (self.unmatched.pop_front(), rule) {
            (Some(leaf), Some(rule)) => {
                self.interpretation
                    .partial_tree
                    .expand(&items.grammar, leaf, rule)
            }
            _ => Vec::new(),
        }
    }
}

/// The two interpretations that some transitions make, and the leaf of the first that is matched
/// before any other. The lookahead of the conflict must come from that leaf.
fn grow(items: &Items, transitions: &[Transition]) -> (Vec<Interpretation>, Option<usize>) {
    let mut sides: Vec<Reconstruction> = Vec::new();
    let mut first_matched = None;
    for &transition in transitions {
        match transition {
            Transition::Start(pair) => {
                sides.extend(pair.map(|item| Reconstruction::new(items, item)))
            }
            Transition::Back(_) => {}
            Transition::Up(side, parent) => sides[side].raise(items, parent),
            Transition::BothUp(parent) => {
                sides.iter_mut().for_each(|side| side.raise(items, parent))
            }
            Transition::Expand(side, start) => {
                for child in sides[side].expand(items, Some(start)).into_iter().rev() {
                    sides[side].unmatched.push_front(child);
                }
            }
            // It is drawn with just ε under it, however it comes to that.
            Transition::Vanish(side) => {
                if let Some(leaf) = sides[side].unmatched.pop_front() {
                    let node = &mut sides[side].interpretation.partial_tree.nodes[leaf];
                    let head = node.symbol.nonterminal();
                    node.rule = head.and_then(|head| items.grammar.alternatives(head).next());
                }
            }
            Transition::Match => {
                let matched = sides[0].unmatched.pop_front();
                first_matched = first_matched.or(matched);
                sides[1].unmatched.pop_front();
            }
        }
    }
    (
        sides.into_iter().map(|side| side.interpretation).collect(),
        first_matched,
    )
}

fn pairs(firsts: &[Item], others: &[Item]) -> Vec<[Item; 2]> {
    let with_later = |(place, &one): (usize, &Item)| {
        firsts[place + 1..]
            .iter()
            .chain(others)
            .map(move |&other| [one, other])
    };
    firsts
        .iter()
        .enumerate()
        .flat_map(with_later)
        .take(MAX_PAIRS)
        .collect()
}

/// A whole word around the leaves of an interpretation.
fn word(
    search: &Search,
    items: &Items,
    interpretation: &Interpretation,
    begins: Option<(usize, SymbolId)>,
) -> Option<Vec<Terminal>> {
    let id = |node: usize| items.id_of(interpretation.partial_tree.nodes[node].symbol);
    let [mut ids, after] = search.shortest.around(id(interpretation.root)?);
    for leaf in interpretation.partial_tree.leaves(interpretation.root) {
        match begins {
            Some((first, token)) if first == leaf => {
                ids.extend(search.shortest.beginning_with(id(leaf)?, token)?);
            }
            _ => ids.push(id(leaf)?),
        }
    }
    ids.extend(after);
    search.shortest.string(&ids)
}

impl<'a> Explainer<'a> {
    pub fn new(table: &'a Table) -> Self {
        Explainer {
            table,
            items: OnceCell::new(),
            shortest_paths: OnceCell::new(),
        }
    }

    fn items(&self) -> &Items {
        match &self.table.inner {
            Inner::Lr(table) => &table.items,
            Inner::Ll(_) => self.items.get_or_init(|| Items::new(&self.table.grammar)),
        }
    }

    fn search(&self) -> Search<'_> {
        match &self.table.inner {
            Inner::Lr(table) => Search::new(&table.items, Some(&table.automaton)),
            Inner::Ll(_) => Search::new(self.items(), None),
        }
    }

    pub fn explain(&self, conflict: &Conflict, budget: &Budget) -> Example {
        self.explain_with(&self.search(), conflict, budget)
    }

    /// An example for each conflict. Conflicts between the same rules share all but the prefix.
    pub fn explain_all(&self, conflicts: &[&Conflict], budget: &Budget) -> Vec<Example> {
        let mut search = self.search();
        let mut known: FxHashMap<(ConflictKind, &[usize]), Example> = FxHashMap::default();
        // A short search for each comes first, so that a hard one cannot use up the time of all.
        for most in [FEW_CONFIGURATIONS, MAX_CONFIGURATIONS] {
            search.most_configurations = most;
            let mut tried = FxHashSet::default();
            for conflict in conflicts {
                let key = (conflict.kind, &conflict.rules[..]);
                let is_open = |it: &Example| {
                    matches!(
                        it.origin,
                        ConflictSource::Lookahead | ConflictSource::Unknown
                    ) && budget.check().is_ok()
                };
                if tried.insert(key) && known.get(&key).is_none_or(is_open) {
                    let example = self.explain_with(&search, conflict, budget);
                    if example.origin != ConflictSource::Unknown || !known.contains_key(&key) {
                        known.insert(key, example);
                    }
                }
            }
        }
        let mut prefixes = FxHashMap::default();
        let with_prefix = |conflict: &&Conflict| {
            let prefix = prefixes.entry(conflict.row).or_insert_with(|| {
                search
                    .shortest
                    .string(&self.lead(&search, conflict.row))
                    .unwrap_or_default()
            });
            let shared = known[&(conflict.kind, &conflict.rules[..])].clone();
            Example {
                prefix: prefix.clone(),
                ..shared
            }
        };
        conflicts.iter().map(with_prefix).collect()
    }

    /// The symbols with the fewest tokens that lead to a row.
    fn lead(&self, search: &Search, row: usize) -> Vec<SymbolId> {
        let Inner::Lr(table) = &self.table.inner else {
            let head = self.items().id_of(Nonterminal(row as u32).into());
            return head.map_or(Vec::new(), |head| search.shortest.before(head));
        };
        let shortest_paths = self
            .shortest_paths
            .get_or_init(|| shortest_paths(table, search));
        let steps = std::iter::successors(shortest_paths[row], |&(state, _)| {
            shortest_paths[state as usize]
        });
        let mut ids: Vec<SymbolId> = steps.map(|(_, id)| id).collect();
        ids.reverse();
        ids
    }

    fn explain_with(&self, search: &Search, conflict: &Conflict, budget: &Budget) -> Example {
        let items = self.items();
        let symbols = |ids: &[SymbolId]| ids.iter().filter_map(|&it| items.symbol(it)).collect();
        let lead = self.lead(search, conflict.row);
        let mut example = Example {
            prefix: search.shortest.string(&lead).unwrap_or_default(),
            ambiguous: None,
            origin: ConflictSource::Unknown,
            interpretations: Vec::new(),
            read: symbols(&lead),
        };
        if !self.table.grammar.is_context_free() || budget.check().is_err() {
            return example;
        }
        let state = conflict.row as StateId;
        let lookahead = conflict
            .lookahead
            .first()
            .map_or(Some(items.end), |&it| items.id_of(it));
        let mut pairs = self.rivals(search, conflict);
        if let (Inner::Lr(_), Some(lookahead)) = (&self.table.inner, lookahead) {
            // If no input leads both items to the lookahead, the method has made the conflict up.
            let mut is_spurious = true;
            pairs.retain(
                |&pair| match search.justify(state, pair, lookahead, budget) {
                    Justified::Never => false,
                    found => {
                        is_spurious = false;
                        if let (Justified::Both(transitions, from), true) =
                            (found, example.interpretations.is_empty())
                        {
                            let back = |transition: &Transition| {
                                if let Transition::Back(id) = transition {
                                    Some(*id)
                                } else {
                                    None
                                }
                            };
                            let mut read = self.lead(search, from as usize);
                            read.extend(transitions.iter().rev().filter_map(back));
                            example.read = symbols(&read);
                            example.interpretations = grow(items, &transitions).0;
                            example.origin = ConflictSource::Lookahead;
                        }
                        true
                    }
                },
            );
            if is_spurious {
                let has_merged = self.table.method == Method::Lalr;
                example.origin = if has_merged {
                    ConflictSource::Merging
                } else {
                    ConflictSource::Coarseness
                };
            }
        }
        if let Some(transitions) = search.unify(state, &pairs, lookahead, budget) {
            let (interpretations, first_matched) = grow(items, &transitions);
            example.ambiguous = word(
                search,
                items,
                &interpretations[0],
                first_matched.zip(lookahead),
            );
            example.origin = ConflictSource::Ambiguity;
            example.interpretations = interpretations;
        }
        example
    }

    /// The pairs of items that compete in a cell.
    fn rivals(&self, search: &Search, conflict: &Conflict) -> Vec<[Item; 2]> {
        let items = self.items();
        let Inner::Lr(table) = &self.table.inner else {
            let head = items.id_of(Nonterminal(conflict.row as u32).into());
            let starts = head
                .map_or(&[][..], |head| items.starts(head))
                .iter()
                .copied();
            let competes = |&it: &Item| {
                items
                    .facts(it)
                    .rule
                    .is_some_and(|it| conflict.rules.contains(&it.index()))
            };
            return pairs(&starts.filter(competes).collect::<Vec<_>>(), &[]);
        };
        let id = conflict.column as SymbolId;
        let reduced: Vec<Item> = table.reduced(conflict.row, id).collect();
        match table.shift(conflict.row, id) {
            Some(_) => pairs(&reduced, &search.waiting(conflict.row as StateId, id)),
            None => pairs(&reduced, &[]),
        }
    }
}

fn shortest_paths(table: &LrTable, search: &Search) -> Vec<Option<(StateId, SymbolId)>> {
    let mut shortest_paths = vec![None; table.state_count()];
    let mut costs = vec![usize::MAX; table.state_count()];
    let mut queue = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((cost, state))) = queue.pop() {
        for (id, to) in table.edges(state) {
            let further = cost + search.shortest.length(id);
            if further < costs[to] {
                costs[to] = further;
                shortest_paths[to] = Some((state as StateId, id));
                queue.push(Reverse((further, to)));
            }
        }
    }
    shortest_paths
}
