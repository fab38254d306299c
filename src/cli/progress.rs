//! Watches a command from another thread: it shows progress on a terminal, and backs up
//! `--timeout`.

use crate::budget::{Budget, Stop};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

const TICK: Duration = Duration::from_millis(100);

/// So many ticks of silence bring the progress line.
const SHOW_AFTER: u32 = 5;

/// Some work takes no budget, such as freeing a huge table. So many silent ticks past the deadline
/// end it.
const GIVE_UP_AFTER: u32 = 8;

struct Watch {
    bar: Option<ProgressBar>,
    /// The ticks since the last input or output.
    silent: u32,
    /// Those of them that came after the budget was spent.
    overdue: u32,
}

static WATCH: Mutex<Watch> = Mutex::new(Watch {
    bar: None,
    silent: 0,
    overdue: 0,
});

/// Runs input or output with the progress line out of the way. Waiting for the other end is not
/// work.
pub(super) fn pause<T>(exchange: impl FnOnce() -> T) -> T {
    let mut watch = WATCH.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(bar) = watch.bar.take() {
        bar.finish_and_clear();
    }
    watch.silent = 0;
    watch.overdue = 0;
    exchange()
}

/// Fails where the work has gone on for too long after its budget was spent.
fn tick(budget: &Budget) -> Result<(), Stop> {
    // While input or output holds the lock, the command is waiting and not working.
    let Ok(mut watch) = WATCH.try_lock() else {
        return Ok(());
    };
    watch.silent += 1;
    if let Err(stop) = budget.check() {
        watch.overdue += 1;
        if watch.overdue >= GIVE_UP_AFTER {
            return Err(stop);
        }
    }
    if watch.silent >= SHOW_AFTER && io::stderr().is_terminal() {
        let bar = watch.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} working {msg}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner());
            ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr())
                .with_style(style.tick_chars("|/-\\ "))
        });
        bar.set_message(
            budget
                .percent()
                .map_or(String::new(), |percent| format!("{percent}%")),
        );
        bar.tick();
    }
    Ok(())
}

/// Runs `work`. If that overruns its budget by much, `give_up` is called on another thread, to end
/// the process.
pub(super) fn watch<T>(budget: &Budget, give_up: fn(Stop) -> !, work: impl FnOnce() -> T) -> T {
    let (finished, waiting) = mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        scope.spawn(move || {
            while waiting.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout) {
                if let Err(stop) = tick(budget) {
                    give_up(stop);
                }
            }
        });
        // Dropping the sender ends the watch, even if the work panics.
        let _finished = finished;
        work()
    });
    pause(|| result)
}
