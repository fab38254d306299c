//! Removes ε conjuncts (Okhotin 2001, section 3.1).

use super::antichain::{Antichain, Bodies, RightSide};
use super::{Error, Limit};
use crate::grammar::{Builder, Grammar, Symbol};
use rustc_hash::FxHashSet;

/// The start symbol must not stand on a right side if it is nullable. It keeps the only ε rule.
pub(super) fn remove_epsilon(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut bodies = Bodies::new(|_| false);
    let mut builder = Builder::with_symbols_of(grammar);
    for head in grammar.nonterminals() {
        let mut sides = Antichain::default();
        for &rule in grammar.rules_of(head) {
            let mut factors: Vec<Vec<RightSide>> = Vec::new();
            for conjunct in &grammar.rules()[rule].conjuncts {
                factors.push(
                    variants(grammar, &conjunct.body, limit)?
                        .iter()
                        .map(|body| vec![bodies.number(body)])
                        .collect(),
                );
            }
            for side in bodies.product(&factors, limit)? {
                sides.insert(side);
                limit.allow(builder.rules.len() + sides.sides.len())?;
            }
        }
        for side in sides.minimal(limit)? {
            builder.add(head, bodies.conjuncts(&side));
        }
    }
    if grammar.is_nullable(grammar.start()) {
        builder.add_plain(grammar.start(), Vec::new());
    }
    limit.build(builder, grammar.start())
}

/// The non-empty strings that come from leaving out some nullable symbols, the whole body first.
fn variants(
    grammar: &Grammar,
    body: &[Symbol],
    limit: &mut Limit,
) -> Result<Vec<Vec<Symbol>>, Error> {
    let mut found: Vec<Vec<Symbol>> = vec![Vec::new()];
    for &symbol in body {
        if !grammar.is_nullable(symbol) {
            limit.meter.keep(found.len() * size_of::<Symbol>())?;
            found.iter_mut().for_each(|variant| variant.push(symbol));
            continue;
        }
        let mut seen = FxHashSet::default();
        for variant in std::mem::take(&mut found) {
            limit.allow(found.len())?;
            limit.meter.spend(variant.len())?;
            let longer = [&variant[..], &[symbol]].concat();
            found.extend(
                [longer, variant]
                    .into_iter()
                    .filter(|each| seen.insert(each.clone())),
            );
        }
    }
    found.retain(|variant| !variant.is_empty());
    Ok(found)
}
