//! Breadth-first search through the configurations of a programmed grammar.

use super::cuts::Cuts;
use super::{Action, Move, Piece, Step};
use crate::budget::{Budget, Stop};
use crate::grammar::{Grammar, Program, Symbol, Terminal};
use crate::recognize::Recognizer;
use rustc_hash::{FxHashMap, FxHashSet};
use std::ops::ControlFlow;
use std::rc::Rc;
use std::time::Duration;

/// Membership is undecidable in general, so a search has this limit unless the budget has its own.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// Why a search ended early, and how many configurations it had seen.
pub(crate) type Stopped = (Stop, usize);

/// The rule of each step, and the place that it rewrites unless it is a failed check.
type Path = Vec<(usize, Option<usize>)>;

#[derive(Debug)]
pub(crate) struct Search {
    grammar: Grammar,
    program: Program,
    cuts: Cuts,
    /// Whatever the programmed grammar derives, its rules also derive without their fields.
    skeleton: Recognizer,
}

/// A form and the rule to try on it, reached from `parent` by rewriting the symbol at `at`, or by a failed check.
struct Configuration {
    form: Rc<[Symbol]>,
    rule: usize,
    parent: Option<usize>,
    at: Option<usize>,
}

#[derive(Default)]
struct Visited {
    queue: Vec<Configuration>,
    forms: FxHashMap<Rc<[Symbol]>, u32>,
    seen: FxHashSet<(u32, u32)>,
}

impl Search {
    /// `None` unless the grammar is programmed.
    pub fn new(grammar: &Grammar) -> Option<Self> {
        let program = grammar.program()?.clone();
        Some(Search {
            grammar: grammar.clone(),
            cuts: Cuts::new(grammar, &program),
            program,
            skeleton: Recognizer::general(grammar, false),
        })
    }

    /// The moves of a shortest derivation of `target` from a step.
    pub fn derive(&self, from: &Step, target: &[Terminal], budget: &Budget) -> Result<Option<Vec<Move>>, Stopped> {
        let budget = budget.or_timeout(DEFAULT_TIMEOUT);
        if let Some(word) = from.word() {
            return Ok((word == target).then(Vec::new));
        }
        if !self.skeleton.accepts_tokens(target, &budget).map_err(|stop| (stop, 0))? {
            return Ok(None);
        }
        let form: Vec<Symbol> = from
            .form
            .iter()
            .filter_map(|piece| if let Piece::Symbol(symbol) = piece { Some(*symbol) } else { None })
            .collect();
        let path = self.run(
            form.clone(),
            from.next_rules(&self.grammar),
            &budget,
            |form| self.cuts.embeds(form, target),
            |_| ControlFlow::Break(()),
        )?;
        Ok(path.map(|path| self.replay(&form, &path)))
    }

    /// Collects the strings of up to `longest` tokens.
    pub fn words(&self, longest: usize, found: &mut FxHashSet<Vec<Terminal>>, budget: &Budget) -> Result<(), Stopped> {
        let (start, budget) = (self.grammar.start(), budget.or_timeout(DEFAULT_TIMEOUT));
        let fits = |form: &[Symbol]| self.cuts.least_yield(form).is_some_and(|least| least <= longest);
        let collect = |word: &[Symbol]| {
            found.insert(word.iter().filter_map(|symbol| symbol.terminal()).collect());
            ControlFlow::Continue(())
        };
        self.run(vec![start.into()], self.grammar.rules_of(start), &budget, fits, collect).map(drop)
    }

    /// Gives the way to the word at which `reached` breaks.
    fn run(
        &self,
        mut form: Vec<Symbol>,
        rules: &[usize],
        budget: &Budget,
        fits: impl Fn(&[Symbol]) -> bool,
        mut reached: impl FnMut(&[Symbol]) -> ControlFlow<()>,
    ) -> Result<Option<Path>, Stopped> {
        let (mut visited, mut meter) = (Visited::default(), budget.meter());
        self.cuts.sort(&mut form, |&symbol| symbol);
        if fits(&form) {
            self.visit(&mut visited, &form, rules, None, None);
        }
        let mut index = 0;
        while let Some(Configuration { form: old, rule, .. }) = visited.queue.get(index) {
            let (old, rule) = (old.clone(), *rule);
            let (each, fields) = (&self.grammar.rules()[rule], &self.program.fields[rule]);
            let head = Symbol::from(each.head);
            let is_place =
                |&at: &usize| old[at] == head && !(at > 0 && old[at - 1] == head && self.cuts.commutes(head));
            let mut places: Vec<usize> = (0..old.len()).filter(is_place).collect();
            if places.is_empty() {
                let bytes = self.visit(&mut visited, &old, &fields.failure, Some(index), None);
                meter.keep(bytes).map_err(|stop| (stop, index))?;
            } else if !self.program.can_apply(rule) {
                places.clear();
            } else if places.len() > 1 && (self.program.leftmost || self.cuts.is_sweep(&self.program, rule)) {
                places.truncate(1);
            }
            for at in places {
                form.clear();
                form.extend(old[..at].iter().chain(each.body()).chain(&old[at + 1..]));
                self.cuts.sort(&mut form, |&symbol| symbol);
                meter.spend(form.len()).map_err(|stop| (stop, index))?;
                if !fits(&form) {
                    continue;
                }
                if form.iter().any(|symbol| symbol.nonterminal().is_some()) {
                    let bytes = self.visit(&mut visited, &form, &fields.success, Some(index), Some(at));
                    meter.keep(bytes).map_err(|stop| (stop, index))?;
                } else if reached(&form).is_break() {
                    let back = |&(index, _): &(usize, Option<usize>)| {
                        Some((visited.queue[index].parent?, visited.queue[index].at))
                    };
                    let mut path: Vec<_> = std::iter::successors(Some((index, Some(at))), back)
                        .map(|(index, at)| (visited.queue[index].rule, at))
                        .collect();
                    path.reverse();
                    return Ok(Some(path));
                }
            }
            index += 1;
        }
        Ok(None)
    }

    /// Queues the form with each of these rules, unless it was seen with it before. Gives the bytes that this took.
    fn visit(
        &self,
        visited: &mut Visited,
        form: &[Symbol],
        rules: &[usize],
        parent: Option<usize>,
        at: Option<usize>,
    ) -> usize {
        let (mut known, mut bytes) =
            (visited.forms.get_key_value(form).map(|(form, &number)| (form.clone(), number)), 0);
        for &rule in rules.iter().filter(|&&rule| self.cuts.can_clear(&self.program, rule, form)) {
            let (form, number) = known.get_or_insert_with(|| {
                let (shared, number) = (Rc::<[Symbol]>::from(form), visited.forms.len() as u32);
                visited.forms.insert(shared.clone(), number);
                bytes += 96 + size_of_val(form);
                (shared, number)
            });
            if visited.seen.insert((*number, rule as u32)) {
                visited.queue.push(Configuration { form: form.clone(), rule, parent, at });
                bytes += 2 * size_of::<Configuration>();
            }
        }
        bytes
    }

    /// Turns places in sorted forms into places in the real ones, by following each symbol through both.
    fn replay(&self, form: &[Symbol], path: &[(usize, Option<usize>)]) -> Vec<Move> {
        let mut real: Vec<usize> = (0..form.len()).collect();
        let mut sorted: Vec<(Symbol, usize)> = form.iter().copied().zip(0..).collect();
        let mut fresh = form.len();
        let step = |&(rule, at): &(usize, Option<usize>)| {
            self.cuts.sort(&mut sorted, |item| item.0);
            let Some(at) = at else { return Move { action: Action::Failed(rule), at: 0 } };
            let body = self.grammar.rules()[rule].body();
            let place = real.iter().position(|&tag| tag == sorted[at].1).unwrap_or(at);
            real.splice(place..=place, fresh..fresh + body.len());
            sorted.splice(at..=at, body.iter().copied().zip(fresh..));
            fresh += body.len();
            Move { action: Action::Rule(rule), at: place }
        };
        path.iter().map(step).collect()
    }
}
