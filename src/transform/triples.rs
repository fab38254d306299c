//! Intersection with a regular language by the X[q→q'] construction, conjunct by conjunct.
//!
//! `X[q→q']` derives the strings of `X` that take the automaton from `q` to `q'`. A first pass finds the triples
//! that are productive, and a second builds rules for those that the start symbol leads to.

use super::antichain::{Bodies, Side};
use super::normal::{PAIRS, TIDY, cut_into_pairs};
use super::reduce::remove_useless;
use super::regular::Table;
use super::{Caption, Error, Limit, Transformation};
use crate::budget::Budget;
use crate::grammar::{Builder, Grammar, Nonterminal, Symbol};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

const TRIPLES: Caption =
    ("Triples", "Each nonterminal X[q→r] derives the strings of X that take the automaton from q to r.");

type States = FixedBitSet;
type Pair = (Nonterminal, usize);

pub(super) fn intersect(grammar: &Grammar, table: &Table, budget: &Budget) -> Result<Transformation, Error> {
    let build = |steps: Transformation| {
        steps.then(TRIPLES, budget, |grammar, limit| Triples::new(grammar, table, limit)?.build(limit))
    };
    // A long body takes a rule for every path through it, where pairs take at most a cube.
    match build(Transformation::of(grammar)) {
        Err(Error::TooLarge(_)) => build(Transformation::of(grammar).then(PAIRS, budget, cut_into_pairs)?),
        other => other,
    }?
    .then(TIDY, budget, remove_useless)
}

struct Triples<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    /// The states where a nonterminal can end, for each state where it may begin.
    ends: FxHashMap<Pair, States>,
}

impl<'a> Triples<'a> {
    fn new(grammar: &'a Grammar, table: &'a Table, limit: &mut Limit) -> Result<Self, Error> {
        let mut this = Triples { grammar, table, ends: FxHashMap::default() };
        let mut readers: FxHashMap<Pair, BTreeSet<Pair>> = FxHashMap::default();
        let mut open = BTreeSet::from([(grammar.start(), table.start)]);
        let mut triples = 0;
        while let Some(pair @ (head, from)) = open.pop_last() {
            let (mut found, mut read) = (this.no_states(), Vec::new());
            for &rule in grammar.rules_of(head) {
                let mut common: Option<States> = None;
                for conjunct in &grammar.rules()[rule].conjuncts {
                    let mut layers = this.layers(&conjunct.body, from, limit)?;
                    for (symbol, layer) in conjunct.body.iter().zip(&layers) {
                        read.extend(
                            symbol
                                .nonterminal()
                                .into_iter()
                                .flat_map(|next| layer.ones().map(move |state| (next, state))),
                        );
                    }
                    let last = layers.pop().unwrap_or_default();
                    common = Some(common.map_or_else(|| last.clone(), |common| &common & &last));
                }
                found.union_with(&common.unwrap_or_default());
            }
            for needed in read {
                if !readers.contains_key(&needed) {
                    open.insert(needed);
                }
                if readers.entry(needed).or_default().insert(pair) {
                    limit.meter.keep(32)?;
                }
            }
            let (before, now) = (this.ends.get(&pair).map_or(0, |ends| ends.count_ones(..)), found.count_ones(..));
            if now > before {
                triples += now - before;
                limit.allow(triples)?;
                limit.meter.keep(if before == 0 { found.len() / 8 } else { 0 })?;
                this.ends.insert(pair, found);
                open.extend(readers.get(&pair).into_iter().flatten());
            }
        }
        Ok(this)
    }

    fn no_states(&self) -> States {
        States::with_capacity(self.table.names.len())
    }

    fn leads(&self, symbol: Symbol, from: usize, to: usize) -> bool {
        match symbol {
            Symbol::Terminal(terminal) => self.table.targets(from, terminal).contains(&to),
            Symbol::Nonterminal(head) => self.ends.get(&(head, from)).is_some_and(|ends| ends.contains(to)),
        }
    }

    /// The states that can be reached before each symbol of `body`, and after the last.
    fn layers(&self, body: &[Symbol], from: usize, limit: &mut Limit) -> Result<Vec<States>, Error> {
        let mut layers = vec![self.no_states()];
        layers[0].insert(from);
        for (at, &symbol) in body.iter().enumerate() {
            let mut next = self.no_states();
            for state in layers[at].ones() {
                limit.meter.spend(1)?;
                match symbol {
                    Symbol::Terminal(terminal) => next.extend(self.table.targets(state, terminal).iter().copied()),
                    Symbol::Nonterminal(head) => {
                        self.ends.get(&(head, state)).into_iter().for_each(|ends| next.union_with(ends))
                    }
                }
            }
            layers.push(next);
        }
        Ok(layers)
    }

    /// The paths through `body` between two states, each as the states after its symbols.
    fn paths(&self, body: &[Symbol], from: usize, to: usize, limit: &mut Limit) -> Result<Vec<Vec<usize>>, Error> {
        let layers = self.layers(body, from, limit)?;
        let mut backwards = if layers[body.len()].contains(to) { vec![vec![to]] } else { Vec::new() };
        for (&symbol, layer) in body.iter().zip(&layers).rev() {
            for path in std::mem::take(&mut backwards) {
                limit.allow(backwards.len())?;
                let leads_on = |&state: &usize| path.last().is_some_and(|&next| self.leads(symbol, state, next));
                backwards.extend(layer.ones().filter(leads_on).map(|state| [&path[..], &[state]].concat()));
            }
        }
        backwards.iter_mut().for_each(|path| path.reverse());
        Ok(backwards)
    }

    fn build(&self, limit: &mut Limit) -> Result<Grammar, Error> {
        let (grammar, table) = (self.grammar, self.table);
        let mut builder = Builder::with_symbols_of(grammar);
        let start = builder.fresh("Z");
        let (mut names, mut open) = (FxHashMap::default(), Vec::new());
        let mut name = |builder: &mut Builder,
                        open: &mut Vec<_>,
                        triple @ (head, from, to): (Nonterminal, usize, usize)| {
            Symbol::from(*names.entry(triple).or_insert_with(|| {
                let new = builder.fresh(&format!("{}[{}→{}]", grammar.name(head), table.names[from], table.names[to]));
                open.push((new, triple));
                new
            }))
        };
        for end in (0..table.names.len())
            .filter(|&end| table.accepting[end] && self.leads(grammar.start().into(), table.start, end))
        {
            let whole = name(&mut builder, &mut open, (grammar.start(), table.start, end));
            builder.add_plain(start, vec![whole]);
        }
        let mut bodies = Bodies::new(|_| true);
        while let Some((new, (head, from, to))) = open.pop() {
            for &rule in grammar.rules_of(head) {
                let mut factors: Vec<Vec<Side>> = Vec::new();
                for conjunct in &grammar.rules()[rule].conjuncts {
                    let paths = self.paths(&conjunct.body, from, to, limit)?;
                    let spell = |path: &Vec<usize>| {
                        let symbols = conjunct.body.iter().zip(path.windows(2)).map(|(&symbol, ends)| match symbol {
                            Symbol::Nonterminal(inner) => name(&mut builder, &mut open, (inner, ends[0], ends[1])),
                            Symbol::Terminal(_) => symbol,
                        });
                        vec![bodies.number(&symbols.collect::<Vec<_>>())]
                    };
                    factors.push(paths.iter().map(spell).collect());
                }
                for side in bodies.product(&factors, limit)? {
                    builder.add(new, bodies.conjuncts(&side));
                    limit.allow(builder.rules.len())?;
                }
            }
        }
        limit.build(builder, start)
    }
}
