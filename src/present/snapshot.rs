//! How a tree differs from its snapshot, for people.

use super::rich::{Line, Tone, counted};
use similar::{ChangeTag, TextDiff};

/// Only so many lines of each subtree are compared, which bounds the time.
const MAX_COMPARED: usize = 400;
const MAX_LETTERS: usize = 200;

/// The lines that differ, with a few around them: `-` is the snapshot, and `+` the tree as it is now.
pub(crate) fn difference(expected: &str, found: &str, most: usize) -> Vec<Line> {
    let [old, new]: [Vec<&str>; 2] = [expected, found].map(|text| text.lines().collect());
    let shared = old
        .iter()
        .zip(&new)
        .take_while(|(one, other)| one == other)
        .count()
        .saturating_sub(1);
    let [old, new] =
        [&old, &new].map(|lines| &lines[shared..lines.len().min(shared + MAX_COMPARED)]);
    let diff = TextDiff::from_slices(old, new);
    let mut lines = Vec::new();
    for change in diff
        .grouped_ops(1)
        .concat()
        .iter()
        .flat_map(|operation| diff.iter_changes(operation))
    {
        let (sign, tone) = match change.tag() {
            ChangeTag::Delete => ('-', Tone::Bad),
            ChangeTag::Insert => ('+', Tone::Good),
            ChangeTag::Equal => (' ', Tone::Dim),
        };
        lines.push(Line::of(
            format!(
                "{sign} {}",
                change.value().chars().take(MAX_LETTERS).collect::<String>()
            ),
            tone,
        ));
    }
    if let more @ 1.. = lines.len().saturating_sub(most) {
        lines.truncate(most);
        lines.push(Line::dim(format!("  and {}", counted(more, "more line"))));
    }
    lines
}
