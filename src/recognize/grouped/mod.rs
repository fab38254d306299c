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
mod memo;

use super::lookahead::Lookahead;
use super::trie::Trie;
use crate::budget::{Budget, Stop};
use crate::grammar::Terminal;
use groups::{Class, Group, Groups, NONE};
use lists::{Entry, Lists, NOT_SEEN, SPREAD};
use std::sync::{Mutex, PoisonError};

const FIRST_STRETCH: usize = 64;
/// The input is read in stretches of so many tokens. After one in which hardly any column was met
/// again, so many go by without looking columns up.
const STRETCH: usize = 1 << 11;
const STRETCHES_WITHOUT_REUSE: usize = 15;
const LEAST_REUSE: usize = STRETCH / 8;

/// The tables of recent things have 2 to the power of so many places, by the length of the input.
const CACHE_BITS: std::ops::RangeInclusive<u32> = 8..=14;

/// Past this, the columns are forgotten. Only contexts have to stay.
const MAX_COLUMN_BYTES: usize = 8 << 20;

/// Lists are numbered in 32 bits.
const MAX_CONTEXT_BYTES: usize = 1 << 31;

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

/// The columns that were seen lately, and where they led.
struct Columns {
    lists: Lists,
    transitions: Vec<Transition>,
    bits: u32,
}

impl Columns {
    fn new(bits: u32) -> Self {
        Columns {
            lists: Lists::new(bits),
            transitions: vec![NO_TRANSITION; 1 << bits],
            bits,
        }
    }

    #[inline]
    fn place(&self, column: u32, class: Class) -> usize {
        let key = u64::from(column) << u32::BITS | u64::from(class);
        (key.wrapping_mul(SPREAD) >> (64 - self.bits)) as usize
    }
}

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
    /// The work at which the stretch that is being read is given up.
    most_work: usize,
}

impl Parse<'_> {
    #[inline]
    fn add_pending(&mut self, entry: Entry) {
        if self
            .pending
            .last()
            .is_none_or(|last| last.context < entry.context)
        {
            return self.pending.push(entry);
        }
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

    /// Makes `scanned` the column after a token, from the entries that are pending.
    #[inline(always)]
    fn step(&mut self, class: Class) {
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

    fn is_over(&self) -> bool {
        self.scanned.is_empty() || self.work > self.most_work
    }

    fn read(&mut self, tokens: &[Terminal]) {
        for token in tokens {
            self.pending.extend(self.scanned.iter().rev().copied());
            self.step(self.groups.classes[token.index()]);
            if self.is_over() {
                return;
            }
        }
    }

    /// Like [`read`](Self::read), and gives the number of tokens that needed no step.
    fn read_with_reuse(&mut self, tokens: &[Terminal], columns: &mut Columns) -> usize {
        let mut column = columns.lists.number(&self.scanned);
        let mut reused = 0;
        for token in tokens {
            let class = self.groups.classes[token.index()];
            let place = columns.place(column, class);
            let known = columns.transitions[place];
            if known.from == column && known.class == class {
                column = known.to;
                reused += 1;
                continue;
            }
            self.pending
                .extend(columns.lists.get(column).iter().rev().copied());
            self.step(class);
            if self.is_over() {
                return reused;
            }
            let from = std::mem::replace(&mut column, columns.lists.number(&self.scanned));
            columns.transitions[place] = Transition {
                from,
                class,
                to: column,
            };
        }
        self.scanned.clear();
        self.scanned.extend(columns.lists.get(column));
        reused
    }

    fn decide(
        &mut self,
        tokens: &[Terminal],
        allowance: usize,
        bits: u32,
        budget: &Budget,
    ) -> Result<Option<bool>, Stop> {
        let start = self.trie.grammar.start();
        let Some((first, mut rest)) = tokens.split_first() else {
            return Ok(Some(self.trie.grammar.is_nullable(start)));
        };
        let outermost = self.groups.predictions(self.trie, [start.0].into_iter());
        self.predict(outermost, self.groups.classes[first.index()]);

        let mut columns = Columns::new(bits);
        let mut pause = 0;
        while !rest.is_empty() && !self.scanned.is_empty() {
            // The first stretches are short, so that dense input is given up soon.
            let done = tokens.len() - rest.len();
            let (stretch, later) =
                rest.split_at(done.clamp(FIRST_STRETCH, STRETCH).min(rest.len()));
            // What easy input has left unused is saved only up to a few stretches' worth.
            let saved = self.most_work.min(self.work + allowance * 4 * STRETCH);
            self.most_work = saved + allowance * stretch.len();
            if pause > 0 {
                pause -= 1;
                self.read(stretch);
            } else if self.read_with_reuse(stretch, &mut columns) < LEAST_REUSE
                && stretch.len() == STRETCH
            {
                pause = STRETCHES_WITHOUT_REUSE;
            }
            if self.work > self.most_work
                || self.groups.is_full()
                || self.contexts.bytes() > MAX_CONTEXT_BYTES
            {
                return Ok(None);
            }
            budget.report(done, tokens.len());
            budget.hold(2 * self.contexts.bytes() + columns.lists.bytes())?;
            if columns.lists.bytes() > MAX_COLUMN_BYTES {
                columns = Columns::new(bits);
            }
            rest = later;
        }
        self.whole = NONE;
        self.pending.extend(self.scanned.iter().rev().copied());
        self.step(self.groups.end());
        Ok((!self.groups.is_full()).then(|| self.groups.has(self.whole, start.0)))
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
            most_work: 0,
        };
        let verdict = parse.decide(tokens, allowance, bits, budget);
        if !groups.is_full() {
            idle().push(groups);
        }
        verdict
    }
}
