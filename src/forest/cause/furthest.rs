//! The furthest failure, and the rules that are open there.
//!
//! In a context-free grammar it is the last column of the chart that holds anything. With
//! conjunction that is too far: in `S -> a b & a c` on `ab`, the conjunct `a b` lives to the end,
//! though the rule is lost once `b` is read. So there it is the last column in which all the
//! positive conjuncts of some chain of rules from the start symbol live.

use super::Link;
use super::items::Items;
use crate::budget::Stop;
use crate::forest::Question;
use crate::grammar::{Nonterminal, RuleId, Symbol, Terminal};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

/// A nonterminal that begins at a position.
type Started = (Nonterminal, usize);

/// What could still come to something after a prefix, if the input went on in the right way.
///
/// A column of the chart lives as long as any conjunct does, but a rule needs all its positive
/// ones.
#[derive(Default)]
struct Viable {
    /// Each with its dot at the start.
    conjuncts: FxHashSet<Link>,
    heads: FxHashSet<Started>,
}

impl Viable {
    fn after(items: &mut Items, column: usize) -> Result<Self, Stop> {
        let grammar = items.grammar;
        let mut viable = Viable::default();
        let mut links = items.positive_in(column)?;
        let mut heads: Vec<Started> = Vec::new();
        // A rule with only negated conjuncts leaves no trace in the chart, and may take any string.
        for rule in grammar.rules().iter().filter(|rule| rule.is_only_negated()) {
            heads.extend(
                (0..=column)
                    .filter(|&from| items.chart.is_predicted(rule.head, from))
                    .map(|from| (rule.head, from)),
            );
        }
        // From the column upwards: a rule is viable once all its positive conjuncts are, and so
        // then is each conjunct that waits for its head.
        loop {
            for link in links.drain(..) {
                if !items.is_negated(link.item)
                    && viable
                        .conjuncts
                        .insert(of_conjunct(link, link.item.conjunct))
                    && viable.has_rule(items, link)
                {
                    items.meter.keep(2 * size_of::<Link>())?;
                    heads.push((link.item.head(grammar), link.from));
                }
            }
            let Some(head) = heads.pop() else {
                return Ok(viable);
            };
            if viable.heads.insert(head) {
                links = items.waiting_for(head.0, head.1)?;
            }
        }
    }

    fn has_conjunct(&self, link: Link) -> bool {
        self.conjuncts
            .contains(&of_conjunct(link, link.item.conjunct))
    }

    fn has_rule(&self, items: &Items, link: Link) -> bool {
        let mut conjuncts = items
            .grammar
            .rule(RuleId::new(link.item.rule))
            .conjuncts
            .iter()
            .enumerate();
        conjuncts.all(|(at, conjunct)| {
            conjunct.negated || self.conjuncts.contains(&of_conjunct(link, at))
        })
    }
}

/// The start of one conjunct of the link's rule.
fn of_conjunct(mut link: Link, conjunct: usize) -> Link {
    link.item.conjunct = conjunct;
    link.item.dot = 0;
    link
}

/// The end of the longest prefix that a derivation can begin with.
pub(super) fn position(items: &mut Items) -> Result<usize, Stop> {
    let chart = items.chart;
    let alive = chart.last_alive();
    if !items.grammar.kind().has_conjunction() {
        return Ok(alive);
    }
    // If some tokens can begin a derivation, so can fewer, and a binary search applies. It tries
    // the longest prefix first, since that is mostly the answer.
    let mut open = 0..alive;
    let mut probe = alive;
    while !open.is_empty() {
        if Viable::after(items, probe)?
            .heads
            .contains(&(chart.start(), 0))
        {
            open.start = probe;
        } else {
            open.end = probe - 1;
        }
        probe = (open.start + open.end).div_ceil(2);
    }
    Ok(open.start)
}

/// The path down to the rule that is stuck, and the terminals with which the input could go on.
pub(super) fn open_rules(items: &mut Items, at: usize) -> Result<(Vec<Link>, Vec<Terminal>), Stop> {
    let grammar = items.grammar;
    let start = items.chart.start();
    let mut column = items.positive_in(at)?;
    column.sort_by_cached_key(|link| {
        let rest = &link.item.body(grammar)[link.item.dot..];
        let can_end = rest.iter().all(|symbol| {
            symbol
                .nonterminal()
                .is_some_and(|inner| grammar.is_nullable(inner))
        });
        // The widest rule that has begun and cannot end here says best what is missing.
        (
            link.from == at,
            can_end,
            link.from,
            link.item.head(grammar) != start,
        )
    });
    let (unfinished, complete): (Vec<Link>, Vec<Link>) = column
        .into_iter()
        .partition(|link| link.next(grammar).is_some());

    let mut expected = items.chart.expected(at);
    if grammar.kind().has_conjunction() {
        let now = Viable::after(items, at)?;
        let goes_on = at < items.chart.tokens().len();
        let next = if goes_on {
            Viable::after(items, at + 1)?
        } else {
            Viable::default()
        };
        // The path follows the conjuncts that the next token ends, past those that live on.
        let is_ending =
            |items: &Items, link: Link| now.has_rule(items, link) && !next.has_conjunct(link);
        let ending: Vec<Link> = unfinished
            .iter()
            .copied()
            .filter(|&link| is_ending(items, link))
            .collect();
        let wanted: FxHashSet<Symbol> = ending
            .iter()
            .filter_map(|link| link.next(grammar))
            .collect();
        expected.retain(|&terminal| {
            wanted.contains(&terminal.into()) && items.chart.tokens().get(at) != Some(&terminal)
        });
        if let Some(path) = climb(items, &ending, &is_ending)? {
            return Ok((path, expected));
        }
    } else if let Some(path) = climb(items, &unfinished, &|_, _| true)? {
        return Ok((path, expected));
    }
    // The start symbol is complete, and input is left over.
    let is_whole = |link: &Link| link.from == 0 && link.item.head(grammar) == start;
    let path = match complete.into_iter().find(is_whole) {
        Some(whole) => vec![whole],
        None => climb(items, &unfinished, &|_, _| true)?.unwrap_or_default(),
    };
    // What is stuck under a negation is no fault, so such a path would mislead.
    if path.iter().any(|link| items.is_negated(link.item)) {
        return Ok((Vec::new(), expected));
    }
    Ok((path, expected))
}

/// A path whose last dot stands before a nonterminal.
pub(super) fn path_to(items: &mut Items, question: Question) -> Result<Vec<Link>, Stop> {
    let waiting = items.waiting_for(question.nonterminal, question.from)?;
    Ok(climb(items, &waiting, &|_, _| true)?.unwrap_or_default())
}

/// The shortest path from the start symbol to the first of `ends` that has one. Where a positive
/// conjunct will do, it passes through no negated one.
fn climb(
    items: &mut Items,
    ends: &[Link],
    is_allowed: &dyn Fn(&Items, Link) -> bool,
) -> Result<Option<Vec<Link>>, Stop> {
    /// How the search came to a nonterminal: by this link of it, and that by the one below.
    struct Predecessor {
        link: Link,
        below: Option<Started>,
    }
    let grammar = items.grammar;
    let root = (items.chart.start(), 0);
    let mut predecessors: FxHashMap<Started, Predecessor> = FxHashMap::default();
    for &end in ends {
        let mut queue = VecDeque::from([Predecessor {
            link: end,
            below: None,
        }]);
        while let Some(way) = queue.pop_front() {
            let begun = (way.link.item.head(grammar), way.link.from);
            let Entry::Vacant(entry) = predecessors.entry(begun) else {
                continue;
            };
            entry.insert(way);
            if begun == root {
                let downwards = std::iter::successors(predecessors.get(&root), |way| {
                    predecessors.get(&way.below?)
                });
                return Ok(Some(downwards.map(|way| way.link).collect()));
            }
            let mut above = items.waiting_for(begun.0, begun.1)?;
            above.retain(|&link| {
                is_allowed(items, link)
                    && !predecessors.contains_key(&(link.item.head(grammar), link.from))
            });
            if above.iter().any(|link| !items.is_negated(link.item)) {
                above.retain(|link| !items.is_negated(link.item));
            }
            items.meter.keep(above.len() * size_of::<Predecessor>())?;
            queue.extend(above.into_iter().map(|link| Predecessor {
                link,
                below: Some(begun),
            }));
        }
    }
    Ok(None)
}
