//! `gramscope explain`

use super::exit::{Exit, Failure, Outcome};
use super::given::Given;
use super::input::InputArguments;
use super::session::Session;
use super::{explain_controlled, output};
use crate::budget::{Budget, Stop};

use crate::export::json;

use crate::forest::{Cause, Impasse, Question, Why};
use crate::grammar::{Capability, Grammar, Input};
use crate::language::{Evidence, Examiner, Repair, Verdict};
use crate::present::rich::{Line, counted, plain};
use crate::present::{diagnosis, explanation, precedence, show};
use crate::recognize::Chart;
use std::path::PathBuf;

/// Of a long path, so many steps are shown at each end.
const SHOWN_AT_EACH_END: usize = 6;
const MAX_ROWS: usize = 24;
const MAX_COLUMN: usize = 40;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope explain abc.gram abbcc\n  gramscope explain abc.gram \
                  abbcc --symbol B --span 1..5"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    #[command(flatten)]
    input: InputArguments,
    /// Ask about this nonterminal, and not the start symbol
    #[arg(long, value_name = "X")]
    symbol: Option<String>,
    /// Ask about the tokens between two positions, and not the whole string
    #[arg(long, value_name = "I..J", value_parser = span)]
    span: Option<(usize, usize)>,
    /// Print the verdict, its cause and its repairs as JSON
    #[arg(long)]
    json: bool,
}

fn span(text: &str) -> Result<(usize, usize), &'static str> {
    let ends = text
        .split_once("..")
        .and_then(|(from, to)| from.parse().ok().zip(to.parse().ok()));
    ends.filter(|(from, to)| from <= to)
        .ok_or("write two positions in order, such as 1..4")
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let grammar = session.load(&arguments.file)?.grammar;
    let given = arguments.input.read(&grammar, session)?;
    let input = &given.input;
    if arguments.symbol.is_some() || arguments.span.is_some() {
        let without_flags = |refusal| Failure::refusing(refusal, "leave out --symbol and --span");
        grammar.require(Capability::Parts).map_err(without_flags)?;
    }
    let question = question(&arguments, &grammar, input)?;
    let budget = &session.budget;
    let examiner = Examiner::new(&grammar);
    let is_whole = question == whole(&grammar, input);
    let chart = if is_whole {
        examiner.chart(input, budget)
    } else {
        Chart::new(&grammar, input, budget)
    };
    let rules_derive = chart
        .as_ref()
        .map(Chart::rules_derive_input)
        .map_err(|&stop| stop);
    let chart = match (examiner.examine(input, rules_derive, budget), chart) {
        (Evidence::Derivation(found), _) => {
            return explain_controlled::accepted(&grammar, input, &found, arguments.json, session);
        }
        (Evidence::Precedence(found), _)
            if arguments.symbol.is_none() && arguments.span.is_none() =>
        {
            return overruled(&grammar, &given, found, arguments.json, session);
        }
        (Evidence::RuledOut { .. }, chart) => {
            return explain_controlled::rejected(&examiner, input, chart, arguments.json, session);
        }
        (Evidence::Unknown(stopped), _) if arguments.json || !grammar.serves(Capability::Chart) => {
            return unknown(stopped.stop, stopped.searched, arguments.json);
        }
        (_, Err(stop)) if arguments.json => return unknown(stop, 0, true),
        (
            Evidence::Forest | Evidence::Cause | Evidence::Precedence(_) | Evidence::Unknown(_),
            chart,
        ) => chart?,
    };
    if !arguments.json && is_whole && chart.rules_derive_input() {
        session.remark_on_precedence(&chart, input);
    }
    let explainer = Explainer {
        chart,
        examiner,
        input,
        given: &given,
        budget,
    };
    if arguments.json {
        explainer.print_json(question, session)
    } else {
        explainer.print(question)
    }
}

/// The rules derive the input, and precedence leaves none of its trees.
fn overruled(
    grammar: &Grammar,
    given: &Given,
    impasse: Impasse,
    as_json: bool,
    session: &Session,
) -> Outcome {
    if as_json {
        let report = json::Explanation {
            verdict: Verdict::Rejected.name(),
            reason: Some(precedence::reason(grammar, &given.input, impasse).to_string()),
            repairs: Some(Vec::new()),
            ..json::Explanation::default()
        };
        return session.finish_with_verdict(&report, Exit::No);
    }
    let mut lines = given.impasse(grammar, impasse);
    lines[0] = Line::plain("rejected: ").then(lines[0].clone());
    lines.push(Line::plain(
        "The rules derive it, but precedence leaves none of its trees.",
    ));
    output::finish(&plain(lines), Exit::No)
}

fn whole(grammar: &Grammar, input: &Input) -> Question {
    Question {
        nonterminal: grammar.start(),
        from: 0,
        to: input.len(),
    }
}

fn question(arguments: &Arguments, grammar: &Grammar, input: &Input) -> Result<Question, Failure> {
    let (from, to) = arguments.span.unwrap_or((0, input.len()));
    if to > input.len() {
        return Err(Failure::Message(format!(
            "the last position of this string is {}",
            input.len()
        )));
    }
    let nonterminal = match &arguments.symbol {
        Some(name) => grammar.starting_at(name).map_err(Failure::Message)?.start(),
        None => grammar.start(),
    };
    Ok(Question {
        nonterminal,
        from,
        to,
    })
}

/// Lines in two columns, indented.
fn table(rows: Vec<[Line; 2]>) -> impl Iterator<Item = Line> {
    let with_detail = rows.iter().filter(|[_, detail]| detail.width() > 0);
    let column = with_detail
        .map(|[line, _]| line.width())
        .max()
        .unwrap_or(0)
        .min(MAX_COLUMN);
    rows.into_iter().map(move |[line, detail]| {
        Line::plain("  ")
            .then(line.padded(column))
            .say("   ")
            .then(detail)
    })
}

pub(super) fn repair_lines(grammar: &Grammar, input: &Input, repairs: &[Repair]) -> Vec<Line> {
    if repairs.is_empty() {
        return Vec::new();
    }
    let rows = repairs.iter().map(|repair| {
        [
            diagnosis::edit_in_words(grammar, input, repair),
            diagnosis::outcome(grammar, input, repair),
        ]
    });
    [Line::default(), Line::plain("repairs")]
        .into_iter()
        .chain(table(rows.collect()))
        .collect()
}

struct Explainer<'a> {
    chart: Chart,
    examiner: Examiner,
    input: &'a Input,
    given: &'a Given,
    budget: &'a Budget,
}

impl Explainer<'_> {
    fn is_whole(&self, question: Question) -> bool {
        question == whole(self.chart.grammar(), self.input)
    }

    fn cause(&self, question: Question) -> Result<Option<Cause>, Stop> {
        if self.is_whole(question) {
            return Cause::of(&self.chart, self.budget);
        }
        Ok(Cause::within(&self.chart, question, self.budget)?
            .map(|cause| cause.shifted(question.from)))
    }

    /// Only a whole input can be repaired.
    fn repairs(&self, question: Question, cause: &Cause) -> Vec<Repair> {
        if self.is_whole(question) {
            let diagnosed = || Some((self.chart.clone(), cause));
            self.examiner.repairs(self.input, diagnosed, self.budget)
        } else {
            Vec::new()
        }
    }

    fn print_json(&self, question: Question, session: &Session) -> Outcome {
        let grammar = self.chart.grammar();
        let cause = match self.cause(question) {
            Ok(cause) => cause,
            Err(stop) => return unknown(stop, 0, true),
        };
        let report = json::Explanation {
            verdict: Verdict::of(cause.is_none()).name(),
            reason: cause.as_ref().map(|cause| {
                diagnosis::reason_within(grammar, self.input, cause, question.to).to_string()
            }),
            cause: cause.as_ref().map(|cause| json::Cause::new(grammar, cause)),
            repairs: cause
                .as_ref()
                .map(|cause| json::Repair::all(grammar, &self.repairs(question, cause))),
            ..json::Explanation::default()
        };
        session.finish_with_verdict(&report, if cause.is_none() { Exit::Yes } else { Exit::No })
    }

    fn print(&self, question: Question) -> Outcome {
        let cause = self.cause(question)?;
        let lines = match &cause {
            Some(cause) if self.is_whole(question) => self.rejection(question, cause)?,
            None if self.is_whole(question) => [
                vec![Line::plain("accepted"), Line::default()],
                self.part(question, None)?,
            ]
            .concat(),
            cause => self.part(question, cause.as_ref())?,
        };
        output::finish(
            &plain(lines),
            if cause.is_none() { Exit::Yes } else { Exit::No },
        )
    }

    fn rejection(&self, question: Question, cause: &Cause) -> Result<Vec<Line>, Stop> {
        let grammar = self.chart.grammar();
        let mut lines = self.given.rejection(grammar, cause);
        lines[0] = Line::plain("rejected: ").then(lines[0].clone());
        lines.extend(diagnosis::alternatives(grammar, cause));
        lines.extend(self.path(cause));
        // Without a path or a near miss, the rules of the start symbol are all that there is to
        // show.
        if let Some(failing) = cause
            .failing_rule(grammar)
            .map(|(_, question, _)| question)
            .or(cause.path.is_empty().then_some(question))
        {
            lines.push(Line::default());
            lines.extend(self.rule_by_rule(failing)?);
        }
        lines.extend(repair_lines(
            grammar,
            self.input,
            &self.repairs(question, cause),
        ));
        Ok(lines)
    }

    fn path(&self, cause: &Cause) -> Vec<Line> {
        let grammar = self.chart.grammar();
        let stops = diagnosis::stops(grammar, cause);
        if stops.is_empty() {
            return Vec::new();
        }
        let row = |stop: &diagnosis::PathStep| [stop.item(grammar), stop.matched(self.input)];
        let skipped = stops.len().saturating_sub(2 * SHOWN_AT_EACH_END);
        let rows = if skipped > 1 {
            let gap = [
                Line::plain(format!("… {} more", counted(skipped, "rule"))),
                Line::default(),
            ];
            let last = &stops[SHOWN_AT_EACH_END + skipped..];
            stops[..SHOWN_AT_EACH_END]
                .iter()
                .map(row)
                .chain([gap])
                .chain(last.iter().map(row))
                .collect()
        } else {
            stops.iter().map(row).collect()
        };
        [Line::default(), Line::plain("path")]
            .into_iter()
            .chain(table(rows))
            .collect()
    }

    /// The rules of a nonterminal over a substring, its cause if it fails, and what its cell holds.
    fn part(&self, question: Question, cause: Option<&Cause>) -> Result<Vec<Line>, Stop> {
        let grammar = self.chart.grammar();
        let Question { from, to, .. } = question;
        let mut lines = self.rule_by_rule(question)?;
        if let Some(cause) = cause {
            lines.extend([
                Line::default(),
                Line::plain("cause: ")
                    .then(diagnosis::reason_within(grammar, self.input, cause, to)),
            ]);
        }
        let items = self.chart.reader().cell(from, to).items;
        let count = counted(items.len(), explanation::item_noun(grammar));
        lines.extend([
            Line::default(),
            Line::plain(format!("cell {from}..{to} holds {count}")),
        ]);
        lines.extend(
            items
                .iter()
                .take(MAX_ROWS)
                .map(|&item| Line::plain("  ").then(show::item(grammar, item))),
        );
        Ok(lines)
    }

    fn rule_by_rule(&self, question: Question) -> Result<Vec<Line>, Stop> {
        let grammar = self.chart.grammar();
        let why = Why::ask(&self.chart, question, self.budget)?;
        let rows = explanation::rows(&self.chart, self.input, &why, self.budget);
        let hidden = rows.len().saturating_sub(MAX_ROWS);
        let mut lines = vec![
            explanation::headline(grammar, self.input, &why)
                .say(format!(" ({}..{})", question.from, question.to)),
        ];
        lines.extend(
            explanation::remark(grammar, &why).map(|remark| Line::plain("  ").then(remark)),
        );
        lines.extend(table(
            rows.into_iter()
                .take(MAX_ROWS)
                .map(|row| [row.line, row.detail])
                .collect(),
        ));
        if hidden > 0 {
            lines.push(Line::plain(format!(
                "  … and {hidden} more that came less close"
            )));
        }
        Ok(lines)
    }
}

pub(super) fn unknown(stop: Stop, searched: usize, as_json: bool) -> Outcome {
    let why = explanation::unknown(stop, searched);
    let text = if as_json {
        json::line(&json::Explanation {
            verdict: "unknown",
            reason: Some(why),
            ..json::Explanation::default()
        })
    } else {
        format!("unknown: {why}")
    };
    output::finish(&(text + "\n"), Exit::Unknown)
}
