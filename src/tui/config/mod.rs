//! What the user has chosen: options, settings, looks and keys. It knows no pane.

mod action;
mod environment;
mod files;
mod key;
mod keymap;
mod layout_choice;
mod looks;
mod options;
mod syntax;

pub use action::Action;
pub use environment::{Depth, Environment};
pub use files::Config;
pub use key::Key;
pub use keymap::{Binding, Command, KeyRow, KeyTable, Keymap, Scope, key};
pub use layout_choice::LayoutChoice;
pub use looks::{Colour, Look, Part, THEMES, theme_name};
pub use options::Options;
