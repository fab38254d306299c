//! `%prec`, which gives an alternative the precedence of a name.

use super::directives::Settings;
use super::lines::find;
use super::piece::name_of;
use super::rule_text::RuleText;
use crate::grammar::RuleId;
use crate::grammar::spelling::is_space;
use crate::notation::draft::Draft;
use crate::notation::scanner::{Scanner, is_bar, trim};
use crate::notation::{Code, Role, Span};

pub(super) struct Mark {
    name: String,
    span: Span,
}

/// Takes the marks out of the right sides.
pub(super) fn take_marks(text: &str, rules: &mut [RuleText], draft: &mut Draft) -> Vec<Mark> {
    let mut marks = Vec::new();
    for rule in rules {
        let mut pieces = Vec::new();
        for mut rest in std::mem::take(&mut rule.side) {
            while let Some(directive) = find(text, rest.clone(), &["%prec"]) {
                let mut scanner = Scanner::new(text, directive.end..rest.end);
                scanner.skip_space();
                let enclosed = scanner.quoted(true).or_else(|| scanner.bracketed());
                let name = enclosed.unwrap_or_else(|| {
                    name_of(scanner.take_while(|letter| !is_space(letter) && !is_bar(letter)))
                        .into_owned()
                });
                let span = directive.start..scanner.at;
                draft.paint(span.clone(), Role::Directive);
                // This piece keeps its spaces, so that it does not pass for an arrow alone.
                pieces.push(rest.start..directive.start);
                rest = trim(text, span.end..rest.end);
                marks.push(Mark { name, span });
            }
            pieces.push(rest);
        }
        rule.side = pieces;
    }
    marks
}

pub(super) fn link(settings: &Settings, marks: Vec<Mark>, draft: &mut Draft) {
    draft.builder.written.levels.clone_from(&settings.levels);
    for Mark { name, span } in marks {
        if !settings
            .levels
            .iter()
            .any(|level| level.names.contains(&name))
        {
            draft
                .error(Code::Undefined, span, format!("`{name}` has no precedence"))
                .help("list it under %left, %right, %nonassoc or %precedence");
            continue;
        }
        let rules_before = draft
            .source
            .rule_spans
            .partition_point(|rule| rule.start < span.start);
        if let Some(rule) = rules_before.checked_sub(1) {
            draft
                .builder
                .written
                .rule_levels
                .insert(RuleId::new(rule), name);
        }
    }
}
