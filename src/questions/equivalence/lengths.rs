//! Decides two grammars over one letter, whose words are just lengths.
//!
//! Such a language is periodic from some length on (Parikh, 1966). So the lengths are listed until a
//! period shows for long enough to [prove](super::proof) that it goes on.

use super::proof::{Proof, period_evidence};
use super::{Decision, Pair};
use crate::budget::{Budget, Stop};
use crate::questions::rules::{Rules, Sym};
use fixedbitset::FixedBitSet;

const FIRST_HORIZON: usize = 64;

/// For each symbol of a normal form, the lengths of its words that are below the horizon.
pub(super) fn lengths(rules: &Rules, horizon: usize) -> Vec<FixedBitSet> {
    let empty = FixedBitSet::with_capacity(horizon);
    let mut sets = vec![empty.clone(); rules.count()];
    sets[..rules.terminals]
        .iter_mut()
        .for_each(|set| set.grow_and_insert(1));
    let order = rules.in_order_of_unit_rules();
    let bodies = || {
        order
            .iter()
            .flat_map(|&head| rules.of_head(head).iter().map(move |body| (head, body)))
    };
    // For each symbol of a body after its first, the lengths of the body up to there.
    let mut prefixes: Vec<Vec<FixedBitSet>> = bodies()
        .map(|(_, body)| vec![empty.clone(); body.len() - 1])
        .collect();
    for length in 1..horizon {
        for ((head, body), rows) in bodies().zip(&mut prefixes) {
            for place in 0..rows.len() {
                let before = if place == 0 {
                    &sets[body[0] as usize]
                } else {
                    &rows[place - 1]
                };
                let mut lasts = sets[body[place + 1] as usize]
                    .ones()
                    .take_while(|&last| last < length);
                let holds = lasts.any(|last| before.contains(length - last));
                rows[place].set(length, holds);
            }
            if rows
                .last()
                .unwrap_or(&sets[body[0] as usize])
                .contains(length)
            {
                sets[head as usize].insert(length);
            }
        }
    }
    sets
}

/// The one letter that the rules use, if they use no other.
pub(super) fn only_letter(rules: &Rules) -> Option<Sym> {
    let mut letters = rules
        .all()
        .flat_map(|(_, body)| body)
        .filter(|&&it| rules.is_terminal(it));
    let first = letters.next()?;
    letters.all(|it| it == first).then_some(*first)
}

pub(super) fn decide(pair: &Pair, budget: &Budget) -> Result<Option<Decision>, Stop> {
    let rules = &pair.normal;
    let Some(letter) = only_letter(rules) else {
        return Ok(None);
    };
    let [first, second] = pair.normal_starts().map(|it| it as usize);
    for horizon in std::iter::successors(Some(FIRST_HORIZON), |it| it.checked_mul(2)) {
        budget.spend(rules.size() * horizon * horizon / 1024 + rules.size() * horizon)?;
        let sets = lengths(rules, horizon);
        let only_in = |own: usize, other: usize| {
            Some(vec![letter; sets[own].difference(&sets[other]).next()?])
        };
        let words: Vec<_> = only_in(first, second)
            .into_iter()
            .chain(only_in(second, first))
            .collect();
        if !words.is_empty() {
            return Ok(Some(Decision::Refuted(words)));
        }
        for period in (1..).take_while(|&period| period_evidence(rules, 1, period) <= horizon) {
            let breaks = |&length: &usize| {
                sets.iter()
                    .any(|set| set.contains(length) != set.contains(length + period))
            };
            let threshold = (1..horizon - period)
                .rfind(breaks)
                .map_or(1, |last| last + 1);
            if period_evidence(rules, threshold, period) <= horizon {
                return Ok(Some(Decision::Proved(Proof::OneLetter {
                    threshold,
                    period,
                })));
            }
        }
    }
    Ok(None)
}
