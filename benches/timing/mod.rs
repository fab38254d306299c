//! What the benchmarks share.

use std::time::{Duration, Instant};

pub type Outcome = Result<(), Box<dyn std::error::Error>>;

/// Whether a name has the word that was given on the command line.
pub fn is_wanted(name: &str) -> bool {
    let word = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    name.contains(&word.unwrap_or_default())
}

/// The median of up to nine runs, and of fewer where they are slow.
pub fn time<T>(mut work: impl FnMut() -> T) -> (Duration, T) {
    let began = Instant::now();
    let mut times = Vec::new();
    loop {
        let start = Instant::now();
        let result = std::hint::black_box(work());
        times.push(start.elapsed());
        if times.len() == 9 || (times.len() >= 3 && began.elapsed() > Duration::from_secs(2)) {
            times.sort();
            return (times[times.len() / 2], result);
        }
    }
}
