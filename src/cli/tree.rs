//! `gramscope tree`

use super::exit::{Exit, Failure, Outcome};
use super::given::Given;
use super::input::InputArguments;
use super::output;
use super::session::{Searched, Session};
use crate::export::{self, json, sexp};
use crate::forest::{BigUint, Forest, Tree, ordered_tree};
use crate::grammar::{Capability, Grammar};
use crate::language::{Judge, Verdict};
use crate::recognize::trie::Trie;
use num_traits::{One, Zero};
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// One line of nested parentheses
    Sexp,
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
    /// Show each chain of unit rules as one node; not in json or sexp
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
    } else if let Some(tree) = without_chart(&arguments, &grammar, &given, session)? {
        Some(tree)
    } else {
        let Some(chart) = session.accepted_chart(&grammar, &given)? else {
            return Ok(Exit::No);
        };
        let mut forest = Forest::new(&chart, &session.budget);
        let Some(tree) = forest.tree(&(&arguments.nth - 1_u32))? else {
            return Err(Failure::Message(format!(
                "there is no tree {}: this string has only {}",
                arguments.nth,
                forest.count()?
            )));
        };
        if arguments.format == Format::Text {
            session.remark_on_precedence(&chart, &given.input);
        }
        Some(tree)
    };
    tree.map_or(Ok(Exit::Yes), |tree| {
        print(&arguments, &grammar, &given, &tree, session)
    })
}

/// ANTLR's tree needs no chart, unless the nodes that have alternatives are to be marked.
fn without_chart(
    arguments: &Arguments,
    grammar: &Grammar,
    given: &Given,
    session: &Session,
) -> Result<Option<Tree>, Failure> {
    let applies = grammar.written().ranks_by_order
        && arguments.nth.is_one()
        && arguments.format != Format::Text;
    if !applies || Judge::new(grammar).judge(&given.input, &session.budget) != Verdict::Accepted {
        return Ok(None);
    }
    Ok(ordered_tree(
        &Trie::new(grammar),
        given.input.tokens(),
        &session.budget,
    )?)
}

fn print(
    arguments: &Arguments,
    grammar: &Grammar,
    given: &Given,
    tree: &Tree,
    session: &Session,
) -> Outcome {
    let input = &given.input;
    let draw = match arguments.format {
        // Programs get every node, with the rules that `info` lists.
        Format::Json => return output::finish(&json::placed_tree(grammar, input, tree), Exit::Yes),
        Format::Sexp => {
            let mut meter = session.budget.meter();
            return output::stream(|emit| {
                sexp::write(grammar, input, tree, &mut |text| {
                    meter.spend(1)?;
                    emit(text)
                })
            });
        }
        Format::Text => export::tree_text,
        Format::Dot => export::tree_dot,
        Format::Svg => export::tree_svg,
        Format::Latex => export::tree_latex,
    };
    let readable = tree.readable(grammar, input, arguments.fold_chains);
    output::finish(&draw(grammar, &readable), Exit::Yes)
}
