//! Grows a sentence that goes through one chosen rule.
//!
//! A sentence starts with an allowance of tokens beyond the fewest possible. It goes down the shortest
//! way to the rule, and most of the allowance is spent there: each rule that is applied pays for what
//! it adds, and hands the rest to a few of its nonterminals. Rules that have been used less are
//! likelier, so that a batch of sentences spreads over the grammar.

use crate::budget::{Meter, Stop};
use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol, Terminal};
use crate::language::shortest::{Shortest, proposing_body};
use fastrand::Rng;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A rule that can use up the allowance is so many times as likely as one that cannot.
const GROWTH_BIAS: f64 = 4.0;
/// A rule that gives a name or a number is so many times as likely as one that gives a keyword in its place.
const VALUE_BIAS: f64 = 12.0;
/// So many of the last rules of a sentence count as recent.
const RECENT_RULES: usize = 16;
/// Rules that add nothing could go round for ever, so each token allows only so many choices.
const CHOICES_PER_TOKEN: usize = 200;
/// In a grammar with a lexer, a smaller share buys only such things as an empty statement.
const LEAST_SHARE: usize = 4;

/// A nonterminal where it stands in a rule.
#[derive(Clone, Copy)]
struct Use {
    rule: RuleId,
    at: usize,
}

/// A symbol that is still to be derived, with its allowance.
struct Pending {
    symbol: Symbol,
    spare: usize,
    /// How many steps of the way to the chosen rule are left, if it is on that way.
    steps: Option<usize>,
}

pub(super) struct Proposer<'a> {
    grammar: &'a Grammar,
    shortest: Shortest<'a>,
    /// Whether a nonterminal has strings of more than its least length.
    can_grow: Vec<bool>,
    /// For each nonterminal, its uses in the rules that can be used. The first is on the shortest way.
    uses_of: Vec<Vec<Use>>,
    is_reached: Vec<bool>,
    /// How often each rule has been used so far. The caller counts.
    pub counts: Vec<usize>,
    /// For each rule, whether its shortest string is one token that stands for many texts.
    gives_value: Vec<bool>,
    /// A rule that has never been used is so many times as likely as it would otherwise be.
    pub novelty_bias: f64,
}

pub(super) struct Proposal {
    pub tokens: Vec<Terminal>,
    pub rules: Vec<RuleId>,
}

impl<'a> Proposer<'a> {
    pub fn new(grammar: &'a Grammar, meter: &mut Meter) -> Result<Self, Stop> {
        let count = grammar.nonterminals().len();
        let mut proposer = Proposer {
            grammar,
            shortest: Shortest::new(grammar, meter)?,
            can_grow: vec![false; count],
            uses_of: vec![Vec::new(); count],
            is_reached: vec![false; count],
            counts: vec![0; grammar.rules().len()],
            gives_value: Vec::new(),
            novelty_bias: 1.0,
        };
        while proposer.find_growth() {
            meter.spend(grammar.rules().len())?;
        }
        proposer.find_ways();
        proposer.gives_value = grammar
            .rule_ids()
            .map(|rule| proposer.is_value(proposer.body(rule)))
            .collect();
        Ok(proposer)
    }

    fn body(&self, rule: RuleId) -> &'a [Symbol] {
        proposing_body(self.grammar.rule(rule))
    }

    fn is_value(&self, body: &[Symbol]) -> bool {
        let Some(lexer) = self
            .grammar
            .lexer()
            .filter(|_| self.shortest.length_of(body) == Some(1))
        else {
            return false;
        };
        self.shortest.string(body).is_some_and(|tokens| {
            tokens
                .iter()
                .any(|&it| lexer.has_many_texts(self.grammar.name(it)))
        })
    }

    /// How many tokens a rule has beyond the fewest that its head can have.
    fn cost(&self, rule: RuleId) -> Option<usize> {
        let least = self.shortest.length(self.grammar.rule(rule).head)?;
        Some(
            self.shortest
                .length_of(self.body(rule))?
                .saturating_sub(least),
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

    fn find_growth(&mut self) -> bool {
        let mut has_found = false;
        for rule in self.grammar.rule_ids().rev() {
            let grows = self
                .cost(rule)
                .is_some_and(|cost| cost > 0 || self.growing(self.body(rule)).next().is_some());
            let known = &mut self.can_grow[self.grammar.rule(rule).head.index()];
            has_found |= grows && !*known;
            *known |= grows;
        }
        has_found
    }

    /// Dijkstra's algorithm from the start symbol, by the tokens that a way costs.
    fn find_ways(&mut self) {
        let mut offers = BinaryHeap::from([Reverse((0_usize, self.grammar.start(), None))]);
        while let Some(Reverse((cost, head, from))) = offers.pop() {
            self.uses_of[head.index()].extend(from.map(|(rule, at)| Use { rule, at }));
            if std::mem::replace(&mut self.is_reached[head.index()], true) {
                continue;
            }
            for rule in self.grammar.alternatives(head) {
                let Some(own) = self.cost(rule) else { continue };
                let inner = self
                    .body(rule)
                    .iter()
                    .enumerate()
                    .filter_map(|(at, it)| Some((at, it.nonterminal()?)));
                offers.extend(inner.map(|(at, inner)| {
                    Reverse((cost.saturating_add(own), inner, Some((rule, at))))
                }));
            }
        }
    }

    /// The rules that some sentence can go through.
    pub fn usable_rules(&self) -> impl Iterator<Item = RuleId> {
        self.grammar.rule_ids().filter(|&rule| {
            self.is_reached[self.grammar.rule(rule).head.index()] && self.cost(rule).is_some()
        })
    }

    /// The way from a rule up to the start symbol. The first `detours` steps are any, and the rest shortest.
    fn way_up(&self, target: RuleId, detours: usize, dice: &mut Rng) -> Vec<Use> {
        let mut way: Vec<Use> = Vec::new();
        let mut head = self.grammar.rule(target).head;
        while head != self.grammar.start() || way.len() < detours {
            let uses = &self.uses_of[head.index()];
            let Some(&next) = (if way.len() < detours {
                dice.choice(uses)
            } else {
                uses.first()
            }) else {
                break;
            };
            way.push(next);
            head = self.grammar.rule(next.rule).head;
        }
        way
    }

    /// A rule, and what is left of the allowance. `own` counts the rules of this sentence.
    fn choose(
        &self,
        head: Nonterminal,
        spare: usize,
        own: &[RuleId],
        dice: &mut Rng,
    ) -> Option<(RuleId, usize)> {
        let option = |rule: RuleId| {
            let left = spare.checked_sub(self.cost(rule)?)?;
            let can_spend = left == 0 || self.growing(self.body(rule)).next().is_some();
            let count = self.counts[rule.index()];
            let repeats = own
                .iter()
                .rev()
                .take(RECENT_RULES)
                .filter(|&&it| it == rule)
                .count();
            let mut weight = if count + repeats == 0 {
                self.novelty_bias
            } else {
                1.0 / ((count + 1) as f64).sqrt()
            };
            weight *= if can_spend { GROWTH_BIAS } else { 1.0 };
            if self.gives_value[rule.index()] {
                weight *= VALUE_BIAS;
            } else if self.grammar.lexer().is_some() && left < spare {
                // People do not write `not not not`.
                weight /= (1 + 8 * repeats) as f64;
            }
            // The greatest of these keys is that of each rule with a chance in proportion to its weight.
            Some((dice.f64().ln() / weight, rule, left))
        };
        let (_, rule, left) = self
            .grammar
            .alternatives(head)
            .filter_map(option)
            .max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some((rule, left))
    }

    fn shares(&self, body: &'a [Symbol], mut left: usize, dice: &mut Rng) -> Vec<usize> {
        let least = if self.grammar.lexer().is_some() {
            LEAST_SHARE
        } else {
            0
        };
        let mut shares = vec![0; body.len()];
        let mut takers: Vec<usize> = self.growing(body).collect();
        dice.shuffle(&mut takers);
        while let Some(taker) = takers.pop() {
            let is_last = takers.is_empty() || left < 2 * least;
            shares[taker] = if is_last {
                left
            } else {
                dice.usize(least..=left - least)
            };
            left -= shares[taker];
        }
        shares
    }

    /// A string through `target` with about `extra` more tokens than the shortest such, but never more than
    /// `longest` if that can be helped.
    pub fn propose(
        &self,
        target: RuleId,
        detours: usize,
        extra: usize,
        longest: usize,
        dice: &mut Rng,
        meter: &mut Meter,
    ) -> Result<Option<Proposal>, Stop> {
        let way = self.way_up(target, detours, dice);
        let costs = way
            .iter()
            .map(|step| step.rule)
            .chain([target])
            .filter_map(|rule| self.cost(rule));
        let needed = costs
            .chain(self.shortest.length(self.grammar.start()))
            .fold(0, usize::saturating_add);
        let spare = extra.min(longest.saturating_sub(needed));
        let mut choices_left = (needed.min(longest) + spare + 1).saturating_mul(CHOICES_PER_TOKEN);
        let mut proposal = Proposal {
            tokens: Vec::new(),
            rules: Vec::new(),
        };
        let mut pending = vec![Pending {
            symbol: self.grammar.start().into(),
            spare,
            steps: Some(way.len()),
        }];
        let can_spend = self.growing(self.body(target)).next().is_some();
        while let Some(Pending {
            symbol,
            spare,
            steps,
        }) = pending.pop()
        {
            meter.spend(8)?;
            let head = match symbol {
                Symbol::Terminal(terminal) => {
                    proposal.tokens.push(terminal);
                    continue;
                }
                Symbol::Nonterminal(head) => head,
            };
            choices_left = choices_left.saturating_sub(1);
            let next = steps
                .and_then(|steps| steps.checked_sub(1))
                .map(|below| (below, way[below]));
            let chosen = match (steps, next) {
                (_, Some((_, step))) => Some((step.rule, spare)),
                (Some(_), None) => Some((target, spare)),
                _ if choices_left > 0 => self.choose(head, spare, &proposal.rules, dice),
                // Once the choices are used up, the rest is as short as it can be.
                _ => match self.shortest.string(&[symbol]) {
                    Some(tokens) => {
                        proposal.tokens.extend(tokens);
                        continue;
                    }
                    None => None,
                },
            };
            let Some((rule, left)) = chosen else {
                return Ok(None);
            };
            proposal.rules.push(rule);
            let body = self.body(rule);
            // The rules just above the chosen one are its nearest surroundings, and get a part too.
            let kept = match next {
                None => left,
                Some((below, _)) if below < 3 && !can_spend => dice.usize(..=left),
                Some((below, _)) if below < 3 => dice.usize(..=left / 3),
                Some(_) => 0,
            };
            let mut shares = self.shares(body, kept, dice);
            if let Some((_, step)) = next {
                shares[step.at] += left - kept;
            }
            for (at, (&symbol, spare)) in body.iter().zip(shares).enumerate().rev() {
                let steps = next
                    .filter(|(_, step)| step.at == at)
                    .map(|(below, _)| below);
                pending.push(Pending {
                    symbol,
                    spare,
                    steps,
                });
            }
        }
        Ok(Some(proposal))
    }
}
