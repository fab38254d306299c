//! `gramscope compare`

use super::session::Session;
use super::{Exit, Outcome, output};
use crate::export::rich::{Line, counted, plain};
use crate::export::{json, show};
use crate::files;
use crate::language::{Comparison, compare};
use crate::notation::MAX_FILE_BYTES;
use serde_json::json;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gramscope compare answer.gram solution.gram --max-length 10")]
pub(super) struct Arguments {
    /// The first grammar
    file: PathBuf,
    /// The second grammar
    other: PathBuf,
    /// The most tokens in a word
    #[arg(long, value_name = "N")]
    max_length: usize,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let first = session.load(&arguments.file)?.grammar;
    let second = session.load_other(session.text(&arguments.other, MAX_FILE_BYTES)?, &arguments.other)?;
    let differs = |grammar, word: Vec<String>, only_in: u8, path| {
        let sentence = format!("different: {} is only in {}", show::spelled(grammar, &word), files::shown(path));
        (sentence, json!({ "equal": false, "word": word, "only_in": only_in }), Exit::No)
    };
    let (sentence, value, exit) = match compare(&first, &second, arguments.max_length, &session.budget) {
        Comparison::Equal => {
            let sentence = format!("equal on all words of up to {}", counted(arguments.max_length, "token"));
            (sentence, json!({ "equal": true, "word": null, "only_in": null }), Exit::Yes)
        }
        Comparison::OnlyInFirst(word) => differs(&first, word, 1, &arguments.file),
        Comparison::OnlyInSecond(word) => differs(&second, word, 2, &arguments.other),
        Comparison::Unknown(stop, length) => {
            output::remark("unknown", &stop.to_string());
            let sentence = format!("unknown: equal on all words shorter than {}", counted(length, "token"));
            (sentence, json!({ "equal": null, "word": null, "only_in": null, "equal_below": length }), Exit::Unknown)
        }
    };
    output::finish(&if arguments.json { json::line(&value) + "\n" } else { plain([Line::plain(sentence)]) }, exit)
}
