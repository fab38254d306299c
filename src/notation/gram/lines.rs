//! Cuts a `.gram` text into lines of code and comments, and tells which arrow its rules have.

use super::piece::{Piece, Pieces};

use crate::grammar::spelling::{is_space, is_word_letter};
use crate::notation::Span;
use crate::notation::scanner::{ARROWS, Scanner, is_bar, lines, trim};

/// Arrows for a file that has none of the usual ones, in order of preference.
pub(super) const OTHER_ARROWS: [&str; 7] = ["::=", ":=", "=>", "⇒", ":", "=", ">"];

/// The first of `needles` in the line that stands outside quotes and angle brackets.
pub(in crate::notation) fn find(text: &str, line: Span, needles: &[&'static str]) -> Option<Span> {
    let mut pieces = Pieces::new(text, line);
    while let Some(letter) = pieces.scanner.peek() {
        let start = pieces.scanner.at;
        // Most of a line is letters and spaces, with which no needle starts.
        if !letter.is_ascii_alphanumeric()
            && letter != ' '
            && pieces.scanner.eat_any(needles).is_some()
        {
            return Some(start..pieces.scanner.at);
        }
        pieces.ascii_word().or_else(|| pieces.next());
    }
    None
}

pub(in crate::notation) fn has_quotes(text: &str, line: Span) -> bool {
    Pieces::new(text, line).any(|piece| matches!(piece, Piece::Quoted(_)))
}

fn single_lines(text: &str) -> impl Iterator<Item = (Span, Span)> + '_ {
    let has_classes =
        text.contains("%ebnf") && lines(text).any(|line| text[line].starts_with("%ebnf"));
    lines(text).map(move |line| {
        let whole = &text[line.clone()];
        let comment = if whole.starts_with('#') {
            Some(line.start)
        } else if !whole.contains("//") {
            None
        } else if is_declaration(whole) {
            pattern_span(text, line.clone()).map(|pattern| pattern.end + 1)
        } else if has_classes && !whole.starts_with("%accept") && !whole.starts_with("%reject") {
            comment_start(text, line.clone())
        } else {
            find(text, line.clone(), &["//"]).map(|found| found.start)
        };
        let comment = comment.unwrap_or(line.end);
        (trim(text, line.start..comment), comment..line.end)
    })
}

/// Whether the text has a directive that no other notation has.
pub(in crate::notation) fn has_own_directive(text: &str) -> bool {
    lines(text).any(|line| {
        let whole = &text[line.clone()];
        let has_pattern = || {
            whole.split_whitespace().take(3).any(|word| {
                word.starts_with('/') && !word.starts_with("/*") && !word.starts_with("//")
            })
        };
        whole.starts_with("%ebnf") || (is_declaration(whole) && has_pattern())
    })
}

/// The lines that are neither empty, comments nor directives.
pub(in crate::notation) fn code_lines(text: &str) -> impl Iterator<Item = Span> + '_ {
    split_lines(text)
        .map(|(code, _)| code)
        .filter(|code| !code.is_empty() && !text[code.clone()].starts_with('%'))
}

/// The arrows that the rules of this text use.
pub(in crate::notation) fn arrow_of(text: &str) -> &'static [&'static str] {
    let heads_a_line = |arrows: &[&'static str]| {
        code_lines(text).any(|line| {
            find(text, line.clone(), arrows).is_some_and(|arrow| {
                let before = &text[line.start..arrow.start];
                // `P = { S -> a }` is a set of rules, and `m = (S -> a)` a matrix.
                let opens_rules = before.rsplit_once(['{', '(']).is_some_and(|(lead, head)| {
                    lead.trim_end().ends_with(['=', ',']) && super::is_short(head.trim())
                });
                let inside_other_rule = (before.contains('=') && !opens_rules)
                    || before.starts_with(is_bar)
                    || before.contains("(*");
                // These two are common as terminals, so nothing but a name may come before them.
                let needs_name = matches!(&text[arrow.clone()], ":=" | ">");
                let follows_name = || arrow_after_name(text, line.clone()) == Some(arrow.clone());
                !before.is_empty() && !inside_other_rule && (!needs_name || follows_name())
            })
        })
    };
    if heads_a_line(&ARROWS) {
        return &ARROWS;
    }
    OTHER_ARROWS
        .chunks(1)
        .find(|arrow| heads_a_line(arrow))
        .unwrap_or(&ARROWS)
}

/// The length of the name that starts a text, bare or in angle brackets.
fn name_length(text: &str) -> usize {
    let mut scanner = Scanner::new(text, 0..text.len());
    if scanner.bracketed().is_none() && text.starts_with(is_word_letter) {
        scanner.take_while(|letter| is_word_letter(letter) || letter == '\'');
    }
    scanner.at
}

/// The arrow of any kind that starts a text.
fn leading_arrow(text: &str) -> Option<&'static str> {
    ARROWS
        .into_iter()
        .chain(OTHER_ARROWS)
        .find(|arrow| text.starts_with(arrow))
}

/// The arrow of any kind that follows a name at the start of a line.
pub(super) fn arrow_after_name(text: &str, line: Span) -> Option<Span> {
    let length = name_length(&text[line.clone()]);
    if length == 0 {
        return None;
    }
    let rest = trim(text, line.start + length..line.end);
    let arrow = leading_arrow(&text[rest.clone()])?;
    Some(rest.start..rest.start + arrow.len())
}

/// Each line as its code and its comment, either of which may be empty. A head that stands alone is
/// one line with the arrow below it.
pub(super) fn split_lines(text: &str) -> impl Iterator<Item = (Span, Span)> + '_ {
    let mut all = single_lines(text).peekable();
    std::iter::from_fn(move || {
        let (code, comment) = all.next()?;
        let is_lone_head = !code.is_empty()
            && comment.is_empty()
            && name_length(&text[code.clone()]) == code.len();
        let starts_with_arrow =
            |(next, _): &(Span, Span)| is_lone_head && leading_arrow(&text[next.clone()]).is_some();
        Some(match all.next_if(starts_with_arrow) {
            Some((next, comment)) => (code.start..next.end, comment),
            None => (code, comment),
        })
    })
}

fn is_declaration(line: &str) -> bool {
    matches!(
        line.split(|letter| is_space(letter) || letter == '/')
            .next(),
        Some("%token" | "%skip")
    )
}

/// The pattern of a declaration, without its slashes. It ends at the first slash after which the
/// line has nothing but a comment, so one within a class need not be escaped.
pub(super) fn pattern_span(text: &str, line: Span) -> Option<Span> {
    let start = line.start + text[line.clone()].find('/')? + 1;
    let mut scanner = Scanner::new(text, start..line.end);
    while let Some(letter) = scanner.bump() {
        let after = scanner.rest().trim_start_matches(is_space);
        let has_gap = after.len() < scanner.rest().len();
        match letter {
            '\\' => drop(scanner.bump()),
            '/' if after.is_empty() || (has_gap && after.starts_with("//")) => {
                return Some(start..scanner.at - 1);
            }
            _ => {}
        }
    }
    None
}

/// Moves past the class whose `[` has just been read, and says whether it is closed.
pub(super) fn skip_class(scanner: &mut Scanner) -> bool {
    let mut depth = 1;
    // A `]` that comes first stands for itself.
    scanner.eat_any(&["^]", "]"]);
    while let Some(letter) = scanner.bump() {
        match letter {
            '\\' => drop(scanner.bump()),
            '[' => depth += 1,
            ']' if depth == 1 => return true,
            ']' => depth -= 1,
            _ => {}
        }
    }
    false
}

/// Where the comment of a line begins. Within a class, quotes and slashes are mere characters.
fn comment_start(text: &str, line: Span) -> Option<usize> {
    let mut pieces = Pieces::new(text, line);
    while !pieces.scanner.rest().starts_with("//") {
        if matches!(pieces.next()?, Piece::Letter('[')) {
            skip_class(&mut pieces.scanner);
        }
    }
    Some(pieces.scanner.at)
}
