//! Hands on what is [written](Written) to a grammar that a transform has made, where it still holds.
//!
//! Precedence, the order of alternatives and the helpers all speak of rules. They hold of a result
//! that has only lost useless rules, and of no other.

use super::{
    Conjunct, Expression, Grammar, Helper, Nonterminal, Rule, RuleId, Split, Symbol, Written,
};
use rustc_hash::FxHashMap;

/// Finds the symbols of one grammar in another, by their names.
struct Translator<'a> {
    old: &'a Grammar,
    new: &'a Grammar,
}

impl Translator<'_> {
    fn nonterminal(&self, head: Nonterminal) -> Option<Nonterminal> {
        self.new.nonterminal(self.old.name(head))
    }

    fn symbol(&self, symbol: Symbol) -> Option<Symbol> {
        match symbol {
            Symbol::Terminal(_) => self.new.terminal(self.old.name(symbol)).map(Symbol::from),
            Symbol::Nonterminal(head) => self.nonterminal(head).map(Symbol::from),
        }
    }

    fn conjuncts(&self, conjuncts: &[Conjunct]) -> Option<Vec<Conjunct>> {
        let conjunct = |each: &Conjunct| {
            let body = each
                .body
                .iter()
                .map(|&symbol| self.symbol(symbol))
                .collect::<Option<_>>()?;
            Some(Conjunct {
                negated: each.negated,
                body,
            })
        };
        conjuncts.iter().map(conjunct).collect()
    }

    /// The new number of each old rule that is left. `None` if a rule is new or out of its order,
    /// or a useful one is gone.
    fn rules(&self) -> Option<FxHashMap<RuleId, RuleId>> {
        let productive = self.old.productive();
        let is_useless = |rule: &Rule| {
            rule.positive()
                .flat_map(Conjunct::nonterminals)
                .any(|inner| !productive[inner.index()])
        };
        let mut numbers = FxHashMap::default();
        for old_head in self.old.nonterminals() {
            let Some(head) = self.nonterminal(old_head) else {
                continue;
            };
            let mut candidates = self.new.alternatives(head).peekable();
            for old_rule in self.old.alternatives(old_head) {
                let conjuncts = self.conjuncts(&self.old.rule(old_rule).conjuncts);
                let is_same =
                    |rule: &RuleId| Some(&self.new.rule(*rule).conjuncts) == conjuncts.as_ref();
                match candidates.next_if(is_same) {
                    Some(rule) => drop(numbers.insert(old_rule, rule)),
                    None if is_useless(self.old.rule(old_rule)) => {}
                    None => return None,
                }
            }
        }
        (numbers.len() == self.new.rules().len()).then_some(numbers)
    }

    /// `None` if a group has lost an alternative. Its name would then be a lie, and so would the
    /// names of the helpers around it.
    fn helpers(&self) -> Option<FxHashMap<Nonterminal, Helper>> {
        let mut helpers = FxHashMap::default();
        for (&old_head, helper) in &self.old.written.helpers {
            let Some(head) = self.nonterminal(old_head) else {
                continue;
            };
            let Helper::Expression(old) = helper else {
                helpers.insert(head, helper.clone());
                continue;
            };
            if self.new.rules_of(head).len() != self.old.rules_of(old_head).len() {
                return None;
            }
            let alternatives = old.alternatives.iter().map(|each| self.conjuncts(each));
            let expression = Expression {
                alternatives: alternatives.collect::<Option<_>>()?,
                ..Expression::clone(old)
            };
            helpers.insert(head, Helper::Expression(expression.into()));
        }
        Some(helpers)
    }

    fn split(&self, split: &Split) -> Option<Split> {
        Some(Split {
            plain: self.nonterminal(split.plain)?,
            ending: self.nonterminal(split.ending)?,
            entry: self.nonterminal(split.entry)?,
        })
    }

    fn written(&self) -> Option<Written> {
        if self.nonterminal(self.old.start) != Some(self.new.start) {
            return None;
        }
        let old = self.old.written();
        let numbers = self.rules()?;
        let helpers = self.helpers();
        Some(Written {
            // The order of a loop is known only from its helper.
            ranks_by_order: old.ranks_by_order && helpers.is_some(),
            helpers: helpers.unwrap_or_default(),
            levels: old.levels.clone(),
            rule_levels: renumbered(&old.rule_levels, &numbers),
            needs_explicit_precedence: old.needs_explicit_precedence,
            groupings: renumbered(&old.groupings, &numbers),
            has_nominal_tokens: old.has_nominal_tokens,
            splits: old
                .splits
                .iter()
                .filter_map(|split| self.split(split))
                .collect(),
            ..Written::default()
        })
    }
}

fn renumbered<T: Clone>(
    marks: &FxHashMap<RuleId, T>,
    numbers: &FxHashMap<RuleId, RuleId>,
) -> FxHashMap<RuleId, T> {
    marks
        .iter()
        .filter_map(|(rule, mark)| Some((*numbers.get(rule)?, mark.clone())))
        .collect()
}

impl Grammar {
    /// This grammar with the precedence, the order and the helpers of `old`, if they still hold.
    #[must_use]
    pub(crate) fn inheriting_from(self, old: &Grammar) -> Self {
        // Without a preference among its trees, a result is better read as plain rules.
        if !old.written.ranks_by_order && old.written.levels.is_empty() {
            return self;
        }
        match (Translator { old, new: &self }).written() {
            Some(written) => Grammar {
                written: written.into(),
                ..self
            },
            None => self,
        }
    }
}
