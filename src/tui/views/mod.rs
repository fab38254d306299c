//! The components that take the whole screen.

pub mod language;
pub mod tables;
pub mod transform;

/// What a view says in place of its results.
const NEEDS_A_GRAMMAR: &str = "This view needs a grammar without errors. Esc goes back.";
