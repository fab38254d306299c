//! The state that belongs to no one pane.

use super::analysis::{Analysis, ReadOptions};
use super::autosave::Autosave;
use super::board::Board;
use super::comparison::Against;
use super::context::Context;
use super::document::Document;
use super::location::Location;
use super::message::{Outbox, Text};
use super::pane_id::PaneId;
use super::selection::Selection;
use crate::notation::Dialect;
use crate::samples::Sample;
use crate::tui::config::{Action, Config, Options, Scope};
use crate::tui::runtime::drafts::AllDrafts;
use crate::tui::runtime::worker::{Runner, Workers};
use ratatui::layout::Rect;
use std::path::PathBuf;

pub struct Workspace {
    pub options: Options,
    pub config: Config,
    /// The grammar.
    pub document: Document,
    pub input: Document,
    pub analysis: Analysis,
    pub selection: Selection,
    pub board: Board,
    pub workers: Workers,
    /// One for each [`Text`].
    pub autosaves: [Autosave; 2],
    /// Whether the input is to be the first example, once the grammar has been read.
    pub(super) wants_example: bool,
    /// What was last cut or copied.
    pub(super) clipboard: String,
    pub(super) last_search: String,
}

impl Workspace {
    pub(super) fn with_documents(
        document: Document,
        input: Document,
        options: Options,
        config: Config,
        runner: Runner,
    ) -> Self {
        let autosave = |folder| {
            Autosave::new(
                config
                    .environment
                    .state
                    .as_ref()
                    .map(|state| state.join(folder)),
            )
        };
        let has_input = options.input.is_some() || options.input_file.is_some();
        let mut analysis = Analysis::default();
        analysis.compare_with(options.against.clone().map(|path| {
            let sample = path
                .to_str()
                .and_then(Sample::named)
                .filter(|_| !path.exists());
            Against::Other(sample.map_or(Location::File(path), |it| Location::Sample(it.name)))
        }));
        Workspace {
            input,
            analysis,
            selection: Selection::default(),
            board: Board::default(),
            workers: Workers::new(runner, options.timeout, options.megabytes),
            // Apart, so that no release takes the draft of an input for that of a grammar.
            autosaves: ["drafts", "input-drafts"].map(autosave),
            wants_example: !has_input && document.path().is_none(),
            clipboard: String::new(),
            last_search: String::new(),
            document,
            options,
            config,
        }
    }

    /// The context of a pane that is not on screen, while `focus` has the focus.
    pub fn context(&self, focus: PaneId) -> Context<'_> {
        Context {
            document: &self.document,
            input: &self.input.editor,
            input_document: &self.input,
            analysis: &self.analysis,
            selection: &self.selection,
            board: &self.board,
            workers: &self.workers,
            config: &self.config,
            focus,
            is_focused: false,
            is_zoomed: false,
            area: Rect::default(),
            hidden_behind: None,
        }
    }

    pub fn hint(&self, scope: Scope, action: Action) -> String {
        self.config.keymap.hint(&[scope], action)
    }

    pub fn document(&self, text: Text) -> &Document {
        match text {
            Text::Grammar => &self.document,
            Text::Input => &self.input,
        }
    }

    pub(super) fn document_mut(&mut self, text: Text) -> &mut Document {
        match text {
            Text::Grammar => &mut self.document,
            Text::Input => &mut self.input,
        }
    }

    pub fn autosave(&self, text: Text) -> &Autosave {
        &self.autosaves[text as usize]
    }

    pub fn drafts(&self) -> AllDrafts {
        self.autosaves
            .each_ref()
            .map(|autosave| autosave.drafts.clone())
    }

    pub fn watched_paths(&self) -> Vec<PathBuf> {
        let open = [self.document.path(), self.input.path()]
            .into_iter()
            .flatten();
        open.chain(self.analysis.companions())
            .map(PathBuf::from)
            .chain(self.config.paths())
            .collect()
    }

    pub fn note_unsaved(&mut self) {
        for (autosave, document) in self.autosaves.iter_mut().zip([&self.document, &self.input]) {
            autosave.note(document.is_dirty().then_some(document));
        }
    }

    pub fn report_config_problems(&self, out: &mut Outbox) {
        if let Some(problem) = self.config.problems.first() {
            out.complain(format!("{problem} (the defaults carry on)"));
        }
    }

    /// Asks for the results that every pane builds on.
    pub fn sync(&mut self, out: &mut Outbox) {
        let read_options = ReadOptions {
            path: self.document.path().map(PathBuf::from),
            dialect: if self.document.converted {
                Some(Dialect::Gram)
            } else {
                self.options.dialect
            },
            start: self.options.start.clone(),
            obeys_precedence: self.options.obeys_precedence,
            alphabet: self.options.hints.alphabet.clone(),
            directives: [&self.options.hints.directives[..], &self.document.assumed].concat(),
            is_strict: self.options.is_strict,
            has_memory_limit: self.options.megabytes.is_some(),
        };
        self.analysis
            .read(&self.workers, &self.document.editor, read_options.clone());
        self.analysis
            .compare(&self.workers, self.document.saved_text(), read_options);
        if self.wants_example && self.analysis.text.current().is_some() {
            self.take_first_example(out);
        }
        self.analysis.parse(&self.workers, &self.input.editor);
        self.analysis.diagnose(&self.workers);
        self.selection.home = self.analysis.found().map(|found| found.cell.into());

        self.selection
            .follow_input(self.input.editor.revision(), self.board.pins_nonterminal);
        if let Some(old) = self
            .analysis
            .model()
            .and_then(|model| self.selection.follow_grammar(&model.grammar))
        {
            self.workers.discard(old);
            // A pane that does not suit the new grammar would never take its entry down.
            self.workers.discard(self.board.clear_for_new_grammar());
        }
        for why in self
            .autosaves
            .iter_mut()
            .filter_map(|autosave| autosave.sync(&self.workers))
        {
            out.complain(format!("no draft of the unsaved text can be kept: {why}"));
        }
    }
}
