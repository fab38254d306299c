//! Painting editable text. The textarea's own painting drops control characters, and knows no syntax colour.

use crate::grammar::spelling::{characters, is_unsafe, visible};
use crate::tui::canvas::{Canvas, Target, part};
use crate::tui::editor::Editor;
use crate::tui::theme::Part;
use ratatui::layout::Rect;
use std::borrow::Cow;
use std::ops::Range;
use unicode_width::UnicodeWidthStr;

/// What stands on the screen for one character. It is at least one column wide.
pub(super) fn glyph(character: &str) -> Cow<'_, str> {
    match character {
        "\t" => "  ".into(),
        _ if character.contains(is_unsafe) => visible(character),
        _ if character.width() == 0 => character.escape_unicode().to_string().into(),
        _ => character.into(),
    }
}

/// Paints the bytes `range` of an editor on one row. Later marks lie over earlier ones.
pub(super) fn draw_row(
    canvas: &mut Canvas,
    area: Rect,
    editor: &Editor,
    range: Range<usize>,
    focused: bool,
    marks: &[(Range<usize>, Part)],
) {
    let (selection, cursor) =
        (editor.selection().filter(|_| focused).unwrap_or(0..0), focused.then(|| editor.cursor()));
    canvas.keep_verbatim(area);
    canvas.target(area, Target::Text(range.end));
    let mut x = 0;
    for (offset, character) in
        characters(&editor.text()[range.clone()]).map(|(at, character)| (range.start + at, character))
    {
        let shown = glyph(character);
        let place = part(area, x, 0, shown.width(), 1);
        let style = marks
            .iter()
            .filter(|(span, _)| span.contains(&offset))
            .fold(canvas.style(Part::Base), |style, (_, part)| style.patch(canvas.style(*part)));
        canvas.text(place, &shown, if shown != character { style.patch(canvas.style(Part::Doubt)) } else { style });
        canvas.target(place, Target::Text(offset));
        if selection.contains(&offset) {
            canvas.select(place);
        }
        if cursor.is_some_and(|cursor| (offset..offset + character.len()).contains(&cursor)) && !place.is_empty() {
            canvas.cursor = Some(place.as_position());
        }
        x += shown.width();
    }
    let end = part(area, x, 0, 1, 1);
    if cursor == Some(range.end) && !end.is_empty() {
        canvas.cursor = Some(end.as_position());
    }
}

/// Paints a one-line editor, scrolled so that the byte `anchor` is in view.
pub(in crate::tui) fn draw_line_editor(
    canvas: &mut Canvas,
    area: Rect,
    editor: &Editor,
    focused: bool,
    anchor: usize,
    marks: &[(Range<usize>, Part)],
) {
    let (text, width) = (editor.text(), usize::from(area.width));
    let anchor = text.floor_char_boundary(anchor);
    // No character of this row lies further away than this.
    let near = text.floor_char_boundary(anchor.saturating_sub(8 * width))..text.ceil_char_boundary(anchor + 8 * width);
    let letters: Vec<(usize, usize)> =
        characters(&text[near.clone()]).map(|(at, character)| (near.start + at, glyph(character).width())).collect();
    let middle = letters.partition_point(|&(offset, _)| offset < anchor);
    let fitting = |letters: &mut dyn Iterator<Item = &(usize, usize)>, room: usize| {
        letters
            .scan(0, |sum, (_, width)| {
                *sum += width;
                Some(*sum)
            })
            .take_while(|&sum| sum <= room)
            .count()
    };
    let ahead: usize = letters[middle..].iter().map(|(_, width)| width).sum();
    let first = middle - fitting(&mut letters[..middle].iter().rev(), width.saturating_sub(3 + ahead.min(width / 3)));
    let start = letters.get(first).map_or(anchor, |letter| letter.0);
    let lead = usize::from(start > 0);
    let count = fitting(&mut letters[first..].iter(), width.saturating_sub(lead + 1));
    let end = letters.get(first + count).map_or(near.end, |letter| letter.0);
    draw_row(
        canvas,
        part(area, lead, 0, width.saturating_sub(lead + usize::from(end < text.len())), 1),
        editor,
        start..end,
        focused,
        marks,
    );
    for (x, _) in [(0, start > 0), (width.saturating_sub(1), end < text.len())].into_iter().filter(|cut| cut.1) {
        canvas.text(part(area, x, 0, 1, 1), "…", canvas.style(Part::Dim));
    }
}
