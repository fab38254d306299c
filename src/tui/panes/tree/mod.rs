//! The Tree pane: one tree or two, drawn top-down or as an outline.

mod draw;

pub(super) use draw::draw;

use super::{Pane, moved};
use crate::budget::{Budget, Stop};
use crate::export::layout::{Layout, Shape};
use crate::forest::{self, BigUint, Count, Counts, Forest, Question, Tree};
use crate::grammar::Grammar;
use crate::language::Verdict;
use crate::tui::actions::Action;
use crate::tui::analysis::Run;
use crate::tui::app::App;
use crate::tui::worker::{Done, Slot};
use num_traits::{One, Zero};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::Cell;
use std::sync::Arc;

/// A tree if there is one with that index, and whether any of its nodes has alternatives.
type Built = Result<Option<(Arc<Tree>, bool)>, Stop>;

struct Side {
    tree: Arc<Tree>,
    layout: Layout,
    /// For each node, whether the other side lacks it.
    differs: Vec<bool>,
}

struct Drawing {
    grammar: Grammar,
    sides: Vec<Side>,
    /// Where each node of the first side is drawn in full.
    places: FxHashMap<Question, usize>,
    inner_nodes: usize,
}

/// What a drawing is of.
#[derive(Clone, PartialEq)]
enum Subject {
    Trees(u64, Option<u64>),
    Witness(u64, usize, usize, Question),
    Growth(u64, BigUint),
}

#[derive(Default)]
pub(in crate::tui) struct State {
    /// The run, rule, conjunct and substring of a conjunct whose tree stands in for the input's.
    pub witness: Option<(u64, usize, usize, Question)>,
    index: BigUint,
    paired: bool,
    /// `None` leaves it to the room that there is.
    outline: Option<bool>,
    was_outline: Cell<bool>,
    folded: FxHashSet<usize>,
    cursor: usize,
    /// The first visible column and row, and whether the next frame is to bring the cursor into view.
    offset: Cell<(usize, usize)>,
    follow: Cell<bool>,
    first: Slot<(u64, BigUint), Built>,
    second: Slot<(u64, BigUint), Built>,
    count: Slot<u64, Result<(Count, Arc<Counts>), Stop>>,
    drawing: Slot<(Subject, FxHashSet<usize>), Result<Option<Drawing>, Stop>>,
    subject: Option<Subject>,
    input_revision: u64,
    /// The selection and the subject that the cursor was last moved for.
    followed: Option<(u64, Subject)>,
}

impl State {
    /// The tree that the derivation follows, once it is known whether there is one, and its id.
    pub fn chosen(&self) -> Option<(u64, Option<Arc<Tree>>)> {
        self.first
            .current()
            .map(|built| (built.id, built.as_ref().ok().and_then(|built| Some(built.as_ref()?.0.clone()))))
    }

    pub fn shown(&self) -> Option<(Grammar, Arc<Tree>)> {
        let drawing = self.drawing.current()?.as_ref().ok()?.as_ref()?;
        Some((drawing.grammar.clone(), drawing.sides[0].tree.clone()))
    }

    /// A tree none of whose nodes has an alternative is the only one.
    pub fn is_ambiguous(&self) -> bool {
        self.witness.is_none()
            && (!self.index.is_zero()
                || matches!(self.first.current().map(|built| &**built), Some(Ok(Some((_, true))))))
    }

    fn total(&self) -> Option<&Count> {
        self.count.current()?.as_ref().ok().map(|(count, _)| count)
    }

    fn after(&self, index: &BigUint) -> BigUint {
        Some(index + 1_u32).filter(|next| self.total().is_none_or(|total| total.exceeds(next))).unwrap_or_default()
    }

    fn latest(&self) -> Option<&Drawing> {
        self.drawing.latest()?.as_ref().ok()?.as_ref()
    }
}

impl Drawing {
    fn new(grammar: Grammar, trees: Vec<Arc<Tree>>, folded: &FxHashSet<usize>, budget: &Budget) -> Result<Self, Stop> {
        budget.hold(trees.iter().map(|tree| tree.nodes().len() * 600).sum())?;
        let unfolded = FxHashSet::default();
        let side = |(at, tree): (usize, &Arc<Tree>)| {
            let differs = if trees.len() == 2 { tree.differences(&trees[1 - at]) } else { Vec::new() };
            Side {
                layout: Layout::new(&grammar, tree, if at == 0 { folded } else { &unfolded }),
                tree: tree.clone(),
                differs,
            }
        };
        let sides: Vec<Side> = trees.iter().enumerate().map(side).collect();
        let (nodes, mut places) = (trees[0].nodes(), FxHashMap::default());
        for (index, place) in sides[0]
            .layout
            .places
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, place)| matches!(place.shape, Shape::Full | Shape::Folded))
        {
            let node = &nodes[place.node];
            places.extend(
                node.symbol
                    .nonterminal()
                    .map(|nonterminal| (Question { nonterminal, from: node.from, to: node.to }, index)),
            );
        }
        Ok(Drawing { inner_nodes: nodes.iter().filter(|node| node.rule.is_some()).count(), grammar, sides, places })
    }
}

fn build(run: &Run, index: &BigUint, counts: Arc<Counts>, budget: &Budget) -> Built {
    let tree = run.with_chart(|chart| Forest::new(chart, budget).with_counts(counts).tree(index))?;
    Ok(tree
        .map(|tree| (tree.nodes().iter().any(|node| node.has_alternatives), tree))
        .map(|(ambiguous, tree)| (Arc::new(tree), ambiguous)))
}

pub(super) fn sync_trees(app: &mut App) {
    let (state, workers) = (&mut app.panes.tree, &app.workers);
    if std::mem::replace(&mut state.input_revision, app.input.revision()) != app.input.revision() {
        (state.index, state.witness) = (BigUint::zero(), None);
    }
    let Some(run) = app.analysis.run.current().filter(|run| run.verdict == Verdict::Accepted && run.found.is_none())
    else {
        return;
    };
    let want = |slot: &mut Slot<(u64, BigUint), Built>, index: BigUint, counts: Arc<Counts>| {
        let run = run.clone();
        slot.want(workers, "building the tree", (run.id, index.clone()), move |budget| {
            build(&run, &index, counts, budget)
        });
    };
    if state.index.is_zero() {
        want(&mut state.first, BigUint::zero(), Arc::default());
    }
    if !state.is_ambiguous() && (state.index.is_zero() || state.witness.is_none()) {
        return;
    }
    let owned = run.clone();
    let count = move |budget: &Budget| {
        owned.with_chart(|chart| {
            let mut forest = Forest::new(chart, budget);
            Ok((forest.count()?, forest.into_counts()))
        })
    };
    let Some(counted) = state.count.want(workers, "counting trees", run.id, count) else { return };
    let Ok((total, counts)) = &*counted else { return state.index = BigUint::zero() };
    if !total.exceeds(&state.index) {
        state.index = BigUint::zero();
    }
    want(&mut state.first, state.index.clone(), counts.clone());
    if state.paired {
        let next = state.after(&state.index);
        want(&mut state.second, next, counts.clone());
    }
}

type Trees = Box<dyn FnOnce(&Budget) -> Result<Option<(Grammar, Vec<Arc<Tree>>)>, Stop> + Send>;

fn subject(app: &App, run: Done<Run>) -> Option<(Subject, Trees)> {
    let state = &app.panes.tree;
    if let Some((id, rule, conjunct, question)) = state.witness {
        let make = move |budget: &Budget| {
            let body = &run.grammar().rules()[rule].conjuncts[conjunct].body;
            let found = run.with_chart(|chart| forest::witness(chart, body, question.from, question.to, budget))?;
            Ok(found.map(|(grammar, tree)| (grammar, vec![Arc::new(tree)])))
        };
        return Some((Subject::Witness(id, rule, conjunct, question), Box::new(make)));
    }
    if run.grammar().program().is_some() {
        let ((route, position), so_far) = app.walk.so_far()?;
        let grow =
            move |_: &Budget| Ok(so_far.programmed_tree().map(|tree| (run.grammar().clone(), vec![Arc::new(tree)])));
        return Some((Subject::Growth(route, position), Box::new(grow)));
    }
    let (first, second) = (state.first.current()?.clone(), state.second.current().cloned());
    let subject = Subject::Trees(first.id, second.as_ref().map(|second| second.id));
    let gather = move |_: &Budget| {
        let built: Vec<_> =
            [Some(first), second].iter().flatten().map(|built| (**built).clone()).collect::<Result<_, Stop>>()?;
        Ok(Some((run.grammar().clone(), built.into_iter().flatten().map(|(tree, _)| tree).collect::<Vec<_>>()))
            .filter(|(_, trees)| !trees.is_empty()))
    };
    Some((subject, Box::new(gather)))
}

pub(super) fn sync_drawing(app: &mut App) {
    let Some(run) = app.analysis.run.current().cloned() else { return };
    app.panes.tree.witness.take_if(|(id, ..)| *id != run.id);
    let (Some((subject, trees)), question) = (subject(app, run), app.question()) else { return };
    let state = &mut app.panes.tree;
    if state.subject.replace(subject.clone()).as_ref() != Some(&subject) {
        state.folded.clear();
    }
    let folded = state.folded.clone();
    let lay_out = move |budget: &Budget| {
        trees(budget)?.map(|(grammar, trees)| Drawing::new(grammar, trees, &folded, budget)).transpose()
    };
    let Some(made) =
        state.drawing.want(&app.workers, "drawing the tree", (subject.clone(), state.folded.clone()), lay_out)
    else {
        return;
    };
    let (Ok(Some(drawing)), now) = (&*made, (app.selection.revision, subject)) else { return };
    let (Side { tree, layout, .. }, is_new) =
        (&drawing.sides[0], state.followed.as_ref().is_none_or(|(_, old)| *old != now.1));
    let wanted = match (&now.1, question) {
        _ if state.followed.as_ref() == Some(&now) => return,
        _ if !is_new && app.selection.source == Some(Pane::Tree) => None,
        (Subject::Growth(..), _) => (0..layout.places.len())
            .rev()
            .max_by_key(|&place| tree.nodes()[layout.places[place].node].step)
            .filter(|_| is_new),
        (Subject::Witness(..), _) if is_new => None,
        (_, Some(question)) => drawing.places.get(&question).copied(),
        (_, None) => return,
    };
    state.cursor = wanted.unwrap_or(if is_new { 0 } else { state.cursor });
    state.followed = Some(now);
    state.follow.set(true);
}

pub(super) fn select(app: &mut App, place: usize) {
    let state = &mut app.panes.tree;
    let Some((drawing, shown)) =
        state.latest().and_then(|drawing| Some((drawing, drawing.sides[0].layout.places.get(place)?)))
    else {
        return;
    };
    let node = &drawing.sides[0].tree.nodes()[shown.node];
    // The root of a conjunct's tree is in no rule of the user's grammar.
    let is_real = app.selection.is_about(&drawing.grammar)
        || (state.witness.is_some() && state.drawing.current().is_some() && shown.node != 0);
    let span = Some((node.from, node.to)).filter(|_| drawing.grammar.program().is_none());
    app.selection.set(Pane::Tree, span, node.symbol.nonterminal().filter(|_| is_real), node.rule.filter(|_| is_real));
    state.cursor = place;
    state.follow.set(true);
}

pub(super) fn pan(app: &mut App, across: isize, down: isize) {
    let offset = &app.panes.tree.offset;
    offset.set((offset.get().0.saturating_add_signed(across), offset.get().1.saturating_add_signed(down)));
}

pub(super) fn act(app: &mut App, action: Action) {
    let state = &mut app.panes.tree;
    match action {
        Action::Next | Action::Previous | Action::SideBySide if !state.is_ambiguous() => {
            app.tell("There is no other tree.")
        }
        Action::Next => state.index = state.after(&state.index),
        Action::Previous if state.index.is_zero() => {
            state.index =
                state.total().and_then(Count::finite).map_or_else(BigUint::zero, |total| total - BigUint::one())
        }
        Action::Previous => state.index -= 1_u32,
        // Two trees need the room.
        Action::SideBySide => (state.paired, app.zoomed) = (!state.paired, !state.paired),
        Action::Outline => {
            state.outline = Some(!state.was_outline.get());
            state.follow.set(true);
        }
        Action::PanLeft => pan(app, -12, 0),
        Action::PanRight => pan(app, 12, 0),
        Action::PanUp => pan(app, 0, -4),
        Action::PanDown => pan(app, 0, 4),
        _ => navigate(app, action),
    }
}

fn navigate(app: &mut App, action: Action) {
    let state = &mut app.panes.tree;
    let Some(Side { tree, layout, .. }) = state.latest().map(|drawing| &drawing.sides[0]) else { return };
    let (cursor, count) = (state.cursor.min(layout.places.len() - 1), layout.places.len());
    let place = &layout.places[cursor];
    let level = &layout.levels[place.depth];
    let beside =
        |by: isize| level.binary_search(&cursor).ok().and_then(|at| level.get(at.checked_add_signed(by)?)).copied();
    let is_open =
        |&at: &usize| layout.places[at].shape == Shape::Full && tree.nodes()[layout.places[at].node].has_alternatives;
    let next = match (action, place.shape, state.was_outline.get()) {
        (Action::Fold, Shape::Repeat(original), _) => Some(original),
        (Action::Fold, Shape::Full | Shape::Folded, _) => {
            let node = place.node;
            if !state.folded.remove(&node) {
                state.folded.insert(node);
            }
            Some(cursor)
        }
        (Action::NextAmbiguity, ..) => (cursor + 1..count).chain(0..=cursor).find(is_open),
        (Action::Up, _, false) | (Action::Left, _, true) => place.parent,
        (Action::Down, _, false) | (Action::Right, _, true) => place.children.first().copied(),
        (Action::Left, ..) => beside(-1),
        (Action::Right, ..) => beside(1),
        _ => Some(moved(cursor, count, action)),
    };
    select(app, next.unwrap_or(cursor));
}
