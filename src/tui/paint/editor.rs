//! A text that is being edited. The textarea moves the cursor and makes the edits. The history is
//! kept here, so that a word, a remedy or a reload is undone in one step.

use crate::grammar::spelling::{characters, first_character, is_word_letter};
use crate::notation::unix_lines;
use crate::tui::config::Key;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui_textarea::{CursorMove, DataCursor, TextArea};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// No character with its accents is longer than this, in bytes.
const MAX_CHARACTER: usize = 64;
/// Past the reach of a jump, the cursor walks at most so far back from the end of its line.
const MAX_WALK: usize = 1000;

/// Names a text. No two share one, even in different editors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision(u64);

impl Revision {
    fn fresh() -> Self {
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
}

pub struct Editor {
    area: TextArea<'static>,
    text: Arc<str>,
    line_starts: Vec<usize>,
    revision: Revision,
    undo: Vec<Edit>,
    redo: Vec<Edit>,
    /// Whether the next letter joins the last edit.
    typing: bool,
    /// Where the cursor was before a reload. A file caught half written must not lose it.
    parked: Option<(usize, usize)>,
}

/// The bytes that two texts share at their starts, and then at their ends.
pub fn common_ends(old: &str, new: &str) -> (usize, usize) {
    // Whole blocks are compared by the processor's vector instructions, and only the rest byte by
    // byte.
    const BLOCK: usize = 256;
    fn matching<T: PartialEq>(
        one: impl Iterator<Item = T>,
        other: impl Iterator<Item = T>,
    ) -> usize {
        one.zip(other)
            .take_while(|(one, other)| one == other)
            .count()
    }

    let old_bytes = old.as_bytes();
    let new_bytes = new.as_bytes();
    let blocks = matching(old_bytes.chunks_exact(BLOCK), new_bytes.chunks_exact(BLOCK)) * BLOCK;
    let start = old.floor_char_boundary(
        blocks + matching(old_bytes[blocks..].iter(), new_bytes[blocks..].iter()),
    );

    let old_rest = &old_bytes[start..];
    let new_rest = &new_bytes[start..];
    let blocks = matching(old_rest.rchunks_exact(BLOCK), new_rest.rchunks_exact(BLOCK)) * BLOCK;
    let end = blocks
        + matching(
            old_rest.iter().rev().skip(blocks),
            new_rest.iter().rev().skip(blocks),
        );
    (start, old.len() - old.ceil_char_boundary(old.len() - end))
}

impl Editor {
    pub fn new(text: &str) -> Self {
        let mut editor = Editor {
            area: TextArea::default(),
            text: "".into(),
            line_starts: Vec::new(),
            revision: Revision::default(),
            undo: Vec::new(),
            redo: Vec::new(),
            typing: false,
            parked: None,
        };
        editor.load(text);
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

    pub fn lines(&self) -> &[String] {
        self.area.lines()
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
        let end = start + self.lines().get(line).map_or(0, String::len);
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

    fn offset(&self, (line, column): (usize, usize)) -> usize {
        let Some(text) = self.lines().get(line) else {
            return self.text.len();
        };
        // This is asked many times for a frame, and a line may have thousands of characters.
        if text.is_ascii() {
            return self.line_start(line) + column.min(text.len());
        }
        self.line_start(line)
            + text
                .char_indices()
                .nth(column)
                .map_or(text.len(), |(at, _)| at)
    }

    /// The line and the column of the cursor, from 0.
    pub fn position(&self) -> (usize, usize) {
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
        let offset = offset - usize::from(self.splits_line_end(offset));
        let line = self.line_of(offset);
        let column = self.text[self.line_start(line)..offset].chars().count();
        let small = |number: usize| u16::try_from(number).unwrap_or(u16::MAX);
        // The textarea jumps by 16-bit numbers, and walks the rest of the way from the nearer side.
        self.area
            .move_cursor(CursorMove::Jump(small(line), small(column)));
        (self.position().0..line).for_each(|_| self.area.move_cursor(CursorMove::Down));
        if self.position().1 != column {
            self.area.move_cursor(CursorMove::End);
            (column..self.position().1)
                .take(MAX_WALK)
                .for_each(|_| self.area.move_cursor(CursorMove::Back));
        }
        self.typing = false;
        self.parked = None;
    }

    pub fn select(&mut self, range: Range<usize>) {
        self.go_to(range.start, false);
        self.go_to(range.end, true);
    }

    /// Moves by whole lines.
    pub fn move_lines(&mut self, lines: isize) {
        let (line, column) = self.position();
        self.go_to(
            self.offset((
                line.saturating_add_signed(lines)
                    .min(self.lines().len() - 1),
                column,
            )),
            false,
        );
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

    /// What a key removes, where the textarea would leave half of a line end.
    fn removed_at_line_end(&self, key: Key) -> Option<Range<usize>> {
        let at = self.cursor();
        let end = self.line_span(self.line_of(at)).end;
        let is_control = key.modifiers.contains(KeyModifiers::CONTROL);
        let is_at_end = self.text[at..].starts_with(CRLF);
        match (key.code, is_control) {
            _ if self.selection().is_some() => None,
            (KeyCode::Backspace, _) | (KeyCode::Char('w' | 'u'), true)
                if self.text[..at].ends_with(CRLF) =>
            {
                Some(at - CRLF.len()..at)
            }
            (KeyCode::Delete, _) | (KeyCode::Char('k'), true) if is_at_end => {
                Some(at..at + CRLF.len())
            }
            (KeyCode::Char('k'), true) if self.text[end..].starts_with(CRLF) => Some(at..end),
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
        if let Some(removed) = self.removed_at_line_end(key) {
            return self.replace(removed, "");
        }
        let changed = match (key.code, control) {
            (KeyCode::Enter, _) if self.line_end() == CRLF => return self.insert("\n"),
            (KeyCode::Home, true) => return self.go_to(0, shift),
            (KeyCode::End, true) => return self.go_to(self.text.len(), shift),
            (KeyCode::Left, false) => return self.go_to(self.before_cursor(), shift),
            (KeyCode::Right, false) => return self.go_to(self.after_cursor(), shift),
            (KeyCode::Backspace | KeyCode::Char('w'), true) => self.area.delete_word(),
            (KeyCode::Delete, true) => self.area.delete_next_word(),
            (KeyCode::Char('k'), true) => self.area.delete_line_by_end(),
            (KeyCode::Char('u'), true) => self.area.delete_line_by_head(),
            (KeyCode::Char(_), true) | (KeyCode::PageUp | KeyCode::PageDown | KeyCode::Tab, _) => {
                false
            }
            _ => self.area.input(KeyEvent::from(key)),
        };
        if changed {
            let letter = key.letter().is_some_and(is_word_letter);
            let text = self.area.lines().join("\n");
            self.record(&text, was_typing && letter);
            self.adopt(&text);
            self.typing = letter;
        } else if self.splits_line_end(self.cursor()) {
            self.area.move_cursor(CursorMove::Back);
        }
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

    fn revert(
        &mut self,
        Edit {
            at,
            removed,
            inserted,
        }: Edit,
    ) -> Edit {
        self.load(
            &[
                &self.text[..at],
                &removed,
                &self.text[at + inserted.len()..],
            ]
            .concat(),
        );
        self.go_to(
            at + if removed.contains('\n') {
                0
            } else {
                removed.len()
            },
            false,
        );
        Edit {
            at,
            removed: inserted,
            inserted: removed,
        }
    }

    fn record(&mut self, new: &str, join: bool) {
        let (at, end) = common_ends(&self.text, new);
        let edit = Edit {
            at,
            removed: self.text[at..self.text.len() - end].to_owned(),
            inserted: new[at..new.len() - end].to_owned(),
        };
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

    fn load(&mut self, text: &str) {
        self.area = TextArea::new(text.split('\n').map(str::to_owned).collect());
        self.area.set_max_histories(0);
        self.adopt(text);
    }

    fn adopt(&mut self, text: &str) {
        self.line_starts = std::iter::once(0)
            .chain(text.match_indices('\n').map(|(at, _)| at + 1))
            .collect();
        self.text = text.into();
        self.revision = Revision::fresh();
    }
}
