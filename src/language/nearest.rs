//! The accepted strings that are the fewest edits away from a rejected one.

use super::{Judge, Verdict};
use crate::budget::Budget;
use crate::grammar::{Grammar, Terminal};
use rustc_hash::FxHashSet;

const MAX_LENGTH: usize = 40;
const MAX_EDITS: usize = 3;
const MAX_CANDIDATES: usize = 30_000;

/// Up to `most` of them, where an edit inserts, deletes or replaces a token. The search is bounded,
/// so an empty answer proves nothing.
pub(crate) fn nearest(
    grammar: &Grammar,
    judge: &Judge,
    tokens: &[Terminal],
    most: usize,
    budget: &Budget,
) -> Vec<Vec<Terminal>> {
    let mut seen = FxHashSet::from_iter([tokens.to_vec()]);
    let mut ring = vec![tokens.to_vec()];
    let mut found = Vec::new();
    for _ in 0..if tokens.len() <= MAX_LENGTH {
        MAX_EDITS
    } else {
        0
    } {
        for word in std::mem::take(&mut ring) {
            for edited in edits(grammar, &word) {
                if !seen.insert(edited.clone()) {
                    continue;
                }
                match judge.judge_tokens(&edited, budget) {
                    Verdict::Accepted => found.push(edited),
                    Verdict::Rejected => ring.push(edited),
                    Verdict::Unknown(..) => return found,
                }
                if found.len() == most || seen.len() > MAX_CANDIDATES {
                    return found;
                }
            }
        }
        if !found.is_empty() {
            break;
        }
    }
    found
}

fn edits<'a>(
    grammar: &'a Grammar,
    word: &'a [Terminal],
) -> impl Iterator<Item = Vec<Terminal>> + 'a {
    let splice = |at: usize, removed: usize, added: &[Terminal]| {
        [&word[..at], added, &word[at + removed..]].concat()
    };
    let with_letters = move |at: usize, removed: usize| {
        grammar
            .terminals()
            .map(move |letter| splice(at, removed, &[letter]))
    };
    let deletions = (0..word.len()).rev().map(move |at| splice(at, 1, &[]));
    let insertions = (0..=word.len())
        .rev()
        .flat_map(move |at| with_letters(at, 0));
    deletions.chain(insertions).chain(
        (0..word.len())
            .rev()
            .flat_map(move |at| with_letters(at, 1)),
    )
}
