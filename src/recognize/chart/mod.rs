//! The GHR matrix of an input.

mod reader;

pub(crate) use reader::Reader;

use super::contexts::ContextTable;
use super::engine::Engine;
use super::trie::Trie;
use super::{Cell, Gaps};
use crate::budget::{Budget, Stop};
use crate::grammar::{Grammar, Input, Nonterminal, Terminal};
use std::sync::Arc;

/// The matrix that the GHR algorithm fills for one input.
///
/// For a programmed grammar, its cells are those of the rules without their fields.
#[derive(Clone, Debug)]
pub struct Chart {
    trie: Arc<Trie>,
    engine: Engine,
    tokens: Vec<Terminal>,
    /// What it leaves out of a long input. Its own positions count only the tokens that it has.
    gaps: Gaps,
    /// In a grammar with contexts this has the cells, and the engine reads nothing.
    contexts: Option<Arc<ContextTable>>,
}

impl Chart {
    /// The chart of an input.
    ///
    /// # Errors
    ///
    /// Stops where the budget is spent.
    pub fn new(grammar: &Grammar, input: &Input, budget: &Budget) -> Result<Self, Stop> {
        let mut chart = Chart::empty(Arc::new(Trie::new(grammar)), grammar.start());
        chart.read(input.tokens(), budget)?;
        Ok(chart)
    }

    /// Makes this the chart of another input. The columns of the common prefix are kept, so typing
    /// at the end costs one column.
    ///
    /// # Errors
    ///
    /// Stops where the budget is spent. This is then the chart of a prefix of `input`.
    pub fn update(&mut self, input: &Input, budget: &Budget) -> Result<(), Stop> {
        self.read(input.tokens(), budget)
    }

    /// Whether the rules derive the input. Where the grammar has no control,
    /// that is the verdict.
    pub(crate) fn rules_derive_input(&self) -> bool {
        let store = &self.engine.store;
        let start = self.start();
        if let Some(table) = &self.contexts {
            return table.holds(start.0, 0, self.tokens.len());
        }
        match self.tokens.len() {
            0 => self.grammar().is_nullable(start),
            // No shortcut skips the start symbol at the first position.
            last => store.sets.origins(store.held(last), start.0).contains(0),
        }
    }

    /// The cells that are not empty, column by column, exactly as Definition 9 of Okhotin (2003)
    /// gives them.
    ///
    /// # Errors
    ///
    /// Stops where the budget is spent. A dense chart has a cell for every substring.
    pub fn cells(&self, budget: &Budget) -> Result<Vec<Cell>, Stop> {
        let mut reader = self.reader();
        let mut meter = budget.meter();
        let mut cells = Vec::new();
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
        Chart {
            engine: Engine::new(&trie, start.0, true, None),
            trie,
            tokens: Vec::new(),
            gaps: Gaps::default(),
            contexts: None,
        }
    }

    /// The chart of some tokens without those in the gaps.
    pub(crate) fn with_gaps(
        trie: Arc<Trie>,
        start: Nonterminal,
        tokens: &[Terminal],
        gaps: Gaps,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut chart = Chart::empty(trie, start);
        chart.read(&gaps.kept_tokens(tokens), budget)?;
        Ok(Chart { gaps, ..chart })
    }

    pub(crate) fn gaps(&self) -> &Gaps {
        &self.gaps
    }

    pub(crate) fn read(&mut self, tokens: &[Terminal], budget: &Budget) -> Result<(), Stop> {
        if self.grammar().has_contexts() {
            // Any cell may depend on any token, so nothing is kept.
            self.contexts = Some(Arc::new(ContextTable::new(&self.trie, tokens, budget)?));
            self.tokens = tokens.to_vec();
            return Ok(());
        }
        let common = self
            .tokens
            .iter()
            .zip(tokens)
            .take_while(|(old, new)| old == new)
            .count();
        self.truncate(common);
        let mut meter = budget.meter();
        for &token in &tokens[common..] {
            self.tokens.push(token);
            self.engine
                .read_metered(&self.trie, token, None, tokens.len(), &mut meter)?;
        }
        Ok(())
    }

    /// Like `clone`, but it can be stopped. A dense chart has hundreds of megabytes.
    pub(crate) fn copy(&self, budget: &Budget) -> Result<Self, Stop> {
        Ok(Chart {
            trie: self.trie.clone(),
            engine: self.engine.copy(budget)?,
            tokens: self.tokens.clone(),
            gaps: self.gaps.clone(),
            contexts: self.contexts.clone(),
        })
    }

    /// Makes this the chart of the first so many tokens.
    pub(crate) fn truncate(&mut self, length: usize) {
        if length < self.tokens.len() {
            self.tokens.truncate(length);
            self.engine.truncate(length);
        }
    }

    /// Reads more tokens, up to the first that nothing survives, and gives the number before that.
    pub(crate) fn read_while_alive(
        &mut self,
        tokens: &[Terminal],
        budget: &Budget,
    ) -> Result<usize, Stop> {
        budget.check()?;
        let total = self.tokens.len() + tokens.len();
        let mut meter = budget.meter();
        for (count, &token) in tokens.iter().enumerate() {
            self.tokens.push(token);
            self.engine
                .read_metered(&self.trie, token, None, total, &mut meter)?;
            if !self.survives(self.tokens.len()) {
                return Ok(count);
            }
        }
        Ok(tokens.len())
    }

    /// Whether anything can come of the tokens up to a column, given that it can of those before.
    fn survives(&self, column: usize) -> bool {
        // A rule with only negated conjuncts needs no dotted conjunct to survive.
        self.is_alive(column)
            || (self.trie.has_free_rules && self.tokens[column - 1] != Terminal::FOREIGN)
    }

    /// The end of the longest prefix of which anything can come.
    pub(crate) fn last_alive(&self) -> usize {
        (1..=self.tokens.len())
            .take_while(|&column| self.survives(column))
            .count()
    }

    #[cfg(test)]
    pub(super) fn store(&self) -> &super::engine::Store {
        &self.engine.store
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
        self.contexts.is_some() || self.engine.store.is_predicted(nonterminal.0, at)
    }

    /// Whether any cell of the column holds something.
    pub(crate) fn is_alive(&self, column: usize) -> bool {
        column == 0 || self.contexts.is_some() || !self.engine.store.held(column).is_empty()
    }

    /// The terminals that stand after a dot in a column, in the order of their names.
    pub(crate) fn expected(&self, column: usize) -> Vec<Terminal> {
        let trie = &self.trie;
        let store = &self.engine.store;
        let predicted = |terminal: &Terminal| {
            trie.terminal_corners
                .get(terminal.0)
                .iter()
                .any(|corner| store.is_predicted(corner.head, column))
        };
        let inner = store
            .held(column)
            .iter()
            .filter(|held| held.slot >= trie.roots);
        let mut terminals: Vec<Terminal> = inner
            .flat_map(|held| trie.terminal_edges.get(held.slot))
            .map(|edge| Terminal(edge.symbol))
            .collect();
        terminals.extend(trie.grammar.terminals().filter(predicted));
        terminals.sort_unstable_by_key(|&terminal| trie.grammar.name(terminal));
        terminals.dedup();
        terminals
    }

    pub(crate) fn reader(&self) -> Reader<'_> {
        Reader::new(self)
    }
}
