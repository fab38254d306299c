//! The chart as dotted conjuncts with their origins, which is how a path is read from it.

use super::Link;
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::{Grammar, Nonterminal, RuleId};
use crate::recognize::trie::Slot;
use crate::recognize::{Chart, Item, Reader};

/// Looking up the origins of one item, in the units of a [`Meter`].
const WORK_A_LOOKUP: usize = 8;

pub(super) struct Items<'a> {
    pub chart: &'a Chart,
    pub grammar: &'a Grammar,
    pub reader: Reader<'a>,
    pub meter: Meter,
    /// By rule, conjunct and dot.
    slots: Vec<Vec<Vec<Slot>>>,
    /// For each nonterminal, the items whose dot stands before it.
    uses: Vec<Vec<Item>>,
}

fn all_items(grammar: &Grammar) -> impl Iterator<Item = Item> {
    grammar.rules().iter().enumerate().flat_map(|(rule, each)| {
        let conjuncts = each.conjuncts.iter().enumerate();
        conjuncts.flat_map(move |(conjunct, each)| {
            (0..=each.body.len()).map(move |dot| Item {
                rule,
                conjunct,
                dot,
            })
        })
    })
}

impl<'a> Items<'a> {
    pub fn new(chart: &'a Chart, budget: &Budget) -> Self {
        let grammar = chart.grammar();
        let paths = |rule: &crate::grammar::Rule| {
            rule.conjuncts
                .iter()
                .map(|each| chart.trie().path(rule.head, &each.body))
                .collect()
        };
        let mut uses = vec![Vec::new(); grammar.nonterminals().len()];
        for item in all_items(grammar) {
            if let Some(next) = item
                .body(grammar)
                .get(item.dot)
                .and_then(|symbol| symbol.nonterminal())
            {
                uses[next.index()].push(item);
            }
        }
        Items {
            chart,
            grammar,
            reader: chart.reader(),
            meter: budget.meter(),
            slots: grammar.rules().iter().map(paths).collect(),
            uses,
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
        self.reader
            .has_node(self.slots[item.rule][item.conjunct][item.dot], from, to)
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
            let origins = self
                .reader
                .all_origins(self.slots[item.rule][item.conjunct][item.dot], column);
            links.extend(origins.map(|from| Link { item, from }));
        }
        let diagonal = Link { item, from: column };
        if self.holds(diagonal, column) {
            links.push(diagonal);
        }
        self.meter.spend(WORK_A_LOOKUP + links.len() - known)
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
        for at in 0..self.uses[nonterminal.index()].len() {
            self.add_links(self.uses[nonterminal.index()][at], column, &mut links)?;
        }
        Ok(links)
    }
}
