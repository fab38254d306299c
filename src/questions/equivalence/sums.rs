//! Compares all the words of a length at once, by a sum over their trees.
//!
//! Each pair of a position and a letter has a random weight modulo a prime. A tree weighs the product
//! of its letters, and the sum over all trees takes cubic time. If two grammars have as many trees of
//! each word, their sums are equal. If not, they almost surely differ, and fixing one letter after
//! another leads to such a word. Equal sums prove nothing, and nor need that word be a witness, since
//! one grammar may only have more trees of it.

use super::{Decision, Pair};
use crate::budget::{Budget, Stop};
use crate::questions::rules::{Form, Rules, Sym};
use fastrand::Rng;

const PRIME: u64 = (1 << 61) - 1;

/// The sums are taken up to each of these lengths in turn.
const HORIZONS: [usize; 4] = [12, 24, 48, 96];
/// So many lengths that differ are followed to a word.
const MAX_WORDS: usize = 3;
/// So many multiplications are one step of the budget.
const PRODUCTS_PER_STEP: usize = 8;

pub(super) fn add_product(sum: u64, one: u64, other: u64) -> u64 {
    let all = u128::from(one) * u128::from(other) + u128::from(sum);
    let folded = (all as u64 & PRIME) + (all >> 61) as u64;
    if folded >= PRIME {
        folded - PRIME
    } else {
        folded
    }
}

/// For each position, the weight of each letter after it.
pub(super) type Weights = Vec<Vec<u64>>;

pub(super) fn random_weights(length: usize, letters: usize) -> Weights {
    let mut dice = Rng::with_seed(0);
    (0..length)
        .map(|_| (0..letters).map(|_| dice.u64(1..PRIME)).collect())
        .collect()
}

/// The sum of each symbol between each two positions.
pub(super) struct Sums {
    values: Vec<u64>,
    positions: usize,
}

impl Sums {
    pub fn get(&self, symbol: Sym, from: usize, to: usize) -> u64 {
        self.values[self.place(symbol, from, to)]
    }

    fn place(&self, symbol: Sym, from: usize, to: usize) -> usize {
        (symbol as usize * self.positions + to) * self.positions + from
    }

    /// The rules must be in normal form.
    pub fn new(rules: &Rules, weights: &Weights, budget: &Budget) -> Result<Self, Stop> {
        let positions = weights.len() + 1;
        let inner = rules
            .all()
            .flat_map(|(_, body)| &body[1..])
            .filter(|&&it| !rules.is_terminal(it))
            .count();
        budget.spend(
            (inner * positions / 6 + rules.size()) * positions * positions / PRODUCTS_PER_STEP,
        )?;
        let mut sums = Sums {
            values: vec![0; rules.count() * positions * positions],
            positions,
        };
        let order = rules.in_order_of_unit_rules();
        // For each symbol of each body, the sums of the body up to there, by their ends.
        let mut prefixes = vec![0; rules.size() * positions];
        for from in (0..weights.len()).rev() {
            for (letter, &weight) in (0..).zip(&weights[from]) {
                let place = sums.place(letter, from, from + 1);
                sums.values[place] = weight;
            }
            for to in from + 1..positions {
                let mut rows = prefixes.chunks_exact_mut(positions);
                for (head, body) in order
                    .iter()
                    .flat_map(|&head| rules.of_head(head).iter().map(move |body| (head, body)))
                {
                    let Some(mut before) = rows.next() else { break };
                    // The first symbol's sum up to here is final only if it is the whole body.
                    before[to - 1] = sums.get(body[0], from, to - 1);
                    before[to] = sums.get(body[0], from, to);
                    for (&symbol, row) in body[1..].iter().zip(&mut rows) {
                        let first_cut = if rules.is_terminal(symbol) {
                            (to - 1).max(from + 1)
                        } else {
                            from + 1
                        };
                        row[to] = (first_cut..to).fold(0, |sum, cut| {
                            add_product(sum, before[cut], sums.get(symbol, cut, to))
                        });
                        before = row;
                    }
                    let place = sums.place(head, from, to);
                    sums.values[place] = add_product(sums.values[place], before[to], 1);
                }
            }
        }
        Ok(sums)
    }
}

/// A word on whose trees the sums differ, given that they differ under these weights.
fn word_of(pair: &Pair, mut weights: Weights, budget: &Budget) -> Result<Form, Stop> {
    let [first, second] = pair.normal_starts();
    let length = weights.len();
    let mut word = Form::new();
    for position in 0..length {
        let all = weights[position].clone();
        let only = |letters: std::ops::Range<usize>| {
            (0..all.len())
                .map(|it| if letters.contains(&it) { all[it] } else { 0 })
                .collect()
        };
        // The difference is a sum over the letters here, so one half of them has some of it.
        let mut letters = 0..all.len();
        while letters.len() > 1 {
            let middle = letters.start.midpoint(letters.end);
            weights[position] = only(letters.start..middle);
            let sums = Sums::new(&pair.normal, &weights, budget)?;
            let differ = sums.get(first, 0, length) != sums.get(second, 0, length);
            letters = if differ {
                letters.start..middle
            } else {
                middle..letters.end
            };
        }
        word.push(letters.start as Sym);
        weights[position] = only(letters);
    }
    Ok(word)
}

pub(super) fn refute(pair: &Pair, budget: &Budget) -> Result<Option<Decision>, Stop> {
    let [first, second] = pair.normal_starts();
    for horizon in HORIZONS {
        let weights = random_weights(horizon, pair.normal.terminals);
        let sums = Sums::new(&pair.normal, &weights, budget)?;
        let differing = (1..=horizon)
            .filter(|&length| sums.get(first, 0, length) != sums.get(second, 0, length));
        let words = differing
            .take(MAX_WORDS)
            .map_while(|length| word_of(pair, weights[..length].to_vec(), budget).ok());
        let words: Vec<Form> = words.collect();
        if !words.is_empty() {
            return Ok(Some(Decision::Refuted(words)));
        }
    }
    Ok(None)
}
