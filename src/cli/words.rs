//! `gramscope words`

use super::session::Session;
use super::{Exit, Outcome, output};
use crate::export::rich::{Line, plain};
use crate::export::{json, show};
use crate::language;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope words abc.gram --max-length 9\n  gramscope words expr.gram --max-length 7 --ambiguous"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The most tokens in a word
    #[arg(long, value_name = "N")]
    max_length: usize,
    /// Print only the first word with several trees; exit 1 if there is none
    #[arg(long)]
    ambiguous: bool,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let (words, stop, exit) = if arguments.ambiguous {
        if grammar.program().is_some() {
            return Err(super::Failure::Message(
                "a programmed grammar has no count of trees, so it has no ambiguous words".into(),
            ));
        }
        let found = language::shortest_ambiguous(&grammar, arguments.max_length, &session.budget)?;
        output::remark(
            "note",
            &found.as_ref().map_or("no word up to this length has two trees".to_owned(), |(_, count)| {
                format!("trees of this word: {count}")
            }),
        );
        let exit = if found.is_some() { Exit::Yes } else { Exit::No };
        (found.into_iter().map(|(word, _)| word).collect(), None, exit)
    } else {
        let listed = language::words(&grammar, arguments.max_length, usize::MAX, &session.budget);
        (listed.words, listed.stop, if listed.stop.is_some() { Exit::Unknown } else { Exit::Yes })
    };
    let printed = if arguments.json {
        let words: Vec<String> = words.iter().map(|word| json::line(&json!(word))).collect();
        format!("{{\"words\":[{}],\"complete\":{}}}\n", words.join(","), stop.is_none())
    } else {
        plain(words.iter().map(|word| Line::plain(show::spelled(&grammar, word))))
    };
    let outcome = output::finish(&printed, exit);
    if let Some(stop) = stop {
        output::remark("unknown", &format!("words may be missing: {stop}"));
    }
    outcome
}
