//! The matrix of a grammar with contexts.
//!
//! As in the engine, each dotted conjunct has a row of bits for each column: the origins from which it
//! derives the tokens up to there. Nothing is predicted, since a context may ask about any span, and the
//! diagonal is stored, since ε may be an `A` at one position and not at another.
//!
//! A left context looks only at columns that are done, or at the one that is being filled. A right
//! context looks at the last column. So the columns are filled again until that one stays as it is.

use super::trie::{Slot, Trie};
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::{ContextOperator, RuleId, Terminal};
use crate::rows::{Rows, members, unite};

#[derive(Debug)]
pub(super) struct ContextTable {
    /// A row for each column and slot.
    origins: Rows,
    slots: usize,
    length: usize,
}

impl ContextTable {
    pub fn new(trie: &Trie, tokens: &[Terminal], budget: &Budget) -> Result<Self, Stop> {
        let (slots, positions) = (trie.nodes.len(), tokens.len() + 1);
        let width = positions.div_ceil(64);
        budget.hold(slots.saturating_mul(positions).saturating_mul(8 * width))?;
        let table = ContextTable {
            origins: Rows::new(slots * positions, width),
            slots,
            length: tokens.len(),
        };
        let mut filler = Filler {
            trie,
            fresh: Rows::new(slots, width),
            prefixes: Rows::new(slots, width),
            agenda: Vec::new(),
            table,
            column: 0,
            meter: budget.meter(),
        };
        let looks_right = trie
            .rules
            .iter()
            .flat_map(|ends| &ends.contexts)
            .any(|(operator, _)| {
                matches!(
                    operator,
                    ContextOperator::Right | ContextOperator::ExtendedRight
                )
            });
        loop {
            let before = filler.table.last_column().to_vec();
            for column in 0..positions {
                budget.report(column, positions);
                filler.fill(column, column.checked_sub(1).map(|at| tokens[at]))?;
            }
            if !looks_right || filler.table.last_column() == before {
                return Ok(filler.table);
            }
        }
    }

    fn last_column(&self) -> &[u64] {
        &self.origins.words[self.length * self.slots * self.origins.width..]
    }

    fn row(&self, slot: Slot, to: usize) -> usize {
        to * self.slots + slot as usize
    }

    /// For the slot of a nonterminal, whether that derives the substring.
    pub fn holds(&self, slot: Slot, from: usize, to: usize) -> bool {
        self.origins.has(self.row(slot, to), from)
    }

    /// Those before the diagonal, in order.
    pub fn origins(&self, slot: Slot, to: usize) -> impl Iterator<Item = usize> + '_ {
        members(self.origins.row(self.row(slot, to))).take_while(move |&from| from < to)
    }

    /// Whether the symbols before a dot derive the substring. Here a root stands for none.
    pub fn derives(&self, trie: &Trie, slot: Slot, from: usize, to: usize) -> bool {
        if trie.is_root(slot) {
            from == to
        } else {
            self.holds(slot, from, to)
        }
    }

    pub fn contexts_hold(&self, trie: &Trie, rule: RuleId, from: usize, to: usize) -> bool {
        trie.ends(rule).contexts.iter().all(|&(operator, end)| {
            let (from, to) = operator.span(from, to, self.length);
            self.derives(trie, end, from, to)
        })
    }
}

struct Filler<'a> {
    trie: &'a Trie,
    table: ContextTable,
    column: usize,
    /// For each slot, its origins in this column whose consequences have not been drawn yet.
    fresh: Rows,
    agenda: Vec<Slot>,
    /// For each slot, the columns in which it has the origin 0.
    prefixes: Rows,
    meter: Meter,
}

impl Filler<'_> {
    fn only(&self, position: usize) -> Vec<u64> {
        let mut row = vec![0; self.fresh.width];
        row[position / 64] = 1 << (position % 64);
        row
    }

    /// The origins from which the symbols before a dot reach a column.
    fn reaching(&self, slot: Slot, to: usize) -> Vec<u64> {
        if self.trie.is_root(slot) {
            self.only(to)
        } else {
            self.table.origins.row(self.table.row(slot, to)).to_vec()
        }
    }

    fn add(&mut self, slot: Slot, mut origins: Vec<u64>) {
        let row = self.table.row(slot, self.column);
        origins
            .iter_mut()
            .zip(self.table.origins.row(row))
            .for_each(|(new, known)| *new &= !known);
        if self.table.origins.add(row, &origins) {
            self.fresh.add(slot as usize, &origins);
            self.agenda.push(slot);
            if origins[0] & 1 == 1 {
                self.prefixes.set(slot as usize, self.column);
            }
        }
    }

    fn fill(&mut self, column: usize, token: Option<Terminal>) -> Result<(), Stop> {
        self.column = column;
        for (slot, node) in (0..).zip(&self.trie.nodes) {
            let Some((before, symbol)) = node.step else {
                continue;
            };
            match symbol.nonterminal() {
                // An earlier round has finished the nonterminal here, and what waits for it may have grown.
                Some(inner) => {
                    let origins = self
                        .table
                        .origins
                        .row(self.table.row(inner.0, column))
                        .to_vec();
                    self.complete(before, slot, &origins)?
                }
                None if symbol.terminal() == token => {
                    self.add(slot, self.reaching(before, column - 1))
                }
                None => {}
            }
        }
        loop {
            while let Some(slot) = self.agenda.pop() {
                self.follow(slot)?;
            }
            self.meter.spend(self.trie.rules.len() * self.fresh.width)?;
            for rule in self.trie.grammar.rule_ids() {
                self.add(self.trie.ends(rule).head, self.holding(rule));
            }
            if self.agenda.is_empty() {
                return Ok(());
            }
        }
    }

    /// Moves the dot after `before` over a nonterminal that is finished from these origins.
    fn complete(&mut self, before: Slot, next: Slot, middles: &[u64]) -> Result<(), Stop> {
        if self.trie.is_root(before) {
            self.add(next, middles.to_vec());
            return Ok(());
        }
        let mut origins = vec![0; middles.len()];
        for middle in members(middles) {
            self.meter.spend(1 + origins.len() / 8)?;
            unite(
                &mut origins,
                self.table.origins.row(self.table.row(before, middle)),
            );
        }
        self.add(next, origins);
        Ok(())
    }

    /// Draws the consequences of the fresh origins of a slot.
    fn follow(&mut self, slot: Slot) -> Result<(), Stop> {
        let fresh = self.fresh.row(slot as usize).to_vec();
        self.fresh.row_mut(slot as usize).fill(0);
        let trie = self.trie;
        if trie.is_root(slot) {
            for &(before, next) in trie.uses.get(slot) {
                self.complete(before, next, &fresh)?;
            }
            return Ok(());
        }
        for edge in trie.nonterminal_edges.get(slot) {
            if self.table.holds(edge.symbol, self.column, self.column) {
                self.add(edge.next, fresh.clone());
            }
        }
        Ok(())
    }

    /// The origins from which a rule holds up to this column.
    fn holding(&self, rule: RuleId) -> Vec<u64> {
        let (trie, table) = (self.trie, &self.table);
        let mut origins = vec![u64::MAX; self.fresh.width];
        let mut keep = |allowed: &[u64]| {
            origins
                .iter_mut()
                .zip(allowed)
                .for_each(|(own, other)| *own &= other)
        };
        for &end in &trie.ends(rule).positive {
            keep(&self.reaching(end, self.column));
        }
        for &(operator, end) in &trie.ends(rule).contexts {
            match operator {
                ContextOperator::Left if trie.is_root(end) => keep(&self.only(0)),
                ContextOperator::Left => keep(self.prefixes.row(end as usize)),
                ContextOperator::ExtendedRight => keep(&self.reaching(end, table.length)),
                // These two say the same of every origin.
                ContextOperator::ExtendedLeft | ContextOperator::Right => {
                    let (from, to) = operator.span(0, self.column, table.length);
                    if !table.derives(trie, end, from, to) {
                        return vec![0; self.fresh.width];
                    }
                }
            }
        }
        origins
    }
}
