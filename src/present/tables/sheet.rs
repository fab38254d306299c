//! A parse table as rows and columns.

use super::{end_sign, item, lookahead, numbered_rule};
use crate::grammar::{Grammar, Nonterminal, Symbol};
use crate::present::rich::{Line, Tone};
use crate::present::show;
use crate::tables::{Inner, LrTable, Move, StateItem, SymbolId, Table, Winner};

/// An item shows so many of its lookaheads.
const MAX_LOOKAHEADS: usize = 12;

#[derive(Clone, Copy)]
pub(crate) struct Sheet<'a>(pub &'a Table);

impl<'a> Sheet<'a> {
    pub fn grammar(self) -> &'a Grammar {
        self.0.grammar()
    }

    pub fn lr(self) -> Option<&'a LrTable> {
        match &self.0.inner {
            Inner::Lr(table) => Some(table),
            Inner::Ll(_) => None,
        }
    }

    pub fn row_count(self) -> usize {
        self.0
            .states()
            .unwrap_or(self.grammar().nonterminals().len())
    }

    pub fn column_count(self) -> usize {
        match &self.0.inner {
            Inner::Ll(table) => table.column_count(),
            Inner::Lr(table) => table.column_count(),
        }
    }

    /// The first column of the nonterminals, in an LR table.
    pub fn first_goto(self) -> Option<usize> {
        Some(self.lr()?.end() as usize + 1)
    }

    /// The columns in which a row has something.
    pub fn filled(self, row: usize) -> Vec<usize> {
        match &self.0.inner {
            Inner::Ll(table) => table.filled(row),
            Inner::Lr(table) => table.filled(row),
        }
    }

    /// The symbols of a column. The end of the input is none.
    pub fn symbols(self, column: usize) -> Vec<Symbol> {
        match &self.0.inner {
            Inner::Ll(table) => table
                .lookahead(column)
                .iter()
                .map(|&it| it.into())
                .collect(),
            Inner::Lr(table) => Vec::from_iter(table.symbol(column as SymbolId)),
        }
    }

    pub fn header(self, column: usize) -> Line {
        lookahead(
            self.grammar(),
            &self.symbols(column),
            super::k_of(self.0.method()),
        )
    }

    pub fn row_name(self, row: usize) -> Line {
        match self.lr() {
            Some(_) => Line::of(row.to_string(), Tone::Strong),
            None => show::symbol(self.grammar(), Nonterminal(row as u32)),
        }
    }

    /// `s4`, `r2`, or `s4/r2` for a conflict. An LL table has the numbers of rules.
    pub fn cell(self, row: usize, column: usize) -> Line {
        let moves = self.0.moves(row, column);
        let entry = |action: &Move| match *action {
            Move::Shift(state) => Line::plain(format!("s{state}")),
            Move::Goto(state) => Line::plain(state.to_string()),
            Move::Reduce(rule) => Line::of(format!("r{rule}"), Tone::Label),
            Move::Predict(rule) => Line::of(rule.to_string(), Tone::Label),
            _ => Line::of("acc", Tone::Good),
        };
        let line = Line::joined(moves.iter().map(entry), "/", Tone::Plain);
        if moves.len() > 1 {
            line.toned(Tone::Bad)
        } else {
            line
        }
    }

    /// A move in words.
    pub fn move_in_words(self, action: Move) -> Line {
        let grammar = self.grammar();
        match action {
            Move::Shift(state) => Line::plain(format!("shift, to state {state}")),
            Move::Goto(state) => Line::plain(format!("go to state {state}")),
            Move::Accept => Line::of("accept", Tone::Good),
            other => match other.rule() {
                Some(rule) => {
                    Line::plain(format!("{} ", other.name())).then(numbered_rule(grammar, rule))
                }
                None => Line::plain(other.name()),
            },
        }
    }

    /// What precedence has done to a cell, if anything.
    pub fn decision(self, row: usize, column: usize) -> Option<Line> {
        let (rule, winner) = self.lr()?.decision(row, column as SymbolId)?;
        let what = match winner {
            Winner::Shift => "precedence prefers this to reducing ",
            Winner::Reduce => "precedence prefers this to the shift, for ",
            Winner::Neither => "an error, by %nonassoc for ",
        };
        Some(Line::dim(what).then(show::bare_rule(self.grammar(), rule)))
    }

    /// An item, and then its lookaheads.
    pub fn state_item(self, own: &StateItem) -> Line {
        let line = item(self.grammar(), own.dotted);
        if own.lookaheads.is_empty() {
            return line;
        }
        let Some(table) = self.lr() else {
            return line;
        };
        let name = |&letter: &SymbolId| match table.symbol(letter) {
            Some(symbol) => show::symbol(self.grammar(), symbol),
            None => end_sign(self.grammar()),
        };
        let shown = Line::joined(
            own.lookaheads.iter().take(MAX_LOOKAHEADS).map(name),
            " ",
            Tone::Plain,
        );
        let more = if own.lookaheads.len() > MAX_LOOKAHEADS {
            " …"
        } else {
            ""
        };
        line.with(format!("   [{shown}{more}]"), Tone::Dim)
    }
}
