//! Looks for a text that has two trees.

use super::Ambiguity;
use super::overlaps::Suspect;
use crate::budget::{Budget, Stop};
use crate::forest::{BigUint, Forest, Tree};
use crate::grammar::{Grammar, Input, RuleId, Terminal};
use crate::language::Lengths;
use crate::questions::rules::{Form, Rules, Sym};
use crate::questions::sampler::{Counts, Grower};
use crate::questions::shrinking::Shrinking;
use crate::recognize::Chart;
use crate::tables::{Explainer, Table};
use fastrand::Rng;
use rustc_hash::FxHashSet;
use std::ops::Range;

/// What it costs the budget to set up the chart and the forest of a word, beside filling them.
const STEPS_PER_WORD: usize = 200;
const STEPS_PER_TOKEN: usize = 40;
const LONGEST_LISTED: usize = 200;
const LONGEST_DRAWN: usize = 64;
const DRAWING_ROUNDS: usize = 200;
const SHRINKING: Shrinking = Shrinking {
    longest_cut: 8,
    most_tries: 300,
    least_length: 1,
};

/// A stage gives `Some` once it need not go on.
type Outcome = Result<Option<()>, Stop>;

pub(crate) struct Witness {
    pub input: Input,
    /// Two of its trees, each from the highest node at which they differ.
    pub trees: [Tree; 2],
}

impl Witness {
    /// The rules at the two roots. They are one rule if that splits the tokens in two ways.
    pub fn rules(&self) -> Vec<RuleId> {
        let mut rules: Vec<RuleId> = self
            .trees
            .iter()
            .filter_map(|tree| tree.nodes()[0].rule_id())
            .collect();
        rules.sort_unstable();
        rules.dedup();
        rules
    }
}

pub(super) struct Search<'a> {
    grammar: &'a Grammar,
    rules: Rules,
    start: Sym,
    wants_all: bool,
    chart: Chart,
    tried: FxHashSet<Vec<Terminal>>,
    found: Vec<Witness>,
    /// All shorter words have been tried.
    listed_below: usize,
    /// Whether some word with two trees could not be written as a text.
    has_textless: bool,
    dice: Rng,
}

impl<'a> Search<'a> {
    pub fn new(
        grammar: &'a Grammar,
        rules: &Rules,
        start: Sym,
        wants_all: bool,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        Ok(Search {
            grammar,
            rules: rules.clone(),
            start,
            wants_all,
            chart: Chart::new(grammar, &Input::default(), budget)?,
            tried: FxHashSet::default(),
            found: Vec::new(),
            listed_below: 0,
            has_textless: false,
            dice: Rng::with_seed(0),
        })
    }

    pub fn has_found(&self) -> bool {
        !self.found.is_empty()
    }

    /// Two trees of ε show little, so the search goes on after that witness.
    fn is_done(&self) -> bool {
        !self.wants_all && self.found.iter().any(|it| !it.input.is_empty())
    }

    fn outcome(&self) -> Outcome {
        Ok(self.is_done().then_some(()))
    }

    pub fn conclude(mut self) -> Ambiguity {
        if self.found.is_empty() {
            return Ambiguity::Undecided {
                unambiguous_below: if self.has_textless {
                    0
                } else {
                    self.listed_below
                },
            };
        }
        self.found
            .sort_by_key(|it| (it.input.is_empty(), it.input.len()));
        self.found
            .truncate(if self.wants_all { usize::MAX } else { 1 });
        Ambiguity::Ambiguous(self.found)
    }

    /// Keeps the word if it has two trees, unless a shorter one has the same cause. Says whether it did.
    fn try_word(&mut self, word: &[Terminal], budget: &Budget) -> Result<bool, Stop> {
        if self.tried.contains(word) {
            return budget.spend(STEPS_PER_TOKEN).map(|()| false);
        }
        budget.spend(STEPS_PER_WORD + STEPS_PER_TOKEN * word.len())?;
        self.chart.read(word, budget)?;
        let mut forest = Forest::new(&self.chart, budget);
        let first = forest.tree(&BigUint::default())?;
        let first = first.filter(|tree| tree.nodes().iter().any(|node| node.has_alternatives));
        let second = if first.is_some() {
            forest.tree(&1_u32.into())?
        } else {
            None
        };
        self.tried.insert(word.to_vec());
        let (Some(first), Some(second)) = (first, second) else {
            return Ok(false);
        };
        let input = self
            .grammar
            .text_of(word)
            .and_then(|text| self.grammar.tokenize(&text).ok());
        let Some(input) = input.filter(|input| input.tokens() == word) else {
            self.has_textless = true;
            return Ok(false);
        };
        let witness = Witness {
            input,
            trees: first.parting_from(&second),
        };
        let rank = |it: &Witness| (it.input.is_empty(), it.input.len());
        match self
            .found
            .iter_mut()
            .find(|known| known.rules() == witness.rules())
        {
            Some(known) if rank(known) <= rank(&witness) => return Ok(false),
            Some(known) => *known = witness,
            None => self.found.push(witness),
        }
        Ok(true)
    }

    /// Tries a word, and if that is a witness, what is left of it without some tokens.
    fn try_and_shrink(&mut self, word: Vec<Terminal>, budget: &Budget) -> Outcome {
        if !self.try_word(&word, budget)? {
            return Ok(None);
        }
        SHRINKING.run(word, |shorter| self.try_word(shorter, budget))?;
        self.outcome()
    }

    /// Tries the words until one ends the search.
    fn try_all(
        &mut self,
        mut next: impl FnMut(&mut Rng) -> Option<Option<Form>>,
        budget: &Budget,
    ) -> Outcome {
        while !self.is_done()
            && let Some(word) = next(&mut self.dice)
        {
            if let Some(word) = word {
                self.try_and_shrink(word.into_iter().map(Terminal).collect(), budget)?;
            }
        }
        self.outcome()
    }

    pub fn all_words(&mut self, budget: &Budget) -> Outcome {
        if self.is_done() {
            return self.outcome();
        }
        for (length, level) in Lengths::new(self.grammar, LONGEST_LISTED, budget).enumerate() {
            level.stop.map_or(Ok(()), Err)?;
            for word in level
                .words
                .iter()
                .filter(|_| length >= self.listed_below)
                .collect::<Vec<_>>()
            {
                if self.try_word(word, budget)? && self.is_done() {
                    return self.outcome();
                }
            }
            self.listed_below = self.listed_below.max(length + 1);
        }
        self.outcome()
    }

    /// Tries words that use each rule. Each round allows longer ones.
    pub fn words_through_rules(&mut self, rounds: Range<usize>, budget: &Budget) -> Outcome {
        let rules = self.rules.clone();
        let grower = Grower::new(&rules, self.start);
        // A small grammar has time for many words of each rule.
        let repeats = (200 / rules.all().count().max(1)).max(1);
        let mut all = rounds.flat_map(|liberty| {
            (0..repeats)
                .flat_map(|_| rules.all())
                .map(move |rule| (rule, liberty))
        });
        self.try_all(
            |dice| {
                all.next()
                    .map(|((head, body), liberty)| grower.word_through(head, body, liberty, dice))
            },
            budget,
        )
    }

    pub fn suspects(&mut self, suspects: &[Suspect], budget: &Budget) -> Outcome {
        let rules = self.rules.clone();
        let grower = Grower::new(&rules, self.start);
        let mut all = suspects.iter();
        self.try_all(
            |dice| {
                all.next()
                    .map(|(head, word)| grower.word_through(*head, word, 0, dice))
            },
            budget,
        )
    }

    /// Tries words of rising length, each tree of a length being as likely as another. That favours the
    /// words that have many.
    pub fn uniform_words(&mut self, budget: &Budget) -> Outcome {
        if self.is_done() {
            return self.outcome();
        }
        let (normal, images) = self.rules.normal_form(&[self.start], budget)?;
        let counts = Counts::new(&normal, LONGEST_DRAWN, budget)?;
        let start = images[self.start as usize];
        let lengths = self.listed_below..=LONGEST_DRAWN;
        let mut all = (0..DRAWING_ROUNDS).flat_map(|_| lengths.clone());
        self.try_all(
            |dice| all.next().map(|length| counts.word(start, length, dice)),
            budget,
        )
    }

    /// Searches outwards from the conflicts of a table, whose grammar has the same terminals.
    pub fn examples_of_conflicts(&mut self, table: &Table, budget: &Budget) -> Outcome {
        if self.is_done() {
            return self.outcome();
        }
        let conflicts: Vec<_> = table
            .causes()
            .iter()
            .map(|cause| &table.conflicts()[cause[0]])
            .collect();
        // The search may use up its steps, and what it has found by then must still be tried.
        let examples = Explainer::new(table).explain_all(&conflicts, &budget.for_share(3, 4));
        let mut words: Vec<Vec<Terminal>> =
            examples.into_iter().filter_map(|it| it.ambiguous).collect();
        words.sort_by_key(Vec::len);
        let mut all = words.iter();
        self.try_all(
            |_| {
                all.next()
                    .map(|word| Some(word.iter().map(|it| it.0).collect()))
            },
            budget,
        )
    }
}
