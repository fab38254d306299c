//! Turns events into actions, and carries out those that belong to no one pane.

use super::actions::{Action, Scope};
use super::app::{App, Effect};
use super::canvas::Target;
use super::dialog::{self, Dialog};
use super::keys::Key;
use super::panes::{self, Pane};
use super::saving::Then;
use super::views::{self, View};
use crate::language::Verdict;
use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

impl App {
    pub fn handle(&mut self, event: Event) {
        match event {
            // Windows reports releases too.
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(key.into()),
            Event::Paste(text) => self.paste(&text),
            Event::Mouse(mouse) if self.config.mouse => self.point(mouse),
            Event::Resize(width, height) => self.resize(width, height),
            _ => {}
        }
        self.note_unsaved();
    }

    /// Whether the event only adds to a text, and so needs no results.
    pub fn is_typing(&self, event: &Event) -> bool {
        let types = |key: Key| key.letter().is_some() || matches!(key.code, KeyCode::Backspace | KeyCode::Enter);
        self.is_in_text() && matches!(event, Event::Key(key) if types((*key).into()))
    }

    pub fn is_in_text(&self) -> bool {
        self.view.is_none() && self.focus.is_text()
    }

    fn press(&mut self, key: Key) {
        let bound =
            self.config.keymap.find(&self.scopes(), key).filter(|_| !(self.is_in_text() && key.letter().is_some()));
        // Esc and a key typed quickly arrive as that key with Alt.
        if key.modifiers.contains(KeyModifiers::ALT) && (bound.is_none() || self.dialog.is_some()) {
            self.press(Key { code: KeyCode::Esc, modifiers: KeyModifiers::NONE });
            return self.press(Key { modifiers: key.modifiers - KeyModifiers::ALT, ..key });
        }
        self.status = None;
        let leaves = matches!(bound, Some((Action::Quit | Action::CopyOrQuit, _))) && key.letter().is_none();
        match bound {
            _ if self.dialog.is_some() && !leaves => dialog::press(self, key),
            Some((action, number)) => self.act(action, number),
            None if self.is_in_text() => panes::type_key(self, key),
            None => {}
        }
    }

    fn paste(&mut self, text: &str) {
        if self.dialog.is_some() {
            dialog::paste(self, text);
        } else if self.is_in_text() && self.focus == Pane::Grammar {
            self.document.editor.insert(text);
        } else {
            if !self.is_in_text() {
                self.go_to(Pane::Input);
                self.input.select(0..self.input.text().len());
            }
            self.input.insert(&panes::input::one_line(text));
        }
    }

    /// Whether the action would do anything now. The footer and the palette offer only those that would.
    pub fn can(&self, scope: Scope, action: Action) -> bool {
        let programmed = self.analysis.is_programmed();
        match (scope, action) {
            (Scope::Matrix | Scope::Replay | Scope::Why, _) if programmed => false,
            (Scope::Control, _) => programmed,
            (Scope::Replay, _) => self.panes.matrix.replay.is_some(),
            (_, Action::Remedy) => {
                panes::grammar::shown_diagnostic(self).is_some_and(|diagnostic| diagnostic.fix.is_some())
            }
            (_, Action::NextDiagnostic) => panes::grammar::shown_diagnostic(self).is_some(),
            (_, Action::Nearest) => self.panes.input.nearest().is_some(),
            (Scope::Input, Action::Up | Action::Down)
            | (Scope::Examples, Action::Up | Action::Down | Action::Enter) => {
                self.analysis.model().is_some_and(|(_, model)| !model.examples.is_empty())
            }
            (_, Action::Cancel) => self.workers.is_busy(),
            (_, Action::Suspend) => cfg!(unix),
            (_, Action::Zoom | Action::NextPane) => self.view.is_none(),
            (_, Action::Dotted) => !self.panes.matrix.cyk && !self.panes.matrix.overview,
            (Scope::Why, _) => panes::why::can(self, action),
            (Scope::Tree, Action::Next | Action::Previous | Action::SideBySide) => self.panes.tree.is_ambiguous(),
            (Scope::Derivation, Action::Undo) => self.walk.can_undo(),
            (_, Action::Branch) => self.walk.branches() > 0,
            (_, Action::Order) => !programmed,
            (Scope::Transform, _) => views::transform::can(self, action),
            _ => true,
        }
    }

    pub fn act(&mut self, action: Action, number: usize) {
        if action != Action::Play {
            self.playing = self.playing.filter(|_| matches!(action, Action::Zoom | Action::Dotted | Action::NextPane));
        }
        let turn = |steps: usize| Pane::ALL[(self.focus as usize + steps) % Pane::ALL.len()];
        match action {
            Action::NextPane | Action::PreviousPane if self.view.is_some() => self.view = None,
            Action::NextPane => self.go_to(turn(1)),
            Action::PreviousPane => self.go_to(turn(Pane::ALL.len() - 1)),
            Action::Grammar => self.go_to(Pane::Grammar),
            Action::Input => self.go_to(Pane::Input),
            Action::Examples => self.go_to(Pane::Examples),
            Action::Matrix => self.go_to(Pane::Matrix),
            Action::Why => self.go_to(Pane::Why),
            Action::Tree => self.go_to(Pane::Tree),
            Action::Derivation => self.go_to(Pane::Derivation),
            Action::Transform => self.view = (self.view != Some(View::Transform)).then_some(View::Transform),
            Action::Language => self.view = (self.view != Some(View::Language)).then_some(View::Language),
            Action::Zoom => self.zoomed ^= self.view.is_none(),
            Action::Back => self.back(),
            Action::Palette => self.dialog = Some(dialog::palette(self)),
            Action::Themes => self.dialog = Some(dialog::themes(self)),
            Action::Help => self.dialog = Some(Dialog::Help(Default::default())),
            Action::Open => self.pick_file(super::opening::Purpose::Open),
            Action::Export => self.pick_export(),
            Action::Save => self.save(Then::Stay),
            Action::SaveAs => self.ask_for_name(Then::Stay),
            Action::ExternalEditor => self.edit_outside(),
            Action::CopyOrQuit if self.dialog.is_some() => {
                dialog::press(self, Key { code: KeyCode::Esc, modifiers: KeyModifiers::NONE })
            }
            Action::CopyOrQuit if self.is_in_text() && panes::copy(self) => {}
            Action::Quit | Action::CopyOrQuit => self.leave(Then::Quit),
            Action::Suspend => self.effects.extend(cfg!(unix).then_some(Effect::Suspend)),
            Action::Redraw => self.effects.push(Effect::Repaint),
            Action::Mouse => {
                self.config.mouse ^= true;
                self.tell(if self.config.mouse {
                    "The mouse is on."
                } else {
                    "The mouse is off, so the terminal can select text."
                });
            }
            Action::Cancel => {
                self.workers.cancel_all();
                self.tell(format!(
                    "Cancelled. {} runs everything again.",
                    self.hint(Scope::Everywhere, Action::RunAgain)
                ));
            }
            Action::RunAgain => {
                self.workers.run_again();
                self.check_disk();
            }
            Action::Remedy => panes::grammar::apply_remedy(self),
            Action::AddAccepted | Action::AddRejected => panes::examples::add(self, action == Action::AddAccepted),
            Action::AddExample => match self.analysis.run.current().map(|run| run.verdict) {
                Some(verdict @ (Verdict::Accepted | Verdict::Rejected)) => {
                    panes::examples::add(self, verdict == Verdict::Accepted)
                }
                _ => self.complain("The input has no verdict yet. The palette can add it as accepted or as rejected."),
            },
            _ => match self.view {
                Some(view) => views::act(self, view, action),
                None => panes::act(self, self.focus, action, number),
            },
        }
    }

    fn back(&mut self) {
        if self.view.take().is_some() {
        } else if self.focus.is_text() {
            self.go_to(self.recent[0]);
        } else if self.focus == Pane::Tree && self.panes.tree.witness.take().is_some() {
            self.go_to(Pane::Why);
        } else if !(self.focus == Pane::Matrix && self.panes.matrix.replay.take().is_some()) {
            self.zoomed = false;
        }
    }

    fn point(&mut self, mouse: MouseEvent) {
        let under = || {
            self.targets
                .iter()
                .rev()
                .filter(|(area, _)| area.contains(Position::new(mouse.column, mouse.row)))
                .map(|(_, target)| *target)
        };
        let (target, pane) = (
            under().next(),
            under().find_map(|target| if let Target::Pane(pane) = target { Some(pane) } else { None }),
        );
        let (across, down) = match mouse.kind {
            MouseEventKind::ScrollUp => (0, -1),
            MouseEventKind::ScrollDown => (0, 1),
            MouseEventKind::ScrollLeft => (-1, 0),
            MouseEventKind::ScrollRight => (1, 0),
            MouseEventKind::Down(MouseButton::Left) => return self.click(target, pane),
            MouseEventKind::Drag(MouseButton::Left) => {
                if let Some(Target::Text(offset)) = target.filter(|_| pane == Some(self.focus) && self.dialog.is_none())
                {
                    panes::place_cursor(self, offset, true);
                }
                return;
            }
            _ => return,
        };
        let (across, down) =
            if mouse.modifiers.contains(KeyModifiers::SHIFT) { (down, across) } else { (across, down) };
        match (self.view, pane) {
            _ if self.dialog.is_some() => dialog::scroll(self, down),
            (Some(view), _) => views::scroll(self, view, down),
            (None, Some(pane)) => panes::scroll(self, pane, across, down),
            (None, None) => {}
        }
    }

    fn click(&mut self, target: Option<Target>, pane: Option<Pane>) {
        self.status = None;
        match (target, self.view, pane) {
            _ if self.dialog.is_some() => dialog::click(self, target),
            (Some(Target::Action(action)), ..) => self.act(action, 0),
            (Some(Target::Row(row)), Some(view), _) => views::click(self, view, row),
            (Some(target), None, Some(pane)) => {
                self.go_to(pane);
                panes::click(self, pane, target);
            }
            _ => {}
        }
    }
}
