//! The one input of a command: an argument, or a whole file.

use super::exit::Failure;
use super::given::Given;
use super::session::Session;
use crate::grammar::Grammar;
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct InputArguments {
    /// The string
    #[arg(required_unless_present = "input_file")]
    input: Option<String>,
    /// Take a whole file as the string; - is standard input
    #[arg(long, value_name = "PATH", conflicts_with = "input")]
    input_file: Option<PathBuf>,
}

impl InputArguments {
    pub fn read(&self, grammar: &Grammar, session: &Session) -> Result<Given, Failure> {
        let Some(path) = &self.input_file else {
            return Given::new(grammar, self.input.as_deref().unwrap_or(""), None);
        };
        let document = session.document(path)?;
        Given::new(grammar, &document.text, Some(document.name))
    }
}
