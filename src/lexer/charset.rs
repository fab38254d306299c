//! A set of characters, of any size.

use super::SyntaxError;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};
use std::ops::RangeInclusive;

/// Where one character has to stand for a set, it is the first of these that the set has.
const PLAIN_LETTERS: [RangeInclusive<char>; 7] = [
    'x'..='x',
    'a'..='z',
    '1'..='9',
    'A'..='Z',
    '!'..='~',
    ' '..=' ',
    '¡'..=char::MAX,
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct CharSet(pub(super) ClassUnicode);

impl FromIterator<RangeInclusive<char>> for CharSet {
    fn from_iter<Ranges: IntoIterator<Item = RangeInclusive<char>>>(ranges: Ranges) -> Self {
        let convert =
            |range: RangeInclusive<char>| ClassUnicodeRange::new(*range.start(), *range.end());
        CharSet(ClassUnicode::new(ranges.into_iter().map(convert)))
    }
}

impl CharSet {
    pub fn empty() -> Self {
        CharSet(ClassUnicode::empty())
    }

    pub fn all() -> Self {
        CharSet::range('\0', char::MAX)
    }

    pub fn white_space() -> Self {
        CharSet::parse(r"\s").unwrap_or(CharSet::empty())
    }

    pub fn single(letter: char) -> Self {
        CharSet::range(letter, letter)
    }

    pub fn range(low: char, high: char) -> Self {
        CharSet::from_iter([low..=high])
    }

    /// The characters among these code points. Surrogates are none.
    pub fn of_codes(low: u32, high: u32) -> Self {
        let part = |least: char, most: char| {
            let low = char::from_u32(low.max(least.into()))?;
            let high = char::from_u32(high.min(most.into()))?;
            (low <= high).then_some(low..=high)
        };
        [part('\0', '\u{d7ff}'), part('\u{e000}', char::MAX)]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Reads a class in the syntax of Rust's regular expressions.
    pub fn parse(text: &str) -> Result<Self, SyntaxError> {
        let hir = regex_syntax::parse(text)?;
        Ok(match hir.kind() {
            HirKind::Class(Class::Unicode(class)) => CharSet(class.clone()),
            // The parser turns a class of one character into that character.
            HirKind::Literal(bytes) => String::from_utf8_lossy(&bytes.0)
                .chars()
                .map(|letter| letter..=letter)
                .collect(),
            _ => CharSet::empty(),
        })
    }

    pub fn ranges(&self) -> impl ExactSizeIterator<Item = RangeInclusive<char>> + '_ {
        self.0
            .ranges()
            .iter()
            .map(|range| range.start()..=range.end())
    }

    pub fn letters(&self) -> impl Iterator<Item = char> + '_ {
        self.ranges().flatten()
    }

    pub fn len(&self) -> usize {
        self.ranges().map(Iterator::count).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.0.ranges().is_empty()
    }

    /// Its character, if it has just one.
    pub fn only(&self) -> Option<char> {
        match self.0.ranges() {
            [range] if range.start() == range.end() => Some(range.start()),
            _ => None,
        }
    }

    #[must_use]
    pub fn union(mut self, other: &CharSet) -> Self {
        self.0.union(&other.0);
        self
    }

    #[must_use]
    pub fn intersection(mut self, other: &CharSet) -> Self {
        self.0.intersect(&other.0);
        self
    }

    #[must_use]
    pub fn minus(mut self, other: &CharSet) -> Self {
        self.0.difference(&other.0);
        self
    }

    #[must_use]
    pub fn complement(&self) -> Self {
        CharSet::all().minus(self)
    }

    /// A character that is easy to read and to type, if the set has one.
    pub fn example(&self) -> Option<char> {
        let first_within = |wanted: &RangeInclusive<char>| {
            let range = self.ranges().find(|range| range.end() >= wanted.start())?;
            let first = *range.start().max(wanted.start());
            wanted.contains(&first).then_some(first)
        };
        PLAIN_LETTERS
            .iter()
            .find_map(first_within)
            .or_else(|| self.letters().next())
    }

    /// Any of its characters that are printable ASCII, or else its example. Letters and digits come
    /// most often, as they do in what people write.
    pub fn random(&self, dice: &mut fastrand::Rng) -> Option<char> {
        let plain: Vec<char> = self
            .letters()
            .take_while(char::is_ascii)
            .filter(|letter| !letter.is_control())
            .collect();
        let usual: Vec<char> = plain
            .iter()
            .copied()
            .filter(|it| it.is_ascii_lowercase() || it.is_ascii_digit())
            .collect();
        let is_usual = !usual.is_empty() && dice.u8(..10) > 0;
        dice.choice(if is_usual { usual } else { plain })
            .or_else(|| self.example())
    }

    /// The set as [`parse`](Self::parse) reads it: by what it lacks, where that is shorter.
    pub fn spelled(&self) -> String {
        let lacking = self.complement();
        if self.is_empty() {
            r"[^\s\S]".to_owned()
        } else if lacking.is_empty() {
            r"[\s\S]".to_owned()
        } else if lacking.len() < self.len() {
            format!("[^{}]", lacking.members(escaped))
        } else {
            format!("[{}]", self.members(escaped))
        }
    }

    /// The ranges one after the other, as they stand between the brackets of a class.
    pub fn members(&self, spell: fn(char) -> String) -> String {
        let range = |range: RangeInclusive<char>| match range.clone().count() {
            1 | 2 => range.map(spell).collect(),
            _ => format!("{}-{}", spell(*range.start()), spell(*range.end())),
        };
        self.ranges().map(range).collect()
    }
}

/// A character within a class. It has no white space, so that a class is one word of a line.
fn escaped(letter: char) -> String {
    match letter {
        '\n' | '\r' | '\t' => letter.escape_default().to_string(),
        '\\' | '[' | ']' | '^' | '-' | '&' | '~' => format!("\\{letter}"),
        _ if letter.is_ascii_graphic() || letter.is_alphanumeric() => letter.to_string(),
        _ if letter.is_ascii() => format!("\\x{:02X}", u32::from(letter)),
        _ => format!("\\u{{{:X}}}", u32::from(letter)),
    }
}
