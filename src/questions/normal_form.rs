//! Rules without ε and without cycles, in which a part of a form is always shorter than the whole.
//!
//! Unlike the normal forms of `transform`, this keeps the rules as near as it can to what was written,
//! since proofs are found by their likeness.

use super::rules::{Connective, Form, Rules, Sym};
use crate::budget::{Budget, Stop};
use crate::graph::components;
use rustc_hash::{FxHashMap, FxHashSet};

/// A body with more nullable symbols is cut in two, since each of them doubles it.
const MAX_NULLABLE: usize = 4;
/// Where bodies must stay whole, they may have so many.
const MAX_ERASED: usize = 10;

/// For each symbol, the symbol that stands for it.
pub(super) type Images = Vec<Sym>;

fn remove_repeats(bodies: &mut Vec<Form>) {
    let mut seen = FxHashSet::default();
    bodies.retain(|body| seen.insert(body.clone()));
}

/// For each symbol, the first that has the same key.
fn first_alike<Key: std::hash::Hash + Eq>(count: usize, key: impl Fn(usize) -> Key) -> Images {
    let mut firsts = FxHashMap::default();
    (0..count)
        .map(|symbol| *firsts.entry(key(symbol)).or_insert(symbol as Sym))
        .collect()
}

impl Rules {
    /// Puts its image in place of each symbol. The image takes over the symbol's rules.
    pub(super) fn merge(&mut self, images: &Images) {
        for symbol in self.nonterminals() {
            let mut bodies = std::mem::take(&mut self.bodies[symbol as usize]);
            bodies
                .iter_mut()
                .flatten()
                .for_each(|it| *it = images[*it as usize]);
            self.bodies[images[symbol as usize] as usize].extend(bodies);
        }
        for (head, bodies) in (0..).zip(&mut self.bodies) {
            bodies.retain(|body| *body != [head]);
            remove_repeats(bodies);
        }
    }

    /// Puts together the nonterminals whose rules are the same once that is done. They begin as one
    /// class, which is split until each class agrees.
    pub(super) fn classes(&self, budget: &Budget) -> Result<Images, Stop> {
        let own_terminal = |symbol: usize| self.is_terminal(symbol as Sym).then_some(symbol);
        let mut images = first_alike(self.count(), |symbol| {
            (own_terminal(symbol), self.connectives[symbol])
        });
        loop {
            budget.spend(4 * self.size())?;
            let signature = |symbol: usize| {
                let image = |body: &Form| body.iter().map(|&it| images[it as usize]).collect();
                let mut bodies: Vec<Form> = self.bodies[symbol].iter().map(image).collect();
                bodies.sort_unstable();
                bodies.dedup();
                (images[symbol], bodies)
            };
            let finer = first_alike(self.count(), signature);
            if finer == images {
                return Ok(images);
            }
            images = finer;
        }
    }

    fn cut_long_bodies(&mut self) {
        let mut nullable = self.nullable();
        let mut head = self.terminals;
        while head < self.count() {
            for place in 0..self.bodies[head].len() {
                let body = &self.bodies[head][place];
                let mut places = (0..body.len()).filter(|&at| nullable[body[at] as usize]);
                let (Some(cut), Some(_)) = (places.nth(MAX_NULLABLE - 1), places.next()) else {
                    continue;
                };
                let rest = self.bodies[head][place].split_off(cut);
                nullable.push(rest.iter().all(|&it| nullable[it as usize]));
                let name = format!("{}.{}", self.names[head], place + 1);
                let helper = self.add(name, Connective::Or, vec![rest]);
                self.bodies[head][place].push(helper);
            }
            head += 1;
        }
    }

    /// Puts in place of each body all that it becomes without some of its nullable symbols, but for ε.
    fn erase_nullable(&mut self) {
        let nullable = self.nullable();
        for bodies in &mut self.bodies {
            for body in std::mem::take(bodies) {
                let mut variants: Vec<Form> = vec![Vec::new()];
                for symbol in body {
                    let without = if nullable[symbol as usize] {
                        variants.clone()
                    } else {
                        Vec::new()
                    };
                    variants.iter_mut().for_each(|variant| variant.push(symbol));
                    variants.extend(without);
                    remove_repeats(&mut variants);
                }
                bodies.extend(variants.into_iter().filter(|variant| !variant.is_empty()));
            }
            remove_repeats(bodies);
        }
    }

    /// The rules that follow from these by erasing nullable symbols, unless they would be too many.
    pub(super) fn erasures(&self) -> Option<Rules> {
        let nullable = self.nullable();
        let is_short =
            |body: &Form| body.iter().filter(|&&it| nullable[it as usize]).count() <= MAX_ERASED;
        let mut rules = self.clone();
        self.all()
            .all(|(_, body)| is_short(body))
            .then(|| rules.erase_nullable())?;
        Some(rules)
    }

    /// Rules in which the image of each symbol derives its words other than ε. The symbols keep their
    /// numbers, and only what the starts lead to is kept.
    pub(super) fn normal_form(
        &self,
        starts: &[Sym],
        budget: &Budget,
    ) -> Result<(Rules, Images), Stop> {
        budget.spend(40 * self.size())?;
        let mut rules = self.clone();
        rules.cut_long_bodies();
        rules.erase_nullable();
        rules.trim(starts);

        let component = components(rules.count(), rules.unit_rules());
        let of_cycles = first_alike(rules.count(), |symbol| component[symbol]);
        rules.merge(&of_cycles);
        let classes = rules.classes(budget)?;
        rules.merge(&classes);
        Ok((
            rules,
            of_cycles.iter().map(|&it| classes[it as usize]).collect(),
        ))
    }

    fn unit_rules(&self) -> impl Iterator<Item = (usize, usize)> {
        self.all()
            .filter(|(_, body)| body.len() == 1)
            .map(|(head, body)| (head as usize, body[0] as usize))
    }

    /// The nonterminals of a normal form, each after those that it has as a whole body.
    pub(super) fn in_order_of_unit_rules(&self) -> Vec<Sym> {
        let component = components(self.count(), self.unit_rules());
        let mut order: Vec<Sym> = self
            .nonterminals()
            .filter(|&it| !self.of_head(it).is_empty())
            .collect();
        order.sort_by_key(|&symbol| component[symbol as usize]);
        order
    }
}
