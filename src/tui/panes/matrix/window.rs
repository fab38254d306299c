//! The cells that are in view, worked out on a worker.

use super::filling::{Cells, Script, Table};
use crate::budget::{Budget, Stop};
use crate::grammar::{Grammar, RuleId};
use crate::present::rich::Line;
use crate::present::show;
use crate::recognize::{Cell, Chart};
use crate::tui::runtime::worker::Done;
use crate::tui::workspace::{Run, Substring};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// A cell shows at most this many nonterminals or dotted conjuncts. The Why pane has the rest.
const MAX_ENTRIES: usize = 20;

#[derive(Clone, PartialEq)]
pub struct Request {
    pub rows: Range<usize>,
    pub columns: Range<usize>,
    pub cursor: Substring,
    pub dotted: bool,
    /// The cells where one of these rules holds are marked.
    pub rules: Vec<RuleId>,
    /// In a replay, the number of steps that have happened.
    pub steps: usize,
}

impl Request {
    fn places(&self) -> impl Iterator<Item = Substring> {
        let column = |to: usize| {
            (self.rows.start..self.rows.end.min(to + 1)).map(move |from| Substring::new(from, to))
        };
        self.columns.clone().flat_map(column)
    }
}

pub struct Entry {
    pub lines: Vec<Line>,
    pub rule_holds: bool,
}

impl Entry {
    /// With `compact`, symbols stand without spaces between them.
    fn new(grammar: &Grammar, compact: bool, cell: &Cell, dotted: bool) -> Self {
        let mut lines: Vec<Line> = if dotted {
            cell.items
                .iter()
                .take(MAX_ENTRIES)
                .map(|&item| show::item(grammar, item))
                .collect()
        } else if cell.nonterminals.is_empty() {
            vec![Line::dim("·")]
        } else {
            vec![show::list(
                grammar,
                &cell.nonterminals[..cell.nonterminals.len().min(MAX_ENTRIES)],
                MAX_ENTRIES,
            )]
        };
        if dotted && cell.items.len() > MAX_ENTRIES {
            lines.push(Line::dim(format!("+{}", cell.items.len() - MAX_ENTRIES)));
        }
        if compact {
            lines = lines
                .into_iter()
                .map(|line| line.replaced(" ", ""))
                .collect();
        }
        Entry {
            lines,
            rule_holds: false,
        }
    }

    pub fn width(&self) -> usize {
        self.lines.iter().map(Line::width).max().unwrap_or(0)
    }
}

pub struct Window {
    pub run: Done<Run>,
    pub request: Request,
    pub entries: FxHashMap<Substring, Entry>,
    /// In CYK, the cells whose pairs the one at the cursor has gathered.
    pub sources: Vec<Substring>,
}

impl Window {
    pub fn new(
        run: Done<Run>,
        cells: &Cells,
        request: Request,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut window = Window {
            run: run.clone(),
            request,
            entries: FxHashMap::default(),
            sources: Vec::new(),
        };
        match cells {
            Cells::Chart => run.with_chart(budget, |chart| window.read_chart(chart, budget))?,
            Cells::Table(table) => window.read_table(table, budget)?,
            Cells::Script(script) => window.read_script(script),
        }
        Ok(window)
    }

    fn read_chart(&mut self, chart: &Chart, budget: &Budget) -> Result<(), Stop> {
        let Request {
            dotted, ref rules, ..
        } = self.request;
        let mut reader = chart.reader();
        for place @ Substring { from, to } in self.request.places() {
            budget.check()?;
            let summary = reader.summary(from, to);
            if !summary.is_occupied {
                continue;
            }
            let cell = if dotted {
                reader.cell(from, to)
            } else {
                Cell {
                    nonterminals: summary.finished,
                    ..Cell::default()
                }
            };
            let rule_holds = rules.iter().any(|&rule| reader.rule_holds(rule, from, to));
            self.entries.insert(
                place,
                Entry {
                    rule_holds,
                    ..Entry::new(self.run.grammar(), self.run.model.compact, &cell, dotted)
                },
            );
        }
        Ok(())
    }

    fn read_table(&mut self, Table { cyk, table }: &Table, budget: &Budget) -> Result<(), Stop> {
        let Request {
            rows,
            columns,
            cursor: Substring { from, to },
            ..
        } = self.request.clone();
        for middle in
            (from + 1..to).filter(|middle| rows.contains(middle) || columns.contains(middle))
        {
            if !cyk.pairs_at(table, from, middle, to).is_empty() {
                self.sources
                    .extend([Substring::new(from, middle), Substring::new(middle, to)]);
            }
        }
        let compact = show::is_compact(cyk.grammar());
        for place in self.request.places() {
            budget.check()?;
            let cell = cyk.cell(table, place.from, place.to);
            if !cell.nonterminals.is_empty() {
                self.entries
                    .insert(place, Entry::new(cyk.grammar(), compact, &cell, false));
            }
        }
        Ok(())
    }

    fn read_script(&mut self, Script { grammar, scenes }: &Script) {
        let request = &self.request;
        let mut cells: FxHashMap<Substring, Cell> = FxHashMap::default();
        for scene in scenes.iter().take(request.steps) {
            if request.rows.contains(&scene.added.from) && request.columns.contains(&scene.added.to)
            {
                let cell = cells.entry(scene.place()).or_default();
                cell.items.extend(&scene.added.items);
                cell.nonterminals.extend(&scene.added.nonterminals);
            }
        }
        let compact = show::is_compact(grammar);
        self.entries = cells
            .iter()
            .map(|(&place, cell)| (place, Entry::new(grammar, compact, cell, request.dotted)))
            .collect();
    }
}
