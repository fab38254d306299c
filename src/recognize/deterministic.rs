//! A shift-reduce pass that decides an input for as long as one token of lookahead leaves no choice.
//!
//! It is an SLR(1) parser whose states are built when the input first reaches them. Every move that it makes is
//! forced, so both of its answers are right for any context-free grammar. At the first choice it gives up.

use super::lookahead::Lookahead;
use super::trie::{Slot, Trie};
use crate::budget::{Budget, Stop};
use crate::grammar::{Nonterminal, Symbol, Terminal};
use rustc_hash::{FxHashMap, FxHashSet};

const MAX_TABLE_ENTRIES: usize = 1 << 22;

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
            match table.action(state, column) {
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
        let reductions: Vec<Slot> = inner().filter(reducible).collect();
        let action = match (&kernel[..], &reductions[..]) {
            _ if symbol.is_none() && nodes.contains(&WHOLE) => Action::End(Some(true)),
            ([], []) => Action::End(Some(false)),
            (_, []) => self.state(kernel),
            ([], &[only]) => match u16::try_from(trie.node(only).depth) {
                Ok(length) => Action::Reduce { length, column: (self.terminals + 1) as u32 + trie.node(only).head.0 },
                Err(_) => Action::End(None),
            },
            _ => Action::End(None),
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
