//! A picture of the explorer, made without a terminal.

use super::app::App;
use crate::tui::config::{Environment, Key, Options};
use crate::tui::paint::picture;
use crate::tui::runtime::worker;
use crossterm::event::Event;

/// The screen after these keys, as SVG. It uses none of the user's settings or drafts.
pub fn screenshot(
    options: Options,
    (width, height): (u16, u16),
    keys: &str,
) -> Result<String, String> {
    let mut app = App::new(options, Environment::default(), worker::inline())?;
    app.resize(width, height);
    app.sync();
    for key in keys.split_whitespace() {
        app.handle(Event::Key(key.parse::<Key>()?.into()));
        app.sync();
    }
    Ok(picture::svg(&app.frame()))
}
