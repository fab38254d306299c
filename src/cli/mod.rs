//! The command line: one file a subcommand.

mod check;
mod circuit;
mod compare;
mod convert;
mod derive;
mod explain;
mod explore;
mod info;
mod matrix;
mod output;
mod progress;
mod samples;
mod session;
mod test;
mod transform;
mod tree;
mod words;

use crate::budget::{DEFAULT_MEGABYTES, Stop};
use crate::notation::Dialect;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use session::Session;
use std::process::ExitCode;
use std::time::Duration;

const EXAMPLES: &str = "\
Examples:
  gramscope                                 explore a built-in sample
  gramscope my.gram aabb                    explore a file, which need not exist yet
  gramscope samples anbncn > abc.gram       start from a sample
  gramscope check abc.gram aabbcc           is this string in the language?
  gramscope explain abc.gram abbcc          why not?
  gramscope tree abc.gram abc --format svg  a figure
  gramscope transform cnf abc.gram --steps  a normal form, stage by stage

FILE may be - for standard input.
Exit codes: 0 yes or done, 1 no, 2 error, 3 unknown.";

/// Explore context-free, conjunctive, Boolean and programmed grammars.
#[derive(Parser)]
#[command(name = "gramscope", version, after_help = EXAMPLES, override_usage = "gramscope [OPTIONS] [FILE] [INPUT]\n       gramscope [OPTIONS] <COMMAND>")]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    explore: explore::Arguments,
    #[command(flatten)]
    shared: Shared,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Options of every command")]
struct Shared {
    /// The notation of the file: gram, nltk, jflap, grammophone, whalecalf, bnf or ebnf
    #[arg(long, global = true, value_name = "DIALECT", value_parser = dialect)]
    from: Option<Dialect>,
    /// Start from this nonterminal
    #[arg(long, global = true, value_name = "X")]
    start: Option<String>,
    /// Answer `unknown` after this long [default: none; 10 for a programmed search]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Answer `unknown` past this much memory [default: 2048]
    #[arg(long, global = true, value_name = "MB", value_parser = clap::value_parser!(u32).range(1..))]
    max_memory: Option<u32>,
}

impl Shared {
    fn megabytes(&self) -> usize {
        self.max_memory.map_or(DEFAULT_MEGABYTES, |megabytes| megabytes as usize)
    }
}

fn dialect(name: &str) -> Result<Dialect, String> {
    let found =
        Dialect::ALL.into_iter().find(|dialect| dialect.name() == name || (*dialect, name) == (Dialect::Bnf, "ebnf"));
    found.ok_or_else(|| format!("the dialects are {} and ebnf", Dialect::ALL.map(Dialect::name).join(", ")))
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds, such as 5 or 0.5")
}

#[derive(Subcommand)]
enum Command {
    /// Say whether strings are in the language
    Check(check::Arguments),
    /// Run the %accept and %reject examples of files
    Test(test::Arguments),
    /// Say how a file was read, and give facts about its grammar
    Info(info::Arguments),
    /// Print the recognition matrix of a string
    Matrix(matrix::Arguments),
    /// Print a derivation tree of a string
    Tree(tree::Arguments),
    /// Print a derivation: leftmost, or a shortest one for a programmed grammar
    Derive(derive::Arguments),
    /// Say why a string is accepted or rejected, rule by rule
    Explain(explain::Arguments),
    /// List the language, shortest words first
    Words(words::Arguments),
    /// Find the first word on which two grammars differ
    Compare(compare::Arguments),
    /// Print a normal form, or the result of a closure construction
    Transform(transform::Arguments),
    /// Print the grammar of a monotone circuit
    Circuit(circuit::Arguments),
    /// Print a grammar in another notation
    Convert(convert::Arguments),
    /// List the built-in samples, or print one
    Samples(samples::Arguments),
    /// Print a picture of the explorer's screen, as SVG
    Screenshot(explore::Screenshot),
    /// Print completions for a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// An outcome, in the order in which one outranks another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Yes,
    Unknown,
    No,
    Error,
}

/// What ends a command early.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}")]
    Message(String),
    #[error("the diagnostics are printed")]
    Reported,
    #[error(transparent)]
    Stopped(#[from] Stop),
    #[error("the output cannot be written: {0}")]
    Output(#[from] std::io::Error),
}

impl From<crate::transform::Error> for Failure {
    fn from(error: crate::transform::Error) -> Self {
        match error {
            crate::transform::Error::Stopped(stop) => Failure::Stopped(stop),
            other => Failure::Message(other.to_string()),
        }
    }
}

impl Failure {
    fn report(self) -> Exit {
        match self {
            Failure::Reported => Exit::Error,
            Failure::Output(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Exit::Yes,
            Failure::Stopped(stop) => {
                output::remark("unknown", &stop.to_string());
                Exit::Unknown
            }
            other => {
                output::remark("error", &other.to_string());
                Exit::Error
            }
        }
    }
}

type Outcome = Result<Exit, Failure>;

fn dispatch(command: Command, session: &Session) -> Outcome {
    match command {
        Command::Check(arguments) => check::run(arguments, session),
        Command::Test(arguments) => test::run(arguments, session),
        Command::Info(arguments) => info::run(arguments, session),
        Command::Matrix(arguments) => matrix::run(arguments, session),
        Command::Tree(arguments) => tree::run(arguments, session),
        Command::Derive(arguments) => derive::run(arguments, session),
        Command::Explain(arguments) => explain::run(arguments, session),
        Command::Words(arguments) => words::run(arguments, session),
        Command::Compare(arguments) => compare::run(arguments, session),
        Command::Transform(arguments) => transform::run(arguments, session),
        Command::Circuit(arguments) => circuit::run(arguments, session),
        Command::Convert(arguments) => convert::run(arguments, session),
        Command::Samples(arguments) => samples::run(arguments),
        Command::Screenshot(arguments) => explore::screenshot(arguments, &session.shared),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "gramscope", &mut script);
            output::finish(&String::from_utf8_lossy(&script), Exit::Yes)
        }
    }
}

/// In `gramscope words.gram test`, the second word is an input and not a command.
fn parse() -> Result<Arguments, clap::Error> {
    let starts_with_flag =
        std::env::args_os().nth(1).is_some_and(|first| first.len() > 1 && first.to_string_lossy().starts_with('-'));
    Arguments::from_arg_matches(
        &Arguments::command().args_conflicts_with_subcommands(!starts_with_flag).try_get_matches()?,
    )
}

/// The `gramscope` program, run on the arguments of this process.
pub fn run() -> ExitCode {
    let arguments = match parse() {
        Ok(arguments) => arguments,
        Err(error) => return output::usage(&error),
    };
    let outcome = match arguments.command {
        None => explore::run(arguments.explore, &arguments.shared),
        Some(command) => {
            let session = Session::new(arguments.shared);
            progress::watch(&session.budget, || dispatch(command, &session))
        }
    };
    ExitCode::from(match outcome.unwrap_or_else(Failure::report) {
        Exit::Yes => 0,
        Exit::No => 1,
        Exit::Error => 2,
        Exit::Unknown => 3,
    })
}
