//! The matrices of a matrix grammar, and the contexts of a random-context one.

use super::labels::{Label, labels, last_field};
use super::lines::find;
use super::piece::name_of;
use super::rule_text::{Membership, RuleText, read_rule};
use super::words::Alternative;
use crate::grammar::spelling::{is_space, is_unsafe};
use crate::grammar::{Context, MAX_REGULATED_RULES, Matrices, Matrix, Nonterminal, Regulation};
use crate::notation::diagnostic::excerpt;
use crate::notation::draft::Draft;
use crate::notation::occurrences::Usage;
use crate::notation::scanner::{Scanner, trim};
use crate::notation::{Code, Role, Span};
use rustc_hash::FxHashSet;

const SAMPLE_MATRIX: &str = "`(A -> a A, B -> b B)`";

/// Whether a line opens a matrix that it does not close.
pub(super) fn is_unclosed(text: &str, line: Span) -> bool {
    find(text, line.clone(), &["(", "["]).is_some() && text[line].ends_with([',', '(', '['])
}

/// The rules of a matrix, which has a span for each of its lines.
pub(super) fn read_matrix(
    text: &str,
    mut lines: Vec<Span>,
    arrows: &[&'static str],
    draft: &mut Draft,
) -> Vec<RuleText> {
    let matrix_start = lines[0].start;
    let label = take_label(text, &mut lines[0], arrows, draft);
    if !take_brackets(text, &mut lines, "matrix", draft) {
        return Vec::new();
    }
    let mut rules = Vec::new();
    let parts: Vec<Span> = lines
        .into_iter()
        .flat_map(|line| between_commas(text, line))
        .collect();
    if parts.is_empty() {
        draft
            .error(
                Code::Malformed,
                matrix_start..matrix_start,
                "this matrix has no rules",
            )
            .help(format!("a matrix looks like {SAMPLE_MATRIX}"));
    }
    for mut part in parts {
        let is_optional = text[part.clone()]
            .strip_suffix('?')
            .is_some_and(|before| before.ends_with(is_space));
        if is_optional {
            draft.paint(part.end - 1..part.end, Role::Operator);
            part = trim(text, part.start..part.end - 1);
        }
        let Some(arrow) = find(text, part.clone(), arrows) else {
            draft
                .error(
                    Code::MissingArrow,
                    part,
                    "this rule of a matrix has no arrow",
                )
                .help("rules are parted by commas; write ',' for the terminal");
            continue;
        };
        if let Some(sign) = find(text, arrow.end..part.end, &["(", ")", "?"]) {
            let written = &text[sign.clone()];
            draft
                .warn(
                    Code::UnquotedSign,
                    sign.clone(),
                    format!("`{written}` is read as a terminal"),
                )
                .help(
                    "each matrix has a line of its own, and a space stands before the `?` of a \
                     rule that may be skipped",
                )
                .remedy("quote it as a terminal", sign, format!("'{written}'"));
        }
        let membership = Some(Membership {
            matrix_start,
            label: label.clone(),
            is_optional,
        });
        rules.extend(
            read_rule(text, part, arrow, draft).map(|rule| RuleText { membership, ..rule }),
        );
    }
    rules
}

pub(super) fn take_label(
    text: &str,
    line: &mut Span,
    arrows: &[&'static str],
    draft: &mut Draft,
) -> Option<Span> {
    let first_arrow = find(text, line.clone(), arrows).map_or(line.end, |arrow| arrow.start);
    let colon = find(text, line.start..first_arrow, &[":"])?;
    let label = trim(text, line.start..colon.start);
    *line = trim(text, colon.end..line.end);
    draft.paint(label.clone(), Role::Label);
    let written = &text[label.clone()];
    if written.is_empty()
        || written
            .contains(|letter| is_space(letter) || is_unsafe(letter) || "()[]".contains(letter))
    {
        draft
            .error(
                Code::BadLabel,
                label.clone(),
                "a label is one word before the matrix",
            )
            .help("as in `start: (S -> A B)`");
    }
    Some(label)
}

/// A matrix of one rule needs none. Says whether they are in order.
pub(super) fn take_brackets(text: &str, lines: &mut [Span], what: &str, draft: &mut Draft) -> bool {
    let opening = lines[0].start..lines[0].start + 1;
    let closing = match text[lines[0].clone()].chars().next() {
        Some('(') => ')',
        Some('[') => ']',
        _ => return true,
    };
    lines[0].start += 1;
    draft.paint(opening.clone(), Role::Operator);
    let last = &mut lines[lines.len() - 1];
    if !text[last.clone()].ends_with(closing) {
        draft
            .error(
                Code::Unclosed,
                opening,
                format!("this {what} is not closed"),
            )
            .help(format!(
                "end it with `{closing}`; a matrix may go on in the next line after a comma"
            ))
            .remedy(format!("add `{closing}`"), last.end..last.end, closing);
        return false;
    }
    last.end -= 1;
    draft.paint(last.end..last.end + 1, Role::Operator);
    true
}

pub(super) fn between_commas(text: &str, mut line: Span) -> Vec<Span> {
    let mut parts = Vec::new();
    while let Some(comma) = find(text, line.clone(), &[","]) {
        parts.push(trim(text, line.start..comma.start));
        line.start = comma.end;
    }
    parts.push(trim(text, line));
    parts.retain(|part| !part.is_empty());
    parts
}

/// Whether the rule has one right side. If not, says why it must.
pub(super) fn check_shape(alternatives: &[Alternative], whole: &str, draft: &mut Draft) -> bool {
    let Some(second) = alternatives.get(1) else {
        return true;
    };
    draft
        .error(
            Code::Malformed,
            second.span.clone(),
            "this rule can have only one right side",
        )
        .help(format!(
            "give each alternative {whole} of its own, or write '|' for a terminal"
        ));
    false
}

pub(super) fn check_size(count: usize, draft: &mut Draft) -> bool {
    if count > MAX_REGULATED_RULES {
        draft
            .error(
                Code::Limit,
                0..0,
                format!(
                    "this grammar has more than the limit of {MAX_REGULATED_RULES} rules for its \
                     kind"
                ),
            )
            .help("a programmed grammar may have more");
    }
    count <= MAX_REGULATED_RULES
}

/// `rules` are those that the draft has, in order.
pub(super) fn link_matrices(
    text: &str,
    rules: &[&RuleText],
    is_scattered: bool,
    draft: &mut Draft,
) {
    if let Some(bare) = rules.iter().find(|rule| rule.membership.is_none()) {
        draft
            .error(
                Code::Malformed,
                bare.span.clone(),
                "this rule is in no matrix",
            )
            .help(format!(
                "a matrix looks like {SAMPLE_MATRIX}; `A -> ∅` is for a nonterminal without rules"
            ));
        return;
    }
    let mut matrices = Matrices {
        is_scattered,
        ..Matrices::default()
    };
    let mut labels = FxHashSet::default();
    let members: Vec<&Membership> = rules
        .iter()
        .filter_map(|rule| rule.membership.as_ref())
        .collect();
    for matrix in members.chunk_by(|one, other| one.matrix_start == other.matrix_start) {
        let label = matrix[0].label.clone();
        if let Some(span) = &label
            && !labels.insert(&text[span.clone()])
        {
            draft
                .warn(Code::Redefined, span.clone(), "this label is used twice")
                .help("give each matrix a label of its own, or none");
        }
        let first = matrices.is_optional.len();
        matrices.all.push(Matrix {
            label: label.map(|span| text[span].to_owned()),
            rules: first..first + matrix.len(),
        });
        matrices
            .is_optional
            .extend(matrix.iter().map(|member| member.is_optional));
    }
    if check_size(rules.len(), draft) {
        draft.builder.regulation = Some(Regulation::of_matrices(matrices));
    }
}

/// Takes the one or two sets off the end of each rule.
pub(super) fn split_contexts(text: &str, rules: &mut [RuleText], draft: &mut Draft) {
    for rule in rules {
        let Some(side) = rule.side.last_mut() else {
            continue;
        };
        // `A -> ∅` says that A has no rules.
        while rule.sets.len() < 2
            && let Some(set) = last_field(text, side)
            && (set != *side || text[set.clone()].starts_with('{'))
        {
            draft.paint(set.clone(), Role::Label);
            *side = trim(text, side.start..set.start);
            rule.sets.insert(0, set);
        }
    }
}

fn read_set(text: &str, set: Option<&Span>, draft: &mut Draft) -> Vec<Nonterminal> {
    let Some(set) = set.filter(|&set| text[set.clone()].starts_with('{')) else {
        return Vec::new();
    };
    let mut found = Vec::new();
    for Label { name, span } in labels(text, set.start + 1..set.end - 1) {
        let name = Scanner::new(text, span.clone())
            .bracketed()
            .unwrap_or_else(|| name_of(&name).into_owned());
        if !draft.builder.has_nonterminal(&name) {
            draft
                .error(
                    Code::Undefined,
                    span,
                    format!("`{}` is not a nonterminal of this grammar", excerpt(&name)),
                )
                .help("a context lists nonterminals, parted by commas, as in `{A, B}`");
            continue;
        }
        draft.mention(&name, span, Usage::Use);
        let nonterminal = draft.builder.nonterminal(&name);
        if !found.contains(&nonterminal) {
            found.push(nonterminal);
        }
    }
    found
}

/// `rules` are those that the draft has, in order.
pub(super) fn link_contexts(text: &str, rules: &[&RuleText], draft: &mut Draft) {
    if !check_size(rules.len(), draft) {
        return;
    }
    let mut contexts = Vec::new();
    for rule in rules {
        let permitting = read_set(text, rule.sets.first(), draft);
        let forbidding = read_set(text, rule.sets.get(1), draft);
        if let Some(&both) = permitting.iter().find(|symbol| forbidding.contains(symbol)) {
            let message = format!(
                "this rule never applies, because it both needs and forbids `{}`",
                excerpt(draft.builder.name(both))
            );
            draft
                .warn(Code::Unproductive, rule.span.clone(), message)
                .help("the first set must occur in the rest of the form, and the second must not");
        }
        contexts.push(Context {
            permitting,
            forbidding,
        });
    }
    draft.builder.regulation = Some(Regulation::of_contexts(contexts));
}
