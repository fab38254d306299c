//! The model: symbols, conjuncts, rules and programmed rules, and facts about them.
//!
//! One type, [`Grammar`], holds every kind. A context-free rule is a rule with one conjunct, and a
//! programmed grammar is a context-free one with a [`Program`] beside it. Grammars come from
//! a [`GrammarBuilder`], from [`notation`](crate::notation) and from
//! [`transform`](crate::transform).
//!
//! ```
//! use gramscope::grammar::{Grammar, Kind};
//!
//! let grammar: Grammar = "S -> a S & S a | a".parse()?;
//! assert_eq!(grammar.kind(), Kind::Conjunctive);
//! assert_eq!(grammar.rules().len(), 2);
//! assert!(grammar.is_linear());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod automaton;
mod builder;
mod capability;
mod checked;
mod contexts;
mod facts;
mod hierarchy;
mod inheritance;
mod input;
mod kind;
mod lexis;
mod order;
mod program;
mod pushdown;
mod regular_control;
mod regulated;
mod rewriting;
mod rule;
pub(crate) mod spelling;
mod unrestricted;
mod written;

pub use automaton::Automaton;
pub(crate) use builder::Builder;
pub(crate) use capability::{Capability, Refusal};
pub use checked::{BuildError, GrammarBuilder};
pub(crate) use contexts::{ContextConjunct, ContextOperator};
pub(crate) use hierarchy::ChomskyType;
pub(crate) use input::Bookmark;
pub use input::{Input, InputTooLong};
pub(crate) use kind::Control;
pub use kind::Kind;
pub(crate) use lexis::{Lexis, over_one_alphabet};
pub(crate) use order::NegationCycle;
pub(crate) use program::Field;
pub use program::{Fields, Program};
pub(crate) use pushdown::{Configuration, Pushdown, Transition};
pub(crate) use regular_control::RegularControl;
pub(crate) use regulated::{Context, MAX_REGULATED_RULES, Matrices, Matrix, Regulation, Veto};
pub(crate) use rewriting::{FormCounts, Obstacle, Rewriting, RewritingSystem, Semantics};
pub(crate) use rule::RuleId;
pub use rule::{Conjunct, Nonterminal, Rule, Symbol, Terminal};
pub(crate) use written::{
    Associativity, Expression, Grouping, Helper, Level, ParserSettings, Repetition, Split, Written,
};

use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A grammar of any kind. No nonterminal in it depends on its own negation over the same substring.
///
/// It is immutable, and cheap to clone.
#[derive(Clone, Debug)]
pub struct Grammar {
    kind: Kind,
    nonterminals: Arc<Names>,
    terminals: Arc<Names>,
    start: Nonterminal,
    rules: Arc<[Rule]>,
    by_head: Arc<[Vec<usize>]>,
    rewriting: Option<Rewriting>,
    /// For each rule, its conjuncts about other substrings. It is empty in the other kinds.
    contexts: Arc<[Vec<ContextConjunct>]>,
    order: Arc<order::Order>,
    lexis: Lexis,
    written: Arc<Written>,
    obeys_precedence: bool,
}

/// Names, numbered in the order of their first use.
#[derive(Clone, Debug, Default)]
struct Names {
    list: Vec<String>,
    numbers: FxHashMap<String, u32>,
}

impl Names {
    fn add(&mut self, name: &str) -> u32 {
        if let Some(&known) = self.numbers.get(name) {
            return known;
        }
        let number = self.list.len() as u32;
        self.list.push(name.to_owned());
        self.numbers.insert(name.to_owned(), number);
        number
    }
}

impl Grammar {
    /// The family that the grammar belongs to.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The start symbol.
    pub fn start(&self) -> Nonterminal {
        self.start
    }

    /// The same rules with another start symbol.
    #[must_use]
    pub fn with_start(mut self, start: Nonterminal) -> Self {
        self.start = start;
        self
    }

    /// Like [`with_start`](Self::with_start), for a name as a user types it, with or without its
    /// brackets.
    pub(crate) fn starting_at(&self, name: &str) -> Result<Self, String> {
        let name = spelling::normalize(name);
        let inner = name
            .strip_prefix(['<', '⟨'])
            .and_then(|rest| rest.strip_suffix(['>', '⟩']));
        let found = self.nonterminal(&name).or_else(|| self.nonterminal(inner?));
        let missing = || format!("there is no nonterminal `{name}`; `gramscope info` lists them");
        let start = found.ok_or_else(missing)?;
        Ok(self.clone().with_start(self.entry_of(start)))
    }

    /// The rules. Everywhere else a rule is named by its index here.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The indices of the rules with this head.
    pub fn rules_of(&self, head: Nonterminal) -> &[usize] {
        &self.by_head[head.index()]
    }

    /// The labels and fields of a programmed grammar.
    pub fn program(&self) -> Option<&Program> {
        if let Control::Programmed(program) = self.control() {
            Some(program)
        } else {
            None
        }
    }

    pub(crate) fn control(&self) -> Control<'_> {
        match self.rewriting.as_ref().map(|system| &*system.0) {
            None => Control::Free,
            Some(Regulation::Programmed(program)) => Control::Programmed(program),
            Some(Regulation::Matrix(system)) => Control::Matrix(&system.matrices),
            Some(Regulation::Controlled(system)) => Control::Regular(system),
            Some(Regulation::Unrestricted(_)) => Control::Unrestricted,
            Some(Regulation::Pushdown(system)) => Control::Pushdown(system),
            Some(Regulation::RandomContext(system)) => Control::RandomContext(&system.contexts),
        }
    }

    #[inline]
    pub(crate) fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[rule.index()]
    }

    pub(crate) fn rule_ids(
        &self,
    ) -> impl DoubleEndedIterator<Item = RuleId> + ExactSizeIterator + Clone + use<> {
        (0..self.rules.len()).map(RuleId::new)
    }

    /// The rules with this head.
    pub(crate) fn alternatives(
        &self,
        head: Nonterminal,
    ) -> impl DoubleEndedIterator<Item = RuleId> + ExactSizeIterator + Clone + '_ {
        self.rules_of(head).iter().copied().map(RuleId::new)
    }

    /// Every nonterminal, those without rules too.
    pub fn nonterminals(&self) -> impl ExactSizeIterator<Item = Nonterminal> + Clone + use<> {
        (0..self.nonterminals.list.len() as u32).map(Nonterminal)
    }

    /// The alphabet.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = Terminal> + Clone + use<> {
        (0..self.terminals.list.len() as u32).map(Terminal)
    }

    /// The nonterminal of this name, given without angle brackets.
    pub fn nonterminal(&self, name: &str) -> Option<Nonterminal> {
        self.nonterminals
            .numbers
            .get(name)
            .copied()
            .map(Nonterminal)
    }

    /// The terminal of this name.
    pub fn terminal(&self, name: &str) -> Option<Terminal> {
        self.terminals.numbers.get(name).copied().map(Terminal)
    }

    /// The name of a symbol, without quotes or brackets.
    pub fn name(&self, symbol: impl Into<Symbol>) -> &str {
        let name = match symbol.into() {
            Symbol::Terminal(terminal) => self.terminals.list.get(terminal.index()),
            Symbol::Nonterminal(nonterminal) => self.nonterminals.list.get(nonterminal.index()),
        };
        name.map_or("?", String::as_str)
    }
}
