//! The GHR algorithm on origin sets.
//!
//! For each column j and slot (see [`trie`](super::trie)) the engine keeps the set of origins i whose cell (i, j)
//! holds it. Completion is then a union of origin sets, and a conjunction is an intersection. A set is stored as
//! its runs of non-zero 64-bit words, so a sparse chart stays small and a dense one is worked a vector at a time.
//! The diagonal is not stored at all: one bit says that a nonterminal is predicted at a position.

mod column;
mod inbox;
mod store;

pub(super) use column::{Column, Mode};
pub(super) use store::{Held, Origins, Sets, Store};

use super::lookahead::{Lookahead, Next};
use super::trie::{Slot, Trie};
use crate::budget::{Budget, Stop};
use crate::grammar::Terminal;
use store::{NO_SLOT, Run, Wait};

/// A parse in progress.
#[derive(Clone, Debug)]
pub(super) struct Engine {
    pub store: Store,
    column: Column,
    stack: Vec<Slot>,
    /// For each slot, the last dense run that waited in it, and the family of that run.
    families: Vec<(Run, u32)>,
}

impl Engine {
    /// An engine that has read nothing. With `keep`, every column stays readable.
    pub fn new(trie: &Trie, start: Slot, keep: bool, next: Option<Next>) -> Self {
        let store = Store::new(trie.roots, start, keep);
        let mut engine = Engine { store, column: Column::new(trie), stack: Vec::new(), families: Vec::new() };
        engine.predict(trie, start, next);
        engine.store.close_column(false);
        engine
    }

    /// Decides the input with lookahead, or gives `None` once the work on a prefix exceeds `allowance` a token.
    pub fn decide(
        trie: &Trie,
        lookahead: &Lookahead,
        tokens: &[Terminal],
        allowance: usize,
        budget: &Budget,
    ) -> Result<Option<bool>, Stop> {
        let start = trie.grammar.start();
        let mut engine = Engine::new(trie, start.0, false, Some(lookahead.next(tokens.first().copied())));
        let mut checked = 0;
        for (at, &token) in tokens.iter().enumerate() {
            engine.read(trie, token, Some(lookahead.next(tokens.get(at + 1).copied())));
            if engine.store.sets.held.is_empty() && !trie.has_free_rules {
                return Ok(Some(false));
            }
            if engine.column.work > allowance.saturating_mul(at + 64) {
                return Ok(None);
            }
            engine.check(&mut checked, tokens.len(), budget)?;
        }
        let sets = &engine.store.sets;
        let whole = |held: &Held| held.slot == start.0 && held.run.word == 0 && sets.words(&held.run)[0] & 1 == 1;
        Ok(Some(if tokens.is_empty() { trie.grammar.is_nullable(start) } else { sets.held.iter().any(whole) }))
    }

    /// Looks at the budget if enough work has passed since `checked`.
    #[inline]
    pub fn check(&self, checked: &mut usize, total: usize, budget: &Budget) -> Result<(), Stop> {
        if self.column.work - *checked < 1 << 13 {
            return Ok(());
        }
        *checked = self.column.work;
        budget.report(self.store.last(), total);
        budget.hold(self.store.bytes() + self.column.bytes())
    }

    /// Forgets the columns after `last`.
    pub fn truncate(&mut self, last: usize) {
        self.store.truncate(last);
        self.families.clear();
    }

    /// Adds a column. `next` is the token after this one, if lookahead is in use.
    pub fn read(&mut self, trie: &Trie, token: Terminal, next: Option<Next>) {
        let at = self.store.last() + 1;
        if token == Terminal::FOREIGN {
            self.store.foreign.get_or_insert(at);
        }
        let shortened = self.column.fill(trie, &self.store, at, token, Mode { next, shortcuts: true, floor: 0 });
        let first = self.store.open_column();
        // A verdict needs only the sets that a later column reads, and that of the start symbol.
        let (keep, start) = (self.store.keep, self.store.start);
        let is_read = |slot: Slot| {
            slot >= trie.roots
                && !(trie.terminal_edges.get(slot).is_empty() && trie.nonterminal_edges.get(slot).is_empty())
        };
        self.column.drain(&mut self.store.sets, keep, |slot| keep || slot == start || is_read(slot));

        let first_wait = self.store.waits.len();
        for index in first..self.store.sets.held.len() {
            let Held { slot, run } = self.store.sets.held[index];
            let mut family = None;
            for &(symbol, next_node) in if slot < trie.roots { &[] } else { trie.nonterminal_edges.get(slot) } {
                if next.is_none_or(|next| next.starts(symbol)) {
                    let family = *family.get_or_insert_with(|| self.family(trie, slot, run));
                    self.store.waits.push(Wait { symbol, next: next_node, run, top: NO_SLOT, extra: family });
                    self.predict(trie, symbol, next);
                }
            }
        }
        self.store.waits[first_wait..].sort_unstable_by_key(|wait| wait.symbol);
        self.store.close_column(shortened);
        self.add_shortcuts(trie, first_wait, at);
    }

    /// Runs of one family grow from column to column, so that the latest one stands for all the earlier ones.
    /// In a highly ambiguous grammar that saves most unions.
    fn family(&mut self, trie: &Trie, slot: Slot, run: Run) -> u32 {
        if run.length == 1 {
            return 0;
        }
        self.families.resize(trie.nodes.len(), (Run::single(0, 0), 0));
        let (earlier, family) = &mut self.families[slot as usize];
        if *family == 0 || !self.store.sets.includes(&run, earlier) {
            self.store.families += 1;
            *family = self.store.families;
        }
        *earlier = run;
        *family
    }

    #[inline]
    fn predict(&mut self, trie: &Trie, nonterminal: Slot, next: Option<Next>) {
        if !self.store.predict(nonterminal) {
            return;
        }
        self.stack.push(nonterminal);
        while let Some(head) = self.stack.pop() {
            for &inner in trie.predicts.get(head) {
                if next.is_none_or(|next| next.starts(inner)) && self.store.predict(inner) {
                    self.stack.push(inner);
                }
            }
        }
    }

    /// Leo's shortcut: where finishing a nonterminal here can only finish one other, and that one only a third, and
    /// so on, the wait names the top of that chain.
    fn add_shortcuts(&mut self, trie: &Trie, first_wait: usize, at: usize) {
        for index in first_wait..self.store.waits.len() {
            let (store, wait) = (&self.store, self.store.waits[index]);
            let corners = |symbol: Slot, at: usize| {
                trie.nonterminal_corners.get(symbol).iter().filter(move |corner| store.is_predicted(corner.0, at))
            };
            let Some(mut origin) = wait.run.only_origin().filter(|_| trie.node(wait.next).skippable) else { continue };
            if store.waits_for(wait.symbol, at).len() > 1 || corners(wait.symbol, at).next().is_some() {
                continue;
            }
            let mut top = trie.node(wait.next).head.0;
            for _ in 0..trie.roots {
                let mut live = corners(top, origin);
                match (store.waits_for(top, origin), live.next(), live.next()) {
                    _ if (top, origin) == (store.start, 0) => break,
                    ([], Some(&(head, node)), None) if trie.node(node).skippable => top = head,
                    ([above], ..) if above.top != NO_SLOT => {
                        (top, origin) = (above.top, above.extra as usize);
                        break;
                    }
                    _ => break,
                }
            }
            (self.store.waits[index].top, self.store.waits[index].extra) = (top, origin as u32);
        }
    }
}
