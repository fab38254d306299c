//! The grammar as a program for ANTLR's parser, with its choices in the order that it prefers.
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
use crate::graph::components;
use crate::recognize::lookahead::Lookahead;
use crate::recognize::trie::Trie;

/// A call may loop only through so many of the first alternatives of its rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Limit(u32);

impl Limit {
    const NONE: Limit = Limit(u32::MAX);

    #[inline]
    pub fn allows(self, branch: Branch) -> bool {
        branch.least_limit <= self.0
    }
}

/// A place in the program.
pub(super) type Address = u32;

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Read(Terminal),
    /// A call that can only be repeated if its caller is, need not be remembered.
    Call {
        head: Nonterminal,
        limit: Limit,
        is_remembered: bool,
    },
    /// The end of a rule whose head has no loop.
    Return {
        rule: u32,
    },
    /// The end of any other. The loop decides what comes next.
    Loop {
        rule: u32,
        head: Nonterminal,
    },
    /// Out of the loop, and back to the caller.
    Leave,
    Accept,
    Fail,
}

/// The program begins with a call of the start symbol, and an `Accept`.
pub(super) const START: Address = 0;
const LEAVE: Address = 2;
pub(super) const FAIL: Address = 3;

#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub address: Address,
    least_limit: u32,
}

/// It ends each list of branches.
const NO_BRANCH: Branch = Branch {
    address: FAIL,
    least_limit: 0,
};

/// Stands for a row or a cell that has not been worked out.
const UNKNOWN: u32 = 0;

pub(super) struct Program {
    pub code: Vec<Instruction>,
    /// The lists of branches, one after another.
    pub branches: Vec<Branch>,
    /// Whether a nonterminal can call itself before it has read a token, which ANTLR refuses.
    pub may_recur_in_place: bool,
    grammar: Grammar,
    lookahead: Lookahead,
    /// Where each rule begins.
    addresses: Vec<Address>,
    /// For the start of each nonterminal and for its loop, a row of `cells`.
    rows: Vec<u32>,
    /// For each token, the first of the branches that may go on with it.
    cells: Vec<u32>,
    terminals: usize,
}

/// Whether a rule is one more round of the loop of its head.
fn is_round(grammar: &Grammar, rule: RuleId) -> bool {
    let rule = grammar.rule(rule);
    rule.body().first() == Some(&rule.head.into())
}

/// The limit of the last symbol of a rule, which is at this place among those of its head.
fn operand_limit(grammar: &Grammar, rule: RuleId, place: u32) -> Limit {
    let body = grammar.rule(rule).body();
    let has_operand = body.len() > 1 && body.last() == Some(&grammar.rule(rule).head.into());
    match grammar.written().groupings.get(&rule) {
        _ if !has_operand => Limit::NONE,
        Some(Grouping::Free) => Limit::NONE,
        Some(Grouping::Right) => Limit(place + 1),
        None => Limit(place),
    }
}

/// The calls that a rule may make before it has read a token, as pairs of caller and callee.
fn first_calls(grammar: &Grammar) -> Vec<(usize, usize)> {
    let mut calls = Vec::new();
    for id in grammar.rule_ids() {
        let rule = grammar.rule(id);
        let corners = &grammar.corners(&rule.conjuncts[0])[usize::from(is_round(grammar, id))..];
        let callees = corners.iter().filter_map(|symbol| symbol.nonterminal());
        calls.extend(callees.map(|callee| (rule.head.index(), callee.index())));
    }
    calls
}

impl Program {
    pub fn new(trie: &Trie) -> Self {
        let grammar = &trie.grammar;
        let count = grammar.nonterminals().len();
        let first_calls = first_calls(grammar);
        let component = components(count, first_calls.iter().copied());
        let mut first_callers = vec![0_usize; count];
        first_calls
            .iter()
            .for_each(|&(_, callee)| first_callers[callee] += 1);

        let start = Instruction::Call {
            head: grammar.start(),
            limit: Limit::NONE,
            is_remembered: false,
        };
        let mut code = vec![
            start,
            Instruction::Accept,
            Instruction::Leave,
            Instruction::Fail,
        ];
        let mut addresses = vec![FAIL; grammar.rules().len()];
        for head in grammar.nonterminals() {
            let has_loop = grammar
                .alternatives(head)
                .any(|rule| is_round(grammar, rule));
            for (id, place) in grammar.alternatives(head).zip(0..) {
                addresses[id.index()] = code.len() as Address;
                let body = grammar.rule(id).body();
                // In a further round, what has been matched so far is the first symbol.
                for (dot, &symbol) in body
                    .iter()
                    .enumerate()
                    .skip(usize::from(is_round(grammar, id)))
                {
                    code.push(match symbol {
                        Symbol::Terminal(terminal) => Instruction::Read(terminal),
                        Symbol::Nonterminal(callee) => Instruction::Call {
                            head: callee,
                            limit: if dot + 1 == body.len() {
                                operand_limit(grammar, id, place)
                            } else {
                                Limit::NONE
                            },
                            is_remembered: dot > 0 || first_callers[callee.index()] > 1,
                        },
                    });
                }
                let rule = id.index() as u32;
                code.push(if has_loop {
                    Instruction::Loop { rule, head }
                } else {
                    Instruction::Return { rule }
                });
            }
        }
        Program {
            code,
            branches: vec![NO_BRANCH],
            may_recur_in_place: first_calls
                .iter()
                .any(|&(caller, callee)| component[caller] == component[callee]),
            grammar: grammar.clone(),
            lookahead: Lookahead::new(trie),
            addresses,
            rows: vec![UNKNOWN; 2 * count],
            cells: vec![UNKNOWN],
            terminals: grammar.terminals().len(),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
    }

    /// The place in `branches` of the first that may go on with this token, at the start of a
    /// nonterminal or in its loop. `None` is the end of the input.
    #[inline(always)]
    pub fn first_branch(
        &mut self,
        head: Nonterminal,
        is_loop: bool,
        token: Option<Terminal>,
    ) -> u32 {
        let decision = 2 * head.index() + usize::from(is_loop);
        // After the terminals come a column for any foreign token, and one for the end.
        let column = token.map_or(self.terminals + 1, |token| {
            token.index().min(self.terminals)
        });
        match self.rows[decision] {
            UNKNOWN => self.work_out(head, is_loop, token, column),
            row => match self.cells[row as usize + column] {
                UNKNOWN => self.work_out(head, is_loop, token, column),
                first => first,
            },
        }
    }

    #[cold]
    fn work_out(
        &mut self,
        head: Nonterminal,
        is_loop: bool,
        token: Option<Terminal>,
        column: usize,
    ) -> u32 {
        let decision = 2 * head.index() + usize::from(is_loop);
        if self.rows[decision] == UNKNOWN {
            self.rows[decision] = self.cells.len() as u32;
            self.cells
                .resize(self.cells.len() + self.terminals + 2, UNKNOWN);
        }
        let first = self.branches.len() as u32;
        for (branch, rest) in all_branches(&self.grammar, &self.addresses, head, is_loop) {
            if token != Some(Terminal::FOREIGN) && self.may_go_on(head, rest, token) {
                self.branches.push(branch);
            }
        }
        self.branches.push(NO_BRANCH);
        self.cells[self.rows[decision] as usize + column] = first;
        first
    }

    /// Whether the token can come next, where these symbols are the rest of a rule of `head`.
    fn may_go_on(&self, head: Nonterminal, rest: &[Symbol], token: Option<Terminal>) -> bool {
        let next = self.lookahead.next(token);
        for &symbol in rest {
            match symbol {
                Symbol::Terminal(wanted) => return token == Some(wanted),
                Symbol::Nonterminal(inner) if next.starts(inner.0) => return true,
                Symbol::Nonterminal(inner) if !self.grammar.is_nullable(inner) => return false,
                Symbol::Nonterminal(_) => {}
            }
        }
        next.continues(head.0)
    }
}

/// All the branches at the start of a nonterminal or in its loop, each with the symbols that it
/// has yet to match.
fn all_branches<'a>(
    grammar: &'a Grammar,
    addresses: &[Address],
    head: Nonterminal,
    is_loop: bool,
) -> Vec<(Branch, &'a [Symbol])> {
    let mut rules: Vec<(RuleId, u32)> = grammar.alternatives(head).zip(0..).collect();
    rules.retain(|&(rule, _)| is_round(grammar, rule) == is_loop);
    if is_loop {
        // ANTLR puts the binary operators before the suffixes.
        rules.sort_by_key(|&(rule, place)| operand_limit(grammar, rule, place) == Limit::NONE);
    }
    let branch = |(rule, place): (RuleId, u32)| {
        let least_limit = if is_loop { place + 1 } else { 0 };
        let rest = &grammar.rule(rule).body()[usize::from(is_loop)..];
        (
            Branch {
                address: addresses[rule.index()],
                least_limit,
            },
            rest,
        )
    };
    let mut branches: Vec<_> = rules.into_iter().map(branch).collect();
    branches.extend(is_loop.then_some((
        Branch {
            address: LEAVE,
            least_limit: 0,
        },
        &[][..],
    )));

    // A greedy repetition has its way out last, and a lazy one first.
    let is_lazy = grammar
        .expression(head)
        .is_some_and(|it| it.is_lazy && (is_loop || it.repetition == Some(Repetition::Optional)));
    if is_lazy {
        branches.sort_by_key(|(_, rest)| !rest.is_empty());
    }
    branches
}
