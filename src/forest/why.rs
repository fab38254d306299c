//! Why a nonterminal does or does not derive a substring, rule by rule.

use super::{Forest, Node, Tree, Vertex};
use crate::budget::{Budget, Stop};
use crate::grammar::{Builder, Conjunct, Grammar, Nonterminal, Symbol, Terminal};
use crate::notation::print;
use crate::recognize::Chart;
use crate::recognize::trie::Slot;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Question {
    pub nonterminal: Nonterminal,
    pub from: usize,
    pub to: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct ConjunctWhy {
    /// Whether the body derives the substring, negated or not.
    pub derives: bool,
    pub satisfied: bool,
    /// The start, and the end of each symbol that was matched.
    pub cuts: Vec<usize>,
    /// Where the body does not derive it: the nonterminal that was needed next, and over what.
    pub culprit: Option<Question>,
    /// How many tokens were accounted for.
    progress: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct RuleWhy {
    pub rule: usize,
    pub holds: bool,
    pub conjuncts: Vec<ConjunctWhy>,
}

#[derive(Clone, Debug)]
pub(crate) struct Why {
    pub question: Question,
    pub holds: bool,
    /// Whether the matrix has anything to say: it tries a nonterminal only where the prefix calls for it.
    pub predicted: bool,
    pub rules: Vec<RuleWhy>,
}

impl Question {
    /// The start symbol over the whole input.
    pub fn whole(chart: &Chart) -> Self {
        Question { nonterminal: chart.start(), from: 0, to: chart.tokens().len() }
    }

    /// Runs `answer` on a chart that has the answer, with the question as that chart sees it.
    fn on_chart<T>(
        self,
        chart: &Chart,
        budget: &Budget,
        answer: impl FnOnce(&Chart, Question) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if chart.is_predicted(self.nonterminal, self.from) {
            return answer(chart, self);
        }
        let mut own = Chart::empty(chart.trie().clone(), self.nonterminal);
        own.read(&chart.tokens()[self.from..self.to], budget)?;
        answer(&own, Question::whole(&own))
    }
}

impl ConjunctWhy {
    /// The nonterminals that were matched, each over its part.
    pub fn parts<'a>(&'a self, conjunct: &'a Conjunct) -> impl Iterator<Item = Question> + 'a {
        let parts = conjunct.body.iter().zip(self.cuts.windows(2));
        parts.filter_map(|(symbol, ends)| {
            Some(Question { nonterminal: symbol.nonterminal()?, from: ends[0], to: ends[1] })
        })
    }
}

impl RuleWhy {
    /// Higher for a rule that came closer to holding.
    pub fn closeness(&self) -> (bool, usize, usize) {
        let matched = self.conjuncts.iter().filter(|conjunct| conjunct.derives).count();
        (self.holds, matched, self.conjuncts.iter().map(|conjunct| conjunct.progress).max().unwrap_or(0))
    }
}

impl Why {
    pub fn ask(chart: &Chart, question: Question, budget: &Budget) -> Result<Why, Stop> {
        let predicted = chart.is_predicted(question.nonterminal, question.from);
        let rules = question.on_chart(chart, budget, |chart, local| {
            let (mut forest, grammar) = (Forest::new(chart, budget), chart.grammar());
            let mut rules = Vec::new();
            for &rule in grammar.rules_of(local.nonterminal) {
                let conjuncts = grammar.rules()[rule]
                    .conjuncts
                    .iter()
                    .map(|conjunct| forest.explain(conjunct, local, question.from - local.from));
                let conjuncts = conjuncts.collect::<Result<Vec<_>, Stop>>()?;
                let in_alphabet = !chart.tokens()[local.from..local.to].contains(&Terminal::FOREIGN);
                rules.push(RuleWhy {
                    rule,
                    holds: conjuncts.iter().all(|conjunct| conjunct.satisfied) && in_alphabet,
                    conjuncts,
                });
            }
            Ok(rules)
        })?;
        Ok(Why { question, holds: rules.iter().any(|rule| rule.holds), predicted, rules })
    }

    /// The rule and the conjunct that say most: in the rule that came closest, the first conjunct that fails.
    pub fn most_telling(&self) -> Option<(usize, usize)> {
        let failing = |rule: &RuleWhy| rule.conjuncts.iter().position(|conjunct| !conjunct.satisfied).unwrap_or(0);
        let circular = |rule: &RuleWhy| rule.conjuncts[failing(rule)].culprit == Some(self.question);
        let best = self.rules.iter().enumerate().rev().max_by_key(|(_, rule)| (rule.closeness(), !circular(rule)))?;
        Some((best.0, failing(best.1)))
    }
}

/// A tree of one conjunct over a substring, if it derives it, and the grammar with a nonterminal for that conjunct.
pub(crate) fn witness(
    chart: &Chart,
    body: &[Symbol],
    from: usize,
    to: usize,
    budget: &Budget,
) -> Result<Option<(Grammar, Tree)>, Stop> {
    let mut builder = Builder::with_rules_of(chart.grammar());
    let root = builder.fresh(&format!("({})", print::body(chart.grammar(), body)));
    builder.add_plain(root, body.to_vec());
    let Ok(grammar) = builder.build(root) else { return Ok(None) };
    let own = Chart::new(&grammar, &grammar.input_of(&chart.tokens()[from..to]), budget)?;
    let Some(tree) = Forest::new(&own, budget).tree(&Default::default())? else { return Ok(None) };
    let shifted = tree.nodes().iter().map(|node| Node { from: node.from + from, to: node.to + from, ..node.clone() });
    Ok(Some((grammar, Tree::new(shifted.collect()))))
}

impl Forest<'_> {
    /// `shift` is added to the positions in the answer.
    fn explain(&mut self, conjunct: &Conjunct, question: Question, shift: usize) -> Result<ConjunctWhy, Stop> {
        let (Question { from, to, .. }, body) = (question, &conjunct.body[..]);
        let path = self.trie.path(question.nonterminal, body);
        let derives = self.reader.has_node(path[body.len()], from, to);
        // Terminals at the end that match the end of the substring pin down the nonterminal before them.
        let tail = body.iter().rev().take_while(|symbol| symbol.terminal().is_some()).count();
        let ending = self.reader.chart.tokens()[from..to].iter().rev().map(|&token| Symbol::from(token)).take(tail);
        let pinned = tail < body.len() && ending.eq(body.iter().rev().take(tail).copied());
        let last_inner = body.len().saturating_sub(tail + 1);
        let (dot, reached, until) =
            match if pinned && !derives { self.furthest(path[last_inner], from, to - tail)? } else { None } {
                _ if derives => (body.len(), to, to),
                Some(reached) => (last_inner, reached, to - tail),
                None => {
                    let mut best = (from, 0);
                    for (dot, &slot) in path.iter().enumerate().skip(1) {
                        let Some(reached) = self.furthest(slot, from, to)? else { break };
                        best = best.max((reached, dot));
                    }
                    (best.1, best.0, to)
                }
            };
        let mut cuts = vec![reached];
        for &slot in path[1..=dot].iter().rev() {
            cuts.extend(self.safe_choices(Vertex::new(slot, from, cuts[cuts.len() - 1]), 1)?.first());
        }
        let next = body.get(dot).and_then(|symbol| symbol.nonterminal());
        Ok(ConjunctWhy {
            derives,
            satisfied: derives != conjunct.negated,
            cuts: cuts.iter().rev().map(|cut| cut + shift).collect(),
            culprit: next.map(|nonterminal| Question { nonterminal, from: reached + shift, to: until + shift }),
            progress: reached - from + (to - until),
        })
    }

    /// The last position up to `to` where the symbols of this node can end.
    fn furthest(&mut self, slot: Slot, from: usize, to: usize) -> Result<Option<usize>, Stop> {
        if slot < self.trie.roots {
            return Ok(Some(from));
        }
        for end in (from..=to).rev() {
            self.meter.spend(1)?;
            if self.reader.has_node(slot, from, end) {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }
}
