//! Lines of text whose parts have a tone. The commands print them plain, and the explorer colours them.

use crate::grammar::spelling::visible;
use std::fmt;
use unicode_width::UnicodeWidthStr;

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

/// No control character gets into a line.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Line {
    pub parts: Vec<(String, Tone)>,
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
        if good { Line::of("✓ ", Tone::Good) } else { Line::of("✗ ", Tone::Bad) }
    }

    pub fn push(&mut self, text: impl AsRef<str>, tone: Tone) {
        let text = visible(text.as_ref());
        match self.parts.last_mut() {
            Some((last, same)) if *same == tone => last.push_str(&text),
            _ => self.parts.push((text.into_owned(), tone)),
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
        lines.into_iter().reduce(|all, next| all.with(separator, tone).then(next)).unwrap_or_default()
    }

    /// Fills up with spaces to `width`.
    pub fn padded(self, width: usize) -> Self {
        let missing = width.saturating_sub(self.width());
        self.say(" ".repeat(missing))
    }

    pub fn width(&self) -> usize {
        self.parts.iter().map(|(text, _)| text.width()).sum()
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.parts.iter().try_for_each(|(text, _)| out.write_str(text))
    }
}

/// The lines as text, without spaces at their ends.
pub(crate) fn plain(lines: impl IntoIterator<Item = Line>) -> String {
    lines.into_iter().fold(String::new(), |all, line| all + line.to_string().trim_end() + "\n")
}

/// `1 rule`, `5,517 rules`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", number(&count), if count == 1 { "" } else { "s" })
}

/// A number with its thousands marked, or in scientific notation past 15 digits.
pub(crate) fn number(value: &impl fmt::Display) -> String {
    let digits = value.to_string();
    match digits.len() {
        _ if !digits.bytes().all(|digit| digit.is_ascii_digit()) => digits,
        length @ 16.. => format!("{}.{}e{}", &digits[..1], &digits[1..3], length - 1),
        length => digits
            .char_indices()
            .flat_map(|(at, digit)| (at > 0 && (length - at) % 3 == 0).then_some(',').into_iter().chain([digit]))
            .collect(),
    }
}
