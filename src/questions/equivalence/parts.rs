//! Proves a small change to a large grammar harmless, by looking only at the rules that have changed.
//!
//! If `list -> item (',' item)*` has become `list -> item | item ',' list`, then `item` can be taken
//! for a letter. Both lists are then regular and equal, and so they are whatever `item` derives, even if
//! that leads back to `list`. This is Bekić's principle: a system of equations may be solved for some of
//! its unknowns first.

use super::proof::{Proof, are_alike};
use super::{Decision, METHODS, Pair, by_name};
use crate::budget::{Budget, Stop};
use crate::questions::rules::{Connective, Form, Rules, Sym};
use rustc_hash::FxHashMap;
use std::collections::{BTreeMap, BTreeSet};

/// The rules of a nonterminal may have been written out in one grammar only. It is then no letter, and
/// that is looked for so many times over.
const MAX_ROUNDS: usize = 4;

/// What two namesakes lead to before they reach a letter, under new numbers.
struct Part {
    rules: Rules,
    starts: [Sym; 2],
    /// The letters that only one of them reaches, as the first grammar numbers them.
    one_sided: Vec<Sym>,
}

/// `letter` gives the letter that a symbol is taken for, if it is.
fn part(rules: &Rules, starts: [Sym; 2], letter: &dyn Fn(Sym) -> Option<Sym>) -> Part {
    let mut inner: Vec<Sym> = Vec::new();
    let mut letters: [BTreeSet<Sym>; 2] = Default::default();
    let mut places: FxHashMap<Sym, usize> = FxHashMap::default();
    for (start, letters) in starts.into_iter().zip(&mut letters) {
        let mut pending = vec![start];
        while let Some(symbol) = pending.pop() {
            if let Some(letter) = letter(symbol) {
                letters.insert(letter);
            } else if let std::collections::hash_map::Entry::Vacant(place) = places.entry(symbol) {
                place.insert(inner.len());
                inner.push(symbol);
                pending.extend(rules.of_head(symbol).iter().flatten());
            }
        }
    }
    let alphabet: BTreeMap<Sym, Sym> = letters[0].union(&letters[1]).copied().zip(0..).collect();
    let name = |&symbol: &Sym| rules.names[symbol as usize].clone();
    let mut own = Rules::over(alphabet.keys().map(name).collect());
    let number = |&symbol: &Sym| {
        letter(symbol).map_or_else(
            || (alphabet.len() + places[&symbol]) as Sym,
            |it| alphabet[&it],
        )
    };
    for symbol in &inner {
        let bodies = rules
            .of_head(*symbol)
            .iter()
            .map(|body| body.iter().map(number).collect());
        own.add(name(symbol), Connective::Or, bodies.collect());
    }
    Part {
        rules: own,
        starts: starts.each_ref().map(number),
        one_sided: letters[0]
            .symmetric_difference(&letters[1])
            .copied()
            .collect(),
    }
}

fn prove(Part { rules, starts, .. }: Part, budget: &Budget) -> Result<Option<Proof>, Stop> {
    let classes = rules.classes(budget)?;
    if are_alike(&rules, &classes, starts) {
        return Ok(Some(Proof::Alike { rules, classes }));
    }
    let Some(pair) = Pair::new(&rules, &classes, starts, budget)? else {
        return Ok(None);
    };
    for (_, method) in METHODS {
        match method(&pair, &budget.for_share(1, 4)) {
            Ok(Some(Decision::Proved(proof))) if proof.is_valid(&pair) => return Ok(Some(proof)),
            Ok(Some(Decision::Refuted(_))) if pair.is_regular() => break,
            _ => budget.check()?,
        }
    }
    Ok(None)
}

/// The rules must be context-free and trimmed.
pub(super) fn decide(
    rules: &Rules,
    starts: [Sym; 2],
    budget: &Budget,
) -> Result<Option<Proof>, Stop> {
    let firsts = by_name(rules);
    let first = |&symbol: &Sym| firsts[symbol as usize];
    let bodies = |head: Sym| -> BTreeSet<Form> {
        rules
            .of_head(head)
            .iter()
            .map(|body| body.iter().map(first).collect())
            .collect()
    };
    let seconds: BTreeMap<Sym, Sym> = (0..)
        .zip(&firsts)
        .filter(|&(second, &first)| second != first)
        .map(|(second, &first)| (first, second))
        .collect();
    let is_unchanged = |(&first, &second): (&Sym, &Sym)| {
        (!rules.of_head(first).is_empty() && bodies(first) == bodies(second)).then_some(first)
    };
    let mut letters: BTreeSet<Sym> = seconds.iter().filter_map(is_unchanged).collect();
    // A name that stood twice in one grammar would pair the wrong symbols.
    let reached = starts.map(|start| rules.reached_from(&[start]));
    let is_astray = |symbol: Sym| {
        let is_second = first(&symbol) != symbol;
        let has_namesake = is_second || seconds.contains_key(&symbol);
        has_namesake
            && (reached[usize::from(!is_second)][symbol as usize]
                || (is_second && seconds[&first(&symbol)] != symbol))
    };
    if rules.nonterminals().any(is_astray) {
        return Ok(None);
    }

    for _ in 0..MAX_ROUNDS {
        budget.spend(20 * rules.size())?;
        let letter = |symbol: Sym| {
            Some(first(&symbol)).filter(|it| rules.is_terminal(*it) || letters.contains(it))
        };
        // What the unchanged rules use, and the start, must be equal for the whole to be.
        let used = letters
            .iter()
            .flat_map(|&head| rules.of_head(head).iter().flatten());
        let namesakes = used
            .filter(|&&it| letter(it).is_none())
            .map(|it| seconds.get(it).map(|&second| [*it, second]));
        let Some(mut pairs) = namesakes.collect::<Option<BTreeSet<[Sym; 2]>>>() else {
            return Ok(None);
        };
        pairs.extend(
            (letter(starts[0]).is_none() || letter(starts[0]) != letter(starts[1]))
                .then_some(starts),
        );
        let parts: Vec<Part> = pairs
            .iter()
            .map(|&pair| part(rules, pair, &letter))
            .collect();
        let one_sided: Vec<Sym> = parts
            .iter()
            .flat_map(|it| it.one_sided.iter().copied())
            .collect();
        if letters.is_empty()
            || one_sided.iter().all(|&it| rules.is_terminal(it)) && !one_sided.is_empty()
        {
            break;
        }
        if !one_sided.is_empty() {
            letters.retain(|it| !one_sided.contains(it));
            continue;
        }
        let mut proofs = Vec::new();
        for ([own, _], part) in pairs.into_iter().zip(parts) {
            let Some(proof) = prove(part, budget)? else {
                return Ok(None);
            };
            proofs.push((
                rules.names[own as usize].replace(super::MARKS[0], ""),
                proof,
            ));
        }
        return Ok(Some(Proof::ByParts(proofs)));
    }
    Ok(None)
}
