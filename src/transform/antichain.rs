//! Sets of rules without the contradictory ones, and without those that another implies.
//!
//! Removing ε and unit conjuncts multiplies rules. Dropping these as soon as they appear is what
//! keeps both removals practical.

use super::{Error, Limit};
use crate::grammar::{Conjunct, Symbol, Terminal};
use rustc_hash::{FxHashMap, FxHashSet};

/// A right side, as the sorted numbers of its conjuncts in a [`Bodies`].
pub(super) type RightSide = Vec<u32>;

/// What every string that a conjunct derives has in common.
#[derive(Clone, Copy)]
struct Outline {
    shortest: usize,
    longest: usize,
    first: Option<Terminal>,
    last: Option<Terminal>,
}

/// Numbers the bodies of conjuncts, so that right sides are small and quick to compare.
pub(super) struct Bodies<'a> {
    list: Vec<Vec<Symbol>>,
    /// One for each body.
    outlines: Vec<Outline>,
    numbers: FxHashMap<Vec<Symbol>, u32>,
    nullable: Box<dyn Fn(Symbol) -> bool + 'a>,
}

impl<'a> Bodies<'a> {
    /// `nullable` says which nonterminals may derive ε in the grammar that is being built.
    pub fn new(nullable: impl Fn(Symbol) -> bool + 'a) -> Self {
        Bodies {
            list: Vec::new(),
            outlines: Vec::new(),
            numbers: FxHashMap::default(),
            nullable: Box::new(nullable),
        }
    }

    pub fn number(&mut self, body: &[Symbol]) -> u32 {
        if let Some(&number) = self.numbers.get(body) {
            return number;
        }
        let outline = Outline {
            shortest: body
                .iter()
                .filter(|&&symbol| symbol.is_terminal() || !(self.nullable)(symbol))
                .count(),
            longest: if body.iter().all(|symbol| symbol.is_terminal()) {
                body.len()
            } else {
                usize::MAX
            },
            first: body.first().and_then(|symbol| symbol.terminal()),
            last: body.last().and_then(|symbol| symbol.terminal()),
        };
        let number = self.list.len() as u32;
        self.list.push(body.to_vec());
        self.outlines.push(outline);
        self.numbers.insert(body.to_vec(), number);
        number
    }

    pub fn conjuncts(&self, side: &RightSide) -> Vec<Conjunct> {
        side.iter()
            .map(|&number| Conjunct::positive(self.list[number as usize].clone()))
            .collect()
    }

    /// Whether no string can satisfy both: they disagree on the first letter, the last, or the
    /// length.
    fn contradict(&self, one: u32, other: u32) -> bool {
        let a = self.outlines[one as usize];
        let b = self.outlines[other as usize];
        let differ =
            |x: Option<Terminal>, y: Option<Terminal>| x.zip(y).is_some_and(|(x, y)| x != y);
        let two_words = one != other && a.longest.max(b.longest) < usize::MAX;
        two_words
            || a.shortest > b.longest
            || b.shortest > a.longest
            || differ(a.first, b.first)
            || differ(a.last, b.last)
    }

    /// The right sides that take one side from each of `factors` and join them with `&`.
    pub fn product(
        &self,
        factors: &[Vec<RightSide>],
        limit: &mut Limit,
    ) -> Result<Vec<RightSide>, Error> {
        let Some((first, rest)) = factors.split_first() else {
            return Ok(Vec::new());
        };
        let mut sides = first.to_vec();
        for factor in rest {
            let mut next = Antichain::default();
            for (left, right) in sides
                .iter()
                .flat_map(|left| factor.iter().map(move |right| (left, right)))
            {
                limit.allow(next.sides.len())?;
                if !left
                    .iter()
                    .any(|&one| right.iter().any(|&other| self.contradict(one, other)))
                {
                    let mut joined = [&left[..], &right[..]].concat();
                    joined.sort_unstable();
                    joined.dedup();
                    next.insert(joined);
                }
            }
            sides = next.minimal(limit)?;
        }
        Ok(sides)
    }
}

/// The right sides of one head, in the order of their arrival.
#[derive(Clone, Default)]
pub(super) struct Antichain {
    pub sides: Vec<RightSide>,
    /// A trie of the sides: the child of a node by a conjunct. The root is 0.
    children: FxHashMap<(u32, u32), u32>,
    ends: FxHashSet<u32>,
}

impl Antichain {
    /// Whether some side here has only conjuncts of `side`, and with `proper`, fewer than all of
    /// them.
    fn has_subset(&self, side: &RightSide, proper: bool) -> bool {
        /// A node of the trie that `taken` conjuncts of the side lead to, all of them before the
        /// place `next`.
        struct Reached {
            node: u32,
            next: usize,
            taken: usize,
        }
        let mut stack = vec![Reached {
            node: 0,
            next: 0,
            taken: 0,
        }];
        while let Some(Reached { node, next, taken }) = stack.pop() {
            if self.ends.contains(&node) && !(proper && taken == side.len()) {
                return true;
            }
            for (at, &conjunct) in side.iter().enumerate().skip(next) {
                if let Some(&child) = self.children.get(&(node, conjunct)) {
                    stack.push(Reached {
                        node: child,
                        next: at + 1,
                        taken: taken + 1,
                    });
                }
            }
        }
        false
    }

    /// Adds the side unless one that is here implies it, and says whether it did.
    pub fn insert(&mut self, side: RightSide) -> bool {
        if self.has_subset(&side, false) {
            return false;
        }
        let end = side.iter().fold(0, |node, &conjunct| {
            let fresh = self.children.len() as u32 + 1;
            *self.children.entry((node, conjunct)).or_insert(fresh)
        });
        self.ends.insert(end);
        self.sides.push(side);
        true
    }

    /// The sides, without those that a later arrival made redundant.
    pub fn minimal(&self, limit: &mut Limit) -> Result<Vec<RightSide>, Error> {
        let mut kept = Vec::new();
        for side in &self.sides {
            limit.allow(kept.len())?;
            if side.len() == 1 || !self.has_subset(side, true) {
                kept.push(side.clone());
            }
        }
        Ok(kept)
    }
}
