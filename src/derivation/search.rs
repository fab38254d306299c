//! The search through the configurations of a grammar with a control.

use super::agenda::{Agenda, Aim, Progress};
use super::cuts::Cuts;
use super::invariants::Counting;
use super::lasting::Lasting;
use super::runs::Runs;
use super::{Move, Step};
use crate::budget::{Budget, Meter, Stop};
use crate::grammar::{Field, Grammar, Nonterminal, Rewriting, RuleId, Symbol, Terminal};
use crate::recognize::Recognizer;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;
use std::rc::Rc;
use std::sync::OnceLock;
use std::time::Duration;

/// Membership is undecidable in general, so a search has this limit unless the budget has its own.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(10);

/// What a form takes in the tables, beside its symbols.
const BYTES_PER_FORM: usize = 96;

/// Why a search ended early.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stopped {
    pub stop: Stop,
    /// How many configurations it had been through.
    pub searched: usize,
}

impl From<Stop> for Stopped {
    fn from(stop: Stop) -> Self {
        Stopped { stop, searched: 0 }
    }
}

#[derive(Debug)]
pub(crate) struct Search {
    grammar: Grammar,
    system: Rewriting,
    cuts: Cuts,
    /// Worked out when a word is first searched for.
    counting: OnceLock<Option<Counting>>,
    guide: Guide,
    /// No step leaves fewer nonterminals by more than this.
    most_removed: usize,
}

/// What is known beforehand of where a form can lead.
#[derive(Debug)]
enum Guide {
    /// Whatever a grammar with a control derives, its rules also derive without that.
    Skeleton(Recognizer),
    Lasting(Lasting),
    /// An automaton needs no search.
    Runs(Runs),
}

/// A step out of a configuration: its rule rewrites the symbol at `at` of its sorted form, or else
/// fails.
#[derive(Clone, Copy)]
struct Link {
    configuration: usize,
    at: Option<usize>,
}

/// A form and the rule to try on it.
struct Configuration {
    form: Rc<[Symbol]>,
    rule: RuleId,
    /// The rule may rewrite nothing before this place.
    first_place: usize,
    reached_by: Option<Link>,
    steps: usize,
}

/// What a search is after.
enum Goal<'a> {
    /// A derivation of this word.
    Word(&'a [Terminal]),
    /// All the words of up to so many tokens.
    Words {
        longest: usize,
        found: &'a mut FxHashSet<Vec<Terminal>>,
    },
}

/// One search in progress.
struct Frontier<'a> {
    search: &'a Search,
    goal: Goal<'a>,
    /// The counts of the goal's word, and what is known of how counts change.
    counts: Option<(&'a Counting, Vec<i64>)>,
    aim: Aim,
    /// Every configuration so far.
    queue: Vec<Configuration>,
    agenda: Agenda,
    /// Forms are numbered, so that the many rules that one form meets share it.
    forms: FxHashMap<Rc<[Symbol]>, u32>,
    /// The fewest steps in which each form has come to each rule, with each first place.
    seen: FxHashMap<(u32, RuleId, u32), usize>,
    meter: Meter,
}

impl Search {
    pub fn new(grammar: &Grammar, system: &Rewriting) -> Self {
        let nonterminals =
            |symbols: &[Symbol]| symbols.iter().filter(|it| it.is_nonterminal()).count();
        let removed = |rule| {
            nonterminals(&grammar.left_side(rule))
                .saturating_sub(nonterminals(grammar.rule(rule).body()))
        };
        Search {
            grammar: grammar.clone(),
            system: system.clone(),
            cuts: Cuts::new(grammar, system.flow()),
            counting: OnceLock::new(),
            guide: match grammar.pushdown() {
                Some(automaton) => Guide::Runs(Runs::new(grammar, automaton)),
                None if grammar.has_single_heads() => {
                    Guide::Skeleton(Recognizer::general(grammar, false))
                }
                None => Guide::Lasting(Lasting::new(grammar)),
            },
            most_removed: grammar.rule_ids().map(removed).max().unwrap_or(0).max(1),
        }
    }

    /// Whether there is a derivation of `target`. The run of an automaton can be exponentially long, and
    /// this does not build it.
    pub fn decide(&self, target: &[Terminal], budget: &Budget) -> Result<bool, Stopped> {
        let first = Step::first(&self.grammar);
        if let (Guide::Runs(runs), Some(from)) = (&self.guide, first.configuration(&self.grammar)) {
            return Ok(runs.best(&from, target, budget)?.is_accepting);
        }
        Ok(self.derive(&first, target, Aim::Any, budget)?.is_some())
    }

    /// The moves of a derivation of `target` from a step.
    pub fn derive(
        &self,
        from: &Step,
        target: &[Terminal],
        aim: Aim,
        budget: &Budget,
    ) -> Result<Option<Vec<Move>>, Stopped> {
        if let (Guide::Runs(runs), Some(automaton), Some(from)) = (
            &self.guide,
            self.grammar.pushdown(),
            from.configuration(&self.grammar),
        ) {
            if !target.starts_with(&from.read) {
                return Ok(None);
            }
            let run = runs.best(&from, target, budget)?;
            return Ok(run
                .is_accepting
                .then(|| run.moves(automaton, from.read.len(), budget))
                .transpose()?);
        }
        let budget = budget.or_timeout(DEFAULT_TIMEOUT);
        if let Some(word) = from.word()
            && from.may_end(&self.grammar)
        {
            return Ok((word == target).then(Vec::new));
        }
        if target.contains(&Terminal::FOREIGN) {
            return Ok(None);
        }
        let counting = self
            .counting
            .get_or_init(|| Counting::new(&self.grammar))
            .as_ref();
        if counting.is_some_and(|counting| !counting.allows_word(target)) {
            return Ok(None);
        }
        if let Guide::Skeleton(rules) = &self.guide
            && !rules.accepts_tokens(target, &budget)?
        {
            return Ok(None);
        }
        let mut frontier = Frontier::new(self, Goal::Word(target), aim, &budget);
        frontier.counts = counting.map(|counting| (counting, counting.goal(target)));
        let last = frontier.run(from)?;
        Ok(last.map(|last| frontier.moves_until(last, from)))
    }

    /// Collects the strings of up to `longest` tokens.
    pub fn words(
        &self,
        longest: usize,
        found: &mut FxHashSet<Vec<Terminal>>,
        budget: &Budget,
    ) -> Result<(), Stopped> {
        let budget = budget.or_timeout(DEFAULT_TIMEOUT);
        Frontier::new(self, Goal::Words { longest, found }, Aim::All, &budget)
            .run(&Step::first(&self.grammar))?;
        Ok(())
    }

    /// The places of the form at which the rule has to be tried.
    fn places(&self, form: &[Symbol], rule: RuleId, first_place: usize) -> Vec<usize> {
        if self.system.sees_order() {
            return self
                .system
                .places(&self.grammar, rule, form, first_place)
                .collect();
        }
        let head = Symbol::from(self.grammar.rule(rule).head);
        // Of equal neighbours that commute, the first stands for all.
        let repeats = |at: usize| at > 0 && form[at - 1] == head && self.cuts.commutes(head);
        let mut places: Vec<usize> = (0..form.len())
            .filter(|&at| form[at] == head && !repeats(at))
            .collect();
        let flow = self.system.flow();
        if places.len() > 1 && (flow.leftmost || self.cuts.is_sweep(flow, rule)) {
            places.truncate(1);
        }
        places
    }
}

impl<'a> Frontier<'a> {
    fn new(search: &'a Search, goal: Goal<'a>, aim: Aim, budget: &Budget) -> Self {
        Frontier {
            search,
            goal,
            counts: None,
            aim,
            queue: Vec::new(),
            agenda: Agenda::new(aim),
            forms: FxHashMap::default(),
            seen: FxHashMap::default(),
            meter: budget.meter(),
        }
    }

    /// Gives the last step of a derivation of the goal's word, if it has one.
    fn run(&mut self, from: &Step) -> Result<Option<Link>, Stopped> {
        let Search {
            grammar,
            system,
            cuts,
            ..
        } = self.search;
        let mut form = from.symbols();
        cuts.sort(&mut form, |&symbol| symbol);
        if self.fits(&form) {
            let rules = from.next_rules(grammar, &**system);
            self.visit(&form, rules.into_iter(), from.first_place(&**system), None)?;
        }
        while let Some(index) = self.agenda.take() {
            let searched = self.agenda.count - 1;
            let last = self
                .expand(index, &mut form)
                .map_err(|stop| Stopped { stop, searched })?;
            if last.is_some() {
                return Ok(last);
            }
        }
        Ok(None)
    }

    /// Whether the form may still lead to the goal.
    fn fits(&self, form: &[Symbol]) -> bool {
        match (&self.goal, &self.search.guide) {
            (Goal::Word(target), Guide::Lasting(lasting)) => {
                lasting.verdict(form, target).is_none()
            }
            (&Goal::Words { longest, .. }, Guide::Lasting(lasting)) => {
                lasting.least_length(form) <= longest
            }
            (Goal::Word(target), _) => self.search.cuts.embeds(form, target),
            (&Goal::Words { longest, .. }, _) => self
                .search
                .cuts
                .least_yield(form)
                .is_some_and(|least| least <= longest),
        }
    }

    /// Takes every step out of a configuration. `form` is working space.
    fn expand(
        &mut self,
        configuration: usize,
        form: &mut Vec<Symbol>,
    ) -> Result<Option<Link>, Stop> {
        let Search {
            grammar,
            system,
            cuts,
            ..
        } = self.search;
        let old = self.queue[configuration].form.clone();
        let rule = self.queue[configuration].rule;
        let count = |nonterminal: Nonterminal| {
            old.iter()
                .filter(|&&symbol| symbol == nonterminal.into())
                .count()
        };
        if system.obstacle(grammar, rule, &count).is_some() {
            return Ok(None);
        }
        let places = self
            .search
            .places(&old, rule, self.queue[configuration].first_place);
        let replaced = grammar.left_side(rule).len();
        if count(grammar.rule(rule).head) == 0 {
            let failed_check = Link {
                configuration,
                at: None,
            };
            return self.arrive(&old, failed_check);
        }

        for at in places {
            form.clear();
            form.extend(
                old[..at]
                    .iter()
                    .chain(grammar.rule(rule).body())
                    .chain(&old[at + replaced..]),
            );
            cuts.sort(form, |&symbol| symbol);
            self.meter.spend(form.len())?;
            if !self.fits(form) {
                continue;
            }
            if let Some(last) = self.arrive(
                form,
                Link {
                    configuration,
                    at: Some(at),
                },
            )? {
                return Ok(Some(last));
            }
        }
        Ok(None)
    }

    /// Goes on from the form that a step has led to. Gives that step back if it reaches the goal.
    fn arrive(&mut self, form: &[Symbol], link: Link) -> Result<Option<Link>, Stop> {
        let system = &self.search.system;
        let rule = self.queue[link.configuration].rule;
        let field = if link.at.is_some() {
            Field::Success
        } else {
            Field::Failure
        };
        if !(form.iter().all(|symbol| symbol.is_terminal()) && system.may_end_after(rule, field)) {
            let written_to = link
                .at
                .map(|at| at + self.search.grammar.rule(rule).body().len());
            let first_place = written_to
                .filter(|_| system.goes_on_to_the_right(rule))
                .unwrap_or(0);
            self.visit(
                form,
                system.flow().successors(rule, field),
                first_place,
                Some(link),
            )?;
            return Ok(None);
        }
        match &mut self.goal {
            // A string of terminals that embeds in the target is the target.
            Goal::Word(_) => Ok(Some(link)),
            // Where terminals can vanish, they have not been counted.
            Goal::Words { longest, .. } if form.len() > *longest => Ok(None),
            Goal::Words { found, .. } => {
                found.insert(form.iter().filter_map(|symbol| symbol.terminal()).collect());
                Ok(None)
            }
        }
    }

    /// Queues the form with each of these rules, unless it was seen with it before.
    fn visit(
        &mut self,
        form: &[Symbol],
        rules: impl Iterator<Item = RuleId>,
        first_place: usize,
        reached_by: Option<Link>,
    ) -> Result<(), Stop> {
        let Search {
            grammar,
            system,
            cuts,
            guide,
            most_removed,
            ..
        } = self.search;
        let may_go_on = |rule: RuleId| match guide {
            Guide::Lasting(_) => system.places(grammar, rule, form, 0).next().is_some(),
            Guide::Skeleton(_) | Guide::Runs(_) => {
                let is_stuck = !system.flow().has_successors(rule, Field::Failure)
                    && !form.contains(&grammar.rule(rule).head.into());
                !is_stuck && cuts.can_clear(system.flow(), rule, form)
            }
        };
        let may_count_up = |rule: RuleId| {
            self.counts
                .as_ref()
                .is_none_or(|(counting, goal)| counting.may_reach(rule, form, goal))
        };
        let rules: Vec<RuleId> = rules
            .filter(|&rule| may_go_on(rule) && may_count_up(rule))
            .collect();
        self.meter.spend(1 + form.len() * rules.len())?;
        if rules.is_empty() {
            return Ok(());
        }
        let steps = reached_by.map_or(0, |link| self.queue[link.configuration].steps + 1);
        let terminals = form.iter().filter(|symbol| symbol.is_terminal()).count();
        let (form, number) = self.numbered(form)?;
        for rule in rules {
            match self.seen.entry((number, rule, first_place as u32)) {
                Entry::Vacant(unseen) => _ = unseen.insert(steps),
                Entry::Occupied(mut seen) if self.aim == Aim::Shortest && steps < *seen.get() => {
                    _ = seen.insert(steps)
                }
                Entry::Occupied(_) => continue,
            }
            self.queue.push(Configuration {
                form: form.clone(),
                rule,
                first_place,
                reached_by,
                steps,
            });
            self.agenda.add(Progress {
                steps,
                terminals,
                steps_ahead: (form.len() - terminals).div_ceil(*most_removed),
            });
            self.meter.keep(3 * size_of::<Configuration>())?;
        }
        Ok(())
    }

    fn numbered(&mut self, form: &[Symbol]) -> Result<(Rc<[Symbol]>, u32), Stop> {
        if let Some((known, &number)) = self.forms.get_key_value(form) {
            return Ok((known.clone(), number));
        }
        self.meter.keep(BYTES_PER_FORM + size_of_val(form))?;
        let shared = Rc::<[Symbol]>::from(form);
        let number = self.forms.len() as u32;
        self.forms.insert(shared.clone(), number);
        Ok((shared, number))
    }

    /// The moves that lead to a step. The search works on sorted forms, so each symbol gets a tag,
    /// by which it is followed through the sorted forms and the real ones alike.
    fn moves_until(&self, last: Link, from: &Step) -> Vec<Move> {
        let mut links: Vec<Link> =
            std::iter::successors(Some(last), |link| self.queue[link.configuration].reached_by)
                .collect();
        links.reverse();

        let mut sorted: Vec<(Symbol, usize)> = from.symbols().into_iter().zip(0..).collect();
        let mut real: Vec<usize> = (0..sorted.len()).collect();
        let mut next_tag = sorted.len();
        let mut moves = Vec::new();
        for link in links {
            let rule = self.queue[link.configuration].rule;
            self.search.cuts.sort(&mut sorted, |&(symbol, _)| symbol);
            let Some(at) = link.at else {
                moves.push(Move::failing(rule));
                continue;
            };
            let body = self.search.grammar.rule(rule).body();
            let (_, tag) = sorted[at];
            let place = real.iter().position(|&other| other == tag).unwrap_or(at);
            let replaced = self.search.grammar.left_side(rule).len();
            real.splice(place..place + replaced, next_tag..next_tag + body.len());
            sorted.splice(at..at + replaced, body.iter().copied().zip(next_tag..));
            next_tag += body.len();
            moves.push(Move::applying(rule, place));
        }
        moves
    }
}
