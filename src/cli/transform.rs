//! `gramscope transform`

use super::exit::{Exit, Failure, Outcome};
use super::output;
use super::session::Session;
use crate::notation::write::lexis;
use crate::notation::{self, MAX_FILE_BYTES, print};
use crate::operations::{Method, Operand, Operation};
use crate::present::advice;
use crate::transform::Stage;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope transform cnf abc.gram --steps\n  gramscope transform \
                  intersect abc.gram --regex '(aa)*b*c*'\n  gramscope transform map abc.gram \
                  --map a=xy --map b=yy"
)]
pub(super) struct Arguments {
    /// What to do
    #[arg(value_enum, value_name = "OP")]
    operation: Operation,
    /// The grammar
    file: PathBuf,
    /// A second grammar, or for `intersect` a JFLAP automaton
    #[arg(conflicts_with_all = ["regex", "map"])]
    other: Option<PathBuf>,
    /// For `intersect`: a regular expression that whole strings must match
    #[arg(
        long,
        value_name = "R",
        conflicts_with = "map",
        allow_hyphen_values = true
    )]
    regex: Option<String>,
    /// For `map`: a terminal and its image; give it once for each terminal
    #[arg(long, value_name = "a=xy", allow_hyphen_values = true)]
    map: Vec<String>,
    /// For `cnf`, `greibach` and `pushdown`: whose construction to follow
    #[arg(long, value_enum, conflicts_with_all = ["other", "regex", "map"])]
    method: Option<Method>,
    /// For `one-nd`: keep a propagating grammar so
    #[arg(long, conflicts_with_all = ["other", "regex", "map", "method"])]
    propagating: bool,
    /// Show each stage, in comments above the result
    #[arg(long)]
    steps: bool,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let loaded = session.load(&arguments.file)?;
    let operand = match (arguments.other, arguments.regex) {
        (Some(path), _) => {
            let file = session.text(&path, MAX_FILE_BYTES)?;
            if arguments.operation == Operation::Intersect && notation::is_automaton(&file.text) {
                let (automaton, diagnostics) = notation::read_automaton(&file.text);
                output::diagnostics(&file.name, &file.text, &diagnostics);
                Operand::Automaton(automaton.ok_or(Failure::Reported)?)
            } else {
                Operand::Grammar(session.load_other(file, &path, None)?)
            }
        }
        (None, Some(regex)) => Operand::Regex(regex),
        (None, None) if arguments.propagating => Operand::Method(Method::Propagating),
        (None, None) if arguments.map.is_empty() => {
            arguments.method.map_or(Operand::None, Operand::Method)
        }
        (None, None) => Operand::Images(arguments.map),
    };
    let transformation = arguments
        .operation
        .apply(&loaded.grammar, &operand, &session.budget)?;
    let result = transformation.result();
    lexis::check_printable(result)
        .map_err(|why| Failure::Message(format!("the result cannot be printed, since {why}")))?;
    for loss in advice::losses_of_transform(&loaded.grammar, result) {
        output::remark("warning", &loss);
    }
    if arguments.operation == Operation::LeftFactor
        && let Some(remark) = advice::after_left_factoring(result, &session.budget)
    {
        output::remark("note", &remark);
    }
    let mut printed = if arguments.steps {
        stages_as_comments(transformation.stages())
    } else {
        String::new()
    };
    printed += &result.to_string();
    if arguments.operation.keeps_language() && session.shared.start.is_none() {
        printed += &print::examples(&loaded.reading);
    }
    output::finish(&printed, Exit::Yes)
}

/// The grammar of the last stage is the result, which follows these.
fn stages_as_comments(stages: &[Stage]) -> String {
    let mut comments = String::new();
    for (number, stage) in (1..).zip(stages) {
        comments += &format!(
            "# Stage {number} of {}: {}\n# {}\n",
            stages.len(),
            stage.title,
            stage.sentence
        );
        comments.extend(
            stage
                .findings
                .iter()
                .map(|finding| format!("# {finding}\n")),
        );
        if number < stages.len() {
            comments.extend(
                stage
                    .grammar
                    .to_string()
                    .lines()
                    .map(|line| format!("#     {line}\n")),
            );
            comments.push('\n');
        }
    }
    comments
}
