//! Where the user is, and where they have been.

use crate::tui::workspace::{About, PaneId, Spot};

pub struct Focus {
    pub pane: PaneId,
    /// The view that is open over the panes.
    pub view: Option<PaneId>,
    pub is_zoomed: bool,
    /// The panes that are not text. Most recently focused first.
    recent: Vec<PaneId>,
}

impl Focus {
    pub fn new(components: &[About]) -> Self {
        let mut panes: Vec<&About> = components
            .iter()
            .filter(|about| about.text.is_none() && about.spot != Spot::Screen)
            .collect();
        // The first Esc leads to a result, and not to the list beside the editor.
        panes.sort_by_key(|about| about.spot == Spot::UnderEditor);
        Focus {
            pane: PaneId::INPUT,
            view: None,
            is_zoomed: false,
            recent: panes.iter().map(|about| about.id).collect(),
        }
    }

    /// The component that gets the keys.
    pub fn active(&self) -> PaneId {
        self.view.unwrap_or(self.pane)
    }

    pub fn go_to(&mut self, about: &About) {
        if about.spot == Spot::Screen {
            self.view = Some(about.id);
            return;
        }
        if about.text.is_none() {
            self.prefer(about.id);
        }
        self.pane = about.id;
        self.view = None;
    }

    /// Counts a pane as the one that had the focus last.
    pub fn prefer(&mut self, id: PaneId) {
        self.recent.retain(|&other| other != id);
        self.recent.insert(0, id);
    }

    /// Lower for a pane that had the focus later. A text pane has no rank.
    pub fn rank(&self, id: PaneId) -> usize {
        self.recent
            .iter()
            .position(|&other| other == id)
            .unwrap_or(usize::MAX)
    }
}
