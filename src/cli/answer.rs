//! What `check` says about one input.

use super::exit::{Exit, Failure};
use super::given::Given;

use crate::budget::{Budget, Steps, Stop};
use crate::derivation::Stopped;
use crate::export::json;
use crate::forest::{Cause, Count, Forest, impasse};
use crate::grammar::spelling::{Place, visible};
use crate::grammar::{Capability, Grammar, Input};
use crate::language::{Blockage, Examiner, Grounds, Judge, Verdict};
use crate::present::rich::{Line, plain};
use crate::present::{diagnosis, explanation, precedence, rejection};
use crate::recognize::Chart;
use serde::Serialize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Instant;

/// The cause of a rejection costs a whole chart, which may take far longer than the verdict. So it
/// is given only within so many steps, and some more for each token.
const CAUSE_STEPS: Steps = Steps::millions(35);
const CAUSE_STEPS_PER_TOKEN: usize = 3000;

/// Precedence is looked at unasked only up to so many tokens, since that is slower than the verdict.
const MAX_TOKENS_FOR_REMARK: usize = 2000;

#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub text: &'a str,
    pub file: Option<&'a str>,
}

#[derive(Clone, Copy)]
pub(super) struct AnswerOptions<'a> {
    pub count: bool,
    pub json: bool,
    /// What a verdict takes for granted, if the reading of the grammar is in doubt.
    pub condition: Option<&'a str>,
}

pub(super) struct Answerer<'a> {
    grammar: &'a Grammar,
    judge: Judge,
    options: AnswerOptions<'a>,
    /// The chart of ε, whose tables the charts of all inputs share.
    blank: OnceLock<Result<Chart, Stop>>,
    examiner: Examiner,
    /// A table that is too large for a remark is not begun again for each input.
    has_given_up_remarks: AtomicBool,
}

pub(super) struct Answer {
    pub line: String,
    pub exit: Exit,
    /// Why the verdict or the count is unknown.
    pub stopped: Option<Stopped>,
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    input: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<&'a str>,
    verdict: &'static str,
    length: usize,
    seconds: f64,
    doubtful: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    trees: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trees_by_precedence: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<Place>,
}

impl Report<'_> {
    fn for_people(&self, condition: Option<&str>) -> String {
        let line = self.without_condition();
        let Some(condition) = condition else {
            return line;
        };
        // An excerpt of the input may follow the first line.
        let (first, rest) = line.split_at(line.find('\n').unwrap_or(line.len()));
        format!("{first}  (if {}){rest}", visible(condition))
    }

    fn without_condition(&self) -> String {
        let subject = self.file.or(self.input).filter(|text| !text.is_empty());
        let mut line = format!("{:8}  {}", self.verdict, visible(subject.unwrap_or("ε")));
        if self.verdict == Verdict::Accepted.name()
            && let Some(trees) = &self.trees
        {
            let plural = if trees == "1" { "" } else { "s" };
            let fewer = self
                .trees_by_precedence
                .as_ref()
                .filter(|&left| left != trees);
            let left = fewer.map_or(String::new(), |left| format!("; precedence leaves {left}"));
            line += &format!("  ({trees} tree{plural}{left})");
        }
        match (&self.reason, self.file) {
            // It has the place and an excerpt.
            (Some(reason), Some(file)) if reason.starts_with(file) => {
                format!("{:8}  {reason}", self.verdict)
            }
            (Some(reason), _) => format!("{line}  ({reason})"),
            (None, _) => line,
        }
    }
}

impl<'a> Answerer<'a> {
    pub fn new(grammar: &'a Grammar, judge: Judge, options: AnswerOptions<'a>) -> Self {
        Answerer {
            grammar,
            judge,
            options,
            blank: OnceLock::new(),
            examiner: Examiner::new(grammar),
            has_given_up_remarks: AtomicBool::new(false),
        }
    }

    pub fn answer(
        &self,
        Subject { text, file }: Subject,
        budget: &Budget,
    ) -> Result<Answer, Failure> {
        let given = Given::new(self.grammar, text, file.map(str::to_owned))?;
        let input = &given.input;
        let began = Instant::now();
        let verdict = self.judge.judge(input, budget);
        let seconds = began.elapsed().as_secs_f64();
        let count = self.count(input, verdict, budget);
        let stopped = match (verdict, &count) {
            (Verdict::Unknown(stop, searched), _) => Some(Stopped { stop, searched }),
            (_, &Some(Err(stop))) => Some(Stopped { stop, searched: 0 }),
            _ => None,
        };

        let mut report = Report {
            input: file.is_none().then_some(text),
            file,
            verdict: verdict.name(),
            length: input.len(),
            doubtful: self.options.condition.is_some(),
            seconds,
            trees: count.map(|count| count.map_or("unknown".to_owned(), |count| count.to_string())),
            reason: stopped.map(|Stopped { stop, searched }| explanation::unknown(stop, searched)),
            error: None,
            trees_by_precedence: None,
        };
        if verdict == Verdict::Accepted
            && self.grammar.has_precedence()
            && !self.grammar.obeys_precedence()
        {
            self.add_precedence(input, &mut report, budget);
        }
        if verdict == Verdict::Rejected {
            let allowed = CAUSE_STEPS.plus(CAUSE_STEPS_PER_TOKEN * input.len());
            self.explain(&given, &mut report, &budget.for_steps(allowed));
        }
        let line = if self.options.json {
            json::line(&report)
        } else {
            report.for_people(self.options.condition)
        };
        let exit = match (stopped, verdict) {
            (Some(_), _) => Exit::Unknown,
            (None, Verdict::Rejected) => Exit::No,
            (None, _) => Exit::Yes,
        };
        Ok(Answer {
            line: line + "\n",
            exit,
            stopped,
        })
    }

    fn blank(&self, budget: &Budget) -> Result<&Chart, Stop> {
        let blank = self
            .blank
            .get_or_init(|| Chart::new(self.grammar, &Input::default(), budget));
        blank.as_ref().map_err(|&stop| stop)
    }

    fn chart(&self, input: &Input, budget: &Budget) -> Result<Chart, Stop> {
        let mut chart = self.blank(budget)?.clone();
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
            _ if !self.options.count => None,
            Verdict::Rejected => Some(Ok(Count::Finite(0_u32.into()))),
            Verdict::Accepted if self.judge.has_forced_tree(input, budget) == Ok(true) => {
                Some(Ok(Count::Finite(1_u32.into())))
            }
            Verdict::Accepted if self.grammar.serves(Capability::Forest) => Some(
                self.chart(input, budget)
                    .and_then(|chart| Forest::new(&chart, budget).count()),
            ),
            Verdict::Accepted | Verdict::Unknown(..) => None,
        }
    }

    /// Says what `--precedence` would make of an accepted input.
    fn add_precedence(&self, input: &Input, report: &mut Report, budget: &Budget) {
        let is_short = input.len() <= MAX_TOKENS_FOR_REMARK;
        if self.options.count && (is_short || report.trees.as_deref() != Some("1")) {
            let left = self
                .chart(input, budget)
                .and_then(|chart| Forest::count_by_precedence(&chart, budget));
            report.trees_by_precedence = left.ok().flatten().map(|count| count.to_string());
        }
        if self.options.json
            || !is_short
            || report.reason.is_some()
            || self.has_given_up_remarks.load(Relaxed)
        {
            return;
        }
        let budget = budget.for_steps(precedence::REMARK_STEPS);
        match self
            .blank(&budget)
            .and_then(|blank| impasse(blank.trie(), input.tokens(), &budget))
        {
            Ok(found) => {
                let why = found.map(|found| precedence::reason(self.grammar, input, found));
                report.reason = why.map(|why| format!("--precedence rejects it: {why}"));
            }
            Err(_) => self.has_given_up_remarks.store(true, Relaxed),
        }
    }

    /// Programs get the place, and people the cause.
    fn explain(&self, given: &Given, report: &mut Report, budget: &Budget) {
        let input = &given.input;
        let foreign = input.first_foreign();
        let blockage = self.examiner.blockage(input, budget).ok().flatten();
        if self.options.json
            && blockage.is_none()
            && self.grammar.obeys_precedence()
            && let Ok(Some(Grounds::Precedence(found))) =
                self.examiner
                    .grounds(input, || self.chart(input, budget), budget)
        {
            report.error = Some(Place::of(
                input.text(),
                input.bytes(found.at, found.at).start,
            ));
            report.reason = Some(precedence::reason(self.grammar, input, found).to_string());
            return;
        }
        if self.options.json {
            let furthest = || match &blockage {
                Some(found) => Some(found.at),
                None => Cause::furthest(&self.chart(input, budget).ok()?, budget).ok(),
            };
            let at = self
                .grammar
                .serves(Capability::Chart)
                .then(furthest)
                .flatten();
            let first = at.into_iter().chain(foreign).min();
            report.error = first.map(|at| Place::of(input.text(), input.bytes(at, at).start));
            report.reason =
                foreign.map(|at| diagnosis::foreign(self.grammar, input, at).to_string());
            return;
        }
        let of_foreign = || Some(given.foreign(self.grammar, foreign?));
        // In a file the first fault matters most, and in a short string the plainest.
        let cause = || {
            let place = || Some(given.blockage(blockage.as_ref()?.at));
            self.cause(given, blockage.as_ref(), budget).or_else(place)
        };
        let lines = match given.file {
            Some(_) => cause().or_else(of_foreign),
            None => of_foreign().or_else(cause),
        };
        report.reason = lines.map(|lines| plain(lines).trim_end().to_owned());
    }

    fn cause(
        &self,
        given: &Given,
        blockage: Option<&Blockage>,
        budget: &Budget,
    ) -> Option<Vec<Line>> {
        let input = &given.input;
        let chart = || match blockage {
            Some(found) => self.examiner.chart_of(input, found, budget),
            None => self.chart(input, budget),
        };
        match self.examiner.grounds(input, chart, budget).ok()?? {
            Grounds::Cause(cause) => Some(given.rejection(self.grammar, &cause)),
            Grounds::Precedence(found) => Some(given.impasse(self.grammar, found)),
            // A token outside the alphabet is a plainer reason than any count.
            Grounds::NoDerivation(_) if input.first_foreign().is_some() => None,
            Grounds::NoDerivation(_) if self.grammar.pushdown().is_some() => {
                Some(vec![rejection::reason_within(
                    self.grammar,
                    input,
                    None,
                    budget,
                )])
            }
            Grounds::NoDerivation(broken) => {
                Some(vec![rejection::broken(self.grammar, input, &broken?)])
            }
        }
    }
}
