//! What the control of a grammar says about the counts of symbols.
//!
//! A rule changes the counts by a fixed vector. Following these along the control graph from the
//! start gives the counts that a form can have at each rule, and those of the words. Following them
//! backwards from the ends gives what can still be added from each rule on.

use super::lattice::{Lattice, TooHard, Vector};
use crate::grammar::{Field, Grammar, Program, Rewriting, RuleId, Symbol, Terminal};
use crate::graph::components;
use std::collections::VecDeque;

/// The analysis is given up after about so many operations on numbers, some tenths of a second.
const MAX_WORK: usize = 200_000_000;
const MAX_SYMBOLS: usize = 400;

/// An equation that every word satisfies: the counts of its terminals, each times a factor, have a
/// fixed sum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Invariant {
    pub terms: Vec<(Terminal, i64)>,
    pub equals: i64,
}

impl Invariant {
    pub fn holds(&self, word: &[Terminal]) -> bool {
        let part = |&(terminal, factor): &(Terminal, i64)| {
            i128::from(factor) * word.iter().filter(|&&token| token == terminal).count() as i128
        };
        self.terms.iter().map(part).sum::<i128>() == i128::from(self.equals)
    }

    /// The rules that make it so: those that write its terminals in a loop, or else at all.
    pub fn rules(&self, grammar: &Grammar) -> Vec<RuleId> {
        let Some(flow) = grammar.rewriting().map(|system| system.flow()) else {
            return Vec::new();
        };
        let successors = |rule: RuleId| {
            Field::BOTH
                .into_iter()
                .flat_map(move |field| flow.successors(rule, field))
        };
        let edges = grammar
            .rule_ids()
            .flat_map(|rule| successors(rule).map(move |next| (rule.index(), next.index())));
        let component = components(grammar.rules().len(), edges);
        let is_in_loop = |rule: RuleId| {
            successors(rule)
                .any(|next| next != rule && component[next.index()] == component[rule.index()])
        };
        let writes = |&rule: &RuleId| {
            self.terms
                .iter()
                .any(|&(terminal, _)| grammar.rule(rule).body().contains(&terminal.into()))
        };
        let mut writers: Vec<RuleId> = grammar.rule_ids().filter(writes).collect();
        if writers.iter().copied().any(is_in_loop) {
            writers.retain(|&rule| is_in_loop(rule));
        }
        writers
    }
}

/// Numbers the symbols as the entries of a vector: the leading one, the nonterminals, the
/// terminals.
#[derive(Clone, Copy, Debug)]
struct Columns {
    first_terminal: usize,
    count: usize,
}

impl Columns {
    fn of(self, symbol: impl Into<Symbol>) -> usize {
        match symbol.into() {
            Symbol::Nonterminal(nonterminal) => 1 + nonterminal.index(),
            Symbol::Terminal(terminal) => self.first_terminal + terminal.index(),
        }
    }

    /// The counts of what is added less those of what is taken away.
    fn vector(
        self,
        leading: i64,
        added: impl IntoIterator<Item = Symbol>,
        taken: &[Symbol],
    ) -> Vector {
        let mut vector = vec![0; self.count];
        vector[0] = leading;
        for symbol in added {
            vector[self.of(symbol)] += 1;
        }
        for &symbol in taken {
            vector[self.of(symbol)] -= 1;
        }
        vector
    }
}

#[derive(Debug)]
pub(crate) struct Counting {
    columns: Columns,
    /// It includes the counts of every word.
    words: Lattice,
    /// For each rule, it includes every change of the counts from there to a word.
    futures: Vec<Lattice>,
}

struct Analysis<'a> {
    grammar: &'a Grammar,
    system: &'a Rewriting,
    flow: &'a Program,
    columns: Columns,
    changes: Vec<Vector>,
    work: usize,
}

/// A set for each rule, and the rules whose set has grown since they were last looked at.
struct Sets {
    all: Vec<Lattice>,
    queue: VecDeque<RuleId>,
    is_queued: Vec<bool>,
}

impl Sets {
    fn new(count: usize) -> Self {
        Sets {
            all: vec![Lattice::default(); count],
            queue: VecDeque::new(),
            is_queued: vec![false; count],
        }
    }

    fn add(&mut self, rule: RuleId, more: &Lattice, work: &mut usize) -> Result<(), TooHard> {
        let own = &mut self.all[rule.index()];
        *work += 1 + more.size() + own.size() * more.size().isqrt();
        if *work > MAX_WORK {
            return Err(TooHard);
        }
        if own.join(more)? && !self.is_queued[rule.index()] {
            self.is_queued[rule.index()] = true;
            self.queue.push_back(rule);
        }
        Ok(())
    }

    fn next(&mut self) -> Option<(RuleId, Lattice)> {
        let rule = self.queue.pop_front()?;
        self.is_queued[rule.index()] = false;
        Some((rule, self.all[rule.index()].clone()))
    }
}

impl Analysis<'_> {
    /// The counts after a rule has taken a field.
    fn after(&self, rule: RuleId, field: Field, before: &Lattice) -> Result<Lattice, TooHard> {
        let head = self.grammar.rule(rule).head;
        match field {
            Field::Failure if self.flow.has_successors(rule, field) => {
                before.with_zero(self.columns.of(head))
            }
            Field::Success if self.flow.can_apply(rule) => {
                let mut allowed = before.clone();
                // The head itself is there, since the rule is about to rewrite it.
                let forbidden = self.system.forbidden(rule).iter();
                for &absent in forbidden.filter(|&&absent| absent != head) {
                    allowed = allowed.with_zero(self.columns.of(absent))?;
                }
                allowed.moved(&self.changes[rule.index()])
            }
            Field::Success | Field::Failure => Ok(Lattice::default()),
        }
    }

    fn words(&mut self) -> Result<Lattice, TooHard> {
        let grammar = self.grammar;
        let start = Lattice::of(self.columns.vector(1, [grammar.start().into()], &[]));
        let mut sets = Sets::new(grammar.rules().len());
        for rule in self.system.first_rules(grammar) {
            sets.add(rule, &start, &mut self.work)?;
        }
        while let Some((rule, before)) = sets.next() {
            for field in Field::BOTH {
                let after = self.after(rule, field, &before)?;
                for next in self.flow.successors(rule, field) {
                    sets.add(next, &after, &mut self.work)?;
                }
            }
        }

        let mut words = Lattice::default();
        for rule in grammar.rule_ids() {
            // A rule that writes a nonterminal is never the last.
            let is_final = grammar
                .rule(rule)
                .body()
                .iter()
                .all(|symbol| symbol.is_terminal());
            for field in Field::BOTH.into_iter().filter(|&field| {
                self.system.may_end_after(rule, field) && (is_final || field == Field::Failure)
            }) {
                let after = self.after(rule, field, &sets.all[rule.index()])?;
                words.join(
                    &(1..self.columns.first_terminal)
                        .try_fold(after, |counts, column| counts.with_zero(column))?,
                )?;
            }
        }
        Ok(words)
    }

    fn futures(&mut self) -> Result<Vec<Lattice>, TooHard> {
        let grammar = self.grammar;
        let nothing = Lattice::of(self.columns.vector(1, [], &[]));
        let mut sets = Sets::new(grammar.rules().len());
        let mut predecessors = vec![Vec::new(); grammar.rules().len()];
        let before = |rule: RuleId, field: Field, future: &Lattice| match field {
            Field::Success => future.moved(&self.changes[rule.index()]),
            Field::Failure => Ok(future.clone()),
        };
        for rule in grammar.rule_ids() {
            let is_final = grammar
                .rule(rule)
                .body()
                .iter()
                .all(|symbol| symbol.is_terminal());
            for field in Field::BOTH {
                for next in self.flow.successors(rule, field) {
                    predecessors[next.index()].push((rule, field));
                }
                if self.system.may_end_after(rule, field) && (is_final || field == Field::Failure) {
                    sets.add(rule, &before(rule, field, &nothing)?, &mut self.work)?;
                }
            }
        }
        while let Some((next, future)) = sets.next() {
            for &(rule, field) in &predecessors[next.index()] {
                sets.add(rule, &before(rule, field, &future)?, &mut self.work)?;
            }
        }
        Ok(sets.all)
    }
}

impl Counting {
    /// `None` for a grammar without a control, and for one that is too large.
    pub fn new(grammar: &Grammar) -> Option<Self> {
        let first_terminal = 1 + grammar.nonterminals().len();
        let columns = Columns {
            first_terminal,
            count: first_terminal + grammar.terminals().len(),
        };
        let system = grammar.rewriting()?;
        // The moves of an automaton have no flow to follow.
        if columns.count > MAX_SYMBOLS || grammar.pushdown().is_some() {
            return None;
        }
        let changes = grammar
            .rule_ids()
            .map(|rule| {
                columns.vector(
                    0,
                    grammar.rule(rule).body().iter().copied(),
                    &grammar.left_side(rule),
                )
            })
            .collect();
        let mut analysis = Analysis {
            grammar,
            system,
            flow: system.flow(),
            columns,
            changes,
            work: 0,
        };
        Some(Counting {
            columns,
            words: analysis.words().ok()?,
            futures: analysis.futures().ok()?,
        })
    }

    /// Equations from which all that hold of every word follow. An empty language has none.
    pub fn invariants(&self) -> Vec<Invariant> {
        if self.words.is_empty() {
            return Vec::new();
        }
        let Columns {
            first_terminal,
            count,
        } = self.columns;
        let invariant = |factors: Vector| {
            let sign = factors[first_terminal..]
                .iter()
                .find(|&&factor| factor != 0)
                .map_or(1, |first| first.signum());
            let terms = (0..)
                .map(Terminal)
                .zip(&factors[first_terminal..])
                .filter(|&(_, &factor)| factor != 0);
            Invariant {
                terms: terms
                    .map(|(terminal, factor)| (terminal, sign * factor))
                    .collect(),
                equals: -sign * factors[0],
            }
        };
        self.words
            .equations(first_terminal..count)
            .unwrap_or_default()
            .into_iter()
            .map(invariant)
            .collect()
    }

    /// Whether the counts of a string of the alphabet may be those of a word.
    pub fn allows_word(&self, word: &[Terminal]) -> bool {
        self.words.reduce(&mut self.goal(word)).unwrap_or(true)
    }

    /// The counts of a string of the alphabet, for [`may_reach`](Self::may_reach).
    pub(super) fn goal(&self, word: &[Terminal]) -> Vector {
        self.columns
            .vector(1, word.iter().copied().map(Symbol::from), &[])
    }

    /// Whether the counts of a form may become those of the goal, from this rule on.
    pub(super) fn may_reach(&self, rule: RuleId, form: &[Symbol], goal: &[i64]) -> bool {
        let mut missing = goal.to_vec();
        for &symbol in form {
            missing[self.columns.of(symbol)] -= 1;
        }
        self.futures[rule.index()]
            .reduce(&mut missing)
            .unwrap_or(true)
    }
}
