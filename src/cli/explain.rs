//! `gramscope explain`

use super::exit::{Exit, Failure, Outcome};
use super::session::{Session, tokenize};
use super::{derive, output};
use crate::budget::Stop;
use crate::derivation::{self, Derivation};
use crate::export::steps::Format;
use crate::forest::{self, Question, Why};
use crate::grammar::{Grammar, Input};
use crate::language::{Judge, nearest};
use crate::present::rich::{Line, counted, plain};
use crate::present::{explanation, show};
use crate::recognize::Chart;
use std::path::PathBuf;
use std::time::Duration;

/// The explanation follows a failure down this many levels, and shows the first and the last few.
const MAX_DEPTH: usize = 2000;
const SHOWN_AT_EACH_END: usize = 5;
const MAX_ROWS: usize = 24;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope explain abc.gram abbcc\n  gramscope explain abc.gram \
                  abbcc --symbol B --span 1..5"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// The string
    input: String,
    /// Ask about this nonterminal, and not the start symbol
    #[arg(long, value_name = "X")]
    symbol: Option<String>,
    /// Ask about the tokens between two positions, and not the whole string
    #[arg(long, value_name = "I..J", value_parser = span)]
    span: Option<(usize, usize)>,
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
    let input = tokenize(&grammar, &arguments.input)?;
    if !grammar.has_chart() {
        if arguments.symbol.is_some() || arguments.span.is_some() {
            return Err(Failure::Message(
                "in a programmed grammar a part has no meaning without its control; leave out \
                 --symbol and --span"
                    .into(),
            ));
        }
        return programmed(&grammar, &input, session);
    }
    let chart = Chart::new(&grammar, &input, &session.budget)?;
    let (from, to) = arguments.span.unwrap_or((0, input.len()));
    if to > input.len() {
        return Err(Failure::Message(format!(
            "the last position of this string is {}",
            input.len()
        )));
    }
    let nonterminal = arguments
        .symbol
        .map_or(Ok(grammar.start()), |name| {
            grammar.starting_at(&name).map(|it| it.start())
        })
        .map_err(Failure::Message)?;
    let question = Question {
        nonterminal,
        from,
        to,
    };
    let trail = follow(&chart, question, session)?;
    let mut lines = Vec::new();
    if question == Question::whole(&chart) {
        match forest::Failure::of(&chart) {
            Some(failure) => lines.extend(rejection(
                &grammar,
                &input,
                explanation::failure(&grammar, &input, &failure),
                session,
            )),
            None => lines.push(Line::plain("accepted")),
        }
        lines.push(Line::default());
    }
    for (depth, why) in trail.iter().enumerate() {
        match trail.len().saturating_sub(2 * SHOWN_AT_EACH_END) {
            skipped if !(SHOWN_AT_EACH_END..SHOWN_AT_EACH_END + skipped).contains(&depth) => {
                lines.extend(level(&grammar, &input, why))
            }
            skipped if depth == SHOWN_AT_EACH_END => lines.extend([
                Line::plain(format!("… {} more", counted(skipped, "level"))),
                Line::default(),
            ]),
            _ => {}
        }
    }
    let items = chart.reader().cell(from, to).items;
    lines.push(Line::plain(format!(
        "cell {from}..{to} holds {}",
        counted(items.len(), "dotted conjunct")
    )));
    lines.extend(
        items
            .iter()
            .take(MAX_ROWS)
            .map(|&item| Line::plain("  ").then(show::item(&grammar, item))),
    );
    output::finish(
        &plain(lines),
        if trail[0].holds { Exit::Yes } else { Exit::No },
    )
}

/// The answer, and then the answers for the parts that fail, one inside the other.
fn follow(chart: &Chart, mut question: Question, session: &Session) -> Result<Vec<Why>, Stop> {
    let mut trail: Vec<Why> = Vec::new();
    while trail.len() < MAX_DEPTH && trail.iter().all(|why| why.question != question) {
        let why = trail.push_mut(Why::ask(chart, question, &session.budget)?);
        let Some(rule) = why.most_telling() else {
            break;
        };
        let conjunct = rule.telling_conjunct();
        let is_negated = chart.grammar().rule(rule.id).conjuncts[conjunct].negated;
        match rule.conjuncts[conjunct].culprit {
            Some(culprit) if !why.holds && !is_negated => question = culprit,
            _ => break,
        }
    }
    Ok(trail)
}

fn level(grammar: &Grammar, input: &Input, why: &Why) -> Vec<Line> {
    let rows = explanation::rows(grammar, input, why);
    let width = rows
        .iter()
        .take(MAX_ROWS)
        .filter(|row| row.conjunct.is_some())
        .map(|row| row.line.width())
        .max()
        .unwrap_or(0)
        .min(40);
    let mut lines = vec![
        explanation::headline(grammar, input, why)
            .say(format!(" ({}..{})", why.question.from, why.question.to)),
    ];
    lines.extend(explanation::remark(grammar, why).map(|remark| Line::plain("  ").then(remark)));
    lines.extend(rows.iter().take(MAX_ROWS).map(|row| {
        Line::plain("  ")
            .then(row.line.clone().padded(width))
            .say("   ")
            .then(row.detail.clone())
    }));
    lines.extend((rows.len() > MAX_ROWS).then(|| {
        Line::plain(format!(
            "  … and {} more that came less close",
            rows.len() - MAX_ROWS
        ))
    }));
    lines.push(Line::default());
    lines
}

fn rejection(grammar: &Grammar, input: &Input, reason: Line, session: &Session) -> Vec<Line> {
    let budget = session.budget.clone().with_timeout(Duration::from_secs(1));
    let near: Vec<String> = nearest(grammar, &Judge::new(grammar), input.tokens(), 3, &budget)
        .iter()
        .map(|word| show::word(grammar, word))
        .collect();
    let mut lines = vec![Line::plain("rejected: ").then(reason)];
    lines.extend(
        (!near.is_empty()).then(|| Line::plain(format!("nearest accepted: {}", near.join("   ")))),
    );
    lines
}

fn programmed(grammar: &Grammar, input: &Input, session: &Session) -> Outcome {
    match Derivation::find(grammar, input, &session.budget) {
        derivation::Outcome::Found(found) => {
            output::print(&format!(
                "accepted: a shortest derivation has {} steps\n\n",
                found.length()
            ))?;
            derive::print(grammar, input, &found, Format::Text, session)
        }
        derivation::Outcome::Unknown(stop, searched) => output::finish(
            &format!("unknown: {}\n", explanation::unknown(stop, searched)),
            Exit::Unknown,
        ),
        derivation::Outcome::Impossible => {
            let mut lines = rejection(
                grammar,
                input,
                explanation::exhausted(grammar, input),
                session,
            );
            lines.push(
                match forest::Failure::of(&Chart::new(grammar, input, &session.budget)?) {
                    Some(failure) => {
                        Line::plain("The rules do not derive it even without their fields: ")
                            .then(explanation::failure(grammar, input, &failure))
                    }
                    None => Line::plain(
                        "The rules would derive it without their fields, so it is the control \
                         that rules it out.",
                    ),
                },
            );
            output::finish(&plain(lines), Exit::No)
        }
    }
}
