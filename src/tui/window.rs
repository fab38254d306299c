//! The part of the matrix that is in view, worked out on a worker: some cells, or a picture of all of them.

use super::analysis::Run;
use super::replay::Scene;
use super::worker::Done;
use crate::budget::{Budget, Stop};
use crate::export::rich::{Line, Tone};
use crate::export::show;
use crate::grammar::{Grammar, Nonterminal};
use crate::recognize::{Cell, Chart, Cyk, CykTable};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A cell shows at most this many dotted conjuncts. The Why pane has the rest.
const MOST_ITEMS: usize = 20;

pub(super) enum Filling {
    Ghr,
    Cyk(Done<Result<(Cyk, CykTable), String>>),
    /// The first so many steps, of a matrix over this grammar.
    Replay(Done<Result<Vec<Scene>, String>>, usize, Grammar),
}

#[derive(Clone, PartialEq)]
pub(super) struct Request {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    pub cursor: (usize, usize),
    pub dotted: bool,
    /// The cells where one of these rules holds are marked.
    pub rules: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Entry {
    pub lines: Vec<Line>,
    pub rule_holds: bool,
}

pub(super) struct Window {
    pub run: Done<Run>,
    pub request: Request,
    pub entries: FxHashMap<(usize, usize), Entry>,
    /// In CYK, the cells whose pairs the one at the cursor has gathered.
    pub sources: Vec<(usize, usize)>,
}

fn lines(grammar: &Grammar, compact: bool, cell: &Cell, dotted: bool) -> Vec<Line> {
    let tight = |line: Line| Line {
        parts: line
            .parts
            .into_iter()
            .map(|(text, tone)| (if compact { text.replace(' ', "") } else { text }, tone))
            .collect(),
    };
    if !dotted {
        return vec![if cell.nonterminals.is_empty() {
            Line::dim("·")
        } else {
            tight(show::list(grammar, &cell.nonterminals[..cell.nonterminals.len().min(20)], 20))
        }];
    }
    let mut lines: Vec<Line> =
        cell.items.iter().take(MOST_ITEMS).map(|&item| tight(show::item(grammar, item))).collect();
    lines.extend(
        (cell.items.len() > MOST_ITEMS).then(|| Line::of(format!("+{}", cell.items.len() - MOST_ITEMS), Tone::Dim)),
    );
    lines
}

impl Window {
    pub fn new(run: Done<Run>, filling: &Filling, request: Request, budget: &Budget) -> Result<Self, Stop> {
        let Request { rows, columns, cursor: (from, to), dotted, rules } = &request;
        let places = || columns.clone().flat_map(|to| (rows.start..rows.end.min(to + 1)).map(move |from| (from, to)));
        let (mut entries, mut sources) = (FxHashMap::default(), Vec::new());
        match filling {
            Filling::Ghr => run.with_chart(|chart| {
                let mut reader = chart.reader();
                for (from, to) in places() {
                    budget.check()?;
                    let (nonterminals, occupied) = reader.finished(from, to);
                    if occupied {
                        let cell =
                            if *dotted { reader.cell(from, to) } else { Cell { nonterminals, ..Cell::default() } };
                        let rule_holds = rules.iter().any(|&rule| reader.rule_holds(rule, from, to));
                        entries.insert(
                            (from, to),
                            Entry { lines: lines(run.grammar(), run.model.compact, &cell, *dotted), rule_holds },
                        );
                    }
                }
                Ok(())
            })?,
            Filling::Cyk(made) => {
                for (cyk, table) in made.iter() {
                    let compact = show::is_compact(cyk.grammar());
                    let near = (from + 1..*to).filter(|middle| rows.contains(middle) || columns.contains(middle));
                    let useful = near.filter(|&middle| !cyk.pairs_at(table, *from, middle, *to).is_empty());
                    sources.extend(useful.flat_map(|middle| [(*from, middle), (middle, *to)]));
                    for cell in places()
                        .map(|(from, to)| cyk.cell(table, from, to))
                        .filter(|cell| !cell.nonterminals.is_empty())
                    {
                        budget.check()?;
                        entries.insert(
                            (cell.from, cell.to),
                            Entry { lines: lines(cyk.grammar(), compact, &cell, false), rule_holds: false },
                        );
                    }
                }
            }
            Filling::Replay(scenes, count, grammar) => {
                let mut cells: FxHashMap<(usize, usize), Cell> = FxHashMap::default();
                for added in scenes
                    .iter()
                    .flatten()
                    .take(*count)
                    .map(|scene| &scene.added)
                    .filter(|cell| rows.contains(&cell.from) && columns.contains(&cell.to))
                {
                    let cell = cells.entry((added.from, added.to)).or_default();
                    cell.items.extend(&added.items);
                    cell.nonterminals.extend(&added.nonterminals);
                }
                let compact = show::is_compact(grammar);
                entries.extend(cells.iter().map(|(&place, cell)| {
                    (place, Entry { lines: lines(grammar, compact, cell, *dotted), rule_holds: false })
                }));
            }
        }
        Ok(Window { run, request, entries, sources })
    }
}

/// Where one nonterminal holds, on a grid that covers the whole matrix.
pub(super) struct Overview {
    pub name: Line,
    pub positions: usize,
    pub width: usize,
    pub height: usize,
    pixels: Vec<bool>,
}

impl Overview {
    pub fn new(
        chart: &Chart,
        nonterminal: Nonterminal,
        (width, height): (usize, usize),
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let (positions, name) = (chart.tokens().len() + 1, show::symbol(chart.grammar(), nonterminal));
        let mut overview = Overview { name, positions, width, height, pixels: vec![false; width * height] };
        let mut reader = chart.reader();
        for to in 0..positions {
            budget.check()?;
            budget.report(to, positions);
            let mut next = reader.next_origin(nonterminal.0, 0, to);
            while let Some(from) = next {
                // One origin is enough for a row of pixels.
                let next_row = (overview.set(from, to) * positions).div_ceil(height.max(1));
                next = reader.next_origin(nonterminal.0, next_row.max(from + 1), to);
            }
            if reader.is_finished(nonterminal, to, to) {
                overview.set(to, to);
            }
        }
        Ok(overview)
    }

    /// The pixels that a position covers along an axis of this many.
    pub fn cover(&self, position: usize, pixels: usize) -> Range<usize> {
        let start = position * pixels / self.positions;
        start..((position + 1) * pixels / self.positions).max(start + 1).min(pixels)
    }

    /// Gives the row of pixels after those that it set.
    fn set(&mut self, from: usize, to: usize) -> usize {
        let (rows, columns) = (self.cover(from, self.height), self.cover(to, self.width));
        rows.clone().for_each(|y| self.pixels[y * self.width..][columns.clone()].fill(true));
        rows.end
    }

    /// The character for two by two pixels.
    pub fn block(&self, x: usize, y: usize) -> Option<char> {
        let on = |x: usize, y: usize| usize::from(x < self.width && self.pixels.get(y * self.width + x) == Some(&true));
        let bits =
            on(2 * x, 2 * y) | on(2 * x + 1, 2 * y) << 1 | on(2 * x, 2 * y + 1) << 2 | on(2 * x + 1, 2 * y + 1) << 3;
        "▘▝▀▖▌▞▛▗▚▐▜▄▙▟█".chars().nth(bits.checked_sub(1)?)
    }
}
