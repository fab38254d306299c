//! What a grammar remembers of how it was written. None of it changes what the rules derive.

use super::{Conjunct, Grammar, Lexis, Nonterminal, RuleId, Symbol};
use rustc_hash::FxHashMap;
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
    /// Whether the repetition would rather stop than go on, as in `x*?`.
    pub is_lazy: bool,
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
        let laziness = if self.is_lazy { "?" } else { "" };
        format!("{}{sign}{laziness}", self.operand)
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

/// How ANTLR reads the last operand of an alternative, where that is not the usual way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Grouping {
    /// `<assoc=right> e '^' e` groups to the right.
    Right,
    /// In `e '+' (e)` the parentheses hide the operand, so it takes operators of any precedence.
    Free,
}

impl Grouping {
    /// The word after `%assoc`.
    pub fn name(self) -> &'static str {
        match self {
            Grouping::Right => "right",
            Grouping::Free => "none",
        }
    }
}

/// One rule of ANTLR's as three nonterminals, since it may or may not meet `EOF`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    /// The half that does without `EOF`. It has the name of the rule.
    pub plain: Nonterminal,
    /// The half that meets `EOF`.
    pub ending: Nonterminal,
    /// It derives both halves, and starts in place of the rule.
    pub entry: Nonterminal,
}

/// What a bison file says about the parser that is to be made of it.
#[derive(Clone, Debug, Default)]
pub(crate) struct ParserSettings {
    /// `%expect`
    pub shift_reduce: Option<usize>,
    /// `%expect-rr`
    pub reduce_reduce: Option<usize>,
    /// `%glr-parser`
    pub is_glr: bool,
    /// The value of `%define lr.type`.
    pub lr_type: Option<String>,
}

impl ParserSettings {
    /// The shift/reduce and reduce/reduce conflicts that the file expects, if it names any. Stating one
    /// number says that the other is 0, and bison takes `%expect-rr` only for a GLR parser.
    pub fn expected(&self) -> Option<[usize; 2]> {
        let reduce_reduce = self.reduce_reduce.filter(|_| self.is_glr);
        self.shift_reduce.or(reduce_reduce)?;
        Some([self.shift_reduce.unwrap_or(0), reduce_reduce.unwrap_or(0)])
    }

    /// IELR merges states, but only so far that its parser acts as the canonical one does.
    pub fn is_canonical(&self) -> bool {
        matches!(self.lr_type.as_deref(), Some("canonical-lr" | "ielr"))
    }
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
    /// Whether the first tree is the one that ANTLR builds.
    pub ranks_by_order: bool,
    pub groupings: FxHashMap<RuleId, Grouping>,
    /// It is there for a grammar that was written for bison.
    pub bison: Option<ParserSettings>,
    /// Whether two rules are equal. Only bison keeps both.
    pub has_repeated_rules: bool,
    /// yacc's `error`. It has no rules, and so matches no input, but tables treat it as a token.
    pub error_token: Option<Nonterminal>,
    /// Whether the lexer only lets tokens be typed by their names, and so is no part of the
    /// language.
    pub has_nominal_tokens: bool,
    pub splits: Vec<Split>,
}

impl Grammar {
    pub(crate) fn written(&self) -> &Written {
        &self.written
    }

    pub(crate) fn helper(&self, symbol: impl Into<Symbol>) -> Option<&Helper> {
        self.written.helpers.get(&symbol.into().nonterminal()?)
    }

    /// Whether it has lines of precedence that an LR table can obey.
    pub(crate) fn has_precedence(&self) -> bool {
        !self.written.levels.is_empty() && self.is_context_free()
    }

    /// The same rules, whose trees are only those that precedence leaves, or else all.
    #[must_use]
    pub(crate) fn obeying_precedence(self, obeys: bool) -> Self {
        Grammar {
            obeys_precedence: obeys && self.has_precedence(),
            ..self
        }
    }

    pub(crate) fn obeys_precedence(&self) -> bool {
        self.obeys_precedence
    }

    /// What starts in place of a nonterminal: itself, unless `EOF` has split it.
    pub(crate) fn entry_of(&self, head: Nonterminal) -> Nonterminal {
        let split = self.written.splits.iter().find(|split| split.plain == head);
        split.map_or(head, |split| split.entry)
    }

    /// The symbol that the author wrote: `line` for `line_EOF`, and otherwise the symbol itself.
    pub(crate) fn as_written(&self, symbol: Symbol) -> Symbol {
        let is_part = |split: &&Split| [split.ending.into(), split.entry.into()].contains(&symbol);
        self.written
            .splits
            .iter()
            .find(is_part)
            .map_or(symbol, |split| split.plain.into())
    }

    /// The same for a nonterminal.
    pub(crate) fn written_head(&self, head: Nonterminal) -> Nonterminal {
        self.as_written(head.into()).nonterminal().unwrap_or(head)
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
        self.nonterminals().filter(|&head| {
            self.helper(head).is_none() && self.as_written(head.into()) == head.into()
        })
    }

    pub(crate) fn own_rule_count(&self) -> usize {
        self.own_nonterminals()
            .map(|head| self.rules_of(head).len())
            .sum::<usize>()
            - (self.rules().len() - self.written_rule_ids().len())
    }
}
