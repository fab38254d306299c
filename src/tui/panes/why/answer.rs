//! The explanation of one cell, worked out on a worker.

use crate::budget::{Budget, Stop};
use crate::forest::{Question, Why};
use crate::grammar::{Grammar, Nonterminal, RuleId};
use crate::present::explanation::{self, Row};
use crate::present::rich::Line;
use crate::present::show;
use crate::recognize::Cell;
use crate::tui::runtime::worker::Done;
use crate::tui::workspace::{Run, Substring};

const MAX_ITEMS: usize = 100;

pub struct Answer {
    pub run: Done<Run>,
    pub why: Why,
    pub rows: Vec<Row>,
    /// The row that says most.
    pub telling: usize,
    /// The first dotted conjuncts of the cell, and how many there are in all.
    pub items: Vec<Line>,
    pub item_count: usize,
}

/// The finished nonterminal that builds on the others, or else the one whose dot has come furthest.
fn most_telling(grammar: &Grammar, cell: &Cell) -> Option<Nonterminal> {
    let topmost = cell
        .nonterminals
        .iter()
        .copied()
        .rev()
        .max_by_key(|&head| grammar.stratum(head));
    topmost.or_else(|| {
        Some(
            cell.items
                .iter()
                .rev()
                .max_by_key(|item| item.dot)?
                .head(grammar),
        )
    })
}

impl Answer {
    pub fn new(
        run: Done<Run>,
        Substring { from, to }: Substring,
        asked: Option<Nonterminal>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let grammar = run.grammar();
        let cell = run.with_chart(|chart| Ok(chart.reader().cell(from, to)))?;
        let is_whole = from == 0 && to == run.input.len();
        let suggested = if is_whole {
            None
        } else {
            most_telling(grammar, &cell)
        };
        let nonterminal = asked.or(suggested).unwrap_or(grammar.start());
        let why = run.with_chart(|chart| {
            Why::ask(
                chart,
                Question {
                    nonterminal,
                    from,
                    to,
                },
                budget,
            )
        })?;

        let rows = explanation::rows(grammar, &run.input, &why);
        let telling = why.most_telling().and_then(|rule| {
            rows.iter().position(|row| {
                row.rule == rule.id && row.conjunct == Some(rule.telling_conjunct())
            })
        });
        let items = cell
            .items
            .iter()
            .take(MAX_ITEMS)
            .map(|&item| show::item(grammar, item))
            .collect();
        Ok(Answer {
            run,
            why,
            rows,
            telling: telling.unwrap_or(0),
            items,
            item_count: cell.items.len(),
        })
    }

    /// The cursor goes through the rows, and then through the dotted conjuncts.
    pub fn places(&self) -> usize {
        self.rows.len() + self.items.len()
    }

    /// The conjunct at a row. On the heading of a rule, the one that fails speaks for it.
    pub fn conjunct_at(&self, index: usize) -> Option<&Row> {
        let row = self.rows.get(index)?;
        if row.conjunct.is_some() {
            return Some(row);
        }
        let conjuncts = || {
            self.rows[index..]
                .iter()
                .filter(|other| other.rule == row.rule && other.conjunct.is_some())
        };
        conjuncts()
            .find(|conjunct| !conjunct.derives)
            .or_else(|| conjuncts().next())
    }

    /// The cells that a rule builds on.
    pub fn sources(&self, rule: RuleId) -> Vec<Substring> {
        let rows = self.rows.iter().filter(|row| row.rule == rule);
        rows.flat_map(|row| row.parts.iter().filter(|&&part| Some(part) != row.culprit))
            .map(|&part| part.into())
            .collect()
    }
}
