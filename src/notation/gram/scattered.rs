//! Rules with scattered context: `(A, B) -> (a A, b B)`.

use super::lines::find;
use super::regulated::{between_commas, take_brackets, take_label};
use super::rule_text::{Membership, RuleText, read_head};
use crate::notation::diagnostic::excerpt;
use crate::notation::draft::Draft;
use crate::notation::scanner::trim;
use crate::notation::{Code, Role, Span};

const SAMPLE: &str = "a rule looks like `(A, B) -> (a A, b B)`";

fn components(text: &str, span: Span, draft: &mut Draft) -> Option<Vec<Span>> {
    let mut inside = [span];
    take_brackets(text, &mut inside, "tuple", draft)
        .then(|| between_commas(text, inside[0].clone()))
}

/// A rule for each head, with the right side in the same place.
pub(super) fn read_scattered(
    text: &str,
    mut line: Span,
    arrows: &[&'static str],
    draft: &mut Draft,
) -> Vec<RuleText> {
    let whole = line.clone();
    let label = take_label(text, &mut line, arrows, draft);
    let Some(arrow) = find(text, line.clone(), arrows) else {
        draft
            .error(Code::MissingArrow, line, "this line has no arrow")
            .help(SAMPLE);
        return Vec::new();
    };
    draft.paint(arrow.clone(), Role::Operator);
    if let Some(bar) = find(text, arrow.end..line.end, &["|"]) {
        draft
            .error(
                Code::Malformed,
                bar,
                "a rule with scattered context cannot have alternatives",
            )
            .help("give each a line of its own, or write '|' for the terminal");
        return Vec::new();
    }
    let heads = components(text, trim(text, line.start..arrow.start), draft);
    let Some((heads, sides)) = heads.zip(components(text, trim(text, arrow.end..line.end), draft))
    else {
        return Vec::new();
    };
    if heads.len() != sides.len() || heads.is_empty() {
        let message = format!(
            "the two sides must have as many parts, and these have {} and {}",
            heads.len(),
            sides.len()
        );
        draft.error(Code::Malformed, line, message).help(format!(
            "{SAMPLE}, with `ε` for an empty part and ',' for the terminal"
        ));
        return Vec::new();
    }
    let membership = Membership {
        matrix_start: whole.start,
        label,
        is_optional: false,
    };
    let mut rules = Vec::new();
    for (head, side) in heads.into_iter().zip(sides) {
        match read_head(text, head.clone()) {
            Some(head) => rules.push(RuleText {
                membership: Some(membership.clone()),
                ..RuleText::plain(head, side, whole.clone())
            }),
            None => {
                draft
                    .error(
                        Code::BadHead,
                        head.clone(),
                        format!("`{}` is not one nonterminal", excerpt(&text[head])),
                    )
                    .help(SAMPLE);
            }
        }
    }
    rules
}
