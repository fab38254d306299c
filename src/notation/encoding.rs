//! Bytes to text and back, as editors really save them.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252,
};

/// The largest grammar file, in bytes.
pub(crate) const MAX_FILE_BYTES: usize = 64 << 20;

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

/// How a text was stored: its encoding, byte-order mark and line ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Storage {
    encoding: &'static Encoding,
    mark: bool,
    line_end: &'static str,
}

impl Default for Storage {
    fn default() -> Self {
        Storage {
            encoding: UTF_8,
            mark: false,
            line_end: "\n",
        }
    }
}

impl Storage {
    /// The name of the encoding, such as `UTF-8` or `windows-1252`.
    pub fn encoding(&self) -> &'static str {
        self.encoding.name()
    }

    /// Whether the encoding is a legacy code page, which can only be guessed.
    pub(crate) fn is_guessed(&self) -> bool {
        ![UTF_8, UTF_16LE, UTF_16BE].contains(&self.encoding)
    }

    /// The same line ends in UTF-8.
    pub(crate) fn as_utf8(self) -> Self {
        Storage {
            line_end: self.line_end,
            ..Storage::default()
        }
    }

    /// The bytes that store `text` in the same way, or the first character that the encoding lacks.
    pub fn encode(&self, text: &str) -> Result<Vec<u8>, char> {
        let text = format!(
            "{}{}",
            if self.mark { "\u{feff}" } else { "" },
            text.replace('\n', self.line_end)
        );
        if self.encoding == UTF_16LE {
            return Ok(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        }
        if self.encoding == UTF_16BE {
            return Ok(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        let lacks = |letter: &char| self.encoding.encode(letter.encode_utf8(&mut [0; 4])).2;
        match self.encoding.encode(&text) {
            (_, _, true) => Err(text
                .chars()
                .find(lacks)
                .unwrap_or(char::REPLACEMENT_CHARACTER)),
            (bytes, ..) => Ok(bytes.into_owned()),
        }
    }
}

/// Reads bytes as text whose lines end in `\n`, and says how they were stored.
pub fn decode(bytes: &[u8]) -> Result<(String, Storage), DecodeError> {
    let marked = Encoding::for_bom(bytes);
    let (encoding, skip) = marked.unwrap_or_else(|| (guess(bytes), 0));
    let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes[skip..]);
    let text = text.ok_or(if marked.is_some() {
        DecodeError::Damaged(encoding.name())
    } else {
        DecodeError::Binary
    })?;
    let odd = text
        .bytes()
        .take(4096)
        .filter(|byte| *byte < 32 && !b"\t\n\r\x0c\x1b".contains(byte))
        .count();
    match text.find('\0') {
        _ if odd > 2 + text.len().min(4096) / 20 && (odd > 4 || text.contains('\0')) => {
            return Err(DecodeError::Binary);
        }
        Some(at) => return Err(DecodeError::Nul(1 + text[..at].matches('\n').count())),
        None => {}
    }
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    let mut storage = Storage {
        encoding,
        mark: marked.is_some(),
        line_end: "\n",
    };
    if !text.contains('\r') {
        return Ok((text.to_owned(), storage));
    }
    let both = text.matches("\r\n").count();
    let counts = [
        (text.matches('\r').count() - both, "\r"),
        (text.matches('\n').count() - both, "\n"),
        (both, "\r\n"),
    ];
    storage.line_end = counts
        .iter()
        .max_by_key(|(count, _)| *count)
        .map_or("\n", |(_, end)| end);
    Ok((unix_lines(text), storage))
}

pub(crate) fn unix_lines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // Spaces, arrows and line ends are ASCII, so UTF-16 shows as zero bytes on one side.
    let zeros = |side: usize| {
        bytes
            .iter()
            .take(4096)
            .skip(side)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let even = zeros(0);
    let odd = zeros(1);
    if bytes.len().is_multiple_of(2)
        && even.max(odd) > (4 * even.min(odd)).max(1)
        && even.max(odd) * 32 > bytes.len().min(4096)
    {
        return if odd > even { UTF_16LE } else { UTF_16BE };
    }
    if std::str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }
    let first = bytes
        .iter()
        .position(|byte| !byte.is_ascii())
        .unwrap_or(0)
        .saturating_sub(1024);
    let sample = &bytes[first..bytes.len().min(first + (1 << 16))];
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, first + sample.len() == bytes.len());
    // Statistics need a few letters to work with. With fewer, the commonest code page is the best
    // guess.
    let is_sparse = sample.iter().filter(|byte| !byte.is_ascii()).count() < 4;
    let likely = if is_sparse {
        WINDOWS_1252
    } else {
        detector.guess(None, Utf8Detection::Deny)
    };
    // The East Asian code pages have the signs of a grammar, and finding one in its place beats any
    // statistics.
    let has_signs = |encoding: &&'static Encoding| {
        let text = encoding
            .decode_without_bom_handling_and_without_replacement(sample)
            .unwrap_or_default();
        text.contains('→')
            || text
                .split([' ', '|', '>', '\r', '\n'])
                .any(|word| word == "ε" || word == "λ")
    };
    [likely, GBK, SHIFT_JIS, EUC_KR, BIG5]
        .into_iter()
        .find(has_signs)
        .unwrap_or(likely)
}
