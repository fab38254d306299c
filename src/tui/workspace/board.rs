//! What one pane has worked out and others build on. Each posts its entry anew on every pass.

use super::selection::Substring;
use super::snapshot::Snapshot;
use crate::forest::{Question, Tree};
use crate::grammar::{Nonterminal, RuleId};
use crate::present::rich::Line;
use crate::tables::Method;
use crate::tui::runtime::worker::{Done, Id};
use std::sync::Arc;

/// What the Why pane explains.
#[derive(Clone, PartialEq)]
pub struct Explained {
    pub run: Id,
    /// The nonterminal that the selection named, if it did.
    pub asked: Option<Nonterminal>,
    pub question: Question,
    /// The rule at its cursor, and the cells that this rule builds on.
    pub rule: Option<RuleId>,
    pub sources: Vec<Substring>,
}

/// The tree that the derivation is to follow.
#[derive(Clone)]
pub struct ChosenTree {
    pub run: Id,
    pub id: Id,
    /// `None` if it could not be built.
    pub tree: Option<Arc<Tree>>,
}

impl PartialEq for ChosenTree {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

/// Where the Derivation pane stands.
#[derive(Clone, PartialEq)]
pub struct Walked {
    /// Names the derivation that the snapshot is of.
    pub route: Id,
    pub snapshot: Done<Snapshot>,
    /// If not, the user has moved on, and the next snapshot is being worked out.
    pub is_current: bool,
}

/// The grammar as the CYK matrix uses it, where that differs from the text.
#[derive(Clone)]
pub struct NormalForm {
    pub lines: Arc<[Line]>,
    /// The first line in view.
    pub top: usize,
}

impl PartialEq for NormalForm {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.lines, &other.lines) && self.top == other.top
    }
}

/// How many trees an ambiguous input has, in words.
#[derive(Clone, PartialEq)]
pub struct TreeCount {
    pub run: Id,
    pub sentence: String,
}

/// The text of the rules that no example uses.
#[derive(Clone)]
pub struct Unused(pub Done<Coverage>);

impl PartialEq for Unused {
    fn eq(&self, other: &Self) -> bool {
        self.0.id == other.0.id
    }
}

pub struct Coverage {
    /// For each rule, whether its text is to be dimmed.
    pub is_dimmed: Vec<bool>,
    pub summary: String,
}

pub enum Posting {
    TreeCount(Option<TreeCount>),
    Explained(Option<Explained>),
    ChosenTree(Option<ChosenTree>),
    Walked(Option<Walked>),
    NormalForm(Option<NormalForm>),
    /// Whether the selected nonterminal is to outlast a change of the input.
    PinsNonterminal(bool),
    Method(Option<Method>),
    Unused(Option<Unused>),
}

#[derive(Default)]
pub struct Board {
    pub explained: Option<Explained>,
    pub chosen_tree: Option<ChosenTree>,
    pub walked: Option<Walked>,
    pub normal_form: Option<NormalForm>,
    pub tree_count: Option<TreeCount>,
    pub unused: Option<Unused>,
    pub pins_nonterminal: bool,
    /// The method that the user has last looked at in Tables. Until then, no pane speaks of any.
    pub method: Option<Method>,
    /// Changes whenever an entry does.
    pub revision: u64,
}

/// Says whether that was a change.
fn update<T: PartialEq>(entry: &mut T, new: T) -> bool {
    let is_change = *entry != new;
    *entry = new;
    is_change
}

impl Board {
    /// Takes down what was posted about the old grammar, and hands it back. The method stays,
    /// since it is the user's choice and suits any grammar.
    pub fn clear_for_new_grammar(&mut self) -> Board {
        let cleared = Board {
            method: self.method,
            ..Board::default()
        };
        std::mem::replace(self, cleared)
    }

    pub fn post(&mut self, posting: Posting) {
        let is_change = match posting {
            Posting::Explained(new) => update(&mut self.explained, new),
            Posting::ChosenTree(new) => update(&mut self.chosen_tree, new),
            Posting::TreeCount(new) => update(&mut self.tree_count, new),
            Posting::Walked(new) => update(&mut self.walked, new),
            Posting::NormalForm(new) => update(&mut self.normal_form, new),
            Posting::Unused(new) => update(&mut self.unused, new),
            Posting::Method(new) => update(&mut self.method, new),
            Posting::PinsNonterminal(new) => update(&mut self.pins_nonterminal, new),
        };
        self.revision += u64::from(is_change);
    }
}
