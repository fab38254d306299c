//! The definitions, by brute force. Nothing here shares code with the product beyond the model.

use crate::grammar::{Grammar, Nonterminal, Symbol, Terminal};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

pub(crate) type Facts = BTreeSet<(Nonterminal, usize, usize)>;

pub(crate) fn body_derives(
    facts: &Facts,
    tokens: &[Terminal],
    body: &[Symbol],
    from: usize,
    to: usize,
) -> bool {
    match body {
        [] => from == to,
        [Symbol::Terminal(first), rest @ ..] => {
            from < to && tokens[from] == *first && body_derives(facts, tokens, rest, from + 1, to)
        }
        [Symbol::Nonterminal(first), rest @ ..] => (from..=to).any(|middle| {
            facts.contains(&(*first, from, middle)) && body_derives(facts, tokens, rest, middle, to)
        }),
    }
}

pub(crate) fn spans(length: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..=length).flat_map(move |size| (0..=length - size).map(move |from| (from, from + size)))
}

/// Which nonterminal derives which substring: the well-founded model, as an alternating fixpoint
/// over all at once.
pub(crate) fn facts(grammar: &Grammar, tokens: &[Terminal]) -> Facts {
    facts_granting(grammar, tokens, None)
}

/// The same, where one fact holds whatever the rules say.
pub(crate) fn facts_granting(
    grammar: &Grammar,
    tokens: &[Terminal],
    granted: Option<(Nonterminal, usize, usize)>,
) -> Facts {
    let assuming = |assumed: &Facts| {
        let mut facts = Facts::from_iter(granted);
        loop {
            let before = facts.len();
            for ((from, to), rule) in spans(tokens.len())
                .flat_map(|span| grammar.rules().iter().map(move |rule| (span, rule)))
            {
                let mut conjuncts = rule.conjuncts.iter();
                if conjuncts.all(|it| {
                    body_derives(
                        if it.negated { assumed } else { &facts },
                        tokens,
                        &it.body,
                        from,
                        to,
                    ) != it.negated
                }) {
                    facts.insert((rule.head, from, to));
                }
            }
            if facts.len() == before {
                return facts;
            }
        }
    };
    let mut surely = Facts::new();
    loop {
        let possibly = assuming(&surely);
        let next = if grammar.has_negation() {
            assuming(&possibly)
        } else {
            possibly.clone()
        };
        if next == possibly {
            return next;
        }
        assert_ne!(
            next, surely,
            "the model has undefined values, and the grammar should have been refused"
        );
        surely = next;
    }
}

pub(crate) fn accepts(grammar: &Grammar, text: &str) -> bool {
    let input = super::input(grammar, text);
    input.first_foreign().is_none()
        && facts(grammar, input.tokens()).contains(&(grammar.start(), 0, input.len()))
}

/// Whether some word of a context-free grammar without useless symbols begins with these tokens,
/// of which there is at least one.
pub(crate) fn begins_word(grammar: &Grammar, tokens: &[Terminal]) -> bool {
    let facts = facts(grammar, tokens);
    let reads_last_token = |(head, from): (Nonterminal, usize)| {
        grammar.alternatives(head).any(|rule| {
            let body = grammar.rule(rule).body();
            (1..=body.len())
                .any(|dot| body_derives(&facts, tokens, &body[..dot], from, tokens.len()))
        })
    };
    let predictions = predicted(grammar, tokens, &facts).into_iter();
    predictions
        .filter(|&(_, from)| from < tokens.len())
        .any(reads_last_token)
}

/// The strings over `alphabet` up to a length that the grammar derives, shortest first.
pub(crate) fn language(grammar: &Grammar, alphabet: &str, longest: usize) -> Vec<String> {
    super::strings(alphabet, longest)
        .into_iter()
        .filter(|word| accepts(grammar, word))
        .collect()
}

/// The pairs (A, i) such that the first i tokens lead from the start symbol to A: Definition 7 of
/// Okhotin (2003).
pub(crate) fn predicted(
    grammar: &Grammar,
    tokens: &[Terminal],
    facts: &Facts,
) -> BTreeSet<(Nonterminal, usize)> {
    let mut found = BTreeSet::new();
    let mut open = vec![(grammar.start(), 0)];
    while let Some((head, from)) = open.pop() {
        if found.insert((head, from)) {
            for body in grammar
                .rules_of(head)
                .iter()
                .flat_map(|&rule| &grammar.rules()[rule].conjuncts)
                .map(|it| &it.body)
            {
                for (dot, next) in body
                    .iter()
                    .enumerate()
                    .filter_map(|(dot, symbol)| Some((dot, symbol.nonterminal()?)))
                {
                    open.extend(
                        (from..=tokens.len())
                            .filter(|&to| body_derives(facts, tokens, &body[..dot], from, to))
                            .map(|to| (next, to)),
                    );
                }
            }
        }
    }
    found
}

/// The number of trees, or `None` for infinitely many.
pub(crate) fn count(grammar: &Grammar, tokens: &[Terminal]) -> Option<num_bigint::BigUint> {
    type Number = Option<num_bigint::BigUint>;
    struct Counter<'a>(
        &'a Grammar,
        &'a [Terminal],
        Facts,
        BTreeMap<(Nonterminal, usize, usize), Number>,
    );
    impl Counter<'_> {
        fn body(&mut self, body: &[Symbol], from: usize, to: usize) -> Number {
            let Some((first, rest)) = body.split_first() else {
                return Some(1_u32.into());
            };
            let fits = |&middle: &usize| {
                body_derives(&self.2, self.1, &[*first], from, middle)
                    && body_derives(&self.2, self.1, rest, middle, to)
            };
            let middles: Vec<usize> = (from..=to).filter(fits).collect();
            let ways = |middle| {
                Some(
                    first
                        .nonterminal()
                        .map_or(Some(1_u32.into()), |head| self.head(head, from, middle))?
                        * self.body(rest, middle, to)?,
                )
            };
            middles.into_iter().map(ways).sum()
        }

        fn head(&mut self, head: Nonterminal, from: usize, to: usize) -> Number {
            if let Some(known) = self.3.get(&(head, from, to)) {
                return known.clone();
            }
            self.3.insert((head, from, to), None);
            let mut rules: Vec<_> = self
                .0
                .rules_of(head)
                .iter()
                .map(|&rule| &self.0.rules()[rule])
                .collect();
            rules.retain(|rule| {
                rule.conjuncts
                    .iter()
                    .all(|it| body_derives(&self.2, self.1, &it.body, from, to) != it.negated)
            });
            let total: Number = rules
                .iter()
                .map(|rule| {
                    rule.positive()
                        .map(|it| self.body(&it.body, from, to))
                        .product::<Number>()
                })
                .sum();
            self.3.insert((head, from, to), total.clone());
            total
        }
    }
    Counter(grammar, tokens, facts(grammar, tokens), BTreeMap::new()).head(
        grammar.start(),
        0,
        tokens.len(),
    )
}

/// The words of a programmed grammar whose forms stay within `longest` symbols, each with its
/// fewest steps. The search starts at every label, tries every occurrence, and cuts nothing else.
pub(crate) fn programmed_language(grammar: &Grammar, longest: usize) -> BTreeMap<String, usize> {
    let program = grammar.program().unwrap();
    let mut words = BTreeMap::new();
    let mut seen = BTreeSet::new();
    let mut queue: VecDeque<_> = (0..grammar.rules().len())
        .map(|rule| (vec![Symbol::from(grammar.start())], rule, 0))
        .collect();
    while let Some((form, rule, steps)) = queue.pop_front() {
        if form.len() > longest || !seen.insert((form.clone(), rule)) {
            continue;
        }
        let each = &grammar.rules()[rule];
        let fields = &program.fields[rule];
        let places: Vec<usize> = (0..form.len())
            .filter(|&at| form[at] == each.head.into())
            .collect();
        if places.is_empty() {
            queue.extend(
                fields
                    .failure
                    .iter()
                    .map(|&next| (form.clone(), next, steps + 1)),
            );
        }
        for at in places
            .into_iter()
            .take(if program.leftmost { 1 } else { usize::MAX })
        {
            let new = [&form[..at], each.body(), &form[at + 1..]].concat();
            if new.len() <= longest
                && new.iter().all(|symbol| symbol.is_terminal())
                && (program.last_rule_free || !fields.success.is_empty())
            {
                words
                    .entry(new.iter().map(|&symbol| grammar.name(symbol)).collect())
                    .or_insert(steps + 1);
            }
            queue.extend(
                fields
                    .success
                    .iter()
                    .map(|&next| (new.clone(), next, steps + 1)),
            );
        }
    }
    words
}
