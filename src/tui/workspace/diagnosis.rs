//! Why the input is rejected, and what would mend it.

use super::run::Run;
use crate::budget::{Budget, Stop};
use crate::forest::{Cause, Question, Tree};
use crate::grammar::RuleId;
use crate::language::Rejection;
use crate::notation::{Fix, Span};
use crate::present::rich::Line;
use crate::present::{diagnosis, rejection};
use crate::recognize::Chart;
use std::sync::Arc;

pub struct Diagnosis {
    pub cause: Cause,
    pub reason: Line,
    /// The cell of the matrix that shows it.
    pub cell: Question,
    /// The bytes of the input that are at fault. At its end, they are none.
    pub bytes: Span,
    /// For a document, the chart of what bears on the cause.
    chart: Option<Chart>,
}

impl Diagnosis {
    pub fn new(run: &Run, budget: &Budget) -> Result<Self, Stop> {
        let chart = run.chart_of_fault(budget)?;
        let cause = with_chart(run, chart.as_ref(), budget, |chart| {
            Cause::of(chart, budget)
        })?
        .ok_or(Stop::Cancelled)?;
        let input = &run.input;
        let faulty = cause.tokens(input.len());
        let bytes = run
            .typed_bytes
            .map_or(input.bytes(faulty.start, faulty.end), |length| {
                length..length
            });
        Ok(Diagnosis {
            reason: diagnosis::reason(run.grammar(), input, &cause),
            cell: cause.cell(run.grammar()),
            bytes,
            cause,
            chart,
        })
    }

    pub fn partial_tree(&self, run: &Run, budget: &Budget) -> Result<Arc<Tree>, Stop> {
        with_chart(run, self.chart.as_ref(), budget, |chart| {
            self.cause.partial_tree(chart, budget)
        })
    }
}

/// Reads the diagnosis's own chart if it has one, and otherwise that of the run.
fn with_chart<T>(
    run: &Run,
    own: Option<&Chart>,
    budget: &Budget,
    read: impl FnOnce(&Chart) -> Result<T, Stop>,
) -> Result<T, Stop> {
    match own {
        Some(chart) => read(chart),
        None => run.with_chart(budget, read),
    }
}

/// Why a control rules the input out.
pub struct ControlDiagnosis {
    pub rejection: Rejection,
    /// Why the best attempt fails at its last step.
    pub fate: Line,
    /// The rules that keep the broken invariant.
    pub culprits: Vec<RuleId>,
}

impl ControlDiagnosis {
    pub fn new(run: &Run, budget: &Budget) -> Self {
        let grammar = run.grammar();
        let rejection = Rejection::new(&run.model.examiner, &run.input, budget);
        ControlDiagnosis {
            fate: rejection::fate(grammar, &run.input, &rejection.attempt),
            culprits: rejection
                .invariant
                .as_ref()
                .map(|broken| broken.rules(grammar))
                .unwrap_or_default(),
            rejection,
        }
    }
}

/// A repair, ready to be shown and applied.
pub struct Offer {
    pub edit_in_words: Line,
    pub outcome: Line,
    pub fix: Fix,
}

pub fn offers(run: &Run, found: Option<&Diagnosis>, budget: &Budget) -> Vec<Offer> {
    let grammar = run.grammar();
    // The search changes its chart, and so gets a copy.
    let diagnosed = || {
        let Diagnosis { cause, chart, .. } = found?;
        let chart = with_chart(run, chart.as_ref(), budget, |chart| chart.copy(budget)).ok()?;
        Some((chart, cause))
    };
    let all = run.model.examiner.repairs(&run.input, diagnosed, budget);
    let offer = |repair| Offer {
        edit_in_words: diagnosis::edit_in_words(grammar, &run.input, repair),
        outcome: diagnosis::outcome(grammar, &run.input, repair),
        fix: match run.typed_bytes {
            Some(length) => Fix {
                span: 0..length,
                text: repair.applied(grammar, &run.input),
            },
            None => repair.fix(grammar, &run.input),
        },
    };
    all.iter().map(offer).collect()
}
