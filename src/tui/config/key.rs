//! Keys, as the key file writes them and as the footer shows them.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use std::fmt;

struct Name<T> {
    written: &'static str,
    shown: &'static str,
    meant: T,
}

const fn name<T>(written: &'static str, shown: &'static str, meant: T) -> Name<T> {
    Name {
        written,
        shown,
        meant,
    }
}

const NAMES: [Name<KeyCode>; 15] = [
    name("tab", "Tab", KeyCode::Tab),
    name("enter", "Enter", KeyCode::Enter),
    name("esc", "Esc", KeyCode::Esc),
    name("space", "Space", KeyCode::Char(' ')),
    name("backspace", "Backspace", KeyCode::Backspace),
    name("delete", "Delete", KeyCode::Delete),
    name("insert", "Insert", KeyCode::Insert),
    name("home", "Home", KeyCode::Home),
    name("end", "End", KeyCode::End),
    name("pageup", "PgUp", KeyCode::PageUp),
    name("pagedown", "PgDn", KeyCode::PageDown),
    name("left", "←", KeyCode::Left),
    name("right", "→", KeyCode::Right),
    name("up", "↑", KeyCode::Up),
    name("down", "↓", KeyCode::Down),
];

const MODIFIERS: [Name<KeyModifiers>; 3] = [
    name("ctrl-", "Ctrl-", KeyModifiers::CONTROL),
    name("alt-", "Alt-", KeyModifiers::ALT),
    name("shift-", "Shift-", KeyModifiers::SHIFT),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(try_from = "String")]
pub struct Key {
    pub code: KeyCode,
    pub modifiers: KeyModifiers,
}

impl Key {
    /// The character that the key types, if it types one.
    pub fn letter(self) -> Option<char> {
        if self.modifiers.is_empty() {
            self.code.as_char()
        } else {
            None
        }
    }

    pub fn plain(code: KeyCode) -> Self {
        Key {
            code,
            modifiers: KeyModifiers::NONE,
        }
    }
}

impl From<KeyEvent> for Key {
    fn from(
        KeyEvent {
            code, modifiers, ..
        }: KeyEvent,
    ) -> Self {
        let alt_gr = KeyModifiers::CONTROL | KeyModifiers::ALT;
        let unshifted = |letter: char| Key {
            code: KeyCode::Char(letter),
            modifiers: modifiers - KeyModifiers::SHIFT,
        };
        match code {
            KeyCode::BackTab => Key {
                code: KeyCode::Tab,
                modifiers: modifiers | KeyModifiers::SHIFT,
            },
            // On Windows, AltGr arrives as Ctrl and Alt together with the character that it typed.
            KeyCode::Char(letter)
                if modifiers.contains(alt_gr) && !letter.is_ascii_alphabetic() =>
            {
                Key::plain(code)
            }
            // A line feed in unbracketed pasted text.
            KeyCode::Char('j') if modifiers == KeyModifiers::CONTROL => Key::plain(KeyCode::Enter),
            KeyCode::Char('h') if modifiers == KeyModifiers::CONTROL => {
                Key::plain(KeyCode::Backspace)
            }
            KeyCode::Char(letter) if modifiers.contains(KeyModifiers::CONTROL) => {
                unshifted(letter.to_ascii_lowercase())
            }
            KeyCode::Char(letter) if modifiers.contains(KeyModifiers::SHIFT) => {
                unshifted(letter.to_ascii_uppercase())
            }
            _ => Key { code, modifiers },
        }
    }
}

impl From<Key> for KeyEvent {
    fn from(key: Key) -> Self {
        KeyEvent::new(key.code, key.modifiers)
    }
}

/// The modifier that the text starts with, and the rest.
fn split_modifier(text: &str) -> Option<(KeyModifiers, &str)> {
    MODIFIERS.iter().find_map(|name| {
        let (start, rest) = text.split_at_checked(name.written.len())?;
        (start.eq_ignore_ascii_case(name.written) && !rest.is_empty()).then_some((name.meant, rest))
    })
}

fn parse_code(text: &str) -> Option<KeyCode> {
    if let Some(name) = NAMES
        .iter()
        .find(|name| name.written.eq_ignore_ascii_case(text))
    {
        return Some(name.meant);
    }
    let function = text
        .strip_prefix(['f', 'F'])
        .and_then(|number| number.parse().ok());
    function
        .map(KeyCode::F)
        .or(text.parse().ok().map(KeyCode::Char))
}

impl std::str::FromStr for Key {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut modifiers = KeyModifiers::NONE;
        let mut rest = text;
        while let Some((modifier, after)) = split_modifier(rest) {
            modifiers |= modifier;
            rest = after;
        }
        let advice = "write one as \"x\", \"ctrl-s\", \"f2\", \"shift-tab\" or \"left\"";
        let code = parse_code(rest).ok_or_else(|| format!("`{text}` is not a key; {advice}"))?;
        Ok(KeyEvent::new(code, modifiers).into())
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
        for modifier in MODIFIERS
            .iter()
            .filter(|name| self.modifiers.contains(name.meant))
        {
            out.write_str(modifier.shown)?;
        }
        if let Some(name) = NAMES.iter().find(|name| name.meant == self.code) {
            return out.write_str(name.shown);
        }
        match self.code {
            KeyCode::Char(letter) if self.modifiers.contains(KeyModifiers::CONTROL) => {
                write!(out, "{}", letter.to_ascii_uppercase())
            }
            code => write!(out, "{code}"),
        }
    }
}
