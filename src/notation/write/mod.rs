//! Prints a grammar in a notation: our own, or that of another tool.

pub(crate) mod gram;
mod jflap;
pub(crate) mod lexis;
mod nltk;
mod target;

pub use jflap::grammar_jflap;
pub use nltk::grammar_nltk;
pub use target::Inexpressible;
