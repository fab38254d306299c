//! Proves that each language lies within the other, by [lemmas](Lemma) that are guessed and then proved
//! by cases.
//!
//! Take `S -> S S | a` and `T -> a T | a`. To show that S lies within T, split it into its cases `S S`
//! and `a`. The parts of `S S` are shorter, so by induction it lies within `T T`, but no rule reduces
//! that. One of the [`guesses`](super::guesses) does: `T T` lies within T. So that must be proved too.
//! Its cases are `a T T` and `a T`, and induction and a rule reduce both.
//!
//! Every guess may be used until it has been tried and has failed. It is then withdrawn, and whatever
//! has used it is tried again.

use super::cases::{Attempt, Move};
use super::guesses::{Guess, Guesser};
use super::parser::{Parser, Use};
use super::proof::{Basis, Case, End, Ground, Lemma, Proof, Reduction, Step};
use super::{Decision, Pair};
use crate::budget::{Budget, Stop};
use crate::graph::{components, reach};
use crate::questions::rules::{Rules, Sym};
use rustc_hash::FxHashMap;

/// Cases are split so deep, one after another.
const DEPTHS: [usize; 6] = [1, 2, 3, 4, 6, 9];

/// A guess may take so many cases, and one between two symbols so many times more.
const FEW_CASES: usize = 60;
const MANY_CASES: usize = 200;
const VERY_MANY_CASES: usize = 800;
const GOAL_SHARE: usize = 8;

/// An argument that passes nothing on is looked for first, with so many cases.
const DIRECT_CASES: usize = 20;

struct Argument {
    moves: Vec<Move>,
    shrinking: Option<End>,
    /// The guesses that it uses, and those others that it uses on a whole form.
    used: Vec<usize>,
    used_on_whole: Vec<usize>,
}

/// The search for one inclusion.
struct Prover<'a> {
    basis: Basis<'a>,
    parser: Parser,
    rule_count: usize,
    /// For each production.
    arguments: Vec<Option<Argument>>,
}

impl Prover<'_> {
    fn used_on_whole(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        let all = self
            .arguments
            .iter()
            .enumerate()
            .filter_map(|(own, it)| Some((own, it.as_ref()?)));
        all.flat_map(|(own, argument)| {
            argument
                .used_on_whole
                .iter()
                .map(move |&other| (own, other))
        })
    }

    fn attempt(&mut self, own: usize, cases_left: usize) -> Result<Option<Argument>, Stop> {
        if self.basis.is_by_trees() {
            return self.attempt_without(own, &vec![false; self.arguments.len()], cases_left);
        }
        let mut users: FxHashMap<usize, Vec<usize>> = FxHashMap::default();
        self.used_on_whole()
            .for_each(|(user, used)| users.entry(used).or_default().push(user));
        let is_circular = reach(self.arguments.len(), [own], |used| {
            users.get(&used).cloned().unwrap_or_default()
        });
        // A guess that is used on the whole form only passes the task on, so that comes second.
        let is_untried =
            |it: usize| self.arguments[it].is_none() && self.parser.productions[it].body.len() > 1;
        let is_postponed = |it: usize| is_circular[it] || (it >= self.rule_count && is_untried(it));
        let postponed: Vec<bool> = (0..is_circular.len()).map(is_postponed).collect();
        match self.attempt_without(own, &postponed, DIRECT_CASES)? {
            Some(direct) => Ok(Some(direct)),
            None => self.attempt_without(own, &is_circular, cases_left),
        }
    }

    fn attempt_without(
        &mut self,
        own: usize,
        is_barred: &[bool],
        cases_left: usize,
    ) -> Result<Option<Argument>, Stop> {
        let whole = Case::of(&self.parser.productions[own].body);
        let first_cases: usize = whole
            .form
            .iter()
            .map(|&it| self.basis.splitting.of_head(it).len())
            .sum();
        for end in [End::Last, End::First] {
            let mut attempt = Attempt {
                basis: self.basis,
                parser: &mut self.parser,
                own,
                is_barred,
                end,
                has_shrunk: false,
                wants_other_end: false,
                reduced: FxHashMap::default(),
                failed: FxHashMap::default(),
                cases_left: cases_left + 2 * first_cases,
            };
            for depth in DEPTHS {
                if let Some(moves) = attempt.split(&whole, depth)? {
                    let shrinking = attempt.has_shrunk.then_some(end);
                    return Ok(Some(self.argument(own, moves, shrinking)));
                }
            }
            if !attempt.wants_other_end {
                break;
            }
        }
        Ok(None)
    }

    fn argument(&self, own: usize, moves: Vec<Move>, shrinking: Option<End>) -> Argument {
        let mut argument = Argument {
            moves,
            shrinking,
            used: Vec::new(),
            used_on_whole: Vec::new(),
        };
        let length = |&(production, _): &Use| self.parser.productions[production].body.len();
        for each in &argument.moves {
            let Move::Reduce(uses) = each else { continue };
            // The last use of several symbols takes the whole form, and so do all after it.
            let first_on_whole = uses.iter().rposition(|it| length(it) > 1).unwrap_or(0);
            for (place, &(production, _)) in uses
                .iter()
                .enumerate()
                .filter(|(_, it)| it.0 >= self.rule_count)
            {
                argument.used.push(production);
                argument
                    .used_on_whole
                    .extend((place >= first_on_whole && production != own).then_some(production));
            }
        }
        argument
    }

    fn prove(
        &mut self,
        goal: usize,
        cases: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<Lemma>>, Stop> {
        loop {
            budget.spend(self.arguments.len() / 4)?;
            let used = |own: usize| {
                self.arguments[own]
                    .iter()
                    .flat_map(|it| it.used.iter().copied())
            };
            let is_needed = reach(self.arguments.len(), [goal], used);
            let Some(own) =
                (0..is_needed.len()).rfind(|&it| is_needed[it] && self.arguments[it].is_none())
            else {
                return Ok(Some(self.lemmas(&is_needed)));
            };
            // That one symbol lies within another is seldom a wrong guess, and is worth more cases.
            let is_between_symbols = self.parser.productions[own].body.len() == 1;
            self.arguments[own] = self.attempt(
                own,
                if is_between_symbols {
                    GOAL_SHARE * cases
                } else {
                    cases
                },
            )?;
            if self.arguments[own].is_none() {
                if own == goal {
                    return Ok(None);
                }
                self.parser.withdraw(own);
                self.arguments
                    .iter_mut()
                    .for_each(|it| drop(it.take_if(|it| it.used.contains(&own))));
            }
        }
    }

    /// The needed guesses, each after those that it uses on a whole form.
    fn lemmas(&self, is_needed: &[bool]) -> Vec<Lemma> {
        let rank = components(self.arguments.len(), self.used_on_whole());
        let mut order: Vec<usize> = (0..is_needed.len()).filter(|&it| is_needed[it]).collect();
        order.sort_by_key(|&it| rank[it]);
        let reducing = self.basis.reducing;
        let rules = reducing.nonterminals().flat_map(|head| {
            (0..reducing.of_head(head).len()).map(move |place| Ground::Rule { head, place })
        });
        let mut grounds: FxHashMap<usize, Ground> = rules.enumerate().collect();
        grounds.extend(
            order
                .iter()
                .enumerate()
                .map(|(number, &it)| (it, Ground::Lemma(number))),
        );
        let step = |each: &Move| match each {
            Move::Split(at) => Step::Split(*at),
            Move::Reduce(uses) => Step::Reduce(
                uses.iter()
                    .map(|&(by, at)| Reduction {
                        at,
                        by: grounds[&by],
                    })
                    .collect(),
            ),
        };
        let lemma = |own: usize| {
            let (production, argument) =
                (&self.parser.productions[own], self.arguments[own].as_ref()?);
            let steps = argument.moves.iter().map(step).collect();
            Some(Lemma {
                head: production.head,
                body: production.body.clone(),
                shrinking: argument.shrinking,
                steps,
            })
        };
        order.into_iter().filter_map(lemma).collect()
    }
}

fn prove_inclusion(
    basis: Basis,
    guesses: &[Guess],
    [smaller, larger]: [Sym; 2],
    cases: usize,
    budget: &Budget,
) -> Result<Option<Vec<Lemma>>, Stop> {
    if smaller == larger {
        return Ok(Some(Vec::new()));
    }
    budget.spend(4 * (basis.reducing.size() + guesses.len()))?;
    let mut parser = Parser::new(basis.reducing, budget);
    parser.keeps_lemmas_to_leaves = basis.is_by_trees();
    let rule_count = parser.productions.len();
    let goal = (larger, vec![smaller]);
    for (head, body) in std::iter::once(&goal).chain(guesses.iter().filter(|&guess| *guess != goal))
    {
        // Few and short lemmas make a proof that is quick to find and to read.
        parser.add(
            *head,
            body.clone(),
            if body.len() == 1 {
                1
            } else {
                2 + body.len() as u32
            },
        );
    }
    let arguments = parser.productions.iter().map(|_| None).collect();
    Prover {
        basis,
        parser,
        rule_count,
        arguments,
    }
    .prove(rule_count, cases, budget)
}

/// Makes some more guesses.
type Round = fn(&mut Guesser) -> Result<(), Stop>;

const BRIEF_ROUNDS: [Round; 3] = [
    |it| it.guess_symbols(),
    |it| it.guess_rules(),
    |it| it.guess_forms(2),
];
const ALL_ROUNDS: [Round; 3] = [
    |it| {
        it.guess_symbols()
            .and_then(|()| it.guess_forms(2))
            .and_then(|()| it.guess_rules())
    },
    |it| it.guess_forms(3),
    |it| it.guess_forms(4),
];

/// Tries both inclusions after each round of guesses.
fn prove(
    pair: &Pair,
    rules: &Rules,
    rounds: &[Round],
    cases: usize,
    budget: &Budget,
) -> Result<Option<Decision>, Stop> {
    let [first, second] = pair.normal_starts();
    let mut guesser = Guesser::new(pair, rules, budget)?;
    let mut inclusions = [None, None];
    for round in rounds {
        round(&mut guesser)?;
        for (inclusion, goal) in inclusions
            .iter_mut()
            .zip([[first, second], [second, first]])
        {
            if inclusion.is_none() {
                *inclusion = prove_inclusion(
                    Basis::by_lengths(rules),
                    &guesser.guesses,
                    goal,
                    cases,
                    budget,
                )?;
            }
            // The other is worth its steps only once this one is proved.
            if inclusion.is_none() {
                break;
            }
        }
        if let [Some(one), Some(other)] = inclusions {
            return Ok(Some(Decision::Proved(Proof::Induction {
                rules: rules.clone(),
                inclusions: [one, other],
            })));
        }
    }
    Ok(None)
}

/// Where one grammar has bodies in place of some uses of the other's nonterminals, splitting the rules
/// as they are written finds just those. The normal form would multiply the cases.
pub(super) fn try_unfolding(pair: &Pair, budget: &Budget) -> Result<Option<Decision>, Stop> {
    let Some(erasures) = pair.rules.erasures() else {
        return Ok(None);
    };
    let nullable = pair.rules.nullable();
    let mut guesser = Guesser::new(pair, &pair.normal, budget)?;
    guesser.guess_symbols()?;
    let useful: Vec<Sym> = pair
        .rules
        .nonterminals()
        .filter(|&it| !pair.rules.of_head(it).is_empty())
        .collect();
    budget.spend(useful.len() * useful.len() * (1 + guesser.guesses.len() / 8))?;
    let seems_within = |smaller: Sym, larger: Sym| {
        let [own, other] = [smaller, larger].map(|it| pair.images[it as usize]);
        let has_the_words = own == other
            || pair.normal.of_head(own).is_empty()
            || guesser.guesses.contains(&(other, vec![own]));
        smaller != larger
            && has_the_words
            && nullable[smaller as usize] <= nullable[larger as usize]
    };
    let pairs = useful
        .iter()
        .flat_map(|&smaller| useful.iter().map(move |&larger| (smaller, larger)));
    let guesses: Vec<Guess> = pairs
        .filter(|&(smaller, larger)| seems_within(smaller, larger))
        .map(|(smaller, larger)| (larger, vec![smaller]))
        .collect();

    let basis = Basis::by_trees(&pair.rules, &erasures, &nullable);
    let [first, second] = pair.starts;
    let Some(one) = prove_inclusion(basis, &guesses, [first, second], MANY_CASES, budget)? else {
        return Ok(None);
    };
    let other = prove_inclusion(basis, &guesses, [second, first], MANY_CASES, budget)?;
    Ok(other.map(|other| {
        Decision::Proved(Proof::Unfolding {
            rules: pair.rules.clone(),
            inclusions: [one, other],
        })
    }))
}

pub(super) fn try_briefly(pair: &Pair, budget: &Budget) -> Result<Option<Decision>, Stop> {
    prove(pair, &pair.normal, &BRIEF_ROUNDS, FEW_CASES, budget)
}

pub(super) fn try_harder(pair: &Pair, budget: &Budget) -> Result<Option<Decision>, Stop> {
    prove(pair, &pair.normal, &ALL_ROUNDS, MANY_CASES, budget)
}

pub(super) fn try_patiently(pair: &Pair, budget: &Budget) -> Result<Option<Decision>, Stop> {
    prove(pair, &pair.normal, &ALL_ROUNDS, VERY_MANY_CASES, budget)
}

pub(super) fn try_with_unions(pair: &Pair, budget: &Budget) -> Result<Option<Decision>, Stop> {
    match Guesser::new(pair, &pair.normal, budget)?.with_unions()? {
        Some(rules) => prove(pair, &rules, &ALL_ROUNDS, FEW_CASES, budget),
        None => Ok(None),
    }
}
