//! Which key does what. Each pane has a table, and the tables feed the keys, the footer, the help
//! and the palette.

use super::action::Action;
use super::key::Key;
use std::collections::HashMap;

/// Where a key works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope {
    pub title: &'static str,
    /// Whether a key that types a character goes on typing it there, whatever the user has bound
    /// it to.
    is_for_text: bool,
}

impl Scope {
    pub const EVERYWHERE: Scope = Scope::new("Everywhere");
    pub const TEXT: Scope = Scope::for_text("Grammar and Input");
    pub const BROWSING: Scope = Scope::new("Outside Grammar and Input");

    pub const fn new(title: &'static str) -> Self {
        Scope {
            title,
            is_for_text: false,
        }
    }

    pub const fn for_text(title: &'static str) -> Self {
        Scope {
            title,
            is_for_text: true,
        }
    }
}

/// The default keys of one scope. The footer takes them in this order.
pub struct KeyTable {
    pub scope: Scope,
    pub rows: &'static [KeyRow],
}

pub struct KeyRow {
    action: Action,
    keys: &'static str,
    description: &'static str,
    word: &'static str,
}

/// `keys` are parted by spaces, and written as in the user's key file. Without any, only the
/// palette has the action.
pub const fn key(action: Action, keys: &'static str, description: &'static str) -> KeyRow {
    KeyRow {
        action,
        keys,
        description,
        word: "",
    }
}

impl KeyRow {
    /// Gives it a place in the footer. Rows next to each other with the same word share one.
    pub const fn footer(self, word: &'static str) -> Self {
        KeyRow { word, ..self }
    }
}

/// An action as a key has asked for it.
#[derive(Clone, Copy, Debug)]
pub struct Command {
    pub action: Action,
    /// The place of the key among those of the action. It says which entry [`Action::Choose`]
    /// picks.
    pub nth_key: usize,
}

impl From<Action> for Command {
    fn from(action: Action) -> Self {
        Command { action, nth_key: 0 }
    }
}

#[derive(Clone, Debug)]
pub struct Binding {
    pub scope: Scope,
    pub action: Action,
    pub keys: Vec<Key>,
    pub word: &'static str,
    pub description: &'static str,
}

impl Binding {
    /// The first `most` keys.
    pub fn shown(&self, most: usize) -> String {
        match &self.keys[..] {
            [first, .., last] if self.action == Action::Choose => format!("{first}-{last}"),
            keys => keys
                .iter()
                .take(most)
                .map(Key::to_string)
                .collect::<Vec<_>>()
                .join(" "),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Keymap {
    pub bindings: Vec<Binding>,
}

impl Keymap {
    /// The user's keys for an action replace its own, and are taken from any other action that had
    /// them.
    pub fn new(tables: &[&KeyTable], overrides: &HashMap<Action, Vec<Key>>) -> Self {
        let is_taken = |key: &Key| overrides.values().any(|keys| keys.contains(key));
        let mut bindings = Vec::new();
        for &&KeyTable { scope, rows } in tables {
            for &KeyRow {
                action,
                keys,
                description,
                word,
            } in rows
            {
                let own = keys
                    .split_whitespace()
                    .filter_map(|key| key.parse().ok())
                    .filter(|key| !is_taken(key));
                let mut keys = overrides
                    .get(&action)
                    .cloned()
                    .unwrap_or_else(|| own.collect());
                if scope.is_for_text {
                    keys.retain(|key| key.letter().is_none());
                }
                bindings.push(Binding {
                    scope,
                    action,
                    keys,
                    word,
                    description,
                });
            }
        }
        Keymap { bindings }
    }

    /// The bindings of these scopes, in their order.
    pub fn within<'a>(&'a self, scopes: &'a [Scope]) -> impl Iterator<Item = &'a Binding> {
        scopes.iter().flat_map(|&scope| {
            self.bindings
                .iter()
                .filter(move |binding| binding.scope == scope)
        })
    }

    pub fn find(&self, scopes: &[Scope], key: Key) -> Option<Command> {
        self.within(scopes).find_map(|binding| {
            let nth_key = binding.keys.iter().position(|&own| own == key)?;
            Some(Command {
                action: binding.action,
                nth_key,
            })
        })
    }

    /// The first key of an action, for a hint.
    pub fn hint(&self, scopes: &[Scope], action: Action) -> String {
        let bound = self
            .within(scopes)
            .find(|binding| binding.action == action && !binding.keys.is_empty());
        bound.map_or_else(|| "the palette".to_owned(), |binding| binding.shown(1))
    }
}
