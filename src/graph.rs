//! Two searches on a graph whose vertices are the numbers from 0. Neither recurses, since the user
//! controls the depth.

use petgraph::graph::{DiGraph, NodeIndex};

/// The strongly connected component of each vertex, numbered so that no edge leads to a higher one.
pub(crate) fn components(count: usize, edges: impl Iterator<Item = (usize, usize)>) -> Vec<u32> {
    let mut graph = DiGraph::<(), ()>::new();
    for _ in 0..count {
        graph.add_node(());
    }
    for (from, to) in edges {
        graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
    }

    // Kosaraju's algorithm, because petgraph's version of Tarjan's is recursive.
    let mut component = vec![0; count];
    for (number, members) in petgraph::algo::kosaraju_scc(&graph).iter().enumerate() {
        for member in members {
            component[member.index()] = number as u32;
        }
    }
    component
}

/// For each vertex, whether it is one of `roots` or can be reached from them.
pub(crate) fn reach<Next: IntoIterator<Item = usize>>(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    successors: impl Fn(usize) -> Next,
) -> Vec<bool> {
    let mut seen = vec![false; count];
    let mut stack: Vec<usize> = roots.into_iter().collect();
    while let Some(vertex) = stack.pop() {
        if !seen[vertex] {
            seen[vertex] = true;
            stack.extend(successors(vertex));
        }
    }
    seen
}
