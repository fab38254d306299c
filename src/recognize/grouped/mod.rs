//! Earley's algorithm for input that has only small, local ambiguities, as real languages have.
//!
//! Three things make it several times as fast as the engine there.
//!
//! - **Groups.** All the dotted rules with one origin are one number, much like a state of an LR(0)
//!   automaton (Aycock and Horspool, 2002). What a group comes to, unit chains and all, is worked
//!   out once, in [`groups`].
//! - **Contexts.** An origin matters only by what waits there. So an origin is not a position but
//!   the list of the groups that wait, each with its own origin, and equal lists are one context.
//!   In `List -> List Space Space Item`, where either `Space` may take any of n blanks, the second
//!   begins at n positions but in one context.
//! - **Columns are reused.** A column is a list of groups and contexts, with no position in it. If it
//!   has met this token before, the next column is known.
//!
//! A column holds what the last token has just moved. To read the next token, its entries are taken
//! from the newest context to the oldest. Each finishes some nonterminals, which moves the groups
//! that wait in its context, and those join the entries still to be taken. What is not finished
//! reads the token, or waits in a new context, whose predictions read it.
//!
//! On highly ambiguous input the columns grow, and this gives up in favour of the engine.

mod groups;
mod lists;

use super::lookahead::Lookahead;
use super::trie::Trie;
use crate::budget::{Budget, Stop};
use crate::grammar::Terminal;
use groups::{Class, Group, Groups, NONE};
use lists::{Entry, Lists, NOT_SEEN, SPREAD};
use std::sync::{Mutex, PoisonError};

/// The first columns of any input may be dear, so an allowance starts with that of so many tokens.
const FREE_TOKENS: usize = 64;
const STEPS_BETWEEN_CHECKS: usize = 1 << 14;

/// The tables of recent things have 2 to the power of so many places, by the length of the input.
const CACHE_BITS: std::ops::RangeInclusive<u32> = 8..=14;

/// Past this, the columns are forgotten. Only contexts have to stay.
const MAX_COLUMN_BYTES: usize = 8 << 20;

/// Lists are numbered in 32 bits.
const MAX_CONTEXT_BYTES: usize = u32::MAX as usize;

/// The context of the start symbol, in which nothing waits.
const OUTERMOST: u32 = 0;

/// A column, a token, and the column that they led to.
#[derive(Clone, Copy)]
struct Transition {
    from: u32,
    class: Class,
    to: u32,
}

const NO_TRANSITION: Transition = Transition {
    from: NOT_SEEN,
    class: 0,
    to: 0,
};

/// What has been worked out for a grammar, and is kept from one input to the next.
#[derive(Debug, Default)]
pub(super) struct Grouped {
    idle: Mutex<Vec<Groups>>,
}

struct Parse<'a> {
    trie: &'a Trie,
    lookahead: &'a Lookahead,
    groups: &'a mut Groups,
    contexts: Lists,
    /// For each context, the nonterminals that are predicted there.
    predicted: Vec<Group>,
    /// The entries still to be taken, with the newest context last.
    pending: Vec<Entry>,
    /// The next column and the next context, with the newest context first.
    scanned: Vec<Entry>,
    waiting: Vec<Entry>,
    /// What the last step has finished in the outermost context.
    whole: Group,
    work: usize,
}

impl Parse<'_> {
    #[inline]
    fn add_pending(&mut self, entry: Entry) {
        let place = self
            .pending
            .iter()
            .rposition(|it| it.context <= entry.context);
        match place.map(|place| &mut self.pending[place]) {
            Some(same) if same.context == entry.context => {
                same.group = self.groups.union(same.group, entry.group)
            }
            _ => self
                .pending
                .insert(place.map_or(0, |place| place + 1), entry),
        }
    }

    /// Makes `scanned` the column after a token.
    #[inline]
    fn step(&mut self, column: &[Entry], class: Class) {
        self.pending.extend(column.iter().rev().copied());
        self.scanned.clear();
        self.waiting.clear();
        let mut predicted = NONE;
        while let Some(Entry { context, group }) = self.pending.pop() {
            let there = self.predicted[context as usize];
            let outcome = self
                .groups
                .outcome(self.trie, self.lookahead, group, there, class);
            if outcome.scanned != NONE {
                self.scanned.push(Entry {
                    context,
                    group: outcome.scanned,
                });
            }
            if outcome.waiting != NONE {
                self.waiting.push(Entry {
                    context,
                    group: outcome.waiting,
                });
                predicted = self.groups.union(predicted, outcome.predicted);
            }
            self.work += 1;
            if outcome.finished != NONE {
                self.finish(context, outcome.finished);
            }
        }
        if predicted != NONE {
            self.predict(predicted, class);
        }
    }

    #[inline]
    fn finish(&mut self, context: u32, finished: Group) {
        if context == OUTERMOST {
            self.whole = finished;
        }
        let count = self.contexts.get(context).len();
        self.work += count;
        for place in (0..count).rev() {
            let waiting = self.contexts.get(context)[place];
            let group = self.groups.advance(self.trie, waiting.group, finished);
            if group != NONE {
                self.add_pending(Entry { group, ..waiting });
            }
        }
    }

    /// Makes a context of what waits, and lets its predictions read the token.
    #[inline]
    fn predict(&mut self, predicted: Group, class: Class) {
        let group = self.groups.start(self.trie, predicted, class);
        if group == NONE {
            return;
        }
        let context = self.contexts.number(&self.waiting);
        if context as usize == self.predicted.len() {
            self.predicted.push(predicted);
        }
        // A context that was met before may be in the column already.
        let place = self
            .scanned
            .iter()
            .take_while(|it| it.context > context)
            .count();
        match self.scanned.get_mut(place) {
            Some(same) if same.context == context => {
                same.group = self.groups.union(same.group, group)
            }
            _ => self.scanned.insert(place, Entry { context, group }),
        }
    }

    fn decide(
        &mut self,
        tokens: &[Terminal],
        allowance: usize,
        bits: u32,
        budget: &Budget,
    ) -> Result<Option<bool>, Stop> {
        let start = self.trie.grammar.start();
        let Some((first, rest)) = tokens.split_first() else {
            return Ok(Some(self.trie.grammar.is_nullable(start)));
        };
        let outermost = self.groups.predictions(self.trie, [start.0].into_iter());
        self.predict(outermost, self.groups.classes[first.index()]);

        let mut columns = Lists::new(bits);
        let mut transitions = vec![NO_TRANSITION; 1 << bits];
        let mut column = columns.number(&self.scanned);
        let mut checked = 0;
        for (at, token) in rest.iter().enumerate() {
            let class = self.groups.classes[token.index()];
            let place = ((u64::from(column) << 20 | u64::from(class)).wrapping_mul(SPREAD)
                >> (64 - bits)) as usize;
            let known = transitions[place];
            if known.from == column && known.class == class {
                column = known.to;
                continue;
            }
            self.step(columns.get(column), class);
            if self.scanned.is_empty() {
                return Ok(Some(false));
            }
            let from = std::mem::replace(&mut column, columns.number(&self.scanned));
            transitions[place] = Transition {
                from,
                class,
                to: column,
            };
            if self.work > allowance * (at + FREE_TOKENS) {
                return Ok(None);
            }
            if self.work - checked > STEPS_BETWEEN_CHECKS {
                checked = self.work;
                budget.report(at, tokens.len());
                budget.hold(2 * self.contexts.bytes() + columns.bytes())?;
                if self.groups.is_full() || self.contexts.bytes() > MAX_CONTEXT_BYTES {
                    return Ok(None);
                }
                if columns.bytes() > MAX_COLUMN_BYTES {
                    columns = Lists::new(bits);
                    transitions.fill(NO_TRANSITION);
                    column = columns.number(&self.scanned);
                }
            }
        }
        self.whole = NONE;
        self.step(columns.get(column), self.groups.end());
        Ok(Some(self.groups.has(self.whole, start.0)))
    }
}

impl Grouped {
    /// Decides the input for a context-free grammar, or gives `None` once the work on a prefix
    /// exceeds `allowance` a token.
    pub fn decide(
        &self,
        trie: &Trie,
        lookahead: &Lookahead,
        tokens: &[Terminal],
        allowance: usize,
        budget: &Budget,
    ) -> Result<Option<bool>, Stop> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let known = idle().pop();
        let mut groups = known.unwrap_or_else(|| Groups::new(trie));
        if groups.is_full() {
            return Ok(None);
        }
        let bits = (tokens.len() | 1)
            .ilog2()
            .clamp(*CACHE_BITS.start(), *CACHE_BITS.end());
        let mut parse = Parse {
            trie,
            lookahead,
            groups: &mut groups,
            contexts: Lists::new(bits),
            predicted: Vec::new(),
            pending: Vec::new(),
            scanned: Vec::new(),
            waiting: Vec::new(),
            whole: NONE,
            work: 0,
        };
        let verdict = parse.decide(tokens, allowance, bits, budget);
        if !groups.is_full() {
            idle().push(groups);
        }
        verdict
    }
}
