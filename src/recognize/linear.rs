//! The recognizer for linear grammars, in quadratic time and linear space (Okhotin 2001, Algorithm
//! 2; 2003, section 5).
//!
//! Bit i of a nonterminal's row on diagonal d says that it derives the d tokens from position i. A
//! conjunct `u B v` is then the row of `B` from an earlier diagonal, between the masks of the
//! places where `u` and `v` occur.

use super::bits::{Shifted, and_product, or_into, or_product};
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::{Conjunct, Grammar, Nonterminal, RuleId, Symbol, Terminal};
use rustc_hash::FxHashMap;
use std::ops::Range;

/// One pass over a row costs a step more for each so many tokens.
const TOKENS_PER_STEP: usize = 16384;
const DIAGONALS_BETWEEN_REPORTS: usize = 1024;

/// Strings of letters, all of one length.
type Words = Vec<Vec<Symbol>>;

/// For each nonterminal whose rules are all single terminals, as in `X -> a | b`, those terminals
/// in order. Such a nonterminal counts as a letter here, so that `X C X` is as good as linear.
type Classes = Vec<Option<Vec<Terminal>>>;

fn classes(grammar: &Grammar) -> Classes {
    let letter = |&rule: &usize| match &grammar.rules()[rule].conjuncts[..] {
        [
            Conjunct {
                negated: false,
                body,
            },
        ] if body.len() == 1 => body[0].terminal(),
        _ => None,
    };
    let mut classes: Classes = grammar
        .nonterminals()
        .map(|head| grammar.rules_of(head).iter().map(letter).collect())
        .collect();
    classes
        .iter_mut()
        .flatten()
        .for_each(|class| class.sort_unstable());
    classes
}

fn inner_of(symbol: Symbol, classes: &Classes) -> Option<Nonterminal> {
    symbol
        .nonterminal()
        .filter(|inner| classes[inner.index()].is_none())
}

/// `u B v`, where `u` and `v` each stand for a choice of strings. Without a nonterminal it is just
/// `u`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Pattern<Choice = usize> {
    negated: bool,
    left: Choice,
    inner: Option<Nonterminal>,
    right: Choice,
}

impl Pattern<Words> {
    fn of(Conjunct { negated, body }: &Conjunct, classes: &Classes) -> Self {
        let mut sides = body.split(|&symbol| inner_of(symbol, classes).is_some());
        let [left, right] =
            [sides.next(), sides.next()].map(|side| vec![side.unwrap_or_default().to_vec()]);
        Pattern {
            negated: *negated,
            left,
            inner: body.iter().find_map(|&symbol| inner_of(symbol, classes)),
            right,
        }
    }
}

/// Merges the plain rules that differ only in `side`, so that `aAa | aAb | bAa | bAb` takes one
/// pass and not four.
fn merge(rules: Vec<Rule<Words>>, side: fn(&mut Pattern<Words>) -> &mut Words) -> Vec<Rule<Words>> {
    let mut merged: Vec<Rule<Words>> = Vec::new();
    let mut places = FxHashMap::default();
    for rule in rules {
        if let [only @ Pattern { negated: false, .. }] = &rule.patterns[..] {
            let mut rest = only.clone();
            let words = std::mem::take(side(&mut rest));
            let place = *places
                .entry((rule.head, rest, words[0].len()))
                .or_insert(merged.len());
            if let Some(earlier) = merged.get_mut(place) {
                side(&mut earlier.patterns[0]).extend(words);
                continue;
            }
        }
        merged.push(rule);
    }
    merged
}

#[derive(Debug)]
struct Rule<Choice = usize> {
    head: Nonterminal,
    patterns: Vec<Pattern<Choice>>,
}

#[derive(Debug)]
struct Stratum {
    rules: Vec<Rule>,
    /// Whether the rules must be repeated until nothing changes.
    is_cyclic: bool,
}

/// The row that a conjunct reads, and the words in which the conjunct can hold.
struct InnerRow<'a> {
    bits: &'a [u64],
    live: Range<usize>,
}

#[derive(Debug)]
pub(super) struct Linear {
    grammar: Grammar,
    classes: Classes,
    /// The choices that the patterns name by number. The first is ε.
    words: Vec<Words>,
    strata: Vec<Stratum>,
    /// For each nonterminal, how many of its diagonals are needed at once.
    depths: Vec<usize>,
}

#[derive(Clone, Default)]
struct Row {
    bits: Vec<u64>,
    /// The words outside this range are zero.
    live: Range<usize>,
}

impl Row {
    /// Takes the words of `written` that are not zero into the live range.
    fn widen_live(&mut self, written: Range<usize>) {
        let words = &self.bits[written.clone()];
        let Some(first) = words.iter().position(|&word| word != 0) else {
            return;
        };
        let last = words.iter().rposition(|&word| word != 0).unwrap_or(first);
        let new = written.start + first..written.start + last + 1;
        self.live = if self.live.is_empty() {
            new
        } else {
            self.live.start.min(new.start)..self.live.end.max(new.end)
        };
    }
}

/// The recognizer at work on one input.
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
    /// Whether the grammar is linear, once classes of letters are taken for letters.
    pub fn applies(grammar: &Grammar) -> bool {
        let classes = classes(grammar);
        grammar.conjuncts().all(|conjunct| {
            let symbols = conjunct.body.iter();
            let inner = symbols.filter_map(|&symbol| inner_of(symbol, &classes));
            inner.count() <= 1
        })
    }

    /// `None` unless it [applies](Self::applies).
    pub fn new(grammar: &Grammar) -> Option<Self> {
        if !Linear::applies(grammar) {
            return None;
        }
        let mut linear = Linear {
            grammar: grammar.clone(),
            classes: classes(grammar),
            words: vec![vec![Vec::new()]],
            strata: Vec::new(),
            depths: vec![1; grammar.nonterminals().len()],
        };
        let mut numbers = FxHashMap::from_iter([(linear.words[0].clone(), 0)]);
        for rules in grammar.rules_by_stratum() {
            linear.add_stratum(&rules, &mut numbers);
        }
        Some(linear)
    }

    fn add_stratum(&mut self, ids: &[RuleId], numbers: &mut FxHashMap<Words, usize>) {
        let as_patterns = |&id: &RuleId| {
            let rule = self.grammar.rule(id);
            let patterns = rule
                .conjuncts
                .iter()
                .map(|conjunct| Pattern::of(conjunct, &self.classes));
            Rule {
                head: rule.head,
                patterns: patterns.collect(),
            }
        };
        let plain = ids.iter().map(as_patterns).collect();
        let merged = merge(merge(plain, |pattern| &mut pattern.right), |pattern| {
            &mut pattern.left
        });

        let is_cyclic = merged.iter().any(|rule| self.grammar.is_cyclic(rule.head));
        let mut rules = Vec::new();
        for Rule { head, patterns } in merged {
            let patterns = patterns
                .into_iter()
                .map(|pattern| self.numbered(pattern, numbers))
                .collect();
            rules.push(Rule { head, patterns });
        }
        self.strata.push(Stratum { rules, is_cyclic });
    }

    /// The pattern with numbers for its choices, so that equal ones share a mask.
    fn numbered(
        &mut self,
        pattern: Pattern<Words>,
        numbers: &mut FxHashMap<Words, usize>,
    ) -> Pattern {
        if let Some(inner) = pattern.inner {
            let reach = pattern.left[0].len() + pattern.right[0].len() + 1;
            self.depths[inner.index()] = self.depths[inner.index()].max(reach);
        }
        let mut number = |choice: Words| {
            *numbers.entry(choice).or_insert_with_key(|choice| {
                self.words.push(choice.clone());
                self.words.len() - 1
            })
        };
        Pattern {
            negated: pattern.negated,
            left: number(pattern.left),
            inner: pattern.inner,
            right: number(pattern.right),
        }
    }

    fn fits(&self, token: &Terminal, letter: &Symbol) -> bool {
        match letter {
            Symbol::Terminal(terminal) => terminal == token,
            Symbol::Nonterminal(class) => self.classes[class.index()]
                .as_ref()
                .is_some_and(|class| class.binary_search(token).is_ok()),
        }
    }

    /// For each choice, a row of `size` words that marks the positions where one of its strings
    /// starts.
    fn masks(
        &self,
        tokens: &[Terminal],
        size: usize,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<u64>>, Stop> {
        let mut masks = vec![vec![u64::MAX; size]];
        for choice in &self.words[1..] {
            let mut mask = vec![0; size];
            for word in choice {
                meter.spend(tokens.len() / 8)?;
                for (at, window) in tokens.windows(word.len()).enumerate() {
                    let occurs = window
                        .iter()
                        .zip(word)
                        .all(|(token, letter)| self.fits(token, letter));
                    mask[at / 64] |= u64::from(occurs) << (at % 64);
                }
            }
            masks.push(mask);
        }
        Ok(masks)
    }

    /// Roughly what one token costs, in the steps that the general engine counts.
    pub fn cost(&self, length: usize) -> usize {
        let passes: usize = self
            .strata
            .iter()
            .flat_map(|stratum| &stratum.rules)
            .map(|rule| rule.patterns.len())
            .sum();
        passes * (2 + length / TOKENS_PER_STEP)
    }

    pub fn accepts(&self, tokens: &[Terminal], budget: &Budget) -> Result<bool, Stop> {
        let length = tokens.len();
        let start = self.grammar.start();
        // Rows are read at an offset of up to the longest conjunct, and one word past what is
        // needed.
        let longest = self
            .words
            .iter()
            .map(|choice| choice[0].len())
            .max()
            .unwrap_or(0);
        let size = (length + longest) / 64 + 3;
        budget.hold(size * 8 * (self.words.len() + self.depths.iter().sum::<usize>()))?;
        let mut meter = budget.meter();
        let masks = self.masks(tokens, size, &mut meter)?;
        let rows = self
            .depths
            .iter()
            .map(|&depth| {
                vec![
                    Row {
                        bits: vec![0; size],
                        live: 0..0
                    };
                    depth
                ]
            })
            .collect();
        let mut pass = Pass {
            linear: self,
            masks,
            rows,
            scratch: vec![0; size],
            length,
        };
        for nullable in self.grammar.nullable() {
            let row = &mut pass.rows[nullable.index()][0];
            row.live = 0..length / 64 + 1;
            row.bits[row.live.clone()].fill(u64::MAX);
        }
        let cost = self.cost(length);
        for diagonal in 1..=length {
            meter.spend(cost)?;
            if diagonal % DIAGONALS_BETWEEN_REPORTS == 0 {
                budget.report(diagonal, length);
            }
            pass.fill(diagonal);
        }
        let ring = &pass.rows[start.index()];
        Ok(ring[length % ring.len()].bits[0] & 1 == 1)
    }
}

impl Pass<'_> {
    /// Bits past the last substring of a diagonal may be set. Nothing that is in range ever reads
    /// them.
    fn fill(&mut self, diagonal: usize) {
        for ring in &mut self.rows {
            let place = diagonal % ring.len();
            let live = std::mem::take(&mut ring[place].live);
            ring[place].bits[live].fill(0);
        }
        for Stratum { rules, is_cyclic } in &self.linear.strata {
            loop {
                let before = is_cyclic.then(|| self.population(rules, diagonal));
                for rule in rules {
                    self.apply(rule, diagonal);
                }
                if before.is_none_or(|before| self.population(rules, diagonal) == before) {
                    break;
                }
            }
        }
    }

    fn population(&self, rules: &[Rule], diagonal: usize) -> usize {
        let rows = rules
            .iter()
            .map(|rule| &self.rows[rule.head.index()])
            .map(|ring| &ring[diagonal % ring.len()]);
        rows.flat_map(|row| &row.bits[row.live.clone()])
            .map(|word| word.count_ones() as usize)
            .sum()
    }

    /// `None` where the conjunct holds nowhere on this diagonal.
    fn inner_row(&self, pattern: &Pattern, diagonal: usize) -> Option<InnerRow<'_>> {
        let left = self.linear.words[pattern.left][0].len();
        let right = self.linear.words[pattern.right][0].len();
        let rest = diagonal.checked_sub(left + right)?;
        let Some(inner) = pattern.inner else {
            // A conjunct of letters alone has ε between its two sides, and the mask of ε is all
            // ones.
            return (rest == 0).then(|| InnerRow {
                bits: &self.masks[0],
                live: 0..usize::MAX,
            });
        };
        let ring = &self.rows[inner.index()];
        let Row { bits, live } = &ring[rest % ring.len()];
        // The conjunct starts `left` positions before its nonterminal does.
        (!live.is_empty()).then(|| InnerRow {
            bits,
            live: live.start.saturating_sub(left.div_ceil(64))..live.end,
        })
    }

    fn factors<'a>(
        &'a self,
        pattern: &Pattern,
        row: &'a [u64],
        diagonal: usize,
        word: usize,
    ) -> [Shifted<'a>; 3] {
        let left = self.linear.words[pattern.left][0].len();
        let right = self.linear.words[pattern.right][0].len();
        let at = word * 64;
        [
            Shifted::new(&self.masks[pattern.left], at),
            Shifted::new(row, at + left),
            Shifted::new(&self.masks[pattern.right], at + diagonal - right),
        ]
    }

    fn apply(&mut self, Rule { head, patterns }: &Rule, diagonal: usize) {
        let mut range = 0..(self.length - diagonal) / 64 + 1;
        for pattern in patterns.iter().filter(|pattern| !pattern.negated) {
            let Some(InnerRow { live, .. }) = self.inner_row(pattern, diagonal) else {
                return;
            };
            range = range.start.max(live.start)..range.end.min(live.end);
        }
        if range.is_empty() {
            return;
        }

        let place = diagonal % self.rows[head.index()].len();
        let mut target = match &patterns[..] {
            // The usual rule goes straight into its row, unless it may read that very row.
            [only] if !only.negated && (only.left, only.right) != (0, 0) => {
                let mut target = std::mem::take(&mut self.rows[head.index()][place]);
                if let Some(row) = self.inner_row(only, diagonal) {
                    let [left, inner, right] = self.factors(only, row.bits, diagonal, range.start);
                    or_product(&mut target.bits[range.clone()], left, inner, right);
                }
                target
            }
            _ => {
                self.conjoin_into_scratch(patterns, diagonal, range.clone());
                let mut target = std::mem::take(&mut self.rows[head.index()][place]);
                or_into(
                    &mut target.bits[range.clone()],
                    &self.scratch[range.clone()],
                );
                target
            }
        };
        target.widen_live(range);
        self.rows[head.index()][place] = target;
    }

    fn conjoin_into_scratch(&mut self, patterns: &[Pattern], diagonal: usize, range: Range<usize>) {
        let mut scratch = std::mem::take(&mut self.scratch);
        scratch[range.clone()].fill(u64::MAX);
        for pattern in patterns {
            // Only a negated conjunct can be without a row here, and it then holds everywhere.
            let Some(row) = self.inner_row(pattern, diagonal) else {
                continue;
            };
            let [left, inner, right] = self.factors(pattern, row.bits, diagonal, range.start);
            let flip = if pattern.negated { u64::MAX } else { 0 };
            and_product(&mut scratch[range.clone()], left, inner, right, flip);
        }
        self.scratch = scratch;
    }
}
