//! The components, and which of them are where.

use super::focus::Focus;
use super::layout::{self, Arrangement, Arranger, Candidate};
use super::plans::SET_ASIDE;
use super::registry;
use crate::grammar::Kind;
use crate::tui::config::{Action, Scope};
use crate::tui::workspace::{About, Component, Context, PaneId, Spot, Workspace};
use ratatui::layout::Rect;
use std::time::Instant;

pub struct Stage {
    components: Vec<Box<dyn Component>>,
    /// The kind of grammar that they were last arranged for.
    kind: Kind,
    is_document_layout: bool,
    pub focus: Focus,
    pub arrangement: Arrangement,
}

impl Stage {
    pub fn new() -> Self {
        let components = registry::components();
        let abouts: Vec<About> = components
            .iter()
            .map(|component| component.about())
            .collect();
        Stage {
            components,
            kind: Kind::ContextFree,
            is_document_layout: false,
            focus: Focus::new(&abouts),
            arrangement: Arrangement::default(),
        }
    }

    pub fn all(&self) -> Vec<About> {
        self.components
            .iter()
            .map(|component| component.about())
            .collect()
    }

    /// Those that are there for this kind of grammar.
    pub fn present(&self) -> impl Iterator<Item = &dyn Component> {
        self.components
            .iter()
            .map(Box::as_ref)
            .filter(|component| component.suits(self.kind))
    }

    pub fn find(&self, is_wanted: impl Fn(&About) -> bool) -> Option<About> {
        self.present().map(Component::about).find(is_wanted)
    }

    pub fn get(&self, id: PaneId) -> Option<&dyn Component> {
        self.present().find(|component| component.about().id == id)
    }

    pub fn get_mut(&mut self, id: PaneId) -> Option<&mut Box<dyn Component>> {
        self.components
            .iter_mut()
            .find(|component| component.suits(self.kind) && component.about().id == id)
    }

    /// The component that gets the keys.
    pub fn active(&self) -> Option<About> {
        self.get(self.focus.active()).map(Component::about)
    }

    /// The component that has these keys.
    pub fn owner(&self, scope: Scope) -> Option<About> {
        self.find(|about| about.keys.iter().any(|table| table.scope == scope))
    }

    /// The component that carries out this action from anywhere.
    pub fn taker(&self, action: Action) -> Option<About> {
        self.find(|about| about.anywhere.contains(&action))
    }

    /// All but the views, and those that are closed.
    pub fn panes(&self) -> Vec<PaneId> {
        let open = self
            .present()
            .filter(|component| component.is_open())
            .map(Component::about);
        open.filter(|about| about.spot != Spot::Screen)
            .map(|about| about.id)
            .collect()
    }

    /// Whether the layout shows a pane only while it has the focus.
    fn is_set_aside(&self, id: PaneId) -> bool {
        self.is_document_layout
            && self
                .find(|about| about.id == id)
                .is_some_and(|about| SET_ASIDE.contains(&about.spot))
    }

    /// The panes that Tab goes through.
    pub fn round(&self) -> Vec<PaneId> {
        let mut panes = self.panes();
        panes.retain(|&id| id == self.focus.pane || !self.is_set_aside(id));
        panes
    }

    pub fn go_to(&mut self, id: PaneId) {
        if let Some(about) = self.find(|about| about.id == id) {
            self.focus.go_to(&about);
        }
    }

    /// The pane that had the focus last, of those that are not text.
    pub fn latest_result(&self) -> Option<PaneId> {
        self.round()
            .into_iter()
            .min_by_key(|&id| self.focus.rank(id))
    }

    /// The scopes whose keys work now, the narrowest first.
    pub fn scopes(&self) -> [Scope; 3] {
        match self.active() {
            Some(About {
                scope,
                text: Some(_),
                ..
            }) => [scope, Scope::TEXT, Scope::EVERYWHERE],
            other => [
                other.map_or(Scope::BROWSING, |about| about.scope),
                Scope::BROWSING,
                Scope::EVERYWHERE,
            ],
        }
    }

    pub fn context<'a>(&self, workspace: &'a Workspace, id: PaneId) -> Context<'a> {
        let placed = self.arrangement.panes.iter().find(|placed| placed.id == id);
        Context {
            is_focused: self.focus.active() == id,
            is_zoomed: self.focus.is_zoomed,
            area: placed.map(|placed| placed.area).unwrap_or_default(),
            hidden_behind: placed.and_then(|placed| placed.hidden),
            ..workspace.context(self.focus.pane)
        }
    }

    pub fn arrange(&mut self, workspace: &Workspace, screen: Rect) {
        self.kind = workspace.analysis.kind();
        // The pane that had the focus may not be there for this kind of grammar.
        if !self.panes().contains(&self.focus.pane) {
            self.go_to(PaneId::INPUT);
        }
        if workspace.is_document_layout() && !self.is_document_layout {
            self.focus.prefer(PaneId::TREE);
        }
        self.is_document_layout = workspace.is_document_layout();
        let context = workspace.context(self.focus.pane);
        let candidate = |component: &dyn Component| {
            let About {
                id, spot, scope, ..
            } = component.about();
            Candidate {
                id,
                spot,
                title: scope.title,
                wants: component.wants(&context),
                gives_way: component.gives_way(&context),
                is_idle: component.is_idle(&context),
            }
        };
        let mut candidates: Vec<Candidate> = self
            .present()
            .filter(|component| component.is_open())
            .map(candidate)
            .collect();
        candidates.sort_by_key(|candidate| self.focus.rank(candidate.id));
        self.arrangement = layout::arrange(Arranger {
            screen,
            focus: &self.focus,
            candidates: &candidates,
            is_for_documents: self.is_document_layout,
            moved: &workspace.layout.borders,
        });
    }

    pub fn next_tick(&self) -> Option<Instant> {
        self.present().filter_map(Component::next_tick).min()
    }

    pub fn pause(&mut self) {
        for component in &mut self.components {
            component.pause();
        }
    }
}
