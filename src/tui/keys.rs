//! Keys, as the key file writes them and as the footer shows them.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use std::fmt;

const NAMES: [(&str, &str, KeyCode); 15] = [
    ("tab", "Tab", KeyCode::Tab),
    ("enter", "Enter", KeyCode::Enter),
    ("esc", "Esc", KeyCode::Esc),
    ("space", "Space", KeyCode::Char(' ')),
    ("backspace", "Backspace", KeyCode::Backspace),
    ("delete", "Delete", KeyCode::Delete),
    ("insert", "Insert", KeyCode::Insert),
    ("home", "Home", KeyCode::Home),
    ("end", "End", KeyCode::End),
    ("pageup", "PgUp", KeyCode::PageUp),
    ("pagedown", "PgDn", KeyCode::PageDown),
    ("left", "←", KeyCode::Left),
    ("right", "→", KeyCode::Right),
    ("up", "↑", KeyCode::Up),
    ("down", "↓", KeyCode::Down),
];

const MODIFIERS: [(&str, &str, KeyModifiers); 3] = [
    ("ctrl-", "Ctrl-", KeyModifiers::CONTROL),
    ("alt-", "Alt-", KeyModifiers::ALT),
    ("shift-", "Shift-", KeyModifiers::SHIFT),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(try_from = "String")]
pub(super) struct Key {
    pub code: KeyCode,
    pub modifiers: KeyModifiers,
}

impl Key {
    /// The character that the key types, if it types one.
    pub fn letter(self) -> Option<char> {
        self.code.as_char().filter(|_| self.modifiers.is_empty())
    }
}

impl From<KeyEvent> for Key {
    fn from(KeyEvent { mut code, mut modifiers, .. }: KeyEvent) -> Self {
        let alt_gr = KeyModifiers::CONTROL | KeyModifiers::ALT;
        match code {
            KeyCode::BackTab => (code, modifiers) = (KeyCode::Tab, modifiers | KeyModifiers::SHIFT),
            // On Windows, AltGr arrives as Ctrl and Alt together with the character that it typed.
            KeyCode::Char(letter) if modifiers.contains(alt_gr) && !letter.is_ascii_alphabetic() => {
                modifiers = KeyModifiers::NONE
            }
            // A line feed in unbracketed pasted text.
            KeyCode::Char('j') if modifiers == KeyModifiers::CONTROL => {
                (code, modifiers) = (KeyCode::Enter, KeyModifiers::NONE)
            }
            KeyCode::Char('h') if modifiers == KeyModifiers::CONTROL => {
                (code, modifiers) = (KeyCode::Backspace, KeyModifiers::NONE)
            }
            KeyCode::Char(letter) if modifiers.contains(KeyModifiers::CONTROL) => {
                (code, modifiers) = (KeyCode::Char(letter.to_ascii_lowercase()), modifiers - KeyModifiers::SHIFT);
            }
            KeyCode::Char(letter) if modifiers.contains(KeyModifiers::SHIFT) => {
                (code, modifiers) = (KeyCode::Char(letter.to_ascii_uppercase()), modifiers - KeyModifiers::SHIFT);
            }
            _ => {}
        }
        Key { code, modifiers }
    }
}

impl From<Key> for KeyEvent {
    fn from(key: Key) -> Self {
        KeyEvent::new(key.code, key.modifiers)
    }
}

impl std::str::FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (mut rest, mut modifiers) = (text, KeyModifiers::NONE);
        let starts = |rest: &str, prefix: &str| {
            rest.len() > prefix.len()
                && rest.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
        };
        while let Some((prefix, _, modifier)) = MODIFIERS.iter().find(|(prefix, ..)| starts(rest, prefix)) {
            (rest, modifiers) = (&rest[prefix.len()..], modifiers | *modifier);
        }
        let named = NAMES.iter().find(|(name, ..)| name.eq_ignore_ascii_case(rest)).map(|named| named.2);
        let function = rest.strip_prefix(['f', 'F']).and_then(|number| number.parse().ok()).map(KeyCode::F);
        let code = named.or(function).or(rest.parse().ok().map(KeyCode::Char));
        let unknown =
            || format!("`{text}` is not a key; write one as \"x\", \"ctrl-s\", \"f2\", \"shift-tab\" or \"left\"");
        Ok(KeyEvent::new(code.ok_or_else(unknown)?, modifiers).into())
    }
}

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl fmt::Display for Key {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        MODIFIERS
            .iter()
            .filter(|(.., modifier)| self.modifiers.contains(*modifier))
            .try_for_each(|(_, shown, _)| out.write_str(shown))?;
        match (NAMES.iter().find(|named| named.2 == self.code), self.code) {
            (Some((_, shown, _)), _) => out.write_str(shown),
            (None, KeyCode::Char(letter)) if self.modifiers.contains(KeyModifiers::CONTROL) => {
                write!(out, "{}", letter.to_ascii_uppercase())
            }
            (None, code) => write!(out, "{code}"),
        }
    }
}
