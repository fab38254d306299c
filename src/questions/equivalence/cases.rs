//! Splits one guess into cases, until the rules and the other guesses reduce each of them.

use super::parser::{Parser, Use};
use super::proof::{Basis, Case, End};
use crate::budget::Stop;
use rustc_hash::FxHashMap;

/// The steps of a lemma before the lemmas have their numbers.
#[derive(Clone)]
pub(super) enum Move {
    Split(usize),
    Reduce(Vec<Use>),
}

/// The search for the argument of one guess. A guess goes by its number among the productions.
pub(super) struct Attempt<'a> {
    pub basis: Basis<'a>,
    pub parser: &'a mut Parser,
    pub own: usize,
    /// The productions that it may not use on a whole form.
    pub is_barred: &'a [bool],
    /// The end at which it may be used on a whole form itself, and whether that has been done.
    pub end: End,
    pub has_shrunk: bool,
    /// Whether some case that has failed would reduce if that were the other end.
    pub wants_other_end: bool,
    pub reduced: FxHashMap<Case, Option<Vec<Use>>>,
    /// The greatest depth at which each case has failed.
    pub failed: FxHashMap<Case, usize>,
    pub cases_left: usize,
}

impl Attempt<'_> {
    fn reduce(&mut self, case: &Case) -> Result<Option<Vec<Use>>, Stop> {
        if let Some(known) = self.reduced.get(case) {
            return Ok(known.clone());
        }
        self.cases_left = self.cases_left.saturating_sub(1);
        let head = self.parser.productions[self.own].head;
        if case.form.is_empty() {
            return Ok(self.basis.is_nullable(head).then(Vec::new));
        }
        let cell = self
            .parser
            .cell_without(&case.form, &|it| self.is_barred[it])?;
        let mut uses = Vec::new();
        let found = match cell.cost(head) {
            Some(_) => self
                .parser
                .reduce(&case.form, &cell, head, 0, &mut uses)
                .map(|()| Some(uses))?,
            None => self.reduce_by_itself(case)?,
        };
        self.reduced.insert(case.clone(), found.clone());
        Ok(found)
    }

    /// By the guess itself on the whole form, with fewer letters at one end.
    fn reduce_by_itself(&mut self, case: &Case) -> Result<Option<Vec<Use>>, Stop> {
        let body = self.parser.productions[self.own].body.clone();
        let other_end = if self.end == End::Last {
            End::First
        } else {
            End::Last
        };
        for end in [self.end, other_end] {
            let may_start = |place: usize, position: usize| match end {
                End::First => place != 1 || position < case.first_end,
                End::Last => place + 1 != body.len() || position > case.last_start,
            };
            if body.len() > 1
                && (end == self.end || !self.wants_other_end)
                && let Some((_, starts)) = self.parser.fit(&body, &case.form, &may_start)?
            {
                if end != self.end {
                    self.wants_other_end = true;
                    break;
                }
                self.has_shrunk = true;
                let mut uses = Vec::new();
                self.parser
                    .reduce_parts(&body, &case.form, &starts, 0, &mut uses)?;
                uses.push((self.own, 0));
                return Ok(Some(uses));
            }
        }
        Ok(None)
    }

    /// Splits a case until all its cases reduce. The place that leaves the fewest open is tried first.
    pub fn split(&mut self, case: &Case, depth: usize) -> Result<Option<Vec<Move>>, Stop> {
        if depth <= self.failed.get(case).copied().unwrap_or(0) || self.cases_left == 0 {
            return Ok(None);
        }
        let mut places = Vec::new();
        for at in
            (0..case.form.len()).filter(|&at| !self.basis.splitting.is_terminal(case.form[at]))
        {
            let cases = case.split(self.basis.splitting, at);
            let mut open = 0;
            for case in &cases {
                open += usize::from(self.reduce(case)?.is_none());
                if open > 0 && depth == 1 {
                    break;
                }
            }
            places.push((open * 100 / cases.len().max(1) + open, at, cases));
            if open == 0 {
                break;
            }
        }
        places.sort_by_key(|&(open, ..)| open);
        'places: for (_, at, cases) in places {
            let mut moves = vec![Move::Split(at)];
            for case in cases {
                if let Some(uses) = self.reduce(&case)? {
                    moves.push(Move::Reduce(uses));
                    continue;
                }
                let Some(further) = self.split(&case, depth - 1)? else {
                    continue 'places;
                };
                moves.extend(further);
            }
            return Ok(Some(moves));
        }
        self.failed.insert(case.clone(), depth);
        Ok(None)
    }
}
