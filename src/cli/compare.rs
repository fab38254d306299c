//! `gramscope compare`

use super::exit::{Exit, Outcome};
use super::output;
use super::session::Session;
use crate::present::rich::{Line, counted, plain};

use crate::files;
use crate::language::{Comparison, Word, compare};
use crate::notation::MAX_FILE_BYTES;
use crate::present::advice;
use crate::present::show;
use serde::Serialize;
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
    /// The notation of the second grammar
    #[arg(long, value_name = "DIALECT", value_parser = super::shared::dialect)]
    other_from: Option<crate::notation::Dialect>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Default, Serialize)]
struct Report {
    equal: Option<bool>,
    word: Option<Word>,
    /// 1 for the first grammar, and 2 for the second.
    only_in: Option<u8>,
    #[serde(skip_serializing_if = "Option::is_none")]
    equal_below: Option<usize>,
}

impl Report {
    fn exit(&self) -> Exit {
        match self.equal {
            Some(true) => Exit::Yes,
            Some(false) => Exit::No,
            None => Exit::Unknown,
        }
    }
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let first = session.load(&arguments.file)?.grammar;
    let second = session.load_other(
        session.text(&arguments.other, MAX_FILE_BYTES)?,
        &arguments.other,
        arguments.other_from,
    )?;
    let differs = |grammar, word: Vec<String>, only_in: u8, path| {
        let sentence = format!(
            "different: {} is only in {}",
            show::spelled(grammar, &word),
            files::shown(path)
        );
        (
            sentence,
            Report {
                equal: Some(false),
                word: Some(word),
                only_in: Some(only_in),
                equal_below: None,
            },
        )
    };
    let (sentence, report) = match compare(&first, &second, arguments.max_length, &session.budget) {
        Comparison::Equal => {
            let sentence = format!(
                "equal on all words of up to {}",
                counted(arguments.max_length, "token")
            );
            (
                sentence,
                Report {
                    equal: Some(true),
                    ..Report::default()
                },
            )
        }
        Comparison::OnlyInFirst(word) => differs(&first, word, 1, &arguments.file),
        Comparison::OnlyInSecond(word) => differs(&second, word, 2, &arguments.other),
        Comparison::Unknown(stop, length) => {
            output::remark("unknown", &advice::stop(stop));
            let sentence = format!(
                "unknown: equal on all words shorter than {}",
                counted(length, "token")
            );
            (
                sentence,
                Report {
                    equal_below: Some(length),
                    ..Report::default()
                },
            )
        }
    };
    if arguments.json {
        return session.finish_with_verdict(&report, report.exit());
    }
    let condition = session
        .condition()
        .map_or(String::new(), |it| format!(", if {it}"));
    output::finish(&plain([Line::plain(sentence + &condition)]), report.exit())
}
