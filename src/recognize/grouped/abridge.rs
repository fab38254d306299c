//! Finds where a long input goes wrong, and what can be left out of the way there.
//!
//! After the first token of each statement of a program, the recognizer is in the same state: the same
//! rules are open, and all but the newest have begun at the same places. So whatever it says of the
//! rest is true with or without the statements between. A chart of what is left has a few hundred
//! columns, and shows the same cause.

use super::groups::Groups;
use super::lists::Entry;
use super::step::Stepper;
use super::{Job, MAX_CONTEXT_BYTES};
use crate::budget::{Budget, Stop};
use crate::grammar::Terminal;
use crate::recognize::Gaps;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

const CACHE_BITS: u32 = 12;
const TOKENS_BETWEEN_CHECKS: usize = 1 << 12;

/// States are compared by a hash of 64 bits. Among the states of the longest input, two different
/// ones are taken for equal less than once in a hundred million inputs.
type Fingerprint = u64;

fn mix(hash: Fingerprint, value: u64) -> Fingerprint {
    const ODD: u128 = 0x9e37_79b9_7f4a_7c15;
    let product = u128::from(hash ^ value ^ 0x243f_6a88_85a3_08d3) * ODD;
    (product >> u64::BITS) as u64 ^ product as u64
}

/// How far the grammar gets in an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// At least as far as was asked.
    Further,
    /// No word has the token after this position, or the end of the input there.
    StuckAt(usize),
    /// The input is too ambiguous for this recognizer.
    Unknown,
}

/// Reads an input as far as it is asked to, and can go on later.
pub(crate) struct Abridger<'a> {
    job: Job<'a>,
    /// It is made at the first token.
    stepper: Option<Stepper<'a>>,
    groups: Option<&'a mut Groups>,
    /// The positions that are still to be read before `next`, the last first.
    resumed: Vec<usize>,
    next: usize,
    read: usize,
    verdict: Option<Reach>,
    /// For each context, the position at which it was last made.
    births: Vec<u32>,
    /// The states after the last tokens, which stay in the chart whatever they are.
    recent: VecDeque<(usize, Fingerprint)>,
    kept_tokens: usize,
    /// The states after the older tokens that are kept, and the place of each in that list.
    older: Vec<(usize, Fingerprint)>,
    places: FxHashMap<Fingerprint, usize>,
    gaps: Gaps,
}

impl<'a> Abridger<'a> {
    /// `known` are gaps that were found in an input with the same beginning. The last `kept_tokens`
    /// before the fault are in no new gap.
    pub(super) fn new(
        job: Job<'a>,
        groups: &'a mut Groups,
        known: Gaps,
        kept_tokens: usize,
    ) -> Self {
        let mut resumed: Vec<usize> = known.kept(known.end()).collect();
        resumed.reverse();
        Abridger {
            job,
            stepper: None,
            groups: Some(groups),
            resumed,
            next: known.end(),
            read: 0,
            verdict: None,
            births: Vec::new(),
            recent: VecDeque::new(),
            kept_tokens,
            older: Vec::new(),
            places: FxHashMap::default(),
            gaps: known,
        }
    }

    pub fn gaps(&self) -> &Gaps {
        &self.gaps
    }

    /// Reads on, up to and with the token after this position. The end counts as a token.
    pub fn read_past(&mut self, position: usize, budget: &Budget) -> Result<Reach, Stop> {
        while self.verdict.is_none() && self.next <= position {
            let at = self.resumed.pop().unwrap_or_else(|| {
                self.next += 1;
                self.next - 1
            });
            self.verdict = self.read_token(at);
            self.read += 1;
            if self.read.is_multiple_of(TOKENS_BETWEEN_CHECKS) {
                budget.hold(
                    self.stepper
                        .as_ref()
                        .map_or(0, |it| 2 * it.contexts.bytes()),
                )?;
            }
        }
        Ok(match self.verdict {
            Some(Reach::StuckAt(at)) if at > position => Reach::Further,
            verdict => verdict.unwrap_or(Reach::Further),
        })
    }

    /// Gives the verdict, if this token settles it.
    fn read_token(&mut self, at: usize) -> Option<Reach> {
        let Job {
            trie,
            lookahead,
            tokens,
            allowance,
        } = self.job;
        let token = tokens.get(at).copied();
        if token == Some(Terminal::FOREIGN) {
            return Some(Reach::StuckAt(at));
        }
        if let Some(groups) = self.groups.take() {
            let Some(first) = token.filter(|_| !groups.is_full()) else {
                return Some(Reach::Unknown);
            };
            let class = groups.classes[first.index()];
            // The path to a cause has every rule of a right recursion, so none may be skipped.
            self.stepper
                .insert(Stepper::new(trie, lookahead, groups, CACHE_BITS, class))
                .skips_tails = false;
        } else if let Some(token) = token {
            let stepper = self.stepper.as_mut()?;
            stepper.newest = None;
            stepper.take_up_own_column();
            stepper.step(stepper.groups.classes[token.index()]);
        }
        let stepper = self.stepper.as_mut()?;
        let is_alive = if token.is_some() {
            !stepper.column.is_empty()
        } else {
            stepper.accepts()
        };
        let is_too_dear = stepper.work > allowance.later * (self.read + TOKENS_BETWEEN_CHECKS);
        if is_too_dear || stepper.groups.is_full() || stepper.contexts.bytes() > MAX_CONTEXT_BYTES {
            return Some(Reach::Unknown);
        }
        match (is_alive, token) {
            (false, _) => Some(Reach::StuckAt(at)),
            (true, None) => Some(Reach::Further),
            (true, Some(_)) => self.note_state(at).and(None),
        }
    }

    /// Notes the state after a token, and makes a gap where an older state has come round again.
    fn note_state(&mut self, at: usize) -> Option<()> {
        let stepper = self.stepper.as_ref()?;
        self.births
            .resize(stepper.contexts.count() as usize, at as u32);
        let with_birth = |hash, entry: &Entry| {
            let birth = u64::from(self.births[entry.context() as usize]);
            mix(
                mix(hash, birth),
                u64::from(entry.context()) << u32::BITS | u64::from(entry.group()),
            )
        };
        let mut state = 0;
        for entry in &stepper.column {
            state = match stepper.newest {
                // It begins at this very token, so what counts is where its waiting rules began.
                Some(newest) if newest.context == entry.context() && newest.is_alone => {
                    let own = mix(state, u64::from(entry.group()));
                    stepper
                        .contexts
                        .get(newest.context)
                        .iter()
                        .fold(own, with_birth)
                }
                _ => with_birth(state, entry),
            };
        }
        if let Some(newest) = stepper.newest {
            self.births[newest.context as usize] = at as u32;
        }

        self.recent.push_back((at, state));
        if self.recent.len() > self.kept_tokens {
            let (at, state) = self.recent.pop_front()?;
            if let Some(&place) = self.places.get(&state) {
                // The known gaps that are still ahead must stay the last ones.
                if at >= self.gaps.end() {
                    self.gaps.add(self.older[place].0..at);
                }
                for (_, dropped) in self.older.drain(place..) {
                    self.places.remove(&dropped);
                }
            }
            self.places.insert(state, self.older.len());
            self.older.push((at, state));
        }
        Some(())
    }
}
