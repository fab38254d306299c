//! What the Control pane shows in each of its modes.

use crate::derivation::Move;
use crate::grammar::{Grammar, Nonterminal, Obstacle, RuleId};
use crate::present::rich::{Line, Tone};
use crate::tui::workspace::{Context, Snapshot};

pub struct Scene<'a> {
    pub grammar: &'a Grammar,
    /// The moves that the derivation has made, and those that it could make next.
    pub path: &'a [Move],
    pub moves: &'a [Move],
    pub obstacles: &'a [Obstacle],
    /// The state that an automaton is in.
    pub state: Option<Nonterminal>,
    /// The rules that keep the invariant which the input breaks.
    pub culprits: &'a [RuleId],
    /// The rule that the user has chosen, here or in the text.
    chosen: Option<RuleId>,
    pub is_focused: bool,
}

pub fn snapshot<'a>(context: &Context<'a>) -> Option<&'a Snapshot> {
    let snapshot = &*context.board.walked.as_ref()?.snapshot;
    context
        .selection
        .is_about(snapshot.run.grammar())
        .then_some(snapshot)
}

impl<'a> Scene<'a> {
    pub fn of(context: &Context<'a>) -> Option<Self> {
        let snapshot = snapshot(context);
        Some(Scene {
            grammar: &context.analysis.model()?.grammar,
            state: snapshot
                .and_then(|it| Some(it.steps.last()?.configuration(it.run.grammar())?.state)),
            path: snapshot.map_or(&[], |snapshot| &snapshot.path),
            moves: snapshot.map_or(&[], |snapshot| &snapshot.moves),
            obstacles: snapshot.map_or(&[], |snapshot| &snapshot.obstacles),
            culprits: context
                .analysis
                .control_diagnosis
                .current()
                .map_or(&[], |control_diagnosis| &control_diagnosis.culprits),
            chosen: context
                .rules_at_cursor()
                .first()
                .copied()
                .or(context.selection.pick.rule),
            is_focused: context.is_focused,
        })
    }

    pub fn count(&self) -> usize {
        self.grammar.rules().len()
    }

    fn last_applied(&self) -> Option<RuleId> {
        self.path.last()?.action.rule_id()
    }

    /// The rule that stays in view.
    pub fn centre(&self) -> RuleId {
        let of_state = self
            .state
            .and_then(|state| self.grammar.alternatives(state).next());
        self.chosen
            .or(of_state)
            .or(self.last_applied())
            .unwrap_or(RuleId::new(0))
    }

    pub fn is_pointed_out(&self, rule: RuleId) -> bool {
        rule == self.centre() && (self.is_focused || self.chosen.is_some())
    }

    /// `●` for the rule that was just applied.
    pub fn now(&self, rule: RuleId) -> Option<Line> {
        (self.last_applied() == Some(rule)).then(|| Line::of("●", Tone::Good))
    }

    /// `▷` for a rule that may come next.
    pub fn next(&self, rule: RuleId) -> Option<Line> {
        self.moves
            .iter()
            .any(|next| next.action.rule_id() == Some(rule))
            .then(|| Line::of("▷", Tone::Strong))
    }
}
