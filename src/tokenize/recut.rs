//! Cuts a text by a lexer, and after an edit only around that edit.
//!
//! The lexer leaves a bookmark every few thousand bytes. It goes on from the last one that has not
//! looked at the changed bytes, and stops where it is in step with an old one again.

use super::MAX_TOKENS;
use crate::grammar::spelling::Change;
use crate::grammar::{Bookmark, Input, Terminal};
use crate::lexer::{Lexer, Listener, ScanState};
use std::ops::{ControlFlow, Range};

/// The tests have more bookmarks, so that short texts have some.
const BOOKMARK_BYTES: usize = if cfg!(test) { 3 } else { 4096 };

/// Under many modes they are further apart, so that all of them together stay linear in size.
const BYTES_PER_MODE: usize = 8;

struct Cutting<'a> {
    input: &'a mut Input,
    /// For each rule of the lexer.
    terminals: &'a [Terminal],
    /// The old bookmarks after the edit, at their new bytes. The last is first.
    later: Vec<Bookmark>,
    /// The state in which the lexer has met the last of them.
    met: Option<ScanState>,
}

impl Listener for Cutting<'_> {
    #[inline]
    fn token(&mut self, rule: Option<usize>, bytes: Range<usize>) -> ControlFlow<()> {
        if self.input.len() == MAX_TOKENS {
            return ControlFlow::Break(());
        }
        self.input.push(
            rule.map_or(Terminal::FOREIGN, |rule| self.terminals[rule]),
            bytes,
        );
        ControlFlow::Continue(())
    }

    fn pause(&mut self, state: ScanState) -> Option<usize> {
        self.later
            .truncate(self.later.partition_point(|old| old.state.at >= state.at));
        if self
            .later
            .last()
            .is_some_and(|old| old.state.is_in_step_with(&state))
        {
            self.met = Some(state);
            return None;
        }
        let distance = BOOKMARK_BYTES.max(BYTES_PER_MODE * state.depth());
        let usual = state.at + distance;
        let old = self
            .later
            .iter()
            .rev()
            .map(|old| old.state.at)
            .find(|&at| at > state.at);
        self.input.bookmarks.push(Bookmark {
            tokens: self.input.len(),
            state,
        });
        Some(old.filter(|&at| at < usual + distance).unwrap_or(usual))
    }
}

/// Marks the tokens of `text` in `input`. `old` is an input that the same lexer has cut.
pub(super) fn cut(
    lexer: &Lexer,
    terminals: &[Terminal],
    text: &str,
    old: &Input,
    input: &mut Input,
) -> ControlFlow<()> {
    let change = Change::between_texts(old.text(), text);
    let untouched = old
        .bookmarks
        .partition_point(|it| it.state.unseen <= change.start);
    let mut state = ScanState::default();
    if let Some((resumed, before)) = old.bookmarks[..untouched].split_last() {
        input.take_over(old, 0..resumed.tokens, 0);
        input.bookmarks = before.to_vec();
        state = resumed.state.clone();
    }
    let moved = |old: &Bookmark| {
        let mut bookmark = old.clone();
        bookmark.state.at = change.moved(old.state.at);
        bookmark.state.unseen = change.moved(old.state.unseen);
        bookmark
    };
    let later = old.bookmarks[untouched..].iter().rev();
    // A rule may ask whether the byte before it ends a line, so that one must be unchanged too.
    let later = later
        .take_while(|old| old.state.at > change.old_end)
        .map(moved)
        .collect();

    let mut cutting = Cutting {
        input,
        terminals,
        later,
        met: None,
    };
    lexer.scan(text, state, &mut cutting)?;
    let (Some(met), Some(first)) = (cutting.met, cutting.later.last().map(|it| it.tokens)) else {
        return ControlFlow::Continue(());
    };
    for mut bookmark in cutting.later.into_iter().rev() {
        bookmark.tokens = bookmark.tokens - first + input.len();
        bookmark.state.unseen = bookmark.state.unseen.max(met.unseen);
        input.bookmarks.push(bookmark);
    }
    input.take_over(
        old,
        first..old.len(),
        text.len() as isize - old.text().len() as isize,
    );
    if input.len() > MAX_TOKENS {
        ControlFlow::Break(())
    } else {
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use crate::notation::{Dialect, read};
    use crate::testing::for_all;
    use proptest::collection::vec;
    use proptest::prelude::*;

    #[test]
    fn cutting_again_gives_what_a_fresh_cut_gives() {
        let text = "lexer grammar L; A: 'a'; AB: 'a'+ 'b'; C: '(' (C | .)*? ')'; W: ' ' -> skip; Q: '\"' -> pushMode(S), more;\
                    mode S; E: '\"' -> popMode; X: . -> more;";
        let grammar = read(text, Dialect::Antlr).grammar.unwrap();
        let edits = vec(
            (any::<prop::sample::Index>(), 0..3_usize, "[aab() \"]{0,2}"),
            1..6,
        );
        for_all(3000, ("[aaab()  \"]{0,40}", edits), |(mut text, edits)| {
            let mut input = grammar.tokenize(&text).unwrap();
            for (at, removed, added) in edits {
                let at = at.index(text.len() + 1);
                text.replace_range(at..(at + removed).min(text.len()), &added);
                input = grammar.tokenize_after(&input, &text).unwrap();
                assert_eq!(input, grammar.tokenize(&text).unwrap());
            }
        });
    }

    #[test]
    fn a_deep_comment_is_one_token_whether_or_not_all_of_it_is_closed() {
        let text = "lexer grammar L; A: 'a'; C: '(' (C | .)*? ')';";
        let grammar = read(text, Dialect::Antlr).grammar.unwrap();
        for closed in [200, 3] {
            let text = format!("a{}{}a", "(".repeat(200), ")".repeat(closed));
            assert_eq!(grammar.tokenize(&text).unwrap().len(), 3);
        }
    }
}
