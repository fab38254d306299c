//! The one selection that all panes share: a substring, a nonterminal over it, and a rule.

use super::pane_id::PaneId;
use crate::forest::Question;
use crate::grammar::{Capability, Grammar, Nonterminal, RuleId};
use crate::tui::paint::Revision;

/// The tokens between two positions, and so a cell of the matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Substring {
    pub from: usize,
    pub to: usize,
}

impl Substring {
    pub fn new(from: usize, to: usize) -> Self {
        Substring { from, to }
    }
}

impl From<Question> for Substring {
    fn from(question: Question) -> Self {
        Substring::new(question.from, question.to)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Pick {
    /// `None` is the cause of a rejection, or else the whole input.
    pub substring: Option<Substring>,
    /// `None` leaves the choice to the Why pane, which takes the most telling one of the cell.
    pub nonterminal: Option<Nonterminal>,
    pub rule: Option<RuleId>,
}

impl From<Substring> for Pick {
    fn from(substring: Substring) -> Self {
        Pick {
            substring: Some(substring),
            ..Pick::default()
        }
    }
}

impl From<Question> for Pick {
    fn from(node: Question) -> Self {
        Pick {
            substring: Some(node.into()),
            nonterminal: Some(node.nonterminal),
            rule: None,
        }
    }
}

#[derive(Default)]
pub struct Selection {
    pub pick: Pick,
    /// The pane that made the selection, and so need not follow it. `None` until the user has made
    /// one.
    pub source: Option<PaneId>,
    /// Changes with every selection.
    pub revision: u64,
    /// The cell of the cause, while the input is rejected.
    pub(super) home: Option<Substring>,
    /// The grammar and the input that the pick refers to.
    grammar: Option<Grammar>,
    input: Revision,
}

impl Selection {
    /// The selected part of an input of this length.
    pub fn substring(&self, length: usize) -> Substring {
        let Substring { from, to } = self
            .pick
            .substring
            .or(self.home)
            .unwrap_or(Substring::new(0, length));
        Substring::new(from.min(length), to.min(length))
    }

    pub fn set(&mut self, source: PaneId, pick: Pick) {
        self.pick = pick;
        self.source = Some(source);
        self.revision += 1;
    }

    /// Back to how it is before the user has selected anything.
    pub fn clear(&mut self) {
        self.pick = Pick::default();
        self.source = None;
        self.revision += 1;
    }

    /// Whether the pick refers to this grammar, and not to one that was read before or after it.
    pub fn is_about(&self, grammar: &Grammar) -> bool {
        self.grammar
            .as_ref()
            .is_some_and(|own| std::ptr::eq(own.rules(), grammar.rules()))
    }

    /// A new input drops the selection.
    pub(super) fn follow_input(&mut self, input: Revision, keeps_nonterminal: bool) {
        if self.input == input {
            return;
        }
        let nonterminal = if keeps_nonterminal {
            self.pick.nonterminal
        } else {
            None
        };
        self.clear();
        self.pick.nonterminal = nonterminal;
        self.input = input;
    }

    /// A new grammar keeps the selection, as far as its names do. Gives the grammar that it
    /// replaces.
    pub(super) fn follow_grammar(&mut self, grammar: &Grammar) -> Option<Grammar> {
        if self.is_about(grammar) {
            return None;
        }
        let old = self.grammar.replace(grammar.clone());
        self.pick.nonterminal = self
            .pick
            .nonterminal
            .and_then(|chosen| grammar.nonterminal(old.as_ref()?.name(chosen)));
        // Where there is a chart, the Why pane finds the rule again.
        self.pick.rule.take_if(|rule| {
            grammar.serves(Capability::Parts) || rule.index() >= grammar.rules().len()
        });
        old
    }
}
