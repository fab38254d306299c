//! The tree that ANTLR builds.
//!
//! From left to right, each decision takes the first choice from which the whole input can still be
//! parsed. That is what a top-down parser finds that tries its choices in order, and backs up at a
//! dead end. [`decisions`](super::decisions) says what the choices are.
//!
//! With `s: x y; x: ID | ID ID; y: ID ID | ID;` on `a b`, the first choice of `x` takes `a`. The first
//! of `y` then fails, and its second takes `b`. Had both failed, `x` would have tried its second.
//!
//! Two records keep this polynomial. A call goes on only once from each [`Visit`], since a second
//! arrival means that the first has failed. And once a call has been backed out of, all its results
//! are known, so that an equal call only goes through them.
//!
//! All lists only grow during a segment. A way is a few places in them, and so backing up undoes
//! nothing.

use super::decisions::{Address, FAIL, Instruction, Limit, Program, START};
use super::{Application, Checkpoint, Outcome, Task};
use crate::budget::Stop;
use crate::grammar::Nonterminal;
use crate::recognize::trie::Trie;
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A segment ends only on a way that has gone on beyond its end, by one part in so many of its length.
/// Most wrong ways fail by then, and the others cost a return to an earlier segment.
pub(super) const TRIAL_SHARE: usize = 16;

/// A call is remembered only if so many others have been made since. The rest are quicker done again.
const LEAST_CALLS_REMEMBERED: usize = 12;

/// The budget is looked at after so many dead ends.
const DEAD_ENDS_BETWEEN_CHECKS: usize = 1024;

/// The end of a linked list.
const NONE: u32 = u32::MAX;

/// These stand for an address in a [`Visit`]: after any rule of a loop, and on leaving the call.
const IN_LOOP: Address = u32::MAX - 1;
const LEAVING: Address = u32::MAX;

/// Where one way of parsing stands.
#[derive(Clone, Copy)]
struct Way {
    call: u32,
    address: Address,
    at: u32,
    /// Its last [`Output`].
    output: u32,
}

/// What a call is asked to do. Equal goals have equal results.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Goal {
    head: Nonterminal,
    limit: Limit,
    from: u32,
}

#[derive(Clone, Copy)]
struct Call {
    /// The way at the call, with the address after it.
    caller: Way,
    last_visit: u32,
}

/// A call has been at an address and a position.
#[derive(Clone, Copy)]
struct Visit {
    address: Address,
    at: u32,
    /// The greatest position of this visit and those before it.
    furthest: u32,
    output: u32,
    before: u32,
}

/// A finished rule, or with [`Output::REPLAYED`] the place of a [`Match`].
#[derive(Clone, Copy)]
struct Output {
    value: u32,
    before: u32,
}

impl Output {
    const REPLAYED: u32 = 1 << 31;
}

/// One result of a call: where it ends, and the outputs between which its tree lies.
#[derive(Clone, Copy)]
struct Match {
    to: u32,
    output_before: u32,
    last_output: u32,
}

/// The choices that are left at a decision.
enum Choices {
    /// The branches from this place in the program's list on.
    Branches(u32),
    Matches(Range<u32>),
}

struct Untried {
    way: Way,
    choices: Choices,
    /// The length of [`Parser::open`] at the decision.
    open: u32,
}

/// Where the segment ends, unless the parser backs up to before it.
#[derive(Clone, Copy)]
struct Ending {
    way: Way,
    untried: usize,
    unseen: usize,
}

pub(super) struct Parser {
    program: Program,
    calls: Vec<Call>,
    visits: Vec<Visit>,
    outputs: Vec<Output>,
    matches: Vec<Match>,
    untried: Vec<Untried>,
    /// The calls that are to be remembered and may still have further results.
    open: Vec<u32>,
    /// The places in `matches` of all the results of a goal.
    known: FxHashMap<Goal, Range<u32>>,
    /// No goal from this position on is known, so none need be looked up.
    known_until: u32,
}

impl Parser {
    pub fn new(trie: &Trie) -> Self {
        Parser {
            program: Program::new(trie),
            calls: Vec::new(),
            visits: Vec::new(),
            outputs: Vec::new(),
            matches: Vec::new(),
            untried: Vec::new(),
            open: Vec::new(),
            known: FxHashMap::default(),
            known_until: 0,
        }
    }

    fn bytes(&self) -> usize {
        let lists = size_of_val(&self.calls[..])
            + size_of_val(&self.visits[..])
            + size_of_val(&self.outputs[..]);
        self.program.bytes() + 2 * lists
    }

    /// A checkpoint has the address after each call, from the outermost on, and last its own.
    fn restore(&mut self, from: &Checkpoint) -> Way {
        self.calls.clear();
        self.visits.clear();
        self.outputs.clear();
        self.matches.clear();
        self.untried.clear();
        self.open.clear();
        self.known.clear();
        self.known_until = 0;
        let (&address, returns) = from.stack.split_last().unwrap_or((&START, &[]));
        let mut call = NONE;
        for &address in returns {
            call = self.begin(Way {
                call,
                address,
                at: NONE,
                output: NONE,
            });
        }
        Way {
            call,
            address,
            at: from.at as u32,
            output: NONE,
        }
    }

    fn checkpoint(&self, Ending { way, unseen, .. }: Ending) -> Checkpoint {
        let outwards = std::iter::successors(Some(way), |way| {
            Some(self.calls.get(way.call as usize)?.caller)
        });
        let mut stack: Vec<Address> = outwards.map(|way| way.address).collect();
        stack.reverse();
        Checkpoint {
            at: way.at as usize,
            stack: stack.into(),
            unseen,
        }
    }

    /// Parses one segment, and looks `trial` tokens beyond it.
    pub fn run(
        &mut self,
        task: Task,
        trial: usize,
        entries: &mut Vec<Application>,
    ) -> Result<Outcome, Stop> {
        let Task { tokens, budget, .. } = task;
        budget.hold(self.program.bytes())?;
        let mut way = self.restore(task.from);
        let mut furthest = way.at;
        let mut ending: Option<Ending> = None;
        // The position at which there is something to do about the ending.
        let mut alarm = task.pause_at;
        let mut dead_ends = 0;
        loop {
            let token = tokens.get(way.at as usize).copied();
            let goes_on = match self.program.code[way.address as usize] {
                Instruction::Read(wanted) if token == Some(wanted) => {
                    way.address += 1;
                    way.at += 1;
                    if way.at as usize >= alarm {
                        if let Some(ending) = ending {
                            self.write(ending.way.output, entries);
                            return Ok(Outcome::Paused(self.checkpoint(ending)));
                        }
                        let unseen = task.from.unseen.max(furthest.max(way.at) as usize + 1);
                        ending = Some(Ending {
                            way,
                            untried: self.untried.len(),
                            unseen,
                        });
                        alarm = way.at as usize + trial;
                    }
                    true
                }
                Instruction::Call {
                    head,
                    limit,
                    is_remembered,
                } => {
                    way.address += 1;
                    let goal = Goal {
                        head,
                        limit,
                        from: way.at,
                    };
                    if is_remembered
                        && way.at < self.known_until
                        && let Some(matches) = self.known.get(&goal).cloned()
                    {
                        self.replay(&mut way, matches)
                    } else if self.program.may_recur_in_place && self.is_under_way(way.call, goal) {
                        false
                    } else {
                        way.call = self.begin(way);
                        if is_remembered {
                            self.open.push(way.call);
                        }
                        let first = self.program.first_branch(head, false, token);
                        self.decide(&mut way, first, limit)
                    }
                }
                Instruction::Return { rule } => {
                    way.output = self.output(rule, way.output);
                    self.visit(way, LEAVING) && self.leave(&mut way)
                }
                Instruction::Loop { rule, head } => {
                    way.output = self.output(rule, way.output);
                    let first = self.program.first_branch(head, true, token);
                    let limit = self.goal(way.call).limit;
                    // A round that reads nothing ends at the same visit, and so is not repeated.
                    self.visit(way, IN_LOOP) && self.decide(&mut way, first, limit)
                }
                Instruction::Leave => self.visit(way, LEAVING) && self.leave(&mut way),
                Instruction::Accept if token.is_none() => {
                    self.write(way.output, entries);
                    return Ok(Outcome::Accepted);
                }
                Instruction::Read(_) | Instruction::Accept | Instruction::Fail => false,
            };
            if goes_on {
                continue;
            }
            furthest = furthest.max(way.at);
            dead_ends += 1;
            if dead_ends % DEAD_ENDS_BETWEEN_CHECKS == 0 {
                budget.spend(DEAD_ENDS_BETWEEN_CHECKS)?;
                budget.hold(self.bytes())?;
            }
            if ending
                .take_if(|ending| self.untried.len() <= ending.untried)
                .is_some()
            {
                alarm = task.pause_at;
            }
            let Some(other) = self.back_up() else {
                return Ok(Outcome::Stuck(furthest as usize));
            };
            way = other;
        }
    }

    #[inline(always)]
    fn begin(&mut self, caller: Way) -> u32 {
        self.calls.push(Call {
            caller,
            last_visit: NONE,
        });
        self.calls.len() as u32 - 1
    }

    #[inline(always)]
    fn goal(&self, call: u32) -> Goal {
        let caller = self.calls[call as usize].caller;
        match self.program.code[caller.address as usize - 1] {
            Instruction::Call { head, limit, .. } => Goal {
                head,
                limit,
                from: caller.at,
            },
            _ => unreachable!("a call returns to the address after its instruction"),
        }
    }

    /// Whether this call or one around it has the same goal, so that going on would never end.
    #[cold]
    fn is_under_way(&self, call: u32, goal: Goal) -> bool {
        let outwards = std::iter::successors(Some(call), |&call| {
            Some(self.calls.get(call as usize)?.caller.call)
        });
        let goals = outwards
            .take_while(|&call| call != NONE)
            .map(|call| self.goal(call));
        goals
            .take_while(|open| open.from == goal.from)
            .any(|open| open == goal)
    }

    #[inline(always)]
    fn output(&mut self, value: u32, before: u32) -> u32 {
        self.outputs.push(Output { value, before });
        self.outputs.len() as u32 - 1
    }

    /// Notes a visit, and says whether it is the first.
    #[inline(always)]
    fn visit(&mut self, way: Way, address: Address) -> bool {
        let call = &mut self.calls[way.call as usize];
        let before = call.last_visit;
        let mut furthest = way.at;
        let mut place = before;
        while let Some(earlier) = self
            .visits
            .get(place as usize)
            .filter(|it| it.furthest >= way.at)
        {
            if earlier.at == way.at && earlier.address == address {
                return false;
            }
            furthest = furthest.max(earlier.furthest);
            place = earlier.before;
        }
        call.last_visit = self.visits.len() as u32;
        self.visits.push(Visit {
            address,
            at: way.at,
            furthest,
            output: way.output,
            before,
        });
        true
    }

    /// Takes the first branch from this one on that the limit allows, and keeps the rest for later.
    #[inline(always)]
    fn decide(&mut self, way: &mut Way, first: u32, limit: Limit) -> bool {
        let branches = &self.program.branches;
        let allowed_from = |mut place: u32| {
            while !limit.allows(branches[place as usize]) {
                place += 1;
            }
            place
        };
        let taken = allowed_from(first);
        way.address = branches[taken as usize].address;
        if way.address == FAIL {
            return false;
        }
        let next = allowed_from(taken + 1);
        if branches[next as usize].address != FAIL {
            self.untried.push(Untried {
                way: *way,
                choices: Choices::Branches(next),
                open: self.open.len() as u32,
            });
        }
        true
    }

    #[inline(always)]
    fn leave(&mut self, way: &mut Way) -> bool {
        let caller = self.calls[way.call as usize].caller;
        (way.call, way.address) = (caller.call, caller.address);
        self.resume(*way)
    }

    /// Says whether a way that has just matched a nonterminal is the first to get there.
    #[inline(always)]
    fn resume(&mut self, way: Way) -> bool {
        match self.program.code[way.address as usize] {
            Instruction::Read(_) | Instruction::Call { .. } => self.visit(way, way.address),
            // The end of a rule is a visit by itself.
            _ => true,
        }
    }

    /// Goes on with the first of some known results, and keeps the rest for later.
    fn replay(&mut self, way: &mut Way, mut matches: Range<u32>) -> bool {
        let Some(first) = matches.next() else {
            return false;
        };
        if !matches.is_empty() {
            self.untried.push(Untried {
                way: *way,
                choices: Choices::Matches(matches),
                open: self.open.len() as u32,
            });
        }
        way.at = self.matches[first as usize].to;
        way.output = self.output(Output::REPLAYED | first, way.output);
        self.resume(*way)
    }

    /// The way of the last choice that is still to be tried.
    fn back_up(&mut self) -> Option<Way> {
        let Untried {
            mut way,
            choices,
            open,
        } = self.untried.pop()?;
        for place in open as usize..self.open.len() {
            self.remember(self.open[place]);
        }
        self.open.truncate(open as usize);
        let goes_on = match choices {
            Choices::Branches(first) => {
                let limit = self.goal(way.call).limit;
                self.decide(&mut way, first, limit)
            }
            Choices::Matches(matches) => self.replay(&mut way, matches),
        };
        Some(Way {
            address: if goes_on { way.address } else { FAIL },
            ..way
        })
    }

    /// Keeps the results of a call that has no further ones, in the order in which they came.
    #[inline]
    fn remember(&mut self, call: u32) {
        if self.calls.len() - (call as usize) < LEAST_CALLS_REMEMBERED {
            return;
        }
        let Call { caller, last_visit } = self.calls[call as usize];
        let first = self.matches.len();
        let mut place = last_visit;
        while let Some(visit) = self.visits.get(place as usize) {
            if visit.address == LEAVING {
                self.matches.push(Match {
                    to: visit.at,
                    output_before: caller.output,
                    last_output: visit.output,
                });
            }
            place = visit.before;
        }
        self.matches[first..].reverse();
        self.known
            .insert(self.goal(call), first as u32..self.matches.len() as u32);
        self.known_until = self.known_until.max(caller.at + 1);
    }

    /// The rules that a way has finished, in order.
    fn write(&self, last_output: u32, entries: &mut Vec<Application>) {
        let mut stretches = vec![(NONE, last_output)];
        while let Some((stop, mut place)) = stretches.pop() {
            while place != stop {
                let Output { value, before } = self.outputs[place as usize];
                if value & Output::REPLAYED != 0 {
                    let found = self.matches[(value & !Output::REPLAYED) as usize];
                    stretches.extend([(stop, before), (found.output_before, found.last_output)]);
                    break;
                }
                entries.push(Application::new(value, false));
                place = before;
            }
        }
        entries.reverse();
    }
}
