//! Removes ε and unit conjuncts under negation, for the binary normal form of Okhotin (2004).
//!
//! Whether a nonterminal derives a string of two or more tokens depends only on which pairs `B C` split
//! that string into two parts that are not empty. So it is a Boolean function of those pairs. With `A`
//! nullable, `S -> ~A B & C` is `~(AB or B) and C`, in which `B` and `C` are functions again.
//!
//! The paper lists the whole truth table. Here each function is a sum of products, built one stratum at
//! a time, and each product becomes a rule. Strings of one token and ε are simply tried.

use super::{Caption, Error, Limit};
use crate::grammar::{Builder, Conjunct, Grammar, Nonterminal, Rule, Symbol};
use std::collections::BTreeMap;

pub(super) const SOLVE: Caption = Caption {
    title: "Remove ε and unit conjuncts",
    sentence: "Works out which pairs must split a longer string and which must not, and which single terminals each nonterminal derives.",
};

/// What a conjunct needs of a string whose parts are not empty.
type Pair = [Symbol; 2];
/// The pairs that must split a string (`true`), and those that must not.
type Product = BTreeMap<Pair, bool>;

/// Any one of some products, none of which implies another.
#[derive(Clone, Default)]
struct Sum(Vec<Product>);

fn implies(product: &Product, other: &Product) -> bool {
    other
        .iter()
        .all(|(pair, holds)| product.get(pair) == Some(holds))
}

impl Sum {
    fn always() -> Self {
        Sum(vec![Product::new()])
    }

    /// Says whether that was anything new.
    fn add(
        &mut self,
        products: impl IntoIterator<Item = Product>,
        limit: &mut Limit,
    ) -> Result<bool, Error> {
        let mut has_grown = false;
        for product in products {
            limit.meter.spend(self.0.len() * product.len())?;
            if !self.0.iter().any(|known| implies(&product, known)) {
                self.0.retain(|known| !implies(known, &product));
                self.0.push(product);
                has_grown = true;
            }
            limit.allow(self.0.len().saturating_mul(WEIGHT_OF_PRODUCT))?;
        }
        Ok(has_grown)
    }

    fn and(&self, other: &Sum, limit: &mut Limit) -> Result<Sum, Error> {
        let joined = |own: &Product, theirs: &Product| {
            let agree = theirs
                .iter()
                .all(|(pair, holds)| own.get(pair).is_none_or(|it| it == holds));
            agree.then(|| own.clone().into_iter().chain(theirs.clone()).collect())
        };
        let mut both = Sum::default();
        for own in &self.0 {
            both.add(
                other.0.iter().filter_map(|theirs| joined(own, theirs)),
                limit,
            )?;
        }
        Ok(both)
    }

    /// This and not the other, by De Morgan's law.
    fn without(self, other: &Sum, limit: &mut Limit) -> Result<Sum, Error> {
        other.0.iter().try_fold(self, |rest, product| {
            let opposite = product
                .iter()
                .map(|(&pair, &holds)| Product::from([(pair, !holds)]));
            rest.and(&Sum(opposite.collect()), limit)
        })
    }
}

/// Products are compared in pairs, so one nonterminal may have only a part of the limit on rules.
const WEIGHT_OF_PRODUCT: usize = 20;

/// The function of each nonterminal, on the strings of one token or on the longer ones.
struct Functions<'a> {
    grammar: &'a Grammar,
    /// The one token. There are no pairs then, so each function is always true or never.
    token: Option<Symbol>,
    sums: Vec<Sum>,
}

impl<'a> Functions<'a> {
    fn solve(
        grammar: &'a Grammar,
        token: Option<Symbol>,
        limit: &mut Limit,
    ) -> Result<Vec<Sum>, Error> {
        let mut functions = Functions {
            grammar,
            token,
            sums: vec![Sum::default(); grammar.nonterminals().len()],
        };
        for stratum in grammar.rules_by_stratum() {
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for rule in stratum.iter().map(|&rule| grammar.rule(rule)) {
                    let sum = functions.of_rule(rule, limit)?;
                    has_grown |= functions.sums[rule.head.index()].add(sum.0, limit)?;
                }
            }
        }
        Ok(functions.sums)
    }

    fn of_symbol(&self, symbol: Symbol) -> Sum {
        match symbol {
            Symbol::Nonterminal(head) => self.sums[head.index()].clone(),
            Symbol::Terminal(_) if self.token == Some(symbol) => Sum::always(),
            Symbol::Terminal(_) => Sum::default(),
        }
    }

    fn of_body(&self, body: &[Symbol], limit: &mut Limit) -> Result<Sum, Error> {
        let &[first, second] = body else {
            return Ok(body
                .first()
                .map(|&only| self.of_symbol(only))
                .unwrap_or_default());
        };
        let mut sum = Sum(Vec::from_iter(
            self.token
                .is_none()
                .then(|| Product::from([([first, second], true)])),
        ));
        for (empty, whole) in [(first, second), (second, first)] {
            if self.grammar.is_nullable(empty) {
                sum.add(self.of_symbol(whole).0, limit)?;
            }
        }
        Ok(sum)
    }

    fn of_rule(&self, rule: &Rule, limit: &mut Limit) -> Result<Sum, Error> {
        let mut sum = Sum::always();
        for conjunct in rule.positive() {
            sum = sum.and(&self.of_body(&conjunct.body, limit)?, limit)?;
        }
        for conjunct in rule.negated() {
            sum = sum.without(&self.of_body(&conjunct.body, limit)?, limit)?;
        }
        Ok(sum)
    }
}

/// Adds a nonterminal that derives every string but ε.
fn add_anything(grammar: &Grammar, builder: &mut Builder) -> Nonterminal {
    let [any, letter] = ["Any", "Letter"].map(|name| builder.fresh(name));
    builder.add_plain(any, vec![any.into(), letter.into()]);
    for terminal in grammar.terminals() {
        builder.add_plain(any, vec![terminal.into()]);
        builder.add_plain(letter, vec![terminal.into()]);
    }
    any
}

/// No conjunct is longer than two, a pair has no terminal, and the start symbol is on no right side.
pub(super) fn solve(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut builder = Builder::with_symbols_of(grammar);
    let mut anything = None;
    for (head, Sum(products)) in grammar
        .nonterminals()
        .zip(Functions::solve(grammar, None, limit)?)
    {
        for product in products {
            let mut conjuncts: Vec<Conjunct> = product
                .into_iter()
                .map(|(pair, holds)| Conjunct {
                    negated: !holds,
                    body: pair.to_vec(),
                })
                .collect();
            if conjuncts.iter().all(|conjunct| conjunct.negated) {
                let any = *anything.get_or_insert_with(|| add_anything(grammar, &mut builder));
                conjuncts.push(Conjunct::positive(vec![any.into(), any.into()]));
            }
            conjuncts.sort();
            builder.add(head, conjuncts);
            limit.allow(builder.rules.len())?;
        }
    }
    for token in grammar.terminals().map(Symbol::from) {
        let sums = Functions::solve(grammar, Some(token), limit)?;
        for head in grammar
            .nonterminals()
            .filter(|head| !sums[head.index()].0.is_empty())
        {
            builder.add_plain(head, vec![token]);
        }
    }
    if grammar.is_nullable(grammar.start()) {
        builder.add_plain(grammar.start(), Vec::new());
    }
    limit.build(builder, grammar.start())
}
