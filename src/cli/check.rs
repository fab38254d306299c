//! `gramscope check`

use super::session::{Session, tokenize};
use super::{Exit, Failure, Outcome, output};
use crate::budget::{Budget, Stop};
use crate::export::rich::Line;
use crate::export::{explanation, json};
use crate::forest::{self, Count, Forest};
use crate::grammar::spelling::visible;
use crate::grammar::{Grammar, Input};
use crate::language::{Judge, Verdict};
use crate::recognize::{Algorithm, Chart};
use serde_json::json;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const MAX_LIST_BYTES: usize = 1 << 30;

/// Answers are printed after this many inputs, or after this long.
const BATCH: usize = 4096;
const PATIENCE: Duration = Duration::from_millis(200);

/// The reason for a rejection costs a whole chart, so only shorter inputs get one.
const MAX_EXPLAINED_TOKENS: usize = 2000;

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    Auto,
    Ghr,
    Cyk,
    Linear,
}

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope check abc.gram aabbcc abc\n  gramscope check abc.gram --inputs answers.txt --json\n  gramscope check expr.gram -- -x"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The strings; write "" or ε for the empty one
    #[arg(required_unless_present = "inputs")]
    input: Vec<String>,
    /// Read more strings from a file, one a line; - is standard input
    #[arg(long, value_name = "PATH")]
    inputs: Option<PathBuf>,
    /// How to decide
    #[arg(long, value_enum, default_value = "auto")]
    algorithm: Choice,
    /// Count the trees too
    #[arg(long)]
    count: bool,
    /// Print one line of JSON for each string
    #[arg(long)]
    json: bool,
}

struct Checker<'a> {
    arguments: &'a Arguments,
    grammar: &'a Grammar,
    judge: Judge,
    cores: usize,
    /// The chart of ε, whose tables the charts of all inputs share.
    blank: std::sync::OnceLock<Result<Chart, Stop>>,
}

struct Answer {
    line: String,
    exit: Exit,
    /// Why the verdict or the count is unknown.
    stop: Option<(Stop, usize)>,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let list = arguments.inputs.as_ref().map(|path| session.text(path, MAX_LIST_BYTES)).transpose()?;
    let inputs: Vec<&str> =
        arguments.input.iter().map(String::as_str).chain(list.iter().flat_map(|list| list.text.lines())).collect();
    if arguments.count && grammar.program().is_some() {
        output::remark(
            "note",
            "a programmed grammar has derivations and no count of trees, so accepted strings get none",
        );
    }
    let algorithm = [Algorithm::Auto, Algorithm::Ghr, Algorithm::Cyk, Algorithm::Linear][arguments.algorithm as usize];
    let judge = match Judge::with_algorithm(&grammar, algorithm, &session.budget) {
        // With the budget spent, every answer is `unknown`, and each input still gets its line.
        Err(crate::transform::Error::Stopped(Stop::Time(_))) => Judge::new(&grammar),
        other => other?,
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let checker = Checker { arguments: &arguments, grammar: &grammar, judge, cores, blank: Default::default() };
    let (mut exit, mut rest, mut explained) = (Exit::Yes, &inputs[..], false);
    while !rest.is_empty() {
        let answers = checker.batch(rest, &session.budget)?;
        rest = &rest[answers.len()..];
        exit = answers.iter().map(|answer| answer.exit).fold(exit, Exit::max);
        match output::print(&answers.iter().map(|answer| &*answer.line).collect::<String>()) {
            Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => break,
            other => other?,
        }
        if let Some((stop, searched)) = answers.iter().find_map(|answer| answer.stop).filter(|_| !explained) {
            output::remark("note", &explanation::unknown(stop, searched));
            explained = true;
        }
    }
    Ok(exit)
}

impl Checker<'_> {
    /// Answers some of the first inputs, on all cores.
    fn batch(&self, inputs: &[&str], budget: &Budget) -> Result<Vec<Answer>, Failure> {
        let cores = self.cores.min(inputs.len());
        if cores == 1 {
            return Ok(vec![self.answer(inputs[0], budget)?]);
        }
        let share = budget.clone().with_memory(budget.megabytes().div_ceil(cores));
        let (queue, done, began) =
            (Mutex::new(inputs.iter().enumerate().take(BATCH)), Mutex::new(Vec::new()), Instant::now());
        let work = || {
            while let Some((index, text)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
                let answer = self.answer(text, &share);
                done.lock().unwrap_or_else(PoisonError::into_inner).push((index, answer));
                if began.elapsed() > PATIENCE {
                    break;
                }
            }
        };
        std::thread::scope(|scope| {
            (1..cores).for_each(|_| drop(scope.spawn(work)));
            work();
        });
        let mut done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
        done.sort_by_key(|(index, _)| *index);
        let settle = |(index, answer): (usize, Result<Answer, Failure>)| match answer {
            // It had only its share of the memory, so it gets another try alone.
            Ok(Answer { stop: Some((Stop::Memory(_), _)), .. }) => self.answer(inputs[index], budget),
            other => other,
        };
        done.into_iter().map(settle).collect()
    }

    fn chart(&self, input: &Input, budget: &Budget) -> Result<Chart, Stop> {
        let mut chart = self.blank.get_or_init(|| Chart::new(self.grammar, &Input::default(), budget)).clone()?;
        chart.update(input, budget).map(|()| chart)
    }

    fn answer(&self, text: &str, budget: &Budget) -> Result<Answer, Failure> {
        let input = tokenize(self.grammar, text)?;
        let began = Instant::now();
        let verdict = self.judge.judge(&input, budget);
        let seconds = began.elapsed().as_secs_f64();
        let trees = match verdict {
            Verdict::Rejected if self.arguments.count => Some(Ok(Count::Finite(0_u32.into()))),
            Verdict::Accepted if self.arguments.count && self.grammar.program().is_none() => {
                Some(self.chart(&input, budget).and_then(|chart| Forest::new(&chart, budget).count()))
            }
            _ => None,
        };
        let (exit, stop) = match (verdict, &trees) {
            (Verdict::Unknown(stop, searched), _) => (Exit::Unknown, Some((stop, searched))),
            (_, Some(Err(stop))) => (Exit::Unknown, Some((*stop, 0))),
            (Verdict::Rejected, _) => (Exit::No, None),
            (Verdict::Accepted, _) => (Exit::Yes, None),
        };
        let trees = trees.map(|trees| trees.map_or("unknown".to_owned(), |count| count.to_string()));
        let reason = match (stop, input.first_foreign()) {
            (Some((stop, searched)), _) => Some(explanation::unknown(stop, searched)),
            (_, Some(at)) => {
                Some(explanation::failure(self.grammar, &input, &forest::Failure::Foreign { at }).to_string())
            }
            _ if verdict == Verdict::Rejected && !self.arguments.json => {
                self.reason(&input, budget).map(|line| line.to_string())
            }
            _ => None,
        };
        let line = if self.arguments.json {
            let mut value = json!({ "input": text, "verdict": verdict.name(), "seconds": seconds });
            [("trees", trees), ("reason", reason)]
                .into_iter()
                .filter(|(_, text)| text.is_some())
                .for_each(|(key, text)| value[key] = text.into());
            json::line(&value)
        } else {
            let trees = trees
                .filter(|_| verdict == Verdict::Accepted)
                .map(|trees| format!("{trees} tree{}", if trees == "1" { "" } else { "s" }));
            let notes: String = [trees, reason].into_iter().flatten().map(|note| format!("  ({note})")).collect();
            format!("{:8}  {}{notes}", verdict.name(), if text.is_empty() { "ε".into() } else { visible(text) })
        };
        Ok(Answer { line: line + "\n", exit, stop })
    }

    fn reason(&self, input: &Input, budget: &Budget) -> Option<Line> {
        let explainable = input.len() <= MAX_EXPLAINED_TOKENS && self.grammar.program().is_none();
        let chart = explainable.then(|| self.chart(input, budget).ok())??;
        Some(explanation::failure(self.grammar, input, &forest::Failure::of(&chart)?))
    }
}
