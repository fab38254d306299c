//! The panes. Each is a [`Component`](super::workspace::Component), and is listed in the shell's
//! registry.

pub mod control;
pub mod derivation;
pub mod examples;
pub mod grammar;
pub mod input;
pub mod matrix;
mod normal_form;
pub mod railroad;
pub mod stack;
pub mod tree;
pub mod why;
pub mod why_controlled;
