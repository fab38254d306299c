//! `gramscope compare`

use super::exit::{Exit, Outcome};
use super::output;
use super::session::Session;
use crate::present::rich::{Line, counted, plain};

use super::effort::EffortArgument;
use super::exit::Failure;
use crate::files;
use crate::grammar::Grammar;
use crate::language::{Comparison, Word, compare};
use crate::notation::MAX_FILE_BYTES;
use crate::notation::read_regex;
use crate::present::advice;
use crate::present::questions;
use crate::present::show;
use crate::questions::equivalence::{self, Relation};
use serde::Serialize;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope compare answer.gram solution.gram\n  gramscope compare answer.gram --regex '(ab)*'"
)]
pub(super) struct Arguments {
    /// The first grammar
    file: PathBuf,
    /// The second grammar
    #[arg(required_unless_present = "regex")]
    other: Option<PathBuf>,
    /// A regular expression in place of the second grammar
    #[arg(
        long,
        value_name = "R",
        conflicts_with = "other",
        allow_hyphen_values = true
    )]
    regex: Option<String>,
    /// Only try all words of up to so many tokens
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Print the steps of a proof
    #[arg(long, conflicts_with = "max_length")]
    why: bool,
    #[command(flatten)]
    effort: EffortArgument,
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

#[derive(Default, Serialize)]
struct Decided {
    relation: &'static str,
    only_first: Vec<String>,
    only_second: Vec<String>,
    method: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Vec<String>>,
    equal_below: Option<usize>,
}

/// A grammar, and what it is called in a message.
struct Side {
    grammar: Grammar,
    name: String,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let first = Side {
        grammar: session.load(&arguments.file)?.grammar,
        name: files::shown(&arguments.file),
    };
    let second = match &arguments.other {
        Some(path) => {
            let file = session.text(path, MAX_FILE_BYTES)?;
            Side {
                grammar: session.load_other(file, path, arguments.other_from)?,
                name: files::shown(path),
            }
        }
        None => {
            let grammar =
                read_regex(arguments.regex.as_deref().unwrap_or("")).map_err(Failure::Message)?;
            Side {
                grammar,
                name: "the regular expression".to_owned(),
            }
        }
    };
    match arguments.max_length {
        Some(longest) => try_all_words(&arguments, [first, second], longest, session),
        None => decide(&arguments, [first, second], session),
    }
}

fn decide(arguments: &Arguments, [first, second]: [Side; 2], session: &Session) -> Outcome {
    let relation = equivalence::compare(
        &first.grammar,
        &second.grammar,
        arguments.effort.times(1.0),
        &session.budget,
    );
    let relation = relation.unwrap_or_else(|stop| {
        output::remark("unknown", &advice::stop(stop));
        Relation::Undecided { equal_below: 0 }
    });
    let condition = session
        .condition()
        .map_or(String::new(), |it| format!(", if {it}"));
    let mut report = Decided::default();
    let mut lines = Vec::new();
    let exit = match relation {
        Relation::Equal(proof) => {
            let method = questions::equality_method(&proof);
            lines.push(format!("equal: {method}{condition}"));
            report.steps = arguments.why.then(|| questions::equality_steps(&proof));
            lines.extend(report.steps.iter().flatten().cloned());
            (report.relation, report.method) = ("equal", Some(method));
            Exit::Yes
        }
        Relation::Different(texts) => {
            lines.push(format!("different{condition}"));
            for (side, texts) in [first, second]
                .iter()
                .zip(&texts)
                .filter(|(_, texts)| !texts.is_empty())
            {
                lines.push(format!("only in {}:", side.name));
                lines.extend(
                    texts
                        .iter()
                        .map(|text| format!("  {}", questions::text(text))),
                );
            }
            [report.only_first, report.only_second] = texts;
            report.relation = "different";
            Exit::No
        }
        Relation::Undecided { equal_below } => {
            let covered = questions::reach(equal_below).map_or(String::new(), |it| {
                format!("; they agree on all words of {it}")
            });
            lines.push(format!(
                "undecided: neither a difference nor a proof was found{covered}{condition}"
            ));
            lines.push("--effort 10 searches ten times as long.".to_owned());
            (report.relation, report.equal_below) = ("undecided", Some(equal_below));
            Exit::Unknown
        }
    };
    if arguments.json {
        return session.finish_with_verdict(&report, exit);
    }
    output::finish(&plain(lines.into_iter().map(Line::plain)), exit)
}

fn try_all_words(
    arguments: &Arguments,
    [first, second]: [Side; 2],
    longest: usize,
    session: &Session,
) -> Outcome {
    let differs = |side: &Side, word: Vec<String>, only_in: u8| {
        let sentence = format!(
            "different: {} is only in {}",
            show::spelled(&side.grammar, &word),
            side.name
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
    let (sentence, report) =
        match compare(&first.grammar, &second.grammar, longest, &session.budget) {
            Comparison::Equal => {
                let sentence = format!("equal on all words of up to {}", counted(longest, "token"));
                (
                    sentence,
                    Report {
                        equal: Some(true),
                        ..Report::default()
                    },
                )
            }
            Comparison::OnlyInFirst(word) => differs(&first, word, 1),
            Comparison::OnlyInSecond(word) => differs(&second, word, 2),
            Comparison::Unknown(stop, length) => {
                output::remark("unknown", &advice::stop(stop));
                let sentence = match length {
                    0 => "unknown: not even the empty word could be compared".to_owned(),
                    _ => format!(
                        "unknown: equal on all words shorter than {}",
                        counted(length, "token")
                    ),
                };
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
