//! Formal grammars.
pub mod budget;
pub mod grammar;
pub mod notation;
pub mod transform;
pub mod recognize;
pub mod forest;
pub mod derivation;
