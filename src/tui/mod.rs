//! The explorer.
//!
//! An event becomes an [`Action`](actions::Action), and that changes the [`App`]. Then `App::sync` asks the workers
//! for whatever the new state needs, and `screen::draw` paints the results that have arrived. Neither waits.

mod actions;
mod analysis;
mod app;
mod canvas;
mod config;
mod dialog;
mod document;
mod drafts;
mod editor;
mod event_loop;
mod exporting;
mod keys;
mod opening;
mod panes;
mod picture;
mod replay;
mod saving;
mod screen;
mod selection;
mod signals;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;
mod update;
mod views;
mod walk;
mod watcher;
mod window;
mod worker;

pub(crate) use event_loop::run;
pub(crate) use theme::theme_name;

use crate::notation::Dialect;
use app::App;
use std::path::PathBuf;
use std::time::Duration;

/// What the command line says about the explorer.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub file: Option<PathBuf>,
    pub input: Option<String>,
    pub dialect: Option<Dialect>,
    pub start: Option<String>,
    pub timeout: Option<Duration>,
    pub megabytes: Option<usize>,
    pub theme: Option<String>,
    pub poll: bool,
    pub ascii: bool,
    pub no_mouse: bool,
}

/// The screen after these keys, as SVG. It uses none of the user's settings or drafts.
pub(crate) fn screenshot(options: Options, size: (u16, u16), keys: &str) -> Result<String, String> {
    let mut app = App::new(options, config::Environment::default(), None)?;
    app.resize(size.0, size.1);
    app.sync();
    for key in keys.split_whitespace() {
        app.handle(crossterm::event::Event::Key(key.parse::<keys::Key>()?.into()));
        app.sync();
    }
    Ok(picture::svg(&screen::frame(&mut app)))
}
