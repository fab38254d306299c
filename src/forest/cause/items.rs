//! The chart as dotted conjuncts with their origins, which is how a path is read from it.

use super::Link;
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::{Grammar, Nonterminal, RuleId};
use crate::recognize::item_index::{ItemIndex, all_items};
use crate::recognize::{Chart, Item, Reader};

/// Looking up the origins of one item, in the units of a [`Meter`].
const WORK_PER_LOOKUP: usize = 8;

pub(super) struct Items<'a> {
    pub chart: &'a Chart,
    pub grammar: &'a Grammar,
    pub reader: Reader<'a>,
    pub meter: Meter,
    index: &'a ItemIndex,
}

impl<'a> Items<'a> {
    pub fn new(chart: &'a Chart, budget: &Budget) -> Self {
        Items {
            chart,
            grammar: chart.grammar(),
            reader: chart.reader(),
            meter: budget.meter(),
            index: chart.trie().items(),
        }
    }

    pub fn is_negated(&self, item: Item) -> bool {
        self.grammar.rules()[item.rule].conjuncts[item.conjunct].negated
    }

    /// The item with its dot at the end of this conjunct.
    pub fn complete(&self, rule: RuleId, conjunct: usize) -> Item {
        Item {
            rule: rule.index(),
            conjunct,
            dot: self.grammar.rule(rule).conjuncts[conjunct].body.len(),
        }
    }

    pub fn holds(&mut self, Link { item, from }: Link, to: usize) -> bool {
        self.reader.has_node(self.index.slot(item), from, to)
    }

    /// Adds the item with each origin that it has in a column.
    pub fn add_links(
        &mut self,
        item: Item,
        column: usize,
        links: &mut Vec<Link>,
    ) -> Result<(), Stop> {
        let known = links.len();
        // With its dot at the start, the slot is that of the head, whose origins mean something
        // else.
        if item.dot > 0 {
            let origins = self.reader.all_origins(self.index.slot(item), column);
            links.extend(origins.map(|from| Link { item, from }));
        }
        let diagonal = Link { item, from: column };
        if self.holds(diagonal, column) {
            links.push(diagonal);
        }
        self.meter.spend(WORK_PER_LOOKUP + links.len() - known)
    }

    /// All that a column holds of positive conjuncts.
    pub fn positive_in(&mut self, column: usize) -> Result<Vec<Link>, Stop> {
        let mut links = Vec::new();
        for item in all_items(self.grammar) {
            if !self.is_negated(item) {
                self.add_links(item, column, &mut links)?;
            }
        }
        Ok(links)
    }

    pub fn waiting_for(
        &mut self,
        nonterminal: Nonterminal,
        column: usize,
    ) -> Result<Vec<Link>, Stop> {
        let mut links = Vec::new();
        for &item in self.index.before(nonterminal) {
            self.add_links(item, column, &mut links)?;
        }
        Ok(links)
    }
}
