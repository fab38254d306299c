//! The choices of ANTLR's parser, in the order in which it prefers them.
//!
//! ANTLR reads a left-recursive rule as one of its other alternatives, and then a loop:
//!
//! ```text
//! e : e '*' e | e '+' e | '-' e | ID ;   is read as   e : ('-' e | ID) ('*' e | '+' e)* ;
//! ```
//!
//! Each last operand has a [`Limit`]. The one after `'+'` may use only operators that stand before
//! `'+'` in the rule, so it takes `b * c` and leaves `+ d` to the loop around it.
//!
//! The helpers for `x*` and `x+` recur to the left too, and so are such loops without any limits.

use crate::grammar::{Grammar, Grouping, Nonterminal, Repetition, RuleId, Symbol, Terminal};
use crate::recognize::lookahead::Lookahead;
use crate::recognize::trie::Trie;
use rustc_hash::FxHashMap;

/// A call may loop only through so many of the first alternatives of its rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Limit(u32);

impl Limit {
    pub const NONE: Limit = Limit(u32::MAX);

    pub fn allows(self, branch: &Branch) -> bool {
        match branch {
            Branch::Rule(Alternative {
                operator_place: Some(place),
                ..
            }) => *place < self.0,
            Branch::Rule(_) | Branch::Leave => true,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Alternative {
    pub rule: RuleId,
    /// For a round of the loop, the place of the rule among those of its head.
    operator_place: Option<u32>,
    /// The limit of its last symbol.
    pub operand_limit: Limit,
}

#[derive(Clone, Copy)]
pub(super) enum Branch {
    Rule(Alternative),
    /// Out of the loop, and back to the caller.
    Leave,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Decision {
    head: Nonterminal,
    is_loop: bool,
    token: Option<Terminal>,
}

pub(super) struct Decisions<'a> {
    grammar: &'a Grammar,
    lookahead: Lookahead,
    known: FxHashMap<Decision, Vec<Branch>>,
}

fn alternative(grammar: &Grammar, rule: RuleId, place: u32) -> Alternative {
    let head = grammar.rule(rule).head;
    let body = grammar.rule(rule).body();
    let is_round = body.first() == Some(&head.into());
    let has_operand = body.len() > 1 && body.last() == Some(&head.into());
    let operand_limit = match grammar.written().groupings.get(&rule) {
        _ if !has_operand => Limit::NONE,
        Some(Grouping::Free) => Limit::NONE,
        Some(Grouping::Right) => Limit(place + 1),
        None => Limit(place),
    };
    Alternative {
        rule,
        operator_place: is_round.then_some(place),
        operand_limit,
    }
}

/// All the branches at the start of a nonterminal or in its loop, whatever the next token is.
fn all_branches(grammar: &Grammar, head: Nonterminal, is_loop: bool) -> Vec<Branch> {
    let rules = grammar.alternatives(head).zip(0..);
    let mut alternatives: Vec<Alternative> = rules
        .map(|(rule, place)| alternative(grammar, rule, place))
        .collect();
    alternatives.retain(|it| it.operator_place.is_some() == is_loop);
    if is_loop {
        // ANTLR puts the binary operators before the suffixes.
        alternatives.sort_by_key(|it| it.operand_limit == Limit::NONE);
    }
    let mut branches: Vec<Branch> = alternatives.into_iter().map(Branch::Rule).collect();
    branches.extend(is_loop.then_some(Branch::Leave));

    // A greedy repetition has its way out last, and a lazy one first.
    let is_lazy = grammar
        .expression(head)
        .is_some_and(|it| it.is_lazy && (is_loop || it.repetition == Some(Repetition::Optional)));
    let is_way_out = |branch: &Branch| match branch {
        Branch::Rule(it) => grammar.rule(it.rule).body().is_empty(),
        Branch::Leave => true,
    };
    if is_lazy {
        branches.sort_by_key(|branch| !is_way_out(branch));
    }
    branches
}

impl<'a> Decisions<'a> {
    pub fn new(trie: &'a Trie) -> Self {
        Decisions {
            grammar: &trie.grammar,
            lookahead: Lookahead::new(trie),
            known: FxHashMap::default(),
        }
    }

    /// The branches that may go on with this token. `None` is the end of the input.
    pub fn branches(
        &mut self,
        head: Nonterminal,
        is_loop: bool,
        token: Option<Terminal>,
    ) -> &[Branch] {
        let grammar = self.grammar;
        let next = self.lookahead.next(token);
        let may_go_on = |branch: &Branch| {
            let rest = match branch {
                Branch::Rule(it) => &grammar.rule(it.rule).body()[usize::from(is_loop)..],
                Branch::Leave => &[],
            };
            for &symbol in rest {
                match symbol {
                    Symbol::Terminal(wanted) => return token == Some(wanted),
                    Symbol::Nonterminal(inner) if next.starts(inner.0) => return true,
                    Symbol::Nonterminal(inner) if !grammar.is_nullable(inner) => return false,
                    Symbol::Nonterminal(_) => {}
                }
            }
            next.continues(head.0)
        };
        let decision = Decision {
            head,
            is_loop,
            token,
        };
        self.known.entry(decision).or_insert_with(|| {
            all_branches(grammar, head, is_loop)
                .into_iter()
                .filter(may_go_on)
                .collect()
        })
    }
}
