//! Grammar to grammar: normal forms, closure constructions and reductions.
//!
//! Each function gives a [`Transformation`]: the stages that lead to the result, with a sentence on
//! each. A normal form keeps the language exactly, ε included.
//!
//! # Errors
//!
//! Every transform refuses a kind of grammar that it is not for ([`Error::Refused`]), gives up at
//! 100,000 rules ([`Error::TooLarge`]), and stops where the budget is spent ([`Error::Stopped`]).
//! Programmed grammars have [`one_nd`], [`two_successors`], [`union`], [`concat()`], [`reverse`] and
//! [`intersect_regex`].
//!
//! # Example
//!
//! ```
//! use gramscope::{budget::Budget, grammar::Grammar, transform};
//!
//! let grammar: Grammar = "S -> a S b | ε".parse()?;
//! let chomsky = transform::binary(&grammar, &Budget::default())?;
//! assert!(chomsky.result().is_binary());
//! assert_eq!(chomsky.stages()[0].title, "Remove useless symbols");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod antichain;
mod boolean;
mod circuit;
mod closure;
mod epsilon;
mod homomorphism;
mod left_corner;
mod normal;
mod paths;
mod programmed;
mod programmed_closure;
#[cfg(test)]
mod programmed_tests;
mod propagating;
mod pushdown;
mod reduce;
mod regular;
mod regulated;
mod table;
#[cfg(test)]
mod tests;
mod textbook;
#[cfg(test)]
mod textbook_tests;
mod top_down;
mod triples;
mod unfit;
mod units;

pub use circuit::{circuit, linear_circuit};
pub use closure::{complement, concat, difference, intersect, reverse, star, union};
pub use homomorphism::map;
pub(crate) use normal::why_not_linear;
pub use normal::{binary, linear, no_epsilon, no_units, reduce};
pub use programmed::{one_nd, two_successors};
pub(crate) use propagating::one_nd_propagating;
pub(crate) use pushdown::{bottom_up, grammar_of, top_down, triples};
pub use regular::{intersect_automaton, intersect_regex};
pub use regulated::programmed;
pub(crate) use textbook::{Finding, chomsky_by_hopcroft, chomsky_by_sipser, greibach_by_hopcroft};
pub use top_down::{greibach, left_factor, no_left_recursion};
pub(crate) use unfit::Unfit;

use crate::budget::{Budget, Meter, Stop};
use crate::grammar::{Builder, Grammar, Nonterminal};

/// The most rules that a stage may build.
const MAX_RULES: usize = 100_000;

/// Why a transform gave no grammar.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The operation does not apply, for this reason.
    #[error("{0}")]
    Refused(String),
    /// The stage of this title outgrew the limit of 100,000 rules.
    #[error(
        "the stage \"{0}\" passed the limit of 100,000 rules; this construction can grow \
         exponentially, so try a smaller grammar"
    )]
    TooLarge(&'static str),
    /// The budget is spent.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// One step of a transform.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stage {
    /// A few words.
    pub title: &'static str,
    /// What the stage does, in a sentence.
    pub sentence: &'static str,
    /// The grammar after it.
    pub grammar: Grammar,
    /// The sets that a textbook works out on the way.
    pub(crate) findings: Vec<Finding>,
}

/// The stages of a transform.
#[derive(Clone, Debug)]
pub struct Transformation {
    result: Grammar,
    stages: Vec<Stage>,
}

/// What a [`Stage`] is called, and what it says of itself.
#[derive(Clone, Copy)]
struct Caption {
    title: &'static str,
    sentence: &'static str,
}

impl Transformation {
    fn of(grammar: &Grammar) -> Self {
        Transformation {
            result: grammar.clone(),
            stages: Vec::new(),
        }
    }

    /// The grammar after the last stage.
    pub fn result(&self) -> &Grammar {
        &self.result
    }

    /// The stages in order.
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    /// Adds a stage, which works on the result so far.
    fn then(
        mut self,
        Caption { title, sentence }: Caption,
        budget: &Budget,
        stage: impl FnOnce(&Grammar, &mut Limit) -> Result<Grammar, Error>,
    ) -> Result<Self, Error> {
        budget.check()?;
        let mut limit = Limit {
            title,
            meter: budget.meter(),
        };
        // A stage keeps the names of the terminals, so they stand for the same texts.
        self.result = stage(&self.result, &mut limit)?
            .with_lexis(self.result.lexis().clone())
            .inheriting_from(&self.result);
        self.stages.push(Stage {
            title,
            sentence,
            grammar: self.result.clone(),
            findings: Vec::new(),
        });
        Ok(self)
    }
}

/// Holds one stage to the budget and the rule limit.
struct Limit {
    title: &'static str,
    meter: Meter,
}

impl Limit {
    fn allow(&mut self, rules: usize) -> Result<(), Error> {
        self.meter.spend(8)?;
        if rules > MAX_RULES {
            Err(Error::TooLarge(self.title))
        } else {
            Ok(())
        }
    }

    fn build(&mut self, builder: Builder, start: Nonterminal) -> Result<Grammar, Error> {
        self.allow(builder.rules.len())?;
        builder
            .build(start)
            .map_err(|cycle| Unfit::NegationCycle(cycle).into())
    }
}
