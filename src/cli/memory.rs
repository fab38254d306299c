//! Holds the process to `--max-memory` by measuring it, where the work's own estimates fall short.

use crate::budget::{Budget, Stop};
use std::sync::mpsc;
use std::time::Duration;

/// In this time, work can touch a few megabytes at most.
const TICK: Duration = Duration::from_millis(1);
/// The program needs about this much before it has read anything. A lower limit bounds only what
/// comes on top.
const LEAST_MEGABYTES: usize = 16;

fn resident_bytes() -> usize {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem)
}

/// Runs `work`, and stops its budget while the process is over the limit. If it grows by another
/// eighth all the same, `give_up` is called on another thread, to end it.
pub(super) fn watch<T>(budget: &Budget, give_up: fn(Stop) -> !, work: impl FnOnce() -> T) -> T {
    let megabytes = budget.megabytes();
    let limit = megabytes << 20;
    let free = LEAST_MEGABYTES.saturating_sub(megabytes) << 20;
    let (finished, waiting) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            while waiting.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout) {
                let used = resident_bytes().saturating_sub(free);
                budget.note_measured(used);
                if used > limit + (limit + free) / 8 {
                    give_up(Stop::Memory(megabytes));
                }
            }
        });
        // Dropping the sender ends the watch, even if the work panics.
        let _finished = finished;
        work()
    })
}
