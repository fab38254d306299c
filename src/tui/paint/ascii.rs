//! What stands for our signs under `--ascii`.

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
const SIGNS: [(&str, char); 19] = [
    ("─", '-'),
    ("━", '='),
    ("│", '|'),
    ("┃┏┓┗┛", '#'),
    ("┌┐└┘╭╮╰╯├┤┬┴┼✓", '+'),
    ("╌", '~'),
    ("╎", ':'),
    ("·…", '.'),
    ("•●", '*'),
    ("○↻", 'o'),
    ("×✗", 'x'),
    ("→⇒▶▷›", '>'),
    ("←◀◁", '<'),
    ("↑", '^'),
    ("↓", 'v'),
    ("↕≠", '!'),
    ("ε", '_'),
    ("▘▝▀▖▌▞▛▗▚▐▜▄▙▟█", '#'),
    ("\u{fffd}", '?'),
];

pub fn spelled(line: &Line) -> Line {
    WORDS
        .iter()
        .fold(line.clone(), |line, (sign, word)| line.replaced(sign, word))
}

/// `None` for a character that is not one of ours.
pub fn stand_in(symbol: &str) -> Option<char> {
    if let Some(digit) = "₀₁₂₃₄₅₆₇₈₉"
        .chars()
        .position(|subscript| symbol.starts_with(subscript))
    {
        return char::from_digit(digit as u32, 10);
    }
    SIGNS
        .iter()
        .find(|(signs, _)| signs.contains(symbol))
        .map(|&(_, plain)| plain)
}
