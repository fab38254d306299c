//! The filling of a matrix, as a list of steps that each say what they read and what they added.

use crate::budget::{Budget, Stop};
use crate::export::rich::{Line, Tone};
use crate::export::show;
use crate::grammar::{Grammar, Input};
use crate::recognize::{Cell, Cyk, CykTable, Literal, Phase, Step};

/// Replay keeps every step of a cubic algorithm, and nobody watches more than this.
pub(super) const MAX_TOKENS: usize = 100;

const MOST_SHOWN: usize = 40;

pub(super) struct Scene {
    /// The cell, with only what this step added to it.
    pub added: Cell,
    pub read: Vec<(usize, usize)>,
    pub title: Line,
    pub result: Line,
}

fn heading(phase: &str, from: usize, to: usize) -> Line {
    Line::of(phase, Tone::Strong).say(format!(" t[{from},{to}] "))
}

fn adds(lines: impl Iterator<Item = Line>) -> Line {
    // With no-break spaces, a line wraps only between two entries.
    let whole = |line: Line| Line {
        parts: line.parts.into_iter().map(|(text, tone)| (text.replace(' ', "\u{a0}"), tone)).collect(),
    };
    Line::of("+ ", Tone::Good).then(Line::joined(lines.take(MOST_SHOWN).map(whole), ",  ", Tone::Dim))
}

pub(super) fn ghr(grammar: &Grammar, input: &Input, budget: &Budget) -> Result<Vec<Scene>, Stop> {
    let steps = Literal::run(grammar, input.tokens(), budget)?.steps;
    let mut meter = budget.meter();
    let scene = |Step { phase, added }: Step| {
        let Cell { from, to, .. } = added;
        let (title, read) = match phase {
            Phase::Predictor if to == 0 => (heading("Predictor", 0, 0).say("from the start symbol"), Vec::new()),
            Phase::Predictor => (
                heading("Predictor", to, to).say(format!("from the dots of column {to}")),
                (0..to).map(|row| (row, to)).collect(),
            ),
            Phase::Scanner => (
                heading("Scanner", from, to)
                    .say(format!("from t[{from},{}] × ", to - 1))
                    .with(input.token(to - 1), Tone::Terminal),
                vec![(from, to - 1)],
            ),
            Phase::Completer(middle) => {
                let sign = if middle == from { "*" } else { "×" };
                (
                    heading("Completer", from, to).say(format!("from t[{from},{middle}] {sign} t[{middle},{to}]")),
                    vec![(from, middle), (middle, to)],
                )
            }
        };
        let finished = (!added.nonterminals.is_empty())
            .then(|| Line::plain("finished ").then(show::list(grammar, &added.nonterminals, MOST_SHOWN)));
        let result = adds(finished.into_iter().chain(added.items.iter().map(|&item| show::item(grammar, item))));
        meter.keep(512 + result.parts.len() * 64)?;
        Ok(Scene { added, read, title, result })
    };
    steps.into_iter().map(scene).collect()
}

/// Column by column and upwards, which needs only cells that are done, just as going by length does.
pub(super) fn cyk(cyk: &Cyk, table: &CykTable, input: &Input, budget: &Budget) -> Result<Vec<Scene>, Stop> {
    let (grammar, mut meter, mut scenes) = (cyk.grammar(), budget.meter(), Vec::new());
    for (from, to) in (1..=input.len()).flat_map(|to| (0..to).rev().map(move |from| (from, to))) {
        let mut read = Vec::new();
        for middle in from + 1..to {
            let pairs = cyk.pairs_at(table, from, middle, to);
            meter.keep(if pairs.is_empty() { 0 } else { 1024 })?;
            meter.spend(grammar.rules().len())?;
            if !pairs.is_empty() {
                let shown =
                    pairs.iter().take(MOST_SHOWN).map(|&(first, second)| show::list(grammar, &[first, second], 2));
                let result = Line::plain("finds ").then(Line::joined(shown, ",  ", Tone::Dim));
                let title = heading("Pairs for", from, to).say(format!("from t[{from},{middle}] × t[{middle},{to}]"));
                read.extend([(from, middle), (middle, to)]);
                scenes.push(Scene {
                    added: Cell { from, to, ..Cell::default() },
                    read: vec![(from, middle), (middle, to)],
                    title,
                    result,
                });
            }
        }
        let title = match to - from {
            1 => heading("Letter", from, to).say("from ").with(input.token(from), Tone::Terminal),
            _ if read.is_empty() => continue,
            _ => heading("Rules for", from, to).say("from all its pairs"),
        };
        let added = cyk.cell(table, from, to);
        let result = match &added.nonterminals[..] {
            [] => Line::dim("no rule has all its conjuncts here"),
            heads => adds(heads.iter().map(|&head| show::symbol(grammar, head))),
        };
        scenes.push(Scene { added, read, title, result });
    }
    Ok(scenes)
}
