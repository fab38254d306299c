//! A derivation in any format, a piece at a time, since it may be too long to hold.

use super::text::StepPrinter;
use super::{json, latex};
use crate::budget::{Budget, Stop};
use crate::derivation::Derivation;
use crate::grammar::{Grammar, Input};

/// Printing a step costs about as much as so many pieces of its form.
const WORK_PER_STEP: usize = 64;

/// The formats of matrices and derivations.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
    Latex,
}

/// Hands the text of the derivation to `emit`, in order.
pub(crate) fn write<Failure: From<Stop>>(
    grammar: &Grammar,
    input: &Input,
    derivation: &Derivation,
    format: Format,
    budget: &Budget,
    emit: &mut dyn FnMut(&str) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let steps = || derivation.steps_from(0_u32.into());
    let printer = StepPrinter::new(grammar, input, steps());
    let mut meter = budget.meter();
    // The preamble of a LaTeX document depends on the letters in all of it, so its rows are held
    // back.
    let mut latex_rows = Vec::new();
    for (number, step) in steps().enumerate() {
        meter.spend(WORK_PER_STEP + step.form.len())?;
        match format {
            Format::Text => emit(&printer.print(&step))?,
            Format::Json => {
                emit(if number == 0 {
                    json::STEPS_OPENING
                } else {
                    ","
                })?;
                emit(&json::line(&json::StepJson::new(grammar, &step)))?;
            }
            Format::Latex => {
                let row = latex::step(grammar, &step);
                // The document is put together from the rows in two copies.
                meter.keep(3 * row.len())?;
                latex_rows.push(row);
            }
        }
    }
    match format {
        Format::Text => Ok(()),
        Format::Json => emit(json::STEPS_CLOSING),
        Format::Latex => emit(&latex::derivation(&latex_rows)),
    }
}
