//! Generates a language one length at a time.
//!
//! A first pass estimates how many strings each trie slot has of each length. The second builds only the sets that
//! the start symbol needs. A rule with several conjuncts is generated from its rarest positive one, and the engine
//! filters the result, so a conjunct that allows nearly everything is never listed.

use super::{Extent, extent};
use crate::budget::{Budget, Meter, Stop};
use crate::derivation::Search;
use crate::grammar::{Grammar, Nonterminal, Symbol, Terminal};
use crate::recognize::Chart;
use crate::recognize::trie::{Slot, Trie};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

type Set = FxHashSet<Vec<Terminal>>;

/// A slot and a length.
type Key = (Slot, usize);

/// One way to make strings of a key.
#[derive(Clone, Copy)]
enum Recipe {
    /// The strings of a conjunct, which the rest of its rule may veto.
    Conjunct { end: Key, filter: bool },
    /// Every string over the alphabet, filtered likewise.
    Anything,
    /// The symbols before the last, unless there are none, and then the last symbol with this length.
    Split { before: Option<Key>, last: Symbol, length: usize },
}

pub(super) struct Generator {
    trie: Arc<Trie>,
    lengths: std::ops::RangeInclusive<usize>,
    /// For a programmed grammar, all its words, and why some may be missing.
    searched: Option<(Set, Option<Stop>)>,
    /// For each length and slot. It is 0 only where there are no strings.
    estimates: Vec<Vec<f32>>,
    sets: FxHashMap<Key, Set>,
    charts: FxHashMap<Slot, Chart>,
    budget: Budget,
    meter: Meter,
}

impl Generator {
    pub fn new(grammar: &Grammar, mut longest: usize, budget: &Budget) -> Self {
        let searched = Search::new(grammar).map(|search| {
            let mut found = Set::default();
            let stop = search.words(longest, &mut found, budget).err().map(|(stop, _)| stop);
            longest = found.iter().map(Vec::len).max().unwrap_or(0);
            (found, stop)
        });
        match extent(grammar) {
            Extent::Empty => longest = 0,
            Extent::Finite { longest: bound } => longest = longest.min(bound),
            _ => {}
        }
        let (sets, charts) = Default::default();
        let trie = Arc::new(Trie::new(grammar));
        Generator {
            trie,
            lengths: 0..=longest,
            searched,
            estimates: Vec::new(),
            sets,
            charts,
            budget: budget.clone(),
            meter: budget.meter(),
        }
    }

    /// The words of the next length in order, with a stop if some may be missing. `None` once there are no more.
    pub fn next_length(&mut self) -> Option<(Vec<Vec<Terminal>>, Option<Stop>)> {
        let length = self.lengths.next()?;
        self.budget.report(length, *self.lengths.end());
        let (mut words, stop): (Vec<Vec<Terminal>>, _) = match &self.searched {
            // A search that was stopped has no complete length, so all that it found comes at once.
            Some((found, Some(stop))) => (found.iter().cloned().collect(), Some(*stop)),
            Some((found, None)) => (found.iter().filter(|word| word.len() == length).cloned().collect(), None),
            None => match self.generate(length) {
                Ok(words) => (words, None),
                Err(stop) => (Vec::new(), Some(stop)),
            },
        };
        let grammar = &self.trie.grammar;
        let mut alphabet: Vec<Terminal> = grammar.terminals().collect();
        alphabet.sort_unstable_by_key(|&terminal| grammar.name(terminal));
        let mut rank = vec![0; alphabet.len()];
        alphabet.iter().enumerate().for_each(|(place, terminal)| rank[terminal.index()] = place);
        words.sort_unstable_by(|a, b| {
            a.len().cmp(&b.len()).then_with(|| a.iter().map(|t| rank[t.index()]).cmp(b.iter().map(|t| rank[t.index()])))
        });
        Some((words, stop))
    }

    fn estimate(&self, symbol: Symbol, length: usize) -> f32 {
        symbol.nonterminal().map_or(f32::from(u8::from(length == 1)), |inner| self.estimates[length][inner.index()])
    }

    fn everything(&self, length: usize) -> f32 {
        (self.trie.grammar.terminals().len() as f32).powf(length as f32).min(1e18)
    }

    /// The recipes that give anything, each with its estimate. The length is not 0.
    fn recipes(&self, (slot, length): Key) -> Vec<(Recipe, f32)> {
        let (trie, estimates) = (&self.trie, &self.estimates);
        let mut recipes: Vec<(Recipe, f32)> = match trie.node(slot).step {
            Some((parent, last)) if parent < trie.roots => {
                vec![(Recipe::Split { before: None, last, length }, self.estimate(last, length))]
            }
            Some((parent, last)) => {
                let lengths = if last.terminal().is_some() { 1..=1 } else { 0..=length };
                let split = |own: usize| {
                    let estimate = estimates[length - own][parent as usize] * self.estimate(last, own);
                    (Recipe::Split { before: Some((parent, length - own)), last, length: own }, estimate)
                };
                lengths.map(split).filter(|(_, estimate)| *estimate > 0.0).collect()
            }
            None => (trie.grammar.rules_of(Nonterminal(slot)).iter().map(|&rule| &trie.rules[rule]))
                .map(|ends| {
                    let filter = ends.positive.len() + ends.negated.len() > 1;
                    let count = |end: Slot| if end < trie.roots { 0.0 } else { estimates[length][end as usize] };
                    let rarest = ends.positive.iter().copied().min_by(|&a, &b| count(a).total_cmp(&count(b)));
                    rarest.map_or((Recipe::Anything, self.everything(length)), |end| {
                        (Recipe::Conjunct { end: (end, length), filter }, count(end))
                    })
                })
                .collect(),
        };
        recipes.retain(|(_, estimate)| *estimate > 0.0);
        recipes
    }

    fn add_estimates(&mut self, length: usize) -> Result<(), Stop> {
        let trie = self.trie.clone();
        self.meter.keep(trie.nodes.len() * 4)?;
        if length == 0 {
            let empty = |node: &crate::recognize::trie::Node| {
                if node.step.is_some() { node.diagonal } else { trie.grammar.is_nullable(node.head) }
            };
            self.estimates.push(trie.nodes.iter().map(|node| f32::from(u8::from(empty(node)))).collect());
            return Ok(());
        }
        self.estimates.push(vec![0.0; trie.nodes.len()]);
        let mut order: Vec<Slot> = (0..trie.nodes.len() as Slot).collect();
        order.sort_by_key(|&slot| (trie.grammar.stratum(trie.node(slot).head), slot < trie.roots));
        let mut grew = true;
        while std::mem::take(&mut grew) {
            for &slot in &order {
                self.meter.spend(length)?;
                let sum = self
                    .recipes((slot, length))
                    .iter()
                    .map(|(_, estimate)| estimate)
                    .sum::<f32>()
                    .min(self.everything(length));
                grew |= std::mem::replace(&mut self.estimates[length][slot as usize], sum) == 0.0 && sum > 0.0;
            }
        }
        Ok(())
    }

    fn generate(&mut self, length: usize) -> Result<Vec<Vec<Terminal>>, Stop> {
        self.add_estimates(length)?;
        let start = (self.trie.grammar.start().0, length);
        // Keys are listed after those that they need, except around a cycle, which is within one length.
        let (mut needed, mut stack) = (Vec::new(), vec![(start, None)]);
        while let Some((key, recipes)) = stack.pop() {
            if let Some(recipes) = recipes {
                needed.push((key, recipes));
            } else if !self.sets.contains_key(&key) {
                self.meter.keep(64 + key.1)?;
                let has_empty = key.1 == 0 && self.estimates[0][key.0 as usize] > 0.0;
                self.sets.insert(key, has_empty.then(Vec::new).into_iter().collect());
                let recipes: Vec<(Recipe, usize)> = if key.1 == 0 {
                    Vec::new()
                } else {
                    self.recipes(key).iter().map(|(recipe, _)| (*recipe, usize::MAX)).collect()
                };
                let inputs: Vec<Key> = recipes.iter().flat_map(|(recipe, _)| recipe.inputs()).collect();
                stack.push((key, Some(recipes)));
                stack.extend(inputs.into_iter().map(|input| (input, None)));
            }
        }
        needed.sort_by_key(|((_, length), _)| *length);
        for level in needed.chunk_by_mut(|(a, _), (b, _)| a.1 == b.1) {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for (key, recipes) in level.iter_mut() {
                    for (recipe, seen) in recipes {
                        let size = recipe.inputs().map(|input| self.sets[&input].len()).sum();
                        if std::mem::replace(seen, size) != size {
                            grew |= self.cook(*key, *recipe)?;
                        }
                    }
                }
            }
        }
        Ok(self.sets[&start].iter().cloned().collect())
    }

    /// Adds the strings of a recipe to its set, and says whether any was new.
    fn cook(&mut self, key: Key, recipe: Recipe) -> Result<bool, Stop> {
        let Generator { sets, meter, charts, trie, budget, .. } = self;
        let mut new: Vec<Vec<Terminal>> = Vec::new();
        let mut offer = |word: &[Terminal], filter: bool| {
            meter.spend(1 + word.len())?;
            if sets[&key].contains(word) {
                return Ok(());
            }
            if filter {
                let chart = charts.entry(key.0).or_insert_with(|| Chart::empty(trie.clone(), Nonterminal(key.0)));
                chart.read(word, budget)?;
                if !chart.is_accepted() {
                    return Ok(());
                }
            }
            new.push(word.to_vec());
            meter.keep(96 + word.len() * 4)
        };
        match recipe {
            Recipe::Conjunct { end, filter } => {
                // In order, so that the chart keeps long prefixes.
                let mut words: Vec<&Vec<Terminal>> = sets[&end].iter().collect();
                if filter {
                    words.sort_unstable();
                }
                words.into_iter().try_for_each(|word| offer(word, filter))?;
            }
            Recipe::Anything => {
                let (mut word, last) = (vec![Terminal(0); key.1], trie.grammar.terminals().len() as u32 - 1);
                loop {
                    offer(&word, true)?;
                    let Some(at) = word.iter().rposition(|letter| letter.0 < last) else { break };
                    word[at].0 += 1;
                    word[at + 1..].fill(Terminal(0));
                }
            }
            Recipe::Split { before, last, length } => {
                let (empty, letter) =
                    (Set::from_iter([Vec::new()]), last.terminal().map(|letter| vec![letter]).into_iter().collect());
                let rights = last.nonterminal().map_or(&letter, |inner| &sets[&(inner.0, length)]);
                for left in before.map_or(&empty, |before| &sets[&before]) {
                    rights.iter().try_for_each(|right| offer(&[&left[..], &right[..]].concat(), false))?;
                }
            }
        }
        let grew = !new.is_empty();
        sets.entry(key).or_default().extend(new);
        Ok(grew)
    }
}

impl Recipe {
    fn inputs(&self) -> impl Iterator<Item = Key> + use<> {
        let (first, second) = match *self {
            Recipe::Conjunct { end, .. } => (Some(end), None),
            Recipe::Anything => (None, None),
            Recipe::Split { before, last, length } => (before, last.nonterminal().map(|inner| (inner.0, length))),
        };
        first.into_iter().chain(second)
    }
}
