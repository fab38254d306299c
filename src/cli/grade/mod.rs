//! `gramscope grade`

mod report;

use super::effort::EffortArgument;
use super::exit::{Exit, Failure, Outcome};
use super::output;
use super::session::Session;
use crate::budget::Budget;
use crate::files;
use crate::grammar::spelling::line_number;
use crate::grammar::{Grammar, Lexis};
use crate::notation::{Hints, read_regex};
use crate::present::advice;
use crate::present::feedback::feedback;
use crate::questions::Effort;
use crate::questions::equivalence::Relation;
use crate::questions::grading::{Mark, Requirement};
use report::{Format, Judgement, Row, Status};
use rustc_hash::FxHashMap;
use std::path::{Path, PathBuf};

/// A class has many answers, so each gets this share of the effort that `compare` makes.
const SHARE_OF_EFFORT: f64 = 0.4;

/// A class of characters with up to so many is spelt out in the alphabet of the answers.
const MAX_LETTERS: usize = 256;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope grade solution.gram answers/*\n  gramscope grade --regex '(ab)*' --require right-linear --format csv answers/*"
)]
pub(super) struct Arguments {
    /// The reference, and then the answers; with --regex, only the answers
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A regular expression as the reference
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    regex: Option<String>,
    /// A form that each answer must have: cnf, greibach, right-linear, linear, ll1, unambiguous,
    /// no-epsilon or no-left-recursion
    #[arg(long, value_name = "FORM", value_parser = requirement)]
    require: Vec<Requirement>,
    /// How to print the marks
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    effort: EffortArgument,
}

fn requirement(name: &str) -> Result<Requirement, String> {
    let found = Requirement::ALL.into_iter().find(|it| it.name() == name);
    found.ok_or_else(|| {
        format!(
            "the forms are {}",
            Requirement::ALL.map(Requirement::name).join(", ")
        )
    })
}

/// The terminals of the reference, where an answer would type them as they are.
fn alphabet(reference: &Grammar) -> Option<Vec<String>> {
    match reference.lexis() {
        Lexis::Names => Some(
            reference
                .terminals()
                .map(|it| reference.name(it).to_owned())
                .collect(),
        ),
        Lexis::Characters(alphabet)
            if alphabet
                .atoms()
                .iter()
                .all(|it| it.set.len() <= MAX_LETTERS) =>
        {
            Some(
                alphabet
                    .atoms()
                    .iter()
                    .flat_map(|it| it.set.letters())
                    .map(String::from)
                    .collect(),
            )
        }
        Lexis::Characters(_) | Lexis::Tokens(_) => None,
    }
}

/// An answer as it was read, and what its reading takes for granted if that is in doubt.
struct Answer {
    grammar: Grammar,
    condition: Option<String>,
}

fn read(path: &Path, hints: &Hints, session: &Session) -> Result<Answer, String> {
    let (text, _) =
        files::read_text(path).map_err(|error| format!("The file cannot be read: {error}."))?;
    let reading = files::read_grammar(&text, Some(path), None, hints, &session.budget);
    let reading =
        reading.map_err(|stop| format!("The file was not read: {}.", advice::stop(stop)))?;
    let doubt = reading.doubt();
    let forbidden = reading
        .diagnostics
        .iter()
        .find(|it| it.is_doubt() && session.shared.strict);
    if let Some(fault) = reading.first_error().or(forbidden) {
        return Err(format!(
            "Line {}: {fault}; {}.",
            line_number(&text, fault.span.start),
            advice::help(fault)
        ));
    }
    let condition = doubt.map(|doubt| doubt.condition());
    let grammar = reading.grammar.ok_or("The file has no grammar.")?;
    Ok(Answer {
        grammar: grammar.obeying_precedence(session.shared.precedence),
        condition,
    })
}

fn judge(
    reference: &Grammar,
    answer: &Grammar,
    required: &[Requirement],
    effort: Effort,
    budget: &Budget,
) -> Judgement {
    let mark = match Mark::new(reference, answer, required, effort, budget) {
        Ok(mark) => mark,
        Err(stop) => {
            return Judgement::unreadable(format!("It was not judged: {}.", advice::stop(stop)));
        }
    };
    let feedback = feedback(answer, &mark, budget);
    let (status, [missing, extra]) = match mark.relation {
        Relation::Equal(_) => (Status::Proved, Default::default()),
        Relation::Undecided { .. } => (Status::Agrees, Default::default()),
        Relation::Different(texts) => (Status::Wrong, texts),
    };
    Judgement {
        status,
        missing,
        extra,
        unmet: mark.unmet.iter().map(|(it, _)| it.name()).collect(),
        feedback,
    }
}

pub(super) fn run(mut arguments: Arguments, session: &Session) -> Outcome {
    let reference = match &arguments.regex {
        Some(regex) => read_regex(regex).map_err(Failure::Message)?,
        None => session.load(&arguments.files.remove(0))?.grammar,
    };
    if arguments.files.is_empty() {
        return Err(Failure::Message(
            "there is nothing to grade; name the answers after the reference".into(),
        ));
    }
    let mut hints = session.shared.hints();
    hints.alphabet = hints.alphabet.or_else(|| alphabet(&reference));
    let answers: Vec<Result<Answer, String>> = arguments
        .files
        .iter()
        .map(|path| read(path, &hints, session))
        .collect();

    // Answers with the same rules are judged once.
    let mut numbers = FxHashMap::default();
    let mut distinct: Vec<&Grammar> = Vec::new();
    let mut number = |grammar| {
        let new = || {
            distinct.push(grammar);
            distinct.len() - 1
        };
        *numbers
            .entry(Grammar::to_string(grammar))
            .or_insert_with(new)
    };
    let places: Vec<Result<usize, &String>> = answers
        .iter()
        .map(|it| it.as_ref().map(|it| number(&it.grammar)))
        .collect();
    let effort = arguments.effort.times(SHARE_OF_EFFORT);
    let quiet = session.budget.without_progress();
    let judgements = files::on_all_cores(distinct.len(), &session.budget, |it| {
        judge(&reference, distinct[it], &arguments.require, effort, &quiet)
    });

    let row = |(path, place): (&PathBuf, usize)| {
        let answer = &answers[place];
        let mut judgement = places[place].map_or_else(
            |why| Judgement::unreadable(why.clone()),
            |it| judgements[it].clone(),
        );
        let condition = answer.as_ref().ok().and_then(|it| it.condition.as_deref());
        judgement
            .feedback
            .extend(condition.map(|it| format!(" This holds if {it}.")));
        Row {
            file: path.to_string_lossy().into_owned(),
            judgement,
            doubtful: condition.or(session.condition()).is_some(),
        }
    };
    let rows: Vec<Row> = arguments.files.iter().zip(0..).map(row).collect();
    let exit = if rows.iter().all(|row| row.judgement.is_right()) {
        Exit::Yes
    } else {
        Exit::No
    };
    output::finish(&report::print(&rows, arguments.format)?, exit)
}
