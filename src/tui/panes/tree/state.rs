//! The state of the Tree pane, and how its cursor and the selection follow each other.

use super::drawing::{Drawing, Folds, Subject, Witness};
use super::trees::Trees;
use super::viewport::Viewport;
use crate::budget::Stop;
use crate::forest::{Excerpt, Question};
use crate::grammar::Capability;
use crate::tui::config::Action;
use crate::tui::paint::Revision;
use crate::tui::runtime::worker::{Done, Slot};
use crate::tui::workspace::{Context, Outbox, PaneId, Pick, Run, Substring};
use num_traits::Zero;

#[derive(Default)]
pub struct TreePane {
    pub(super) trees: Trees,
    pub(super) witness: Option<Witness>,
    pub(super) folds: Folds,
    pub(super) pumped: Option<super::pumping::Pumped>,
    pub(super) last_search: String,
    /// A place of the first side.
    pub(super) cursor: usize,
    pub(super) viewport: Viewport,
    pub(super) drawing: Slot<(Subject, Folds), Result<Option<Drawing>, Stop>>,
    /// What the folds belong to.
    subject: Option<Subject>,
    /// Whether the cursor has been placed in this subject yet, and for which revision of the
    /// selection.
    followed: Option<u64>,
    input: Revision,
    /// The token of a document that the tree is shown around.
    middle: usize,
    is_document_layout: bool,
}

impl TreePane {
    pub(super) fn latest(&self) -> Option<&Drawing> {
        self.drawing.latest()?.as_ref().ok()?.as_ref()
    }

    pub(super) fn has_others(&self) -> bool {
        self.witness.is_none() && (self.trees.is_ambiguous() || self.trees.is_unsure())
    }

    pub(super) fn toggle_chains(&mut self) {
        self.folds.chains = !self.folds.chains;
        // The nodes are numbered anew.
        self.folds.nodes.clear();
        self.followed = None;
    }

    /// Goes to the next node whose name or text holds `wanted`.
    pub(super) fn search(&mut self, context: &Context, wanted: &str, out: &mut Outbox) {
        wanted.clone_into(&mut self.last_search);
        let matches = self
            .latest()
            .map(|drawing| drawing.matches(wanted))
            .unwrap_or_default();
        if matches.is_empty() {
            return out.complain(format!("No node that is shown has `{wanted}` in its name."));
        }
        let next = matches.partition_point(|&place| place <= self.cursor) % matches.len();
        self.select(context, matches[next], out);
        let key = context.hint(super::SCOPE, Action::Find);
        out.tell(format!(
            "Match {} of {}. {key} and Enter find the next.",
            next + 1,
            matches.len()
        ));
    }

    pub(super) fn want_results(&mut self, context: &Context) {
        // A real grammar has a rule for each level of precedence, and so long chains.
        if self.is_document_layout != context.is_document_layout {
            self.is_document_layout = context.is_document_layout;
            if self.folds.chains
                != (self.is_document_layout && context.analysis.kind().serves(Capability::Forest))
            {
                self.toggle_chains();
            }
        }
        if self.input != context.input.revision() {
            self.input = context.input.revision();
            self.trees.index = Default::default();
            self.witness = None;
        }
        let Some(run) = context.run().cloned() else {
            return;
        };
        self.witness.take_if(|witness| witness.run != run.id);
        if run.has_forest() {
            self.trees
                .sync(context.workers, &run, context.focus == PaneId::DERIVATION);
        } else if let Some(found) = context.analysis.diagnosis.current()
            && run.has_partial_tree()
        {
            self.trees
                .sync_partial(context.workers, &run, found.clone());
        }
        let Some(subject) = self.wanted_subject(context, &run) else {
            return;
        };
        if self.subject.as_ref() != Some(&subject) {
            context
                .workers
                .discard(self.subject.replace(subject.clone()));
            self.folds.nodes.clear();
            self.followed = None;
        }
        let key = (subject.clone(), self.folds.clone());
        let folds = self.folds.clone();
        let made = self
            .drawing
            .want(context.workers, "drawing the tree", key, move |budget| {
                Drawing::of(&subject, &run, &folds, budget)
            });
        if let Some(Ok(Some(drawing))) = made.as_deref() {
            self.follow_selection(context, drawing);
        }
    }

    /// The excerpt stays while it has something of the selection. Without one, it goes with the
    /// cursor of the input.
    fn excerpt(&mut self, context: &Context, run: &Run) -> Excerpt {
        let Substring { from, to } = context.selection.substring(run.input.len());
        if context.selection.source.is_none() {
            self.middle = run
                .input
                .tokens_before(context.input.cursor())
                .saturating_sub(1);
        } else if !Excerpt::around(self.middle).touches(from, to) {
            self.middle = from;
        }
        self.middle = self.middle.min(run.input.len() - 1);
        Excerpt::around(self.middle)
    }

    fn wanted_subject(&mut self, context: &Context, run: &Done<Run>) -> Option<Subject> {
        if let Some(witness) = self.witness {
            return Some(Subject::Witness(witness));
        }
        if run.flat_tree().is_some() && self.trees.index.is_zero() && !self.trees.is_paired {
            return Some(Subject::Excerpt(run.id, self.excerpt(context, run)));
        }
        if run.grammar().serves(Capability::Forest) {
            return self.trees.built().map(Subject::Trees);
        }
        let walked = context
            .board
            .walked
            .as_ref()
            .filter(|walked| walked.is_current && walked.snapshot.run == *run)?;
        Some(Subject::Growth {
            route: walked.route,
            snapshot: walked.snapshot.clone(),
        })
    }

    fn follow_selection(&mut self, context: &Context, drawing: &Drawing) {
        let selection = context.selection;
        if self.followed == Some(selection.revision) {
            return;
        }
        let is_new = self.followed.is_none();
        let side = drawing.first();
        let wanted = match (&self.subject, context.question()) {
            _ if !is_new && selection.source == Some(PaneId::TREE) => None,
            _ if let Some(hole) = side.tree.hole()
                && selection.source.is_none() =>
            {
                side.layout
                    .places
                    .iter()
                    .position(|place| place.node == hole)
            }
            (Some(Subject::Excerpt(..)), _) if selection.source.is_none() => {
                drawing.place_of(Question {
                    nonterminal: drawing.grammar.start(),
                    from: self.middle,
                    to: self.middle + 1,
                })
            }
            // The node that the last step has rewritten.
            (Some(Subject::Growth { .. }), _) if is_new => (0..side.layout.places.len())
                .rev()
                .max_by_key(|&place| side.node(place).step),
            (Some(Subject::Growth { .. }), _) => None,
            (Some(Subject::Witness(_)), _) if is_new => None,
            (_, Some(question)) => drawing.place_of(question),
            // The question is not settled yet.
            (_, None) => return,
        };
        self.cursor = wanted.unwrap_or(if is_new { 0 } else { self.cursor });
        self.followed = Some(selection.revision);
        self.viewport.follows_cursor = true;
    }

    /// Shows the tree of a document around a token, and says whether there is such a tree.
    pub(super) fn go_to_token(
        &mut self,
        context: &Context,
        token: usize,
        out: &mut Outbox,
    ) -> bool {
        let tree = context.run().and_then(|run| run.flat_tree());
        let (Some(Subject::Excerpt(..)), Some(tree)) = (&self.subject, tree) else {
            return false;
        };
        self.middle = token.min(tree.root().to - 1);
        self.followed = None;
        out.select(
            PaneId::TREE,
            tree.smallest_over(self.middle)
                .map(Pick::from)
                .unwrap_or_default(),
        );
        true
    }

    pub(super) fn select(&mut self, context: &Context, place: usize, out: &mut Outbox) {
        let latest = self.drawing.latest().cloned();
        let Some(Ok(Some(drawing))) = latest.as_deref() else {
            return;
        };
        let Some(shown) = drawing.first().layout.places.get(place) else {
            return;
        };
        let node = drawing.first().node(place);
        if node.is_elided {
            let nearest = if node.to <= self.middle {
                node.to - 1
            } else {
                node.from
            };
            if self.go_to_token(context, nearest, out) {
                return;
            }
        }
        let mut pick = Pick::default();
        if drawing.grammar.serves(Capability::Forest) {
            pick.substring = Some(Substring::new(node.from, node.to));
        }
        // The root of a conjunct's tree is in no rule of the user's grammar.
        let is_within_witness =
            self.witness.is_some() && self.drawing.current().is_some() && shown.node != 0;
        if context.selection.is_about(&drawing.grammar) || is_within_witness {
            pick.rule = node.shown_rule();
            pick.nonterminal = pick
                .rule
                .map(|rule| drawing.grammar.rule(rule).head)
                .or(node.symbol.nonterminal());
        }
        out.select(PaneId::TREE, pick);
        self.cursor = place;
        self.viewport.follows_cursor = true;
    }
}
