//! `gramscope check`

use super::answer::{Answer, AnswerOptions, Answerer, Subject};
use super::exit::{Exit, Failure, Outcome};
use super::output;
use super::session::Session;
use crate::budget::{Budget, Stop};
use crate::derivation::Stopped;
use crate::grammar::Capability;
use crate::language::Judge;
use crate::present::explanation;
use crate::present::rich::counted;
use crate::recognize::Algorithm;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const MAX_LIST_BYTES: usize = 1 << 30;

/// Answers are printed after this many inputs, or after this long.
const BATCH: usize = 4096;
const PATIENCE: Duration = Duration::from_millis(200);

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
                  --inputs answers.txt --json\n  gramscope check json.gram --input-file data.json\n  gramscope check expr.gram -- -x"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The strings; write "" or ε for the empty one
    #[arg(required_unless_present_any = ["inputs", "input_file", "input_files"])]
    input: Vec<String>,
    /// Read more strings from a file, one a line; - is standard input
    #[arg(long, value_name = "PATH")]
    inputs: Option<PathBuf>,
    /// Read those lines as `words` prints them, with escapes such as \n, and ε for the empty string
    #[arg(long, requires = "inputs")]
    escaped: bool,
    /// Take a whole file as one more string; may be given many times
    #[arg(long, value_name = "PATH")]
    input_file: Vec<PathBuf>,
    /// The same for several files at once, as a shell's pattern gives them
    #[arg(long, value_name = "PATH", num_args = 1..)]
    input_files: Vec<PathBuf>,
    /// Print no verdicts; the exit code tells
    #[arg(long, short, conflicts_with = "json")]
    quiet: bool,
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
    answerer: Answerer<'a>,
    cores: usize,
    is_quiet: bool,
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let list = arguments
        .inputs
        .as_ref()
        .map(|path| session.text(path, MAX_LIST_BYTES))
        .transpose()?;
    let documents = arguments
        .input_file
        .iter()
        .chain(&arguments.input_files)
        .map(|path| session.document(path));
    let documents = documents.collect::<Result<Vec<_>, _>>()?;
    let string = |text| Subject { text, file: None };
    let mut inputs: Vec<Subject> = arguments
        .input
        .iter()
        .map(String::as_str)
        .map(string)
        .collect();
    let escaped_lines = list
        .iter()
        .filter(|_| arguments.escaped)
        .flat_map(|list| list.text.lines());
    let unescaped: Vec<String> = escaped_lines.map(crate::tokenize::unescaped).collect();
    inputs.extend(unescaped.iter().map(String::as_str).map(string));
    if let Some(list) = &list
        && !arguments.escaped
    {
        inputs.extend(list.text.lines().map(string));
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
    inputs.extend(documents.iter().map(|document| Subject {
        text: &document.text,
        file: Some(&document.name),
    }));
    if arguments.count
        && let Err(refusal) = grammar.require(Capability::Forest)
    {
        let message = format!("{}, so accepted strings get none", refusal.reason());
        output::remark("note", &message);
    }

    let judge = match Judge::with_algorithm(&grammar, arguments.algorithm.into(), &session.budget) {
        // With the budget spent, every answer is `unknown`, and each input still gets its line.
        Err(crate::transform::Error::Stopped(Stop::Time(_))) => Judge::new(&grammar),
        other => other?,
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let options = AnswerOptions {
        count: arguments.count,
        json: arguments.json,
        condition: session.condition(),
    };
    let checker = Checker {
        answerer: Answerer::new(&grammar, judge, options),
        cores,
        is_quiet: arguments.quiet,
    };
    checker.print_answers(&inputs, &session.budget)
}

impl Checker<'_> {
    fn print_answers(&self, mut inputs: &[Subject], budget: &Budget) -> Outcome {
        let mut exit = Exit::Yes;
        let mut has_explained_unknown = false;
        while !inputs.is_empty() {
            let answers = self.batch(inputs, budget)?;
            inputs = &inputs[answers.len()..];
            exit = answers
                .iter()
                .map(|answer| answer.exit)
                .fold(exit, Exit::max);
            let lines: String = answers
                .iter()
                .filter(|_| !self.is_quiet)
                .map(|answer| &*answer.line)
                .collect();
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
    fn batch(&self, inputs: &[Subject], budget: &Budget) -> Result<Vec<Answer>, Failure> {
        let cores = self.cores.min(inputs.len());
        if cores == 1 {
            return Ok(vec![self.answerer.answer(inputs[0], budget)?]);
        }
        let share = budget
            .clone()
            .with_memory(budget.megabytes().div_ceil(cores));
        let queue = Mutex::new(inputs.iter().enumerate().take(BATCH));
        let done = Mutex::new(Vec::new());
        let began = Instant::now();
        let work = || {
            while let Some((index, text)) = queue.lock().ok().and_then(|mut queue| queue.next()) {
                let answer = self.answerer.answer(*text, &share);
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
                self.answerer.answer(inputs[index], budget)?
            } else {
                answer
            });
        }
        Ok(answers)
    }
}
