//! Things to ask the user. The answer becomes a `Reply`, which is a message to the shell.

use super::location::Location;
use crate::present::rich::Line;
use std::rc::Rc;

pub enum Ask<Reply> {
    Prompt(Prompt<Reply>),
    Query(Query<Reply>),
    File(FilePick<Reply>),
}

/// Asks for a line of text.
pub struct Prompt<Reply> {
    pub title: &'static str,
    pub why: &'static str,
    pub suggestion: String,
    pub submit: Box<dyn FnOnce(&str) -> Reply>,
}

pub struct Choice<Reply> {
    pub key: char,
    pub label: String,
    pub reply: Reply,
}

impl<Reply> Choice<Reply> {
    pub fn new(key: char, label: impl Into<String>, reply: impl Into<Reply>) -> Self {
        Choice {
            key,
            label: label.into(),
            reply: reply.into(),
        }
    }
}

/// Asks for one of a few choices. Enter takes the first, which must therefore lose nothing.
pub struct Query<Reply> {
    pub title: &'static str,
    pub lines: Vec<Line>,
    pub choices: Vec<Choice<Reply>>,
    /// A query that the user did not ask for may open while they are typing, so no letter answers
    /// it.
    pub is_unasked: bool,
    /// If another dialog is open, this is said instead.
    pub if_busy: Option<Line>,
}

impl<Reply> Query<Reply> {
    pub fn new(title: &'static str, lines: Vec<Line>, choices: Vec<Choice<Reply>>) -> Self {
        Query {
            title,
            lines,
            choices,
            is_unasked: false,
            if_busy: None,
        }
    }
}

/// Asks for a file or a sample.
pub struct FilePick<Reply> {
    pub title: &'static str,
    /// What has been typed so far.
    pub query: String,
    /// Whether a file that does not exist will do.
    pub allows_new: bool,
    /// If not, no samples are listed, and grammars come last.
    pub is_for_grammar: bool,
    pub chosen: Rc<dyn Fn(Location) -> Reply>,
}

impl<Reply> FilePick<Reply> {
    pub fn new(title: &'static str, chosen: impl Fn(Location) -> Reply + 'static) -> Self {
        FilePick {
            title,
            query: String::new(),
            allows_new: false,
            is_for_grammar: true,
            chosen: Rc::new(chosen),
        }
    }
}
