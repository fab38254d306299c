//! What opens over the panes: pickers, prompts, queries and the help.

mod dialog;
mod files;
mod help;
pub mod lists;
mod picker;
mod prompt;
mod query;
pub mod symbols;

pub use dialog::{Dialog, Reply};
pub use help::Help;

use crate::tui::workspace::{Ask, Message};
use std::path::Path;

/// The dialog that puts a question to the user. Files are looked for in `folder`.
pub fn open(ask: Ask<Message>, folder: &Path) -> Box<dyn Dialog> {
    match ask {
        Ask::Prompt(asked) => Box::new(prompt::PromptDialog::new(asked)),
        Ask::Query(asked) => Box::new(query::QueryDialog::new(asked)),
        Ask::File(asked) => Box::new(files::picker(asked, folder.to_owned())),
    }
}
