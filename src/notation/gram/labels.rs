//! The labels and fields of programmed rules.

use super::directives::Settings;
use super::rule_text::RuleText;
use super::words::Alternative;
use crate::grammar::spelling::{is_space, is_unsafe, normalize};
use crate::grammar::{Fields, Program, Regulation, RuleId};
use crate::notation::Code;
use crate::notation::diagnostic::{excerpt, listing};
use crate::notation::draft::Draft;
use crate::notation::scanner::{Scanner, trim};
use crate::notation::{Role, Span};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone)]
pub(super) struct Label {
    pub name: String,
    pub span: Span,
}

pub(super) struct FieldsText {
    label: Label,
    success: Vec<Label>,
    failure: Vec<Label>,
    span: Span,
}

/// The field that ends `side`: a pair of braces, or `∅`.
pub(super) fn last_field(text: &str, side: &Span) -> Option<Span> {
    let written = &text[side.clone()];
    let start = match written.chars().next_back()? {
        '}' => written.rfind('{').filter(|&open| {
            !written[open..].contains(['"', '|']) && !written[..open].ends_with('_')
        })?,
        last @ ('∅' | 'Ø' | '⌀') => written.len() - last.len_utf8(),
        _ => return None,
    };
    Some(side.start + start..side.end)
}

pub(super) fn looks_programmed(text: &str, rule: &RuleText) -> bool {
    rule.label.is_some()
        && rule
            .side
            .last()
            .is_some_and(|side| last_field(text, side).is_some())
}

pub(super) fn note_skipped(rules: &[RuleText], draft: &mut Draft) {
    if let Some(label) = rules.iter().find_map(|rule| rule.label.clone()) {
        let note = draft.note(
            Code::SkippedText,
            label,
            "the labels are skipped, because no rule has a success field",
        );
        note.help("a programmed rule looks like `1: S -> a S {1, 2}`");
    }
}

/// Takes the fields off the right side of each rule that has a label.
pub(super) fn split_fields(
    text: &str,
    rules: &mut [RuleText],
    programmed: bool,
    draft: &mut Draft,
) -> Vec<Option<FieldsText>> {
    rules
        .iter_mut()
        .map(|rule| {
            if programmed {
                split(text, rule, draft)
            } else {
                None
            }
        })
        .collect()
}

fn split(text: &str, rule: &mut RuleText, draft: &mut Draft) -> Option<FieldsText> {
    let place = rule.label.clone()?;
    let side = rule.side.last_mut()?;
    let mut fields = Vec::new();
    while fields.len() < 2
        && let Some(field) = last_field(text, side)
    {
        draft.paint(field.clone(), Role::Label);
        *side = trim(text, side.start..field.start);
        if text[side.clone()].ends_with(',') {
            *side = trim(text, side.start..side.end - 1);
        }
        fields.insert(0, field);
    }
    let span = fields.first()?.start..fields.last()?.end;
    let mut lists = fields
        .into_iter()
        .map(|field| match text[field.clone()].starts_with('{') {
            true => labels(text, field.start + 1..field.end - 1),
            false => Vec::new(),
        });
    let success = lists.next()?;
    let failure = lists.next().unwrap_or_default();
    let label = match &labels(text, place.clone())[..] {
        [only] if !only.name.contains(is_unsafe) => only.clone(),
        _ => {
            draft
                .error(
                    Code::BadLabel,
                    place.clone(),
                    "a label is one word, without control characters",
                )
                .help("use a number or a name, as in `1:` or `loop:`");
            Label {
                name: text[place.clone()].to_owned(),
                span: place,
            }
        }
    };
    Some(FieldsText {
        label,
        success,
        failure,
        span,
    })
}

/// Labels are parted by commas or spaces, except inside angle brackets, which belong to the label.
pub(super) fn labels(text: &str, span: Span) -> Vec<Label> {
    let parts = |letter: char| is_space(letter) || letter == ',';
    let mut scanner = Scanner::new(text, span);
    let mut found = Vec::new();
    loop {
        scanner.take_while(parts);
        let start = scanner.at;
        while scanner.peek().is_some_and(|letter| !parts(letter)) {
            if scanner.bracketed().is_none() {
                scanner.bump();
            }
        }
        if scanner.at == start {
            return found;
        }
        let span = start..scanner.at;
        found.push(Label {
            name: normalize(&text[span.clone()]).into_owned(),
            span,
        });
    }
}

/// Whether the rule has the shape of a programmed one. If not, says why.
pub(super) fn check_shape(
    rule: &RuleText,
    alternatives: &[Alternative],
    has_fields: bool,
    draft: &mut Draft,
) -> bool {
    let end = rule.span.end;
    if rule.label.is_none() {
        let error = draft.error(
            Code::BadLabel,
            rule.head.span.clone(),
            "this rule has no label, but the grammar is programmed",
        );
        error.help("write it as `1: S -> a S {1, 2}`");
    } else if !has_fields {
        let error = draft.error(
            Code::MissingField,
            rule.span.clone(),
            "this rule has no success field",
        );
        error
            .help("end it with the labels that may come next, as in `{1, 2}`")
            .remedy("add an empty success field", end..end, " {}");
    } else if let Some(second) = alternatives.get(1) {
        let error = draft.error(
            Code::Malformed,
            second.span.clone(),
            "a programmed rule has one right side",
        );
        error.help(
            "give each alternative a line and a label of its own, or write '|' for a terminal",
        );
    } else {
        return true;
    }
    false
}

/// Turns labels into rule numbers, and checks the control graph.
pub(super) fn link(rules: Vec<FieldsText>, settings: &Settings, draft: &mut Draft) {
    // A rule that could not be read may own the label that seems to be missing.
    let complete = !draft.has_errors();
    let mut numbers: FxHashMap<&str, usize> = FxHashMap::default();
    for (
        index,
        FieldsText {
            label: Label { name: label, span },
            ..
        },
    ) in rules.iter().enumerate()
    {
        let first = *numbers.entry(label).or_insert(index);
        if first != index {
            let error = draft.error(
                Code::Redefined,
                span.clone(),
                format!("the label `{}` is used twice", excerpt(label)),
            );
            error
                .also(rules[first].label.span.clone(), "first here")
                .help("give each rule a label of its own");
        }
    }
    let known: Vec<&str> = rules.iter().map(|rule| &*rule.label.name).collect();
    let mut resolve = |field: &[Label]| {
        let mut targets = Vec::new();
        let mut seen = FxHashSet::default();
        for Label { name: label, span } in field {
            match numbers.get(&**label) {
                Some(&target) if seen.insert(target) => targets.push(target),
                Some(_) => {
                    _ = draft
                        .warn(
                            Code::Repeated,
                            span.clone(),
                            "this label is repeated in its field",
                        )
                        .help("delete one of them")
                }
                None if complete => {
                    let help = format!(
                        "the labels are {}; braces that are terminals need quotes",
                        listing(&known)
                    );
                    draft
                        .error(
                            Code::Undefined,
                            span.clone(),
                            format!("no rule has the label `{}`", excerpt(label)),
                        )
                        .help(help);
                }
                None => {}
            }
        }
        targets
    };
    let fields = rules.iter().map(|rule| Fields {
        label: rule.label.name.clone(),
        success: resolve(&rule.success),
        failure: resolve(&rule.failure),
    });
    let program = Program {
        fields: fields.collect(),
        last_rule_free: settings.last_rule_free.is_some(),
        leftmost: settings.leftmost.is_some(),
    };
    if !draft.has_errors() {
        check_control(&program, &rules, draft);
    }
    draft.builder.regulation = Some(Regulation::Programmed(program));
}

fn check_control(program: &Program, rules: &[FieldsText], draft: &mut Draft) {
    let starts =
        (0..rules.len()).filter(|&rule| Some(draft.builder.rules[rule].head) == draft.start);
    let reached = program.reach(starts.map(RuleId::new));
    for (
        index,
        FieldsText {
            label: Label {
                name: label,
                span: place,
            },
            failure,
            span,
            ..
        },
    ) in rules.iter().enumerate()
    {
        if !reached[index] {
            draft
                .warn(
                    Code::UnreachableLabel,
                    place.clone(),
                    format!("control never reaches rule {label} from a rule for the start symbol"),
                )
                .help("name it in a field of another rule, or delete it");
        } else if !program.can_apply(RuleId::new(index)) && failure.is_empty() {
            draft
                .warn(
                    Code::EmptySuccessField,
                    span.clone(),
                    format!("rule {label} is never applied, because every step needs a next label"),
                )
                .help(
                    "name a label in its success field, or say `%last-rule free` to let such a \
                     rule end a derivation",
                )
                .remedy_by_directive("let such a rule end a derivation", "%last-rule free");
        } else if !program.can_apply(RuleId::new(index)) {
            draft
                .note(
                    Code::EmptySuccessField,
                    span.clone(),
                    format!(
                        "rule {label} has an empty success field, so it only checks that its head \
                         is absent"
                    ),
                )
                .help("to let it end a derivation as well, say `%last-rule free`");
        }
    }
}
