//! The stretches of an input that a chart leaves out.

use crate::grammar::Terminal;
use std::ops::Range;

/// Stretches of tokens, in order and apart. Without the tokens 2..5 of `abcdefg`, the chart is that of
/// `abfg`, and its position 3 is position 6 of the input.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Gaps(Vec<Range<usize>>);

impl Gaps {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds a gap that ends after all the others. It takes in those that it touches.
    pub fn add(&mut self, mut gap: Range<usize>) {
        while let Some(inner) = self.0.pop_if(|last| last.end >= gap.start) {
            gap.start = gap.start.min(inner.start);
        }
        self.0.extend((!gap.is_empty()).then_some(gap));
    }

    /// Those that end before this position.
    pub fn before(&self, position: usize) -> Self {
        Gaps(
            self.0
                .iter()
                .filter(|gap| gap.end < position)
                .cloned()
                .collect(),
        )
    }

    /// The position after the last gap.
    pub fn end(&self) -> usize {
        self.0.last().map_or(0, |gap| gap.end)
    }

    /// How many tokens are left out.
    pub fn tokens(&self) -> usize {
        self.0.iter().map(Range::len).sum()
    }

    /// The positions of the tokens that are kept, before `end`, which is after the last gap.
    pub fn kept(&self, end: usize) -> impl Iterator<Item = usize> + '_ {
        let starts = std::iter::once(0).chain(self.0.iter().map(|gap| gap.end));
        let ends = self.0.iter().map(|gap| gap.start).chain([end]);
        starts.zip(ends).flat_map(|(start, end)| start..end)
    }

    pub fn kept_tokens(&self, tokens: &[Terminal]) -> Vec<Terminal> {
        self.kept(tokens.len()).map(|at| tokens[at]).collect()
    }

    /// Where something starts in the input that starts at this position of the chart.
    pub fn start_in_input(&self, position: usize) -> usize {
        let after =
            |at: usize, gap: &Range<usize>| if gap.start <= at { at + gap.len() } else { at };
        self.0.iter().fold(position, after)
    }

    /// Where something ends in the input that ends at this position of the chart.
    pub fn end_in_input(&self, position: usize) -> usize {
        position
            .checked_sub(1)
            .map_or(0, |last| self.start_in_input(last) + 1)
    }

    /// The position in the chart of one in the input that is after the last gap.
    pub fn in_chart(&self, position: usize) -> usize {
        position.saturating_sub(self.tokens())
    }
}
