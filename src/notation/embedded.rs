//! The program text within a grammar, which is skipped as C would read it, and C's escapes.

use super::scanner::Scanner;

/// Passes a comment or quoted text, and says whether one starts here.
///
/// A quote that its line does not close is a character like any other: an apostrophe in a
/// directive, or the mark of a lifetime.
fn skip_opaque(scanner: &mut Scanner) -> bool {
    let rest = scanner.rest();
    let length = match rest.as_bytes() {
        [b'/', b'/', ..] => {
            let mut ends = rest.match_indices('\n').map(|(at, _)| at);
            ends.find(|&at| !rest[..at].ends_with('\\'))
                .or(Some(rest.len()))
        }
        [b'/', b'*', ..] => rest[2..].find("*/").map(|inside| inside + 4),
        [b'"' | b'\'', ..] => quoted_length(rest),
        _ => None,
    };
    scanner.at += length.unwrap_or(0);
    length.is_some()
}

/// The length of the quoted text that starts a text, with its quotes.
pub(super) fn quoted_length(text: &str) -> Option<usize> {
    let mut bytes = text.bytes().enumerate();
    let (_, quote) = bytes.next()?;
    loop {
        match bytes.next()? {
            (_, b'\\') => drop(bytes.next()),
            (_, b'\n') => return None,
            (at, byte) if byte == quote => return Some(at + 1),
            _ => {}
        }
    }
}

/// The length of the code from the bracket that starts a text to the one that closes it.
pub(super) fn bracketed_length(text: &str, open: char, close: char) -> Option<usize> {
    let mut scanner = Scanner::new(text, 0..text.len());
    let mut depth = 0_usize;
    loop {
        if skip_opaque(&mut scanner) {
            continue;
        }
        match scanner.bump()? {
            '\\' => drop(scanner.bump()),
            letter if letter == open => depth += 1,
            letter if letter == close && depth <= 1 => return Some(scanner.at),
            letter if letter == close => depth -= 1,
            _ => {}
        }
    }
}

/// The length of the code up to and with `end`.
pub(super) fn length_through(text: &str, end: &str) -> Option<usize> {
    let mut scanner = Scanner::new(text, 0..text.len());
    while !scanner.eat(end) {
        if !skip_opaque(&mut scanner) {
            scanner.bump()?;
        }
    }
    Some(scanner.at)
}

/// The character whose number is written in at most so many digits.
fn numbered(scanner: &mut Scanner, radix: u32, most: usize) -> Option<char> {
    let rest = scanner.rest();
    let digits = rest.chars().take(most).take_while(|it| it.is_digit(radix));
    let length = digits.count();
    scanner.at += length;
    char::from_u32(u32::from_str_radix(&rest[..length], radix).ok()?)
}

/// The text with its escapes replaced, as C, Go and JavaScript have them. `None` if one is
/// malformed.
pub(super) fn unescaped(text: &str) -> Option<String> {
    let mut scanner = Scanner::new(text, 0..text.len());
    let mut plain = String::new();
    while let Some(letter) = scanner.bump() {
        plain.push(match letter {
            '\\' => escape(&mut scanner)?,
            _ => letter,
        });
    }
    Some(plain)
}

fn escape(scanner: &mut Scanner) -> Option<char> {
    if scanner.peek()?.is_digit(8) {
        return numbered(scanner, 8, 3);
    }
    Some(match scanner.bump()? {
        'a' => '\x07',
        'b' => '\x08',
        'f' => '\x0c',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'v' => '\x0b',
        'x' => numbered(scanner, 16, 2)?,
        'u' if scanner.eat("{") => {
            let letter = numbered(scanner, 16, 6)?;
            scanner.expect("}")?;
            letter
        }
        'u' => numbered(scanner, 16, 4)?,
        'U' => numbered(scanner, 16, 8)?,
        sign if sign.is_ascii_punctuation() => sign,
        _ => return None,
    })
}
