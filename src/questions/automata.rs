//! Finite automata for the language of a form, or for a little more.
//!
//! Each nonterminal of a recursion gets a state to enter it and one to leave it. A use of it goes to
//! the first and comes back from the second, with no memory of which use it was. Where the recursion is
//! all at the left or all at the right, nothing is lost by that (Nederhof, 2000). Otherwise the automaton
//! accepts more: for `S -> a S b | c`, all of `a* c b*`.

use super::rules::{Form, Rules, Sym};
use crate::budget::{Budget, Stop};
use crate::graph::components;
use rustc_hash::{FxHashMap, FxHashSet};

const MAX_NFA_STATES: usize = 100_000;
const MAX_DFA_STATES: usize = 20_000;

/// A deterministic automaton. State 0 is its start. The edges of a state are in the order of their
/// letters, and where it has none the word is rejected.
#[derive(Debug)]
pub(crate) struct Dfa {
    pub(super) edges: Vec<Vec<(Sym, usize)>>,
    pub(super) is_final: Vec<bool>,
}

impl Dfa {
    pub(super) fn next(&self, state: usize, letter: Sym) -> Option<usize> {
        let edges = &self.edges[state];
        Some(edges[edges.binary_search_by_key(&letter, |edge| edge.0).ok()?].1)
    }
}

/// The recursions of some trimmed rules.
pub(super) struct Recursions<'a> {
    rules: &'a Rules,
    component: Vec<u32>,
    /// The nonterminals of each recursion, by its component.
    members: FxHashMap<u32, Vec<Sym>>,
}

/// A symbol that is still to be put between two states.
struct Gap {
    from: usize,
    symbol: Sym,
    to: usize,
    /// How many more times a recursion is written out before it is closed.
    unfoldings: usize,
}

/// For each state its edges, of which one for ε has no letter. State 0 starts, and state 1 ends.
#[derive(Default)]
struct Nfa {
    edges: Vec<Vec<(Option<Sym>, usize)>>,
    gaps: Vec<Gap>,
}

impl Nfa {
    fn state(&mut self) -> usize {
        self.edges.push(Vec::new());
        self.edges.len() - 1
    }

    fn path(
        &mut self,
        mut from: usize,
        form: &[Sym],
        end: usize,
        unfoldings: usize,
        doors: &FxHashMap<Sym, [usize; 2]>,
    ) {
        for &symbol in form {
            let to = self.state();
            match doors.get(&symbol) {
                Some(&[entry, exit]) => {
                    self.edges[from].push((None, entry));
                    self.edges[exit].push((None, to));
                }
                None => self.gaps.push(Gap {
                    from,
                    symbol,
                    to,
                    unfoldings,
                }),
            }
            from = to;
        }
        self.edges[from].push((None, end));
    }

    /// The states that ε leads to from these, if they read or end.
    fn closure(&self, mut pending: Vec<usize>, steps: &mut usize) -> Vec<usize> {
        let mut seen: FxHashSet<usize> = pending.iter().copied().collect();
        while let Some(state) = pending.pop() {
            let silent = self.edges[state].iter().filter(|edge| edge.0.is_none());
            pending.extend(silent.map(|edge| edge.1).filter(|&to| seen.insert(to)));
        }
        *steps += 2 * seen.len();
        let matters =
            |&state: &usize| state == 1 || self.edges[state].iter().any(|edge| edge.0.is_some());
        let mut states: Vec<usize> = seen.into_iter().filter(matters).collect();
        states.sort_unstable();
        states
    }

    fn determinized(&self, budget: &Budget) -> Result<Option<Dfa>, Stop> {
        let mut dfa = Dfa {
            edges: Vec::new(),
            is_final: Vec::new(),
        };
        let mut sets = vec![self.closure(vec![0], &mut 0)];
        let mut numbers = FxHashMap::from_iter([(sets[0].clone(), 0)]);
        while let Some(set) = sets.get(dfa.edges.len()) {
            dfa.is_final.push(set.contains(&1));
            let all = set.iter().flat_map(|&state| &self.edges[state]);
            let mut moves: Vec<(Sym, usize)> = all
                .filter_map(|&(letter, to)| Some((letter?, to)))
                .collect();
            moves.sort_unstable();
            let mut steps = 20;
            let mut edges = Vec::new();
            for same in moves.chunk_by(|one, other| one.0 == other.0) {
                let next = self.closure(same.iter().map(|edge| edge.1).collect(), &mut steps);
                let number = numbers.entry(next).or_insert_with_key(|next| {
                    sets.push(next.clone());
                    sets.len() - 1
                });
                edges.push((same[0].0, *number));
            }
            dfa.edges.push(edges);
            budget.spend(steps)?;
            if sets.len() > MAX_DFA_STATES {
                return Ok(None);
            }
        }
        Ok(Some(dfa))
    }
}

impl<'a> Recursions<'a> {
    pub fn new(rules: &'a Rules) -> Self {
        let uses = || {
            rules
                .all()
                .flat_map(|(head, body)| body.iter().map(move |&it| (head as usize, it as usize)))
        };
        let component = components(rules.count(), uses());
        let inner = uses().filter(|&(head, used)| component[head] == component[used]);
        let mut members: FxHashMap<u32, Vec<Sym>> = inner
            .map(|(head, _)| (component[head], Vec::new()))
            .collect();
        for symbol in rules.nonterminals() {
            members
                .entry(component[symbol as usize])
                .and_modify(|it| it.push(symbol));
        }
        Recursions {
            rules,
            component,
            members,
        }
    }

    /// Whether each recursion that a symbol leads to is all at the left or all at the right.
    pub fn is_regular(&self, start: Sym) -> bool {
        let reached = self.rules.reached_from(&[start]);
        self.members
            .iter()
            .filter(|(_, members)| reached[members[0] as usize])
            .all(|(&own, members)| {
                let bodies = || members.iter().flat_map(|&head| self.rules.of_head(head));
                let is_outside = |symbol: &Sym| self.component[*symbol as usize] != own;
                bodies().all(|body| body.iter().skip(1).all(is_outside))
                    || bodies().all(|body| body.iter().rev().skip(1).all(is_outside))
            })
    }

    /// An automaton that accepts at least the words of a form, unless it is too large. It is the more
    /// exact the more `unfoldings` of a recursion it has.
    pub fn automaton(
        &self,
        form: &Form,
        unfoldings: usize,
        budget: &Budget,
    ) -> Result<Option<Dfa>, Stop> {
        let mut nfa = Nfa::default();
        let (start, end) = (nfa.state(), nfa.state());
        let no_doors = FxHashMap::default();
        nfa.path(start, form, end, unfoldings, &no_doors);
        let mut meter = budget.meter();
        while let Some(Gap {
            from,
            symbol,
            to,
            unfoldings,
        }) = nfa.gaps.pop()
        {
            meter.spend(6)?;
            let recursion = self.members.get(&self.component[symbol as usize]);
            match recursion {
                _ if nfa.edges.len() > MAX_NFA_STATES => return Ok(None),
                _ if self.rules.is_terminal(symbol) => nfa.edges[from].push((Some(symbol), to)),
                Some(members) if unfoldings == 0 => {
                    let doors: FxHashMap<Sym, [usize; 2]> = members
                        .iter()
                        .map(|&it| (it, [nfa.state(), nfa.state()]))
                        .collect();
                    nfa.path(from, &[symbol], to, 0, &doors);
                    for head in members {
                        let [entry, exit] = doors[head];
                        self.rules
                            .of_head(*head)
                            .iter()
                            .for_each(|body| nfa.path(entry, body, exit, 0, &doors));
                    }
                }
                _ => {
                    let left = unfoldings - usize::from(recursion.is_some());
                    self.rules
                        .of_head(symbol)
                        .iter()
                        .for_each(|body| nfa.path(from, body, to, left, &no_doors));
                }
            }
        }
        nfa.determinized(budget)
    }
}
