//! Prints a grammar in a notation: our own, or that of another tool.

mod abnf;
mod ebnf;
pub(crate) mod gram;
mod jflap;
mod jflap_pushdown;
pub(crate) mod lexis;
mod nltk;
pub(crate) mod pushdown;
mod shape;
mod spelling;
mod target;
mod yacc;

pub(crate) use abnf::grammar_abnf;
pub(crate) use ebnf::grammar_ebnf;
pub use jflap::grammar_jflap;
pub use nltk::grammar_nltk;
pub use target::Inexpressible;
pub(crate) use yacc::grammar_yacc;
