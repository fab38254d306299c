//! A shift-reduce pass that decides an input for as long as one token of lookahead leaves no choice.
//!
//! It is an SLR(1) parser whose states are built when the input first reaches them. Where the table offers several
//! moves, it tries each against the stack, and drops those after which the token cannot be read. Every move that it
//! makes is so forced, and both of its answers are right for any context-free grammar. At a real choice it gives up.

use super::lookahead::Lookahead;
use super::trie::{Slot, Trie};
use crate::budget::{Budget, Stop};
use crate::grammar::{Nonterminal, Symbol, Terminal};
use rustc_hash::{FxHashMap, FxHashSet};

const MAX_TABLE_ENTRIES: usize = 1 << 22;

/// A move that is still reducing after so many steps counts as possible.
const TRIAL_STEPS: usize = 32;

/// Stands in the state that follows the start symbol at the bottom of the stack.
const WHOLE: Slot = Slot::MAX;

#[derive(Clone, Copy)]
enum Action {
    Unknown,
    /// A state is the index of its row.
    Go(u32),
    Reduce {
        length: u16,
        column: u32,
    },
    /// Several moves, by their number in `Table::choices`.
    Choose(u32),
    End(Option<bool>),
}

struct Table<'a> {
    trie: &'a Trie,
    lookahead: &'a Lookahead,
    /// A row has the terminals, the end of the input, and the nonterminals.
    actions: Vec<Action>,
    terminals: usize,
    width: usize,
    /// The nodes of each state, predicted roots included.
    states: Vec<Vec<Slot>>,
    rows: FxHashMap<Vec<Slot>, u32>,
    choices: Vec<Vec<Action>>,
    /// The states that a trial has put on top of the stack.
    trial: Vec<u32>,
}

pub(super) fn decide(
    trie: &Trie,
    lookahead: &Lookahead,
    tokens: &[Terminal],
    budget: &Budget,
) -> Result<Option<bool>, Stop> {
    let terminals = trie.grammar.terminals().len();
    let width = terminals + 1 + trie.roots as usize;
    let mut table = Table {
        trie,
        lookahead,
        actions: Vec::new(),
        terminals,
        width,
        states: Vec::new(),
        rows: FxHashMap::default(),
        choices: Vec::new(),
        trial: Vec::new(),
    };
    let Action::Go(mut state) = table.state(vec![trie.grammar.start().0]) else { return Ok(None) };
    let mut stack = vec![state];
    // Useless cyclic rules could reduce for ever. The general engine takes over long before.
    let mut fuel = (tokens.len() + trie.nodes.len()).saturating_mul(64);
    for at in 0..=tokens.len() {
        if at % 65536 == 0 {
            budget.hold(stack.len() * 4)?;
        }
        let column = tokens.get(at).map_or(terminals, |token| token.index());
        loop {
            let action = match table.action(state, column) {
                Action::Choose(choice) => table.only_survivor(choice as usize, &stack, column),
                forced => forced,
            };
            match action {
                Action::Go(next) => {
                    state = next;
                    stack.push(state);
                    break;
                }
                Action::Reduce { length, column } if fuel > 0 => {
                    fuel -= 1;
                    stack.truncate(stack.len() - length as usize);
                    let Action::Go(next) = table.action(stack[stack.len() - 1], column as usize) else {
                        return Ok(None);
                    };
                    state = next;
                    stack.push(state);
                }
                Action::End(verdict) => return Ok(verdict),
                _ => return Ok(None),
            }
        }
    }
    Ok(None)
}

impl Table<'_> {
    #[inline(always)]
    fn action(&mut self, state: u32, column: usize) -> Action {
        match self.actions[state as usize + column] {
            Action::Unknown => self.work_out(state as usize, column),
            known => known,
        }
    }

    #[inline(never)]
    fn only_survivor(&mut self, choice: usize, stack: &[u32], column: usize) -> Action {
        let mut survivor = None;
        for at in 0..self.choices[choice].len() {
            let action = self.choices[choice][at];
            if self.survives(action, stack, column) && survivor.replace(action).is_some() {
                return Action::End(None);
            }
        }
        survivor.unwrap_or(Action::End(Some(false)))
    }

    fn survives(&mut self, mut action: Action, mut stack: &[u32], token: usize) -> bool {
        self.trial.clear();
        for _ in 0..TRIAL_STEPS {
            let Action::Reduce { length, column } = action else { break };
            let own = self.trial.len().min(length.into());
            self.trial.truncate(self.trial.len() - own);
            stack = &stack[..stack.len() - (usize::from(length) - own)];
            let below = self.trial.last().unwrap_or(&stack[stack.len() - 1]);
            let Action::Go(next) = self.action(*below, column as usize) else { return true };
            self.trial.push(next);
            action = self.action(next, token);
        }
        !matches!(action, Action::End(Some(false)))
    }

    #[cold]
    fn work_out(&mut self, row: usize, column: usize) -> Action {
        let (trie, nodes) = (self.trie, &self.states[row / self.width]);
        let token = (column < self.terminals).then_some(Terminal(column as u32));
        let finished = column.checked_sub(self.terminals + 1).map(|index| Nonterminal(index as u32));
        let inner = || nodes.iter().copied().filter(|&slot| slot != WHOLE);
        let symbol = token.map(Symbol::from).or(finished.map(Symbol::from));
        let mut kernel: Vec<Slot> = inner().filter_map(|slot| trie.child(slot, symbol?)).collect();
        kernel.extend((row == 0 && finished == Some(trie.grammar.start())).then_some(WHOLE));
        let next = self.lookahead.next(token);
        let reducible =
            |&slot: &Slot| finished.is_none() && trie.node(slot).finishes && next.continues(trie.node(slot).head.0);
        let reduce = |slot: Slot| match u16::try_from(trie.node(slot).depth) {
            Ok(length) => Action::Reduce { length, column: (self.terminals + 1) as u32 + trie.node(slot).head.0 },
            Err(_) => Action::End(None),
        };
        let mut moves: Vec<Action> = inner().filter(reducible).map(reduce).collect();
        let accepts = symbol.is_none() && nodes.contains(&WHOLE);
        moves.extend((!kernel.is_empty()).then(|| self.state(kernel)));
        let action = match moves[..] {
            _ if accepts => Action::End(Some(true)),
            [] => Action::End(Some(false)),
            [only] => only,
            _ => {
                self.choices.push(moves);
                Action::Choose(self.choices.len() as u32 - 1)
            }
        };
        self.actions[row + column] = action;
        action
    }

    fn state(&mut self, mut kernel: Vec<Slot>) -> Action {
        kernel.sort_unstable();
        if let Some(&row) = self.rows.get(&kernel) {
            return Action::Go(row);
        }
        if self.actions.len() + self.width > MAX_TABLE_ENTRIES {
            return Action::End(None);
        }
        let (mut nodes, mut seen) = (kernel.clone(), kernel.iter().copied().collect::<FxHashSet<Slot>>());
        let mut at = 0;
        while let Some(&slot) = nodes.get(at) {
            nodes.extend(
                self.trie.nonterminal_edges.get(slot).iter().map(|edge| edge.0).filter(|&root| seen.insert(root)),
            );
            at += 1;
        }
        let row = self.actions.len() as u32;
        self.actions.resize(self.actions.len() + self.width, Action::Unknown);
        self.states.push(nodes);
        self.rows.insert(kernel, row);
        Action::Go(row)
    }
}
