//! The strong LL(k) table: a rule of A stands in cell (A, u) for each u in FIRST(rule)·FOLLOW(A).
//!
//! With `S -> a S b | ε` and k = 1, FOLLOW(S) is `b` and the end. So the first rule stands under
//! `a`, and the second under `b` and under the end. Two rules in one cell are a conflict.

use super::sets::{Sets, Word};
use super::{Conflict, ConflictKind, Error, Move};
use crate::budget::Budget;
use crate::grammar::{RuleId, Symbol, Terminal};
use rustc_hash::FxHashMap;

pub(crate) struct LlTable {
    pub sets: Sets,
    columns: Vec<Word>,
    column_of: FxHashMap<Word, usize>,
    /// For each nonterminal, its rules and their columns, sorted by the column.
    rows: Vec<Vec<(u32, RuleId)>>,
}

impl LlTable {
    pub fn new(mut sets: Sets, budget: &Budget) -> Result<Self, Error> {
        let grammar = sets.grammar.clone();
        let mut meter = budget.meter();
        let mut rows: Vec<Vec<(u32, RuleId)>> = vec![Vec::new(); grammar.nonterminals().len()];
        let mut column_of = FxHashMap::default();
        for rule in grammar.rule_ids() {
            let head = grammar.rule(rule).head.index();
            if !sets.follow[head].is_empty() {
                let words = sets.words.product(
                    &sets.of_rule[rule.index()],
                    &sets.follow[head],
                    &mut meter,
                )?;
                sets.words.keep(words.len(), &mut meter)?;
                column_of.extend(words.iter().map(|&word| (word, 0)));
                rows[head].extend(words.into_iter().map(|word| (word, rule)));
            }
        }
        let mut columns: Vec<Word> = column_of.keys().copied().collect();
        // The end of the input sorts after every token.
        let padded = |word: &Word| [sets.words.tokens(*word), &[Terminal::FOREIGN]].concat();
        columns.sort_by_cached_key(padded);
        column_of.extend(columns.iter().copied().zip(0..));
        for row in &mut rows {
            row.iter_mut()
                .for_each(|(word, _)| *word = column_of[word] as u32);
            row.sort_unstable();
        }
        Ok(LlTable {
            sets,
            columns,
            column_of,
            rows,
        })
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    pub fn lookahead(&self, column: usize) -> &[Terminal] {
        self.sets.words.tokens(self.columns[column])
    }

    /// The column for the rest of an input.
    pub fn column(&self, rest: &[Terminal]) -> Option<usize> {
        let word = self
            .sets
            .words
            .find(&rest[..rest.len().min(self.sets.k())])?;
        self.column_of.get(&word).copied()
    }

    /// The columns in which a row has something.
    pub fn filled(&self, row: usize) -> Vec<usize> {
        let cells = self.rows[row].chunk_by(|one, next| one.0 == next.0);
        cells.map(|cell| cell[0].0 as usize).collect()
    }

    pub fn rules(&self, row: usize, column: usize) -> impl Iterator<Item = RuleId> + '_ {
        let entries = &self.rows[row];
        let first = entries.partition_point(|entry| (entry.0 as usize) < column);
        entries[first..]
            .iter()
            .take_while(move |it| it.0 as usize == column)
            .map(|it| it.1)
    }

    pub fn moves(&self, row: usize, column: usize) -> Vec<Move> {
        self.rules(row, column)
            .map(|rule| Move::Predict(rule.index()))
            .collect()
    }

    pub fn conflicts(&self) -> Vec<Conflict> {
        let mut conflicts = Vec::new();
        for (row, entries) in self.rows.iter().enumerate() {
            for cell in entries
                .chunk_by(|one, next| one.0 == next.0)
                .filter(|it| it.len() > 1)
            {
                let column = cell[0].0 as usize;
                let lookahead = self.lookahead(column);
                let begins = |it: &&(u32, RuleId)| self.sets.rule_begins_with(it.1, lookahead);
                let is_first_first = cell.iter().filter(begins).count() > 1;
                conflicts.push(Conflict {
                    kind: if is_first_first {
                        ConflictKind::FirstFirst
                    } else {
                        ConflictKind::FirstFollow
                    },
                    lookahead: lookahead.iter().copied().map(Symbol::from).collect(),
                    rules: cell.iter().map(|(_, rule)| rule.index()).collect(),
                    row,
                    column,
                });
            }
        }
        conflicts
    }
}
