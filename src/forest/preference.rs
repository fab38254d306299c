//! Which choice comes first at a vertex, where the grammar says which tree it means.
//!
//! Only the order changes, so every tree keeps an index of its own.

use super::choices::Choice;
use super::{Forest, Vertex};
use crate::budget::Stop;
use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol};
use crate::tables::{Choices, Ending, Move};
use rustc_hash::FxHashMap;

/// The choices of the tree that bison's parser would build.
pub(super) type Pins = FxHashMap<Vertex, Choice>;

/// How a rule of ANTLR's stands to its own head.
#[derive(Clone, Copy)]
struct Openness {
    left: bool,
    right: bool,
}

fn openness(grammar: &Grammar, rule: RuleId) -> Openness {
    let own = Symbol::from(grammar.rule(rule).head);
    let body = grammar.rule(rule).body();
    Openness {
        left: body.len() > 1 && body.first() == Some(&own),
        right: body.len() > 1 && body.last() == Some(&own),
    }
}

impl Forest<'_> {
    pub(super) fn has_preference(&self) -> bool {
        let written = self.trie.grammar.written();
        written.ranks_by_order || !written.levels.is_empty()
    }

    /// The place of the preferred one among all the choices of a vertex.
    pub(super) fn preferred(
        &mut self,
        vertex: Vertex,
        choices: &[Choice],
    ) -> Result<Option<usize>, Stop> {
        if self.trie.grammar.written().ranks_by_order {
            return self.by_order(vertex, choices);
        }
        if self.pins.is_none() {
            self.pins = Some(self.pins_by_table()?);
        }
        let pinned = self.pins.as_ref().and_then(|pins| pins.get(&vertex));
        Ok(choices.iter().position(|choice| Some(choice) == pinned))
    }

    /// Precedence is defined by what it does to the LALR table, so that table is run. Where its
    /// parser does not accept the input, nothing is preferred.
    fn pins_by_table(&mut self) -> Result<Pins, Stop> {
        let mut pins = Pins::default();
        let chart = self.reader.chart;
        let table = self.trie.lalr_table(chart.start(), &self.budget)?;
        let run = table.and_then(|it| {
            it.run(chart.tokens(), &Choices::default(), &self.budget)
                .ok()
        });
        self.budget.check()?;
        let Some(run) = run.filter(|run| run.ending == Ending::Accepted) else {
            return Ok(pins);
        };
        // The positions between the symbols on the stack.
        let mut cuts = vec![0];
        for step in &run.steps {
            if let Move::Reduce(rule) = step.action {
                let rule = RuleId::new(rule);
                let written = self.trie.grammar.rule(rule);
                let first = cuts.len() - 1 - written.body().len();
                let slots = self.trie.path(written.head, written.body());
                // Over ε a vertex may come twice. The inner one is first, and so cannot make a cycle.
                let mut pin = |slot, to, choice| {
                    *pins
                        .entry(Vertex::new(slot, cuts[first], to))
                        .or_insert(choice)
                };
                for (&slot, pair) in slots[1..].iter().zip(cuts[first..].windows(2)) {
                    pin(slot, pair[1], Choice::of_split(pair[0]));
                }
                pin(written.head.0, step.position, Choice::of_rule(rule));
                cuts.truncate(first + 1);
                cuts.push(step.position);
            } else {
                cuts.push(step.position + 1);
            }
        }
        self.meter
            .keep(pins.len() * size_of::<(Vertex, Choice)>())?;
        Ok(pins)
    }

    /// ANTLR takes the earliest alternative that works, and lets each part take as much as it can.
    /// Among operators the earlier binds tighter, so the *latest* stands at the top.
    fn by_order(&mut self, vertex: Vertex, choices: &[Choice]) -> Result<Option<usize>, Stop> {
        let grammar = &self.trie.grammar;
        let node = self.trie.node(vertex.slot);
        if node.step.is_some() {
            let ends_here = |rule: &RuleId| self.trie.ends(*rule).positive[..] == [vertex.slot];
            let mut rules = grammar.alternatives(node.head).filter(ends_here);
            return match rules.find(|&rule| openness(grammar, rule).left) {
                Some(rule) => self.operator_split(rule, vertex),
                None => Ok(Some(choices.len() - 1)),
            };
        }
        let sides = |place: usize| openness(grammar, choices[place].rule());
        if let Some(primary) = (0..choices.len()).find(|&it| !sides(it).left && !sides(it).right) {
            return Ok(Some(primary));
        }
        for place in (0..choices.len()).rev() {
            let rule = choices[place].rule();
            let whole = Vertex {
                slot: self.trie.ends(rule).positive[0],
                ..vertex
            };
            if !sides(place).left || self.operator_split(rule, whole)?.is_some() {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    /// The place of the split at which an operator stands at the top, if it can.
    fn operator_split(&mut self, rule: RuleId, whole: Vertex) -> Result<Option<usize>, Stop> {
        let splits = self.choices(whole, usize::MAX)?;
        let mut places: Vec<usize> = (0..splits.len()).collect();
        if !self.trie.grammar.written().right_rules.contains(&rule) {
            places.reverse();
        }
        for place in places {
            let end = self.end_of_first_symbol(whole, splits[place])?;
            if !self.ends_in_looser_prefix(rule, whole.span().0, end) {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    fn end_of_first_symbol(
        &mut self,
        mut vertex: Vertex,
        mut split: Choice,
    ) -> Result<usize, Stop> {
        while let Some((before, _)) = self.trie.node(vertex.slot).step
            && self.trie.node(before).depth > 1
        {
            vertex = Vertex::new(before, vertex.span().0, split.split());
            split = self
                .choices(vertex, usize::MAX)?
                .last()
                .copied()
                .unwrap_or(split);
        }
        Ok(split.split())
    }

    /// In `a * not b + c` with a loose `not`, the `+` belongs to `b`: no operand of `+` can end in
    /// `not b`.
    fn ends_in_looser_prefix(&mut self, operator: RuleId, from: usize, to: usize) -> bool {
        let trie = self.trie;
        let head: Nonterminal = trie.grammar.rule(operator).head;
        let mut looser = trie
            .grammar
            .alternatives(head)
            .filter(|&rule| rule > operator);
        looser.any(|rule| {
            let Openness { left, right } = openness(&trie.grammar, rule);
            right
                && !left
                && self
                    .reader
                    .next_origin(trie.ends(rule).positive[0], from, to)
                    .is_some()
        })
    }
}
