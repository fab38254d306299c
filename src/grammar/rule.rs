//! Symbols, conjuncts and rules.

/// A nonterminal of one grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Nonterminal(pub(crate) u32);

impl Nonterminal {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A terminal of one grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Terminal(pub(crate) u32);

impl Terminal {
    /// Stands for any token of an input that is outside the alphabet.
    pub(crate) const FOREIGN: Terminal = Terminal(u32::MAX);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A rule of one grammar. The public interface names a rule by its [`index`](Self::index).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RuleId(u32);

impl RuleId {
    pub fn new(index: usize) -> Self {
        RuleId(index as u32)
    }

    /// The place of the rule in [`Grammar::rules`](super::Grammar::rules).
    #[inline]
    pub fn index(self) -> usize {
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

    pub(crate) fn is_terminal(self) -> bool {
        matches!(self, Symbol::Terminal(_))
    }

    pub(crate) fn is_nonterminal(self) -> bool {
        matches!(self, Symbol::Nonterminal(_))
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
    /// The condition that `body` derives the substring.
    pub fn positive(body: Vec<Symbol>) -> Self {
        Conjunct {
            negated: false,
            body,
        }
    }

    /// The condition that `body` does not derive the substring.
    pub fn negative(body: Vec<Symbol>) -> Self {
        Conjunct {
            negated: true,
            body,
        }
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

    pub(crate) fn has_negation(&self) -> bool {
        self.negated().next().is_some()
    }

    pub(crate) fn is_only_negated(&self) -> bool {
        self.positive().next().is_none()
    }

    /// The symbols of all the conjuncts.
    pub(crate) fn symbols(&self) -> impl Iterator<Item = Symbol> + '_ {
        self.conjuncts
            .iter()
            .flat_map(|conjunct| conjunct.body.iter().copied())
    }

    /// The body of a context-free or programmed rule.
    pub(crate) fn body(&self) -> &[Symbol] {
        self.conjuncts
            .first()
            .map_or(&[], |conjunct| &conjunct.body)
    }
}
