//! The recognizer for linear grammars, in quadratic time and linear space (Okhotin 2001, Algorithm 2; 2003, section 5).
//!
//! Bit i of a nonterminal's row on diagonal d says that it derives the d tokens from position i. A conjunct `u B v`
//! is then the row of `B` from an earlier diagonal, between the masks of the places where `u` and `v` occur.

use super::bits::{Shifted, and_product, or_into, or_product};
use crate::budget::{Budget, Stop};
use crate::grammar::{Conjunct, Grammar, Nonterminal, Symbol, Terminal};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// Strings of letters, all of one length.
type Words = Vec<Vec<Symbol>>;

/// For each nonterminal whose rules are all single terminals, as in `X -> a | b`, those terminals in order. Such a
/// nonterminal counts as a letter here, so that `X C X` is as good as linear.
type Classes = Vec<Option<Vec<Terminal>>>;

fn classes(grammar: &Grammar) -> Classes {
    let letter = |&rule: &usize| match &grammar.rules()[rule].conjuncts[..] {
        [Conjunct { negated: false, body }] if body.len() == 1 => body[0].terminal(),
        _ => None,
    };
    let mut classes: Classes =
        grammar.nonterminals().map(|head| grammar.rules_of(head).iter().map(letter).collect()).collect();
    classes.iter_mut().flatten().for_each(|class| class.sort_unstable());
    classes
}

fn inner_of(symbol: Symbol, classes: &Classes) -> Option<Nonterminal> {
    symbol.nonterminal().filter(|inner| classes[inner.index()].is_none())
}

/// `u B v`, where `u` and `v` each stand for a choice of strings. Without a nonterminal it is just `u`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Shape<Choice = usize> {
    negated: bool,
    left: Choice,
    inner: Option<Nonterminal>,
    right: Choice,
}

impl Shape<Words> {
    fn of(Conjunct { negated, body }: &Conjunct, classes: &Classes) -> Self {
        let mut sides = body.split(|&symbol| inner_of(symbol, classes).is_some());
        let [left, right] = [sides.next(), sides.next()].map(|side| vec![side.unwrap_or_default().to_vec()]);
        Shape { negated: *negated, left, inner: body.iter().find_map(|&symbol| inner_of(symbol, classes)), right }
    }
}

/// Merges the plain rules that differ only in `side`, so that `aAa | aAb | bAa | bAb` takes one pass and not four.
fn merge(rules: Vec<Rule<Words>>, side: fn(&mut Shape<Words>) -> &mut Words) -> Vec<Rule<Words>> {
    let (mut merged, mut places): (Vec<Rule<Words>>, FxHashMap<_, usize>) = Default::default();
    for (head, shapes) in rules {
        if let [only @ Shape { negated: false, .. }] = &shapes[..] {
            let mut rest = only.clone();
            let words = std::mem::take(side(&mut rest));
            let place = *places.entry((head, rest, words[0].len())).or_insert(merged.len());
            if let Some((_, earlier)) = merged.get_mut(place) {
                side(&mut earlier[0]).extend(words);
                continue;
            }
        }
        merged.push((head, shapes));
    }
    merged
}

type Rule<Choice = usize> = (Nonterminal, Vec<Shape<Choice>>);

#[derive(Debug)]
pub(super) struct Linear {
    grammar: Grammar,
    classes: Classes,
    /// The choices that the shapes name by number. The first is ε.
    words: Vec<Words>,
    /// The rules of each stratum, and whether they must be repeated until nothing changes.
    strata: Vec<(Vec<Rule>, bool)>,
    /// For each nonterminal, how many of its diagonals are needed at once.
    depths: Vec<usize>,
}

#[derive(Clone, Default)]
struct Row {
    bits: Vec<u64>,
    /// The words outside this range are zero.
    live: Range<usize>,
}

struct Pass<'a> {
    linear: &'a Linear,
    /// For each choice, the positions where one of its strings occurs.
    masks: Vec<Vec<u64>>,
    /// For each nonterminal, a ring of its last diagonals.
    rows: Vec<Vec<Row>>,
    scratch: Vec<u64>,
    length: usize,
}

impl Linear {
    /// `None` unless the grammar is linear, once classes of letters are taken for letters.
    pub fn new(grammar: &Grammar) -> Option<Self> {
        let classes = classes(grammar);
        if grammar.conjuncts().any(|it| it.body.iter().filter_map(|&symbol| inner_of(symbol, &classes)).count() > 1) {
            return None;
        }
        let (mut words, mut numbers) = (vec![vec![Vec::new()]], FxHashMap::from_iter([(vec![Vec::new()], 0)]));
        let mut depths = vec![1; grammar.nonterminals().len()];
        let mut number = |Shape { negated, left, inner, right }: Shape<Words>| {
            if let Some(inner) = inner {
                depths[inner.index()] = depths[inner.index()].max(left[0].len() + right[0].len() + 1);
            }
            let [left, right] = [left, right].map(|choice| {
                *numbers.entry(choice).or_insert_with_key(|choice: &Words| {
                    words.push(choice.clone());
                    words.len() - 1
                })
            });
            Shape { negated, left, inner, right }
        };
        let stratum = |rules: Vec<usize>| {
            let rules = rules.iter().map(|&rule| &grammar.rules()[rule]);
            let cyclic = rules.clone().any(|rule| grammar.is_cyclic(rule.head));
            let rules = rules
                .map(|rule| (rule.head, rule.conjuncts.iter().map(|it| Shape::of(it, &classes)).collect()))
                .collect();
            let rules = merge(merge(rules, |shape| &mut shape.right), |shape| &mut shape.left).into_iter();
            (rules.map(|(head, shapes)| (head, shapes.into_iter().map(&mut number).collect())).collect(), cyclic)
        };
        let strata = grammar.rules_by_stratum().into_iter().map(stratum).collect();
        Some(Linear { grammar: grammar.clone(), classes, words, strata, depths })
    }

    /// Roughly what one token costs, in the steps that the general engine counts.
    pub fn cost(&self, length: usize) -> usize {
        let passes: usize = self.strata.iter().flat_map(|(rules, _)| rules).map(|(_, shapes)| shapes.len()).sum();
        passes * (2 + length / 16384)
    }

    pub fn accepts(&self, tokens: &[Terminal], budget: &Budget) -> Result<bool, Stop> {
        let (length, start) = (tokens.len(), self.grammar.start());
        // Rows are read at an offset of up to the longest conjunct, and one word past what is needed.
        let longest = self.words.iter().map(|choice| choice[0].len()).max().unwrap_or(0);
        let size = (length + longest) / 64 + 3;
        budget.hold(size * 8 * (self.words.len() + self.depths.iter().sum::<usize>()))?;
        let mut meter = budget.meter();
        let fits = |(token, letter): (&Terminal, &Symbol)| match letter {
            Symbol::Terminal(terminal) => terminal == token,
            Symbol::Nonterminal(class) => {
                self.classes[class.index()].iter().any(|class| class.binary_search(token).is_ok())
            }
        };
        let mut masks = vec![vec![u64::MAX; size]];
        for choice in &self.words[1..] {
            let mut mask = vec![0; size];
            for word in choice {
                meter.spend(length / 8)?;
                for (at, window) in tokens.windows(word.len()).enumerate() {
                    mask[at / 64] |= u64::from(window.iter().zip(word).all(fits)) << (at % 64);
                }
            }
            masks.push(mask);
        }
        let rows = self.depths.iter().map(|&depth| vec![Row { bits: vec![0; size], live: 0..0 }; depth]).collect();
        let mut pass = Pass { linear: self, masks, rows, scratch: vec![0; size], length };
        for nullable in self.grammar.nullable() {
            let row = &mut pass.rows[nullable.index()][0];
            row.live = 0..length / 64 + 1;
            row.bits[row.live.clone()].fill(u64::MAX);
        }
        let cost = self.cost(length);
        for diagonal in 1..=length {
            meter.spend(cost)?;
            if diagonal % 1024 == 0 {
                budget.report(diagonal, length);
            }
            pass.fill(diagonal);
        }
        let ring = &pass.rows[start.index()];
        Ok(ring[length % ring.len()].bits[0] & 1 == 1)
    }
}

impl Pass<'_> {
    /// Bits past the last substring of a diagonal may be set. Nothing that is in range ever reads them.
    fn fill(&mut self, diagonal: usize) {
        for ring in &mut self.rows {
            let place = diagonal % ring.len();
            let live = std::mem::take(&mut ring[place].live);
            ring[place].bits[live].fill(0);
        }
        for (rules, cyclic) in &self.linear.strata {
            loop {
                let before = if *cyclic { self.population(rules, diagonal) } else { 0 };
                rules.iter().for_each(|(head, shapes)| self.apply(*head, shapes, diagonal));
                if !*cyclic || self.population(rules, diagonal) == before {
                    break;
                }
            }
        }
    }

    fn population(&self, rules: &[Rule], diagonal: usize) -> usize {
        let rows = rules.iter().map(|(head, _)| &self.rows[head.index()]).map(|ring| &ring[diagonal % ring.len()]);
        rows.flat_map(|row| &row.bits[row.live.clone()]).map(|word| word.count_ones() as usize).sum()
    }

    /// The row that the conjunct reads and the words where it can hold, or `None` if it holds nowhere.
    fn source(&self, shape: &Shape, diagonal: usize) -> Option<(&[u64], Range<usize>)> {
        let left = self.linear.words[shape.left][0].len();
        let rest = diagonal.checked_sub(left + self.linear.words[shape.right][0].len())?;
        let Some(inner) = shape.inner else { return (rest == 0).then(|| (&self.masks[0][..], 0..usize::MAX)) };
        let ring = &self.rows[inner.index()];
        let Row { bits, live } = &ring[rest % ring.len()];
        (!live.is_empty()).then(|| (&bits[..], live.start.saturating_sub(left.div_ceil(64))..live.end))
    }

    fn factors<'a>(&'a self, shape: &Shape, row: &'a [u64], diagonal: usize, word: usize) -> [Shifted<'a>; 3] {
        let (left, right) = (self.linear.words[shape.left][0].len(), self.linear.words[shape.right][0].len());
        let at = word * 64;
        [
            Shifted::new(&self.masks[shape.left], at),
            Shifted::new(row, at + left),
            Shifted::new(&self.masks[shape.right], at + diagonal - right),
        ]
    }

    fn apply(&mut self, head: Nonterminal, shapes: &[Shape], diagonal: usize) {
        let mut range = 0..(self.length - diagonal) / 64 + 1;
        for shape in shapes.iter().filter(|shape| !shape.negated) {
            let Some((_, live)) = self.source(shape, diagonal) else { return };
            range = range.start.max(live.start)..range.end.min(live.end);
        }
        if range.is_empty() {
            return;
        }
        let place = diagonal % self.rows[head.index()].len();
        let mut target = match shapes {
            // The usual rule goes straight into its row, unless it reads that very row.
            [only] if !only.negated && (only.left, only.right) != (0, 0) => {
                let mut target = std::mem::take(&mut self.rows[head.index()][place]);
                if let Some((row, _)) = self.source(only, diagonal) {
                    let [a, b, c] = self.factors(only, row, diagonal, range.start);
                    or_product(&mut target.bits[range.clone()], a, b, c);
                }
                target
            }
            _ => {
                let mut scratch = std::mem::take(&mut self.scratch);
                scratch[range.clone()].fill(u64::MAX);
                for (shape, (row, _)) in shapes.iter().filter_map(|shape| Some((shape, self.source(shape, diagonal)?)))
                {
                    let [a, b, c] = self.factors(shape, row, diagonal, range.start);
                    and_product(&mut scratch[range.clone()], a, b, c, if shape.negated { u64::MAX } else { 0 });
                }
                let mut target = std::mem::take(&mut self.rows[head.index()][place]);
                or_into(&mut target.bits[range.clone()], &scratch[range.clone()]);
                self.scratch = scratch;
                target
            }
        };
        let found = &target.bits[range.clone()];
        if let Some((first, last)) = found
            .iter()
            .position(|&word| word != 0)
            .and_then(|first| Some((first, found.iter().rposition(|&word| word != 0)?)))
        {
            let (low, high) = (range.start + first, range.start + last + 1);
            target.live =
                if target.live.is_empty() { low..high } else { target.live.start.min(low)..target.live.end.max(high) };
        }
        self.rows[head.index()][place] = target;
    }
}
