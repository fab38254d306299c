//! Algorithm 1 of Okhotin (2003), cell by cell as the paper has it. It drives replay, and tests hold the engine to it.

use super::{Cell, Item};
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::{Grammar, Nonterminal, Symbol, Terminal};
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
pub(crate) struct Step {
    pub phase: Phase,
    /// The cell, with what the step added to it and to its finished nonterminals.
    pub added: Cell,
}

type Items = BTreeSet<Item>;

pub(crate) struct Literal<'a> {
    grammar: &'a Grammar,
    /// For each rule and conjunct, the first conjunct with the same head and body: a cell is a set.
    first: Vec<Vec<Item>>,
    strata: Vec<Vec<usize>>,
    /// `cells[j][i]` is t(i, j), and its finished nonterminals.
    cells: Vec<Vec<(Items, BTreeSet<Nonterminal>)>>,
    predicted: Vec<BTreeSet<Nonterminal>>,
    pub steps: Vec<Step>,
    meter: Meter,
}

impl<'a> Literal<'a> {
    pub fn run(grammar: &'a Grammar, tokens: &[Terminal], budget: &Budget) -> Result<Self, Stop> {
        let mut seen = FxHashMap::default();
        let first = grammar.rules().iter().enumerate().map(|(rule, each)| {
            let bodies = each.conjuncts.iter().enumerate();
            bodies
                .map(|(conjunct, it)| *seen.entry((each.head, &it.body)).or_insert(Item { rule, conjunct, dot: 0 }))
                .collect()
        });
        let (first, strata) = (first.collect(), grammar.rules_by_stratum());
        let mut this = Literal {
            grammar,
            first,
            strata,
            cells: Vec::new(),
            predicted: Vec::new(),
            steps: Vec::new(),
            meter: budget.meter(),
        };
        this.cells.push(vec![Default::default()]);
        this.predict(0, vec![grammar.start()])?;
        for (j, &token) in (1..).zip(tokens) {
            this.meter.keep(j * 48)?;
            this.cells.push(vec![Default::default(); j + 1]);
            for i in (0..j).rev() {
                let scanned = this.advance(&this.cells[j - 1][i].0, |symbol| symbol == token.into());
                this.add(Phase::Scanner, i, j, scanned, BTreeSet::new())?;
            }
            for k in (0..j).rev().filter(|_| !tokens[..j].contains(&Terminal::FOREIGN)) {
                this.close(k, j)?;
                for i in (0..if this.cells[j][k].1.is_empty() { 0 } else { k }).rev() {
                    let finished = &this.cells[j][k].1;
                    let moved = this.advance(&this.cells[k][i].0, |symbol| {
                        symbol.nonterminal().is_some_and(|it| finished.contains(&it))
                    });
                    this.add(Phase::Completer(k), i, j, moved, BTreeSet::new())?;
                }
            }
            let items = this.cells[j].iter().flat_map(|(items, _)| items);
            this.predict(j, items.filter_map(|&item| item.next(grammar)?.nonterminal()).collect())?;
        }
        Ok(this)
    }

    pub fn cell(&self, from: usize, to: usize) -> Cell {
        let (items, finished) = &self.cells[to][from];
        Cell { from, to, nonterminals: finished.iter().copied().collect(), items: items.iter().copied().collect() }
    }

    /// The item, and those that moving its dot over nullable symbols gives.
    fn with_nullables(&self, item: Item) -> impl Iterator<Item = Item> {
        let over = |item: &Item| {
            item.next(self.grammar).filter(|&next| self.grammar.is_nullable(next)).map(|_| item.advanced())
        };
        std::iter::successors(Some(item), over)
    }

    /// Q × R.
    fn advance(&self, items: &Items, wanted: impl Fn(Symbol) -> bool) -> Items {
        let moving = items.iter().filter(|item| item.next(self.grammar).is_some_and(&wanted));
        moving.flat_map(|item| self.with_nullables(item.advanced())).collect()
    }

    /// t(k, j) ∪= t(k, k) * t(k, j), a stratum at a time, so that what a rule negates is settled before it is tried.
    fn close(&mut self, k: usize, j: usize) -> Result<(), Stop> {
        let (mut items, mut finished) = (self.cells[j][k].0.clone(), BTreeSet::new());
        for stratum in &self.strata {
            loop {
                self.meter.spend(stratum.len())?;
                let holds = |&&rule: &&usize| {
                    let each = &self.grammar.rules()[rule];
                    let mut conjuncts = each.conjuncts.iter().zip(&self.first[rule]);
                    self.predicted[k].contains(&each.head)
                        && !finished.contains(&each.head)
                        && conjuncts.all(|(conjunct, &item)| {
                            items.contains(&Item { dot: conjunct.body.len(), ..item }) != conjunct.negated
                        })
                };
                let Some(head) = stratum.iter().find(holds).map(|&rule| self.grammar.rules()[rule].head) else { break };
                finished.insert(head);
                items.extend(self.advance(&self.cells[k][k].0, |symbol| symbol == head.into()));
            }
        }
        self.add(Phase::Completer(k), k, j, items, finished)
    }

    fn predict(&mut self, j: usize, mut wanted: Vec<Nonterminal>) -> Result<(), Stop> {
        let (mut predicted, mut items) = (BTreeSet::new(), Items::new());
        while let Some(head) = wanted.pop() {
            if predicted.insert(head) {
                for item in self
                    .grammar
                    .rules_of(head)
                    .iter()
                    .flat_map(|&rule| &self.first[rule])
                    .flat_map(|&item| self.with_nullables(item))
                {
                    items.insert(item);
                    wanted.extend(item.next(self.grammar).and_then(Symbol::nonterminal));
                }
            }
        }
        let nullable = predicted.iter().copied().filter(|&head| self.grammar.is_nullable(head)).collect();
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
        let items: Vec<Item> = items.into_iter().filter(|&item| cell.0.insert(item)).collect();
        let nonterminals: Vec<Nonterminal> = finished.into_iter().filter(|&head| cell.1.insert(head)).collect();
        self.meter.keep(items.len() * 3 * size_of::<Item>())?;
        if !(items.is_empty() && nonterminals.is_empty()) {
            self.steps.push(Step { phase, added: Cell { from, to, nonterminals, items } });
        }
        Ok(())
    }
}
