//! `gramscope table`

use super::exit::{Exit, Outcome};
use super::method::{self, MethodName};
use super::output;
use super::session::Session;
use crate::export::tables::{json, table_dot, table_latex, table_text};
use crate::grammar::Capability;
use crate::present::rich::{Line, plain};
use crate::present::tables::{class, remarks};
use crate::tables::{Table, classify};
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Latex,
    Dot,
}

#[derive(clap::Args)]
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
    #[arg(long, value_enum, requires = "method")]
    format: Option<Format>,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let budget = &session.budget;
    let Some(method) = arguments.method else {
        grammar.require(Capability::LlTables)?;
        let classes = classify(&grammar, budget)?;
        let mut lines: Vec<Line> = classes.iter().map(|it| class(&grammar, it)).collect();
        let remarks = remarks::bison_table(&grammar, budget)
            .map_or(Vec::new(), |table| remarks::of_table(&table, budget));
        lines.extend((!remarks.is_empty()).then(Line::default));
        lines.extend(remarks);
        return output::finish(&plain(lines), Exit::Yes);
    };
    let table = Table::new(&grammar, method.with(arguments.k)?, budget)?;
    let print = match arguments.format.unwrap_or(Format::Text) {
        Format::Text => table_text,
        Format::Json => json::table,
        Format::Latex => table_latex,
        Format::Dot => table_dot,
    };
    let exit = if table.conflicts().is_empty() {
        Exit::Yes
    } else {
        Exit::No
    };
    output::finish(&print(&table, budget)?, exit)
}
