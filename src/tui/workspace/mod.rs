//! What the panes share: the document, its analysis and the selection.
//!
//! A pane is a [`Component`]. It reads all this through a [`Context`], and changes it only by a
//! [`Message`].

mod analysis;
mod ask;
mod autosave;
mod board;
mod companions;
mod comparison;
mod component;
mod context;
mod diagnosis;
mod difference;
mod document;
mod editing;
mod figure;
mod location;
mod message;
mod navigation;
mod opening;
mod pane_id;
mod parts;
mod readings;
mod run;
mod saving;
mod selection;
mod shared_chart;
mod snapshot;
mod state;

pub use analysis::{ReadOptions, Revised};
pub use ask::{Ask, Choice, FilePick, Prompt, Query};
pub use board::{ChosenTree, Coverage, Explained, NormalForm, Posting, TreeCount, Unused, Walked};
pub use comparison::Against;
pub use component::{About, Component, Destination, Spot, Want, Wheel};
pub use context::Context;
pub use diagnosis::ControlDiagnosis;
pub use diagnosis::{Diagnosis, Offer};
pub use figure::{Figure, Subject};
pub use location::{Location, expand};
pub use message::{Edit, Effect, FileCommand, Message, Outbox, Text, Then};
pub use navigation::{Position, Topic};
pub use pane_id::PaneId;
pub use readings::Rival;
pub use run::{Model, Run};
pub use saving::ask_for_file;
pub use selection::{Pick, Substring};
pub use snapshot::Snapshot;
pub use state::Workspace;
