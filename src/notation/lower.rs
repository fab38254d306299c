//! Turns an [`Expr`] into plain rules, with a helper for each group and repetition.
//!
//! A helper is named by what it stands for, as `%ebnf` writes it. So `List -> Item (',' Item)*`
//! shows as just that wherever a rule is shown, and prints so that it reads back. Equal expressions
//! share a helper. The grammar keeps what each helper stands for, so nothing has to work that out
//! again from its rules.

use super::draft::Draft;
use super::expression::{Definition, Expr, Form, Times};
use super::{Code, Span};
use crate::grammar::{Conjunct, Expression, Helper, Nonterminal, Repetition, Symbol};

use std::sync::Arc;

const MAX_REPEATED_SYMBOLS: usize = 10_000;

type Body = Vec<Symbol>;

/// The conjuncts of one rule, and where it is written.
type PlacedAlternative = (Vec<Conjunct>, Span);

/// The head of each definition. They are numbered in this order, and the first starts.
pub(super) fn heads(definitions: &[Definition], draft: &mut Draft) -> Vec<Nonterminal> {
    let head = |it: &Definition| draft.head(&it.name, it.span.clone());
    let heads: Vec<Nonterminal> = definitions.iter().map(head).collect();
    draft.start = draft.start.or(heads.first().copied());
    heads
}

/// Adds a rule for each alternative of the expression.
pub(super) fn rules(head: Nonterminal, expr: &Expr, draft: &mut Draft) {
    for alternative in expr.alternatives() {
        if draft.is_stopped() {
            return;
        }
        let conjuncts = conjuncts(alternative, draft);
        draft.rule(head, conjuncts, alternative.span.clone());
    }
}

fn conjuncts(expr: &Expr, draft: &mut Draft) -> Vec<(Conjunct, Span)> {
    let parts = match &expr.form {
        Form::All(parts) => parts,
        _ => std::slice::from_ref(expr),
    };
    let conjunct = |part: &Expr| match &part.form {
        Form::Not(inner) => (Conjunct::negative(body(inner, draft)), part.span.clone()),
        _ => (Conjunct::positive(body(part, draft)), part.span.clone()),
    };
    parts.iter().map(conjunct).collect()
}

fn sides(expr: &Expr, draft: &mut Draft) -> Vec<PlacedAlternative> {
    let side = |alternative: &Expr| {
        let conjuncts = conjuncts(alternative, draft)
            .into_iter()
            .map(|(conjunct, _)| conjunct);
        (conjuncts.collect(), alternative.span.clone())
    };
    expr.alternatives().iter().map(side).collect()
}

fn body(expr: &Expr, draft: &mut Draft) -> Body {
    let span = expr.span.clone();
    match &expr.form {
        Form::Name(name) => vec![draft.nonterminal(name, span).into()],
        Form::Text(text) => draft.letters(text, span),
        Form::Class(class) => vec![draft.class(class, span)],
        Form::Symbols(symbols) => symbols.clone(),
        Form::End => Vec::new(),
        Form::Sequence(parts) => parts.iter().flat_map(|part| body(part, draft)).collect(),
        Form::Choice(_) | Form::All(_) | Form::Not(_) => {
            let sides = sides(expr, draft);
            vec![group(sides, draft)]
        }
        Form::Repeat(inner, times) => repetition(inner, *times, span, draft),
    }
}

fn plain(body: Body, span: &Span) -> PlacedAlternative {
    (vec![Conjunct::positive(body)], span.clone())
}

/// What stands within the parentheses, if the expression is just a pair of them.
fn ungrouped(mut expr: &Expr) -> &Expr {
    while let Form::Sequence(parts) = &expr.form
        && let [only] = &parts[..]
    {
        expr = only;
    }
    expr
}

/// The body of a side that has neither `&` nor `~`.
fn only_body((conjuncts, _): &PlacedAlternative) -> Option<&Body> {
    match &conjuncts[..] {
        [only] if !only.negated => Some(&only.body),
        _ => None,
    }
}

/// The sides as they stand before a `*`: in parentheses, unless they are one plain symbol.
fn operand(sides: &[PlacedAlternative], draft: &Draft) -> String {
    if let [side] = sides
        && let Some([symbol]) = only_body(side).map(Vec::as_slice)
    {
        let spelled = draft.spelled(&[*symbol]);
        if !spelled.ends_with(['?', '*', '+']) {
            return spelled;
        }
    }
    let conjunct = |it: &Conjunct| {
        format!(
            "{}{}",
            if it.negated { "~" } else { "" },
            draft.spelled(&it.body)
        )
    };
    let side = |(conjuncts, _): &PlacedAlternative| {
        conjuncts
            .iter()
            .map(conjunct)
            .collect::<Vec<_>>()
            .join(" & ")
    };
    format!(
        "({})",
        sides.iter().map(side).collect::<Vec<_>>().join(" | ")
    )
}

fn group(sides: Vec<PlacedAlternative>, draft: &mut Draft) -> Symbol {
    match (
        sides.first().and_then(only_body).map(Vec::as_slice),
        sides.len(),
    ) {
        (Some(&[only]), 1) => only,
        (_, 0) => draft.helper("∅", Helper::Named, |_| Vec::new()),
        _ => expression(&sides, None, false, &(0..0), draft),
    }
}

/// The helper for these alternatives, under a repetition that stands at `span` or under none.
fn expression(
    sides: &[PlacedAlternative],
    repetition: Option<Repetition>,
    is_lazy: bool,
    span: &Span,
    draft: &mut Draft,
) -> Symbol {
    let written = Arc::new(Expression {
        alternatives: sides
            .iter()
            .map(|(conjuncts, _)| conjuncts.clone())
            .collect(),
        operand: operand(sides, draft),
        repetition,
        is_lazy,
    });
    let placed = |(conjuncts, alternative): (Vec<Conjunct>, Option<usize>)| {
        (
            conjuncts,
            alternative.map_or(span, |place| &sides[place].1).clone(),
        )
    };
    let meaning = Helper::Expression(written.clone());
    draft.helper(&written.name(), meaning, |own| {
        written.rules(own).into_iter().map(placed).collect()
    })
}

fn repetition(
    inner: &Expr,
    Times { min, max, is_lazy }: Times,
    span: Span,
    draft: &mut Draft,
) -> Body {
    // Lowering what never occurs would leave helpers that no rule uses.
    if max == Some(0) {
        return Vec::new();
    }
    let mut sides = sides(ungrouped(inner), draft);
    // A conjunction cannot be put behind the helper itself, and so becomes one symbol first.
    if sides.is_empty() || sides.iter().any(|side| only_body(side).is_none()) {
        sides = vec![plain(vec![group(sides, draft)], &span)];
    }
    let repeated =
        |repetition, draft: &mut Draft| expression(&sides, Some(repetition), is_lazy, &span, draft);
    match (min, max) {
        (0, Some(1)) => return vec![repeated(Repetition::Optional, draft)],
        (0, None) => return vec![repeated(Repetition::Star, draft)],
        (1, None) => return vec![repeated(Repetition::Plus, draft)],
        _ => {}
    }

    // Any other count is written out: `x{2,4}` is `x x`, and then up to two more.
    let name = operand(&sides, draft);
    let nothing = plain(Vec::new(), &span);

    let once = match (&sides[..], sides.first().and_then(only_body)) {
        ([_], Some(body)) => body.clone(),
        _ => vec![group(sides.clone(), draft)],
    };
    if (max.unwrap_or(min) as usize).saturating_mul(once.len().max(1)) > MAX_REPEATED_SYMBOLS {
        let message =
            format!("this repetition is longer than the limit of {MAX_REPEATED_SYMBOLS} symbols");
        draft
            .error(Code::Limit, span, message)
            .help("repeat a name that stands for a part of it");
        return once;
    }
    let mut body = once.repeat(min as usize);
    match max.map(|max| max.saturating_sub(min)) {
        None => body.push(repeated(Repetition::Star, draft)),
        Some(0) => {}
        // Each level is one more and then the level below, so that a string has only one tree.
        Some(further) => body.push((2..=further).fold(
            repeated(Repetition::Optional, draft),
            |fewer, level| {
                let one_more = plain([&once[..], &[fewer]].concat(), &span);
                draft.helper(&format!("{name}{{0,{level}}}"), Helper::Named, |_| {
                    vec![one_more, nothing.clone()]
                })
            },
        )),
    }
    body
}
