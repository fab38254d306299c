//! Removes the symbols and rules that take part in no derivation.

use super::{Error, Limit};
use crate::grammar::{Builder, Conjunct, Grammar, Rule, Symbol};
use crate::graph::reach;

pub(super) fn remove_useless(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let productive = grammar.productive();
    let derives = |conjunct: &Conjunct| {
        conjunct
            .nonterminals()
            .all(|symbol| productive[symbol.index()])
    };
    let mut by_head: Vec<Vec<Rule>> = vec![Vec::new(); productive.len()];
    for rule in grammar
        .rules()
        .iter()
        .filter(|rule| rule.positive().all(derives))
    {
        // The negation of a conjunct that derives nothing always holds. It stays only where nothing
        // else would.
        let mut conjuncts: Vec<Conjunct> = rule
            .conjuncts
            .iter()
            .filter(|conjunct| derives(conjunct))
            .cloned()
            .collect();
        if conjuncts.is_empty() {
            conjuncts.extend(rule.conjuncts.first().cloned());
        }
        by_head[rule.head.index()].push(Rule {
            head: rule.head,
            conjuncts,
        });
    }
    let reached = reach(by_head.len(), [grammar.start().index()], |head| {
        by_head[head]
            .iter()
            .flat_map(Rule::symbols)
            .filter_map(Symbol::nonterminal)
            .map(|symbol| symbol.index())
    });
    let mut builder = Builder::default();
    let start = builder.nonterminal(grammar.name(grammar.start()));
    let kept = || grammar.nonterminals().filter(|head| reached[head.index()]);
    for head in kept() {
        builder.nonterminal(grammar.name(head));
    }
    // Negation is relative to the alphabet, so under it an unused terminal still matters.
    if grammar.has_negation() {
        for terminal in grammar.terminals() {
            builder.terminal(grammar.name(terminal));
        }
    }
    for rule in kept().flat_map(|head| &by_head[head.index()]) {
        limit.allow(builder.rules.len())?;
        let head = builder.nonterminal(grammar.name(rule.head));
        let conjuncts = rewrite(rule, |symbol| {
            vec![match symbol {
                Symbol::Terminal(_) => builder.terminal(grammar.name(symbol)).into(),
                Symbol::Nonterminal(_) => builder.nonterminal(grammar.name(symbol)).into(),
            }]
        });
        builder.add(head, conjuncts);
    }
    limit.build(builder, start)
}

/// The conjuncts of `rule` with each symbol replaced by its image.
pub(super) fn rewrite(rule: &Rule, mut image: impl FnMut(Symbol) -> Vec<Symbol>) -> Vec<Conjunct> {
    let convert = |conjunct: &Conjunct| Conjunct {
        negated: conjunct.negated,
        body: conjunct
            .body
            .iter()
            .flat_map(|&symbol| image(symbol))
            .collect(),
    };
    rule.conjuncts.iter().map(convert).collect()
}
