//! The state of the explorer, and the pass that keeps the workers in step with it.

use super::Options;
use super::actions::{Action, Scope};
use super::analysis::{Analysis, Manner};
use super::canvas::Target;
use super::config::{Config, Environment};
use super::dialog::Dialog;
use super::document::Document;
use super::drafts::Drafts;
use super::editor::Editor;
use super::exporting::Exporting;
use super::panes::{self, Pane, Panes};
use super::selection::{self, Selection};
use super::views::{self, View, Views};
use super::walk::{self, Walk};
use super::worker::{Slot, Wake, Workers};
use super::{opening, screen};
use crate::export::rich::{Line, Tone};
use ratatui::layout::Rect;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Unsaved text reaches its draft this long after an edit.
const DRAFT_DELAY: Duration = Duration::from_millis(300);

/// What only the event loop can do.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Effect {
    Copy(String),
    Edit(PathBuf),
    Suspend,
    Repaint,
}

#[derive(Default)]
struct DraftClock {
    /// The revision that the draft should hold, or `None` if nothing is unsaved.
    wanted: Option<u64>,
    due: Option<Instant>,
    written: Option<u64>,
    job: Slot<Option<u64>, Option<String>>,
    has_complained: bool,
}

pub(super) struct App {
    pub options: Options,
    pub environment: Environment,
    pub config: Config,
    pub document: Document,
    pub input: Editor,
    /// Whether the input is to be the first example, once the grammar has been read.
    pub wants_example: bool,
    /// What was last cut or copied.
    pub clipboard: String,

    pub size: Rect,
    pub focus: Pane,
    /// The panes that are not text, the one that had the focus last first.
    pub recent: Vec<Pane>,
    pub zoomed: bool,
    pub view: Option<View>,
    pub dialog: Option<Dialog>,
    /// A message that stands in the footer until the next key.
    pub status: Option<Line>,
    /// What the last frame showed where.
    pub targets: Vec<(Rect, Target)>,

    pub workers: Workers,
    pub analysis: Analysis,
    pub selection: Selection,
    pub walk: Walk,
    pub panes: Panes,
    pub views: Views,
    pub exporting: Exporting,
    /// What is playing, and when its next step is due.
    pub playing: Option<(Pane, Instant)>,

    pub drafts: Arc<Drafts>,
    draft: DraftClock,
    pub polling: bool,
    pub effects: Vec<Effect>,
    pub quitting: bool,
}

impl App {
    /// Without `wake`, all work is done within [`sync`](Self::sync).
    pub fn new(options: Options, environment: Environment, wake: Option<Wake>) -> Result<Self, String> {
        let mut app = App {
            config: Config::load(&options, &environment),
            document: opening::first_document(&options)?,
            input: panes::input::line_editor(options.input.as_deref().unwrap_or("")),
            wants_example: false,
            clipboard: String::new(),
            size: Rect::default(),
            focus: Pane::Input,
            recent: vec![Pane::Matrix, Pane::Tree, Pane::Why, Pane::Derivation, Pane::Examples],
            zoomed: false,
            view: None,
            dialog: None,
            status: None,
            targets: Vec::new(),
            workers: Workers::new(wake, options.timeout, options.megabytes),
            analysis: Analysis::default(),
            selection: Selection::default(),
            walk: Walk::default(),
            panes: Panes::default(),
            views: Views::default(),
            exporting: Exporting::default(),
            playing: None,
            drafts: Arc::new(Drafts::new(environment.state.as_deref())),
            draft: DraftClock::default(),
            polling: false,
            effects: Vec::new(),
            quitting: false,
            options,
            environment,
        };
        app.wants_example = app.options.input.is_none() && app.document.path().is_none();
        app.greet_document(app.options.file.is_none());
        app.report_config_problems();
        Ok(app)
    }

    pub fn resize(&mut self, width: u16, height: u16) {
        self.size = Rect::new(0, 0, width, height);
    }

    pub fn tell(&mut self, message: impl AsRef<str>) {
        self.status = Some(Line::plain(message));
    }

    pub fn complain(&mut self, message: impl AsRef<str>) {
        self.status = Some(Line::of(message, Tone::Bad));
    }

    pub fn report_config_problems(&mut self) {
        if let Some(problem) = self.config.problems.first() {
            self.complain(format!("{problem} (the defaults carry on)"));
        }
    }

    pub fn go_to(&mut self, pane: Pane) {
        if !pane.is_text() {
            self.recent.retain(|&other| other != pane);
            self.recent.insert(0, pane);
        }
        (self.focus, self.view) = (pane, None);
    }

    /// The scopes whose keys work now, the narrowest first.
    pub fn scopes(&self) -> [Scope; 3] {
        match self.view {
            Some(view) => [view.scope(), Scope::Browsing, Scope::Everywhere],
            None => [
                self.focus.scope(self),
                if self.focus.is_text() { Scope::Text } else { Scope::Browsing },
                Scope::Everywhere,
            ],
        }
    }

    /// The key of an action from where the user is, or else from within `scope`.
    pub fn hint(&self, scope: Scope, action: Action) -> String {
        self.config.keymap.hint(&[&[scope][..], &self.scopes()].concat(), action)
    }

    pub fn set_input(&mut self, text: &str) {
        self.input.replace(0..self.input.text().len(), &panes::input::one_line(text));
    }

    pub fn watched_paths(&self) -> Vec<PathBuf> {
        self.document.path().map(PathBuf::from).into_iter().chain(self.environment.config_files()).collect()
    }

    /// Keeps the draft that a signal or a panic would write up to date.
    pub fn note_unsaved(&mut self) {
        let wanted = self.document.is_dirty().then(|| self.document.editor.revision()).filter(|_| !self.quitting);
        if wanted != self.draft.wanted {
            self.drafts.set(wanted.map(|_| (self.document.origin.clone(), self.document.editor.text().clone())));
            self.draft.wanted = wanted;
            self.draft
                .due
                .get_or_insert_with(|| Instant::now() + if wanted.is_some() { DRAFT_DELAY } else { Duration::ZERO });
        }
    }

    pub fn next_tick(&self) -> Option<Instant> {
        self.draft.due.into_iter().chain(self.playing.map(|(_, due)| due)).min()
    }

    pub fn tick(&mut self, now: Instant) {
        if self.draft.due.take_if(|due| *due <= now).is_some() {
            self.draft.written = self.draft.wanted;
        }
        if let Some((pane, _)) = self.playing.filter(|(_, due)| *due <= now) {
            let moved = if pane == Pane::Matrix { panes::matrix::play(self) } else { walk::forward(self) };
            self.playing = moved.then(|| (pane, now + self.config.play_interval));
        }
    }

    pub fn toggle_play(&mut self, pane: Pane) {
        self.playing = self.playing.is_none().then(|| (pane, Instant::now()));
    }

    /// Asks for every result that the state needs. One may change the state, so it goes round until none arrives.
    pub fn sync(&mut self) {
        self.note_unsaved();
        for _ in 0..8 {
            let before = self.workers.last_id();
            self.workers.begin_pass();
            self.pass();
            self.workers.end_pass();
            if self.workers.last_id() == before {
                break;
            }
        }
    }

    fn pass(&mut self) {
        let (document, drafts) = (&self.document, self.drafts.clone());
        let dialect = if document.converted { Some(crate::notation::Dialect::Gram) } else { self.options.dialect };
        let manner = Manner { path: document.path().map(PathBuf::from), dialect, start: self.options.start.clone() };
        let revised = |editor: &Editor| (editor.revision(), editor.text().clone());
        self.analysis.sync(&self.workers, revised(&document.editor), manner, revised(&self.input));
        if self.wants_example && self.analysis.source.current().is_some() {
            self.wants_example = false;
            let first =
                self.analysis.model().and_then(|(_, model)| model.examples.first().map(|example| example.text.clone()));
            self.input = panes::input::line_editor(&first.unwrap_or_default());
            return;
        }
        let flushed = self.draft.job.want(&self.workers, "keeping a draft", self.draft.written, move |_| {
            drafts.flush().err().map(|error| error.to_string())
        });
        if let Some(why) = flushed
            .as_ref()
            .and_then(|flushed| flushed.as_ref())
            .filter(|_| !std::mem::replace(&mut self.draft.has_complained, true))
        {
            self.complain(format!("no draft of the unsaved text can be kept: {why}"));
        }
        selection::sync(self);
        let areas = screen::arrange(self).panes;
        panes::sync(self, &areas);
        views::sync(self);
        self.sync_export();
    }
}
