//! Railroad diagrams: the rules of a nonterminal as tracks, on which each path from left to right
//! spells one right side.
//!
//! ```text
//! List -> Item (',' Item)*      ●─Item─┬────────────────┬─●
//!                                      ╰─┬─','──Item──┬─╯
//!                                        ╰─────←──────╯
//! ```
//!
//! [`track`] reads the shape off the grammar, and [`plan`] puts it on a grid. The terminal draws that
//! grid with characters, and an SVG picture draws the same grid with curves.

mod plan;
mod raster;
mod track;

pub(crate) use plan::{Diagram, Point, Station};
pub(crate) use track::{Sign, Taken};
