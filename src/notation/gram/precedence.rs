//! What says which tree is meant: `%prec` and `%assoc` after an alternative, and the directives
//! that go with them.

use super::directives::Settings;
use super::lines::find;
use super::piece::name_of;
use super::rule_text::RuleText;
use crate::grammar::spelling::is_space;
use crate::grammar::{Grouping, Helper, Nonterminal, RuleId, Split};
use crate::notation::draft::Draft;
use crate::notation::scanner::{Scanner, is_bar, trim};
use crate::notation::{Code, Role, Span};

/// `%prec name`, or `%assoc name`.
pub(super) struct Mark {
    is_grouping: bool,
    name: String,
    span: Span,
}

/// Takes the marks out of the right sides.
pub(super) fn take_marks(
    text: &str,
    rules: &mut [RuleText],
    settings: &Settings,
    draft: &mut Draft,
) -> Vec<Mark> {
    let mut marks = Vec::new();
    // Without the directive that it belongs to, a mark is so many terminals.
    let mut words = Vec::new();
    words.extend((!settings.levels.is_empty()).then_some("%prec"));
    words.extend(settings.order.is_some().then_some("%assoc"));
    if words.is_empty() {
        return marks;
    }
    for rule in rules {
        let mut pieces = Vec::new();
        for mut rest in std::mem::take(&mut rule.side) {
            while let Some(directive) = find(text, rest.clone(), &words) {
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
                let is_grouping = &text[directive] == "%assoc";
                marks.push(Mark {
                    is_grouping,
                    name,
                    span,
                });
            }
            pieces.push(rest);
        }
        rule.side = pieces;
    }
    marks
}

fn link_mark(
    Mark {
        is_grouping,
        name,
        span,
    }: Mark,
    settings: &Settings,
    draft: &mut Draft,
) {
    let rules_before = draft
        .source
        .rule_spans
        .partition_point(|rule| rule.start < span.start);
    let Some(rule) = rules_before.checked_sub(1).map(RuleId::new) else {
        return;
    };
    let grouping = [Grouping::Right, Grouping::Free]
        .into_iter()
        .find(|it| it.name() == name);
    match (is_grouping, grouping) {
        (true, Some(grouping)) => drop(draft.builder.written.groupings.insert(rule, grouping)),
        (true, None) => {
            draft
                .error(Code::BadDirective, span, "`%assoc` takes `right` or `none`")
                .help("an operator groups to the left without it");
        }
        (false, _)
            if settings
                .levels
                .iter()
                .any(|level| level.names.contains(&name)) =>
        {
            draft.builder.written.rule_levels.insert(rule, name);
        }
        (false, _) => {
            draft
                .error(Code::Undefined, span, format!("`{name}` has no precedence"))
                .help("list it under %left, %right, %nonassoc or %precedence");
        }
    }
}

fn named((name, span): &(String, Span), draft: &mut Draft) -> Nonterminal {
    draft.nonterminal(&name_of(name), span.clone())
}

pub(super) fn link(settings: &Settings, marks: Vec<Mark>, draft: &mut Draft) {
    draft.builder.written.levels.clone_from(&settings.levels);
    draft.builder.written.needs_explicit_precedence = settings.needs_explicit_precedence;
    for mark in marks {
        link_mark(mark, settings, draft);
    }
    for name in &settings.helpers {
        let helper = named(name, draft);
        draft.builder.written.helpers.insert(helper, Helper::Named);
    }
    for names in &settings.splits {
        let [plain, ending, entry] = names.each_ref().map(|name| named(name, draft));
        draft.builder.written.splits.push(Split {
            plain,
            ending,
            entry,
        });
    }
    if let Some(span) = settings.order.clone() {
        if draft.is_context_free() && settings.levels.is_empty() {
            draft.builder.written.ranks_by_order = true;
        } else {
            let message = "`%order` is for a context-free grammar without lines of precedence";
            draft
                .error(Code::Unsupported, span, message)
                .help("delete it");
        }
    }
}
