//! Where everything stands in the text of a grammar, across its files.
//!
//! A grammar may name further files, as an ANTLR parser names its lexer. Each gets a range of spans
//! of its own, past the end of the main text, so that one [`Span`] says both the file and the
//! place. What the groups and repetitions in the rules stand for is kept with the grammar, as its
//! [`Helper`](crate::grammar::Helper)s.

use super::Span;
use super::occurrences::Occurrences;
use super::others::Others;
use crate::grammar::RuleId;

#[derive(Clone, Debug, Default)]
pub(crate) struct Source {
    pub(super) others: Others,
    /// For each rule of the grammar, the alternative that it was lowered from.
    pub(super) rule_spans: Vec<Span>,
    pub(super) occurrences: Occurrences,
}

impl Source {
    /// Where a rule stands in the main text. For one of another file, that is where the main text
    /// names the file.
    pub fn place_of(&self, rule: RuleId) -> Option<Span> {
        Some(self.others.home(self.rule_spans.get(rule.index())?.clone()))
    }

    /// The [place](Self::place_of) of each rule.
    pub fn rule_places(&self) -> impl DoubleEndedIterator<Item = Span> + ExactSizeIterator + '_ {
        self.rule_spans
            .iter()
            .map(|span| self.others.home(span.clone()))
    }

    /// The names of the further files that were looked for, beside the grammar.
    pub fn other_files(&self) -> &[String] {
        &self.others.wanted
    }
}
