//! `gramscope test`

use super::exit::Failure;
use super::exit::{Exit, Outcome};
use super::given::Given;
use super::output;
use super::session::{Session, tokenize};
use crate::files::examples::{self, Case, Source};
use crate::files::{self, MAX_DOCUMENT_BYTES};

use crate::grammar::spelling::line_number;
use crate::language::{Examiner, Grounds, Verdict};
use crate::present::explanation;
use crate::present::rich::counted;
use crate::present::rich::plain;
use crate::recognize::Chart;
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

/// What is wrong with an example, and how the command should end for it.
fn fault(
    case: &Case,
    examiner: &Examiner,
    session: &Session,
) -> Result<Option<(Exit, String)>, Failure> {
    let grammar = examiner.grammar();
    let text = match case.text(MAX_DOCUMENT_BYTES) {
        Ok(text) => text,
        Err(why) => return Ok(Some((Exit::Error, format!("cannot be tried: {why}")))),
    };
    let input = tokenize(grammar, &text)?;
    let right = Verdict::of(case.accept);
    let verdict = examiner.judge().judge(&input, &session.budget);
    if verdict == right {
        return Ok(None);
    }
    if let Verdict::Unknown(stop, searched) = verdict {
        return Ok(Some((
            Exit::Unknown,
            format!("is unknown: {}", explanation::unknown(stop, searched)),
        )));
    }
    let mut problem = format!("is {}, and should be {}", verdict.name(), right.name());
    let chart = || Chart::new(grammar, &input, &session.budget);
    if let Source::File(path) = &case.source
        && let Some(Grounds::Cause(cause)) = examiner.grounds(&input, chart, &session.budget)?
    {
        let given = Given {
            input: input.into(),
            file: Some(files::shown(path)),
        };
        problem = format!(
            "{problem}\n{}",
            plain(given.rejection(grammar, &cause)).trim_end()
        );
    }
    Ok(Some((Exit::No, problem)))
}

fn test(path: &Path, session: &Session) -> Outcome {
    let loaded = session.load(path)?;
    let examiner = Examiner::new(&loaded.grammar);
    let cases = examples::cases(&loaded.reading, path.parent().unwrap_or(Path::new("")));
    let name = &loaded.file.name;
    let mut report = String::new();
    let mut passed = 0;
    let mut exit = Exit::Yes;
    for case in &cases {
        let Some((outcome, problem)) = fault(case, &examiner, session)? else {
            passed += 1;
            continue;
        };
        let line = line_number(&loaded.file.text, case.span.start);
        report += &format!("{name}:{line}: {} {problem}\n", case.name);
        exit = exit.max(outcome);
    }
    report += &match cases.len() {
        0 => format!("{name}: no examples; add some with %accept and %reject\n"),
        all => {
            let condition = loaded
                .reading
                .doubt()
                .map_or(String::new(), |it| format!(", if {}", it.condition()));
            format!(
                "{name}: {passed} of {} passed{condition}\n",
                counted(all, "example")
            )
        }
    };
    output::finish(&report, exit)
}
