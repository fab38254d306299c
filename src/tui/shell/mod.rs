//! What holds the panes together: the focus, the layout, and the way of each key and message.

mod app;
mod borders;
mod chrome;
mod event_loop;
mod exporting;
mod focus;
mod keys;
mod layout;
mod navigating;
mod plans;
mod pointer;
mod registry;
mod routing;
mod screenshot;
mod stage;

#[cfg(test)]
pub use app::App;
pub use event_loop::{RunError, run};
pub use screenshot::screenshot;
