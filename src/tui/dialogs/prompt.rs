//! A dialog that takes a line of text.

use super::dialog::{self, Dialog, Reply};
use crate::present::rich::Line;
use crate::tui::config::Key;
use crate::tui::paint::area::{below, row};
use crate::tui::paint::{Canvas, Editor, Ruler, one_line};
use crate::tui::workspace::{Message, Prompt};
use crossterm::event::KeyCode;
use ratatui::layout::Rect;

pub struct PromptDialog {
    asked: Prompt<Message>,
    text: Editor,
    explanation: Vec<Line>,
}

impl PromptDialog {
    pub fn new(asked: Prompt<Message>) -> Self {
        let mut text = Editor::of_line(&asked.suggestion);
        // The suggestion is selected, so that typing replaces it.
        text.select(0..text.text().len());
        PromptDialog {
            asked,
            text,
            explanation: Vec::new(),
        }
    }
}

impl Dialog for PromptDialog {
    fn title(&self) -> &'static str {
        self.asked.title
    }

    fn hint(&self) -> &'static str {
        "Enter confirm  Esc cancel"
    }

    fn press(&mut self, key: Key) -> Reply {
        if key.code != KeyCode::Enter {
            self.text.press(key);
        } else if !self.text.text().is_empty() {
            let submit = std::mem::replace(&mut self.asked.submit, Box::new(|_| Message::NOTHING));
            return Reply::Close(submit(self.text.text()));
        }
        Reply::STAY
    }

    fn paste(&mut self, text: &str) -> Reply {
        self.text.insert(&one_line(text));
        Reply::STAY
    }

    fn fit(&mut self, screen: Rect, ruler: Ruler) {
        self.explanation = ruler.wrap(&Line::dim(self.asked.why), dialog::text_width(screen), 0);
    }

    fn draw(&self, canvas: &mut Canvas, screen: Rect) {
        let inside = dialog::frame(canvas, screen, self.title(), self.explanation.len() + 1);
        dialog::draw_field(canvas, row(inside, 0), &self.text);
        canvas.lines(below(inside, 1), &self.explanation);
    }
}
