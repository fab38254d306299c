//! The `.gram` notation: grammars as textbooks print them.
//!
//! Reading has three passes. `outline` finds the directives, and the head and right side of each rule. `words`
//! cuts the right sides into alternatives, conjuncts and words. `symbols` then chooses between letters and
//! words, which only the whole file can tell, and cuts the words into symbols.

mod directives;
mod labels;
mod outline;
mod slips;
mod style;
mod symbols;
mod words;

pub(super) use outline::{arrow_of, code_lines, has_quotes};

use super::draft::Draft;
use crate::grammar::{Conjunct, Kind, Rule};

pub(super) fn read(text: &str, draft: &mut Draft) {
    let mut outline = outline::Outline::read(text, draft);
    let settings = &outline.settings;
    let programmed = settings.kind == Some(Kind::Programmed)
        || (settings.kind.is_none() && outline.rules.iter().any(|rule| labels::looks_programmed(text, rule)));
    let fields = labels::split_fields(text, &mut outline.rules, programmed, draft);
    let kind = if programmed { Some(Kind::Programmed) } else { settings.kind };
    let sides = words::cut(text, &outline.rules, kind, draft);
    slips::check(text, &sides, draft);
    let mut symbols = symbols::Symbols::new(&outline, &sides, draft);
    let mut kept_fields = Vec::new();
    for ((rule, alternatives), fields) in outline.rules.iter().zip(&sides).zip(fields) {
        let head = draft.nonterminal(&rule.head.name, rule.head.span.clone());
        draft.start.get_or_insert(head);
        if fields.is_none() && words::is_empty_set(alternatives) && symbols.rule_count(&rule.head.name) == 1 {
            draft.declared_empty.insert(head);
            continue;
        }
        if programmed && !labels::check_shape(rule, alternatives, fields.is_some(), draft) {
            continue;
        }
        for alternative in alternatives {
            let conjuncts = alternative.conjuncts.iter().map(|conjunct| {
                let body = symbols.cut(conjunct, alternative.conjuncts.len() == 1, draft);
                (Conjunct { negated: conjunct.negated, body }, conjunct.span.clone())
            });
            let conjuncts: Vec<_> = conjuncts.collect();
            if programmed {
                // Equal rules under two labels are two rules.
                let conjuncts = conjuncts.into_iter().map(|(conjunct, _)| conjunct).collect();
                draft.push(Rule { head, conjuncts }, rule.span.clone());
            } else {
                draft.rule(head, conjuncts, alternative.span.clone());
            }
        }
        kept_fields.extend(fields);
    }
    symbols.finish(draft);
    outline.apply_start_and_terminals(text, draft);
    draft.builder.kind = kind;
    if programmed {
        labels::link(kept_fields, &outline.settings, draft);
    } else if let Some(span) = outline.settings.last_rule_free.or(outline.settings.leftmost) {
        draft.warn(span, "this directive has no effect, because the grammar is not programmed").help("delete it");
    }
}
