//! Reads the terminal's events, and mends those that a Windows console garbles.

use crossterm::event::{
    self, Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseEventKind,
};
use std::io;
use std::time::Duration;

const MAX_BATCH: usize = 4096;
/// Events this close together are one batch. With no wait at all, crossterm would not even look
/// at those that it has already read.
const TOGETHER: Duration = Duration::from_micros(100);
/// A Windows console hands a paste over in pieces, with pauses of up to this long.
const TOGETHER_ON_WINDOWS: Duration = Duration::from_millis(3);
/// Nobody types so many keys within one batch.
const LEAST_PASTE: usize = 3;

#[derive(Default)]
pub struct Keyboard {
    /// The character keys that are down.
    held: Vec<char>,
}

impl Keyboard {
    /// Waits for an event, and takes those that came with it.
    pub fn read(&mut self) -> io::Result<Vec<Event>> {
        let pause = if cfg!(windows) {
            TOGETHER_ON_WINDOWS
        } else {
            TOGETHER
        };
        let mut events = Vec::new();
        while events.is_empty() || (events.len() < MAX_BATCH && event::poll(pause)?) {
            match event::read()? {
                Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved => {}
                event => events.push(event),
            }
        }
        Ok(if cfg!(windows) {
            self.mend(events)
        } else {
            events
        })
    }

    /// Makes the events of a Windows console those of other terminals.
    fn mend(&mut self, events: Vec<Event>) -> Vec<Event> {
        let presses: Vec<Event> = events
            .into_iter()
            .filter_map(|event| self.as_press(event))
            .collect();
        // A paste arrives as keys, so its tabs would move the focus and its letters be commands.
        match presses.iter().map(typed).collect::<Option<String>>() {
            Some(text) if presses.len() >= LEAST_PASTE && !is_one_key_held(&text) => {
                vec![Event::Paste(text)]
            }
            _ => presses,
        }
    }

    /// Drops releases, but for that of an Alt code, whose character is never pressed.
    fn as_press(&mut self, event: Event) -> Option<Event> {
        let Event::Key(KeyEvent { code, kind, .. }) = event else {
            return Some(event);
        };
        let letter = code.as_char();
        if kind != KeyEventKind::Release {
            self.held
                .extend(letter.filter(|letter| !self.held.contains(letter)));
            return Some(event);
        }
        letter?;
        if self.held.is_empty() {
            return Some(Event::Key(code.into()));
        }
        // If Shift went up first, the key is released as another character than it was pressed as.
        let pressed = self.held.iter().position(|&held| Some(held) == letter);
        self.held.remove(pressed.unwrap_or(0));
        None
    }
}

/// The character that an event would put in a text.
fn typed(event: &Event) -> Option<char> {
    let key = event.as_key_event()?;
    let modifiers = key.modifiers - KeyModifiers::SHIFT;
    let is_alt_gr = modifiers == KeyModifiers::CONTROL | KeyModifiers::ALT;
    match key.code {
        KeyCode::Char(letter) if modifiers.is_empty() || is_alt_gr => Some(letter),
        KeyCode::Tab => Some('\t'),
        KeyCode::Enter => Some('\n'),
        _ => None,
    }
}

/// Repeats pile up while the explorer is busy, and are still meant as keys.
fn is_one_key_held(text: &str) -> bool {
    text.chars().all(|letter| text.starts_with(letter))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn key(code: KeyCode, kind: KeyEventKind) -> Event {
        Event::Key(KeyEvent::new_with_kind(code, KeyModifiers::NONE, kind))
    }

    fn strokes(text: &str) -> Vec<Event> {
        let code = |letter| match letter {
            '\t' => KeyCode::Tab,
            '\n' => KeyCode::Enter,
            _ => KeyCode::Char(letter),
        };
        text.chars()
            .flat_map(|letter| {
                [KeyEventKind::Press, KeyEventKind::Release].map(|kind| key(code(letter), kind))
            })
            .collect()
    }

    #[test]
    fn a_burst_of_keys_is_a_paste_and_a_held_key_is_not() {
        let text = "S -> a\n\t| b";
        assert_eq!(
            Keyboard::default().mend(strokes(text)),
            [Event::Paste(text.into())]
        );
        assert_eq!(
            Keyboard::default().mend(strokes("\t")),
            [Event::Key(KeyCode::Tab.into())]
        );
        assert_eq!(Keyboard::default().mend(strokes("jjjj")).len(), 4);
    }

    #[test]
    fn an_alt_code_types_its_character_and_no_other_release_does() {
        let mut keyboard = Keyboard::default();
        let mut feed = |letter, kind| keyboard.mend(vec![key(KeyCode::Char(letter), kind)]);
        assert_eq!(feed('|', KeyEventKind::Press).len(), 1);
        assert_eq!(feed('\\', KeyEventKind::Release), []);
        assert_eq!(
            feed('ε', KeyEventKind::Release),
            [Event::Key(KeyCode::Char('ε').into())]
        );
    }
}
