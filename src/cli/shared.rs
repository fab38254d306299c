//! The options of every command.

use crate::budget::Budget;
use crate::notation::{Binding, Dialect, Hints, print};
use std::time::Duration;

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
pub(super) struct Shared {
    /// The notation of the file: gram, nltk, jflap, grammophone, whalecalf, bnf, ebnf, abnf,
    /// yacc, antlr, latex, gbnf or markdown
    #[arg(long, global = true, value_name = "DIALECT", value_parser = dialect)]
    pub from: Option<Dialect>,
    /// The terminals of a typed file: letters such as ab, or words such as 'id, +'
    #[arg(
        long,
        global = true,
        value_name = "TERMINALS",
        allow_hyphen_values = true
    )]
    alphabet: Option<String>,
    /// What a typed file writes for the empty string
    #[arg(long, global = true, value_name = "SIGN", allow_hyphen_values = true)]
    empty: Vec<String>,
    /// Whether each letter of a typed file is a symbol, or each word
    #[arg(long, global = true, value_parser = ["letters", "words"])]
    symbols: Option<String>,
    /// Cut the input of a bison grammar with this flex scanner
    #[arg(long, global = true, value_name = "FILE")]
    lexer: Option<String>,
    /// Take this prose or undefined name of an ABNF grammar from another file; may be given many times
    #[arg(long, global = true, value_name = "NAME=FILE", value_parser = binding)]
    define: Vec<Binding>,
    /// Fail where it is in doubt how a file is to be read
    #[arg(long, global = true)]
    pub strict: bool,
    /// Start from this nonterminal
    #[arg(long, global = true, value_name = "X")]
    pub start: Option<String>,
    /// Keep only the trees that %left, %right and %nonassoc leave
    #[arg(long, global = true)]
    pub precedence: bool,
    /// Answer `unknown` after this long [default: none; 10 for a programmed search]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Answer `unknown` past this much memory [default: 2048]
    #[arg(long, global = true, value_name = "MB", value_parser = clap::value_parser!(u32).range(1..))]
    pub max_memory: Option<u32>,
}

impl Shared {
    pub fn megabytes(&self) -> Option<usize> {
        self.max_memory.map(|megabytes| megabytes as usize)
    }

    pub fn hints(&self) -> Hints {
        let empty = self
            .empty
            .iter()
            .map(|sign| format!("%empty {}", print::example(sign)));
        let symbols = self.symbols.iter().map(|style| format!("%symbols {style}"));
        Hints {
            alphabet: self.alphabet.as_deref().map(Hints::alphabet_of),
            directives: empty.chain(symbols).collect(),
            scanner: self.lexer.clone(),
            bindings: self.define.clone(),
            ..Hints::default()
        }
    }

    pub fn budget(&self) -> Budget {
        Budget::limited(self.timeout, self.megabytes())
    }
}

pub(super) fn dialect(name: &str) -> Result<Dialect, String> {
    let found = Dialect::ALL
        .into_iter()
        .find(|dialect| dialect.name() == name);
    found.ok_or_else(|| {
        format!(
            "the dialects are {}",
            Dialect::ALL.map(Dialect::name).join(", ")
        )
    })
}

fn binding(text: &str) -> Result<Binding, &'static str> {
    let (name, file) = text
        .split_once('=')
        .filter(|(name, file)| !name.is_empty() && !file.is_empty())
        .ok_or("write it as host=uri.abnf")?;
    Ok(Binding {
        name: name.to_owned(),
        file: file.to_owned(),
    })
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let advice = "give a number of seconds, such as 5 or 0.5";
    let seconds = text.parse().map_err(|_| advice)?;
    Duration::try_from_secs_f64(seconds).map_err(|_| advice)
}
