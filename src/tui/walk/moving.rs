//! What the keys of the Derivation pane do.

use super::{Course, MAX_MOVES, Route, Walk};
use crate::budget::Budget;
use crate::derivation::{Action as Deed, Move, Order};
use crate::forest::BigUint;
use crate::language::Verdict;
use crate::tui::actions::Action;
use crate::tui::app::App;
use crate::tui::panes::Pane;
use num_traits::Zero;

/// Takes one step, along the route or by the only move that there is. Says whether it did.
pub(in crate::tui) fn forward(app: &mut App) -> bool {
    let walk = &mut app.walk;
    // A step that is asked for before the route is known waits for it.
    let is_pending = walk.derivation().is_none() || walk.route.as_ref().is_some_and(|route| route.course.is_none());
    if walk.derivation().is_none_or(|derivation| walk.position < derivation.length()) {
        walk.go_to(&walk.position + 1_u32);
        return true;
    }
    match walk.frame.current().map(|frame| &frame.moves[..]) {
        Some(&[only]) => make(app, only),
        Some([_, _, ..]) if !is_pending => {
            app.tell("There is a choice here: press the number of a move.");
            return false;
        }
        _ => return is_pending,
    }
    true
}

/// Makes a move of the current frame. If it leaves the route, the old one stays within reach.
pub(in crate::tui) fn make(app: &mut App, next: Move) {
    let walk = &mut app.walk;
    let (Some(frame), Some(old)) =
        (walk.frame.current().filter(|frame| frame.number == walk.position).cloned(), walk.route.clone())
    else {
        return;
    };
    walk.remember();
    if frame.planned != Some(next) {
        let course = (frame.run.verdict == Verdict::Rejected).then_some(Course::Dead);
        walk.route = Some(Route {
            id: app.workers.fresh_id(),
            derivation: old.derivation.until(&frame.number).then(next),
            course,
            is_own: true,
        });
        if frame.planned.is_some() {
            walk.branches.push((old, &frame.number + 1_u32));
        }
    }
    walk.go_to(&frame.number + 1_u32);
}

/// Steps on until there is more than one rule to choose from.
fn run_to_choice(app: &mut App) {
    let Some(frame) = app.walk.frame.current().cloned() else { return };
    let (grammar, walk) = (frame.run.grammar(), &mut app.walk);
    let Some(route) = walk.route.as_mut() else { return };
    let (mut number, mut work) = (frame.number.clone(), 0);
    // The bound keeps the key quick on a long or an endless stretch. Pressing it again goes on.
    while let Some(step) = route.derivation.step(&number).filter(|_| work < 200_000) {
        work += 500 + step.form.len();
        let planned = route.derivation.step(&(&number + 1_u32)).map(|next| next.as_move());
        let (moves, _) = step.moves(grammar, walk.order == Order::Rightmost, MAX_MOVES, &Budget::default());
        let Some(next) = planned.or(moves.first().copied()) else { break };
        let is_rival = |other: &Move| {
            other.action != next.action
                && (grammar.program().is_some() || (other.at == next.at && matches!(next.action, Deed::Rule(_))))
        };
        if moves.iter().any(is_rival) && (number != frame.number || planned.is_none()) {
            break;
        }
        if planned.is_none() {
            (route.id, route.derivation, route.is_own) =
                (app.workers.fresh_id(), route.derivation.clone().then(next), true);
        }
        number += 1_u32;
    }
    walk.go_to(number);
}

fn finish(app: &mut App) {
    let walk = &mut app.walk;
    let Some(route) = walk.route.clone() else { return };
    let has_future = walk.position < route.derivation.length();
    match route.course {
        Some(Course::Dead) if !route.is_own => return app.tell("The input is rejected, so no derivation reaches it."),
        Some(Course::Dead) if !has_future => {
            return app.tell("The input cannot be reached from here. Undo a move, or step back.");
        }
        Some(Course::On) | None => walk.remember(),
        _ => {
            walk.remember();
            walk.route = Some(Route {
                id: app.workers.fresh_id(),
                derivation: route.derivation.until(&walk.position),
                course: None,
                is_own: true,
            });
            walk.branches.extend(has_future.then(|| (route.clone(), route.derivation.length())));
        }
    }
    (walk.at_end, walk.announce, walk.cursor) = (true, true, None);
}

pub(in crate::tui) fn act(app: &mut App, action: Action, number: usize) {
    let walk = &mut app.walk;
    let frame = walk.frame.current().cloned();
    let (chosen, count) = frame.as_ref().map_or((0, 0), |frame| (walk.chosen(frame), frame.moves.len()));
    let back = |walk: &Walk, steps: u32| &walk.position - walk.position.clone().min(steps.into());
    match action {
        Action::Right => _ = forward(app),
        Action::Left => walk.go_to(back(walk, 1)),
        Action::PageUp => walk.go_to(back(walk, 10)),
        Action::PageDown => walk.go_to(&walk.position + 10_u32),
        Action::Home => walk.go_to(BigUint::zero()),
        Action::End => (walk.at_end, walk.announce, walk.cursor) = (true, true, None),
        Action::Up => walk.cursor = Some(chosen.saturating_sub(1)),
        Action::Down => walk.cursor = Some((chosen + 1).min(count.saturating_sub(1))),
        Action::Enter | Action::Choose => {
            let index = if action == Action::Enter { chosen } else { walk.top.get() + number };
            frame.and_then(|frame| frame.moves.get(index).copied()).into_iter().for_each(|next| make(app, next));
        }
        Action::Undo | Action::Redo => {
            let here = walk.here();
            let (from, to) = if action == Action::Undo {
                (&mut walk.undo, &mut walk.redo)
            } else {
                (&mut walk.redo, &mut walk.undo)
            };
            if let Some(there) = from.pop() {
                to.extend(here);
                walk.restore(there);
            }
        }
        Action::Branch if !walk.branches.is_empty() => {
            walk.remember();
            walk.branches.extend(walk.here());
            let oldest = walk.branches.remove(0);
            walk.restore(oldest);
        }
        Action::Order => walk.order = if walk.order == Order::Leftmost { Order::Rightmost } else { Order::Leftmost },
        Action::NextChoice => run_to_choice(app),
        Action::Finish => finish(app),
        Action::Play => {
            if walk.derivation().is_some_and(|derivation| walk.position == derivation.length() && count == 0) {
                walk.go_to(BigUint::zero());
            }
            app.toggle_play(Pane::Derivation);
        }
        _ => {}
    }
}
