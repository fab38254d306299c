//! Watches a command from another thread: it shows progress on a terminal, and backs up `--timeout`.

use super::output;
use crate::budget::Budget;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError, mpsc};
use std::time::Duration;

const TICK: Duration = Duration::from_millis(100);

/// So many ticks of silence bring the progress line.
const SHOW_AFTER: u32 = 5;

/// Reading a huge file, or freeing a huge table, takes no budget. So many silent ticks past the deadline end it.
const GIVE_UP_AFTER: u32 = 15;

struct Watch {
    bar: Option<ProgressBar>,
    silent: u32,
    overdue: u32,
}

static WATCH: Mutex<Watch> = Mutex::new(Watch { bar: None, silent: 0, overdue: 0 });

/// Runs input or output with the progress line out of the way. Waiting for the other end is not work.
pub(super) fn pause<T>(exchange: impl FnOnce() -> T) -> T {
    let mut watch = WATCH.lock().unwrap_or_else(PoisonError::into_inner);
    watch.bar.take().inspect(|bar| bar.finish_and_clear());
    (watch.silent, watch.overdue) = (0, 0);
    exchange()
}

fn tick(budget: &Budget) {
    let Ok(mut watch) = WATCH.try_lock() else { return };
    watch.silent += 1;
    let stop = budget.check().err();
    watch.overdue += u32::from(stop.is_some());
    if let Some(stop) = stop.filter(|_| watch.overdue >= GIVE_UP_AFTER) {
        drop(watch);
        output::remark("unknown", &stop.to_string());
        std::process::exit(3);
    }
    if watch.silent >= SHOW_AFTER && io::stderr().is_terminal() {
        let bar = watch.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{spinner} working {msg}")
                .unwrap_or_else(|_| ProgressStyle::default_spinner());
            ProgressBar::with_draw_target(None, ProgressDrawTarget::stderr()).with_style(style.tick_chars("|/-\\ "))
        });
        bar.set_message(budget.percent().map_or(String::new(), |percent| format!("{percent}%")));
        bar.tick();
    }
}

pub(super) fn watch<T>(budget: &Budget, work: impl FnOnce() -> T) -> T {
    let (finished, waiting) = mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        scope.spawn(move || {
            while waiting.recv_timeout(TICK) == Err(mpsc::RecvTimeoutError::Timeout) {
                tick(budget);
            }
        });
        let _finished = finished;
        work()
    });
    pause(|| result)
}
