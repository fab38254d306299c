//! The first tree by the LALR(1) table.
//!
//! With precedence lines, the first tree is by definition that of the parser that takes the first move
//! of each cell. Without them, a move that is alone in its cell is in every tree. At a cell with
//! several, [`forks`](super::forks) follows them all until one stack is left.

use super::forks::{Forks, Reunion};
use super::{Application, Checkpoint, Outcome, Task};
use crate::budget::Stop;
use crate::grammar::{Grammar, Nonterminal, Symbol, Terminal};
use crate::tables::{LrTable, Move};
use rustc_hash::FxHashMap;

/// A parser whose conflicts are settled may reduce ε for ever. It is given up after so many
/// reductions for each token and each entry of its stack, beside one for each state.
const MAX_REDUCTIONS: usize = 256;

/// A state, as the index of its row.
pub(super) type State = u32;

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Not worked out yet.
    Unknown,
    /// A shift, or the move after a reduction.
    Go(State),
    Reduce(u32),
    Accept,
    Fail,
    /// Several actions, by their number in [`Table::conflicts`].
    Conflict(u32),
}

/// What reducing a rule does.
#[derive(Clone, Copy)]
pub(super) struct Reduction {
    pub length: u32,
    /// That of its head.
    pub column: u32,
}

/// The rows of the LR table that the inputs have reached, laid out for speed. A row has the terminals,
/// any foreign token, the end of the input, and the nonterminals.
pub(super) struct Table {
    actions: Vec<Action>,
    pub conflicts: Vec<Vec<Action>>,
    pub reductions: Vec<Reduction>,
    terminals: usize,
    width: usize,
    /// For each row its state in the LR table, and the reverse.
    sources: Vec<usize>,
    rows: FxHashMap<usize, State>,
    takes_first_move: bool,
}

impl Table {
    #[inline(always)]
    pub fn column(&self, token: Option<&Terminal>) -> u32 {
        token.map_or(self.terminals + 1, |token| {
            token.index().min(self.terminals)
        }) as u32
    }

    #[inline(always)]
    pub fn action(&mut self, source: &LrTable, state: State, column: u32) -> Action {
        match self.actions[(state + column) as usize] {
            Action::Unknown => self.work_out(source, state as usize, column as usize),
            known => known,
        }
    }

    fn state(&mut self, source: usize) -> State {
        *self.rows.entry(source).or_insert_with(|| {
            self.sources.push(source);
            self.actions
                .resize(self.actions.len() + self.width, Action::Unknown);
            (self.actions.len() - self.width) as State
        })
    }

    #[cold]
    fn work_out(&mut self, source: &LrTable, row: usize, column: usize) -> Action {
        let id = match column.checked_sub(self.terminals) {
            None => source.id_of(Symbol::from(Terminal(column as u32))),
            Some(0) => None,
            Some(1) => Some(source.end()),
            Some(place) => source.id_of(Symbol::from(Nonterminal(place as u32 - 2))),
        };
        let moves = id.map(|id| source.moves(self.sources[row / self.width], id as usize));
        let action = |each| match each {
            Move::Shift(next) | Move::Goto(next) => Action::Go(self.state(next)),
            Move::Reduce(rule) => Action::Reduce(rule as u32),
            Move::Accept => Action::Accept,
            _ => Action::Fail,
        };
        let actions: Vec<Action> = moves.into_iter().flatten().map(action).collect();
        let action = if actions.len() > 1 && !self.takes_first_move {
            self.conflicts.push(actions);
            Action::Conflict(self.conflicts.len() as u32 - 1)
        } else {
            actions.first().copied().unwrap_or(Action::Fail)
        };
        self.actions[row + column] = action;
        action
    }
}

/// An entry of the stack: the state after a symbol, and the position there.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub state: State,
    pub at: u32,
}

pub(super) struct Parser {
    table: Table,
    forks: Forks,
    has_repeated_rules: bool,
}

impl Parser {
    pub fn new(grammar: &Grammar) -> Self {
        let terminals = grammar.terminals().len();
        let reduction = |rule: &crate::grammar::Rule| Reduction {
            length: rule.body().len() as u32,
            column: (terminals + 2 + rule.head.index()) as u32,
        };
        let mut table = Table {
            actions: Vec::new(),
            conflicts: Vec::new(),
            reductions: grammar.rules().iter().map(reduction).collect(),
            terminals,
            width: terminals + 2 + grammar.nonterminals().len(),
            sources: Vec::new(),
            rows: FxHashMap::default(),
            takes_first_move: !grammar.written().levels.is_empty(),
        };
        table.state(0);
        Parser {
            table,
            forks: Forks::default(),
            has_repeated_rules: grammar.written().has_repeated_rules,
        }
    }

    pub fn sees_all_trees(&self) -> bool {
        !self.table.takes_first_move && !self.has_repeated_rules
    }

    /// Parses one segment.
    pub fn run(&mut self, task: Task, entries: &mut Vec<Application>) -> Result<Outcome, Stop> {
        let Task {
            trie,
            tokens,
            from,
            budget,
            ..
        } = task;
        let source = trie.bison_table(trie.grammar.start(), budget)?;
        let Some(source) = source.and_then(|table| table.lr()) else {
            return Ok(Outcome::NoTree);
        };
        budget.hold(2 * size_of_val(&self.table.actions[..]))?;
        // Of the positions under the top, it matters only that they are earlier.
        let below = from.stack.iter().map(|&state| Frame { state, at: 0 });
        let mut stack: Vec<Frame> = below.collect();
        let mut state = stack.pop().map_or(0, |top| top.state);
        let mut at = from.at;
        stack.push(Frame {
            state,
            at: at as u32,
        });
        let per_token = MAX_REDUCTIONS + source.state_count();
        let mut most_entries = per_token * (stack.len() + task.pause_at - at);

        let table = &mut self.table;
        let mut column = table.column(tokens.get(at));
        loop {
            match table.action(source, state, column) {
                Action::Go(next) => {
                    at += 1;
                    state = next;
                    stack.push(Frame {
                        state,
                        at: at as u32,
                    });
                }
                Action::Reduce(rule) if entries.len() < most_entries => {
                    let reduction = table.reductions[rule as usize];
                    stack.truncate(stack.len() - reduction.length as usize);
                    let Action::Go(next) =
                        table.action(source, stack[stack.len() - 1].state, reduction.column)
                    else {
                        return Ok(Outcome::NoTree);
                    };
                    state = next;
                    stack.push(Frame {
                        state,
                        at: at as u32,
                    });
                    entries.push(Application::new(rule, false));
                    continue;
                }
                Action::Conflict(_) => {
                    match self
                        .forks
                        .follow(table, source, task, &mut stack, entries)?
                    {
                        Reunion::Joined => {}
                        Reunion::Accepted => return Ok(Outcome::Accepted),
                        Reunion::Never => return Ok(Outcome::NoTree),
                    }
                    let top = stack[stack.len() - 1];
                    (state, at) = (top.state, top.at as usize);
                    most_entries += entries.len();
                    most_entries = most_entries.min(usize::MAX / 2);
                }
                Action::Accept => return Ok(Outcome::Accepted),
                Action::Reduce(_) | Action::Fail | Action::Unknown => return Ok(Outcome::NoTree),
            }
            if at >= task.pause_at {
                let stack = stack.iter().map(|frame| frame.state).collect();
                return Ok(Outcome::Paused(Checkpoint {
                    at,
                    stack,
                    unseen: at,
                }));
            }
            column = table.column(tokens.get(at));
        }
    }
}
