//! A conflict in words, with its example.

use super::pictures::{self, beside};
use super::sets::SetKind;
use super::sheet::Sheet;
use super::{cycle, numbered_rule};
use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol, Terminal};
use crate::notation::FileLine;
use crate::present::rich::{Line, Tone, counted};
use crate::present::show;
use crate::tables::{
    Conflict, ConflictSource, Example, Inner, Interpretation, LlTable, Method, Move, Table,
    left_recursion,
};

/// So many moves of a cell are named, and so many symbols before a conflict.
const MAX_MOVES: usize = 3;
const MAX_READ: usize = 24;
const MAX_PLACED: usize = 6;
const MAX_NODES: usize = 60;
const GAP: usize = 6;

/// `on +, shift or reduce E → E + E`.
pub(crate) fn summary(table: &Table, conflict: &Conflict) -> Line {
    let sheet = Sheet(table);
    let grammar = table.grammar();
    let moves = table.moves(conflict.row, conflict.column);
    let option = |&action: &Move| match action {
        Move::Predict(rule) => show::bare_rule(grammar, RuleId::new(rule)),
        Move::Reduce(rule) => {
            Line::plain("reduce ").then(show::bare_rule(grammar, RuleId::new(rule)))
        }
        other => Line::plain(other.name()),
    };
    let options = Line::joined(
        moves.iter().take(MAX_MOVES).map(option),
        " or ",
        Tone::Plain,
    );
    let more = match moves.len().saturating_sub(MAX_MOVES) {
        0 => String::new(),
        more => format!(" or {more} more"),
    };
    Line::plain("on ")
        .then(sheet.header(conflict.column))
        .say(", ")
        .then(options)
        .say(more)
}

/// The first conflict of a cause, and how many there are.
pub(crate) fn headline(table: &Table, cause: &[usize]) -> Line {
    let first = &table.conflicts()[cause[0]];
    let state = match table.states() {
        Some(_) => format!(" in state {}", first.row),
        None => String::new(),
    };
    let others = match cause.len() - 1 {
        0 => String::new(),
        more => format!(" (and {} like it)", counted(more, "cell")),
    };
    Line::of(first.kind.name(), Tone::Bad)
        .say(format!("{state}: "))
        .then(summary(table, first))
        .with(others, Tone::Dim)
}

/// The rules of a conflict, each after its file and line. `lines` has those of all rules.
pub(crate) fn rules_with_lines(
    table: &Table,
    conflict: &Conflict,
    lines: &[FileLine],
) -> Vec<Line> {
    let grammar = table.grammar();
    let placed = |&rule: &usize| {
        let place = Line::of(format!("{}: ", lines.get(rule)?), Tone::Label);
        Some(place.then(show::bare_rule(grammar, RuleId::new(rule))))
    };
    let mut listed: Vec<Line> = conflict
        .rules
        .iter()
        .take(MAX_PLACED)
        .filter_map(placed)
        .collect();
    if let more @ 1.. = conflict.rules.len().saturating_sub(MAX_PLACED) {
        listed.push(Line::dim(format!("and {}", counted(more, "more rule"))));
    }
    listed
}

/// A transform that may do away with an LL conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SuggestedTransform {
    NoLeftRecursion,
    LeftFactor,
}

/// The cure, and the reason for it.
pub(crate) fn cure(table: &Table, conflict: &Conflict) -> Option<(SuggestedTransform, Line)> {
    let grammar = table.grammar();
    if table.states().is_some() || !grammar.is_context_free() {
        return None;
    }
    let rules = left_recursion(grammar, Some(Nonterminal(conflict.row as u32)));
    if !rules.is_empty() {
        let reason = Line::plain("The cause is left recursion: ")
            .then(cycle(grammar, &rules))
            .say(".");
        return Some((SuggestedTransform::NoLeftRecursion, reason));
    }
    let first = |&rule: &usize| grammar.rules()[rule].body().first();
    let mut firsts: Vec<&Symbol> = conflict.rules.iter().filter_map(first).collect();
    firsts.sort_unstable();
    let shared = firsts.windows(2).find(|pair| pair[0] == pair[1])?[0];
    let reason = Line::plain("The rules begin alike, with ")
        .then(show::symbol(grammar, *shared))
        .say(".");
    Some((SuggestedTransform::LeftFactor, reason))
}

/// Why each rule is in a cell of an LL table.
pub(crate) fn ll_reasons(table: &LlTable, row: usize, column: usize) -> Vec<Line> {
    let sets = &table.sets;
    let grammar = sets.grammar();
    let ahead: &[Terminal] = table.lookahead(column);
    let head = Nonterminal(row as u32);
    let member = SetKind::Follow.member(sets, ahead);
    let reason = |rule: RuleId| {
        let line = numbered_rule(grammar, rule.index()).say("   ");
        if ahead.len() == sets.k() && sets.rule_begins_with(rule, ahead) {
            line.with("can begin with ", Tone::Dim).then(member.clone())
        } else if sets.k() == 1 {
            let why = line
                .with("can vanish, and ", Tone::Dim)
                .then(member.clone());
            why.with(" is in ", Tone::Dim)
                .then(SetKind::Follow.of(sets, head))
        } else {
            let why = line
                .with("can end early, and ", Tone::Dim)
                .then(SetKind::Follow.of(sets, head));
            why.with(" completes ", Tone::Dim).then(member.clone())
        }
    };
    table.rules(row, column).map(reason).collect()
}

/// `a b · c`: what has been read, and the lookahead.
fn place(table: &Table, conflict: &Conflict, read: &[Symbol]) -> Line {
    let grammar = table.grammar();
    let skipped = read.len().saturating_sub(MAX_READ);
    let symbols = read[skipped..].iter().map(|&it| show::symbol(grammar, it));
    let parts = (skipped > 0)
        .then(|| Line::dim("…"))
        .into_iter()
        .chain(symbols);
    let parts = parts.chain([
        Line::of("·", Tone::Strong),
        Sheet(table).header(conflict.column),
    ]);
    Line::joined(parts, " ", Tone::Plain)
}

/// The sentences that stand above the trees.
pub(crate) fn sentences(table: &Table, conflict: &Conflict, example: &Example) -> Vec<Line> {
    let grammar = table.grammar();
    let here = place(table, conflict, &example.read);
    let at = Line::plain("At ").then(here).say(" ");
    let mut lines = vec![match (example.origin, &example.ambiguous) {
        (ConflictSource::Ambiguity, Some(word)) => Line::plain("The grammar is ambiguous: ")
            .with(show::witness(grammar, word), Tone::Terminal)
            .say(" has two trees."),
        (ConflictSource::Ambiguity, None) => Line::plain("The grammar is ambiguous: these symbols have two trees."),
        (ConflictSource::Lookahead, _) => at.say(
            "both moves can be right. No input with two trees was found, so more lookahead may tell them apart.",
        ),
        (ConflictSource::Merging, _) => at.say(
            "only one move is right. The conflict comes from LALR's merging of states alone, and LR(1) does not have it.",
        ),
        (ConflictSource::Coarseness, _) if table.method() == Method::Lr0 => {
            at.say("only one move is right, but LR(0) reduces whatever comes next.")
        }
        (ConflictSource::Coarseness, _) => at.say(
            "only one move is right, but SLR reduces before all that can follow the head anywhere. LR(1) does not have this conflict.",
        ),
        (ConflictSource::Unknown, _) => at.say("the lookahead does not tell which is right."),
    }];
    if let Inner::Ll(ll) = &table.inner {
        let reasons = ll_reasons(ll, conflict.row, conflict.column);
        lines.extend(
            reasons
                .into_iter()
                .take(MAX_MOVES)
                .map(|it| Line::plain("  ").then(it)),
        );
    }
    lines
}

fn caption(grammar: &Grammar, way: &Interpretation, is_lr: bool) -> Line {
    let verb = match (is_lr, way.reduces) {
        (false, _) => "predict ",
        (true, true) => "reduce ",
        (true, false) => "shift in ",
    };
    match way.rule {
        Some(rule) => Line::of(verb, Tone::Strong).then(show::bare_rule(grammar, rule)),
        None => Line::of("accept", Tone::Strong),
    }
}

/// The two derivations: side by side where they fit, and otherwise one under the other. The rules
/// in which they differ are marked.
pub(crate) fn trees(table: &Table, example: &Example, width: usize) -> Vec<Line> {
    let grammar = table.grammar();
    let block = |way: &Interpretation| {
        let mut lines = vec![caption(grammar, way, table.states().is_some())];
        let view = pictures::View {
            root: way.root,
            focus: Some(way.disputed),
            most: MAX_NODES,
            levels: usize::MAX,
        };
        lines.extend(pictures::partial_tree(
            grammar,
            &way.partial_tree,
            None,
            view,
        ));
        lines
    };
    let blocks: Vec<Vec<Line>> = example.interpretations.iter().map(block).collect();
    let joined = beside(&blocks, GAP);
    if pictures::width(&joined) <= width {
        return joined;
    }
    blocks.join(&Line::default())
}
