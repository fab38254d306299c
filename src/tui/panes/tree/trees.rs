//! Which of the input's trees are shown. They are counted only if there is more than one.

use crate::budget::{Budget, Stop};
use crate::forest::{BigUint, Count, Counts, FlatTree, Forest, Tree};
use crate::present::precedence;
use crate::present::rich::number;
use crate::tui::runtime::worker::{Done, Id, Slot, Workers};
use crate::tui::workspace::{ChosenTree, Diagnosis, Run, TreeCount};
use num_traits::Zero;
use std::sync::Arc;

pub struct Built {
    /// `None` if there is no tree with that index.
    pub tree: Option<Arc<Tree>>,
    /// Whether any of its nodes has alternatives.
    is_ambiguous: bool,
}

struct Counted {
    total: Count,
    /// How many of them precedence would leave, where it is not obeyed.
    by_precedence: Option<Count>,
    counts: Arc<Counts>,
}

type TreeSlot = Slot<(Id, BigUint), Result<Built, Stop>>;

#[derive(Default)]
pub struct Trees {
    pub index: BigUint,
    /// Whether the next tree is shown beside this one.
    pub is_paired: bool,
    /// The document whose trees the user has asked to have counted.
    pub counted_document: Option<Id>,
    /// For a document that is not counted: whether it has several trees, if that is known.
    uncounted: Option<Option<bool>>,
    /// Its first tree with all its nodes, for the derivation.
    unfolded: Slot<Id, Option<Arc<Tree>>>,
    first: TreeSlot,
    second: TreeSlot,
    count: Slot<Id, Result<Counted, Stop>>,
}

fn want_tree(
    slot: &mut TreeSlot,
    workers: &Workers,
    run: &Done<Run>,
    index: BigUint,
    counts: Arc<Counts>,
) {
    let run = run.clone();
    slot.want(
        workers,
        "building the tree",
        (run.id, index.clone()),
        move |budget| {
            let tree = run.with_chart(budget, |chart| {
                Forest::new(chart, budget).with_counts(counts).tree(&index)
            })?;
            let is_ambiguous = tree
                .iter()
                .flat_map(Tree::nodes)
                .any(|node| node.has_alternatives);
            Ok(Built {
                tree: tree.map(Arc::new),
                is_ambiguous,
            })
        },
    );
}

fn count(run: &Run, budget: &Budget) -> Result<Counted, Stop> {
    run.with_chart(budget, |chart| {
        let mut forest = Forest::new(chart, budget);
        Ok(Counted {
            total: forest.count()?,
            by_precedence: Forest::count_by_precedence(chart, budget).ok().flatten(),
            counts: forest.into_counts(),
        })
    })
}

impl Trees {
    /// `is_derived` says that the derivation needs a tree now.
    pub fn sync(&mut self, workers: &Workers, run: &Done<Run>, is_derived: bool) {
        let flat = run
            .flat_tree()
            .filter(|_| self.counted_document != Some(run.id));
        self.uncounted = flat.map(FlatTree::is_ambiguous);
        if flat.is_some() {
            self.index = BigUint::zero();
            if is_derived {
                let (id, run) = (run.id, run.clone());
                let unfold = move |budget: &_| run.flat_tree()?.to_tree(budget).ok().map(Arc::new);
                self.unfolded.want(workers, "building the tree", id, unfold);
            }
            return;
        }
        // The first tree needs no counts.
        if self.index.is_zero() {
            want_tree(
                &mut self.first,
                workers,
                run,
                BigUint::zero(),
                Arc::default(),
            );
        }
        // Precedence may take away even an only tree.
        if !self.is_ambiguous() && !run.grammar().has_precedence() {
            return;
        }
        let owned = run.clone();
        let Some(counted) = self
            .count
            .want(workers, "counting trees", run.id, move |budget| {
                count(&owned, budget)
            })
        else {
            return;
        };
        let (counts, has_index) = match &*counted {
            Ok(Counted { total, counts, .. }) => (counts.clone(), total.exceeds(&self.index)),
            Err(_) => (Arc::default(), false),
        };
        if !has_index {
            self.index = BigUint::zero();
        }
        want_tree(
            &mut self.first,
            workers,
            run,
            self.index.clone(),
            counts.clone(),
        );
        if self.is_paired && counted.is_ok() {
            let next = self.next_index();
            want_tree(&mut self.second, workers, run, next, counts);
        }
    }

    /// The one tree of a rejected input.
    pub fn sync_partial(
        &mut self,
        workers: &Workers,
        run: &Done<Run>,
        found: Done<Result<Diagnosis, Stop>>,
    ) {
        let run = run.clone();
        self.index = BigUint::zero();
        self.uncounted = None;
        self.first.want(
            workers,
            "building the tree",
            (run.id, BigUint::zero()),
            move |budget| {
                let found = found.as_ref().map_err(|&stop| stop)?;
                let tree = found.partial_tree(&run, budget)?;
                Ok(Built {
                    tree: Some(tree),
                    is_ambiguous: false,
                })
            },
        );
    }

    /// How many there are, if there are several or precedence would leave none.
    pub fn several(&self, run: Id) -> Option<TreeCount> {
        let counted = self
            .count
            .current()
            .and_then(|counted| counted.as_ref().ok());
        let fewer = counted.map_or(String::new(), |it| {
            precedence::leaves(&it.total, it.by_precedence.as_ref())
        });
        let trees = match self.total() {
            _ if !self.is_ambiguous() && fewer.is_empty() => return None,
            _ if !self.is_ambiguous() => "1 tree".to_owned(),
            Some(Count::Infinite) => "infinitely many trees".to_owned(),
            Some(total) => format!("{} trees", number(total)),
            None => "several trees".to_owned(),
        };
        // What precedence settles is no ambiguity to the author.
        let sentence = if fewer.is_empty() {
            format!("Ambiguous: {trees}")
        } else {
            trees + &fewer
        };
        Some(TreeCount { run, sentence })
    }

    /// The one or two trees to show, once the first is there.
    pub fn built(&self) -> Option<Vec<Done<Result<Built, Stop>>>> {
        Some(
            [self.first.current()?]
                .into_iter()
                .chain(self.second.current())
                .cloned()
                .collect(),
        )
    }

    pub fn chosen(&self, run: &Done<Run>) -> Option<ChosenTree> {
        if let Some(unfolded) = self.unfolded.current() {
            return Some(ChosenTree {
                run: run.id,
                id: unfolded.id,
                tree: (**unfolded).clone(),
            });
        }
        let first = self.first.current()?;
        // The tree of a rejected document has gaps, which no derivation can follow.
        let built = first
            .as_ref()
            .ok()
            .filter(|_| run.has_forest() || !run.is_document());
        Some(ChosenTree {
            run: run.id,
            id: first.id,
            tree: built.and_then(|built| built.tree.clone()),
        })
    }

    /// Whether there may be other trees that only counting would find.
    pub fn is_unsure(&self) -> bool {
        self.uncounted == Some(None)
    }

    /// A tree none of whose nodes has an alternative is the only one.
    pub fn is_ambiguous(&self) -> bool {
        !self.index.is_zero()
            || self.uncounted == Some(Some(true))
            || self
                .first
                .current()
                .is_some_and(|first| first.as_ref().is_ok_and(|built| built.is_ambiguous))
    }

    fn total(&self) -> Option<&Count> {
        Some(&self.count.current()?.as_ref().ok()?.total)
    }

    pub fn next_index(&self) -> BigUint {
        let next = &self.index + 1_u32;
        if self.total().is_none_or(|total| total.exceeds(&next)) {
            next
        } else {
            BigUint::zero()
        }
    }

    pub fn previous_index(&self) -> BigUint {
        match self.total().and_then(Count::finite) {
            _ if !self.index.is_zero() => &self.index - 1_u32,
            Some(total) => total - 1_u32,
            None => BigUint::zero(),
        }
    }

    /// Which tree this is, of how many.
    pub fn caption(&self) -> String {
        match self.uncounted {
            Some(Some(false)) => return "1 of 1".to_owned(),
            Some(Some(true)) => return "1 of several".to_owned(),
            Some(None) => return "the first".to_owned(),
            None => {}
        }
        let total = match self
            .count
            .current()
            .map(|counted| counted.as_ref().map(|counted| &counted.total))
        {
            Some(Ok(Count::Infinite)) => "infinitely many".to_owned(),
            Some(Ok(total)) => number(total),
            Some(Err(_)) => "more than could be counted".to_owned(),
            None if self.is_ambiguous() => "…".to_owned(),
            None if self.first.current().is_some() => "1".to_owned(),
            None => return String::new(),
        };
        format!("{} of {total}", number(&(&self.index + 1_u32)))
    }
}
