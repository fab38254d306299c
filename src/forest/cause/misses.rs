//! Finds the culprit among the near misses.
//!
//! Testing one takes a parse, and a long input has thousands. So each is first followed upwards
//! through the chart as it stands. Nearly all of them lead to nothing new within a token or two.

use super::items::Items;
use super::{Link, NearMiss, grant};
use crate::budget::{Budget, Stop};
use crate::forest::{Question, Tree};
use crate::grammar::{Nonterminal, RuleId, Symbol, Terminal};
use crate::graph::reach;
use crate::recognize::{Chart, Item};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;

#[derive(Default)]
pub(super) struct Found {
    /// With the tree that granting it gives, if it is part of that.
    pub culprit: Option<(NearMiss, Option<Tree>)>,
    /// The shortest near miss that ends at the furthest failure, and would get past it.
    pub behind: Option<NearMiss>,
}

/// `furthest` is the position of the furthest failure. No culprit begins after it.
pub(super) fn search(chart: &Chart, furthest: usize, budget: &Budget) -> Result<Found, Stop> {
    let mut found = Found::default();
    if !chart.grammar().kind().has_conjunction() {
        return Ok(found);
    }
    let mut prefilter = Prefilter::new(Items::new(chart, budget));
    let misses = near_misses(&mut prefilter.items, furthest)?;
    for equally_long in misses.chunk_by(|a, b| a.to - a.from == b.to - b.from) {
        let mut promising = Vec::new();
        for &question in equally_long {
            promising.extend(
                prefilter
                    .follow(question)?
                    .map(|consequences| (consequences, question)),
            );
        }
        // Of two over one substring, the one that the other builds on has more consequences.
        promising.sort_by_key(|&(consequences, _)| Reverse(consequences));
        for (_, question) in promising {
            let Some(miss) = describe(&mut prefilter.items, question) else {
                continue;
            };
            if let Some(accepted) = grant::parse(chart, question, budget)? {
                found.culprit = Some((miss, accepted.tree(chart, budget)?));
                return Ok(found);
            }
            if question.to == furthest {
                found.behind.get_or_insert(miss);
            }
        }
    }
    Ok(found)
}

/// The shortest come first.
fn near_misses(items: &mut Items, furthest: usize) -> Result<Vec<Question>, Stop> {
    let grammar = items.grammar;
    let mut ends: Vec<Item> = Vec::new();
    for rule in grammar
        .rule_ids()
        .filter(|&rule| grammar.rule(rule).conjuncts.len() > 1)
    {
        let conjuncts =
            (0..grammar.rule(rule).conjuncts.len()).map(|conjunct| items.complete(rule, conjunct));
        ends.extend(conjuncts.filter(|&end| !items.is_negated(end)));
    }
    let mut misses = Vec::new();
    let mut links = Vec::new();
    for to in 1..=items.chart.last_alive() {
        for &end in &ends {
            items.add_links(end, to, &mut links)?;
        }
        for Link { item, from } in links.drain(..) {
            let nonterminal = item.head(grammar);
            if from < to && from <= furthest && !items.reader.is_finished(nonterminal, from, to) {
                items.meter.keep(size_of::<Question>())?;
                misses.push(Question {
                    nonterminal,
                    from,
                    to,
                });
            }
        }
    }
    misses.sort_unstable_by_key(|miss| (miss.to - miss.from, miss.from, miss.nonterminal));
    misses.dedup();
    Ok(misses)
}

/// By the rule that has the fewest failing conjuncts.
fn describe(items: &mut Items, question: Question) -> Option<NearMiss> {
    let grammar = items.grammar;
    let mut by_rule = |rule: RuleId| {
        let mut holding = None;
        let mut failing = Vec::new();
        for (at, conjunct) in grammar.rule(rule).conjuncts.iter().enumerate() {
            let derives = items.holds(
                Link {
                    item: items.complete(rule, at),
                    from: question.from,
                },
                question.to,
            );
            if derives == conjunct.negated {
                failing.push(at);
            } else if derives {
                holding.get_or_insert(at);
            }
        }
        Some((
            failing.len(),
            NearMiss {
                question,
                rule,
                holds: holding?,
                fails: *failing.first()?,
            },
        ))
    };
    let misses = grammar
        .alternatives(question.nonterminal)
        .filter_map(&mut by_rule);
    misses
        .min_by_key(|&(failing, _)| failing)
        .map(|(_, miss)| miss)
}

struct Prefilter<'a> {
    items: Items<'a>,
    /// For each nonterminal, whether a negated conjunct depends on it.
    is_under_negation: Vec<bool>,
    /// For a terminal, which nonterminals can begin with it.
    beginners: FxHashMap<Terminal, Vec<bool>>,
}

/// What granting one near miss would add to the chart.
#[derive(Default)]
struct Consequences {
    facts: FxHashSet<Question>,
    /// Each with the column that it is in.
    links: FxHashSet<(Link, usize)>,
    agenda: Vec<(Link, usize)>,
}

impl<'a> Prefilter<'a> {
    fn new(items: Items<'a>) -> Self {
        let grammar = items.grammar;
        let negated = grammar
            .rules()
            .iter()
            .flat_map(|rule| rule.negated())
            .flat_map(|conjunct| conjunct.nonterminals());
        let is_under_negation = reach(
            grammar.nonterminals().len(),
            negated.map(Nonterminal::index),
            |head| {
                let rules = grammar.alternatives(Nonterminal(head as u32));
                rules
                    .flat_map(|rule| grammar.rule(rule).symbols())
                    .filter_map(|symbol| Some(symbol.nonterminal()?.index()))
            },
        );
        Prefilter {
            items,
            is_under_negation,
            beginners: FxHashMap::default(),
        }
    }

    /// If granting this may help, the number of facts that follow from it at once.
    fn follow(&mut self, grant: Question) -> Result<Option<usize>, Stop> {
        let grammar = self.items.grammar;
        let tokens = self.items.chart.tokens();
        let mut added = Consequences::default();
        let mut may_help = false;
        self.add_fact(grant, &mut added)?;
        while let Some((link, to)) = added.agenda.pop() {
            self.items.meter.spend(1)?;
            if self.items.holds(link, to) || !added.links.insert((link, to)) {
                continue;
            }
            let head = link.item.head(grammar);
            match (link.next(grammar), tokens.get(to)) {
                (Some(Symbol::Terminal(wanted)), Some(&token)) if wanted == token => {
                    added.agenda.push((advanced(link), to + 1))
                }
                (Some(Symbol::Terminal(_)), _) => {}
                (Some(Symbol::Nonterminal(wanted)), token) => {
                    // The chart cannot say how this goes on, so a parse has to.
                    may_help |= token.is_some_and(|&token| self.can_begin(wanted, token));
                    if grammar.is_nullable(wanted) {
                        added.agenda.push((advanced(link), to));
                    }
                }
                // This takes a fact away, which can help only under another negation.
                (None, _) if self.items.is_negated(link.item) => {
                    may_help |= self.is_under_negation[head.index()]
                }
                (None, _) if self.rule_may_hold(link, to, &added) => self.add_fact(
                    Question {
                        nonterminal: head,
                        from: link.from,
                        to,
                    },
                    &mut added,
                )?,
                (None, _) => {}
            }
        }
        may_help |= added.facts.contains(&Question::whole(self.items.chart));
        Ok(may_help.then_some(added.facts.len()))
    }

    fn add_fact(&mut self, fact: Question, added: &mut Consequences) -> Result<(), Stop> {
        if !self
            .items
            .reader
            .is_finished(fact.nonterminal, fact.from, fact.to)
            && added.facts.insert(fact)
        {
            let waiting = self.items.waiting_for(fact.nonterminal, fact.from)?;
            added
                .agenda
                .extend(waiting.into_iter().map(|link| (advanced(link), fact.to)));
        }
        Ok(())
    }

    fn rule_may_hold(&mut self, link: Link, to: usize, added: &Consequences) -> bool {
        let rule = link.item.rule_id();
        let mut conjuncts = self.items.grammar.rule(rule).conjuncts.iter().enumerate();
        conjuncts.all(|(at, conjunct)| {
            let end = Link {
                item: self.items.complete(rule, at),
                ..link
            };
            conjunct.negated
                != (self.items.holds(end, to)
                    || (!conjunct.negated && added.links.contains(&(end, to))))
        })
    }

    fn can_begin(&mut self, nonterminal: Nonterminal, token: Terminal) -> bool {
        let trie = self.items.chart.trie();
        let beginners = self.beginners.entry(token).or_insert_with(|| {
            let direct = if token == Terminal::FOREIGN {
                &[]
            } else {
                trie.terminal_corners.get(token.0)
            };
            let free = trie
                .grammar
                .rules()
                .iter()
                .filter(|rule| rule.is_only_negated())
                .map(|rule| rule.head.index());
            let roots = direct.iter().map(|corner| corner.head as usize).chain(free);
            reach(trie.roots as usize, roots, |inner| {
                trie.nonterminal_corners
                    .get(inner as u32)
                    .iter()
                    .map(|corner| corner.head as usize)
            })
        });
        beginners[nonterminal.index()]
    }
}

fn advanced(mut link: Link) -> Link {
    link.item.dot += 1;
    link
}
