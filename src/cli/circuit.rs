//! `gramscope circuit`

use super::exit::{Exit, Failure, Outcome};
use super::output;
use super::session::Session;
use crate::notation::{Circuit, MAX_FILE_BYTES};
use crate::transform;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "The grammar derives the strings of input bits on which the last gate gives 1. A \
                  circuit looks like this:\n  inputs 3\n  g1 = x1 and x2\n  g2 = g1 or x3"
)]
pub(super) struct Arguments {
    /// The circuit
    file: PathBuf,
    /// Give a linear grammar
    #[arg(long)]
    linear: bool,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let file = session.text(&arguments.file, MAX_FILE_BYTES)?;
    let circuit = Circuit::read(&file.text).map_err(|diagnostics| {
        output::diagnostics(&file.name, &file.text, &diagnostics);
        Failure::Reported
    })?;
    let reduction = if arguments.linear {
        transform::linear_circuit
    } else {
        transform::circuit
    };
    output::finish(
        &reduction(&circuit, &session.budget)?.to_string(),
        Exit::Yes,
    )
}
