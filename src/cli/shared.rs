//! The options of every command.

use crate::budget::Budget;
use crate::notation::Dialect;
use std::time::Duration;

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
pub(super) struct Shared {
    /// The notation of the file: gram, nltk, jflap, grammophone, whalecalf, bnf, ebnf, abnf,
    /// yacc, antlr or latex
    #[arg(long, global = true, value_name = "DIALECT", value_parser = dialect)]
    pub from: Option<Dialect>,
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

    pub fn budget(&self) -> Budget {
        Budget::limited(self.timeout, self.megabytes())
    }
}

fn dialect(name: &str) -> Result<Dialect, String> {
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

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let advice = "give a number of seconds, such as 5 or 0.5";
    let seconds = text.parse().map_err(|_| advice)?;
    Duration::try_from_secs_f64(seconds).map_err(|_| advice)
}
