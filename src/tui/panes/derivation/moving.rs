//! What the keys of the Derivation pane do to the walk.

use super::route::{Reachability, Route};
use super::walk::Walk;
use crate::derivation::{Brackets, Move, Order};
use crate::language::Verdict;
use crate::tui::config::{Action, Command};
use crate::tui::paint::Mark;
use crate::tui::runtime::worker::Workers;
use crate::tui::workspace::Outbox;

impl Walk {
    pub fn act(
        &mut self,
        Command { action, nth_key }: Command,
        workers: &Workers,
        out: &mut Outbox,
    ) {
        let chosen = self
            .snapshot
            .current()
            .map_or(0, |snapshot| self.chosen(snapshot));
        match action {
            Action::Right => _ = self.forward(workers, out),
            Action::Up => self.cursor = Some(chosen.saturating_sub(1)),
            Action::Down => self.cursor = Some(chosen + 1),
            Action::Enter => self.choose(chosen, workers),
            Action::Choose => self.choose(self.scroll.top + nth_key, workers),
            Action::Undo | Action::Redo => self.retrace(action),
            Action::OnCourse => self.return_to_course(out),
            Action::Branch => self.switch_branch(),
            Action::Hints => self.hides_hints = !self.hides_hints,
            Action::Order if self.order == Order::Leftmost => self.order = Order::Rightmost,
            Action::Order => self.order = Order::Leftmost,
            Action::Brackets if self.brackets == Brackets::All => self.brackets = Brackets::Needed,
            Action::Brackets => self.brackets = Brackets::All,
            Action::NextChoice => self.wanted_skip = Some(workers.fresh_id()),
            Action::Finish => self.finish(workers, out),
            Action::Play => self.toggle_play(),
            _ if self.stepper.step(action) => self.arrive(),
            _ => {}
        }
    }

    /// Takes one step, along the route or by the only move that there is. Says whether there may be
    /// more.
    pub fn forward(&mut self, workers: &Workers, out: &mut Outbox) -> bool {
        let has_choice = self
            .snapshot
            .current()
            .is_some_and(|snapshot| snapshot.moves.len() > 1);
        if self.hides_hints && has_choice {
            out.tell("There is a choice here: press the number of a move.");
            return false;
        }
        // A step that is asked for before the route is known waits for it.
        if self
            .derivation()
            .is_none_or(|derivation| *self.stepper.position() < derivation.length())
        {
            self.go_to(self.stepper.position() + 1_u32);
            return true;
        }
        let is_searching = self
            .route
            .as_ref()
            .is_some_and(|route| route.course.is_none());
        match self.snapshot.current().map(|snapshot| &snapshot.moves[..]) {
            Some(&[only]) => {
                self.make(only, workers);
                true
            }
            Some([_, _, ..]) if !is_searching => {
                out.tell("There is a choice here: press the number of a move.");
                false
            }
            _ => is_searching,
        }
    }

    pub fn choose(&mut self, index: usize, workers: &Workers) {
        if let Some(&next) = self
            .snapshot
            .current()
            .and_then(|snapshot| snapshot.moves.get(index))
        {
            self.make(next, workers);
        }
    }

    /// Makes a move of the current snapshot. If it leaves the route, the old one stays within reach.
    pub fn make(&mut self, next: Move, workers: &Workers) {
        let Some(snapshot) = self
            .snapshot
            .current()
            .filter(|snapshot| snapshot.number == *self.stepper.position())
            .cloned()
        else {
            return;
        };
        let Some(old) = self.route.clone() else {
            return;
        };
        let after = &snapshot.number + 1_u32;
        // A forced step is undone together with the choice before it.
        if snapshot.moves.len() > 1 || !self.stepper.can_undo() {
            self.stepper.remember(old.clone());
        }
        if snapshot.planned != Some(next) {
            if old.course == Some(Reachability::On) || (!old.is_own && snapshot.planned.is_some()) {
                self.last_on_course = Some(self.stepper.mark(old.clone()));
            }
            let course = (snapshot.run.verdict == Verdict::Rejected).then_some(Reachability::Dead);
            self.route = Some(Route {
                id: workers.fresh_id(),
                derivation: snapshot.then(next),
                course,
                is_own: true,
            });
            if snapshot.planned.is_some() {
                self.branches.push(Mark {
                    track: old,
                    position: after.clone(),
                });
            }
        }
        self.go_to(after);
    }

    fn finish(&mut self, workers: &Workers, out: &mut Outbox) {
        let Some(route) = self.route.clone() else {
            return;
        };
        let length = route.derivation.length();
        let has_future = *self.stepper.position() < length;
        match route.course {
            Some(Reachability::Dead) if !route.is_own => {
                return out.tell("The input is rejected, so no derivation reaches it.");
            }
            Some(Reachability::Dead) if !has_future => {
                return out
                    .tell("The input cannot be reached from here. Undo a move, or step back.");
            }
            Some(Reachability::On) | None => {}
            // What lies ahead leads nowhere, so the search starts from here.
            Some(Reachability::Dead | Reachability::Unknown(_)) => {
                let derivation = route.derivation.until(self.stepper.position());
                self.route = Some(Route {
                    id: workers.fresh_id(),
                    derivation,
                    course: None,
                    is_own: true,
                });
                if has_future {
                    self.branches.push(Mark {
                        track: route.clone(),
                        position: length,
                    });
                }
            }
        }
        self.stepper.remember(route);
        self.stepper.step(Action::End);
        self.arrive();
    }

    fn retrace(&mut self, action: Action) {
        let Some(route) = self.route.clone() else {
            return;
        };
        if let Some(there) = if action == Action::Undo {
            self.stepper.undo(route)
        } else {
            self.stepper.redo(route)
        } {
            self.restore(there);
        }
    }

    fn return_to_course(&mut self, out: &mut Outbox) {
        let (Some(route), Some(there)) = (self.route.clone(), self.last_on_course.clone()) else {
            return;
        };
        if route.course == Some(Reachability::On) || *self.stepper.position() <= there.position {
            return out.tell("Nothing has gone wrong up to this step.");
        }
        self.stepper.remember(route);
        self.restore(there);
    }

    fn switch_branch(&mut self) {
        if let Some(route) = self.route.clone()
            && !self.branches.is_empty()
        {
            self.stepper.remember(route.clone());
            self.branches.push(self.stepper.mark(route));
            let oldest = self.branches.remove(0);
            self.restore(oldest);
        }
    }

    fn restore(&mut self, Mark { track, position }: Mark<Route>) {
        self.branches.retain(|branch| branch.track.id != track.id);
        self.route = Some(track);
        self.go_to(position);
    }

    fn toggle_play(&mut self) {
        let is_at_end = self
            .derivation()
            .is_some_and(|derivation| *self.stepper.position() == derivation.length());
        if is_at_end
            && self
                .snapshot
                .current()
                .is_none_or(|snapshot| snapshot.moves.is_empty())
        {
            self.go_to(0_u32);
        }
        self.stepper.toggle_play();
    }
}
