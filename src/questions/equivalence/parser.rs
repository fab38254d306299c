//! Parses sentential forms bottom-up, by rules and by lemmas, and finds the cheapest derivation.
//!
//! What a string of symbols reduces to depends on nothing around it. So each cell of the CYK table is
//! kept under its string, and the many forms of a proof share nearly all their work.

use crate::budget::{Budget, Meter, Stop};
use crate::questions::rules::{Form, Rules, Sym};
use rustc_hash::FxHashMap;
use std::ops::Range;
use std::rc::Rc;

/// A longer form reduces to nothing. This bounds the depth of the recursion.
pub(super) const MAX_FORM: usize = 48;
/// Past so many cells, they are forgotten.
const MAX_CELLS: usize = 200_000;

/// A rule or a lemma.
pub(super) struct Production {
    pub head: Sym,
    pub body: Form,
    /// A rule costs nothing.
    pub cost: u32,
    pub is_withdrawn: bool,
}

/// A production, by its number, and the place of its body in the form as it is by then.
pub(super) type Use = (usize, usize);

#[derive(Clone, Copy)]
struct Found {
    symbol: Sym,
    cost: u32,
    /// A symbol that is the whole string has none.
    production: Option<usize>,
}

#[derive(Default)]
pub(super) struct Cell {
    symbols: Vec<Found>,
    /// The beginnings of bodies that the string reduces to, as nodes of the trie with their costs.
    beginnings: Vec<(u32, u32)>,
}

impl Cell {
    fn find(&self, symbol: Sym) -> Option<Found> {
        self.symbols.iter().find(|it| it.symbol == symbol).copied()
    }

    pub fn cost(&self, symbol: Sym) -> Option<u32> {
        self.find(symbol).map(|it| it.cost)
    }

    pub fn symbols(&self) -> impl Iterator<Item = Sym> + '_ {
        self.symbols.iter().map(|it| it.symbol)
    }
}

/// A node of the trie of all bodies. Node 0 is its root.
#[derive(Default)]
struct Node {
    children: Vec<(Sym, u32)>,
    /// The productions whose body ends here.
    ends: Vec<usize>,
}

pub(super) struct Parser {
    pub productions: Vec<Production>,
    /// Whether a lemma may be used only on a symbol of the form itself.
    pub keeps_lemmas_to_leaves: bool,
    nodes: Vec<Node>,
    /// For each symbol, the node of the bodies that begin with it.
    firsts: FxHashMap<Sym, u32>,
    cells: FxHashMap<Form, Rc<Cell>>,
    meter: Meter,
}

impl Parser {
    /// The rules are its first productions, in their order.
    pub fn new(rules: &Rules, budget: &Budget) -> Self {
        let mut parser = Parser {
            productions: Vec::new(),
            keeps_lemmas_to_leaves: false,
            nodes: vec![Node::default()],
            firsts: FxHashMap::default(),
            cells: FxHashMap::default(),
            meter: budget.meter(),
        };
        rules
            .all()
            .for_each(|(head, body)| parser.add(head, body.clone(), 0));
        parser
    }

    pub fn add(&mut self, head: Sym, body: Form, cost: u32) {
        let mut node = 0;
        for &symbol in &body {
            let fresh = self.nodes.len() as u32;
            let children = &mut self.nodes[node as usize].children;
            node = match children.iter().find(|child| child.0 == symbol) {
                _ if node == 0 => *self.firsts.entry(symbol).or_insert(fresh),
                Some(known) => known.1,
                None => children.push_mut((symbol, fresh)).1,
            };
            self.nodes.extend((node == fresh).then(Node::default));
        }
        self.nodes[node as usize].ends.push(self.productions.len());
        self.productions.push(Production {
            head,
            body,
            cost,
            is_withdrawn: false,
        });
        self.cells.clear();
    }

    pub fn withdraw(&mut self, production: usize) {
        self.productions[production].is_withdrawn = true;
        // Only a cell in which it is the cheapest way has to go, and with it the longer strings around.
        let uses = |cell: &Cell| {
            cell.symbols
                .iter()
                .any(|it| it.production == Some(production))
        };
        let shortest = self
            .cells
            .iter()
            .filter(|(_, cell)| uses(cell))
            .map(|(form, _)| form.len())
            .min();
        self.cells
            .retain(|form, _| shortest.is_none_or(|length| form.len() < length));
    }

    pub fn cell(&mut self, form: &[Sym]) -> Result<Rc<Cell>, Stop> {
        if let Some(known) = self.cells.get(form) {
            return Ok(known.clone());
        }
        if self.cells.len() > MAX_CELLS {
            self.cells.clear();
        }
        let cell = Rc::new(self.cell_without(form, &|_| false)?);
        self.cells.insert(form.to_vec(), cell.clone());
        Ok(cell)
    }

    /// The cell of a form if some productions may not be used on the whole of it.
    pub fn cell_without(
        &mut self,
        form: &[Sym],
        is_barred: &dyn Fn(usize) -> bool,
    ) -> Result<Cell, Stop> {
        let mut cell = Cell::default();
        let mut steps = 12 + 3 * form.len();
        for cut in (1..form.len()).filter(|_| form.len() <= MAX_FORM) {
            let left = self.cell(&form[..cut])?;
            if left.beginnings.is_empty() {
                continue;
            }
            let right = self.cell(&form[cut..])?;
            for &(node, cost) in &left.beginnings {
                let children = &self.nodes[node as usize].children;
                steps += 1 + children.len() * right.symbols.len() / 8;
                for &(symbol, child) in children {
                    let Some(more) = right.cost(symbol) else {
                        continue;
                    };
                    match cell.beginnings.iter_mut().find(|known| known.0 == child) {
                        Some(known) => known.1 = known.1.min(cost + more),
                        None => cell.beginnings.push((child, cost + more)),
                    }
                }
            }
        }

        let mut finished = cell.beginnings.clone();
        if let [only] = *form {
            cell.symbols.push(Found {
                symbol: only,
                cost: 0,
                production: None,
            });
            finished.extend(self.firsts.get(&only).map(|&node| (node, 0)));
        }
        while let Some((node, cost)) = finished.pop() {
            for &number in &self.nodes[node as usize].ends {
                let production = &self.productions[number];
                let found = Found {
                    symbol: production.head,
                    cost: cost + production.cost,
                    production: Some(number),
                };
                steps += 1 + cell.symbols.len() / 16;
                match cell
                    .symbols
                    .iter_mut()
                    .find(|known| known.symbol == found.symbol)
                {
                    _ if production.is_withdrawn || is_barred(number) => continue,
                    _ if self.keeps_lemmas_to_leaves
                        && production.cost > 0
                        && production.body != form =>
                    {
                        continue;
                    }
                    Some(known) if known.cost <= found.cost => continue,
                    Some(known) => *known = found,
                    None => cell.symbols.push(found),
                }
                finished.extend(
                    self.firsts
                        .get(&found.symbol)
                        .map(|&node| (node, found.cost)),
                );
            }
        }
        let begun = cell
            .symbols
            .iter()
            .filter_map(|it| Some((*self.firsts.get(&it.symbol)?, it.cost)));
        cell.beginnings.extend(begun);
        cell.beginnings
            .retain(|&(node, _)| !self.nodes[node as usize].children.is_empty());
        self.meter.spend(steps)?;
        Ok(cell)
    }

    /// The cheapest way to cut a form into the symbols of a body that has several: its cost, and where
    /// each symbol starts. `may_start` says whether the symbol at a place may start at a position.
    pub fn fit(
        &mut self,
        body: &[Sym],
        form: &[Sym],
        may_start: &dyn Fn(usize, usize) -> bool,
    ) -> Result<Option<(u32, Vec<usize>)>, Stop> {
        // For each position, the cheapest way of the symbols so far that ends there.
        let mut ways: Vec<Option<(u32, Vec<usize>)>> = vec![None; form.len() + 1];
        ways[0] = Some((0, Vec::new()));
        for (place, &symbol) in body.iter().enumerate() {
            let mut further: Vec<Option<(u32, Vec<usize>)>> = vec![None; form.len() + 1];
            let last_end = (form.len() + place + 1).saturating_sub(body.len());
            for (from, way) in ways
                .iter()
                .enumerate()
                .filter(|&(from, _)| may_start(place, from))
            {
                let Some((cost, starts)) = way else { continue };
                let first_end = if place + 1 == body.len() {
                    form.len().max(from + 1)
                } else {
                    from + 1
                };
                for to in first_end..=last_end {
                    self.meter.spend(2)?;
                    let total = self
                        .cell(&form[from..to])?
                        .cost(symbol)
                        .map(|more| cost + more);
                    if let Some(total) = total
                        .filter(|&total| further[to].as_ref().is_none_or(|known| total < known.0))
                    {
                        further[to] = Some((total, starts.iter().copied().chain([from]).collect()));
                    }
                }
            }
            ways = further;
        }
        Ok(ways.pop().flatten())
    }

    /// Adds the uses that turn each part of a form into its symbol of a body. `starts` are those of
    /// [`fit`](Self::fit), and `at` is the place of the form.
    pub fn reduce_parts(
        &mut self,
        body: &[Sym],
        form: &[Sym],
        starts: &[usize],
        at: usize,
        uses: &mut Vec<Use>,
    ) -> Result<(), Stop> {
        for (place, &symbol) in body.iter().enumerate() {
            let part: Range<usize> =
                starts[place]..starts.get(place + 1).copied().unwrap_or(form.len());
            let cell = self.cell(&form[part.clone()])?;
            self.reduce(&form[part], &cell, symbol, at + place, uses)?;
        }
        Ok(())
    }

    /// Adds the uses that turn a form into a symbol of its cell.
    pub fn reduce(
        &mut self,
        form: &[Sym],
        cell: &Cell,
        mut symbol: Sym,
        at: usize,
        uses: &mut Vec<Use>,
    ) -> Result<(), Stop> {
        let mut outermost_first = Vec::new();
        while let Some(number) = cell.find(symbol).and_then(|found| found.production) {
            outermost_first.push((number, at));
            let body = self.productions[number].body.clone();
            if let [only] = body[..] {
                symbol = only;
                continue;
            }
            if let Some((_, starts)) = self.fit(&body, form, &|_, _| true)? {
                self.reduce_parts(&body, form, &starts, at, uses)?;
            }
            break;
        }
        uses.extend(outermost_first.into_iter().rev());
        Ok(())
    }
}
