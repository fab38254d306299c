//! Which text of the grammar no example uses.

use crate::budget::Budget;
use crate::files::trial::{self, Task};
use crate::grammar::{Helper, RuleId};
use crate::present::rich::{counted, number};
use crate::tui::workspace::{Coverage, Model};

pub fn of(model: &Model, budget: &Budget) -> Coverage {
    let grammar = &model.grammar;
    let uses = trial::uses(
        grammar,
        &trial::run(
            &model.examples,
            model.examiner_of_examples(),
            Task::Count,
            budget,
        ),
    );
    let is_used = |rule: RuleId| uses[rule.index()] > 0;
    let source = &model.reading.source;
    // `x?` has a rule for ε whose text is all of it, and `x*` has two rules for each alternative.
    let shares_text = |rule: RuleId, other: RuleId| {
        let both = source.site_of(rule).zip(source.site_of(other));
        both.is_some_and(|(own, its)| {
            own.file == its.file && own.span.start <= its.span.start && its.span.end <= own.span.end
        })
    };
    let is_dimmed = |rule: RuleId| {
        let head = grammar.rule(rule).head;
        !is_used(rule)
            && (grammar.helper(head).is_none()
                || !grammar
                    .alternatives(head)
                    .any(|other| is_used(other) && shares_text(rule, other)))
    };
    let written = || {
        grammar
            .rule_ids()
            .filter(|&rule| grammar.helper(grammar.rule(rule).head) != Some(&Helper::Class))
    };
    Coverage {
        is_dimmed: grammar.rule_ids().map(is_dimmed).collect(),
        summary: format!(
            "the examples use {} of {}",
            number(&written().filter(|&rule| is_used(rule)).count()),
            counted(written().count(), "rule")
        ),
    }
}
