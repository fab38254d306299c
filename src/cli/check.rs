//! `gramscope check`

use super::exit::{Exit, Failure, Outcome};
use super::output;
use super::session::{Session, tokenize};
use crate::budget::{Budget, Stop};
use crate::derivation::Invariant;
use crate::derivation::Stopped;
use crate::export::json;
use crate::forest::{Cause, Count, Forest};
use crate::grammar::spelling::visible;
use crate::grammar::{Grammar, Input};
use crate::language::{Judge, Verdict};
use crate::language::{broken_invariant, invariants};
use crate::present::diagnosis;
use crate::present::explanation;
use crate::present::rejection;
use crate::present::rich::{Line, counted};
use crate::recognize::{Algorithm, Chart};
use serde::Serialize;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const MAX_LIST_BYTES: usize = 1 << 30;

/// Answers are printed after this many inputs, or after this long.
const BATCH: usize = 4096;
const PATIENCE: Duration = Duration::from_millis(200);

/// The reason for a rejection costs a whole chart, so it is given only within these bounds.
const MAX_EXPLAINED_TOKENS: usize = 100_000;
const REASON_TIMEOUT: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, clap::ValueEnum)]
enum Choice {
    Auto,
    Ghr,
    Cyk,
    Linear,
}

impl From<Choice> for Algorithm {
    fn from(choice: Choice) -> Self {
        match choice {
            Choice::Auto => Algorithm::Auto,
            Choice::Ghr => Algorithm::Ghr,
            Choice::Cyk => Algorithm::Cyk,
            Choice::Linear => Algorithm::Linear,
        }
    }
}

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope check abc.gram aabbcc abc\n  gramscope check abc.gram \
                  --inputs answers.txt --json\n  gramscope check expr.gram -- -x"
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
    blank: OnceLock<Result<Chart, Stop>>,
    invariants: OnceLock<Vec<Invariant>>,
}

/// What is printed about one input.
#[derive(Serialize)]
struct Report<'a> {
    input: &'a str,
    verdict: &'static str,
    seconds: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    trees: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl Report<'_> {
    fn for_people(&self) -> String {
        let input = if self.input.is_empty() {
            "ε".into()
        } else {
            visible(self.input)
        };
        let mut line = format!("{:8}  {input}", self.verdict);
        if self.verdict == Verdict::Accepted.name()
            && let Some(trees) = &self.trees
        {
            line += &format!("  ({trees} tree{})", if trees == "1" { "" } else { "s" });
        }
        if let Some(reason) = &self.reason {
            line += &format!("  ({reason})");
        }
        line
    }
}

struct Answer {
    line: String,
    exit: Exit,
    /// Why the verdict or the count is unknown.
    stopped: Option<Stopped>,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let list = arguments
        .inputs
        .as_ref()
        .map(|path| session.text(path, MAX_LIST_BYTES))
        .transpose()?;
    let mut inputs: Vec<&str> = arguments.input.iter().map(String::as_str).collect();
    if let Some(list) = &list {
        inputs.extend(list.text.lines());
        let blank = list
            .text
            .lines()
            .rev()
            .take_while(|line| line.trim().is_empty())
            .count();
        if blank > 0 {
            let message = format!(
                "{} ends with {}, and each counts as the string ε; delete any that is not meant",
                list.name,
                counted(blank, "blank line")
            );
            output::remark("note", &message);
        }
    }
    if arguments.count && !grammar.has_chart() {
        let kind = grammar.kind().name();
        output::remark(
            "note",
            &format!(
                "a {kind} grammar has derivations and no count of trees, so accepted strings get \
                 none"
            ),
        );
    }

    let judge = match Judge::with_algorithm(&grammar, arguments.algorithm.into(), &session.budget) {
        // With the budget spent, every answer is `unknown`, and each input still gets its line.
        Err(crate::transform::Error::Stopped(Stop::Time(_))) => Judge::new(&grammar),
        other => other?,
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let checker = Checker {
        arguments: &arguments,
        grammar: &grammar,
        judge,
        cores,
        blank: OnceLock::new(),
        invariants: OnceLock::new(),
    };
    checker.print_answers(&inputs, &session.budget)
}

impl Checker<'_> {
    fn print_answers(&self, mut inputs: &[&str], budget: &Budget) -> Outcome {
        let mut exit = Exit::Yes;
        let mut has_explained_unknown = false;
        while !inputs.is_empty() {
            let answers = self.batch(inputs, budget)?;
            inputs = &inputs[answers.len()..];
            exit = answers
                .iter()
                .map(|answer| answer.exit)
                .fold(exit, Exit::max);
            let lines: String = answers.iter().map(|answer| &*answer.line).collect();
            match output::print(&lines) {
                Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => break,
                other => other?,
            }
            if !has_explained_unknown
                && let Some(stopped) = answers.iter().find_map(|answer| answer.stopped)
            {
                output::remark(
                    "note",
                    &explanation::unknown(stopped.stop, stopped.searched),
                );
                has_explained_unknown = true;
            }
        }
        Ok(exit)
    }

    /// Answers some of the first inputs, on all cores.
    fn batch(&self, inputs: &[&str], budget: &Budget) -> Result<Vec<Answer>, Failure> {
        let cores = self.cores.min(inputs.len());
        if cores == 1 {
            return Ok(vec![self.answer(inputs[0], budget)?]);
        }
        let share = budget
            .clone()
            .with_memory(budget.megabytes().div_ceil(cores));
        let queue = Mutex::new(inputs.iter().enumerate().take(BATCH));
        let done = Mutex::new(Vec::new());
        let began = Instant::now();
        let work = || {
            while let Some((index, text)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
                let answer = self.answer(text, &share);
                done.lock()
                    .unwrap_or_else(PoisonError::into_inner)
                    .push((index, answer));
                if began.elapsed() > PATIENCE {
                    break;
                }
            }
        };
        std::thread::scope(|scope| {
            for _ in 1..cores {
                scope.spawn(work);
            }
            work();
        });

        let mut done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
        done.sort_by_key(|(index, _)| *index);
        let mut answers = Vec::new();
        for (index, answer) in done {
            let answer = answer?;
            // One that had only its share of the memory gets another try alone.
            let lacked_memory = matches!(
                answer.stopped,
                Some(Stopped {
                    stop: Stop::Memory(_),
                    ..
                })
            );
            answers.push(if lacked_memory {
                self.answer(inputs[index], budget)?
            } else {
                answer
            });
        }
        Ok(answers)
    }

    fn chart(&self, input: &Input, budget: &Budget) -> Result<Chart, Stop> {
        let mut chart = self
            .blank
            .get_or_init(|| Chart::new(self.grammar, &Input::default(), budget))
            .clone()?;
        chart.update(input, budget).map(|()| chart)
    }

    /// `None` where no count was asked for, or the grammar has none.
    fn count(
        &self,
        input: &Input,
        verdict: Verdict,
        budget: &Budget,
    ) -> Option<Result<Count, Stop>> {
        match verdict {
            _ if !self.arguments.count => None,
            Verdict::Rejected => Some(Ok(Count::Finite(0_u32.into()))),
            Verdict::Accepted if self.grammar.has_chart() => Some(
                self.chart(input, budget)
                    .and_then(|chart| Forest::new(&chart, budget).count()),
            ),
            Verdict::Accepted | Verdict::Unknown(..) => None,
        }
    }

    fn answer(&self, text: &str, budget: &Budget) -> Result<Answer, Failure> {
        let input = tokenize(self.grammar, text)?;
        let began = Instant::now();
        let verdict = self.judge.judge(&input, budget);
        let seconds = began.elapsed().as_secs_f64();
        let count = self.count(&input, verdict, budget);

        let stopped = match (verdict, &count) {
            (Verdict::Unknown(stop, searched), _) => Some(Stopped { stop, searched }),
            (_, Some(Err(stop))) => Some(Stopped {
                stop: *stop,
                searched: 0,
            }),
            _ => None,
        };
        let (exit, reason) = match stopped {
            Some(Stopped { stop, searched }) => {
                (Exit::Unknown, Some(explanation::unknown(stop, searched)))
            }
            None if verdict == Verdict::Rejected => (
                Exit::No,
                self.reason(&input, budget).map(|line| line.to_string()),
            ),
            None => (Exit::Yes, None),
        };
        let trees =
            count.map(|count| count.map_or("unknown".to_owned(), |count| count.to_string()));
        let report = Report {
            input: text,
            verdict: verdict.name(),
            seconds,
            trees,
            reason,
        };
        let line = if self.arguments.json {
            json::line(&report)
        } else {
            report.for_people()
        };
        Ok(Answer {
            line: line + "\n",
            exit,
            stopped,
        })
    }

    /// Why an input is rejected, where that is cheap to say.
    fn reason(&self, input: &Input, budget: &Budget) -> Option<Line> {
        if let Some(at) = input.first_foreign() {
            return Some(diagnosis::foreign(input, at));
        }
        if self.arguments.json || input.len() > MAX_EXPLAINED_TOKENS {
            return None;
        }
        if !self.grammar.has_chart() {
            let broken = broken_invariant(
                self.invariants.get_or_init(|| invariants(self.grammar)),
                input,
            )?;
            return Some(rejection::broken(self.grammar, input, &broken));
        }
        let budget = budget.clone().with_timeout(REASON_TIMEOUT);
        let cause = Cause::of(&self.chart(input, &budget).ok()?, &budget).ok()??;
        Some(diagnosis::reason(self.grammar, input, &cause))
    }
}
