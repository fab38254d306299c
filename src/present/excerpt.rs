//! The line of a document on which something stands, with a mark under it.

use super::rich::{Line, Tone};
use crate::grammar::spelling::Place;
use std::ops::Range;

/// A long line shows so many characters before the mark, and so many from there on.
const LETTERS_BEFORE: usize = 60;
const LETTERS_AFTER: usize = 40;

pub(crate) fn excerpt(text: &str, bytes: Range<usize>) -> [Line; 2] {
    let is_line_end = |letter: char| matches!(letter, '\n' | '\r');
    // At the very end, the last line that has anything on it says more than an empty one.
    let start = if bytes.start == text.len() {
        text.trim_end().len()
    } else {
        bytes.start
    };
    let before = text[..start].rsplit(is_line_end).next().unwrap_or("");
    let after = text[start..].split(is_line_end).next().unwrap_or("");
    let cut_before = before
        .char_indices()
        .nth_back(LETTERS_BEFORE)
        .map_or(0, |(at, _)| at);
    let cut_after = after
        .char_indices()
        .nth(LETTERS_AFTER)
        .map_or(after.len(), |(at, _)| at);
    let marked = bytes.len().min(cut_after);

    let piece = |text: &str| Line::plain(text.replace('\t', "    "));
    let dots = |is_cut: bool| Line::dim(if is_cut { "…" } else { "" });
    let number = format!("{:>5}", Place::of(text, start).line);
    let opening = dots(cut_before > 0).then(piece(&before[cut_before..]));
    let mark = Line::default().padded(opening.width()).with(
        "^".repeat(piece(&after[..marked]).width().max(1)),
        Tone::Bad,
    );
    [
        Line::dim(format!("{number} │ "))
            .then(opening)
            .then(piece(&after[..cut_after]))
            .then(dots(cut_after < after.len())),
        Line::dim(format!("{} │ ", " ".repeat(number.len()))).then(mark),
    ]
}
