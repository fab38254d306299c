//! Lines of text whose parts have a tone. The commands print them plain, and the explorer colours
//! them.

use crate::grammar::spelling::visible;
use std::fmt;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// A longer number is written in scientific notation.
const MAX_DIGITS: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tone {
    Plain,
    Dim,
    Strong,
    Nonterminal,
    Terminal,
    Operator,
    Label,
    Good,
    Bad,
    Doubt,
    /// What the last step wrote.
    Written,
    /// What the next step rewrites.
    Next,
}

/// Text in one tone.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Stretch {
    pub text: String,
    pub tone: Tone,
}

/// No control character gets into a line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line {
    pub parts: Vec<Stretch>,
}

impl Line {
    pub fn of(text: impl AsRef<str>, tone: Tone) -> Self {
        Line::default().with(text, tone)
    }

    pub fn plain(text: impl AsRef<str>) -> Self {
        Line::of(text, Tone::Plain)
    }

    pub fn dim(text: impl AsRef<str>) -> Self {
        Line::of(text, Tone::Dim)
    }

    /// ✓ or ✗, and a space.
    pub fn mark(good: bool) -> Self {
        if good {
            Line::of("✓ ", Tone::Good)
        } else {
            Line::of("✗ ", Tone::Bad)
        }
    }

    pub fn push(&mut self, text: impl AsRef<str>, tone: Tone) {
        let text = visible(text.as_ref());
        match self.parts.last_mut() {
            Some(last) if last.tone == tone => last.text.push_str(&text),
            _ => self.parts.push(Stretch {
                text: text.into_owned(),
                tone,
            }),
        }
    }

    pub fn with(mut self, text: impl AsRef<str>, tone: Tone) -> Self {
        self.push(text, tone);
        self
    }

    pub fn say(self, text: impl AsRef<str>) -> Self {
        self.with(text, Tone::Plain)
    }

    pub fn then(mut self, other: Line) -> Self {
        self.parts.extend(other.parts);
        self
    }

    pub fn joined(lines: impl IntoIterator<Item = Line>, separator: &str, tone: Tone) -> Self {
        lines
            .into_iter()
            .reduce(|all, next| all.with(separator, tone).then(next))
            .unwrap_or_default()
    }

    /// Fills up with spaces to `width`.
    pub fn padded(self, width: usize) -> Self {
        let missing = width.saturating_sub(self.width());
        self.say(" ".repeat(missing))
    }

    pub fn width(&self) -> usize {
        self.parts.iter().map(|part| part.text.width()).sum()
    }

    /// With spaces on both sides, up to `width`.
    pub fn centred(self, width: usize) -> Self {
        let before = width.saturating_sub(self.width()) / 2;
        Line::default().padded(before).then(self).padded(width)
    }

    /// Without its first so many columns.
    pub fn beyond(&self, columns: usize) -> Self {
        let mut rest = Line::default();
        let mut x = 0;
        for part in &self.parts {
            for letter in part.text.chars() {
                if x >= columns {
                    rest = rest
                        .padded(x - columns)
                        .with(letter.encode_utf8(&mut [0; 4]), part.tone);
                }
                x += letter.width().unwrap_or(0);
            }
        }
        rest
    }

    /// The column of the first text in this tone.
    pub fn column_of(&self, tone: Tone) -> Option<usize> {
        let place = self.parts.iter().position(|part| part.tone == tone)?;
        Some(
            self.parts[..place]
                .iter()
                .map(|part| part.text.width())
                .sum(),
        )
    }

    /// The same text, all in one tone.
    pub fn toned(&self, tone: Tone) -> Self {
        Line::of(self.to_string(), tone)
    }

    /// Whether all of it has this tone.
    pub fn is_all(&self, tone: Tone) -> bool {
        self.parts.iter().all(|part| part.tone == tone)
    }

    /// The line with one text put for another throughout.
    pub fn replaced(mut self, old: &str, new: &str) -> Self {
        for part in self.parts.iter_mut().filter(|part| part.text.contains(old)) {
            part.text = part.text.replace(old, new);
        }
        self
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.parts
            .iter()
            .try_for_each(|part| out.write_str(&part.text))
    }
}

/// The lines as text, without spaces at their ends.
pub(crate) fn plain(lines: impl IntoIterator<Item = Line>) -> String {
    lines.into_iter().fold(String::new(), |all, line| {
        all + line.to_string().trim_end() + "\n"
    })
}

/// `1 rule`, `5,517 rules`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        number(&count),
        if count == 1 { "" } else { "s" }
    )
}

/// A number with its thousands marked, or in scientific notation past 15 digits.
pub(crate) fn number(value: &impl fmt::Display) -> String {
    let digits = value.to_string();
    if !digits.bytes().all(|digit| digit.is_ascii_digit()) {
        return digits;
    }
    if digits.len() > MAX_DIGITS {
        return format!("{}.{}e{}", &digits[..1], &digits[1..3], digits.len() - 1);
    }
    let mut marked = String::new();
    for (at, digit) in digits.char_indices() {
        if at > 0 && (digits.len() - at).is_multiple_of(3) {
            marked.push(',');
        }
        marked.push(digit);
    }
    marked
}
