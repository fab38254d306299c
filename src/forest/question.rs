//! A nonterminal over a substring.

use crate::budget::{Budget, Stop};
use crate::grammar::Nonterminal;
use crate::recognize::Chart;

/// Does this nonterminal derive the tokens between these two positions?
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Question {
    /// The nonterminal.
    pub nonterminal: Nonterminal,
    /// The position before the substring.
    pub from: usize,
    /// The position after it.
    pub to: usize,
}

impl Question {
    /// The start symbol over the whole input.
    pub fn whole(chart: &Chart) -> Self {
        Question {
            nonterminal: chart.start(),
            from: 0,
            to: chart.tokens().len(),
        }
    }

    /// The question in the positions of a chart. It must lie after the chart's gaps.
    pub(crate) fn in_chart(self, chart: &Chart) -> Self {
        Question {
            from: chart.gaps().in_chart(self.from),
            to: chart.gaps().in_chart(self.to),
            ..self
        }
    }

    /// Runs `answer` on a chart that has the answer, with the question as that chart sees it.
    pub(super) fn on_chart<T>(
        self,
        chart: &Chart,
        budget: &Budget,
        answer: impl FnOnce(&Chart, Question) -> Result<T, Stop>,
    ) -> Result<T, Stop> {
        if chart.is_predicted(self.nonterminal, self.from) {
            return answer(chart, self);
        }
        // The matrix never tried the nonterminal there, so the substring gets a chart of its own.
        let mut own = Chart::empty(chart.trie().clone(), self.nonterminal);
        own.read(&chart.tokens()[self.from..self.to], budget)?;
        answer(&own, Question::whole(&own))
    }
}
