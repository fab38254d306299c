//! Text that looks like EBNF, a class, a range or a weight. Without `%ebnf` it is terminals, which
//! is seldom what was meant.

use super::piece::{Piece, Pieces};
use super::rule_text::RuleText;
use crate::grammar::spelling::is_word_letter;
use crate::notation::diagnostic::excerpt;
use crate::notation::draft::Draft;
use crate::notation::idioms::RANGE_SIGNS;
use crate::notation::{Code, Span};

/// One line of a right side, with a stand-in for every byte that is quoted or bracketed.
pub(in crate::notation) fn masked(text: &str, line: Span) -> String {
    let mut pieces = Pieces::new(text, line.clone());
    let mut out = String::with_capacity(line.len());
    while let Some(piece) = pieces.next() {
        let length = pieces.scanner.at - line.start - out.len();
        match piece {
            Piece::Letter(letter) => out.push(letter),
            _ => out.extend(std::iter::repeat_n('_', length)),
        }
    }
    out
}

/// `[a-z]`, `[0-9_]` or `[^…]`.
fn class(line: &str) -> Option<Span> {
    line.match_indices('[').find_map(|(start, _)| {
        let length = line[start + 1..].find([']', '[', ' ', '|'])?;
        let inside = &line.as_bytes()[start + 1..][..length];
        let is_range = |three: &[u8]| {
            matches!(
                three,
                b"a-z" | b"A-Z" | b"a-f" | b"A-F" | [b'0' | b'1', b'-', b'2'..=b'9']
            )
        };
        let is_class = inside.windows(3).any(is_range) || (inside.len() > 1 && inside[0] == b'^');
        (is_class && line[start + 1 + length..].starts_with(']'))
            .then_some(start..start + length + 2)
    })
}

/// The sign in `(a b)*`, `item+` or `',' ?`, where it is joined to what stands before it and not to
/// what follows. So `T * F` and `(E)*F` have none. Nor has `R -> R* | (R)`, a grammar of regular
/// expressions, where the sign follows a single letter.
fn repetition(line: &str) -> Option<Span> {
    let is_operator = |&(at, _): &(usize, &str)| {
        let (before, after) = (&line[..at], &line[at + 1..]);
        let word = before.len() - before.trim_end_matches(is_word_letter).len();
        let is_name = word > 2
            && before[at - word..]
                .chars()
                .skip(1)
                .all(|it| !it.is_uppercase());
        let group = before.strip_suffix(')').and_then(|it| it.rsplit_once('('));
        let is_group = group.is_some_and(|(_, inside)| inside.trim().contains([' ', '|', ',']));
        (is_name || is_group) && after.chars().next().is_none_or(|it| " |)".contains(it))
    };
    let (at, _) = line.match_indices(['*', '+', '?']).find(is_operator)?;
    Some(at..at + 1)
}

/// The dots in `0 | 1 | ... | 9`, and the characters that they stand between.
fn ellipsis(line: &str) -> Option<(Span, char, char)> {
    let mut start = 0;
    let mut first: Option<char> = None;
    let alternatives: Vec<&str> = line.split('|').collect();
    for (place, alternative) in alternatives.iter().enumerate() {
        let next = alternatives
            .get(place + 1)
            .and_then(|it| it.trim().parse::<char>().ok());
        if let (true, Some(low), Some(high)) =
            (RANGE_SIGNS.contains(&alternative.trim()), first, next)
        {
            let at = start + alternative.len() - alternative.trim_start().len();
            return Some((at..at + alternative.trim().len(), low, high));
        }
        first = alternative.trim().parse().ok();
        start += alternative.len() + 1;
    }
    None
}

/// The number in `A B : 0.5`, `A B:1` or `A B (0.5)`, at the end of a line.
fn weight(line: &str) -> Option<Span> {
    let closed = line.trim_end_matches([')', ']']);
    let before = closed.trim_end_matches(|it: char| it.is_ascii_digit() || it == '.');
    let number = &closed[before.len()..];
    let marked = before.trim_end().strip_suffix([':', '(', '[', '@', ',']);
    let is_fraction = number.contains('.') && before.ends_with(' ');
    let start = marked
        .map(str::len)
        .or(is_fraction.then_some(before.len()))?;
    let is_probability = number.parse::<f64>().is_ok_and(|it| it <= 1.0);
    (is_probability && start > 0).then_some(start..line.len())
}

pub(super) fn check(text: &str, rules: &[RuleText], draft: &mut Draft) {
    let mut weights = Vec::new();
    let mut has_warned = false;
    for span in rules.iter().flat_map(|rule| &rule.side) {
        let written = &text[span.clone()];
        if !written.contains(['[', '*', '+', '?', '.', '…', ':']) {
            continue;
        }
        let line = masked(text, span.clone());
        let placed = |inner: Span| span.start + inner.start..span.start + inner.end;
        weights.extend(weight(&line).map(placed));
        if let Some((dots, low, high)) = ellipsis(&line) {
            // The class starts where the run before the dots does.
            let is_listed =
                |letter: &char| line.split('|').any(|it| it.trim().parse() == Ok(*letter));
            let first = ('\0'..=low)
                .rev()
                .take_while(is_listed)
                .last()
                .unwrap_or(low);
            warn_of_ellipsis(placed(dots), [first, low, high], draft);
        }
        // One directive mends them all, so one warning will do.
        if !has_warned && let Some(found) = class(&line).or_else(|| repetition(&line)).map(placed) {
            has_warned = true;
            let message = format!(
                "`{}` looks like EBNF, but is read as terminals",
                excerpt(&text[found.clone()])
            );
            draft
                .warn(Code::TerminalOperator, found, message)
                .help(
                    "say `%ebnf` to have groups, `?`, `*`, `+` and classes, or quote it to confirm",
                )
                .remedy_by_directive("read the file as EBNF", "%ebnf");
        }
    }
    note_brackets(text, rules, draft);
    // Weights are on every rule or on none.
    if weights.len() >= rules.len()
        && let Some(first) = weights.first()
    {
        let message = "what looks like a weight or a probability is read as terminals";
        draft
            .warn(Code::AmbiguousSign, first.clone(), message)
            .help("delete the weights; NLTK's `[0.5]`, with quoted terminals, is read and ignored")
            .remedy("delete this weight", first.clone(), "");
    }
}

/// With `::=`, brackets and braces are as often EBNF's as they are terminals.
fn note_brackets(text: &str, rules: &[RuleText], draft: &mut Draft) {
    let is_bnf = |rule: &&RuleText| text[rule.head.span.end..].trim_start().starts_with("::=");
    let pair = |side: &Span| {
        let line = masked(text, side.clone());
        let start = line.find(['[', '{'])?;
        let length = line[start..]
            .find([']', '}'])
            .filter(|&length| length > 1)?;
        Some(side.start + start..side.start + start + length + 1)
    };
    if let Some(span) = rules
        .iter()
        .take_while(is_bnf)
        .flat_map(|rule| &rule.side)
        .find_map(pair)
    {
        draft
            .note(Code::TerminalOperator, span, "these brackets are read as terminals")
            .help("for an optional part or a repetition, read the file as `bnf`, or say `%ebnf` and write `( … )?` or `( … )*`");
    }
}

fn warn_of_ellipsis(dots: Span, [first, low, high]: [char; 3], draft: &mut Draft) {
    let between: Vec<String> = (low..high).skip(1).take(100).map(String::from).collect();
    let is_range = low.is_alphanumeric() && high.is_alphanumeric();
    if !is_range || between.is_empty() || between.len() == 100 {
        return;
    }
    let message =
        format!("the dots are read as terminals, and not as the range from `{first}` to `{high}`");
    draft
        .warn(Code::AmbiguousSign, dots.clone(), message)
        .help(format!(
            "write the range out, or say `%ebnf` and write `[{first}-{high}]`"
        ))
        .remedy("write the range out", dots, between.join(" | "));
}
