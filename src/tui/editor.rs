//! A text that is being edited. The textarea moves the cursor and makes the edits. The history is kept here, so that
//! a word, a remedy or a reload is undone in one step.

use super::keys::Key;
use crate::grammar::spelling::{characters, is_word_letter};
use crate::notation::unix_lines;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui_textarea::{CursorMove, DataCursor, TextArea};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// No two texts share a revision, even in different editors.
static REVISIONS: AtomicU64 = AtomicU64::new(1);

struct Edit {
    at: usize,
    removed: String,
    inserted: String,
}

pub(super) struct Editor {
    area: TextArea<'static>,
    text: Arc<str>,
    line_starts: Vec<usize>,
    revision: u64,
    undo: Vec<Edit>,
    redo: Vec<Edit>,
    /// Whether the next letter joins the last edit.
    typing: bool,
    /// Where the cursor was before a reload. A file caught half written must not lose it.
    parked: Option<(usize, usize)>,
}

/// The bytes that two texts share at their starts, and then at their ends.
pub(super) fn common_ends(old: &str, new: &str) -> (usize, usize) {
    const BLOCK: usize = 256;
    let (a, b) = (old.as_bytes(), new.as_bytes());
    let blocks = a.chunks_exact(BLOCK).zip(b.chunks_exact(BLOCK)).take_while(|(a, b)| a == b).count() * BLOCK;
    let start =
        old.floor_char_boundary(blocks + a[blocks..].iter().zip(&b[blocks..]).take_while(|(a, b)| a == b).count());
    let (a, b) = (&a[start..], &b[start..]);
    let blocks = a.rchunks_exact(BLOCK).zip(b.rchunks_exact(BLOCK)).take_while(|(a, b)| a == b).count() * BLOCK;
    let end = blocks + a.iter().rev().skip(blocks).zip(b.iter().rev().skip(blocks)).take_while(|(a, b)| a == b).count();
    (start, old.len() - old.ceil_char_boundary(old.len() - end))
}

impl Editor {
    pub fn new(text: &str) -> Self {
        let (area, line_starts, undo, redo) = Default::default();
        let mut editor =
            Editor { area, text: "".into(), line_starts, revision: 0, undo, redo, typing: false, parked: None };
        editor.load(text);
        editor
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    pub fn lines(&self) -> &[String] {
        self.area.lines()
    }

    pub fn line_start(&self, line: usize) -> usize {
        self.line_starts.get(line).copied().unwrap_or(self.text.len())
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    fn offset(&self, (line, column): (usize, usize)) -> usize {
        let Some(text) = self.lines().get(line) else { return self.text.len() };
        self.line_start(line) + text.char_indices().nth(column).map_or(text.len(), |(at, _)| at)
    }

    fn position(&self) -> (usize, usize) {
        let DataCursor(line, column) = self.area.cursor();
        (line, column)
    }

    pub fn cursor(&self) -> usize {
        self.offset(self.position())
    }

    pub fn selection(&self) -> Option<Range<usize>> {
        self.area
            .selection_range()
            .map(|(start, end)| self.offset(start)..self.offset(end))
            .filter(|range| !range.is_empty())
    }

    /// With `extend`, the selection grows to there.
    pub fn go_to(&mut self, offset: usize, extend: bool) {
        match (extend, self.area.is_selecting()) {
            (true, false) => self.area.start_selection(),
            (false, _) => self.area.cancel_selection(),
            _ => {}
        }
        let offset = self.text.floor_char_boundary(offset);
        let line = self.line_of(offset);
        let column = self.text[self.line_start(line)..offset].chars().count();
        let small = |number: usize| u16::try_from(number).unwrap_or(u16::MAX);
        // The textarea jumps by 16-bit numbers, and walks the rest of the way from the nearer side.
        self.area.move_cursor(CursorMove::Jump(small(line), small(column)));
        (self.position().0..line).for_each(|_| self.area.move_cursor(CursorMove::Down));
        if self.position().1 != column {
            self.area.move_cursor(CursorMove::End);
            (column..self.position().1).take(1000).for_each(|_| self.area.move_cursor(CursorMove::Back));
        }
        (self.typing, self.parked) = (false, None);
    }

    pub fn select(&mut self, range: Range<usize>) {
        self.go_to(range.start, false);
        self.go_to(range.end, true);
    }

    /// Moves by whole lines.
    pub fn move_lines(&mut self, lines: isize) {
        let (line, column) = self.position();
        self.go_to(self.offset((line.saturating_add_signed(lines).min(self.lines().len() - 1), column)), false);
    }

    /// The usual editing keys. The textarea's own Emacs keys are left out, since they clash with the explorer's.
    pub fn press(&mut self, key: Key) {
        let (control, shift) =
            (key.modifiers.contains(KeyModifiers::CONTROL), key.modifiers.contains(KeyModifiers::SHIFT));
        let (at, was_typing) = (self.cursor(), std::mem::take(&mut self.typing));
        let line = self.line_start(self.line_of(at));
        // A letter and its accents are one step.
        let back = || self.text.floor_char_boundary(at.saturating_sub(64).max(line));
        let before =
            characters(&self.text[back()..at]).last().map_or(at.saturating_sub(1), |(start, _)| back() + start);
        let after = at + characters(&self.text[at..]).next().map_or(0, |(_, character)| character.len());
        self.parked = None;
        let changed = match (key.code, control) {
            (KeyCode::Home | KeyCode::End, true) => {
                return self.go_to(if key.code == KeyCode::Home { 0 } else { self.text.len() }, shift);
            }
            (KeyCode::Left, false) => return self.go_to(before, shift),
            (KeyCode::Right, false) => return self.go_to(after, shift),
            (KeyCode::Backspace | KeyCode::Char('w'), true) => self.area.delete_word(),
            (KeyCode::Delete, true) => self.area.delete_next_word(),
            (KeyCode::Char('k'), true) => self.area.delete_line_by_end(),
            (KeyCode::Char('u'), true) => self.area.delete_line_by_head(),
            (KeyCode::Char(_), true) | (KeyCode::PageUp | KeyCode::PageDown | KeyCode::Tab, _) => false,
            _ => self.area.input(KeyEvent::from(key)),
        };
        if changed {
            let letter = key.letter().is_some_and(is_word_letter);
            let text = self.area.lines().join("\n");
            self.record(&text, was_typing && letter);
            self.adopt(&text);
            self.typing = letter;
        }
    }

    /// Puts text in place of the selection, or at the cursor.
    pub fn insert(&mut self, text: &str) {
        let range = self.selection().unwrap_or_else(|| self.cursor()..self.cursor());
        // A NUL would make the saved file pass for binary.
        self.replace(range, &unix_lines(text).replace('\0', ""));
    }

    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.set(&[&self.text[..range.start], text, &self.text[range.end..]].concat());
        self.go_to(range.start + text.len(), false);
    }

    /// Replaces the whole text in one edit, and keeps the line and the column of the cursor.
    pub fn set(&mut self, text: &str) {
        let position = self.parked.unwrap_or_else(|| self.position());
        if text != &*self.text {
            self.record(text, false);
            self.load(text);
        }
        self.go_to(self.offset(position), false);
        self.parked = Some(position);
    }

    pub fn undo(&mut self) {
        let edit = self.undo.pop().map(|edit| self.revert(edit));
        self.redo.extend(edit);
    }

    pub fn redo(&mut self) {
        let edit = self.redo.pop().map(|edit| self.revert(edit));
        self.undo.extend(edit);
    }

    fn revert(&mut self, Edit { at, removed, inserted }: Edit) -> Edit {
        self.load(&[&self.text[..at], &removed, &self.text[at + inserted.len()..]].concat());
        self.go_to(at + if removed.contains('\n') { 0 } else { removed.len() }, false);
        Edit { at, removed: inserted, inserted: removed }
    }

    fn record(&mut self, new: &str, join: bool) {
        let (at, end) = common_ends(&self.text, new);
        let edit = Edit {
            at,
            removed: self.text[at..self.text.len() - end].to_owned(),
            inserted: new[at..new.len() - end].to_owned(),
        };
        match self.undo.last_mut() {
            Some(last) if join && edit.removed.is_empty() && last.at + last.inserted.len() == at => {
                last.inserted += &edit.inserted
            }
            _ => self.undo.push(edit),
        }
        self.redo.clear();
    }

    fn load(&mut self, text: &str) {
        self.area = TextArea::new(text.split('\n').map(str::to_owned).collect());
        self.area.set_max_histories(0);
        self.adopt(text);
    }

    fn adopt(&mut self, text: &str) {
        self.line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        (self.text, self.revision) = (text.into(), REVISIONS.fetch_add(1, Relaxed));
    }
}
