//! `gramscope matrix`

use super::exit::{Exit, Outcome};
use super::input::InputArguments;
use super::output;
use super::session::Session;
use crate::export::steps::Format;
use crate::export::{json, latex, text};
use crate::grammar::Capability;
use crate::recognize::{Chart, Cyk};
use std::path::PathBuf;

/// What printing takes, for the budget. LaTeX has an entry for empty cells too.
const BYTES_PER_LINE: usize = 400;
const BYTES_PER_GRID_CELL: usize = 32;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Algorithm {
    Ghr,
    Cyk,
}

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gramscope matrix abc.gram abc --algorithm cyk --format latex")]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    #[command(flatten)]
    input: InputArguments,
    /// Whose matrix; CYK converts the grammar to binary normal form if need be
    #[arg(long, value_enum, default_value = "ghr")]
    algorithm: Algorithm,
    /// How to print it
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let given = session.load(&arguments.file)?.grammar;
    let budget = &session.budget;
    given.require(Capability::Chart)?;
    let input = arguments.input.read(&given, session)?.input;
    let (grammar, cells) = match arguments.algorithm {
        Algorithm::Ghr => (
            given.clone(),
            Chart::new(&given, &input, budget)?.cells(budget)?,
        ),
        Algorithm::Cyk => {
            let cyk = Cyk::new(&given, budget)?;
            (cyk.grammar().clone(), cyk.cells(&input, budget)?)
        }
    };
    let converted = arguments.algorithm == Algorithm::Cyk && !given.is_binary();
    if converted && arguments.format != Format::Text {
        output::remark(
            "note",
            "the cells refer to the binary normal form, which `transform binary` prints",
        );
    }
    if arguments.format != Format::Json {
        let grid = if arguments.format == Format::Latex {
            input.len().saturating_pow(2)
        } else {
            0
        };
        let lines: usize = cells.iter().map(|cell| 1 + cell.items.len()).sum();
        budget.hold(
            grid.saturating_mul(BYTES_PER_GRID_CELL)
                .saturating_add(lines * BYTES_PER_LINE),
        )?;
    }
    let printed = match arguments.format {
        Format::Text if converted => {
            format!(
                "# The binary normal form\n{grammar}\n{}",
                text::matrix(&grammar, &input, &cells)
            )
        }
        Format::Text => text::matrix(&grammar, &input, &cells),
        Format::Json => json::matrix(
            &grammar,
            &input,
            &cells,
            arguments.algorithm == Algorithm::Ghr,
            budget,
        )?,
        Format::Latex => latex::matrix(&grammar, &input, &cells),
    };
    output::finish(&printed, Exit::Yes)
}
