//! A finite automaton over characters, for intersection with a regular language.

use std::ops::RangeInclusive;

/// A nondeterministic finite automaton. [`read_automaton`](crate::notation::read_automaton) makes one.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    pub(crate) names: Vec<String>,
    pub(crate) start: usize,
    pub(crate) accepting: Vec<bool>,
    /// For each state, the characters of each edge (`None` for ε) and its target.
    pub(crate) edges: Vec<Vec<(Option<RangeInclusive<char>>, usize)>>,
}

impl Automaton {
    /// The most states that an automaton or a regular expression may have.
    pub(crate) const MAX_STATES: usize = 2000;

    pub(crate) fn add_state(&mut self, name: String, accepting: bool) -> usize {
        self.names.push(name);
        self.accepting.push(accepting);
        self.edges.push(Vec::new());
        self.names.len() - 1
    }

    /// The states that ε edges lead to from `states`, these included.
    pub(crate) fn closure(&self, states: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let silent = |state: usize| self.edges[state].iter().filter(|edge| edge.0.is_none()).map(|edge| edge.1);
        let reached = super::reach(self.names.len(), states, silent);
        (0..reached.len()).filter(|&state| reached[state]).collect()
    }

    /// The states in which reading `text` from `state` can end, before any further ε edge.
    pub(crate) fn read(&self, state: usize, text: &str) -> Vec<usize> {
        text.chars().fold(vec![state], |states, letter| {
            let edges = self.closure(states).into_iter().flat_map(|state| &self.edges[state]);
            let fitting = edges.filter(|edge| edge.0.as_ref().is_some_and(|range| range.contains(&letter)));
            let mut targets: Vec<usize> = fitting.map(|edge| edge.1).collect();
            targets.sort_unstable();
            targets.dedup();
            targets
        })
    }
}
