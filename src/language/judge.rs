//! Membership for every kind of grammar.

use crate::budget::{Budget, Stop};
use crate::derivation::{Derivation, Search, Step};
use crate::grammar::{Grammar, Input, Terminal};
use crate::recognize::{Algorithm, Recognizer};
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
        if accepted { Verdict::Accepted } else { Verdict::Rejected }
    }
}

#[derive(Debug)]
enum Method {
    Recognize(Recognizer),
    Search(Box<Search>, Step),
}

/// A grammar of any kind that is prepared for judging inputs. It can be shared between threads.
#[derive(Debug)]
pub struct Judge(Method);

impl Judge {
    /// A judge that picks its own algorithm.
    pub fn new(grammar: &Grammar) -> Self {
        Judge(match Search::new(grammar) {
            Some(search) => Method::Search(Box::new(search), Derivation::start(grammar).last_step()),
            None => Method::Recognize(Recognizer::general(grammar, true)),
        })
    }

    /// Fails where the algorithm does not apply. For a programmed grammar only [`Algorithm::Auto`] does.
    pub fn with_algorithm(grammar: &Grammar, algorithm: Algorithm, budget: &Budget) -> Result<Self, transform::Error> {
        match algorithm {
            Algorithm::Auto => Ok(Judge::new(grammar)),
            _ => Ok(Judge(Method::Recognize(Recognizer::new(grammar, algorithm, budget)?))),
        }
    }

    /// A programmed search gives up after 10 seconds unless the budget has a timeout of its own.
    pub fn judge(&self, input: &Input, budget: &Budget) -> Verdict {
        self.judge_tokens(input.tokens(), budget)
    }

    pub(crate) fn judge_tokens(&self, tokens: &[Terminal], budget: &Budget) -> Verdict {
        let accepted = match &self.0 {
            Method::Recognize(recognizer) => recognizer.accepts_tokens(tokens, budget).map_err(|stop| (stop, 0)),
            Method::Search(search, start) => search.derive(start, tokens, budget).map(|moves| moves.is_some()),
        };
        accepted.map_or_else(|(stop, searched)| Verdict::Unknown(stop, searched), Verdict::of)
    }
}
