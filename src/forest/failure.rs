//! Where a rejected input went wrong.

use crate::grammar::{RuleId, Terminal};
use crate::recognize::{Chart, Reader};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// This token is outside the alphabet.
    Foreign { at: usize },
    /// No dotted conjunct survives this token.
    Dead {
        at: usize,
        expected: Vec<Terminal>,
        may_end: bool,
    },
    /// Every token was read. From `from` to the end, one conjunct of this rule is satisfied and
    /// another is not.
    Conjunction {
        rule: RuleId,
        holds: Option<usize>,
        fails: usize,
        from: usize,
    },
    /// Every token was read, and more are needed.
    Short { expected: Vec<Terminal> },
}

impl Failure {
    /// `None` for an accepted input.
    pub fn of(chart: &Chart) -> Option<Failure> {
        let trie = chart.trie();
        let end = chart.tokens().len();
        if chart.rules_derive_input() {
            return None;
        }
        if let Some(at) = chart
            .tokens()
            .iter()
            .position(|&token| token == Terminal::FOREIGN)
        {
            return Some(Failure::Foreign { at });
        }
        let mut reader = chart.reader();
        // A rule with only negated conjuncts needs no dotted conjunct to survive.
        if !trie.has_free_rules
            && let Some(dead) = (1..=end).find(|&column| !chart.is_alive(column))
        {
            let at = dead - 1;
            return Some(Failure::Dead {
                at,
                expected: chart.expected(at),
                may_end: reader.is_finished(chart.start(), 0, at),
            });
        }
        let conjunctions = chart
            .grammar()
            .rule_ids()
            .filter_map(|rule| failed_conjunction(&mut reader, rule));
        let widest = conjunctions.min_by_key(|(from, _)| *from);
        Some(widest.map_or_else(
            || Failure::Short {
                expected: chart.expected(end),
            },
            |(_, failure)| failure,
        ))
    }

    /// The token to mark.
    pub fn token(&self) -> Option<usize> {
        match self {
            Failure::Foreign { at } | Failure::Dead { at, .. } => Some(*at),
            _ => None,
        }
    }
}

/// The longest end of the input on which the rule fails although one of its conjuncts derives it,
/// and its start.
fn failed_conjunction(reader: &mut Reader, rule: RuleId) -> Option<(usize, Failure)> {
    let trie = reader.chart.trie();
    let end = reader.chart.tokens().len();
    let each = trie.grammar.rule(rule);
    if each.conjuncts.len() == 1 && !each.is_only_negated() {
        return None;
    }
    let ends: Vec<_> = each
        .conjuncts
        .iter()
        .map(|conjunct| trie.end_of(each.head, &conjunct.body))
        .collect();
    let inner_ends = ends.iter().filter(|&&slot| !trie.is_root(slot));
    let mut origins: Vec<usize> = inner_ends
        .filter_map(|&slot| reader.next_origin(slot, 0, end))
        .collect();
    if end == 0 {
        origins.push(0);
    }
    origins.sort_unstable();
    origins.into_iter().find_map(|from| {
        let derives: Vec<bool> = ends
            .iter()
            .map(|&slot| reader.has_node(slot, from, end))
            .collect();
        if !derives.contains(&true) || reader.is_finished(each.head, from, end) {
            return None;
        }
        let conjuncts = || each.conjuncts.iter().zip(&derives);
        let fails = conjuncts().position(|(conjunct, &derives)| conjunct.negated == derives)?;
        let holds = conjuncts().position(|(conjunct, &derives)| derives && !conjunct.negated);
        Some((
            from,
            Failure::Conjunction {
                rule,
                holds,
                fails,
                from,
            },
        ))
    })
}
