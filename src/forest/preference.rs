//! Which choice comes first at a vertex, where the grammar says which tree it means.
//!
//! Only the order changes, so every tree keeps an index of its own.

use super::choices::Choice;
use super::{FirstTrees, Forest, Tree, Vertex};
use crate::budget::Stop;
use crate::grammar::RuleId;
use crate::tables::{Choices, Ending, Move};
use rustc_hash::FxHashMap;

/// The choices of the tree that ANTLR's parser or bison's would build.
pub(super) type Pins = FxHashMap<Vertex, Choice>;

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
        if self.pins.is_none() {
            let by_order = self.trie.grammar.written().ranks_by_order;
            let pins = if by_order {
                self.pins_by_order()?
            } else {
                self.pins_by_table()?
            };
            self.meter
                .keep(pins.len() * size_of::<(Vertex, Choice)>())?;
            self.pins = Some(pins);
        }
        let pinned = self
            .pins
            .as_ref()
            .and_then(|pins| pins.get(&vertex.in_state(0)));
        Ok(choices.iter().position(|choice| Some(choice) == pinned))
    }

    /// Precedence is defined by what it does to the LALR table, so that table is run. Where its
    /// parser does not accept the input, nothing is preferred.
    fn pins_by_table(&mut self) -> Result<Pins, Stop> {
        let mut pins = Pins::default();
        let chart = self.reader.chart;
        let table = self.trie.bison_table(chart.start(), &self.budget)?;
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
                let first = cuts.len() - 1 - self.trie.grammar.rule(rule).body().len();
                self.pin(rule, &cuts[first..], &mut pins);
                cuts.truncate(first + 1);
                cuts.push(step.position);
            } else {
                cuts.push(step.position + 1);
            }
        }
        Ok(pins)
    }

    fn pins_by_order(&self) -> Result<Pins, Stop> {
        let mut pins = Pins::default();
        let chart = self.reader.chart;
        // The lookahead of that parser knows only the grammar's own start symbol.
        if chart.start() != self.trie.grammar.start() {
            return Ok(pins);
        }
        let Some(parser) = FirstTrees::new(chart.trie().clone()) else {
            return Ok(pins);
        };
        let parse = parser.parse(chart.tokens(), None, &mut |_| Ok(true), &self.budget)?;
        let tree = parse.map(|it| it.tree.to_tree(&self.budget)).transpose()?;
        let nodes = tree.as_ref().map_or(&[][..], Tree::nodes);
        // Children come after their parents.
        for node in nodes.iter().rev() {
            if let Some(rule) = node.rule_id() {
                let ends = node.children().map(|child| nodes[child].to);
                let cuts: Vec<usize> = std::iter::once(node.from).chain(ends).collect();
                self.pin(rule, &cuts, &mut pins);
            }
        }
        Ok(pins)
    }

    /// Pins a rule whose symbols stand between these positions. A vertex may come twice in a tree.
    /// The inner one must be pinned first and then stays, so that the pins make no cycle.
    fn pin(&self, rule: RuleId, cuts: &[usize], pins: &mut Pins) {
        let (Some(&from), Some(&to)) = (cuts.first(), cuts.last()) else {
            return;
        };
        let written = self.trie.grammar.rule(rule);
        let slots = self.trie.path(written.head, written.body());
        for (&slot, pair) in slots[1..].iter().zip(cuts.windows(2)) {
            pins.entry(Vertex::new(slot, from, pair[1]))
                .or_insert(Choice::of_split(pair[0]));
        }
        pins.entry(Vertex::new(written.head.0, from, to))
            .or_insert(Choice::of_rule(rule));
    }
}
