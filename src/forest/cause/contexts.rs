//! The cause of a rejection by a grammar with contexts.
//!
//! If the rules reject the input even without their contexts, that is the cause. Otherwise they have a
//! tree, and the cause is its first node that fails although all its children hold: only a context can
//! be at fault there.

use super::{Cause, Fault, partial};
use crate::budget::{Budget, Stop};
use crate::forest::{BigUint, Forest, Node, Question, Tree};
use crate::grammar::RuleId;
use crate::recognize::Chart;
use std::sync::Arc;

/// A rule whose own conjuncts hold of a substring, and whose context does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct WrongContext {
    pub question: Question,
    pub rule: RuleId,
    /// Its place among the contexts of the rule.
    pub context: usize,
}

/// The positions of the answer count from the start of the question's substring.
pub(super) fn cause(
    chart: &Chart,
    question: Question,
    budget: &Budget,
) -> Result<Option<Cause>, Stop> {
    let mut reader = chart.reader();
    if reader.is_finished(question.nonterminal, question.from, question.to) {
        return Ok(None);
    }
    let grammar = chart.grammar();
    let plain = grammar.without_contexts().with_start(question.nonterminal);
    let without = Chart::new(
        &plain,
        &plain.input_of(&chart.tokens()[question.from..question.to]),
        budget,
    )?;
    if let Some(cause) = Cause::of(&without, budget)? {
        let tree = Some(cause.partial_tree(&without, budget)?);
        return Ok(Some(Cause { tree, ..cause }));
    }

    let tree = Forest::new(&without, budget)
        .tree(&BigUint::ZERO)?
        .ok_or(Stop::Cancelled)?;
    let mut nodes = tree.nodes().to_vec();
    let span = |node: &Node| (question.from + node.from, question.from + node.to);
    let mut fails = |node: &Node| {
        let (from, to) = span(node);
        node.symbol
            .nonterminal()
            .is_some_and(|head| !reader.is_finished(head, from, to))
    };
    let mut hole = 0;
    while let Some(child) = nodes[hole].children().find(|&child| fails(&nodes[child])) {
        hole = child;
    }
    let (from, to) = span(&nodes[hole]);
    let (rule, own) = nodes[hole]
        .rule_id()
        .zip(nodes[hole].question())
        .ok_or(Stop::Cancelled)?;
    let is_wrong = |&(operator, end): &(crate::grammar::ContextOperator, _)| {
        let (from, to) = operator.span(from, to, chart.tokens().len());
        !reader.has_node(end, from, to)
    };
    let context = chart
        .trie()
        .ends(rule)
        .contexts
        .iter()
        .position(is_wrong)
        .ok_or(Stop::Cancelled)?;

    nodes[hole] = Node::new(own.nonterminal.into(), own.from, own.to);
    let tree = Tree::partial(nodes, 0, hole);
    Ok(Some(Cause {
        fault: Fault::Context(WrongContext {
            question: own,
            rule,
            context,
        }),
        path: partial::path_to_hole(grammar, &tree),
        start: question.nonterminal,
        tree: Some(Arc::new(tree)),
    }))
}
