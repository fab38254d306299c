//! A transform's stages as lines to show, and the check of its result. This runs on a worker.

use crate::budget::{Budget, Steps};
use crate::grammar::{Control, Grammar};
use crate::language::{self, Comparison};
use crate::notation::write::lexis;
use crate::notation::{self, print};
use crate::operations::{Method, Operand, Operation};
use crate::present::rich::{Line, Tone, counted};
use crate::present::{advice, show};
use crate::tui::workspace::{Location, Model};
use rustc_hash::FxHashSet;

/// The result is held to the original on words up to this long, within so many steps.
const CHECKED_LENGTH: usize = 8;
const CHECK_STEPS: Steps = Steps::millions(60);
/// So many words of a new language are shown.
const FIRST_WORDS: usize = 12;
/// Roughly what a symbol takes in memory as part of the lines of a stage.
const SYMBOL_BYTES: usize = 400;

/// An operand as the user gave it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Given {
    File(Location),
    Regex(String),
    Images(String),
    Method(Method),
}

impl Given {
    fn read(&self, budget: &Budget) -> Result<Operand, String> {
        let location = match self {
            Given::Method(method) => return Ok(Operand::Method(*method)),
            Given::Regex(regex) => return Ok(Operand::Regex(regex.clone())),
            Given::Images(pairs) => {
                return shell_words::split(pairs)
                    .map(Operand::Images)
                    .map_err(|error| error.to_string());
            }
            Given::File(location) => location,
        };
        let text = location.text()?;
        if !notation::is_automaton(&text) {
            return location.grammar(budget).map(Operand::Grammar);
        }
        let (automaton, diagnostics) = notation::read_automaton(&text);
        automaton.map(Operand::Automaton).ok_or_else(|| {
            diagnostics
                .last()
                .map(ToString::to_string)
                .unwrap_or_default()
        })
    }
}

/// The rules before or after a stage, each marked if the other side lacks it.
pub struct MarkedRules {
    pub rules: Vec<Line>,
    pub changes: usize,
}

impl MarkedRules {
    fn new(own: &[Line], other: &[Line], sign: &Line) -> Self {
        let other: FxHashSet<String> = other.iter().map(Line::to_string).collect();
        let mut side = MarkedRules {
            rules: Vec::new(),
            changes: 0,
        };
        for rule in own {
            let is_change = !other.contains(&rule.to_string());
            side.changes += usize::from(is_change);
            side.rules.push(
                if is_change {
                    sign.clone()
                } else {
                    Line::plain("  ")
                }
                .then(rule.clone()),
            );
        }
        side
    }
}

pub struct Shown {
    pub title: &'static str,
    pub sentence: &'static str,
    /// The sets that it has worked out.
    pub findings: Vec<String>,
    pub before: MarkedRules,
    pub after: MarkedRules,
    pub grammar: Grammar,
}

pub struct Outcome {
    pub stages: Vec<Shown>,
    pub grammar: Grammar,
    /// The result as a file, or why no file can say it.
    pub text: Result<String, String>,
    /// What the result has lost, or has not achieved.
    pub remarks: Vec<String>,
}

fn rules(grammar: &Grammar) -> Vec<Line> {
    match grammar.control() {
        Control::Free => print::heads(grammar)
            .flat_map(|head| grammar.alternatives(head))
            .map(|rule| show::rule(grammar, rule))
            .collect(),
        Control::Matrix(matrices) => matrices
            .all
            .iter()
            .map(|matrix| show::matrix(grammar, matrix))
            .collect(),
        Control::Programmed(_)
        | Control::RandomContext(_)
        | Control::Regular(_)
        | Control::Unrestricted
        | Control::Pushdown(_) => grammar
            .written_rule_ids()
            .map(|rule| show::rule(grammar, rule).then(show::fields(grammar, rule)))
            .collect(),
    }
}

impl Outcome {
    pub fn new(
        model: &Model,
        operation: Operation,
        given: Option<&Given>,
        budget: &Budget,
    ) -> Result<Self, String> {
        let operand = given.map_or(Ok(Operand::None), |given| given.read(budget))?;
        let transformation = operation
            .apply(&model.grammar, &operand, budget)
            .map_err(|error| advice::transform_error(&error))?;
        let mut before = rules(&model.grammar);
        let mut stages = Vec::new();
        for stage in transformation.stages() {
            budget
                .hold(stage.grammar.size() * SYMBOL_BYTES * transformation.stages().len())
                .map_err(advice::stop)?;
            let after = rules(&stage.grammar);
            stages.push(Shown {
                title: stage.title,
                grammar: stage.grammar.clone(),
                sentence: stage.sentence,
                findings: stage.findings.iter().map(ToString::to_string).collect(),
                before: MarkedRules::new(&before, &after, &Line::of("- ", Tone::Bad)),
                after: MarkedRules::new(&after, &before, &Line::of("+ ", Tone::Good)),
            });
            before = after;
        }
        let grammar = transformation.result().clone();
        let examples = if operation.keeps_language() {
            print::examples(&model.reading)
        } else {
            String::new()
        };
        let text = match lexis::check_printable(&grammar) {
            Ok(()) => Ok(format!("{grammar}{examples}")),
            Err(why) => Err(format!("the result cannot be kept, since {why}")),
        };
        let mut remarks = advice::losses_of_transform(&model.grammar, &grammar);
        remarks.extend(text.clone().err());
        if operation == Operation::LeftFactor {
            remarks.extend(advice::after_left_factoring(
                &grammar,
                &budget.for_steps(CHECK_STEPS),
            ));
        }
        Ok(Outcome {
            stages,
            text,
            remarks,
            grammar,
        })
    }
}

pub fn check(before: &Grammar, after: &Grammar, operation: Operation, budget: &Budget) -> Line {
    let budget = budget.for_steps(CHECK_STEPS);
    if operation.keeps_language() {
        compare(before, after, &budget)
    } else {
        first_words(after, &budget)
    }
}

fn compare(before: &Grammar, after: &Grammar, budget: &Budget) -> Line {
    let agree = |length: usize| {
        Line::mark(true).say(format!(
            "The result and the original agree on all words of up to {}.",
            counted(length, "token")
        ))
    };
    match language::compare(before, after, CHECKED_LENGTH, budget) {
        Comparison::Equal => agree(CHECKED_LENGTH),
        Comparison::Unknown(_, 0) => {
            Line::of("? ", Tone::Doubt).say("The two are too large to be compared here.")
        }
        Comparison::Unknown(_, length) => agree(length - 1),
        Comparison::OnlyInFirst(word) | Comparison::OnlyInSecond(word) => {
            Line::mark(false).say(format!("They differ on {}.", show::spelled(before, &word)))
        }
    }
}

fn first_words(grammar: &Grammar, budget: &Budget) -> Line {
    let listed = language::words(grammar, CHECKED_LENGTH, FIRST_WORDS, budget);
    if !listed.words.is_empty() {
        let words = listed
            .words
            .iter()
            .map(|word| Line::of(show::spelled(grammar, word), Tone::Terminal));
        Line::dim("The new language begins: ").then(Line::joined(words, ", ", Tone::Dim))
    } else if listed.stop.is_some() {
        Line::dim("No word of the result was found by a short search.")
    } else {
        Line::dim(format!(
            "The result has no word of up to {CHECKED_LENGTH} tokens."
        ))
    }
}
