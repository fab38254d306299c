//! Proves two LL(1) grammars equal, in the manner of Korenjak and Hopcroft (1966).
//!
//! It keeps a set of equations between sentential forms, which begins with the two start symbols. For
//! each equation and each letter, what is left of both sides after that letter must again be equal.
//! Those forms would grow without end, so a long equation is split into shorter ones. With
//! `S -> a S b | c` and `T -> a U | c`, `U -> a U b | c b`:
//!
//! ```text
//! S = T      after a:  S b = U       which is a new equation
//! S b = U    after a:  S b b = U b   which is that one again, with b behind it
//! ```
//!
//! Where to split is guessed from [`sums`](super::sums), and a wrong guess only makes the proof fail.

use super::proof::{Equation, Proof, Rewrite, derivatives};
use super::sums::{Sums, add_product, random_weights};
use super::{Decision, Pair};
use crate::budget::{Budget, Meter, Stop};
use crate::questions::rules::{Form, Sym};
use crate::questions::sampler::Grower;
use rustc_hash::FxHashMap;

/// Forms are told apart by their words of up to this length.
const HORIZON: usize = 28;
const MAX_FORM: usize = 64;
const MAX_EQUATIONS: usize = 2000;
/// A part that is left over may follow up to so many first symbols.
const MAX_HEAD: usize = 3;

struct Prover<'a> {
    pair: &'a Pair,
    nullable: Vec<bool>,
    grower: Grower<'a>,
    sums: Sums,
    equations: Vec<Equation>,
    numbers: FxHashMap<[Form; 2], usize>,
    meter: Meter,
}

/// The sums of a form from position 0 to each other.
type Fingerprint = Vec<u64>;

impl Prover<'_> {
    fn extended(&mut self, before: &Fingerprint, symbol: Sym) -> Result<Fingerprint, Stop> {
        self.meter.spend(HORIZON * HORIZON / 16)?;
        let image = self.pair.images[symbol as usize];
        let sum = |to: usize| {
            let empty = if self.nullable[symbol as usize] {
                before[to]
            } else {
                0
            };
            (0..to).fold(empty, |sum, cut| {
                add_product(sum, before[cut], self.sums.get(image, cut, to))
            })
        };
        Ok((0..=HORIZON).map(sum).collect())
    }

    /// Those of each beginning of the form, from the empty one on.
    fn fingerprints(&mut self, form: &[Sym]) -> Result<Vec<Fingerprint>, Stop> {
        let mut all: Vec<Fingerprint> = vec![(0..=HORIZON).map(|to| u64::from(to == 0)).collect()];
        for &symbol in form {
            all.push(self.extended(&all[all.len() - 1], symbol)?);
        }
        Ok(all)
    }

    /// What is left of a form after a letter, if that is one form.
    fn after(&self, form: &[Sym], letter: Sym) -> Option<Option<Form>> {
        let mut left = derivatives(&self.pair.rules, form)?
            .remove(&letter)
            .unwrap_or_default();
        (left.len() <= 1).then(|| left.pop())
    }

    /// An equation between beginnings of the two forms, where the second may have some more symbols:
    /// how many symbols of the first form it has, and its other side.
    fn split(
        &mut self,
        own: &[Sym],
        other: &[Sym],
        has_rest: bool,
    ) -> Result<Option<(usize, Form)>, Stop> {
        let (ours, theirs) = (self.fingerprints(own)?, self.fingerprints(other)?);
        let are_equal = |one: &Fingerprint, other: &Fingerprint| {
            one == other && one.iter().any(|&sum| sum != 0)
        };
        let most = if has_rest { MAX_HEAD } else { MAX_FORM };
        for length in 1..=own.len().min(most) {
            for taken in 1..=other.len().min(most) {
                if !has_rest {
                    let is_whole = length == own.len() && taken == other.len();
                    if !is_whole && are_equal(&ours[length], &theirs[taken]) {
                        return Ok(Some((length, other[..taken].to_vec())));
                    }
                    continue;
                }
                // What is left of ours after a shortest word of theirs, or an end of that.
                let mut word = Form::new();
                self.grower.grow(
                    &other[..taken],
                    0,
                    &mut fastrand::Rng::with_seed(0),
                    &mut word,
                );
                self.meter.spend(50 * word.len())?;
                let rest = word
                    .iter()
                    .try_fold(own[..length].to_vec(), |form, &letter| {
                        self.after(&form, letter)?
                    });
                let rest = rest.filter(|_| !word.is_empty()).unwrap_or_default();
                for skipped in (0..rest.len()).rev() {
                    let side = [&other[..taken], &rest[skipped..]].concat();
                    if self
                        .fingerprints(&side)?
                        .last()
                        .is_some_and(|it| are_equal(it, &ours[length]))
                    {
                        return Ok(Some((length, side)));
                    }
                }
            }
        }
        Ok(None)
    }

    fn number(&mut self, sides: [Form; 2]) -> usize {
        let mirrored = [sides[1].clone(), sides[0].clone()];
        if let Some(&known) = self.numbers.get(&sides).or(self.numbers.get(&mirrored)) {
            return known;
        }
        self.numbers.insert(sides.clone(), self.equations.len());
        self.equations.push(Equation {
            sides,
            rewrites: Default::default(),
        });
        self.equations.len() - 1
    }

    /// Rewrites that make two forms the same, by equations that may be new.
    fn relate(&mut self, mut forms: [Form; 2]) -> Result<Option<Vec<Rewrite>>, Stop> {
        let mut rewrites = Vec::new();
        while forms[0] != forms[1] {
            if forms.iter().any(|form| form.len() > MAX_FORM) || rewrites.len() > MAX_FORM {
                return Ok(None);
            }
            let at = forms[0]
                .iter()
                .zip(&forms[1])
                .take_while(|(one, other)| one == other)
                .count();
            let backwards = forms[0][at..].iter().rev().zip(forms[1][at..].iter().rev());
            let tail = backwards.take_while(|(one, other)| one == other).count();
            let parts = forms
                .each_ref()
                .map(|form| form[at..form.len() - tail].to_vec());
            let is_known = self.numbers.contains_key(&parts)
                || self
                    .numbers
                    .contains_key(&[parts[1].clone(), parts[0].clone()]);
            let mut step = (0, parts[0].len(), parts[1].clone());
            for (side, has_rest) in [(0, false), (0, true), (1, true)] {
                if !is_known
                    && let Some((length, new)) =
                        self.split(&parts[side], &parts[1 - side], has_rest)?
                {
                    step = (side, length, new);
                    break;
                }
            }
            let (side, length, new) = step;
            let old: Form = forms[side]
                .splice(at..at + length, new.iter().copied())
                .collect();
            let equation = self.number([old.clone(), new]);
            let from = usize::from(self.equations[equation].sides[0] != old);
            rewrites.push(Rewrite {
                side,
                at,
                equation,
                from,
            });
        }
        Ok(Some(rewrites))
    }

    /// Says whether the equation holds after each letter.
    fn justify(&mut self, number: usize) -> Result<bool, Stop> {
        let sides = self.equations[number].sides.clone();
        let is_nullable = |form: &Form| form.iter().all(|&it| self.nullable[it as usize]);
        let [Some(ours), Some(theirs)] = sides
            .each_ref()
            .map(|form| derivatives(&self.pair.rules, form))
        else {
            return Ok(false);
        };
        self.meter.spend(50 * (1 + ours.len()))?;
        if is_nullable(&sides[0]) != is_nullable(&sides[1]) || !ours.keys().eq(theirs.keys()) {
            return Ok(false);
        }
        for ((letter, own), other) in ours.into_iter().zip(theirs.into_values()) {
            let ([own], [other]) = (&own[..], &other[..]) else {
                return Ok(false);
            };
            let Some(rewrites) = self.relate([own.clone(), other.clone()])? else {
                return Ok(false);
            };
            self.equations[number].rewrites.insert(letter, rewrites);
        }
        Ok(true)
    }
}

pub(super) fn decide(pair: &Pair, budget: &Budget) -> Result<Option<Decision>, Stop> {
    // Most grammars fail this at once, which saves working out the sums.
    let is_deterministic = |head: Sym| {
        derivatives(&pair.rules, &[head]).is_some_and(|all| all.values().all(|it| it.len() == 1))
    };
    if !pair.starts.into_iter().all(is_deterministic) {
        return Ok(None);
    }
    let mut prover = Prover {
        pair,
        nullable: pair.rules.nullable(),
        grower: Grower::new(&pair.rules, pair.starts[0]),
        sums: Sums::new(
            &pair.normal,
            &random_weights(HORIZON, pair.normal.terminals),
            budget,
        )?,
        equations: Vec::new(),
        numbers: FxHashMap::default(),
        meter: budget.meter(),
    };
    prover.number(pair.starts.map(|start| vec![start]));
    for number in 0..MAX_EQUATIONS {
        if number == prover.equations.len() {
            let Prover { equations, .. } = prover;
            return Ok(Some(Decision::Proved(Proof::Derivatives {
                rules: pair.rules.clone(),
                equations,
            })));
        }
        if !prover.justify(number)? {
            break;
        }
    }
    Ok(None)
}
