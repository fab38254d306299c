//! The language of the grammar against that of another, worked out anew after each edit.

use super::location::Location;
use crate::budget::Budget;
use crate::grammar::Grammar;
use crate::present::rich::{Line, Tone};
use crate::present::{advice, questions, show};
use crate::questions::Effort;
use crate::questions::equivalence::{Relation, compare};

/// The header has room for so many letters of a word.
const HEADER_LETTERS: usize = 24;

/// What the grammar is compared with.
#[derive(Clone, Debug, PartialEq)]
pub enum Against {
    Other(Location),
    /// Its own file, as that was last saved.
    Saved,
}

pub struct Comparison {
    /// For the header.
    pub in_short: Line,
    pub in_full: Line,
    /// A word on which they differ.
    pub word: Option<String>,
}

impl Comparison {
    /// `name` is that of the other grammar, as it can follow "as" or "in".
    pub fn new(own: &Grammar, other: Result<Grammar, String>, name: &str, budget: &Budget) -> Self {
        let relation = other.and_then(|other| {
            compare(own, &other, Effort::default(), budget)
                .map_err(|stop| format!("Not compared: {}.", advice::stop(stop)))
        });
        let (in_short, in_full) = match relation {
            Ok(Relation::Different(texts)) => return Comparison::of_difference(texts, name),
            Ok(Relation::Equal(proof)) => (
                Line::of("✓ same language", Tone::Good),
                Line::mark(true).say(format!(
                    "The same language as {name}: {}.",
                    questions::equality_method(&proof)
                )),
            ),
            Ok(Relation::Undecided { equal_below }) => {
                let covered = questions::reach(equal_below).map_or(String::new(), |it| {
                    format!(" They agree on all words of {it}.")
                });
                (
                    Line::of("? no difference found", Tone::Doubt),
                    Line::of("? ", Tone::Doubt).say(format!(
                        "Neither a difference from {name} nor a proof was found.{covered}"
                    )),
                )
            }
            Err(why) => (
                Line::of("not compared", Tone::Bad),
                Line::of(why, Tone::Bad),
            ),
        };
        Comparison {
            in_short,
            in_full,
            word: None,
        }
    }

    fn of_difference([gained, lost]: [Vec<String>; 2], name: &str) -> Self {
        let firsts = [(gained.first(), "gains"), (lost.first(), "loses")];
        let shortest = firsts
            .iter()
            .filter_map(|&(word, verb)| Some((word?, verb)))
            .min_by_key(|(word, _)| word.len());
        let shown = |word: &str| questions::text(&show::on_one_line(word));
        let mut in_full = Line::mark(false);
        if let Some(word) = gained.first() {
            in_full = in_full
                .with(shown(word), Tone::Terminal)
                .say(format!(" is here, but not in {name}. "));
        }
        if let Some(word) = lost.first() {
            in_full = in_full
                .with(shown(word), Tone::Terminal)
                .say(format!(" is in {name}, but not here."));
        }
        let in_short = shortest.map(|(word, verb)| {
            let mut start: String = shown(word).chars().take(HEADER_LETTERS).collect();
            start.extend((start.len() < shown(word).len()).then_some('…'));
            Line::of(format!("✗ {verb} "), Tone::Bad).with(start, Tone::Terminal)
        });
        Comparison {
            in_short: in_short.unwrap_or_default(),
            in_full,
            word: shortest.map(|(word, _)| word.clone()),
        }
    }
}
