//! A chart to trees, counts and explanations.
//!
//! Trees are *condensed*: a nonterminal over a substring is one node, however many conjuncts share
//! it. They are numbered, and any one is built without listing those before it, even where there
//! are infinitely many. Where the grammar has precedence, the tree that this prefers is the first.
//!
//! ```
//! use gramscope::{budget::Budget, forest::Forest, grammar::Grammar, recognize::Chart};
//!
//! let grammar: Grammar = "S -> S S | a".parse()?;
//! let budget = Budget::default();
//! let chart = Chart::new(&grammar, &grammar.tokenize("aaaaa")?, &budget)?;
//! let mut forest = Forest::new(&chart, &budget);
//! assert_eq!(forest.count()?.to_string(), "14");
//! assert!(forest.tree(&13_u32.into())?.is_some());
//! assert!(forest.tree(&14_u32.into())?.is_none());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cause;
mod choices;
#[cfg(test)]
mod contexts_tests;
mod count;
mod first;
mod flat;
mod precedence;
mod preference;
#[cfg(test)]
mod preference_tests;
mod question;
mod readable;
mod sums;
#[cfg(test)]
mod tests;
mod tree;
mod unrank;
mod why;

pub(crate) use cause::{Cause, Fault, Link, NearMiss, Stuck, WrongContext};
pub use count::Count;
pub(crate) use count::Counts;
pub(crate) use first::{FirstTrees, Parse};
pub(crate) use flat::{Event, Excerpt, FlatTree};
pub use num_bigint::BigUint;
pub(crate) use precedence::{Impasse, impasse};
pub use question::Question;
pub use tree::{Node, Tree};
pub(crate) use why::witness;
pub use why::{ConjunctWhy, RuleWhy, Why};

use crate::budget::{Budget, Meter, Stop};
use crate::recognize::trie::{Slot, Trie};
use crate::recognize::{Chart, Reader};
use crate::tables::LrTable;
use precedence::Allowed;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A nonterminal, or the symbols before a dot, over a substring that it derives.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Vertex {
    slot: Slot,
    from: u32,
    to: u32,
    /// Where precedence is obeyed, the state of the LR automaton before the substring. Otherwise 0.
    state: u32,
}

impl Vertex {
    fn new(slot: Slot, from: usize, to: usize) -> Self {
        Vertex {
            slot,
            from: from as u32,
            to: to as u32,
            state: 0,
        }
    }

    fn in_state(self, state: u32) -> Self {
        Vertex { state, ..self }
    }

    fn span(self) -> (usize, usize) {
        (self.from as usize, self.to as usize)
    }
}

/// All the trees of one input. It is a view of the chart, and holds only what it has worked out so
/// far.
pub struct Forest<'a> {
    trie: &'a Trie,
    reader: Reader<'a>,
    root: Vertex,
    counts: Arc<Counts>,
    /// For vertices on a cycle, the height of their lowest tree, counting only vertices over the
    /// same substring.
    heights: FxHashMap<Vertex, usize>,
    /// They are worked out at the first vertex that has a choice.
    pins: Option<preference::Pins>,
    obeys_precedence: bool,
    /// If so, the choices that precedence leaves, once a tree or a count has been asked for.
    allowed: Option<(Allowed, &'a LrTable)>,
    budget: Budget,
    meter: Meter,
}

impl<'a> Forest<'a> {
    /// The trees of the chart's input. All later work is charged to `budget`.
    ///
    /// For a programmed grammar, these are the trees of its rules without their fields. The tree of
    /// a programmed derivation comes from
    /// [`Derivation::programmed_tree`](crate::derivation::Derivation::programmed_tree).
    pub fn new(chart: &'a Chart, budget: &Budget) -> Self {
        Forest {
            trie: chart.trie(),
            reader: chart.reader(),
            root: Vertex::new(chart.start().0, 0, chart.tokens().len()),
            counts: Arc::default(),
            heights: FxHashMap::default(),
            pins: None,
            obeys_precedence: chart.grammar().obeys_precedence()
                && chart.start() == chart.grammar().start(),
            allowed: None,
            budget: budget.clone(),
            meter: budget.meter(),
        }
    }

    /// How many trees precedence would leave, for a grammar that has some and does not obey it.
    pub(crate) fn count_by_precedence(
        chart: &Chart,
        budget: &Budget,
    ) -> Result<Option<Count>, Stop> {
        if !chart.grammar().has_precedence() || chart.grammar().obeys_precedence() {
            return Ok(None);
        }
        let mut forest = Forest::new(chart, budget);
        forest.obeys_precedence = true;
        forest.count().map(Some)
    }

    /// Starts from the counts of an earlier forest of the same chart.
    pub(crate) fn with_counts(mut self, counts: Arc<Counts>) -> Self {
        self.counts = counts;
        self
    }

    pub(crate) fn into_counts(self) -> Arc<Counts> {
        self.counts
    }

    fn has_trees(&mut self) -> Result<bool, Stop> {
        let (from, to) = self.root.span();
        if !self
            .reader
            .is_finished(self.trie.node(self.root.slot).head, from, to)
        {
            return Ok(false);
        }
        if self.obeys_precedence && self.allowed.is_none() {
            let Ok(allowed) = Allowed::of(self.trie, self.reader.chart.tokens(), &self.budget)?
            else {
                return Ok(false);
            };
            self.allowed = Some((allowed, precedence::table(self.trie, &self.budget)?));
        }
        Ok(true)
    }

    /// The vertex of the symbol after those of `before`, which begin where `whole` does.
    fn last_part(&self, whole: Vertex, before: Slot, last: Slot, split: usize) -> Vertex {
        let state = match &self.allowed {
            Some((_, table)) => precedence::state_after(self.trie, table, whole.state, before),
            None => 0,
        };
        Vertex::new(last, split, whole.span().1).in_state(state)
    }
}
