//! A place in a sequence of steps, with the keys that move it, playing, and undo.

use crate::forest::BigUint;
use crate::tui::config::Action;
use num_traits::Zero;
use std::time::{Duration, Instant};

const PAGE: u32 = 10;

/// A place on one of several sequences.
#[derive(Clone)]
pub struct Mark<Track> {
    pub track: Track,
    pub position: BigUint,
}

/// The sequence may still be in the making, so the position can run ahead until
/// [`clamp`](Self::clamp) is called. `Track` says which sequence it is, where the user can leave
/// one for another.
pub struct Stepper<Track = ()> {
    /// How many steps have been taken.
    position: BigUint,
    /// Whether to stay at the end while the sequence grows.
    follows_end: bool,
    /// While playing, when the next step is due.
    due: Option<Instant>,
    undo: Vec<Mark<Track>>,
    redo: Vec<Mark<Track>>,
}

impl<Track> Default for Stepper<Track> {
    fn default() -> Self {
        Stepper {
            position: BigUint::zero(),
            follows_end: false,
            due: None,
            undo: Vec::new(),
            redo: Vec::new(),
        }
    }
}

impl<Track> Stepper<Track> {
    pub fn position(&self) -> &BigUint {
        &self.position
    }

    pub fn go_to(&mut self, position: impl Into<BigUint>) {
        self.position = position.into();
        self.follows_end = false;
    }

    pub fn clamp(&mut self, length: BigUint) {
        if self.follows_end || self.position > length {
            self.position = length;
        }
    }

    /// Carries out a key that moves along the sequence, and says whether it was one.
    pub fn step(&mut self, action: Action) -> bool {
        let back = |steps: u32| &self.position - self.position.clone().min(steps.into());
        match action {
            Action::Left => self.go_to(back(1)),
            Action::Right => self.go_to(&self.position + 1_u32),
            Action::PageUp => self.go_to(back(PAGE)),
            Action::PageDown => self.go_to(&self.position + PAGE),
            Action::Home => self.go_to(0_u32),
            Action::End => self.follows_end = true,
            _ => return false,
        }
        true
    }

    pub fn toggle_play(&mut self) {
        self.due = if self.due.is_some() {
            None
        } else {
            Some(Instant::now())
        };
    }

    pub fn pause(&mut self) {
        self.due = None;
    }

    pub fn next_tick(&self) -> Option<Instant> {
        self.due
    }

    /// Whether playing calls for a step now. If so, the next one is due after `interval`.
    pub fn take_tick(&mut self, now: Instant, interval: Duration) -> bool {
        let is_due = self.due.is_some_and(|due| due <= now);
        if is_due {
            self.due = Some(now + interval);
        }
        is_due
    }

    pub fn mark(&self, track: Track) -> Mark<Track> {
        Mark {
            track,
            position: self.position.clone(),
        }
    }

    /// Lets undo come back to this place.
    pub fn remember(&mut self, track: Track) {
        self.undo.push(self.mark(track));
        self.redo.clear();
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    /// The place to go back to, from this one on `track`.
    pub fn undo(&mut self, track: Track) -> Option<Mark<Track>> {
        let there = self.undo.pop()?;
        self.redo.push(self.mark(track));
        Some(there)
    }

    pub fn redo(&mut self, track: Track) -> Option<Mark<Track>> {
        let there = self.redo.pop()?;
        self.undo.push(self.mark(track));
        Some(there)
    }

    /// Forgets all that could be undone or redone, and gives it.
    pub fn take_history(&mut self) -> Vec<Mark<Track>> {
        self.undo.drain(..).chain(self.redo.drain(..)).collect()
    }
}
