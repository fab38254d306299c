//! What a student is told about an answer. It speaks only of their own grammar, and so does not give
//! the reference away.

use super::questions::{reach, text};
use super::{diagnosis, show};
use crate::budget::{Budget, Steps};
use crate::forest::{BigUint, Cause, Forest};
use crate::grammar::{Capability, Grammar, RuleId};
use crate::questions::equivalence::Relation;
use crate::questions::grading::{Breach, Mark, Requirement};
use crate::recognize::Chart;

const EXPLAINING_STEPS: Steps = Steps::millions(10);
/// So many rules of a derivation are named.
const MAX_RULES: usize = 6;

fn chart(answer: &Grammar, word: &str, budget: &Budget) -> Option<(crate::grammar::Input, Chart)> {
    let input = answer
        .tokenize(word)
        .ok()
        .filter(|_| answer.serves(Capability::Forest))?;
    let chart = Chart::new(answer, &input, budget).ok()?;
    Some((input, chart))
}

fn missing(answer: &Grammar, word: &str, budget: &Budget) -> String {
    let why = || {
        let (input, chart) = chart(answer, word, budget).filter(|_| !word.is_empty())?;
        Some(format!(
            ": {}",
            diagnosis::reason(answer, &input, &Cause::of(&chart, budget).ok()??)
        ))
    };
    if answer.is_context_free() && !answer.productive()[answer.start().index()] {
        return format!(
            "Your grammar derives no word at all, since no derivation from {} can end.",
            answer.name(answer.start())
        );
    }
    format!(
        "Your grammar should derive {}, but does not{}.",
        text(word),
        why().unwrap_or_default()
    )
}

fn extra(answer: &Grammar, word: &str, budget: &Budget) -> String {
    let how = || {
        let (_, chart) = chart(answer, word, budget)?;
        let tree = Forest::new(&chart, budget)
            .tree(&BigUint::default())
            .ok()??;
        let mut rules: Vec<RuleId> = Vec::new();
        // In the order of a leftmost derivation.
        let mut waiting = vec![tree.nodes().first()?];
        while let Some(node) = waiting.pop() {
            waiting.extend(node.children().rev().map(|child| &tree.nodes()[child]));
            let is_new = |rule: &RuleId| !rules.contains(rule);
            let is_written = |rule: &RuleId| answer.helper(answer.rule(*rule).head).is_none();
            rules.extend(node.rule_id().filter(is_new).filter(is_written));
        }
        let named: Vec<String> = rules
            .iter()
            .take(MAX_RULES)
            .map(|&it| show::rule(answer, it).to_string())
            .collect();
        Some(format!(
            ", by {}{}",
            named.join("; "),
            if rules.len() > MAX_RULES {
                " and others"
            } else {
                ""
            }
        ))
    };
    format!(
        "Your grammar should not derive {}, but does{}.",
        text(word),
        how().unwrap_or_default()
    )
}

fn unmet(answer: &Grammar, requirement: Requirement, breach: &Breach) -> String {
    let form = match requirement {
        Requirement::Cnf => "in Chomsky normal form",
        Requirement::Greibach => "in Greibach normal form",
        Requirement::RightLinear => "right-linear",
        Requirement::Linear => "linear",
        Requirement::Ll1 => "LL(1)",
        Requirement::Unambiguous => "unambiguous",
        Requirement::NoEpsilon => "free of ε rules",
        Requirement::NoLeftRecursion => "free of left recursion",
    };
    let why = match breach {
        Breach::Rule(rule) => format!("see the rule {}", show::rule(answer, *rule)),
        Breach::Conflict(head) => format!(
            "the next token does not tell which rule of {} to take",
            answer.name(*head)
        ),
        Breach::Ambiguous(word) => format!("{} has two trees", text(word)),
        Breach::Kind => format!("it is {}", answer.kind().noun()),
    };
    format!("It is not {form}: {why}.")
}

pub(crate) fn feedback(answer: &Grammar, mark: &Mark, budget: &Budget) -> String {
    let budget = &budget.for_steps(EXPLAINING_STEPS);
    let mut sentences = match &mark.relation {
        Relation::Equal(_) => vec!["The language is right.".to_owned()],
        Relation::Undecided { equal_below } => {
            let covered = reach(*equal_below).map_or(String::new(), |it| {
                format!(" It is right for all words of {it}.")
            });
            vec![format!(
                "No mistake was found, but that is no proof.{covered}"
            )]
        }
        Relation::Different([lacking, added]) => {
            let lacks = lacking.first().map(|word| missing(answer, word, budget));
            lacks
                .into_iter()
                .chain(added.first().map(|word| extra(answer, word, budget)))
                .collect()
        }
    };
    sentences.extend(
        mark.unmet
            .iter()
            .map(|(requirement, breach)| unmet(answer, *requirement, breach)),
    );
    sentences.extend(
        mark.is_ambiguity_open
            .then(|| "No word with two trees was found, but that is no proof.".to_owned()),
    );
    sentences.join(" ")
}
