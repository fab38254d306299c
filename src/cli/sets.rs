//! `gramscope sets`

use super::exit::{Exit, Outcome};
use super::session::Session;
use super::{method, output};
use crate::export::tables::{json, sets_text};
use crate::tables::Sets;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope sets expr.gram\n  gramscope sets expr.gram -k 2 --why"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The number of tokens that strings are cut to
    #[arg(short, value_name = "N", default_value = "1", value_parser = method::lookahead)]
    k: usize,
    /// Give the rules that put each member there
    #[arg(long, conflicts_with = "json")]
    why: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let sets = Sets::new(&grammar, arguments.k, &session.budget)?;
    let printed = if arguments.json {
        json::sets(&sets)
    } else {
        sets_text(&sets, arguments.why, &session.budget)?
    };
    output::finish(&printed, Exit::Yes)
}
