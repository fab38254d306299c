//! FIRST and FOLLOW for any k, by Okhotin's definitions for Boolean grammars.
//!
//! All are least fixpoints, and every string is cut to k tokens. FIRST of a rule is the
//! intersection over its positive conjuncts. Every conjunct, negated or not, adds to FOLLOW.
//!
//! With `S -> a S b | ε` and k = 2, FIRST(S) begins as {ε}. The first rule then gives `ab`, and from
//! that `aab`, which is cut to `aa`. Nothing more is new, so FIRST(S) is {ε, ab, aa}. A rule is
//! looked at again only when the set of one of its nonterminals has grown.

use super::{Error, Unfit};
use crate::budget::{Budget, Meter};
use crate::grammar::{Capability, Grammar, Nonterminal, RuleId, Symbol, Terminal};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// The most strings that all the sets of a grammar may hold together.
const MAX_MEMBERS: usize = 5_000_000;
const BYTES_PER_MEMBER: usize = 12;
const BYTES_PER_WORD: usize = 96;

/// The number of a string of at most k tokens.
pub(super) type Word = u32;

pub(super) const EMPTY: Word = 0;

pub(super) type Set = FxHashSet<Word>;

/// The strings that have been met.
#[derive(Clone)]
pub(super) struct Words {
    k: usize,
    list: Vec<Box<[Terminal]>>,
    longer: FxHashMap<(Word, Terminal), Word>,
    members: usize,
}

impl Words {
    pub fn tokens(&self, word: Word) -> &[Terminal] {
        &self.list[word as usize]
    }

    pub fn find(&self, tokens: &[Terminal]) -> Option<Word> {
        tokens.iter().try_fold(EMPTY, |word, &token| {
            self.longer.get(&(word, token)).copied()
        })
    }

    pub fn is_full(&self, word: Word) -> bool {
        self.tokens(word).len() == self.k
    }

    fn extended(&mut self, word: Word, token: Terminal) -> Word {
        *self.longer.entry((word, token)).or_insert_with(|| {
            let tokens = [&self.list[word as usize][..], &[token]].concat();
            self.list.push(tokens.into());
            self.list.len() as Word - 1
        })
    }

    /// One string after the other, cut to k tokens.
    pub fn joined(&mut self, mut word: Word, other: Word) -> Word {
        if word == EMPTY {
            return other;
        }
        for at in 0..self
            .tokens(other)
            .len()
            .min(self.k - self.tokens(word).len())
        {
            word = self.extended(word, self.tokens(other)[at]);
        }
        word
    }

    /// Each string of one set, followed by each of another that is not empty.
    pub fn product(&mut self, one: &Set, other: &Set, meter: &mut Meter) -> Result<Set, Error> {
        let mut all = Set::default();
        let known = self.list.len();
        for &word in one {
            if self.is_full(word) {
                all.insert(word);
            } else {
                all.extend(other.iter().map(|&next| self.joined(word, next)));
                meter.spend(other.len())?;
                self.allow(all.len())?;
            }
        }
        meter.keep((self.list.len() - known) * BYTES_PER_WORD)?;
        Ok(all)
    }

    fn allow(&self, more: usize) -> Result<(), Error> {
        if self.members + more <= MAX_MEMBERS {
            return Ok(());
        }
        Err(Error::TooLarge(format!(
            "with k = {}, the sets pass the limit of five million strings",
            self.k
        )))
    }

    /// Counts strings that stay in a set.
    pub fn keep(&mut self, count: usize, meter: &mut Meter) -> Result<(), Error> {
        self.members += count;
        meter.keep(count * BYTES_PER_MEMBER)?;
        self.allow(0)
    }
}

/// Where a member of FOLLOW comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    /// The input ends after the start symbol.
    Start,
    /// The nonterminal stands at this place of a rule.
    Use {
        rule: RuleId,
        conjunct: usize,
        place: usize,
        /// Whether the member needs what follows the head of the rule.
        needs_head: bool,
    },
}

/// FIRST and FOLLOW of each nonterminal.
///
/// With conjunction or negation they are supersets, since the exact sets cannot be computed.
#[derive(Clone)]
pub struct Sets {
    pub(super) grammar: Grammar,
    pub(super) words: Words,
    pub(super) first: Vec<Set>,
    pub(super) of_rule: Vec<Set>,
    pub(super) follow: Vec<Set>,
}

impl std::fmt::Debug for Sets {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "FIRST and FOLLOW for k = {}", self.k())
    }
}

pub(super) fn first_of_body(
    body: &[Symbol],
    first: &[Set],
    words: &mut Words,
    meter: &mut Meter,
) -> Result<Set, Error> {
    let is_barren = |symbol: &Symbol| {
        symbol
            .nonterminal()
            .is_some_and(|it| first[it.index()].is_empty())
    };
    if body.iter().any(is_barren) {
        return Ok(Set::default());
    }
    let mut all = Set::from_iter([EMPTY]);
    for &symbol in body {
        if all.iter().all(|&word| words.is_full(word)) {
            break;
        }
        all = match symbol {
            Symbol::Nonterminal(inner) => words.product(&all, &first[inner.index()], meter)?,
            Symbol::Terminal(token) => {
                let only = Set::from_iter([words.extended(EMPTY, token)]);
                words.product(&all, &only, meter)?
            }
        };
    }
    Ok(all)
}

impl Sets {
    /// The sets for `k` tokens of lookahead.
    ///
    /// # Errors
    ///
    /// Refuses a grammar with a control, and k = 0. Gives up past five million strings, and stops
    /// where the budget is spent.
    pub fn new(grammar: &Grammar, k: usize, budget: &Budget) -> Result<Self, Error> {
        grammar.require(Capability::LlTables)?;
        if k == 0 {
            return Err(Unfit::NoLookahead.into());
        }
        let grammar = &super::loops::turned_right(grammar);
        let count = grammar.nonterminals().len();
        let mut sets = Sets {
            grammar: grammar.clone(),
            words: Words {
                k,
                list: vec![Box::default()],
                longer: FxHashMap::default(),
                members: 0,
            },
            first: vec![Set::default(); count],
            of_rule: vec![Set::default(); grammar.rules().len()],
            follow: vec![Set::default(); count],
        };
        let mut meter = budget.meter();
        sets.fill_first(&mut meter)?;
        sets.fill_follow(&mut meter)?;
        Ok(sets)
    }

    /// Every string of at most k tokens.
    fn everything(&mut self, meter: &mut Meter) -> Result<Set, Error> {
        let tokens = self.grammar.terminals();
        let one_or_none: Set = tokens
            .map(|it| self.words.extended(EMPTY, it))
            .chain([EMPTY])
            .collect();
        let mut all = one_or_none.clone();
        loop {
            let longer = self.words.product(&all, &one_or_none, meter)?;
            if longer.len() == all.len() {
                return Ok(all);
            }
            all = longer;
        }
    }

    fn fill_first(&mut self, meter: &mut Meter) -> Result<(), Error> {
        let grammar = self.grammar.clone();
        let mut users = vec![Vec::new(); self.first.len()];
        for id in grammar.rule_ids() {
            for inner in grammar.rule(id).positive().flat_map(|it| it.nonterminals()) {
                users[inner.index()].push(id);
            }
        }
        // Grammars are written from the top down, so going backwards saves rounds.
        let mut queue: VecDeque<RuleId> = grammar.rule_ids().rev().collect();
        let mut is_queued = vec![true; queue.len()];
        while let Some(id) = queue.pop_front() {
            is_queued[id.index()] = false;
            let rule = grammar.rule(id);
            let mut shared: Option<Set> = None;
            for conjunct in rule.positive() {
                let own = first_of_body(&conjunct.body, &self.first, &mut self.words, meter)?;
                shared = Some(shared.map_or_else(|| own.clone(), |others| &others & &own));
            }
            let set = shared.map_or_else(|| self.everything(meter), Ok)?;
            self.words
                .keep(set.len() - self.of_rule[id.index()].len(), meter)?;
            let of_head = &mut self.first[rule.head.index()];
            let known = of_head.len();
            of_head.extend(&set);
            self.of_rule[id.index()] = set;
            if of_head.len() > known {
                let users = users[rule.head.index()].iter();
                queue.extend(
                    users.filter(|it| !std::mem::replace(&mut is_queued[it.index()], true)),
                );
            }
        }
        Ok(())
    }

    fn fill_follow(&mut self, meter: &mut Meter) -> Result<(), Error> {
        let grammar = self.grammar.clone();
        // For each head: the nonterminals that its FOLLOW flows into, each after a short string.
        let mut flows: Vec<Option<Vec<(Nonterminal, Word)>>> = vec![None; self.follow.len()];
        self.follow[grammar.start().index()].insert(EMPTY);
        let mut news = vec![(grammar.start(), EMPTY)];
        while let Some((head, word)) = news.pop() {
            let mut found = Vec::new();
            // The rules of a head count only once something can follow it.
            if flows[head.index()].is_none() {
                let (full, short) = self
                    .after_uses(head, meter)?
                    .into_iter()
                    .partition(|it| self.words.is_full(it.1));
                found = full;
                flows[head.index()] = Some(short);
            }
            for &(inner, before) in flows[head.index()].iter().flatten() {
                found.push((inner, self.words.joined(before, word)));
            }
            meter.spend(found.len())?;
            found.retain(|(inner, word)| self.follow[inner.index()].insert(*word));
            self.words.keep(found.len(), meter)?;
            news.extend(found);
        }
        Ok(())
    }

    /// Each nonterminal in the rules of a head, with each string that can follow it there.
    fn after_uses(
        &mut self,
        head: Nonterminal,
        meter: &mut Meter,
    ) -> Result<FxHashSet<(Nonterminal, Word)>, Error> {
        let mut pairs = FxHashSet::default();
        for id in self.grammar.alternatives(head) {
            for conjunct in &self.grammar.rule(id).conjuncts {
                for (place, symbol) in conjunct.body.iter().enumerate() {
                    if let Symbol::Nonterminal(inner) = *symbol {
                        let rest = &conjunct.body[place + 1..];
                        let after = first_of_body(rest, &self.first, &mut self.words, meter)?;
                        pairs.extend(after.into_iter().map(|word| (inner, word)));
                        self.words.allow(pairs.len())?;
                    }
                }
            }
        }
        Ok(pairs)
    }

    /// The number of tokens that strings are cut to.
    pub fn k(&self) -> usize {
        self.words.k
    }

    fn sorted(&self, set: &Set) -> Vec<&[Terminal]> {
        let mut strings: Vec<&[Terminal]> = set.iter().map(|&it| self.words.tokens(it)).collect();
        strings.sort_unstable_by_key(|string| (string.is_empty(), *string));
        strings
    }

    /// How the strings of a nonterminal can begin. One shorter than k is a whole string.
    pub fn first(&self, nonterminal: Nonterminal) -> Vec<&[Terminal]> {
        self.sorted(&self.first[nonterminal.index()])
    }

    /// What can come after a nonterminal. After a string shorter than k, the input ends.
    pub fn follow(&self, nonterminal: Nonterminal) -> Vec<&[Terminal]> {
        self.sorted(&self.follow[nonterminal.index()])
    }

    pub(crate) fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    pub(crate) fn rule_begins_with(&self, rule: RuleId, member: &[Terminal]) -> bool {
        self.words
            .find(member)
            .is_some_and(|it| self.of_rule[rule.index()].contains(&it))
    }

    /// The rules that put a member into FIRST.
    pub(crate) fn first_sources(&self, head: Nonterminal, member: &[Terminal]) -> Vec<RuleId> {
        let rules = self.grammar.alternatives(head);
        rules
            .filter(|&rule| self.rule_begins_with(rule, member))
            .collect()
    }

    /// For each number of tokens, whether the symbols can give just so many of the member. All k of
    /// them may be the start of more.
    fn coverage(&self, body: &[Symbol], member: &[Terminal]) -> Vec<bool> {
        let mut covered = vec![false; member.len() + 1];
        covered[0] = true;
        for &symbol in body {
            let gives = |from: usize, to: usize| match symbol {
                Symbol::Terminal(token) => from == self.k() || member[from..to] == [token],
                Symbol::Nonterminal(inner) => {
                    let mut strings = self.first[inner.index()]
                        .iter()
                        .map(|&it| self.words.tokens(it));
                    let piece = &member[from..to];
                    strings.any(|it| it == piece || (to == self.k() && it.starts_with(piece)))
                }
            };
            let reaches = |to: usize| (0..=to).any(|from| covered[from] && gives(from, to));
            covered = (0..covered.len()).map(reaches).collect();
        }
        covered
    }

    /// The places that put a member into FOLLOW.
    pub(crate) fn follow_sources(
        &self,
        nonterminal: Nonterminal,
        member: &[Terminal],
    ) -> Vec<Source> {
        let is_start = nonterminal == self.grammar.start() && member.is_empty();
        let mut sources = Vec::from_iter(is_start.then_some(Source::Start));
        for rule in self.grammar.rule_ids() {
            let after_head = &self.follow[self.grammar.rule(rule).head.index()];
            let goes_on = |taken: usize| {
                let mut strings = after_head.iter().map(|&it| self.words.tokens(it));
                let rest = &member[taken..];
                strings.any(|it| it == rest || (member.len() == self.k() && it.starts_with(rest)))
            };
            for (conjunct, each) in self.grammar.rule(rule).conjuncts.iter().enumerate() {
                for place in (0..each.body.len()).filter(|&it| each.body[it] == nonterminal.into())
                {
                    let covered = self.coverage(&each.body[place + 1..], member);
                    if let Some(taken) = (0..covered.len()).rfind(|&it| covered[it] && goes_on(it))
                    {
                        let needs_head = taken < self.k();
                        sources.push(Source::Use {
                            rule,
                            conjunct,
                            place,
                            needs_head,
                        });
                    }
                }
            }
        }
        sources
    }
}
