//! The user's way through a derivation: the step that is shown, their own moves, and the branches that they left.

mod moving;

pub(super) use moving::{act, forward, make};

use super::analysis::Run;
use super::app::App;
use super::panes::Pane;
use super::worker::{Done, Slot};
use crate::budget::Budget;
use crate::derivation::{Derivation, Move, Obstacle, Order, Outcome, Step};
use crate::export::explanation;
use crate::forest::{BigUint, Question};
use crate::language::Verdict;
use num_traits::{ToPrimitive, Zero};
use rustc_hash::FxHashMap;
use std::cell::Cell;
use std::time::Duration;

const MAX_MOVES: usize = 500;

/// So many moves are checked against the input at a time, and a programmed one for so long.
const CHECKED_MOVES: usize = 18;
const CHECK_TIMEOUT: Duration = Duration::from_millis(700);

/// Whether a form can still become the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Course {
    On,
    Dead,
    Unknown(String),
}

#[derive(Clone)]
pub(super) struct Route {
    id: u64,
    pub derivation: Derivation,
    /// `None` while that is being worked out. A route that is on course goes all the way to the input.
    pub course: Option<Course>,
    /// Whether the user has made a move of their own on it.
    pub is_own: bool,
}

/// What the panes show of one step.
pub(super) struct Frame {
    pub run: Done<Run>,
    pub number: BigUint,
    /// The last few steps, ending with this one.
    pub steps: Vec<Step>,
    /// The next move of the route.
    pub planned: Option<Move>,
    pub moves: Vec<Move>,
    pub obstacles: Vec<Obstacle>,
    /// In a programmed derivation, every move so far.
    pub path: Vec<Move>,
}

/// The derivation of the chosen tree, and the step of each of its nodes.
type Base = (Derivation, FxHashMap<Question, BigUint>);

#[derive(Default)]
pub(super) struct Walk {
    pub order: Order,
    pub route: Option<Route>,
    pub frame: Slot<(u64, BigUint, usize), Frame>,
    /// The move that the arrows have chosen, and the first that is visible.
    pub cursor: Option<usize>,
    pub top: Cell<usize>,
    position: BigUint,
    /// Whether to stay at the end while the route is still growing.
    at_end: bool,
    undo: Vec<(Route, BigUint)>,
    redo: Vec<(Route, BigUint)>,
    branches: Vec<(Route, BigUint)>,
    base: Slot<(u64, Option<u64>, Order), Base>,
    base_id: u64,
    rest: Slot<u64, Outcome>,
    courses: Slot<(u64, usize), (usize, Vec<Course>)>,
    input_revision: u64,
    /// The revision of the selection that was last followed, and whether the next frame is to become the selection.
    followed: u64,
    announce: bool,
}

fn course(outcome: &Outcome) -> Course {
    match outcome {
        Outcome::Found(_) => Course::On,
        Outcome::Impossible => Course::Dead,
        Outcome::Unknown(stop, searched) => Course::Unknown(explanation::unknown(*stop, *searched)),
    }
}

impl Frame {
    fn new(
        run: Done<Run>,
        derivation: &Derivation,
        number: BigUint,
        rows: usize,
        order: Order,
        budget: &Budget,
    ) -> Self {
        let back = number.to_usize().map_or(rows, |number| number.min(rows));
        let mut steps: Vec<Step> = derivation.steps_from(&number - back).take(back + 2).collect();
        let planned = steps.drain((back + 1).min(steps.len())..).next().map(|next| next.as_move());
        let (moves, obstacles) = steps
            .last()
            .map(|step| step.moves(run.grammar(), order == Order::Rightmost, MAX_MOVES, budget))
            .unwrap_or_default();
        let path = if run.grammar().program().is_some() { derivation.until(&number).moves() } else { Vec::new() };
        let mut frame = Frame { run, number, steps, planned, moves, obstacles, path };
        if let Some(planned) = planned.filter(|planned| !frame.moves.contains(planned)) {
            frame.moves.insert(0, planned);
        }
        frame
    }
}

impl Walk {
    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn branches(&self) -> usize {
        self.branches.len()
    }

    /// The route, if it belongs to the current input.
    pub fn derivation(&self) -> Option<&Derivation> {
        self.route.as_ref().filter(|_| self.base.current().is_some()).map(|route| &route.derivation)
    }

    /// The steps up to the one that is shown, and a key that names them.
    pub fn so_far(&self) -> Option<((u64, BigUint), Derivation)> {
        Some(((self.route.as_ref()?.id, self.position.clone()), self.derivation()?.until(&self.position)))
    }

    /// The index of the chosen move: the planned one, until the user picks another.
    pub fn chosen(&self, frame: &Frame) -> usize {
        let planned = || frame.moves.iter().position(|&each| Some(each) == frame.planned);
        self.cursor.or_else(planned).unwrap_or(0).min(frame.moves.len().saturating_sub(1))
    }

    pub fn course_of(&self, index: usize) -> Option<&Course> {
        let (first, courses) = &**self.courses.current()?;
        courses.get(index.checked_sub(*first)?)
    }

    pub fn go_to(&mut self, position: BigUint) {
        (self.position, self.at_end, self.cursor, self.announce) = (position, false, None, true);
        self.top.set(0);
    }

    fn here(&self) -> Option<(Route, BigUint)> {
        Some((self.route.clone()?, self.position.clone()))
    }

    fn remember(&mut self) {
        self.undo.extend(self.here());
        self.redo.clear();
    }

    fn restore(&mut self, (route, position): (Route, BigUint)) {
        self.branches.retain(|(other, _)| other.id != route.id);
        self.route = Some(route);
        self.go_to(position);
    }
}

pub(super) fn sync(app: &mut App, rows: usize) {
    if std::mem::replace(&mut app.walk.input_revision, app.input.revision()) != app.input.revision() {
        (app.walk.position, app.walk.at_end, app.walk.announce) = (BigUint::zero(), false, false);
    }
    let (question, Some(run)) = (app.question(), app.analysis.run.current().cloned()) else { return };
    let (order, walk, workers) = (app.walk.order, &mut app.walk, &app.workers);
    let needs_tree = run.verdict == Verdict::Accepted && run.found.is_none();
    let Some(tree) = app.panes.tree.chosen().map(Some).or((!needs_tree).then_some(None)) else { return };
    let (owned, key) = (run.clone(), (run.id, tree.as_ref().map(|(id, _)| *id), order));
    let plan = move |_: &Budget| match tree.and_then(|(_, tree)| tree) {
        Some(tree) => Derivation::of_tree(owned.grammar(), tree, &owned.input, order),
        None => (owned.found.clone().unwrap_or_else(|| Derivation::start(owned.grammar())), FxHashMap::default()),
    };
    let Some(base) = walk.base.want(workers, "deriving", key, plan) else { return };
    if std::mem::replace(&mut walk.base_id, base.id) != base.id {
        let course = match run.verdict {
            Verdict::Rejected => Course::Dead,
            _ if base.0.length().is_zero() => Course::Unknown(run.reason.to_string()),
            _ => Course::On,
        };
        let route = Route { id: base.id, derivation: base.0.clone(), course: Some(course), is_own: false };
        workers.discard((
            walk.route.replace(route),
            std::mem::take(&mut walk.undo),
            std::mem::take(&mut walk.branches),
        ));
        (walk.redo, walk.cursor) = (Vec::new(), None);
    }
    let Some(route) = &mut walk.route else { return };
    if route.course.is_none() {
        let (derivation, owned) = (route.derivation.clone(), run.clone());
        if let Some(outcome) =
            walk.rest.want(workers, "searching", route.id, move |budget| derivation.finish(&owned.input, order, budget))
        {
            (route.id, route.course) = (outcome.id, Some(course(&outcome)));
            if let Outcome::Found(whole) = &*outcome {
                route.derivation = whole.clone();
            }
        }
    }
    let follows = app.selection.source.is_some_and(|source| source != Pane::Derivation) && !route.is_own;
    if let Some(question) =
        question.filter(|_| std::mem::replace(&mut walk.followed, app.selection.revision) != app.selection.revision)
        && let Some(step) = base.1.get(&question).filter(|_| follows)
    {
        (walk.position, walk.at_end, walk.cursor) = (step.clone(), false, None);
    }
    if walk.at_end || walk.position > route.derivation.length() {
        walk.position = route.derivation.length();
    }
    let (derivation, number, owned) = (route.derivation.clone(), walk.position.clone(), run.clone());
    let key = (route.id, number.clone(), rows);
    let Some(frame) = walk
        .frame
        .want(workers, "deriving", key, move |budget| Frame::new(owned, &derivation, number, rows, order, budget))
    else {
        return;
    };
    if let Some(step) = frame.steps.last().filter(|_| std::mem::take(&mut walk.announce)) {
        match step.node {
            Some(node) => app.selection.set_node(Pane::Derivation, node, step.action.rule()),
            None => app.selection.set(Pane::Derivation, None, None, step.action.rule()),
        }
    }
    if rows > 0 {
        check_moves(app, frame);
    }
}

/// Works out, for the moves in view, whether each can still reach the input.
fn check_moves(app: &mut App, frame: Done<Frame>) {
    let (Some(route), walk) = (app.walk.route.clone(), &mut app.walk) else { return };
    let first = (walk.chosen(&frame) / 6 * 6).saturating_sub(6);
    let (so_far, order, key) = (route.derivation.until(&frame.number), walk.order, (frame.id, first));
    let on_course = frame.planned.filter(|_| route.course == Some(Course::On));
    walk.courses.want(&app.workers, "checking the moves", key, move |budget| {
        let check = |&next: &Move| match frame.run.verdict {
            Verdict::Rejected => Course::Dead,
            _ if Some(next) == on_course => Course::On,
            _ if let Err(stop) = budget.check() => Course::Unknown(stop.to_string()),
            _ if frame.run.grammar().program().is_none() => {
                course(&so_far.clone().then(next).finish(&frame.run.input, order, budget))
            }
            _ => course(&so_far.clone().then(next).finish(
                &frame.run.input,
                order,
                &budget.clone().with_timeout(CHECK_TIMEOUT),
            )),
        };
        (first, frame.moves.iter().skip(first).take(CHECKED_MOVES).map(check).collect())
    });
}
