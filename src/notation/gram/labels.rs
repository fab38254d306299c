//! The labels and fields of programmed rules.

use super::directives::Settings;
use super::outline::RuleText;
use super::words::Alternative;
use crate::grammar::spelling::{is_space, is_unsafe, normalize};
use crate::grammar::{Fields, Program};
use crate::notation::diagnostic::{excerpt, listing};
use crate::notation::draft::Draft;
use crate::notation::scanner::{Scanner, trim};
use crate::notation::{Role, Span};
use rustc_hash::{FxHashMap, FxHashSet};

type Label = (String, Span);

pub(super) struct FieldsText {
    label: Label,
    success: Vec<Label>,
    failure: Vec<Label>,
    span: Span,
}

/// The field that ends `side`: a pair of braces, or `∅`.
fn last_field(text: &str, side: &Span) -> Option<Span> {
    let written = &text[side.clone()];
    let start = match written.chars().next_back()? {
        '}' => written
            .rfind('{')
            .filter(|&open| !written[open..].contains(['"', '|']) && !written[..open].ends_with('_'))?,
        last @ ('∅' | 'Ø' | '⌀') => written.len() - last.len_utf8(),
        _ => return None,
    };
    Some(side.start + start..side.end)
}

pub(super) fn looks_programmed(text: &str, rule: &RuleText) -> bool {
    rule.label.is_some() && rule.side.last().is_some_and(|side| last_field(text, side).is_some())
}

/// Takes the fields off the right side of each rule that has a label.
pub(super) fn split_fields(
    text: &str,
    rules: &mut [RuleText],
    programmed: bool,
    draft: &mut Draft,
) -> Vec<Option<FieldsText>> {
    if let Some(label) = rules.iter().find_map(|rule| rule.label.clone()).filter(|_| !programmed) {
        let note = draft.note(label, "the labels are skipped, because no rule has a success field");
        note.help("a programmed rule looks like `1: S -> a S {1, 2}`");
    }
    rules.iter_mut().map(|rule| if programmed { split(text, rule, draft) } else { None }).collect()
}

fn split(text: &str, rule: &mut RuleText, draft: &mut Draft) -> Option<FieldsText> {
    let (place, side) = (rule.label.clone()?, rule.side.last_mut()?);
    let mut fields = Vec::new();
    while let Some(field) = last_field(text, side).filter(|_| fields.len() < 2) {
        draft.paint(field.clone(), Role::Label);
        *side = trim(text, side.start..field.start);
        if text[side.clone()].ends_with(',') {
            *side = trim(text, side.start..side.end - 1);
        }
        fields.insert(0, field);
    }
    let span = fields.first()?.start..fields.last()?.end;
    let mut lists = fields.into_iter().map(|field| match text[field.clone()].starts_with('{') {
        true => labels(text, field.start + 1..field.end - 1),
        false => Vec::new(),
    });
    let (success, failure) = (lists.next()?, lists.next().unwrap_or_default());
    let label = match &labels(text, place.clone())[..] {
        [only] if !only.0.contains(is_unsafe) => only.clone(),
        _ => {
            draft
                .error(place.clone(), "a label is one word, without control characters")
                .help("use a number or a name, as in `1:` or `loop:`");
            (text[place.clone()].to_owned(), place)
        }
    };
    Some(FieldsText { label, success, failure, span })
}

/// Labels are parted by commas or spaces, except inside angle brackets, which belong to the label.
fn labels(text: &str, span: Span) -> Vec<Label> {
    let parts = |letter: char| is_space(letter) || letter == ',';
    let mut scanner = Scanner::new(text, span);
    let mut found = Vec::new();
    loop {
        scanner.take_while(parts);
        let start = scanner.at;
        while scanner.bracketed().is_some()
            || (scanner.peek().is_some_and(|letter| !parts(letter)) && scanner.bump().is_some())
        {}
        if scanner.at == start {
            return found;
        }
        found.push((normalize(&text[start..scanner.at]).into_owned(), start..scanner.at));
    }
}

/// Whether the rule has the shape of a programmed one. If not, says why.
pub(super) fn check_shape(rule: &RuleText, alternatives: &[Alternative], has_fields: bool, draft: &mut Draft) -> bool {
    let end = rule.span.end;
    if rule.label.is_none() {
        let error = draft.error(rule.head.span.clone(), "this rule has no label, but the grammar is programmed");
        error.help("write it as `1: S -> a S {1, 2}`");
    } else if !has_fields {
        let error = draft.error(rule.span.clone(), "this rule has no success field");
        error.help("end it with the labels that may come next, as in `{1, 2}`").fix(end..end, " {}");
    } else if let Some(second) = alternatives.get(1) {
        let error = draft.error(second.span.clone(), "a programmed rule has one right side");
        error.help("give each alternative a line and a label of its own, or write '|' for a terminal");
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
    for (index, FieldsText { label: (label, span), .. }) in rules.iter().enumerate() {
        let first = *numbers.entry(label).or_insert(index);
        if first != index {
            let error = draft.error(span.clone(), format!("the label `{}` is used twice", excerpt(label)));
            error.also(rules[first].label.1.clone(), "first here").help("give each rule a label of its own");
        }
    }
    let known: Vec<&str> = rules.iter().map(|rule| &*rule.label.0).collect();
    let mut resolve = |field: &[Label]| {
        let (mut targets, mut seen) = (Vec::new(), FxHashSet::default());
        for (label, span) in field {
            match numbers.get(&**label) {
                Some(&target) if seen.insert(target) => targets.push(target),
                Some(_) => {
                    _ = draft.warn(span.clone(), "this label is repeated in its field").help("delete one of them")
                }
                None if complete => {
                    let help = format!("the labels are {}; braces that are terminals need quotes", listing(&known));
                    draft.error(span.clone(), format!("no rule has the label `{}`", excerpt(label))).help(help);
                }
                None => {}
            }
        }
        targets
    };
    let fields = rules.iter().map(|rule| Fields {
        label: rule.label.0.clone(),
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
    draft.builder.program = Some(program);
}

fn check_control(program: &Program, rules: &[FieldsText], draft: &mut Draft) {
    let starts = (0..rules.len()).filter(|&rule| Some(draft.builder.rules[rule].head) == draft.start);
    let reached = program.reach(starts);
    for (index, FieldsText { label: (label, place), failure, span, .. }) in rules.iter().enumerate() {
        if !reached[index] {
            draft
                .warn(place.clone(), format!("control never reaches rule {label} from a rule for the start symbol"))
                .help("name it in a field of another rule, or delete it");
        } else if !program.can_apply(index) && failure.is_empty() {
            draft
                .warn(span.clone(), format!("rule {label} is never applied, because every step needs a next label"))
                .help("name a label in its success field, or say `%last-rule free` to let such a rule end a derivation")
                .fix_with_directive("%last-rule free");
        } else if !program.can_apply(index) {
            draft
                .note(
                    span.clone(),
                    format!("rule {label} has an empty success field, so it only checks that its head is absent"),
                )
                .help("to let it end a derivation as well, say `%last-rule free`");
        }
    }
}
