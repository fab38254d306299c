//! Unsaved text, kept in the user's state directory in case the program does not end well.
//!
//! A draft is one line of JSON that says whose it is, and then the text as it stands. Each process
//! has its own file, and holds a lock on a second one for as long as it lives, so that its draft is
//! not offered to others.

use super::origin::Origin;
use crate::files;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

#[derive(serde::Serialize, serde::Deserialize)]
struct Header {
    version: u32,
    file: Option<String>,
    name: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Draft {
    pub path: PathBuf,
    pub origin: Origin,
    pub text: String,
}

#[derive(Clone)]
pub struct Unsaved {
    pub origin: Origin,
    pub text: Arc<str>,
}

pub struct Drafts {
    path: Option<PathBuf>,
    unsaved: Mutex<Option<Unsaved>>,
    /// Held while writing. It has the lock file once there has been a draft.
    writing: Mutex<Option<File>>,
}

/// Those of every open text. A signal or a panic sees the ones that are added later too.
#[derive(Clone, Default)]
pub struct AllDrafts(Arc<Mutex<Vec<Arc<Drafts>>>>);

impl AllDrafts {
    pub fn add(&self, drafts: Arc<Drafts>) {
        lock(&self.0).push(drafts);
    }

    /// Writes each draft, and gives its path if there is one.
    pub fn flush(&self) -> Vec<std::io::Result<Option<PathBuf>>> {
        let all = lock(&self.0).clone();
        all.iter()
            .map(|drafts| Ok(drafts.flush()?.map(PathBuf::from)))
            .collect()
    }
}

/// A panic elsewhere must not keep the draft from being written.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Drafts {
    pub fn new(folder: Option<PathBuf>) -> Self {
        let now = SystemTime::UNIX_EPOCH
            .elapsed()
            .unwrap_or_default()
            .as_micros();
        // Two files of a grammar may be opened within one tick of the clock.
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let name = format!(
            "{now}-{}-{}.draft",
            std::process::id(),
            MADE.fetch_add(1, Relaxed)
        );
        let path = folder.map(|folder| folder.join(name));
        Drafts {
            path,
            unsaved: Mutex::new(None),
            writing: Mutex::new(None),
        }
    }

    /// Says what is unsaved now. That costs nothing until [`flush`](Self::flush).
    pub fn set(&self, unsaved: Option<Unsaved>) {
        *lock(&self.unsaved) = unsaved;
    }

    /// Writes the draft, or removes it if nothing is unsaved. Gives its path if there is one.
    pub fn flush(&self) -> std::io::Result<Option<&Path>> {
        let Some(path) = &self.path else {
            return Ok(None);
        };
        let mut held = lock(&self.writing);
        let Some(Unsaved { origin, text }) = lock(&self.unsaved).clone() else {
            if held.take().is_some() {
                discard(path);
            }
            return Ok(None);
        };
        if held.is_none() {
            let mut folder = fs::DirBuilder::new();
            #[cfg(unix)]
            std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
            folder.recursive(true).create(files::parent(path))?;
            // Where the file system has no locks, the draft is merely offered too eagerly.
            held.insert(File::create(path.with_extension("lock"))?)
                .try_lock()
                .ok();
        }
        let header = match origin.absolute() {
            Origin::File(file) => Header {
                version: 1,
                file: Some(file.to_string_lossy().into_owned()),
                name: None,
            },
            Origin::Unnamed(name) => Header {
                version: 1,
                file: None,
                name: Some(name),
            },
        };
        files::write_safely(
            path,
            format!("{}\n{text}", serde_json::to_string(&header)?).as_bytes(),
        )?;
        Ok(Some(path))
    }

    /// The drafts that processes have left behind, newest first.
    pub fn abandoned(&self) -> Vec<Draft> {
        let entries = self
            .path
            .iter()
            .flat_map(|own| fs::read_dir(files::parent(own)))
            .flatten()
            .flatten();
        let mut paths: Vec<PathBuf> = entries
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|it| it == "draft"))
            .collect();
        paths.sort_by(|a, b| b.cmp(a));
        let is_live = |path: &Path| {
            File::open(path.with_extension("lock"))
                .is_ok_and(|file| matches!(file.try_lock(), Err(fs::TryLockError::WouldBlock)))
        };
        let read = |path: PathBuf| {
            let contents = fs::read_to_string(&path).ok()?;
            let (header, text) = contents.split_once('\n')?;
            let header: Header = serde_json::from_str(header).ok()?;
            let origin = header
                .file
                .map(|file| Origin::File(file.into()))
                .or(header.name.map(Origin::Unnamed))?;
            Some(Draft {
                path,
                origin,
                text: text.to_owned(),
            })
        };
        paths
            .into_iter()
            .filter(|path| Some(path) != self.path.as_ref() && !is_live(path))
            .filter_map(read)
            .collect()
    }
}

/// A draft that cannot be removed is only offered again.
pub fn discard(path: &Path) {
    fs::remove_file(path).ok();
    fs::remove_file(path.with_extension("lock")).ok();
}
