//! The command line: one file a subcommand.

mod ambiguity;
mod answer;
mod check;
mod circuit;
mod compare;
mod convert;
mod coverage;
pub(crate) mod crash;
mod derive;
mod effort;
mod exit;
mod explain;
mod explain_controlled;
mod explore;
mod given;
mod grade;
mod info;
mod input;
mod matrix;
mod memory;
mod method;
mod output;
mod parse;
mod progress;
mod pump;
mod samples;
mod session;
mod sets;
mod shared;
mod snippet;
mod table;
mod test;
mod tokens;
mod transform;
mod tree;
mod words;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use exit::{Exit, Outcome};
use session::Session;
use shared::Shared;
use std::process::ExitCode;

const USAGE: &str = "gramscope [OPTIONS] [FILE] [INPUT]\n       gramscope [OPTIONS] <COMMAND>";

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

/// Explore formal grammars of many kinds, and pushdown automata.
#[derive(Parser)]
#[command(name = "gramscope", version, after_help = EXAMPLES, override_usage = USAGE)]
struct Arguments {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    explore: explore::Arguments,
    #[command(flatten)]
    shared: Shared,
}

#[derive(Subcommand)]
enum Command {
    /// Say whether strings are in the language
    Check(check::Arguments),
    /// Run the examples of grammars, and compare their trees with snapshots
    Test(test::Arguments),
    /// Say which rules the examples, or other inputs, leave unused
    Coverage(coverage::Arguments),
    /// Say how a file was read, and give facts about its grammar
    Info(info::Arguments),
    /// Print the tokens that a string is cut into
    Tokens(tokens::Arguments),
    /// Print the recognition matrix of a string
    Matrix(matrix::Arguments),
    /// Print a derivation tree of a string
    Tree(tree::Arguments),
    /// Print a derivation: leftmost, a shortest one under a control, or the run of an automaton
    Derive(derive::Arguments),
    /// Say why a string is accepted or rejected, rule by rule
    Explain(explain::Arguments),
    /// Cut a string into the five parts of the pumping lemma
    Pump(pump::Arguments),
    /// Print nullable, FIRST and FOLLOW
    Sets(sets::Arguments),
    /// Say whether a grammar is LL or LR, or print a parse table with its conflicts
    Table(table::Arguments),
    /// Run an LL or LR parser on a string, step by step
    Parse(parse::Arguments),
    /// List the language, shortest words first, or random sentences of it
    Words(words::Arguments),
    /// Prove that two grammars have the same language, or find a word on which they differ
    Compare(compare::Arguments),
    /// Prove that a grammar is unambiguous, or find a word with two trees
    Ambiguity(ambiguity::Arguments),
    /// Judge many answers against a reference
    Grade(grade::Arguments),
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

fn dispatch(command: Command, session: &Session) -> Outcome {
    match command {
        Command::Check(arguments) => check::run(arguments, session),
        Command::Test(arguments) => test::run(arguments, session),
        Command::Coverage(arguments) => coverage::run(arguments, session),
        Command::Info(arguments) => info::run(arguments, session),
        Command::Tokens(arguments) => tokens::run(arguments, session),
        Command::Matrix(arguments) => matrix::run(arguments, session),
        Command::Tree(arguments) => tree::run(arguments, session),
        Command::Derive(arguments) => derive::run(arguments, session),
        Command::Explain(arguments) => explain::run(arguments, session),
        Command::Pump(arguments) => pump::run(arguments, session),
        Command::Sets(arguments) => sets::run(arguments, session),
        Command::Table(arguments) => table::run(arguments, session),
        Command::Parse(arguments) => parse::run(arguments, session),
        Command::Words(arguments) => words::run(arguments, session),
        Command::Compare(arguments) => compare::run(arguments, session),
        Command::Ambiguity(arguments) => ambiguity::run(arguments, session),
        Command::Grade(arguments) => grade::run(arguments, session),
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
    let starts_with_flag = std::env::args_os()
        .nth(1)
        .is_some_and(|first| first.len() > 1 && first.to_string_lossy().starts_with('-'));
    Arguments::from_arg_matches(
        &Arguments::command()
            .args_conflicts_with_subcommands(!starts_with_flag)
            .try_get_matches()?,
    )
}

/// The `gramscope` program, run on the arguments of this process.
pub fn run() -> ExitCode {
    #[cfg(unix)]
    if crate::tui::serve_as_guard() {
        return ExitCode::SUCCESS;
    }
    crash::install_hooks();
    let arguments = match parse() {
        Ok(arguments) => arguments,
        Err(error) => return output::usage(&error).into(),
    };
    let outcome = match arguments.command {
        None => explore::run(arguments.explore, &arguments.shared),
        Some(command) => {
            let session = Session::new(arguments.shared);
            let work = || {
                progress::watch(&session.budget, output::give_up, || {
                    dispatch(command, &session)
                })
            };
            memory::watch(&session.budget, output::give_up, work)
        }
    };
    outcome.unwrap_or_else(output::report).into()
}
