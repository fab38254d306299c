//! Looks at the watched files now and then, for the changes that no event reports: a link in the
//! path that is retargeted, a folder above that is replaced, a write through a hard link.
//!
//! A look asks the system about a few files and reads none. It wakes the explorer only on a change.

use super::Wake;
use std::fs::{self, Metadata};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, SystemTime};

const INTERVAL: Duration = Duration::from_secs(1);

/// It differs if a path leads to another file, or the file has been written.
#[derive(PartialEq)]
struct Stamp {
    identity: Option<Identity>,
    length: u64,
    modified: Option<SystemTime>,
}

/// The device and the inode.
type Identity = (u64, u64);

#[cfg(unix)]
fn identity(about: &Metadata) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    Some((about.dev(), about.ino()))
}

#[cfg(not(unix))]
fn identity(_: &Metadata) -> Option<Identity> {
    None
}

fn stamp(path: &Path) -> Option<Stamp> {
    let about = fs::metadata(path).ok()?;
    Some(Stamp {
        identity: identity(&about),
        length: about.len(),
        modified: about.modified().ok(),
    })
}

fn is_working_folder(path: &Path) -> bool {
    stamp(path).map(|stamp| stamp.identity) == stamp(Path::new(".")).map(|stamp| stamp.identity)
}

/// The working folder by the name that the user knows it by.
fn working_folder() -> Option<PathBuf> {
    let named = std::env::var_os("PWD")
        .map(PathBuf::from)
        .filter(|path| cfg!(unix) && path.is_absolute() && is_working_folder(path));
    named.or_else(|| std::env::current_dir().ok())
}

struct PolledPath {
    path: PathBuf,
    stamp: Option<Stamp>,
}

/// The looking ends when this is dropped.
pub struct PathPoller {
    seen: Arc<Mutex<Vec<PolledPath>>>,
}

impl PathPoller {
    pub fn new(changed: Wake) -> Self {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let shared = Arc::downgrade(&seen);
        let folder = working_folder();
        let look = move || {
            while let Some(seen) = shared.upgrade() {
                // A process stays in a folder that is deleted, though another may have its name.
                if let Some(folder) = &folder
                    && !is_working_folder(folder)
                {
                    std::env::set_current_dir(folder).ok();
                }
                if look_again(&mut seen.lock().unwrap_or_else(PoisonError::into_inner)) {
                    changed();
                }
                drop(seen);
                std::thread::sleep(INTERVAL);
            }
        };
        // Without the thread, events still report the usual changes.
        std::thread::Builder::new()
            .name("lookout".to_owned())
            .spawn(look)
            .ok();
        PathPoller { seen }
    }

    pub fn follow(&self, paths: &[PathBuf]) {
        let sightings = paths
            .iter()
            .map(|path| PolledPath {
                path: path.clone(),
                stamp: stamp(path),
            })
            .collect();
        *self.seen.lock().unwrap_or_else(PoisonError::into_inner) = sightings;
    }
}

/// Says whether anything has changed.
fn look_again(seen: &mut [PolledPath]) -> bool {
    let mut has_changed = false;
    for sighting in seen {
        let now = stamp(&sighting.path);
        has_changed |= now != sighting.stamp;
        sighting.stamp = now;
    }
    has_changed
}
