//! Whether what follows a conflict of an LR table always tells its moves apart.
//!
//! Two trees of a word are two runs of the parser, which part at some conflict and then read the same
//! tokens to the end. So both moves are followed side by side, with only the top few states of each
//! stack. Under those, any state may lie that leads there. If no tokens take both to acceptance, the
//! conflict makes no word ambiguous. This covers LR(k), and also lookahead of no bounded length
//! (Bermudez and Schimpf, 1990).

use crate::budget::{Budget, Meter, Stop};
use crate::tables::{LrTable, Move, Table};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// So many states of a stack are kept, in one try after another.
const DEPTHS: [usize; 4] = [1, 3, 6, 12];
/// A try is given up after so many pairs of stacks.
const MAX_PAIRS: usize = 30_000;

/// The top of a stack. The empty one has accepted.
type Top = Vec<u32>;

struct Walker<'a> {
    table: &'a Table,
    lr: &'a LrTable,
    /// For each state, those with a transition to it.
    below: Vec<Vec<u32>>,
    depth: usize,
    /// The tops after a token, by the top before it and the token's column.
    known: FxHashMap<(Top, usize), Rc<[Top]>>,
    meter: Meter,
}

impl Walker<'_> {
    fn pushed(&self, top: &[u32], state: usize) -> Top {
        let kept = &top[(top.len() + 1).saturating_sub(self.depth)..];
        kept.iter().copied().chain([state as u32]).collect()
    }

    fn reduced(&self, top: &[u32], rule: usize) -> Vec<Top> {
        let rule = &self.table.grammar().rules()[rule];
        let length = rule.body().len();
        let mut bases = vec![top[..top.len().saturating_sub(length).max(1)].to_vec()];
        for _ in top.len()..=length {
            bases = bases
                .iter()
                .flat_map(|base| &self.below[base[0] as usize])
                .map(|&it| vec![it])
                .collect();
            bases.sort_unstable();
            bases.dedup();
        }
        let after = |base: &Top| {
            Some(self.pushed(
                base,
                self.lr.after(*base.last()? as usize, rule.head.into())?,
            ))
        };
        bases.iter().filter_map(after).collect()
    }

    /// The tops once the token of a column is read, where these are the first moves.
    fn after_moves(
        &mut self,
        top: &Top,
        moves: Vec<Move>,
        column: usize,
    ) -> Result<Vec<Top>, Stop> {
        let mut read = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(top.clone(), moves)];
        while let Some((top, moves)) = pending.pop() {
            self.meter.spend(12)?;
            for each in moves {
                match each {
                    Move::Shift(state) => read.push(self.pushed(&top, state)),
                    Move::Accept => read.push(Top::new()),
                    Move::Reduce(rule) => {
                        let new = self
                            .reduced(&top, rule)
                            .into_iter()
                            .filter(|it| seen.insert(it.clone()));
                        pending.extend(
                            new.map(|top| {
                                (self.lr.moves(top[top.len() - 1] as usize, column), top)
                            })
                            .map(|(moves, top)| (top, moves)),
                        );
                    }
                    _ => {}
                }
            }
        }
        read.sort_unstable();
        read.dedup();
        Ok(read)
    }

    fn after(&mut self, top: &Top, column: usize) -> Result<Rc<[Top]>, Stop> {
        let key = (top.clone(), column);
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        let moves = self.lr.moves(top[top.len() - 1] as usize, column);
        let read: Rc<[Top]> = self.after_moves(top, moves, column)?.into();
        self.known.insert(key, read.clone());
        Ok(read)
    }

    /// Whether it is sure that no two moves of a conflict can both lead to acceptance.
    fn settles_all(&mut self) -> Result<bool, Stop> {
        let mut seen: FxHashSet<[Top; 2]> = FxHashSet::default();
        let mut pending: Vec<[Top; 2]> = Vec::new();
        let mut add = |ours: &[Top], theirs: &[Top], pending: &mut Vec<[Top; 2]>| {
            let pairs = ours.iter().flat_map(|one| {
                theirs
                    .iter()
                    .map(move |other| [one.min(other).clone(), one.max(other).clone()])
            });
            pending.extend(
                pairs
                    .take(MAX_PAIRS + 1)
                    .filter(|pair| seen.insert(pair.clone())),
            );
            seen.len() <= MAX_PAIRS && ours.len() * theirs.len() <= MAX_PAIRS
        };
        for conflict in self.table.conflicts() {
            let top = vec![conflict.row as u32];
            let mut ways: Vec<Vec<Top>> = Vec::new();
            for each in self.lr.moves(conflict.row, conflict.column) {
                let tops = self.after_moves(&top, vec![each], conflict.column)?;
                if !ways.iter().all(|earlier| add(earlier, &tops, &mut pending)) {
                    return Ok(false);
                }
                ways.push(tops);
            }
        }
        while let Some([one, other]) = pending.pop() {
            // From equal tops both go the same way, and every state has a way to acceptance.
            if one == other {
                return Ok(false);
            }
            for column in 0..=self.lr.end() as usize {
                let ours = self.after(&one, column)?;
                let theirs = if ours.is_empty() {
                    ours.clone()
                } else {
                    self.after(&other, column)?
                };
                self.meter.spend(4 + 6 * ours.len() * theirs.len())?;
                if !add(&ours, &theirs, &mut pending) {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}

pub(super) fn settles_all(table: &Table, budget: &Budget) -> Result<bool, Stop> {
    let Some(lr) = table.lr() else {
        return Ok(false);
    };
    let mut below = vec![Vec::new(); lr.state_count()];
    for state in 0..lr.state_count() {
        lr.edges(state)
            .for_each(|(_, to)| below[to].push(state as u32));
    }
    let mut walker = Walker {
        table,
        lr,
        below,
        depth: 0,
        known: FxHashMap::default(),
        meter: budget.meter(),
    };
    for depth in DEPTHS {
        walker.depth = depth;
        walker.known.clear();
        if walker.settles_all()? {
            return Ok(true);
        }
    }
    Ok(false)
}
