//! What the Language view searches for. This runs on workers.

use crate::budget::{Budget, Stop};
use crate::grammar::{Capability, Grammar};
use crate::language::{self, Sentence};
use crate::present::rich::{Line, Tone};
use crate::present::{advice, facts, questions, show};
use crate::questions::Effort;
use crate::questions::ambiguity::{self, Ambiguity};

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
}

pub fn ambiguity(grammar: &Grammar, budget: &Budget) -> Finding {
    if !grammar.serves(Capability::Forest) {
        let noun = grammar.kind().noun();
        return Finding::plain(Line::dim(format!("Trees are not counted for {noun}.")));
    }
    let decide = |grammar: &Grammar| ambiguity::decide(grammar, false, Effort::default(), budget);
    let sentence = match decide(grammar) {
        Ok(Ambiguity::Ambiguous(found)) => {
            let word = found.first().map_or("", |it| it.input.text());
            // What precedence settles is no ambiguity to the author.
            let is_settled = grammar.has_precedence()
                && !grammar.obeys_precedence()
                && matches!(
                    decide(&grammar.clone().obeying_precedence(true)),
                    Ok(Ambiguity::Unambiguous(_))
                );
            let opening = if is_settled {
                Line::mark(true).say("Unambiguous under its precedence. Without that, ")
            } else {
                Line::of("Ambiguous: ", Tone::Doubt)
            };
            let shown = questions::text(&show::on_one_line(word));
            return Finding {
                sentence: opening.with(shown, Tone::Terminal).say(" has two trees."),
                word: Some(word.to_owned()),
            };
        }
        Ok(Ambiguity::Unambiguous(proof)) => Line::mark(true).say(format!(
            "Unambiguous: {}.",
            questions::unambiguity_method(&proof)
        )),
        Ok(Ambiguity::Undecided { unambiguous_below }) => {
            let covered = questions::reach(unambiguous_below)
                .map_or(String::new(), |it| format!(" No word of {it} has two."));
            Line::of("? ", Tone::Doubt).say(format!(
                "Neither a word with two trees nor a proof was found.{covered}"
            ))
        }
        Err(stop) => Line::dim(format!(
            "No ambiguous word was found before {}.",
            advice::stop(stop)
        )),
    };
    Finding::plain(sentence)
}
