//! Questions about the language of a grammar of any kind: membership, its words, comparison and
//! ambiguity.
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

mod edit;
mod examiner;
mod extent;
mod first_tree;
mod generate;
mod judge;
mod lengths;
mod nearest;

mod pumping;
mod rejection;
mod repair;
mod sentences;
mod shortest;
mod survey;
#[cfg(test)]
mod tests;

pub(crate) use edit::Repair;
pub(crate) use examiner::{Evidence, Examiner, Grounds};
pub use extent::{Extent, extent};
pub(crate) use first_tree::FirstTree;
pub use judge::{Judge, Verdict};
pub(crate) use pumping::Pumping;
pub(crate) use rejection::Rejection;
#[cfg(test)]
pub(crate) use repair::repairs;
pub(crate) use sentences::{SENTENCE_LENGTH, Sentence, cover, near_misses, sentences};
pub(crate) use shortest::Shortest;
pub(crate) use survey::{Blockage, Recollection, Survey};

use crate::budget::{Budget, Stop};
use crate::forest::{Count, Forest};
use crate::grammar::{Capability, over_one_alphabet};
use crate::grammar::{Grammar, Terminal};
use crate::lexer::{CharSet, Class};
use crate::recognize::Chart;
pub(crate) use lengths::Lengths;
use lengths::Level;
use num_traits::One;

/// What a [`Word`] and each of its tokens take, for the budget.
const BYTES_PER_WORD: usize = 24;
const BYTES_PER_TOKEN: usize = 56;

/// Words have each character of a set up to this size, and one character for a larger set.
const MAX_LISTED_SET: usize = 256;

/// A string, as the names of its terminals. In a grammar with classes, those are its characters.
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
    word.iter()
        .map(|&terminal| lengths::spelling(grammar, terminal))
        .collect()
}

/// The grammars over one alphabet, in which each character of a small set is a terminal.
fn letter_by_letter<const N: usize>(grammars: [&Grammar; N]) -> [Grammar; N] {
    // A finer alphabet has other rules, of which the precedence would not speak.
    if grammars.iter().any(|grammar| grammar.obeys_precedence()) {
        return grammars.map(Grammar::clone);
    }
    let finer = over_one_alphabet(&grammars, Vec::new()).and_then(|joint| {
        let small = joint[0]
            .alphabet()?
            .atoms()
            .iter()
            .filter(|atom| atom.set.len() <= MAX_LISTED_SET);
        let letters = small
            .flat_map(|atom| atom.set.letters())
            .map(CharSet::single)
            .map(Class::of);
        over_one_alphabet(&grammars, letters.collect())?
            .try_into()
            .ok()
    });
    finer.unwrap_or_else(|| grammars.map(Grammar::clone))
}

/// The first `most` words of at most `longest` tokens. They are generated from the rules, so the
/// size of the alphabet does not matter.
pub fn words(grammar: &Grammar, longest: usize, most: usize, budget: &Budget) -> Words {
    let [grammar] = &letter_by_letter([grammar]);
    let mut levels = Lengths::new(grammar, longest, budget);
    let mut listed = Words::default();
    let mut meter = budget.meter();
    while listed.words.len() < most && listed.stop.is_none() {
        let Some(Level { words, stop }) = levels.next() else {
            break;
        };
        listed.stop = stop;
        for word in words.iter().take(most - listed.words.len()) {
            if let Err(stop @ Stop::Memory(_)) =
                meter.keep(BYTES_PER_WORD + word.len() * BYTES_PER_TOKEN)
            {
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
    let [first, second] = &letter_by_letter([first, second]);
    let mut first_levels = Lengths::new(first, longest, budget);
    let mut second_levels = Lengths::new(second, longest, budget);
    for length in 0..=longest {
        let (ours, theirs) = match (first_levels.next(), second_levels.next()) {
            (None, None) => break,
            (ours, theirs) => (ours.unwrap_or_default(), theirs.unwrap_or_default()),
        };
        if let Some(stop) = ours.stop.or(theirs.stop) {
            return Comparison::Unknown(stop, length);
        }
        // The two grammars number their terminals differently, so words are compared by name.
        let ours = ours.words.iter().map(|word| spell(first, word));
        let theirs = theirs.words.iter().map(|word| spell(second, word));
        if let Some(difference) = first_difference(ours, theirs) {
            return difference;
        }
    }
    Comparison::Equal
}

/// Both lists are in order.
fn first_difference(
    mut ours: impl Iterator<Item = Word>,
    mut theirs: impl Iterator<Item = Word>,
) -> Option<Comparison> {
    loop {
        return match (ours.next(), theirs.next()) {
            (None, None) => None,
            (Some(our), Some(their)) if our == their => continue,
            (Some(our), Some(their)) if our < their => Some(Comparison::OnlyInFirst(our)),
            (Some(our), None) => Some(Comparison::OnlyInFirst(our)),
            (_, Some(their)) => Some(Comparison::OnlyInSecond(their)),
        };
    }
}

/// The first word of at most `longest` tokens that has more than one tree, and how many it has. A
/// programmed grammar has no tree counts, so the answer for it is `None`.
///
/// # Errors
///
/// Stops where the budget is spent before such a word is found.
pub fn shortest_ambiguous(
    grammar: &Grammar,
    longest: usize,
    budget: &Budget,
) -> Result<Option<(Word, Count)>, Stop> {
    first_ambiguous(grammar, 0..=longest, budget)
}

/// How many trees of a word precedence would leave, if the grammar has some and does not obey it.
pub(crate) fn trees_by_precedence(
    grammar: &Grammar,
    word: &Word,
    budget: &Budget,
) -> Option<Count> {
    let input = grammar.input_of(&grammar.terminals_of(word)?);
    Forest::count_by_precedence(&Chart::new(grammar, &input, budget).ok()?, budget).ok()?
}

/// Like [`shortest_ambiguous`], among the words of these lengths.
pub(crate) fn first_ambiguous(
    grammar: &Grammar,
    lengths: std::ops::RangeInclusive<usize>,
    budget: &Budget,
) -> Result<Option<(Word, Count)>, Stop> {
    if !grammar.serves(Capability::Forest) {
        return Ok(None);
    }
    let mut chart = Chart::new(grammar, &Default::default(), budget)?;
    for Level { words, stop } in Lengths::new(grammar, *lengths.end(), budget) {
        if let Some(stop) = stop {
            return Err(stop);
        }
        for word in words
            .into_iter()
            .filter(|word| lengths.contains(&word.len()))
        {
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
