//! `gramscope derive`

use super::exit::{Exit, Failure, Outcome};
use super::given::Given;
use super::input::InputArguments;
use super::output;
use super::session::{Searched, Session};
use crate::derivation::{Brackets, Derivation, Order};
use crate::export::steps::{self, Format, Style};
use crate::forest::BigUint;
use crate::grammar::{Capability, Grammar, Input};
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
    /// Rewrite the rightmost nonterminal first
    #[arg(long)]
    rightmost: bool,
    /// Follow this tree, counted from 1
    #[arg(long, value_name = "N", value_parser = super::tree::nth)]
    nth: Option<BigUint>,
    /// Print only the forms, on one line
    #[arg(long)]
    short: bool,
    /// Print no derivation that is longer than this; a conjunctive one can be exponentially long
    #[arg(long, value_name = "N", default_value = "1000000")]
    max_steps: u64,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let given = arguments.input.read(&grammar, session)?;
    let searched = if arguments.rightmost || arguments.nth.is_some() {
        of_tree(&arguments, &grammar, &given, session)?
    } else {
        session.derivation(&grammar, &given)?
    };
    let derivation = match searched {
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
        Style {
            format: arguments.format,
            is_short: arguments.short,
        },
        session,
    )
}

fn of_tree(
    arguments: &Arguments,
    grammar: &Grammar,
    given: &Given,
    session: &Session,
) -> Result<Searched, Failure> {
    grammar
        .require(Capability::Forest)
        .map_err(|refusal| Failure::refusing(refusal, "leave out --rightmost and --nth"))?;
    let Some(chart) = session.accepted_chart(grammar, given)? else {
        return Ok(Searched::Missing(Exit::No));
    };
    let tree = super::tree::nth_tree(
        &chart,
        &arguments.nth.clone().unwrap_or(1_u32.into()),
        session,
    )?;
    let order = if arguments.rightmost {
        Order::Rightmost
    } else {
        Order::Leftmost
    };
    let (derivation, _) =
        Derivation::of_tree(grammar, tree.into(), &given.input, order, Brackets::All);
    Ok(Searched::Found(derivation))
}

pub(super) fn print(
    grammar: &Grammar,
    input: &Input,
    derivation: &Derivation,
    style: Style,
    session: &Session,
) -> Outcome {
    output::stream(|emit| steps::write(grammar, input, derivation, style, &session.budget, emit))
}
