//! `gramscope derive`

use super::exit::{Exit, Outcome};
use super::input::InputArguments;
use super::output;
use super::session::{Searched, Session};
use crate::derivation::Derivation;
use crate::export::steps::{self, Format};
use crate::grammar::{Grammar, Input};
use crate::present::rich::number;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gramscope derive abc.gram abc --format latex")]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    #[command(flatten)]
    input: InputArguments,
    /// How to print it
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Print no derivation that is longer than this; a conjunctive one can be exponentially long
    #[arg(long, value_name = "N", default_value = "1000000")]
    max_steps: u64,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let given = arguments.input.read(&grammar, session)?;
    let derivation = match session.derivation(&grammar, &given)? {
        Searched::Found(derivation) => derivation,
        Searched::Missing(exit) => return Ok(exit),
    };
    if derivation.length() > arguments.max_steps.into() {
        let steps = number(&derivation.length());
        let limit = number(&arguments.max_steps);
        output::remark(
            "unknown",
            &format!(
                "the derivation has {steps} steps, past the limit of {limit}; raise it with \
                 --max-steps, or see `tree`"
            ),
        );
        return Ok(Exit::Unknown);
    }
    if grammar.has_negation() {
        output::remark(
            "note",
            "a Boolean grammar has no rewriting: these steps follow the positive conjuncts, and \
             the negated ones are side conditions",
        );
    }
    print(
        &grammar,
        &given.input,
        &derivation,
        arguments.format,
        session,
    )
}

pub(super) fn print(
    grammar: &Grammar,
    input: &Input,
    derivation: &Derivation,
    format: Format,
    session: &Session,
) -> Outcome {
    output::stream(|emit| steps::write(grammar, input, derivation, format, &session.budget, emit))
}
