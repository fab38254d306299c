//! The GHR algorithm on sets of origins.
//!
//! # How it works
//!
//! The paper fills a matrix whose cell (i, j) is a set of dotted conjuncts. The engine stores the
//! same facts the other way round: for each column j and dotted conjunct, the set of the rows i
//! that hold it. Such a set is a row of bits, so moving a dot for 64 cells is one `|`, and a
//! conjunction over 64 cells is one `&`.
//!
//! A column is made in three steps:
//!
//! 1. **Scan** (`Column::fill`). What stood before the new token in the last column moves its dot
//!    over it.
//! 2. **Complete** (`Column::fill`). A nonterminal that is finished from origin k wakes whatever
//!    waits for it in column k. That may finish further nonterminals, from the same or from lower
//!    origins.
//! 3. **Predict** (`Engine::read`). What now stands before a nonterminal is filed as a wait, and
//!    that nonterminal is predicted here.
//!
//! # One column, worked
//!
//! Take `S -> S S | a` on `aaa`. After two tokens there are these waits for `S`, and `S` is
//! predicted at 0, 1 and 2:
//!
//! ```text
//! column 1:  S -> S·S  from {0}
//! column 2:  S -> S·S  from {0, 1}
//! ```
//!
//! Column 3 then comes about like this. Each line adds to a set, and only what is new has
//! consequences.
//!
//! ```text
//! scan        S is predicted at 2, and the token is a       S -> a·    gets {2}
//! finish      that is a whole rule                          S          gets {2}
//! complete 2  the corner: S is predicted at 2               S -> S·S   gets {2}
//!             the wait in column 2, in one union            S -> S S·  gets {0, 1}
//! finish      that is a whole rule                          S          gets {0, 1}
//! complete 1  the corner, for both origins in one `&`       S -> S·S   gets {0, 1}
//!             the wait in column 1 brings {0}               nothing new
//! predict     S -> S·S from {0, 1, 2} is filed as a wait, and S is predicted at 3
//! ```
//!
//! `S` is finished from origin 0, so `aaa` is accepted.
//!
//! # Terms
//!
//! - **Slot**: the number under which a set is kept. It is a node of the [`trie`](super::trie),
//!   that is, all the dotted conjuncts with one head and the same symbols before the dot. The slot
//!   of a nonterminal itself holds the origins from which that nonterminal is finished.
//! - **Word**: 64 neighbouring origins, as the bits of a `u64`. Origin i is bit `i % 64` of word `i
//!   / 64`.
//! - **Run**: neighbouring words of one set. Only runs are stored, and not the zeros between them,
//!   so a sparse chart stays small. A run of several words is **dense**.
//! - **Diagonal**: the cells (j, j). They are not stored: one bit says that a nonterminal is
//!   predicted at j.
//! - **Corner**: a symbol with only nullable ones before it in its conjunct. A dot that moves over
//!   a corner leaves the diagonal, so it takes its origins from the bits of prediction, and needs
//!   no wait.
//! - **Wait**: a run of a dotted conjunct that has a nonterminal after its dot, filed under that
//!   nonterminal.
//! - **Family**: dense runs of one slot, in different columns, each of which includes those before
//!   it. The latest then stands for all of them. Above, the wait in column 2 includes that in
//!   column 1, which could be skipped.
//! - **Shortcut**: Leo's. In a right recursion, finishing the innermost nonterminal finishes a
//!   chain of others, one for each level. A wait that knows the top of its chain goes there at
//!   once, and the column is **shortened**: [`Reader`](super::Reader) rebuilds the rest if someone
//!   asks for it.
//! - **Inbox**: origins that have reached a slot, but lie in a lower word than the one that is
//!   being settled.

mod column;
mod inbox;
mod store;

pub(super) use column::{Column, Mode};
pub(super) use store::{Held, Origins, Sets, Store};

use super::lookahead::{Lookahead, Next};
use super::trie::{Slot, Trie};
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::Terminal;
use store::{Family, Hint, Run, Top, Wait};

/// What a column costs the budget, beside the work on its sets.
const STEPS_PER_COLUMN: usize = 8;

/// The first columns of any input may be dear, so an allowance starts with that of so many tokens.
const FREE_TOKENS: usize = 64;

/// The last dense run that waited in a slot.
#[derive(Clone, Copy, Debug)]
struct Ancestor {
    run: Run,
    family: Family,
}

/// A parse in progress.
#[derive(Clone, Debug)]
pub(super) struct Engine {
    pub store: Store,
    column: Column,
    /// Working space of `predict`.
    to_predict: Vec<Slot>,
    /// Indexed by slot, and empty until there is a dense run.
    ancestors: Vec<Option<Ancestor>>,
}

impl Engine {
    /// An engine that has read nothing. With `keep`, every column stays readable.
    pub fn new(trie: &Trie, start: Slot, keep: bool, next: Option<Next>) -> Self {
        let mut engine = Engine {
            store: Store::new(trie.roots, start, keep),
            column: Column::new(trie),
            to_predict: Vec::new(),
            ancestors: Vec::new(),
        };
        engine.predict(trie, start, next);
        engine.store.close_column(false);
        engine
    }

    /// Decides the input with lookahead, or gives `None` once the work on a prefix exceeds
    /// `allowance` a token.
    pub fn decide(
        trie: &Trie,
        lookahead: &Lookahead,
        tokens: &[Terminal],
        allowance: usize,
        budget: &Budget,
    ) -> Result<Option<bool>, Stop> {
        let start = trie.grammar.start();
        if tokens.is_empty() {
            return Ok(Some(trie.grammar.is_nullable(start)));
        }
        let token_at = |at: usize| Some(lookahead.next(tokens.get(at).copied()));
        let mut engine = Engine::new(trie, start.0, false, token_at(0));
        let mut meter = budget.meter();
        for (at, &token) in tokens.iter().enumerate() {
            engine.read_metered(trie, token, token_at(at + 1), tokens.len(), &mut meter)?;
            // A rule with only negated conjuncts can hold over an empty column. Nothing else can.
            if engine.store.sets.held.is_empty() && !trie.has_free_rules {
                return Ok(Some(false));
            }
            if engine.column.work > allowance.saturating_mul(at + FREE_TOKENS) {
                return Ok(None);
            }
        }
        let sets = &engine.store.sets;
        let is_whole = |held: &Held| held.slot == start.0 && sets.starts_at_zero(&held.run);
        Ok(Some(sets.held.iter().any(is_whole)))
    }

    /// Like [`read`](Self::read), as one of `total` tokens. The column is added even where this
    /// fails.
    #[inline]
    pub fn read_metered(
        &mut self,
        trie: &Trie,
        token: Terminal,
        next: Option<Next>,
        total: usize,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let before = self.column.work;
        self.read(trie, token, next);
        meter.spend_holding(STEPS_PER_COLUMN + self.column.work - before, |budget| {
            budget.report(self.store.last(), total);
            self.store.bytes() + self.column.bytes()
        })
    }

    pub fn copy(&self, budget: &Budget) -> Result<Self, Stop> {
        Ok(Engine {
            store: self.store.copy(budget)?,
            column: self.column.clone(),
            to_predict: Vec::new(),
            ancestors: self.ancestors.clone(),
        })
    }

    /// Forgets the columns after `last`.
    pub fn truncate(&mut self, last: usize) {
        self.store.truncate(last);
        // An ancestor may be among the runs that are gone.
        self.ancestors.clear();
    }

    /// Adds a column. `next` is the token after this one, if lookahead is in use.
    pub fn read(&mut self, trie: &Trie, token: Terminal, next: Option<Next>) {
        let at = self.store.last() + 1;
        if token == Terminal::FOREIGN {
            self.store.foreign.get_or_insert(at);
        }
        let mode = Mode {
            next,
            shortcuts: true,
            floor: 0,
        };
        let is_shortened = self.column.fill(trie, &self.store, at, token, mode);

        let first_held = self.store.open_column();
        let keep = self.store.keep;
        let start = self.store.start;
        // A verdict needs only the sets that a later column reads, and that of the start symbol.
        let is_wanted = |slot: Slot| keep || slot == start || trie.goes_on(slot);
        self.column.drain(&mut self.store.sets, keep, is_wanted);

        let first_wait = self.store.waits.len();
        for index in first_held..self.store.sets.held.len() {
            self.file_waits(trie, self.store.sets.held[index], next);
        }
        // The completer finds the waits for a nonterminal by a search.
        self.store.waits[first_wait..].sort_unstable_by_key(|wait| wait.symbol);
        self.store.close_column(is_shortened);

        for index in first_wait..self.store.waits.len() {
            if let Some(top) = self.top_of_chain(trie, &self.store.waits[index], at) {
                self.store.waits[index].hint = Hint::shortcut(top);
            }
        }
    }

    /// Files a run under each nonterminal that can come after its dot, and predicts those.
    #[inline]
    fn file_waits(&mut self, trie: &Trie, Held { slot, run }: Held, next: Option<Next>) {
        if trie.is_root(slot) {
            return;
        }
        let mut hint = None;
        for edge in trie.nonterminal_edges.get(slot) {
            if next.is_none_or(|next| next.starts(edge.symbol)) {
                // All the waits of one run are in one family, so that is looked up once, and only
                // if there is a wait.
                let hint = *hint.get_or_insert_with(|| Hint::family(self.family(trie, slot, run)));
                self.store.waits.push(Wait {
                    symbol: edge.symbol,
                    next: edge.next,
                    run,
                    hint,
                });
                self.predict(trie, edge.symbol, next);
            }
        }
    }

    /// The family of the slot's last dense run if this one includes it, and otherwise a new one. In
    /// a highly ambiguous grammar sets only grow from column to column, and families then save
    /// most unions.
    fn family(&mut self, trie: &Trie, slot: Slot, run: Run) -> Family {
        if !run.is_dense() {
            return Family::NONE;
        }
        self.ancestors.resize(trie.nodes.len(), None);
        let family = match self.ancestors[slot as usize] {
            Some(ancestor) if self.store.sets.includes(&run, &ancestor.run) => ancestor.family,
            _ => self.store.new_family(),
        };
        self.ancestors[slot as usize] = Some(Ancestor { run, family });
        family
    }

    /// Predicts a nonterminal in the open column, and with it the corners of its conjuncts, and
    /// theirs.
    #[inline]
    fn predict(&mut self, trie: &Trie, nonterminal: Slot, next: Option<Next>) {
        if !self.store.predict(nonterminal) {
            return;
        }
        self.to_predict.push(nonterminal);
        while let Some(head) = self.to_predict.pop() {
            for &inner in trie.predicts.get(head) {
                if next.is_none_or(|next| next.starts(inner)) && self.store.predict(inner) {
                    self.to_predict.push(inner);
                }
            }
        }
    }

    /// Leo's shortcut for a wait of column `at`: where finishing its nonterminal can only finish
    /// one other, and that one only a third, and so on, this is the last of them.
    #[inline]
    fn top_of_chain(&self, trie: &Trie, wait: &Wait, at: usize) -> Option<Top> {
        let store = &self.store;
        let live_corners = |symbol: Slot, at: usize| {
            let corners = trie.nonterminal_corners.get(symbol).iter();
            corners.filter(move |corner| store.is_predicted(corner.head, at))
        };
        if !trie.node(wait.next).skippable {
            return None;
        }
        let origin = wait.run.only_origin()?;
        // If anything else here wants the nonterminal, finishing it has more than one effect.
        if store.waits_for(wait.symbol, at).len() > 1
            || live_corners(wait.symbol, at).next().is_some()
        {
            return None;
        }

        let mut head = trie.node(wait.next).head.0;
        // Unit rules pass the chain on within one origin. They may form a cycle, which the bound
        // breaks.
        for _ in 0..trie.roots {
            // The start symbol over a whole prefix is the verdict, and so must never be skipped.
            if head == store.start && origin == 0 {
                break;
            }
            let mut corners = live_corners(head, origin);
            match (
                store.waits_for(head, origin),
                corners.next(),
                corners.next(),
            ) {
                ([], Some(only), None) if trie.node(only.next).skippable => head = only.head,
                // The wait above has been through this search, so each link of a chain is followed
                // once.
                ([above], ..) if above.hint.top().is_some() => return above.hint.top(),
                _ => break,
            }
        }
        Some(Top { head, origin })
    }
}
