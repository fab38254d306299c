//! Keys in, screen out. The workers run on the test's own thread, so every frame is settled.

mod course;
mod diagnosis;
mod documents;
mod files;
mod monkey;
mod panes;
mod questions;
mod screens;
mod tables;
mod tutorials;
mod workbench;

use super::config::{Environment, Key, Options};
use super::runtime::worker;
use super::shell::App;
use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use std::path::Path;
use unicode_width::UnicodeWidthStr;

struct Session {
    app: App,
}

impl Session {
    fn with(options: Options, environment: Environment) -> Self {
        let mut app = App::new(options, environment, worker::inline()).unwrap();
        app.resize(120, 36);
        app.sync();
        Session { app }
    }

    /// `file` may be the name of a sample.
    fn open(file: impl AsRef<Path>, input: &str) -> Self {
        let options = Options {
            file: Some(file.as_ref().to_owned()),
            input: Some(input.to_owned()),
            ..Options::default()
        };
        Session::with(options, Environment::default())
    }

    fn of_text(text: &str, input: &str) -> Self {
        let mut session = Session::open("anbncn", input);
        session.app.workspace.document.editor.set(text);
        session.app.sync();
        session
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.app.handle(event);
        self.app.sync();
        self.app.painted = self
            .app
            .draw(&mut ratatui::buffer::Buffer::empty(self.app.screen));
        self
    }

    /// Moves down a list until the screen shows the summary of the wanted entry.
    #[track_caller]
    fn down_to(&mut self, text: &str) -> &mut Self {
        for _ in 0..40 {
            if self.screen().contains(text) {
                break;
            }
            self.keys("down");
        }
        self.shows(text)
    }

    fn transform(&mut self, operation: crate::operations::Operation) -> &mut Self {
        self.keys("f2").down_to(&operation.summary())
    }

    fn keys(&mut self, keys: &str) -> &mut Self {
        keys.split_whitespace().fold(self, |session, key| {
            session.send(Event::Key(key.parse::<Key>().unwrap().into()))
        })
    }

    fn types(&mut self, text: &str) -> &mut Self {
        text.chars().fold(self, |session, letter| {
            session.send(Event::Key(crossterm::event::KeyCode::Char(letter).into()))
        })
    }

    fn size(&mut self, width: u16, height: u16) -> &mut Self {
        self.send(Event::Resize(width, height))
    }

    fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) -> &mut Self {
        self.send(Event::Mouse(MouseEvent {
            kind,
            column,
            row,
            modifiers: KeyModifiers::NONE,
        }))
    }

    /// The place of the first character of `text` on the screen.
    fn find(&mut self, text: &str) -> (u16, u16) {
        let screen = self.screen();
        let found = screen
            .lines()
            .enumerate()
            .find_map(|(row, line)| Some((line[..line.find(text)?].width() as u16, row as u16)));
        found.unwrap_or_else(|| panic!("no {text:?} in\n{screen}"))
    }

    fn click(&mut self, text: &str) -> &mut Self {
        let (column, row) = self.find(text);
        self.mouse(MouseEventKind::Down(MouseButton::Left), column, row)
    }

    fn screen(&mut self) -> String {
        let buffer = self.app.frame();
        let row = |cells: &[ratatui::buffer::Cell]| {
            let after_wide = |at: usize| at > 0 && cells[at - 1].symbol().width() > 1;
            (0..cells.len())
                .filter(|&at| !after_wide(at))
                .map(|at| cells[at].symbol())
                .collect::<String>()
                .trim_end()
                .to_owned()
                + "\n"
        };
        buffer
            .content
            .chunks(usize::from(buffer.area.width).max(1))
            .map(row)
            .collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(screen.contains(text), "no {text:?} in\n{screen}");
        self
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(!screen.contains(text), "{text:?} in\n{screen}");
        self
    }

    fn text(&self) -> &str {
        self.app.workspace.document.editor.text()
    }

    fn reload(&mut self) -> &mut Self {
        self.app.check_disk();
        self.app.sync();
        self
    }
}
