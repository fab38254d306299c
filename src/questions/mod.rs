//! Questions about a whole grammar: is it the same as another, is it ambiguous, is it a right answer?
//!
//! All of them are undecidable, and most instances are easy. So each has one of three answers: a
//! proof, a witness that the recognizer has confirmed as text, or how far the search went. The
//! searches count steps and not time, and so answer alike on every machine.

pub(crate) mod ambiguity;
mod automata;
pub(crate) mod equivalence;
pub(crate) mod grading;
mod normal_form;
mod rules;
mod sampler;
mod shrinking;

pub(crate) use rules::{Rules, Sym};

use crate::budget::{Budget, Steps, Stop};

/// How hard a question is worked on. The default takes about three seconds where no answer is found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effort(pub f64);

impl Default for Effort {
    fn default() -> Self {
        Effort(1.0)
    }
}

/// Gives each stage of a search its share of the steps.
#[derive(Clone, Copy)]
struct Stages<'a> {
    effort: Effort,
    budget: &'a Budget,
}

impl Stages<'_> {
    /// Runs a stage for so many million steps at the default effort. Using them up, or the memory, only
    /// ends the stage, which then gives `None`.
    fn run<T>(
        self,
        millions: f64,
        stage: impl FnOnce(&Budget) -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Stop> {
        let steps = Steps::millions(0).plus((millions * self.effort.0 * 1e6) as usize);
        match stage(&self.budget.without_progress().for_steps(steps)) {
            Err(_) => self.budget.check().map(|()| None),
            found => found,
        }
    }
}
