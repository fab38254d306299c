//! An input that the user has given, and how its rejection is told.

use super::exit::Failure;
use crate::forest::{Cause, Impasse};
use crate::grammar::spelling::Place;
use crate::grammar::{Grammar, Input};
use crate::present::diagnosis;
use crate::present::excerpt::excerpt;
use crate::present::precedence;
use crate::present::rich::Line;
use std::sync::Arc;

pub(super) struct Given {
    pub input: Arc<Input>,
    /// The name of its file, for messages.
    pub file: Option<String>,
}

impl Given {
    /// Only a text that is typed, and so has no file, may have powers.
    pub fn new(grammar: &Grammar, text: &str, file: Option<String>) -> Result<Self, Failure> {
        let input = if file.is_some() {
            grammar.tokenize(text)
        } else {
            grammar.tokenize_typed(text)
        };
        Ok(Given {
            input: input
                .map_err(|error| Failure::Message(error.to_string()))?
                .into(),
            file,
        })
    }

    /// What is said about some tokens of a file, after their place and with an excerpt.
    fn at(&self, file: &str, tokens: std::ops::Range<usize>, what: Line) -> Vec<Line> {
        let text = self.input.text();
        let bytes = self.input.bytes(tokens.start, tokens.end);
        let first = Line::plain(format!("{file}:{}: ", Place::of(text, bytes.start))).then(what);
        [first].into_iter().chain(excerpt(text, bytes)).collect()
    }

    pub fn rejection(&self, grammar: &Grammar, cause: &Cause) -> Vec<Line> {
        let input = &self.input;
        match &self.file {
            Some(file) => self.at(
                file,
                cause.tokens(input.len()),
                diagnosis::reason_in_place(grammar, input, cause),
            ),
            None => vec![diagnosis::reason(grammar, input, cause)],
        }
    }

    /// The place of a fault whose cause could not be worked out.
    pub fn blockage(&self, at: usize) -> Vec<Line> {
        let what = if at < self.input.len() {
            format!("token {} does not fit", at + 1)
        } else {
            "the input ends too soon".to_owned()
        };
        match &self.file {
            Some(file) => self.at(file, at..at + 1, Line::plain(what)),
            None => vec![Line::plain(what)],
        }
    }

    pub fn impasse(&self, grammar: &Grammar, impasse: Impasse) -> Vec<Line> {
        let reason = precedence::reason(grammar, &self.input, impasse);
        match &self.file {
            Some(file) => self.at(file, impasse.at..impasse.at + 1, reason),
            None => vec![reason],
        }
    }

    /// About a token that is no terminal.
    pub fn foreign(&self, grammar: &Grammar, at: usize) -> Vec<Line> {
        match &self.file {
            Some(file) => self.at(
                file,
                at..at + 1,
                diagnosis::foreign_in_place(grammar, &self.input, at),
            ),
            None => vec![diagnosis::foreign(grammar, &self.input, at)],
        }
    }
}
