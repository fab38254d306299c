//! The state that belongs to no one pane.

use super::analysis::{Analysis, ReadOptions};
use super::autosave::Autosave;
use super::board::Board;
use super::comparison::Against;
use super::context::Context;
use super::document::Document;
use super::location::Location;
use super::message::{Outbox, Text};
use super::navigation::Navigation;
use super::pane_id::PaneId;
use super::parts::Part;
use super::selection::Selection;
use crate::notation::Dialect;
use crate::samples::Sample;
use crate::tui::config::{Action, Config, LayoutChoice, Options, Scope};
use crate::tui::runtime::drafts::AllDrafts;
use crate::tui::runtime::worker::{Runner, Workers};
use ratatui::layout::Rect;
use std::path::PathBuf;

pub struct Workspace {
    pub options: Options,
    pub config: Config,
    /// The grammar.
    pub document: Document,
    pub parts: Vec<Part>,
    pub input: Document,
    pub navigation: Navigation,
    pub layout: LayoutChoice,
    pub analysis: Analysis,
    pub selection: Selection,
    pub board: Board,
    pub workers: Workers,
    /// One for each [`Text`], by its number.
    pub autosaves: Vec<Autosave>,
    pub drafts: AllDrafts,
    /// Whether the input is to be the first example, once the grammar has been read.
    pub(super) wants_example: bool,
    /// Whether the user has been told of the flex file beside the grammar.
    pub(super) has_offered_scanner: bool,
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
        let has_input = options.input.is_some() || options.input_file.is_some();
        let mut analysis = Analysis::default();
        analysis.compare_with(options.against.clone().map(|path| {
            let sample = path
                .to_str()
                .and_then(Sample::named)
                .filter(|_| !path.exists());
            Against::Other(sample.map_or(Location::File(path), |it| Location::Sample(it.name)))
        }));
        let mut workspace = Workspace {
            input,
            parts: Vec::new(),
            navigation: Navigation::default(),
            layout: LayoutChoice::load(&config.environment),
            analysis,
            selection: Selection::default(),
            board: Board::default(),
            workers: Workers::new(runner, options.timeout, options.megabytes),
            autosaves: Vec::new(),
            drafts: AllDrafts::default(),
            wants_example: !has_input && document.path().is_none(),
            has_offered_scanner: false,
            clipboard: String::new(),
            last_search: String::new(),
            document,
            options,
            config,
        };
        // Apart, so that no release takes the draft of an input for that of a grammar.
        workspace.add_autosave("drafts");
        workspace.add_autosave("input-drafts");
        workspace
    }

    pub(super) fn add_autosave(&mut self, folder: &str) {
        let folder = self
            .config
            .environment
            .state
            .as_ref()
            .map(|state| state.join(folder));
        self.autosaves.push(Autosave::new(folder, &self.drafts));
    }

    /// Whether the grammar is one for documents, since it has a lexer.
    pub fn has_lexer(&self) -> bool {
        self.analysis.has_lexer()
    }

    pub fn is_document_layout(&self) -> bool {
        self.layout.is_for_documents(self.has_lexer())
    }

    /// The context of a pane that is not on screen, while `focus` has the focus.
    pub fn context(&self, focus: PaneId) -> Context<'_> {
        Context {
            document: &self.document,
            parts: &self.parts,
            shown: self.navigation.shown(),
            followed: self.navigation.followed,
            is_document_layout: self.is_document_layout(),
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
            Text::Part(number) => &self.parts[number].document,
            Text::Input => &self.input,
        }
    }

    pub(super) fn document_mut(&mut self, text: Text) -> &mut Document {
        match text {
            Text::Grammar => &mut self.document,
            Text::Part(number) => &mut self.parts[number].document,
            Text::Input => &mut self.input,
        }
    }

    pub fn autosave(&self, text: Text) -> &Autosave {
        &self.autosaves[text.number()]
    }

    pub fn watched_paths(&self) -> Vec<PathBuf> {
        let open = self
            .texts()
            .into_iter()
            .filter_map(|text| self.document(text).path());
        open.chain(self.analysis.companions())
            .map(PathBuf::from)
            .chain(self.config.paths())
            .collect()
    }

    pub fn note_unsaved(&mut self) {
        let parts = self.parts.iter().map(|part| &part.document);
        let mut documents = [&self.document, &self.input].into_iter().chain(parts);
        for autosave in &mut self.autosaves {
            autosave.note(documents.next().filter(|document| document.is_dirty()));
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
            scanner: self.options.hints.scanner.clone(),
            bindings: self.options.hints.bindings.clone(),
            has_memory_limit: self.options.megabytes.is_some(),
            edited_parts: self.edited_parts(),
        };
        self.analysis
            .read(&self.workers, &self.document.editor, read_options.clone());
        self.open_parts(out);
        self.offer_scanner(out);
        let as_saved = ReadOptions {
            edited_parts: self.saved_parts(),
            ..read_options
        };
        self.analysis
            .compare(&self.workers, self.document.saved_text(), as_saved);
        if self.wants_example && self.analysis.text.current().is_some() {
            self.take_first_example(out);
        }
        self.analysis
            .parse(&self.workers, &self.input.editor, !self.input.is_page());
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
