//! The Tree pane: one tree or two, drawn top-down or as an outline.

mod draw;
mod drawing;
mod pumping;
mod state;
mod trees;
mod viewport;

use crate::tui::workspace::{Topic, Want};
pub use drawing::Witness;
pub use state::TreePane;

use crate::export;
use crate::forest::Tree;
use crate::grammar::{Capability, Grammar, Kind};
use crate::language::Verdict;
use crate::present::layout::Shape;
use crate::present::pumping::NO_REPETITION;
use crate::tui::config::{Action, Command, KeyTable, Scope, key};
use crate::tui::paint::{Canvas, Target, moved};
use crate::tui::workspace::{
    About, Component, Context, Figure, Message, Outbox, PaneId, Posting, Spot, Subject, Wheel,
};
use drawing::DrawnTree;
use pumping::Pumped;

const SCOPE: Scope = Scope::new("Tree");
const KEYS: &[KeyTable] = &[KeyTable {
    scope: SCOPE,
    rows: &[
        key(Action::Next, "n ]", "Next tree").footer("next/previous"),
        key(Action::Previous, "N [", "Previous tree").footer("next/previous"),
        key(
            Action::SideBySide,
            "s",
            "Show this tree and the next side by side",
        )
        .footer("side by side"),
        key(
            Action::Fold,
            "space enter",
            "Fold or unfold the node, or go to where a shared one is drawn",
        )
        .footer("fold"),
        key(
            Action::Outline,
            "o",
            "Switch between the drawing and the outline",
        )
        .footer("outline"),
        key(
            Action::Chains,
            "u",
            "Fold or unfold the chains of unit rules",
        )
        .footer("chains"),
        key(Action::Find, "/", "Find a node by its name or its text").footer("find"),
        key(
            Action::NextAmbiguity,
            "*",
            "Go to the next node that has alternatives",
        ),
        key(
            Action::More,
            "+",
            "Pump up: repeat the part between two equal nonterminals",
        ),
        key(Action::Less, "-", "Pump down"),
        key(Action::PanLeft, "shift-left", "Pan left"),
        key(Action::PanRight, "shift-right", "Pan right"),
        key(Action::PanUp, "shift-up", "Pan up"),
        key(Action::PanDown, "shift-down", "Pan down"),
    ],
}];

/// A wider tree ends up as an outline, whatever room it gets. A narrower pane would cut its title.
const OUTLINE_FROM_WIDTH: usize = 70;
const LEAST_COLUMNS: usize = 32;
const ROW_INCREMENT: usize = 14;
/// With no more inner nodes than this, the footer keeps quiet about searching and folding chains.
const SMALL_TREE: usize = 24;
/// How far a click of the wheel pans. A key goes twice as far.
const PAN_COLUMNS: isize = 6;
const PAN_ROWS: isize = 2;

/// The place that a key leads to. The arrows follow the tree as it is drawn.
fn destination(side: &DrawnTree, cursor: usize, action: Action, is_outline: bool) -> Option<usize> {
    let places = &side.layout.places;
    let place = &places[cursor];
    let level = &side.layout.levels[place.depth];
    let beside = |by: isize| {
        level
            .get(level.binary_search(&cursor).ok()?.checked_add_signed(by)?)
            .copied()
    };
    let is_open =
        |&other: &usize| places[other].shape == Shape::Full && side.node(other).has_alternatives;
    match (action, is_outline) {
        (Action::Fold, _) if let Shape::Repeat(original) = place.shape => Some(original),
        (Action::NextAmbiguity, _) => (cursor + 1..places.len()).chain(0..=cursor).find(is_open),
        (Action::Up, false) | (Action::Left, true) => place.parent,
        (Action::Down, false) | (Action::Right, true) => place.children.first().copied(),
        (Action::Left, false) => beside(-1),
        (Action::Right, false) => beside(1),
        _ => Some(moved(cursor, places.len(), action)),
    }
}

fn can_pump(context: &Context) -> bool {
    context
        .analysis
        .model()
        .is_some_and(|model| model.grammar.serves(Capability::Pumping))
}

impl TreePane {
    /// Shows the tree of one conjunct, in place of the input's.
    pub fn show(witness: Witness) -> Message {
        Message::to(move |pane: &mut Self, _, _| pane.witness = Some(witness))
    }

    fn navigate(&mut self, context: &Context, action: Action, out: &mut Outbox) {
        let Some(side) = self.latest().map(|drawing| drawing.first()) else {
            return;
        };
        let cursor = self.cursor.min(side.layout.places.len() - 1);
        let next = destination(side, cursor, action, self.viewport.is_outline).unwrap_or(cursor);
        let place = &side.layout.places[cursor];
        if action == Action::Fold && matches!(place.shape, Shape::Full | Shape::Folded) {
            let node = place.node;
            if !self.folds.nodes.remove(&node) {
                self.folds.nodes.insert(node);
            }
        }
        self.select(context, next, out);
    }
}

impl Component for TreePane {
    fn about(&self) -> About {
        About::new(PaneId::TREE, Spot::LowerLeft, KEYS).shortcut(Action::Tree)
    }

    fn suits(&self, kind: Kind) -> bool {
        kind.serves(Capability::Trees)
    }

    fn wants(&self, context: &Context) -> Want {
        let Some(drawing) = self.latest() else {
            return Want::default();
        };
        let layout = &drawing.first().layout;
        // A programmed tree grows with each step. It asks for rows in lots, or the panes would move
        // with it.
        if !context.analysis.kind().serves(Capability::Forest) {
            return Want {
                columns: None,
                rows: Some((layout.height() + 2).next_multiple_of(ROW_INCREMENT)),
            };
        }
        if layout.width() > OUTLINE_FROM_WIDTH {
            return Want {
                columns: None,
                rows: Some(layout.places.len()),
            };
        }
        Want::new((layout.width() + 4).max(LEAST_COLUMNS), layout.height() + 2)
    }

    /// On a small screen, the reason for a rejection says more than its tree.
    fn gives_way(&self, context: &Context) -> bool {
        context.analysis.kind().serves(Capability::Forest)
            && context
                .analysis
                .run
                .latest()
                .is_some_and(|run| run.verdict == Verdict::Rejected)
    }

    fn topic(&self, context: &Context) -> Option<Topic> {
        let drawing = self
            .latest()
            .filter(|it| context.selection.is_about(&it.grammar))?;
        let side = drawing.first();
        let node = side.node(self.cursor.min(side.layout.places.len() - 1));
        node.shown_rule()
            .map(Topic::Rule)
            .or_else(|| context.topic_of(node.symbol))
    }

    fn sync(&mut self, context: &Context, out: &mut Outbox) {
        self.want_results(context);
        out.post(Posting::TreeCount(
            context.run().and_then(|run| self.trees.several(run.id)),
        ));
        out.post(Posting::ChosenTree(
            context.run().and_then(|run| self.trees.chosen(run)),
        ));
    }

    fn fit(&mut self, context: &Context) {
        if let Some(Ok(Some(drawing))) = self.drawing.latest().cloned().as_deref()
            && self.excuse(context).is_none()
        {
            self.viewport.fit(
                drawing,
                self.cursor,
                viewport::side_area(context.inside(), drawing, 0),
            );
        }
    }

    fn draw(&self, context: &Context, canvas: &mut Canvas) {
        self.paint(context, canvas);
    }

    fn can(&self, context: &Context, _: Scope, action: Action) -> bool {
        match action {
            Action::More | Action::Less => can_pump(context),
            Action::Next | Action::Previous | Action::SideBySide => self.has_others(),
            Action::Chains | Action::Find => {
                self.folds.chains
                    || self
                        .latest()
                        .is_some_and(|drawing| drawing.inner_nodes > SMALL_TREE)
            }
            _ => true,
        }
    }

    fn act(&mut self, context: &Context, Command { action, .. }: Command, out: &mut Outbox) {
        if matches!(action, Action::Next | Action::Previous | Action::SideBySide)
            && self.has_others()
        {
            self.trees.counted_document = context.run().map(|run| run.id);
        }
        match action {
            Action::Home if self.go_to_token(context, 0, out) => {}
            Action::End if self.go_to_token(context, usize::MAX, out) => {}
            Action::Next | Action::Previous | Action::SideBySide if !self.has_others() => {
                out.tell("There is no other tree.")
            }
            Action::Next => self.trees.index = self.trees.next_index(),
            Action::Previous => self.trees.index = self.trees.previous_index(),
            Action::SideBySide => {
                self.trees.is_paired = !self.trees.is_paired;
                // Two trees need the room.
                out.send(Message::Zoom(self.trees.is_paired));
            }
            Action::Chains if context.analysis.kind().serves(Capability::Forest) => {
                self.toggle_chains()
            }
            Action::Chains => out.tell("Each node of this tree is a step, so none is folded away."),
            Action::Find => {
                let why = "The search starts at the selected node, and wraps round.";
                let search = |wanted: &str| {
                    let wanted = wanted.to_owned();
                    Message::to(move |pane: &mut Self, context, out| {
                        pane.search(context, &wanted, out)
                    })
                };
                out.send(Message::prompt(
                    "Find in the tree",
                    why,
                    &self.last_search,
                    search,
                ));
            }
            Action::More | Action::Less if !can_pump(context) => {
                out.tell("Pumping is for context-free grammars.")
            }
            Action::More | Action::Less => match Pumped::now(self.pumped.as_ref(), context) {
                Some(pumped) => self.pumped = Some(pumped.step(action == Action::More, out)),
                None if context
                    .run()
                    .is_some_and(|run| run.has_forest() && !run.is_document()) =>
                {
                    out.tell(format!("Nothing to pump: {NO_REPETITION}."))
                }
                None => out.tell("Pumping needs an accepted input of ordinary length."),
            },
            Action::Outline => self.viewport.wants_outline = Some(!self.viewport.is_outline),
            Action::PanLeft => self.viewport.pan(-2 * PAN_COLUMNS, 0),
            Action::PanRight => self.viewport.pan(2 * PAN_COLUMNS, 0),
            Action::PanUp => self.viewport.pan(0, -2 * PAN_ROWS),
            Action::PanDown => self.viewport.pan(0, 2 * PAN_ROWS),
            _ => self.navigate(context, action, out),
        }
    }

    fn back(&mut self, out: &mut Outbox) -> bool {
        let had_witness = self.witness.take().is_some();
        if had_witness {
            out.send(Message::GoTo(PaneId::WHY));
        }
        had_witness
    }

    fn click(&mut self, context: &Context, target: Target, out: &mut Outbox) {
        if let Target::Row(place) = target {
            self.select(context, place, out);
        }
    }

    fn turn_wheel(&mut self, _: &Context, wheel: Wheel, _: &mut Outbox) {
        self.viewport
            .pan(PAN_COLUMNS * wheel.across, PAN_ROWS * wheel.down);
    }

    fn figures(&self, context: &Context) -> Vec<Figure> {
        let Some(Ok(Some(drawing))) = self.drawing.current().map(|drawing| drawing.as_ref()) else {
            return Vec::new();
        };
        let figure = |name, ending, print: fn(&Grammar, &Tree) -> String| {
            let grammar = drawing.grammar.clone();
            let tree = drawing.first().tree.clone();
            Figure::new(Subject::Tree, name, ending, move |_| {
                Ok(print(&grammar, &tree))
            })
        };
        let mut figures = vec![
            figure("Tree as SVG", "-tree.svg", export::tree_svg),
            figure("Tree as LaTeX (forest)", "-tree.tex", export::tree_latex),
            figure("Tree as DOT", "-tree.dot", export::tree_dot),
            figure("Tree as text", "-tree.txt", export::tree_text),
        ];
        if let Some(Pumped { run, pumping, .. }) = can_pump(context)
            .then(|| Pumped::now(self.pumped.as_ref(), context))
            .flatten()
        {
            figures.push(Figure::new(
                Subject::Tree,
                "Pumping as LaTeX",
                "-pumping.tex",
                move |_| Ok(export::latex::pumping(run.grammar(), &run.input, pumping)),
            ));
        }
        figures
    }
}
