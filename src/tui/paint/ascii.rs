//! What stands for our signs under `--ascii`.

use crate::grammar::spelling::SUPERSCRIPTS;
use crate::present::rich::Line;

/// In running text, these signs become words.
const WORDS: [(&str, &str); 7] = [
    ("→", "->"),
    ("←", "<-"),
    ("⇒", "=>"),
    ("ε", "eps"),
    ("…", "..."),
    ("✓", "+"),
    ("✗", "x"),
];

/// In a drawing, any of these signs becomes one other.
const SIGNS: [(&str, char); 21] = [
    ("⁽", '('),
    ("⁾", ')'),
    ("─", '-'),
    ("━", '='),
    ("│", '|'),
    ("┃┏┓┗┛┣┫┳┻╋┯┷┠┨┱┲┡┩", '#'),
    ("┌┐└┘╭╮╰╯├┤┬┴┼✓", '+'),
    ("╌", '~'),
    ("╎", ':'),
    ("·…", '.'),
    ("•●", '*'),
    ("○↻", 'o'),
    ("×✗", 'x'),
    ("→⇒▶▷›", '>'),
    ("←◀◁", '<'),
    ("↑▲", '^'),
    ("↓▼▽", 'v'),
    ("↕≠", '!'),
    ("ε", '_'),
    ("▘▝▀▖▌▞▛▗▚▐▜▄▙▟█", '#'),
    ("\u{fffd}", '?'),
];

pub fn spelled(line: &Line) -> Line {
    let mut line = WORDS
        .iter()
        .fold(line.clone(), |line, (sign, word)| line.replaced(sign, word));
    for stretch in &mut line.parts {
        stretch.text = with_carets(&stretch.text);
    }
    line
}

fn superscript_digit(letter: char) -> Option<char> {
    char::from_digit(
        SUPERSCRIPTS.iter().position(|&raised| raised == letter)? as u32,
        10,
    )
}

/// `a⁶⁴` as `a^64`.
fn with_carets(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut is_raised = false;
    for letter in text.chars() {
        let digit = superscript_digit(letter);
        if digit.is_some() && !is_raised {
            plain.push('^');
        }
        is_raised = digit.is_some() || letter == '⁽';
        plain.push(digit.unwrap_or(letter));
    }
    plain
}

/// `None` for a character that is not one of ours.
pub fn stand_in(symbol: &str) -> Option<char> {
    if let Some(digit) = "₀₁₂₃₄₅₆₇₈₉"
        .chars()
        .position(|subscript| symbol.starts_with(subscript))
    {
        return char::from_digit(digit as u32, 10);
    }
    if let Some(digit) = symbol.chars().next().and_then(superscript_digit) {
        return Some(digit);
    }
    SIGNS
        .iter()
        .find(|(signs, _)| signs.contains(symbol))
        .map(|&(_, plain)| plain)
}
