//! `gramscope table`

use super::exit::{Exit, Failure, Outcome};
use super::method::{self, MethodName};
use super::output;
use super::session::Session;
use crate::export::tables::{conflicts_text, json, table_dot, table_latex, table_text};
use crate::grammar::Capability;
use crate::present::rich::{Line, plain};
use crate::present::tables::{class, remarks};
use crate::tables::{Method, Table, classify};
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Latex,
    Dot,
}

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("one_table").args(["method", "conflicts"]).multiple(true))]
#[command(
    after_help = "Examples:\n  gramscope table expr.gram\n  gramscope table expr.gram --method lalr\n  \
                        gramscope table expr.gram --method lr0 --format dot | dot -Tpdf > lr0.pdf"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The table to print; without it, a line for each class
    #[arg(long, value_enum)]
    method: Option<MethodName>,
    /// The tokens of lookahead, for ll [default: 1]
    #[arg(short, value_name = "N", requires = "method", value_parser = method::lookahead)]
    k: Option<usize>,
    /// How to print it [default: text]
    #[arg(long, value_enum, requires = "one_table")]
    format: Option<Format>,
    /// Print only the conflicts; without --method, those of the table that bison would build
    #[arg(long)]
    conflicts: bool,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let loaded = session.load(&arguments.file)?;
    let grammar = loaded.grammar.clone();
    let budget = &session.budget;
    let method = match arguments.method {
        Some(name) => Some(name.with(arguments.k)?),
        None => arguments.conflicts.then(|| Method::usual_for(&grammar)),
    };
    let Some(method) = method else {
        grammar.require(Capability::LlTables)?;
        let classes = classify(&grammar, budget)?;
        let mut lines: Vec<Line> = classes.iter().map(|it| class(&grammar, it)).collect();
        let remarks = remarks::bison_table(&grammar, budget)
            .map_or(Vec::new(), |table| remarks::of_table(&table, budget));
        lines.extend((!remarks.is_empty()).then(Line::default));
        lines.extend(remarks);
        return output::finish(&plain(lines), Exit::Yes);
    };
    let table = Table::new(&grammar, method, budget)?;
    let places = loaded.rule_lines();
    let printed = match (
        arguments.format.unwrap_or(Format::Text),
        arguments.conflicts,
    ) {
        (Format::Text, false) => table_text(&table, &places, budget)?,
        (Format::Text, true) => conflicts_text(&table, &places, budget),
        (Format::Json, only_conflicts) => json::table(&table, &places, !only_conflicts, budget)?,
        (Format::Latex, false) => table_latex(&table, budget)?,
        (Format::Dot, false) => table_dot(&table, budget)?,
        (Format::Latex | Format::Dot, true) => {
            return Err(Failure::saying(
                "--conflicts prints text or JSON; leave it out for a figure of the whole table",
            ));
        }
    };
    let exit = if table.conflicts().is_empty() {
        Exit::Yes
    } else {
        Exit::No
    };
    output::finish(&printed, exit)
}
