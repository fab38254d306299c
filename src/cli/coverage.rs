//! `gramscope coverage`

use super::exit::{Exit, Failure, Outcome};
use super::output;
use super::session::Session;
use crate::files::examples::{Case, Source};
use crate::files::trial::{self, Fault, Task};
use crate::grammar::{Helper, RuleId};
use crate::language::Examiner;
use crate::present::rich::{Line, counted, number, plain};
use crate::present::show;
use serde::Serialize;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope coverage Sql.g4\n  gramscope coverage Sql.g4 --input-files queries/*.sql --json"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// Count in this file, and not in the examples; may be given many times
    #[arg(long, value_name = "PATH")]
    input_file: Vec<PathBuf>,
    /// The same for several files at once, as a shell's pattern gives them
    #[arg(long, value_name = "PATH", num_args = 1..)]
    input_files: Vec<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Report<'a> {
    /// How often each rule of `info` is used.
    rules: &'a [usize],
    /// How many inputs had a tree, and how many should have had one and had none.
    counted: usize,
    failed: usize,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let loaded = session.load(&arguments.file)?;
    let grammar = &loaded.grammar;
    let mut cases = Vec::new();
    for path in arguments.input_file.iter().chain(&arguments.input_files) {
        let document = session.document(path)?;
        cases.push(Case {
            source: Source::Text(document.text),
            name: document.name,
            accept: true,
            start: None,
            is_beside: false,
            line: 0,
        });
    }
    if cases.is_empty() {
        cases = super::test::suite_of(&loaded, &arguments.file).cases;
        cases.retain(|case| case.accept && case.source != Source::Conflicts);
    }
    if cases.is_empty() {
        return Err(Failure::saying(
            "there is nothing to count in; name inputs with --input-file, or add examples with %accept",
        ));
    }

    let trials = trial::run(
        &cases,
        &Examiner::new(grammar),
        Task::Count,
        &session.budget,
    );
    let mut exit = Exit::Yes;
    let mut failed = 0;
    for (case, fault) in cases
        .iter()
        .zip(&trials)
        .filter_map(|(case, trial)| Some((case, trial.fault.as_ref()?)))
    {
        output::remark(
            "warning",
            &format!(
                "{} is left out, since it {}",
                case.name,
                fault.in_words(case)
            ),
        );
        exit = exit.max(if let Fault::Unknown(_) = fault {
            Exit::Unknown
        } else {
            Exit::No
        });
        failed += 1;
    }
    let uses = trial::uses(grammar, &trials);
    if arguments.json {
        return session.finish_with_verdict(
            &Report {
                rules: &uses,
                counted: cases.len() - failed,
                failed,
            },
            exit,
        );
    }

    // The rules of a class are its characters, which nobody means to try one by one.
    let written: Vec<RuleId> = grammar
        .rule_ids()
        .filter(|&rule| grammar.helper(grammar.rule(rule).head) != Some(&Helper::Class))
        .collect();
    let places = loaded.rule_lines();
    let mut unused: Vec<RuleId> = written
        .iter()
        .copied()
        .filter(|rule| uses[rule.index()] == 0)
        .collect();
    unused.sort_by_key(|rule| {
        places
            .get(rule.index())
            .map(|place| (&place.file, place.line))
    });
    let line = |&rule: &RuleId| {
        let place = places
            .get(rule.index())
            .map_or(String::new(), |place| format!("{place}: "));
        Line::plain(place)
            .say("unused: ")
            .then(show::rule(grammar, rule))
    };
    let used = written.len() - unused.len();
    let summary = format!(
        "{} of {} used ({}%), by {}",
        number(&used),
        counted(written.len(), "rule"),
        used * 100 / written.len().max(1),
        counted(cases.len() - failed, "input")
    );
    output::finish(
        &plain(unused.iter().map(line).chain([Line::plain(summary)])),
        exit,
    )
}
