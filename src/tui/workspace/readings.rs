//! The two readings of a text that is in doubt, each with its first words.

use crate::budget::{Budget, Steps};
use crate::grammar::Grammar;
use crate::language;
use crate::notation::Interpretation;
use crate::present::show;

const MAX_WORDS: usize = 6;
const MAX_LENGTH: usize = 12;
/// The words are listed as part of reading, so they must not hold a key up.
const WORDS_STEPS: Steps = Steps::millions(1);

pub struct Rival {
    pub interpretation: Interpretation,
    pub first_words: Vec<String>,
}

impl Rival {
    pub fn new(
        interpretation: &Interpretation,
        grammar: Option<&Grammar>,
        budget: &Budget,
    ) -> Self {
        let first_words = |grammar| {
            let listed = language::words(
                grammar,
                MAX_LENGTH,
                MAX_WORDS,
                &budget.for_steps(WORDS_STEPS),
            );
            listed
                .words
                .iter()
                .map(|word| show::spelled(grammar, word))
                .collect()
        };
        Rival {
            interpretation: interpretation.clone(),
            first_words: grammar.map_or(Vec::new(), first_words),
        }
    }
}
