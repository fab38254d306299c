//! Words to try: one that uses a given rule, or one of a given length that is drawn by counting.

use super::rules::{Form, Rules, Shortest, Sym};
use crate::budget::{Budget, Stop};
use fastrand::Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// No longer word is made.
const MAX_TOKENS: usize = 2000;
/// Rules that add nothing could go round for ever, so a word has only so many free choices.
const MAX_CHOICES: usize = 400;

/// A place in a rule.
#[derive(Clone, Copy)]
struct Occurrence {
    head: Sym,
    body: usize,
    place: usize,
}

/// Grows a word around a rule.
pub(super) struct Grower<'a> {
    rules: &'a Rules,
    start: Sym,
    shortest: Vec<Option<Shortest>>,
    occurrences: Vec<Vec<Occurrence>>,
    /// For each symbol, the occurrence with the fewest tokens around it in a whole word.
    nearest: Vec<Option<Occurrence>>,
}

impl<'a> Grower<'a> {
    /// The rules must be trimmed.
    pub fn new(rules: &'a Rules, start: Sym) -> Self {
        let mut grower = Grower {
            rules,
            start,
            shortest: rules.shortest(),
            occurrences: vec![Vec::new(); rules.count()],
            nearest: vec![None; rules.count()],
        };
        let mut fewest = vec![usize::MAX; rules.count()];
        fewest[start as usize] = 0;
        let mut queue = BinaryHeap::from([Reverse((0, start))]);
        while let Some(Reverse((around, head))) = queue.pop() {
            if around > fewest[head as usize] {
                continue;
            }
            for (body, form) in rules.of_head(head).iter().enumerate() {
                let length = grower.least(form);
                for (place, &symbol) in form.iter().enumerate() {
                    let occurrence = Occurrence { head, body, place };
                    grower.occurrences[symbol as usize].push(occurrence);
                    let further = around.saturating_add(length - grower.least(&[symbol]));
                    if further < fewest[symbol as usize] {
                        fewest[symbol as usize] = further;
                        grower.nearest[symbol as usize] = Some(occurrence);
                        queue.push(Reverse((further, symbol)));
                    }
                }
            }
        }
        grower
    }

    pub fn least(&self, form: &[Sym]) -> usize {
        let length =
            |&symbol: &Sym| self.shortest[symbol as usize].map_or(usize::MAX, |it| it.length);
        form.iter().map(length).fold(0, usize::saturating_add)
    }

    /// Adds a word of the form, with up to `spare` tokens more than it must have.
    pub fn grow(
        &self,
        form: &[Sym],
        mut spare: usize,
        dice: &mut Rng,
        word: &mut Form,
    ) -> Option<()> {
        if self.least(form).saturating_add(word.len()) > MAX_TOKENS {
            return None;
        }
        let mut pending: Form = form.iter().rev().copied().collect();
        let mut choices = 0;
        while let Some(symbol) = pending.pop() {
            if self.rules.is_terminal(symbol) {
                word.push(symbol);
                continue;
            }
            let shortest = self.shortest[symbol as usize]?;
            let bodies = self.rules.of_head(symbol);
            let mut body = &bodies[shortest.body];
            choices += 1;
            if spare > 0 && choices < MAX_CHOICES {
                let other = &bodies[dice.usize(..bodies.len())];
                if let Some(left) = spare.checked_sub(self.least(other) - shortest.length) {
                    (body, spare) = (other, left);
                }
            } else if shortest.length == 0 {
                // Its derivation of ε may be exponentially long.
                continue;
            }
            pending.extend(body.iter().rev());
        }
        Some(())
    }

    /// A whole word in which `head` derives `form`. With no `liberty` it is the shortest, and with
    /// more it has other surroundings and more tokens.
    pub fn word_through(
        &self,
        mut head: Sym,
        form: &[Sym],
        liberty: usize,
        dice: &mut Rng,
    ) -> Option<Form> {
        let mut word = Form::new();
        for &symbol in form {
            self.grow(&[symbol], dice.usize(..=liberty), dice, &mut word)?;
        }
        let mut detours = dice.usize(..=liberty.min(MAX_CHOICES));
        while head != self.start || detours > 0 {
            let others = &self.occurrences[head as usize];
            let above = if detours > 0 && !others.is_empty() {
                dice.choice(others).copied()
            } else {
                self.nearest[head as usize]
            };
            detours = detours.saturating_sub(1);
            let Some(above) = above else { break };
            let body = &self.rules.of_head(above.head)[above.body];
            let mut spare = || if dice.u8(..4) == 0 { liberty } else { 0 };
            let (left, right) = (spare(), spare());
            let mut longer = Form::new();
            self.grow(&body[..above.place], left, dice, &mut longer)?;
            longer.append(&mut word);
            self.grow(&body[above.place + 1..], right, dice, &mut longer)?;
            (word, head) = (longer, above.head);
        }
        (head == self.start).then_some(word)
    }
}

/// Draws each tree of a length with the same chance (Madhavan, Mayer, Gulwani and Kuncak, 2015).
pub(super) struct Counts<'a> {
    rules: &'a Rules,
    /// For each symbol and length, the number of trees.
    trees: Vec<Vec<f64>>,
    /// For each head, body, number of first symbols less one, and length, the same.
    prefixes: Vec<Vec<Vec<Vec<f64>>>>,
}

/// The place of one of some weights, by a chance in proportion to it.
fn weighted(weights: impl Iterator<Item = f64> + Clone, dice: &mut Rng) -> Option<usize> {
    let mut left = dice.f64() * weights.clone().sum::<f64>();
    let mut chosen = None;
    for (place, weight) in weights.enumerate().filter(|&(_, weight)| weight > 0.0) {
        chosen = Some(place);
        left -= weight;
        if left < 0.0 {
            break;
        }
    }
    chosen
}

impl<'a> Counts<'a> {
    /// The rules must be in normal form.
    pub fn new(rules: &'a Rules, longest: usize, budget: &Budget) -> Result<Self, Stop> {
        budget.spend(rules.size() * longest * longest / 16)?;
        let zeros = vec![0.0; longest + 1];
        let mut trees = vec![zeros.clone(); rules.count()];
        trees[..rules.terminals]
            .iter_mut()
            .for_each(|row| row[1] = 1.0);
        let of_body = |body: &Form| vec![zeros.clone(); body.len()];
        let mut prefixes: Vec<Vec<_>> = rules
            .bodies
            .iter()
            .map(|it| it.iter().map(of_body).collect())
            .collect();
        let order = rules.in_order_of_unit_rules();
        for length in 1..=longest {
            for &head in &order {
                for (body, rows) in rules.of_head(head).iter().zip(&mut prefixes[head as usize]) {
                    rows[0][length - 1] = trees[body[0] as usize][length - 1];
                    rows[0][length] = trees[body[0] as usize][length];
                    for place in 1..body.len() {
                        let product = |cut: usize| {
                            rows[place - 1][cut] * trees[body[place] as usize][length - cut]
                        };
                        rows[place][length] = (1..length).map(product).sum();
                    }
                    trees[head as usize][length] += rows[body.len() - 1][length];
                }
            }
        }
        Ok(Counts {
            rules,
            trees,
            prefixes,
        })
    }

    pub fn word(&self, symbol: Sym, length: usize, dice: &mut Rng) -> Option<Form> {
        let mut word = Form::new();
        let mut pending = vec![(symbol, length)];
        self.trees[symbol as usize]
            .get(length)
            .filter(|&&count| count > 0.0)?;
        while let Some((symbol, mut length)) = pending.pop() {
            if self.rules.is_terminal(symbol) {
                word.push(symbol);
                continue;
            }
            let all = &self.prefixes[symbol as usize];
            let chosen = weighted(all.iter().map(|rows| rows[rows.len() - 1][length]), dice)?;
            let body = &self.rules.of_head(symbol)[chosen];
            for place in (1..body.len()).rev() {
                let product = |cut: usize| {
                    all[chosen][place - 1][cut] * self.trees[body[place] as usize][length - cut]
                };
                let cut = weighted((0..length).map(product), dice)?;
                pending.push((body[place], length - cut));
                length = cut;
            }
            pending.push((body[0], length));
        }
        Some(word)
    }
}
