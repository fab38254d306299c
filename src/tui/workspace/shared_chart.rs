//! The one chart that all the runs of a grammar share, so that each keeps the columns that it can.

use crate::budget::{Budget, Stop};
use crate::grammar::{Grammar, Input};
use crate::recognize::Chart;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{OnceLock, PoisonError, RwLock, RwLockWriteGuard};

#[derive(Default)]
pub struct SharedChart {
    held: RwLock<Held>,
    claims: AtomicU64,
}

#[derive(Default)]
struct Held {
    chart: Option<Chart>,
    /// The number of the claim whose whole input it has read.
    owner: Option<u64>,
}

/// The right of one run to have the chart made its own.
pub struct Claim {
    number: u64,
    /// Why that is not tried again.
    refusal: OnceLock<Stop>,
}

impl Claim {
    pub fn refuse(&self, stop: Stop) {
        self.refusal.get_or_init(|| stop);
    }
}

impl SharedChart {
    pub fn claim(&self) -> Claim {
        Claim {
            number: self.claims.fetch_add(1, Ordering::Relaxed),
            refusal: OnceLock::new(),
        }
    }

    /// Reads the chart of `input`, which is the same for every call with this claim. The first
    /// reader brings the chart up to date, and the others wait for it.
    pub fn read<T>(
        &self,
        claim: &Claim,
        grammar: &Grammar,
        input: &Input,
        budget: &Budget,
        read: impl FnOnce(&Chart) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        let mut held = self.held.read().unwrap_or_else(PoisonError::into_inner);
        if held.owner != Some(claim.number) {
            drop(held);
            let mut own = self.held.write().unwrap_or_else(PoisonError::into_inner);
            own.take_over(claim, grammar, input, budget)?;
            held = RwLockWriteGuard::downgrade(own);
        }
        read(held.chart.as_ref().ok_or(Stop::Cancelled)?)
    }
}

impl Held {
    fn take_over(
        &mut self,
        claim: &Claim,
        grammar: &Grammar,
        input: &Input,
        budget: &Budget,
    ) -> Result<(), Stop> {
        // Another job of the same run may have done it while this one waited.
        if self.owner == Some(claim.number) {
            return Ok(());
        }
        if let Some(&stop) = claim.refusal.get() {
            return Err(stop);
        }
        // The jobs of an outdated run are cancelled, and so leave the chart to the new one.
        budget.check()?;
        self.owner = None;
        let outcome = match &mut self.chart {
            Some(chart) => chart.update(input, budget),
            None => {
                let empty = Chart::new(grammar, &Input::default(), budget)?;
                self.chart.insert(empty).update(input, budget)
            }
        };
        match outcome {
            Ok(()) => self.owner = Some(claim.number),
            // Each further try would take some more before it noticed.
            Err(stop @ Stop::Memory(_)) => {
                claim.refuse(stop);
                self.chart = None;
            }
            Err(_) => {}
        }
        outcome
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, input};

    #[test]
    fn each_claim_reads_the_chart_of_its_own_input() {
        let grammar = grammar("S -> a S b | ε");
        let shared = SharedChart::default();
        let (old, new) = (shared.claim(), shared.claim());
        let length = |claim, text, budget: &Budget| {
            shared.read(claim, &grammar, &input(&grammar, text), budget, |chart| {
                Ok(chart.tokens().len())
            })
        };
        let cancelled = Budget::default();
        cancelled.cancel();
        assert_eq!(length(&old, "ab", &Budget::default()), Ok(2));
        assert_eq!(length(&new, "aabb", &Budget::default()), Ok(4));
        // A cancelled job does not take the chart away, which a reader then needs no budget for.
        assert_eq!(length(&old, "ab", &cancelled), Err(Stop::Cancelled));
        assert_eq!(length(&new, "aabb", &cancelled), Ok(4));
        assert_eq!(length(&old, "ab", &Budget::default()), Ok(2));
    }

    #[test]
    fn a_chart_that_is_too_large_is_not_tried_twice() {
        let grammar = grammar("S -> a S b | ε");
        let long = input(&grammar, &"a".repeat(200_000));
        let shared = SharedChart::default();
        let claim = shared.claim();
        for budget in [Budget::default().with_memory(1), Budget::default()] {
            let outcome = shared.read(&claim, &grammar, &long, &budget, |_| Ok(()));
            assert_eq!(outcome, Err(Stop::Memory(1)));
        }
    }
}
