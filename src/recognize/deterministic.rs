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

const FIRST_STACK: usize = 64;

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
    /// A reduction of one symbol, which is the most frequent kind.
    Rename {
        column: u32,
    },
    /// Several moves, by their number in `Table::choices`.
    Choose(u32),
    /// The verdict, or `None` to give up.
    End(Option<bool>),
}

/// So many symbols become the nonterminal of this column.
struct Reduction {
    length: usize,
    column: usize,
}

impl Entry {
    fn reduction(self) -> Option<Reduction> {
        let (length, column) = match self {
            Entry::Reduce { length, column } => (length, column),
            Entry::Rename { column } => (1, column),
            _ => return None,
        };
        Some(Reduction {
            length: length.into(),
            column: column as usize,
        })
    }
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
    let Entry::Go(first) = table.state(vec![trie.grammar.start().0]) else {
        return Ok(None);
    };
    let mut machine = Machine {
        stack: vec![0; FIRST_STACK],
        height: 1,
        state: first,
        fuel: (tokens.len() + trie.nodes.len()).saturating_mul(MAX_REDUCTIONS),
    };
    let end = [Terminal(terminals as u32)];
    for mut stretch in tokens.chunks(TOKENS_BETWEEN_CHECKS).chain([&end[..]]) {
        budget.hold(size_of_val(&machine.stack[..]))?;
        loop {
            stretch = &stretch[machine.run(&table.actions, stretch)..];
            let Some(token) = stretch.first() else { break };
            match machine.careful_move(&mut table, token.index()) {
                Moved::Shifted => stretch = &stretch[1..],
                Moved::Reduced => {}
                Moved::Ended(verdict) => return Ok(verdict),
            }
        }
    }
    Ok(None)
}

/// The parser's stack. Its top is kept apart, so that a unit rule touches no memory of it.
struct Machine {
    /// The states under the top, above one place that is never used. The rest is spare room.
    stack: Vec<u32>,
    height: usize,
    state: u32,
    /// How many more reductions it may make.
    fuel: usize,
}

enum Moved {
    Shifted,
    Reduced,
    Ended(Option<bool>),
}

impl Machine {
    /// Makes the moves that are known and forced, and gives the number of tokens read. It calls
    /// nothing, so all its state stays in registers.
    #[inline(never)]
    fn run(&mut self, actions: &[Entry], tokens: &[Terminal]) -> usize {
        let stack = &mut self.stack[..];
        let mut height = self.height;
        let mut state = self.state;
        let mut fuel = self.fuel;
        let mut below = stack[height - 1];
        let mut read = 0;
        while let Some(token) = tokens.get(read) {
            match actions[state as usize + token.index()] {
                Entry::Go(next) if height < stack.len() => {
                    stack[height] = state;
                    height += 1;
                    below = state;
                    state = next;
                    read += 1;
                }
                Entry::Rename { column } if fuel > 0 => {
                    let Entry::Go(next) = actions[(below + column) as usize] else {
                        break;
                    };
                    state = next;
                    fuel -= 1;
                }
                Entry::Reduce { length, column } if fuel > 0 && height < stack.len() => {
                    // A rule for ε pops nothing, so the top must be on the stack.
                    stack[height] = state;
                    let lower = height + 1 - usize::from(length);
                    let Entry::Go(next) = actions[(stack[lower - 1] + column) as usize] else {
                        break;
                    };
                    height = lower;
                    below = stack[lower - 1];
                    state = next;
                    fuel -= 1;
                }
                _ => break,
            }
        }
        self.height = height;
        self.state = state;
        self.fuel = fuel;
        read
    }

    /// Makes one move, with whatever it needs: a new entry, a trial, or more room.
    fn careful_move(&mut self, table: &mut Table, token: usize) -> Moved {
        if self.height == self.stack.len() {
            self.stack.resize(2 * self.height, 0);
        }
        self.stack[self.height] = self.state;
        let action = match table.action(self.state, token) {
            Entry::Choose(choice) => {
                table.only_survivor(choice as usize, &self.stack[..=self.height], token)
            }
            forced => forced,
        };
        match (action, action.reduction()) {
            (Entry::Go(next), _) => {
                self.height += 1;
                self.state = next;
                Moved::Shifted
            }
            (Entry::End(verdict), _) => Moved::Ended(verdict),
            (_, Some(Reduction { length, column })) if self.fuel > 0 => {
                self.fuel -= 1;
                self.height = self.height + 1 - length;
                let Entry::Go(next) = table.action(self.stack[self.height - 1], column) else {
                    return Moved::Ended(None);
                };
                self.state = next;
                Moved::Reduced
            }
            _ => Moved::Ended(None),
        }
    }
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
            let Some(Reduction { length, column }) = action.reduction() else {
                break;
            };
            // A trial must leave the stack as it is, so it pops its own states first and then only
            // narrows its view.
            let own = self.trial.len().min(length);
            self.trial.truncate(self.trial.len() - own);
            stack = &stack[..stack.len() - (length - own)];
            let below = self.trial.last().unwrap_or(&stack[stack.len() - 1]);
            let Entry::Go(next) = self.action(*below, column) else {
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
        let reduce = |slot: Slot| {
            let column = (self.terminals + 1) as u32 + trie.node(slot).head.0;
            match u16::try_from(trie.node(slot).depth) {
                Ok(1) => Entry::Rename { column },
                Ok(length) => Entry::Reduce { length, column },
                Err(_) => Entry::End(None),
            }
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
