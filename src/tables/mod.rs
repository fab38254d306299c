//! FIRST and FOLLOW, LL and LR tables, their conflicts, and the stack machines that run them.
//!
//! ```
//! use gramscope::{budget::Budget, grammar::Grammar, tables::{Ending, Method, Table}};
//!
//! let budget = Budget::default();
//! let grammar: Grammar = "E -> E + a | a".parse()?;
//! assert_eq!(Table::new(&grammar, Method::Ll(1), &budget)?.conflicts().len(), 1);
//!
//! let table = Table::new(&grammar, Method::Lalr, &budget)?;
//! assert_eq!(table.states(), Some(5));
//! let run = table.parse(&grammar.tokenize("a+a")?, &budget)?;
//! assert_eq!(run.ending, Ending::Accepted);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! LL tables are strong LL(k), and take conjunctive and Boolean grammars too. LR tables are for
//! context-free grammars. They are built without the useless symbols, with a rule S′ → S whose
//! reduction at the end of the input is acceptance.

mod automaton;
mod classes;
mod example;
mod full_ll;
mod items;
mod ll;
mod lookaheads;
mod loops;
mod lr;
mod machine;
mod partial_tree;
mod recursion;
mod sets;
mod shift_reduce;
mod shortest;
#[cfg(test)]
mod tests;
mod top_down;
mod unify;

pub(crate) use classes::{Classification, Objection, Standing, classify};
pub use example::Example;
pub(crate) use example::{ConflictSource, Explainer, Interpretation};
pub(crate) use items::{Dotted, SymbolId};
pub(crate) use ll::LlTable;
pub(crate) use lr::{LrTable, StateItem, Winner};
pub(crate) use machine::{BranchState, BranchView, Choices, MachineSnapshot, Stack};
pub use machine::{Ending, Move, Run, Step};
pub(crate) use partial_tree::{PartialNode, PartialTree};
pub(crate) use recursion::left_recursion;
pub use sets::Sets;
pub(crate) use sets::Source;

use crate::budget::{Budget, Stop};
use crate::grammar::{Capability, Grammar, Input, Refusal, Symbol, Terminal};
use std::fmt;

/// A way to build a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Strong LL(k), with so many tokens of lookahead.
    Ll(usize),
    /// LR(0): a finished rule is reduced whatever comes next.
    Lr0,
    /// SLR(1): it is reduced before what may follow its head anywhere.
    Slr,
    /// LALR(1): it is reduced before what may follow in this state.
    Lalr,
    /// Canonical LR(1), whose states differ by their lookaheads too.
    Lr1,
}

impl Method {
    /// The classes that every course asks about.
    pub(crate) const USUAL: [Method; 6] = [
        Method::Ll(1),
        Method::Ll(2),
        Method::Lr0,
        Method::Slr,
        Method::Lalr,
        Method::Lr1,
    ];

    /// bison's method, or else the only one that takes conjunction.
    pub(crate) fn usual_for(grammar: &Grammar) -> Self {
        if grammar.is_context_free() {
            Method::of_bison(grammar)
        } else {
            Method::Ll(1)
        }
    }

    /// The method whose parser acts as bison's does: LALR(1), unless `lr.type` asks for more.
    pub(crate) fn of_bison(grammar: &Grammar) -> Self {
        match &grammar.written().bison {
            Some(settings) if settings.is_canonical() => Method::Lr1,
            _ => Method::Lalr,
        }
    }

    fn capability(self) -> Capability {
        match self {
            Method::Ll(_) => Capability::LlTables,
            Method::Lr0 | Method::Slr | Method::Lalr | Method::Lr1 => Capability::LrTables,
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Method::Ll(k) => write!(out, "LL({k})"),
            Method::Lr0 => out.write_str("LR(0)"),
            Method::Slr => out.write_str("SLR(1)"),
            Method::Lalr => out.write_str("LALR(1)"),
            Method::Lr1 => out.write_str("LR(1)"),
        }
    }
}

/// Why there are no sets, no table or no run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The method does not apply, for this reason.
    #[error("{0}")]
    Refused(String),
    /// The result would pass this limit.
    #[error("{0}")]
    TooLarge(String),
    /// The budget is spent.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// What competes in a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ConflictKind {
    /// A shift, and at least one reduction.
    ShiftReduce,
    /// Several reductions. Accepting counts as one.
    ReduceReduce,
    /// Two rules can begin with the lookahead.
    FirstFirst,
    /// A rule can end, and what follows completes the lookahead.
    FirstFollow,
}

impl ConflictKind {
    /// The name that the JSON has.
    pub fn name(self) -> &'static str {
        match self {
            ConflictKind::ShiftReduce => "shift/reduce",
            ConflictKind::ReduceReduce => "reduce/reduce",
            ConflictKind::FirstFirst => "first/first",
            ConflictKind::FirstFollow => "first/follow",
        }
    }
}

/// A cell that holds more than one action, after precedence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// What competes.
    pub kind: ConflictKind,
    /// The tokens ahead. Where they are fewer than the method looks at, the input ends after them.
    /// yacc's `error` is a nonterminal here.
    pub lookahead: Vec<Symbol>,
    /// The rules that would be predicted, reduced or shifted in, in order.
    pub rules: Vec<usize>,
    /// The state, or the number of the nonterminal.
    pub(crate) row: usize,
    pub(crate) column: usize,
}

/// The conflicts of an LR table as bison counts them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub(crate) struct BisonCount {
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
}

pub(crate) enum Inner {
    Ll(LlTable),
    Lr(LrTable),
}

/// The parse table of a grammar, by one method.
pub struct Table {
    grammar: Grammar,
    method: Method,
    pub(crate) inner: Inner,
    conflicts: Vec<Conflict>,
}

impl fmt::Debug for Table {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "{} table with {} conflicts",
            self.method,
            self.conflicts.len()
        )
    }
}

/// Why a method does not apply. [`Error::Refused`] carries it as text.
#[derive(Debug, thiserror::Error)]
enum Unfit {
    #[error("k must be at least 1")]
    NoLookahead,
    /// The name of the head of such a rule.
    #[error(
        "a rule of `{0}` has only negated conjuncts, so no branch would say where it ends; add a \
         positive one"
    )]
    OnlyNegated(String),
}

impl From<Unfit> for Error {
    fn from(reason: Unfit) -> Self {
        Error::Refused(reason.to_string())
    }
}

impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        Error::Refused(refusal.to_string())
    }
}

impl Table {
    /// Builds the table. Conflicts are no error.
    ///
    /// # Errors
    ///
    /// Refuses a grammar with a control, and for LR any that is not context-free. Gives up past
    /// 100,000 states or five million strings in the sets, and stops where the budget is spent.
    pub fn new(grammar: &Grammar, method: Method, budget: &Budget) -> Result<Self, Error> {
        grammar.require(method.capability())?;
        let (inner, conflicts) = if let Method::Ll(k) = method {
            let table = LlTable::new(Sets::new(grammar, k, budget)?, budget)?;
            let conflicts = table.conflicts();
            (Inner::Ll(table), conflicts)
        } else {
            let table = LrTable::new(grammar, method, budget)?;
            let conflicts = table.conflicts(budget)?;
            (Inner::Lr(table), conflicts)
        };
        Ok(Table {
            grammar: match &inner {
                Inner::Ll(table) => table.sets.grammar.clone(),
                Inner::Lr(_) => grammar.clone(),
            },
            method,
            inner,
            conflicts,
        })
    }

    /// The number of states of an LR table.
    pub fn states(&self) -> Option<usize> {
        match &self.inner {
            Inner::Ll(_) => None,
            Inner::Lr(table) => Some(table.state_count()),
        }
    }

    /// The conflicts, row by row.
    pub fn conflicts(&self) -> &[Conflict] {
        &self.conflicts
    }

    /// An example of a conflict of this table. The search has a limit of its own, and a spent
    /// budget only makes it find less.
    pub fn explain(&self, conflict: &Conflict, budget: &Budget) -> Example {
        Explainer::new(self).explain(conflict, budget)
    }

    /// Runs the stack machine. At a conflict it shifts, or else takes the earlier rule.
    ///
    /// # Errors
    ///
    /// Refuses a rule that has only negated conjuncts, and stops where the budget is spent.
    pub fn parse(&self, input: &Input, budget: &Budget) -> Result<Run, Error> {
        self.run(input.tokens(), &Choices::default(), budget)
    }

    pub(crate) fn run(
        &self,
        tokens: &[Terminal],
        choices: &Choices,
        budget: &Budget,
    ) -> Result<Run, Error> {
        machine::run(&mut *self.machine(tokens, choices)?, budget)
    }

    /// Shows each snapshot of a run to `visit`, from the start on, for as long as that says so.
    pub(crate) fn replay(
        &self,
        tokens: &[Terminal],
        choices: &Choices,
        budget: &Budget,
        visit: &mut dyn FnMut(usize, &dyn machine::Machine) -> bool,
    ) -> Result<(), Error> {
        let mut machine = self.machine(tokens, choices)?;
        let mut meter = budget.meter();
        let mut steps = 0;
        while visit(steps, &*machine) && machine.step(&mut meter)?.is_some() {
            steps += 1;
        }
        Ok(())
    }

    fn machine<'a>(
        &'a self,
        tokens: &'a [Terminal],
        choices: &'a Choices,
    ) -> Result<Box<dyn machine::Machine + 'a>, Error> {
        Ok(match &self.inner {
            Inner::Ll(table) => Box::new(top_down::TopDown::new(table, tokens, choices)?),
            Inner::Lr(table) => Box::new(shift_reduce::ShiftReduce::new(table, tokens, choices)),
        })
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub(crate) fn lr(&self) -> Option<&LrTable> {
        match &self.inner {
            Inner::Lr(table) => Some(table),
            Inner::Ll(_) => None,
        }
    }

    pub(crate) fn method(&self) -> Method {
        self.method
    }

    /// The conflicts, by their places in [`conflicts`](Self::conflicts), in groups that have one
    /// cause: the same rules are to be reduced or predicted, whatever the state and the lookahead.
    pub(crate) fn causes(&self) -> Vec<Vec<usize>> {
        let mut numbers = rustc_hash::FxHashMap::default();
        let mut groups: Vec<Vec<usize>> = Vec::new();
        for (place, conflict) in self.conflicts.iter().enumerate() {
            let mut moves = self.moves(conflict.row, conflict.column);
            moves.retain(|it| !matches!(it, Move::Shift(_)));
            let number = *numbers
                .entry((conflict.kind, moves))
                .or_insert(groups.len());
            if number == groups.len() {
                groups.push(Vec::new());
            }
            groups[number].push(place);
        }
        groups
    }

    /// A cell with a shift and three reductions is one conflict here. To bison it is one
    /// shift/reduce conflict, and a reduce/reduce conflict for each reduction after the first.
    pub(crate) fn bison_count(&self) -> BisonCount {
        let mut count = BisonCount::default();
        for conflict in &self.conflicts {
            let moves = self.moves(conflict.row, conflict.column);
            // bison shifts the end of the input where this table accepts.
            let reductions = moves
                .iter()
                .filter(|it| matches!(it, Move::Reduce(_)))
                .count();
            count.shift_reduce += usize::from(reductions < moves.len());
            count.reduce_reduce += reductions.saturating_sub(1);
        }
        count
    }

    /// Whether the grammar of a strong LL(k) table with conflicts is LL(k) all the same. `None` for
    /// any other table, and where that was not decided.
    pub(crate) fn is_full_ll(&self, budget: &Budget) -> Option<bool> {
        match (&self.inner, self.method) {
            (Inner::Ll(table), Method::Ll(2..))
                if !self.conflicts.is_empty() && self.grammar.is_context_free() =>
            {
                full_ll::decide(&table.sets, budget).ok()
            }
            _ => None,
        }
    }

    /// What a cell holds, with what the machine does by default first.
    pub(crate) fn moves(&self, row: usize, column: usize) -> Vec<Move> {
        match &self.inner {
            Inner::Ll(table) => table.moves(row, column),
            Inner::Lr(table) => table.moves(row, column),
        }
    }
}
