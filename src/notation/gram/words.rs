//! Cuts right sides into alternatives, conjuncts and words.

use super::outline::RuleText;
use crate::grammar::Kind;
use crate::grammar::spelling::{is_space, is_word_letter, normalize};
use crate::notation::draft::Draft;
use crate::notation::scanner::{ARROWS, Scanner, closing_quotes, is_bar};
use crate::notation::{Role, Span};
use std::borrow::Cow;

/// The smallest step through a line.
pub(super) enum Piece {
    Letter(char),
    Quoted(String),
    Bracketed(String),
    OpenQuote,
}

fn is_prime(letter: char) -> bool {
    matches!(letter, '\'' | '’' | '′')
}

/// The name that unquoted text spells: normalized, with one kind of prime.
pub(super) fn name_of(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { Cow::Borrowed(text) } else { Cow::Owned(normalize(text).replace(is_prime, "'")) }
}

/// `after_name` says whether a `'` here would be a prime, and is kept up to date.
pub(super) fn next_piece(scanner: &mut Scanner, after_name: &mut bool) -> Option<Piece> {
    let letter = scanner.peek()?;
    let prime = *after_name && is_prime(letter);
    *after_name = prime || is_word_letter(letter);
    if !*after_name {
        if closing_quotes(letter).is_some() {
            return Some(scanner.quoted(true).map(Piece::Quoted).unwrap_or_else(|| {
                scanner.at = scanner.end;
                Piece::OpenQuote
            }));
        }
        if let Some(name) = scanner.bracketed() {
            return Some(Piece::Bracketed(name));
        }
    }
    scanner.bump().map(Piece::Letter)
}

pub(super) enum Form<'a> {
    Bare(&'a str),
    Quoted(String),
    Bracketed(String),
}

/// A word is one part, or several with no space between them, as in `a<pairs>b`.
pub(super) struct Part<'a> {
    pub form: Form<'a>,
    pub span: Span,
    pub starts_word: bool,
}

#[derive(Default)]
pub(super) struct ConjunctText<'a> {
    pub negated: bool,
    pub parts: Vec<Part<'a>>,
    pub span: Span,
}

pub(super) struct Alternative<'a> {
    pub conjuncts: Vec<ConjunctText<'a>>,
    pub span: Span,
}

/// Whether the right side is just `∅`, which says that the head has no rules.
pub(super) fn is_empty_set(alternatives: &[Alternative]) -> bool {
    matches!(alternatives, [Alternative { conjuncts, .. }]
        if matches!(&conjuncts[..], [ConjunctText { parts, negated: false, .. }]
            if matches!(&parts[..], [Part { form: Form::Bare("∅"), .. }])))
}

/// The alternatives of each rule.
pub(super) fn cut<'a>(
    text: &'a str,
    rules: &[RuleText],
    kind: Option<Kind>,
    draft: &mut Draft,
) -> Vec<Vec<Alternative<'a>>> {
    let conjunction = !matches!(kind, Some(Kind::ContextFree | Kind::Programmed));
    let mut sides: Vec<_> = rules.iter().map(|rule| cut_rule(text, rule, conjunction, draft)).collect();
    let uses_and = sides.iter().flatten().any(|alternative| alternative.conjuncts.len() > 1);
    let negation = kind == Some(Kind::Boolean) || (kind.is_none() && uses_and);
    let mut noted = kind.is_some();
    for conjunct in sides.iter_mut().flatten().flat_map(|alternative| &mut alternative.conjuncts) {
        let Some(Part { form: Form::Bare(word), span, .. }) = conjunct.parts.first_mut() else { continue };
        let Some(sign) = word.chars().next().filter(|first| "~¬!∼".contains(*first)) else { continue };
        let place = span.start..span.start + sign.len_utf8();
        if negation {
            draft.paint(place.clone(), Role::Operator);
            (*word, span.start, conjunct.negated) = (&word[place.len()..], place.end, true);
            if word.is_empty() {
                conjunct.parts.remove(0);
            }
            if conjunct.parts.is_empty() {
                let error = draft.error(place.clone(), format!("`{sign}` negates nothing"));
                error.help(format!("write `{sign}ε` for any string but the empty one, or '{sign}' for a terminal"));
                error.fix(place, format!("'{sign}'"));
            }
        } else if !std::mem::replace(&mut noted, true) {
            let note = draft.note(place, format!("`{sign}` is read as a terminal, because no rule uses `&`"));
            note.help("to make it negation, say `%kind boolean`").fix_with_directive("%kind boolean");
        }
    }
    sides
}

fn cut_rule<'a>(text: &'a str, rule: &RuleText, conjunction: bool, draft: &mut Draft) -> Vec<Alternative<'a>> {
    let first = rule.side[0].start;
    let mut cutter =
        Cutter { alternatives: Vec::new(), conjuncts: Vec::new(), parts: Vec::new(), operator: first..first };
    for (index, line) in rule.side.iter().enumerate() {
        let mut scanner = Scanner::new(text, line.clone());
        // In `A ->` followed by `| x`, the first bar only lines the alternatives up.
        if index == 1 && rule.side[0].is_empty() && scanner.peek().is_some_and(is_bar) {
            scanner.bump();
            draft
                .note(line.start..scanner.at, "nothing stands before this `|`, and that is not read as ε")
                .help("write `ε` after the arrow if the empty string is meant");
        }
        let (mut after_name, mut starts_word) = (false, true);
        loop {
            let start = scanner.at;
            if starts_word && scanner.clone().eat_any(&ARROWS).is_some() {
                let arrow = scanner.clone().eat_any(&ARROWS).unwrap_or_default();
                draft
                    .warn(start..start + arrow.len(), "this second arrow is read as part of the right side")
                    .help("put each rule on a line of its own, or quote the arrow")
                    .fix(start..start + arrow.len(), format!("'{arrow}'"));
            }
            let Some(piece) = next_piece(&mut scanner, &mut after_name) else { break };
            let span = start..scanner.at;
            let form = match piece {
                Piece::Letter(letter) if is_space(letter) || is_bar(letter) || (letter == '&' && conjunction) => {
                    if !is_space(letter) {
                        cutter.operator(text, span, letter != '&', draft);
                    }
                    starts_word = true;
                    continue;
                }
                Piece::Letter(_) => Form::Bare(&text[span.clone()]),
                Piece::Quoted(content) => Form::Quoted(content),
                Piece::Bracketed(name) => Form::Bracketed(name),
                Piece::OpenQuote => Form::Quoted(Scanner::new(text, span.clone()).quoted_or_report(true, draft)),
            };
            match (cutter.parts.last_mut(), &form) {
                (Some(Part { form: Form::Bare(word), span: last, .. }), Form::Bare(_)) if !starts_word => {
                    last.end = span.end;
                    *word = &text[last.clone()];
                }
                _ => cutter.parts.push(Part { form, span, starts_word }),
            }
            starts_word = false;
        }
    }
    cutter.close(text, None, true, draft);
    cutter.alternatives
}

struct Cutter<'a> {
    alternatives: Vec<Alternative<'a>>,
    conjuncts: Vec<ConjunctText<'a>>,
    parts: Vec<Part<'a>>,
    /// The last `|` or `&`.
    operator: Span,
}

impl Cutter<'_> {
    fn operator(&mut self, text: &str, span: Span, bar: bool, draft: &mut Draft) {
        draft.paint(span.clone(), Role::Operator);
        self.close(text, Some(span.clone()), bar, draft);
        self.operator = span;
    }

    /// Ends a conjunct at the operator `next`, and with `bar` the alternative too.
    fn close(&mut self, text: &str, next: Option<Span>, bar: bool, draft: &mut Draft) {
        let parts = std::mem::take(&mut self.parts);
        let span = match (parts.first(), parts.last()) {
            (Some(first), Some(last)) => first.span.start..last.span.end,
            _ => self.operator.clone(),
        };
        let doubled = next.as_ref().filter(|next| next.start == self.operator.end && !self.operator.is_empty());
        let doubled = doubled.map(|next| self.operator.start..next.end);
        if parts.is_empty() && (!bar || !self.conjuncts.is_empty()) {
            let place = doubled.or(next.filter(|_| !bar)).unwrap_or(span.clone());
            draft
                .error(place.clone(), "`&` needs a conjunct on each side")
                .help(format!("write `ε` for the empty string, or '{}' for a terminal", &text[place.clone()]))
                .fix(place.clone(), format!("'{}'", &text[place]));
        } else if let Some(place) = doubled.filter(|_| parts.is_empty()) {
            let warning = draft.warn(place.clone(), "`||` is read as an empty alternative");
            warning.help("write `| ε |` if that is meant, or '||' for a terminal").fix(place, "'||'");
        }
        self.conjuncts.push(ConjunctText { negated: false, parts, span: span.clone() });
        if bar {
            let span = self.conjuncts[0].span.start..span.end;
            self.alternatives.push(Alternative { conjuncts: std::mem::take(&mut self.conjuncts), span });
        }
    }
}
