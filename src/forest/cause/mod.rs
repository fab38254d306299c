//! The one cause of a rejection, and the path of rules from the start symbol down to it.
//!
//! A nonterminal *misses a substring nearly* if one of its rules has a positive conjunct that holds
//! there, and another conjunct that fails. It is a *culprit* if granting it that substring would
//! make the input accepted. The cause is the culprit with the shortest substring. Where there is
//! none, it is the *furthest failure*: the end of the longest prefix that a derivation can begin
//! with.
//!
//! # Two examples
//!
//! Take `P -> S ; S` and `S -> A B & D C`, where `S` derives aⁿbⁿcⁿ, on `abc;abbcc`. Over `abbcc`,
//! `A B` holds and `D C` does not, so that is a near miss of `S`. If `S` did derive it, the input
//! would be accepted, so it is the culprit. Its path is `P -> S ;·S`.
//!
//! Take `E -> a | ( E )` on `((a(`. No rule has two conjuncts, so there is no near miss. The first
//! three tokens can begin a word and the fourth cannot, so the furthest failure is at 3, where `)`
//! is expected.
//!
//! [`misses`] lists the near misses and [`grant`] tests one. [`furthest`] finds the furthest failure
//! and its path, and [`wanted`] what could have come there. [`partial`] makes a tree of a path.

mod contexts;
mod furthest;
mod grant;
mod items;
mod misses;
mod partial;
#[cfg(test)]
mod tests;
mod wanted;

use super::{Question, Tree};
use crate::budget::{Budget, Steps, Stop};
use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol, Terminal};
use crate::recognize::{Chart, Item};
pub(crate) use contexts::WrongContext;
use items::Items;
use std::sync::Arc;

/// A dense chart has a near miss in most cells. After so many steps the furthest failure has to do.
const CULPRIT_STEPS: Steps = Steps::millions(200);

/// A rule that is open: the symbols before its dot derive the tokens from `from` to the next link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Link {
    pub item: Item,
    pub from: usize,
}

impl Link {
    /// The symbol after the dot.
    pub fn next(self, grammar: &Grammar) -> Option<Symbol> {
        self.item.body(grammar).get(self.item.dot).copied()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NearMiss {
    pub question: Question,
    pub rule: RuleId,
    /// The places of a conjunct that holds, and of one that fails.
    pub holds: usize,
    pub fails: usize,
}

/// A furthest failure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stuck {
    pub at: usize,
    /// What could have come there.
    pub expected: Vec<Terminal>,
    /// The same in the grammar's own symbols. A plain grammar is small enough to do without.
    pub wanted: Vec<Symbol>,
    pub may_end: bool,
    /// A near miss that would have let the input go on from there, though not to its end.
    pub behind: Option<NearMiss>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Culprit(NearMiss),
    Furthest(Stuck),
    Context(WrongContext),
}

#[derive(Clone, Debug)]
pub(crate) struct Cause {
    pub fault: Fault,
    /// It ends before a culprit, or with the rule that is stuck.
    pub path: Vec<Link>,
    start: Nonterminal,
    /// The tree around a culprit, which finding it gives for free.
    tree: Option<Arc<Tree>>,
}

impl Cause {
    /// `None` if the rules derive the input.
    pub fn of(chart: &Chart, budget: &Budget) -> Result<Option<Cause>, Stop> {
        if chart.grammar().has_contexts() {
            return contexts::cause(chart, Question::whole(chart), budget);
        }
        if chart.rules_derive_input() {
            return Ok(None);
        }
        let start = chart.start();
        let mut items = Items::new(chart, budget);
        let at = furthest::position(&mut items)?;
        let limited = budget.for_steps(CULPRIT_STEPS);
        let found = match misses::search(chart, at, &limited) {
            Ok(found) => found,
            Err(_) => budget.check().map(|()| misses::Found::default())?,
        };

        if let Some((miss, tree)) = found.culprit {
            let path = match &tree {
                Some(tree) => partial::path_to_hole(chart.grammar(), tree),
                // It helps only by making a negated conjunct fail, and so is in no tree.
                None => furthest::path_to(&mut items, miss.question)?,
            };
            return Ok(Some(Cause {
                fault: Fault::Culprit(miss),
                path,
                start,
                tree: tree.map(Arc::new),
            }));
        }
        let (mut path, expected) = furthest::open_rules(&mut items, at)?;
        let may_end = chart.reader().is_finished(start, 0, at);
        let wanted = if chart.grammar().is_plain() || expected.is_empty() {
            Vec::new()
        } else {
            wanted::at(&mut items, at, path.last())?
        };
        // Only the chart of a context-free grammar has gaps, so no near miss need be moved.
        for link in &mut path {
            link.from = chart.gaps().start_in_input(link.from);
        }
        let stuck = Stuck {
            at: chart.gaps().start_in_input(at),
            wanted,
            expected,
            may_end,
            behind: found.behind,
        };
        Ok(Some(Cause {
            fault: Fault::Furthest(stuck),
            path,
            start,
            tree: None,
        }))
    }

    /// The number of tokens that a derivation can begin with.
    pub fn furthest(chart: &Chart, budget: &Budget) -> Result<usize, Stop> {
        if chart.grammar().has_contexts() {
            return Ok(Cause::of(chart, budget)?
                .map_or(0, |cause| cause.tokens(chart.tokens().len()).start));
        }
        let at = furthest::position(&mut Items::new(chart, budget))?;
        Ok(chart.gaps().start_in_input(at))
    }

    /// The tokens that are at fault. Where the input ends too soon, they are none.
    pub fn tokens(&self, length: usize) -> std::ops::Range<usize> {
        match (&self.fault, self.near_miss()) {
            (_, Some(miss)) => miss.question.from..miss.question.to,
            (Fault::Furthest(stuck), None) => stuck.at..length.min(stuck.at + 1),
            (Fault::Context(wrong), None) => wrong.question.from..wrong.question.to,
            (Fault::Culprit(_), None) => length..length,
        }
    }

    /// The cause for a nonterminal over a substring. Its positions count from the start of that.
    pub fn within(
        chart: &Chart,
        question: Question,
        budget: &Budget,
    ) -> Result<Option<Cause>, Stop> {
        if chart.grammar().has_contexts() {
            return contexts::cause(chart, question, budget);
        }
        let question = question.in_chart(chart);
        let mut own = Chart::empty(chart.trie().clone(), question.nonterminal);
        own.read(&chart.tokens()[question.from..question.to], budget)?;
        Cause::of(&own, budget)
    }

    /// The same cause in an input that has so many more tokens in front.
    pub fn shifted(mut self, by: usize) -> Self {
        let shift = |miss: &mut NearMiss| {
            miss.question.from += by;
            miss.question.to += by;
        };
        match &mut self.fault {
            Fault::Culprit(miss) => shift(miss),
            Fault::Context(wrong) => {
                wrong.question.from += by;
                wrong.question.to += by;
            }
            Fault::Furthest(stuck) => {
                stuck.at += by;
                stuck.behind.iter_mut().for_each(shift);
            }
        }
        for link in &mut self.path {
            link.from += by;
        }
        Cause { tree: None, ..self }
    }

    /// The nonterminal that was to derive the input.
    pub fn start(&self) -> Nonterminal {
        self.start
    }

    /// The near miss that says most about it, if there is one.
    pub fn near_miss(&self) -> Option<NearMiss> {
        match &self.fault {
            Fault::Culprit(miss) => Some(*miss),
            Fault::Furthest(stuck) => stuck.behind,
            Fault::Context(_) => None,
        }
    }

    /// The rule that nearly holds, its substring, and the place of the conjunct that fails. Contexts come
    /// after the other conjuncts.
    pub fn failing_rule(&self, grammar: &Grammar) -> Option<(RuleId, Question, usize)> {
        match self.fault {
            Fault::Context(WrongContext {
                question,
                rule,
                context,
            }) => Some((rule, question, grammar.rule(rule).conjuncts.len() + context)),
            Fault::Culprit(_) | Fault::Furthest(_) => self
                .near_miss()
                .map(|miss| (miss.rule, miss.question, miss.fails)),
        }
    }

    /// The culprit, or the head of the rule that is stuck, over an empty substring there.
    pub fn place(&self, grammar: &Grammar) -> Question {
        match &self.fault {
            Fault::Culprit(miss) => miss.question,
            Fault::Context(wrong) => wrong.question,
            Fault::Furthest(stuck) => {
                let nonterminal = self
                    .path
                    .last()
                    .map_or(self.start, |last| last.item.head(grammar));
                Question {
                    nonterminal,
                    from: stuck.at,
                    to: stuck.at,
                }
            }
        }
    }

    /// The cell of the matrix that shows it: the near miss, or what the stuck rule has matched.
    pub fn cell(&self, grammar: &Grammar) -> Question {
        let place = self.place(grammar);
        match self.near_miss() {
            Some(miss) => miss.question,
            None if matches!(self.fault, Fault::Context(_)) => place,
            None => Question {
                from: self.path.last().map_or(0, |last| last.from),
                ..place
            },
        }
    }

    /// All that can be derived around the cause, with a [hole](Tree::hole) in its place.
    pub fn partial_tree(&self, chart: &Chart, budget: &Budget) -> Result<Arc<Tree>, Stop> {
        match &self.tree {
            Some(tree) => Ok(tree.clone()),
            None => {
                let place = self.place(chart.grammar()).in_chart(chart);
                let tree = partial::along(chart, &self.path, place, budget)?;
                Ok(Arc::new(tree.over_whole_input(chart.gaps())))
            }
        }
    }
}
