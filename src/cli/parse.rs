//! `gramscope parse`

use super::exit::{Exit, Outcome};
use super::input::InputArguments;
use super::method::{self, MethodName};
use super::output;
use super::session::Session;
use crate::export::tables::{json, run_latex, run_text};
use crate::present::tables::steps;
use crate::tables::{Choices, Ending, Table};
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Latex,
}

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope parse expr.gram 'x+y' --method lalr\n  \
                        gramscope parse abc.gram aabbcc --method ll"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    #[command(flatten)]
    input: InputArguments,
    /// The table to run
    #[arg(long, value_enum)]
    method: MethodName,
    /// The tokens of lookahead, for ll [default: 1]
    #[arg(short, value_name = "N", value_parser = method::lookahead)]
    k: Option<usize>,
    /// How to print the steps
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let input = arguments.input.read(&grammar, session)?.input;
    let budget = &session.budget;
    let table = Table::new(&grammar, arguments.method.with(arguments.k)?, budget)?;
    let run = table.parse(&input, budget)?;
    if let Some(caveat) = steps::caveat(&table, &run) {
        output::remark("note", &caveat);
    }
    let choices = Choices::default();
    let printed = match arguments.format {
        Format::Text => run_text(&table, &input, &run, &choices, budget)?,
        Format::Json => json::run(&run, session.condition().is_some()),
        Format::Latex => run_latex(&table, &input, &run, &choices, budget)?,
    };
    let exit = match run.ending {
        Ending::Accepted => Exit::Yes,
        Ending::Rejected => Exit::No,
        Ending::Loops => Exit::Unknown,
    };
    output::finish(&printed, exit)
}
