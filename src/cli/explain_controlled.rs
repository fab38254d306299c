//! `gramscope explain`, for a grammar with a control.

use super::exit::{Exit, Outcome};
use super::explain::repair_lines;
use super::session::Session;
use super::{derive, output};
use crate::budget::Stop;
use crate::derivation::Found;
use crate::export::json;
use crate::export::steps::{self, Format};
use crate::forest::Cause;
use crate::grammar::Kind;
use crate::grammar::{Grammar, Input};
use crate::language::{Examiner, Rejection};
use crate::present::rich::counted;
use crate::present::rich::{Line, plain};
use crate::present::{diagnosis, rejection};
use crate::recognize::Chart;

pub(super) fn accepted(
    grammar: &Grammar,
    input: &Input,
    found: &Found,
    as_json: bool,
    session: &Session,
) -> Outcome {
    if as_json {
        let report = json::Explanation {
            verdict: "accepted",
            ..json::Explanation::default()
        };
        return session.finish_with_verdict(&report, Exit::Yes);
    }
    let which = if found.is_shortest {
        "a shortest derivation"
    } else {
        "this derivation, which may not be the shortest,"
    };
    let steps = steps::shown(grammar, &found.derivation).count() - 1;
    let opening = match grammar.kind() {
        Kind::Pushdown => format!("this run has {}", counted(steps, "move")),
        // The search counts each head of a rule as a step.
        Kind::Scattered => format!("this derivation has {}", counted(steps, "step")),
        _ => format!("{which} has {steps} steps"),
    };
    output::print(&format!("accepted: {opening}\n\n"))?;
    derive::print(
        grammar,
        input,
        &found.derivation,
        Format::Text.into(),
        session,
    )
}

/// `chart` is that of the rules without their control.
pub(super) fn rejected(
    examiner: &Examiner,
    input: &Input,
    chart: Result<Chart, Stop>,
    as_json: bool,
    session: &Session,
) -> Outcome {
    let grammar = examiner.grammar();
    let budget = &session.budget;
    let Rejection {
        invariant,
        attempt,
        last_rule,
    } = Rejection::new(examiner, input, budget);
    let reason = rejection::reason_within(grammar, input, invariant.as_ref(), budget);
    let repairs = examiner.repairs(input, || None, budget);
    if as_json {
        let steps = attempt.derivation.steps_from(0_u32.into());
        let report = json::Explanation {
            verdict: "rejected",
            reason: Some(reason.to_string()),
            cause: None,
            repairs: Some(json::Repair::all(grammar, &repairs)),
            invariant: invariant.map(|broken| json::Invariant::new(grammar, &broken)),
            attempt: Some(
                steps
                    .map(|step| json::StepJson::new(grammar, &step))
                    .collect(),
            ),
        };
        return session.finish_with_verdict(&report, Exit::No);
    }

    let mut opening = vec![Line::plain("rejected: ").then(reason)];
    opening.extend(last_rule.map(|rule| rejection::last_rule(grammar, rule)));
    if input.first_foreign().is_none()
        && grammar.has_single_heads()
        && let Some(cause) = Cause::of(&chart?, budget)?
    {
        opening.push(
            Line::plain("The rules do not derive it even without their control: ")
                .then(diagnosis::reason(grammar, input, &cause)),
        );
    }
    opening.extend([
        Line::default(),
        Line::plain(if grammar.pushdown().is_some() {
            "the best run"
        } else {
            "the best attempt"
        }),
    ]);
    output::print(&plain(opening))?;
    derive::print(
        grammar,
        input,
        &attempt.derivation,
        Format::Text.into(),
        session,
    )?;
    let mut ending =
        vec![Line::plain("It fails here: ").then(rejection::fate(grammar, input, &attempt))];
    ending.extend(repair_lines(grammar, input, &repairs));
    output::finish(&plain(ending), Exit::No)
}
