//! The open grammar: its text, where it came from, and what the disk held when it was last seen.

use super::editor::Editor;
use crate::files::{self, ReadError};
use crate::notation::{self, Dialect, MAX_FILE_BYTES, Storage};
use crate::samples::Sample;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    File(PathBuf),
    /// A built-in sample, or standard input. It is saved under a new name.
    Unnamed(String),
}

/// A file as the editor shows it.
#[derive(Clone)]
pub(super) struct Contents {
    pub bytes: Vec<u8>,
    pub text: String,
    pub storage: Storage,
    /// Whether the file is JFLAP's XML, and the text its rules in the `.gram` notation.
    pub converted: bool,
}

impl Contents {
    pub fn of(bytes: Vec<u8>, path: Option<&Path>, dialect: Option<Dialect>) -> Result<Self, String> {
        let (text, storage) = notation::decode(&bytes).map_err(|error| error.to_string())?;
        let is_xml = text.trim_start().starts_with('<') && files::detect(&text, path) == Dialect::Jflap;
        if !dialect.map_or(is_xml, |dialect| dialect == Dialect::Jflap) {
            return Ok(Contents { bytes, text, storage, converted: false });
        }
        let reading = notation::read(&text, Dialect::Jflap);
        let remark = |diagnostic: &notation::Diagnostic| format!("{}; {}", diagnostic.message, diagnostic.help);
        let grammar = reading.grammar.as_ref().ok_or_else(|| reading.first_error().map(remark).unwrap_or_default())?;
        let remarks: String = reading
            .diagnostics
            .iter()
            .map(|it| format!("# {}: {}\n", it.severity.name(), remark(it).replace('\n', " ")))
            .collect();
        Ok(Contents { bytes, text: format!("{remarks}{grammar}"), storage: Storage::default(), converted: true })
    }

    /// `None` where there is no such file.
    pub fn read(path: &Path, dialect: Option<Dialect>) -> Result<Option<Self>, String> {
        match files::read_bytes(path, MAX_FILE_BYTES) {
            Ok(bytes) => Contents::of(bytes, Some(path), dialect).map(Some),
            Err(ReadError::Missing) => Ok(None),
            Err(error) => Err(error.to_string()),
        }
    }
}

pub(super) struct Document {
    pub origin: Origin,
    pub editor: Editor,
    pub storage: Storage,
    pub converted: bool,
    /// The text that needs no saving.
    pub saved: Arc<str>,
    /// The bytes that `saved` came from or went to, or `None` while there is no file.
    pub disk: Option<Vec<u8>>,
    /// Bytes on disk that differ from those, and that the user has been told about.
    pub conflict: Option<Vec<u8>>,
    /// Whether the file was there and is no more.
    pub vanished: bool,
}

impl Document {
    pub fn new(origin: Origin, contents: Option<Contents>) -> Self {
        let editor = Editor::new(contents.as_ref().map_or("", |contents| &contents.text));
        let (storage, converted) =
            contents.as_ref().map_or_else(Default::default, |contents| (contents.storage, contents.converted));
        let (saved, disk) = (editor.text().clone(), contents.map(|contents| contents.bytes));
        Document { origin, editor, storage, converted, saved, disk, conflict: None, vanished: false }
    }

    pub fn sample(sample: &Sample) -> Self {
        Document::new(Origin::Unnamed(sample.name.to_owned()), Contents::of(sample.text.into(), None, None).ok())
    }

    pub fn open(path: &Path, dialect: Option<Dialect>) -> Result<Self, String> {
        let contents = Contents::read(path, dialect).map_err(|why| format!("{}: {why}", files::shown(path)))?;
        Ok(Document::new(Origin::File(path.to_owned()), contents))
    }

    pub fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.origin { Some(path) } else { None }
    }

    pub fn name(&self) -> String {
        match &self.origin {
            Origin::File(path) => files::shown(path.file_name().map_or(path, Path::new)),
            Origin::Unnamed(name) => name.clone(),
        }
    }

    /// The name without its extension, for naming other files after it.
    pub fn stem(&self) -> String {
        let stem = self
            .path()
            .and_then(Path::file_stem)
            .map_or_else(|| self.name(), |stem| stem.to_string_lossy().into_owned());
        self.path().and_then(Path::parent).unwrap_or(Path::new("")).join(stem).to_string_lossy().into_owned()
    }

    /// Whether quitting now would lose text.
    pub fn is_dirty(&self) -> bool {
        self.vanished || self.is_edited()
    }

    pub fn is_edited(&self) -> bool {
        !Arc::ptr_eq(self.editor.text(), &self.saved) && *self.editor.text() != self.saved
    }

    /// Takes the file's text, as an edit that can be undone.
    pub fn reload(&mut self, contents: Contents) {
        self.editor.set(&contents.text);
        (self.storage, self.converted) = (contents.storage, contents.converted);
        self.mark_saved(contents.bytes);
    }

    pub fn mark_saved(&mut self, bytes: Vec<u8>) {
        (self.saved, self.disk, self.conflict, self.vanished) = (self.editor.text().clone(), Some(bytes), None, false);
    }
}
