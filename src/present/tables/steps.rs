//! A run of a stack machine in words: the stack, what is left of the input, and each step.

use super::sheet::Sheet;
use super::{end_sign, numbered_rule};
use crate::grammar::{Grammar, Input, RuleId};
use crate::present::rich::{Line, Tone};
use crate::present::show;
use crate::tables::{
    BranchState, BranchView, Ending, MachineSnapshot, Move, Run, Stack, Step, Table,
};

/// So many of the tokens that would have fitted are named.
const MAX_EXPECTED: usize = 8;

/// The stack on one line. An LR stack has its top at the right, and an LL stack at the left, where
/// a fork is its branches in braces.
pub(crate) fn stack(grammar: &Grammar, snapshot: &MachineSnapshot) -> Line {
    match &snapshot.stack {
        Stack::States { hidden, entries } => {
            let entry = |&(node, state): &(Option<usize>, usize)| {
                let symbol = node.map(|it| {
                    show::symbol(grammar, snapshot.partial_tree.nodes[it].symbol).say(" ")
                });
                symbol
                    .unwrap_or_default()
                    .with(state.to_string(), Tone::Dim)
            };
            let more = (*hidden > 0).then(|| Line::dim("…"));
            Line::joined(
                more.into_iter().chain(entries.iter().map(entry)),
                " ",
                Tone::Plain,
            )
        }
        Stack::Tree(branch_views) => {
            let parts = limb_parts(grammar, branch_views, 0)
                .into_iter()
                .chain([end_sign(grammar)]);
            Line::joined(parts, " ", Tone::Plain)
        }
    }
}

/// A snapshot has few branch_views, which bounds the recursion.
fn limb_parts(grammar: &Grammar, branch_views: &[BranchView], place: usize) -> Vec<Line> {
    let branch_view = &branch_views[place];
    let branch = |&upper: &usize| {
        let parts = limb_parts(grammar, branch_views, upper);
        let body = if parts.is_empty() {
            Line::dim("ε")
        } else {
            Line::joined(parts, " ", Tone::Plain)
        };
        Line::of(
            if branch_views[upper].is_negated {
                "~"
            } else {
                ""
            },
            Tone::Operator,
        )
        .then(body)
    };
    let fork = branch_view.fork.map(|head| match branch_view.state {
        BranchState::Shares | BranchState::Cut => {
            Line::dim(format!("{{{}…}}", show::name(grammar, head)))
        }
        BranchState::Running | BranchState::Active => Line::of("{", Tone::Operator)
            .then(Line::joined(
                branch_view.above.iter().map(branch),
                " & ",
                Tone::Operator,
            ))
            .with("}", Tone::Operator),
    });
    let symbols = branch_view
        .symbols
        .iter()
        .map(|&symbol| show::symbol(grammar, symbol));
    fork.into_iter()
        .chain(symbols)
        .chain((branch_view.hidden > 0).then(|| Line::dim("…")))
        .collect()
}

/// The next so many tokens, and the end of the input if that is among them.
pub(crate) fn rest(grammar: &Grammar, input: &Input, position: usize, most: usize) -> Line {
    let shown = position..input.len().min(position + most);
    let last = if shown.end < input.len() {
        Line::dim("…")
    } else {
        end_sign(grammar)
    };
    let tokens = shown.map(|at| Line::of(show::on_one_line(input.token(at)), Tone::Terminal));
    Line::joined(tokens.chain([last]), " ", Tone::Plain)
}

fn failure(table: &Table, input: &Input, step: &Step) -> Line {
    let (sheet, grammar) = (Sheet(table), table.grammar());
    let found = rest(grammar, input, step.position, super::k_of(table.method()));
    let found = found.replaced("…", "");
    let wanted = match (step.row, step.top) {
        (Some(row), _) => {
            let mut columns = sheet.filled(row);
            columns.retain(|&column| sheet.first_goto().is_none_or(|first| column < first));
            let more = if columns.len() > MAX_EXPECTED {
                " …"
            } else {
                ""
            };
            let headers = columns
                .iter()
                .take(MAX_EXPECTED)
                .map(|&it| sheet.header(it));
            match columns.len() {
                0 => Line::plain("nothing"),
                _ => Line::joined(headers, " or ", Tone::Plain).say(more),
            }
        }
        (None, Some(top)) => show::symbol(grammar, top),
        (None, None) => end_sign(grammar),
    };
    Line::of("error", Tone::Bad)
        .say(": expected ")
        .then(wanted)
        .say(", found ")
        .then(found)
}

pub(crate) fn step(table: &Table, input: &Input, step: &Step) -> Line {
    let grammar = table.grammar();
    let head = |rule: usize| show::symbol(grammar, grammar.rule(RuleId::new(rule)).head);
    let token = || {
        Line::of(
            show::on_one_line(input.token(step.position)),
            Tone::Terminal,
        )
    };
    let line = match step.action {
        Move::Match => Line::plain("match ").then(token()),
        Move::Shift(state) => Line::plain("shift ")
            .then(token())
            .say(format!(", to state {state}")),
        Move::Predict(rule) if grammar.rules()[rule].conjuncts.len() > 1 => {
            Line::plain("fork ").then(numbered_rule(grammar, rule))
        }
        Move::Share(rule) => Line::plain("share the fork of ").then(head(rule)),
        Move::Join(rule) => Line::plain("join: the branches of ")
            .then(head(rule))
            .say(" are empty together"),
        Move::Drop(rule) => Line::plain("drop a negated branch of ")
            .then(head(rule))
            .say(", which cannot match"),
        Move::Disagree(rule) => {
            let why = if grammar.rules()[rule].has_negation() {
                " are not empty together, or a negated one is"
            } else {
                " are not empty together"
            };
            Line::of("error", Tone::Bad)
                .say(": the branches of ")
                .then(head(rule))
                .say(why)
        }
        Move::Fail => failure(table, input, step),
        other => Sheet(table).move_in_words(other),
    };
    if step.is_conflict {
        line.with("  (conflict)", Tone::Doubt)
    } else {
        line
    }
}

/// What has to be said about how far a run can be trusted.
pub(crate) fn caveat(table: &Table, run: &Run) -> Option<String> {
    let conflicts = run.steps.iter().filter(|step| step.is_conflict).count();
    let habit = match table.states() {
        Some(_) => "by shifting, or else by the earlier rule",
        None => "by the earlier rule",
    };
    let settled = format!(
        "the parser met {} and settled {} {habit}",
        crate::present::rich::counted(conflicts, "conflict"),
        if conflicts == 1 { "it" } else { "them" }
    );
    match (run.ending, conflicts) {
        (Ending::Loops, 0) => Some("the parser would loop here without reading".to_owned()),
        (Ending::Loops, _) => Some(format!("{settled}; it would loop here without reading")),
        (_, 0) => None,
        (Ending::Rejected, _) => Some(format!(
            "{settled}; the grammar may derive the input all the same"
        )),
        (Ending::Accepted, _) => Some(settled),
    }
}
