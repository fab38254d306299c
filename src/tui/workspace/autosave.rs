//! Decides when unsaved text is written to its draft.

use super::document::Document;
use crate::tui::paint::Revision;
use crate::tui::runtime::drafts::{AllDrafts, Drafts, Unsaved};
use crate::tui::runtime::worker::{Slot, Workers};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// Unsaved text reaches its draft this long after an edit.
const DELAY: Duration = Duration::from_millis(300);

pub struct Autosave {
    pub drafts: Arc<Drafts>,
    /// The revision that the draft should hold, or `None` if nothing is unsaved.
    wanted: Option<Revision>,
    due: Option<Instant>,
    /// What was wanted when it was last due.
    released: Option<Revision>,
    job: Slot<Option<Revision>, Result<(), String>>,
    has_complained: bool,
}

impl Autosave {
    pub fn new(folder: Option<PathBuf>, all: &AllDrafts) -> Self {
        let drafts = Arc::new(Drafts::new(folder));
        all.add(drafts.clone());
        Autosave {
            drafts,
            wanted: None,
            due: None,
            released: None,
            job: Slot::default(),
            has_complained: false,
        }
    }

    /// Keeps the draft that a signal or a panic would write up to date.
    pub fn note(&mut self, unsaved: Option<&Document>) {
        let wanted = unsaved.map(|document| document.editor.revision());
        if wanted == self.wanted {
            return;
        }
        self.wanted = wanted;
        self.drafts.set(unsaved.map(|document| Unsaved {
            origin: document.origin.clone(),
            text: document.editor.text().clone(),
        }));
        let delay = if wanted.is_some() {
            DELAY
        } else {
            Duration::ZERO
        };
        self.due.get_or_insert_with(|| Instant::now() + delay);
    }

    pub fn next_tick(&self) -> Option<Instant> {
        self.due
    }

    pub fn tick(&mut self, now: Instant) {
        if self.due.take_if(|due| *due <= now).is_some() {
            self.released = self.wanted;
        }
    }

    /// Has the draft written. The first time that fails, gives the reason.
    pub fn sync(&mut self, workers: &Workers) -> Option<String> {
        let drafts = self.drafts.clone();
        let flush = move |_: &_| drafts.flush().map(drop).map_err(|error| error.to_string());
        let flushed = self
            .job
            .want(workers, "keeping a draft", self.released, flush)?;
        let why = flushed.as_ref().err()?;
        if self.has_complained {
            return None;
        }
        self.has_complained = true;
        Some(why.clone())
    }
}
