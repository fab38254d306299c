//! The shortest strings that symbols derive, and the shortest surroundings that they stand in.

use super::items::{FINISHED, Item, Items, SymbolId};
use crate::grammar::Terminal;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// No longer string is written out. yacc's `error`, which is no string at all, counts as so long.
pub(super) const TOO_LONG: usize = 10_000;

/// The least cost of something, and the item by which it has that.
type Best = Vec<Option<(usize, Item)>>;

pub(super) struct Shortest<'a> {
    items: &'a Items,
    /// For each symbol, the items that have it next.
    pub uses: Vec<Vec<Item>>,
    /// For each nonterminal, the first item of the rule with the shortest string.
    strings: Best,
    /// For each nonterminal, the item that has it next in the shortest surroundings.
    surroundings: Best,
}

/// Dijkstra's algorithm, for any way in which a settled symbol makes offers for others.
fn settle(
    count: usize,
    first: Vec<(usize, SymbolId, Item)>,
    mut offers: impl FnMut(SymbolId, &Best) -> Vec<(usize, SymbolId, Item)>,
) -> Best {
    let mut best: Best = vec![None; count];
    let mut queue: BinaryHeap<_> = first.into_iter().map(Reverse).collect();
    while let Some(Reverse((cost, id, item))) = queue.pop() {
        if best[id as usize].is_none() {
            best[id as usize] = Some((cost, item));
            queue.extend(offers(id, &best).into_iter().map(Reverse));
        }
    }
    best
}

fn total(ids: impl Iterator<Item = SymbolId>, best: &Best) -> Option<usize> {
    let mut costs = ids.map(|id| Some(best[id as usize]?.0));
    costs.try_fold(0, |sum: usize, cost| Some(sum.saturating_add(cost?)))
}

impl<'a> Shortest<'a> {
    pub fn new(items: &'a Items) -> Self {
        let count = items.symbol_count();
        let mut uses = vec![Vec::new(); count];
        for item in items.all().filter(|&it| items.facts(it).next != FINISHED) {
            uses[items.facts(item).next as usize].push(item);
        }
        let start_of = |item: Item| item - items.facts(item).dot;
        let cost = |token| {
            items
                .symbol(token)
                .map_or(0, |it| if it.is_terminal() { 1 } else { TOO_LONG })
        };
        let tokens = (0..=items.end).map(|token| (cost(token), token, 0));
        let is_empty =
            |&item: &Item| items.facts(item).dot == 0 && items.facts(item).next == FINISHED;
        let empty = items
            .all()
            .filter(is_empty)
            .map(|it| (0, items.facts(it).head, it));
        let strings = settle(count, tokens.chain(empty).collect(), |id, best| {
            let offer = |&item: &Item| {
                Some((
                    total(items.rest(start_of(item)), best)?,
                    items.facts(item).head,
                    start_of(item),
                ))
            };
            uses[id as usize].iter().filter_map(offer).collect()
        });
        let surroundings = settle(count, vec![(0, items.top(), 0)], |head, best| {
            let outer = best[head as usize].map_or(0, |(cost, _)| cost);
            let mut offers = Vec::new();
            for &start in items.starts(head) {
                let whole = total(items.rest(start), &strings).unwrap_or(TOO_LONG);
                for (item, id) in (start..).zip(items.rest(start)) {
                    let own = strings[id as usize].map_or(0, |(cost, _)| cost);
                    offers.push((outer.saturating_add(whole.saturating_sub(own)), id, item));
                }
            }
            offers
        });
        Shortest {
            items,
            uses,
            strings,
            surroundings,
        }
    }

    pub fn length(&self, id: SymbolId) -> usize {
        self.strings[id as usize].map_or(TOO_LONG, |(cost, _)| cost.min(TOO_LONG))
    }

    /// The first item of the rule that gives a nonterminal its shortest string.
    pub fn rule(&self, head: SymbolId) -> Option<Item> {
        Some(self.strings[head as usize]?.1)
    }

    /// The symbols before the dot.
    pub fn passed(&self, item: Item) -> impl Iterator<Item = SymbolId> + '_ {
        let dot = self.items.facts(item).dot;
        self.items.rest(item - dot).take(dot as usize)
    }

    /// The shortest string of some symbols. `None` if it is too long.
    pub fn string(&self, ids: &[SymbolId]) -> Option<Vec<Terminal>> {
        if total(ids.iter().copied(), &self.strings)? >= TOO_LONG {
            return None;
        }
        let mut tokens = Vec::new();
        let mut pending: Vec<SymbolId> = ids.iter().rev().copied().collect();
        while let Some(id) = pending.pop() {
            // What vanishes is not gone into, since its tree may be huge.
            if self.items.is_nonterminal(id) && self.length(id) > 0 {
                let body: Vec<SymbolId> = self.items.rest(self.rule(id)?).collect();
                pending.extend(body.iter().rev());
            } else {
                tokens.extend(self.items.symbol(id).and_then(|it| it.terminal()));
            }
        }
        Some(tokens)
    }

    /// The symbols before and after a nonterminal in a shortest sentential form that has it.
    pub fn around(&self, mut head: SymbolId) -> [Vec<SymbolId>; 2] {
        let mut before = Vec::new();
        let mut after = Vec::new();
        while head != self.items.top()
            && let Some((_, item)) = self.surroundings[head as usize]
        {
            before.splice(0..0, self.passed(item));
            after.extend(self.items.rest(item + 1));
            head = self.items.facts(item).head;
        }
        [before, after]
    }

    /// The symbols before a nonterminal, where those derive the shortest string.
    pub fn before(&self, wanted: SymbolId) -> Vec<SymbolId> {
        let items = self.items;
        let best = settle(
            items.symbol_count(),
            vec![(0, items.top(), 0)],
            |head, best| {
                let mut offers = Vec::new();
                for &start in items.starts(head) {
                    let mut cost = best[head as usize].map_or(0, |(cost, _)| cost);
                    for (item, id) in (start..).zip(items.rest(start)) {
                        offers.push((cost, id, item));
                        cost += self.length(id);
                    }
                }
                offers
            },
        );
        let mut before = Vec::new();
        let mut head = wanted;
        while head != items.top()
            && let Some((_, item)) = best[head as usize]
        {
            before.splice(0..0, self.passed(item));
            head = items.facts(item).head;
        }
        before
    }

    /// Symbols that a nonterminal derives, of which the first is this token, and whose string is
    /// shortest.
    pub fn beginning_with(&self, wanted: SymbolId, token: SymbolId) -> Option<Vec<SymbolId>> {
        let items = self.items;
        let best = settle(items.symbol_count(), vec![(0, token, 0)], |id, best| {
            let is_first = |&&item: &&Item| self.passed(item).all(|it| items.is_nullable(it));
            let own = best[id as usize].map_or(0, |(cost, _)| cost);
            let offer = |&item: &Item| {
                let rest: usize = items.rest(item + 1).map(|it| self.length(it)).sum();
                (own + rest, items.facts(item).head, item)
            };
            self.uses[id as usize]
                .iter()
                .filter(is_first)
                .map(offer)
                .collect()
        });
        let mut ids = Vec::new();
        let mut first = wanted;
        while first != token {
            let (_, item) = best[first as usize]?;
            ids.splice(0..0, items.rest(item + 1));
            first = items.facts(item).next;
        }
        ids.insert(0, token);
        Some(ids)
    }
}
