//! The forms that top-down parsers want: no left recursion, no common prefixes, and Greibach's.

use super::left_corner::turn_corners;
use super::normal::{REDUCE, TIDY, UNITS, name_for, without_epsilon};
use super::reduce::remove_useless;
use super::units::remove_units;
use super::{Caption, Error, Limit, Transformation};
use crate::budget::Budget;
use crate::grammar::{Builder, Capability, Grammar, Nonterminal, Symbol};
use crate::graph::components;
use rustc_hash::{FxHashMap, FxHashSet};

const SUBSTITUTE: Caption = Caption {
    title: "Make left recursion direct",
    sentence: "Where nonterminals begin with each other, puts the right sides of the earlier in \
               its place at the start of the later, and frees each of its own recursion in turn.",
};
const DIRECT: Caption = Caption {
    title: "Remove direct left recursion",
    sentence: "Turns A → Aα | β into A → βA' and A' → αA' | ε, which repeats α to the right.",
};
const FACTOR: Caption = Caption {
    title: "Factor out common prefixes",
    sentence: "Turns A → αβ | αγ into A → αA' and A' → β | γ, so that the choice comes later.",
};
const FACTOR_AGAIN: Caption = Caption {
    title: "Factor the new rules",
    sentence: "Does the same for the rests, until no two rules of a head begin alike.",
};
const CORNERS: Caption = Caption {
    title: "Turn the left corners around",
    sentence: "Lets each nonterminal begin with its first terminal. A new nonterminal A_X derives \
               what is left of an A once an X has been read.",
};
const LEAD: Caption = Caption {
    title: "Begin with a terminal",
    sentence: "Puts the right sides of a nonterminal in its place wherever it stands first.",
};
const NAME_LATER: Caption = Caption {
    title: "Name the later terminals",
    sentence: "Gives each terminal that does not stand first a nonterminal that derives just it.",
};

pub(super) type Body = Vec<Symbol>;

/// The right sides of each head, while they are being rewritten.
pub(super) struct Sides {
    pub builder: Builder,
    start: Nonterminal,
    bodies: FxHashMap<Nonterminal, Vec<Body>>,
    /// The order of printing.
    heads: Vec<Nonterminal>,
    /// For each head, those that were made for it. They are printed right after it.
    offspring: FxHashMap<Nonterminal, Vec<Nonterminal>>,
    count: usize,
}

impl Sides {
    pub fn of(grammar: &Grammar) -> Self {
        let bodies = |head| {
            grammar
                .alternatives(head)
                .map(|it| grammar.rule(it).body().to_vec())
                .collect()
        };
        Sides {
            builder: Builder::with_symbols_of(grammar),
            start: grammar.start(),
            bodies: grammar
                .nonterminals()
                .map(|head| (head, bodies(head)))
                .collect(),
            heads: grammar.nonterminals().collect(),
            offspring: FxHashMap::default(),
            count: grammar.rules().len(),
        }
    }

    pub fn take(&mut self, head: Nonterminal) -> Vec<Body> {
        let bodies = self.bodies.remove(&head).unwrap_or_default();
        self.count -= bodies.len();
        bodies
    }

    pub fn add(&mut self, head: Nonterminal, body: Body, limit: &mut Limit) -> Result<(), Error> {
        limit.meter.keep(size_of_val(&body[..]))?;
        self.bodies.entry(head).or_default().push(body);
        self.count += 1;
        limit.allow(self.count)
    }

    pub fn fresh(&mut self, parent: Nonterminal, wish: &str) -> Nonterminal {
        let head = self.builder.fresh(wish);
        self.offspring.entry(parent).or_default().push(head);
        head
    }

    pub fn primed(&mut self, parent: Nonterminal) -> Nonterminal {
        let name = self.builder.name(parent);
        let wishes = ["'", "''"].map(|primes| format!("{name}{primes}"));
        let free = wishes.iter().find(|it| !self.builder.has_nonterminal(it));
        self.fresh(parent, &free.unwrap_or(&wishes[0]).clone())
    }

    /// Puts the right sides of each leading nonterminal that `is_wanted` in its place, until there
    /// is none. These must not lead back to each other.
    pub fn substitute(
        &mut self,
        head: Nonterminal,
        is_wanted: impl Fn(Nonterminal) -> bool,
        limit: &mut Limit,
    ) -> Result<(), Error> {
        let mut pending = self.take(head);
        pending.reverse();
        let mut seen = FxHashSet::default();
        while let Some(body) = pending.pop() {
            limit.allow(self.count + pending.len())?;
            match body
                .first()
                .and_then(|it| it.nonterminal())
                .filter(|&it| is_wanted(it))
            {
                Some(first) => {
                    let sides = self.bodies.get(&first).into_iter().flatten().rev();
                    let longer = sides.map(|side| [side, &body[1..]].concat());
                    pending.extend(longer.filter(|it| seen.insert(it.clone())));
                }
                None => self.add(head, body, limit)?,
            }
        }
        Ok(())
    }

    fn remove_direct(&mut self, head: Nonterminal, limit: &mut Limit) -> Result<(), Error> {
        let is_recursive = |body: &Body| body.first() == Some(&head.into());
        if !self
            .bodies
            .get(&head)
            .is_some_and(|all| all.iter().any(is_recursive))
        {
            return Ok(());
        }
        let tail = self.primed(head);
        for mut body in self.take(head) {
            body.push(tail.into());
            if is_recursive(&body) {
                self.add(tail, body.split_off(1), limit)?;
            } else {
                self.add(head, body, limit)?;
            }
        }
        self.add(tail, Vec::new(), limit)
    }

    /// Gives the new heads.
    fn factor(&mut self, head: Nonterminal, limit: &mut Limit) -> Result<Vec<Nonterminal>, Error> {
        let mut groups: Vec<Vec<Body>> = Vec::new();
        let mut numbers = FxHashMap::default();
        for body in self.take(head) {
            let number = *numbers.entry(body.first().copied()).or_insert(groups.len());
            groups.resize(groups.len().max(number + 1), Vec::new());
            groups[number].push(body);
        }
        let mut tails = Vec::new();
        for mut group in groups {
            if group.len() == 1 {
                self.add(head, group.swap_remove(0), limit)?;
                continue;
            }
            let is_shared = |&at: &usize| group.iter().all(|it| it.get(at) == group[0].get(at));
            let length = (0..group[0].len()).take_while(is_shared).count();
            let tail = *tails.push_mut(self.primed(head));
            self.add(head, [&group[0][..length], &[tail.into()]].concat(), limit)?;
            for body in group {
                self.add(tail, body[length..].to_vec(), limit)?;
            }
        }
        Ok(tails)
    }

    pub fn finish(mut self, limit: &mut Limit) -> Result<Grammar, Error> {
        let mut pending = std::mem::take(&mut self.heads);
        pending.reverse();
        // A builder of its own numbers the heads in the order of printing.
        let mut builder = Builder::default();
        let mut order = Vec::new();
        while let Some(head) = pending.pop() {
            builder.nonterminal(self.builder.name(head));
            order.push(head);
            pending.extend(self.offspring.remove(&head).into_iter().flatten().rev());
        }
        self.builder
            .terminal_names()
            .iter()
            .for_each(|name| _ = builder.terminal(name));
        for head in order {
            for body in self.take(head) {
                let mut renumbered = |old: Nonterminal| builder.nonterminal(self.builder.name(old));
                let head = renumbered(head);
                let body = body
                    .iter()
                    .map(|&it| it.nonterminal().map_or(it, |old| renumbered(old).into()));
                let body = body.collect();
                builder.add_plain(head, body);
            }
        }
        let start = builder.nonterminal(self.builder.name(self.start));
        limit.build(builder, start)
    }
}

/// How the nonterminals of a grammar begin with each other.
struct Corners {
    component: Vec<u32>,
    is_recursive: bool,
    is_indirect: bool,
    /// Whether the recursion passes symbols that derive ε, or a nonterminal derives itself.
    is_hidden: bool,
}

impl Corners {
    fn of(grammar: &Grammar) -> Self {
        let mut edges = Vec::new();
        for rule in grammar.rules() {
            let corners = rule
                .conjuncts
                .iter()
                .flat_map(|it| grammar.corners(it))
                .enumerate();
            edges.extend(
                corners.filter_map(|(at, it)| {
                    Some((rule.head.index(), it.nonterminal()?.index(), at))
                }),
            );
        }
        let component = components(
            grammar.nonterminals().len(),
            edges.iter().map(|it| (it.0, it.1)),
        );
        edges.retain(|&(from, to, _)| component[from] == component[to]);
        Corners {
            component,
            is_recursive: !edges.is_empty(),
            is_indirect: edges.iter().any(|(from, to, _)| from != to),
            is_hidden: edges.iter().any(|&(.., at)| at > 0) || !grammar.cyclic().is_empty(),
        }
    }
}

/// Paull's algorithm, within each set of nonterminals that begin with each other. The last of each
/// set keeps its direct recursion, so that the next stage shows how that goes.
fn make_direct(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let component = Corners::of(grammar).component;
    let last: FxHashMap<u32, Nonterminal> = grammar
        .nonterminals()
        .map(|it| (component[it.index()], it))
        .collect();
    let mut sides = Sides::of(grammar);
    for head in grammar.nonterminals() {
        let own = component[head.index()];
        sides.substitute(
            head,
            |other| other < head && component[other.index()] == own,
            limit,
        )?;
        if last[&own] != head {
            sides.remove_direct(head, limit)?;
        }
    }
    sides.finish(limit)
}

fn remove_direct(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut sides = Sides::of(grammar);
    for head in grammar.nonterminals() {
        sides.remove_direct(head, limit)?;
    }
    sides.finish(limit)
}

fn factor_once(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut sides = Sides::of(grammar);
    for head in grammar.nonterminals() {
        sides.factor(head, limit)?;
    }
    sides.finish(limit)
}

fn factor_all(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut sides = Sides::of(grammar);
    let mut pending: Vec<Nonterminal> = grammar.nonterminals().collect();
    while let Some(head) = pending.pop() {
        pending.extend(sides.factor(head, limit)?);
    }
    sides.finish(limit)
}

/// The grammar has no left recursion, and only a start symbol on no right side may derive ε.
pub(super) fn lead_with_terminals(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let component = Corners::of(grammar).component;
    let mut heads: Vec<Nonterminal> = grammar.nonterminals().collect();
    heads.sort_by_key(|head| component[head.index()]);
    let mut sides = Sides::of(grammar);
    for head in heads {
        sides.substitute(head, |_| true, limit)?;
    }
    sides.finish(limit)
}

fn name_later_terminals(grammar: &Grammar, limit: &mut Limit) -> Result<Grammar, Error> {
    let mut sides = Sides::of(grammar);
    let mut names: FxHashMap<Symbol, Nonterminal> = FxHashMap::default();
    for head in grammar.nonterminals() {
        for mut body in sides.take(head) {
            for symbol in body.iter_mut().skip(1).filter(|it| it.is_terminal()) {
                if !names.contains_key(symbol) {
                    let named = name_for(&mut sides.builder, grammar.name(*symbol));
                    sides.heads.push(named);
                    sides.add(named, vec![*symbol], limit)?;
                    names.insert(*symbol, named);
                }
                *symbol = names[symbol].into();
            }
            sides.add(head, body, limit)?;
        }
    }
    sides.finish(limit)
}

fn context_free(grammar: &Grammar) -> Result<Transformation, Error> {
    grammar.require(Capability::TopDownForms)?;
    Ok(Transformation::of(grammar))
}

fn without_epsilon_or_units(
    steps: Transformation,
    budget: &Budget,
) -> Result<Transformation, Error> {
    without_epsilon(steps, budget)?
        .then(UNITS, budget, remove_units)?
        .then(TIDY, budget, remove_useless)
}

/// Removes left recursion: direct, indirect, and hidden behind symbols that derive ε.
///
/// # Errors
///
/// Refuses a grammar that is not context-free. Otherwise it fails as [every
/// transform](super#errors) can.
pub fn no_left_recursion(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let mut steps = context_free(grammar)?.then(REDUCE, budget, remove_useless)?;
    if Corners::of(&steps.result).is_hidden {
        steps = without_epsilon_or_units(steps, budget)?;
    }
    if !Corners::of(&steps.result).is_indirect {
        return steps.then(DIRECT, budget, remove_direct);
    }
    // Substitution can grow exponentially, and turning the corners around cannot.
    match steps.clone().then(SUBSTITUTE, budget, make_direct) {
        Err(Error::TooLarge(_)) => {
            without_epsilon_or_units(steps, budget)?.then(CORNERS, budget, turn_corners)
        }
        direct => direct?.then(DIRECT, budget, remove_direct),
    }?
    .then(TIDY, budget, remove_useless)
}

/// Factors out common prefixes, so that no two rules of a head begin with the same symbol.
///
/// # Errors
///
/// Refuses a grammar that is not context-free. Otherwise it fails as [every
/// transform](super#errors) can.
pub fn left_factor(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let steps = context_free(grammar)?.then(FACTOR, budget, factor_once)?;
    let mut beginnings = FxHashSet::default();
    let mut rules = steps.result.rules().iter();
    if rules.all(|rule| beginnings.insert((rule.head, rule.body().first().copied()))) {
        return Ok(steps);
    }
    steps.then(FACTOR_AGAIN, budget, factor_all)
}

/// Greibach's normal form: each rule is a terminal and then nonterminals, but for `S -> ε` with `S`
/// on no right side.
///
/// # Errors
///
/// Refuses a grammar that is not context-free. Otherwise it fails as [every
/// transform](super#errors) can.
pub fn greibach(grammar: &Grammar, budget: &Budget) -> Result<Transformation, Error> {
    let reduced = context_free(grammar)?.then(REDUCE, budget, remove_useless)?;
    let mut steps = without_epsilon_or_units(reduced, budget)?;
    if Corners::of(&steps.result).is_recursive {
        steps = steps.then(CORNERS, budget, turn_corners)?;
    }
    steps
        .then(LEAD, budget, lead_with_terminals)?
        .then(TIDY, budget, remove_useless)?
        .then(NAME_LATER, budget, name_later_terminals)
}
