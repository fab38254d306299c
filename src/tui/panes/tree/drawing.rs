//! One tree or two, laid out on a worker.

use super::trees::Built;
use crate::budget::{Budget, Stop};
use crate::forest::{self, Node, Question, Tree};
use crate::grammar::{Grammar, RuleId};
use crate::present::layout::{Layout, Shape};
use crate::tui::runtime::worker::{Done, Id};
use crate::tui::workspace::{Moment, Run, Substring};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Roughly what a node takes in memory once it is laid out.
const PLACE_BYTES: usize = 600;

/// A letter that asks for the tree of one conjunct, in place of the input's.
#[derive(Clone, Copy, PartialEq)]
pub struct Witness {
    pub run: Id,
    pub rule: RuleId,
    pub conjunct: usize,
    pub substring: Substring,
}

/// What a drawing is of.
#[derive(Clone)]
pub enum Subject {
    Trees(Vec<Done<Result<Built, Stop>>>),
    Witness(Witness),
    /// The tree that a derivation has grown so far.
    Growth {
        route: Id,
        moment: Done<Moment>,
    },
}

impl PartialEq for Subject {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Subject::Trees(own), Subject::Trees(other)) => own == other,
            (Subject::Witness(own), Subject::Witness(other)) => own == other,
            // A moment is worked out anew for another height of its pane, and is still the same
            // step.
            (
                Subject::Growth { route, moment },
                Subject::Growth {
                    route: other_route,
                    moment: other,
                },
            ) => route == other_route && moment.number == other.number,
            _ => false,
        }
    }
}

pub struct Side {
    pub tree: Arc<Tree>,
    pub layout: Layout,
    /// For each node, whether the other side lacks it.
    differences: Vec<bool>,
}

impl Side {
    pub fn node(&self, place: usize) -> &Node {
        &self.tree.nodes()[self.layout.places[place].node]
    }

    pub fn differs(&self, place: usize) -> bool {
        self.differences.get(self.layout.places[place].node) == Some(&true)
    }
}

pub struct Drawing {
    pub grammar: Grammar,
    /// One or two. The cursor is on the first.
    pub sides: Vec<Side>,
    /// Where each node of the first side is drawn in full.
    pub places: FxHashMap<Question, usize>,
    pub inner_nodes: usize,
}

impl Drawing {
    /// `None` if the subject has no tree.
    pub fn of(
        subject: &Subject,
        run: &Run,
        folded: &FxHashSet<usize>,
        budget: &Budget,
    ) -> Result<Option<Self>, Stop> {
        let mut grammar = run.grammar().clone();
        let mut trees = Vec::new();
        match subject {
            Subject::Trees(all) => {
                for built in all {
                    trees.extend(built.as_ref().map_err(|&stop| stop)?.tree.clone());
                }
            }
            Subject::Witness(Witness {
                rule,
                conjunct,
                substring,
                ..
            }) => {
                let body = &run.grammar().rule(*rule).conjuncts[*conjunct].body;
                if let Some((with_root, tree)) = run.with_chart(|chart| {
                    forest::witness(chart, body, substring.from, substring.to, budget)
                })? {
                    grammar = with_root;
                    trees.push(Arc::new(tree));
                }
            }
            Subject::Growth { moment, .. } => {
                trees.extend(moment.so_far.programmed_tree().map(Arc::new))
            }
        }
        budget.hold(
            trees
                .iter()
                .map(|tree| tree.nodes().len() * PLACE_BYTES)
                .sum(),
        )?;
        Ok(Drawing::new(grammar, &trees, folded))
    }

    fn new(grammar: Grammar, trees: &[Arc<Tree>], folded: &FxHashSet<usize>) -> Option<Self> {
        let side = |tree: &Arc<Tree>, other: Option<&Arc<Tree>>, folded: &FxHashSet<usize>| Side {
            tree: tree.clone(),
            layout: Layout::new(&grammar, tree, folded),
            differences: other
                .map(|other| tree.differences(other))
                .unwrap_or_default(),
        };
        let first = side(trees.first()?, trees.get(1), folded);
        let second = trees
            .get(1)
            .map(|tree| side(tree, trees.first(), &FxHashSet::default()));

        let mut places = FxHashMap::default();
        for (index, place) in first.layout.places.iter().enumerate() {
            if let (Shape::Full | Shape::Folded, Some(question)) =
                (place.shape, first.node(index).question())
            {
                places.entry(question).or_insert(index);
            }
        }
        let inner_nodes = first
            .tree
            .nodes()
            .iter()
            .filter(|node| node.rule.is_some())
            .count();
        Some(Drawing {
            sides: [first].into_iter().chain(second).collect(),
            grammar,
            places,
            inner_nodes,
        })
    }

    pub fn first(&self) -> &Side {
        &self.sides[0]
    }
}
