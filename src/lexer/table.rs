//! The lexer's DFA, built as far as the text calls for.
//!
//! A state is a list of *threads*, each a place in the NFA, in their order of preference: earlier
//! rules first, and within a rule earlier alternatives. All of them run on, which gives the longest
//! match, with one exception that is ANTLR's. Once a thread of a rule has matched, the later
//! threads of that rule that have been through a lazy loop are dropped. So after `/* a */`, the
//! pattern `/\*.*?\*/` has no thread left to look for a second `*/`.
//!
//! In a comment that nests, each `(*` may also be two plain characters, so there is a thread for every
//! depth. Only the first few are kept, and a [`LOST`] thread stands for the others. If the first one
//! matches, as it does where the comment is closed, it drops them all anyway. If the lost one is still
//! there at the end of the text, the token is read again with all its threads.

use super::pattern::LAZY_GROUP;
use super::{Fate, Lexer};
use regex_automata::PatternID;
use regex_automata::nfa::thompson::State as Place;
use regex_automata::util::primitives::StateID;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A state is the index of its row.
pub(super) type State = u32;

pub(super) const DEAD: State = 0;
const UNKNOWN: State = u32::MAX;
const NO_WINNER: u32 = u32::MAX;

/// Past this, the states are thrown away and worked out anew. Some patterns have exponentially
/// many.
const MAX_BYTES: usize = 32 << 20;

/// A state keeps so many threads that are within a call and have been through a lazy loop.
const MAX_NESTED_THREADS: usize = 48;

/// The stack of a thread that stands for some that were dropped. It lives on whatever is read.
const LOST: Option<u32> = Some(u32::MAX);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread {
    place: StateID,
    rule: u32,
    /// The frame to return to, in [`Table::frames`].
    stack: Option<u32>,
    has_been_lazy: bool,
}

/// Where a call goes on afterwards, and the call around it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    then: StateID,
    outer: Option<u32>,
}

/// Which rules compete.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Start {
    /// Those of a mode, within a line.
    Mode(usize),
    /// The same, with those that ask for the start of a line.
    Line(usize),
    /// One rule alone.
    Rule(usize),
}

pub(super) struct Table {
    /// For each byte, its column. Bytes that no pattern tells apart share one.
    columns: [u8; 256],
    /// A row has these columns, one for the end of the text, and the rule that wins in its state.
    width: usize,
    rows: Vec<u32>,
    threads: Vec<Arc<[Thread]>>,
    states: FxHashMap<Arc<[Thread]>, State>,
    starts: FxHashMap<Start, State>,
    frames: Vec<Frame>,
    frame_numbers: FxHashMap<Frame, u32>,
    bytes: usize,
    keeps_all_threads: bool,
    /// How often the states have been thrown away.
    pub generation: usize,
}

/// The threads of a state that is being made.
#[derive(Default)]
struct Gathering {
    threads: Vec<Thread>,
    seen: FxHashSet<Thread>,
    /// The last rule that has matched. The threads of one rule stand together.
    matched: Option<u32>,
    is_at_end: bool,
    nested_threads: usize,
}

impl Gathering {
    fn is_overtaken(&self, thread: Thread) -> bool {
        thread.has_been_lazy && self.matched == Some(thread.rule)
    }

    /// Adds a thread that stands for dropped ones, unless their rule has one already.
    fn lose(&mut self, thread: Thread) {
        let lost = Thread {
            place: StateID::ZERO,
            stack: LOST,
            ..thread
        };
        if !self.is_overtaken(lost) && self.seen.insert(lost) {
            self.threads.push(lost);
        }
    }
}

/// The place after a byte, if the place reads it.
fn over_byte(place: &Place, byte: u8) -> Option<StateID> {
    match place {
        Place::ByteRange { trans } => trans.matches_byte(byte).then_some(trans.next),
        Place::Sparse(ranges) => ranges.matches_byte(byte),
        Place::Dense(all) => all.matches_byte(byte),
        _ => None,
    }
}

impl Table {
    pub fn new(lexer: &Lexer) -> Self {
        let classes = lexer.nfa.byte_classes();
        let mut table = Table {
            columns: std::array::from_fn(|byte| classes.get(byte as u8)),
            width: classes.alphabet_len() + 1,
            rows: Vec::new(),
            threads: Vec::new(),
            states: FxHashMap::default(),
            starts: FxHashMap::default(),
            frames: Vec::new(),
            frame_numbers: FxHashMap::default(),
            bytes: 0,
            keeps_all_threads: false,
            generation: 0,
        };
        table.state(lexer, Vec::new());
        table
    }

    pub fn start(&mut self, lexer: &Lexer, mode: usize) -> State {
        self.first_state(lexer, Start::Mode(mode))
    }

    pub fn first_state(&mut self, lexer: &Lexer, from: Start) -> State {
        if let Some(&known) = self.starts.get(&from) {
            return known;
        }
        let mut gathering = Gathering::default();
        for (index, rule) in lexer.rules.iter().enumerate() {
            let competes = match from {
                Start::Rule(only) => index == only,
                _ if rule.fate == Fate::Fragment => false,
                Start::Mode(mode) => rule.mode == mode && !rule.is_anchored,
                Start::Line(mode) => rule.mode == mode,
            };
            if competes {
                let thread = Thread {
                    place: entry(lexer, index),
                    rule: index as u32,
                    stack: None,
                    has_been_lazy: false,
                };
                self.follow(lexer, thread, &mut gathering);
            }
        }
        let start = self.state(lexer, gathering.threads);
        self.starts.insert(from, start);
        start
    }

    /// The state after a byte. Any other state that the caller holds is void if that changes the
    /// generation.
    #[inline]
    pub fn next(&mut self, lexer: &Lexer, state: State, byte: u8) -> State {
        let entry = state as usize + usize::from(self.columns[usize::from(byte)]);
        match self.rows[entry] {
            UNKNOWN => self.work_out(lexer, entry, Some(byte)),
            known => known,
        }
    }

    /// The last state before the dead one, and how many bytes lead to it. It is `None` if the bytes
    /// run out first, or need a state that has not been worked out.
    #[inline]
    pub fn last_alive(&self, mut state: State, bytes: &[u8]) -> Option<(State, usize)> {
        for (read, &byte) in bytes.iter().enumerate() {
            match self.rows[state as usize + usize::from(self.columns[usize::from(byte)])] {
                DEAD => return Some((state, read)),
                UNKNOWN => return None,
                next => state = next,
            }
        }
        None
    }

    /// The state after the end of the text, which a pattern may ask for.
    pub fn at_end(&mut self, lexer: &Lexer, state: State) -> State {
        let entry = state as usize + self.width - 2;
        match self.rows[entry] {
            UNKNOWN => self.work_out(lexer, entry, None),
            known => known,
        }
    }

    #[inline]
    pub fn winner(&self, state: State) -> Option<usize> {
        let rule = self.rows[state as usize + self.width - 1];
        (rule != NO_WINNER).then_some(rule as usize)
    }

    pub fn has_lost_threads(&self, state: State) -> bool {
        self.threads[state as usize / self.width]
            .iter()
            .any(|thread| thread.stack == LOST)
    }

    pub fn keep_all_threads(&mut self, lexer: &Lexer) {
        self.keeps_all_threads = true;
        self.forget(lexer);
    }

    /// Whether the rule can still match from this state.
    pub fn is_running(&self, state: State, rule: usize) -> bool {
        self.threads[state as usize / self.width]
            .iter()
            .any(|thread| thread.rule as usize == rule)
    }

    pub fn column(&self, byte: u8) -> u8 {
        self.columns[usize::from(byte)]
    }

    #[cold]
    fn work_out(&mut self, lexer: &Lexer, entry: usize, byte: Option<u8>) -> State {
        let mut gathering = Gathering {
            is_at_end: byte.is_none(),
            ..Gathering::default()
        };
        for &thread in self.threads[entry / self.width].clone().iter() {
            if thread.stack == LOST {
                gathering.lose(thread);
                continue;
            }
            let next = match (lexer.nfa.state(thread.place), byte) {
                (Place::Look { next, .. }, None) => Some(*next),
                (place, Some(byte)) => over_byte(place, byte),
                (_, None) => None,
            };
            if let Some(place) = next
                && !gathering.is_overtaken(thread)
            {
                self.follow(lexer, Thread { place, ..thread }, &mut gathering);
            }
        }
        if self.bytes > MAX_BYTES {
            self.forget(lexer);
            return self.state(lexer, gathering.threads);
        }
        let next = self.state(lexer, gathering.threads);
        self.rows[entry] = next;
        next
    }

    fn forget(&mut self, lexer: &Lexer) {
        // The threads of the state at hand refer to the frames.
        *self = Table {
            frames: std::mem::take(&mut self.frames),
            frame_numbers: std::mem::take(&mut self.frame_numbers),
            generation: self.generation + 1,
            keeps_all_threads: self.keeps_all_threads,
            ..Table::new(lexer)
        };
    }

    /// Adds the threads that one leads to without reading, in their order of preference.
    fn follow(&mut self, lexer: &Lexer, first: Thread, gathering: &mut Gathering) {
        let mut pending = vec![first];
        while let Some(thread) = pending.pop() {
            if !gathering.seen.insert(thread) {
                continue;
            }
            let at = |place: StateID| Thread { place, ..thread };
            match lexer.nfa.state(thread.place) {
                Place::Union { alternates } => {
                    pending.extend(alternates.iter().rev().copied().map(at))
                }
                Place::BinaryUnion { alt1, alt2 } => pending.extend([at(*alt2), at(*alt1)]),
                Place::Look { next, .. } if gathering.is_at_end => pending.push(at(*next)),
                Place::Capture {
                    next,
                    pattern_id,
                    group_index,
                    ..
                } => {
                    pending.push(self.pass_mark(
                        lexer,
                        at(*next),
                        *pattern_id,
                        group_index.as_u32(),
                    ));
                }
                Place::Match { .. } => match thread.stack {
                    Some(frame) => {
                        let Frame { then, outer } = self.frames[frame as usize];
                        pending.push(Thread {
                            stack: outer,
                            ..at(then)
                        });
                    }
                    None => {
                        gathering.threads.push(thread);
                        gathering.matched = Some(thread.rule);
                    }
                },
                Place::Fail => {}
                _ if gathering.is_overtaken(thread) => {}
                _ if thread.stack.is_some() && thread.has_been_lazy && !self.keeps_all_threads => {
                    gathering.nested_threads += 1;
                    if gathering.nested_threads > MAX_NESTED_THREADS {
                        gathering.lose(thread);
                    } else {
                        gathering.threads.push(thread);
                    }
                }
                _ => gathering.threads.push(thread),
            }
        }
    }

    /// `thread` stands just after the opening or the closing of a group. A reader has seen to it
    /// that no rule calls itself before it has read a byte.
    fn pass_mark(
        &mut self,
        lexer: &Lexer,
        thread: Thread,
        pattern: PatternID,
        group: u32,
    ) -> Thread {
        let Some(callee) = lexer.rules[pattern.as_usize()].pattern.callee(group) else {
            return Thread {
                has_been_lazy: thread.has_been_lazy || group == LAZY_GROUP,
                ..thread
            };
        };
        // A call holds one byte as a stand-in. The call returns past that and past the closing.
        let closing =
            over_byte(lexer.nfa.state(thread.place), 0).map(|place| lexer.nfa.state(place));
        let Some(&Place::Capture { next: then, .. }) = closing else {
            return thread;
        };
        let frame = Frame {
            then,
            outer: thread.stack,
        };
        let number = *self.frame_numbers.entry(frame).or_insert_with(|| {
            self.frames.push(frame);
            self.frames.len() as u32 - 1
        });
        Thread {
            place: entry(lexer, callee),
            stack: Some(number),
            ..thread
        }
    }

    fn state(&mut self, lexer: &Lexer, threads: Vec<Thread>) -> State {
        if let Some(&known) = self.states.get(&threads[..]) {
            return known;
        }
        let has_matched = |thread: &&Thread| {
            thread.stack.is_none() && matches!(lexer.nfa.state(thread.place), Place::Match { .. })
        };
        let winner = threads
            .iter()
            .find(has_matched)
            .map_or(NO_WINNER, |thread| thread.rule);
        let state = self.rows.len() as State;
        self.rows.resize(self.rows.len() + self.width - 1, UNKNOWN);
        self.rows.push(winner);
        self.bytes += self.width * size_of::<u32>() + size_of_val(&threads[..]);
        let threads: Arc<[Thread]> = threads.into();
        self.threads.push(threads.clone());
        self.states.insert(threads, state);
        state
    }
}

/// The first place of a rule.
fn entry(lexer: &Lexer, rule: usize) -> StateID {
    PatternID::new(rule)
        .ok()
        .and_then(|pattern| lexer.nfa.start_pattern(pattern))
        .unwrap_or_default()
}
