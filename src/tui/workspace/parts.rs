//! The further files of a grammar, such as its lexer. Each is a document like the first, with its own
//! undo, draft and save.

use super::context::Context;
use super::document::Document;
use super::message::{Outbox, Text};
use super::state::Workspace;
use crate::notation::{Diagnostic, Role, Site, Span};
use crate::tui::paint::{Revision, Shift};
use std::sync::Arc;

pub struct Part {
    /// Its path from the folder of the grammar.
    pub name: String,
    pub document: Document,
    /// Until it is edited, the reader takes it from the disk. Opening it thus needs no new reading.
    as_opened: Revision,
}

impl Workspace {
    /// Opens the files that the last reading has read. None is closed again, so that neither an edit
    /// nor its undo is lost while the line that names the file is being changed.
    pub(super) fn open_parts(&mut self, out: &mut Outbox) {
        let Some(revised) = self.analysis.text.current().cloned() else {
            return;
        };
        for file in revised.reading.source.files() {
            let path = self.document.folder().join(&file.name);
            if self.parts.iter().any(|part| part.name == file.name) || self.open_as(&path).is_some()
            {
                continue;
            }
            // The reader has said so if the file cannot be read.
            let Ok(document) = Document::open(&path, None) else {
                continue;
            };
            let text = Text::Part(self.parts.len());
            self.parts.push(Part {
                name: file.name.clone(),
                as_opened: document.editor.revision(),
                document,
            });
            if self.autosaves.len() <= text.number() {
                self.add_autosave("drafts");
            }
            self.offer_draft(text, false, out);
        }
    }

    /// The texts that the reader is to take in place of the files.
    pub(super) fn edited_parts(&self) -> Vec<(String, Arc<str>)> {
        let edited = self
            .parts
            .iter()
            .filter(|part| part.document.editor.revision() != part.as_opened);
        edited
            .map(|part| (part.name.clone(), part.document.editor.text().clone()))
            .collect()
    }

    /// The texts of the files as they were last saved.
    pub(super) fn saved_parts(&self) -> Vec<(String, Arc<str>)> {
        self.parts
            .iter()
            .map(|part| (part.name.clone(), part.document.saved_text().clone()))
            .collect()
    }

    /// Every open text, in the order in which the user is asked about unsaved edits.
    pub fn texts(&self) -> Vec<Text> {
        let parts = (0..self.parts.len()).map(Text::Part);
        [Text::Grammar]
            .into_iter()
            .chain(parts)
            .chain([Text::Input])
            .collect()
    }
}

/// What the last reading found in one file.
pub struct FileReading<'a> {
    pub roles: &'a [(Span, Role)],
    pub diagnostics: &'a [Diagnostic],
    /// From the text that was read to the text as it is now.
    pub shift: Shift,
}

impl<'a> Context<'a> {
    pub fn document_of(&self, text: Text) -> &'a Document {
        match text {
            Text::Grammar => self.document,
            Text::Part(number) => &self.parts[number].document,
            Text::Input => self.input_document,
        }
    }

    /// The file that the Grammar pane shows.
    pub fn shown_document(&self) -> &'a Document {
        self.document_of(self.shown)
    }

    /// The files of the grammar.
    pub fn grammar_texts(&self) -> impl Iterator<Item = Text> + use<> {
        [Text::Grammar]
            .into_iter()
            .chain((0..self.parts.len()).map(Text::Part))
    }

    /// The name that a [`Site`] has for a file of the grammar.
    pub fn file_of(&self, text: Text) -> Option<&'a str> {
        if let Text::Part(number) = text {
            Some(&self.parts[number].name)
        } else {
            None
        }
    }

    pub fn text_of(&self, site: &Site) -> Option<Text> {
        self.grammar_texts()
            .find(|&text| self.file_of(text) == site.file)
    }

    pub fn reading_of(&self, text: Text) -> Option<FileReading<'a>> {
        let read = self.analysis.text.latest()?;
        let (old, roles, diagnostics) = match self.file_of(text) {
            None => (&read.text, &read.reading.roles, &read.reading.diagnostics),
            Some(name) => {
                let file = read
                    .reading
                    .source
                    .files()
                    .iter()
                    .find(|file| file.name == name)?;
                (&file.text, &file.roles, &file.diagnostics)
            }
        };
        let new = self.document_of(text).editor.text();
        let is_current = self.analysis.text.current().is_some() && old.len() == new.len();
        Some(FileReading {
            roles,
            diagnostics,
            shift: Shift::new(old, new, is_current),
        })
    }
}
