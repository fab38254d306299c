//! The moves that are legal after a step, and what they do.

use super::plan::Plan;
use super::{Action, Piece, Step};
use crate::budget::{Budget, Stop};
use crate::grammar::{Configuration, Input};
use crate::grammar::{
    Grammar, Nonterminal, Obstacle, RewritingSystem, RuleId, Semantics, Symbol, Terminal,
};
use crate::recognize::Chart;
use crate::recognize::trie::Trie;
use std::ops::Range;
use std::sync::Arc;

/// An action at a piece of the form. [`Step::legal_moves`] lists them, and [`Step::after`] makes
/// one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Move {
    /// What it does.
    pub action: Action,
    /// The index of the first piece that it rewrites. A failed check rewrites none, and is at 0.
    pub at: usize,
}

impl Move {
    pub(crate) fn applying(rule: RuleId, at: usize) -> Self {
        Move {
            action: Action::Rule(rule.index()),
            at,
        }
    }

    pub(crate) fn failing(rule: RuleId) -> Self {
        Move {
            action: Action::Failed(rule.index()),
            at: 0,
        }
    }
}

/// Which end of the form is rewritten first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Order {
    #[default]
    Leftmost,
    Rightmost,
}

impl Order {
    /// The numbers below `count`, from this end.
    pub fn through(self, count: usize) -> impl Iterator<Item = usize> {
        (0..count).map(move |at| match self {
            Order::Leftmost => at,
            Order::Rightmost => count - 1 - at,
        })
    }
}

/// Which rules of a conjunctive grammar open parentheses, and so need a step that glues them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Brackets {
    /// Every rule, as in Okhotin (2001).
    All,
    /// Only those with several conjuncts, or a negated one.
    #[default]
    Needed,
}

impl Brackets {
    pub fn surround(self, grammar: &Grammar, rule: RuleId) -> bool {
        let has_contexts = !grammar.contexts_of(rule).is_empty();
        let rule = grammar.rule(rule);
        grammar.kind().has_conjunction()
            && (self == Brackets::All
                || rule.conjuncts.len() > 1
                || rule.has_negation()
                || has_contexts)
    }
}

/// What may come after a step, and what stands in the way of the rest.
#[derive(Debug, Default)]
pub(crate) struct Prospects {
    pub moves: Vec<Move>,
    pub obstacles: Vec<Obstacle>,
}

/// Whether a pair of parentheses can be glued.
enum Gluing {
    /// They still hold more than terminals.
    NotYet,
    Possible,
    Never(Obstacle),
}

impl Step {
    /// Step 0 of every derivation: the start symbol. For an automaton, its first stack follows that.
    pub fn first(grammar: &Grammar) -> Self {
        let bottom = grammar
            .pushdown()
            .map_or(&[][..], |automaton| &automaton.bottom);
        let form = std::iter::once(grammar.start()).chain(bottom.iter().copied());
        Step {
            form: form.map(|symbol| Piece::Symbol(symbol.into())).collect(),
            action: Action::Start,
            written: 0..1,
            node: None,
            brackets: Brackets::All,
        }
    }

    /// The form as a string, once it has only terminals.
    pub fn word(&self) -> Option<Vec<Terminal>> {
        terminals(&self.form)
    }

    pub(crate) fn symbols(&self) -> Vec<Symbol> {
        self.form
            .iter()
            .filter_map(|piece| piece.symbol())
            .collect()
    }

    /// The form of an automaton, in its parts.
    pub(crate) fn configuration(&self, grammar: &Grammar) -> Option<Configuration> {
        grammar.pushdown()?;
        let read: Vec<Terminal> = self
            .form
            .iter()
            .map_while(|piece| piece.symbol()?.terminal())
            .collect();
        let mut rest = self.form[read.len()..]
            .iter()
            .filter_map(|piece| piece.symbol()?.nonterminal());
        Some(Configuration {
            state: rest.next()?,
            stack: rest.collect(),
            read,
        })
    }

    /// The word of the language that a derivation has if it ends here.
    pub(crate) fn result(&self, grammar: &Grammar) -> Option<Vec<Terminal>> {
        match grammar.pushdown().zip(self.configuration(grammar)) {
            Some((automaton, it)) => automaton
                .accepts_in(it.state, it.stack.is_empty())
                .then_some(it.read),
            None => self.word().filter(|_| self.may_end(grammar)),
        }
    }

    /// The first place of the form that the next step may rewrite.
    pub(super) fn first_place(&self, system: &dyn RewritingSystem) -> usize {
        let goes_on = self
            .action
            .rule_id()
            .is_some_and(|rule| system.goes_on_to_the_right(rule));
        if goes_on { self.written.end } else { 0 }
    }

    /// Every move that may come next, from the left of the form to the right, or in the order of a
    /// programmed rule's field. There is none after a word, and none where the derivation is
    /// blocked.
    ///
    /// # Errors
    ///
    /// Stops where the budget is spent, which only testing a negated conjunct can do.
    pub fn legal_moves(&self, grammar: &Grammar, budget: &Budget) -> Result<Vec<Move>, Stop> {
        Ok(self
            .prospects(grammar, Order::Leftmost, usize::MAX, budget)?
            .moves)
    }

    /// The step that a move leads to. The move must be one of this step's
    /// [`legal_moves`](Self::legal_moves).
    #[must_use]
    pub fn after(mut self, grammar: &Grammar, next: Move) -> Step {
        let target = self.target(grammar, next);
        let pieces: Vec<Piece> = match next.action {
            Action::Rule(rule) => right_side(grammar, RuleId::new(rule), self.brackets),
            Action::Glue(_) => {
                let inside = self.form[next.at + 1..].iter().copied();
                inside
                    .take_while(|piece| piece.symbol().is_some())
                    .collect()
            }
            Action::Start | Action::Failed(_) => Vec::new(),
        };
        let written = target.start..target.start + pieces.len();
        self.form.splice(target, pieces);
        Step {
            form: self.form,
            action: next.action,
            written,
            node: None,
            brackets: self.brackets,
        }
    }

    /// The move that led to this step.
    pub(crate) fn as_move(&self) -> Move {
        Move {
            action: self.action,
            at: self.written.start,
        }
    }

    /// The rules that a control may try next.
    pub(crate) fn next_rules(
        &self,
        grammar: &Grammar,
        system: &dyn RewritingSystem,
    ) -> Vec<RuleId> {
        if let Some(configuration) = self.configuration(grammar) {
            return grammar.alternatives(configuration.state).collect();
        }
        match self.action.rule_id() {
            Some(rule) => system
                .flow()
                .successors(rule, self.action.field())
                .collect(),
            None => system.first_rules(grammar),
        }
    }

    /// Whether a derivation may end with this step, if its form is a string.
    pub(crate) fn may_end(&self, grammar: &Grammar) -> bool {
        match (grammar.semantics(), self.action.rule_id()) {
            (Semantics::Rewriting(system), Some(rule)) => {
                system.may_end_after(rule, self.action.field())
            }
            (Semantics::Spans, _) | (_, None) => true,
        }
    }

    /// The pieces that a move would replace.
    pub(crate) fn target(&self, grammar: &Grammar, next: Move) -> Range<usize> {
        match next.action {
            Action::Rule(rule) => next.at..next.at + grammar.left_side(RuleId::new(rule)).len(),
            Action::Glue(_) => {
                let close = self.form[next.at..]
                    .iter()
                    .position(|&piece| piece == Piece::Close);
                next.at..next.at + close.map_or(0, |close| close + 1)
            }
            Action::Start | Action::Failed(_) => 0..0,
        }
    }

    /// Up to about `most` legal moves, and what stands in the way of others.
    pub(crate) fn prospects(
        &self,
        grammar: &Grammar,
        order: Order,
        most: usize,
        budget: &Budget,
    ) -> Result<Prospects, Stop> {
        match grammar.semantics() {
            Semantics::Spans => self.free_prospects(grammar, order, most, budget),
            Semantics::Rewriting(system) => Ok(self.controlled_prospects(grammar, &**system, most)),
        }
    }

    /// Like [`prospects`](Self::prospects), without the moves that only the input can rule out.
    pub(crate) fn prospects_for(
        &self,
        grammar: &Grammar,
        input: &Input,
        order: Order,
        most: usize,
        budget: &Budget,
    ) -> Result<Prospects, Stop> {
        let Prospects {
            moves,
            mut obstacles,
        } = self.prospects(grammar, order, most, budget)?;
        let mut kept = Vec::new();
        for next in moves {
            match self.input_forbids(grammar, input, next, budget)? {
                Some(obstacle) => obstacles.push(obstacle),
                None => kept.push(next),
            }
        }
        Ok(Prospects {
            moves: kept,
            obstacles,
        })
    }

    fn input_forbids(
        &self,
        grammar: &Grammar,
        input: &Input,
        next: Move,
        budget: &Budget,
    ) -> Result<Option<Obstacle>, Stop> {
        let Some(rule) = next.action.rule_id() else {
            return Ok(None);
        };
        if let Some(automaton) = grammar.pushdown() {
            let rest = input.tokens().get(next.at..).unwrap_or_default();
            return Ok((!rest.starts_with(&automaton.transition(rule).read))
                .then_some(Obstacle::OtherInput(rule)));
        }
        if !matches!(next.action, Action::Glue(_)) || grammar.contexts_of(rule).is_empty() {
            return Ok(None);
        }
        // Gluing forgets the contexts, so they are checked now, and the place of the string must be settled.
        let is_placed = self.form[..next.at]
            .iter()
            .all(|piece| piece.symbol().is_none_or(Symbol::is_terminal));
        let holds =
            is_placed && Plan::completing(grammar, self, input, Order::Leftmost, budget)?.is_some();
        Ok((!holds).then_some(Obstacle::Contexts(rule)))
    }

    fn free_prospects(
        &self,
        grammar: &Grammar,
        order: Order,
        most: usize,
        budget: &Budget,
    ) -> Result<Prospects, Stop> {
        let mut found = Prospects::default();
        for at in order.through(self.form.len()) {
            if found.moves.len() >= most {
                break;
            }
            match self.form[at] {
                Piece::Symbol(Symbol::Nonterminal(head)) if grammar.rules_of(head).is_empty() => {
                    found.obstacles.push(Obstacle::NoRules(head.into()));
                }
                Piece::Symbol(Symbol::Nonterminal(head)) => {
                    found.moves.extend(
                        grammar
                            .alternatives(head)
                            .map(|rule| Move::applying(rule, at)),
                    );
                }
                Piece::Open(rule) => {
                    match self.gluing(grammar, RuleId::new(rule as usize), at, budget)? {
                        Gluing::NotYet => {}
                        Gluing::Possible => found.moves.push(Move {
                            action: Action::Glue(rule as usize),
                            at,
                        }),
                        Gluing::Never(obstacle) => found.obstacles.push(obstacle),
                    }
                }
                _ => {}
            }
        }
        Ok(found)
    }

    /// About the parentheses that `rule` opened at `at`.
    fn gluing(
        &self,
        grammar: &Grammar,
        rule: RuleId,
        at: usize,
        budget: &Budget,
    ) -> Result<Gluing, Stop> {
        let rest = &self.form[at + 1..];
        let is_settled =
            |piece: &&Piece| matches!(piece, Piece::And | Piece::Symbol(Symbol::Terminal(_)));
        let settled = rest.iter().take_while(is_settled).count();
        if rest.get(settled) != Some(&Piece::Close) {
            return Ok(Gluing::NotYet);
        }
        let mut strings = rest[..settled].split(|&piece| piece == Piece::And);
        let first = strings.next().unwrap_or_default();
        if strings.any(|other| other != first) {
            return Ok(Gluing::Never(Obstacle::Mismatch(rule)));
        }
        let violated =
            violated_negation(grammar, rule, &terminals(first).unwrap_or_default(), budget)?;
        Ok(violated.map_or(Gluing::Possible, |conjunct| {
            Gluing::Never(Obstacle::Negation(rule, conjunct))
        }))
    }

    fn controlled_prospects(
        &self,
        grammar: &Grammar,
        system: &(dyn RewritingSystem + 'static),
        most: usize,
    ) -> Prospects {
        let mut found = Prospects::default();
        if self.word().is_some() && self.may_end(grammar) {
            return found;
        }
        let next = self.next_rules(grammar, system);
        if next.is_empty() {
            let state = self.configuration(grammar).map(|it| it.state.into());
            found
                .obstacles
                .push(state.map_or(Obstacle::NoLabel, Obstacle::NoRules));
            return found;
        }
        let mut counts = vec![0; grammar.nonterminals().len()];
        for nonterminal in self
            .form
            .iter()
            .filter_map(|piece| piece.symbol()?.nonterminal())
        {
            counts[nonterminal.index()] += 1;
        }
        let count = |nonterminal: Nonterminal| counts[nonterminal.index()];
        let places_per_rule = if system.flow().leftmost {
            1
        } else {
            most.div_ceil(next.len())
        };
        let form = self.symbols();
        for rule in next {
            let head = grammar.rule(rule).head;
            if let Some(obstacle) = system.obstacle(grammar, rule, &count) {
                found.obstacles.push(obstacle);
            } else if counts[head.index()] == 0 {
                found.moves.push(Move::failing(rule));
            } else {
                let known = found.moves.len();
                let places = system.places(grammar, rule, &form, self.first_place(system));
                found.moves.extend(
                    places
                        .take(places_per_rule)
                        .map(|at| Move::applying(rule, at)),
                );
                if found.moves.len() == known {
                    found.obstacles.push(Obstacle::NoPlace(rule));
                }
            }
        }
        found
    }
}

/// The place of the first negated conjunct of the rule that derives the word.
fn violated_negation(
    grammar: &Grammar,
    rule: RuleId,
    word: &[Terminal],
    budget: &Budget,
) -> Result<Option<usize>, Stop> {
    let rule = grammar.rule(rule);
    if !rule.has_negation() {
        return Ok(None);
    }
    let trie = Arc::new(Trie::new(grammar));
    let mut chart = Chart::empty(trie.clone(), rule.head);
    chart.read(word, budget)?;
    let mut reader = chart.reader();
    let mut derives =
        |body: &[Symbol]| reader.has_node(trie.end_of(rule.head, body), 0, word.len());
    Ok(rule
        .conjuncts
        .iter()
        .position(|conjunct| conjunct.negated && derives(&conjunct.body)))
}

fn terminals(form: &[Piece]) -> Option<Vec<Terminal>> {
    form.iter()
        .map(|piece| piece.symbol()?.terminal())
        .collect()
}

/// What applying a rule writes.
fn right_side(grammar: &Grammar, rule: RuleId, brackets: Brackets) -> Vec<Piece> {
    let as_pieces = |body: &[Symbol]| body.iter().copied().map(Piece::Symbol).collect::<Vec<_>>();
    let bodies: Vec<Vec<Piece>> = grammar
        .rule(rule)
        .positive()
        .map(|conjunct| as_pieces(&conjunct.body))
        .collect();
    let mut pieces = if bodies.is_empty() {
        vec![Piece::Any]
    } else {
        bodies.join(&Piece::And)
    };
    if brackets.surround(grammar, rule) {
        pieces.insert(0, Piece::opened_by(rule));
        pieces.push(Piece::Close);
    }
    pieces
}
