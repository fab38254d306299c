//! All the runs of a pushdown automaton at once (Lang, 1974).
//!
//! The stacks share their parts. A *cell* is one symbol that was pushed at one position on the way to one
//! state, and it lists the cells that may lie below it. Take `p, ε, ε -> p, A`: however often that move
//! is made at a position, it pushes the same cell, which merely comes to lie below itself. So there are
//! only so many cells, and the work is cubic in the input at worst.
//!
//! This is what a chart parser would do on the grammar of the triples `[p A q]`, but it builds only the
//! triples that the input calls for, and it keeps the runs that lead nowhere.

use super::Move;
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::{Configuration, Grammar, Nonterminal, Pushdown, RuleId, Terminal};
use rustc_hash::{FxHashMap, FxHashSet};

/// A state, or a point within a move. The states have the numbers of their nonterminals.
type Point = u32;
type CellId = u32;
type FactId = u32;

/// What lies below the last symbol of the stack.
const FLOOR: CellId = 0;

/// A move is a row of these.
#[derive(Clone, Copy, Debug)]
enum Operation {
    Read(Terminal),
    Pop(Nonterminal),
    Push(Nonterminal),
    Nothing,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    operation: Operation,
    to: Point,
    /// The move, if this is its last operation.
    finishes: Option<RuleId>,
}

/// How exactly the stacks are kept. An automaton with many choices has too many, but for that very
/// reason one of the cheap ways mostly settles it.
#[derive(Clone, Copy, PartialEq)]
enum Precision {
    /// Only so many cells with one symbol are on top at one point. A run that is found is real.
    Some(usize),
    /// The cells of all positions are one. Where no run is found, there is none.
    TooMany,
    Exact,
}

/// Some run comes to a point with a cell on top.
#[derive(Clone, Copy)]
struct Fact {
    point: Point,
    top: CellId,
    /// The fact that it was first derived from, and by what.
    from: Option<(FactId, Edge)>,
    /// After a pop, the fact at which the popped symbol had been pushed.
    pushed_at: Option<FactId>,
}

#[derive(Default)]
struct Cell {
    symbol: Option<Nonterminal>,
    /// Each with the fact at which this was pushed on it. The first stack was never pushed.
    below: Vec<(CellId, Option<FactId>)>,
}

/// The best that the automaton can do on an input.
pub(super) struct Run {
    pub is_accepting: bool,
    /// How many tokens of the input it has read in the end.
    pub position: usize,
    /// Whether no run gets further.
    pub is_furthest: bool,
    facts: Vec<Fact>,
    last: FactId,
}

#[derive(Debug)]
pub(super) struct Runs {
    grammar: Grammar,
    /// For each point, what leaves it.
    edges: Vec<Vec<Edge>>,
}

/// What is known of the position that is being worked on.
#[derive(Default)]
struct Column {
    known: FxHashSet<(Point, CellId)>,
    counts: FxHashMap<(Point, Option<Nonterminal>), usize>,
    /// The pops of cells that may still get more cells below them.
    pops: FxHashMap<CellId, Vec<(FactId, Edge)>>,
}

struct Simulation<'a> {
    runs: &'a Runs,
    precision: Precision,
    has_dropped: bool,
    cells: Vec<Cell>,
    /// The cells that can still grow, by the point that their push leads to and their symbol.
    open: FxHashMap<(Point, Nonterminal), CellId>,
    /// Every cell from this one on is open.
    first_open: CellId,
    lies_on: FxHashSet<(CellId, CellId)>,
    facts: Vec<Fact>,
    column: Column,
    meter: Meter,
}

impl Runs {
    pub fn new(grammar: &Grammar, automaton: &Pushdown) -> Self {
        let mut edges = vec![Vec::new(); grammar.nonterminals().len()];
        for (rule, transition) in grammar.rule_ids().zip(&automaton.transitions) {
            // Reading comes first, since that rules out most moves at no cost.
            let reads = transition.read.iter().copied().map(Operation::Read);
            let pops = transition.pop.iter().copied().map(Operation::Pop);
            let pushes = transition.push.iter().rev().copied().map(Operation::Push);
            let mut operations: Vec<Operation> = reads.chain(pops).chain(pushes).collect();
            let last = operations.pop().unwrap_or(Operation::Nothing);
            let mut at = transition.from.index();
            for operation in operations {
                let to = edges.len();
                edges.push(Vec::new());
                edges[at].push(Edge {
                    operation,
                    to: to as Point,
                    finishes: None,
                });
                at = to;
            }
            // A cell that several moves push must not hide which of them it was.
            if matches!(last, Operation::Push(_)) {
                let to = edges.len();
                edges.push(vec![Edge {
                    operation: Operation::Nothing,
                    to: transition.to.0,
                    finishes: Some(rule),
                }]);
                edges[at].push(Edge {
                    operation: last,
                    to: to as Point,
                    finishes: None,
                });
            } else {
                edges[at].push(Edge {
                    operation: last,
                    to: transition.to.0,
                    finishes: Some(rule),
                });
            }
        }
        Runs {
            grammar: grammar.clone(),
            edges,
        }
    }

    /// An accepting run from a configuration if there is one, and otherwise one that reads much. What
    /// the configuration has read must begin the input.
    pub fn best(
        &self,
        from: &Configuration,
        input: &[Terminal],
        budget: &Budget,
    ) -> Result<Run, Stop> {
        let simulate = |precision| Simulation::new(self, precision, budget).run(from, input);
        let quick = simulate(Precision::Some(4))?;
        if quick.is_accepting || quick.is_furthest {
            return Ok(quick);
        }
        let generous = simulate(Precision::TooMany)?;
        if !generous.is_accepting {
            return Ok(Run {
                is_furthest: quick.position == generous.position,
                ..quick
            });
        }
        let wider = simulate(Precision::Some(32))?;
        if wider.is_accepting || wider.is_furthest {
            Ok(wider)
        } else {
            simulate(Precision::Exact)
        }
    }

    /// Like [`best`](Self::best), and with a run that gets furthest if that can be found.
    pub fn furthest(
        &self,
        from: &Configuration,
        input: &[Terminal],
        budget: &Budget,
    ) -> Result<Run, Stop> {
        let run = self.best(from, input, budget)?;
        if run.is_accepting || run.is_furthest {
            return Ok(run);
        }
        Ok(Simulation::new(self, Precision::Exact, budget)
            .run(from, input)
            .unwrap_or(run))
    }
}

impl<'a> Simulation<'a> {
    fn new(runs: &'a Runs, precision: Precision, budget: &Budget) -> Self {
        Simulation {
            runs,
            precision,
            has_dropped: false,
            cells: vec![Cell::default()],
            open: FxHashMap::default(),
            first_open: 0,
            lies_on: FxHashSet::default(),
            facts: Vec::new(),
            column: Column::default(),
            meter: budget.meter(),
        }
    }

    fn run(mut self, from: &Configuration, input: &[Terminal]) -> Result<Run, Stop> {
        for &symbol in from.stack.iter().rev() {
            let below = self.cells.len() as CellId - 1;
            self.cells.push(Cell {
                symbol: Some(symbol),
                below: vec![(below, None)],
            });
        }
        let top = self.cells.len() as CellId - 1;
        let mut arriving = vec![Fact {
            point: from.state.0,
            top,
            from: None,
            pushed_at: None,
        }];
        let (mut furthest, mut last) = (from.read.len(), 0);
        let mut is_accepting = false;
        for position in from.read.len()..=input.len() {
            let first = self.facts.len();
            arriving = self.fill_column(arriving, input.get(position).copied())?;
            let is_in_state = |&id: &usize| {
                (self.facts[id].point as usize) < self.runs.grammar.nonterminals().len()
            };
            let in_states = (first..self.facts.len()).filter(is_in_state);
            let accepting = in_states
                .clone()
                .find(|&id| position == input.len() && self.accepts(self.facts[id]));
            is_accepting = accepting.is_some();
            // Of the runs that fail, the one that was found last has made the most moves here.
            if let Some(id) = accepting.or(in_states.clone().next_back()) {
                (furthest, last) = (position, id as FactId);
            }
            if arriving.is_empty() {
                break;
            }
        }
        Ok(Run {
            is_accepting,
            position: furthest,
            is_furthest: !self.has_dropped,
            facts: self.facts,
            last,
        })
    }

    fn accepts(&self, fact: Fact) -> bool {
        self.runs
            .grammar
            .pushdown()
            .is_some_and(|it| it.accepts_in(Nonterminal(fact.point), fact.top == FLOOR))
    }

    /// Makes all the moves at one position, and gives the facts that reading its token leads to.
    fn fill_column(
        &mut self,
        arriving: Vec<Fact>,
        token: Option<Terminal>,
    ) -> Result<Vec<Fact>, Stop> {
        self.column.known.clear();
        self.column.counts.clear();
        self.column.pops.clear();
        if self.precision != Precision::TooMany {
            self.open.clear();
            self.lies_on.clear();
            self.first_open = self.cells.len() as CellId;
        }
        let mut next = self.facts.len();
        arriving.into_iter().try_for_each(|fact| self.add(fact))?;
        let mut leaving = Vec::new();
        while let Some(&Fact { point, top, .. }) = self.facts.get(next) {
            let id = next as FactId;
            next += 1;
            for &edge in &self.runs.edges[point as usize] {
                let onward = Fact {
                    point: edge.to,
                    top,
                    from: Some((id, edge)),
                    pushed_at: None,
                };
                match edge.operation {
                    Operation::Read(wanted) if token == Some(wanted) => leaving.push(onward),
                    Operation::Pop(wanted) if self.cells[top as usize].symbol == Some(wanted) => {
                        self.pop(id, edge, top)?
                    }
                    Operation::Push(symbol) => self.push(id, onward, symbol)?,
                    Operation::Nothing => self.add(onward)?,
                    Operation::Read(_) | Operation::Pop(_) => {}
                }
            }
        }
        Ok(leaving)
    }

    fn add(&mut self, fact: Fact) -> Result<(), Stop> {
        self.meter.spend(4)?;
        if !self.column.known.insert((fact.point, fact.top)) {
            return Ok(());
        }
        if let Precision::Some(most) = self.precision {
            let count = self
                .column
                .counts
                .entry((fact.point, self.cells[fact.top as usize].symbol))
                .or_default();
            *count += 1;
            if *count > most {
                self.has_dropped = true;
                return Ok(());
            }
        }
        self.facts.push(fact);
        self.meter.keep(2 * size_of::<Fact>())
    }

    fn pop(&mut self, id: FactId, edge: Edge, cell: CellId) -> Result<(), Stop> {
        if cell >= self.first_open {
            self.column.pops.entry(cell).or_default().push((id, edge));
        }
        for index in 0..self.cells[cell as usize].below.len() {
            let (top, pushed_at) = self.cells[cell as usize].below[index];
            self.add(Fact {
                point: edge.to,
                top,
                from: Some((id, edge)),
                pushed_at,
            })?;
        }
        Ok(())
    }

    /// `onward` still has the old top.
    fn push(&mut self, id: FactId, onward: Fact, symbol: Nonterminal) -> Result<(), Stop> {
        let cell = *self.open.entry((onward.point, symbol)).or_insert_with(|| {
            self.cells.push(Cell {
                symbol: Some(symbol),
                below: Vec::new(),
            });
            self.cells.len() as CellId - 1
        });
        if self.lies_on.insert((cell, onward.top)) {
            self.cells[cell as usize].below.push((onward.top, Some(id)));
            // What has popped the cell already now finds one more below it.
            for (popper, edge) in self.column.pops.get(&cell).cloned().unwrap_or_default() {
                self.add(Fact {
                    point: edge.to,
                    top: onward.top,
                    from: Some((popper, edge)),
                    pushed_at: Some(id),
                })?;
            }
        }
        self.add(Fact {
            top: cell,
            ..onward
        })
    }
}

impl Run {
    /// Its moves, from a configuration that has read so many tokens.
    pub fn moves(
        &self,
        automaton: &Pushdown,
        mut position: usize,
        budget: &Budget,
    ) -> Result<Vec<Move>, Stop> {
        // The run is traced backwards. A pop says on which cell its symbol lay, and so where to go on once
        // the trace comes to the push of that symbol.
        let mut pushes = Vec::new();
        let mut rules = Vec::new();
        let mut meter = budget.meter();
        let mut fact = self.facts[self.last as usize];
        while let Some((mut before, edge)) = fact.from {
            meter.keep(size_of::<Move>())?;
            rules.extend(edge.finishes);
            match edge.operation {
                Operation::Pop(_) => pushes.push(fact.pushed_at),
                Operation::Push(_) => before = pushes.pop().flatten().unwrap_or(before),
                Operation::Read(_) | Operation::Nothing => {}
            }
            fact = self.facts[before as usize];
        }
        let placed = |rule: RuleId| {
            // In the form, the state stands after what has been read.
            let at = position;
            position += automaton.transition(rule).read.len();
            Move::applying(rule, at)
        };
        Ok(rules.into_iter().rev().map(placed).collect())
    }
}
