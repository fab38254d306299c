//! Whether a grammar is LL(k) in the full sense (Aho and Ullman, "The Theory of Parsing, Translation
//! and Compiling", 5.1).
//!
//! The strong table chooses a rule by all that can follow its head anywhere. A full LL(k) parser
//! knows what follows it *here*. With `S -> a A a a | b A b a` and `A -> b | ε`, the lookahead `ba`
//! means `A -> b` after `a`, and `A -> ε` after `b`. So the grammar is LL(2), but not strong LL(2).
//!
//! Each nonterminal is thus tried with each set of strings that can follow it in one place.

use super::Error;
use super::sets::{EMPTY, Set, Sets, Word, first_of_body};
use crate::budget::{Budget, Steps};
use crate::grammar::{Nonterminal, Symbol};
use rustc_hash::FxHashSet;

/// There can be exponentially many such sets.
const MAX_STEPS: Steps = Steps::millions(20);

pub(super) fn decide(sets: &Sets, budget: &Budget) -> Result<bool, Error> {
    let grammar = &sets.grammar;
    let mut words = sets.words.clone();
    let mut meter = budget.for_steps(MAX_STEPS).meter();
    let mut seen: FxHashSet<(Nonterminal, Vec<Word>)> = FxHashSet::default();
    let mut pending = vec![(grammar.start(), Set::from_iter([EMPTY]))];
    while let Some((head, following)) = pending.pop() {
        let mut sorted: Vec<Word> = following.iter().copied().collect();
        sorted.sort_unstable();
        meter.keep(size_of_val(&sorted[..]))?;
        if !seen.insert((head, sorted)) {
            continue;
        }
        let mut taken = Set::default();
        // A rule without a FIRST set derives nothing, and so is in no derivation.
        for rule in grammar
            .alternatives(head)
            .filter(|rule| !sets.of_rule[rule.index()].is_empty())
        {
            let lookaheads = words.product(&sets.of_rule[rule.index()], &following, &mut meter)?;
            meter.spend(lookaheads.len())?;
            if !lookaheads.into_iter().all(|word| taken.insert(word)) {
                return Ok(false);
            }
            let body = grammar.rule(rule).body();
            for (place, symbol) in body.iter().enumerate() {
                if let Symbol::Nonterminal(inner) = *symbol {
                    let rest =
                        first_of_body(&body[place + 1..], &sets.first, &mut words, &mut meter)?;
                    pending.push((inner, words.product(&rest, &following, &mut meter)?));
                }
            }
        }
    }
    Ok(true)
}
