//! `gramscope words`

use super::exit::{Exit, Failure, Outcome};
use super::output;
use super::session::Session;
use crate::present::rich::{Line, plain};

use crate::grammar::Grammar;
use crate::language::{self, Word, Words};
use crate::present::advice;
use crate::present::show;
use serde::Serialize;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope words abc.gram --max-length 9\n  gramscope words \
                  expr.gram --max-length 7 --ambiguous"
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

#[derive(Serialize)]
struct Report<'a> {
    words: &'a [Word],
    complete: bool,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let Words { words, stop } = if arguments.ambiguous {
        first_ambiguous(&grammar, arguments.max_length, session)?
    } else {
        language::words(&grammar, arguments.max_length, usize::MAX, &session.budget)
    };
    let exit = match stop {
        Some(_) => Exit::Unknown,
        None if arguments.ambiguous && words.is_empty() => Exit::No,
        None => Exit::Yes,
    };
    let outcome = if arguments.json {
        output::finish_with_json(
            &Report {
                words: &words,
                complete: stop.is_none(),
            },
            exit,
        )
    } else {
        output::finish(
            &plain(
                words
                    .iter()
                    .map(|word| Line::plain(show::spelled(&grammar, word))),
            ),
            exit,
        )
    };
    if let Some(stop) = stop {
        output::remark(
            "unknown",
            &format!("words may be missing: {}", advice::stop(stop)),
        );
    }
    outcome
}

/// That word alone, or no words.
fn first_ambiguous(grammar: &Grammar, longest: usize, session: &Session) -> Result<Words, Failure> {
    if !grammar.has_chart() {
        let kind = grammar.kind().name();
        return Err(Failure::saying(format!(
            "a {kind} grammar has no count of trees, so it has no ambiguous words"
        )));
    }
    let Some((word, count)) = language::shortest_ambiguous(grammar, longest, &session.budget)?
    else {
        output::remark("note", "no word up to this length has two trees");
        return Ok(Words::default());
    };
    output::remark("note", &format!("trees of this word: {count}"));
    Ok(Words {
        words: vec![word],
        stop: None,
    })
}
