//! What the writers of other tools' notations share: refusing what a notation cannot say, and
//! renaming for it.

use crate::grammar::spelling::{is_unsafe, visible};
use crate::grammar::{Grammar, Nonterminal, Rule, Symbol};
use rustc_hash::FxHashSet;

/// The target notation cannot say what the grammar says.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Inexpressible(String);

/// A notation for context-free grammars that cannot spell every name.
pub(super) struct Target {
    pub name: &'static str,
    pub can_spell_terminal: fn(&str) -> bool,
    /// What `can_spell_terminal` asks for, in words.
    pub terminal_rule: &'static str,
    pub can_spell_nonterminal: fn(&str) -> bool,
    /// The nth name to try for a nonterminal that cannot keep its own, if there are so many.
    pub other_name: fn(&str, usize) -> Option<String>,
}

/// The name of each nonterminal in the target notation.
pub(super) struct Names(Vec<String>);

impl Target {
    pub fn refuse(&self, reason: &str) -> Inexpressible {
        Inexpressible(format!(
            "{} cannot express this grammar: {reason}",
            self.name
        ))
    }

    pub fn check(&self, grammar: &Grammar) -> Result<(), Inexpressible> {
        if !grammar.is_context_free() {
            let kind = grammar.kind().name();
            return Err(self.refuse(&format!(
                "it has only context-free grammars, and this one is {kind}"
            )));
        }
        if grammar.lexer().is_some() {
            return Err(self.refuse("it has no lexer, and so no tokens with patterns"));
        }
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
        let own_names = || grammar.nonterminals().map(|head| grammar.name(head));
        let mut taken: FxHashSet<String> = own_names()
            .filter(|name| (self.can_spell_nonterminal)(name))
            .map(str::to_owned)
            .collect();
        let mut names = Vec::new();
        for own in own_names() {
            if (self.can_spell_nonterminal)(own) {
                names.push(own.to_owned());
            } else {
                let mut others = (0..).map_while(|attempt| (self.other_name)(own, attempt));
                names.push(others.find(|other| taken.insert(other.clone()))?);
            }
        }
        Some(Names(names))
    }
}

impl Names {
    pub fn of(&self, nonterminal: Nonterminal) -> &str {
        &self.0[nonterminal.index()]
    }

    /// A sentence for each name that was changed.
    pub fn changes(&self, grammar: &Grammar) -> Vec<String> {
        let changed = grammar
            .nonterminals()
            .filter(|&head| grammar.name(head) != self.of(head));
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
