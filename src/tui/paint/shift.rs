//! Carries places from a text as it was last read to the text as it is now, so that colours move
//! with an edit.

use crate::grammar::spelling::Change;
use crate::notation::Span;

pub struct Shift {
    /// The bytes that both start with, and those that both end with.
    head: usize,
    tail: usize,
    old_length: usize,
    new_length: usize,
}

impl Shift {
    /// `is_same` saves comparing them.
    pub fn new(old: &str, new: &str, is_same: bool) -> Self {
        let (head, tail) = if is_same {
            (new.len(), 0)
        } else {
            let change = Change::between_texts(old, new);
            (change.start, old.len() - change.old_end)
        };
        Shift {
            head,
            tail,
            old_length: old.len(),
            new_length: new.len(),
        }
    }

    /// A place within the edit goes to its end.
    pub fn place(&self, old: usize) -> usize {
        if old <= self.head {
            old
        } else {
            old.max(self.old_length - self.tail) + self.new_length - self.old_length
        }
    }

    pub fn span(&self, old: &Span) -> Span {
        self.place(old.start)..self.place(old.end)
    }

    /// The shift that undoes this one.
    pub fn back(&self) -> Self {
        Shift {
            old_length: self.new_length,
            new_length: self.old_length,
            ..*self
        }
    }
}
