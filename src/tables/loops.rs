//! The helpers for `*` and `+` recur to the left, which suits every parser but a top-down one. The
//! author wrote a loop, and so LL must not hold that against the grammar.

use crate::grammar::{Builder, Conjunct, Grammar, Helper, Nonterminal, Rule};
use rustc_hash::FxHashMap;

/// The grammar with `X* → X* α` turned into `X* → α X*`, and `X+` into `α X*`. Symbols and rules keep
/// their numbers, and what is new comes after them.
pub(super) fn turned_right(grammar: &Grammar) -> Grammar {
    let is_loop = |rule: &Rule| {
        grammar.helper(rule.head) == Some(Helper::Expression)
            && rule.body().first() == Some(&rule.head.into())
    };
    if !grammar.rules().iter().any(is_loop) {
        return grammar.clone();
    }
    let mut builder = Builder::with_rules_of(grammar);
    builder.written = grammar.written().clone();
    builder.kind = Some(grammar.kind());
    // For each loop, the nonterminal for any further rounds.
    let mut further: FxHashMap<Nonterminal, Nonterminal> = FxHashMap::default();
    for head in grammar
        .rules()
        .iter()
        .filter(|rule| is_loop(rule))
        .map(|rule| rule.head)
    {
        further.entry(head).or_insert_with(|| {
            let Some(operand) = grammar.name(head).strip_suffix('+') else {
                return head;
            };
            let wish = format!("{operand}*");
            let name = if builder.has_nonterminal(&wish) {
                format!("{wish}′")
            } else {
                wish
            };
            let star = builder.fresh(&name);
            builder.written.helpers.insert(star, Helper::Expression);
            builder.rules.push(Rule {
                head: star,
                conjuncts: vec![Conjunct::positive(Vec::new())],
            });
            star
        });
    }
    for (rule, old) in builder.rules.iter_mut().zip(grammar.rules()) {
        match further.get(&old.head) {
            Some(&star) if is_loop(old) => {
                rule.head = star;
                rule.conjuncts[0].body = [&old.body()[1..], &[star.into()]].concat();
            }
            Some(&star) if star != old.head => rule.conjuncts[0].body.push(star.into()),
            _ => {}
        }
    }
    // Each nonterminal depends on the same others as before, so there is no new cycle.
    builder
        .build(grammar.start())
        .unwrap_or_else(|_| grammar.clone())
}
