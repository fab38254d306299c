//! Finds the encoding of bytes that have no byte-order mark.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252,
    WINDOWS_1253,
};

/// UTF-16 and an XML declaration show within so many bytes.
const OPENING: usize = 4096;
/// Statistics look at so many bytes, and start this far before the first that is not ASCII.
const SAMPLE: usize = 1 << 16;
const LEAD_IN: usize = 1024;
/// With fewer letters outside ASCII, statistics say nothing.
const LEAST_EVIDENCE: usize = 4;

/// The encoding that an XML declaration names, if the bytes obey it.
pub(super) fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let opening = String::from_utf8_lossy(&bytes[..bytes.len().min(OPENING)]);
    let (declaration, _) = opening
        .trim_start()
        .strip_prefix("<?xml")?
        .split_once("?>")?;
    let (_, value) = declaration.split_once("encoding")?;
    let encoding = Encoding::for_label(value.split(['"', '\'']).nth(1)?.as_bytes())?;
    // A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    let fits = encoding.is_ascii_compatible()
        && encoding
            .decode_without_bom_handling_and_without_replacement(bytes)
            .is_some();
    fits.then_some(encoding)
}

pub(super) fn guess(bytes: &[u8]) -> &'static Encoding {
    match utf16(bytes) {
        Some(encoding) => encoding,
        None if is_mostly_utf8(bytes) => UTF_8,
        None => code_page(bytes),
    }
}

/// Spaces, arrows and line ends are ASCII, so UTF-16 shows as zero bytes on one side.
fn utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let opening = &bytes[..bytes.len().min(OPENING)];
    let zeros = |side: usize| {
        opening
            .iter()
            .skip(side)
            .step_by(2)
            .filter(|&&byte| byte == 0)
            .count()
    };
    let even = zeros(0);
    let odd = zeros(1);
    let is_one_sided = even.max(odd) > (4 * even.min(odd)).max(1);
    let are_common = even.max(odd) * 32 > opening.len();
    (bytes.len().is_multiple_of(2) && is_one_sided && are_common).then_some(if odd > even {
        UTF_16LE
    } else {
        UTF_16BE
    })
}

/// Text in a code page is valid UTF-8 here and there by chance, but never for the most part.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    if std::str::from_utf8(bytes).is_ok() {
        return true;
    }
    let mut valid = 0;
    let mut stray = 0;
    for chunk in bytes.utf8_chunks() {
        valid += chunk
            .valid()
            .bytes()
            .filter(|byte| !byte.is_ascii())
            .count();
        stray += chunk.invalid().len();
    }
    valid >= 2 * stray
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    let first = bytes.iter().position(|byte| !byte.is_ascii()).unwrap_or(0);
    let mut sample = &bytes[first.saturating_sub(LEAD_IN)..];
    if sample.len() > SAMPLE {
        // No code page has a space as the second byte of a letter, so this cuts none in two.
        sample = &sample[..sample[..SAMPLE]
            .iter()
            .rposition(|&byte| byte <= b' ')
            .unwrap_or(SAMPLE)];
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    let has_evidence = sample.iter().filter(|byte| !byte.is_ascii()).count() >= LEAST_EVIDENCE;
    let likely = if has_evidence {
        detector.guess(None, Utf8Detection::Deny)
    } else {
        WINDOWS_1252
    };

    // Some code pages have the signs of a grammar, and finding them in their places beats any
    // statistics. Of equals, the last wins.
    let mut candidates = vec![BIG5, EUC_KR, EUC_JP, SHIFT_JIS, GBK, likely];
    if may_be_greek(sample) {
        candidates.insert(0, WINDOWS_1253);
    }
    candidates
        .into_iter()
        .max_by_key(|&encoding| signs(encoding, sample))
        .unwrap_or(likely)
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([' ', '\t', '|', '>', '\r', '\n'])
}

/// How many arrows and empty strings the sample has in this encoding.
fn signs(encoding: &'static Encoding, sample: &[u8]) -> usize {
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(sample)
        .unwrap_or_default();
    text.matches('→').count()
        + words(&text)
            .filter(|word| matches!(*word, "ε" | "λ"))
            .count()
}

/// The bytes of the Greek ε and λ are å and ë in the West, so the rest of the text has to decide.
fn may_be_greek(sample: &[u8]) -> bool {
    let (western, _) = WINDOWS_1252.decode_without_bom_handling(sample);
    let is_accented = |word: &str| {
        word.contains(|letter: char| letter.is_ascii_lowercase())
            && word.contains(|letter: char| letter.is_alphabetic() && !letter.is_ascii())
    };
    let has_accented_words = western
        .split(|letter: char| !letter.is_alphabetic())
        .any(is_accented);
    let lists_an_alphabet =
        words(&western).any(|word| matches!(word, "ä" | "ö" | "æ" | "ø" | "é" | "è"));
    !has_accented_words && !lists_an_alphabet
}
