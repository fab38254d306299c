//! Opening files and samples, and offering drafts.

use super::ask::{Choice, Query};
use super::difference::{difference, legend};
use super::document::{Contents, Document};
use super::location::Location;
use super::message::{FileCommand, Message, Outbox};
use super::pane_id::PaneId;
use super::state::Workspace;
use crate::files;
use crate::notation::MAX_FILE_BYTES;
use crate::present::rich::Line;
use crate::samples::{SAMPLES, Sample};
use crate::tui::config::{Config, Options};
use crate::tui::paint::Editor;
use crate::tui::runtime::drafts::{self, Draft};
use crate::tui::runtime::origin::Origin;
use crate::tui::runtime::worker::Runner;
use std::path::Path;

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
        let workspace =
            Workspace::with_document(first_document(&options)?, options, config, runner);
        workspace.greet(out);
        // If the user asked for no file, a draft of any will do.
        workspace.offer_draft(workspace.options.file.is_none(), out);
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
                self.offer_draft(false, out);
            }
            Err(why) => out.complain(why),
        }
    }

    fn install(&mut self, document: Document, out: &mut Outbox) {
        // These flags were about the first file.
        self.options.dialect = None;
        self.options.start = None;
        self.document = document;
        self.input = Editor::new("");
        self.wants_example = true;
        self.analysis = Default::default();
        self.selection = Default::default();
        self.board = Default::default();
        out.send(Message::Restart);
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

    fn offer_draft(&self, of_any_document: bool, out: &mut Outbox) {
        let own = self.document.origin.absolute();
        for draft in self.keeper.drafts.abandoned() {
            let is_own = draft.origin == own;
            if is_own && draft.text == **self.document.editor.text() {
                drafts::discard(&draft.path);
            } else if is_own || of_any_document {
                let other = (!is_own).then(|| Box::new(document_of(&draft)));
                return out.send(self.ask_to_restore(draft, other));
            }
        }
    }

    fn ask_to_restore(&self, draft: Draft, other: Option<Box<Document>>) -> Query<Message> {
        let base = other.as_deref().unwrap_or(&self.document);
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
                FileCommand::Restore(draft, other),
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
        draft: &Draft,
        other: Option<Box<Document>>,
        out: &mut Outbox,
    ) {
        if let Some(document) = other {
            self.install(*document, out);
        }
        self.document.editor.set(&draft.text);
        self.note_unsaved();
        // The old draft goes only once the new one is written.
        if self.keeper.drafts.flush().is_ok() {
            drafts::discard(&draft.path);
        }
    }
}
