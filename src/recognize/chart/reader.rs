//! Reading the cells of a chart.

use super::Chart;
use crate::grammar::{Nonterminal, RuleId, Symbol};
use crate::recognize::engine::{Column, Mode, Origins, Sets};
use crate::recognize::trie::Slot;
use crate::recognize::{Cell, Item};
use rustc_hash::FxHashMap;

/// Rebuilt columns are forgotten when they take more than this.
const MAX_REBUILT_BYTES: usize = 64 << 20;

/// An index of where a node ends is kept only while it has at most so many entries a column.
const MAX_ENDS_PER_COLUMN: usize = 4;

/// A whole column, from some origin on.
struct Rebuilt {
    floor: usize,
    sets: Sets,
}

/// A node is in the cell (origin, column).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct End {
    origin: u32,
    column: u32,
}

/// What a cell holds, in brief.
#[derive(Default)]
pub(crate) struct Summary {
    pub finished: Vec<Nonterminal>,
    /// Whether it holds anything at all.
    pub is_occupied: bool,
}

/// Answers questions about a chart, and rebuilds on demand what shortcuts left out of it.
pub(crate) struct Reader<'a> {
    pub chart: &'a Chart,
    column: Option<Column>,
    rebuilt: FxHashMap<usize, Rebuilt>,
    rebuilt_bytes: usize,
    /// For a node that is in few cells, those cells in order.
    ends: FxHashMap<Slot, Option<Vec<End>>>,
}

impl<'a> Reader<'a> {
    pub(super) fn new(chart: &'a Chart) -> Self {
        Reader {
            chart,
            column: None,
            rebuilt: FxHashMap::default(),
            rebuilt_bytes: 0,
            ends: FxHashMap::default(),
        }
    }

    fn rebuild(&mut self, to: usize, from: usize) -> &Sets {
        if self.rebuilt_bytes > MAX_REBUILT_BYTES {
            self.rebuilt_bytes = 0;
            self.rebuilt = FxHashMap::default();
        }
        let unbuilt = Rebuilt {
            floor: usize::MAX,
            sets: Sets::default(),
        };
        let Rebuilt { floor, sets } = self.rebuilt.entry(to).or_insert(unbuilt);
        if *floor > from {
            // Twice the span that was asked for, so that widening questions do not rebuild each
            // time.
            *floor = from.saturating_sub(to - from) / 64 * 64;
            let Chart {
                trie,
                engine,
                tokens,
                ..
            } = self.chart;
            let column = self.column.get_or_insert_with(|| Column::new(trie));
            column.fill(
                trie,
                &engine.store,
                to,
                tokens[to - 1],
                Mode {
                    next: None,
                    shortcuts: false,
                    floor: *floor,
                },
            );
            *sets = Sets::default();
            column.drain(sets, true, |_| true);
            self.rebuilt_bytes += sets.bytes() + 2 * size_of::<Rebuilt>();
        }
        sets
    }

    /// The origins before `to`. Those below `from` may be missing.
    #[inline]
    fn origins(&mut self, slot: Slot, from: usize, to: usize) -> Origins<'_> {
        let store = &self.chart.engine.store;
        if self.chart.trie.node(slot).skippable && store.is_shortened(to) {
            let sets = self.rebuild(to, from.min(to));
            return sets.origins(&sets.held, slot);
        }
        store.sets.origins(store.held(to), slot)
    }

    /// Whether cell `(from, to)` holds the dotted conjuncts of this node.
    #[inline]
    pub fn has_node(&mut self, slot: Slot, from: usize, to: usize) -> bool {
        if let Some(table) = &self.chart.contexts {
            return table.derives(&self.chart.trie, slot, from, to);
        }
        let node = self.chart.trie.node(slot);
        if from == to {
            return node.diagonal && self.chart.is_predicted(node.head, from);
        }
        match node.step {
            None => false,
            // This spares a search for each of a long list of keywords.
            Some((_, Symbol::Terminal(last))) if last != self.chart.tokens[to - 1] => false,
            Some(_) => self.origins(slot, from, to).contains(from),
        }
    }

    /// Whether the nonterminal is predicted at `from`, and derives the substring.
    #[inline]
    pub fn is_finished(&mut self, nonterminal: Nonterminal, from: usize, to: usize) -> bool {
        if let Some(table) = &self.chart.contexts {
            return table.holds(nonterminal.0, from, to);
        }
        match from == to {
            true => {
                self.chart.grammar().is_nullable(nonterminal)
                    && self.chart.is_predicted(nonterminal, from)
            }
            false => self.origins(nonterminal.0, from, to).contains(from),
        }
    }

    /// Whether the head of the rule is predicted at `from`, and all its conjuncts are satisfied.
    pub fn rule_holds(&mut self, rule: RuleId, from: usize, to: usize) -> bool {
        let ends = self.chart.trie.ends(rule);
        ends.positive
            .iter()
            .all(|&end| self.has_node(end, from, to))
            && !ends.negated.iter().any(|&end| self.has_node(end, from, to))
            && self.is_finished(Nonterminal(ends.head), from, to)
            && self
                .chart
                .contexts
                .as_ref()
                .is_none_or(|table| table.contexts_hold(&self.chart.trie, rule, from, to))
    }

    /// The least origin of a slot from `from` on and before `to`.
    #[inline]
    pub fn next_origin(&mut self, slot: Slot, from: usize, to: usize) -> Option<usize> {
        if let Some(table) = &self.chart.contexts {
            table.origins(slot, to).find(|&origin| origin >= from)
        } else if from < to {
            self.origins(slot, from, to).next_from(from)
        } else {
            None
        }
    }

    /// Gives `visit` the origins of a slot from `from` on and before `to`, in no particular order.
    #[inline]
    pub fn for_each_origin(
        &mut self,
        slot: Slot,
        from: usize,
        to: usize,
        visit: impl FnMut(usize),
    ) {
        match &self.chart.contexts {
            Some(table) => table
                .origins(slot, to)
                .filter(|&origin| origin >= from)
                .for_each(visit),
            None => self.origins(slot, from, to).for_each_from(from, visit),
        }
    }

    /// All the origins of a slot before `to`, in no particular order.
    pub fn all_origins(&mut self, slot: Slot, to: usize) -> impl Iterator<Item = usize> {
        let chart = self.chart;
        let of_table = chart
            .contexts
            .iter()
            .flat_map(move |table| table.origins(slot, to));
        let of_engine = chart
            .contexts
            .is_none()
            .then(|| self.origins(slot, 0, to).all());
        of_engine.into_iter().flatten().chain(of_table)
    }

    /// The first column from `at` on that may hold the node with this origin. It is `usize::MAX` if
    /// none does.
    pub fn skip_to_end(&mut self, slot: Slot, origin: usize, at: usize) -> usize {
        let chart = self.chart;
        if chart.contexts.is_some() {
            return at;
        }
        let Some(ends) = self
            .ends
            .entry(slot)
            .or_insert_with(|| index_ends(chart, slot))
        else {
            return at;
        };
        let wanted = End {
            origin: origin as u32,
            column: at as u32,
        };
        match ends.get(ends.partition_point(|&end| end < wanted)) {
            Some(end) if end.origin == wanted.origin => end.column as usize,
            _ => usize::MAX,
        }
    }

    /// The slots that have an origin from `from` on in this column, and perhaps others.
    fn slots(&mut self, from: usize, to: usize) -> Vec<Slot> {
        if self.chart.contexts.is_some() {
            return (0..self.chart.trie.nodes.len() as Slot).collect();
        }
        let store = &self.chart.engine.store;
        let held = if store.is_shortened(to) {
            &self.rebuild(to, from).held
        } else {
            store.held(to)
        };
        held.chunk_by(|a, b| a.slot == b.slot)
            .map(|runs| runs[0].slot)
            .collect()
    }

    /// The origins whose cell in this column is not empty.
    pub fn occupied(&mut self, to: usize) -> Vec<usize> {
        let mut origins = Vec::new();
        for slot in self.slots(0, to) {
            origins.extend(self.all_origins(slot, to));
        }
        origins.sort_unstable();
        origins.dedup();
        let grammar = self.chart.grammar();
        let diagonal = grammar
            .nonterminals()
            .any(|head| self.chart.is_predicted(head, to) && !grammar.rules_of(head).is_empty());
        origins.into_iter().chain(diagonal.then_some(to)).collect()
    }

    /// finished(cell), and whether the cell holds anything at all.
    pub fn summary(&mut self, from: usize, to: usize) -> Summary {
        let chart = self.chart;
        let mut summary = Summary::default();
        if let Some(table) = &chart.contexts {
            summary.finished.extend(
                chart
                    .grammar()
                    .nonterminals()
                    .filter(|head| table.holds(head.0, from, to)),
            );
            summary.is_occupied = from == to
                || (0..chart.trie.nodes.len() as Slot).any(|slot| table.holds(slot, from, to));
            return summary;
        }
        if from == to {
            for head in chart
                .grammar()
                .nonterminals()
                .filter(|&head| chart.is_predicted(head, to))
            {
                summary.is_occupied = true;
                if chart.grammar().is_nullable(head) {
                    summary.finished.push(head);
                }
            }
            return summary;
        }
        for slot in self.slots(from, to) {
            let is_root = chart.trie.is_root(slot);
            // Once the cell is known to be occupied, only nonterminals can add anything.
            if (is_root || !summary.is_occupied) && self.origins(slot, from, to).contains(from) {
                summary.is_occupied = true;
                if is_root {
                    summary.finished.push(Nonterminal(slot));
                }
            }
        }
        summary
    }

    pub fn cell(&mut self, from: usize, to: usize) -> Cell {
        let trie = &self.chart.trie;
        let grammar = self.chart.grammar();
        let mut items = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        for head in grammar
            .nonterminals()
            .filter(|&head| self.chart.is_predicted(head, from))
        {
            for &rule in grammar.rules_of(head) {
                for (conjunct, each) in grammar.rules()[rule].conjuncts.iter().enumerate() {
                    let path = trie.path(head, &each.body);
                    // A conjunct that several rules share stands once, under the first of them.
                    if seen.insert(path[path.len() - 1]) {
                        let dots =
                            (0..path.len()).filter(|&dot| self.has_node(path[dot], from, to));
                        items.extend(dots.map(|dot| Item {
                            rule,
                            conjunct,
                            dot,
                        }));
                    }
                }
            }
        }
        items.sort_unstable();
        Cell {
            from,
            to,
            nonterminals: self.summary(from, to).finished,
            items,
        }
    }
}

/// The cells that hold a node, or `None` if they are too many to list.
fn index_ends(chart: &Chart, slot: Slot) -> Option<Vec<End>> {
    let store = &chart.engine.store;
    let last = chart.tokens.len();
    let mut ends = Vec::new();
    for column in 1..=last {
        let origins = store.sets.origins(store.held(column), slot).all();
        ends.extend(origins.map(|origin| End {
            origin: origin as u32,
            column: column as u32,
        }));
        if ends.len() > MAX_ENDS_PER_COLUMN * last {
            return None;
        }
    }
    ends.sort_unstable();
    Some(ends)
}
