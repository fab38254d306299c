//! The user's way through a derivation: the step that is shown, their own moves, and the branches
//! that they left.

use super::route::{MovePreview, Reachability, Route, Skip};
use crate::budget::Stop;
use crate::derivation::Brackets;
use crate::derivation::{Derivation, Move, Order, Outcome};
use crate::forest::{BigUint, Question};
use crate::grammar::{Capability, Kind};
use crate::language::Verdict;
use crate::tui::config::Action;
use crate::tui::paint::area::height;
use crate::tui::paint::{Mark, Scroll, Stepper};
use crate::tui::runtime::worker::{Done, Id, Slot};
use crate::tui::workspace::{
    ChosenTree, Context, ControlDiagnosis, Outbox, PaneId, Pick, Run, Snapshot, Walked,
};
use num_traits::Zero;
use rustc_hash::FxHashMap;

/// The moves are checked in blocks of so many: that of the chosen move, and one on each side.
const BLOCK: usize = 6;

/// A context is checked when its rule is glued, and for that all to its left must be settled.
pub fn can_go_rightmost(kind: Kind) -> bool {
    kind.serves(Capability::Replay)
}

/// The derivation that the pane starts with.
struct Base {
    derivation: Derivation,
    /// The step of each node of its tree.
    steps: FxHashMap<Question, BigUint>,
}

impl Base {
    fn new(
        run: &Run,
        chosen: Option<ChosenTree>,
        control_diagnosis: Option<Done<ControlDiagnosis>>,
        order: Order,
        brackets: Brackets,
    ) -> Self {
        if let Some(tree) = chosen.and_then(|chosen| chosen.tree) {
            let (derivation, steps) =
                Derivation::of_tree(run.grammar(), tree, &run.input, order, brackets);
            return Base { derivation, steps };
        }
        let found = run.found().map(|found| &found.derivation);
        let attempt = control_diagnosis
            .as_ref()
            .map(|control_diagnosis| &control_diagnosis.rejection.attempt.derivation);
        Base {
            derivation: found
                .or(attempt)
                .cloned()
                .unwrap_or_else(|| Derivation::start_with(run.grammar(), brackets)),
            steps: FxHashMap::default(),
        }
    }
}

/// The courses of the moves from the `first` on.
struct MovePreviews {
    first: usize,
    courses: Vec<MovePreview>,
}

#[derive(Default)]
pub struct Walk {
    pub order: Order,
    pub brackets: Brackets,
    /// Whether nothing gives away which move leads to the input.
    pub hides_hints: bool,
    pub route: Option<Route>,
    pub stepper: Stepper<Route>,
    /// Where the user has left a route for another. The oldest is first.
    pub branches: Vec<Mark<Route>>,
    /// The latest step from which the input was in reach, or the best attempt had not yet failed.
    pub last_on_course: Option<Mark<Route>>,
    /// The move that the arrows have chosen.
    pub cursor: Option<usize>,
    pub scroll: Scroll,
    pub snapshot: Slot<(Id, BigUint, usize), Snapshot>,
    /// Names the skip that the user is waiting for.
    pub wanted_skip: Option<Id>,
    base: Slot<(Id, Option<Id>, Order, Brackets), Base>,
    /// The base that the route stems from.
    base_id: Option<Id>,
    rest: Slot<Id, Outcome>,
    skip: Slot<Id, Result<Skip, Stop>>,
    courses: Slot<(Id, usize), MovePreviews>,
    /// Whether the user has yet to move. The pane is then at the start, or where a rejected input
    /// stops.
    is_home: bool,
    /// The revision of the selection at which it last went home.
    homed: Option<u64>,
    /// The revision of the selection that was last followed.
    followed: u64,
    /// Whether the next snapshot is to become the selection.
    announces: bool,
}

impl Walk {
    /// The route, if it belongs to the current input.
    pub fn derivation(&self) -> Option<&Derivation> {
        self.base.current()?;
        self.route.as_ref().map(|route| &route.derivation)
    }

    /// The index of the chosen move: the planned one, until the user picks another.
    pub fn chosen(&self, snapshot: &Snapshot) -> usize {
        let planned = || {
            snapshot
                .moves
                .iter()
                .position(|&each| Some(each) == snapshot.planned && !self.hides_hints)
        };
        self.cursor
            .or_else(planned)
            .unwrap_or(0)
            .min(snapshot.moves.len().saturating_sub(1))
    }

    pub fn outlook_of(&self, index: usize) -> Option<&MovePreview> {
        let checked = self.courses.current().filter(|_| !self.hides_hints)?;
        checked.courses.get(index.checked_sub(checked.first)?)
    }

    pub fn walked(&self) -> Option<Walked> {
        Some(Walked {
            route: self.route.as_ref()?.id,
            snapshot: self.snapshot.latest()?.clone(),
            is_current: self.snapshot.current().is_some(),
        })
    }

    /// To be called when the user has moved the stepper.
    pub fn arrive(&mut self) {
        self.cursor = None;
        self.scroll.top = 0;
        self.announces = true;
        self.is_home = false;
        self.wanted_skip = None;
    }

    pub fn go_to(&mut self, position: impl Into<BigUint>) {
        self.stepper.go_to(position);
        self.arrive();
    }

    pub fn sync(&mut self, context: &Context, out: &mut Outbox) {
        if context.selection.source.is_none() && self.homed != Some(context.selection.revision) {
            self.homed = Some(context.selection.revision);
            self.is_home = true;
            self.base_id = None;
            self.stepper.pause();
            self.announces = false;
        }
        let Some(run) = context.run() else { return };
        let Some(base) = self.want_base(context, run) else {
            return;
        };
        if self.base_id != Some(base.id) {
            self.start_over(context, run, &base);
        }
        if self.is_home {
            self.stepper.step(if run.verdict == Verdict::Rejected {
                Action::End
            } else {
                Action::Home
            });
        }
        self.want_skip(context, run);
        self.want_rest(context, run);
        self.follow_selection(context, &base);
        let Some(snapshot) = self.want_moment(context, run) else {
            return;
        };
        if self.announces
            && let Some(step) = snapshot.steps.last()
        {
            self.announces = false;
            out.select(
                PaneId::DERIVATION,
                Pick {
                    rule: step.action.rule_id(),
                    ..step.node.map(Pick::from).unwrap_or_default()
                },
            );
        }
        if context.is_shown() {
            self.want_courses(context, snapshot);
        }
    }

    fn want_base(&mut self, context: &Context, run: &Done<Run>) -> Option<Done<Base>> {
        let chosen = context
            .board
            .chosen_tree
            .clone()
            .filter(|chosen| chosen.run == run.id);
        if (run.has_forest() || run.has_partial_tree()) && chosen.is_none() {
            return None;
        }
        let control_diagnosis = context.analysis.control_diagnosis.current().cloned();
        if run.has_attempt() && control_diagnosis.is_none() {
            return None;
        }
        if !can_go_rightmost(run.grammar().kind()) {
            self.order = Order::Leftmost;
        }
        let order = self.order;
        let brackets = self.brackets;
        let key = (
            run.id,
            chosen.as_ref().map(|chosen| chosen.id),
            order,
            brackets,
        );
        let run = run.clone();
        self.base.want(context.workers, "deriving", key, move |_| {
            Base::new(&run, chosen, control_diagnosis, order, brackets)
        })
    }

    fn start_over(&mut self, context: &Context, run: &Run, base: &Done<Base>) {
        let course = match run.verdict {
            Verdict::Rejected => Reachability::Dead,
            _ if base.derivation.length().is_zero() => {
                Reachability::Unknown(run.reason.to_string())
            }
            _ => Reachability::On,
        };
        let route = Route {
            id: base.id,
            derivation: base.derivation.clone(),
            course: Some(course),
            is_own: false,
        };
        let length = route.derivation.length();
        let fails_at_end = run.has_attempt() && !length.is_zero();
        let position = if fails_at_end { length - 1_u32 } else { length };
        self.last_on_course = Some(Mark {
            track: route.clone(),
            position,
        });
        context.workers.discard((
            self.route.replace(route),
            self.stepper.take_history(),
            std::mem::take(&mut self.branches),
        ));
        self.base_id = Some(base.id);
        self.cursor = None;
        self.wanted_skip = None;
    }

    fn want_skip(&mut self, context: &Context, run: &Done<Run>) {
        let (Some(id), Some(route)) = (self.wanted_skip, &mut self.route) else {
            return;
        };
        let run = run.clone();
        let derivation = route.derivation.clone();
        let start = self.stepper.position().clone();
        let order = self.order;
        let Some(done) = self
            .skip
            .want(context.workers, "stepping on", id, move |budget| {
                Skip::new(run.grammar(), &run.input, &derivation, start, order, budget)
            })
        else {
            return;
        };
        self.wanted_skip = None;
        let Ok(skip) = &*done else { return };
        if let Some(extended) = &skip.extended {
            *route = Route {
                id: done.id,
                derivation: extended.clone(),
                course: route.course.clone(),
                is_own: true,
            };
        }
        self.go_to(skip.number.clone());
    }

    /// Searches for the way on from the end of a route of the user's own.
    fn want_rest(&mut self, context: &Context, run: &Done<Run>) {
        let Some(route @ Route { course: None, .. }) = &mut self.route else {
            return;
        };
        let run = run.clone();
        let derivation = route.derivation.clone();
        let order = self.order;
        let Some(outcome) = self
            .rest
            .want(context.workers, "searching", route.id, move |budget| {
                derivation.finish(&run.input, order, budget)
            })
        else {
            return;
        };
        route.id = outcome.id;
        route.course = Some(Reachability::of(&outcome));
        if let Outcome::Found(whole) = &*outcome {
            route.derivation = whole.clone();
        }
    }

    /// Goes to the step of a node that another pane has selected, unless the user is on a route of
    /// their own.
    fn follow_selection(&mut self, context: &Context, base: &Base) {
        let selection = context.selection;
        let Some(question) = context.question() else {
            return;
        };
        if self.followed == selection.revision {
            return;
        }
        self.followed = selection.revision;
        if selection
            .source
            .is_some_and(|source| source != PaneId::DERIVATION)
            && self.route.as_ref().is_some_and(|route| !route.is_own)
            && let Some(step) = base.steps.get(&question)
        {
            self.stepper.go_to(step.clone());
            self.is_home = false;
            self.cursor = None;
        }
    }

    fn want_moment(&mut self, context: &Context, run: &Done<Run>) -> Option<Done<Snapshot>> {
        let route = self.route.as_ref()?;
        self.stepper.clamp(route.derivation.length());
        let run = run.clone();
        let derivation = route.derivation.clone();
        let number = self.stepper.position().clone();
        let rows = height(context.inside());
        let order = self.order;
        let key = (route.id, number.clone(), rows);
        self.snapshot
            .want(context.workers, "deriving", key, move |budget| {
                Snapshot::new(run, &derivation, number, rows, order, budget)
            })
    }

    /// Works out, for the moves in view, whether each can still reach the input.
    fn want_courses(&mut self, context: &Context, snapshot: Done<Snapshot>) {
        let first = (self.chosen(&snapshot) / BLOCK * BLOCK).saturating_sub(BLOCK);
        let is_on_course = self
            .route
            .as_ref()
            .is_some_and(|route| route.course == Some(Reachability::On));
        let order = self.order;
        self.courses.want(
            context.workers,
            "checking the moves",
            (snapshot.id, first),
            move |budget| {
                let check = |&next: &Move| {
                    if is_on_course && Some(next) == snapshot.planned {
                        MovePreview::ON_COURSE
                    } else {
                        MovePreview::after(&snapshot, next, order, budget)
                    }
                };
                MovePreviews {
                    first,
                    courses: snapshot
                        .moves
                        .iter()
                        .skip(first)
                        .take(3 * BLOCK)
                        .map(check)
                        .collect(),
                }
            },
        );
    }
}
