//! Formal grammars of many kinds, from context-free to Boolean, programmed and unrestricted, and
//! pushdown automata: reading, transforming, recognizing and explaining.
//!
//! This is the library behind the `gramscope` explorer. Apart from [`run`], which is that program,
//! it touches no terminal, file or thread.
//!
//! # Two programs
//!
//! The first reads a grammar, judges two strings, and finds the conjunct that the second one fails.
//!
//! ```
//! use gramscope::budget::Budget;
//! use gramscope::forest::{Question, Why};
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
//! let good = grammar.tokenize("aabbcc")?;
//! let bad = grammar.tokenize("abbcc")?;
//!
//! let judge = Judge::new(&grammar);
//! assert_eq!(judge.judge(&good, &budget), Verdict::Accepted);
//! assert_eq!(judge.judge(&bad, &budget), Verdict::Rejected);
//!
//! let chart = Chart::new(&grammar, &bad, &budget)?;
//! let why = Why::ask(&chart, Question::whole(&chart), &budget)?;
//! let conjuncts = &why.rules[0].conjuncts;
//! assert!(conjuncts[0].satisfied, "A B holds");
//! assert_eq!(conjuncts[0].cuts, [0, 1, 5], "as a, and then bbcc");
//! assert!(!conjuncts[1].satisfied, "D C does not");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The second builds a grammar without any text, and derives a word by choosing among the legal
//! moves.
//!
//! ```
//! use gramscope::budget::Budget;
//! use gramscope::derivation::Step;
//! use gramscope::grammar::{Conjunct, GrammarBuilder};
//!
//! let mut builder = GrammarBuilder::new();
//! let start = builder.nonterminal("S");
//! let open = builder.terminal("(");
//! let close = builder.terminal(")");
//! builder.rule(start, [Conjunct::positive(vec![open.into(), start.into(), close.into()])]);
//! builder.rule(start, [Conjunct::positive(vec![])]);
//! let grammar = builder.build(start)?;
//! assert_eq!(grammar.to_string(), "S -> ( S ) | ε\n");
//!
//! let mut step = Step::first(&grammar);
//! for choice in [0, 0, 1] {
//!     let moves = step.legal_moves(&grammar, &Budget::default())?;
//!     step = step.after(&grammar, moves[choice]);
//! }
//! assert_eq!(step.word(), Some(vec![open, open, close, close]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Modules and errors
//!
//! Data flows one way through the modules: [`grammar`], [`notation`], [`transform`], [`tables`],
//! [`recognize`], [`forest`], [`derivation`], [`language`], [`export`]. Searches, parses and
//! constructions take a [`budget`]; reading, printing and the facts about a grammar take none.
//! Symbols, inputs and trees belong to the grammar that made them, and using them with another is a
//! mistake that may panic.
//!
//! Each function that can fail has a section on its errors. The usual ones are a
//! [`budget::Stop`] where the budget is spent, a [`notation::Diagnostic`] about a text, a
//! [`grammar::BuildError`] about rules that were put together in code, and a [`transform::Error`] or
//! a [`tables::Error`] where a construction does not apply.
//!
//! # Glossary
//!
//! - **Conjunct**: one string of symbols on the right of a rule. `A -> α & β` derives what both `α`
//!   and `β` derive, and `~β` is a *negated* conjunct, which must not derive it.
//! - **Position**: a gap between tokens, from 0 to n. A substring is a pair of positions.
//! - **Nullable**: derives ε, the empty string.
//! - **Dotted conjunct**: `A -> α·β`, a conjunct of which `α` has been matched.
//! - **Cell** (i, j): the dotted conjuncts whose `α` derives the tokens from i to j and whose head
//!   is predicted at i. Position i is their **origin**. The cells make up the **matrix**, or
//!   **chart**.
//! - **Predicted**: a nonterminal that the tokens so far call for at a position.
//! - **Finished**: a nonterminal that has a rule whose conjuncts are all satisfied in a cell.
//! - **Condensed tree**: a derivation tree in which the conjuncts of a rule share their leaves and
//!   equal subtrees.
//! - **Form**: what a derivation has reached. In a conjunctive grammar it has parentheses, and
//!   **gluing** is the step from `(w & w)` to `w`.
//! - **Success field**, **failure field**: the labels that may follow a programmed rule where its
//!   head is present in the form, and where it is absent. Using the second is **appearance
//!   checking**.
//! - **Configuration**: a form and the label to try next.

pub mod budget;
pub mod derivation;
pub mod export;
pub mod forest;
pub mod grammar;
pub mod language;
pub mod notation;
pub mod recognize;
pub mod tables;
pub mod transform;

mod cli;
mod files;
mod graph;
mod lexer;
mod operations;
mod present;
mod questions;
mod rows;
mod samples;

#[cfg(test)]
mod testing;
mod tokenize;
mod tui;

pub use cli::run;
