//! Sets of characters, patterns, and the lexer that cuts a text by them.
//!
//! The patterns of all tokens are compiled into one of regex-automata's NFAs. [`table`] turns that
//! into a DFA as far as the text calls for, and [`scan`] runs the DFA for the longest match at each
//! place. The library's own DFAs know two ways to choose a match, and a lexer needs a third: the
//! longest, except that a lazy loop such as `/\*.*?\*/` stops as soon as it can.
//!
//! Nothing here knows a grammar. A rule names the terminal that it gives.

mod agreement;
mod alphabet;
mod charset;
mod examples;
mod pattern;
mod scan;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use alphabet::{Alphabet, Class};
pub(crate) use charset::CharSet;
pub(crate) use examples::Chance;
pub(crate) use pattern::{Pattern, SyntaxError};
pub(crate) use scan::{Listener, ScanState};

use regex_automata::nfa::thompson::{self, NFA};
use regex_syntax::hir::Hir;
use rustc_hash::FxHashMap;
use std::sync::{Mutex, OnceLock, PoisonError};
use table::Table;

const MAX_NFA_BYTES: usize = 64 << 20;

/// What becomes of the text that a rule matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fate {
    Token,
    Skip,
    /// It becomes the start of the next token.
    More,
    /// The rule matches nothing by itself. Other rules call it.
    Fragment,
}

/// What a match does to the mode, and so to the rules that compete for the next token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ModeChange {
    Set(usize),
    Push(usize),
    Pop,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TokenRule {
    /// The name of the terminal that it gives.
    pub name: String,
    pub pattern: Pattern,
    /// The text, if the grammar writes the terminal as that text and not by a name.
    pub literal: Option<String>,
    pub fate: Fate,
    pub mode: usize,
    pub changes: Vec<ModeChange>,
    /// Whether it matches only at the start of a line.
    pub is_anchored: bool,
    /// How the token is found in a match that also has what must follow it.
    pub trail: Option<Trail>,
}

/// flex's `r/s` matches `r` where `s` follows. The pattern has both, and the token ends between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Trail {
    /// `s` always has so many bytes.
    Bytes(usize),
    /// The token is the longest start of the match that this fragment matches.
    Head(usize),
}

impl TokenRule {
    pub fn new(name: &str, pattern: Pattern, fate: Fate) -> Self {
        TokenRule {
            name: name.to_owned(),
            pattern,
            literal: None,
            fate,
            mode: 0,
            changes: Vec::new(),
            is_anchored: false,
            trail: None,
        }
    }

    /// Whether it depends on the text around the token.
    pub fn has_context(&self) -> bool {
        self.is_anchored || self.trail.is_some()
    }

    pub fn literal(name: &str, text: &str) -> Self {
        TokenRule {
            literal: Some(text.to_owned()),
            ..TokenRule::new(name, Pattern::text(text), Fate::Token)
        }
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the patterns of the tokens need more than the limit of 64 MB")]
pub(crate) struct TooLarge;

/// The longest match wins, and in a tie the earlier rule.
pub(crate) struct Lexer {
    rules: Vec<TokenRule>,
    /// Each rule is the pattern of the same number.
    nfa: NFA,
    /// Whether a rule has a context, or may match a part of a character. Most lexers are spared the
    /// tests for these.
    is_intricate: bool,
    /// The first rule that gives each terminal.
    by_name: FxHashMap<String, usize>,
    examples: Vec<OnceLock<Chance>>,
    /// The tables that no thread is using. Each keeps the states that it has worked out.
    idle_tables: Mutex<Vec<Table>>,
}

impl std::fmt::Debug for Lexer {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(out, "Lexer of {} rules", self.rules.len())
    }
}

impl PartialEq for Lexer {
    fn eq(&self, other: &Self) -> bool {
        self.rules == other.rules
    }
}

impl Lexer {
    pub fn new(rules: Vec<TokenRule>) -> Result<Self, TooLarge> {
        let patterns: Vec<&Hir> = rules.iter().map(|rule| rule.pattern.hir()).collect();
        let nfa = thompson::Compiler::new()
            .configure(
                thompson::Config::new()
                    .utf8(false)
                    .nfa_size_limit(Some(MAX_NFA_BYTES)),
            )
            .build_many_from_hir(&patterns)
            .map_err(|_| TooLarge)?;
        let mut by_name = FxHashMap::default();
        // A rule with a context gives a poor example of its token.
        for has_context in [false, true] {
            for (index, rule) in rules.iter().enumerate() {
                if rule.fate == Fate::Token && rule.has_context() == has_context {
                    by_name.entry(rule.name.clone()).or_insert(index);
                }
            }
        }
        Ok(Lexer {
            is_intricate: rules
                .iter()
                .any(|rule| rule.has_context() || !rule.pattern.hir().properties().is_utf8()),
            examples: rules.iter().map(|_| OnceLock::new()).collect(),
            rules,
            nfa,
            by_name,
            idle_tables: Mutex::default(),
        })
    }

    pub fn rules(&self) -> &[TokenRule] {
        &self.rules
    }

    /// The first rule that gives the terminal of this name.
    pub fn rule_of(&self, name: &str) -> Option<usize> {
        self.by_name.get(name).copied()
    }

    /// The text of a terminal that the grammar writes as its text.
    pub fn literal(&self, name: &str) -> Option<&str> {
        self.rules[self.rule_of(name)?].literal.as_deref()
    }

    fn with_table<T>(&self, work: impl FnOnce(&mut Table) -> T) -> T {
        let idle = || {
            self.idle_tables
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
        };
        let known = idle().pop();
        let mut table = known.unwrap_or_else(|| Table::new(self));
        let result = work(&mut table);
        idle().push(table);
        result
    }
}

/// What the lexer of a `.gram` file skips unless `%skip` says otherwise.
pub(crate) const DEFAULT_SKIP: &str = r"\s+";
