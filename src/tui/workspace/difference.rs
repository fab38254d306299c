//! How two texts differ, for a question about which to keep.

use crate::present::rich::{Line, Tone};
use similar::{Change, ChangeTag, TextDiff};
use std::time::Duration;

/// After this long the comparison settles for a longer list of changes.
const TIMEOUT: Duration = Duration::from_millis(200);
const MAX_LINES: usize = 2000;
const MAX_LETTERS: usize = 400;

/// What `-` and `+` stand for.
pub fn legend(old: &str, new: &str) -> Line {
    Line::of(format!("- {old}"), Tone::Bad)
        .say("   ")
        .with(format!("+ {new}"), Tone::Good)
}

/// The lines that differ, with one line around them.
pub fn difference(old: &str, new: &str) -> Vec<Line> {
    let diff = TextDiff::configure().timeout(TIMEOUT).diff_lines(old, new);
    let operations = diff.grouped_ops(1).concat();
    operations
        .iter()
        .flat_map(|operation| diff.iter_changes(operation))
        .take(MAX_LINES)
        .map(line)
        .collect()
}

fn line(change: Change<&str>) -> Line {
    let (sign, tone) = match change.tag() {
        ChangeTag::Delete => ("-", Tone::Bad),
        ChangeTag::Insert => ("+", Tone::Good),
        ChangeTag::Equal => (" ", Tone::Dim),
    };
    let text: String = change
        .value()
        .trim_end_matches('\n')
        .chars()
        .take(MAX_LETTERS)
        .collect();
    Line::of(format!("{sign} {text}"), tone)
}
