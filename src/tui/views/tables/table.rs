//! The page with the table: its cells, the items of a state, and the rules.

use super::grid::{Grid, Place};
use super::page::{self, Built, Page, Setting, Wish};
use crate::budget::Budget;
use crate::export::tables::{json, table_dot, table_latex, table_text};
use crate::grammar::RuleId;
use crate::notation::FileLine;
use crate::present::rich::{Line, Tone, counted};
use crate::present::tables::{conflict, error, numbered_rule};
use crate::tables::{Error, Inner, Move, SymbolId, Table};
use crate::tui::config::{Action, Command, KeyTable, Part, Scope, key};
use crate::tui::paint::area::{
    below, beyond, height, inside, left, padded, row, text_width, top, width,
};
use crate::tui::paint::{Canvas, Scroll, Target, moved};
use crate::tui::runtime::worker::Id;
use crate::tui::workspace::{Figure, Message, Outbox, Subject, Topic};
use ratatui::layout::Rect;
use std::sync::Arc;

pub const KEYS: KeyTable = KeyTable {
    scope: Scope::new("Table"),
    rows: &[
        key(
            Action::Enter,
            "enter",
            "Follow the transition, or explain the conflict",
        )
        .footer("follow"),
        key(Action::Undo, "u backspace", "Go back to where you were").footer("go back"),
        key(Action::Next, "n", "Go to the next conflict").footer("conflict"),
        key(Action::Previous, "N", "Go to the previous conflict"),
        key(Action::Find, "/", "Go to a state or a symbol").footer("find"),
        page::NEXT_METHOD,
        page::NEXT_PAGE,
        page::BACK,
        page::PREVIOUS_METHOD,
        page::PREVIOUS_PAGE,
        page::MORE,
        page::LESS,
    ],
};

/// In a table with more columns, the arrows pass over empty cells.
const MANY_COLUMNS: usize = 40;
const LEAST_DETAIL: usize = 34;
const MAX_CELL_ROWS: usize = 6;
/// The rules get a frame beside the items only where so many rows are left.
const LEAST_RULE_ROWS: usize = 6;

struct Entry {
    line: Line,
    /// The column that the item leads to.
    column: Option<usize>,
    is_lit: bool,
}

#[derive(Default)]
pub struct TablePage {
    place: Place,
    trail: Vec<Place>,
    grid: Grid,
    /// What the three lists below are about.
    described: Option<(Id, Place, usize)>,
    cell: Vec<Line>,
    items: Vec<Entry>,
    lit_rules: Vec<usize>,
    items_scroll: Scroll,
    rules_scroll: Scroll,
}

struct Frames {
    grid: Rect,
    cell: Rect,
    items: Rect,
    rules: Rect,
}

/// An item without as much of its start as would push the dot out of view.
fn around_dot(item: &Line, room: usize) -> Line {
    let dot = item.column_of(Tone::Strong).unwrap_or(0);
    match dot
        .saturating_sub(room * 3 / 5)
        .min((item.width() + 1).saturating_sub(room))
    {
        0 | 1 => item.clone(),
        skipped => Line::dim("…").then(item.beyond(skipped)),
    }
}

impl TablePage {
    pub fn go_to(&mut self, place: Place) {
        self.trail.push(std::mem::replace(&mut self.place, place));
    }

    fn go_to_row(&mut self, built: &Built, row: usize) {
        let column = built.sheet().filled(row).first().copied().unwrap_or(0);
        self.go_to(Place { row, column });
    }

    pub fn seek(&mut self, built: &Built, text: &str, out: &mut Outbox) {
        let sheet = built.sheet();
        let bare = |line: Line| line.to_string().trim_matches('\'').to_owned();
        let text = text.trim().trim_matches('\'');
        if let Some(row) = (0..sheet.row_count()).find(|&row| bare(sheet.row_name(row)) == text) {
            return self.go_to_row(built, row);
        }
        let Some(column) = (0..sheet.column_count()).find(|&it| bare(sheet.header(it)) == text)
        else {
            return out.complain(format!("No row or column is called `{text}`."));
        };
        // The next row that has something there.
        let mut rows = (self.place.row..sheet.row_count()).chain(0..self.place.row);
        let row = rows.find(|&row| !built.table.moves(row, column).is_empty());
        self.go_to(Place {
            row: row.unwrap_or(self.place.row),
            column,
        });
    }

    fn frames(&self, area: Rect, built: &Built) -> Frames {
        let for_detail = LEAST_DETAIL.max(width(area) / 3).min(width(area) / 2);
        let grid = left(
            area,
            Grid::full_width(built)
                .max(LEAST_DETAIL)
                .min(width(area) - for_detail),
        );
        let detail = beyond(area, width(grid));
        let cell = top(detail, self.cell.len().clamp(2, MAX_CELL_ROWS) + 2);
        let rest = below(detail, height(cell));
        let for_items = match self.items.len() {
            0 => 0,
            count if count + 2 + LEAST_RULE_ROWS <= height(rest) => {
                (count + 2).max(height(rest) / 2)
            }
            _ => height(rest),
        };
        Frames {
            grid,
            cell,
            items: top(rest, for_items),
            rules: below(rest, for_items),
        }
    }

    fn describe(&mut self, built: &Built) -> Vec<Line> {
        let sheet = built.sheet();
        let Place { row, column } = self.place;
        let moves = built.table.moves(row, column);
        self.lit_rules = moves.iter().filter_map(|it| it.rule()).collect();
        self.items.clear();
        let mut lines = match &built.table.inner {
            Inner::Ll(_) if built.widths.is_empty() => Vec::new(),
            Inner::Ll(table) => conflict::ll_reasons(table, row, column),
            Inner::Lr(table) => {
                for item in table.state_items(row) {
                    let letter = column as SymbolId;
                    let is_lit = item
                        .next
                        .map_or(item.lookaheads.contains(&letter), |it| it == letter);
                    if is_lit {
                        self.lit_rules.extend(item.dotted.rule.map(|it| it.index()));
                    }
                    let column = item
                        .next
                        .or(item.lookaheads.first().copied())
                        .map(|it| it as usize);
                    self.items.push(Entry {
                        line: sheet.state_item(&item),
                        column,
                        is_lit,
                    });
                }
                moves
                    .iter()
                    .map(|&it| sheet.move_in_words(it))
                    .chain(sheet.decision(row, column))
                    .collect()
            }
        };
        if lines.is_empty() {
            lines.push(Line::dim("empty: the parser would stop with an error"));
        }
        lines
    }

    fn step_sideways(&mut self, built: &Built, is_right: bool) {
        let Place { row, column } = self.place;
        let all = match built.widths.len() {
            few @ ..=MANY_COLUMNS => (0..few).collect(),
            _ => built.sheet().filled(row),
        };
        let mut others = all
            .into_iter()
            .filter(|&it| it != column && (it > column) == is_right);
        self.place.column = if is_right {
            others.next()
        } else {
            others.next_back()
        }
        .unwrap_or(column);
    }

    fn go_to_conflict(&mut self, built: &Built, is_forwards: bool) {
        let all = built.table.conflicts();
        let here = (self.place.row, self.place.column);
        let next = if is_forwards {
            all.iter()
                .find(|it| (it.row, it.column) > here)
                .or(all.first())
        } else {
            all.iter()
                .rfind(|it| (it.row, it.column) < here)
                .or(all.last())
        };
        if let Some(conflict) = next {
            self.go_to(Place {
                row: conflict.row,
                column: conflict.column,
            });
        }
    }

    fn follow(&mut self, built: &Built) -> Option<Wish> {
        let Place { row, column } = self.place;
        let conflicts = built.table.conflicts();
        if let Some(place) = conflicts
            .iter()
            .position(|it| (it.row, it.column) == (row, column))
        {
            return built
                .causes
                .iter()
                .position(|it| it.contains(&place))
                .map(Wish::Cause);
        }
        let grammar = built.table.grammar();
        match *built.table.moves(row, column).first()? {
            Move::Shift(state) | Move::Goto(state) => self.go_to_row(built, state),
            Move::Predict(rule) => {
                let first = grammar.rules()[rule]
                    .symbols()
                    .find_map(|it| it.nonterminal())?;
                self.go_to(Place {
                    row: first.index(),
                    column,
                });
            }
            // The first transition that the reduction can lead to.
            Move::Reduce(rule) => {
                let head = built
                    .sheet()
                    .lr()?
                    .id_of(grammar.rules()[rule].head.into())? as usize;
                let has_goto = |&state: &usize| !built.table.moves(state, head).is_empty();
                let mut states = self
                    .trail
                    .iter()
                    .rev()
                    .map(|it| it.row)
                    .chain(0..built.sheet().row_count());
                let row = states.find(has_goto)?;
                self.go_to(Place { row, column: head });
            }
            _ => {}
        }
        None
    }

    fn draw_lists(&self, built: &Built, canvas: &mut Canvas, frames: &Frames) {
        let title = Line::of(format!("State {}", self.place.row), Tone::Strong);
        let body = canvas.frame(
            frames.items,
            &title,
            &Line::dim(counted(self.items.len(), "item")),
            false,
        );
        for (y, index) in self
            .items_scroll
            .visible(height(body), self.items.len())
            .enumerate()
        {
            let drawn = canvas.line(
                padded(row(body, y)),
                &around_dot(&self.items[index].line, width(padded(body))),
            );
            canvas.target(row(body, y), Target::Row(index));
            if self.items[index].is_lit {
                canvas.mark(drawn, Part::Lit);
            }
        }
        let grammar = built.table.grammar();
        let body = canvas.frame(
            frames.rules,
            &Line::of("Rules", Tone::Strong),
            &Line::default(),
            false,
        );
        for (y, rule) in self
            .rules_scroll
            .visible(height(body), grammar.rules().len())
            .enumerate()
        {
            let drawn = canvas.line(padded(row(body, y)), &numbered_rule(grammar, rule));
            canvas.target(row(body, y), Target::Step(rule));
            if self.lit_rules.contains(&rule) {
                canvas.mark(drawn, Part::Lit);
            }
        }
    }
}

impl Page for TablePage {
    fn keys(&self) -> &'static KeyTable {
        &KEYS
    }

    fn title(&self, _: Setting) -> Line {
        Line::plain("Table")
    }

    fn sync(&mut self, setting: Setting) {
        let Some((id, built)) = setting.built else {
            return;
        };
        if self
            .described
            .is_some_and(|(described, ..)| described != id)
        {
            self.trail.clear();
        }
        self.place.row = self.place.row.min(built.sheet().row_count() - 1);
        self.place.column = self.place.column.min(built.widths.len().saturating_sub(1));
    }

    fn fit(&mut self, setting: Setting) {
        let Some((id, built)) = setting.built else {
            return;
        };
        let room = text_width(self.frames(setting.area, built).cell);
        if self.described.replace((id, self.place, room)) != self.described {
            let lines = self.describe(built);
            self.cell = lines
                .iter()
                .flat_map(|it| setting.context.ruler().wrap(it, room, 2))
                .collect();
            self.items_scroll = Scroll::default();
        }
        let frames = self.frames(setting.area, built);
        self.grid.fit(built, inside(frames.grid), self.place);
        let first_lit = self.items.iter().position(|it| it.is_lit).unwrap_or(0);
        self.items_scroll
            .show(first_lit, height(inside(frames.items)), self.items.len());
        let rules = built.table.grammar().rules().len();
        let wanted = self
            .lit_rules
            .first()
            .copied()
            .unwrap_or(self.rules_scroll.top);
        self.rules_scroll
            .show(wanted, height(inside(frames.rules)), rules);
    }

    fn draw(&self, setting: Setting, canvas: &mut Canvas) {
        let Some((_, built)) = setting.built else {
            return;
        };
        let frames = self.frames(setting.area, built);
        let sheet = built.sheet();
        let size = built
            .table
            .states()
            .map_or(String::new(), |it| format!(" · {}", counted(it, "state")));
        let title = Line::of(setting.method.to_string(), Tone::Strong).with(size, Tone::Dim);
        let body = canvas.frame(frames.grid, &title, &setting.context.staleness(), true);
        self.grid.draw(built, canvas, body, Some(self.place), true);

        let mut title = Line::of("Cell ", Tone::Strong).then(sheet.row_name(self.place.row));
        if !built.widths.is_empty() {
            title = title.say(", ").then(sheet.header(self.place.column));
        }
        let is_conflict = built.table.moves(self.place.row, self.place.column).len() > 1;
        let corner = Line::of(if is_conflict { "conflict" } else { "" }, Tone::Bad);
        let body = canvas.frame(frames.cell, &title, &corner, false);
        canvas.clipped_lines(padded(body), self.cell.clone());
        self.draw_lists(built, canvas, &frames);
    }

    fn can(&self, setting: Setting, action: Action) -> bool {
        match action {
            Action::Undo => !self.trail.is_empty(),
            Action::Next | Action::Previous => {
                setting.built.is_some_and(|(_, it)| !it.causes.is_empty())
            }
            _ => true,
        }
    }

    fn act(
        &mut self,
        setting: Setting,
        Command { action, .. }: Command,
        out: &mut Outbox,
    ) -> Option<Wish> {
        let (_, built) = setting.built?;
        match action {
            Action::Enter => return self.follow(built),
            Action::Undo => self.place = self.trail.pop()?,
            Action::Next | Action::Previous => self.go_to_conflict(built, action == Action::Next),
            Action::Left | Action::Right => self.step_sideways(built, action == Action::Right),
            Action::Find => out.send(Message::prompt(
                "Go to",
                "The number of a state, or a symbol.",
                "",
                super::TablesView::seek,
            )),
            _ => self.place.row = moved(self.place.row, built.sheet().row_count(), action),
        }
        None
    }

    fn click(&mut self, setting: Setting, target: Target) {
        let Some((_, built)) = setting.built else {
            return;
        };
        match target {
            Target::Cell { from, to } => {
                self.place = Place {
                    row: from,
                    column: to,
                }
            }
            Target::Row(index) => {
                self.place.column = self
                    .items
                    .get(index)
                    .and_then(|it| it.column)
                    .unwrap_or(self.place.column);
            }
            // A rule leads to the first cell that uses it.
            Target::Step(rule) => {
                let uses = |place: &Place| {
                    built
                        .table
                        .moves(place.row, place.column)
                        .iter()
                        .any(|it| it.rule() == Some(rule))
                };
                let may_use = |&row: &usize| {
                    built.sheet().lr().is_none_or(|lr| {
                        lr.reductions(row)
                            .any(|it| it.0.map(|it| it.index()) == Some(rule))
                    })
                };
                let cells = |row| {
                    built
                        .sheet()
                        .filled(row)
                        .into_iter()
                        .map(move |column| Place { row, column })
                };
                if let Some(place) = (0..built.sheet().row_count())
                    .filter(may_use)
                    .flat_map(cells)
                    .find(uses)
                {
                    self.go_to(place);
                }
            }
            _ => {}
        }
    }

    fn topic(&self, _: Setting) -> Option<Topic> {
        Some(Topic::Rule(RuleId::new(*self.lit_rules.first()?)))
    }

    fn figures(&self, setting: Setting) -> Vec<Figure> {
        type Print = fn(&Table, &[FileLine], &Budget) -> Result<String, Error>;
        let Some((_, built)) = setting.built else {
            return Vec::new();
        };
        let lines: Arc<[FileLine]> = setting.rule_lines().into();
        let figure = |name, ending, print: Print| {
            let (built, lines) = (built.clone(), lines.clone());
            Figure::new(Subject::Tree, name, ending, move |budget| {
                print(&built.table, &lines, budget).map_err(|why| error(&why))
            })
        };
        vec![
            figure("Parse table as text", "table.txt", table_text),
            figure("Parse table as LaTeX", "table.tex", |table, _, budget| {
                table_latex(table, budget)
            }),
            figure(
                "Parse table as JSON",
                "table.json",
                |table, lines, budget| json::table(table, lines, true, budget),
            ),
            figure("Automaton for Graphviz", "table.dot", |table, _, budget| {
                table_dot(table, budget)
            }),
        ]
    }
}
