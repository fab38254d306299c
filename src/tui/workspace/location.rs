//! Where a grammar can be read from.

use crate::budget::Budget;
use crate::files;
use crate::grammar::Grammar;
use crate::grammar::spelling::line_number;
use crate::present::advice;
use crate::samples::Sample;
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    Sample(&'static str),
    File(PathBuf),
}

impl Location {
    pub fn name(&self) -> String {
        match self {
            Location::Sample(name) => (*name).to_owned(),
            Location::File(path) => files::shown(path),
        }
    }

    fn path(&self) -> Option<&Path> {
        match self {
            Location::Sample(_) => None,
            Location::File(path) => Some(path),
        }
    }

    pub fn text(&self) -> Result<String, String> {
        match self {
            Location::Sample(name) => Ok(Sample::named(name)
                .map_or("", |sample| sample.text)
                .to_owned()),
            Location::File(path) => match files::read_text(path) {
                Ok((text, _)) => Ok(text),
                Err(error) => Err(format!("{}: {error}", self.name())),
            },
        }
    }

    /// The grammar that is there, or its first error.
    pub fn grammar(&self, budget: &Budget) -> Result<Grammar, String> {
        let text = self.text()?;
        let reading = files::read_grammar(&text, self.path(), None, &Default::default(), budget)
            .map_err(advice::stop)?;
        let error = reading.first_error().map(|error| {
            format!(
                "{}:{}: {error}",
                self.name(),
                line_number(&text, error.span.start)
            )
        });
        reading.grammar.ok_or_else(|| error.unwrap_or_default())
    }
}

/// A typed path, with `~` for the home directory.
pub fn expand(typed: &str) -> PathBuf {
    match (typed.strip_prefix("~/"), std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(rest),
        _ => typed.into(),
    }
}
