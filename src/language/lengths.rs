//! The words of a language of any kind, one length at a time and in order.

use super::extent::{Extent, extent};
use super::generate::Generator;
use super::{Judge, Verdict};
use crate::budget::{Budget, Stop};
use crate::derivation::Search;
use crate::grammar::{Grammar, Semantics, Terminal};
use crate::transform;
use rustc_hash::FxHashSet;
use std::ops::RangeInclusive;

/// The words of one length.
#[derive(Default)]
pub(crate) struct Level {
    pub words: Vec<Vec<Terminal>>,
    /// Why some may be missing.
    pub stop: Option<Stop>,
}

enum Supply {
    Generated(Box<Generator>),
    /// A search finds words in no order of length, so it runs to its end first.
    Searched(Level),
}

pub(crate) struct Lengths {
    supply: Supply,
    lengths: RangeInclusive<usize>,
    /// For each terminal, its place in the order of their names.
    ranks: Vec<usize>,
    /// It drops the words that the rules derive, and that precedence or a context rules out.
    filter: Option<Judge>,
    budget: Budget,
}

/// What stands for a terminal in a word: its name, or one of its characters.
pub(super) fn spelling(grammar: &Grammar, terminal: Terminal) -> String {
    match grammar.alphabet() {
        Some(_) => grammar.example(terminal).into_owned(),
        None => grammar.name(terminal).to_owned(),
    }
}

fn ranks(grammar: &Grammar) -> Vec<usize> {
    let mut alphabet: Vec<Terminal> = grammar.terminals().collect();
    alphabet.sort_by_cached_key(|&terminal| spelling(grammar, terminal));
    let mut ranks = vec![0; alphabet.len()];
    for (rank, terminal) in alphabet.into_iter().enumerate() {
        ranks[terminal.index()] = rank;
    }
    ranks
}

impl Lengths {
    pub fn new(grammar: &Grammar, mut longest: usize, budget: &Budget) -> Self {
        let generated =
            |rules: &Grammar| Supply::Generated(Box::new(Generator::new(rules, budget)));
        let supply = match grammar.semantics() {
            Semantics::Spans if grammar.has_contexts() => generated(&grammar.without_contexts()),
            Semantics::Spans => generated(grammar),
            Semantics::Rewriting(_) if grammar.pushdown().is_some() => {
                match transform::grammar_of(grammar, budget) {
                    Ok(rules) => generated(&rules),
                    Err(stop) => Supply::Searched(Level {
                        words: Vec::new(),
                        stop: Some(stop),
                    }),
                }
            }
            Semantics::Rewriting(system) => {
                let mut found = FxHashSet::default();
                let stopped = Search::new(grammar, system)
                    .words(longest, &mut found, budget)
                    .err();
                longest = found.iter().map(Vec::len).max().unwrap_or(0);
                Supply::Searched(Level {
                    words: found.into_iter().collect(),
                    stop: stopped.map(|stopped| stopped.stop),
                })
            }
        };
        match extent(grammar) {
            Extent::Empty => longest = 0,
            Extent::Finite { longest: bound } => longest = longest.min(bound),
            Extent::Infinite | Extent::Undecided => {}
        }
        Lengths {
            supply,
            lengths: 0..=longest,
            ranks: ranks(grammar),
            filter: (grammar.obeys_precedence() || grammar.has_contexts())
                .then(|| Judge::new(grammar)),
            budget: budget.clone(),
        }
    }
}

impl Iterator for Lengths {
    type Item = Level;

    fn next(&mut self) -> Option<Level> {
        let length = self.lengths.next()?;
        self.budget.report(length, *self.lengths.end());
        let mut level = match &mut self.supply {
            Supply::Generated(generator) => match generator.generate(length) {
                Ok(words) => Level { words, stop: None },
                Err(stop) => Level {
                    words: Vec::new(),
                    stop: Some(stop),
                },
            },
            Supply::Searched(Level { words, stop }) => {
                // A search that was stopped has no complete length, so all that it found comes at
                // once.
                let due = words.extract_if(.., |word| stop.is_some() || word.len() == length);
                Level {
                    words: due.collect(),
                    stop: *stop,
                }
            }
        };
        if let Some(judge) = &self.filter {
            level
                .words
                .retain(|word| match judge.judge_tokens(word, &self.budget) {
                    Verdict::Accepted => true,
                    Verdict::Rejected => false,
                    Verdict::Unknown(stop, _) => {
                        level.stop = Some(stop);
                        false
                    }
                });
        }
        let rank = |terminal: &Terminal| self.ranks[terminal.index()];
        level.words.sort_unstable_by(|one, other| {
            let by_letters = || one.iter().map(rank).cmp(other.iter().map(rank));
            one.len().cmp(&other.len()).then_with(by_letters)
        });
        Some(level)
    }
}
