//! Opening files and samples, and offering drafts.

use super::ask::{Choice, Query};
use super::difference::{difference, legend};
use super::document::{Contents, Document};
use super::location::Location;
use super::message::{FileCommand, Message, Outbox, Text};
use super::pane_id::PaneId;
use super::state::Workspace;
use crate::files;
use crate::files::examples::Source;
use crate::notation::MAX_FILE_BYTES;
use crate::present::rich::Line;
use crate::samples::{SAMPLES, Sample};
use crate::tui::config::{Action, Config, Options, Scope};

use crate::tui::runtime::drafts::{self, Draft};
use crate::tui::runtime::origin::Origin;
use crate::tui::runtime::worker::Runner;
use std::path::{Path, PathBuf};

fn first_document(options: &Options) -> Result<Document, String> {
    let Some(path) = &options.file else {
        return Ok(Document::sample(&SAMPLES[0]));
    };
    if path == Path::new("-") {
        let bytes = files::read_limited(std::io::stdin().lock(), MAX_FILE_BYTES)
            .map_err(|why| format!("<stdin>: {why}"))?;
        let contents =
            Contents::of(bytes, None, options.dialect).map_err(|why| format!("<stdin>: {why}"))?;
        return Ok(Document::new(
            Origin::Unnamed("stdin".to_owned()),
            Some(contents),
        ));
    }
    match SAMPLES.iter().find(|sample| path == Path::new(sample.name)) {
        Some(sample) if !path.exists() => Ok(Document::sample(sample)),
        _ => Document::open(path, options.dialect),
    }
}

fn first_input(options: &Options) -> Result<Document, String> {
    match &options.input_file {
        Some(path) if path == Path::new("-") => {
            let contents = files::read_limited(std::io::stdin().lock(), MAX_FILE_BYTES)
                .map_err(|why| why.to_string())
                .and_then(Contents::of_input)
                .map_err(|why| format!("<stdin>: {why}"))?;
            Ok(Document::typed(&contents.text))
        }
        Some(path) => Document::open_input(path),
        None => Ok(Document::typed(options.input.as_deref().unwrap_or(""))),
    }
}

/// The document that a draft is an edit of.
fn document_of(draft: &Draft) -> Document {
    match &draft.origin {
        Origin::File(path) => Document::open(path, None)
            .unwrap_or_else(|_| Document::new(Origin::Unnamed("draft".to_owned()), None)),
        Origin::Unnamed(name) => Sample::named(name).map_or_else(
            || Document::new(draft.origin.clone(), None),
            Document::sample,
        ),
    }
}

impl Workspace {
    /// Opens what the command line names.
    pub fn new(
        options: Options,
        config: Config,
        runner: Runner,
        out: &mut Outbox,
    ) -> Result<Self, String> {
        let document = first_document(&options)?;
        let input = first_input(&options)?;
        let workspace = Workspace::with_documents(document, input, options, config, runner);
        workspace.greet(out);

        // If the user asked for no file, a draft of any will do.
        workspace.offer_draft(Text::Grammar, workspace.options.file.is_none(), out);
        workspace.offer_draft(Text::Input, false, out);
        workspace.report_config_problems(out);
        Ok(workspace)
    }

    pub(super) fn open(&mut self, location: &Location, out: &mut Outbox) {
        let opened = match location {
            Location::Sample(name) => {
                Ok(Document::sample(Sample::named(name).unwrap_or(&SAMPLES[0])))
            }
            Location::File(path) => Document::open(path, None),
        };
        match opened {
            Ok(document) => {
                self.install(document, out);
                self.greet(out);
                self.offer_draft(Text::Grammar, false, out);
            }
            Err(why) => out.complain(why),
        }
    }

    pub(super) fn open_input(&mut self, path: &Path, out: &mut Outbox) {
        let mut opened = match Document::open_input(path) {
            Ok(opened) => opened,
            Err(why) => return out.complain(why),
        };
        // A typed page is in no file, so undo must be able to bring it back.
        if self.input.path().is_none() && self.input.is_page() {
            let text = opened.editor.text().clone();
            std::mem::swap(&mut opened.editor, &mut self.input.editor);
            opened.editor.set(&text);
            opened.editor.go_to(0, false);
        }
        self.input = opened;
        self.wants_example = false;
        self.offer_draft(Text::Input, false, out);
    }

    /// Begins with the first example, where the user has given no input.
    pub(super) fn take_first_example(&mut self, out: &mut Outbox) {
        self.wants_example = false;
        match self
            .analysis
            .examples()
            .first()
            .map(|case| case.source.clone())
        {
            Some(Source::Text(text)) => self.input = Document::typed(&text),
            Some(Source::File(path)) if path.exists() => self.open_input(&path, out),
            _ => {}
        }
    }

    fn install(&mut self, document: Document, out: &mut Outbox) {
        // These flags were about the first file.
        self.options.dialect = None;
        self.options.start = None;
        self.options.hints.scanner = None;
        self.options.hints.bindings.clear();
        self.has_offered_scanner = false;
        self.document = document;
        self.parts.clear();
        self.navigation = Default::default();
        // A file of the user's is worth trying on another grammar of theirs.
        let keeps_input = self.input.is_dirty()
            || (self.input.path().is_some() && self.document.path().is_some());
        if !keeps_input {
            self.input = Document::typed("");
            self.wants_example = true;
        }
        self.analysis = Default::default();
        self.selection = Default::default();
        self.board = Default::default();
        out.send(Message::Restart);
    }

    pub(super) fn offer_scanner(&mut self, out: &mut Outbox) {
        let beside = self
            .analysis
            .text
            .current()
            .and_then(|read| read.scanners.first());
        if let Some(path) =
            beside.filter(|_| self.options.hints.scanner.is_none() && !self.has_offered_scanner)
        {
            let key = self.hint(Scope::EVERYWHERE, Action::Scanner);
            out.tell(format!("The scanner {} lies beside this grammar. {key} uses it, so that you can type source text.", files::shown(path)));
            self.has_offered_scanner = true;
        }
    }

    /// Uses the flex file beside the grammar, or asks which, or stops using one.
    pub fn toggle_scanner(&mut self, out: &mut Outbox) {
        self.has_offered_scanner = true;
        if self.options.hints.scanner.take().is_some() {
            return out.tell("Each token is now typed as its name.");
        }
        let using = |path: &PathBuf| {
            let said = Line::plain(format!("{} now cuts the input.", files::shown(path)));
            Message::Several(vec![
                Message::Scanner(path.to_string_lossy().into_owned()),
                Message::Status(said),
            ])
        };
        match self.analysis.text.latest().map_or(&[][..], |read| &read.scanners) {
        [] => out.tell("A scanner is a flex file that lies beside a bison grammar, and here is none. --lexer names any other."),
        [only] => out.send(using(only)),
        several => {
            let choices = ('1'..='9').zip(several).map(|(key, path)| Choice::new(key, files::shown(path), using(path)));
            out.send(Query::new("Which scanner?", Vec::new(), choices.collect()));
        }
    }
    }

    /// Says what there is to say about a document that was just opened.
    fn greet(&self, out: &mut Outbox) {
        let is_new_file = self.document.path().is_some() && self.document.disk.is_none();
        if is_new_file {
            out.send(Message::GoTo(PaneId::GRAMMAR));
        }
        if self.document.storage.is_guessed() {
            out.tell(format!(
                "This file is not UTF-8, and is read as {}.",
                self.document.storage.encoding()
            ));
        }
    }

    pub(super) fn offer_draft(&self, text: Text, of_any_document: bool, out: &mut Outbox) {
        let own = self.document(text).origin.absolute();
        for draft in self.autosave(text).drafts.abandoned() {
            let is_own = draft.origin == own;
            if is_own && draft.text == **self.document(text).editor.text() {
                drafts::discard(&draft.path);
            } else if is_own || of_any_document {
                let other = (!is_own).then(|| Box::new(document_of(&draft)));
                return out.send(self.ask_to_restore(text, draft, other));
            }
        }
    }

    fn ask_to_restore(
        &self,
        text: Text,
        draft: Draft,
        other: Option<Box<Document>>,
    ) -> Query<Message> {
        let base = other.as_deref().unwrap_or(self.document(text));
        let mut lines = vec![
            Line::plain(format!(
                "An earlier run left a draft of {} that was never saved.",
                base.name()
            )),
            legend("saved", "draft"),
        ];
        lines.extend(difference(base.editor.text(), &draft.text));
        let path = draft.path.clone();
        let choices = vec![
            Choice::new(
                'r',
                "Restore it, as an unsaved edit",
                FileCommand::Restore(draft, other).on(text),
            ),
            Choice::new('l', "Leave it for later", Message::NOTHING),
            Choice::new('d', "Discard it", FileCommand::Discard(path)),
        ];
        Query {
            is_unasked: true,
            ..Query::new("Restore the draft?", lines, choices)
        }
    }

    pub(super) fn restore(
        &mut self,
        text: Text,
        draft: &Draft,
        other: Option<Box<Document>>,
        out: &mut Outbox,
    ) {
        if let Some(document) = other {
            self.install(*document, out);
        }
        self.document_mut(text).editor.set(&draft.text);
        self.note_unsaved();
        // The old draft goes only once the new one is written.
        if self.autosave(text).drafts.flush().is_ok() {
            drafts::discard(&draft.path);
        }
    }
}
