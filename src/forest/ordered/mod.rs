//! The tree that ANTLR builds.
//!
//! From left to right, each decision takes the first choice from which the whole input can still be
//! parsed. That is what a top-down parser finds that tries its choices in order, and backs up at a
//! dead end. [`decisions`] says what the choices are.
//!
//! With `s: x y; x: ID | ID ID; y: ID ID | ID;` on `a b`, the first choice of `x` takes `a`. The first
//! of `y` then fails, and its second takes `b`. Had both failed, `x` would have tried its second.
//!
//! Two records keep this polynomial. A place in a call from which the parse has failed is not tried
//! again. And once a call has been backed out of, all its results are known, so that an equal call
//! only goes through them. Both are written while backing up, and so cost nothing where the next
//! token settles each decision.

mod decisions;

use super::{Node, Tree};
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::{Nonterminal, RuleId, Symbol, Terminal};
use crate::recognize::trie::Trie;
use decisions::{Alternative, Branch, Decisions, Limit};
use rustc_hash::{FxHashMap, FxHashSet};

/// What a call takes in all the tables, for the budget.
const BYTES_PER_CALL: usize = 96;
const BYTES_PER_NODE: usize = size_of::<Node>() + 32;

/// Each of these is a place in a list of the [`Parser`].
type CallId = u32;
type MatchId = u32;
type ChildId = u32;

/// What a call is asked to do. Equal goals have equal results.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Goal {
    head: Nonterminal,
    limit: Limit,
    from: u32,
}

struct Call {
    goal: Goal,
    /// What goes on after it. The first call has nothing.
    caller: Option<Progress>,
}

/// How far a call has got in one of its rules.
#[derive(Clone, Copy)]
struct Progress {
    call: CallId,
    alternative: Alternative,
    dot: u32,
    at: u32,
    /// Where this round of the loop began. The first round has none.
    round_from: Option<u32>,
    last_child: Option<ChildId>,
}

/// A rule that has been matched up to a position.
#[derive(Clone, Copy)]
struct Match {
    rule: RuleId,
    to: u32,
    last_child: Option<ChildId>,
}

/// The match of a nonterminal in a rule, and of those before it. Lists share their beginnings.
struct Child {
    found: MatchId,
    before: Option<ChildId>,
}

/// What happens after a place depends on nothing else, so a place need be tried only once.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    call: CallId,
    /// A rule and its dot, or `None` after any rule of the call.
    dotted: Option<(RuleId, u32)>,
    at: u32,
}

/// What has to be noted if the parser backs up over it.
enum Event {
    Called(CallId),
    Passed(Place),
    Returned(CallId, MatchId),
}

#[derive(Clone, Copy)]
enum Task {
    /// Takes the first branch of a decision from `next` on. `so_far` is what the call has matched.
    Decide {
        call: CallId,
        so_far: Option<MatchId>,
        next: u32,
    },
    Advance(Progress),
    /// Goes on with the first result of a finished call from `next` on.
    Replay {
        caller: Progress,
        finished: CallId,
        next: u32,
    },
    BackUp,
    Done(MatchId),
}

struct Parser<'a> {
    trie: &'a Trie,
    tokens: &'a [Terminal],
    decisions: Decisions<'a>,
    calls: Vec<Call>,
    matches: Vec<Match>,
    children: Vec<Child>,
    /// The events on the way to where the parser stands.
    trail: Vec<Event>,
    /// The choices that are still to be tried, each with the length of the trail when it was left.
    untried: Vec<(Task, usize)>,
    failed: FxHashSet<Place>,
    /// No place after this position has failed, so none need be looked up there.
    failed_up_to: Option<u32>,
    results: FxHashMap<CallId, Vec<MatchId>>,
    finished: FxHashMap<Goal, CallId>,
    meter: Meter,
}

/// ANTLR's tree of the tokens. It is `None` if they have no tree, or only by a left recursion that
/// ANTLR refuses. No node of it is marked as having alternatives.
pub(crate) fn ordered_tree(
    trie: &Trie,
    tokens: &[Terminal],
    budget: &Budget,
) -> Result<Option<Tree>, Stop> {
    let mut parser = Parser {
        trie,
        tokens,
        decisions: Decisions::new(trie),
        calls: Vec::new(),
        matches: Vec::new(),
        children: Vec::new(),
        trail: Vec::new(),
        untried: Vec::new(),
        failed: FxHashSet::default(),
        failed_up_to: None,
        results: FxHashMap::default(),
        finished: FxHashMap::default(),
        meter: budget.meter(),
    };
    let Some(root) = parser.run()? else {
        return Ok(None);
    };
    let Parser {
        matches, children, ..
    } = { parser };
    tree_of(trie, root, &matches, &children, budget).map(Some)
}

impl Parser<'_> {
    fn run(&mut self) -> Result<Option<MatchId>, Stop> {
        let goal = Goal {
            head: self.trie.grammar.start(),
            limit: Limit::NONE,
            from: 0,
        };
        let mut task = self.begin(goal, None)?;
        loop {
            self.meter.spend(1)?;
            task = match task {
                Task::Decide { call, so_far, next } => self.decide(call, so_far, next),
                Task::Advance(progress) => self.advance(progress)?,
                Task::Replay {
                    caller,
                    finished,
                    next,
                } => self.replay(caller, finished, next),
                Task::BackUp => match self.back_up()? {
                    Some(other) => other,
                    None => return Ok(None),
                },
                Task::Done(root) => return Ok(Some(root)),
            };
        }
    }

    fn begin(&mut self, goal: Goal, caller: Option<Progress>) -> Result<Task, Stop> {
        self.meter.keep(BYTES_PER_CALL)?;
        let call = self.calls.len() as CallId;
        self.calls.push(Call { goal, caller });
        self.trail.push(Event::Called(call));
        Ok(Task::Decide {
            call,
            so_far: None,
            next: 0,
        })
    }

    fn decide(&mut self, call: CallId, so_far: Option<MatchId>, next: u32) -> Task {
        let goal = self.calls[call as usize].goal;
        let at = so_far.map_or(goal.from, |found| self.matches[found as usize].to);
        let token = self.tokens.get(at as usize).copied();
        let branches = self.decisions.branches(goal.head, so_far.is_some(), token);
        let mut allowed = (0..)
            .zip(branches)
            .skip(next as usize)
            .filter(|(_, branch)| goal.limit.allows(branch));
        let Some((_, &branch)) = allowed.next() else {
            return Task::BackUp;
        };
        if let Some((next, _)) = allowed.next() {
            self.untried
                .push((Task::Decide { call, so_far, next }, self.trail.len()));
        }
        match (branch, so_far) {
            (Branch::Rule(alternative), _) => Task::Advance(Progress {
                call,
                alternative,
                // In a further round, what has been matched so far is the first symbol.
                dot: u32::from(so_far.is_some()),
                at,
                round_from: so_far.map(|_| at),
                last_child: so_far.map(|found| self.add_child(found, None)),
            }),
            (Branch::Leave, Some(found)) => self.leave(call, found),
            (Branch::Leave, None) => Task::BackUp,
        }
    }

    fn add_child(&mut self, found: MatchId, before: Option<ChildId>) -> ChildId {
        self.children.push(Child { found, before });
        self.children.len() as ChildId - 1
    }

    /// Reads the terminals up to the next nonterminal or to the end of the rule.
    fn advance(&mut self, mut progress: Progress) -> Result<Task, Stop> {
        let body = self.trie.grammar.rule(progress.alternative.rule).body();
        loop {
            match body.get(progress.dot as usize) {
                Some(Symbol::Terminal(wanted))
                    if self.tokens.get(progress.at as usize) == Some(wanted) =>
                {
                    progress.dot += 1;
                    progress.at += 1;
                }
                Some(Symbol::Terminal(_)) => return Ok(Task::BackUp),
                Some(&Symbol::Nonterminal(head)) => {
                    progress.dot += 1;
                    let is_last = progress.dot as usize == body.len();
                    let limit = if is_last {
                        progress.alternative.operand_limit
                    } else {
                        Limit::NONE
                    };
                    return self.call(
                        Goal {
                            head,
                            limit,
                            from: progress.at,
                        },
                        progress,
                    );
                }
                None => return Ok(self.finish_rule(progress)),
            }
        }
    }

    fn may_have_failed_at(&self, at: u32) -> bool {
        self.failed_up_to.is_some_and(|last| at <= last)
    }

    fn call(&mut self, goal: Goal, caller: Progress) -> Result<Task, Stop> {
        if self.may_have_failed_at(goal.from)
            && let Some(&finished) = self.finished.get(&goal)
        {
            return Ok(Task::Replay {
                caller,
                finished,
                next: 0,
            });
        }
        let open = std::iter::successors(self.calls.get(caller.call as usize), |call| {
            self.calls.get(call.caller?.call as usize)
        });
        // Only an indirect left recursion comes back to the same goal, and it would never end.
        if open
            .take_while(|call| call.goal.from == goal.from)
            .any(|call| call.goal == goal)
        {
            return Ok(Task::BackUp);
        }
        self.begin(goal, Some(caller))
    }

    /// Notes that the parser is at a place, and says whether it has yet to fail from there.
    fn pass(&mut self, place: Place) -> bool {
        let has_failed = self.may_have_failed_at(place.at) && self.failed.contains(&place);
        if !has_failed {
            self.trail.push(Event::Passed(place));
        }
        !has_failed
    }

    fn finish_rule(&mut self, progress: Progress) -> Task {
        let Progress {
            call,
            at,
            last_child,
            ..
        } = progress;
        // A round that reads nothing could be repeated for ever.
        if progress.round_from == Some(at)
            || !self.pass(Place {
                call,
                dotted: None,
                at,
            })
        {
            return Task::BackUp;
        }
        let found = self.matches.len() as MatchId;
        self.matches.push(Match {
            rule: progress.alternative.rule,
            to: at,
            last_child,
        });
        Task::Decide {
            call,
            so_far: Some(found),
            next: 0,
        }
    }

    fn leave(&mut self, call: CallId, found: MatchId) -> Task {
        self.trail.push(Event::Returned(call, found));
        match self.calls[call as usize].caller {
            Some(caller) => self.resume(caller, found),
            None if self.matches[found as usize].to as usize == self.tokens.len() => {
                Task::Done(found)
            }
            None => Task::BackUp,
        }
    }

    fn resume(&mut self, caller: Progress, found: MatchId) -> Task {
        let at = self.matches[found as usize].to;
        let dotted = Some((caller.alternative.rule, caller.dot));
        if !self.pass(Place {
            call: caller.call,
            dotted,
            at,
        }) {
            return Task::BackUp;
        }
        let last_child = Some(self.add_child(found, caller.last_child));
        Task::Advance(Progress {
            at,
            last_child,
            ..caller
        })
    }

    fn replay(&mut self, caller: Progress, finished: CallId, next: u32) -> Task {
        let results = self.results.get(&finished).map_or(&[][..], Vec::as_slice);
        let Some(&found) = results.get(next as usize) else {
            return Task::BackUp;
        };
        if next as usize + 1 < results.len() {
            let later = Task::Replay {
                caller,
                finished,
                next: next + 1,
            };
            self.untried.push((later, self.trail.len()));
        }
        self.resume(caller, found)
    }

    /// Goes back to the last choice that is still to be tried.
    fn back_up(&mut self) -> Result<Option<Task>, Stop> {
        let Some((task, length)) = self.untried.pop() else {
            return Ok(None);
        };
        self.meter
            .keep((self.trail.len() - length) * size_of::<Place>())?;
        for event in self.trail.drain(length..) {
            match event {
                Event::Called(call) => {
                    let goal = self.calls[call as usize].goal;
                    self.finished.insert(goal, call);
                    self.failed_up_to = self.failed_up_to.max(Some(goal.from));
                }
                Event::Passed(place) => {
                    self.failed.insert(place);
                    self.failed_up_to = self.failed_up_to.max(Some(place.at));
                }
                Event::Returned(call, found) => self.results.entry(call).or_default().push(found),
            }
        }
        Ok(Some(task))
    }
}

fn tree_of(
    trie: &Trie,
    root: MatchId,
    matches: &[Match],
    children: &[Child],
    budget: &Budget,
) -> Result<Tree, Stop> {
    let grammar = &trie.grammar;
    let mut meter = budget.meter();
    let mut nodes = vec![Node::new(
        grammar.start().into(),
        0,
        matches[root as usize].to as usize,
    )];
    let mut unfinished = vec![(0, root)];
    let mut inner = Vec::new();
    while let Some((id, found)) = unfinished.pop() {
        let Match {
            rule, last_child, ..
        } = matches[found as usize];
        let child = |id: Option<ChildId>| children.get(id? as usize);
        // They come last first, so that popping gives them in order.
        inner.extend(
            std::iter::successors(child(last_child), |it| child(it.before)).map(|it| it.found),
        );
        let first = nodes.len();
        let mut at = nodes[id].from;
        for &symbol in grammar.rule(rule).body() {
            let found = inner.pop_if(|_| symbol.is_nonterminal());
            let to = found.map_or(at + 1, |found| matches[found as usize].to as usize);
            unfinished.extend(found.map(|found| (nodes.len(), found)));
            nodes.push(Node::new(symbol, at, to));
            at = to;
        }
        meter.keep((nodes.len() - first) * BYTES_PER_NODE)?;
        nodes[id].rule = Some(rule.index());
        nodes[id].conjuncts = vec![(first..nodes.len()).collect()];
    }
    Ok(Tree::new(nodes))
}
