//! The world outside the explorer: the terminal, signals, the disk and threads. It knows no pane.

pub mod drafts;
pub mod external_editor;
#[cfg(unix)]
pub mod guard;
#[cfg(unix)]
mod job;
pub mod keyboard;
mod memory;
pub mod origin;
mod poller;
pub mod signals;
pub mod terminal;
pub mod watcher;
pub mod worker;

/// Wakes the event loop, from any thread.
pub type Wake = std::sync::Arc<dyn Fn() + Send + Sync>;
