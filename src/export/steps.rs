//! A derivation in any format, a piece at a time, since it may be too long to hold.

use super::text::StepPrinter;
use super::{json, latex};
use crate::budget::{Budget, Stop};
use crate::derivation::{Derivation, Step};
use crate::grammar::{Grammar, Input, Kind};
use crate::present::moves;
use std::ops::Range;

/// Printing a step costs about as much as so many pieces of its form.
const WORK_PER_STEP: usize = 64;

/// The formats of matrices and derivations.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub(crate) enum Format {
    Text,
    Json,
    Latex,
}

/// How a derivation is printed.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub format: Format,
    /// Only the forms, on one line.
    pub is_short: bool,
}

impl From<Format> for Style {
    fn from(format: Format) -> Self {
        Style {
            format,
            is_short: false,
        }
    }
}

pub(crate) struct Shown {
    pub step: Step,
    /// The pieces that the next step rewrites, in a kind of grammar where that is not plain to see.
    pub rewritten: Range<usize>,
}

/// The steps as they are printed. A rule with scattered context is made one head at a time, and is
/// shown as the one step that it is.
pub(crate) fn shown<'a>(
    grammar: &'a Grammar,
    derivation: &'a Derivation,
) -> impl Iterator<Item = Shown> + 'a {
    let is_midway = |step: &Step| {
        grammar
            .rewriting()
            .zip(step.action.rule_id())
            .is_some_and(|(system, rule)| system.goes_on_to_the_right(rule))
    };
    let mut steps = derivation.steps_from(0_u32.into()).peekable();
    std::iter::from_fn(move || {
        let mut step = steps.next()?;
        while is_midway(&step)
            && let Some(next) = steps.next()
        {
            step = next;
        }
        let next = (grammar.kind() == Kind::Unrestricted)
            .then(|| steps.peek())
            .flatten();
        Some(Shown {
            rewritten: next.map_or(0..0, |next| step.target(grammar, next.as_move())),
            step,
        })
    })
}

/// Hands the text of the derivation to `emit`, in order.
pub(crate) fn write<Failure: From<Stop>>(
    grammar: &Grammar,
    input: &Input,
    derivation: &Derivation,
    Style { format, is_short }: Style,
    budget: &Budget,
    emit: &mut dyn FnMut(&str) -> Result<(), Failure>,
) -> Result<(), Failure> {
    let printer = StepPrinter::new(grammar, input, shown(grammar, derivation));
    let mut meter = budget.meter();
    // The preamble of a LaTeX document depends on the letters in all of it, so its rows are held back.
    let mut latex_rows = Vec::new();
    for (number, each) in shown(grammar, derivation).enumerate() {
        meter.spend(WORK_PER_STEP + each.step.form.len())?;
        match format {
            Format::Text if is_short && number == 0 => emit(&printer.form(&each).to_string())?,
            Format::Text if is_short => emit(&format!(
                " {} {}",
                moves::arrow(grammar),
                printer.form(&each)
            ))?,
            Format::Text => emit(&printer.print(&each))?,
            Format::Json => {
                emit(if number == 0 {
                    json::STEPS_OPENING
                } else {
                    ","
                })?;
                emit(&json::line(&json::StepJson::new(grammar, &each.step)))?;
            }
            Format::Latex => {
                let row = latex::step(grammar, input, &each, is_short);
                // The document is put together from the rows in two copies.
                meter.keep(3 * row.len())?;
                latex_rows.push(row);
            }
        }
    }
    match format {
        Format::Text => emit(if is_short { "\n" } else { "" }),
        Format::Json => emit(json::STEPS_CLOSING),
        Format::Latex => emit(&latex::derivation(&latex_rows, is_short)),
    }
}
