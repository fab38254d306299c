//! Cuts right sides into alternatives, conjuncts and words.

use super::piece::{Piece, Pieces};
use super::rule_text::RuleText;
use crate::grammar::spelling::is_space;
use crate::grammar::{ContextOperator, Kind};
use crate::notation::Code;
use crate::notation::draft::Draft;
use crate::notation::scanner::{ARROWS, Scanner, is_bar};
use crate::notation::{Role, Span};

/// The signs that negate a conjunct.
const NEGATIONS: &str = "~¬!∼";

pub(super) enum Form<'a> {
    Bare(&'a str),
    Quoted(String),
    Bracketed(String),
}

impl<'a> Form<'a> {
    pub fn of(piece: Piece, text: &'a str, span: Span, draft: &mut Draft) -> Self {
        match piece {
            Piece::Letter(_) => Form::Bare(&text[span]),
            Piece::Quoted(content) => Form::Quoted(content),
            Piece::Bracketed(name) => Form::Bracketed(name),
            Piece::OpenQuote => {
                Form::Quoted(Scanner::new(text, span).quoted_or_report(true, draft))
            }
        }
    }
}

/// Bare letters in a row become one part. Says whether the part is a new one.
pub(super) fn add_part<'a>(parts: &mut Vec<Part<'a>>, part: Part<'a>, text: &'a str) -> bool {
    if let (
        Some(Part {
            form: Form::Bare(word),
            span,
            ..
        }),
        Form::Bare(_),
    ) = (parts.last_mut(), &part.form)
        && !part.starts_word
    {
        span.end = part.span.end;
        *word = &text[span.clone()];
        return false;
    }
    parts.push(part);
    true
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
    pub context: Option<ContextOperator>,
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
    let has_conjunction = kind.is_none_or(Kind::has_conjunction);
    let mut sides: Vec<_> = rules
        .iter()
        .map_while(|rule| {
            (!draft.is_stopped()).then(|| Cutter::cut(text, rule, has_conjunction, draft))
        })
        .collect();

    // Without `%kind`, a `~` is negation only in a file that also has `&`.
    let uses_and = sides
        .iter()
        .flatten()
        .any(|alternative| alternative.conjuncts.len() > 1);
    let mut conjuncts = sides
        .iter_mut()
        .flatten()
        .flat_map(|alternative| &mut alternative.conjuncts);
    match kind {
        Some(Kind::Boolean) => conjuncts.for_each(|conjunct| take_negation(conjunct, draft)),
        Some(Kind::Contexts) => conjuncts.for_each(|conjunct| take_context(conjunct, draft)),
        None if uses_and => conjuncts.for_each(|conjunct| take_negation(conjunct, draft)),
        None => {
            if let Some(place) = conjuncts.find_map(|conjunct| negation_sign(conjunct)) {
                let message = format!(
                    "`{}` is read as a terminal, because no rule uses `&`",
                    &text[place.clone()]
                );
                draft
                    .note(Code::AmbiguousSign, place, message)
                    .help("to make it negation, say `%kind boolean`")
                    .remedy_by_directive("read it as negation", "%kind boolean");
            }
        }
        Some(
            Kind::ContextFree
            | Kind::Conjunctive
            | Kind::Programmed
            | Kind::Matrix
            | Kind::RandomContext
            | Kind::Scattered
            | Kind::Controlled
            | Kind::Unrestricted
            | Kind::Pushdown,
        ) => {}
    }
    sides
}

/// The place of the sign of negation that the conjunct starts with, if it does.
fn negation_sign(conjunct: &ConjunctText) -> Option<Span> {
    let Part {
        form: Form::Bare(word),
        span,
        ..
    } = conjunct.parts.first()?
    else {
        return None;
    };
    let sign = word
        .chars()
        .next()
        .filter(|&first| NEGATIONS.contains(first))?;
    Some(span.start..span.start + sign.len_utf8())
}

/// Takes a sign of negation off the front of the conjunct.
fn take_negation(conjunct: &mut ConjunctText, draft: &mut Draft) {
    let Some(place) = negation_sign(conjunct) else {
        return;
    };
    conjunct.negated = true;
    let sign = take_sign(conjunct, place.len(), draft);
    if conjunct.parts.is_empty() {
        draft
            .error(
                Code::MissingOperand,
                place.clone(),
                format!("`{sign}` negates nothing"),
            )
            .help(format!(
                "write `{sign}ε` for any string but the empty one, or '{sign}' for a terminal"
            ))
            .remedy("make it a terminal", place, format!("'{sign}'"));
    }
}

/// Takes so many bytes off the first word of the conjunct.
fn take_sign<'a>(conjunct: &mut ConjunctText<'a>, length: usize, draft: &mut Draft) -> &'a str {
    let Some(Part {
        form: Form::Bare(word),
        span,
        ..
    }) = conjunct.parts.first_mut()
    else {
        return "";
    };
    let (sign, rest) = word.split_at(length);
    draft.paint(span.start..span.start + length, Role::Operator);
    *word = rest;
    span.start += length;
    if rest.is_empty() {
        conjunct.parts.remove(0);
    }
    sign
}

/// Takes a context operator off the front of the conjunct. In ASCII it is a word of its own.
fn take_context(conjunct: &mut ConjunctText, draft: &mut Draft) {
    let Some(Part {
        form: Form::Bare(word),
        span,
        ..
    }) = conjunct.parts.first()
    else {
        return;
    };
    let first = word.chars().next().unwrap_or_default();
    let sign = match first {
        '⊲' | '◀' => '◁',
        '⊳' | '▶' => '▷',
        other => other,
    };
    let is_meant = |it: &ContextOperator| {
        it.sign().starts_with(sign) || (it.ascii() == *word && conjunct.parts.len() > 1)
    };
    let Some(operator) = ContextOperator::ALL.into_iter().find(is_meant) else {
        if word
            .trim_start_matches(['<', '>', '='])
            .starts_with(char::is_uppercase)
            && word.starts_with(['<', '>'])
        {
            draft
                .warn(
                    Code::AmbiguousSign,
                    span.clone(),
                    format!("this `{first}` is read as a terminal"),
                )
                .help("put a space after the sign of a context, or quote it to confirm");
        }
        return;
    };
    let place = span.start
        ..span.start
            + if first.is_ascii() {
                word.len()
            } else {
                first.len_utf8()
            };
    conjunct.context = Some(operator);
    take_sign(conjunct, place.len(), draft);
    if conjunct.parts.is_empty() {
        draft
            .error(Code::MissingOperand, place, "this context has no body")
            .help(format!("write `{sign} ε` where nothing may be there"));
    }
}

fn warn_of_second_arrow(scanner: &Scanner, draft: &mut Draft) {
    if let Some(arrow) = scanner.clone().eat_any(&ARROWS) {
        let place = scanner.at..scanner.at + arrow.len();
        draft
            .warn(
                Code::SecondArrow,
                place.clone(),
                "this second arrow is read as part of the right side",
            )
            .help("put each rule on a line of its own, or quote the arrow")
            .remedy("make it a terminal", place, format!("'{arrow}'"));
    }
}

/// Gathers one right side: parts make up a conjunct, and conjuncts an alternative.
struct Cutter<'a> {
    text: &'a str,
    has_conjunction: bool,
    alternatives: Vec<Alternative<'a>>,
    conjuncts: Vec<ConjunctText<'a>>,
    parts: Vec<Part<'a>>,
    /// The last `|` or `&`.
    operator: Span,
}

impl<'a> Cutter<'a> {
    fn cut(
        text: &'a str,
        rule: &RuleText,
        has_conjunction: bool,
        draft: &mut Draft,
    ) -> Vec<Alternative<'a>> {
        let start = rule.side[0].start;
        let mut cutter = Cutter {
            text,
            has_conjunction,
            alternatives: Vec::new(),
            conjuncts: Vec::new(),
            parts: Vec::new(),
            operator: start..start,
        };
        for (index, line) in rule.side.iter().enumerate() {
            let mut pieces = Pieces::new(text, line.clone());
            // In `A ->` followed by `| x`, the first bar only lines the alternatives up.
            if index == 1 && rule.side[0].is_empty() && pieces.scanner.peek().is_some_and(is_bar) {
                pieces.scanner.bump();
                let bar = line.start..pieces.scanner.at;
                draft
                    .note(
                        Code::EmptyString,
                        bar,
                        "nothing stands before this `|`, and that is not read as ε",
                    )
                    .help("write `ε` after the arrow if the empty string is meant");
            }
            cutter.read_line(pieces, draft);
        }
        cutter.end_conjunct(None, draft);
        cutter.end_alternative();
        cutter.alternatives.shrink_to_fit();
        cutter.alternatives
    }

    fn read_line(&mut self, mut pieces: Pieces<'a>, draft: &mut Draft) {
        let mut starts_word = true;
        loop {
            let start = pieces.scanner.at;
            let piece = match pieces.ascii_word() {
                Some(word) => word,
                None => {
                    if starts_word {
                        warn_of_second_arrow(&pieces.scanner, draft);
                    }
                    let Some(piece) = pieces.next() else { return };
                    piece
                }
            };
            let span = start..pieces.scanner.at;
            let form = match piece {
                Piece::Letter(letter) if is_space(letter) => None,
                Piece::Letter(letter)
                    if is_bar(letter) || (letter == '&' && self.has_conjunction) =>
                {
                    self.take_operator(span.clone(), draft);
                    None
                }
                other => Some(Form::of(other, self.text, span.clone(), draft)),
            };
            let ends_word = form.is_none();
            if let Some(form) = form {
                add_part(
                    &mut self.parts,
                    Part {
                        form,
                        span,
                        starts_word,
                    },
                    self.text,
                );
            }
            starts_word = ends_word;
        }
    }

    fn is_and(&self, operator: &Span) -> bool {
        &self.text[operator.clone()] == "&"
    }

    fn take_operator(&mut self, span: Span, draft: &mut Draft) {
        draft.paint(span.clone(), Role::Operator);
        self.end_conjunct(Some(span.clone()), draft);
        if !self.is_and(&span) {
            self.end_alternative();
        }
        self.operator = span;
    }

    /// `next` is the operator after the conjunct.
    fn end_conjunct(&mut self, next: Option<Span>, draft: &mut Draft) {
        // A list that has grown has room for four, and a large grammar has many with one.
        let parts = self.parts.split_off(0);
        let span = match (parts.first(), parts.last()) {
            (Some(first), Some(last)) => first.span.start..last.span.end,
            _ => {
                self.check_empty_conjunct(next, draft);
                self.operator.clone()
            }
        };
        self.conjuncts.push(ConjunctText {
            negated: false,
            context: None,
            parts,
            span,
        });
    }

    /// Nothing is ε between two bars, but is probably a slip beside `&` or inside `||`.
    fn check_empty_conjunct(&self, next: Option<Span>, draft: &mut Draft) {
        let last = &self.operator;
        let doubled = match &next {
            Some(next) if next.start == last.end && !last.is_empty() => Some(last.start..next.end),
            _ => None,
        };
        let next_and = next.filter(|next| self.is_and(next));
        if next_and.is_some() || !self.conjuncts.is_empty() {
            let place = doubled.or(next_and).unwrap_or(last.clone());
            let written = &self.text[place.clone()];
            draft
                .error(
                    Code::MissingOperand,
                    place.clone(),
                    "`&` needs a conjunct on each side",
                )
                .help(format!(
                    "write `ε` for the empty string, or '{written}' for a terminal"
                ))
                .remedy("make it a terminal", place, format!("'{written}'"));
        } else if let Some(place) = doubled {
            draft
                .warn(
                    Code::EmptyString,
                    place.clone(),
                    "`||` is read as an empty alternative",
                )
                .help("write `| ε |` if that is meant, or '||' for a terminal")
                .remedy("make it a terminal", place.clone(), "'||'")
                .remedy("write ε between the bars", place, "| ε |");
        }
    }

    fn end_alternative(&mut self) {
        let conjuncts = self.conjuncts.split_off(0);
        if let (Some(first), Some(last)) = (conjuncts.first(), conjuncts.last()) {
            let span = first.span.start..last.span.end;
            self.alternatives.push(Alternative { conjuncts, span });
        }
    }
}
