//! Habits from other notations that have a meaning here too, and so would otherwise be misread in
//! silence.

use super::directives::Settings;
use super::lines::find;
use super::words::{Alternative, ConjunctText, Form, Part};
use crate::grammar::spelling::is_empty_word;
use crate::notation::Code;
use crate::notation::Span;
use crate::notation::diagnostic::excerpt;
use crate::notation::draft::Draft;

fn bare<'a>(part: &Part<'a>) -> Option<&'a str> {
    if let Form::Bare(word) = part.form {
        Some(word)
    } else {
        None
    }
}

pub(super) fn check(text: &str, sides: &[Vec<Alternative>], draft: &mut Draft) {
    for alternatives in sides {
        let conjuncts = || {
            alternatives
                .iter()
                .flat_map(|alternative| &alternative.conjuncts)
        };
        grouping(conjuncts(), draft);
        conjuncts()
            .filter(|conjunct| conjunct.negated)
            .for_each(|conjunct| negated_group(text, conjunct, draft));
    }
    let parts = || {
        sides
            .iter()
            .flatten()
            .flat_map(|alternative| &alternative.conjuncts)
            .flat_map(|conjunct| &conjunct.parts)
    };
    // Beside the other signs of logic or of sets, these are surely terminals.
    if !text.contains(['∨', '∪', '&'])
        && let Some((sign, at)) = parts().find_map(|part| {
            bare(part)?
                .match_indices(['∧', '∩'])
                .next()
                .map(|(at, sign)| (sign, part.span.start + at))
        })
    {
        let note = draft.note(
            Code::AmbiguousSign,
            at..at + sign.len(),
            format!("`{sign}` is read as a terminal"),
        );
        note.help("conjunction is written `&`; quote the sign to confirm that it is a terminal")
            .remedy("write `&`", at..at + sign.len(), "&");
    }
}

/// Warns of a remark at the end of a line, for the kinds whose files are not weighed. There `#` is
/// a common symbol, so only a word of prose after it gives cause.
pub(super) fn remark(text: &str, line: Span, draft: &mut Draft) {
    let Some(sign) = find(text, line.clone(), &["#"]) else {
        return;
    };
    let place = sign.start..line.end;
    let is_prose =
        |word: &str| word.len() > 2 && word.chars().skip(1).all(|it| it.is_ascii_lowercase());
    if text[..sign.start].ends_with([' ', '\t'])
        && text[sign.end..line.end].split_whitespace().any(is_prose)
    {
        let message = format!("`{}` is read as symbols", excerpt(&text[place.clone()]));
        draft
            .warn(Code::Prose, place, message)
            .help("start a comment with `//`, or write '#' to confirm that it is a symbol")
            .remedy("make it a comment", sign, "//");
    }
}

/// Warns of an `e` that may stand for ε, for the same kinds. It may if it is a whole string, no
/// string is ε, and the alphabet does not run up to it.
pub(super) fn letter_e(text: &str, strings: &[Span], settings: &Settings, draft: &mut Draft) {
    let is_decided = settings
        .empty
        .iter()
        .chain(&settings.terminals)
        .any(|it| it == "e");
    let speaks_against =
        |span: &Span| is_empty_word(&text[span.clone()]) || text[span.clone()].contains('d');
    if !is_decided
        && !strings.iter().any(speaks_against)
        && let Some(place) = strings.iter().find(|&span| &text[span.clone()] == "e")
    {
        draft
            .warn(
                Code::EmptyString,
                place.clone(),
                "`e` is read as a symbol, but it may be the empty string",
            )
            .help("say `%empty e` if it is, or `%terminals e` to confirm")
            .remedy_by_directive("say that `e` is the empty string", "%empty e")
            .remedy_by_directive("confirm that `e` is a symbol", "%terminals e");
    }
}

/// In `(a | b) S`, one alternative opens a parenthesis and a later one closes it.
fn grouping<'a>(conjuncts: impl Iterator<Item = &'a ConjunctText<'a>>, draft: &mut Draft) {
    let mut open: Option<Span> = None;
    for conjunct in conjuncts {
        let words = || conjunct.parts.iter().filter_map(bare);
        let count = |sign: char| {
            words()
                .map(|word| word.matches(sign).count())
                .sum::<usize>()
        };
        let opened = count('(');
        let closed = count(')');
        if conjunct.parts.len() == 1 && words().all(|word| word.len() == 1) {
            continue;
        }
        if let Some(first) = open.take_if(|_| closed > opened) {
            let warning = draft.warn(
                Code::TerminalParentheses,
                first,
                "parentheses do not group here: they are read as terminals of separate parts",
            );
            warning
                .also(conjunct.span.clone(), "closed here")
                .help("give the group a nonterminal of its own, or quote the parentheses");
        } else if opened > closed {
            open = Some(conjunct.span.clone());
        }
    }
}

fn negated_group(text: &str, conjunct: &ConjunctText, draft: &mut Draft) {
    let span = conjunct
        .parts
        .first()
        .map_or(conjunct.span.end, |first| first.span.start)..conjunct.span.end;
    if let Some(inside) = text[span.clone()]
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
    {
        draft
            .warn(
                Code::TerminalParentheses,
                span.clone(),
                "these parentheses are read as terminals",
            )
            .help(
                "a negation covers its whole conjunct without them; if they are terminals, quote \
                 them",
            )
            .remedy("drop the parentheses", span, inside);
    }
}
