//! Bytes to text and back, as editors really save them.

mod guess;

use crate::grammar::spelling::{stray_byte, stray_letter};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::borrow::Cow;

/// The largest grammar file, in bytes.
pub(crate) const MAX_FILE_BYTES: usize = 64 << 20;

/// A binary file shows within so many bytes.
const OPENING: usize = 4096;

/// Why bytes could not be read as text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The bytes are not text in any encoding.
    #[error("this is a binary file, not text; save it as plain text")]
    Binary,
    /// The bytes look like text, but for a zero byte on this line.
    #[error(
        "line {0} has a NUL byte, as binary files do; delete it, or save the file again as plain \
         text"
    )]
    Nul(usize),
    /// The bytes break the rules of the encoding that they announce.
    #[error("this file starts as {0} but is damaged or cut short; save it again as UTF-8")]
    Damaged(&'static str),
}

/// How the encoding is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum EncodingSource {
    ByteOrderMark,
    Declaration,
    Contents,
}

/// How a text was stored: its encoding, byte-order mark and line ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Storage {
    encoding: &'static Encoding,
    evidence: EncodingSource,
    line_end: &'static str,
    /// Whether it was UTF-8 but for a few bytes, for which the text has stand-ins.
    has_strays: bool,
}

impl Default for Storage {
    fn default() -> Self {
        Storage {
            encoding: UTF_8,
            evidence: EncodingSource::Contents,
            line_end: "\n",
            has_strays: false,
        }
    }
}

impl Storage {
    /// The name of the encoding, such as `UTF-8` or `windows-1252`.
    pub fn encoding(&self) -> &'static str {
        self.encoding.name()
    }

    /// Whether the encoding is a legacy code page that the file does not name.
    pub(crate) fn is_guessed(&self) -> bool {
        self.evidence == EncodingSource::Contents
            && ![UTF_8, UTF_16LE, UTF_16BE].contains(&self.encoding)
    }

    /// The same line ends in UTF-8.
    pub(crate) fn as_utf8(self) -> Self {
        Storage {
            line_end: self.line_end,
            ..Storage::default()
        }
    }

    /// The bytes that store `text` in the same way.
    ///
    /// # Errors
    ///
    /// Gives the first character that the encoding lacks, or would read back as another.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, char> {
        let mark = if self.evidence == EncodingSource::ByteOrderMark {
            "\u{feff}"
        } else {
            ""
        };
        let text = format!("{mark}{}", text.replace('\n', self.line_end));
        if self.encoding == UTF_16LE {
            return Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        }
        if self.encoding == UTF_16BE {
            return Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        if self.has_strays {
            return Ok(with_strays(&text));
        }
        // Shift_JIS takes ¥ without complaint, and stores it as a backslash.
        let stored = |text: &str| {
            let bytes = self.encoding.encode(text).0;
            (self.encoding.decode_without_bom_handling(&bytes).0 == text)
                .then(|| bytes.into_owned())
        };
        stored(&text).ok_or_else(|| {
            let is_lost = |letter: &char| stored(&letter.to_string()).is_none();
            text.chars()
                .find(is_lost)
                .unwrap_or(char::REPLACEMENT_CHARACTER)
        })
    }
}

/// UTF-8, with a stand-in for each byte that does not fit.
fn with_stand_ins(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for letter in chunk.valid().chars() {
            match stray_byte(letter) {
                // It would pass for a stand-in, so its own bytes get one each.
                Some(_) => text.extend(letter.to_string().bytes().map(stray_letter)),
                None => text.push(letter),
            }
        }
        text.extend(chunk.invalid().iter().copied().map(stray_letter));
    }
    text
}

fn with_strays(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for letter in text.chars() {
        match stray_byte(letter) {
            Some(byte) => bytes.push(byte),
            None => bytes.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
        }
    }
    bytes
}

/// Reads bytes as text whose lines end in `\n`, and says how they were stored.
///
/// In UTF-8, a stray byte becomes the private character U+10FF00 plus its value. Readers warn of
/// it, and [`Storage::encode`] turns it back.
///
/// # Errors
///
/// Fails on bytes that are not text.
pub fn decode(bytes: &[u8]) -> Result<(String, Storage), DecodeError> {
    let (text, storage) = decode_exactly(bytes)?;
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    if !text.contains('\r') {
        return Ok((text.to_owned(), storage));
    }
    let line_end = commonest_line_end(text);
    Ok((
        unix_lines(text),
        Storage {
            line_end,
            ..storage
        },
    ))
}

/// Reads an input, in which every character counts: line ends stay, and valid UTF-8 may hold NUL.
pub(crate) fn decode_document(bytes: &[u8]) -> Result<(String, Storage), DecodeError> {
    let Ok(text) = std::str::from_utf8(bytes) else {
        return decode_exactly(bytes).map(|(text, storage)| (text.into_owned(), storage));
    };
    let (body, evidence) = match text.strip_prefix('\u{feff}') {
        Some(body) => (body, EncodingSource::ByteOrderMark),
        None => (text, EncodingSource::Contents),
    };
    Ok((
        body.to_owned(),
        Storage {
            evidence,
            ..Storage::default()
        },
    ))
}

fn decode_exactly(bytes: &[u8]) -> Result<(Cow<'_, str>, Storage), DecodeError> {
    let (encoding, evidence, body) = match (Encoding::for_bom(bytes), guess::declared(bytes)) {
        (Some((encoding, length)), _) => {
            (encoding, EncodingSource::ByteOrderMark, &bytes[length..])
        }
        (None, Some(encoding)) => (encoding, EncodingSource::Declaration, bytes),
        (None, None) => (guess::guess(bytes), EncodingSource::Contents, bytes),
    };
    let exact = encoding.decode_without_bom_handling_and_without_replacement(body);
    let has_strays = exact.is_none();
    let text = match exact {
        Some(text) => text,
        None if encoding == UTF_8 => Cow::Owned(with_stand_ins(body)),
        None if evidence == EncodingSource::ByteOrderMark => {
            return Err(DecodeError::Damaged(encoding.name()));
        }
        None => return Err(DecodeError::Binary),
    };
    refuse_binary(&text)?;
    Ok((
        text,
        Storage {
            encoding,
            evidence,
            line_end: "\n",
            has_strays,
        },
    ))
}

fn refuse_binary(text: &str) -> Result<(), DecodeError> {
    let opening = &text.as_bytes()[..text.len().min(OPENING)];
    let odd = opening
        .iter()
        .filter(|&&byte| byte < b' ' && !b"\t\n\r\x0c\x1b".contains(&byte))
        .count();
    let nul = text.find('\0');
    // A few control characters are a slip, unless the text is hardly longer than they are.
    if odd > 2 + opening.len() / 20 && (odd > 4 || nul.is_some()) {
        return Err(DecodeError::Binary);
    }
    nul.map_or(Ok(()), |at| {
        Err(DecodeError::Nul(1 + text[..at].matches('\n').count()))
    })
}

fn commonest_line_end(text: &str) -> &'static str {
    let both = text.matches("\r\n").count();
    let counts = [
        (text.matches('\r').count() - both, "\r"),
        (text.matches('\n').count() - both, "\n"),
        (both, "\r\n"),
    ];
    counts
        .iter()
        .max_by_key(|(count, _)| *count)
        .map_or("\n", |(_, end)| end)
}

pub(crate) fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::notation::{Code, Dialect, read};
    use encoding_rs::{EUC_JP, GBK, ISO_8859_2, SHIFT_JIS, WINDOWS_1252, WINDOWS_1253};

    #[test]
    fn code_pages_are_told_apart() {
        let cases = [
            (WINDOWS_1253, "S -> a S b | ε\n"),
            (WINDOWS_1253, "S -> α S β | λ\n"),
            (
                WINDOWS_1253,
                "# Μια γραμματική για παρενθέσεις\nS -> ( S ) S | ε\n",
            ),
            (WINDOWS_1252, "V -> a | å | ä | ö\n"),
            (WINDOWS_1252, "# på svenska\nV -> a | å\n"),
            (EUC_JP, "S → a S b | ε\n"),
            (EUC_JP, "# これは括弧の文法です。\nS -> ( S ) S | ε\n"),
            (GBK, "S → a S b | ε\n"),
            (SHIFT_JIS, "S → a S b | ε\n"),
            (
                ISO_8859_2,
                "<?xml version='1.0' encoding = 'ISO-8859-2'?><a>č</a>",
            ),
        ];
        for (encoding, text) in cases {
            let (found, storage) = decode(&encoding.encode(text).0).unwrap();
            assert_eq!((&*found, storage.encoding()), (text, encoding.name()));
        }
    }

    #[test]
    fn a_stray_byte_is_pointed_out_and_kept() {
        for mark in ["", "\u{feff}"] {
            let bytes = [
                format!("{mark}S → a S | ε // caf").as_bytes(),
                b"\xe9 ",
                "\u{10ffe9}\n".as_bytes(),
            ]
            .concat();
            let (text, storage) = decode(&bytes).unwrap();
            assert!(text.starts_with("S → a S | ε"));
            assert_eq!(storage.encode(&text), Ok(bytes));
            let warning = &read(&text, Dialect::Gram).diagnostics[0];
            assert_eq!(
                (warning.code, warning.span.start),
                (Code::StrayByte, "S → a S | ε // caf".len())
            );
        }
    }

    #[test]
    fn a_letter_that_would_come_back_as_another_is_refused() {
        let (_, storage) = decode(&SHIFT_JIS.encode("S → a").0).unwrap();
        for letter in ['¥', '‾', '−', 'é'] {
            assert_eq!(storage.encode(&format!("S → {letter}")), Err(letter));
        }
    }
}
