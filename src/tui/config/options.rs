//! What the command line says about the explorer.

use crate::notation::{Dialect, Hints};
use std::path::PathBuf;
use std::time::Duration;

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub file: Option<PathBuf>,
    pub input: Option<String>,
    pub input_file: Option<PathBuf>,
    /// A grammar to compare the language with.
    pub against: Option<PathBuf>,
    pub dialect: Option<Dialect>,
    pub start: Option<String>,
    pub obeys_precedence: bool,
    pub hints: Hints,
    /// Whether a doubt about the reading counts as an error.
    pub is_strict: bool,
    pub timeout: Option<Duration>,
    pub megabytes: Option<usize>,
    pub theme: Option<String>,
    pub poll: bool,
    pub ascii: bool,
    pub no_mouse: bool,
}
