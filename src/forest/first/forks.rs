//! Follows all the moves of an LR parser at once, for as long as there are several stacks.
//!
//! This is Tomita's generalized LR parsing, with Farshi's repair for ε. The stacks are one graph, in
//! which equal states at a position are one vertex, and an edge is a symbol over a substring. Where an
//! edge is derived in two ways, it keeps the one that a forest would have first: the earlier rule, and
//! then the earlier start of the last symbol, of the one before that, and so on.
//!
//! With `S -> i S | i S e S | a` on `iiaea`, the stack forks at `e`. Both stacks reduce to the same
//! edge for the outer `S`, which keeps `i S` and notes that it has an alternative.

use super::bottom_up::{Action, Frame, State, Table};
use super::{Application, Task};
use crate::budget::Stop;
use crate::tables::LrTable;
use std::cmp::Ordering;

/// It gives up after so many steps, and some more for each token. The chart is then quicker.
const FIRST_STEPS: usize = 100_000;
const STEPS_PER_TOKEN: usize = 1000;

const NONE: u32 = u32::MAX;

/// The frames of the stack before the fork are the first vertices, and the others follow.
type VertexId = u32;

pub(super) enum Reunion {
    /// One stack is left, just after a token.
    Joined,
    Accepted,
    /// No stack is left, or there are too many.
    Never,
}

struct Vertex {
    frame: Frame,
    last_edge: u32,
    /// Whether several stacks are known to lie under it.
    is_forked: bool,
}

#[derive(Clone, Copy)]
struct Edge {
    to: VertexId,
    /// A token has none, and nor has what was written before the fork.
    derivation: u32,
    /// The edge of the same vertex that was added before.
    before: u32,
}

#[derive(Clone, Copy)]
struct Child {
    derivation: u32,
    from: u32,
}

#[derive(Clone, Copy)]
struct Derivation {
    rule: u32,
    has_alternatives: bool,
    /// Its places in [`Forks::children`], where the last child comes first.
    first_child: u32,
    length: u32,
}

/// The reductions of a vertex are to be made, on all paths or only on those with a new edge.
#[derive(Clone, Copy)]
struct Chore {
    vertex: VertexId,
    through: Option<u32>,
}

#[derive(Default)]
pub(super) struct Forks {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    derivations: Vec<Derivation>,
    children: Vec<Child>,
    /// The vertices at the position that has been reached.
    tops: Vec<VertexId>,
    /// Whether an edge joins two of them, so that a path from one may use the edges of another.
    has_empty_edge: bool,
    chores: Vec<Chore>,
    /// The paths of one reduction: the vertex at which each ends, and the place of its children.
    paths: Vec<(VertexId, u32)>,
    /// The edges of the path that is being followed, each with its number.
    trail: Vec<(u32, Edge)>,
    steps: usize,
}

impl Forks {
    fn vertex(&self, stack: &[Frame], id: VertexId) -> Option<&Vertex> {
        self.vertices.get((id as usize).checked_sub(stack.len())?)
    }

    fn frame(&self, stack: &[Frame], id: VertexId) -> Frame {
        self.vertex(stack, id)
            .map_or_else(|| stack[id as usize], |vertex| vertex.frame)
    }

    /// The last edge of a vertex, and its number if it has one.
    fn last_edge(&self, stack: &[Frame], id: VertexId) -> Option<(u32, Edge)> {
        match self.vertex(stack, id) {
            Some(vertex) => self.edge(vertex.last_edge),
            None => Some((
                NONE,
                Edge {
                    to: id.checked_sub(1)?,
                    derivation: NONE,
                    before: NONE,
                },
            )),
        }
    }

    fn edge(&self, number: u32) -> Option<(u32, Edge)> {
        Some((number, *self.edges.get(number as usize)?))
    }

    /// The top in this state. It is added if there is none, and then has no edge yet.
    fn top_in(&mut self, stack: &[Frame], frame: Frame) -> VertexId {
        let is_it = |&&id: &&VertexId| {
            self.vertex(stack, id)
                .is_some_and(|it| it.frame.state == frame.state)
        };
        if let Some(&known) = self.tops.iter().find(is_it) {
            return known;
        }
        self.vertices.push(Vertex {
            frame,
            last_edge: NONE,
            is_forked: false,
        });
        *self
            .tops
            .push_mut((stack.len() + self.vertices.len() - 1) as VertexId)
    }

    fn add_edge(&mut self, stack: &[Frame], from: VertexId, to: VertexId, derivation: u32) -> Edge {
        let vertex = &mut self.vertices[from as usize - stack.len()];
        let before = std::mem::replace(&mut vertex.last_edge, self.edges.len() as u32);
        *self.edges.push_mut(Edge {
            to,
            derivation,
            before,
        })
    }

    /// Goes on from the stack until there is one again, and writes the rules that this has finished.
    pub fn follow(
        &mut self,
        table: &mut Table,
        source: &LrTable,
        task: Task,
        stack: &mut Vec<Frame>,
        entries: &mut Vec<Application>,
    ) -> Result<Reunion, Stop> {
        self.vertices.clear();
        self.edges.clear();
        self.derivations.clear();
        self.children.clear();
        self.chores.clear();
        self.tops.clear();
        self.tops.push(stack.len() as VertexId - 1);
        self.steps = 0;
        let mut meter = task.budget.meter();
        let mut most_steps = FIRST_STEPS + STEPS_PER_TOKEN * stack.len();
        let mut shifts: Vec<(VertexId, State)> = Vec::new();
        for at in stack[stack.len() - 1].at.. {
            let column = table.column(task.tokens.get(at as usize));
            let steps_before = self.steps;
            most_steps += STEPS_PER_TOKEN;
            let mut accepting = None;
            self.has_empty_edge = false;
            self.chores.extend(self.tops.iter().map(|&vertex| Chore {
                vertex,
                through: None,
            }));
            while let Some(chore) = self.chores.pop() {
                let cell = table.action(source, self.frame(stack, chore.vertex).state, column);
                let action = |table: &Table, place: usize| match cell {
                    Action::Conflict(number) => {
                        table.conflicts[number as usize].get(place).copied()
                    }
                    only => (place == 0).then_some(only),
                };
                for place in 0.. {
                    match action(table, place) {
                        Some(Action::Reduce(rule)) => {
                            self.reduce(table, source, stack, chore, rule, most_steps)
                        }
                        Some(Action::Go(next)) if chore.through.is_none() => {
                            shifts.push((chore.vertex, next))
                        }
                        Some(Action::Accept) => accepting = Some(chore.vertex),
                        Some(_) => {}
                        None => break,
                    }
                }
                if self.steps > most_steps {
                    return Ok(Reunion::Never);
                }
            }
            meter.spend_holding(self.steps - steps_before, |_| {
                4 * size_of_val(&self.derivations[..])
            })?;
            if let Some(top) = accepting {
                self.join(stack, top, entries);
                return Ok(Reunion::Accepted);
            }
            self.tops.clear();
            for (below, state) in shifts.drain(..) {
                let top = self.top_in(stack, Frame { state, at: at + 1 });
                self.add_edge(stack, top, below, NONE);
            }
            if self.tops.is_empty() {
                break;
            }
            if let [top] = self.tops[..]
                && self.is_one_stack(stack, top)
            {
                self.join(stack, top, entries);
                return Ok(Reunion::Joined);
            }
        }
        Ok(Reunion::Never)
    }

    /// Lists the paths of so many edges that a chore asks for.
    fn find_paths(&mut self, stack: &[Frame], chore: Chore, length: usize, most_steps: usize) {
        self.paths.clear();
        self.trail.clear();
        let mut end = chore.vertex;
        while self.steps <= most_steps {
            self.steps += 1;
            let mut next = None;
            if self.trail.len() < length {
                next = self.last_edge(stack, end);
            } else if chore
                .through
                .is_none_or(|new| self.trail.iter().any(|&(number, _)| number == new))
            {
                self.paths.push((end, self.children.len() as u32));
                for place in 0..length {
                    let edge = self.trail[place].1;
                    let from = self.frame(stack, edge.to).at;
                    self.children.push(Child {
                        derivation: edge.derivation,
                        from,
                    });
                }
            }
            while next.is_none() {
                let Some((_, last)) = self.trail.pop() else {
                    return;
                };
                next = self.edge(last.before);
            }
            self.trail.extend(next);
            end = next.map_or(end, |(_, edge)| edge.to);
        }
    }

    fn reduce(
        &mut self,
        table: &mut Table,
        source: &LrTable,
        stack: &[Frame],
        chore: Chore,
        rule: u32,
        most_steps: usize,
    ) {
        let reduction = table.reductions[rule as usize];
        let at = self.frame(stack, chore.vertex).at;
        self.find_paths(stack, chore, reduction.length as usize, most_steps);
        for place in 0..self.paths.len() {
            let (below, first_child) = self.paths[place];
            let Action::Go(state) =
                table.action(source, self.frame(stack, below).state, reduction.column)
            else {
                continue;
            };
            let derivation = Derivation {
                rule,
                has_alternatives: false,
                first_child,
                length: reduction.length,
            };
            let top = self.top_in(stack, Frame { state, at });
            let mut passed = 0;
            let edges = std::iter::successors(self.last_edge(stack, top), |(_, edge)| {
                self.edge(edge.before)
            });
            let known = edges
                .inspect(|_| passed += 1)
                .find(|(_, edge)| edge.to == below);
            self.steps += passed + self.tops.len();
            if let Some((_, known)) = known {
                self.keep_first(known.derivation, derivation);
                continue;
            }
            self.derivations.push(derivation);
            let edge = self.add_edge(stack, top, below, self.derivations.len() as u32 - 1);
            self.has_empty_edge |= self.tops.contains(&below);
            if edge.before == NONE {
                self.chores.push(Chore {
                    vertex: top,
                    through: None,
                });
                continue;
            }
            let through = Some(self.edges.len() as u32 - 1);
            let concerned = self
                .tops
                .iter()
                .filter(|&&vertex| vertex == top || self.has_empty_edge);
            self.chores
                .extend(concerned.map(|&vertex| Chore { vertex, through }));
        }
    }

    fn children_of(&self, derivation: Derivation) -> &[Child] {
        &self.children[derivation.first_child as usize..][..derivation.length as usize]
    }

    fn keep_first(&mut self, known: u32, other: Derivation) {
        let own = self.derivations[known as usize];
        let starts = |derivation| self.children_of(derivation).iter().map(|child| child.from);
        let first = match other
            .rule
            .cmp(&own.rule)
            .then_with(|| starts(other).cmp(starts(own)))
        {
            // A path may be found twice.
            Ordering::Equal => return,
            Ordering::Less => other,
            Ordering::Greater => own,
        };
        self.derivations[known as usize] = Derivation {
            has_alternatives: true,
            ..first
        };
    }

    fn is_one_stack(&mut self, stack: &[Frame], top: VertexId) -> bool {
        let mut id = top;
        let mut passed = 0;
        loop {
            let Some(vertex) = self.vertex(stack, id) else {
                return true;
            };
            let edge = self.edges[vertex.last_edge as usize];
            if vertex.is_forked || edge.before != NONE {
                break;
            }
            id = edge.to;
            passed += 1;
        }
        // So that the next search need not go all this way again.
        id = top;
        for _ in 0..passed {
            let vertex = &mut self.vertices[id as usize - stack.len()];
            vertex.is_forked = true;
            id = self.edges[vertex.last_edge as usize].to;
        }
        false
    }

    /// Makes the stack the one under this vertex, and writes the rules of its new symbols.
    fn join(&self, stack: &mut Vec<Frame>, top: VertexId, entries: &mut Vec<Application>) {
        let first_entry = entries.len();
        let mut frames = Vec::new();
        let mut pending = Vec::new();
        let mut id = top;
        // Everything is written from right to left, and then turned round.
        while let Some(vertex) = self.vertex(stack, id) {
            let edge = self.edges[vertex.last_edge as usize];
            frames.push(vertex.frame);
            pending.push(edge.derivation);
            while let Some(number) = pending.pop() {
                if let Some(&derivation) = self.derivations.get(number as usize) {
                    entries.push(Application::new(
                        derivation.rule,
                        derivation.has_alternatives,
                    ));
                    pending.extend(
                        self.children_of(derivation)
                            .iter()
                            .rev()
                            .map(|child| child.derivation),
                    );
                }
            }
            id = edge.to;
        }
        entries[first_entry..].reverse();
        stack.truncate(id as usize + 1);
        stack.extend(frames.into_iter().rev());
    }
}
