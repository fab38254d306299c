//! Facts that can be read off the rules. For a programmed grammar they describe the rules without
//! their fields.

use super::Terminal;
use super::order::least_fixpoint;
use super::{Capability, Conjunct, Grammar, Kind, Nonterminal, Rule, RuleId, Symbol};
use crate::graph::reach;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

impl Grammar {
    /// Whether the symbol derives ε.
    pub fn is_nullable(&self, symbol: impl Into<Symbol>) -> bool {
        symbol
            .into()
            .nonterminal()
            .is_some_and(|nonterminal| self.order.nullable[nonterminal.index()])
    }

    /// The nonterminals that derive ε.
    pub fn nullable(&self) -> Vec<Nonterminal> {
        self.nonterminals()
            .filter(|&nonterminal| self.has_single_heads() && self.is_nullable(nonterminal))
            .collect()
    }

    /// The nonterminals that can derive themselves, as in `A -> B`, `B -> A`.
    pub fn cyclic(&self) -> Vec<Nonterminal> {
        self.nonterminals()
            .filter(|&nonterminal| self.has_single_heads() && self.is_cyclic(nonterminal))
            .collect()
    }

    /// The nonterminals that no rule of the start symbol leads to.
    pub fn unreachable(&self) -> Vec<Nonterminal> {
        let bottom = self
            .pushdown()
            .map_or(&[][..], |automaton| &automaton.bottom);
        let roots = bottom.iter().chain([&self.start]).map(|root| root.index());
        let reached = reach(self.by_head.len(), roots, |head| {
            let rules = self.alternatives(Nonterminal(head as u32));
            let symbols = rules.flat_map(|rule| {
                let in_contexts = self
                    .contexts_of(rule)
                    .iter()
                    .flat_map(|it| it.body.iter().copied());
                self.rule(rule).symbols().chain(in_contexts)
            });
            symbols
                .filter_map(Symbol::nonterminal)
                .map(Nonterminal::index)
        });
        self.nonterminals()
            .filter(|nonterminal| !reached[nonterminal.index()])
            .collect()
    }

    /// The nonterminals that surely derive no string. The list is exact only for a context-free
    /// grammar: for the other kinds emptiness is undecidable.
    pub fn unproductive(&self) -> Vec<Nonterminal> {
        let productive = self.productive();
        self.nonterminals()
            .filter(|nonterminal| !productive[nonterminal.index()])
            .collect()
    }

    /// The nonterminals that can stand first under `from`, itself included: prefix reachability by
    /// ε.
    pub fn prefix_reachable(&self, from: Nonterminal) -> Vec<Nonterminal> {
        let reached = reach(self.by_head.len(), [from.index()], |head| {
            let conjuncts = self.by_head[head]
                .iter()
                .flat_map(|&rule| &self.rules[rule].conjuncts);
            conjuncts
                .flat_map(|conjunct| self.corners(conjunct))
                .filter_map(|s| s.nonterminal())
                .map(Nonterminal::index)
        });
        self.nonterminals()
            .filter(|nonterminal| reached[nonterminal.index()])
            .collect()
    }

    /// |G|: each rule counts its head, its arrow, its `&` signs and the symbols of its conjuncts.
    pub fn size(&self) -> usize {
        self.rules
            .iter()
            .zip(self.written_rule_ids())
            .map(|(rule, id)| {
                let contexts: usize = self
                    .contexts_of(id)
                    .iter()
                    .map(|it| 2 + it.body.len())
                    .sum();
                self.left_side(id).len() + rule.conjuncts.len() + rule.symbols().count() + contexts
            })
            .sum()
    }

    /// Whether no conjunct has more than one nonterminal.
    pub fn is_linear(&self) -> bool {
        self.has_single_heads() && self.rule_against_linear().is_none()
    }

    /// For a linear grammar, the longest `u` in a conjunct `u B v`.
    pub fn width(&self) -> Option<usize> {
        let lead = |conjunct: &Conjunct| {
            conjunct
                .body
                .iter()
                .position(|symbol| symbol.is_nonterminal())
        };
        self.is_linear()
            .then(|| self.conjuncts().filter_map(lead).max().unwrap_or(0))
    }

    /// Whether every rule is `A -> a` or `A -> B C & … & D E`, but for `S -> ε` with `S` on no
    /// right side. For a context-free grammar this is Chomsky normal form. In a Boolean one, all
    /// but one of the conjuncts may be negated.
    pub fn is_binary(&self) -> bool {
        self.serves(Capability::Cyk) && self.rule_against_binary().is_none()
    }

    pub(crate) fn rule_against_binary(&self) -> Option<RuleId> {
        self.rule_against(|body| matches!(body, [Symbol::Nonterminal(_), Symbol::Nonterminal(_)]))
    }

    /// Whether every rule is `A -> a` or has only conjuncts `b B` and `C c`, but for `S -> ε` as
    /// above.
    pub fn is_linear_normal(&self) -> bool {
        let fits =
            |body: &[Symbol]| body.len() == 2 && body[0].is_terminal() != body[1].is_terminal();
        self.serves(Capability::NormalForms) && self.rule_against(fits).is_none()
    }

    /// Whether every rule is a terminal and then only nonterminals, but for `S -> ε` as above.
    pub(crate) fn is_greibach(&self) -> bool {
        self.is_context_free() && self.rule_against_greibach().is_none()
    }

    pub(crate) fn rule_against_greibach(&self) -> Option<RuleId> {
        let fits = |body: &[Symbol]| matches!(body, [Symbol::Terminal(_), rest @ ..] if rest.iter().all(|it| it.is_nonterminal()));
        self.rule_against(fits)
    }

    /// The first rule that is not `A -> a`, nor the one ε rule, and has a conjunct that does not fit.
    fn rule_against(&self, fits: impl Fn(&[Symbol]) -> bool) -> Option<RuleId> {
        let start_is_used = self.uses(self.start);
        let is_in_form = |rule: &Rule| match (rule.conjuncts.len(), rule.body()) {
            _ if rule.is_only_negated() => false,
            (1, []) => rule.head == self.start && !start_is_used,
            (1, [Symbol::Terminal(_)]) => true,
            _ => rule.conjuncts.iter().all(|conjunct| fits(&conjunct.body)),
        };
        self.rule_ids().find(|&rule| !is_in_form(self.rule(rule)))
    }

    pub(crate) fn conjuncts(&self) -> impl Iterator<Item = &Conjunct> {
        self.rules.iter().flat_map(|rule| &rule.conjuncts)
    }

    /// Whether the nonterminal stands on a right side.
    pub(crate) fn uses(&self, nonterminal: Nonterminal) -> bool {
        self.conjuncts()
            .any(|conjunct| conjunct.body.contains(&nonterminal.into()))
    }

    pub(crate) fn has_negation(&self) -> bool {
        self.kind == Kind::Boolean && self.conjuncts().any(|conjunct| conjunct.negated)
    }

    /// Whether the rules are context-free, whatever `%kind` says.
    pub(crate) fn is_context_free(&self) -> bool {
        match self.kind {
            Kind::ContextFree => true,
            Kind::Conjunctive | Kind::Boolean => self
                .rules
                .iter()
                .all(|rule| rule.conjuncts.len() == 1 && !rule.has_negation()),
            Kind::Programmed
            | Kind::Matrix
            | Kind::RandomContext
            | Kind::Scattered
            | Kind::Controlled
            | Kind::Contexts
            | Kind::Unrestricted
            | Kind::Pushdown => false,
        }
    }

    pub(crate) fn is_cyclic(&self, nonterminal: Nonterminal) -> bool {
        self.order.cyclic[nonterminal.index()]
    }

    pub(crate) fn stratum(&self, nonterminal: Nonterminal) -> u32 {
        self.order.stratum[nonterminal.index()]
    }

    /// The rules in groups, in an order that settles the nonterminals of one substring.
    pub(crate) fn rules_by_stratum(&self) -> Vec<Vec<RuleId>> {
        let mut strata = vec![Vec::new(); self.by_head.len()];
        for rule in self.rule_ids() {
            strata[self.stratum(self.rule(rule).head) as usize].push(rule);
        }
        strata.retain(|rules| !rules.is_empty());
        strata
    }

    pub(crate) fn productive(&self) -> Vec<bool> {
        if !self.has_single_heads() {
            // Together with its neighbours, a symbol may be rewritten by the rule of another head.
            return vec![true; self.by_head.len()];
        }
        least_fixpoint(&self.rules, self.by_head.len(), |_| true)
    }

    /// The symbols of a conjunct that have only nullable ones before them.
    pub(crate) fn corners<'a>(&self, conjunct: &'a Conjunct) -> &'a [Symbol] {
        let solid = conjunct
            .body
            .iter()
            .position(|&symbol| !self.is_nullable(symbol));
        &conjunct.body[..solid.map_or(conjunct.body.len(), |at| at + 1)]
    }

    /// The length of the shortest string that each nonterminal derives by the `usable` rules, taken
    /// as context-free; `None` where there is none. This is Knuth's generalisation of
    /// Dijkstra's algorithm.
    pub(crate) fn least_yields(&self, usable: impl Fn(RuleId) -> bool) -> Vec<Option<usize>> {
        self.least_weights(usable, |_| 1)
    }

    /// Like [`least_yields`](Self::least_yields), where each terminal counts as much as its weight.
    pub(crate) fn least_weights(
        &self,
        usable: impl Fn(RuleId) -> bool,
        weight: impl Fn(Terminal) -> usize,
    ) -> Vec<Option<usize>> {
        /// What is known of a rule so far.
        #[derive(Clone, Copy, Default)]
        struct Tally {
            /// The occurrences of nonterminals whose least yield is still unknown.
            missing: usize,
            /// The sum over the other symbols.
            length: usize,
        }

        let mut users = vec![Vec::new(); self.by_head.len()];
        let mut tallies = vec![Tally::default(); self.rules.len()];
        let mut offers = BinaryHeap::new();
        for rule in self.rule_ids().filter(|&rule| usable(rule)) {
            let tally = &mut tallies[rule.index()];
            for symbol in self.rule(rule).body() {
                match symbol {
                    Symbol::Terminal(terminal) => tally.length += weight(*terminal),
                    Symbol::Nonterminal(needed) => {
                        tally.missing += 1;
                        users[needed.index()].push(rule);
                    }
                }
            }
            if tally.missing == 0 {
                offers.push(Reverse((tally.length, self.rule(rule).head)));
            }
        }

        let mut least = vec![None; self.by_head.len()];
        while let Some(Reverse((length, head))) = offers.pop() {
            // Offers come shortest first, so the first one for a head is final.
            if least[head.index()].is_some() {
                continue;
            }
            least[head.index()] = Some(length);
            for &user in &users[head.index()] {
                let tally = &mut tallies[user.index()];
                tally.missing -= 1;
                tally.length = tally.length.saturating_add(length);
                if tally.missing == 0 {
                    offers.push(Reverse((tally.length, self.rule(user).head)));
                }
            }
        }
        least
    }
}
