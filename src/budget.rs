//! Bounds on long work: cancellation, time, memory and steps.
//!
//! Every function that can run for long takes a [`Budget`] and returns a [`Stop`] when it is spent.
//!
//! ```
//! use gramscope::budget::{Budget, Stop};
//!
//! let budget = Budget::default().with_memory(64);
//! let handle = budget.clone();
//! assert_eq!(budget.check(), Ok(()));
//! handle.cancel();
//! assert_eq!(budget.check(), Err(Stop::Cancelled));
//! ```

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// The memory limit of [`Budget::default`], in megabytes.
const DEFAULT_MEGABYTES: usize = 2048;

/// A [`Meter`] looks at the budget once in so many steps.
const STEPS_BETWEEN_CHECKS: usize = 4096;

/// A count of steps of work, each of which takes some nanoseconds.
///
/// A search that may be given up, such as that for repairs, is bounded by steps and not by the
/// clock. Its answer is then the same on every machine, however slow or busy.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Steps(u64);

impl Steps {
    /// A million take from 10 to 50 ms, by the kind of work.
    pub const fn millions(count: u64) -> Self {
        Steps(count * 1_000_000)
    }

    pub const fn plus(self, more: usize) -> Self {
        Steps(self.0.saturating_add(more as u64))
    }
}

/// Why work ended before it had an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// [`Budget::cancel`] was called.
    #[error("the work was cancelled")]
    Cancelled,
    /// This much time has passed.
    #[error("the time limit of {} s was reached", .0.as_secs_f64())]
    Time(Duration),
    /// The work needs more than this many megabytes.
    #[error("the memory limit of {0} MB was reached")]
    Memory(usize),
    /// A search that has a fixed number of steps has taken them all.
    #[error("the search has used up its steps")]
    Steps,
}

/// The steps that a search may take. They also count against those of the search that began it.
#[derive(Debug)]
struct Allowance {
    allowed: u64,
    taken: AtomicU64,
    outer: Option<Arc<Allowance>>,
}

#[derive(Debug, Default)]
struct Signals {
    cancelled: AtomicBool,

    /// The limit in megabytes that the process is over by a front end's measure, or else 0.
    exceeded: AtomicUsize,
}

#[derive(Clone, Copy, Debug)]
struct Clock {
    began: Instant,
    allowed: Duration,
}

/// How much a piece of work may use. Clones share their cancellation and their progress.
#[derive(Clone, Debug)]
pub struct Budget {
    signals: Arc<Signals>,
    percent: Arc<AtomicUsize>,
    clock: Option<Clock>,
    allowance: Option<Arc<Allowance>>,
    megabytes: usize,
}

impl Default for Budget {
    /// No time limit, and 2,048 MB.
    fn default() -> Self {
        Budget {
            signals: Arc::default(),
            percent: Arc::default(),
            clock: None,
            allowance: None,
            megabytes: DEFAULT_MEGABYTES,
        }
    }
}

impl Budget {
    /// Allows at most `limit` from now on. An earlier deadline stays.
    #[must_use]
    pub fn with_timeout(mut self, limit: Duration) -> Self {
        let remaining = self
            .clock
            .map(|clock| clock.allowed.saturating_sub(clock.began.elapsed()));
        if remaining.is_none_or(|remaining| remaining > limit) {
            self.clock = Some(Clock {
                began: Instant::now(),
                allowed: limit,
            });
        }
        self
    }

    /// Bounds the tables that the work builds.
    #[must_use]
    pub fn with_memory(mut self, megabytes: usize) -> Self {
        self.megabytes = megabytes;
        self
    }

    /// Stops all work that holds this budget or a clone of it.
    pub fn cancel(&self) {
        self.signals.cancelled.store(true, Relaxed);
    }

    /// Looks at the budget.
    ///
    /// # Errors
    ///
    /// Fails once the work is cancelled or out of time.
    pub fn check(&self) -> Result<(), Stop> {
        if self.signals.cancelled.load(Relaxed) {
            return Err(Stop::Cancelled);
        }
        if let megabytes @ 1.. = self.signals.exceeded.load(Relaxed) {
            return Err(Stop::Memory(megabytes));
        }
        if self
            .allowances()
            .any(|each| each.taken.load(Relaxed) > each.allowed)
        {
            return Err(Stop::Steps);
        }
        match self.clock {
            Some(clock) if clock.began.elapsed() > clock.allowed => Err(Stop::Time(clock.allowed)),
            _ => Ok(()),
        }
    }

    /// How far the work has got, where it can tell.
    pub fn percent(&self) -> Option<usize> {
        Some(self.percent.load(Relaxed)).filter(|&percent| percent > 0)
    }

    /// A budget with the limits that a user has given, and the default ones for the rest.
    pub(crate) fn limited(timeout: Option<Duration>, megabytes: Option<usize>) -> Self {
        let budget = Budget::default().with_memory(megabytes.unwrap_or(DEFAULT_MEGABYTES));
        match timeout {
            Some(limit) => budget.with_timeout(limit),
            None => budget,
        }
    }

    /// A budget for a part of the work, whose progress is not that of the whole.
    pub(crate) fn without_progress(&self) -> Self {
        Budget {
            percent: Arc::default(),
            ..self.clone()
        }
    }

    /// Applies `limit` only where the caller has set none.
    pub(crate) fn or_timeout(&self, limit: Duration) -> Self {
        if self.clock.is_some() {
            self.clone()
        } else {
            self.clone().with_timeout(limit)
        }
    }

    /// A budget for a part of the work, which also ends after so many steps.
    pub(crate) fn for_steps(&self, Steps(allowed): Steps) -> Self {
        let allowance = Allowance {
            allowed,
            taken: AtomicU64::new(0),
            outer: self.allowance.clone(),
        };
        Budget {
            allowance: Some(Arc::new(allowance)),
            ..self.clone()
        }
    }

    /// A budget for a part of the work, which ends after this fraction of the steps that are left.
    pub(crate) fn for_share(&self, numerator: u64, denominator: u64) -> Self {
        let left = self
            .allowances()
            .map(|it| it.allowed.saturating_sub(it.taken.load(Relaxed)))
            .min();
        left.map_or_else(
            || self.clone(),
            |left| self.for_steps(Steps(left / denominator * numerator)),
        )
    }

    /// From the innermost outwards.
    fn allowances(&self) -> impl Iterator<Item = &Allowance> {
        std::iter::successors(self.allowance.as_deref(), |each| each.outer.as_deref())
    }

    fn count(&self, steps: usize) {
        for each in self.allowances() {
            each.taken.fetch_add(steps as u64, Relaxed);
        }
    }

    /// Like [`check`](Self::check), for work that has taken so many steps, or is about to.
    pub(crate) fn spend(&self, steps: usize) -> Result<(), Stop> {
        self.count(steps);
        self.check()
    }

    pub(crate) fn megabytes(&self) -> usize {
        self.megabytes
    }

    /// The work only estimates its tables. A front end that can measure the process backs that up.
    pub(crate) fn note_measured(&self, bytes: usize) {
        let is_over = bytes >> 20 >= self.megabytes;
        self.signals
            .exceeded
            .store(if is_over { self.megabytes } else { 0 }, Relaxed);
    }

    pub(crate) fn report(&self, done: usize, total: usize) {
        self.percent
            .store(done.saturating_mul(100) / total.max(1), Relaxed);
    }

    /// Like [`check`](Self::check), for work that holds `bytes`, or is about to.
    pub(crate) fn hold(&self, bytes: usize) -> Result<(), Stop> {
        if bytes >> 20 >= self.megabytes {
            return Err(Stop::Memory(self.megabytes));
        }
        self.check()
    }

    pub(crate) fn meter(&self) -> Meter {
        Meter {
            budget: self.clone(),
            steps: 0,
            bytes: 0,
        }
    }
}

/// Adds up small pieces of work and memory, and reads the clock only now and then.
#[derive(Debug, Default)]
pub(crate) struct Meter {
    budget: Budget,
    /// Those that the budget has not been told of yet.
    steps: usize,
    bytes: usize,
}

/// Many short pieces of work, each with a meter of its own, must add up too.
impl Drop for Meter {
    fn drop(&mut self) {
        self.budget.count(self.steps);
    }
}

impl Meter {
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        let bytes = self.bytes;
        self.spend_holding(steps, |_| bytes)
    }

    /// Like [`spend`](Self::spend), for work that knows how much memory it holds. `measure` is
    /// called only when the budget is looked at, and may report progress then.
    #[inline]
    pub(crate) fn spend_holding(
        &mut self,
        steps: usize,
        measure: impl FnOnce(&Budget) -> usize,
    ) -> Result<(), Stop> {
        self.steps += steps;
        if self.steps < STEPS_BETWEEN_CHECKS {
            return Ok(());
        }
        self.budget.count(std::mem::take(&mut self.steps));
        self.budget.hold(measure(&self.budget))
    }

    /// Records memory that stays in use.
    #[inline]
    pub(crate) fn keep(&mut self, bytes: usize) -> Result<(), Stop> {
        // Lists and tables grow by doubling, and so stand half empty on average.
        self.bytes = self.bytes.saturating_add(bytes + bytes / 2);
        self.spend(1 + bytes / 64)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_count_against_each_search_around_them_and_no_other() {
        let whole = Budget::default();
        let outer = whole.for_steps(Steps(100));
        let inner = outer.for_steps(Steps(60));
        assert_eq!(inner.spend(60), Ok(()));
        assert_eq!(inner.spend(1), Err(Stop::Steps));
        assert_eq!(outer.check(), Ok(()));
        assert_eq!(outer.for_steps(Steps(60)).spend(40), Err(Stop::Steps));
        assert_eq!(whole.check(), Ok(()));
    }

    #[test]
    fn short_pieces_of_work_add_up() {
        let budget = Budget::default().for_steps(Steps(100));
        for _ in 0..101 {
            assert_eq!(budget.check(), Ok(()));
            budget.meter().spend(1).unwrap();
        }
        assert_eq!(budget.check(), Err(Stop::Steps));
    }
}
