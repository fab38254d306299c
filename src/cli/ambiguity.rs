//! `gramscope ambiguity`

use super::effort::EffortArgument;
use super::exit::{Exit, Failure, Outcome};
use super::output;
use super::session::{Loaded, Session};
use crate::grammar::{Capability, RuleId};
use crate::notation::FileLine;
use crate::present::rich::{Line, plain};
use crate::present::{advice, questions, show};
use crate::questions::ambiguity::{Ambiguity, Witness, decide};
use serde::Serialize;
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramscope ambiguity expr.gram\n  gramscope ambiguity c.y --precedence --all"
)]
pub(super) struct Arguments {
    /// The grammar
    file: PathBuf,
    /// Give a word for each cause, and not only the first
    #[arg(long)]
    all: bool,
    /// Print the steps of a proof
    #[arg(long)]
    why: bool,
    #[command(flatten)]
    effort: EffortArgument,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Default, Serialize)]
struct Report<'a> {
    verdict: &'static str,
    text: Option<&'a str>,
    witnesses: Vec<Cause<'a>>,
    method: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Vec<String>>,
    unambiguous_below: Option<usize>,
}

#[derive(Serialize)]
struct Cause<'a> {
    text: &'a str,
    rules: Vec<usize>,
    lines: Vec<usize>,
}

fn line_of(loaded: &Loaded, rule: RuleId) -> Option<FileLine> {
    loaded.rule_lines().into_iter().nth(rule.index())
}

fn witness_lines(loaded: &Loaded, witness: &Witness) -> Vec<Line> {
    let grammar = &loaded.grammar;
    let mut lines = vec![
        Line::default(),
        questions::ambiguity_cause(grammar, witness),
    ];
    for rule in witness.rules() {
        let place = line_of(loaded, rule).map_or(String::new(), |line| format!("{line}: "));
        lines.push(Line::plain(format!("  {place}")).then(show::rule(grammar, rule)));
    }
    lines.push(Line::default());
    lines.extend(
        questions::two_trees(grammar, witness)
            .into_iter()
            .map(|line| Line::plain("  ").then(line)),
    );
    lines
}

pub(super) fn run(arguments: Arguments, session: &Session) -> Outcome {
    let loaded = session.load(&arguments.file)?;
    let grammar = &loaded.grammar;
    grammar.require(Capability::Forest).map_err(|refusal| {
        Failure::refusing(refusal, "`derive` shows one derivation of a string")
    })?;
    let answer = decide(
        grammar,
        arguments.all,
        arguments.effort.times(1.0),
        &session.budget,
    )
    .unwrap_or_else(|stop| {
        output::remark("unknown", &advice::stop(stop));
        Ambiguity::Undecided {
            unambiguous_below: 0,
        }
    });
    let condition = session
        .condition()
        .map_or(String::new(), |it| format!(", if {it}"));
    let mut report = Report::default();
    let mut lines = Vec::new();
    let exit = match &answer {
        Ambiguity::Unambiguous(proof) => {
            let method = questions::unambiguity_method(proof);
            lines.push(Line::plain(format!("unambiguous: {method}{condition}")));
            report.steps = arguments.why.then(|| questions::unambiguity_steps(proof));
            lines.extend(report.steps.iter().flatten().map(Line::plain));
            (report.verdict, report.method) = ("unambiguous", Some(method));
            Exit::Yes
        }
        Ambiguity::Ambiguous(witnesses) => {
            for witness in witnesses {
                let text = witness.input.text();
                lines.extend((!lines.is_empty()).then(Line::default));
                lines.push(Line::plain(format!(
                    "ambiguous: {} has two trees{condition}",
                    questions::text(text)
                )));
                lines.extend(witness_lines(&loaded, witness));
                let rules = witness.rules();
                let lines = rules
                    .iter()
                    .filter_map(|&rule| Some(line_of(&loaded, rule)?.line))
                    .collect();
                report.witnesses.push(Cause {
                    text,
                    rules: rules.iter().map(|it| it.index()).collect(),
                    lines,
                });
            }
            if grammar.has_precedence() && !grammar.obeys_precedence() {
                lines.extend([
                    Line::default(),
                    Line::plain("The precedence lines were left aside; --precedence heeds them."),
                ]);
            }
            (report.verdict, report.text) =
                ("ambiguous", report.witnesses.first().map(|it| it.text));
            Exit::No
        }
        &Ambiguity::Undecided { unambiguous_below } => {
            let covered = questions::reach(unambiguous_below)
                .map_or(String::new(), |it| format!("; no word of {it} has two"));
            lines.push(Line::plain(format!(
                "undecided: neither a word with two trees nor a proof was found{covered}{condition}"
            )));
            lines.push(Line::plain("--effort 10 searches ten times as long."));
            (report.verdict, report.unambiguous_below) = ("undecided", Some(unambiguous_below));
            Exit::Unknown
        }
    };
    if arguments.json {
        session.finish_with_verdict(&report, exit)
    } else {
        output::finish(&plain(lines), exit)
    }
}
