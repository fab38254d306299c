//! `gramscope derive`

use super::matrix::Format;
use super::session::{Session, tokenize};
use super::{Exit, Outcome, output};
use crate::derivation::Derivation;
use crate::export::rich::number;
use crate::export::text::StepPrinter;
use crate::export::{json, latex};
use crate::grammar::{Grammar, Input};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gramscope derive abc.gram abc --format latex")]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The string
    input: String,
    /// How to print it
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Print no derivation that is longer than this; a conjunctive one can be exponentially long
    #[arg(long, value_name = "N", default_value = "1000000")]
    max_steps: u64,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let input = tokenize(&grammar, &arguments.input)?;
    let derivation = match session.derivation(&grammar, &input)? {
        Ok(derivation) => derivation,
        Err(exit) => return Ok(exit),
    };
    if derivation.length() > arguments.max_steps.into() {
        let (steps, limit) = (number(&derivation.length()), number(&arguments.max_steps));
        output::remark(
            "unknown",
            &format!(
                "the derivation has {steps} steps, past the limit of {limit}; raise it with --max-steps, or see `tree`"
            ),
        );
        return Ok(Exit::Unknown);
    }
    if grammar.has_negation() {
        output::remark(
            "note",
            "a Boolean grammar has no rewriting: these steps follow the positive conjuncts, and the negated ones are side conditions",
        );
    }
    print(&grammar, &input, &derivation, arguments.format, session)
}

pub(super) fn print(
    grammar: &Grammar,
    input: &Input,
    derivation: &Derivation,
    format: Format,
    session: &Session,
) -> Outcome {
    let steps = || derivation.steps_from(0_u32.into());
    let printer = StepPrinter::new(grammar, input, steps());
    let (mut pending, mut rows, mut meter) = (String::new(), Vec::new(), session.budget.meter());
    for (at, step) in steps().enumerate() {
        meter.spend(64 + step.form.len())?;
        match format {
            Format::Text => pending += &printer.print(&step),
            Format::Json => pending.extend([if at == 0 { "{\"steps\":[" } else { "," }, &json::step(grammar, &step)]),
            Format::Latex => meter.keep(3 * rows.push_mut(latex::step(grammar, &step)).len())?,
        }
        if pending.len() > 1 << 20 {
            output::print(&std::mem::take(&mut pending))?;
        }
    }
    match format {
        Format::Text => output::finish(&pending, Exit::Yes),
        Format::Json => output::finish(&(pending + "]}\n"), Exit::Yes),
        Format::Latex => output::finish(&latex::derivation(&rows), Exit::Yes),
    }
}
