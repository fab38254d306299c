//! Reading and writing files, for the explorer and the commands alike.

pub(crate) mod examples;
mod parallel;
pub(crate) mod trial;
mod write;

pub(crate) use parallel::on_all_cores;
pub(crate) use write::write_safely;

use crate::budget::{Budget, Stop};
use crate::grammar::spelling::visible;
use crate::notation::{self, DecodeError, Dialect, MAX_FILE_BYTES, Storage};
use crate::notation::{Detected, Hints, Reading, Request};
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// The largest input file that a command reads.
pub(crate) const MAX_DOCUMENT_BYTES: usize = 1 << 30;

/// A longer chain of symbolic links is taken for a loop, as Linux takes it.
const MAX_LINKS: usize = 40;

#[derive(Debug, thiserror::Error)]
pub(crate) enum ReadError {
    #[error("there is no such file; check the name")]
    Missing,
    #[error("this is a directory; name a file in it")]
    Directory,
    #[error("this file is larger than the limit of {} MB", .0 >> 20)]
    TooLarge(usize),
    #[error(transparent)]
    Decode(#[from] DecodeError),
    #[error("this file cannot be read: {0}")]
    Io(#[from] io::Error),
}

/// A path for a message.
pub(crate) fn shown(path: &Path) -> String {
    visible(&path.to_string_lossy()).into_owned()
}

pub(crate) fn read_limited(source: impl Read, limit: usize) -> Result<Vec<u8>, ReadError> {
    let mut bytes = Vec::new();
    source.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit {
        Err(ReadError::TooLarge(limit))
    } else {
        Ok(bytes)
    }
}

pub(crate) fn read_bytes(path: &Path, limit: usize) -> Result<Vec<u8>, ReadError> {
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(ReadError::Missing),
        Ok(about) if about.is_dir() => Err(ReadError::Directory),
        Ok(about) if about.len() > limit as u64 => Err(ReadError::TooLarge(limit)),
        _ => read_limited(File::open(path)?, limit),
    }
}

pub(crate) fn read_text(path: &Path) -> Result<(String, Storage), ReadError> {
    Ok(notation::decode(&read_bytes(path, MAX_FILE_BYTES)?)?)
}

/// The files that a path with wildcards names, from a folder, in order. A path without any is taken
/// as it is, so that reading it says what is wrong.
fn matching(folder: &Path, pattern: &str) -> Vec<PathBuf> {
    let plain = folder.join(pattern);
    if !pattern.contains(['*', '?', '[']) || plain.exists() {
        return vec![plain];
    }
    let escaped = Path::new(&glob::Pattern::escape(&folder.to_string_lossy())).join(pattern);
    // As in a shell, a wildcard matches no hidden file, such as an editor's swap file.
    let options = glob::MatchOptions {
        require_literal_leading_dot: true,
        ..glob::MatchOptions::new()
    };
    let found = glob::glob_with(&escaped.to_string_lossy(), options)
        .into_iter()
        .flatten()
        .flatten();
    // `good/*` is not meant to match the snapshots beside the examples.
    let is_snapshot = |path: &Path| {
        extension(Some(path)) == Some(examples::SNAPSHOT_EXTENSION)
            && path.with_extension("").is_file()
    };
    found
        .filter(|path| path.is_file() && !is_snapshot(path))
        .collect()
}

pub(crate) fn read_document(path: &Path, limit: usize) -> Result<String, ReadError> {
    Ok(notation::decode_document(&read_bytes(path, limit)?)?.0)
}

fn extension(path: Option<&Path>) -> Option<&str> {
    path?.extension()?.to_str()
}

pub(crate) fn detect(text: &str, path: Option<&Path>) -> Dialect {
    Dialect::detect(text, extension(path))
}

/// Reads the grammar in the text of a file, and the files beside it that it names. Without a
/// `dialect`, that is detected.
pub(crate) fn read_grammar(
    text: &str,
    path: Option<&Path>,
    dialect: Option<Dialect>,
    hints: &Hints,
    budget: &Budget,
) -> Result<Reading, Stop> {
    let folder = path.map_or(Path::new("."), parent);
    let open = |name: &str| match hints.edited_files.iter().find(|(edited, _)| edited == name) {
        Some((_, text)) => Ok(text.to_string()),
        None => read_text(&folder.join(name))
            .map(|(text, _)| text)
            .map_err(|error| error.to_string()),
    };
    let mut hints = Hints {
        count_failures: Some(examples::count_failures),
        ..hints.clone()
    };
    // The user names files from where they are, and a reader from the folder of the grammar.
    for name in hints
        .bindings
        .iter_mut()
        .map(|it| &mut it.file)
        .chain(&mut hints.scanner)
    {
        *name = seen_from(folder, Path::new(name))
            .to_string_lossy()
            .into_owned();
    }
    let request = Request {
        open: &open,
        hints: &hints,
        // A text without a file is a sample, or has been typed in the explorer.
        is_own_file: extension(path).map_or(path.is_none_or(|it| it == Path::new("-")), |it| {
            it == "gram"
        }),
        budget,
    };
    if let Some(dialect) = dialect {
        return notation::read_within(text, dialect, request);
    }
    let Detected { dialect, reason } = Detected::in_text(text, extension(path));
    let mut reading = notation::read_within(text, dialect, request)?;
    reading.explain_choice(reason);
    Ok(reading)
}

/// The flex files beside a grammar. One with the grammar's own name comes first.
pub(crate) fn scanners_beside(grammar: &Path) -> Vec<PathBuf> {
    let folder = grammar.parent().unwrap_or(Path::new(""));
    let mut found: Vec<PathBuf> = ["*.l", "*.ll", "*.lex", "*.flex"]
        .iter()
        .flat_map(|it| matching(folder, it))
        .collect();
    found.sort_by_key(|path| path.file_stem() != grammar.file_stem());
    found
}

/// The file that a chain of symbolic links ends at, whether or not it exists.
pub(crate) fn follow_links(path: &Path) -> PathBuf {
    let next = |path: &PathBuf| Some(parent(path).join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), next)
        .take(MAX_LINKS)
        .last()
        .unwrap_or_default()
}

pub(crate) fn parent(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// A path as a file in `folder` would name it.
pub(crate) fn seen_from(folder: &Path, path: &Path) -> PathBuf {
    let whole = |path: &Path| {
        let in_real_folder =
            || Ok(fs::canonicalize(parent(path))?.join(path.file_name().unwrap_or_default()));
        fs::canonicalize(Path::new(".").join(path))
            .or_else(|_| in_real_folder())
            .unwrap_or_else(|_: io::Error| path.to_owned())
    };
    let (folder, path) = (whole(folder), whole(path));
    let shared = folder
        .iter()
        .zip(&path)
        .take_while(|(one, other)| one == other)
        .count();
    let ups = folder.iter().skip(shared).map(|_| "..".as_ref());
    ups.chain(path.iter().skip(shared)).collect()
}
