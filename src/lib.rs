//! Context-free, conjunctive, Boolean and programmed grammars: reading, transforming, recognizing and explaining.
//!
//! This is the library behind the `gramscope` explorer. Apart from [`run`], which is that program, it touches no
//! terminal, file or thread.
//!
//! ```
//! use gramscope::budget::Budget;
//! use gramscope::forest::Forest;
//! use gramscope::grammar::Grammar;
//! use gramscope::language::{Judge, Verdict};
//! use gramscope::recognize::Chart;
//!
//! let grammar: Grammar = "
//!     S -> A B & D C
//!     A -> a A | ε
//!     B -> b B c | ε
//!     C -> c C | ε
//!     D -> a D b | ε"
//!     .parse()?;
//! let budget = Budget::default();
//!
//! let judge = Judge::new(&grammar);
//! assert_eq!(judge.judge(&grammar.tokenize("aabbcc")?, &budget), Verdict::Accepted);
//! assert_eq!(judge.judge(&grammar.tokenize("abbcc")?, &budget), Verdict::Rejected);
//!
//! let chart = Chart::new(&grammar, &grammar.tokenize("abc")?, &budget)?;
//! assert_eq!(Forest::new(&chart, &budget).count()?.to_string(), "1");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Data flows one way through the modules: [`grammar`], [`notation`], [`transform`], [`recognize`], [`forest`],
//! [`derivation`], [`language`], [`export`]. All long work takes a [`budget`]. Symbols, inputs and trees belong to
//! the grammar that made them, and using them with another is a mistake that may panic.
//!
//! # Glossary
//!
//! - **Conjunct**: one string of symbols on the right of a rule. `A -> α & β` derives what both `α` and `β` derive,
//!   and `~β` is a *negated* conjunct, which must not derive it.
//! - **Position**: a gap between tokens, from 0 to n. A substring is a pair of positions.
//! - **Nullable**: derives ε, the empty string.
//! - **Dotted conjunct**: `A -> α·β`, a conjunct of which `α` has been matched.
//! - **Cell** (i, j): the dotted conjuncts whose `α` derives the tokens from i to j and whose head is predicted at i.
//!   Position i is their **origin**. The cells make up the **matrix**, or **chart**.
//! - **Predicted**: a nonterminal that the tokens so far call for at a position.
//! - **Finished**: a nonterminal that has a rule whose conjuncts are all satisfied in a cell.
//! - **Condensed tree**: a derivation tree in which the conjuncts of a rule share their leaves and equal subtrees.
//! - **Form**: what a derivation has reached. In a conjunctive grammar it has parentheses, and **gluing** is the
//!   step from `(w & w)` to `w`.
//! - **Success field**, **failure field**: the labels that may follow a programmed rule where its head is present in
//!   the form, and where it is absent. Using the second is **appearance checking**.
//! - **Configuration**: a form and the label to try next.

pub mod budget;
pub mod derivation;
pub mod export;
pub mod forest;
pub mod grammar;
pub mod language;
pub mod notation;
pub mod recognize;
pub mod transform;

mod cli;
mod files;
mod operations;
mod samples;
#[cfg(test)]
mod testing;
mod tui;

pub use cli::run;
