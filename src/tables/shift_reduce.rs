//! The LR machine.

use super::machine::{Choices, Machine, MachineSnapshot, Move, Stack, Step};
use super::{LrTable, PartialNode, PartialTree};
use crate::budget::{Meter, Stop};
use crate::grammar::{RuleId, Terminal};

/// A reduction since the last shift: the height of the stack under its head, and the two states
/// that were then on top.
struct Visit {
    height: usize,
    states: [usize; 2],
}

pub(super) struct ShiftReduce<'a> {
    table: &'a LrTable,
    tokens: &'a [Terminal],
    choices: &'a Choices,
    position: usize,
    steps: usize,
    is_over: bool,
    states: Vec<usize>,
    /// One for each state but the first.
    nodes: Vec<usize>,
    partial_tree: PartialTree,
    visits: Vec<Visit>,
}

impl<'a> ShiftReduce<'a> {
    pub fn new(table: &'a LrTable, tokens: &'a [Terminal], choices: &'a Choices) -> Self {
        ShiftReduce {
            table,
            tokens,
            choices,
            position: 0,
            steps: 0,
            is_over: false,
            states: vec![0],
            nodes: Vec::new(),
            partial_tree: PartialTree::default(),
            visits: Vec::new(),
        }
    }

    fn push(&mut self, state: usize, node: usize, from: usize) {
        self.partial_tree.nodes[node].from = from;
        self.partial_tree.nodes[node].to = self.position;
        self.states.push(state);
        self.nodes.push(node);
    }

    fn top(&self) -> usize {
        self.states.last().copied().unwrap_or(0)
    }

    fn reduce(&mut self, rule: RuleId) {
        let written = self.table.items.grammar.rule(rule);
        let children = self
            .nodes
            .split_off(self.nodes.len() - written.body().len());
        self.states.truncate(self.nodes.len() + 1);
        let from = children
            .first()
            .map_or(self.position, |&it| self.partial_tree.nodes[it].from);
        let node = self.partial_tree.leaf(written.head.into());
        self.partial_tree.adopt(node, rule, children);
        let under = self.top();
        let head = self.table.id_of(written.head.into());
        let next = head
            .and_then(|head| self.table.shift(under, head))
            .unwrap_or(0);

        // If the same two states come on top again, and the lower has not been popped in between,
        // then all that was done since will be done again.
        let visit = Visit {
            height: self.states.len(),
            states: [under, next],
        };
        while self
            .visits
            .pop_if(|last| last.height > visit.height)
            .is_some()
        {}
        if self.choices.reach(self.steps) {
            self.visits.clear();
        }
        self.is_over = self
            .visits
            .iter()
            .any(|earlier| earlier.states == visit.states);
        self.visits.push(visit);
        self.push(next, node, from);
    }
}

impl Machine for ShiftReduce<'_> {
    fn step(&mut self, meter: &mut Meter) -> Result<Option<Step>, Stop> {
        if self.is_over {
            return Ok(None);
        }
        meter.keep(size_of::<PartialNode>() + size_of::<usize>())?;
        let row = self.top();
        let column = self
            .table
            .items
            .lookahead_id(self.tokens.get(self.position))
            .map(|it| it as usize);
        let moves = column.map_or(Vec::new(), |column| self.table.moves(row, column));
        let step = Step {
            action: moves
                .get(self.choices.at(self.steps))
                .copied()
                .unwrap_or(Move::Fail),
            position: self.position,
            is_conflict: moves.len() > 1,
            row: Some(row),
            column,
            top: None,
        };
        match step.action {
            Move::Shift(next) => {
                let leaf = self.partial_tree.leaf(self.tokens[self.position].into());
                self.position += 1;
                self.visits.clear();
                self.push(next, leaf, step.position);
            }
            Move::Reduce(rule) => self.reduce(RuleId::new(rule)),
            _ => self.is_over = true,
        }
        self.steps += 1;
        Ok(Some(step))
    }

    fn snapshot(&self, most: usize) -> MachineSnapshot<'_> {
        let hidden = self.states.len().saturating_sub(most);
        let entry = |place: usize| {
            (
                place.checked_sub(1).map(|it| self.nodes[it]),
                self.states[place],
            )
        };
        MachineSnapshot {
            position: self.position,
            stack: Stack::States {
                hidden,
                entries: (hidden..self.states.len()).map(entry).collect(),
            },
            partial_tree: &self.partial_tree,
            focus: self.nodes.last().copied(),
        }
    }
}
