//! Questions about the language of a grammar of any kind: membership, its words, comparison and ambiguity.
//!
//! ```
//! use gramscope::{budget::Budget, grammar::Grammar, language};
//!
//! let grammar: Grammar = "S -> a S b | ε".parse()?;
//! let listed = language::words(&grammar, 4, usize::MAX, &Budget::default());
//! assert_eq!(listed.words, [vec![], vec!["a", "b"], vec!["a", "a", "b", "b"]]);
//! assert!(listed.stop.is_none());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod extent;
mod generate;
mod judge;
mod nearest;
#[cfg(test)]
mod tests;

pub use extent::{Extent, extent};
pub use judge::{Judge, Verdict};
pub(crate) use nearest::nearest;

use crate::budget::{Budget, Stop};
use crate::forest::{Count, Forest};
use crate::grammar::{Grammar, Terminal};
use crate::recognize::Chart;
use generate::Generator;
use num_traits::One;

/// A string, as the names of its terminals.
pub type Word = Vec<String>;

/// The first words of a language.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Words {
    /// Shortest first, then by code point.
    pub words: Vec<Word>,
    /// Why words may be missing, if the budget ran out.
    pub stop: Option<Stop>,
}

/// How two languages compare up to a length.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Comparison {
    /// They have the same words.
    Equal,
    /// The first word that differs is in the first language only.
    OnlyInFirst(Word),
    /// The first word that differs is in the second language only.
    OnlyInSecond(Word),
    /// The budget ran out. They agree on all words shorter than this length.
    Unknown(Stop, usize),
}

fn spell(grammar: &Grammar, word: &[Terminal]) -> Word {
    word.iter().map(|&terminal| grammar.name(terminal).to_owned()).collect()
}

/// The first `most` words of at most `longest` tokens. They are generated from the rules, so the size of the
/// alphabet does not matter.
pub fn words(grammar: &Grammar, longest: usize, most: usize, budget: &Budget) -> Words {
    let (mut generator, mut listed) = (Generator::new(grammar, longest, budget), Words::default());
    let mut meter = budget.meter();
    while listed.words.len() < most && listed.stop.is_none() {
        let Some((words, stop)) = generator.next_length() else { break };
        listed.stop = stop;
        for word in words.iter().take(most - listed.words.len()) {
            if let Err(stop @ Stop::Memory(_)) = meter.keep(24 + word.len() * 56) {
                listed.stop = Some(stop);
                break;
            }
            listed.words.push(spell(grammar, word));
        }
    }
    listed
}

/// Compares two languages on all words of at most `longest` tokens.
pub fn compare(first: &Grammar, second: &Grammar, longest: usize, budget: &Budget) -> Comparison {
    let (mut ours, mut theirs) = (Generator::new(first, longest, budget), Generator::new(second, longest, budget));
    for length in 0..=longest {
        let ((a, stop_a), (b, stop_b)) = match (ours.next_length(), theirs.next_length()) {
            (None, None) => break,
            (a, b) => (a.unwrap_or_default(), b.unwrap_or_default()),
        };
        if let Some(stop) = stop_a.or(stop_b) {
            return Comparison::Unknown(stop, length);
        }
        let (mut a, mut b) = (a.iter().map(|word| spell(first, word)), b.iter().map(|word| spell(second, word)));
        loop {
            match (a.next(), b.next()) {
                (None, None) => break,
                (Some(a), Some(b)) if a == b => {}
                (Some(a), b) if b.as_ref().is_none_or(|b| a < *b) => return Comparison::OnlyInFirst(a),
                (_, b) => return Comparison::OnlyInSecond(b.unwrap_or_default()),
            }
        }
    }
    Comparison::Equal
}

/// The first word of at most `longest` tokens that has more than one tree, and how many it has. A programmed grammar
/// has no tree counts, so the answer for it is `None`.
pub fn shortest_ambiguous(grammar: &Grammar, longest: usize, budget: &Budget) -> Result<Option<(Word, Count)>, Stop> {
    if grammar.program().is_some() {
        return Ok(None);
    }
    let mut generator = Generator::new(grammar, longest, budget);
    let mut chart = Chart::new(grammar, &Default::default(), budget)?;
    while let Some((words, stop)) = generator.next_length() {
        stop.map_or(Ok(()), Err)?;
        for word in words {
            budget.check()?;
            chart.read(&word, budget)?;
            let count = Forest::new(&chart, budget).count()?;
            if count.exceeds(&One::one()) {
                return Ok(Some((spell(grammar, &word), count)));
            }
        }
    }
    Ok(None)
}
