//! Holds the explorer's jobs to the limit on memory by measuring the process, while any of them runs.

use crate::budget::Budget;
use std::sync::{Weak, mpsc};
use std::time::Duration;

/// In this time, a job can touch some ten megabytes at most.
const TICK: Duration = Duration::from_millis(5);

/// The limit is on what comes on top of this, which the screen and the texts need without any job.
const OWN_BYTES: usize = 64 << 20;

/// A budget, and something that lives for as long as its job does.
pub(super) type Watched = (Budget, Weak<dyn Send + Sync>);

/// Starts the thread that measures. If none can be had, only the jobs' own estimates hold.
pub(super) fn watcher() -> mpsc::Sender<Watched> {
    let (sender, new_jobs) = mpsc::channel::<Watched>();
    let watch = move || {
        while let Ok(first) = new_jobs.recv() {
            let mut jobs = vec![first];
            while !jobs.is_empty() {
                std::thread::sleep(TICK);
                jobs.extend(new_jobs.try_iter());
                jobs.retain(|(_, job)| job.strong_count() > 0);
                let resident = memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
                for (budget, _) in &jobs {
                    budget.note_measured(resident.saturating_sub(OWN_BYTES));
                }
            }
        }
    };
    std::thread::Builder::new().spawn(watch).ok();
    sender
}
