//! One rule as it stands in the text: its label, its head, and the lines of its right side.

use super::lines::find;
use super::piece::name_of;
use crate::grammar::spelling::{is_space, is_word_letter};
use crate::notation::diagnostic::excerpt;
use crate::notation::draft::Draft;
use crate::notation::scanner::{Scanner, is_bar, trim};
use crate::notation::{Code, Role, Span};

pub(super) struct Head {
    pub name: String,
    pub bracketed: bool,
    pub span: Span,
}

pub(super) struct RuleText {
    pub label: Option<Span>,
    pub head: Head,
    /// The right side: one span for each of its lines.
    pub side: Vec<Span>,
    pub span: Span,
    /// In a matrix grammar.
    pub membership: Option<Membership>,
    /// In a random-context grammar, the sets that have been taken off its right side.
    pub sets: Vec<Span>,
}

/// Where a rule stands in its matrix.
#[derive(Clone)]
pub(super) struct Membership {
    /// It tells one matrix from another.
    pub matrix_start: usize,
    pub label: Option<Span>,
    pub is_optional: bool,
}

impl RuleText {
    pub fn plain(head: Head, side: Span, span: Span) -> Self {
        RuleText {
            label: None,
            head,
            side: vec![side],
            span,
            membership: None,
            sets: Vec::new(),
        }
    }
}

/// A rule with any left side. Its head has all of that as its span, and no name.
pub(super) fn read_any_rule(
    text: &str,
    line: Span,
    arrow: Span,
    draft: &mut Draft,
) -> Option<RuleText> {
    draft.paint(arrow.clone(), Role::Operator);
    let mut left = trim(text, line.start..arrow.start);
    if let Some((label, end)) = number(text, left.clone()) {
        draft.paint(label, Role::Label);
        left = trim(text, end..left.end);
    }
    let head = Head {
        name: String::new(),
        bracketed: false,
        span: left,
    };
    Some(RuleText::plain(head, trim(text, arrow.end..line.end), line))
}

pub(super) fn read_rule(
    text: &str,
    line: Span,
    arrow: Span,
    draft: &mut Draft,
) -> Option<RuleText> {
    draft.paint(arrow.clone(), Role::Operator);
    let mut left = trim(text, line.start..arrow.start);
    let mut right = trim(text, arrow.end..line.end);
    let colon = find(text, left.clone(), &[":"]);
    for (open, close) in [('⌊', '⌋'), ('[', ']'), ('(', ')')] {
        if colon.is_some()
            && text[left.clone()].starts_with(open)
            && text[right.clone()].ends_with(close)
        {
            left.start += open.len_utf8();
            right = trim(text, right.start..right.end - close.len_utf8());
            break;
        }
    }
    let label = colon
        .map(|colon| (trim(text, left.start..colon.start), colon.end))
        .or_else(|| number(text, left.clone()));
    if let Some((label, end)) = &label {
        draft.paint(label.clone(), Role::Label);
        left = trim(text, *end..left.end);
    }
    if let Some(head) = read_head(text, left.clone()) {
        return Some(RuleText {
            label: label.map(|(span, _)| span),
            ..RuleText::plain(head, right, line)
        });
    }
    let written = excerpt(&text[left.clone()]);
    if left.is_empty() {
        draft
            .error(Code::BadHead, arrow, "this rule has no head")
            .help("put a nonterminal before the arrow, or `|` in place of it");
    } else if written.contains(is_space) {
        let (what, kind) = match written.matches(',').count() {
            1.. if written.starts_with('(') => ("a rule with scattered context", "scattered"),
            2 => ("a move of an automaton", "pushdown"),
            _ => ("a context-sensitive or unrestricted rule", "unrestricted"),
        };
        draft
            .error(
                Code::BadHead,
                left.clone(),
                format!("the left side `{written}` has more than one symbol"),
            )
            .help(format!(
                "for {what}, say `%kind {kind}`; for one name, write `<{written}>`"
            ))
            .remedy("make it one name", left, format!("<{written}>"))
            .remedy_by_directive(&format!("read it as {what}"), &format!("%kind {kind}"));
    } else {
        draft
            .error(Code::BadHead, left, format!("`{written}` is not a name"))
            .help(
                "a head is a word such as `S` or `expr`; any other name goes in angle brackets, \
                 as `⟨#⟩`",
            );
    }
    None
}

pub(super) fn read_head(text: &str, span: Span) -> Option<Head> {
    let mut scanner = Scanner::new(text, span.clone());
    if let Some(name) = scanner.bracketed() {
        return scanner.rest().is_empty().then_some(Head {
            name,
            bracketed: true,
            span,
        });
    }
    let written = scanner.rest();
    let fits = written.starts_with(|first| is_word_letter(first) || "[$@".contains(first))
        && !written
            .contains(|letter| is_space(letter) || is_bar(letter) || "&\"<>".contains(letter));
    fits.then(|| Head {
        name: name_of(written).into_owned(),
        bracketed: false,
        span,
    })
}

/// A rule number such as `1.`, `1)` or `(1)`, and where it ends.
fn number(text: &str, left: Span) -> Option<(Span, usize)> {
    let mut scanner = Scanner::new(text, left.clone());
    scanner.eat_any(&["(", "["]);
    let start = scanner.at;
    let digits = start..start + scanner.take_while(|digit| digit.is_ascii_digit()).len();
    let closed = scanner.eat_any(&[".", ")", "]"]).is_some();
    (closed && !digits.is_empty() && scanner.at < left.end).then_some((digits, scanner.at))
}
