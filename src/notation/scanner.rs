//! A cursor over a range of text, with the pieces of syntax that several dialects share.

use super::Code;
use super::draft::Draft;
use super::{Role, Span};
use crate::grammar::spelling::is_space;

/// Longer arrows come first. The last two are what Word's Symbol and Wingdings fonts paste as.
pub(super) const ARROWS: [&str; 12] = [
    "-->", "−→", "-→", "->", "→", "−>", "–>", "—>", "⟶", "➔", "\u{f0ae}", "\u{f0e0}",
];

/// No bracketed name is this long, and the bound keeps a line full of `<` linear.
const MAX_NAME_BYTES: usize = 4096;

pub(super) fn is_bar(letter: char) -> bool {
    matches!(letter, '|' | '∣' | '│' | '｜' | 'ǀ')
}

pub(super) fn is_line_end(letter: char) -> bool {
    matches!(letter, '\n' | '\r' | '\u{2028}' | '\u{2029}' | '\u{85}')
}

/// The characters that close a quotation that `opener` starts.
pub(super) fn closing_quotes(opener: char) -> Option<&'static [char]> {
    match opener {
        '"' => Some(&['"']),
        '\'' => Some(&['\'']),
        '“' | '”' | '„' => Some(&['”', '“', '"']),
        '‘' | '’' => Some(&['’', '‘', '\'']),
        _ => None,
    }
}

/// The lines of `text`, each without its end and the white space around it.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Span> + '_ {
    let mut at = 0;
    text.split_inclusive(is_line_end).map(move |line| {
        at += line.len();
        trim(text, at - line.len()..at)
    })
}

pub(super) fn trim(text: &str, span: Span) -> Span {
    let rest = text[span.clone()].trim_start_matches(is_space);
    let start = if rest.is_empty() {
        span.start
    } else {
        span.end - rest.len()
    };
    start..start + rest.trim_end_matches(is_space).len()
}

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    pub text: &'a str,
    pub at: usize,
    pub end: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, span: Span) -> Self {
        Scanner {
            text,
            at: span.start,
            end: span.end,
        }
    }

    #[inline]
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..self.end]
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn previous(&self) -> Option<char> {
        self.text[..self.at].chars().next_back()
    }

    #[inline]
    pub fn bump(&mut self) -> Option<char> {
        let letter = self.peek()?;
        self.at += letter.len_utf8();
        Some(letter)
    }

    pub fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        if found {
            self.at += prefix.len();
        }
        found
    }

    /// Like [`eat`](Self::eat), for use with `?`.
    pub fn expect(&mut self, prefix: &str) -> Option<()> {
        self.eat(prefix).then_some(())
    }

    pub fn eat_any(&mut self, prefixes: &[&'static str]) -> Option<&'static str> {
        // Comparing one byte rules out nearly all of them, without a call.
        let next = self.rest().bytes().next();
        let likely = prefixes.iter().filter(|it| it.bytes().next() == next);
        likely.copied().find(|prefix| self.eat(prefix))
    }

    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|letter| !wanted(letter)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    pub fn skip_space(&mut self) {
        self.take_while(is_space);
    }

    /// Skips the rest of the line as a comment.
    pub fn comment(&mut self, draft: &mut Draft) {
        let start = self.at;
        self.take_while(|letter| !is_line_end(letter));
        draft.paint(start..self.at, Role::Comment);
    }

    /// Reads quoted text that starts here and ends on this line. Otherwise nothing moves.
    pub fn quoted(&mut self, escapes: bool) -> Option<String> {
        let mut ahead = self.clone();
        let closers = closing_quotes(ahead.bump()?)?;
        let content = ahead.until(closers, escapes)?;
        *self = ahead;
        Some(content)
    }

    /// Like [`quoted`](Self::quoted) at a quote. If it is not closed, that is reported and the line
    /// is skipped.
    pub fn quoted_or_report(&mut self, escapes: bool, draft: &mut Draft) -> String {
        self.quoted(escapes).unwrap_or_else(|| {
            let start = self.at;
            let quote = self.bump().unwrap_or('"');
            let other = if quote == '"' { '\'' } else { '"' };
            let span = start..self.at;
            let rest = self.take_while(|letter| !is_line_end(letter));
            let error = draft.error(Code::Unclosed, span.clone(), "this quote is never closed");
            error.help(format!(
                "close it on the same line, or write {other}{quote}{other} for the character \
                 itself"
            ));
            match rest.find(is_space).unwrap_or(rest.len()) {
                0 => error.remedy(
                    "make the quote a terminal",
                    span,
                    format!("{other}{quote}{other}"),
                ),
                word => error.remedy(
                    "close the quote after this word",
                    span.end + word..span.end + word,
                    quote,
                ),
            };
            rest.to_owned()
        })
    }

    /// Reads `<a name>` or `⟨any name⟩` if one starts here. `<` as an operator is left alone.
    pub fn bracketed(&mut self) -> Option<String> {
        let mut ahead = self.clone();

        ahead.end = self
            .text
            .floor_char_boundary(self.end.min(self.at + MAX_NAME_BYTES));
        let name = match ahead.bump()? {
            '⟨' | '〈' => ahead
                .until(&['⟩', '〉'], true)
                .filter(|name| !name.is_empty())?,
            '<' => {
                let name =
                    ahead.take_while(|letter| !"<>|&\"".contains(letter) && !is_line_end(letter));
                let fits =
                    name.contains(char::is_alphanumeric) && name.trim_matches(is_space) == name;
                (fits && ahead.eat(">")).then(|| name.replace('\u{a0}', " "))?
            }
            _ => return None,
        };
        self.at = ahead.at;
        Some(name)
    }

    fn until(&mut self, closers: &[char], escapes: bool) -> Option<String> {
        let mut content = String::new();
        loop {
            match self.bump().filter(|&letter| !is_line_end(letter))? {
                letter if closers.contains(&letter) => return Some(content),
                '\\' if escapes => content.push(self.escape(closers)),
                letter => content.push(letter),
            }
        }
    }

    /// What a backslash and the text after it stand for. An unknown escape is a plain backslash.
    fn escape(&mut self, closers: &[char]) -> char {
        let mut ahead = self.clone();
        let meant = match ahead.bump() {
            Some('n') => Some('\n'),
            Some('t') => Some('\t'),
            Some('r') => Some('\r'),
            Some('u') if ahead.eat("{") => {
                let code =
                    u32::from_str_radix(ahead.take_while(|digit| digit.is_ascii_hexdigit()), 16);
                if ahead.eat("}") {
                    code.ok().and_then(char::from_u32)
                } else {
                    None
                }
            }
            Some(letter) if "\\\"'".contains(letter) || closers.contains(&letter) => Some(letter),
            _ => None,
        };
        let Some(letter) = meant else { return '\\' };
        self.at = ahead.at;
        letter
    }
}
