//! The explorer's state, the delivery of messages, and the pass that keeps the workers in step.

use super::exporting::Exporting;
use super::keys;
use super::layout::Border;
use super::stage::Stage;
use crate::present::rich::Line;
use crate::tui::config::{Action, Config, Environment, Options, Scope};
use crate::tui::dialogs::{self, Dialog, Reply};
use crate::tui::paint::{Painted, Revision, Ruler, Theme};
use crate::tui::runtime::worker::{Id, Runner};
use crate::tui::workspace::{Ask, Component, Context, Effect, Message, Outbox, PaneId, Workspace};
use ratatui::layout::Rect;
use std::collections::VecDeque;
use std::time::Instant;

/// A result can change the state, and that can call for another. No chain of them is longer than
/// this.
const MAX_PASSES: usize = 16;

pub struct App {
    pub workspace: Workspace,
    pub stage: Stage,
    pub dialog: Option<Box<dyn Dialog>>,
    /// A message that stands in the footer until the next key.
    pub status: Option<Line>,
    pub theme: Theme,
    pub screen: Rect,
    /// What the last frame showed where.
    pub painted: Painted,
    /// Whether changes on disk are looked for on a clock.
    pub polling: bool,
    pub effects: Vec<Effect>,
    pub quitting: bool,
    /// The border that the mouse holds.
    pub gripped: Option<Border>,
    /// Questions that the user did not ask for, and that wait for the open dialog to close.
    waiting: VecDeque<Ask<Message>>,
    exporting: Exporting,
}

/// It differs after a pass that has changed anything that a pane may have read.
#[derive(PartialEq)]
struct Stamp {
    last_result: Id,
    selection: u64,
    board: u64,
    input: Revision,
    grammar: Revision,
}

impl App {
    pub fn new(options: Options, environment: Environment, runner: Runner) -> Result<Self, String> {
        let stage = Stage::new();
        let config = Config::load(&options, environment, keys::tables(&stage.all()));
        let mut out = Outbox::default();
        let mut app = App {
            theme: Theme::new(&config),
            workspace: Workspace::new(options, config, runner, &mut out)?,
            stage,
            dialog: None,
            status: None,
            screen: Rect::default(),
            painted: Painted::default(),
            polling: false,
            effects: Vec::new(),
            quitting: false,
            gripped: None,
            waiting: VecDeque::new(),
            exporting: Exporting::default(),
        };
        app.deliver(out);
        Ok(app)
    }

    pub fn resize(&mut self, width: u16, height: u16) {
        self.screen = Rect::new(0, 0, width, height);
    }

    pub fn ruler(&self) -> Ruler {
        Ruler {
            ascii: self.workspace.config.ascii,
        }
    }

    /// Gives a component a turn, and delivers what it sends.
    pub fn visit(
        &mut self,
        id: PaneId,
        turn: impl FnOnce(&mut dyn Component, &Context, &mut Outbox),
    ) {
        let context = self.stage.context(&self.workspace, id);
        let mut out = Outbox::default();
        if let Some(component) = self.stage.get_mut(id) {
            turn(component.as_mut(), &context, &mut out);
        }
        self.deliver(out);
    }

    /// The same, for the workspace.
    pub fn work(&mut self, turn: impl FnOnce(&mut Workspace, &mut Outbox)) {
        let mut out = Outbox::default();
        turn(&mut self.workspace, &mut out);
        self.deliver(out);
    }

    /// The same, for the dialog that is open.
    pub fn converse(&mut self, turn: impl FnOnce(&mut dyn Dialog) -> Reply) {
        let Some(dialog) = &mut self.dialog else {
            return;
        };
        match turn(dialog.as_mut()) {
            Reply::Stay(message) => self.receive(message),
            Reply::Close(message) => {
                self.dialog = None;
                self.receive(message);
                if self.dialog.is_none()
                    && let Some(next) = self.waiting.pop_front()
                {
                    self.ask(next);
                }
            }
        }
    }

    fn deliver(&mut self, out: Outbox) {
        self.receive(Message::Several(out.messages));
    }

    pub fn receive(&mut self, message: Message) {
        match message {
            Message::Status(line) => self.status = Some(line),
            Message::GoTo(id) => self.stage.go_to(id),
            Message::Zoom(is_zoomed) => self.stage.focus.is_zoomed = is_zoomed,
            Message::Ask(ask) => self.ask(ask),
            Message::Act(id, action) => self.visit(id, |pane, context, out| {
                pane.act(context, action.into(), out)
            }),
            Message::Run(scope, action) => self.run_in(scope, action),
            Message::Call(call) => {
                let receiver = self.stage.present().find(|&each| call.is_for(each));
                if let Some(id) = receiver.map(|receiver| receiver.about().id) {
                    self.visit(id, |pane, context, out| call.make(pane, context, out));
                }
            }
            Message::Select(source, pick) => self.workspace.selection.set(source, pick),
            Message::Deselect => self.workspace.selection.clear(),
            Message::DeselectRule => self.workspace.selection.pick.rule = None,
            Message::Post(posting) => self.workspace.board.post(posting),
            Message::Edit(text, edit) => {
                self.work(|workspace, out| workspace.edit(text, edit, out))
            }
            Message::File(text, command) => {
                self.work(|workspace, out| workspace.carry_out(text, command, out))
            }
            Message::Export(figure) => self.exporting.start(figure, &self.workspace.workers),
            Message::Effect(effect) => self.effects.push(effect),
            Message::Assume(directive) => self.workspace.document.assumed.push(directive),
            Message::Start(name) => self.workspace.options.start = name,
            Message::Scanner(path) => self.workspace.options.hints.scanner = Some(path),
            Message::ReadAgain => self.workspace.analysis.read_again(),
            Message::Jump(position) => self.workspace.jump(position),
            Message::Follow(position) => self.workspace.navigation.followed = position,
            Message::EditTogether(texts) => self.workspace.edit_together(texts),
            Message::Compare(against) => self.workspace.analysis.compare_with(against),
            Message::PreviewTheme(name) => self.use_theme(name),
            Message::KeepTheme(name) => self.keep_theme(name),
            Message::Restart => {
                self.stage = Stage::new();
                // They may be about files that are no longer open.
                self.waiting.clear();
            }
            Message::Quit => self.quitting = true,
            Message::Several(messages) => messages
                .into_iter()
                .for_each(|message| self.receive(message)),
        }
    }

    fn ask(&mut self, ask: Ask<Message>) {
        if let Ask::Query(query) = &ask
            && let Some(instead) = &query.if_busy
            && self
                .dialog
                .as_ref()
                .is_some_and(|open| open.title() != query.title)
        {
            self.status = Some(instead.clone());
            return;
        }
        if matches!(&ask, Ask::Query(query) if query.is_unasked && query.if_busy.is_none())
            && self.dialog.is_some()
        {
            return self.waiting.push_back(ask);
        }
        self.dialog = Some(dialogs::open(ask, self.workspace.document.folder()));
    }

    fn run_in(&mut self, scope: Scope, action: Action) {
        if !self.stage.scopes().contains(&scope) {
            let owner = if scope == Scope::TEXT {
                Some(PaneId::GRAMMAR)
            } else {
                self.stage.owner(scope).map(|about| about.id)
            };
            self.stage.go_to(owner.unwrap_or(self.stage.focus.active()));
        }
        self.act(action.into());
    }

    fn use_theme(&mut self, name: String) {
        self.workspace.config.theme_name = name;
        self.theme = Theme::new(&self.workspace.config);
    }

    fn keep_theme(&mut self, name: &str) {
        self.use_theme(name.to_owned());
        self.work(
            |Workspace {
                 options, config, ..
             },
             out| {
                // Otherwise the flag would win again when the configuration is reloaded.
                if let Some(flag) = &mut options.theme {
                    name.clone_into(flag);
                }
                match config.remember_theme() {
                    Err(error) => out.complain(format!(
                        "The theme is {name} for now, but the choice could not be kept: {error}"
                    )),
                    Ok(()) if config.theme_is_set => out.tell(format!(
                        "The theme is {name} for now. To keep it, change it in settings.ron."
                    )),
                    Ok(()) => out.tell(format!("The theme is {name}.")),
                }
            },
        );
    }

    pub fn check_disk(&mut self) {
        self.work(Workspace::check_disk);
        self.theme = Theme::new(&self.workspace.config);
    }

    /// Keeps the draft that a signal or a panic would write up to date.
    pub fn note_unsaved(&mut self) {
        if self.quitting {
            self.workspace
                .autosaves
                .iter_mut()
                .for_each(|autosave| autosave.note(None))
        } else {
            self.workspace.note_unsaved()
        }
    }

    pub fn next_tick(&self) -> Option<Instant> {
        self.workspace
            .autosaves
            .iter()
            .filter_map(|autosave| autosave.next_tick())
            .chain(self.stage.next_tick())
            .min()
    }

    pub fn tick(&mut self, now: Instant) {
        for autosave in &mut self.workspace.autosaves {
            autosave.tick(now);
        }
        for id in self.stage.panes().into_iter().chain(self.stage.focus.view) {
            self.visit(id, |pane, context, out| pane.tick(context, now, out));
        }
    }

    /// Asks for every result that the state needs, and gets ready for a frame.
    pub fn sync(&mut self) {
        self.note_unsaved();
        for _ in 0..MAX_PASSES {
            let before = self.stamp();
            self.pass();
            if self.stamp() == before {
                break;
            }
        }
        self.fit();
    }

    fn stamp(&self) -> Stamp {
        let Workspace {
            workers,
            selection,
            board,
            input,
            ..
        } = &self.workspace;
        Stamp {
            last_result: workers.last_id(),
            selection: selection.revision,
            board: board.revision,
            input: input.editor.revision(),
            grammar: self
                .workspace
                .document(self.workspace.navigation.file)
                .editor
                .revision(),
        }
    }

    fn pass(&mut self) {
        self.workspace.workers.begin_pass();
        if self.stage.focus.active() == PaneId::GRAMMAR {
            self.workspace.stop_following();
        }
        self.work(Workspace::sync);
        self.stage.arrange(&self.workspace, self.screen);
        for id in self.stage.panes().into_iter().chain(self.stage.focus.view) {
            self.visit(id, |component, context, out| component.sync(context, out));
        }
        let made = self.exporting.sync(&self.workspace, self.dialog.is_some());
        self.receive(made.unwrap_or(Message::NOTHING));
        self.workspace.workers.end_pass();
    }

    fn fit(&mut self) {
        for placed in self.stage.arrangement.panes.clone() {
            self.visit(placed.id, |component, context, _| component.fit(context));
        }
        let ruler = self.ruler();
        if let Some(dialog) = &mut self.dialog {
            dialog.fit(self.stage.arrangement.body, ruler);
        }
    }

    /// Whether the action would do anything now. The footer and the palette offer only those that
    /// would.
    pub fn can(&self, scope: Scope, action: Action) -> bool {
        let Some(about) = self.stage.taker(action).or_else(|| self.stage.owner(scope)) else {
            return match action {
                Action::Cancel => self.workspace.workers.is_busy(),
                Action::Suspend => cfg!(unix),
                Action::Scanner => self.workspace.analysis.text.latest().is_some_and(|read| {
                    !read.scanners.is_empty() || read.options.scanner.is_some()
                }),
                Action::NextFile => !self.workspace.parts.is_empty(),
                Action::GoBack | Action::GoForward => {
                    self.workspace.navigation.can_go(action == Action::GoBack)
                }
                Action::ResetBorders => !self.workspace.layout.borders.is_empty(),
                Action::Precedence => self.workspace.analysis.has_precedence(),
                Action::Zoom | Action::NextPane => self.stage.focus.view.is_none(),
                // Any other scope is that of a pane which is not there for this kind of grammar.
                _ => [Scope::TEXT, Scope::BROWSING, Scope::EVERYWHERE].contains(&scope),
            };
        };
        let context = self.stage.context(&self.workspace, about.id);
        self.stage
            .get(about.id)
            .is_some_and(|component| component.can(&context, scope, action))
    }
}
