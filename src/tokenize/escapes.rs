//! A string as one line of a list, with its line ends and other control characters written out.
//!
//! `a`, a tab and `b` are `a\tb`. The empty string is `ε`. A backslash is doubled only where it
//! would otherwise begin an escape, so `\d+` stays as it is.

use crate::grammar::spelling::{is_unsafe, stray_letter, visible};

const EMPTY: &str = "ε";

/// What a backslash can stand before.
fn continues_escape(letter: char) -> bool {
    "\\nrtux".contains(letter) || is_unsafe(letter) || letter == '\u{feff}'
}

pub(crate) fn escaped(text: &str) -> String {
    match text {
        "" => return EMPTY.to_owned(),
        EMPTY => return EMPTY.escape_unicode().to_string(),
        _ => {}
    }
    let mut line = String::with_capacity(text.len());
    for (at, letter) in text.char_indices() {
        match letter {
            '\\' if text[at + 1..].starts_with(continues_escape) => line += r"\\",
            // At the start of a file it would be taken for the mark of the encoding.
            '\u{feff}' => line.extend(letter.escape_unicode()),
            _ => line += &visible(letter.encode_utf8(&mut [0; 4])),
        }
    }
    line
}

/// The character of the escape that goes on with `text`, and the rest.
fn escape(text: &str) -> Option<(char, &str)> {
    let (sign, rest) = text.split_at_checked(1)?;
    Some(match sign {
        "\\" => ('\\', rest),
        "n" => ('\n', rest),
        "r" => ('\r', rest),
        "t" => ('\t', rest),
        "u" => {
            let (digits, rest) = rest.strip_prefix('{')?.split_once('}')?;
            (char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest)
        }
        "x" => {
            let (digits, rest) = rest.split_at_checked(2)?;
            let byte = u8::from_str_radix(digits, 16).ok()?;
            (
                if byte.is_ascii() {
                    byte.into()
                } else {
                    stray_letter(byte)
                },
                rest,
            )
        }
        _ => return None,
    })
}

/// The inverse of [`escaped`]. A backslash that begins no escape stands for itself.
pub(crate) fn unescaped(line: &str) -> String {
    let mut text = String::with_capacity(line.len());
    let mut rest = if line == EMPTY { "" } else { line };
    while let Some((before, after)) = rest.split_once('\\') {
        let (letter, after) = escape(after).unwrap_or(('\\', after));
        text += before;
        text.push(letter);
        rest = after;
    }
    text + rest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::strings;

    #[test]
    fn every_string_is_one_line_that_reads_back() {
        for text in strings("\\nux{}1ε \n\u{85}\u{feff}", 4) {
            let line = escaped(&text);
            assert!(!line.is_empty() && !line.contains(is_unsafe), "{line:?}");
            assert_eq!(unescaped(&line), text);
        }
        assert_eq!(escaped("\\d+\t"), r"\d+\t");
    }
}
