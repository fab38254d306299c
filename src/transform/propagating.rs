//! The one-ND form of a propagating programmed grammar, without erasing.
//!
//! Vrábel's construction adds two markers to the form and erases them in the end. Here two nonterminals,
//! M and H, take the places of the first two symbols, and the labels remember which symbols those are.
//! In the end they become those symbols, so nothing is erased. `docs/programmed.md` has the argument.

use super::programmed::{Place, Work, program_of, wide_fields};
use super::{Caption, Error, Limit, Transformation, Unfit};
use crate::budget::Budget;
use crate::grammar::{Builder, Field, Grammar, Nonterminal, Program, RuleId, Symbol};
use crate::notation::print;
use rustc_hash::{FxHashMap, FxHashSet};

const SHORT_FORMS: Caption = Caption {
    title: "Follow the forms of one symbol",
    sentence: "A new start symbol goes straight to each word of one token, and to each first form of two or more symbols.",
};
const HOLD: Caption = Caption {
    title: "Hold the first two symbols",
    sentence: "M and H stand for the first two symbols, which the labels remember. Each rule has a copy for either of them, and one for the rest of the form.",
};
const ROUTE: Caption = Caption {
    title: "Route every choice through H",
    sentence: "M records which field is to be chosen from, and passes to H → H, where only the entries for that field can go on.",
};

fn follow_short_forms(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let program = program_of(grammar)?;
    let mut work = Work::new(grammar)?;
    let start = work
        .builder
        .fresh(&format!("{}'", grammar.name(grammar.start())));
    let mut pending: Vec<(Nonterminal, RuleId)> = grammar
        .alternatives(grammar.start())
        .rev()
        .map(|rule| (grammar.start(), rule))
        .collect();
    let mut seen = FxHashSet::default();
    let mut followed = FxHashSet::default();
    while let Some((only, rule)) = pending.pop() {
        limit.allow(work.builder.rules.len())?;
        let successors = |field| program.successors(rule, field);
        match grammar.rule(rule).body() {
            _ if !seen.insert((only, rule)) => {}
            _ if grammar.rule(rule).head != only => {
                pending.extend(successors(Field::Failure).map(|next| (only, next)))
            }
            _ if !program.can_apply(rule) => {}
            &[Symbol::Nonterminal(other)] => {
                pending.extend(successors(Field::Success).map(|next| (other, next)))
            }
            body if followed.insert(rule) => {
                let first = work.add(format!("s{}", followed.len()), start, body, None);
                work.set(
                    Place::success_of(first),
                    &successors(Field::Success).collect::<Vec<_>>(),
                );
            }
            _ => {}
        }
    }
    work.finish(start, limit)
}

/// The first two symbols of the form.
type Held = [Symbol; 2];

/// Builds, for each rule and pair of held symbols that can come together, the rules that stand for it.
struct Holder<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    work: Work,
    marker: Nonterminal,
    hub: Nonterminal,
    copies: FxHashMap<(RuleId, Held), Vec<RuleId>>,
    endings: FxHashMap<Held, RuleId>,
    /// The new fields that are still empty, each with the old field that it stands for.
    open: Vec<(Place, Place, Held)>,
}

impl Holder<'_> {
    /// Adds a rule for `head` that makes the form begin with these symbols.
    fn rewrite(
        &mut self,
        head: Nonterminal,
        kept: &[Nonterminal],
        symbols: &[Symbol],
        old: RuleId,
    ) -> RuleId {
        let body: Vec<Symbol> = kept
            .iter()
            .copied()
            .map(Symbol::from)
            .chain(symbols[2..].iter().copied())
            .collect();
        let new = self.work.add_numbered(head, &body, None);
        self.open.push((
            Place::success_of(new),
            Place::success_of(old),
            [symbols[0], symbols[1]],
        ));
        new
    }

    fn copies(&mut self, rule: RuleId, held @ [first, second]: Held) -> Vec<RuleId> {
        if let Some(known) = self.copies.get(&(rule, held)) {
            return known.clone();
        }
        let (head, body) = (self.grammar.rule(rule).head, self.grammar.rule(rule).body());
        let can_apply = self.program.can_apply(rule);
        let mut copies = Vec::new();
        // Under leftmost rewriting, the first place that has the head is the only one.
        let is_free = |copies: &[RuleId]| copies.is_empty() || !self.program.leftmost;
        if can_apply && first == head.into() {
            copies.push(self.rewrite(self.hub, &[self.hub], &[body, &[second]].concat(), rule));
        }
        if can_apply && second == head.into() && is_free(&copies) {
            copies.push(self.rewrite(self.hub, &[self.hub], &[&[first], body].concat(), rule));
        }
        let can_fail =
            !held.contains(&head.into()) && self.program.has_successors(rule, Field::Failure);
        if (can_apply || can_fail) && is_free(&copies) {
            let new = *copies.push_mut(self.work.add_numbered(head, body, None));
            for (field, is_taken) in [(Field::Success, can_apply), (Field::Failure, can_fail)] {
                self.open.extend(is_taken.then_some((
                    Place { rule: new, field },
                    Place { rule, field },
                    held,
                )));
            }
        }
        self.copies.insert((rule, held), copies.clone());
        copies
    }

    /// The first of the two rules that put held terminals back.
    fn ending(&mut self, held @ [first, second]: Held) -> RuleId {
        *self.endings.entry(held).or_insert_with(|| {
            let last = self.work.add_last(self.hub, &[second]);
            self.work.add_numbered(self.marker, &[first], Some(last))
        })
    }
}

fn hold_two_symbols(
    grammar: &Grammar,
    [marker, hub]: &[String; 2],
    limit: &mut Limit,
) -> Result<Grammar, Error> {
    let program = program_of(grammar)?;
    let mut work = Work::empty(Builder::with_symbols_of(grammar), program.leftmost);
    let [marker, hub] = [marker, hub].map(|name| work.builder.nonterminal(name));
    let mut holder = Holder {
        grammar,
        program,
        work,
        marker,
        hub,
        copies: FxHashMap::default(),
        endings: FxHashMap::default(),
        open: Vec::new(),
    };
    for rule in grammar.alternatives(grammar.start()) {
        match grammar.rule(rule).body() {
            word @ [_] => holder.work.add_last(grammar.start(), word),
            form => holder.rewrite(grammar.start(), &[marker, hub], form, rule),
        };
    }
    while let Some((new, old, held)) = holder.open.pop() {
        limit.allow(holder.work.builder.rules.len())?;
        let mut field: Vec<RuleId> = program
            .successors(old.rule, old.field)
            .flat_map(|next| holder.copies(next, held))
            .collect();
        if old.field == Field::Success && held.iter().all(|symbol| symbol.is_terminal()) {
            field.push(holder.ending(held));
        }
        limit.meter.keep(size_of_val(&field[..]))?;
        holder.work.set(new, &field);
    }
    holder.work.finish(grammar.start(), limit)
}

fn route_through_hub(
    grammar: &Grammar,
    [marker, hub]: &[String; 2],
    limit: &mut Limit,
) -> Result<Grammar, Error> {
    let mut work = Work::new(grammar)?;
    let [marker, hub] = [marker, hub].map(|name| work.builder.nonterminal(name));
    let wide = wide_fields(grammar, &work.program, 1);
    if wide.is_empty() {
        return Ok(grammar.clone());
    }
    let choice = work.add("choose".to_owned(), hub, &[hub], None);
    let mut entries = Vec::new();
    let mut records: FxHashMap<Vec<RuleId>, RuleId> = FxHashMap::default();
    for place in wide {
        let record = *records
            .entry(work.successors(place))
            .or_insert_with_key(|field| {
                let state = work.builder.numbered("F");
                let record = work.add_numbered(marker, &[state.into()], Some(choice));
                entries.extend(
                    field
                        .iter()
                        .map(|&next| work.add_numbered(state, &[marker.into()], Some(next))),
                );
                record
            });
        work.set(place, &[record]);
        limit.allow(work.builder.rules.len())?;
    }
    work.set(Place::success_of(choice), &entries);
    work.finish(grammar.start(), limit)
}

/// An equivalent propagating grammar in which at most one field has more than one label.
pub(crate) fn one_nd_propagating(
    grammar: &Grammar,
    budget: &Budget,
) -> Result<Transformation, Error> {
    let program = program_of(grammar)?;

    if let Some(rule) = grammar
        .rule_ids()
        .find(|&rule| grammar.rule(rule).body().is_empty())
    {
        return Err(Unfit::Erasing(format!(
            "{}: {} -> ε",
            program.label(rule),
            print::symbol(grammar, grammar.rule(rule).head)
        ))
        .into());
    }
    let steps = Transformation::of(grammar).then(SHORT_FORMS, budget, follow_short_forms)?;
    let mut names = Builder::with_symbols_of(&steps.result);
    let places = ["M", "H"].map(|wish| {
        let fresh = names.fresh(wish);
        names.name(fresh).to_owned()
    });
    steps
        .then(HOLD, budget, |grammar, limit| {
            hold_two_symbols(grammar, &places, limit)
        })?
        .then(ROUTE, budget, |grammar, limit| {
            route_through_hub(grammar, &places, limit)
        })
}
