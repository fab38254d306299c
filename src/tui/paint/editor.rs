//! A text that is being edited.
//!
//! The textarea says what an editing key does. It measures all its text at each key, so it is given
//! only the part around the cursor. The history is kept here, so that a word, a remedy or a reload is
//! undone in one step.

use crate::grammar::spelling::{Change, characters, first_character, is_word_letter};
use crate::notation::unix_lines;
use crate::tui::config::Key;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui_textarea::{CursorMove, DataCursor, TextArea};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// No character with its accents is longer than this, in bytes.
const MAX_CHARACTER: usize = 64;
/// The textarea gets so many bytes on each side of the cursor.
const NEAR_CURSOR: usize = 2048;

/// Names a text. No two share one, even in different editors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision(u64);

impl Revision {
    pub fn fresh() -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(1);
        Revision(NEXT.fetch_add(1, Relaxed))
    }
}

/// Pasted text as one line.
pub fn one_line(text: &str) -> String {
    text.trim_end_matches(['\r', '\n'])
        .replace("\r\n", " ")
        .replace(['\r', '\n'], " ")
}

/// Pasted text as an input. The line end that came with a single line is dropped.
pub fn as_pasted(text: &str) -> String {
    let lines = unix_lines(text);
    let trimmed = lines.trim_end_matches('\n');
    if trimmed.contains('\n') {
        lines
    } else {
        trimmed.to_owned()
    }
}

/// An input file keeps its line ends. The textarea takes the first half of this one for a letter.
const CRLF: &str = "\r\n";

struct Edit {
    at: usize,
    removed: String,
    inserted: String,
    /// The same for the edits of several editors that are one step to the user.
    group: Option<Revision>,
}

pub struct Editor {
    text: Arc<str>,
    cursor: usize,
    /// Where the selection began.
    anchor: Option<usize>,
    line_starts: Vec<usize>,
    revision: Revision,
    undo: Vec<Edit>,
    redo: Vec<Edit>,
    /// Whether the next letter joins the last edit.
    typing: bool,
    /// Where the cursor was before a reload. A file caught half written must not lose it.
    parked: Option<(usize, usize)>,
}

impl Editor {
    pub fn new(text: &str) -> Self {
        let mut editor = Editor {
            text: "".into(),
            cursor: 0,
            anchor: None,
            line_starts: vec![0],
            revision: Revision::default(),
            undo: Vec::new(),
            redo: Vec::new(),
            typing: false,
            parked: None,
        };
        editor.splice(0..0, text);
        editor
    }

    /// An editor of the text as one line, with the cursor at its end.
    pub fn of_line(text: &str) -> Self {
        let mut editor = Editor::new(&one_line(text));
        editor.go_to(usize::MAX, false);
        editor
    }

    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    pub fn revision(&self) -> Revision {
        self.revision
    }

    pub fn lines(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.line_starts.len()).map(|line| &self.text[self.line_span(line)])
    }

    pub fn line_start(&self, line: usize) -> usize {
        self.line_starts
            .get(line)
            .copied()
            .unwrap_or(self.text.len())
    }

    /// The bytes of a line, without its end.
    pub fn line_span(&self, line: usize) -> Range<usize> {
        let start = self.line_start(line);
        let end = self
            .line_starts
            .get(line + 1)
            .map_or(self.text.len(), |next| next - 1);
        start..end - usize::from(self.splits_line_end(end))
    }

    fn splits_line_end(&self, offset: usize) -> bool {
        self.text.as_bytes()[offset.saturating_sub(1)..].starts_with(CRLF.as_bytes()) && offset > 0
    }

    /// That of the first line.
    fn line_end(&self) -> &'static str {
        if self.line_span(0).end + CRLF.len() == self.line_start(1) {
            CRLF
        } else {
            "\n"
        }
    }

    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset) - 1
    }

    /// The byte at a line and a column, which count from 0.
    pub fn offset(&self, (line, column): (usize, usize)) -> usize {
        let span = self.line_span(line);
        let mut places = self.text[span.clone()].char_indices();
        places
            .nth(column)
            .map_or(span.end, |(at, _)| span.start + at)
    }

    /// The line and the column of the cursor, from 0.
    pub fn position(&self) -> (usize, usize) {
        let line = self.line_of(self.cursor);
        (
            line,
            self.text[self.line_start(line)..self.cursor]
                .chars()
                .count(),
        )
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn selection(&self) -> Option<Range<usize>> {
        let anchor = self.anchor.filter(|&anchor| anchor != self.cursor)?;
        Some(anchor.min(self.cursor)..anchor.max(self.cursor))
    }

    /// With `extend`, the selection grows to there.
    pub fn go_to(&mut self, offset: usize, extend: bool) {
        self.anchor = self.anchor.or(Some(self.cursor)).filter(|_| extend);
        let offset = self.text.floor_char_boundary(offset);
        self.cursor = offset - usize::from(self.splits_line_end(offset));
        self.typing = false;
        self.parked = None;
    }

    pub fn select(&mut self, range: Range<usize>) {
        self.go_to(range.start, false);
        self.go_to(range.end, true);
    }

    /// Moves by whole lines.
    pub fn move_lines(&mut self, lines: isize) {
        self.go_to(self.lines_away(lines), false);
    }

    /// The place in the cursor's column that is so many lines below it, or above.
    fn lines_away(&self, lines: isize) -> usize {
        let (line, column) = self.position();
        let last = self.line_starts.len() - 1;
        self.offset((line.saturating_add_signed(lines).min(last), column))
    }

    /// Where the character before the cursor starts. A letter and its accents are one character.
    fn before_cursor(&self) -> usize {
        let at = self.cursor();
        let near = at
            .saturating_sub(MAX_CHARACTER)
            .max(self.line_start(self.line_of(at)));
        let near = self.text.floor_char_boundary(near);
        characters(&self.text[near..at])
            .last()
            .map_or(at.saturating_sub(1), |(start, _)| near + start)
    }

    fn after_cursor(&self) -> usize {
        let at = self.cursor();
        let rest = &self.text[at..];
        at + if rest.starts_with(CRLF) {
            CRLF
        } else {
            first_character(rest)
        }
        .len()
    }

    /// What a key removes, where the textarea would not see all of it, or would leave half of a line
    /// end.
    fn removed_by(&self, key: Key) -> Option<Range<usize>> {
        let at = self.cursor();
        let line = self.line_span(self.line_of(at));
        let is_control = key.modifiers.contains(KeyModifiers::CONTROL);
        let is_at_end = self.text[at..].starts_with(CRLF);
        match (key.code, is_control) {
            (KeyCode::Backspace | KeyCode::Delete, _) | (KeyCode::Char('w' | 'u' | 'k'), true)
                if self.selection().is_some() =>
            {
                self.selection()
            }
            (KeyCode::Backspace, _) | (KeyCode::Char('w' | 'u'), true)
                if self.text[..at].ends_with(CRLF) =>
            {
                Some(at - CRLF.len()..at)
            }
            (KeyCode::Delete, _) | (KeyCode::Char('k'), true) if is_at_end => {
                Some(at..at + CRLF.len())
            }
            (KeyCode::Char('k'), true) if at < line.end => Some(at..line.end),
            (KeyCode::Char('u'), true) if line.start < at => Some(line.start..at),
            _ => None,
        }
    }

    /// The usual editing keys. The textarea's own Emacs keys are left out, since they clash with
    /// the explorer's.
    pub fn press(&mut self, key: Key) {
        let control = key.modifiers.contains(KeyModifiers::CONTROL);
        let shift = key.modifiers.contains(KeyModifiers::SHIFT);
        let was_typing = std::mem::take(&mut self.typing);
        self.parked = None;
        if let Some(removed) = self.removed_by(key) {
            return self.replace(removed, "");
        }
        let line = self.line_span(self.line_of(self.cursor));
        let is_word = key.letter().is_some_and(is_word_letter);
        let place = match (key.code, control) {
            (KeyCode::Enter, _) => return self.insert("\n"),
            _ if let (Some(letter), Some(selected)) = (key.letter(), self.selection()) => {
                self.replace(selected, letter.encode_utf8(&mut [0; 4]));
                self.typing = is_word;
                return;
            }
            (KeyCode::Home, true) => 0,
            (KeyCode::End, true) => self.text.len(),
            (KeyCode::Home, false) => line.start,
            (KeyCode::End, false) => line.end,
            (KeyCode::Left, false) => self.before_cursor(),
            (KeyCode::Right, false) => self.after_cursor(),
            (KeyCode::Up, false) => self.lines_away(-1),
            (KeyCode::Down, false) => self.lines_away(1),
            _ => return self.press_in_textarea(key, was_typing && is_word),
        };
        self.go_to(place, shift);
    }

    /// With `joins`, an edit is undone together with the one before.
    fn press_in_textarea(&mut self, key: Key, joins: bool) {
        let text = self.text.clone();
        let start = text.floor_char_boundary(self.cursor.saturating_sub(NEAR_CURSOR));
        let old = &text[start..text.ceil_char_boundary(self.cursor + NEAR_CURSOR)];
        let mut area = TextArea::new(old.split('\n').map(str::to_owned).collect());
        let before = &text[start..self.cursor];
        let column = before.chars().rev().take_while(|&it| it != '\n').count();
        area.move_cursor(CursorMove::Jump(
            before.matches('\n').count() as u16,
            column as u16,
        ));
        let is_changed = match (key.code, key.modifiers.contains(KeyModifiers::CONTROL)) {
            (KeyCode::Backspace | KeyCode::Char('w'), true) => area.delete_word(),
            (KeyCode::Delete, true) => area.delete_next_word(),
            (KeyCode::Char('k'), true) => area.delete_line_by_end(),
            (KeyCode::Char('u'), true) => area.delete_line_by_head(),
            (KeyCode::Char(_), true) | (KeyCode::PageUp | KeyCode::PageDown | KeyCode::Tab, _) => {
                return;
            }
            _ => area.input(KeyEvent::from(key)),
        };
        let DataCursor(line, column) = area.cursor();
        let lines_before: usize = area.lines()[..line].iter().map(|it| it.len() + 1).sum();
        let letters_before = area.lines()[line].chars().take(column);
        let cursor = start + lines_before + letters_before.map(char::len_utf8).sum::<usize>();
        if is_changed {
            let new = area.lines().join("\n");
            self.edit(start..start + old.len(), &new, joins);
        }
        self.go_to(
            cursor,
            !is_changed && key.modifiers.contains(KeyModifiers::SHIFT),
        );
        self.typing = is_changed && key.letter().is_some_and(is_word_letter);
    }

    /// Puts text in place of the selection, or at the cursor.
    pub fn insert(&mut self, text: &str) {
        let range = self
            .selection()
            .unwrap_or_else(|| self.cursor()..self.cursor());
        // A NUL would make the saved file pass for binary.
        self.replace(
            range,
            &unix_lines(text)
                .replace('\0', "")
                .replace('\n', self.line_end()),
        );
    }

    pub fn replace(&mut self, range: Range<usize>, text: &str) {
        self.edit(range.clone(), text, false);
        self.go_to(range.start + text.len(), false);
    }

    /// Replaces the whole text in one edit, and keeps the line and the column of the cursor.
    pub fn set(&mut self, text: &str) {
        let position = self.parked.unwrap_or_else(|| self.position());
        self.edit(0..self.text.len(), text, false);
        self.go_to(self.offset(position), false);
        self.parked = Some(position);
    }

    /// Like [`set`](Self::set), as part of an edit of several texts.
    pub fn set_in_group(&mut self, text: &str, group: Revision) {
        let before = self.undo.len();
        self.set(text);
        if let Some(edit) = self.undo.get_mut(before) {
            edit.group = Some(group);
        }
    }

    pub fn undo_group(&self) -> Option<Revision> {
        self.undo.last()?.group
    }

    pub fn redo_group(&self) -> Option<Revision> {
        self.redo.last()?.group
    }

    pub fn undo(&mut self) {
        let edit = self.undo.pop().map(|edit| self.revert(edit));
        self.redo.extend(edit);
    }

    pub fn redo(&mut self) {
        let edit = self.redo.pop().map(|edit| self.revert(edit));
        self.undo.extend(edit);
    }

    fn revert(
        &mut self,
        Edit {
            at,
            removed,
            inserted,
            group,
        }: Edit,
    ) -> Edit {
        let position = self.position();
        self.splice(at..at + inserted.len(), &removed);
        let end = at
            + if removed.contains('\n') {
                0
            } else {
                removed.len()
            };
        // A rename begins far from where the user is.
        self.go_to(
            if group.is_some() {
                self.offset(position)
            } else {
                end
            },
            false,
        );
        Edit {
            at,
            removed: inserted,
            inserted: removed,
            group,
        }
    }

    /// Puts a text in place of some bytes, and records what really differs. The caller places the
    /// cursor.
    fn edit(&mut self, range: Range<usize>, new: &str, join: bool) {
        let old = &self.text[range.clone()];
        if old == new {
            return;
        }
        let change = Change::between_texts(old, new);
        let at = range.start + change.start;
        let edit = Edit {
            at,
            removed: old[change.start..change.old_end].to_owned(),
            inserted: new[change.start..change.new_end].to_owned(),
            group: None,
        };
        self.splice(at..at + edit.removed.len(), &edit.inserted);
        match self.undo.last_mut() {
            Some(last)
                if join && edit.removed.is_empty() && last.at + last.inserted.len() == at =>
            {
                last.inserted += &edit.inserted
            }
            _ => self.undo.push(edit),
        }
        self.redo.clear();
    }

    fn splice(&mut self, range: Range<usize>, text: &str) {
        let first = self.line_of(range.start) + 1;
        let end = self.line_of(range.end) + 1;
        for start in &mut self.line_starts[end..] {
            *start = *start - range.len() + text.len();
        }
        let added = text.match_indices('\n').map(|(at, _)| range.start + at + 1);
        self.line_starts.splice(first..end, added);
        self.text = [&self.text[..range.start], text, &self.text[range.end..]]
            .concat()
            .into();
        (self.cursor, self.anchor) = (range.start, None);
        self.revision = Revision::fresh();
    }
}
