//! What the Language view searches for. This runs on workers.

use crate::budget::{Budget, Stop};
use crate::grammar::{Capability, Grammar};
use crate::language::{self, Comparison, Sentence};
use crate::present::rich::{Line, Tone, counted, number};
use crate::present::{advice, facts, precedence, show};
use crate::tui::workspace::Location;

pub const MAX_WORDS: usize = 500;
const RANDOM_SENTENCES: usize = 24;

pub struct Facts {
    pub lines: Vec<Line>,
    pub prefix_table: Vec<Line>,
}

fn with_meaning(fact: facts::Fact) -> Line {
    let meaning = fact.meaning().map(|meaning| format!("  ({meaning})"));
    fact.line(Tone::Dim)
        .with(meaning.unwrap_or_default(), Tone::Dim)
}

pub fn facts(grammar: &Grammar) -> Facts {
    Facts {
        lines: facts::facts(grammar)
            .into_iter()
            .map(with_meaning)
            .collect(),
        prefix_table: facts::prefix_table(grammar),
    }
}

pub struct Word {
    pub length: usize,
    pub text: String,
}

pub struct Words {
    pub words: Vec<Word>,
    /// Why some may be missing.
    pub stop: Option<Stop>,
}

pub fn words(grammar: &Grammar, length: usize, budget: &Budget) -> Words {
    let listed = language::words(grammar, length, MAX_WORDS, budget);
    let words = listed
        .words
        .iter()
        .filter(|word| show::text(grammar, word).is_some())
        .map(|word| Word {
            length: word.len(),
            text: show::spelled(grammar, word),
        })
        .collect();
    Words {
        words,
        stop: listed.stop,
    }
}

pub fn sentences(grammar: &Grammar, length: usize, seed: u64, budget: &Budget) -> Words {
    let (sentences, stop) = language::sentences(grammar, RANDOM_SENTENCES, length, seed, budget);
    let word = |Sentence { word, text }| Word {
        length: word.len(),
        text: if word.is_empty() {
            "ε".to_owned()
        } else {
            text
        },
    };
    let mut words: Vec<Word> = sentences.into_iter().map(word).collect();
    words.sort_by_key(|word| word.length);
    Words { words, stop }
}

/// A sentence, and the word that it is about.
pub struct Finding {
    pub sentence: Line,
    pub word: Option<String>,
}

impl Finding {
    fn plain(sentence: Line) -> Self {
        Finding {
            sentence,
            word: None,
        }
    }

    fn about(opening: Line, word: String, rest: String) -> Self {
        Finding {
            sentence: opening.with(&word, Tone::Terminal).say(rest),
            word: Some(word),
        }
    }
}

pub fn ambiguity(grammar: &Grammar, length: usize, budget: &Budget) -> Finding {
    if !grammar.serves(Capability::Forest) {
        return Finding::plain(Line::dim(format!(
            "Trees are not counted for a {} grammar.",
            grammar.kind().name()
        )));
    }
    // Two trees of ε show little, so that is the witness only if there is no other.
    let witness = match language::first_ambiguous(grammar, 1..=length, budget) {
        Ok(None) => language::shortest_ambiguous(grammar, 0, budget),
        longer => longer,
    };
    match witness {
        Ok(Some((word, count))) => {
            let trees = count.finite().map_or("infinitely many".to_owned(), number);
            let left = language::trees_by_precedence(grammar, &word, budget);
            let fewer = precedence::leaves(&count, left.as_ref());
            let opening = if fewer.is_empty() {
                "Ambiguous: "
            } else {
                "Without precedence, "
            };
            Finding::about(
                Line::of(opening, Tone::Doubt),
                show::spelled(grammar, &word),
                format!(" has {trees} trees{fewer}."),
            )
        }
        Ok(None) => Finding::plain(Line::plain(format!(
            "No word of up to {} has two trees.",
            counted(length, "token")
        ))),
        Err(stop) => Finding::plain(Line::dim(format!(
            "No ambiguous word was found before {}.",
            advice::stop(stop)
        ))),
    }
}

pub fn comparison(
    grammar: &Grammar,
    location: &Location,
    length: usize,
    budget: &Budget,
) -> Finding {
    let name = location.name();
    let other = match location.grammar(budget) {
        Ok(other) => other,
        Err(why) => return Finding::plain(Line::of(why, Tone::Bad)),
    };
    match language::compare(grammar, &other, length, budget) {
        Comparison::Equal => Finding::plain(Line::mark(true).say(format!(
            "Agrees with {name} on all words of up to {}.",
            counted(length, "token")
        ))),
        Comparison::OnlyInFirst(word) => Finding::about(
            Line::mark(false),
            show::spelled(grammar, &word),
            format!(" is here, but not in {name}."),
        ),
        Comparison::OnlyInSecond(word) => Finding::about(
            Line::mark(false),
            show::spelled(&other, &word),
            format!(" is in {name}, but not here."),
        ),
        Comparison::Unknown(stop, reached) => {
            let sentence = format!(
                "Agrees with {name} below {}; then {}.",
                counted(reached, "token"),
                advice::stop(stop)
            );
            Finding::plain(Line::of("? ", Tone::Doubt).say(sentence))
        }
    }
}
