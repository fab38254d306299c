//! Proves a grammar unambiguous rule by rule (Brabrand, Giegerich and Møller, 2007).
//!
//! Where two trees of a word first differ, either two rules of a head share a word, or one body splits a
//! word in two ways. Each such *overlap* is ruled out by itself: by finite automata that accept a little
//! more than the symbols do, by [`weights`](super::weights), or by an LR table of just that part.

use super::weights::{Weighing, candidates};
use super::{Determinism, determinism};
use crate::budget::{Budget, Steps, Stop};
use crate::questions::automata::{Dfa, Recursions};
use crate::questions::rules::{Connective, Form, Rules, Sym};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

const MAX_UNFOLDINGS: usize = 2;
/// The LR tables of one overlap may take so many steps.
const TABLE_STEPS: Steps = Steps::millions(3);
/// The search ends after so many overlaps that it cannot rule out.
const MAX_SUSPECTS: usize = 8;

#[derive(Clone, Debug)]
pub(crate) enum Overlap {
    /// Two bodies of a head may share a word.
    Rules(Form, Form),
    /// The two parts of a body may split a word in two ways.
    Parts(Form, Form),
}

pub(crate) enum Ground {
    Automata,
    /// With the weight of each terminal.
    Weights(Vec<i64>),
    Table(Determinism),
}

/// Why an overlap does not happen.
pub(crate) struct Clearance {
    pub head: Sym,
    pub overlap: Overlap,
    pub ground: Ground,
}

/// A word that a head may derive in two ways, as far as the automata can tell.
pub(super) type Suspect = (Sym, Form);

type Pair = [usize; 2];

/// The pairs of states that the same words lead to from some pairs, in the order of those words.
struct Product {
    pairs: Vec<Pair>,
    /// For each pair, its edges to the places of others.
    edges: Vec<Vec<(Sym, usize)>>,
    /// For each pair but the first ones, the place and the letter by which it was found.
    sources: Vec<Option<(usize, Sym)>>,
}

impl Product {
    fn new(automata: [&Dfa; 2], starts: Vec<Pair>, budget: &Budget) -> Result<Self, Stop> {
        let mut places: FxHashMap<Pair, usize> = starts.iter().copied().zip(0..).collect();
        let mut product = Product {
            sources: vec![None; starts.len()],
            pairs: starts,
            edges: Vec::new(),
        };
        let mut meter = budget.meter();
        while let Some(&[one, other]) = product.pairs.get(product.edges.len()) {
            meter.spend(4 + 2 * automata[0].edges[one].len())?;
            let mut edges = Vec::new();
            for &(letter, ours) in &automata[0].edges[one] {
                let Some(theirs) = automata[1].next(other, letter) else {
                    continue;
                };
                let place = places.entry([ours, theirs]).or_insert_with(|| {
                    product.pairs.push([ours, theirs]);
                    product.sources.push(Some((product.edges.len(), letter)));
                    product.pairs.len() - 1
                });
                edges.push((letter, *place));
            }
            product.edges.push(edges);
        }
        Ok(product)
    }

    /// For each pair, whether a word leads from it to one that passes a test.
    fn leads_to(&self, is_goal: impl Fn(Pair) -> bool) -> Vec<bool> {
        let mut before = vec![Vec::new(); self.pairs.len()];
        for (from, edges) in self.edges.iter().enumerate() {
            edges.iter().for_each(|&(_, to)| before[to].push(from));
        }
        let goals = (0..self.pairs.len()).filter(|&place| is_goal(self.pairs[place]));
        crate::graph::reach(self.pairs.len(), goals, |place| {
            before[place].iter().copied()
        })
    }

    fn word_to(&self, place: usize) -> Form {
        let backwards =
            std::iter::successors(self.sources[place], |&(before, _)| self.sources[before]);
        let mut word: Form = backwards.map(|(_, letter)| letter).collect();
        word.reverse();
        word
    }
}

/// The shortest word that both accept.
fn common_word(automata: [&Dfa; 2], budget: &Budget) -> Result<Option<Form>, Stop> {
    let product = Product::new(automata, vec![[0, 0]], budget)?;
    let both_accept =
        |&[one, other]: &Pair| automata[0].is_final[one] && automata[1].is_final[other];
    Ok(product
        .pairs
        .iter()
        .position(both_accept)
        .map(|place| product.word_to(place)))
}

/// The letters of the words v ≠ ε for which the left accepts some x and xv, and the right some vy and y.
fn movable_letters(left: &Dfa, right: &Dfa, budget: &Budget) -> Result<FxHashSet<Sym>, Stop> {
    let rests = Product::new(
        [right, right],
        (0..right.edges.len()).map(|state| [state, 0]).collect(),
        budget,
    )?;
    let has_common_rest =
        rests.leads_to(|[one, other]| right.is_final[one] && right.is_final[other]);
    let ends = (0..left.edges.len()).filter(|&state| left.is_final[state]);
    let middles = Product::new(
        [left, right],
        ends.map(|state| [state, 0]).collect(),
        budget,
    )?;
    let is_useful = middles.leads_to(|[one, other]| left.is_final[one] && has_common_rest[other]);
    Ok(middles
        .edges
        .iter()
        .flatten()
        .filter(|&&(_, to)| is_useful[to])
        .map(|&(letter, _)| letter)
        .collect())
}

struct Clearer<'a> {
    rules: &'a Rules,
    recursions: Recursions<'a>,
    automata: FxHashMap<(Form, usize), Option<Rc<Dfa>>>,
    /// They are worked out when the automata first fail.
    weighings: Vec<Weighing>,
    budget: &'a Budget,
}

impl Clearer<'_> {
    fn automaton(&mut self, form: &Form, unfoldings: usize) -> Result<Option<Rc<Dfa>>, Stop> {
        let key = (form.clone(), unfoldings);
        if !self.automata.contains_key(&key) {
            let automaton = self.recursions.automaton(form, unfoldings, self.budget)?;
            self.automata.insert(key.clone(), automaton.map(Rc::new));
        }
        Ok(self.automata[&key].clone())
    }

    fn by_weights(
        &mut self,
        test: impl Fn(&Weighing) -> Option<bool>,
    ) -> Result<Option<Ground>, Stop> {
        if self.weighings.is_empty() {
            let all = candidates(self.rules.terminals).into_iter();
            self.weighings = all
                .map(|weights| Weighing::new(self.rules, weights, self.budget))
                .collect::<Result<_, _>>()?;
        }
        self.budget.spend(4 * self.weighings.len())?;
        let found = self.weighings.iter().find(|it| test(it) == Some(true));
        Ok(found.map(|it| Ground::Weights(it.weights.clone())))
    }

    /// If a new start with just these bodies has one tree for each word, they do not overlap.
    fn by_table(&self, bodies: Vec<Form>) -> Result<Option<Ground>, Stop> {
        let mut part = self.rules.clone();
        let start = part.add(String::new(), Connective::Or, bodies);
        part.trim(&[start]);
        self.budget.spend(100 * self.rules.size())?;
        match determinism(&part, start, true, &self.budget.for_steps(TABLE_STEPS)) {
            Ok(found) => Ok(found.map(Ground::Table)),
            Err(_) => self.budget.check().map(|()| None),
        }
    }

    fn clear(
        &mut self,
        head: Sym,
        overlap: &Overlap,
        suspects: &mut Vec<Suspect>,
    ) -> Result<Option<Ground>, Stop> {
        let (Overlap::Rules(one, other) | Overlap::Parts(one, other)) = overlap;
        for unfoldings in 0..=MAX_UNFOLDINGS {
            let (Some(ours), Some(theirs)) = (
                self.automaton(one, unfoldings)?,
                self.automaton(other, unfoldings)?,
            ) else {
                break;
            };
            let ground = if let Overlap::Rules(..) = overlap {
                let Some(word) = common_word([&ours, &theirs], self.budget)? else {
                    return Ok(Some(Ground::Automata));
                };
                suspects.push((head, word));
                self.by_weights(|it| Some(it.of(one)?.is_apart_from(it.of(other)?)))?
            } else {
                let letters = movable_letters(&ours, &theirs, self.budget)?;
                if letters.is_empty() {
                    return Ok(Some(Ground::Automata));
                }
                // What moves from one part to the other must weigh nothing, if either part has one weight.
                self.by_weights(|it| {
                    let signs = || {
                        letters
                            .iter()
                            .map(|&letter| it.weights[letter as usize].signum())
                    };
                    let has_weight = signs().all(|sign| sign > 0) || signs().all(|sign| sign < 0);
                    Some(has_weight && (it.of(one)?.is_constant() || it.of(other)?.is_constant()))
                })?
            };
            if ground.is_some() {
                return Ok(ground);
            }
        }
        self.by_table(match overlap {
            Overlap::Rules(..) => vec![one.clone(), other.clone()],
            Overlap::Parts(..) => vec![[&one[..], other].concat()],
        })
    }
}

/// Rules out every overlap of some trimmed rules, if it can. `suspects` gets words for the others.
pub(super) fn clear_all(
    rules: &Rules,
    suspects: &mut Vec<Suspect>,
    budget: &Budget,
) -> Result<Option<Vec<Clearance>>, Stop> {
    let mut clearer = Clearer {
        rules,
        recursions: Recursions::new(rules),
        automata: FxHashMap::default(),
        weighings: Vec::new(),
        budget,
    };
    let mut clearances = Vec::new();
    let mut failures = 0;
    for head in rules.nonterminals() {
        let bodies = rules.of_head(head);
        for (place, body) in bodies.iter().enumerate() {
            let with_earlier = bodies[..place]
                .iter()
                .map(|earlier| Overlap::Rules(earlier.clone(), body.clone()));
            // Two splits first differ at some cut. That is never just after a terminal, nor before the
            // terminals that end the body.
            let is_open = |&cut: &usize| {
                !rules.is_terminal(body[cut - 1])
                    && body[cut..].iter().any(|&it| !rules.is_terminal(it))
            };
            let cuts = (1..body.len())
                .filter(is_open)
                .map(|cut| Overlap::Parts(body[cut - 1..cut].to_vec(), body[cut..].to_vec()));
            for overlap in with_earlier.chain(cuts) {
                let known = suspects.len();
                budget.spend(20)?;
                match clearer.clear(head, &overlap, suspects)? {
                    Some(ground) => {
                        suspects.truncate(known);
                        clearances.push(Clearance {
                            head,
                            overlap,
                            ground,
                        });
                    }
                    None if failures < MAX_SUSPECTS => failures += 1,
                    None => return Ok(None),
                }
            }
        }
    }
    Ok((failures == 0).then_some(clearances))
}
