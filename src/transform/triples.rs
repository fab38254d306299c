//! Intersection with a regular language by the X[q→q'] construction, conjunct by conjunct.
//!
//! `X[q→q']` derives the strings of `X` that take the automaton from `q` to `q'`. A first pass
//! finds the triples that are productive, and a second builds rules for those that the start symbol
//! leads to.

use super::antichain::{Bodies, RightSide};
use super::normal::{PAIRS, TIDY, cut_into_pairs};
use super::reduce::remove_useless;
use super::table::Table;
use super::{Caption, Error, Limit, Transformation};
use crate::budget::Budget;
use crate::grammar::{Builder, Grammar, Nonterminal, Symbol};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

const TRIPLES: Caption = Caption {
    title: "Triples",
    sentence: "Each nonterminal X[q→r] derives the strings of X that take the automaton from q to \
               r.",
};

type States = FixedBitSet;
/// A nonterminal, and a state in which its string may begin.
type Pair = (Nonterminal, usize);

/// `head[from→to]`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Triple {
    head: Nonterminal,
    from: usize,
    to: usize,
}

/// The grammar that is being built, and the triples that have a name there but no rules yet.
struct Output {
    builder: Builder,
    names: FxHashMap<Triple, Nonterminal>,
    open: Vec<(Nonterminal, Triple)>,
}

pub(super) fn intersect(
    grammar: &Grammar,
    table: &Table,
    budget: &Budget,
) -> Result<Transformation, Error> {
    let build = |steps: Transformation| {
        steps.then(TRIPLES, budget, |grammar, limit| {
            Triples::new(grammar, table, limit)?.build(limit)
        })
    };
    // A long body takes a rule for every path through it, where pairs take at most a cube.
    let steps = match build(Transformation::of(grammar)) {
        Err(Error::TooLarge(_)) => {
            build(Transformation::of(grammar).then(PAIRS, budget, cut_into_pairs)?)?
        }
        other => other?,
    };
    steps.then(TIDY, budget, remove_useless)
}

struct Triples<'a> {
    grammar: &'a Grammar,
    table: &'a Table,
    /// The states where a nonterminal can end, for each state where it may begin.
    ends: FxHashMap<Pair, States>,
}

impl<'a> Triples<'a> {
    fn new(grammar: &'a Grammar, table: &'a Table, limit: &mut Limit) -> Result<Self, Error> {
        let mut this = Triples {
            grammar,
            table,
            ends: FxHashMap::default(),
        };
        // For each pair, those that have to be worked out again when it grows.
        let mut readers: FxHashMap<Pair, BTreeSet<Pair>> = FxHashMap::default();
        let mut open = BTreeSet::from([(grammar.start(), table.start)]);
        let mut triples = 0;
        while let Some(pair) = open.pop_last() {
            let mut read = Vec::new();
            let found = this.ends_of(pair, &mut read, limit)?;
            for needed in read {
                if !readers.contains_key(&needed) {
                    open.insert(needed);
                }
                if readers.entry(needed).or_default().insert(pair) {
                    limit.meter.keep(2 * size_of::<Pair>())?;
                }
            }
            let before = this.ends.get(&pair).map_or(0, |ends| ends.count_ones(..));
            let now = found.count_ones(..);
            if now > before {
                triples += now - before;
                limit.allow(triples)?;
                limit
                    .meter
                    .keep(if before == 0 { found.len() / 8 } else { 0 })?;
                this.ends.insert(pair, found);
                open.extend(readers.get(&pair).into_iter().flatten());
            }
        }
        Ok(this)
    }

    /// The states where a pair can end, by what is known so far. Adds the pairs that this rests on
    /// to `read`.
    fn ends_of(
        &self,
        (head, from): Pair,
        read: &mut Vec<Pair>,
        limit: &mut Limit,
    ) -> Result<States, Error> {
        let mut found = self.no_states();
        for rule in self.grammar.alternatives(head) {
            let mut common = self.no_states();
            common.insert_range(..);
            for conjunct in &self.grammar.rule(rule).conjuncts {
                let layers = self.layers(&conjunct.body, from, limit)?;
                for (symbol, layer) in conjunct.body.iter().zip(&layers) {
                    if let Symbol::Nonterminal(inner) = *symbol {
                        read.extend(layer.ones().map(|state| (inner, state)));
                    }
                }
                common.intersect_with(&layers[conjunct.body.len()]);
            }
            found.union_with(&common);
        }
        Ok(found)
    }

    fn no_states(&self) -> States {
        States::with_capacity(self.table.names.len())
    }

    fn leads(&self, symbol: Symbol, from: usize, to: usize) -> bool {
        match symbol {
            Symbol::Terminal(terminal) => self.table.targets(from, terminal).contains(&to),
            Symbol::Nonterminal(head) => self
                .ends
                .get(&(head, from))
                .is_some_and(|ends| ends.contains(to)),
        }
    }

    /// The states that can be reached before each symbol of `body`, and after the last.
    fn layers(
        &self,
        body: &[Symbol],
        from: usize,
        limit: &mut Limit,
    ) -> Result<Vec<States>, Error> {
        let mut layers = vec![self.no_states()];
        layers[0].insert(from);
        for (at, &symbol) in body.iter().enumerate() {
            let mut next = self.no_states();
            for state in layers[at].ones() {
                limit.meter.spend(1)?;
                match symbol {
                    Symbol::Terminal(terminal) => {
                        next.extend(self.table.targets(state, terminal).iter().copied())
                    }
                    Symbol::Nonterminal(head) => self
                        .ends
                        .get(&(head, state))
                        .into_iter()
                        .for_each(|ends| next.union_with(ends)),
                }
            }
            layers.push(next);
        }
        Ok(layers)
    }

    /// The paths through `body` between two states, each as the states after its symbols.
    fn paths(
        &self,
        body: &[Symbol],
        from: usize,
        to: usize,
        limit: &mut Limit,
    ) -> Result<Vec<Vec<usize>>, Error> {
        let layers = self.layers(body, from, limit)?;
        let mut backwards = if layers[body.len()].contains(to) {
            vec![vec![to]]
        } else {
            Vec::new()
        };
        for (&symbol, layer) in body.iter().zip(&layers).rev() {
            for path in std::mem::take(&mut backwards) {
                limit.allow(backwards.len())?;
                let leads_on = |&state: &usize| {
                    path.last()
                        .is_some_and(|&next| self.leads(symbol, state, next))
                };
                backwards.extend(
                    layer
                        .ones()
                        .filter(leads_on)
                        .map(|state| [&path[..], &[state]].concat()),
                );
            }
        }
        backwards.iter_mut().for_each(|path| path.reverse());
        Ok(backwards)
    }

    /// The nonterminal of a triple, which is added and queued if it is new.
    fn name(&self, triple: Triple, output: &mut Output) -> Symbol {
        if let Some(&known) = output.names.get(&triple) {
            return known.into();
        }
        let head = self.grammar.name(triple.head);
        let states = &self.table.names;
        let new = output.builder.fresh(&format!(
            "{head}[{}→{}]",
            states[triple.from], states[triple.to]
        ));
        output.names.insert(triple, new);
        output.open.push((new, triple));
        new.into()
    }

    /// The body with a triple for each nonterminal, along a path of states.
    fn along(&self, body: &[Symbol], path: &[usize], output: &mut Output) -> Vec<Symbol> {
        let spell = |(&symbol, ends): (&Symbol, &[usize])| match symbol {
            Symbol::Nonterminal(head) => self.name(
                Triple {
                    head,
                    from: ends[0],
                    to: ends[1],
                },
                output,
            ),
            Symbol::Terminal(_) => symbol,
        };
        body.iter().zip(path.windows(2)).map(spell).collect()
    }

    fn build(&self, limit: &mut Limit) -> Result<Grammar, Error> {
        let Triples { grammar, table, .. } = self;
        let mut output = Output {
            builder: Builder::with_symbols_of(grammar),
            names: FxHashMap::default(),
            open: Vec::new(),
        };
        let start = output.builder.fresh("Z");
        for to in 0..table.names.len() {
            if table.accepting[to] && self.leads(grammar.start().into(), table.start, to) {
                let whole = self.name(
                    Triple {
                        head: grammar.start(),
                        from: table.start,
                        to,
                    },
                    &mut output,
                );
                output.builder.add_plain(start, vec![whole]);
            }
        }

        let mut bodies = Bodies::new(|_| true);
        while let Some((new, triple)) = output.open.pop() {
            for rule in grammar.alternatives(triple.head) {
                // Each conjunct may take any of its paths, whichever the others take.
                let mut factors: Vec<Vec<RightSide>> = Vec::new();
                for conjunct in &grammar.rule(rule).conjuncts {
                    let paths = self.paths(&conjunct.body, triple.from, triple.to, limit)?;
                    let side = |path: &Vec<usize>| {
                        vec![bodies.number(&self.along(&conjunct.body, path, &mut output))]
                    };
                    factors.push(paths.iter().map(side).collect());
                }
                for side in bodies.product(&factors, limit)? {
                    output.builder.add(new, bodies.conjuncts(&side));
                    limit.allow(output.builder.rules.len())?;
                }
            }
        }
        limit.build(output.builder, start)
    }
}
