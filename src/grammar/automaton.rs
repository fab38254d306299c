//! A finite automaton over characters, for intersection with a regular language.

use std::ops::RangeInclusive;

/// A nondeterministic finite automaton. [`read_automaton`](crate::notation::read_automaton) makes
/// one.
#[derive(Clone, Debug, Default)]
pub struct Automaton {
    pub(crate) names: Vec<String>,
    pub(crate) start: usize,
    pub(crate) accepting: Vec<bool>,
    /// For each state, the edges that leave it.
    pub(crate) edges: Vec<Vec<Edge>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Edge {
    /// The characters that it reads, or `None` for ε.
    pub letters: Option<RangeInclusive<char>>,
    pub target: usize,
}

impl Edge {
    pub fn reads(&self, letter: char) -> bool {
        self.letters
            .as_ref()
            .is_some_and(|letters| letters.contains(&letter))
    }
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

    pub(crate) fn add_edge(
        &mut self,
        from: usize,
        letters: Option<RangeInclusive<char>>,
        target: usize,
    ) {
        self.edges[from].push(Edge { letters, target });
    }

    /// Edges that read the letters one after the other, through new states. Without letters it is
    /// an ε edge.
    pub(crate) fn add_path(&mut self, from: usize, letters: &[char], target: usize) {
        let Some((&last, inner)) = letters.split_last() else {
            return self.add_edge(from, None, target);
        };
        let mut at = from;
        for &letter in inner {
            let next = self.add_state(format!("p{}", self.names.len()), false);
            self.add_edge(at, Some(letter..=letter), next);
            at = next;
        }
        self.add_edge(at, Some(last..=last), target);
    }

    /// The states that ε edges lead to from `states`, these included.
    pub(crate) fn closure(&self, states: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let silent = |state: usize| {
            self.edges[state]
                .iter()
                .filter(|edge| edge.letters.is_none())
                .map(|edge| edge.target)
        };
        let reached = crate::graph::reach(self.names.len(), states, silent);
        (0..reached.len()).filter(|&state| reached[state]).collect()
    }

    /// The states in which reading `text` from `state` can end, before any further ε edge.
    pub(crate) fn read(&self, state: usize, text: &str) -> Vec<usize> {
        let mut states = vec![state];
        for letter in text.chars() {
            let edges = self
                .closure(states)
                .into_iter()
                .flat_map(|state| &self.edges[state]);
            states = edges
                .filter(|edge| edge.reads(letter))
                .map(|edge| edge.target)
                .collect();
            states.sort_unstable();
            states.dedup();
        }
        states
    }
}
