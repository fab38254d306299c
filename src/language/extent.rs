//! Emptiness and finiteness of a context-free language.

use crate::grammar::{Grammar, Rule, Symbol, components, reach};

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
    let productive = grammar.productive();
    if !productive[grammar.start().index()] {
        return Extent::Empty;
    }
    if !grammar.is_context_free() {
        return Extent::Undecided;
    }
    let inner =
        |rule: &Rule| rule.symbols().filter_map(Symbol::nonterminal).map(|symbol| symbol.index()).collect::<Vec<_>>();
    let mut by_head = vec![Vec::new(); productive.len()];
    for rule in grammar.rules().iter().filter(|rule| inner(rule).iter().all(|&symbol| productive[symbol])) {
        by_head[rule.head.index()].push(rule);
    }
    let reached =
        reach(by_head.len(), [grammar.start().index()], |head| by_head[head].iter().flat_map(|rule| inner(rule)));
    let mut rules: Vec<&Rule> = by_head.iter().flatten().copied().filter(|rule| reached[rule.head.index()]).collect();
    let component = components(
        by_head.len(),
        rules.iter().flat_map(|rule| inner(rule).into_iter().map(|symbol| (rule.head.index(), symbol))),
    );
    let of = |rule: &Rule| component[rule.head.index()] as usize;
    rules.sort_by_key(|rule| of(rule));

    // In a finite language, the members of a component all have the same longest string.
    let mut longest = vec![0_usize; by_head.len()];
    for group in rules.chunk_by(|a, b| of(a) == of(b)) {
        let (own, mut branches) = (of(group[0]), false);
        for rule in group {
            let (mut outside, mut inside) = (0_usize, 0);
            for symbol in
                rule.symbols().map(|symbol| symbol.nonterminal().map(|inner| component[inner.index()] as usize))
            {
                match symbol {
                    Some(other) if other == own => inside += 1,
                    other => outside = outside.saturating_add(other.map_or(1, |other| longest[other])),
                }
            }
            if inside > 0 && outside > 0 {
                return Extent::Infinite;
            }
            branches |= inside > 1;
            longest[own] = longest[own].max(outside);
        }
        if branches && longest[own] > 0 {
            return Extent::Infinite;
        }
    }
    Extent::Finite { longest: longest[component[grammar.start().index()] as usize] }
}
