//! Runs the lexer over a text, in linear time.
//!
//! To find the longest match, a run reads on until no rule can match, and then falls back. With the
//! patterns `a` and `a*b`, each run over `aaaa…` would read to the end, which is quadratic. So a run
//! that has gone far in vain notes the states that it passed, and a later run stops where it meets
//! one of them at the same place (Reps, "Maximal-munch tokenization in linear time", 1998). A match
//! with a trailing context is read again by the next run too, and is noted in the same way.

use super::table::{DEAD, Start, State, Table};
use super::{Fate, Lexer, ModeChange, Trail};
use rustc_hash::FxHashMap;
use std::ops::{ControlFlow, Range};

/// Only every so many bytes is a state noted, and only by a run that has gone further in vain.
const NOTE_EVERY: usize = 32;

/// A rule may match ε in order to change the mode. So many of those in a row are a loop.
const MAX_EMPTY_MATCHES: usize = 64;

#[derive(Clone, Copy)]
struct Match {
    rule: usize,
    end: usize,
}

/// For some places and states, the last match that a run from there comes to, if any.
#[derive(Default)]
struct KnownRuns {
    known: FxHashMap<(usize, State), Option<Match>>,
    /// None lies at or after this.
    horizon: usize,
    generation: usize,
}

/// Where a scan stands between two tokens.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ScanState {
    pub at: usize,
    /// The way here has not looked at any byte from this one on. The end of the text is one more byte.
    pub unseen: usize,
    mode: usize,
    outer_modes: Vec<usize>,
}

impl ScanState {
    /// Whether both would cut the same text alike.
    pub fn is_in_step_with(&self, other: &Self) -> bool {
        self.at == other.at && self.mode == other.mode && self.outer_modes == other.outer_modes
    }

    pub fn depth(&self) -> usize {
        self.outer_modes.len()
    }
}

pub(crate) trait Listener {
    /// Takes the rule and the bytes of a token. A character that is no token has no rule.
    fn token(&mut self, rule: Option<usize>, bytes: Range<usize>) -> ControlFlow<()>;

    /// Hears of the state, and says at which byte it wants to hear next. `None` ends the scan.
    fn pause(&mut self, _: ScanState) -> Option<usize> {
        Some(usize::MAX)
    }
}

#[cfg(test)]
impl<F: FnMut(Option<usize>, Range<usize>) -> ControlFlow<()>> Listener for F {
    fn token(&mut self, rule: Option<usize>, bytes: Range<usize>) -> ControlFlow<()> {
        self(rule, bytes)
    }
}

struct Scan<'a> {
    lexer: &'a Lexer,
    table: &'a mut Table,
    bytes: &'a [u8],
    runs: KnownRuns,
    /// Like [`ScanState::unseen`], of the runs that have read on in vain.
    unseen: usize,
    mode: usize,
    outer_modes: Vec<usize>,
    /// The first state of the mode, and the generation of the table that it belongs to.
    start: Option<(State, usize)>,
    is_at_line_start: bool,
}

impl Scan<'_> {
    #[inline]
    fn first_state(&mut self) -> State {
        match self.start {
            Some((state, generation)) if generation == self.table.generation => state,
            _ => {
                let from = if self.is_at_line_start {
                    Start::Line(self.mode)
                } else {
                    Start::Mode(self.mode)
                };
                let state = self.table.first_state(self.lexer, from);
                self.start = Some((state, self.table.generation));
                state
            }
        }
    }

    #[inline]
    fn known_outcome(&self, at: usize, state: State) -> Option<Option<Match>> {
        let may_be_known = at < self.runs.horizon
            && at.is_multiple_of(NOTE_EVERY)
            && self.runs.generation == self.table.generation;
        if may_be_known {
            self.runs.known.get(&(at, state)).copied()
        } else {
            None
        }
    }

    /// Nearly every token ends just where the run dies, so that nothing need be noted on the way.
    #[inline]
    fn longest(&mut self, from: usize) -> Option<Match> {
        let first = self.first_state();
        if from >= self.runs.horizon
            && let Some((last, length)) = self.table.last_alive(first, &self.bytes[from..])
            && let Some(rule) = self.table.winner(last)
        {
            return Some(Match {
                rule,
                end: from + length,
            });
        }
        self.longest_with_fallback(from)
    }

    #[inline(never)]
    fn longest_with_fallback(&mut self, from: usize) -> Option<Match> {
        let mut state = self.first_state();
        let mut best = self
            .table
            .winner(state)
            .map(|rule| Match { rule, end: from });
        let mut at = from;
        loop {
            let Some(&byte) = self.bytes.get(at) else {
                let last = self.table.at_end(self.lexer, state);
                if self.table.has_lost_threads(last) {
                    self.table.keep_all_threads(self.lexer);
                    return self.longest_with_fallback(from);
                }
                best = self
                    .table
                    .winner(last)
                    .map(|rule| Match { rule, end: at })
                    .or(best);
                break;
            };
            state = self.table.next(self.lexer, state, byte);
            at += 1;
            if state == DEAD {
                break;
            }
            if let Some(outcome) = self.known_outcome(at, state) {
                best = outcome.or(best);
                break;
            }
            if let Some(rule) = self.table.winner(state) {
                best = Some(Match { rule, end: at });
            }
        }
        self.unseen = self.unseen.max(at + 1);
        let matched_to = best.map_or(from, |best| best.end);
        if at > matched_to + NOTE_EVERY {
            self.note_run(from, matched_to..at, None);
        }
        best
    }

    /// The longest match, cut down to its token, in a lexer whose rules have contexts or match bytes.
    #[inline(never)]
    fn intricate_token(&mut self, text: &str, from: usize) -> Option<Match> {
        self.is_at_line_start = from == 0 || self.bytes[from - 1] == b'\n';
        self.start = None;
        let whole = self.longest(from)?;
        let end = match self.lexer.rules[whole.rule].trail {
            None => whole.end,
            Some(Trail::Bytes(length)) => whole.end - length,
            Some(Trail::Head(head)) => self.end_of_head(head, from..whole.end),
        };
        self.unseen = self.unseen.max(whole.end + 1);
        if whole.end > end + NOTE_EVERY {
            self.note_run(from, end..whole.end, Some(whole));
        }
        Some(Match {
            end: text.ceil_char_boundary(end),
            ..whole
        })
    }

    fn end_of_head(&mut self, head: usize, matched: Range<usize>) -> usize {
        let mut state = self.table.first_state(self.lexer, Start::Rule(head));
        let mut end = matched.start;
        for at in matched {
            state = self.table.next(self.lexer, state, self.bytes[at]);
            if state == DEAD {
                break;
            }
            end = self.table.winner(state).map_or(end, |_| at + 1);
        }
        end
    }

    /// Runs from `from` again, since the states were not kept on the way.
    #[cold]
    fn note_run(&mut self, from: usize, past_token: Range<usize>, outcome: Option<Match>) {
        if self.runs.generation != self.table.generation || self.runs.horizon <= from {
            self.runs = KnownRuns {
                generation: self.table.generation,
                ..KnownRuns::default()
            };
        }
        let mut state = self.first_state();
        for at in from + 1..past_token.end {
            state = self.table.next(self.lexer, state, self.bytes[at - 1]);
            // From a place that is noted already, the rest is noted too.
            if at > past_token.start
                && at.is_multiple_of(NOTE_EVERY)
                && self.runs.known.insert((at, state), outcome).is_some()
            {
                break;
            }
        }
        self.runs.horizon = self.runs.horizon.max(past_token.end);
    }

    fn change_mode(&mut self, change: ModeChange) {
        self.mode = match change {
            ModeChange::Set(mode) => mode,
            ModeChange::Push(mode) => {
                self.outer_modes.push(self.mode);
                mode
            }
            ModeChange::Pop => self.outer_modes.pop().unwrap_or(0),
        };
        self.start = None;
    }

    #[inline]
    fn run(&mut self, text: &str, mut at: usize, listener: &mut impl Listener) -> ControlFlow<()> {
        let rules = &self.lexer.rules;
        // After `more`, the token has begun before the match does.
        let mut token_start = at;
        let mut empty_matches = 0;
        let mut pause_at = at;
        while at < text.len() || token_start < at {
            if at >= pause_at && token_start == at && empty_matches == 0 {
                // A run that needs no fallback has looked at one byte after its token.
                let unseen = self.unseen.max(at + usize::from(at > 0));
                let state = ScanState {
                    at,
                    unseen,
                    mode: self.mode,
                    outer_modes: self.outer_modes.clone(),
                };
                let Some(next) = listener.pause(state) else {
                    break;
                };
                pause_at = next;
            }
            let is_allowed = |found: &Match| {
                found.end > at
                    || (empty_matches < MAX_EMPTY_MATCHES
                        && (token_start < at || !rules[found.rule].changes.is_empty()))
            };
            let found = if self.lexer.is_intricate {
                self.intricate_token(text, at)
            } else {
                self.longest(at)
            };
            let Some(Match { rule, end }) = found.filter(is_allowed) else {
                // A token that is unfinished at the end is dropped.
                let Some(letter) = text[at..].chars().next() else {
                    break;
                };
                at += letter.len_utf8();
                listener.token(None, token_start..at)?;
                token_start = at;
                continue;
            };
            empty_matches = if end == at { empty_matches + 1 } else { 0 };
            at = end;
            for &change in &rules[rule].changes {
                self.change_mode(change);
            }
            match rules[rule].fate {
                Fate::More => continue,
                Fate::Token => listener.token(Some(rule), token_start..at)?,
                Fate::Skip | Fate::Fragment => {}
            }
            token_start = at;
        }
        ControlFlow::Continue(())
    }
}

impl Lexer {
    /// Cuts a text from some state on.
    pub fn scan(
        &self,
        text: &str,
        state: ScanState,
        listener: &mut impl Listener,
    ) -> ControlFlow<()> {
        self.with_table(|table| {
            let mut scan = Scan {
                lexer: self,
                table,
                bytes: text.as_bytes(),
                runs: KnownRuns::default(),
                unseen: state.unseen,
                mode: state.mode,
                outer_modes: state.outer_modes,
                start: None,
                is_at_line_start: false,
            };
            scan.run(text, state.at, listener)
        })
    }

    /// The rule that takes the whole of a text, in this mode.
    pub fn winner(&self, text: &str, mode: usize) -> Option<usize> {
        self.with_table(|table| {
            let start = table.start(self, mode);
            let last = text
                .bytes()
                .fold(start, |state, byte| table.next(self, state, byte));
            table.winner(last)
        })
    }
}
