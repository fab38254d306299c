//! What the words of a form can weigh, if each letter has a weight.
//!
//! With 1 for `a` and -1 for `b`, each word of `A -> a A b | a b` weighs 0, and each of
//! `B -> a B b b | a b b` at most -1. So they have no word in common, which no finite automaton can tell.

use crate::budget::{Budget, Stop};
use crate::questions::rules::{Rules, Sym};
use num_integer::gcd;

/// Stands for no bound. Sums of a few of these still fit.
const UNBOUNDED: i64 = 1 << 40;

/// All weights from -2 to 2 are tried for up to so many letters, and from -1 to 1 for up to so many.
const VERY_FEW_LETTERS: usize = 3;
const FEW_LETTERS: usize = 5;
/// The difference between the counts of two letters is tried for up to so many.
const SOME_LETTERS: usize = 16;

/// The numbers between two bounds that differ from `member` by a multiple of `stride`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Amounts {
    least: i64,
    most: i64,
    member: i64,
    stride: i64,
}

impl Amounts {
    fn only(number: i64) -> Self {
        Amounts {
            least: number,
            most: number,
            member: number,
            stride: 0,
        }
    }

    /// Says nothing about a number that has grown too large to add to.
    fn bounded(self) -> Self {
        let is_huge = self.member.abs() >= UNBOUNDED;
        Amounts {
            least: if self.least <= -UNBOUNDED / 2 {
                -UNBOUNDED
            } else {
                self.least.min(UNBOUNDED / 4)
            },
            most: if self.most >= UNBOUNDED / 2 {
                UNBOUNDED
            } else {
                self.most.max(-UNBOUNDED / 4)
            },
            member: if is_huge { 0 } else { self.member },
            stride: if is_huge { 1 } else { self.stride },
        }
    }

    fn plus(self, other: Self) -> Self {
        Amounts {
            least: if self.least.min(other.least) == -UNBOUNDED {
                -UNBOUNDED
            } else {
                self.least + other.least
            },
            most: if self.most.max(other.most) == UNBOUNDED {
                UNBOUNDED
            } else {
                self.most + other.most
            },
            member: self.member + other.member,
            stride: gcd(self.stride, other.stride),
        }
        .bounded()
    }

    fn or(self, other: Self) -> Self {
        Amounts {
            least: self.least.min(other.least),
            most: self.most.max(other.most),
            member: self.member,
            stride: gcd(gcd(self.stride, other.stride), self.member - other.member),
        }
    }

    pub fn is_constant(self) -> bool {
        self.stride == 0
    }

    pub fn is_apart_from(self, other: Self) -> bool {
        let stride = gcd(self.stride, other.stride);
        let are_congruent = (self.member - other.member)
            .checked_rem(stride)
            .unwrap_or(self.member - other.member)
            == 0;
        self.most < other.least || other.most < self.least || !are_congruent
    }
}

pub(super) struct Weighing {
    /// For each terminal.
    pub weights: Vec<i64>,
    amounts: Vec<Option<Amounts>>,
}

impl Weighing {
    pub fn new(rules: &Rules, weights: Vec<i64>, budget: &Budget) -> Result<Self, Stop> {
        let mut amounts: Vec<Option<Amounts>> =
            weights.iter().map(|&it| Some(Amounts::only(it))).collect();
        amounts.resize(rules.count(), None);
        let mut weighing = Weighing { weights, amounts };
        for round in 0.. {
            budget.spend(rules.size())?;
            let mut has_changed = false;
            for (head, body) in rules.all() {
                let Some(added) = weighing.of(body) else {
                    continue;
                };
                let old = weighing.amounts[head as usize];
                let mut new = old.map_or(added, |old| old.or(added));
                // A bound that still moves when every way without a loop has been seen never stops.
                if let Some(old) = old.filter(|_| round > rules.nonterminals().len() + 1) {
                    new.least = if new.least < old.least {
                        -UNBOUNDED
                    } else {
                        new.least
                    };
                    new.most = if new.most > old.most {
                        UNBOUNDED
                    } else {
                        new.most
                    };
                }
                has_changed |= old != Some(new);
                weighing.amounts[head as usize] = Some(new);
            }
            if !has_changed {
                break;
            }
        }
        Ok(weighing)
    }

    pub fn of(&self, form: &[Sym]) -> Option<Amounts> {
        form.iter().try_fold(Amounts::only(0), |sum, &symbol| {
            Some(sum.plus(self.amounts[symbol as usize]?))
        })
    }
}

/// The weights that are worth trying for so many letters. The first gives the length.
pub(super) fn candidates(letters: usize) -> Vec<Vec<i64>> {
    let mut all = vec![vec![1; letters]];
    if letters <= FEW_LETTERS {
        let values: &[i64] = if letters <= VERY_FEW_LETTERS {
            &[0, 1, -1, 2, -2]
        } else {
            &[0, 1, -1]
        };
        let longer = |known: Vec<Vec<i64>>, _| {
            known
                .iter()
                .flat_map(|it| values.iter().map(move |&last| [&it[..], &[last]].concat()))
                .collect()
        };
        // Negating all the weights tells nothing new.
        let is_positive = |weights: &Vec<i64>| {
            weights
                .iter()
                .find(|&&it| it != 0)
                .is_some_and(|&it| it > 0)
        };
        all.extend(
            (0..letters)
                .fold(vec![Vec::new()], longer)
                .into_iter()
                .filter(is_positive),
        );
    } else if letters <= SOME_LETTERS {
        for one in 0..letters {
            let difference = |other: usize| {
                (0..letters)
                    .map(|it| i64::from(it == one) - i64::from(it == other && other != one))
                    .collect()
            };
            all.extend((one..letters).map(difference));
        }
    }
    all
}
