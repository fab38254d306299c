//! `gramscope test`

mod report;

use super::exit::{Exit, Failure, Outcome};
use super::output;
use super::session::{Loaded, Session};
use crate::files::examples::{self, Suite};
use crate::files::trial::{self, Task};
use crate::files::{self};
use crate::language::Examiner;
use report::Tested;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope test homework/*.gram\n  gramscope test Sql.g4 --update\n  gramscope test Sql.g4 --strict --junit report.xml"
)]
pub(super) struct Arguments {
    /// The grammars, with %accept and %reject lines in them or in FILE.examples
    #[arg(required = true)]
    file: Vec<PathBuf>,
    /// Write the snapshot of each example file whose verdict is right
    #[arg(long)]
    update: bool,
    /// Print one line of JSON for each example
    #[arg(long)]
    json: bool,
    /// Also write a JUnit report to this file
    #[arg(long, value_name = "PATH")]
    junit: Option<PathBuf>,
}

/// The examples of a grammar. What is wrong with their own file is printed.
pub(super) fn suite_of(loaded: &Loaded, path: &Path) -> Suite {
    let suite = Suite::of(
        &loaded.reading,
        &loaded.file.text,
        Some(path).filter(|it| *it != Path::new("-")),
    );
    if let Some((text, diagnostics)) = &suite.beside {
        output::diagnostics(
            &files::shown(&examples::path_beside(path)),
            text,
            diagnostics,
        );
    }
    suite
}

fn test(path: &Path, task: Task, session: &Session) -> Result<Tested, Failure> {
    let loaded = session.load(path)?;
    let cases = suite_of(&loaded, path).cases;
    let beside = files::shown(&examples::path_beside(path));
    if cases.is_empty() {
        let message = format!(
            "{}: no examples; add some with %accept and %reject, in {beside} or in a .gram file itself",
            loaded.file.name
        );
        if session.shared.strict {
            return Err(Failure::Message(message));
        }
        output::remark("warning", &message);
    }
    let trials = trial::run(
        &cases,
        &Examiner::new(&loaded.grammar),
        task,
        &session.budget,
    );
    Ok(Tested {
        condition: loaded.reading.doubt().map(|it| it.condition()),
        name: loaded.file.name,
        beside,
        cases,
        trials,
    })
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let task = if arguments.update {
        Task::Update
    } else {
        Task::Compare
    };
    let mut exit = Exit::Yes;
    let mut suites = String::new();
    for path in &arguments.file {
        let own = match test(path, task, session) {
            Ok(tested) => {
                suites += &tested.junit();
                output::finish(
                    &if arguments.json {
                        tested.json()
                    } else {
                        tested.text()
                    },
                    tested.exit(),
                )?
            }
            Err(failure) => {
                suites += &report::junit_error(&files::shown(path), &failure);
                output::report(failure)
            }
        };
        exit = exit.max(own);
    }
    if let Some(path) = &arguments.junit {
        let xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n{suites}</testsuites>\n"
        );
        files::write_safely(path, xml.as_bytes()).map_err(|why| {
            Failure::Message(format!(
                "{}: the report cannot be written: {why}",
                files::shown(path)
            ))
        })?;
    }
    Ok(exit)
}
