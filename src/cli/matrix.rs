//! `gramscope matrix`

use super::exit::{Exit, Failure, Outcome};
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
    #[arg(
        long,
        value_enum,
        default_value = "ghr",
        default_value_if("blank", "true", "cyk")
    )]
    algorithm: Algorithm,
    /// Leave the triangle of CYK empty, to be filled in by hand
    #[arg(long)]
    blank: bool,
    /// How to print it
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let is_cyk = arguments.algorithm == Algorithm::Cyk;
    if arguments.blank && (!is_cyk || arguments.format == Format::Json) {
        return Err(Failure::saying(
            "--blank is for the triangle of CYK, as text or as LaTeX",
        ));
    }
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
    let converted = is_cyk && !given.is_binary();
    if converted && arguments.format != Format::Text {
        output::remark(
            "note",
            "the cells refer to the binary normal form, which `transform binary` prints",
        );
    }
    if arguments.format != Format::Json {
        let grid = if arguments.format == Format::Latex || arguments.blank {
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
        Format::Text if converted => format!(
            "# The binary normal form\n{grammar}\n{}",
            text::triangle(&grammar, &input, &cells, arguments.blank)
        ),
        Format::Text if is_cyk => text::triangle(&grammar, &input, &cells, arguments.blank),
        Format::Latex if is_cyk => latex::triangle(&grammar, &input, &cells, arguments.blank),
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
