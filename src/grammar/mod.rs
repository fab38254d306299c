//! The model: symbols, conjuncts, rules and programmed rules, and facts about them.
//!
//! One type, [`Grammar`], holds every kind. A context-free rule is a rule with one conjunct, and a
//! programmed grammar is a context-free one with a [`Program`] beside it. Grammars come from
//! [`notation`](crate::notation) and [`transform`](crate::transform).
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
mod dependencies;
mod facts;
mod input;
mod program;
pub(crate) mod spelling;

pub use automaton::Automaton;
pub(crate) use builder::Builder;
pub(crate) use dependencies::{NegationCycle, components, reach};
pub use input::{Input, InputTooLong};
pub use program::{Fields, Program};

use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A nonterminal of one grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Nonterminal(pub(crate) u32);

/// A terminal of one grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Terminal(pub(crate) u32);

impl Nonterminal {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Terminal {
    /// Stands for any token of an input that is outside the alphabet.
    pub(crate) const FOREIGN: Terminal = Terminal(u32::MAX);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// One symbol of a conjunct.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A symbol of the alphabet.
    Terminal(Terminal),
    /// A symbol that rules define.
    Nonterminal(Nonterminal),
}

impl Symbol {
    pub(crate) fn nonterminal(self) -> Option<Nonterminal> {
        match self {
            Symbol::Nonterminal(nonterminal) => Some(nonterminal),
            Symbol::Terminal(_) => None,
        }
    }

    pub(crate) fn terminal(self) -> Option<Terminal> {
        match self {
            Symbol::Terminal(terminal) => Some(terminal),
            Symbol::Nonterminal(_) => None,
        }
    }
}

impl From<Nonterminal> for Symbol {
    fn from(nonterminal: Nonterminal) -> Self {
        Symbol::Nonterminal(nonterminal)
    }
}

impl From<Terminal> for Symbol {
    fn from(terminal: Terminal) -> Self {
        Symbol::Terminal(terminal)
    }
}

/// One condition of a rule: a string of symbols that must, or must not, derive the substring.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Conjunct {
    /// Whether the body must *not* derive the substring.
    pub negated: bool,
    /// The symbols; none for ε.
    pub body: Vec<Symbol>,
}

impl Conjunct {
    pub(crate) fn positive(body: Vec<Symbol>) -> Self {
        Conjunct { negated: false, body }
    }

    pub(crate) fn nonterminals(&self) -> impl Iterator<Item = Nonterminal> + '_ {
        self.body.iter().filter_map(|symbol| symbol.nonterminal())
    }
}

/// `head -> conjunct & … & conjunct`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Rule {
    /// The nonterminal that the rule defines.
    pub head: Nonterminal,
    /// At least one, and no two alike.
    pub conjuncts: Vec<Conjunct>,
}

impl Rule {
    pub(crate) fn positive(&self) -> impl Iterator<Item = &Conjunct> {
        self.conjuncts.iter().filter(|conjunct| !conjunct.negated)
    }

    pub(crate) fn negated(&self) -> impl Iterator<Item = &Conjunct> {
        self.conjuncts.iter().filter(|conjunct| conjunct.negated)
    }

    pub(crate) fn is_only_negated(&self) -> bool {
        self.positive().next().is_none()
    }

    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.conjuncts.iter().flat_map(|conjunct| conjunct.body.iter().copied())
    }

    /// The body of a context-free or programmed rule.
    pub(crate) fn body(&self) -> &[Symbol] {
        self.conjuncts.first().map_or(&[], |conjunct| &conjunct.body)
    }
}

/// The family of a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// One conjunct a rule.
    ContextFree,
    /// Rules may have several conjuncts.
    Conjunctive,
    /// Conjuncts may be negated.
    Boolean,
    /// Context-free rules with labels, and fields that say which rule comes next.
    Programmed,
}

impl Kind {
    pub(crate) const ALL: [Kind; 4] = [Kind::ContextFree, Kind::Conjunctive, Kind::Boolean, Kind::Programmed];

    /// The word that `%kind` and the JSON use.
    pub fn name(self) -> &'static str {
        match self {
            Kind::ContextFree => "context-free",
            Kind::Conjunctive => "conjunctive",
            Kind::Boolean => "boolean",
            Kind::Programmed => "programmed",
        }
    }
}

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
    program: Option<Arc<Program>>,
    order: Arc<dependencies::Order>,
}

/// Names, numbered in the order of their first use.
#[derive(Clone, Debug, Default)]
struct Names {
    list: Vec<String>,
    numbers: FxHashMap<String, u32>,
}

impl Names {
    fn add(&mut self, name: &str) -> u32 {
        self.numbers.get(name).copied().unwrap_or_else(|| {
            let number = self.list.len() as u32;
            self.list.push(name.to_owned());
            self.numbers.insert(name.to_owned(), number);
            number
        })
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

    /// Like [`with_start`](Self::with_start), for a name as a user types it, with or without its brackets.
    pub(crate) fn starting_at(&self, name: &str) -> Result<Self, String> {
        let name = spelling::normalize(name);
        let inner = name.strip_prefix(['<', '⟨']).and_then(|rest| rest.strip_suffix(['>', '⟩']));
        let found = self.nonterminal(&name).or_else(|| self.nonterminal(inner?));
        let missing = || format!("there is no nonterminal `{name}`; `gramscope info` lists them");
        Ok(self.clone().with_start(found.ok_or_else(missing)?))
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
        self.program.as_deref()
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
        self.nonterminals.numbers.get(name).copied().map(Nonterminal)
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
