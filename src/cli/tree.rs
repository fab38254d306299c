//! `gramscope tree`

use super::exit::{Exit, Failure, Outcome};
use super::input::InputArguments;
use super::output;
use super::session::{Searched, Session};
use crate::export;
use crate::forest::{BigUint, Forest};
use crate::grammar::Capability;
use num_traits::{One, Zero};
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Dot,
    Svg,
    Latex,
}

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope tree abc.gram aabbcc\n  gramscope tree expr.gram x+y+z \
                  --nth 2 --format svg > tree.svg"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    #[command(flatten)]
    input: InputArguments,
    /// Show each chain of unit rules as one node; not in JSON
    #[arg(long)]
    fold_chains: bool,
    /// Which tree, counted from 1
    #[arg(long, value_name = "N", default_value = "1", value_parser = nth)]
    nth: BigUint,
    /// How to print it
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

fn nth(text: &str) -> Result<BigUint, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &BigUint| !number.is_zero())
        .ok_or("trees are counted from 1")
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let given = arguments.input.read(&grammar, session)?;
    let tree = if let Err(refusal) = grammar.require(Capability::Forest) {
        if !arguments.nth.is_one() {
            let remedy = "leave out --nth for the tree of a shortest derivation";
            return Err(Failure::refusing(refusal, remedy));
        }
        match session.derivation(&grammar, &given)? {
            Searched::Found(derivation) => derivation.programmed_tree(),
            Searched::Missing(exit) => return Ok(exit),
        }
    } else {
        let Some(chart) = session.accepted_chart(&grammar, &given)? else {
            return Ok(Exit::No);
        };
        let mut forest = Forest::new(&chart, &session.budget);
        let tree = forest.tree(&(&arguments.nth - 1_u32))?;
        if tree.is_none() {
            return Err(Failure::Message(format!(
                "there is no tree {}: this string has only {}",
                arguments.nth,
                forest.count()?
            )));
        }
        tree
    };
    // Programs get every node, with the rules that `info` lists.
    let tree = match arguments.format {
        Format::Json => tree,
        _ => tree.map(|tree| tree.readable(&grammar, &given.input, arguments.fold_chains)),
    };
    let print = match arguments.format {
        Format::Text => export::tree_text,
        Format::Json => export::tree_json,
        Format::Dot => export::tree_dot,
        Format::Svg => export::tree_svg,
        Format::Latex => export::tree_latex,
    };
    output::finish(
        &tree.map(|tree| print(&grammar, &tree)).unwrap_or_default(),
        Exit::Yes,
    )
}
