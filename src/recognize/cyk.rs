//! The CYK algorithm for the binary normal form (Okhotin 2001, Algorithm 1), with negation too (Okhotin
//! 2004).

use super::Cell;
use crate::budget::{Budget, Stop};
use crate::grammar::{Capability, Grammar, Input, Nonterminal, Symbol, Terminal};
use crate::transform;
use rustc_hash::FxHashMap;

pub(crate) type Pair = (Nonterminal, Nonterminal);

/// A CYK recognizer. A grammar that is not in binary normal form is converted first.
#[derive(Clone, Debug)]
pub struct Cyk {
    given: Grammar,
    normal: Grammar,
    /// The conjuncts `B C` of the grammar, each once.
    pairs: Vec<Pair>,
    rules: Vec<PairRule>,
}

/// A rule `A -> B C & …`.
#[derive(Clone, Debug)]
struct PairRule {
    head: Nonterminal,
    /// Its conjuncts, by their places in [`Cyk::pairs`], each with whether it must be found.
    pairs: Vec<(usize, bool)>,
}

/// For each nonterminal and position, the row of the other ends of the substrings that it derives
/// from there.
pub(crate) struct CykTable {
    ends: Vec<u64>,
    starts: Vec<u64>,
    positions: usize,
    width: usize,
}

impl CykTable {
    fn row(&self, nonterminal: Nonterminal, position: usize) -> usize {
        (nonterminal.index() * self.positions + position) * self.width
    }

    pub fn holds(&self, nonterminal: Nonterminal, from: usize, to: usize) -> bool {
        self.ends[self.row(nonterminal, from) + to / 64] >> (to % 64) & 1 == 1
    }

    fn insert(&mut self, nonterminal: Nonterminal, from: usize, to: usize) {
        let forwards = self.row(nonterminal, from);
        let backwards = self.row(nonterminal, to);
        self.ends[forwards + to / 64] |= 1 << (to % 64);
        self.starts[backwards + from / 64] |= 1 << (from % 64);
    }

    /// Whether the substring splits somewhere into one of the first and one of the second.
    fn splits(&self, (first, second): Pair, from: usize, to: usize) -> bool {
        let left = self.row(first, from);
        let right = self.row(second, to);
        (from / 64..=to / 64).any(|word| self.ends[left + word] & self.starts[right + word] != 0)
    }
}

impl Cyk {
    /// Prepares the grammar.
    ///
    /// # Errors
    ///
    /// Fails as [`transform::binary`] does, unless the grammar is in that form already.
    pub fn new(grammar: &Grammar, budget: &Budget) -> Result<Self, transform::Error> {
        grammar.require(Capability::Cyk)?;
        let normal = if grammar.is_binary() {
            grammar.clone()
        } else {
            transform::binary(grammar, budget)?.result().clone()
        };
        let mut pairs = Vec::new();
        let mut numbers = FxHashMap::default();
        let mut rules = Vec::new();
        for rule in normal.rules() {
            let mut own = Vec::new();
            for conjunct in &rule.conjuncts {
                if let [Symbol::Nonterminal(first), Symbol::Nonterminal(second)] = conjunct.body[..]
                {
                    let number = *numbers.entry((first, second)).or_insert(pairs.len());
                    if number == pairs.len() {
                        pairs.push((first, second));
                    }
                    own.push((number, !conjunct.negated));
                }
            }
            // The other rules are `A -> a` and `S -> ε`.
            if !own.is_empty() {
                rules.push(PairRule {
                    head: rule.head,
                    pairs: own,
                });
            }
        }
        Ok(Cyk {
            given: grammar.clone(),
            normal,
            pairs,
            rules,
        })
    }

    /// The grammar in binary normal form, which the cells refer to.
    pub fn grammar(&self) -> &Grammar {
        &self.normal
    }

    /// The cells that are not empty, for an input that the *given* grammar has cut into tokens.
    ///
    /// # Errors
    ///
    /// Stops where the budget is spent. The table takes two bits for each nonterminal and pair of
    /// positions.
    pub fn cells(&self, input: &Input, budget: &Budget) -> Result<Vec<Cell>, Stop> {
        let table = self.table(input.tokens(), budget)?;
        let mut meter = budget.meter();
        let mut cells = Vec::new();
        for (from, to) in (1..=input.len()).flat_map(|to| (0..to).map(move |from| (from, to))) {
            let cell = self.cell(&table, from, to);
            meter.spend(1)?;
            if !cell.nonterminals.is_empty() {
                meter.keep(2 * size_of::<Cell>())?;
                cells.push(cell);
            }
        }
        Ok(cells)
    }

    pub(crate) fn cell(&self, table: &CykTable, from: usize, to: usize) -> Cell {
        Cell {
            from,
            to,
            nonterminals: self
                .normal
                .nonterminals()
                .filter(|&head| table.holds(head, from, to))
                .collect(),
            items: Vec::new(),
        }
    }

    /// The conjuncts `B C` with `B` in cell `(from, middle)` and `C` in cell `(middle, to)`.
    pub(crate) fn pairs_at(
        &self,
        table: &CykTable,
        from: usize,
        middle: usize,
        to: usize,
    ) -> Vec<Pair> {
        self.pairs
            .iter()
            .copied()
            .filter(|&(first, second)| {
                table.holds(first, from, middle) && table.holds(second, middle, to)
            })
            .collect()
    }

    pub(super) fn accepts(&self, tokens: &[Terminal], budget: &Budget) -> Result<bool, Stop> {
        match tokens.len() {
            0 => Ok(self.normal.is_nullable(self.normal.start())),
            length => Ok(self
                .table(tokens, budget)?
                .holds(self.normal.start(), 0, length)),
        }
    }

    pub(crate) fn table(&self, tokens: &[Terminal], budget: &Budget) -> Result<CykTable, Stop> {
        let positions = tokens.len() + 1;
        let width = tokens.len() / 64 + 1;
        let size = self
            .normal
            .nonterminals()
            .len()
            .saturating_mul(positions)
            .saturating_mul(width);
        budget.hold(size.saturating_mul(2 * size_of::<u64>()))?;
        let mut table = CykTable {
            ends: vec![0; size],
            starts: vec![0; size],
            positions,
            width,
        };
        let mut meter = budget.meter();
        for (at, &token) in tokens
            .iter()
            .enumerate()
            .filter(|(_, token)| **token != Terminal::FOREIGN)
        {
            meter.spend(self.normal.rules().len())?;
            // The normal form numbers its terminals anew, and lacks those that were useless.
            let Some(letter) = self.normal.terminal(self.given.name(token)) else {
                continue;
            };
            for rule in self
                .normal
                .rules()
                .iter()
                .filter(|rule| rule.body() == [letter.into()])
            {
                table.insert(rule.head, at, at + 1);
            }
        }
        let mut found = vec![false; self.pairs.len()];
        for length in 2..positions {
            budget.report(length, positions);
            for (from, to) in (0..positions - length).map(|from| (from, from + length)) {
                meter.spend(1 + self.pairs.len())?;
                // The conjuncts of one rule may split at different places, so all pairs are
                // gathered first.
                for (found, &pair) in found.iter_mut().zip(&self.pairs) {
                    *found = table.splits(pair, from, to);
                }
                for rule in self.rules.iter().filter(|rule| {
                    rule.pairs
                        .iter()
                        .all(|&(pair, is_wanted)| found[pair] == is_wanted)
                }) {
                    table.insert(rule.head, from, to);
                }
            }
        }
        Ok(table)
    }
}
