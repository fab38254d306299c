//! The patterns of flex. They are about bytes, as flex's own are.

use crate::lexer::{Pattern, SyntaxError};
use crate::notation::expression::MAX_NESTING;
use regex_syntax::hir::{Class, ClassBytes, ClassBytesRange, Hir};
use rustc_hash::FxHashMap;

/// With its definitions put in, a pattern has at most so many parts. Ten lines can ask for a billion.
const MAX_PARTS: usize = 100_000;

/// Each class that has a name, by the first and the last byte of its ranges.
const NAMED_CLASSES: [(&str, &[u8]); 12] = [
    ("alnum", b"09AZaz"),
    ("alpha", b"AZaz"),
    ("blank", b"  \t\t"),
    ("cntrl", b"\x00\x1f\x7f\x7f"),
    ("digit", b"09"),
    ("graph", b"!~"),
    ("lower", b"az"),
    ("print", b" ~"),
    ("punct", b"!/:@[`{~"),
    ("space", b"  \t\r"),
    ("upper", b"AZ"),
    ("xdigit", b"09AFaf"),
];

pub(super) type Definitions<'a> = FxHashMap<&'a str, &'a str>;
type Parsed<T> = Result<T, SyntaxError>;

/// The pattern of one rule.
pub(super) struct RulePattern {
    pub is_anchored: bool,
    pub head: Hir,
    /// What stands after `/`, or the line end that `$` asks for.
    pub trail: Option<Hir>,
    /// The bytes of the text that it takes.
    pub length: usize,
}

/// What `(?ixs:…)` sets.
#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    ignores_space: bool,
    dot_takes_line_ends: bool,
}

struct Parser<'a> {
    text: &'a [u8],
    at: usize,
    definitions: &'a Definitions<'a>,
    flags: Flags,
    depth: usize,
    parts_left: usize,
}

fn range(first: u8, last: u8) -> ClassBytes {
    ClassBytes::new([ClassBytesRange::new(first, last)])
}

/// A class of ASCII alone is kept as one of characters, which the rest of the lexer can print.
fn class(set: ClassBytes) -> Hir {
    Hir::class(
        set.to_unicode_class()
            .map_or(Class::Bytes(set), Class::Unicode),
    )
}

impl Parser<'_> {
    fn peek(&self) -> Option<u8> {
        self.text.get(self.at).copied()
    }

    fn take(&mut self, sign: &str) -> bool {
        let is_there = self.text[self.at..].starts_with(sign.as_bytes());
        self.at += if is_there { sign.len() } else { 0 };
        is_there
    }

    fn take_while(&mut self, most: usize, belongs: impl Fn(u8) -> bool) -> &str {
        let start = self.at;
        self.at += self.text[start..]
            .iter()
            .take(most)
            .take_while(|&&byte| belongs(byte))
            .count();
        std::str::from_utf8(&self.text[start..self.at]).unwrap_or_default()
    }

    fn fail<T>(&self, start: usize, why: impl Into<String>) -> Parsed<T> {
        Err(SyntaxError {
            why: why.into(),
            span: start..self.at,
        })
    }

    fn is_at_end(&self, ahead: usize) -> bool {
        self.text
            .get(self.at + ahead)
            .is_none_or(u8::is_ascii_whitespace)
    }

    /// One byte of a string or a class, which does not go on past its line.
    fn byte(&mut self, start: usize, closing: char) -> Parsed<u8> {
        let Some(byte) = self.peek().filter(|&byte| byte != b'\n') else {
            return self.fail(start, format!("the `{closing}` that ends this is missing"));
        };
        self.at += 1;
        Ok(if byte == b'\\' { self.escaped() } else { byte })
    }

    fn escaped(&mut self) -> u8 {
        let octal = self.take_while(3, |byte| (b'0'..=b'7').contains(&byte));
        if let Ok(number) = u16::from_str_radix(octal, 8) {
            return number as u8;
        }
        let Some(letter) = self.peek() else {
            return b'\\';
        };
        self.at += 1;
        match letter {
            b'x' => u8::from_str_radix(self.take_while(2, |byte| byte.is_ascii_hexdigit()), 16)
                .unwrap_or(b'x'),
            b'a' => 7,
            b'b' => 8,
            b'f' => 12,
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            b'v' => 11,
            other => other,
        }
    }

    fn in_any_case(&self, mut set: ClassBytes) -> ClassBytes {
        if self.flags.ignores_case {
            set.case_fold_simple();
        }
        set
    }

    fn letter(&self, byte: u8) -> Hir {
        class(self.in_any_case(range(byte, byte)))
    }

    /// `[:alpha:]` or `[:^alpha:]`, within a class.
    fn named_class(&mut self) -> Option<ClassBytes> {
        NAMED_CLASSES.iter().find_map(|(name, ends)| {
            let is_negated = self.take(&format!("[:^{name}:]"));
            let is_there = is_negated || self.take(&format!("[:{name}:]"));
            let mut set = is_there.then(|| {
                ClassBytes::new(
                    ends.chunks(2)
                        .map(|pair| ClassBytesRange::new(pair[0], pair[1])),
                )
            })?;
            if is_negated {
                set.negate();
            }
            Some(set)
        })
    }

    /// After its `[`.
    fn bracket(&mut self) -> Parsed<ClassBytes> {
        let start = self.at - 1;
        let is_negated = self.take("^");
        let mut set = ClassBytes::empty();
        // A `]` at the very start is a member.
        while set.ranges().is_empty() || !self.take("]") {
            if let Some(named) = self.named_class() {
                set.union(&named);
                continue;
            }
            let first = self.byte(start, ']')?;
            let is_range = self.text.get(self.at + 1) != Some(&b']') && self.take("-");
            let last = if is_range {
                self.byte(start, ']')?
            } else {
                first
            };
            if last < first {
                return self.fail(start, "a range in this class runs backwards");
            }
            set.union(&range(first, last));
        }
        let mut set = self.in_any_case(set);
        if is_negated {
            set.negate();
        }
        Ok(set)
    }

    /// `[a-z]{-}[aeiou]{+}[_]`, after its first `[`.
    fn classes(&mut self) -> Parsed<Hir> {
        let mut set = self.bracket()?;
        loop {
            if self.take("{-}[") {
                set.difference(&self.bracket()?);
            } else if self.take("{+}[") {
                set.union(&self.bracket()?);
            } else {
                return Ok(class(set));
            }
        }
    }

    /// After its `(`.
    fn group(&mut self) -> Parsed<Hir> {
        let start = self.at - 1;
        let outer = self.flags;
        if self.take("?#") {
            self.take_while(usize::MAX, |byte| byte != b')');
        } else if self.take("?") {
            let written = self
                .take_while(usize::MAX, |byte| b"isx-".contains(&byte))
                .to_owned();
            let (set, cleared) = written.split_once('-').unwrap_or((&written, ""));
            let flag = |letter: char, before: bool| {
                (before || set.contains(letter)) && !cleared.contains(letter)
            };
            self.flags = Flags {
                ignores_case: flag('i', outer.ignores_case),
                ignores_space: flag('x', outer.ignores_space),
                dot_takes_line_ends: flag('s', outer.dot_takes_line_ends),
            };
            if !self.take(":") {
                return self.fail(start, "options are written as in `(?i:abc)`");
            }
        }
        self.depth += 1;
        let inside = self.alternatives()?;
        self.depth -= 1;
        self.flags = outer;
        if self.take(")") {
            Ok(inside)
        } else {
            self.fail(start, "the `)` that ends this is missing")
        }
    }

    /// After its `{`.
    fn definition(&mut self) -> Parsed<Hir> {
        let start = self.at - 1;
        let name = self
            .take_while(usize::MAX, |byte| {
                byte.is_ascii_alphanumeric() || b"_-".contains(&byte)
            })
            .to_owned();
        let (true, Some(text)) = (self.take("}"), self.definitions.get(name.as_str())) else {
            return self.fail(
                start,
                format!("there is no definition `{name}`; write `\"{{\"` for a brace"),
            );
        };
        let mut inner = Parser {
            text: text.as_bytes(),
            at: 0,
            depth: self.depth + 1,
            ..*self
        };
        let outcome = inner.alternatives().and_then(|hir| {
            if inner.is_at_end(0) {
                Ok(hir)
            } else {
                inner.fail(0, "a `/` or a `)` is out of place")
            }
        });
        self.parts_left = inner.parts_left;
        // Only the outermost name stands in the line that the message points at.
        let place = if self.depth == 0 {
            format!("in the definition of `{name}`, ")
        } else {
            String::new()
        };
        outcome.or_else(|error| self.fail(start, place + &error.why))
    }

    fn atom(&mut self) -> Parsed<Hir> {
        let start = self.at;
        if self.depth > MAX_NESTING || self.parts_left == 0 {
            return self.fail(
                start,
                "the pattern is too deep or too large, as it is if a definition uses itself",
            );
        }
        self.parts_left -= 1;
        if self.take("(") {
            self.group()
        } else if self.take("[") {
            self.classes()
        } else if self.take("{") {
            self.definition()
        } else if self.take(".") {
            let mut set = range(0, u8::MAX);
            if !self.flags.dot_takes_line_ends {
                set.difference(&range(b'\n', b'\n'));
            }
            Ok(class(set))
        } else if self.take("\"") {
            let mut letters = Vec::new();
            while !self.take("\"") {
                let byte = self.byte(start, '"')?;
                letters.push(self.letter(byte));
            }
            Ok(Hir::concat(letters))
        } else if self.take("*") || self.take("+") || self.take("?") {
            self.fail(start, "there is nothing before this sign to repeat")
        } else {
            self.byte(start, ' ').map(|byte| self.letter(byte))
        }
    }

    /// `*`, `+`, `?`, `{2}`, `{2,}` or `{2,5}`, as the least and the most rounds.
    fn repetition(&mut self) -> Parsed<Option<(u32, Option<u32>)>> {
        let start = self.at;
        if let Some(&(_, times)) = [("*", (0, None)), ("+", (1, None)), ("?", (0, Some(1)))]
            .iter()
            .find(|(sign, _)| self.take(sign))
        {
            return Ok(Some(times));
        }
        if !(self.text.get(start + 1).is_some_and(u8::is_ascii_digit) && self.take("{")) {
            return Ok(None);
        }
        let number = |parser: &mut Self| {
            parser
                .take_while(9, |byte| byte.is_ascii_digit())
                .parse::<u32>()
                .ok()
        };
        let least = number(self).unwrap_or(0);
        let most = if self.take(",") {
            number(self)
        } else {
            Some(least)
        };
        if !self.take("}") || most.is_some_and(|most| most < least) {
            return self.fail(start, "a count is written as in `{2}`, `{2,}` or `{2,5}`");
        }
        Ok(Some((least, most)))
    }

    fn skip_free_space(&mut self) {
        while self.flags.ignores_space {
            self.take_while(usize::MAX, |byte| byte.is_ascii_whitespace());
            if !self.take("/*") {
                return;
            }
            while self.peek().is_some() && !self.take("*/") {
                self.at += 1;
            }
        }
    }

    fn sequence(&mut self) -> Parsed<Hir> {
        let mut parts = Vec::new();
        loop {
            self.skip_free_space();
            let asks_for_line_end =
                self.depth == 0 && self.peek() == Some(b'$') && self.is_at_end(1);
            if self.is_at_end(0)
                || asks_for_line_end
                || matches!(self.peek(), Some(b'|' | b')' | b'/'))
            {
                return Ok(Hir::concat(parts));
            }
            let start = self.at;
            let mut part = self.atom()?;
            for nested in self.depth.. {
                self.skip_free_space();
                let Some((least, most)) = self.repetition()? else {
                    break;
                };
                if nested > MAX_NESTING {
                    return self.fail(start, "too many repetitions stand on each other");
                }
                part = Pattern::repeat(part, least, most, false);
            }
            parts.push(part);
        }
    }

    fn alternatives(&mut self) -> Parsed<Hir> {
        let mut all = vec![self.sequence()?];
        while self.take("|") {
            all.push(self.sequence()?);
        }
        Ok(Hir::alternation(all))
    }
}

/// Reads the pattern that a text begins with. White space ends it.
pub(super) fn parse(
    text: &str,
    definitions: &Definitions,
    ignores_case: bool,
) -> Parsed<RulePattern> {
    let flags = Flags {
        ignores_case,
        ..Flags::default()
    };
    let mut parser = Parser {
        text: text.as_bytes(),
        at: 0,
        definitions,
        flags,
        depth: 0,
        parts_left: MAX_PARTS,
    };
    let is_anchored = parser.take("^");
    let head = parser.alternatives()?;
    let trail = if parser.take("/") {
        Some(parser.alternatives()?)
    } else {
        parser.take("$").then(|| Hir::literal(*b"\n"))
    };
    if !parser.is_at_end(0) {
        parser.at += 1;
        return parser.fail(
            parser.at - 1,
            "this sign is out of place; put it in quotes if it is meant as text",
        );
    }
    Ok(RulePattern {
        is_anchored,
        head,
        trail,
        length: parser.at,
    })
}
