//! `gramscope pump`

use super::exit::{Exit, Outcome};
use super::input::InputArguments;
use super::output;
use super::session::Session;
use crate::export::latex;
use crate::export::steps::Format;
use crate::forest::{BigUint, Forest};
use crate::grammar::Capability;
use crate::grammar::spelling::visible;
use crate::language::Pumping;
use crate::present::pumping;
use crate::present::rich::{Line, plain};
use serde::Serialize;
use std::path::PathBuf;

/// The strings that are printed as examples, by how often v and y come in them.
const TIMES: [usize; 4] = [0, 1, 2, 3];

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gramscope pump anbn.gram aaabbb")]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    #[command(flatten)]
    input: InputArguments,
    /// How to print it
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,
}

#[derive(Serialize)]
struct Report<'a> {
    nonterminal: Option<&'a str>,
    parts: Option<[Vec<&'a str>; 5]>,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = &session.load(&arguments.file)?.grammar;
    grammar.require(Capability::Pumping)?;
    let given = arguments.input.read(grammar, session)?;
    let input = &*given.input;
    let found = match session.accepted_chart(grammar, &given)? {
        Some(chart) => {
            let found = Forest::new(&chart, &session.budget)
                .tree(&BigUint::ZERO)?
                .and_then(|tree| Pumping::of(&tree, None));
            if found.is_none() {
                output::remark("note", pumping::NO_REPETITION);
            }
            found
        }
        None => None,
    };
    let exit = if found.is_some() { Exit::Yes } else { Exit::No };
    match (
        found,
        if arguments.json {
            Format::Json
        } else {
            arguments.format
        },
    ) {
        (_, Format::Json) => {
            let report = Report {
                nonterminal: found.map(|it| grammar.name(it.outer.nonterminal)),
                parts: found.map(|it| {
                    it.parts(input.len())
                        .map(|part| part.map(|at| input.token(at)).collect())
                }),
            };
            session.finish_with_verdict(&report, exit)
        }
        (None, _) => Ok(exit),
        (Some(found), Format::Latex) => {
            output::finish(&latex::pumping(grammar, input, found), exit)
        }
        (Some(found), Format::Text) => {
            let example = |times: usize| {
                let text = found.text(grammar, input, times);
                Line::plain(format!(
                    "  n = {times}   {}",
                    visible(if text.is_empty() { "ε" } else { &text })
                ))
            };
            let opening = [
                pumping::parts(input, found, usize::MAX),
                pumping::reason(grammar, found).say(", so each u vⁿ x yⁿ z is derived:"),
            ];
            output::finish(&plain(opening.into_iter().chain(TIMES.map(example))), exit)
        }
    }
}
