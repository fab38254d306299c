//! The explorer.
//!
//! An event becomes an action, which a pane carries out on its own state and by messages. Then
//! every pane asks the workers for what the new state needs, and paints the results that have
//! arrived. Nothing waits.
//!
//! Each folder uses only those after it: [`shell`], [`panes`], [`views`], [`dialogs`],
//! [`workspace`], [`paint`], [`config`], [`runtime`].

mod config;
mod dialogs;
mod paint;
mod panes;
mod runtime;
mod shell;
#[cfg(test)]
mod tests;
mod views;
mod workspace;

pub(crate) use config::{Options, theme_name};
#[cfg(unix)]
pub(crate) use runtime::guard::serve as serve_as_guard;
pub(crate) use shell::{RunError, run, screenshot};
