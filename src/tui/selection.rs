//! The one selection that all panes share: a substring, a nonterminal over it, and a rule.

use super::app::App;
use super::panes::Pane;
use crate::forest::Question;
use crate::grammar::{Grammar, Nonterminal};

#[derive(Default)]
pub(super) struct Selection {
    /// `None` is the whole input.
    span: Option<(usize, usize)>,
    /// `None` leaves the choice to the Why pane, which takes the most telling one of the cell.
    pub nonterminal: Option<Nonterminal>,
    pub rule: Option<usize>,
    /// The pane that made the selection, and so need not follow it. `None` until the user has made one.
    pub source: Option<Pane>,
    /// Changes with every selection.
    pub revision: u64,
    /// The grammar and the revision of the input that the numbers above refer to.
    grammar: Option<(u64, Grammar)>,
    input: u64,
}

impl Selection {
    pub fn span(&self, length: usize) -> (usize, usize) {
        self.span.map_or((0, length), |(from, to)| (from.min(length), to.min(length)))
    }

    pub fn set(
        &mut self,
        source: Pane,
        span: Option<(usize, usize)>,
        nonterminal: Option<Nonterminal>,
        rule: Option<usize>,
    ) {
        (self.span, self.nonterminal, self.rule, self.source) = (span, nonterminal, rule, Some(source));
        self.revision += 1;
    }

    pub fn set_node(&mut self, source: Pane, node: Question, rule: Option<usize>) {
        self.set(source, Some((node.from, node.to)), Some(node.nonterminal), rule);
    }

    /// Whether the numbers refer to this grammar, and not to one that was read before or after it.
    pub fn is_about(&self, grammar: &Grammar) -> bool {
        self.grammar.as_ref().is_some_and(|(_, own)| std::ptr::eq(own.rules(), grammar.rules()))
    }
}

/// A new input drops the selection. A new grammar keeps it, as far as its names do.
pub(super) fn sync(app: &mut App) {
    let selection = &mut app.selection;
    if std::mem::replace(&mut selection.input, app.input.revision()) != app.input.revision() {
        let pinned = selection.nonterminal.filter(|_| app.panes.matrix.overview);
        (selection.span, selection.nonterminal, selection.rule, selection.source) = (None, pinned, None, None);
        selection.revision += 1;
        app.playing = None;
    }
    let Some((id, model)) =
        app.analysis.model().filter(|(id, _)| selection.grammar.as_ref().is_none_or(|(known, _)| known != id))
    else {
        return;
    };
    let old = selection.grammar.replace((id, model.grammar.clone()));
    selection.nonterminal = selection
        .nonterminal
        .zip(old.as_ref())
        .and_then(|(chosen, (_, old))| model.grammar.nonterminal(old.name(chosen)));
    selection.rule =
        selection.rule.filter(|&rule| rule < model.grammar.rules().len() && model.grammar.program().is_some());
    app.workers.discard(old);
}

impl App {
    /// The selected substring and nonterminal, once that is settled.
    pub fn question(&self) -> Option<Question> {
        let (from, to) = self.selection.span(self.analysis.run.current()?.input.len());
        let settled = || Some(self.panes.why.answer()?.why.question.nonterminal);
        Some(Question { nonterminal: self.selection.nonterminal.or_else(settled)?, from, to })
    }

    /// The rule to light up.
    pub fn lit_rule(&self) -> Option<usize> {
        self.selection.rule.or_else(|| {
            self.panes
                .why
                .row()
                .map(|row| row.rule)
                .filter(|_| self.selection.source.is_some() || self.focus == Pane::Why)
        })
    }

    /// Moves on to the next or the previous nonterminal, over the same substring.
    pub fn cycle_nonterminal(&mut self, source: Pane, forwards: bool) {
        let (Some(question), Some((_, model))) = (self.question(), self.analysis.model()) else { return };
        let count = model.grammar.nonterminals().len();
        let next = model
            .grammar
            .nonterminals()
            .nth((question.nonterminal.index() + if forwards { 1 } else { count - 1 }) % count);
        self.selection.set(source, self.selection.span, next, None);
    }
}
