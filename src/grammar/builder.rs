//! Puts a grammar together from names and rules.

use super::order::Order;
use super::{
    Conjunct, Grammar, Kind, Names, NegationCycle, Nonterminal, Regulation, Rule, Symbol, Terminal,
};
use super::{ContextConjunct, Lexis, Written};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Debug, Default)]
pub(crate) struct Builder {
    nonterminals: Names,
    terminals: Names,
    /// The rules that `add` has added, with their conjuncts sorted.
    seen: FxHashSet<Rule>,
    /// The last number that `numbered` gave to each stem.
    counters: FxHashMap<String, usize>,
    pub rules: Vec<Rule>,
    pub regulation: Option<Regulation>,
    /// The contexts of the first so many rules.
    pub contexts: Vec<Vec<ContextConjunct>>,
    /// A kind that the author stated. Otherwise the rules decide.
    pub kind: Option<Kind>,
    pub lexis: Lexis,
    pub written: Written,
}

impl Builder {
    /// No rules yet, and the symbols of `grammar` under the same numbers.
    pub fn with_symbols_of(grammar: &Grammar) -> Self {
        Builder {
            nonterminals: Names::clone(&grammar.nonterminals),
            terminals: Names::clone(&grammar.terminals),
            lexis: grammar.lexis.clone(),
            ..Self::default()
        }
    }

    /// The symbols and rules of `grammar` under the same numbers, without its control.
    pub fn with_rules_of(grammar: &Grammar) -> Self {
        Builder {
            rules: grammar.rules.to_vec(),
            contexts: grammar.contexts.to_vec(),
            ..Self::with_symbols_of(grammar)
        }
    }

    pub fn nonterminal(&mut self, name: &str) -> Nonterminal {
        Nonterminal(self.nonterminals.add(name))
    }

    pub fn terminal(&mut self, name: &str) -> Terminal {
        Terminal(self.terminals.add(name))
    }

    pub fn name(&self, nonterminal: Nonterminal) -> &str {
        &self.nonterminals.list[nonterminal.index()]
    }

    pub fn has_nonterminal(&self, name: &str) -> bool {
        self.nonterminals.numbers.contains_key(name)
    }

    pub fn has_terminal(&self, name: &str) -> bool {
        self.terminals.numbers.contains_key(name)
    }

    pub fn terminal_names(&self) -> &[String] {
        &self.terminals.list
    }

    /// Whether this builder has a symbol with that number.
    pub fn owns(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Terminal(terminal) => terminal.index() < self.terminals.list.len(),
            Symbol::Nonterminal(nonterminal) => nonterminal.index() < self.nonterminals.list.len(),
        }
    }

    /// A new nonterminal, called `wish` if that is free.
    pub fn fresh(&mut self, wish: &str) -> Nonterminal {
        if self.has_nonterminal(wish) {
            self.numbered(wish)
        } else {
            self.nonterminal(wish)
        }
    }

    /// A new nonterminal such as `X1`, `X2`, or `A1_1` where the stem ends in a digit.
    pub fn numbered(&mut self, stem: &str) -> Nonterminal {
        let stem = stem.trim_end_matches('\'');
        let joint = if stem.ends_with(|last: char| last.is_ascii_digit()) {
            "_"
        } else {
            ""
        };
        loop {
            let counter = self.counters.entry(stem.to_owned()).or_default();
            *counter += 1;
            let name = format!("{stem}{joint}{counter}");
            if !self.has_nonterminal(&name) {
                return self.nonterminal(&name);
            }
        }
    }

    /// Adds a rule unless it was added before. Repeated conjuncts count once.
    pub fn add(&mut self, head: Nonterminal, mut conjuncts: Vec<Conjunct>) {
        if conjuncts.len() > 1 {
            let mut met = FxHashSet::default();
            conjuncts.retain(|conjunct| met.insert(conjunct.clone()));
        }
        let mut sorted = conjuncts.clone();
        sorted.sort_unstable();
        if self.seen.insert(Rule {
            head,
            conjuncts: sorted,
        }) {
            self.rules.push(Rule { head, conjuncts });
        }
    }

    pub fn add_plain(&mut self, head: Nonterminal, body: Vec<Symbol>) {
        self.add(head, vec![Conjunct::positive(body)]);
    }

    /// The least kind that fits both the rules and what the author stated.
    fn settled_kind(&self) -> Kind {
        match &self.regulation {
            Some(Regulation::Programmed(_)) => return Kind::Programmed,
            Some(Regulation::Matrix(system)) if system.matrices.is_scattered => {
                return Kind::Scattered;
            }
            Some(Regulation::Matrix(_)) => return Kind::Matrix,
            Some(Regulation::RandomContext(_)) => return Kind::RandomContext,
            Some(Regulation::Controlled(_)) => return Kind::Controlled,
            Some(Regulation::Unrestricted(_)) => return Kind::Unrestricted,
            Some(Regulation::Pushdown(_)) => return Kind::Pushdown,
            None if !self.contexts.is_empty() => return Kind::Contexts,
            None => {}
        }
        if self.rules.iter().any(Rule::has_negation) {
            return Kind::Boolean;
        }
        let has_conjunction = self.rules.iter().any(|rule| rule.conjuncts.len() > 1);
        match self.kind {
            Some(stated @ (Kind::Boolean | Kind::Conjunctive)) => stated,
            _ if has_conjunction => Kind::Conjunctive,
            _ => Kind::ContextFree,
        }
    }

    pub fn build(self, start: Nonterminal) -> Result<Grammar, NegationCycle> {
        let kind = self.settled_kind();
        let Builder {
            nonterminals,
            terminals,
            rules,
            regulation,
            contexts,
            lexis,
            written,
            ..
        } = self;
        let mut by_head = vec![Vec::new(); nonterminals.list.len()];
        for (index, rule) in rules.iter().enumerate() {
            by_head[rule.head.index()].push(index);
        }
        let order = Order::new(&rules, &nonterminals.list)?;
        Ok(Grammar {
            kind,
            nonterminals: nonterminals.into(),
            terminals: terminals.into(),
            start,
            rules: rules.into(),
            by_head: by_head.into(),
            rewriting: regulation.map(|regulation| super::Rewriting(regulation.into())),
            contexts: contexts.into(),
            order: order.into(),
            lexis,
            written: written.into(),
            obeys_precedence: false,
        })
    }
}
