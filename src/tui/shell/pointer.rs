//! What the mouse does.

use super::app::App;
use crate::tui::config::Action;
use crate::tui::paint::Target;
use crate::tui::workspace::{Edit, Message, PaneId, Wheel};
use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

impl App {
    pub fn point(&mut self, mouse: MouseEvent) {
        let position = Position::new(mouse.column, mouse.row);
        let target = self.painted.target_at(position);
        let pane = self
            .stage
            .arrangement
            .panes
            .iter()
            .find(|placed| placed.area.contains(position))
            .map(|placed| placed.id);
        // Shift turns the wheel sideways.
        let is_turned = mouse.modifiers.contains(KeyModifiers::SHIFT);
        let wheel = |across: isize, down: isize| {
            if is_turned {
                Wheel {
                    across: down,
                    down: across,
                }
            } else {
                Wheel { across, down }
            }
        };
        match mouse.kind {
            MouseEventKind::ScrollUp => self.turn_wheel(pane, wheel(0, -1)),
            MouseEventKind::ScrollDown => self.turn_wheel(pane, wheel(0, 1)),
            MouseEventKind::ScrollLeft => self.turn_wheel(pane, wheel(-1, 0)),
            MouseEventKind::ScrollRight => self.turn_wheel(pane, wheel(1, 0)),
            MouseEventKind::Down(MouseButton::Left) => {
                self.grip_border(position);
                self.click(pane, target);
                if mouse.modifiers.contains(KeyModifiers::CONTROL) && self.dialog.is_none() {
                    self.act(Action::Definition.into());
                }
            }
            MouseEventKind::Drag(MouseButton::Left) if self.drag_border(position) => {}
            MouseEventKind::Drag(MouseButton::Left) => self.drag(pane, target),
            MouseEventKind::Up(MouseButton::Left) => self.release_border(position),
            _ => {}
        }
    }

    fn turn_wheel(&mut self, pane: Option<PaneId>, wheel: Wheel) {
        if self.dialog.is_some() {
            self.converse(|dialog| dialog.scroll(wheel.down));
        } else if let Some(id) = pane {
            self.visit(id, |pane, context, out| {
                pane.turn_wheel(context, wheel, out)
            });
        }
    }

    fn click(&mut self, pane: Option<PaneId>, target: Option<Target>) {
        self.status = None;
        if self.dialog.is_some() {
            return match target {
                Some(Target::Choice(index)) => self.converse(|dialog| dialog.choose(index)),
                Some(Target::Dialog | Target::Text(_)) => {}
                _ => self.converse(|dialog| dialog.click_outside()),
            };
        }
        if let Some(Target::Action(action)) = target {
            return self.act(action.into());
        }
        let Some(id) = pane else { return };
        self.stage.go_to(id);
        match (target, self.active_text()) {
            (Some(Target::Text(offset)), Some(text)) => {
                self.receive(Message::Edit(text, Edit::GoTo(offset)))
            }
            (Some(target), _) => {
                self.visit(id, |pane, context, out| pane.click(context, target, out))
            }
            (None, _) => {}
        }
    }

    fn drag(&mut self, pane: Option<PaneId>, target: Option<Target>) {
        if let Some(Target::Text(offset)) = target
            && let Some(text) = self.active_text()
            && pane == Some(self.stage.focus.pane)
            && self.dialog.is_none()
        {
            self.receive(Message::Edit(text, Edit::SelectTo(offset)));
        }
    }
}
