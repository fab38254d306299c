//! `gramscope info`

use super::session::Session;
use super::{Exit, Outcome, output};
use crate::export::rich::{Line, plain};
use crate::export::{facts, json};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gramscope info abc.gram --json")]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// Print JSON, with all the rules
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let loaded = session.load(&arguments.file)?;
    let grammar = &loaded.grammar;
    let tokens = if grammar.has_letter_terminals() { "letters" } else { "words" };
    let about =
        [("dialect", loaded.reading.dialect.name()), ("encoding", loaded.file.storage.encoding()), ("symbols", tokens)];
    if arguments.json {
        let about = about.iter().map(|&(key, value)| (key.to_owned(), value.into())).collect();
        return output::finish(&json::info(grammar, about, &session.budget)?, Exit::Yes);
    }
    let facts = about.into_iter().map(|(label, value)| (label, Line::plain(value))).chain(facts::facts(grammar));
    let mut lines: Vec<Line> = facts.map(|(label, value)| Line::plain(label).padded(14).then(value)).collect();
    if grammar.program().is_none() {
        lines.extend([Line::default(), Line::plain("prefix reachability by ε")]);
        lines.extend(facts::prefix_table(grammar).into_iter().map(|row| Line::plain("  ").then(row)));
    }
    output::finish(&plain(lines), Exit::Yes)
}
