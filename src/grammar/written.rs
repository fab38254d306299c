//! What a grammar remembers of how it was written. None of it changes the language, and a transform
//! drops it.

use super::{Conjunct, Grammar, Lexis, Nonterminal, RuleId, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// A nonterminal that a reader has made up. Trees leave it out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Helper {
    /// A group or a repetition. Its name is how `%ebnf` writes it: `(',' Sum)*`.
    Expression(Arc<Expression>),
    /// Its name is a class, and its rules are the terminals that make that up.
    Class,
    /// An action of yacc in the middle of a rule. Its one rule is empty.
    Action,
    /// What `%ebnf` has no sign for, such as a bounded repetition. It is printed with its rules.
    Named,
}

/// What the author wrote in place of a helper. `(a | b c)+` has two alternatives, and is lowered to
/// `X -> X a | X b c | a | b c`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Expression {
    /// The conjuncts of each alternative. Under a repetition each has just one, which is positive.
    pub alternatives: Vec<Vec<Conjunct>>,
    /// The alternatives as `%ebnf` writes them before a `*`.
    pub operand: String,
    /// A group has none.
    pub repetition: Option<Repetition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repetition {
    /// `X -> α | ε`
    Optional,
    /// `X -> X α | ε`
    Star,
    /// `X -> X α | α`
    Plus,
}

impl Expression {
    pub fn name(&self) -> String {
        let sign = match self.repetition {
            None => "",
            Some(Repetition::Optional) => "?",
            Some(Repetition::Star) => "*",
            Some(Repetition::Plus) => "+",
        };
        format!("{}{sign}", self.operand)
    }

    /// The conjuncts of each rule of the helper `own`, with the place of the alternative that the
    /// rule comes from. The rule for ε comes from none.
    pub fn rules(&self, own: Nonterminal) -> Vec<(Vec<Conjunct>, Option<usize>)> {
        let alternatives = || self.alternatives.iter().zip((0..).map(Some));
        let once = alternatives().map(|(conjuncts, place)| (conjuncts.clone(), place));
        let again = alternatives().map(|(conjuncts, place)| {
            let symbols = conjuncts.iter().flat_map(|only| &only.body).copied();
            let body = std::iter::once(own.into()).chain(symbols).collect();
            (vec![Conjunct::positive(body)], place)
        });
        let nothing = [(vec![Conjunct::positive(Vec::new())], None)];
        match self.repetition {
            None => once.collect(),
            Some(Repetition::Optional) => once.chain(nothing).collect(),
            Some(Repetition::Star) => again.chain(nothing).collect(),
            Some(Repetition::Plus) => again.chain(once).collect(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Associativity {
    Left,
    Right,
    /// Two operators of the level may not meet.
    Forbidden,
    /// The level only orders its operators against other levels.
    Unstated,
}

impl Associativity {
    pub const ALL: [Associativity; 4] = [
        Associativity::Left,
        Associativity::Right,
        Associativity::Forbidden,
        Associativity::Unstated,
    ];

    /// Without its `%`.
    pub fn directive(self) -> &'static str {
        match self {
            Associativity::Left => "left",
            Associativity::Right => "right",
            Associativity::Forbidden => "nonassoc",
            Associativity::Unstated => "precedence",
        }
    }

    pub fn of_directive(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|each| each.directive() == name)
    }
}

/// One line of precedence. Its names are those of terminals, or stand only after `%prec`.
#[derive(Clone, Debug)]
pub(crate) struct Level {
    pub associativity: Associativity,
    pub names: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Written {
    pub helpers: FxHashMap<Nonterminal, Helper>,
    /// The loosest first.
    pub levels: Vec<Level>,
    /// What `%prec` names, for the rules that have it.
    pub rule_levels: FxHashMap<RuleId, String>,
    /// Whether a rule without `%prec` has no precedence, and not that of its last terminal.
    pub needs_explicit_precedence: bool,
    /// Whether the earlier alternative of a rule binds tighter, as in ANTLR.
    pub ranks_by_order: bool,
    /// The rules that then group to the right.
    pub right_rules: FxHashSet<RuleId>,
    /// yacc's `error`. It has no rules, and so matches no input, but tables treat it as a token.
    pub error_token: Option<Nonterminal>,
    /// Whether the lexer only lets tokens be typed by their names, and so is no part of the
    /// language.
    pub has_nominal_tokens: bool,
    /// What starts in place of a nonterminal that has been split by whether it meets `EOF`.
    pub entries: FxHashMap<Nonterminal, Nonterminal>,
}

impl Grammar {
    pub(crate) fn written(&self) -> &Written {
        &self.written
    }

    pub(crate) fn helper(&self, symbol: impl Into<Symbol>) -> Option<&Helper> {
        self.written.helpers.get(&symbol.into().nonterminal()?)
    }

    /// The group or repetition that a symbol stands for.
    pub(crate) fn expression(&self, symbol: impl Into<Symbol>) -> Option<&Expression> {
        match self.helper(symbol)? {
            Helper::Expression(expression) => Some(expression),
            Helper::Class | Helper::Action | Helper::Named => None,
        }
    }

    /// Whether it has no lexer, classes or helpers, as the grammars of textbooks have none.
    pub(crate) fn is_plain(&self) -> bool {
        matches!(self.lexis, Lexis::Names) && self.written.helpers.is_empty()
    }

    /// The nonterminals that the author has named.
    pub(crate) fn own_nonterminals(&self) -> impl Iterator<Item = Nonterminal> + '_ {
        self.nonterminals()
            .filter(|&head| self.helper(head).is_none())
    }

    pub(crate) fn own_rule_count(&self) -> usize {
        self.own_nonterminals()
            .map(|head| self.rules_of(head).len())
            .sum()
    }
}
