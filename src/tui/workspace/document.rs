//! The open grammar or input: its text, where it came from, and what the disk held when it was last
//! seen.

use crate::files::{self, ReadError};
use crate::notation::{self, Diagnostic, Dialect, MAX_FILE_BYTES, Storage};
use crate::present::advice;
use crate::present::rich::{Line, Tone};
use crate::samples::Sample;
use crate::tui::paint::Editor;
use crate::tui::runtime::origin::Origin;
use std::path::Path;
use std::sync::Arc;

/// The name of an input that has no file.
const SCRATCH: &str = "input";

/// A file as the editor shows it.
#[derive(Clone)]
pub struct Contents {
    pub bytes: Vec<u8>,
    pub text: String,
    pub storage: Storage,
    /// Whether the file is JFLAP's XML, and the text its rules in the `.gram` notation.
    pub converted: bool,
}

/// The rules of a JFLAP file in the `.gram` notation, under comments that say what was noticed.
fn converted(xml: &str) -> Result<String, String> {
    let reading = notation::read(xml, Dialect::Jflap);
    let remark =
        |diagnostic: &Diagnostic| format!("{}; {}", diagnostic.message, advice::help(diagnostic));
    let Some(grammar) = &reading.grammar else {
        return Err(reading.first_error().map(remark).unwrap_or_default());
    };
    let comment = |diagnostic: &Diagnostic| {
        format!(
            "# {}: {}\n",
            diagnostic.severity.name(),
            remark(diagnostic).replace('\n', " ")
        )
    };
    let comments: String = reading.diagnostics.iter().map(comment).collect();
    Ok(format!("{comments}{grammar}"))
}

impl Contents {
    pub fn of(
        bytes: Vec<u8>,
        path: Option<&Path>,
        dialect: Option<Dialect>,
    ) -> Result<Self, String> {
        let (text, storage) = notation::decode(&bytes).map_err(|error| error.to_string())?;
        let is_jflap = match dialect {
            Some(dialect) => dialect == Dialect::Jflap,
            None => {
                text.trim_start().starts_with('<') && files::detect(&text, path) == Dialect::Jflap
            }
        };
        if is_jflap {
            return Ok(Contents {
                bytes,
                text: converted(&text)?,
                storage: Storage::default(),
                converted: true,
            });
        }
        Ok(Contents {
            bytes,
            text,
            storage,
            converted: false,
        })
    }

    /// `None` where there is no such file.
    pub fn of_input(bytes: Vec<u8>) -> Result<Self, String> {
        let (text, storage) =
            notation::decode_document(&bytes).map_err(|error| error.to_string())?;
        Ok(Contents {
            bytes,
            text,
            storage,
            converted: false,
        })
    }

    /// `None` where there is no such file.
    fn read(
        path: &Path,
        decode: impl FnOnce(Vec<u8>) -> Result<Self, String>,
    ) -> Result<Option<Self>, String> {
        let outcome = match files::read_bytes(path, MAX_FILE_BYTES) {
            Ok(bytes) => decode(bytes).map(Some),
            Err(ReadError::Missing) => Ok(None),
            Err(error) => Err(error.to_string()),
        };
        outcome.map_err(|why| format!("{}: {why}", files::shown(path)))
    }
}

pub struct Document {
    pub origin: Origin,
    pub editor: Editor,
    pub storage: Storage,
    pub converted: bool,
    /// The directives that the user has chosen, for a file that has no place for them.
    pub assumed: Vec<String>,
    /// The text that needs no saving.
    saved: Arc<str>,
    /// The bytes that `saved` came from or went to, or `None` while there is no file.
    pub disk: Option<Vec<u8>>,
    /// Bytes on disk that differ from those, and that the user has been told about.
    pub conflict: Option<Vec<u8>>,
    /// Whether the file was there and is no more.
    pub vanished: bool,
    /// Whether it is a typed input, which nobody expects to be asked about on leaving.
    is_scratch: bool,
}

impl Document {
    pub fn new(origin: Origin, contents: Option<Contents>) -> Self {
        let editor = Editor::new(contents.as_ref().map_or("", |contents| &contents.text));
        Document {
            origin,
            storage: contents
                .as_ref()
                .map(|contents| contents.storage)
                .unwrap_or_default(),
            converted: contents.as_ref().is_some_and(|contents| contents.converted),
            saved: editor.text().clone(),
            editor,
            disk: contents.map(|contents| contents.bytes),
            conflict: None,
            assumed: Vec::new(),
            vanished: false,
            is_scratch: false,
        }
    }

    pub fn sample(sample: &Sample) -> Self {
        Document::new(
            Origin::Unnamed(sample.name.to_owned()),
            Contents::of(sample.text.into(), None, None).ok(),
        )
    }

    pub fn open(path: &Path, dialect: Option<Dialect>) -> Result<Self, String> {
        let contents = Contents::read(path, |bytes| Contents::of(bytes, Some(path), dialect))?;
        Ok(Document::new(Origin::File(path.to_owned()), contents))
    }

    pub fn open_input(path: &Path) -> Result<Self, String> {
        let contents = Contents::read(path, Contents::of_input)?;
        Ok(Document::new(Origin::File(path.to_owned()), contents))
    }

    /// An input that has no file.
    pub fn typed(text: &str) -> Self {
        let mut document = Document::new(Origin::Unnamed(SCRATCH.to_owned()), None);
        document.editor = Editor::new(text);
        document.is_scratch = true;
        if !document.is_page() {
            document.editor.go_to(usize::MAX, false);
        }
        document
    }

    /// Whether it is shown as lines with numbers, and not as one string.
    pub fn is_page(&self) -> bool {
        self.path().is_some() || self.editor.lines().len() > 1
    }

    pub fn saved_text(&self) -> &Arc<str> {
        &self.saved
    }

    pub fn path(&self) -> Option<&Path> {
        if let Origin::File(path) = &self.origin {
            Some(path)
        } else {
            None
        }
    }

    /// The file that the text can be saved to as it is.
    pub fn own_path(&self) -> Option<&Path> {
        if self.converted { None } else { self.path() }
    }

    /// The folder that relative names are looked for in.
    pub fn folder(&self) -> &Path {
        self.path().and_then(Path::parent).unwrap_or(Path::new(""))
    }

    pub fn name(&self) -> String {
        match &self.origin {
            Origin::File(path) => files::shown(path.file_name().map_or(path, Path::new)),
            Origin::Unnamed(name) => name.clone(),
        }
    }

    /// The path without its extension, for naming other files after it.
    pub fn stem(&self) -> String {
        let stem = self
            .path()
            .and_then(Path::file_stem)
            .map_or_else(|| self.name().into(), ToOwned::to_owned);
        self.folder().join(stem).to_string_lossy().into_owned()
    }

    /// Whether quitting now would lose text.
    pub fn is_dirty(&self) -> bool {
        !self.is_scratch && (self.vanished || self.is_edited())
    }

    pub fn is_edited(&self) -> bool {
        !Arc::ptr_eq(self.editor.text(), &self.saved) && *self.editor.text() != self.saved
    }

    /// How the text stands to its file, if that calls for attention.
    pub fn alarm(&self) -> Option<Line> {
        if self.conflict.is_some() {
            Some(Line::of("changed on disk", Tone::Bad))
        } else if self.vanished {
            Some(Line::of("gone from disk", Tone::Bad))
        } else {
            self.is_dirty().then(|| Line::of("● unsaved", Tone::Doubt))
        }
    }

    pub fn state(&self, is_polling: bool) -> Line {
        self.alarm().unwrap_or_else(|| match &self.origin {
            Origin::Unnamed(name) if name == "stdin" => Line::default(),
            Origin::Unnamed(_) => Line::dim("sample"),
            Origin::File(_) if self.disk.is_none() => Line::dim("new file"),
            Origin::File(_) if is_polling => Line::dim("polling"),
            Origin::File(_) => Line::dim("watching"),
        })
    }

    /// Takes the file's text, as an edit that can be undone.
    pub fn reload(&mut self, contents: Contents) {
        self.editor.set(&contents.text);
        self.storage = contents.storage;
        self.converted = contents.converted;
        self.mark_saved(contents.bytes);
    }

    pub fn mark_saved(&mut self, bytes: Vec<u8>) {
        self.saved = self.editor.text().clone();
        self.disk = Some(bytes);
        self.conflict = None;
        self.vanished = false;
        self.is_scratch = false;
    }
}
