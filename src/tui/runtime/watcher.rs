//! Hears of changes to the open file and to the configuration.
//!
//! Editors save by renaming, so it watches directories and not files. For a link it also watches
//! the directory of the target, and for a directory that does not exist yet, the nearest one above.

use super::Wake;
use super::poller::PathPoller;
use crate::files;
use notify::{EventKindMask, RecommendedWatcher, RecursiveMode};
use notify_debouncer_mini::{
    Config, DebounceEventResult, DebouncedEventBatch, Debouncer, new_debouncer_opt,
};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

/// Long enough for the writes of one save, and short enough to feel immediate.
const QUIET: Duration = Duration::from_millis(15);

pub struct Watcher {
    debouncer: Option<Debouncer<RecommendedWatcher>>,
    poller: PathPoller,
    folders: BTreeSet<PathBuf>,
    /// The entries of those folders that matter.
    entries: Arc<Mutex<BTreeSet<PathBuf>>>,
}

/// The nearest existing directory above a path, and its entry that leads there.
fn anchor(path: &Path) -> Option<(PathBuf, PathBuf)> {
    std::path::absolute(path)
        .ok()?
        .ancestors()
        .find_map(|entry| {
            let folder = entry.parent()?.canonicalize().ok()?;
            Some((folder.clone(), folder.join(entry.file_name()?)))
        })
}

impl Watcher {
    pub fn new(changed: Wake) -> Self {
        let entries: Arc<Mutex<BTreeSet<PathBuf>>> = Arc::default();
        let wanted = entries.clone();
        let poller = PathPoller::new(changed.clone());
        // Opening a file is an event too, and would make each reload cause the next.
        let config = Config::default()
            .with_timeout(QUIET)
            .with_notify_config(notify::Config::default().with_event_kinds(EventKindMask::CORE));
        let debouncer = new_debouncer_opt(config, move |batch: DebounceEventResult| {
            let matters = |path: &Path| {
                wanted
                    .lock()
                    .is_ok_and(|wanted| wanted.iter().any(|entry| entry.starts_with(path)))
            };
            // After an error, anything may have changed.
            let may_matter = match batch {
                Ok(DebouncedEventBatch::Events(events)) => {
                    events.iter().any(|event| matters(&event.path))
                }
                _ => true,
            };
            if may_matter {
                changed();
            }
        });
        Watcher {
            debouncer: debouncer.ok(),
            poller,
            folders: BTreeSet::new(),
            entries,
        }
    }

    /// Watches these files and no others, and says whether that worked.
    pub fn follow(&mut self, paths: &[PathBuf]) -> bool {
        self.poller.follow(paths);
        let Some(watcher) = self.debouncer.as_mut().map(Debouncer::watcher) else {
            return false;
        };
        let anchors = paths
            .iter()
            .flat_map(|path| [anchor(path), anchor(&files::follow_links(path))])
            .flatten();
        let (folders, entries): (BTreeSet<PathBuf>, BTreeSet<PathBuf>) = anchors.unzip();
        if let Ok(mut shared) = self.entries.lock() {
            *shared = entries;
        }
        // A folder that is gone is no longer watched anyway.
        self.folders
            .difference(&folders)
            .for_each(|old| drop(watcher.unwatch(old)));
        // Watching again is harmless, and needed where a folder was replaced.
        let failures = folders
            .iter()
            .filter(|folder| watcher.watch(folder, RecursiveMode::NonRecursive).is_err())
            .count();
        self.folders = folders;
        failures == 0
    }
}
