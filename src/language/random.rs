//! Random sentences. The shortest words of a real language say little about it.
//!
//! A sentence starts with an allowance of tokens beyond the fewest possible. Each rule that is
//! applied pays for what it adds, and shares the rest among its nonterminals. With conjunction or
//! negation, one conjunct proposes and the recognizer decides.

use super::shortest::{Shortest, proposing_body};
use super::{Judge, Verdict, Word, lengths};
use crate::budget::{Budget, Meter, Steps, Stop};
use crate::grammar::{Grammar, Nonterminal, Semantics, Symbol, Terminal};
use fastrand::Rng;
use rustc_hash::FxHashSet;

/// The most tokens in a sentence, unless the user says otherwise.
pub(crate) const SENTENCE_LENGTH: usize = 40;

/// The search ends when so many tries in a row bring nothing new.
const MAX_IDLE_TRIES: usize = 2000;
/// A rule that can use up the allowance is so many times as likely as one that cannot.
const GROWTH_BIAS: usize = 4;
/// Rules that add nothing could go round for ever, so each token allows only so many choices.
const CHOICES_PER_TOKEN: usize = 200;
/// Where proposals fail, sentences are drawn from the first so many words.
const LISTED_WORDS: usize = 2000;
const LISTING_STEPS: Steps = Steps::millions(50);

pub(crate) struct Sentence {
    pub word: Word,
    /// With a text for each token.
    pub text: String,
}

struct Proposer<'a> {
    grammar: &'a Grammar,
    shortest: Shortest<'a>,
    /// Whether a nonterminal has strings of more than its least length.
    can_grow: Vec<bool>,
}

impl<'a> Proposer<'a> {
    fn new(grammar: &'a Grammar, meter: &mut Meter) -> Result<Self, Stop> {
        let count = grammar.nonterminals().len();
        let mut proposer = Proposer {
            grammar,
            shortest: Shortest::new(grammar, meter)?,
            can_grow: vec![false; count],
        };
        while proposer.find_growth() {
            meter.spend(grammar.rules().len())?;
        }
        Ok(proposer)
    }

    fn find_growth(&mut self) -> bool {
        let mut has_found = false;
        for rule in self.grammar.rules().iter().rev() {
            let body = proposing_body(rule);
            let grows = self
                .cost(rule.head, body)
                .is_some_and(|cost| cost > 0 || self.growing(body).next().is_some());
            if grows && !self.can_grow[rule.head.index()] {
                self.can_grow[rule.head.index()] = true;
                has_found = true;
            }
        }
        has_found
    }

    /// How many tokens a body has beyond the fewest that its head can have.
    fn cost(&self, head: Nonterminal, body: &[Symbol]) -> Option<usize> {
        Some(
            self.shortest
                .length_of(body)?
                .saturating_sub(self.shortest.length(head)?),
        )
    }

    /// The places in a body that can take a share of the allowance.
    fn growing(&self, body: &'a [Symbol]) -> impl Iterator<Item = usize> {
        (0..body.len()).filter(move |&at| {
            body[at]
                .nonterminal()
                .is_some_and(|inner| self.can_grow[inner.index()])
        })
    }

    /// A body, and what is left of the allowance.
    fn choose(
        &self,
        head: Nonterminal,
        spare: usize,
        dice: &mut Rng,
    ) -> Option<(&'a [Symbol], usize)> {
        let mut options = Vec::new();
        for rule in self
            .grammar
            .alternatives(head)
            .map(|rule| self.grammar.rule(rule))
        {
            let body = dice
                .choice(rule.positive().collect::<Vec<_>>())
                .map_or(&[][..], |conjunct| &conjunct.body);
            if let Some(left) = self
                .cost(head, body)
                .and_then(|cost| spare.checked_sub(cost))
            {
                let weight = if left > 0 && self.growing(body).next().is_some() {
                    GROWTH_BIAS
                } else {
                    1
                };
                options.extend(std::iter::repeat_n((body, left), weight));
            }
        }
        dice.choice(options)
    }

    fn propose(
        &self,
        longest: usize,
        dice: &mut Rng,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Terminal>>, Stop> {
        let start = self.grammar.start();
        let Some(most) = self
            .shortest
            .length(start)
            .and_then(|least| longest.checked_sub(least))
        else {
            return Ok(None);
        };
        let mut choices_left = longest.saturating_add(1).saturating_mul(CHOICES_PER_TOKEN);
        let mut pending = vec![(Symbol::from(start), dice.usize(..=most))];
        let mut word = Vec::new();
        while let Some((symbol, spare)) = pending.pop() {
            meter.spend(8)?;
            let head = match symbol {
                Symbol::Terminal(terminal) => {
                    word.push(terminal);
                    continue;
                }
                Symbol::Nonterminal(head) => head,
            };
            choices_left = choices_left.saturating_sub(1);
            let chosen = if choices_left > 0 {
                self.choose(head, spare, dice)
            } else {
                None
            };
            let shortest = || {
                Some((
                    proposing_body(self.grammar.rule(self.shortest.rule(head)?)),
                    0,
                ))
            };
            let Some((body, left)) = chosen.or_else(shortest) else {
                return Ok(None);
            };
            pending.extend(
                body.iter()
                    .copied()
                    .zip(self.shares(body, left, dice))
                    .rev(),
            );
        }
        Ok(Some(word))
    }

    fn shares(&self, body: &'a [Symbol], mut left: usize, dice: &mut Rng) -> Vec<usize> {
        let mut shares = vec![0; body.len()];
        let mut takers: Vec<usize> = self.growing(body).collect();
        dice.shuffle(&mut takers);
        while let Some(taker) = takers.pop() {
            shares[taker] = if takers.is_empty() {
                left
            } else {
                dice.usize(..=left)
            };
            left -= shares[taker];
        }
        shares
    }
}

fn random_text(grammar: &Grammar, terminal: Terminal, dice: &mut Rng) -> String {
    let name = grammar.name(terminal);
    let of_token = grammar
        .lexer()
        .and_then(|lexer| lexer.random_example(name, dice));
    let of_class = || Some(grammar.alphabet()?.named(name)?.random(dice)?.to_string());
    of_token
        .or_else(of_class)
        .unwrap_or_else(|| grammar.example(terminal).into_owned())
}

fn written_out(grammar: &Grammar, terminals: &[Terminal], dice: &mut Rng) -> Option<Sentence> {
    let texts: Vec<String> = terminals
        .iter()
        .map(|&terminal| random_text(grammar, terminal, dice))
        .collect();
    let mut text = texts.join(grammar.token_separator());
    if grammar.lexer().is_some() && !grammar.is_cut_into(&text, terminals) {
        text = grammar.text_of(terminals)?;
    }
    let word = match grammar.alphabet() {
        Some(_) => texts,
        None => terminals
            .iter()
            .map(|&terminal| lengths::spelling(grammar, terminal))
            .collect(),
    };
    Some(Sentence { word, text })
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
    let mut sampler = Sampler {
        grammar,
        judge: Judge::new(grammar),
        dice: Rng::with_seed(seed),
        texts: FxHashSet::default(),
        found: Vec::new(),
    };
    let mut stop = None;
    // A proposal is grown rule by rule, with no regard for a control.
    if matches!(grammar.semantics(), Semantics::Spans) {
        stop = sampler.draw_proposals(count, longest, budget).err();
    }
    if stop.is_none() && sampler.found.len() < count && !grammar.is_context_free() {
        sampler.draw_listed(count, longest, &budget.for_steps(LISTING_STEPS));
    }
    (sampler.found, stop)
}

struct Sampler<'a> {
    grammar: &'a Grammar,
    judge: Judge,
    dice: Rng,
    texts: FxHashSet<String>,
    found: Vec<Sentence>,
}

impl Sampler<'_> {
    fn draw_proposals(
        &mut self,
        count: usize,
        longest: usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut meter = budget.meter();
        let proposer = Proposer::new(self.grammar, &mut meter)?;
        let mut idle_tries = 0;
        while self.found.len() < count && idle_tries < MAX_IDLE_TRIES {
            idle_tries += 1;
            let Some(terminals) = proposer.propose(longest, &mut self.dice, &mut meter)? else {
                continue;
            };
            let Some(sentence) = written_out(self.grammar, &terminals, &mut self.dice) else {
                continue;
            };
            let is_accepted = || {
                self.grammar
                    .tokenize(&sentence.text)
                    .is_ok_and(|input| self.judge.judge(&input, budget) == Verdict::Accepted)
            };
            if !self.texts.contains(&sentence.text) && is_accepted() {
                meter.keep(8 * sentence.text.len())?;
                self.texts.insert(sentence.text.clone());
                self.found.push(sentence);
                idle_tries = 0;
            }
        }
        Ok(())
    }

    fn draw_listed(&mut self, count: usize, longest: usize, budget: &Budget) {
        let levels = lengths::Lengths::new(self.grammar, longest, budget);
        let mut words = Vec::new();
        for level in levels {
            words.extend(level.words);
            if level.stop.is_some() || words.len() >= LISTED_WORDS.max(count) {
                break;
            }
        }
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
}
