//! ANTLR's literals and sets of characters.

use crate::lexer::CharSet;
use crate::notation::Span;
use crate::notation::expression::{Expr, Form};
use crate::notation::scanner::Scanner;

/// What is wrong with a literal or a set.
pub(super) type Fault = String;

/// The number of the character that stands here, perhaps as an escape. It may be a surrogate.
fn code(scanner: &mut Scanner) -> Result<u32, Fault> {
    let letter = match scanner.bump().unwrap_or('\\') {
        '\\' => match scanner.bump().unwrap_or('\\') {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'b' => '\x08',
            'f' => '\x0c',
            'u' => return numbered(scanner).ok_or_else(|| r"`\u` needs four digits".to_owned()),
            other if other.is_alphanumeric() => {
                return Err(format!(r"there is no escape `\{other}`"));
            }
            sign => sign,
        },
        letter => letter,
    };
    Ok(letter.into())
}

fn numbered(scanner: &mut Scanner) -> Option<u32> {
    let digits = if scanner.eat("{") {
        let digits = scanner.take_while(|digit| digit.is_ascii_hexdigit());
        scanner.expect("}")?;
        digits
    } else {
        let digits = scanner.rest().get(..4)?;
        scanner.at += digits.len();
        digits
    };
    u32::from_str_radix(digits, 16).ok()
}

/// The characters between the quotes of a literal.
pub(super) fn codes(inside: &str) -> Result<Vec<u32>, Fault> {
    let mut scanner = Scanner::new(inside, 0..inside.len());
    let mut codes = Vec::new();
    while !scanner.rest().is_empty() {
        let next = code(&mut scanner)?;
        // A pair of surrogates is one character, as in Java.
        match codes.last_mut() {
            Some(high @ 0xd800..=0xdbff) if (0xdc00..=0xdfff).contains(&next) => {
                *high = 0x10000 + ((*high - 0xd800) << 10) + (next - 0xdc00);
            }
            _ => codes.push(next),
        }
    }
    if codes.is_empty() {
        return Err("a literal cannot be empty".to_owned());
    }
    Ok(codes)
}

/// The text of a literal. `None` if it has a surrogate, which no input has.
pub(super) fn text(codes: &[u32]) -> Option<String> {
    codes.iter().copied().map(char::from_u32).collect()
}

/// A character in the small and the capital case, where each is one character.
fn cases(code: u32) -> [u32; 2] {
    let Some(letter) = char::from_u32(code) else {
        return [code; 2];
    };
    let one = |text: String| text.parse::<char>().map_or(code, u32::from);
    [
        one(letter.to_lowercase().collect()),
        one(letter.to_uppercase().collect()),
    ]
}

/// A range. Without regard to case it stands for two, if its ends are letters of one case that are
/// as far apart in the other. That is ANTLR's own rule, by which `[ -~]` and `[A-z]` stay as they
/// are.
pub(super) fn range(low: u32, high: u32, ignores_case: bool) -> CharSet {
    let written = CharSet::of_codes(low, high);
    if !ignores_case {
        return written;
    }
    let [small_low, capital_low] = cases(low);
    let [small_high, capital_high] = cases(high);
    let is_mixed = (small_low == low) != (small_high == high);
    let is_even = small_high.wrapping_sub(small_low) == capital_high.wrapping_sub(capital_low);
    if is_mixed || !is_even {
        return written;
    }
    CharSet::of_codes(small_low, small_high).union(&CharSet::of_codes(capital_low, capital_high))
}

/// What a literal matches in the lexer.
pub(super) fn literal(codes: &[u32], ignores_case: bool, span: Span) -> Expr {
    let has_cases = |&code: &u32| cases(code) != [code; 2];
    match text(codes) {
        Some(text) if !(ignores_case && codes.iter().any(has_cases)) => Form::Text(text).at(span),
        _ => {
            let one = |&code: &u32| Form::of_set(range(code, code, ignores_case)).at(span.clone());
            Expr::joined(codes.iter().map(one).collect(), Form::Sequence, span)
        }
    }
}

/// A name without what ANTLR lets vary: case, spaces, dashes and underscores.
fn loosely(name: &str) -> String {
    name.replace(['_', '-', ' '], "").to_ascii_lowercase()
}

/// The block of this loose name. Each block starts at a multiple of 16.
fn block(name: &str) -> Option<CharSet> {
    let name = if name == "greek" {
        "greekandcoptic"
    } else {
        name
    };
    let starts = ('\0'..=char::MAX).step_by(16);
    let mut blocks = starts.filter_map(unicode_blocks::find_unicode_block);
    let mut last = 0;
    let found = blocks.find(|it| {
        std::mem::replace(&mut last, it.end()) != it.end() && loosely(it.name()) == name
    })?;
    Some(CharSet::of_codes(found.start(), found.end()))
}

fn property(name: &str) -> Result<CharSet, Fault> {
    let plain = loosely(name);
    let of_block = plain.strip_prefix("block=").or(plain.strip_prefix("in"));
    if let Some(set) = of_block.and_then(block) {
        return Ok(set);
    }
    let class = match plain.as_str() {
        "alnum" => r"[\p{Alphabetic}\p{Nd}]".to_owned(),
        "blank" => r"[\t\p{Zs}]".to_owned(),
        "graph" => r"[^\s\p{Cc}\p{Cn}]".to_owned(),
        "print" => r"[[^\s\p{Cc}\p{Cn}]\p{Zs}]".to_owned(),
        "xdigit" => r"[\p{Nd}\p{Hex_Digit}]".to_owned(),
        "emojirk" => r"[\p{Regional_Indicator}*#0-9©®™〰〽]".to_owned(),
        "emojinrk" => r"[\p{Emoji}--[\p{Regional_Indicator}*#0-9©®™〰〽]]".to_owned(),
        "cs" | "surrogate" | "generalcategory=surrogate" => return Ok(CharSet::empty()),
        "emojipresentation=emojidefault" => r"\p{Emoji_Presentation}".to_owned(),
        "emojipresentation=textdefault" => r"[\p{Emoji}--\p{Emoji_Presentation}]".to_owned(),
        "emojipresentation=text" => r"\P{Emoji}".to_owned(),
        _ => format!(r"\p{{{name}}}"),
    };
    CharSet::parse(&class).map_err(|_| format!("the Unicode property `{name}` is not known here"))
}

/// The set whose members stand between two square brackets.
pub(super) fn set(inside: &str, ignores_case: bool) -> Result<CharSet, Fault> {
    let mut scanner = Scanner::new(inside, 0..inside.len());
    let mut set = CharSet::empty();
    while !scanner.rest().is_empty() {
        if let Some(sign) = scanner.eat_any(&[r"\p{", r"\P{"]) {
            let members = property(scanner.take_while(|letter| letter != '}'))?;
            scanner.eat("}");
            let is_negated = sign.contains('P');
            set = set.union(&if is_negated {
                members.complement()
            } else {
                members
            });
            continue;
        }
        let low = code(&mut scanner)?;
        // A dash at either end stands for itself.
        let is_range = scanner.rest().len() > 1 && scanner.eat("-");
        let high = if is_range { code(&mut scanner)? } else { low };
        if high < low {
            return Err("a range in it runs backwards".to_owned());
        }
        set = set.union(&range(low, high, ignores_case));
    }
    Ok(set)
}
