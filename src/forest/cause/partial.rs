//! From a path to the tree around it, and back.

use super::Link;
use crate::budget::{Budget, Stop};
use crate::forest::{Node, Question, Tree, witness};
use crate::grammar::{Grammar, Rule, Symbol};
use crate::recognize::{Chart, Item};
use std::collections::VecDeque;

/// The places of the conjuncts that a node has children for.
fn positive_places(rule: &Rule) -> impl Iterator<Item = usize> {
    (0..rule.conjuncts.len()).filter(|&at| !rule.conjuncts[at].negated)
}

/// The shortest path from the root of a tree to its hole.
pub(super) fn path_to_hole(grammar: &Grammar, tree: &Tree) -> Vec<Link> {
    let mut parents: Vec<Option<(usize, Link)>> = vec![None; tree.nodes().len()];
    let mut queue = VecDeque::from([0]);
    while let Some(id) = queue.pop_front() {
        let node = &tree.nodes()[id];
        let Some(rule) = node.rule else { continue };
        for (conjunct, children) in positive_places(&grammar.rules()[rule]).zip(&node.conjuncts) {
            for (dot, &child) in children.iter().enumerate() {
                if parents[child].is_none() {
                    parents[child] = Some((
                        id,
                        Link {
                            item: Item {
                                rule,
                                conjunct,
                                dot,
                            },
                            from: node.from,
                        },
                    ));
                    queue.push_back(child);
                }
            }
        }
    }
    let upwards = std::iter::successors(
        tree.hole().and_then(|hole| parents[hole]),
        |&(parent, _)| parents[parent],
    );
    let mut path: Vec<Link> = upwards.map(|(_, link)| link).collect();
    path.reverse();
    path
}

/// Adds a leaf for each symbol, which stands at a position and derives nothing yet.
fn unreached(nodes: &mut Vec<Node>, symbols: &[Symbol], at: usize) -> Vec<usize> {
    let first = nodes.len();
    nodes.extend(symbols.iter().map(|&symbol| Node::new(symbol, at, at)));
    (first..nodes.len()).collect()
}

/// The tree in which the rules of a path are applied, and what stands before their dots is derived.
/// The path ends at `place`.
pub(super) fn along(
    chart: &Chart,
    path: &[Link],
    place: Question,
    budget: &Budget,
) -> Result<Tree, Stop> {
    let grammar = chart.grammar();
    let end = place.from;
    let matched: Vec<Symbol> = path
        .iter()
        .flat_map(|link| &link.item.body(grammar)[..link.item.dot])
        .copied()
        .collect();
    // One parse gives the subtrees of all that is matched, as the children of one root.
    let parsed = witness(grammar, chart.tokens(), &matched, 0, end, budget)?;
    let (Some((_, tree)), Some(last)) = (parsed, path.last()) else {
        return Ok(Tree::partial(
            vec![Node::new(chart.start().into(), 0, 0)],
            0,
            0,
        ));
    };
    let mut nodes = tree.nodes().to_vec();
    let mut subtrees: Vec<usize> = nodes[0].children().collect();

    let hole = nodes.len();
    nodes.extend(
        last.next(grammar)
            .map(|symbol| Node::new(symbol, end, place.to)),
    );
    // If the last rule is complete, there is no such node, and the rule's own node is the hole.
    let mut below = (hole < nodes.len()).then_some(hole);
    let mut from = end;
    let mut outermost_negated = None;
    for link in path.iter().rev() {
        let rule = &grammar.rules()[link.item.rule];
        let mut own = subtrees.split_off(subtrees.len() - link.item.dot);
        from = own.first().map_or(from, |&first| nodes[first].from);
        own.extend(below);
        own.extend(unreached(
            &mut nodes,
            &link.item.body(grammar)[own.len()..],
            end,
        ));
        let mut children = |at: usize| {
            if at == link.item.conjunct {
                own.clone()
            } else {
                unreached(&mut nodes, &rule.conjuncts[at].body, from)
            }
        };
        let conjuncts = positive_places(rule).map(&mut children).collect();
        below = Some(nodes.len());
        // A tree has no part for a negated conjunct, so the failure shows at the node above it.
        if rule.conjuncts[link.item.conjunct].negated {
            outermost_negated = below;
        }
        nodes.push(Node {
            rule: Some(link.item.rule),
            conjuncts,
            ..Node::new(rule.head.into(), from, end)
        });
    }
    let root = nodes.len() - 1;
    let hole = if last.next(grammar).is_some() {
        hole
    } else {
        root
    };
    Ok(Tree::partial(
        nodes,
        root,
        outermost_negated.unwrap_or(hole),
    ))
}
