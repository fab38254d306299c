//! Membership for every kind of grammar.

use crate::budget::{Budget, Stop};
use crate::derivation::{Search, Stopped};
use crate::forest::{Impasse, impasse};
use crate::grammar::{Grammar, Input, Semantics, Terminal};
use crate::recognize::trie::Trie;
use crate::recognize::{Algorithm, Chart, Recognizer};
use crate::transform;

/// The answer to a question of membership.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The grammar derives the input.
    Accepted,
    /// It surely does not.
    Rejected,
    /// The work was stopped. For a programmed grammar, that was after this many configurations.
    Unknown(Stop, usize),
}

impl Verdict {
    /// `accepted`, `rejected` or `unknown`.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Accepted => "accepted",
            Verdict::Rejected => "rejected",
            Verdict::Unknown(..) => "unknown",
        }
    }

    pub(crate) fn of(accepted: bool) -> Self {
        if accepted {
            Verdict::Accepted
        } else {
            Verdict::Rejected
        }
    }
}

#[derive(Debug)]
enum Method {
    Recognize(Recognizer),
    /// What the rules derive must also have a tree that precedence leaves.
    Obey(Recognizer, Box<Trie>),
    Search(Box<Search>),
}

/// A grammar of any kind that is prepared for judging inputs. It can be shared between threads.
#[derive(Debug)]
pub struct Judge(Method);

impl Method {
    fn recognizing(grammar: &Grammar, recognizer: Recognizer) -> Self {
        if grammar.obeys_precedence() {
            Method::Obey(recognizer, Box::new(Trie::new(grammar)))
        } else {
            Method::Recognize(recognizer)
        }
    }
}

impl Judge {
    /// A judge that picks its own algorithm.
    pub fn new(grammar: &Grammar) -> Self {
        Judge(match grammar.semantics() {
            Semantics::Spans => Method::recognizing(grammar, Recognizer::general(grammar, true)),
            Semantics::Rewriting(system) => Method::Search(Box::new(Search::new(grammar, system))),
        })
    }

    /// A judge that uses this algorithm.
    ///
    /// # Errors
    ///
    /// Fails where the algorithm does not apply. For a programmed grammar only [`Algorithm::Auto`]
    /// does.
    pub fn with_algorithm(
        grammar: &Grammar,
        algorithm: Algorithm,
        budget: &Budget,
    ) -> Result<Self, transform::Error> {
        match algorithm {
            Algorithm::Auto => Ok(Judge::new(grammar)),
            _ => Ok(Judge(Method::recognizing(
                grammar,
                Recognizer::new(grammar, algorithm, budget)?,
            ))),
        }
    }

    /// A programmed search gives up after 10 seconds unless the budget has a timeout of its own.
    pub fn judge(&self, input: &Input, budget: &Budget) -> Verdict {
        self.judge_tokens(input.tokens(), budget)
    }

    /// That of the rules, for a grammar without a control.
    pub(super) fn recognizer(&self) -> Option<&Recognizer> {
        match &self.0 {
            Method::Recognize(recognizer) | Method::Obey(recognizer, _) => Some(recognizer),
            Method::Search(..) => None,
        }
    }

    /// See [`Recognizer::has_forced_tree`].
    pub(crate) fn has_forced_tree(&self, input: &Input, budget: &Budget) -> Result<bool, Stop> {
        match &self.0 {
            Method::Recognize(recognizer) | Method::Obey(recognizer, _) => {
                recognizer.has_forced_tree(input.tokens(), budget)
            }
            Method::Search(..) => Ok(false),
        }
    }

    /// Why the precedence that is obeyed leaves no tree, if it leaves none.
    pub(crate) fn impasse(
        &self,
        tokens: &[Terminal],
        budget: &Budget,
    ) -> Result<Option<Impasse>, Stop> {
        match &self.0 {
            Method::Obey(_, trie) => impasse(trie, tokens, budget),
            Method::Recognize(_) | Method::Search(..) => Ok(None),
        }
    }

    /// What [`Recognizer::accepts_if_easy`] says of the rules, without their precedence.
    pub(crate) fn judge_if_easy(
        &self,
        input: &Input,
        budget: &Budget,
    ) -> Result<Option<bool>, Stop> {
        match &self.0 {
            Method::Recognize(recognizer) | Method::Obey(recognizer, _) => {
                recognizer.accepts_if_easy(input.tokens(), budget)
            }
            Method::Search(..) => Ok(None),
        }
    }

    pub(crate) fn judge_tokens(&self, tokens: &[Terminal], budget: &Budget) -> Verdict {
        match &self.0 {
            Method::Recognize(recognizer) | Method::Obey(recognizer, _) => {
                let is_accepted = || {
                    Ok(recognizer.accepts_tokens(tokens, budget)?
                        && self.impasse(tokens, budget)?.is_none())
                };
                is_accepted().map_or_else(|stop| Verdict::Unknown(stop, 0), Verdict::of)
            }
            Method::Search(search) => match search.decide(tokens, budget) {
                Ok(is_accepted) => Verdict::of(is_accepted),
                Err(Stopped { stop, searched }) => Verdict::Unknown(stop, searched),
            },
        }
    }
}

// This stands here because the chart alone cannot tell for every kind of grammar.
impl Chart {
    /// Whether the grammar derives the input.
    ///
    /// For a programmed grammar this searches for a derivation, within the default budget, and says
    /// yes only if it finds one. A [`Judge`] takes a budget, and tells a rejection from a
    /// search that was stopped.
    pub fn is_accepted(&self) -> bool {
        let grammar = self.grammar();
        let is_found = || {
            Judge::new(grammar).judge_tokens(self.tokens(), &Budget::default()) == Verdict::Accepted
        };
        match grammar.semantics() {
            Semantics::Spans => self.rules_derive_input(),
            Semantics::Rewriting(_) => {
                (self.rules_derive_input() || !grammar.has_single_heads()) && is_found()
            }
        }
    }
}
