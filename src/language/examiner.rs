//! What there is to show for a verdict, whatever the kind of grammar.
//!
//! The commands and the explorer both ask here, so they give the same account of an input. They
//! differ only in how they come by the chart of the rules: the explorer keeps one across edits.

use super::edit::Repair;
use super::repair;
use super::{Judge, Verdict};
use crate::budget::{Budget, Stop};
use crate::derivation::{Counting, Derivation, Found, Invariant, Outcome, Stopped};
use crate::forest::{Cause, FirstTrees, Impasse};
use crate::grammar::{Capability, Grammar, Input, Semantics};
use crate::recognize::Chart;
use crate::recognize::trie::Trie;
use std::sync::{Arc, OnceLock};

/// So many repairs are offered at most.
const MAX_REPAIRS: usize = 3;

/// A verdict, and where its explanation is to be found.
pub(crate) enum Evidence {
    /// Accepted, and the chart has the trees.
    Forest,
    /// Rejected, and the chart has the cause.
    Cause,
    /// Rejected, though the rules derive it: precedence leaves none of its trees.
    Precedence(Impasse),
    /// Accepted, by this derivation that a search has found.
    Derivation(Found),
    /// Rejected by a rewriting system. If the rules alone derive the input, the control is to
    /// blame.
    RuledOut {
        by_control: bool,
    },
    Unknown(Stopped),
}

impl Evidence {
    pub fn verdict(&self) -> Verdict {
        match *self {
            Evidence::Forest | Evidence::Derivation(_) => Verdict::Accepted,
            Evidence::Cause | Evidence::Precedence(_) | Evidence::RuledOut { .. } => {
                Verdict::Rejected
            }
            Evidence::Unknown(Stopped { stop, searched }) => Verdict::Unknown(stop, searched),
        }
    }

    /// The work was stopped before any search had begun.
    pub fn stopped(stop: Stop) -> Self {
        Evidence::Unknown(Stopped { stop, searched: 0 })
    }
}

/// The shortest account of a rejection.
pub(crate) enum Grounds {
    Cause(Cause),
    Precedence(Impasse),
    /// No derivation reaches the input. It may break an invariant, which says so more plainly.
    NoDerivation(Option<Invariant>),
}

/// A grammar, and what is worked out once for all its inputs. It can be shared between threads.
pub(crate) struct Examiner {
    grammar: Grammar,
    judge: OnceLock<Judge>,
    invariants: OnceLock<Vec<Invariant>>,
    trie: OnceLock<Arc<Trie>>,
    first_trees: OnceLock<Option<FirstTrees>>,
}

impl Examiner {
    pub fn new(grammar: &Grammar) -> Self {
        Examiner {
            grammar: grammar.clone(),
            judge: OnceLock::new(),
            invariants: OnceLock::new(),
            trie: OnceLock::new(),
            first_trees: OnceLock::new(),
        }
    }

    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub fn judge(&self) -> &Judge {
        self.judge.get_or_init(|| Judge::new(&self.grammar))
    }

    /// It is the judge's, where that has one.
    pub fn trie(&self) -> Arc<Trie> {
        let shared = || match self.grammar.semantics() {
            Semantics::Spans => self.judge().recognizer()?.trie().cloned(),
            Semantics::Rewriting(_) => None,
        };
        let own = || Arc::new(Trie::new(&self.grammar));
        self.trie
            .get_or_init(|| shared().unwrap_or_else(own))
            .clone()
    }

    pub(super) fn first_trees(&self) -> Option<&FirstTrees> {
        self.first_trees
            .get_or_init(|| FirstTrees::new(self.trie()))
            .as_ref()
    }

    /// `rules_derive` is what the chart says of the input, which leaves any control aside.
    pub fn examine(
        &self,
        input: &Input,
        rules_derive: Result<bool, Stop>,
        budget: &Budget,
    ) -> Evidence {
        // Where rules rewrite several symbols, the chart of their heads says nothing.
        let rules_derive = if self.grammar.has_single_heads() {
            rules_derive
        } else {
            Ok(true)
        };
        match (self.grammar.semantics(), rules_derive) {
            (Semantics::Spans, Ok(true)) => match self.impasse(input, budget) {
                Ok(found) => found.map_or(Evidence::Forest, Evidence::Precedence),
                Err(stop) => Evidence::stopped(stop),
            },
            (Semantics::Spans, Ok(false)) => Evidence::Cause,
            // A verdict alone often needs far less memory than the chart.
            (Semantics::Spans, Err(Stop::Memory(_))) => match self.judge().judge(input, budget) {
                Verdict::Accepted => Evidence::Forest,
                Verdict::Rejected => Evidence::Cause,
                Verdict::Unknown(stop, _) => Evidence::stopped(stop),
            },
            // What the rules cannot derive, no control can.
            (Semantics::Rewriting(_), Ok(false)) => Evidence::RuledOut { by_control: false },
            (Semantics::Rewriting(_), Ok(true) | Err(Stop::Memory(_))) => {
                match Derivation::find_quickly(&self.grammar, input, budget) {
                    Ok(found) => Evidence::Derivation(found),
                    Err(Outcome::Unknown(stop, searched)) => {
                        Evidence::Unknown(Stopped { stop, searched })
                    }
                    Err(_) => Evidence::RuledOut {
                        by_control: rules_derive.is_ok(),
                    },
                }
            }
            (_, Err(stop)) => Evidence::stopped(stop),
        }
    }

    fn impasse(&self, input: &Input, budget: &Budget) -> Result<Option<Impasse>, Stop> {
        // This spares the usual grammar the making of a judge.
        if !self.grammar.obeys_precedence() {
            return Ok(None);
        }
        self.judge().impasse(input.tokens(), budget)
    }

    /// Equations between the counts of terminals that hold in every word. Only a control gives any.
    pub fn invariants(&self) -> &[Invariant] {
        self.invariants.get_or_init(|| {
            let counting = Counting::new(&self.grammar);
            counting
                .map(|counting| counting.invariants())
                .unwrap_or_default()
        })
    }

    /// The simplest invariant that the input breaks.
    pub fn broken_invariant(&self, input: &Input) -> Option<Invariant> {
        self.invariants()
            .iter()
            .filter(|invariant| !invariant.holds(input.tokens()))
            .min_by_key(|invariant| invariant.terms.len())
            .cloned()
    }

    /// Why an input that is known to be rejected is so. `chart` is called only if it is needed.
    pub fn grounds(
        &self,
        input: &Input,
        chart: impl FnOnce() -> Result<Chart, Stop>,
        budget: &Budget,
    ) -> Result<Option<Grounds>, Stop> {
        Ok(match self.grammar.semantics() {
            Semantics::Spans => match Cause::of(&chart()?, budget)? {
                Some(cause) => Some(Grounds::Cause(cause)),
                None => self.impasse(input, budget)?.map(Grounds::Precedence),
            },
            Semantics::Rewriting(_) => Some(Grounds::NoDerivation(self.broken_invariant(input))),
        })
    }

    /// Edits that would make a rejected input accepted. `diagnosed` gives a chart of the input,
    /// which the search may change, and its cause. It is called only if they are needed.
    pub fn repairs<'a>(
        &self,
        input: &Input,
        diagnosed: impl FnOnce() -> Option<(Chart, &'a Cause)>,
        budget: &Budget,
    ) -> Vec<Repair> {
        // The search in the chart reads on from the fault, which needs a chart that goes from left to right.
        if !self.grammar.serves(Capability::Replay) {
            return repair::nearest_repairs(
                &self.grammar,
                self.judge(),
                input,
                MAX_REPAIRS,
                budget,
            );
        }
        diagnosed()
            .map(|(chart, cause)| repair::repairs(chart, input, cause, MAX_REPAIRS, budget))
            .unwrap_or_default()
    }
}
