//! Parses an input as if one nonterminal derived one substring of it.
//!
//! The first and the last token of the substring are replaced by marked twins, which every rule
//! takes in place of the plain ones. One more rule spells the marked substring out, and so fits
//! nowhere else.
//!
//! To grant `S` the `abb` of `abb;abb`, the input becomes `a′bb′;abb`, and the rule `S -> a′ b b′` is
//! added. The second `abb` has no marks, and so gets nothing.

use crate::budget::{Budget, Stop};
use crate::forest::{BigUint, Forest, Node, Question, Tree};
use crate::grammar::{Builder, Nonterminal, Symbol, Terminal};
use crate::recognize::Chart;
use crate::recognize::trie::Trie;
use std::sync::Arc;

/// What it costs, for each symbol of a grammar, to copy that and prepare the copy for parsing.
const STEPS_PER_SYMBOL: usize = 50;

/// The chart of an input that the grant has made accepted. Its last rule is the grant.
pub(super) struct Accepted(Chart);

/// A nonterminal that takes the place of a terminal in all the rules, and derives it.
fn stand_in(builder: &mut Builder, plain: Terminal, rule_count: usize) -> Nonterminal {
    let either = builder.numbered(" ");
    let conjuncts = builder.rules[..rule_count]
        .iter_mut()
        .flat_map(|rule| &mut rule.conjuncts);
    for symbol in conjuncts.flat_map(|conjunct| &mut conjunct.body) {
        if *symbol == plain.into() {
            *symbol = either.into();
        }
    }
    builder.add_plain(either, vec![plain.into()]);
    either
}

fn twin(builder: &mut Builder, either: Nonterminal) -> Terminal {
    let mut name = String::from("\0");
    while builder.has_terminal(&name) {
        name.push('\0');
    }
    let marked = builder.terminal(&name);
    builder.add_plain(either, vec![marked.into()]);
    marked
}

pub(super) fn parse(
    chart: &Chart,
    grant: Question,
    budget: &Budget,
) -> Result<Option<Accepted>, Stop> {
    budget.spend(STEPS_PER_SYMBOL * chart.grammar().size() + chart.tokens().len())?;
    let mut builder = Builder::with_rules_of(chart.grammar());
    let rule_count = builder.rules.len();
    let mut tokens = chart.tokens().to_vec();
    let first = tokens[grant.from];
    let last = tokens[grant.to - 1];

    let for_first = stand_in(&mut builder, first, rule_count);
    let for_last = if last == first {
        for_first
    } else {
        stand_in(&mut builder, last, rule_count)
    };
    tokens[grant.from] = twin(&mut builder, for_first);
    tokens[grant.to - 1] = twin(&mut builder, for_last);
    builder.add_plain(
        grant.nonterminal,
        tokens[grant.from..grant.to]
            .iter()
            .copied()
            .map(Symbol::from)
            .collect(),
    );

    // The new rules have only terminals, so there is no new cycle to refuse.
    let Ok(grammar) = builder.build(chart.start()) else {
        return Ok(None);
    };
    let mut granted = Chart::empty(Arc::new(Trie::new(&grammar)), chart.start());
    let is_accepted =
        granted.read_while_alive(&tokens, budget)? == tokens.len() && granted.rules_derive_input();
    Ok(is_accepted.then_some(Accepted(granted)))
}

impl Accepted {
    /// A tree in terms of the `plain` chart, with a hole for the grant. `None` if it does without.
    pub fn tree(&self, plain: &Chart, budget: &Budget) -> Result<Option<Tree>, Stop> {
        let Some(tree) = Forest::new(&self.0, budget).tree(&BigUint::default())? else {
            return Ok(None);
        };
        let grant = self.0.grammar().rules().len() - 1;
        let hole = tree
            .nodes()
            .iter()
            .position(|node| node.rule == Some(grant));
        let restore = |node: &Node| match node.rule {
            Some(rule) if rule == grant => Node::new(node.symbol, node.from, node.to),
            Some(rule) if rule >= plain.grammar().rules().len() => {
                Node::new(plain.tokens()[node.from].into(), node.from, node.to)
            }
            _ => node.clone(),
        };
        Ok(hole.map(|hole| Tree::partial(tree.nodes().iter().map(restore).collect(), 0, hole)))
    }
}
