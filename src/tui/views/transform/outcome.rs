//! A transform's stages as lines to show, and the check of its result. This runs on a worker.

use super::Given;
use crate::budget::Budget;
use crate::export::rich::{Line, Tone, counted};
use crate::export::show;
use crate::grammar::Grammar;
use crate::language::{self, Comparison};
use crate::notation::{self, print};
use crate::operations::{Operand, Operation};
use crate::tui::analysis::Model;
use crate::tui::views::read_other;
use rustc_hash::FxHashSet;
use std::time::Duration;

/// The result is held to the original on words up to this long, for up to this time.
const CHECKED_LENGTH: usize = 8;
const CHECK_TIMEOUT: Duration = Duration::from_secs(2);

pub(super) struct Shown {
    pub title: &'static str,
    pub sentence: &'static str,
    /// The rules before and after, each marked if the other side lacks it.
    pub sides: [Vec<Line>; 2],
    pub changes: [usize; 2],
}

pub(super) struct Outcome {
    pub stages: Vec<Shown>,
    pub grammar: Grammar,
    /// The result as a file.
    pub text: String,
}

fn operand(given: Option<&Given>) -> Result<Operand, String> {
    Ok(match given {
        None => Operand::None,
        Some(Given::Regex(regex)) => Operand::Regex(regex.clone()),
        Some(Given::Images(pairs)) => Operand::Images(shell_words::split(pairs).map_err(|error| error.to_string())?),
        Some(Given::File(source)) => match source.text()?.0 {
            text if notation::is_automaton(&text) => {
                let (automaton, diagnostics) = notation::read_automaton(&text);
                Operand::Automaton(
                    automaton.ok_or_else(|| diagnostics.last().map(ToString::to_string).unwrap_or_default())?,
                )
            }
            _ => Operand::Grammar(read_other(source)?),
        },
    })
}

fn rules(grammar: &Grammar) -> Vec<Line> {
    let with_fields = |rule: usize| show::rule(grammar, rule).then(show::fields(grammar, rule));
    match grammar.program() {
        Some(_) => (0..grammar.rules().len()).map(with_fields).collect(),
        None => print::heads(grammar)
            .flat_map(|head| grammar.rules_of(head))
            .map(|&rule| show::rule(grammar, rule))
            .collect(),
    }
}

impl Outcome {
    pub fn new(model: &Model, operation: Operation, given: Option<&Given>, budget: &Budget) -> Result<Self, String> {
        let transformation =
            operation.apply(&model.grammar, &operand(given)?, budget).map_err(|error| error.to_string())?;
        let (mut before, mut stages) = (rules(&model.grammar), Vec::new());
        for stage in transformation.stages() {
            budget.hold(stage.grammar.size() * 400 * transformation.stages().len()).map_err(|stop| stop.to_string())?;
            let after = rules(&stage.grammar);
            let marked = |own: &[Line], other: &[Line], sign: &str, tone: Tone| {
                let other: FxHashSet<String> = other.iter().map(Line::to_string).collect();
                let lines: Vec<Line> = own
                    .iter()
                    .map(|line| {
                        Line::of(if other.contains(&line.to_string()) { "  " } else { sign }, tone).then(line.clone())
                    })
                    .collect();
                (lines.iter().filter(|line| line.parts[0].0 == sign).count(), lines)
            };
            let ((removed, left), (added, right)) =
                (marked(&before, &after, "- ", Tone::Bad), marked(&after, &before, "+ ", Tone::Good));
            stages.push(Shown {
                title: stage.title,
                sentence: stage.sentence,
                sides: [left, right],
                changes: [removed, added],
            });
            before = after;
        }
        let examples = if operation.keeps_language() { print::examples(&model.examples) } else { String::new() };
        Ok(Outcome {
            stages,
            text: format!("{}{examples}", transformation.result()),
            grammar: transformation.result().clone(),
        })
    }
}

pub(super) fn check(before: &Grammar, after: &Grammar, keeps_language: bool, budget: &Budget) -> Line {
    let budget = budget.clone().with_timeout(CHECK_TIMEOUT);
    if !keeps_language {
        let listed = language::words(after, CHECKED_LENGTH, 12, &budget);
        let words = Line::joined(
            listed.words.iter().map(|word| Line::of(show::spelled(after, word), Tone::Terminal)),
            ", ",
            Tone::Dim,
        );
        let none = if listed.stop.is_some() {
            "No word of the result was found in the time.".to_owned()
        } else {
            format!("The result has no word of up to {CHECKED_LENGTH} tokens.")
        };
        return if listed.words.is_empty() {
            Line::dim(none)
        } else {
            Line::dim("The new language begins: ").then(words)
        };
    }
    let agree = |length: usize| {
        Line::mark(true)
            .say(format!("The result and the original agree on all words of up to {}.", counted(length, "token")))
    };
    match language::compare(before, after, CHECKED_LENGTH, &budget) {
        Comparison::Equal => agree(CHECKED_LENGTH),
        Comparison::Unknown(_, 0) => Line::of("? ", Tone::Doubt).say("The two could not be compared in the time."),
        Comparison::Unknown(_, length) => agree(length - 1),
        Comparison::OnlyInFirst(word) | Comparison::OnlyInSecond(word) => {
            Line::mark(false).say(format!("They differ on {}.", show::spelled(before, &word)))
        }
    }
}
