//! Sentences for trying a grammar or a parser: random ones, a few that use every rule, and near misses.
//! The shortest words of a real language say little about it.
//!
//! The [`proposer`] only proposes. Each text is cut and judged before it counts, so conjunction,
//! negation, precedence and the lexer all have their say.

mod proposer;
mod wording;

use super::{Examiner, Verdict, Word, lengths};
use crate::budget::{Budget, Steps, Stop};
use crate::grammar::{Grammar, RuleId, Semantics, Terminal};
use fastrand::Rng;
use proposer::Proposer;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use wording::written_out;

/// The most tokens in a sentence, unless the user says otherwise.
pub(crate) const SENTENCE_LENGTH: usize = 40;

/// A search ends when so many tries in a row bring nothing new.
const MAX_IDLE_TRIES: usize = 2000;
/// So many sentences are tried for one rule, each with more freedom than the one before.
const TRIES_PER_RULE: usize = 12;
/// In a cover, a rule that has not been used yet is so many times as likely.
const COVER_NOVELTY_BIAS: f64 = 100.0;
/// Where proposals fail, sentences are drawn from the first so many words.
const LISTED_WORDS: usize = 2000;
const LISTING_STEPS: Steps = Steps::millions(50);
/// What a near miss puts in where no edit of tokens gets a text rejected.
const STRAY_LETTERS: [char; 6] = ['@', '#', '`', '"', '\\', '§'];

pub(crate) struct Sentence {
    pub word: Word,
    /// With a text for each token.
    pub text: String,
}

struct Sampler<'a> {
    grammar: &'a Grammar,
    examiner: Examiner,
    dice: Rng,
    texts: FxHashSet<String>,
    found: Vec<Sentence>,
    budget: &'a Budget,
}

impl<'a> Sampler<'a> {
    fn new(grammar: &'a Grammar, seed: u64, budget: &'a Budget) -> Self {
        Sampler {
            grammar,
            examiner: Examiner::new(grammar),
            dice: Rng::with_seed(seed),
            texts: FxHashSet::default(),
            found: Vec::new(),
            budget,
        }
    }

    /// Keeps a sentence that is new and has this verdict, and says whether it did.
    fn keep(&mut self, sentence: Sentence, wanted: Verdict) -> Result<bool, Stop> {
        self.budget.check()?;
        self.budget
            .hold(8 * sentence.text.len() * self.found.len())?;
        let has_verdict = || {
            self.grammar
                .tokenize(&sentence.text)
                .is_ok_and(|input| self.examiner.judge().judge(&input, self.budget) == wanted)
        };
        let is_kept = !self.texts.contains(&sentence.text) && has_verdict();
        if is_kept {
            self.texts.insert(sentence.text.clone());
            self.found.push(sentence);
        }
        Ok(is_kept)
    }

    fn draw(&mut self, count: usize, longest: usize) -> Result<(), Stop> {
        // A proposal is grown rule by rule, with no regard for a control.
        if matches!(self.grammar.semantics(), Semantics::Spans) {
            self.draw_proposals(count, longest)?;
        }
        if self.found.len() < count && !self.grammar.is_context_free() {
            let mut words = self.listed_words(count, longest);
            self.dice.shuffle(&mut words);
            for word in words {
                let Some(sentence) = written_out(self.grammar, &word, &mut self.dice) else {
                    continue;
                };
                if self.found.len() < count && self.texts.insert(sentence.text.clone()) {
                    self.found.push(sentence);
                }
            }
        }
        Ok(())
    }

    fn draw_proposals(&mut self, count: usize, longest: usize) -> Result<(), Stop> {
        let mut meter = self.budget.meter();
        let mut proposer = Proposer::new(self.grammar, &mut meter)?;
        let rules: Vec<RuleId> = proposer.usable_rules().collect();
        let mut idle_tries = 0;
        while self.found.len() < count && idle_tries < MAX_IDLE_TRIES {
            idle_tries += 1;
            // Each nonterminal has the same chance, or a list of keywords would have most of it.
            let is_drawn = |rule: &RuleId, dice: &mut Rng| {
                dice.usize(..self.grammar.rules_of(self.grammar.rule(*rule).head).len()) < 2
            };
            let Some(&target) = self.dice.choice(&rules) else {
                break;
            };
            if !is_drawn(&target, &mut self.dice) && idle_tries < MAX_IDLE_TRIES / 2 {
                continue;
            }
            let extra = self.dice.usize(..=longest);
            let detours = self.dice.usize(..=3);
            let Some(proposal) =
                proposer.propose(target, detours, extra, longest, &mut self.dice, &mut meter)?
            else {
                continue;
            };
            if proposal.tokens.len() <= longest
                && let Some(sentence) = written_out(self.grammar, &proposal.tokens, &mut self.dice)
                && self.keep(sentence, Verdict::Accepted)?
            {
                proposal
                    .rules
                    .iter()
                    .for_each(|rule| proposer.counts[rule.index()] += 1);
                idle_tries = 0;
            }
        }
        Ok(())
    }

    /// The first words, shortest first.
    fn listed_words(&self, count: usize, longest: usize) -> Vec<Vec<Terminal>> {
        let mut words = Vec::new();
        for level in
            lengths::Lengths::new(self.grammar, longest, &self.budget.for_steps(LISTING_STEPS))
        {
            words.extend(level.words);
            if level.stop.is_some() || words.len() >= LISTED_WORDS.max(count) {
                break;
            }
        }
        words
    }

    /// Keeps some tokens as a sentence if its first tree has a rule that no sentence had so far. That
    /// tree need not be the one that they were grown by.
    fn keep_if_novel(&mut self, tokens: &[Terminal], counts: &mut [usize]) -> Result<(), Stop> {
        let Some(sentence) = written_out(self.grammar, tokens, &mut self.dice) else {
            return Ok(());
        };
        let Ok(input) = self.grammar.tokenize(&sentence.text) else {
            return Ok(());
        };
        let rules = self
            .examiner
            .first_tree(&Arc::new(input), self.budget)?
            .map(|tree| tree.rules())
            .unwrap_or_default();
        if rules.iter().any(|rule| counts[rule.index()] == 0) {
            rules.iter().for_each(|rule| counts[rule.index()] += 1);
            self.found.push(sentence);
        }
        Ok(())
    }

    /// Gives how many of the usable rules are left.
    fn cover(&mut self, longest: usize) -> Result<usize, Stop> {
        let mut meter = self.budget.meter();
        let mut proposer = Proposer::new(self.grammar, &mut meter)?;
        let rules: Vec<RuleId> = proposer.usable_rules().collect();
        proposer.novelty_bias = COVER_NOVELTY_BIAS;
        let tries = if matches!(self.grammar.semantics(), Semantics::Spans) {
            TRIES_PER_RULE
        } else {
            0
        };
        for attempt in 0..tries {
            for (number, &target) in rules.iter().enumerate() {
                self.budget
                    .report(attempt * rules.len() + number, tries * rules.len());
                if proposer.counts[target.index()] > 0 {
                    continue;
                }
                // The first try also picks up other rules on its way. The bare rule comes next.
                let extra = match attempt {
                    0 => rules.len().min(longest) / 2,
                    1 => 0,
                    _ => self.dice.usize(..=attempt),
                };
                if let Some(proposal) = proposer.propose(
                    target,
                    attempt / 2,
                    extra,
                    longest,
                    &mut self.dice,
                    &mut meter,
                )? {
                    self.keep_if_novel(&proposal.tokens, &mut proposer.counts)?;
                }
            }
        }
        let left = |counts: &[usize]| {
            rules
                .iter()
                .filter(|rule| counts[rule.index()] == 0)
                .count()
        };
        if !self.grammar.is_context_free() {
            for word in self.listed_words(0, longest) {
                if left(&proposer.counts) > 0 {
                    self.keep_if_novel(&word, &mut proposer.counts)?;
                }
            }
        }
        Ok(left(&proposer.counts))
    }

    /// Some tokens with one deleted, put in, or replaced.
    fn edited(&mut self, tokens: &[Terminal]) -> Option<Sentence> {
        let mut tokens = tokens.to_vec();
        let at = self.dice.usize(..=tokens.len());
        let removed = at..tokens.len().min(at + usize::from(self.dice.u8(..3) > 0));
        // A token of the sentence itself is a likelier slip than any of a thousand keywords.
        let any = self.dice.choice(self.grammar.terminals());
        let other = self
            .dice
            .choice(tokens.iter().copied())
            .filter(|_| self.dice.bool())
            .or(any);
        let inserted = other.filter(|_| removed.is_empty() || self.dice.bool());
        tokens.splice(removed, inserted);
        written_out(self.grammar, &tokens, &mut self.dice)
    }

    fn with_stray_letter(&mut self, sentence: &Sentence) -> Option<Sentence> {
        let mut text = sentence.text.clone();
        text.insert(
            text.floor_char_boundary(self.dice.usize(..=text.len())),
            self.dice.choice(STRAY_LETTERS)?,
        );
        let input = self.grammar.tokenize(&text).ok()?;
        Some(Sentence {
            word: (0..input.len())
                .map(|at| input.token(at).to_owned())
                .collect(),
            text,
        })
    }

    fn miss(&mut self, count: usize, longest: usize) -> Result<(), Stop> {
        let drawn = self.draw(count, longest);
        let sentences = std::mem::take(&mut self.found);
        drawn?;
        let mut idle_tries = 0;
        for sentence in sentences.iter().cycle() {
            if self.found.len() == count || idle_tries == MAX_IDLE_TRIES {
                break;
            }
            idle_tries += 1;
            let Ok(input) = self.grammar.tokenize(&sentence.text) else {
                continue;
            };
            let miss = if idle_tries < MAX_IDLE_TRIES / 2 {
                self.edited(input.tokens())
            } else {
                self.with_stray_letter(sentence)
            };
            if let Some(miss) = miss
                && self.keep(miss, Verdict::Rejected)?
            {
                idle_tries = 0;
            }
        }
        Ok(())
    }
}

/// Up to `count` different sentences of at most `longest` tokens, and why the search ended early if
/// it did. The same seed gives the same sentences.
pub(crate) fn sentences(
    grammar: &Grammar,
    count: usize,
    longest: usize,
    seed: u64,
    budget: &Budget,
) -> (Vec<Sentence>, Option<Stop>) {
    let mut sampler = Sampler::new(grammar, seed, budget);
    let stop = sampler.draw(count, longest).err();
    (sampler.found, stop)
}

/// The same for rejected texts that are each one edit from a sentence.
pub(crate) fn near_misses(
    grammar: &Grammar,
    count: usize,
    longest: usize,
    seed: u64,
    budget: &Budget,
) -> (Vec<Sentence>, Option<Stop>) {
    let mut sampler = Sampler::new(grammar, seed, budget);
    let stop = sampler.miss(count, longest).err();

    (sampler.found, stop)
}

pub(crate) struct Cover {
    pub sentences: Vec<Sentence>,
    /// How many rules the start symbol leads to that none of them uses.
    pub missed: usize,
    pub stop: Option<Stop>,
}

/// Sentences whose first trees together use every rule for which one is found. They have more than
/// `longest` tokens only where a rule needs that.
pub(crate) fn cover(grammar: &Grammar, longest: usize, seed: u64, budget: &Budget) -> Cover {
    let mut sampler = Sampler::new(grammar, seed, budget);
    let outcome = sampler.cover(longest);
    Cover {
        sentences: sampler.found,
        missed: outcome.unwrap_or(0),
        stop: outcome.err(),
    }
}
