//! The GHR matrix of an input, and reading it.

use super::engine::{Column, Engine, Mode, Origins, Sets};
use super::trie::{Slot, Trie};
use super::{Cell, Item};
use crate::budget::{Budget, Stop};
use crate::grammar::{Grammar, Input, Nonterminal, Terminal};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Rebuilt columns are forgotten when they take more than this.
const MAX_REBUILT_BYTES: usize = 64 << 20;

/// The matrix that the GHR algorithm fills for one input. The fields of a programmed grammar are ignored.
#[derive(Clone, Debug)]
pub struct Chart {
    trie: Arc<Trie>,
    engine: Engine,
    tokens: Vec<Terminal>,
}

impl Chart {
    /// The chart of an input.
    pub fn new(grammar: &Grammar, input: &Input, budget: &Budget) -> Result<Self, Stop> {
        let mut chart = Chart::empty(Arc::new(Trie::new(grammar)), grammar.start());
        chart.read(input.tokens(), budget)?;
        Ok(chart)
    }

    /// Makes this the chart of another input. The columns of the common prefix are kept, so typing at the end costs
    /// one column. After a stop, it is the chart of a prefix of `input`.
    pub fn update(&mut self, input: &Input, budget: &Budget) -> Result<(), Stop> {
        self.read(input.tokens(), budget)
    }

    /// Whether the start symbol derives the input.
    pub fn is_accepted(&self) -> bool {
        let (store, start) = (&self.engine.store, self.start());
        match self.tokens.len() {
            0 => self.grammar().is_nullable(start),
            // No shortcut skips the start symbol at the first position.
            last => store.sets.origins(store.held(last), start.0).contains(0),
        }
    }

    /// The cells that are not empty, column by column, exactly as Definition 9 of Okhotin (2003) gives them.
    pub fn cells(&self, budget: &Budget) -> Result<Vec<Cell>, Stop> {
        let (mut reader, mut meter, mut cells) = (self.reader(), budget.meter(), Vec::new());
        for to in 0..=self.tokens.len() {
            for from in reader.occupied(to) {
                let cell = reader.cell(from, to);
                meter.keep(size_of::<Cell>() + size_of_val(&cell.items[..]))?;
                cells.push(cell);
            }
        }
        Ok(cells)
    }

    /// The chart of ε.
    pub(crate) fn empty(trie: Arc<Trie>, start: Nonterminal) -> Self {
        Chart { engine: Engine::new(&trie, start.0, true, None), trie, tokens: Vec::new() }
    }

    pub(crate) fn read(&mut self, tokens: &[Terminal], budget: &Budget) -> Result<(), Stop> {
        let common = self.tokens.iter().zip(tokens).take_while(|(old, new)| old == new).count();
        if common < self.tokens.len() {
            self.tokens.truncate(common);
            self.engine.truncate(common);
        }
        let mut checked = 0;
        for &token in &tokens[common..] {
            self.engine.check(&mut checked, tokens.len(), budget)?;
            self.engine.read(&self.trie, token, None);
            self.tokens.push(token);
        }
        Ok(())
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        &self.trie.grammar
    }

    pub(crate) fn trie(&self) -> &Arc<Trie> {
        &self.trie
    }

    pub(crate) fn start(&self) -> Nonterminal {
        Nonterminal(self.engine.store.start)
    }

    pub(crate) fn tokens(&self) -> &[Terminal] {
        &self.tokens
    }

    pub(crate) fn is_predicted(&self, nonterminal: Nonterminal, at: usize) -> bool {
        self.engine.store.is_predicted(nonterminal.0, at)
    }

    /// Whether any cell of the column holds something.
    pub(crate) fn is_alive(&self, column: usize) -> bool {
        column == 0 || !self.engine.store.held(column).is_empty()
    }

    /// The terminals that stand after a dot in a column, in the order of their names.
    pub(crate) fn expected(&self, column: usize) -> Vec<Terminal> {
        let (trie, store) = (&self.trie, &self.engine.store);
        let predicted = |terminal: &Terminal| {
            trie.terminal_corners.get(terminal.0).iter().any(|corner| store.is_predicted(corner.0, column))
        };
        let inner = store.held(column).iter().filter(|held| held.slot >= trie.roots);
        let mut terminals: Vec<Terminal> =
            inner.flat_map(|held| trie.terminal_edges.get(held.slot)).map(|edge| Terminal(edge.0)).collect();
        terminals.extend(trie.grammar.terminals().filter(predicted));
        terminals.sort_unstable_by_key(|&terminal| trie.grammar.name(terminal));
        terminals.dedup();
        terminals
    }

    pub(crate) fn reader(&self) -> Reader<'_> {
        Reader {
            chart: self,
            column: None,
            rebuilt: FxHashMap::default(),
            rebuilt_bytes: 0,
            ends: FxHashMap::default(),
        }
    }
}

/// Answers questions about a chart, and rebuilds on demand what shortcuts left out of it.
pub(crate) struct Reader<'a> {
    pub chart: &'a Chart,
    column: Option<Column>,
    /// Whole columns, each from some origin on.
    rebuilt: FxHashMap<usize, (usize, Sets)>,
    rebuilt_bytes: usize,
    /// For a node with few origins in all, its `(origin, column)` pairs in order.
    ends: FxHashMap<Slot, Option<Vec<(u32, u32)>>>,
}

impl Reader<'_> {
    fn rebuild(&mut self, to: usize, from: usize) -> &Sets {
        if self.rebuilt_bytes > MAX_REBUILT_BYTES {
            (self.rebuilt_bytes, self.rebuilt) = (0, FxHashMap::default());
        }
        let (floor, sets) = self.rebuilt.entry(to).or_insert((usize::MAX, Sets::default()));
        if *floor > from {
            // Twice the span that was asked for, so that widening questions do not rebuild each time.
            *floor = from.saturating_sub(to - from) / 64 * 64;
            let Chart { trie, engine, tokens } = self.chart;
            let column = self.column.get_or_insert_with(|| Column::new(trie));
            column.fill(trie, &engine.store, to, tokens[to - 1], Mode { next: None, shortcuts: false, floor: *floor });
            *sets = Sets::default();
            column.drain(sets, true, |_| true);
            self.rebuilt_bytes += sets.bytes() + 128;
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
        let node = self.chart.trie.node(slot);
        match from == to {
            true => node.diagonal && self.chart.is_predicted(node.head, from),
            false => node.step.is_some() && self.origins(slot, from, to).contains(from),
        }
    }

    /// Whether the nonterminal is predicted at `from`, and derives the substring.
    #[inline]
    pub fn is_finished(&mut self, nonterminal: Nonterminal, from: usize, to: usize) -> bool {
        match from == to {
            true => self.chart.grammar().is_nullable(nonterminal) && self.chart.is_predicted(nonterminal, from),
            false => self.origins(nonterminal.0, from, to).contains(from),
        }
    }

    /// Whether the head of the rule is predicted at `from`, and all its conjuncts are satisfied.
    pub fn rule_holds(&mut self, rule: usize, from: usize, to: usize) -> bool {
        let ends = &self.chart.trie.rules[rule];
        ends.positive.iter().all(|&end| self.has_node(end, from, to))
            && !ends.negated.iter().any(|&end| self.has_node(end, from, to))
            && self.is_finished(Nonterminal(ends.head), from, to)
    }

    /// The least origin of a slot from `from` on and before `to`.
    #[inline]
    pub fn next_origin(&mut self, slot: Slot, from: usize, to: usize) -> Option<usize> {
        if from < to { self.origins(slot, from, to).next_from(from) } else { None }
    }

    /// The words of the origins of a slot, from that of `from` on.
    pub fn origin_words(&mut self, slot: Slot, from: usize, to: usize) -> impl Iterator<Item = (usize, u64)> {
        self.origins(slot, from, to).words_from(from)
    }

    /// A column from `at` on such that no earlier one from `at` on holds the node with this origin.
    pub fn skip_to_end(&mut self, slot: Slot, origin: usize, at: usize) -> usize {
        let (store, last) = (&self.chart.engine.store, self.chart.tokens.len());
        let pairs = self.ends.entry(slot).or_insert_with(|| {
            let mut pairs = Vec::new();
            for column in 1..=last {
                for (word, bits) in store.sets.origins(store.held(column), slot).words_from(0) {
                    pairs.extend(super::bits::descending(bits).map(|bit| ((word * 64 + bit) as u32, column as u32)));
                }
                if pairs.len() > 4 * last {
                    return None;
                }
            }
            pairs.sort_unstable();
            Some(pairs)
        });
        let Some(pairs) = pairs else { return at };
        let next = pairs.get(pairs.partition_point(|&pair| pair < (origin as u32, at as u32)));
        next.filter(|pair| pair.0 as usize == origin).map_or(usize::MAX, |pair| pair.1 as usize)
    }

    /// The slots that have an origin from `from` on in this column, and perhaps others.
    fn slots(&mut self, from: usize, to: usize) -> Vec<Slot> {
        let store = &self.chart.engine.store;
        let held = if store.is_shortened(to) { &self.rebuild(to, from).held } else { store.held(to) };
        held.chunk_by(|a, b| a.slot == b.slot).map(|runs| runs[0].slot).collect()
    }

    /// The origins whose cell in this column is not empty.
    fn occupied(&mut self, to: usize) -> Vec<usize> {
        let mut origins = std::collections::BTreeSet::new();
        for slot in self.slots(0, to) {
            origins.extend(
                self.origin_words(slot, 0, to)
                    .flat_map(|(word, bits)| super::bits::descending(bits).map(move |bit| word * 64 + bit)),
            );
        }
        let grammar = self.chart.grammar();
        let diagonal =
            grammar.nonterminals().any(|head| self.chart.is_predicted(head, to) && !grammar.rules_of(head).is_empty());
        origins.into_iter().chain(diagonal.then_some(to)).collect()
    }

    /// finished(cell), and whether the cell holds anything at all.
    pub fn finished(&mut self, from: usize, to: usize) -> (Vec<Nonterminal>, bool) {
        let chart = self.chart;
        if from == to {
            let predicted = chart.grammar().nonterminals().filter(|&head| chart.is_predicted(head, to));
            return (
                predicted.clone().filter(|&head| chart.grammar().is_nullable(head)).collect(),
                predicted.count() > 0,
            );
        }
        let (mut finished, mut occupied) = (Vec::new(), false);
        for slot in self.slots(from, to) {
            if (slot < chart.trie.roots || !occupied) && self.origins(slot, from, to).contains(from) {
                finished.extend((slot < chart.trie.roots).then_some(Nonterminal(slot)));
                occupied = true;
            }
        }
        (finished, occupied)
    }

    pub fn cell(&mut self, from: usize, to: usize) -> Cell {
        let (trie, grammar) = (&self.chart.trie, self.chart.grammar());
        let mut items = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        for head in grammar.nonterminals().filter(|&head| self.chart.is_predicted(head, from)) {
            for &rule in grammar.rules_of(head) {
                for (conjunct, each) in grammar.rules()[rule].conjuncts.iter().enumerate() {
                    let path = trie.path(head, &each.body);
                    if seen.insert(path[path.len() - 1]) {
                        let dots = (0..path.len()).filter(|&dot| self.has_node(path[dot], from, to));
                        items.extend(dots.map(|dot| Item { rule, conjunct, dot }));
                    }
                }
            }
        }
        items.sort_unstable();
        Cell { from, to, nonterminals: self.finished(from, to).0, items }
    }
}
