//! Pushdown automata.
//!
//! A configuration is written as a form: what has been read, the state, and the stack with its top on
//! the left. The move `p, a, Z -> q, A Z` is then the rule `p Z -> a q A Z`, so a run is stepped like
//! any derivation. States and stack symbols are nonterminals, and their places tell them apart.

use super::{
    Builder, Conjunct, Control, Field, Fields, FormCounts, Grammar, Nonterminal, Obstacle, Program,
    Regulation, RewritingSystem, Rule, RuleId, Symbol, Terminal,
};
use rustc_hash::FxHashSet;

/// One move of the automaton. The top of the stack is on the left.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Transition {
    pub from: Nonterminal,
    pub read: Vec<Terminal>,
    pub pop: Vec<Nonterminal>,
    pub to: Nonterminal,
    pub push: Vec<Nonterminal>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Configuration {
    pub state: Nonterminal,
    /// What has been read.
    pub read: Vec<Terminal>,
    /// The top is first.
    pub stack: Vec<Nonterminal>,
}

#[derive(Clone, Debug)]
pub(crate) struct Pushdown {
    /// One for each rule.
    pub transitions: Vec<Transition>,
    /// The stack at the start.
    pub bottom: Vec<Nonterminal>,
    /// `None` where it accepts by empty stack.
    pub finals: Option<Vec<Nonterminal>>,
    left_sides: Vec<Vec<Symbol>>,
    /// It has no edges, since the state in the form says which moves come next.
    flow: Program,
}

fn symbols<S: Into<Symbol> + Copy>(list: &[S]) -> impl Iterator<Item = Symbol> + '_ {
    list.iter().map(|&each| each.into())
}

/// Each once, in the order of its first occurrence.
fn distinct(all: impl Iterator<Item = Nonterminal>) -> Vec<Nonterminal> {
    let mut seen = FxHashSet::default();
    all.filter(|&each| seen.insert(each)).collect()
}

impl Transition {
    /// Whether some configuration and some input allow both.
    fn competes_with(&self, other: &Transition) -> bool {
        fn agree<T: PartialEq>(one: &[T], other: &[T]) -> bool {
            one.starts_with(other) || other.starts_with(one)
        }
        agree(&self.read, &other.read) && agree(&self.pop, &other.pop)
    }
}

impl Pushdown {
    pub fn transition(&self, rule: RuleId) -> &Transition {
        &self.transitions[rule.index()]
    }

    /// Whether a run may end so, if it has read all of the input.
    pub fn accepts_in(&self, state: Nonterminal, is_stack_empty: bool) -> bool {
        self.finals
            .as_ref()
            .map_or(is_stack_empty, |finals| finals.contains(&state))
    }

    /// The start state is first.
    pub fn states(&self, start: Nonterminal) -> Vec<Nonterminal> {
        let moved = self.transitions.iter().flat_map(|it| [it.from, it.to]);
        distinct(
            [start]
                .into_iter()
                .chain(moved)
                .chain(self.finals.iter().flatten().copied()),
        )
    }

    pub fn stack_symbols(&self) -> Vec<Nonterminal> {
        let moved = self
            .transitions
            .iter()
            .flat_map(|it| it.pop.iter().chain(&it.push));
        distinct(self.bottom.iter().chain(moved).copied())
    }

    /// The first two moves between which it has a choice. A deterministic automaton has none.
    pub fn competing_moves(&self, grammar: &Grammar) -> Option<[RuleId; 2]> {
        grammar.rule_ids().find_map(|later| {
            let own = self.transition(later);
            let mut before = grammar
                .alternatives(own.from)
                .take_while(|&rule| rule < later);
            Some([
                before.find(|&rule| self.transition(rule).competes_with(own))?,
                later,
            ])
        })
    }
}

impl RewritingSystem for Pushdown {
    fn first_rules(&self, grammar: &Grammar) -> Vec<RuleId> {
        grammar.alternatives(grammar.start()).collect()
    }

    fn flow(&self) -> &Program {
        &self.flow
    }

    fn obstacle(&self, _: &Grammar, _: RuleId, _: FormCounts) -> Option<Obstacle> {
        None
    }

    fn may_end_after(&self, _: RuleId, _: Field) -> bool {
        true
    }

    fn left_side(&self, rule: RuleId) -> Option<&[Symbol]> {
        Some(&self.left_sides[rule.index()])
    }

    fn sees_order(&self) -> bool {
        true
    }

    /// A stack symbol may have the name of a state, and only the first nonterminal is the state.
    fn allows_place(&self, _: &Grammar, _: RuleId, form: &[Symbol], at: usize) -> bool {
        form[..at].last().is_none_or(|before| before.is_terminal())
    }
}

impl Builder {
    /// Makes this an automaton, with a rule for each transition.
    pub fn set_pushdown(
        &mut self,
        transitions: Vec<Transition>,
        bottom: Vec<Nonterminal>,
        finals: Option<Vec<Nonterminal>>,
    ) {
        let rule = |it: &Transition| {
            let body = symbols(&it.read)
                .chain([it.to.into()])
                .chain(symbols(&it.push));
            Rule {
                head: it.from,
                conjuncts: vec![Conjunct::positive(body.collect())],
            }
        };
        let left_side = |it: &Transition| {
            [it.from.into()]
                .into_iter()
                .chain(symbols(&it.pop))
                .collect()
        };
        self.rules = transitions.iter().map(rule).collect();
        self.regulation = Some(Regulation::Pushdown(Pushdown {
            left_sides: transitions.iter().map(left_side).collect(),
            flow: Program {
                fields: vec![Fields::default(); transitions.len()],
                ..Program::default()
            },
            transitions,
            bottom,
            finals,
        }));
    }
}

impl Grammar {
    pub(crate) fn pushdown(&self) -> Option<&Pushdown> {
        if let Control::Pushdown(automaton) = self.control() {
            Some(automaton)
        } else {
            None
        }
    }
}
