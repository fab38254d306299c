//! One tree or two, laid out on a worker.

use super::trees::Built;
use crate::budget::{Budget, Stop};
use crate::forest::{self, Excerpt, Node, Question, Tree};
use crate::grammar::{Grammar, RuleId};
use crate::present::layout::{Layout, Shape};
use crate::tui::runtime::worker::{Done, Id};
use crate::tui::workspace::{Run, Snapshot, Substring};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// Roughly what a node takes in memory once it is laid out.
const PLACE_BYTES: usize = 600;

/// One conjunct over one substring, whose tree shows why it holds.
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
    /// A part of the first tree of a document.
    Excerpt(Id, Excerpt),
    Witness(Witness),
    /// The tree that a derivation has grown so far.
    Growth {
        route: Id,
        snapshot: Done<Snapshot>,
    },
}

impl PartialEq for Subject {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Subject::Trees(own), Subject::Trees(other)) => own == other,
            (Subject::Witness(own), Subject::Witness(other)) => own == other,
            (Subject::Excerpt(run, own), Subject::Excerpt(other_run, other)) => {
                run == other_run && own == other
            }
            // A snapshot is worked out anew for another height of its pane, and is still the same
            // step.
            (
                Subject::Growth { route, snapshot },
                Subject::Growth {
                    route: other_route,
                    snapshot: other,
                },
            ) => route == other_route && snapshot.number == other.number,
            _ => false,
        }
    }
}

/// What the user has folded away.
#[derive(Clone, Default, PartialEq)]
pub struct Folds {
    pub nodes: FxHashSet<usize>,
    /// Whether each chain of unit rules is one node.
    pub chains: bool,
}

pub struct DrawnTree {
    pub tree: Arc<Tree>,
    pub layout: Layout,
    /// For each node, whether the other side lacks it.
    differences: Vec<bool>,
}

impl DrawnTree {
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
    pub sides: Vec<DrawnTree>,
    /// Where each node of the first side is drawn in full.
    pub places: FxHashMap<Question, usize>,
    pub inner_nodes: usize,
    /// Whether nodes of the real tree are left out.
    pub is_abridged: bool,
}

impl Drawing {
    /// `None` if the subject has no tree.
    pub fn of(
        subject: &Subject,
        run: &Run,
        folds: &Folds,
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
            Subject::Excerpt(_, excerpt) => {
                trees.extend(run.flat_tree().map(|tree| Arc::new(tree.excerpt(excerpt))))
            }
            Subject::Witness(Witness {
                rule,
                conjunct,
                substring,
                ..
            }) => {
                let own = run
                    .grammar()
                    .rule(*rule)
                    .conjuncts
                    .iter()
                    .map(|it| &it.body);
                let contexts = run.grammar().contexts_of(*rule).iter().map(|it| &it.body);
                let body = own.chain(contexts).nth(*conjunct).ok_or(Stop::Cancelled)?;
                let Substring { from, to } = *substring;
                if let Some((with_root, tree)) =
                    forest::witness(run.grammar(), run.input.tokens(), body, from, to, budget)?
                {
                    grammar = with_root;
                    trees.push(Arc::new(tree));
                }
            }
            Subject::Growth { snapshot, .. } => {
                trees.extend(snapshot.so_far.programmed_tree().map(Arc::new))
            }
        }
        budget.hold(
            trees
                .iter()
                .map(|tree| tree.nodes().len() * PLACE_BYTES)
                .sum(),
        )?;
        let is_abridged = folds.chains || !grammar.is_plain() || run.is_document();
        if is_abridged {
            for tree in &mut trees {
                *tree = Arc::new(tree.readable(&grammar, &run.input, folds.chains));
                budget.check()?;
            }
        }
        let drawing = Drawing::new(grammar, &trees, &folds.nodes);
        Ok(drawing.map(|drawing| Drawing {
            is_abridged,
            ..drawing
        }))
    }

    fn new(grammar: Grammar, trees: &[Arc<Tree>], folded: &FxHashSet<usize>) -> Option<Self> {
        let side =
            |tree: &Arc<Tree>, other: Option<&Arc<Tree>>, folded: &FxHashSet<usize>| DrawnTree {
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
            is_abridged: false,
        })
    }

    pub fn first(&self) -> &DrawnTree {
        &self.sides[0]
    }

    /// The place of a node. One that is spliced out or folded away has the nearest place above it.
    pub fn place_of(&self, question: Question) -> Option<usize> {
        let side = self.first();
        if let Some(&exact) = self.places.get(&question) {
            return Some(exact);
        }
        let covers = |&place: &usize| {
            let node = side.node(place);
            node.rule.is_some() && node.from <= question.from && question.to <= node.to
        };
        let downwards = std::iter::successors(Some(0), |&place| {
            side.layout.places[place]
                .children
                .iter()
                .copied()
                .find(covers)
        });
        if self.is_abridged {
            downwards.last()
        } else {
            None
        }
    }

    /// The places whose labels hold a text, in any case.
    pub fn matches(&self, wanted: &str) -> Vec<usize> {
        let wanted = wanted.to_lowercase();
        let places = &self.first().layout.places;
        let holds = |&place: &usize| {
            places[place]
                .label
                .to_string()
                .to_lowercase()
                .contains(&wanted)
        };
        (0..places.len()).filter(holds).collect()
    }
}
