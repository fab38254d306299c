//! Algorithm 1 of Okhotin (2003), cell by cell as the paper has it. It drives replay, and tests
//! hold the engine to it.

use super::{Cell, Item};
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol, Terminal};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

/// The part of the algorithm that a step belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// t(i, j) = t(i, j-1) × {a_j}.
    Scanner,
    /// t(i, j) ∪= t(i, k) × t(k, j), for this k. With k = i it is the closure t(i, i) * t(i, j).
    Completer(usize),
    /// t(j, j) = predict(the column).
    Predictor,
}

/// A step that added something to a cell.
#[derive(Clone, Debug)]
pub(crate) struct Addition {
    pub phase: Phase,
    /// The cell, with what the step added to it and to its finished nonterminals.
    pub added: Cell,
}

type Items = BTreeSet<Item>;

/// t(i, j), and the nonterminals that are finished in it.
#[derive(Clone, Default)]
struct Contents {
    items: Items,
    finished: BTreeSet<Nonterminal>,
}

pub(crate) struct Literal<'a> {
    grammar: &'a Grammar,
    /// For each rule and conjunct, the first conjunct with the same head and body: a cell is a
    /// set.
    first: Vec<Vec<Item>>,
    strata: Vec<Vec<RuleId>>,
    /// `cells[j][i]` is t(i, j).
    cells: Vec<Vec<Contents>>,
    predicted: Vec<BTreeSet<Nonterminal>>,
    pub steps: Vec<Addition>,
    meter: Meter,
}

impl<'a> Literal<'a> {
    pub fn run(grammar: &'a Grammar, tokens: &[Terminal], budget: &Budget) -> Result<Self, Stop> {
        let mut literal = Literal {
            grammar,
            first: first_items(grammar),
            strata: grammar.rules_by_stratum(),
            cells: vec![vec![Contents::default()]],
            predicted: Vec::new(),
            steps: Vec::new(),
            meter: budget.meter(),
        };
        literal.predict(0, vec![grammar.start()])?;
        for (j, &token) in (1..).zip(tokens) {
            literal.meter.keep(j * size_of::<Contents>())?;
            literal.cells.push(vec![Contents::default(); j + 1]);
            literal.scan(j, token)?;
            // A string with a token outside the alphabet is derived by nothing, negation or not.
            if !tokens[..j].contains(&Terminal::FOREIGN) {
                literal.complete(j)?;
            }
            let items = literal.cells[j].iter().flat_map(|cell| &cell.items);
            let after_dots = items
                .filter_map(|&item| item.next(grammar)?.nonterminal())
                .collect();
            literal.predict(j, after_dots)?;
        }
        Ok(literal)
    }

    fn scan(&mut self, j: usize, token: Terminal) -> Result<(), Stop> {
        for i in (0..j).rev() {
            let scanned =
                self.advance(&self.cells[j - 1][i].items, |symbol| symbol == token.into());
            self.add(Phase::Scanner, i, j, scanned, BTreeSet::new())?;
        }
        Ok(())
    }

    fn complete(&mut self, j: usize) -> Result<(), Stop> {
        for k in (0..j).rev() {
            self.close(k, j)?;
            let finished = self.cells[j][k].finished.clone();
            if finished.is_empty() {
                continue;
            }
            let is_finished = |symbol: Symbol| {
                symbol
                    .nonterminal()
                    .is_some_and(|inner| finished.contains(&inner))
            };
            for i in (0..k).rev() {
                let moved = self.advance(&self.cells[k][i].items, is_finished);
                self.add(Phase::Completer(k), i, j, moved, BTreeSet::new())?;
            }
        }
        Ok(())
    }

    pub fn cell(&self, from: usize, to: usize) -> Cell {
        let Contents { items, finished } = &self.cells[to][from];
        Cell {
            from,
            to,
            nonterminals: finished.iter().copied().collect(),
            items: items.iter().copied().collect(),
        }
    }

    /// The item, and those that moving its dot over nullable symbols gives.
    fn with_nullables(&self, item: Item) -> impl Iterator<Item = Item> {
        let over = |item: &Item| {
            let next = item.next(self.grammar)?;
            self.grammar.is_nullable(next).then(|| item.advanced())
        };
        std::iter::successors(Some(item), over)
    }

    /// Q × R.
    fn advance(&self, items: &Items, wanted: impl Fn(Symbol) -> bool) -> Items {
        let moving = items
            .iter()
            .filter(|item| item.next(self.grammar).is_some_and(&wanted));
        moving
            .flat_map(|item| self.with_nullables(item.advanced()))
            .collect()
    }

    /// t(k, j) ∪= t(k, k) * t(k, j), a stratum at a time, so that what a rule negates is settled
    /// before it is tried.
    fn close(&mut self, k: usize, j: usize) -> Result<(), Stop> {
        let mut items = self.cells[j][k].items.clone();
        let mut finished = BTreeSet::new();
        for stratum in &self.strata {
            loop {
                self.meter.spend(stratum.len())?;
                let fires = |&rule: &RuleId| {
                    let head = self.grammar.rule(rule).head;
                    self.predicted[k].contains(&head)
                        && !finished.contains(&head)
                        && self.is_satisfied(rule, &items)
                };
                let Some(rule) = stratum.iter().copied().find(fires) else {
                    break;
                };
                let head = self.grammar.rule(rule).head;
                finished.insert(head);
                items.extend(self.advance(&self.cells[k][k].items, |symbol| symbol == head.into()));
            }
        }
        self.add(Phase::Completer(k), k, j, items, finished)
    }

    /// Whether the positive conjuncts of the rule, and none of its negated ones, stand here with
    /// the dot at the end.
    fn is_satisfied(&self, rule: RuleId, items: &Items) -> bool {
        let mut conjuncts = self
            .grammar
            .rule(rule)
            .conjuncts
            .iter()
            .zip(&self.first[rule.index()]);
        conjuncts.all(|(conjunct, &item)| {
            items.contains(&Item {
                dot: conjunct.body.len(),
                ..item
            }) != conjunct.negated
        })
    }

    fn predict(&mut self, j: usize, mut wanted: Vec<Nonterminal>) -> Result<(), Stop> {
        let mut predicted = BTreeSet::new();
        let mut items = Items::new();
        while let Some(head) = wanted.pop() {
            if !predicted.insert(head) {
                continue;
            }
            let starts = self
                .grammar
                .alternatives(head)
                .flat_map(|rule| &self.first[rule.index()]);
            for item in starts.flat_map(|&item| self.with_nullables(item)) {
                items.insert(item);
                wanted.extend(item.next(self.grammar).and_then(Symbol::nonterminal));
            }
        }
        let nullable = predicted
            .iter()
            .copied()
            .filter(|&head| self.grammar.is_nullable(head))
            .collect();
        self.predicted.push(predicted);
        self.add(Phase::Predictor, j, j, items, nullable)
    }

    fn add(
        &mut self,
        phase: Phase,
        from: usize,
        to: usize,
        items: Items,
        finished: BTreeSet<Nonterminal>,
    ) -> Result<(), Stop> {
        let cell = &mut self.cells[to][from];
        let items: Vec<Item> = items
            .into_iter()
            .filter(|&item| cell.items.insert(item))
            .collect();
        let nonterminals: Vec<Nonterminal> = finished
            .into_iter()
            .filter(|&head| cell.finished.insert(head))
            .collect();
        self.meter.keep(items.len() * 3 * size_of::<Item>())?;
        if !(items.is_empty() && nonterminals.is_empty()) {
            self.steps.push(Addition {
                phase,
                added: Cell {
                    from,
                    to,
                    nonterminals,
                    items,
                },
            });
        }
        Ok(())
    }
}

/// See [`Literal::first`].
fn first_items(grammar: &Grammar) -> Vec<Vec<Item>> {
    let mut seen = FxHashMap::default();
    let mut first = Vec::new();
    for (rule, each) in grammar.rules().iter().enumerate() {
        let mut items = Vec::new();
        for (conjunct, written) in each.conjuncts.iter().enumerate() {
            let own = Item {
                rule,
                conjunct,
                dot: 0,
            };
            items.push(*seen.entry((each.head, &written.body)).or_insert(own));
        }
        first.push(items);
    }
    first
}
