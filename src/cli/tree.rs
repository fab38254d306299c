//! `gramscope tree`

use super::exit::{Exit, Failure, Outcome};
use super::given::Given;
use super::input::InputArguments;
use super::output;
use super::session::{Searched, Session};
use crate::export::{self, json, sexp};
use crate::forest::{BigUint, FlatTree, Forest, Parse, Tree};
use crate::grammar::{Capability, Grammar};
use crate::language::{Examiner, Recollection, Survey};
use crate::recognize::Chart;
use num_traits::{One, Zero};
use std::path::PathBuf;
use std::sync::Arc;

/// Below so many tokens, the chart is built sooner than the tables of a quicker parser.
const FLAT_FROM: usize = 200;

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

pub(super) fn nth_tree(chart: &Chart, nth: &BigUint, session: &Session) -> Result<Tree, Failure> {
    let mut forest = Forest::new(chart, &session.budget);
    match forest.tree(&(nth - 1_u32))? {
        Some(tree) => Ok(tree),
        None => Err(Failure::Message(format!(
            "there is no tree {nth}: this string has only {}",
            forest.count()?
        ))),
    }
}

pub(super) fn nth(text: &str) -> Result<BigUint, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &BigUint| !number.is_zero())
        .ok_or("trees are counted from 1")
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    grammar.require(Capability::Trees)?;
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
    } else if let Some(parse) = without_chart(&arguments, &grammar, &given, session)? {
        return print_flat(&arguments, &grammar, &given, &parse.tree, session);
    } else {
        let Some(chart) = session.accepted_chart(&grammar, &given)? else {
            return Ok(Exit::No);
        };
        let tree = nth_tree(&chart, &arguments.nth, session)?;
        if arguments.format == Format::Text {
            session.remark_on_precedence(&chart, &given.input);
        }
        Some(tree)
    };
    tree.map_or(Ok(Exit::Yes), |tree| {
        print(&arguments, &grammar, &given, &tree, session)
    })
}

/// The first tree of a long input needs no chart, unless only that can mark the nodes that have
/// alternatives.
fn without_chart(
    arguments: &Arguments,
    grammar: &Grammar,
    given: &Given,
    session: &Session,
) -> Result<Option<Arc<Parse>>, Failure> {
    if !arguments.nth.is_one() || given.input.len() < FLAT_FROM {
        return Ok(None);
    }
    let survey = Examiner::new(grammar).survey(
        &given.input,
        &mut Recollection::default(),
        &session.budget,
    )?;
    Ok(match survey {
        Survey::Tree(parse)
            if parse.tree.knows_alternatives || arguments.format != Format::Text =>
        {
            Some(parse)
        }
        Survey::Tree(_) | Survey::Blocked(_) | Survey::Open => None,
    })
}

fn print_flat(
    arguments: &Arguments,
    grammar: &Grammar,
    given: &Given,
    tree: &FlatTree,
    session: &Session,
) -> Outcome {
    match arguments.format {
        Format::Json => stream(session, |emit| {
            let mut writer = json::TreeWriter::new(grammar, &given.input, emit);
            tree.for_each_node(|node| writer.add(node))?;
            writer.finish()
        }),
        Format::Sexp => stream(session, |emit| {
            sexp::write_flat(grammar, &given.input, tree, emit)
        }),
        _ => print(
            arguments,
            grammar,
            given,
            &tree.to_tree(&session.budget)?,
            session,
        ),
    }
}

/// Prints for as long as the budget lasts. A tree with shared nodes can be exponentially long.
fn stream(
    session: &Session,
    write: impl FnOnce(&mut dyn FnMut(&str) -> Result<(), Failure>) -> Result<(), Failure>,
) -> Outcome {
    output::stream(|emit| {
        write(&mut |text| {
            session.budget.check()?;
            emit(text)
        })
    })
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
        Format::Json => {
            return stream(session, |emit| {
                let mut writer = json::TreeWriter::new(grammar, input, emit);
                tree.nodes().iter().try_for_each(|node| writer.add(node))?;
                writer.finish()
            });
        }
        Format::Sexp => return stream(session, |emit| sexp::write(grammar, input, tree, emit)),
        Format::Text => export::tree_text,
        Format::Dot => export::tree_dot,
        Format::Svg => export::tree_svg,
        Format::Latex => export::tree_latex,
    };
    let readable = tree.readable(grammar, input, arguments.fold_chains);
    output::finish(&draw(grammar, &readable), Exit::Yes)
}
