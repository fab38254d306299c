//! `gramscope test`

use super::exit::{Exit, Outcome};
use super::output;
use super::session::{Session, tokenize};
use crate::grammar::spelling::line_number;
use crate::language::{Judge, Verdict};
use crate::notation::print;
use crate::present::explanation;
use crate::present::rich::counted;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(after_help = "Example:\n  gramscope test homework/*.gram")]
pub(super) struct Arguments {
    /// The grammars, with %accept and %reject lines
    #[arg(required = true)]
    file: Vec<PathBuf>,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let exits = arguments
        .file
        .iter()
        .map(|path| test(path, session).unwrap_or_else(output::report));
    Ok(exits.fold(Exit::Yes, Exit::max))
}

fn test(path: &Path, session: &Session) -> Outcome {
    let loaded = session.load(path)?;
    let judge = Judge::new(&loaded.grammar);
    let examples = &loaded.reading.examples;
    let name = &loaded.file.name;
    let mut report = String::new();
    let mut passed = 0;
    let mut exit = Exit::Yes;
    for example in examples {
        let (outcome, problem) =
            match judge.judge(&tokenize(&loaded.grammar, &example.text)?, &session.budget) {
                verdict if verdict == Verdict::of(example.accept) => {
                    passed += 1;
                    continue;
                }
                Verdict::Unknown(stop, searched) => (
                    Exit::Unknown,
                    format!("is unknown: {}", explanation::unknown(stop, searched)),
                ),
                verdict => (
                    Exit::No,
                    format!(
                        "is {}, and should be {}",
                        verdict.name(),
                        Verdict::of(example.accept).name()
                    ),
                ),
            };
        let line = line_number(&loaded.file.text, example.span.start);
        report += &format!(
            "{name}:{line}: {} {problem}\n",
            print::example(&example.text)
        );
        exit = exit.max(outcome);
    }
    report += &match examples.len() {
        0 => format!("{name}: no examples; add some with %accept and %reject\n"),
        all => format!("{name}: {passed} of {} passed\n", counted(all, "example")),
    };
    output::finish(&report, exit)
}
