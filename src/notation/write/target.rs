//! What the writers of other tools' notations share: refusing what a notation cannot say, and
//! renaming for it.

use super::gram::is_inlined;
use crate::grammar::spelling::is_empty_word;
use crate::grammar::spelling::{is_unsafe, visible};
use crate::grammar::{Grammar, Nonterminal, Rule, Symbol, Terminal};
use rustc_hash::{FxHashMap, FxHashSet};

/// The target notation cannot say what the grammar says.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Inexpressible(pub(super) String);

/// A notation for context-free grammars that cannot spell every name.
pub(super) struct Target {
    pub name: &'static str,
    pub can_spell_terminal: fn(&str) -> bool,
    /// What `can_spell_terminal` asks for, in words.
    pub terminal_rule: &'static str,
    pub can_spell_nonterminal: fn(&str) -> bool,
    /// The nth name to try for a nonterminal that cannot keep its own, if there are so many.
    pub other_name: fn(&str, usize) -> Option<String>,
    /// Whether `a` and `A` are one name.
    pub ignores_case: bool,
}

/// The names in the target notation.
pub(super) struct Names {
    nonterminals: Vec<String>,
    /// They are empty for the terminals that are written as their text.
    tokens: Vec<String>,
}

/// A made-up name has at most so many words of the one that it replaces.
const MAX_WORDS: usize = 4;

/// Whether it is a name in C, and no word for ε.
pub(super) fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name
            .chars()
            .all(|it| it.is_ascii_alphanumeric() || it == '_')
        && !is_empty_word(name)
}

/// The words of a name in ASCII, with a word for what its last sign means.
pub(super) fn plain_name(name: &str, joint: &str, attempt: usize) -> String {
    let words = name.split(|it: char| !it.is_ascii_alphanumeric());
    let mut words: Vec<&str> = words.filter(|it| !it.is_empty()).take(MAX_WORDS).collect();
    if !words
        .first()
        .is_some_and(|it| it.starts_with(char::is_alphabetic))
    {
        words.insert(0, "x");
    }
    words.extend(match name.chars().next_back() {
        Some('*' | '+') => Some("list"),
        Some('?') => Some("opt"),
        _ => None,
    });
    match attempt {
        0 if !is_empty_word(&words.join(joint)) => words.join(joint),
        _ => format!("{}{joint}{}", words.join(joint), attempt + 1),
    }
}

impl Target {
    pub fn refuse(&self, reason: &str) -> Inexpressible {
        Inexpressible(format!(
            "{} cannot express this grammar: {reason}",
            self.name
        ))
    }

    pub fn check_kind(&self, grammar: &Grammar) -> Result<(), Inexpressible> {
        if grammar.is_context_free() {
            return Ok(());
        }
        let kind = grammar.kind().predicate();
        Err(self.refuse(&format!(
            "it has only context-free grammars, and this one is {kind}; `convert --to gram` prints any kind"
        )))
    }

    pub fn check_no_lexer(&self, grammar: &Grammar) -> Result<(), Inexpressible> {
        // A lexer that only has the words of the rules says nothing that these do not.
        let is_literal = |terminal| grammar.literal(terminal) == Some(grammar.name(terminal));
        let is_idle = grammar.written().has_nominal_tokens && grammar.terminals().all(is_literal);
        match grammar.lexer().filter(|_| !is_idle) {
            Some(_) => {
                Err(self.refuse("it has no lexer, and so no tokens with patterns or aliases"))
            }
            None => Ok(()),
        }
    }

    /// For a notation that has only plain rules, over terminals that are their own text.
    pub fn check(&self, grammar: &Grammar) -> Result<(), Inexpressible> {
        self.check_kind(grammar)?;
        self.check_terminals(grammar)
    }

    pub fn check_terminals(&self, grammar: &Grammar) -> Result<(), Inexpressible> {
        self.check_no_lexer(grammar)?;
        if let Some(class) = grammar
            .rules()
            .iter()
            .flat_map(Rule::symbols)
            .filter_map(Symbol::terminal)
            .find(|&it| grammar.literal(it).is_none())
        {
            return Err(self.refuse(&format!(
                "it has no classes such as `{}`",
                grammar.name(class)
            )));
        }
        if grammar.rules_of(grammar.start()).is_empty() {
            return Err(self.refuse("it needs a rule for the start symbol"));
        }
        for terminal in grammar
            .rules()
            .iter()
            .flat_map(Rule::symbols)
            .filter_map(Symbol::terminal)
        {
            let name = grammar.name(terminal);
            if name.contains(is_unsafe) || !(self.can_spell_terminal)(name) {
                let rule = self.terminal_rule;
                let name = visible(name);
                return Err(self.refuse(&format!(
                    "{rule}, which `{name}` is not; `transform map` can rename it"
                )));
            }
        }
        Ok(())
    }

    /// `None` where the notation runs out of names.
    pub fn rename(&self, grammar: &Grammar) -> Option<Names> {
        self.try_names(grammar, |_| true)
    }

    /// Like [`rename`](Self::rename), where groups and classes are written out and need no names.
    pub fn rename_written(&self, grammar: &Grammar) -> Result<Names, Inexpressible> {
        self.rename_some(grammar, |head| !is_inlined(grammar, head))
    }

    /// The nonterminals that need no name get an empty one.
    pub fn rename_some(
        &self,
        grammar: &Grammar,
        needs_name: impl Fn(Nonterminal) -> bool,
    ) -> Result<Names, Inexpressible> {
        self.try_names(grammar, needs_name)
            .ok_or_else(|| self.refuse("it has too few names"))
    }

    fn try_names(
        &self,
        grammar: &Grammar,
        needs_name: impl Fn(Nonterminal) -> bool,
    ) -> Option<Names> {
        let heads = grammar
            .nonterminals()
            .map(|it| needs_name(it).then(|| grammar.name(it)));
        let tokens = grammar
            .terminals()
            .map(|it| grammar.literal(it).is_none().then(|| grammar.name(it)));
        let wishes: Vec<Option<&str>> = heads.chain(tokens).collect();
        let mut taken = FxHashSet::default();
        let mut take = |name: &str| {
            (self.can_spell_nonterminal)(name)
                && taken.insert(if self.ignores_case {
                    name.to_lowercase()
                } else {
                    name.to_owned()
                })
        };
        // Those that can stay have the first choice.
        let stays: Vec<bool> = wishes
            .iter()
            .map(|wish| wish.is_none_or(&mut take))
            .collect();
        let mut names = Vec::new();
        // Many names may have one stem, and each goes on where the last has left off.
        let mut attempts: FxHashMap<String, std::ops::RangeFrom<usize>> = FxHashMap::default();
        for (wish, stays) in wishes.into_iter().map(Option::unwrap_or_default).zip(stays) {
            if stays {
                names.push(wish.to_owned());
                continue;
            }
            let attempts = attempts.entry((self.other_name)(wish, 0)?).or_insert(0..);
            names.push(
                attempts
                    .map_while(|attempt| (self.other_name)(wish, attempt))
                    .find(|it| take(it))?,
            );
        }
        let tokens = names.split_off(grammar.nonterminals().len());
        Some(Names {
            nonterminals: names,
            tokens,
        })
    }
}

impl Names {
    pub fn of(&self, nonterminal: Nonterminal) -> &str {
        &self.nonterminals[nonterminal.index()]
    }

    pub fn of_token(&self, terminal: Terminal) -> &str {
        &self.tokens[terminal.index()]
    }

    /// The [changes](Self::changes), as comments that open and close so.
    pub fn comments(&self, grammar: &Grammar, open: &str, close: &str) -> String {
        let line = |change: &String| format!("{open} {}{close}\n", change.replace("*/", "* /"));
        self.changes(grammar).iter().map(line).collect()
    }

    /// A sentence for each name that was changed.
    pub fn changes(&self, grammar: &Grammar) -> Vec<String> {
        let changed = grammar
            .nonterminals()
            .filter(|&head| ![grammar.name(head), ""].contains(&self.of(head)));
        changed
            .map(|head| {
                format!(
                    "{} stands for {}",
                    self.of(head),
                    visible(grammar.name(head))
                )
            })
            .collect()
    }
}
