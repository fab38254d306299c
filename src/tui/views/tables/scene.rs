//! One snapshot of a run, as pictures. It is made on a worker, by running the machine up to there.

use crate::budget::Budget;
use crate::grammar::{Grammar, Input};
use crate::present::rich::Line;
use crate::present::tables::pictures::{self, View};
use crate::tables::{Choices, Error, MachineSnapshot, Stack, Table};

/// The nodes of an LL tree, and of each tree on an LR stack, before the rest is folded.
const MAX_SPRIGS: usize = 80;
const MAX_NODES_PER_ENTRY: usize = 30;
const TREE_GAP: usize = 2;

#[derive(Default)]
pub struct Scene {
    pub position: usize,
    pub stack: Vec<Line>,
    pub tree: Vec<Line>,
}

fn scene(grammar: &Grammar, input: &Input, snapshot: &MachineSnapshot, rows: usize) -> Scene {
    let MachineSnapshot {
        partial_tree,
        focus,
        ..
    } = *snapshot;
    // A level takes a row for its symbols, and one for the branches above them.
    let levels = rows.div_ceil(2).max(2);
    let (stack, tree) = match &snapshot.stack {
        Stack::Tree(branch_views) => {
            let upwards = std::iter::successors(focus, |&it| partial_tree.nodes[it].parent);
            let root = upwards.take(levels - 1).last().unwrap_or(0);
            let view = View {
                root,
                focus,
                most: MAX_SPRIGS,
                levels,
            };
            (
                pictures::towers(grammar, branch_views),
                pictures::partial_tree(grammar, partial_tree, Some(input), view),
            )
        }
        Stack::States { hidden, entries } => {
            let tree = |root| {
                let view = View {
                    root,
                    focus,
                    most: MAX_NODES_PER_ENTRY,
                    levels,
                };
                pictures::partial_tree(grammar, partial_tree, Some(input), view)
            };
            let trees: Vec<Vec<Line>> = entries
                .iter()
                .filter_map(|entry| entry.0)
                .map(tree)
                .collect();
            (
                pictures::states(grammar, partial_tree, *hidden, entries),
                pictures::beside(&trees, TREE_GAP),
            )
        }
    };
    Scene {
        position: snapshot.position,
        stack,
        tree,
    }
}

impl Scene {
    /// After so many steps, for frames with so many rows.
    pub fn after(
        table: &Table,
        input: &Input,
        choices: &Choices,
        steps: usize,
        rows: usize,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut found = Scene::default();
        table.replay(input.tokens(), choices, budget, &mut |done, machine| {
            if done != steps {
                return done < steps;
            }
            // The branches show fewer and fewer symbols, until the whole stack fits.
            for most in (1..=rows.max(1)).rev() {
                found = scene(table.grammar(), input, &machine.snapshot(most), rows);
                if found.stack.len() <= rows {
                    break;
                }
            }
            false
        })?;
        Ok(found)
    }
}
