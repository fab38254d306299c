//! The explanation of one cell, or of the cause of a rejection, worked out on a worker.

use crate::budget::{Budget, Steps, Stop};
use crate::forest::{Cause, Question, Why};
use crate::grammar::Terminal;
use crate::grammar::spelling::visible;
use crate::grammar::{Grammar, Nonterminal, RuleId};
use crate::notation::excerpt;
use crate::present::explanation::{self, Row};
use crate::present::rich::{Line, counted};
use crate::present::{diagnosis, show};
use crate::recognize::{Cell, Chart};
use crate::tui::runtime::worker::Done;
use crate::tui::workspace::{Run, Substring};

const MAX_ITEMS: usize = 100;
/// The last so many steps of a path are listed.
const MAX_STOPS: usize = 200;
/// Chains of unit rules are followed for so many steps.
const CHAINS_STEPS: Steps = Steps::millions(10);

/// A rule on the path to the cause.
pub struct PathRow {
    pub rule: RuleId,
    pub line: Line,
    pub detail: Line,
}

/// The cursor goes through the path, then the rows, and then the items or the repairs.
pub struct Answer {
    pub run: Done<Run>,
    pub question: Question,
    /// Whether this is the page of the cause, and not that of a selection.
    pub is_cause: bool,
    pub crumbs: Vec<Line>,
    pub headline: Line,
    pub remark: Option<Line>,
    pub path: Vec<PathRow>,
    pub rows: Vec<Row>,
    /// The place that says most.
    pub telling: usize,
    /// What stands between the rows and the rest.
    pub note: Option<Line>,
    /// The first items of the cell.
    pub items: Vec<Line>,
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

/// Makes each failing part lead to the end of its chain of unit rules, and never to a success.
fn pass_unit_rules(chart: &Chart, rows: &mut [Row], budget: &Budget) {
    let budget = budget.for_steps(CHAINS_STEPS);
    for row in rows {
        let Some(culprit) = row.culprit else { continue };
        let Ok(why) = explanation::past_unit_rules(chart, culprit, &budget) else {
            return;
        };
        row.culprit = (!why.holds).then_some(why.question);
    }
}

impl Answer {
    pub fn of_cell(
        run: Done<Run>,
        Substring { from, to }: Substring,
        asked: Option<Nonterminal>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let grammar = run.grammar();
        let nonterminal = asked.unwrap_or(grammar.start());
        let question = Question {
            nonterminal,
            from,
            to,
        };
        let cell = run.with_chart_for(question, budget, |chart| {
            let Question { from, to, .. } = question.in_chart(chart);
            Ok(chart.reader().cell(from, to))
        })?;
        let is_whole = from == 0 && to == run.input.len();
        let suggested = if is_whole {
            None
        } else {
            most_telling(grammar, &cell)
        };
        let nonterminal = asked.or(suggested).unwrap_or(grammar.start());
        // A token of a real language is seldom a phrase by itself, and that is no failure.
        let is_mere_token = to == from + 1 && asked.is_none() && suggested.is_none() && !is_whole;
        if is_mere_token
            && grammar.lexer().is_some()
            && run.input.tokens()[from] != Terminal::FOREIGN
        {
            let name = show::name(grammar, run.input.tokens()[from]).into_owned();
            let headline = Line::plain(format!(
                "\"{}\" is the token {name}.",
                visible(&excerpt(run.input.token(from)))
            ));
            return Ok(Answer {
                headline,
                ..Answer::empty(run, question)
            });
        }
        let note = match cell.items.len() {
            0 => "The cell is empty.".to_owned(),
            count => format!(
                "{} in the cell",
                counted(count, explanation::item_noun(grammar))
            ),
        };
        let items = cell
            .items
            .iter()
            .take(MAX_ITEMS)
            .map(|&item| show::item(grammar, item))
            .collect();
        let answer = Answer::rule_by_rule(
            run,
            Question {
                nonterminal,
                from,
                to,
            },
            budget,
        )?;
        Ok(Answer {
            note: Some(Line::dim(note)),
            items,
            ..answer
        })
    }

    fn rule_by_rule(run: Done<Run>, question: Question, budget: &Budget) -> Result<Self, Stop> {
        let grammar = run.grammar();
        let (why, rows) = run.with_chart_for(question, budget, |chart| {
            let why = Why::ask(chart, question, budget)?;
            let mut rows = explanation::rows(chart, &run.input, &why, budget);
            pass_unit_rules(chart, &mut rows, budget);
            Ok((why, rows))
        })?;
        let telling = why.most_telling().and_then(|rule| {
            rows.iter().position(|row| {
                row.rule == rule.id && row.conjunct == Some(rule.telling_conjunct())
            })
        });
        Ok(Answer {
            headline: explanation::headline(grammar, &run.input, &why),
            remark: explanation::remark(grammar, &why),
            rows,
            telling: telling.unwrap_or(0),
            ..Answer::empty(run, question)
        })
    }

    /// It only says why there is no answer yet.
    pub fn postponed(run: Done<Run>, question: Question, excuse: String) -> Self {
        let advice = "Move in Input or in Tree to ask about a part.";
        Answer {
            headline: Line::dim(excuse),
            remark: Some(Line::dim(advice)),
            ..Answer::empty(run, question)
        }
    }

    fn empty(run: Done<Run>, question: Question) -> Self {
        Answer {
            run,
            question,
            is_cause: false,
            crumbs: Vec::new(),
            headline: Line::default(),
            remark: None,
            path: Vec::new(),
            rows: Vec::new(),
            telling: 0,
            note: None,
            items: Vec::new(),
        }
    }

    pub fn of_cause(run: Done<Run>, cause: &Cause, budget: &Budget) -> Result<Self, Stop> {
        let grammar = &run.grammar().clone();
        let stops = diagnosis::stops(grammar, cause);
        let path_row = |stop: &diagnosis::PathStep| PathRow {
            rule: stop.link.item.rule_id(),
            line: stop.item(grammar),
            detail: stop.matched(&run.input),
        };
        let path: Vec<PathRow> = stops[stops.len().saturating_sub(MAX_STOPS)..]
            .iter()
            .map(path_row)
            .collect();
        let headline = Line::mark(false).then(diagnosis::reason(grammar, &run.input, cause));

        let mut answer = Answer::empty(run.clone(), cause.cell(grammar));
        answer.telling = path.len().saturating_sub(1);
        if let Some((rule, question, fails)) = cause.failing_rule(grammar) {
            answer.rows = Answer::rule_by_rule(run, question, budget)?.rows;
            answer.rows.retain(|row| row.rule == rule);
            answer.telling = path.len()
                + answer
                    .rows
                    .iter()
                    .position(|row| row.conjunct == Some(fails))
                    .unwrap_or(0);
        } else if path.is_empty() {
            let whole = Question {
                to: run.input.len(),
                ..answer.question
            };
            answer.rows = Answer::rule_by_rule(run, whole, budget)?.rows;
        }
        Ok(Answer {
            is_cause: true,
            crumbs: diagnosis::crumbs(grammar, cause),
            headline,
            path,
            note: diagnosis::alternatives(grammar, cause),
            ..answer
        })
    }

    /// The place of the first item or repair.
    pub fn first_extra(&self) -> usize {
        self.path.len() + self.rows.len()
    }

    pub fn row(&self, place: usize) -> Option<&Row> {
        self.rows.get(place.checked_sub(self.path.len())?)
    }

    pub fn rule(&self, place: usize) -> Option<RuleId> {
        self.path
            .get(place)
            .map(|row| row.rule)
            .or_else(|| Some(self.row(place)?.rule))
    }

    /// The conjunct at a place. On the heading of a rule, the one that fails speaks for it.
    pub fn conjunct_at(&self, place: usize) -> Option<&Row> {
        let row = self.row(place)?;
        if row.conjunct.is_some() {
            return Some(row);
        }
        let conjuncts = || {
            self.rows
                .iter()
                .filter(|other| other.rule == row.rule && other.conjunct.is_some())
        };
        conjuncts()
            .find(|conjunct| !conjunct.is_satisfied)
            .or_else(|| conjuncts().next())
    }

    /// The cells that a rule builds on.
    pub fn sources(&self, rule: RuleId) -> Vec<Substring> {
        let rows = self.rows.iter().filter(|row| row.rule == rule);
        // Where a conjunct fails, its last part is the one that failed.
        rows.flat_map(|row| {
            &row.parts[..row.parts.len().saturating_sub(row.culprit.is_some().into())]
        })
        .map(|&part| part.into())
        .collect()
    }
}
