//! Generates the language of a context-free, conjunctive or Boolean grammar, one length at a time.
//!
//! A first pass estimates how many strings each trie slot has of each length. The second builds
//! only the sets that the start symbol needs. A rule with several conjuncts is generated from its
//! rarest positive one, and the engine filters the result, so a conjunct that allows nearly
//! everything is never listed.

use crate::budget::{Budget, Meter, Stop};

use crate::grammar::{Grammar, Nonterminal, Symbol, Terminal};
use crate::recognize::Chart;
use crate::recognize::trie::{Ends, Node, Slot, Trie};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

type Set = FxHashSet<Vec<Terminal>>;

/// Estimates are capped, so that their products stay finite.
const MAX_ESTIMATE: f32 = 1e18;

/// What a set and a string in it take beside their tokens, for the budget.
const BYTES_PER_SET: usize = 64;
const BYTES_PER_STRING: usize = 96;

/// Names the set of the strings of one length that a slot derives.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    slot: Slot,
    length: usize,
}

/// A set that is needed, and how it is made.
struct Order {
    key: Key,
    recipes: Vec<Recipe>,
    /// For each recipe, how many strings its inputs had when it was last followed.
    seen: Vec<Option<usize>>,
}

/// One way to make strings of a key.
#[derive(Clone, Copy)]
enum Recipe {
    /// The strings of a conjunct, which the rest of its rule may veto.
    Conjunct { end: Key, filter: bool },
    /// Every string over the alphabet, filtered likewise.
    Anything,
    /// The symbols before the last, unless there are none, and then the last symbol with this
    /// length.
    Split {
        before: Option<Key>,
        last: Symbol,
        length: usize,
    },
}

pub(super) struct Generator {
    trie: Arc<Trie>,

    /// For each length and slot. It is 0 only where there are no strings.
    estimates: Vec<Vec<f32>>,
    sets: FxHashMap<Key, Set>,
    /// For each nonterminal whose strings are filtered, the chart of the last one.
    charts: FxHashMap<Slot, Chart>,
    budget: Budget,
    meter: Meter,
}

impl Generator {
    pub fn new(grammar: &Grammar, budget: &Budget) -> Self {
        Generator {
            trie: Arc::new(Trie::new(grammar)),
            estimates: Vec::new(),
            sets: FxHashMap::default(),
            charts: FxHashMap::default(),
            budget: budget.clone(),
            meter: budget.meter(),
        }
    }

    fn estimate(&self, symbol: Symbol, length: usize) -> f32 {
        match symbol {
            Symbol::Terminal(_) => f32::from(length == 1),
            Symbol::Nonterminal(inner) => self.estimates[length][inner.index()],
        }
    }

    fn everything(&self, length: usize) -> f32 {
        (self.trie.grammar.terminals().len() as f32)
            .powf(length as f32)
            .min(MAX_ESTIMATE)
    }

    /// The recipes that give anything, each with its estimate. The length is not 0.
    fn recipes(&self, Key { slot, length }: Key) -> Vec<(Recipe, f32)> {
        let trie = &self.trie;
        let mut recipes: Vec<(Recipe, f32)> = match trie.node(slot).step {
            None => {
                let rules = trie.grammar.alternatives(Nonterminal(slot));
                rules
                    .map(|rule| self.recipe_of_rule(trie.ends(rule), length))
                    .collect()
            }
            Some((parent, last)) if trie.is_root(parent) => {
                vec![(
                    Recipe::Split {
                        before: None,
                        last,
                        length,
                    },
                    self.estimate(last, length),
                )]
            }
            Some((parent, last)) => {
                let split = |own: usize| {
                    let before = Key {
                        slot: parent,
                        length: length - own,
                    };
                    let estimate =
                        self.estimates[before.length][parent as usize] * self.estimate(last, own);
                    (
                        Recipe::Split {
                            before: Some(before),
                            last,
                            length: own,
                        },
                        estimate,
                    )
                };
                let lengths = if last.is_terminal() {
                    1..=1
                } else {
                    0..=length
                };
                lengths
                    .map(split)
                    .filter(|(_, estimate)| *estimate > 0.0)
                    .collect()
            }
        };
        recipes.retain(|(_, estimate)| *estimate > 0.0);
        recipes
    }

    fn recipe_of_rule(&self, ends: &Ends, length: usize) -> (Recipe, f32) {
        // A conjunct that ends in a root is ε, which has no string of this length.
        let estimate = |end: Slot| {
            if self.trie.is_root(end) {
                0.0
            } else {
                self.estimates[length][end as usize]
            }
        };
        let rarest = ends
            .positive
            .iter()
            .copied()
            .min_by(|&one, &other| estimate(one).total_cmp(&estimate(other)));
        let Some(slot) = rarest else {
            return (Recipe::Anything, self.everything(length));
        };
        let filter = ends.positive.len() + ends.negated.len() > 1;
        (
            Recipe::Conjunct {
                end: Key { slot, length },
                filter,
            },
            estimate(slot),
        )
    }

    fn add_estimates(&mut self, length: usize) -> Result<(), Stop> {
        let trie = self.trie.clone();
        self.meter.keep(trie.nodes.len() * size_of::<f32>())?;
        if length == 0 {
            let has_empty = |node: &Node| {
                if node.step.is_some() {
                    node.diagonal
                } else {
                    trie.grammar.is_nullable(node.head)
                }
            };
            self.estimates.push(
                trie.nodes
                    .iter()
                    .map(|node| f32::from(has_empty(node)))
                    .collect(),
            );
            return Ok(());
        }
        self.estimates.push(vec![0.0; trie.nodes.len()]);
        let mut order: Vec<Slot> = (0..trie.nodes.len() as Slot).collect();
        order.sort_by_key(|&slot| {
            (
                trie.grammar.stratum(trie.node(slot).head),
                trie.is_root(slot),
            )
        });

        // Only being 0 or not has to be exact, so the rounds end when no slot gets its first
        // string.
        let mut grew = true;
        while grew {
            grew = false;
            for &slot in &order {
                self.meter.spend(length)?;
                let sum: f32 = self
                    .recipes(Key { slot, length })
                    .iter()
                    .map(|(_, estimate)| estimate)
                    .sum();
                let capped = sum.min(self.everything(length));
                let estimate = &mut self.estimates[length][slot as usize];
                grew |= *estimate == 0.0 && capped > 0.0;
                *estimate = capped;
            }
        }
        Ok(())
    }

    /// The words of a length, in no order. Lengths must be asked for one after the other, from 0.
    pub fn generate(&mut self, length: usize) -> Result<Vec<Vec<Terminal>>, Stop> {
        self.add_estimates(length)?;
        let start = Key {
            slot: self.trie.grammar.start().0,
            length,
        };
        let mut orders = self.orders_for(start)?;
        orders.sort_by_key(|order| order.key.length);
        for level in orders.chunk_by_mut(|one, other| one.key.length == other.key.length) {
            self.fill_level(level)?;
        }
        Ok(self.sets[&start].iter().cloned().collect())
    }

    /// The new sets that one set needs. Each is listed after those that it needs, except around a
    /// cycle.
    fn orders_for(&mut self, start: Key) -> Result<Vec<Order>, Stop> {
        enum Visit {
            Enter(Key),
            Leave(Order),
        }
        let mut orders = Vec::new();
        let mut stack = vec![Visit::Enter(start)];
        while let Some(visit) = stack.pop() {
            let key = match visit {
                Visit::Leave(order) => {
                    orders.push(order);
                    continue;
                }
                Visit::Enter(key) if self.sets.contains_key(&key) => continue,
                Visit::Enter(key) => key,
            };
            self.meter.keep(BYTES_PER_SET + key.length)?;
            let set = self.sets.entry(key).or_default();
            if key.length == 0 {
                if self.estimates[0][key.slot as usize] > 0.0 {
                    set.insert(Vec::new());
                }
                continue;
            }
            let recipes: Vec<Recipe> = self
                .recipes(key)
                .into_iter()
                .map(|(recipe, _)| recipe)
                .collect();
            let inputs: Vec<Key> = recipes.iter().flat_map(Recipe::inputs).collect();
            stack.push(Visit::Leave(Order {
                key,
                seen: vec![None; recipes.len()],
                recipes,
            }));
            stack.extend(inputs.into_iter().map(Visit::Enter));
        }
        Ok(orders)
    }

    /// Fills the sets of one length. They may need each other, so this goes round until none grows.
    fn fill_level(&mut self, level: &mut [Order]) -> Result<(), Stop> {
        let mut grew = true;
        while grew {
            grew = false;
            for order in level.iter_mut() {
                for (recipe, seen) in order.recipes.iter().zip(&mut order.seen) {
                    let size = Some(recipe.inputs().map(|input| self.sets[&input].len()).sum());
                    if *seen != size {
                        *seen = size;
                        grew |= self.follow(order.key, *recipe)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds the strings of a recipe to its set, and says whether any was new.
    fn follow(&mut self, key: Key, recipe: Recipe) -> Result<bool, Stop> {
        let Generator {
            sets,
            meter,
            charts,
            trie,
            budget,
            ..
        } = self;
        let mut new: Vec<Vec<Terminal>> = Vec::new();
        recipe.for_each_string(key.length, sets, &trie.grammar, &mut |word| {
            meter.spend(1 + word.len())?;
            if sets[&key].contains(word) {
                return Ok(());
            }
            if recipe.needs_filter() {
                let chart = charts
                    .entry(key.slot)
                    .or_insert_with(|| Chart::empty(trie.clone(), Nonterminal(key.slot)));
                chart.read(word, budget)?;
                if !chart.rules_derive_input() {
                    return Ok(());
                }
            }
            new.push(word.to_vec());
            meter.keep(BYTES_PER_STRING + size_of_val(word))
        })?;
        let grew = !new.is_empty();
        sets.entry(key).or_default().extend(new);
        Ok(grew)
    }
}

type Offer<'a> = dyn FnMut(&[Terminal]) -> Result<(), Stop> + 'a;

/// Counts through the strings of a length as an odometer does.
fn for_every_string(length: usize, grammar: &Grammar, offer: &mut Offer) -> Result<(), Stop> {
    let last_letter = grammar.terminals().len() as u32 - 1;
    let mut word = vec![Terminal(0); length];
    loop {
        offer(&word)?;
        let Some(at) = word.iter().rposition(|letter| letter.0 < last_letter) else {
            return Ok(());
        };
        word[at].0 += 1;
        word[at + 1..].fill(Terminal(0));
    }
}

impl Recipe {
    fn needs_filter(self) -> bool {
        match self {
            Recipe::Conjunct { filter, .. } => filter,
            Recipe::Anything => true,
            Recipe::Split { .. } => false,
        }
    }

    fn for_each_string(
        self,
        length: usize,
        sets: &FxHashMap<Key, Set>,
        grammar: &Grammar,
        offer: &mut Offer,
    ) -> Result<(), Stop> {
        match self {
            Recipe::Anything => for_every_string(length, grammar, offer),
            Recipe::Conjunct { end, filter } => {
                let mut words: Vec<&Vec<Terminal>> = sets[&end].iter().collect();
                if filter {
                    // In order, so that the chart keeps long prefixes.
                    words.sort_unstable();
                }
                words.into_iter().try_for_each(|word| offer(word))
            }
            Recipe::Split {
                before,
                last,
                length,
            } => {
                let only_empty = Set::from_iter([Vec::new()]);
                let lefts = before.map_or(&only_empty, |before| &sets[&before]);
                let rights = match last {
                    Symbol::Terminal(letter) => &Set::from_iter([vec![letter]]),
                    Symbol::Nonterminal(inner) => {
                        &sets[&Key {
                            slot: inner.0,
                            length,
                        }]
                    }
                };
                for left in lefts {
                    for right in rights {
                        offer(&[&left[..], &right[..]].concat())?;
                    }
                }
                Ok(())
            }
        }
    }

    /// The sets that it reads.
    fn inputs(&self) -> impl Iterator<Item = Key> + use<> {
        let (first, second) = match *self {
            Recipe::Conjunct { end, .. } => (Some(end), None),
            Recipe::Anything => (None, None),
            Recipe::Split {
                before,
                last,
                length,
            } => (
                before,
                last.nonterminal().map(|inner| Key {
                    slot: inner.0,
                    length,
                }),
            ),
        };
        first.into_iter().chain(second)
    }
}
