//! The filling of a matrix, as a list of steps that each say what they read and what they added.

use crate::budget::{Budget, Stop};
use crate::grammar::{Grammar, Input, Nonterminal};
use crate::present::rich::{Line, Tone};
use crate::present::show;
use crate::recognize::{Addition, Cell, Cyk, CykTable, Literal, Phase};
use crate::tui::workspace::Substring;

/// Replay keeps every step of a cubic algorithm, and nobody watches more than this.
pub const MAX_TOKENS: usize = 100;
const MAX_ENTRIES: usize = 40;
/// Roughly what a scene takes in memory, and what each piece of its text adds.
const SCENE_BYTES: usize = 512;
const PIECE_BYTES: usize = 64;

pub struct Scene {
    /// The cell, with only what this step added to it.
    pub added: Cell,
    pub read: Vec<Substring>,
    pub title: Line,
    /// Pieces that are not to be broken over two lines.
    pub result: Vec<Line>,
}

impl Scene {
    pub fn place(&self) -> Substring {
        Substring::new(self.added.from, self.added.to)
    }

    fn bytes(&self) -> usize {
        SCENE_BYTES
            + PIECE_BYTES
                * self
                    .result
                    .iter()
                    .map(|line| line.parts.len())
                    .sum::<usize>()
    }
}

fn heading(phase: &str, from: usize, to: usize) -> Line {
    Line::of(phase, Tone::Strong).say(format!(" t[{from},{to}] "))
}

/// The first entries after a lead, each with its comma.
fn listed(lead: Line, entries: impl Iterator<Item = Line>) -> Vec<Line> {
    let mut pieces = vec![lead];
    let mut entries = entries.take(MAX_ENTRIES).peekable();
    while let Some(entry) = entries.next() {
        pieces.push(if entries.peek().is_some() {
            entry.with(",  ", Tone::Dim)
        } else {
            entry
        });
    }
    pieces
}

fn adds(entries: impl Iterator<Item = Line>) -> Vec<Line> {
    listed(Line::of("+ ", Tone::Good), entries)
}

fn halves(from: usize, middle: usize, to: usize) -> Vec<Substring> {
    vec![Substring::new(from, middle), Substring::new(middle, to)]
}

fn ghr_scene(grammar: &Grammar, input: &Input, Addition { phase, added }: Addition) -> Scene {
    let Cell { from, to, .. } = added;
    let title = match phase {
        Phase::Predictor if to == 0 => heading("Predictor", 0, 0).say("from the start symbol"),
        Phase::Predictor => {
            heading("Predictor", to, to).say(format!("from the dots of column {to}"))
        }
        Phase::Scanner => heading("Scanner", from, to)
            .say(format!("from t[{from},{}] × ", to - 1))
            .with(input.token(to - 1), Tone::Terminal),
        Phase::Completer(middle) => {
            let sign = if middle == from { "*" } else { "×" };
            heading("Completer", from, to)
                .say(format!("from t[{from},{middle}] {sign} t[{middle},{to}]"))
        }
    };
    let read = match phase {
        Phase::Predictor => (0..to).map(|row| Substring::new(row, to)).collect(),
        Phase::Scanner => vec![Substring::new(from, to - 1)],
        Phase::Completer(middle) => halves(from, middle, to),
    };
    let finished = (!added.nonterminals.is_empty()).then(|| {
        Line::plain("finished ").then(show::list(grammar, &added.nonterminals, MAX_ENTRIES))
    });
    let result = adds(
        finished
            .into_iter()
            .chain(added.items.iter().map(|&item| show::item(grammar, item))),
    );
    Scene {
        added,
        read,
        title,
        result,
    }
}

pub fn ghr(grammar: &Grammar, input: &Input, budget: &Budget) -> Result<Vec<Scene>, Stop> {
    let mut meter = budget.meter();
    let mut scenes = Vec::new();
    for step in Literal::run(grammar, input.tokens(), budget)?.steps {
        meter.keep(scenes.push_mut(ghr_scene(grammar, input, step)).bytes())?;
    }
    Ok(scenes)
}

fn pairs_scene(
    grammar: &Grammar,
    pairs: &[(Nonterminal, Nonterminal)],
    from: usize,
    middle: usize,
    to: usize,
) -> Scene {
    Scene {
        added: Cell {
            from,
            to,
            ..Cell::default()
        },
        read: halves(from, middle, to),
        title: heading("Pairs for", from, to)
            .say(format!("from t[{from},{middle}] × t[{middle},{to}]")),
        result: listed(
            Line::plain("finds "),
            pairs
                .iter()
                .map(|&(first, second)| show::list(grammar, &[first, second], 2)),
        ),
    }
}

fn heads_scene(grammar: &Grammar, input: &Input, added: Cell, read: Vec<Substring>) -> Scene {
    let Cell { from, to, .. } = added;
    let title = match to - from {
        1 => heading("Letter", from, to)
            .say("from ")
            .with(input.token(from), Tone::Terminal),
        _ => heading("Rules for", from, to).say("from all its pairs"),
    };
    let result = match &added.nonterminals[..] {
        [] => "no rule has all its conjuncts here"
            .split_inclusive(' ')
            .map(Line::dim)
            .collect(),
        heads => adds(heads.iter().map(|&head| show::symbol(grammar, head))),
    };
    Scene {
        added,
        read,
        title,
        result,
    }
}

/// Column by column and upwards, which needs only cells that are done, just as going by length
/// does.
pub fn cyk(
    cyk: &Cyk,
    table: &CykTable,
    input: &Input,
    budget: &Budget,
) -> Result<Vec<Scene>, Stop> {
    let grammar = cyk.grammar();
    let mut meter = budget.meter();
    let mut scenes = Vec::new();
    for to in 1..=input.len() {
        for from in (0..to).rev() {
            let mut read = Vec::new();
            for middle in from + 1..to {
                meter.spend(grammar.rules().len())?;
                let pairs = cyk.pairs_at(table, from, middle, to);
                if !pairs.is_empty() {
                    read.extend(halves(from, middle, to));
                    meter.keep(
                        scenes
                            .push_mut(pairs_scene(grammar, &pairs, from, middle, to))
                            .bytes(),
                    )?;
                }
            }
            if to - from == 1 || !read.is_empty() {
                scenes.push(heads_scene(grammar, input, cyk.cell(table, from, to), read));
            }
        }
    }
    Ok(scenes)
}
