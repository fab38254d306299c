//! Work on many files, shared among the cores.

use crate::budget::Budget;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Does some work for each of so many items, and reports how many are done.
pub(crate) fn on_all_cores<T: Send + Sync>(
    count: usize,
    budget: &Budget,
    work: impl Fn(usize) -> T + Sync,
) -> Vec<T> {
    let results: Vec<OnceLock<T>> = (0..count).map(|_| OnceLock::new()).collect();
    let (next, done) = (AtomicUsize::new(0), AtomicUsize::new(0));
    let worker = || {
        for item in
            std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&it| it < count)
        {
            results[item].get_or_init(|| work(item));
            budget.report(done.fetch_add(1, Relaxed) + 1, count);
        }
    };
    std::thread::scope(|scope| {
        for _ in 1..std::thread::available_parallelism()
            .map_or(1, usize::from)
            .min(count)
        {
            scope.spawn(worker);
        }
        worker();
    });
    results
        .into_iter()
        .filter_map(OnceLock::into_inner)
        .collect()
}
