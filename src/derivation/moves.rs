//! The moves that are legal after a step, and what they do.

use super::{Action, Piece, Step};
use crate::budget::Budget;
use crate::grammar::{Grammar, Kind, Symbol, Terminal};
use crate::recognize::Chart;
use crate::recognize::trie::Trie;
use std::sync::Arc;

/// An action at a piece of the form. A failed check is at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Move {
    pub action: Action,
    pub at: usize,
}

/// Why something that looks like a move is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Obstacle {
    /// The head of this rule is absent, and its failure field is empty.
    Absent(usize),
    /// The head of this rule is present, but its success field is empty.
    NoSuccessor(usize),
    /// The field that the last step took is empty.
    NoLabel,
    /// The conjuncts of this rule have become different strings.
    Mismatch(usize),
    /// This conjunct of this rule is negated, and derives the string.
    Negation(usize, usize),
    /// This nonterminal has no rules.
    NoRules(Symbol),
}

impl Step {
    pub(super) fn first(grammar: &Grammar) -> Self {
        Step { form: vec![Piece::Symbol(grammar.start().into())], action: Action::Start, written: 0..1, node: None }
    }

    /// The move that led to this step.
    pub(crate) fn as_move(&self) -> Move {
        Move { action: self.action, at: self.written.start }
    }

    /// The form as a string, once it has only terminals.
    pub(crate) fn word(&self) -> Option<Vec<Terminal>> {
        terminals(&self.form)
    }

    /// The programmed rules that may be tried next. A derivation may start at any label, but one that starts with
    /// a failed check might as well start at the label after it.
    pub(crate) fn next_rules<'a>(&self, grammar: &'a Grammar) -> &'a [usize] {
        match (grammar.program(), self.action) {
            (Some(program), Action::Rule(rule)) => &program.fields[rule].success,
            (Some(program), Action::Failed(rule)) => &program.fields[rule].failure,
            _ => grammar.rules_of(grammar.start()),
        }
    }

    /// The pieces that a move would replace.
    pub(crate) fn target(&self, next: Move) -> std::ops::Range<usize> {
        match next.action {
            Action::Rule(_) => next.at..next.at + 1,
            Action::Glue(_) => {
                next.at
                    ..next.at
                        + self.form[next.at..].iter().position(|&piece| piece == Piece::Close).map_or(0, |end| end + 1)
            }
            Action::Start | Action::Failed(_) => 0..0,
        }
    }

    pub(crate) fn after(mut self, grammar: &Grammar, next: Move) -> Step {
        let target = self.target(next);
        let pieces: Vec<Piece> = match next.action {
            Action::Rule(rule) => right_side(grammar, rule),
            Action::Glue(_) => {
                self.form[next.at + 1..].iter().copied().take_while(|piece| matches!(piece, Piece::Symbol(_))).collect()
            }
            Action::Start | Action::Failed(_) => Vec::new(),
        };
        let written = target.start..target.start + pieces.len();
        self.form.splice(target, pieces);
        Step { form: self.form, action: next.action, written, node: None }
    }

    /// Up to about `most` legal moves, from the left or from the right, and what stands in the way of others.
    pub(crate) fn moves(
        &self,
        grammar: &Grammar,
        from_right: bool,
        most: usize,
        budget: &Budget,
    ) -> (Vec<Move>, Vec<Obstacle>) {
        if grammar.program().is_some() {
            return self.programmed_moves(grammar, most);
        }
        let (mut moves, mut obstacles) = (Vec::new(), Vec::new());
        for at in (0..self.form.len()).map(|at| if from_right { self.form.len() - 1 - at } else { at }) {
            match self.form[at] {
                _ if moves.len() >= most => break,
                Piece::Symbol(symbol @ Symbol::Nonterminal(head)) => {
                    moves.extend(grammar.rules_of(head).iter().map(|&rule| Move { action: Action::Rule(rule), at }));
                    obstacles.extend(grammar.rules_of(head).is_empty().then_some(Obstacle::NoRules(symbol)));
                }
                Piece::Open(rule) => match self.gluing(grammar, rule as usize, at, budget) {
                    Some(Ok(())) => moves.push(Move { action: Action::Glue(rule as usize), at }),
                    Some(Err(obstacle)) => obstacles.push(obstacle),
                    None => {}
                },
                _ => {}
            }
        }
        (moves, obstacles)
    }

    /// Whether the parentheses at `at` can be glued, or `None` while they hold more than terminals.
    fn gluing(&self, grammar: &Grammar, rule: usize, at: usize, budget: &Budget) -> Option<Result<(), Obstacle>> {
        let inside = &self.form[at + 1..];
        let end = inside.iter().position(|piece| !matches!(piece, Piece::And | Piece::Symbol(Symbol::Terminal(_))))?;
        let mut strings = inside[..end].split(|&piece| piece == Piece::And);
        let first = strings.next().filter(|_| inside[end] == Piece::Close)?;
        if strings.any(|other| other != first) {
            return Some(Err(Obstacle::Mismatch(rule)));
        }
        let each = &grammar.rules()[rule];
        if each.negated().next().is_none() {
            return Some(Ok(()));
        }
        let (trie, word) = (Arc::new(Trie::new(grammar)), terminals(first)?);
        let mut chart = Chart::empty(trie.clone(), each.head);
        chart.read(&word, budget).ok()?;
        let mut reader = chart.reader();
        let violated = each
            .conjuncts
            .iter()
            .position(|it| it.negated && reader.has_node(trie.path(each.head, &it.body)[it.body.len()], 0, word.len()));
        Some(violated.map_or(Ok(()), |conjunct| Err(Obstacle::Negation(rule, conjunct))))
    }

    fn programmed_moves(&self, grammar: &Grammar, most: usize) -> (Vec<Move>, Vec<Obstacle>) {
        let (mut moves, mut obstacles) = (Vec::new(), Vec::new());
        let Some(program) = grammar.program().filter(|_| self.word().is_none()) else { return (moves, obstacles) };
        let next = self.next_rules(grammar);
        obstacles.extend(next.is_empty().then_some(Obstacle::NoLabel));
        for &rule in next {
            let head = Piece::Symbol(grammar.rules()[rule].head.into());
            let places = (0..self.form.len()).filter(|&at| self.form[at] == head);
            let places: Vec<usize> =
                places.take(if program.leftmost { 1 } else { most.div_ceil(next.len()) }).collect();
            match (places.is_empty(), program.fields[rule].failure.is_empty()) {
                (true, true) => obstacles.push(Obstacle::Absent(rule)),
                (true, false) => moves.push(Move { action: Action::Failed(rule), at: 0 }),
                (false, _) if !program.can_apply(rule) => obstacles.push(Obstacle::NoSuccessor(rule)),
                (false, _) => moves.extend(places.into_iter().map(|at| Move { action: Action::Rule(rule), at })),
            }
        }
        (moves, obstacles)
    }
}

fn terminals(form: &[Piece]) -> Option<Vec<Terminal>> {
    form.iter().map(|piece| if let Piece::Symbol(symbol) = piece { symbol.terminal() } else { None }).collect()
}

/// Whether applying a rule of this grammar opens parentheses.
pub(super) fn has_parentheses(grammar: &Grammar) -> bool {
    matches!(grammar.kind(), Kind::Conjunctive | Kind::Boolean)
}

fn right_side(grammar: &Grammar, rule: usize) -> Vec<Piece> {
    let each = &grammar.rules()[rule];
    let bodies: Vec<Vec<Piece>> =
        each.positive().map(|conjunct| conjunct.body.iter().map(|&symbol| Piece::Symbol(symbol)).collect()).collect();
    let inside = if bodies.is_empty() { vec![Piece::Any] } else { bodies.join(&Piece::And) };
    if has_parentheses(grammar) { [&[Piece::Open(rule as u32)], &inside[..], &[Piece::Close]].concat() } else { inside }
}
