//! The states between which a symbol leads, for the constructions that build triples `[p A q]`.

use super::{Error, Limit};
use crate::grammar::Symbol;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

#[derive(Default)]
pub(super) struct Paths {
    ends: FxHashMap<(usize, Symbol), BTreeSet<usize>>,
}

impl Paths {
    /// Says whether any of them is new.
    pub fn add(
        &mut self,
        from: usize,
        symbol: Symbol,
        ends: impl IntoIterator<Item = usize>,
    ) -> bool {
        let known = self.ends.entry((from, symbol)).or_default();
        let count = known.len();
        known.extend(ends);
        known.len() > count
    }

    fn after(&self, from: usize, symbol: Symbol) -> impl Iterator<Item = usize> + '_ {
        self.ends
            .get(&(from, symbol))
            .into_iter()
            .flatten()
            .copied()
    }

    /// For each beginning of the symbols, the states to which it leads.
    fn layers(&self, from: usize, symbols: &[Symbol]) -> Vec<BTreeSet<usize>> {
        let mut layers = vec![BTreeSet::from([from])];
        for (at, &symbol) in symbols.iter().enumerate() {
            layers.push(
                layers[at]
                    .iter()
                    .flat_map(|&state| self.after(state, symbol))
                    .collect(),
            );
        }
        layers
    }

    pub fn ends(&self, from: usize, symbols: &[Symbol]) -> BTreeSet<usize> {
        self.layers(from, symbols).pop().unwrap_or_default()
    }

    /// Each way from one state to another over the symbols, as the states before, between and after them.
    pub fn between(
        &self,
        from: usize,
        symbols: &[Symbol],
        to: usize,
        limit: &mut Limit,
    ) -> Result<Vec<Vec<usize>>, Error> {
        let layers = self.layers(from, symbols);
        let mut ways = Vec::from_iter(layers[symbols.len()].contains(&to).then(|| vec![to]));
        // They are built from the end, so that each one is sure to reach the start.
        for (layer, &symbol) in layers.iter().zip(symbols).rev() {
            for way in std::mem::take(&mut ways) {
                let before = layer
                    .iter()
                    .filter(|&&state| self.after(state, symbol).any(|end| end == way[0]));
                ways.extend(before.map(|&state| [&[state][..], &way].concat()));
                limit.allow(ways.len())?;
            }
        }
        Ok(ways)
    }
}
