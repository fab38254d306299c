//! A shift-reduce pass that decides an input for as long as one token of lookahead leaves no
//! choice.
//!
//! It is an SLR(1) parser whose states are built when the input first reaches them. Where the table
//! offers several moves, it tries each against the stack, and drops those after which the token
//! cannot be read. Every move that it makes is so forced, and both of its answers are right for any
//! context-free grammar. At a real choice it gives up.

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

/// Useless cyclic rules could reduce for ever. After so many reductions a token, the general engine
/// takes over.
const MAX_REDUCTIONS: usize = 64;
const TOKENS_BETWEEN_CHECKS: usize = 1 << 16;

/// An entry of the table.
#[derive(Clone, Copy)]
enum Entry {
    /// Not worked out yet.
    Unknown,
    /// A state is the index of its row.
    Go(u32),
    Reduce {
        length: u16,
        column: u32,
    },
    /// Several moves, by their number in `Table::choices`.
    Choose(u32),
    /// The verdict, or `None` to give up.
    End(Option<bool>),
}

struct Table<'a> {
    trie: &'a Trie,
    lookahead: &'a Lookahead,
    /// A row has the terminals, the end of the input, and the nonterminals.
    actions: Vec<Entry>,
    terminals: usize,
    width: usize,
    /// The nodes of each state, predicted roots included.
    states: Vec<Vec<Slot>>,
    rows: FxHashMap<Vec<Slot>, u32>,
    choices: Vec<Vec<Entry>>,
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
    let Entry::Go(mut state) = table.state(vec![trie.grammar.start().0]) else {
        return Ok(None);
    };
    let mut stack = vec![state];
    let mut fuel = (tokens.len() + trie.nodes.len()).saturating_mul(MAX_REDUCTIONS);
    for at in 0..=tokens.len() {
        if at % TOKENS_BETWEEN_CHECKS == 0 {
            budget.hold(size_of_val(&stack[..]))?;
        }
        let column = tokens.get(at).map_or(terminals, |token| token.index());
        loop {
            let action = match table.action(state, column) {
                Entry::Choose(choice) => table.only_survivor(choice as usize, &stack, column),
                forced => forced,
            };
            match action {
                Entry::Go(next) => {
                    state = next;
                    stack.push(state);
                    break;
                }
                Entry::Reduce { length, column } if fuel > 0 => {
                    fuel -= 1;
                    stack.truncate(stack.len() - length as usize);
                    let Entry::Go(next) = table.action(stack[stack.len() - 1], column as usize)
                    else {
                        return Ok(None);
                    };
                    state = next;
                    stack.push(state);
                }
                Entry::End(verdict) => return Ok(verdict),
                _ => return Ok(None),
            }
        }
    }
    Ok(None)
}

impl Table<'_> {
    #[inline(always)]
    fn action(&mut self, state: u32, column: usize) -> Entry {
        match self.actions[state as usize + column] {
            Entry::Unknown => self.work_out(state as usize, column),
            known => known,
        }
    }

    /// The one move of a choice after which the token can still be read. With several, the pass
    /// gives up.
    #[inline(never)]
    fn only_survivor(&mut self, choice: usize, stack: &[u32], column: usize) -> Entry {
        let mut survivor = None;
        for at in 0..self.choices[choice].len() {
            let action = self.choices[choice][at];
            if self.survives(action, stack, column) && survivor.replace(action).is_some() {
                return Entry::End(None);
            }
        }
        survivor.unwrap_or(Entry::End(Some(false)))
    }

    fn survives(&mut self, mut action: Entry, mut stack: &[u32], token: usize) -> bool {
        self.trial.clear();
        for _ in 0..TRIAL_STEPS {
            let Entry::Reduce { length, column } = action else {
                break;
            };
            // A trial must leave the stack as it is, so it pops its own states first and then only
            // narrows its view.
            let own = self.trial.len().min(length.into());
            self.trial.truncate(self.trial.len() - own);
            stack = &stack[..stack.len() - (usize::from(length) - own)];
            let below = self.trial.last().unwrap_or(&stack[stack.len() - 1]);
            let Entry::Go(next) = self.action(*below, column as usize) else {
                return true;
            };
            self.trial.push(next);
            action = self.action(next, token);
        }
        !matches!(action, Entry::End(Some(false)))
    }

    #[cold]
    fn work_out(&mut self, row: usize, column: usize) -> Entry {
        let trie = self.trie;
        let nodes = &self.states[row / self.width];
        let token = (column < self.terminals).then_some(Terminal(column as u32));
        let finished = column
            .checked_sub(self.terminals + 1)
            .map(|index| Nonterminal(index as u32));
        let inner = || nodes.iter().copied().filter(|&slot| slot != WHOLE);
        let symbol = token.map(Symbol::from).or(finished.map(Symbol::from));
        let mut kernel: Vec<Slot> = inner()
            .filter_map(|slot| trie.child(slot, symbol?))
            .collect();
        if row == 0 && finished == Some(trie.grammar.start()) {
            kernel.push(WHOLE);
        }
        let next = self.lookahead.next(token);
        let reducible = |&slot: &Slot| {
            finished.is_none() && trie.node(slot).finishes && next.continues(trie.node(slot).head.0)
        };
        let reduce = |slot: Slot| match u16::try_from(trie.node(slot).depth) {
            Ok(length) => Entry::Reduce {
                length,
                column: (self.terminals + 1) as u32 + trie.node(slot).head.0,
            },
            Err(_) => Entry::End(None),
        };
        let mut moves: Vec<Entry> = inner().filter(reducible).map(reduce).collect();
        let accepts = symbol.is_none() && nodes.contains(&WHOLE);
        if !kernel.is_empty() {
            moves.push(self.state(kernel));
        }
        let action = match moves[..] {
            _ if accepts => Entry::End(Some(true)),
            [] => Entry::End(Some(false)),
            [only] => only,
            _ => {
                self.choices.push(moves);
                Entry::Choose(self.choices.len() as u32 - 1)
            }
        };
        self.actions[row + column] = action;
        action
    }

    /// The move to the state with this kernel, which is added if it is new.
    fn state(&mut self, mut kernel: Vec<Slot>) -> Entry {
        kernel.sort_unstable();
        if let Some(&row) = self.rows.get(&kernel) {
            return Entry::Go(row);
        }
        if self.actions.len() + self.width > MAX_TABLE_ENTRIES {
            return Entry::End(None);
        }
        let mut nodes = kernel.clone();
        let mut seen = kernel.iter().copied().collect::<FxHashSet<Slot>>();
        let mut at = 0;
        while let Some(&slot) = nodes.get(at) {
            nodes.extend(
                self.trie
                    .nonterminal_edges
                    .get(slot)
                    .iter()
                    .map(|edge| edge.symbol)
                    .filter(|&root| seen.insert(root)),
            );
            at += 1;
        }
        let row = self.actions.len() as u32;
        self.actions
            .resize(self.actions.len() + self.width, Entry::Unknown);
        self.states.push(nodes);
        self.rows.insert(kernel, row);
        Entry::Go(row)
    }
}
