//! A conflict explained by an example: one input with two trees, or two ways on from one prefix.

use super::automaton::StateId;
use super::items::{Item, Items, Letter};
use super::unify::{Deed, FEW_SITUATIONS, Justified, MAX_SITUATIONS, Search};
use super::{Conflict, ConflictKind, Inner, LrTable, Method, Sketch, Table};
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
pub(crate) enum Origin {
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
pub(crate) struct Way {
    pub sketch: Sketch,
    pub root: usize,
    /// The sprig whose rule is in conflict.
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
    pub(crate) origin: Origin,
    pub(crate) ways: Vec<Way>,
    /// The symbols before the conflict, after which both ways are open.
    pub(crate) read: Vec<Symbol>,
}

/// It keeps what the examples of one table share.
pub(crate) struct Explainer<'a> {
    table: &'a Table,
    /// For an LL table, which has none of its own.
    items: OnceCell<Items>,
    /// For each state, the one before it on the way with the fewest tokens.
    trails: OnceCell<Vec<Option<(StateId, Letter)>>>,
}

/// A way while the deeds of a search are done again.
struct Growing {
    way: Way,
    /// The leaves that are still owed.
    owed: VecDeque<usize>,
}

impl Growing {
    /// The sprig of an item's rule, and its children. S′ → S has only its child.
    fn sprout(sketch: &mut Sketch, items: &Items, item: Item) -> (usize, Vec<usize>) {
        let grammar = &items.grammar;
        let Some(rule) = items.facts(item).rule else {
            let only = sketch.leaf(grammar.start().into());
            return (only, vec![only]);
        };
        let sprig = sketch.leaf(grammar.rule(rule).head.into());
        (sprig, sketch.expand(grammar, sprig, rule))
    }

    fn new(items: &Items, item: Item) -> Self {
        let mut sketch = Sketch::default();
        let (root, children) = Self::sprout(&mut sketch, items, item);
        let owed: VecDeque<usize> = children[items.facts(item).dot as usize..]
            .iter()
            .copied()
            .collect();
        let way = Way {
            sketch,
            root,
            disputed: root,
            rule: items.facts(item).rule,
            reduces: owed.is_empty(),
        };
        Growing { way, owed }
    }

    fn raise(&mut self, items: &Items, parent: Item) {
        let facts = items.facts(parent);
        if let Some(rule) = facts.rule {
            let (root, mut children) = Self::sprout(&mut self.way.sketch, items, parent);
            children[facts.dot as usize] = self.way.root;
            self.owed.extend(&children[facts.dot as usize + 1..]);
            self.way.sketch.adopt(root, rule, children);
            self.way.root = root;
        }
    }

    fn expand(&mut self, items: &Items, start: Option<Item>) -> Vec<usize> {
        let rule = start.and_then(|start| items.facts(start).rule);
        match (self.owed.pop_front(), rule) {
            (Some(leaf), Some(rule)) => self.way.sketch.expand(&items.grammar, leaf, rule),
            _ => Vec::new(),
        }
    }
}

/// The two ways that some deeds make, and the leaf of the first way that is paid first.
fn grow(items: &Items, deeds: &[Deed]) -> (Vec<Way>, Option<usize>) {
    let mut sides: Vec<Growing> = Vec::new();
    let mut first_paid = None;
    for &deed in deeds {
        match deed {
            Deed::Start(pair) => sides.extend(pair.map(|item| Growing::new(items, item))),
            Deed::Back(_) => {}
            Deed::Up(side, parent) => sides[side].raise(items, parent),
            Deed::BothUp(parent) => sides.iter_mut().for_each(|side| side.raise(items, parent)),
            Deed::Expand(side, start) => {
                for child in sides[side].expand(items, Some(start)).into_iter().rev() {
                    sides[side].owed.push_front(child);
                }
            }
            // It is drawn with just ε under it, however it comes to that.
            Deed::Vanish(side) => {
                if let Some(leaf) = sides[side].owed.pop_front() {
                    let sprig = &mut sides[side].way.sketch.sprigs[leaf];
                    let head = sprig.symbol.nonterminal();
                    sprig.rule = head.and_then(|head| items.grammar.alternatives(head).next());
                }
            }
            Deed::Pay => {
                let paid = sides[0].owed.pop_front();
                first_paid = first_paid.or(paid);
                sides[1].owed.pop_front();
            }
        }
    }
    (sides.into_iter().map(|side| side.way).collect(), first_paid)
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

/// A whole word around the leaves of a way.
fn word(
    search: &Search,
    items: &Items,
    way: &Way,
    begins: Option<(usize, Letter)>,
) -> Option<Vec<Terminal>> {
    let letter = |sprig: usize| items.letter(way.sketch.sprigs[sprig].symbol);
    let [mut letters, after] = search.shortest.around(letter(way.root)?);
    for leaf in way.sketch.leaves(way.root) {
        match begins {
            Some((first, token)) if first == leaf => {
                letters.extend(search.shortest.beginning_with(letter(leaf)?, token)?);
            }
            _ => letters.push(letter(leaf)?),
        }
    }
    letters.extend(after);
    search.shortest.string(&letters)
}

impl<'a> Explainer<'a> {
    pub fn new(table: &'a Table) -> Self {
        Explainer {
            table,
            items: OnceCell::new(),
            trails: OnceCell::new(),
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
        for most in [FEW_SITUATIONS, MAX_SITUATIONS] {
            search.most_situations = most;
            let mut tried = FxHashSet::default();
            for conflict in conflicts {
                let key = (conflict.kind, &conflict.rules[..]);
                let is_open = |it: &Example| {
                    matches!(it.origin, Origin::Lookahead | Origin::Unknown)
                        && budget.check().is_ok()
                };
                if tried.insert(key) && known.get(&key).is_none_or(is_open) {
                    let example = self.explain_with(&search, conflict, budget);
                    if example.origin != Origin::Unknown || !known.contains_key(&key) {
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
    fn lead(&self, search: &Search, row: usize) -> Vec<Letter> {
        let Inner::Lr(table) = &self.table.inner else {
            let head = self.items().letter(Nonterminal(row as u32).into());
            return head.map_or(Vec::new(), |head| search.shortest.before(head));
        };
        let trails = self.trails.get_or_init(|| trails(table, search));
        let steps = std::iter::successors(trails[row], |&(state, _)| trails[state as usize]);
        let mut letters: Vec<Letter> = steps.map(|(_, letter)| letter).collect();
        letters.reverse();
        letters
    }

    fn explain_with(&self, search: &Search, conflict: &Conflict, budget: &Budget) -> Example {
        let items = self.items();
        let symbols =
            |letters: &[Letter]| letters.iter().filter_map(|&it| items.symbol(it)).collect();
        let lead = self.lead(search, conflict.row);
        let mut example = Example {
            prefix: search.shortest.string(&lead).unwrap_or_default(),
            ambiguous: None,
            origin: Origin::Unknown,
            ways: Vec::new(),
            read: symbols(&lead),
        };
        if !self.table.grammar.is_context_free() || budget.check().is_err() {
            return example;
        }
        let state = conflict.row as StateId;
        let lookahead = conflict
            .lookahead
            .first()
            .map_or(Some(items.end), |&it| items.letter(it));
        let mut pairs = self.rivals(search, conflict);
        if let (Inner::Lr(_), Some(lookahead)) = (&self.table.inner, lookahead) {
            let mut is_spurious = true;
            pairs.retain(
                |&pair| match search.justify(state, pair, lookahead, budget) {
                    Justified::Never => false,
                    found => {
                        is_spurious = false;
                        if let (Justified::Both(deeds, from), true) =
                            (found, example.ways.is_empty())
                        {
                            let back = |deed: &Deed| {
                                if let Deed::Back(letter) = deed {
                                    Some(*letter)
                                } else {
                                    None
                                }
                            };
                            let mut read = self.lead(search, from as usize);
                            read.extend(deeds.iter().rev().filter_map(back));
                            example.read = symbols(&read);
                            example.ways = grow(items, &deeds).0;
                            example.origin = Origin::Lookahead;
                        }
                        true
                    }
                },
            );
            if is_spurious {
                let has_merged = self.table.method == Method::Lalr;
                example.origin = if has_merged {
                    Origin::Merging
                } else {
                    Origin::Coarseness
                };
            }
        }
        if let Some(deeds) = search.unify(state, &pairs, lookahead, budget) {
            let (ways, first_paid) = grow(items, &deeds);
            example.ambiguous = word(search, items, &ways[0], first_paid.zip(lookahead));
            example.origin = Origin::Ambiguity;
            example.ways = ways;
        }
        example
    }

    /// The pairs of items that compete in a cell.
    fn rivals(&self, search: &Search, conflict: &Conflict) -> Vec<[Item; 2]> {
        let items = self.items();
        let Inner::Lr(table) = &self.table.inner else {
            let head = items.letter(Nonterminal(conflict.row as u32).into());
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
        let letter = conflict.column as Letter;
        let reduced: Vec<Item> = table.reduced(conflict.row, letter).collect();
        match table.shift(conflict.row, letter) {
            Some(_) => pairs(&reduced, &search.waiting(conflict.row as StateId, letter)),
            None => pairs(&reduced, &[]),
        }
    }
}

fn trails(table: &LrTable, search: &Search) -> Vec<Option<(StateId, Letter)>> {
    let mut trails = vec![None; table.state_count()];
    let mut costs = vec![usize::MAX; table.state_count()];
    let mut queue = BinaryHeap::from([Reverse((0, 0))]);
    while let Some(Reverse((cost, state))) = queue.pop() {
        for (letter, to) in table.edges(state) {
            let further = cost + search.shortest.length(letter);
            if further < costs[to] {
                costs[to] = further;
                trails[to] = Some((state as StateId, letter));
                queue.push(Reverse((further, to)));
            }
        }
    }
    trails
}
