//! The shortest way to finish each nonterminal.
//!
//! With conjunction or negation, the first positive conjunct of a rule stands for all of it. The
//! strings are then only proposals, which the recognizer has to judge.

use crate::budget::{Meter, Stop};
use crate::grammar::{Grammar, Nonterminal, Rule, RuleId, Symbol, Terminal};

/// No longer string is written out. Thirty rules can make the shortest one a billion tokens long.
const MAX_TOKENS: usize = 100_000;

#[derive(Clone, Copy)]
struct Least {
    length: usize,
    rule: RuleId,
}

pub(crate) struct Shortest<'a> {
    grammar: &'a Grammar,
    least: Vec<Option<Least>>,
}

/// A rule with only negated conjuncts proposes ε.
pub(super) fn proposing_body(rule: &Rule) -> &[Symbol] {
    rule.positive()
        .next()
        .map_or(&[], |conjunct| &conjunct.body)
}

impl<'a> Shortest<'a> {
    pub fn new(grammar: &'a Grammar, meter: &mut Meter) -> Result<Self, Stop> {
        let mut shortest = Shortest {
            grammar,
            least: vec![None; grammar.nonterminals().len()],
        };
        // A rule is kept only where it is strictly shorter, so following the kept ones ends.
        while shortest.improve() {
            meter.spend(grammar.rules().len())?;
        }
        Ok(shortest)
    }

    fn improve(&mut self) -> bool {
        let mut has_improved = false;
        for id in self.grammar.rule_ids().rev() {
            let rule = self.grammar.rule(id);
            let known = self.least[rule.head.index()];
            if let Some(length) = self.length_of(proposing_body(rule))
                && known.is_none_or(|known| length < known.length)
            {
                self.least[rule.head.index()] = Some(Least { length, rule: id });
                has_improved = true;
            }
        }
        has_improved
    }

    /// `None` if it derives nothing.
    pub fn length(&self, head: Nonterminal) -> Option<usize> {
        Some(self.least[head.index()]?.length)
    }

    /// The rule that its shortest string begins with.
    pub fn rule(&self, head: Nonterminal) -> Option<RuleId> {
        Some(self.least[head.index()]?.rule)
    }

    pub fn length_of(&self, body: &[Symbol]) -> Option<usize> {
        body.iter().try_fold(0_usize, |sum, symbol| match *symbol {
            Symbol::Terminal(_) => Some(sum.saturating_add(1)),
            Symbol::Nonterminal(inner) => Some(sum.saturating_add(self.length(inner)?)),
        })
    }

    /// The shortest string of some symbols. `None` if they have none, or only a huge one.
    pub fn string(&self, body: &[Symbol]) -> Option<Vec<Terminal>> {
        self.length_of(body)
            .filter(|&length| length <= MAX_TOKENS)?;
        let mut tokens = Vec::new();
        let mut pending: Vec<Symbol> = body.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop() {
            match symbol {
                Symbol::Terminal(terminal) => tokens.push(terminal),
                // What vanishes is not gone into, since its tree may be huge.
                Symbol::Nonterminal(head) if self.length(head) == Some(0) => {}
                Symbol::Nonterminal(head) => {
                    pending.extend(
                        proposing_body(self.grammar.rule(self.rule(head)?))
                            .iter()
                            .rev(),
                    );
                }
            }
        }
        Some(tokens)
    }
}
