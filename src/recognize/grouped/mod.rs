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
//! # One input, worked
//!
//! Take `E -> E + T | T` and `T -> a | ( E )` on `a+a+a`. Context 0 is the outermost one, in which
//! nothing waits. An entry is written as a group and its context.
//!
//! ```text
//! token  what happens                                                    the new column
//! a      the predictions of context 0 read it                            {T}@0
//! +      {T} closes to {T, E, E → E·+T}, and the last reads it           {E → E+·T}@0
//! a      that entry waits, which makes context 1; its predictions read   {T}@1
//! +      T moves what waits in context 1 to {E}@0, which closes, reads   {E → E+·T}@0
//! a      this column has met `a` before, so nothing is worked out        {T}@1
//! ```
//!
//! From here on, each token of a longer sum is one look into a table.
//!
//! On highly ambiguous input the columns grow, and this gives up in favour of the engine.

mod abridge;
mod columns;
mod groups;
mod lists;
mod memo;
mod step;

pub(crate) use abridge::{Abridger, Reach};

use super::Gaps;
use super::lookahead::Lookahead;
use super::trie::Trie;
use crate::budget::{Budget, Stop};
use crate::grammar::Terminal;
use columns::Columns;
use groups::Groups;
use std::sync::{Mutex, PoisonError};
use step::Stepper;

const FIRST_STRETCH: usize = 64;
/// The input is read in stretches of so many tokens. After one in which hardly any column was met
/// again, so many go by without looking columns up.
const STRETCH: usize = 1 << 11;
const STRETCHES_WITHOUT_REUSE: usize = 15;
const LEAST_REUSE: usize = STRETCH / 8;

/// The tables of recent things have 2 to the power of so many places, by the length of the input.
const CACHE_BITS: std::ops::RangeInclusive<u32> = 8..=14;
const TOKENS_PER_PLACE: usize = 4;

/// Past this, the columns are forgotten. Only contexts have to stay.
const MAX_COLUMN_BYTES: usize = 8 << 20;

/// Lists are numbered in 32 bits.
const MAX_CONTEXT_BYTES: usize = 1 << 31;

/// What has been worked out for a grammar, and is kept from one input to the next.
#[derive(Debug, Default)]
pub(super) struct Grouped {
    idle: Mutex<Vec<Groups>>,
}

/// How many steps a token a prefix may take before the input is given up.
#[derive(Clone, Copy)]
pub(super) struct WorkLimit {
    /// In the first stretch. Input that is dense from its very start is not worth a longer try.
    pub at_first: usize,
    pub later: usize,
}

/// An input to decide, and how hard to try.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub trie: &'a Trie,
    pub lookahead: &'a Lookahead,
    pub tokens: &'a [Terminal],
    pub allowance: WorkLimit,
}

struct Parse<'a> {
    task: Job<'a>,
    stepper: Stepper<'a>,
    columns: Columns,
    bits: u32,
    /// How many tokens have been read.
    done: usize,
    /// How many stretches are still to go by without looking columns up.
    pause: usize,
    /// The work at which the stretch that is being read is given up.
    most_work: usize,
}

impl Parse<'_> {
    #[inline(always)]
    fn is_over(&self) -> bool {
        self.stepper.column.is_empty() || self.stepper.work > self.most_work
    }

    #[inline(never)]
    fn read(&mut self, tokens: &[Terminal]) {
        for token in tokens {
            let class = self.stepper.groups.classes[token.index()];
            self.stepper.take_up_own_column();
            self.stepper.step(class);
            if self.is_over() {
                return;
            }
        }
    }

    /// Like [`read`](Self::read), and gives the number of tokens that needed no step.
    #[inline(never)]
    fn read_with_reuse(&mut self, tokens: &[Terminal]) -> usize {
        let mut column = self.columns.number(&self.stepper.column, false);
        let mut reused = 0;
        for token in tokens {
            let class = self.stepper.groups.classes[token.index()];
            if let Some(known) = self.columns.next(column, class) {
                column = known;
                reused += 1;
                continue;
            }
            let contexts = self.stepper.contexts.count();
            self.stepper.take_up(self.columns.entries(column));
            self.stepper.step(class);
            if self.is_over() {
                return reused;
            }
            let has_new_context = self.stepper.contexts.count() > contexts;
            let next = self.columns.number(&self.stepper.column, has_new_context);
            self.columns.connect(column, class, next);
            column = next;
        }
        self.stepper.column.clear();
        self.stepper.column.extend(self.columns.entries(column));
        reused
    }

    fn read_stretch(&mut self) {
        let Job {
            tokens, allowance, ..
        } = self.task;
        // The first stretches are short, so that dense input is given up soon.
        let rest = &tokens[self.done..];
        let stretch = &rest[..self.done.clamp(FIRST_STRETCH, STRETCH).min(rest.len())];
        // What easy input has left unused is saved only up to a few stretches' worth.
        let saved = self
            .most_work
            .min(self.stepper.work + allowance.later * 4 * STRETCH);
        let most_per_token = if self.done < FIRST_STRETCH {
            allowance.at_first
        } else {
            allowance.later
        };
        self.most_work = saved + most_per_token * stretch.len();
        self.done += stretch.len();
        if self.pause > 0 {
            self.pause -= 1;
            return self.read(stretch);
        }
        let reused = self.read_with_reuse(stretch);
        if reused < LEAST_REUSE && stretch.len() == STRETCH {
            self.pause = STRETCHES_WITHOUT_REUSE;
        }
        if self.columns.bytes() > MAX_COLUMN_BYTES {
            self.columns = Columns::new(self.bits);
        }
    }

    fn is_too_dear(&self) -> bool {
        self.stepper.work > self.most_work
            || self.stepper.groups.is_full()
            || self.stepper.contexts.bytes() > MAX_CONTEXT_BYTES
    }

    fn decide(&mut self, budget: &Budget) -> Result<Option<bool>, Stop> {
        let tokens = self.task.tokens;
        while self.done < tokens.len() && !self.stepper.column.is_empty() {
            self.read_stretch();
            if self.is_too_dear() {
                return Ok(None);
            }
            budget.report(self.done, tokens.len());
            budget.hold(2 * self.stepper.contexts.bytes() + self.columns.bytes())?;
        }
        let is_accepted = self.stepper.accepts();
        Ok((!self.stepper.groups.is_full()).then_some(is_accepted))
    }
}

impl Grouped {
    /// Lends `work` an [`Abridger`] of the input.
    pub fn abridging<T>(
        &self,
        task: Job,
        known: Gaps,
        kept_tokens: usize,
        work: impl FnOnce(&mut Abridger) -> T,
    ) -> T {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let spare = idle().pop();
        let mut groups = spare.unwrap_or_else(|| Groups::new(task.trie));
        let result = work(&mut Abridger::new(task, &mut groups, known, kept_tokens));
        if !groups.is_full() {
            idle().push(groups);
        }
        result
    }

    /// Decides an input for a context-free grammar, or gives it up.
    pub fn decide(&self, task: Job, budget: &Budget) -> Result<Option<bool>, Stop> {
        let grammar = &task.trie.grammar;
        let Some(first) = task.tokens.first() else {
            return Ok(Some(grammar.is_nullable(grammar.start())));
        };
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let known = idle().pop();
        let mut groups = known.unwrap_or_else(|| Groups::new(task.trie));
        if groups.is_full() {
            return Ok(None);
        }
        let bits = (task.tokens.len() / TOKENS_PER_PLACE + 1)
            .ilog2()
            .clamp(*CACHE_BITS.start(), *CACHE_BITS.end());
        let first = groups.classes[first.index()];
        let mut parse = Parse {
            task,
            stepper: Stepper::new(task.trie, task.lookahead, &mut groups, bits, first),
            columns: Columns::new(bits),
            bits,
            done: 1,
            pause: 0,
            most_work: 0,
        };
        let verdict = parse.decide(budget);
        if !groups.is_full() {
            idle().push(groups);
        }
        verdict
    }
}
