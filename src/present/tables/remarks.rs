//! What there is to say about a table beside its cells: how bison would count its conflicts, which
//! precedence is idle, and whether the grammar is LL(k) though the table is strong LL(k).

use crate::budget::{Budget, Steps};
use crate::grammar::{Grammar, ParserSettings};
use crate::notation::write::lexis;
use crate::present::rich::{Line, Tone, number};
use crate::present::show;
use crate::tables::{LrTable, Method, Table};

/// So many names and rules are listed in a remark.
const MAX_NAMES: usize = 12;
const MAX_RULES: usize = 5;
/// A table that is built only for its remarks gets so many steps.
const TABLE_STEPS: Steps = Steps::millions(50);

pub(crate) fn of_table(table: &Table, budget: &Budget) -> Vec<Line> {
    let grammar = table.grammar();
    let method = table.method();
    let Some(lr) = table.lr() else {
        let verdict = |is_full| if is_full { "is" } else { "is not" };
        let remark = |is_full| {
            format!(
                "This table is strong {method}. The grammar {} {method} in the full sense.",
                verdict(is_full)
            )
        };
        return Vec::from_iter(table.is_full_ll(budget).map(remark).map(Line::plain));
    };
    let mut lines = Vec::new();
    let settings = grammar.written().bison.as_ref();
    if let Some(name) = settings.and_then(|it| it.lr_type.as_ref()) {
        let own = Method::of_bison(grammar);
        let ielr = if name == "ielr" {
            ", though it may count fewer conflicts"
        } else {
            ""
        };
        lines.push(Line::plain(format!(
            "By lr.type {name}, bison's parser acts as that of the {own} table{ielr}."
        )));
    }
    if method == Method::of_bison(grammar) {
        lines.extend(
            settings
                .into_iter()
                .flat_map(|settings| by_bison(table, settings)),
        );
        lines.extend(
            idle_precedence(grammar, lr)
                .into_iter()
                .map(|it| Line::of("warning: ", Tone::Doubt).then(it)),
        );
    }
    lines
}

/// The table that bison would make, if the grammar gives a reason to speak of it.
pub(crate) fn bison_table(grammar: &Grammar, budget: &Budget) -> Option<Table> {
    if !grammar.has_precedence() && grammar.written().bison.is_none() {
        return None;
    }
    Table::new(
        grammar,
        Method::of_bison(grammar),
        &budget.for_steps(TABLE_STEPS),
    )
    .ok()
}

fn by_bison(table: &Table, settings: &ParserSettings) -> Vec<Line> {
    let count = table.bison_count();
    let mut lines = Vec::new();
    if !table.conflicts().is_empty() {
        let kinds = [
            (count.shift_reduce, "shift/reduce"),
            (count.reduce_reduce, "reduce/reduce"),
        ];
        let found = kinds.iter().filter(|(count, _)| *count > 0);
        let parts: Vec<String> = found
            .map(|(count, kind)| format!("{} {kind}", number(count)))
            .collect();
        lines.push(Line::plain(format!(
            "As bison counts: {}.",
            parts.join(" and ")
        )));
    }
    // bison takes `%expect-rr` only for a GLR parser.
    let reduce_reduce = settings.reduce_reduce.filter(|_| settings.is_glr);
    if settings.reduce_reduce.is_some() && !settings.is_glr {
        lines.push(Line::plain("%expect-rr counts only with %glr-parser."));
    }
    let stated = [
        ("%expect", settings.shift_reduce),
        ("%expect-rr", reduce_reduce),
    ];
    let stated: Vec<String> = stated
        .iter()
        .filter_map(|(name, count)| Some(format!("{name} {}", (*count)?)))
        .collect();
    if !stated.is_empty() {
        let is_met = settings.expected() == Some([count.shift_reduce, count.reduce_reduce]);
        let outcome = if is_met { "meets" } else { "does not meet" };
        lines
            .push(Line::mark(is_met).say(format!("The table {outcome} {}.", stated.join(" and "))));
    }
    lines
}

/// A sentence for the names that decide nothing, and one for each `%prec` that does not.
pub(crate) fn idle_precedence(grammar: &Grammar, table: &LrTable) -> Vec<Line> {
    let mut lines = Vec::new();
    let names = table.idle_names();
    if !names.is_empty() {
        let shown: Vec<String> = names
            .iter()
            .take(MAX_NAMES)
            .map(|name| lexis::level_name(grammar, name))
            .collect();
        let more = match names.len() - shown.len() {
            0 => String::new(),
            more => format!(" and {more} more"),
        };
        lines.push(Line::plain(format!(
            "the precedence of {}{more} decides no conflict",
            shown.join(", ")
        )));
    }
    let rules = table.idle_marks();
    for &rule in rules.iter().take(MAX_RULES) {
        lines.push(
            Line::plain("the %prec of ")
                .then(show::bare_rule(grammar, rule))
                .say(" decides no conflict"),
        );
    }
    if rules.len() > MAX_RULES {
        lines.push(Line::plain(format!(
            "nor does the %prec of {} more rules",
            rules.len() - MAX_RULES
        )));
    }
    lines
}
