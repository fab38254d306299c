//! Turns keys into actions, and carries out those that belong to no one pane.

use super::app::App;
use crate::tui::config::{Action, Command, Key, Scope};
use crate::tui::dialogs::{Dialog, Help, lists};
use crate::tui::paint::{as_pasted, picture};
use crate::tui::workspace::{
    Against, Edit, Effect, Figure, FileCommand, FilePick, Message, PaneId, Subject, Text, Then,
    Workspace,
};
use crossterm::event::{Event, KeyCode, KeyEventKind, KeyModifiers};

impl App {
    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.press(key.into()),
            Event::Paste(text) => self.paste(text),
            Event::Mouse(mouse) if self.workspace.config.mouse => self.point(mouse),
            Event::Resize(width, height) => self.resize(width, height),
            _ => {}
        }
        self.note_unsaved();
    }

    /// The text that keys type into now.
    pub fn active_text(&self) -> Option<Text> {
        let text = self.stage.active()?.text?;
        Some(if text == Text::Grammar {
            self.workspace.navigation.shown()
        } else {
            text
        })
    }

    /// Whether the event only adds to a text, and so needs no results.
    pub fn is_typing(&self, event: &Event) -> bool {
        let types = |key: Key| {
            key.letter().is_some() || matches!(key.code, KeyCode::Backspace | KeyCode::Enter)
        };
        self.active_text().is_some() && matches!(event, Event::Key(key) if types((*key).into()))
    }

    fn press(&mut self, key: Key) {
        let is_typed = self.active_text().is_some() && key.letter().is_some();
        let bound = if is_typed {
            None
        } else {
            self.workspace.config.keymap.find(&self.stage.scopes(), key)
        };
        // Esc and a key typed quickly arrive as that key with Alt.
        if key.modifiers.contains(KeyModifiers::ALT) && (bound.is_none() || self.dialog.is_some()) {
            self.press(Key::plain(KeyCode::Esc));
            return self.press(Key {
                modifiers: key.modifiers - KeyModifiers::ALT,
                ..key
            });
        }
        self.status = None;
        // A key that quits works over a dialog too, unless it could be meant as a letter.
        let quits = key.letter().is_none()
            && bound
                .is_some_and(|command| matches!(command.action, Action::Quit | Action::CopyOrQuit));
        if self.dialog.is_some() && !quits {
            return self.converse(|dialog| {
                if key.code == KeyCode::Esc {
                    dialog.cancel()
                } else {
                    dialog.press(key)
                }
            });
        }
        match bound {
            Some(command) => self.act(command),
            None => self.visit(self.stage.focus.active(), |pane, context, out| {
                pane.type_key(context, key, out)
            }),
        }
    }

    fn paste(&mut self, pasted: String) {
        if self.dialog.is_some() {
            self.converse(|dialog| dialog.paste(&pasted));
        } else if let Some(text) = self.active_text() {
            self.receive(Message::Edit(text, Edit::Insert(pasted)));
        } else {
            self.stage.go_to(PaneId::INPUT);
            self.receive(Message::Edit(Text::Input, Edit::Set(as_pasted(&pasted))));
        }
    }

    pub fn act(&mut self, command: Command) {
        // Playing goes on while the user only changes how they look at it.
        if !matches!(
            command.action,
            Action::Play | Action::Zoom | Action::Dotted | Action::NextPane
        ) {
            self.stage.pause();
        }
        let to_save = self.workspace.text_to_save(self.active_text());
        match command.action {
            Action::NextPane => self.turn(true),
            Action::PreviousPane => self.turn(false),
            Action::Zoom => self.stage.focus.is_zoomed ^= self.stage.focus.view.is_none(),
            Action::Back => self.back(),
            Action::Palette => self.open_palette(),
            Action::Themes => self.show(lists::themes(&self.workspace.config.theme_name)),
            Action::Help => self.show(Help::new(&self.workspace.config, &self.stage.scopes())),
            Action::Export => self.show(lists::exports(self.figures())),
            Action::Open => {
                let pick = FilePick::new("Open a file or a sample", |chosen| {
                    FileCommand::Leave(Then::Open(chosen)).into()
                });
                self.receive(
                    FilePick {
                        allows_new: true,
                        ..pick
                    }
                    .into(),
                );
            }
            Action::OpenInput => self.receive(FilePick::of_input().into()),
            Action::Save => self.receive(FileCommand::Save(Then::Stay).on(to_save)),
            Action::SaveAs => self.receive(FileCommand::AskForName(Then::Stay).on(to_save)),
            Action::ExternalEditor => {
                self.work(|workspace, out| workspace.edit_outside(to_save, out))
            }
            Action::CopyOrQuit => self.copy_or_quit(),
            Action::Quit => self.receive(FileCommand::Leave(Then::Quit).into()),
            Action::Suspend => self.effects.push(Effect::Suspend),
            Action::Redraw => self.effects.push(Effect::Repaint),
            Action::Mouse => self.toggle_mouse(),
            Action::Precedence => self.toggle_precedence(),
            Action::Compare => self.receive(FilePick::of_comparison().into()),
            Action::CompareSaved => self.receive(Message::Compare(Some(Against::Saved))),
            Action::StopComparing => self.receive(Message::Compare(None)),
            Action::Difference => self.load_difference(),
            Action::Definition
            | Action::Uses
            | Action::GoToRule
            | Action::GoToLine
            | Action::Rename
            | Action::RuleFacts
            | Action::ChooseStart
            | Action::Railroad => self.navigate(command.action),
            Action::GoBack => self.work(|workspace, out| workspace.retrace(true, out)),
            Action::GoForward => self.work(|workspace, out| workspace.retrace(false, out)),
            Action::NextFile => self.work(Workspace::next_file),
            Action::Scanner => self.work(Workspace::toggle_scanner),
            Action::ChangeLayout => self.change_layout(),
            Action::BorderLeft | Action::BorderRight | Action::BorderUp | Action::BorderDown => {
                self.move_border(command.action)
            }
            Action::ResetBorders => self.reset_borders(),
            Action::Cancel => self.cancel(),
            Action::RunAgain => {
                self.workspace.workers.run_again();
                self.check_disk();
            }
            _ => self.pass_on(command),
        }
    }

    fn pass_on(&mut self, command: Command) {
        match self
            .stage
            .find(|about| about.shortcut == Some(command.action))
        {
            // The key of a view also closes it.
            Some(about) if self.stage.focus.view == Some(about.id) => self.stage.focus.view = None,
            Some(about) => self.stage.go_to(about.id),
            None => {
                let id = self
                    .stage
                    .taker(command.action)
                    .map_or(self.stage.focus.active(), |about| about.id);
                self.visit(id, |component, context, out| {
                    component.act(context, command, out)
                });
            }
        }
    }

    fn show(&mut self, dialog: impl Dialog + 'static) {
        self.dialog = Some(Box::new(dialog));
    }

    /// Goes to the next or the previous pane, or back to the panes from a view.
    fn turn(&mut self, forwards: bool) {
        if self.stage.focus.view.take().is_some() {
            return;
        }
        let panes = self.stage.round();
        let now = panes
            .iter()
            .position(|&id| id == self.stage.focus.pane)
            .unwrap_or(0);
        let step = if forwards { 1 } else { panes.len() - 1 };
        self.stage.go_to(panes[(now + step) % panes.len()]);
    }

    /// Leaves the innermost of: a view, a text, a pane's own mode, and the zoom.
    fn back(&mut self) {
        if self.stage.focus.view.take().is_some() {
            return;
        }
        if self.active_text().is_some() {
            return self
                .stage
                .go_to(self.stage.latest_result().unwrap_or(PaneId::INPUT));
        }
        let mut was_in_mode = false;
        self.visit(self.stage.focus.pane, |pane, _, out| {
            was_in_mode = pane.back(out)
        });
        if !was_in_mode {
            self.stage.focus.is_zoomed = false;
        }
    }

    fn copy_or_quit(&mut self) {
        if self.dialog.is_some() {
            return self.converse(|dialog| dialog.cancel());
        }
        let text = self.active_text();
        self.work(|workspace, out| {
            if !text.is_some_and(|text| workspace.copy(text, out)) {
                out.send(FileCommand::Leave(Then::Quit));
            }
        });
    }

    fn toggle_mouse(&mut self) {
        self.work(|Workspace { config, .. }, out| {
            config.mouse = !config.mouse;
            out.tell(if config.mouse {
                "The mouse is on."
            } else {
                "The mouse is off, so the terminal can select text."
            });
        });
    }

    fn toggle_precedence(&mut self) {
        self.work(
            |Workspace {
                 options, analysis, ..
             },
             out| {
                if !analysis.has_precedence() {
                    return out.tell("This grammar has no precedence lines to obey.");
                }
                options.obeys_precedence = !options.obeys_precedence;
                out.tell(if options.obeys_precedence {
                    "Precedence is obeyed: only the trees that it leaves count."
                } else {
                    "Precedence only chooses the first tree: all trees count."
                });
            },
        );
    }

    fn load_difference(&mut self) {
        self.work(|Workspace { analysis, .. }, out| {
            match analysis.compared().and_then(|it| it.word.as_ref()) {
                Some(word) => {
                    out.set_input(word);
                    out.send(Message::GoTo(PaneId::INPUT));
                }
                None if analysis.against.is_some() => {
                    out.tell("No word is known on which the languages differ.")
                }
                None => out.tell("Nothing is being compared. The commands have two ways to begin."),
            }
        });
    }

    fn cancel(&mut self) {
        self.work(|workspace, out| {
            workspace.workers.cancel_all();
            out.tell(format!(
                "Cancelled. {} runs everything again.",
                workspace.hint(Scope::EVERYWHERE, Action::RunAgain)
            ));
        });
    }

    fn open_palette(&mut self) {
        let scopes = self.stage.scopes();
        let keymap = &self.workspace.config.keymap;
        let nearest_first = keymap.within(&scopes).chain(&keymap.bindings);
        let commands = nearest_first.filter(|binding| {
            binding.action.is_command() && self.can(binding.scope, binding.action)
        });
        let context = self
            .stage
            .context(&self.workspace, self.stage.focus.active());
        let destinations = self
            .stage
            .present()
            .flat_map(|component| component.destinations(&context));
        self.show(lists::palette(
            commands.cloned().collect(),
            destinations.collect(),
            scopes,
        ));
    }

    fn figures(&self) -> Vec<Figure> {
        let mut figures = Vec::new();
        for component in self.stage.present() {
            figures.extend(
                component.figures(&self.stage.context(&self.workspace, component.about().id)),
            );
        }
        let frame = self.frame();
        figures.push(Figure::new(
            Subject::Screen,
            "Screen as SVG",
            "-screen.svg",
            move |_| Ok(picture::svg(&frame)),
        ));
        figures.sort_by_key(|figure| figure.subject);
        figures
    }
}
