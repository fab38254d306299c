//! `gramscope info`

use super::exit::{Exit, Outcome};
use super::output;
use super::session::Session;
use crate::export::json;
use crate::notation::Dialect;
use crate::present::facts::{self, Fact};
use crate::present::rich::{Line, Tone, plain};
use crate::present::tables::remarks;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gramscope info abc.gram --json")]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// Print JSON, with all the rules
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let loaded = session.load(&arguments.file)?;
    let grammar = &loaded.grammar;
    let file = json::FileFacts {
        diagnostics: json::diagnostics(&loaded.file.text, &loaded.reading.diagnostics),
        dialect: loaded.reading.dialect.name(),
        encoding: loaded.file.storage.encoding(),
        symbols: if grammar.lexer().is_some() {
            "tokens"
        } else if grammar.has_letter_terminals() {
            "letters"
        } else {
            "words"
        },
    };
    if arguments.json {
        return output::finish(&json::info(grammar, file, &session.budget)?, Exit::Yes);
    }
    if grammar.has_precedence()
        && let Some(table) = remarks::bison_table(grammar, &session.budget)
    {
        for line in table
            .lr()
            .into_iter()
            .flat_map(|lr| remarks::idle_precedence(grammar, lr))
        {
            output::remark("warning", &line.to_string());
        }
    }
    let dialect = match &loaded.reading.reason {
        Some(reason) if loaded.reading.dialect != Dialect::Gram => {
            format!("{}, since {reason}", file.dialect)
        }
        _ => file.dialect.to_owned(),
    };
    let of_file = [
        Fact::new("dialect", Line::plain(dialect)),
        Fact::new("encoding", Line::plain(file.encoding)),
        Fact::new("symbols", Line::plain(file.symbols)),
    ];
    let mut lines: Vec<Line> = of_file
        .into_iter()
        .chain(facts::facts(grammar))
        .map(|fact| fact.line(Tone::Plain))
        .collect();
    let table = facts::prefix_table(grammar);
    if !table.is_empty() {
        lines.extend([Line::default(), Line::plain("prefix reachability by ε")]);
        lines.extend(table.into_iter().map(|row| Line::plain("  ").then(row)));
    }
    output::finish(&plain(lines), Exit::Yes)
}
