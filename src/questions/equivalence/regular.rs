//! Decides two grammars that are regular by their form, by running their automata side by side.

use super::proof::{Proof, StatePair};
use super::{Decision, Pair};
use crate::budget::{Budget, Stop};
use crate::questions::automata::Recursions;
use crate::questions::rules::{Form, Sym};
use rustc_hash::FxHashSet;

pub(super) fn decide(pair: &Pair, budget: &Budget) -> Result<Option<Decision>, Stop> {
    if !pair.is_regular() {
        return Ok(None);
    }
    let recursions = Recursions::new(&pair.normal);
    let starts = pair.normal_starts();
    let automaton = |start: Sym| recursions.automaton(&vec![start], 0, budget);
    let (Some(first), Some(second)) = (automaton(starts[0])?, automaton(starts[1])?) else {
        return Ok(None);
    };
    let automata = [first, second];

    // Each pair of states, with the place of the one before it and the letter between.
    let mut reached: Vec<(StatePair, usize, Sym)> = vec![([Some(0); 2], 0, 0)];
    let mut pairs = FxHashSet::from_iter([[Some(0); 2]]);
    let mut witnesses: [Option<Form>; 2] = [None, None];
    let mut meter = budget.meter();
    for place in 0.. {
        let Some(&(states, ..)) = reached.get(place) else {
            break;
        };
        let accepts = [0, 1].map(|side| states[side].is_some_and(|it| automata[side].is_final[it]));
        if accepts[0] != accepts[1] {
            witnesses[usize::from(accepts[1])].get_or_insert_with(|| {
                let backwards = std::iter::successors(Some(place), |&at| Some(reached[at].1));
                let mut word: Form = backwards
                    .take_while(|&at| at > 0)
                    .map(|at| reached[at].2)
                    .collect();
                word.reverse();
                word
            });
        }
        for letter in 0..pair.normal.terminals as Sym {
            let next = [0, 1].map(|side| automata[side].next(states[side]?, letter));
            if pairs.insert(next) {
                reached.push((next, place, letter));
            }
        }
        if witnesses.iter().all(Option::is_some) || meter.spend(2 * pair.normal.terminals).is_err()
        {
            break;
        }
    }
    budget.check().or_else(|stop| {
        if witnesses == [None, None] {
            Err(stop)
        } else {
            Ok(())
        }
    })?;
    Ok(Some(match witnesses {
        [None, None] => Decision::Proved(Proof::Regular { automata, pairs }),
        _ => Decision::Refuted(witnesses.into_iter().flatten().collect()),
    }))
}
