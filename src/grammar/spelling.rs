//! What counts as a character, a space and a word, in grammars and inputs alike.

use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::UnicodeSegmentation;

/// The raised digits, in order.
pub(crate) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// White space, with the invisible characters that pasted text brings along.
pub(crate) fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{ad}')
}

pub(crate) fn is_word_letter(letter: char) -> bool {
    letter.is_alphanumeric() || letter == '_' || (!letter.is_ascii() && is_combining_mark(letter))
}

/// The first character of `text` as a reader sees it: a letter with its accents.
pub(crate) fn first_character(text: &str) -> &str {
    match text.as_bytes() {
        [first] | [first, 0..0x80, ..] if first.is_ascii() => &text[..1],
        _ => text.graphemes(true).next().unwrap_or(""),
    }
}

/// The characters of `text`, each with its offset.
pub(crate) fn characters(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let character = first_character(&text[at..]);
        at += character.len();
        (!character.is_empty()).then_some((at - character.len(), character))
    })
}

pub(crate) fn is_one_character(text: &str) -> bool {
    !text.is_empty() && first_character(text).len() == text.len()
}

/// One spelling for text that looks the same: composed accents, and plain letters for the
/// mathematical italics and the ligatures of a PDF.
pub(crate) fn normalize(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return Cow::Borrowed(text);
    }
    let mut plain = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '\u{1d400}'..='\u{1d7ff}' | 'ℎ' | 'ﬀ'..='ﬆ' => plain.extend(letter.nfkc()),
            _ => plain.push(letter),
        }
    }
    Cow::Owned(plain.nfc().collect())
}

/// Whether the word is one of the usual names of the empty string.
pub(crate) fn is_empty_word(word: &str) -> bool {
    matches!(word, "ε" | "ϵ" | "ɛ" | "λ" | "Λ")
        || ["eps", "epsilon", "lambda"]
            .iter()
            .any(|name| word.eq_ignore_ascii_case(name))
}

/// Whether a terminal would act on the character, or would reorder the line around it.
pub(crate) fn is_unsafe(letter: char) -> bool {
    letter.is_control()
        || stray_byte(letter).is_some()
        || matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
}

/// Added to a byte that does not fit in a file's UTF-8, it gives a private character.
const STRAY_BASE: u32 = 0x10_ff00;

/// The character that stands in for a stray byte.
pub(crate) fn stray_letter(byte: u8) -> char {
    char::from_u32(STRAY_BASE + u32::from(byte)).unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The stray byte that a character stands in for, if it does.
pub(crate) fn stray_byte(letter: char) -> Option<u8> {
    let byte = u8::try_from(u32::from(letter).checked_sub(STRAY_BASE)?).ok()?;
    (!byte.is_ascii()).then_some(byte)
}

/// The text with its control characters written out, as `\n` or `\u{1b}`.
pub(crate) fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unsafe) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len() + 8);
    for letter in text.chars() {
        if let Some(byte) = stray_byte(letter) {
            shown += &format!("\\x{byte:02X}");
        } else if is_unsafe(letter) {
            shown.extend(letter.escape_default())
        } else {
            shown.push(letter)
        }
    }
    Cow::Owned(shown)
}

/// The line on which a byte of the text stands, counted from 1.
pub(crate) fn line_number(text: &str, offset: usize) -> usize {
    let before = &text.as_bytes()[..offset.min(text.len())];
    1 + before.iter().filter(|&&byte| byte == b'\n').count()
}

/// The one stretch in which two texts or two lists of tokens differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub start: usize,
    pub old_end: usize,
    pub new_end: usize,
}

impl Change {
    pub fn between<T: PartialEq>(old: &[T], new: &[T]) -> Self {
        // Whole blocks are compared without a branch, so that vector instructions can do it.
        const BLOCK: usize = 256;
        let are_equal = |(one, other): &(&[T], &[T])| {
            one.iter()
                .zip(*other)
                .fold(true, |all, (a, b)| all & (a == b))
        };
        let is_equal = |(one, other): &(&T, &T)| one == other;

        let blocks = old.chunks_exact(BLOCK).zip(new.chunks_exact(BLOCK));
        let same = blocks.take_while(are_equal).count() * BLOCK;
        let start = same
            + old[same..]
                .iter()
                .zip(&new[same..])
                .take_while(is_equal)
                .count();

        let (old_rest, new_rest) = (&old[start..], &new[start..]);
        let blocks = old_rest
            .rchunks_exact(BLOCK)
            .zip(new_rest.rchunks_exact(BLOCK));
        let same = blocks.take_while(are_equal).count() * BLOCK;
        let backwards = old_rest
            .iter()
            .rev()
            .skip(same)
            .zip(new_rest.iter().rev().skip(same));
        let end = same + backwards.take_while(is_equal).count();
        Change {
            start,
            old_end: old.len() - end,
            new_end: new.len() - end,
        }
    }

    /// The same for texts. It begins and ends between characters.
    pub fn between_texts(old: &str, new: &str) -> Self {
        let bytes = Change::between(old.as_bytes(), new.as_bytes());
        Change {
            start: old.floor_char_boundary(bytes.start),
            old_end: old.ceil_char_boundary(bytes.old_end),
            new_end: bytes.moved(old.ceil_char_boundary(bytes.old_end)),
        }
    }

    /// The new place of an old one that is after the change.
    pub fn moved(self, old: usize) -> usize {
        old - self.old_end + self.new_end
    }
}

/// Where a byte of an input stands. Both count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Place {
    pub line: usize,
    pub column: usize,
}

impl Place {
    pub const START: Place = Place { line: 1, column: 1 };

    pub fn of(text: &str, offset: usize) -> Self {
        Place::START.after(text, 0..offset)
    }

    /// The byte that stands here, or else the end of the text.
    pub fn offset_in(self, text: &str) -> usize {
        let mut place = Place::START;
        let is_here = |&(at, letter): &(usize, char)| {
            let own = place;
            place = own.after(text, at..at + letter.len_utf8());
            own == self
        };
        text.char_indices()
            .find(is_here)
            .map_or(text.len(), |(at, _)| at)
    }

    /// The place at the end of some bytes that begin here. A line ends at LF, CRLF or CR.
    pub fn after(mut self, text: &str, bytes: std::ops::Range<usize>) -> Self {
        for (at, letter) in text[bytes.clone()].char_indices() {
            let is_before_lf = || text[bytes.start + at + 1..].starts_with('\n');
            if letter == '\n' || (letter == '\r' && !is_before_lf()) {
                self.line += 1;
                self.column = 1;
            } else {
                self.column += 1;
            }
        }
        self
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "{}:{}", self.line, self.column)
    }
}

/// The text as XML character data. U+FFFE and U+FFFF are no characters there.
pub(crate) fn xml_escaped(text: &str) -> String {
    visible(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
