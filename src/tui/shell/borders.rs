//! Moving the borders between panes, and changing the layout.

use super::app::App;
use super::layout::Border;
use crate::tui::config::{Action, Scope};
use crate::tui::workspace::Workspace;
use ratatui::layout::{Direction, Position};

/// The columns that a key moves a border by. Rows go one at a time.
const KEY_COLUMNS: i16 = 4;

impl App {
    fn put_border(&mut self, border: Border, length: u16) {
        self.workspace
            .layout
            .borders
            .insert(border.name.to_owned(), border.thousandths(length));
    }

    pub fn keep_layout(&mut self) {
        self.work(|Workspace { layout, config, .. }, out| {
            if let Err(error) = layout.keep(&config.environment) {
                out.complain(format!(
                    "The layout holds for now, but the choice could not be kept: {error}"
                ));
            }
        });
    }

    /// Moves the nearest border of the pane that has the focus.
    pub fn move_border(&mut self, action: Action) {
        let (direction, by) = match action {
            Action::BorderLeft => (Direction::Horizontal, -KEY_COLUMNS),
            Action::BorderRight => (Direction::Horizontal, KEY_COLUMNS),
            Action::BorderUp => (Direction::Vertical, -1),
            _ => (Direction::Vertical, 1),
        };
        let arrangement = &self.stage.arrangement;
        let pane = arrangement
            .panes
            .iter()
            .find(|placed| placed.id == self.stage.focus.active());
        let is_around = |border: &&Border| {
            border.direction == direction
                && pane.is_some_and(|pane| border.area.intersects(pane.area))
        };
        match arrangement
            .borders
            .iter()
            .filter(is_around)
            .min_by_key(|border| border.area.area())
        {
            Some(&border) => {
                self.put_border(border, border.length.saturating_add_signed(by));
                self.keep_layout();
            }
            None => self.work(|_, out| out.tell("This pane has no border to move that way.")),
        }
    }

    /// Takes hold of the border under the mouse, if there is one.
    pub fn grip_border(&mut self, position: Position) {
        let borders = self
            .stage
            .arrangement
            .borders
            .iter()
            .filter(|_| self.dialog.is_none());
        self.gripped = borders.copied().find(|border| border.is_at(position));
    }

    /// Says whether the mouse holds a border.
    pub fn drag_border(&mut self, position: Position) -> bool {
        let Some(border) = self.gripped else {
            return false;
        };
        self.put_border(border, border.length_at(position));
        true
    }

    pub fn release_border(&mut self, position: Position) {
        if self
            .gripped
            .take()
            .is_some_and(|border| !border.is_at(position))
        {
            self.keep_layout();
        }
    }

    pub fn reset_borders(&mut self) {
        self.workspace.layout.borders.clear();
        self.keep_layout();
    }

    pub fn change_layout(&mut self) {
        self.work(|workspace, out| {
            workspace.layout.swap(workspace.has_lexer());
            let [matrix, derivation] = [Action::Matrix, Action::Derivation].map(|it| workspace.hint(Scope::BROWSING, it));
            out.tell(if workspace.is_document_layout() {
                format!("The room goes to Grammar, Input and Tree. Outside the texts, {matrix} shows Matrix and {derivation} Derivation.")
            } else {
                "All the panes share the screen.".to_owned()
            });
        });
        self.keep_layout();
    }
}
