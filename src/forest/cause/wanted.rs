//! What could come next, in the symbols that the open rules were written with: `Expr`, and not the
//! twelve tokens that one can start with.

use super::Link;
use super::items::Items;
use crate::budget::Stop;
use crate::grammar::{Grammar, Helper, Symbol};
use rustc_hash::FxHashSet;

/// With more nonterminals than this, none is dropped for being the start of another.
const MAX_COMPARED: usize = 16;

/// The symbols in order, with what each helper can start with in its place.
fn without_helpers(grammar: &Grammar, mut pending: Vec<Symbol>) -> Vec<Symbol> {
    let mut seen = FxHashSet::default();
    let mut symbols = Vec::new();
    pending.reverse();
    while let Some(symbol) = pending.pop() {
        match (symbol, grammar.helper(symbol)) {
            _ if !seen.insert(symbol) => {}
            (
                Symbol::Nonterminal(helper),
                Some(Helper::Expression(_) | Helper::Action | Helper::Named),
            ) => {
                let rules = grammar.alternatives(helper).map(|rule| grammar.rule(rule));
                let corners =
                    rules.flat_map(|rule| rule.positive().flat_map(|it| grammar.corners(it)));
                pending.extend(corners.collect::<Vec<_>>().into_iter().rev());
            }
            _ => symbols.push(symbol),
        }
    }
    symbols
}

/// What the rule that is stuck needs comes first.
pub(super) fn at(items: &mut Items, at: usize, stuck: Option<&Link>) -> Result<Vec<Symbol>, Stop> {
    let grammar = items.grammar;
    let start = items.chart.start();
    let has_begun = |link: &Link| link.from < at || (at == 0 && link.item.head(grammar) == start);
    let links = stuck
        .copied()
        .into_iter()
        .chain(items.positive_in(at)?)
        .filter(has_begun);
    let mut wanted = without_helpers(
        grammar,
        links.filter_map(|link| link.next(grammar)).collect(),
    );

    let nonterminals: Vec<_> = wanted
        .iter()
        .filter_map(|symbol| symbol.nonterminal())
        .collect();
    if nonterminals.len() <= MAX_COMPARED {
        for outer in nonterminals {
            if wanted.contains(&outer.into()) {
                let inner = grammar.prefix_reachable(outer);
                wanted.retain(|symbol| {
                    symbol
                        .nonterminal()
                        .is_none_or(|it| it == outer || !inner.contains(&it))
                });
            }
        }
    }
    // One that derives nothing, as bison's `error`, is no help.
    wanted.retain(|symbol| {
        symbol
            .nonterminal()
            .is_none_or(|it| !grammar.rules_of(it).is_empty())
    });
    Ok(wanted)
}
