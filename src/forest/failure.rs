//! Where a rejected input went wrong.

use crate::grammar::{Nonterminal, Terminal};
use crate::recognize::Chart;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    /// This token is outside the alphabet.
    Foreign { at: usize },
    /// No dotted conjunct survives this token.
    Dead { at: usize, expected: Vec<Terminal>, may_end: bool },
    /// Every token was read. From `from` to the end, one conjunct of this rule is satisfied and another is not.
    Conjunction { rule: usize, holds: Option<usize>, fails: usize, from: usize },
    /// Every token was read, and more are needed.
    Short { expected: Vec<Terminal> },
}

impl Failure {
    /// `None` for an accepted input.
    pub fn of(chart: &Chart) -> Option<Failure> {
        let (trie, end) = (chart.trie(), chart.tokens().len());
        if chart.is_accepted() {
            return None;
        }
        if let Some(at) = chart.tokens().iter().position(|&token| token == Terminal::FOREIGN) {
            return Some(Failure::Foreign { at });
        }
        let mut reader = chart.reader();
        // A rule with only negated conjuncts needs no dotted conjunct to survive.
        if let Some(dead) = (1..=end).find(|&column| !chart.is_alive(column)).filter(|_| !trie.has_free_rules) {
            let at = dead - 1;
            return Some(Failure::Dead {
                at,
                expected: chart.expected(at),
                may_end: reader.is_finished(chart.start(), 0, at),
            });
        }
        let mut found: Option<(usize, Failure)> = None;
        for (rule, each) in chart
            .grammar()
            .rules()
            .iter()
            .enumerate()
            .filter(|(_, rule)| rule.conjuncts.len() > 1 || rule.is_only_negated())
        {
            let ends: Vec<_> = each
                .conjuncts
                .iter()
                .map(|conjunct| trie.path(each.head, &conjunct.body)[conjunct.body.len()])
                .collect();
            let origins: Vec<usize> = ends
                .iter()
                .filter(|&&slot| slot >= trie.roots)
                .filter_map(|&slot| reader.next_origin(slot, 0, end))
                .collect();
            for from in origins.into_iter().chain((end == 0).then_some(0)) {
                let derives: Vec<bool> = ends.iter().map(|&slot| reader.has_node(slot, from, end)).collect();
                let conjuncts = || each.conjuncts.iter().zip(&derives);
                if let Some(fails) = conjuncts().position(|(conjunct, &derives)| conjunct.negated == derives)
                    && derives.contains(&true)
                    && !reader.is_finished(Nonterminal(trie.rules[rule].head), from, end)
                    && found.as_ref().is_none_or(|(earliest, _)| from < *earliest)
                {
                    let holds = conjuncts().position(|(conjunct, &derives)| derives && !conjunct.negated);
                    found = Some((from, Failure::Conjunction { rule, holds, fails, from }));
                }
            }
        }
        Some(found.map_or_else(|| Failure::Short { expected: chart.expected(end) }, |(_, failure)| failure))
    }

    /// The token to mark.
    pub fn token(&self) -> Option<usize> {
        match self {
            Failure::Foreign { at } | Failure::Dead { at, .. } => Some(*at),
            _ => None,
        }
    }
}
