//! From dotted conjuncts to the trie's slots, for those who read a chart item by item.

use super::Item;
use super::trie::{Slot, Trie};
use crate::grammar::{Grammar, Nonterminal, Rule, Symbol};

#[derive(Debug)]
pub(crate) struct ItemIndex {
    /// By rule, conjunct and dot.
    slots: Vec<Vec<Vec<Slot>>>,
    /// For each nonterminal, the items whose dot stands before it.
    uses: Vec<Vec<Item>>,
}

pub(crate) fn all_items(grammar: &Grammar) -> impl Iterator<Item = Item> {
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

impl ItemIndex {
    pub(super) fn new(trie: &Trie) -> Self {
        let grammar = &trie.grammar;
        let paths = |rule: &Rule| {
            let conjuncts = rule.conjuncts.iter();
            conjuncts
                .map(|each| trie.path(rule.head, &each.body))
                .collect()
        };
        let mut uses = vec![Vec::new(); grammar.nonterminals().len()];
        for item in all_items(grammar) {
            if let Some(next) = item.next(grammar).and_then(Symbol::nonterminal) {
                uses[next.index()].push(item);
            }
        }
        ItemIndex {
            slots: grammar.rules().iter().map(paths).collect(),
            uses,
        }
    }

    pub fn slot(&self, item: Item) -> Slot {
        self.slots[item.rule][item.conjunct][item.dot]
    }

    pub fn before(&self, nonterminal: Nonterminal) -> &[Item] {
        &self.uses[nonterminal.index()]
    }
}
