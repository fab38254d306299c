//! Wording and layout for people. The commands print these lines plain, and the explorer colours
//! them.

pub(crate) mod advice;
pub(crate) mod automaton;
pub(crate) mod diagnosis;
pub(crate) mod excerpt;
pub(crate) mod explanation;
pub(crate) mod facts;
pub(crate) mod feedback;
pub(crate) mod layout;
pub(crate) mod moves;
pub(crate) mod pumping;
pub(crate) mod questions;
pub(crate) mod rich;
pub(crate) mod show;
pub(crate) mod triangle;

pub(crate) mod flowchart;
pub(crate) mod precedence;
pub(crate) mod railroad;
pub(crate) mod rejection;

pub(crate) mod snapshot;
pub(crate) mod tables;
