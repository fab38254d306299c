//! `gramscope tokens`

use super::exit::{Exit, Outcome};
use super::input::InputArguments;
use super::output;
use super::session::Session;
use crate::grammar::spelling::{Place, visible};
use crate::grammar::{Grammar, Input, Terminal};
use crate::present::rich::{Line, plain};
use crate::present::show;
use serde::Serialize;
use std::path::PathBuf;

const MAX_NAME_COLUMN: usize = 24;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope tokens json.gram '[1, true]'\n  gramscope tokens json.gram --input-file data.json --json"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    #[command(flatten)]
    input: InputArguments,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Token<'a> {
    /// Text that is no token has none.
    terminal: Option<&'a str>,
    text: &'a str,
    #[serde(flatten)]
    place: Place,
}

#[derive(Serialize)]
struct Report<'a> {
    tokens: Vec<Token<'a>>,
}

fn tokens<'a>(grammar: &'a Grammar, input: &'a Input) -> Vec<Token<'a>> {
    let places = input.places();
    let token = |(at, &terminal): (usize, &Terminal)| Token {
        terminal: (terminal != Terminal::FOREIGN).then(|| grammar.name(terminal)),
        text: input.token(at),
        place: places[at],
    };
    input.tokens().iter().enumerate().map(token).collect()
}

fn for_people(grammar: &Grammar, input: &Input, tokens: &[Token]) -> String {
    let name = |&terminal: &Terminal| match terminal {
        Terminal::FOREIGN => Line::plain("(none)"),
        _ => show::symbol(grammar, terminal),
    };
    let names = || input.tokens().iter().map(name);
    let column = names()
        .map(|name| name.width())
        .max()
        .unwrap_or(0)
        .min(MAX_NAME_COLUMN);
    plain(tokens.iter().zip(names()).map(|(token, name)| {
        Line::plain(format!("{:<7} ", token.place.to_string()))
            .then(name.padded(column))
            .say("  ")
            .say(visible(token.text))
    }))
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let given = arguments.input.read(&grammar, session)?;
    let tokens = tokens(&grammar, &given.input);
    let foreign = given.input.first_foreign();
    let exit = if foreign.is_some() {
        Exit::No
    } else {
        Exit::Yes
    };
    let outcome = if arguments.json {
        output::finish_with_json(&Report { tokens }, exit)
    } else {
        output::finish(&for_people(&grammar, &given.input, &tokens), exit)
    };
    if let Some(at) = foreign {
        output::remark("rejected", plain(given.foreign(&grammar, at)).trim_end());
    }
    outcome
}
