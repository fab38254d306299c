//! `gramscope explain`, for a grammar with a control.

use super::exit::{Exit, Outcome};
use super::explain::{MAX_REPAIRS, repair_lines, unknown};
use super::session::Session;
use super::{derive, output};
use crate::derivation::{self, Derivation, Found};
use crate::export::json;
use crate::export::steps::Format;
use crate::forest::Cause;
use crate::grammar::{Grammar, Input};
use crate::language::{Judge, Rejection, nearest_repairs};
use crate::present::rich::{Line, plain};
use crate::present::{diagnosis, rejection};
use crate::recognize::Chart;

pub(super) fn run(grammar: &Grammar, input: &Input, as_json: bool, session: &Session) -> Outcome {
    match Derivation::find_quickly(grammar, input, &session.budget) {
        Ok(_) if as_json => {
            let report = json::Explanation {
                verdict: "accepted",
                ..json::Explanation::default()
            };
            output::finish(&(json::line(&report) + "\n"), Exit::Yes)
        }
        Ok(Found {
            derivation,
            is_shortest,
        }) => {
            let which = if is_shortest {
                "a shortest derivation"
            } else {
                "this derivation, which may not be the shortest,"
            };
            output::print(&format!(
                "accepted: {which} has {} steps\n\n",
                derivation.length()
            ))?;
            derive::print(grammar, input, &derivation, Format::Text, session)
        }
        Err(derivation::Outcome::Unknown(stop, searched)) => unknown(stop, searched, as_json),
        Err(_) => rejected(grammar, input, as_json, session),
    }
}

fn rejected(grammar: &Grammar, input: &Input, as_json: bool, session: &Session) -> Outcome {
    let budget = &session.budget;
    let Rejection {
        invariant,
        attempt,
        last_rule,
    } = Rejection::new(grammar, input, budget);
    let reason = rejection::reason(grammar, input, invariant.as_ref());
    let repairs = nearest_repairs(
        grammar,
        &Judge::new(grammar),
        input.tokens(),
        MAX_REPAIRS,
        budget,
    );
    if as_json {
        let steps = attempt.derivation.steps_from(0_u32.into());
        let report = json::Explanation {
            verdict: "rejected",
            reason: Some(reason.to_string()),
            cause: None,
            repairs: Some(json::Repair::all(grammar, &repairs)),
            invariant: invariant.map(|broken| json::Invariant::new(grammar, &broken)),
            attempt: Some(steps.map(|step| json::Step::new(grammar, &step)).collect()),
        };
        return output::finish(&(json::line(&report) + "\n"), Exit::No);
    }

    let mut opening = vec![Line::plain("rejected: ").then(reason)];
    opening.extend(last_rule.map(|rule| rejection::last_rule(grammar, rule)));
    if input.first_foreign().is_none()
        && let Some(cause) = Cause::of(&Chart::new(grammar, input, budget)?, budget)?
    {
        opening.push(
            Line::plain("The rules do not derive it even without their control: ")
                .then(diagnosis::reason(grammar, input, &cause)),
        );
    }
    opening.extend([Line::default(), Line::plain("the best attempt")]);
    output::print(&plain(opening))?;
    derive::print(grammar, input, &attempt.derivation, Format::Text, session)?;
    let mut ending =
        vec![Line::plain("It fails here: ").then(rejection::fate(grammar, input, &attempt))];
    ending.extend(repair_lines(grammar, input, &repairs));
    output::finish(&plain(ending), Exit::No)
}
