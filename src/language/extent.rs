//! Emptiness and finiteness of a context-free language.

use crate::grammar::{Grammar, Nonterminal, Rule, Symbol};
use crate::graph::{components, reach};

/// How many strings a language has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// None.
    Empty,
    /// Finitely many.
    Finite {
        /// The number of tokens in the longest, or `usize::MAX` if that is more.
        longest: usize,
    },
    /// Infinitely many.
    Infinite,
    /// The grammar is not context-free, and for such grammars the question is undecidable.
    Undecided,
}

/// Decides emptiness and finiteness where that can be done.
pub fn extent(grammar: &Grammar) -> Extent {
    if grammar.pushdown().is_some() {
        return crate::transform::grammar_of(grammar, &Default::default())
            .map_or(Extent::Undecided, |rules| extent(&rules));
    }
    let productive = grammar.productive();
    if !productive[grammar.start().index()] {
        return Extent::Empty;
    }
    if !grammar.is_context_free() {
        return Extent::Undecided;
    }
    let mut rules = useful_rules(grammar, &productive);
    let edges = rules
        .iter()
        .flat_map(|rule| inner(rule).map(|symbol| (rule.head.index(), symbol)));
    let component = components(productive.len(), edges);
    let component_of = |nonterminal: Nonterminal| component[nonterminal.index()] as usize;
    rules.sort_by_key(|rule| component_of(rule.head));

    // In a finite language, the members of a component all have the same longest string.
    let mut longest = vec![0_usize; productive.len()];
    for group in rules.chunk_by(|one, other| component_of(one.head) == component_of(other.head)) {
        let own = component_of(group[0].head);
        let mut branches = false;
        for rule in group {
            let mut recursions = 0;
            let mut rest = 0_usize;
            for symbol in rule.symbols() {
                match symbol.nonterminal().map(component_of) {
                    Some(other) if other == own => recursions += 1,
                    Some(other) => rest = rest.saturating_add(longest[other]),
                    None => rest = rest.saturating_add(1),
                }
            }
            // A recursion that adds a token can be repeated.
            if recursions > 0 && rest > 0 {
                return Extent::Infinite;
            }
            branches |= recursions > 1;
            longest[own] = longest[own].max(rest);
        }
        // So can one that doubles a component which has a string other than ε.
        if branches && longest[own] > 0 {
            return Extent::Infinite;
        }
    }
    Extent::Finite {
        longest: longest[component_of(grammar.start())],
    }
}

/// The numbers of the nonterminals on the right of a rule.
fn inner(rule: &Rule) -> impl Iterator<Item = usize> + '_ {
    rule.symbols()
        .filter_map(Symbol::nonterminal)
        .map(Nonterminal::index)
}

/// The rules that take part in the derivation of some word.
fn useful_rules<'a>(grammar: &'a Grammar, productive: &[bool]) -> Vec<&'a Rule> {
    let mut by_head = vec![Vec::new(); productive.len()];
    for rule in grammar
        .rules()
        .iter()
        .filter(|rule| inner(rule).all(|symbol| productive[symbol]))
    {
        by_head[rule.head.index()].push(rule);
    }
    let reached = reach(by_head.len(), [grammar.start().index()], |head| {
        by_head[head].iter().flat_map(|rule| inner(rule))
    });
    by_head
        .into_iter()
        .flatten()
        .filter(|rule| reached[rule.head.index()])
        .collect()
}
