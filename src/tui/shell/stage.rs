//! The components, and which of them are where.

use super::focus::Focus;
use super::layout::{self, Arrangement, Candidate};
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

    /// In the order of Tab.
    pub fn panes(&self) -> Vec<PaneId> {
        self.present()
            .map(Component::about)
            .filter(|about| about.spot != Spot::Screen)
            .map(|about| about.id)
            .collect()
    }

    pub fn go_to(&mut self, id: PaneId) {
        if let Some(about) = self.find(|about| about.id == id) {
            self.focus.go_to(&about);
        }
    }

    /// The pane that had the focus last, of those that are not text.
    pub fn latest_result(&self) -> Option<PaneId> {
        self.panes()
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
        if self.get(self.focus.pane).is_none() {
            self.go_to(PaneId::INPUT);
        }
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
            }
        };
        let mut candidates: Vec<Candidate> = self.present().map(candidate).collect();
        candidates.sort_by_key(|candidate| self.focus.rank(candidate.id));
        self.arrangement = layout::arrange(screen, &self.focus, &candidates);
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
