//! Whether two lexers cut every text at the same places, and which of their rules correspond.

use super::table::{DEAD, Table};
use super::{Lexer, TokenRule};
use crate::budget::{Budget, Stop};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// So many texts on which they differ are enough to try.
const MAX_DISPUTES: usize = 40;
/// What working out a transition of both tables costs the budget.
const STEPS_PER_TRANSITION: usize = 60;

/// A text, and the rule of each lexer that takes the whole of it.
pub(crate) struct Sighting {
    pub text: Option<String>,
    pub rules: [Option<usize>; 2],
}

#[derive(Default)]
pub(crate) struct Agreement {
    /// One for each pair of rules that take the same text and do the same with it.
    pub pairs: Vec<Sighting>,
    /// The texts with which they do different things, the shortest first.
    pub disputes: Vec<Sighting>,
    /// If not, there may be further pairs and disputes.
    pub is_complete: bool,
}

fn act_alike(one: &TokenRule, other: &TokenRule) -> bool {
    one.fate == other.fate && one.changes == other.changes
}

impl Lexer {
    /// Runs both automata side by side through all their states. If the same texts are matches, with the
    /// same fate, then so are the longest matches.
    pub fn agreement(&self, other: &Lexer, budget: &Budget) -> Agreement {
        let are_twins = |(one, other): (&TokenRule, &TokenRule)| {
            act_alike(one, other)
                && one.mode == other.mode
                && one.pattern == other.pattern
                && (one.is_anchored, one.trail) == (other.is_anchored, other.trail)
        };
        if self.rules.len() == other.rules.len()
            && self.rules.iter().zip(&other.rules).all(are_twins)
        {
            let pair = |rule| Sighting {
                text: None,
                rules: [Some(rule); 2],
            };
            return Agreement {
                pairs: (0..self.rules.len()).map(pair).collect(),
                disputes: Vec::new(),
                is_complete: true,
            };
        }
        let mut agreement = Agreement::default();
        let modes = self
            .rules
            .iter()
            .chain(&other.rules)
            .map(|rule| rule.mode)
            .max()
            .unwrap_or(0);
        agreement.is_complete = (0..=modes)
            .all(|mode| explore([self, other], mode, &mut agreement, budget) == Ok(true));
        // The automata say nothing of what stands around a token.
        agreement.is_complete &= !self.is_intricate && !other.is_intricate;
        agreement
    }
}

/// Says whether it has seen all the states of the mode.
fn explore(
    lexers: [&Lexer; 2],
    mode: usize,
    agreement: &mut Agreement,
    budget: &Budget,
) -> Result<bool, Stop> {
    let mut tables = lexers.map(Table::new);
    let start = [0, 1].map(|side| {
        tables[side].keep_all_threads(lexers[side]);
        tables[side].start(lexers[side], mode)
    });
    let generations = tables.each_ref().map(|table| table.generation);
    let mut columns = FxHashSet::default();
    let plainest_first = (b'a'..=b'z').chain(b' '..=b'~').chain(0..=u8::MAX);
    let bytes: Vec<u8> = plainest_first
        .filter(|&byte| columns.insert(tables.each_ref().map(|it| it.column(byte))))
        .collect();

    let mut seen = FxHashSet::from_iter([start, [DEAD; 2]]);
    let mut paired = FxHashSet::default();
    let mut queue = VecDeque::from([(start, Vec::new())]);
    while let Some((states, text)) = queue.pop_front() {
        budget.spend(STEPS_PER_TRANSITION * bytes.len() + text.len())?;
        // `None` is the end of the text, which a pattern may ask for.
        for byte in bytes.iter().copied().map(Some).chain([None]) {
            let next = [0, 1].map(|side| match byte {
                Some(byte) => tables[side].next(lexers[side], states[side], byte),
                None => tables[side].at_end(lexers[side], states[side]),
            });
            if tables.each_ref().map(|table| table.generation) != generations {
                return Ok(false);
            }
            if seen.insert(next) {
                queue.push_back((next, text.iter().copied().chain(byte).collect()));
            }
        }
        let rules = [0, 1].map(|side| tables[side].winner(states[side]));
        let sighting = Sighting {
            text: String::from_utf8(text).ok(),
            rules,
        };
        match rules {
            [None, None] => {}
            [Some(one), Some(other)]
                if act_alike(&lexers[0].rules[one], &lexers[1].rules[other]) =>
            {
                agreement
                    .pairs
                    .extend(paired.insert(rules).then_some(sighting));
            }
            _ if agreement.disputes.len() < MAX_DISPUTES => agreement.disputes.push(sighting),
            _ => return Ok(false),
        }
    }
    Ok(true)
}
