//! The helpers for `*` and `+` recur to the left, which suits every parser but a top-down one. The
//! author wrote a loop, and so LL must not hold that against the grammar.

use crate::grammar::{
    Builder, Conjunct, Expression, Grammar, Helper, Nonterminal, Repetition, Rule,
};

/// The grammar with `X* → X* α` turned into `X* → α X*`, and `X+` into `α X*`. Symbols and rules keep
/// their numbers, and what is new comes after them.
pub(super) fn turned_right(grammar: &Grammar) -> Grammar {
    let as_loop = |head: Nonterminal| {
        let expression = grammar.expression(head)?;
        let is_loop = matches!(expression.repetition?, Repetition::Star | Repetition::Plus);
        is_loop.then_some((head, expression))
    };
    let loops: Vec<_> = grammar.nonterminals().filter_map(as_loop).collect();
    if loops.is_empty() {
        return grammar.clone();
    }
    let mut builder = Builder::with_rules_of(grammar);
    builder.written = grammar.written().clone();
    builder.kind = Some(grammar.kind());
    for (head, expression) in loops {
        // This nonterminal derives the rounds after the first.
        let star = match expression.repetition {
            Some(Repetition::Plus) => add_star(&mut builder, expression),
            _ => head,
        };
        for index in grammar.rules_of(head) {
            let rule = &mut builder.rules[*index];
            let body = &mut rule.conjuncts[0].body;
            let is_further_round = body.first() == Some(&head.into());
            if is_further_round {
                body.remove(0);
                rule.head = star;
            }
            if is_further_round || star != head {
                body.push(star.into());
            }
        }
    }
    // Each nonterminal depends on the same others as before, so there is no new cycle.
    builder
        .build(grammar.start())
        .unwrap_or_else(|_| grammar.clone())
}

/// A new helper `X*` for the loop `X+`, with only its rule for ε.
fn add_star(builder: &mut Builder, plus: &Expression) -> Nonterminal {
    let expression = Expression {
        repetition: Some(Repetition::Star),
        ..plus.clone()
    };
    let mut name = expression.name();
    // The grammar may have an `X*` of its own, whose rules must stay apart from these.
    if builder.has_nonterminal(&name) {
        name.push('′');
    }
    let star = builder.fresh(&name);
    builder
        .written
        .helpers
        .insert(star, Helper::Expression(expression.into()));
    builder.rules.push(Rule {
        head: star,
        conjuncts: vec![Conjunct::positive(Vec::new())],
    });
    star
}
