//! Results as text, JSON, DOT, SVG and LaTeX, and grammars in the notations of other tools.
//!
//! Every function returns a string. A symbol stays text in every format, whatever signs its name
//! has. The LaTeX is a whole document, whose body can be pasted into another.
//!
//! ```
//! use gramscope::{budget::Budget, export, forest::Forest, grammar::Grammar, recognize::Chart};
//!
//! let grammar: Grammar = "S -> a S b | ε".parse()?;
//! let budget = Budget::default();
//! let chart = Chart::new(&grammar, &grammar.tokenize("ab")?, &budget)?;
//! let tree = Forest::new(&chart, &budget).tree(&0_u32.into())?.ok_or("rejected")?;
//! assert_eq!(export::tree_text(&grammar, &tree), "  S\n┌─┼─┐\na S b\n  │\n  ε\n");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod control_svg;
mod dot;

pub(crate) mod json;
pub(crate) mod latex;
pub(crate) mod railroad;
pub(crate) mod sexp;
pub(crate) mod snapshot;
pub(crate) mod steps;
mod svg;
pub(crate) mod tables;
#[cfg(test)]
mod tests;
pub(crate) mod text;

pub use crate::notation::write::{Inexpressible, grammar_jflap, grammar_nltk};
pub use control_svg::control_svg;
pub use dot::{control_dot, tree_dot};
pub use json::tree_json;
pub use latex::{grammar_latex, tree_latex};
pub use svg::tree_svg;
pub use text::tree_text;
