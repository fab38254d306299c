//! What the pages of the Tables view have in common.

use crate::budget::Budget;
use crate::grammar::Grammar;
use crate::notation::FileLine;
use crate::present::rich::Line;
use crate::present::tables::remarks;
use crate::present::tables::sheet::Sheet;
use crate::tables::{Classification, Error, Method, Table};
use crate::tui::config::{Action, Command, KeyRow, KeyTable, key};
use crate::tui::paint::{Canvas, Target};
use crate::tui::runtime::worker::Id;
use crate::tui::workspace::Revised;
use crate::tui::workspace::{Context, Figure, Outbox, PaneId, Topic};
use ratatui::layout::Rect;
use std::sync::Arc;

pub const ID: PaneId = PaneId("tables");

// The keys that every page has.
pub const NEXT_PAGE: KeyRow = key(Action::NextPage, "tab", "Next page").footer("page");
pub const PREVIOUS_PAGE: KeyRow = key(Action::PreviousPage, "shift-tab", "Previous page");
pub const NEXT_METHOD: KeyRow = key(Action::NextMethod, "m ]", "Next method").footer("method");
pub const PREVIOUS_METHOD: KeyRow = key(Action::PreviousMethod, "M [", "Previous method");
pub const MORE: KeyRow = key(Action::More, "+ =", "One more token of lookahead, by LL(k)");
pub const LESS: KeyRow = key(Action::Less, "-", "One token of lookahead less");
pub const BACK: KeyRow = key(Action::Back, "esc", "Back to the panes").footer("back");

/// A header or a cell is cut to so many columns.
const MAX_CELL: usize = 16;

/// A table, and what it takes to show it.
pub struct Built {
    pub table: Table,
    pub causes: Vec<Vec<usize>>,
    pub remarks: Vec<Line>,
    pub widths: Vec<usize>,
    pub name_width: usize,
}

impl Built {
    pub fn new(grammar: &Grammar, method: Method, budget: &Budget) -> Result<Arc<Self>, Error> {
        let table = Table::new(grammar, method, budget)?;
        let (sheet, grammar) = (Sheet(&table), table.grammar());
        // Measuring a million cells would take longer than building them.
        let largest = table.states().unwrap_or(0).max(grammar.rules().len());
        let usual = largest.to_string().len() + usize::from(table.states().is_some());
        let width = |column: usize| sheet.header(column).width().max(usual);
        let mut widths: Vec<usize> = (0..sheet.column_count()).map(width).collect();
        for conflict in table.conflicts() {
            let width = &mut widths[conflict.column];
            *width = (*width).max(sheet.cell(conflict.row, conflict.column).width());
        }
        if let Some(end) = sheet.first_goto().map(|first| &mut widths[first - 1]) {
            *end = (*end).max("acc".len());
        }
        let names = (0..sheet.row_count()).map(|row| sheet.row_name(row).width());
        Ok(Arc::new(Built {
            causes: table.causes(),
            remarks: remarks::of_table(&table, budget),
            widths: widths
                .into_iter()
                .map(|width| width.min(MAX_CELL))
                .collect(),
            name_width: names.max().unwrap_or(1).min(MAX_CELL + MAX_CELL / 2),
            table,
        }))
    }

    pub fn sheet(&self) -> Sheet<'_> {
        Sheet(&self.table)
    }
}

/// All that a page may read.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub context: &'a Context<'a>,
    /// Below the strip of pages and methods.
    pub area: Rect,
    pub method: Method,
    pub classes: Option<&'a [Classification]>,
    /// The table, and the id that names it.
    pub built: Option<(Id, &'a Arc<Built>)>,
}

impl Setting<'_> {
    /// The file and the line of each rule.
    pub fn rule_lines(&self) -> Vec<FileLine> {
        let lines = |read: &Revised| {
            read.reading
                .source
                .rule_lines(&self.context.document.name(), &read.text)
        };
        self.context
            .analysis
            .last_good()
            .map(lines)
            .unwrap_or_default()
    }
}

/// What a page asks of the view.
pub enum Wish {
    /// The table of this method.
    Table(Method),
    Cell {
        row: usize,
        column: usize,
    },
    /// The explanation of this cause of conflicts.
    Cause(usize),
}

pub trait Page {
    fn keys(&self) -> &'static KeyTable;

    fn title(&self, setting: Setting) -> Line;

    /// Whether it has nothing to show until the table is there.
    fn needs_table(&self) -> bool {
        true
    }

    fn sync(&mut self, _setting: Setting) {}

    fn fit(&mut self, setting: Setting);

    fn draw(&self, setting: Setting, canvas: &mut Canvas);

    fn can(&self, _setting: Setting, _action: Action) -> bool {
        true
    }

    fn act(&mut self, setting: Setting, command: Command, out: &mut Outbox) -> Option<Wish>;

    fn click(&mut self, _setting: Setting, _target: Target) {}

    /// The rule or the name at its cursor.
    fn topic(&self, _setting: Setting) -> Option<Topic> {
        None
    }

    fn figures(&self, _setting: Setting) -> Vec<Figure> {
        Vec::new()
    }
}
