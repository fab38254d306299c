//! What can be learnt of a long context-free input without its chart: its first tree, or its fault.

use super::Examiner;
use crate::budget::{Budget, Stop};
use crate::forest::Parse;
use crate::grammar::Input;
use crate::grammar::spelling::Change;
use crate::recognize::{Abridger, Chart, Gaps, Reach};
use std::sync::Arc;

/// A shorter input has a chart at once, and nothing need be left out of it.
const ABRIDGED_FROM: usize = 2000;

/// So many tokens before a fault stay in its chart, for the tree around it and for repairs.
const KEPT_BEFORE_FAULT: usize = 200;

/// The furthest failure of an input, and what has no bearing on it.
#[derive(Clone, Debug)]
pub(crate) struct Blockage {
    pub at: usize,
    gaps: Gaps,
}

pub(crate) enum Survey {
    Tree(Arc<Parse>),
    Blocked(Blockage),
    /// Only the general recognizer and the chart can tell more.
    Open,
}

/// What earlier inputs of one grammar have left, so that the next costs only as much as it differs.
#[derive(Clone, Default)]
pub(crate) struct Recollection {
    parse: Option<(Arc<Input>, Arc<Parse>)>,
    gaps: Option<(Arc<Input>, Gaps)>,
}

fn blockage(
    abridger: &mut Abridger,
    input: &Input,
    budget: &Budget,
) -> Result<Option<Blockage>, Stop> {
    Ok(match abridger.read_past(input.len(), budget)? {
        Reach::StuckAt(at) => Some(Blockage {
            at,
            gaps: abridger.gaps().clone(),
        }),
        Reach::Further | Reach::Unknown => None,
    })
}

impl Examiner {
    fn abridging<T>(
        &self,
        input: &Input,
        known: Gaps,
        work: impl FnOnce(&mut Abridger) -> T,
    ) -> Option<T> {
        let recognizer = self.judge().recognizer()?;
        recognizer.abridging(input.tokens(), known, KEPT_BEFORE_FAULT, work)
    }

    pub fn survey(
        &self,
        input: &Arc<Input>,
        earlier: &mut Recollection,
        budget: &Budget,
    ) -> Result<Survey, Stop> {
        let change = |old: &Input| Change::between(old.tokens(), input.tokens());
        let old_parse = earlier
            .parse
            .as_ref()
            .map(|(old, parse)| (parse, change(old)));
        if let Some((parse, change)) = old_parse
            && change.start == change.old_end
            && change.start == change.new_end
        {
            return Ok(Survey::Tree(parse.clone()));
        }
        let still_valid = |(old, gaps): &(Arc<Input>, Gaps)| {
            gaps.before(change(old).start.saturating_sub(KEPT_BEFORE_FAULT))
        };
        let known = earlier.gaps.as_ref().map(still_valid).unwrap_or_default();
        let look = |abridger: &mut Abridger| {
            let mut gets_past = |at| {
                Ok(!matches!(
                    abridger.read_past(at, budget)?,
                    Reach::StuckAt(_)
                ))
            };
            let old_parse = old_parse.map(|(parse, change)| (&**parse, change));
            if let Some(trees) = self.first_trees()
                && let Some(parse) =
                    trees.parse(input.tokens(), old_parse, &mut gets_past, budget)?
            {
                return Ok(Survey::Tree(Arc::new(parse)));
            }
            Ok(blockage(abridger, input, budget)?.map_or(Survey::Open, Survey::Blocked))
        };
        let survey = self
            .abridging(input, known, look)
            .unwrap_or(Ok(Survey::Open))?;
        match &survey {
            Survey::Tree(parse) => earlier.parse = Some((input.clone(), parse.clone())),
            Survey::Blocked(found) => earlier.gaps = Some((input.clone(), found.gaps.clone())),
            Survey::Open => {}
        }
        Ok(survey)
    }

    /// The fault of a long input, if it has one and that is found in linear time.
    pub fn blockage(&self, input: &Input, budget: &Budget) -> Result<Option<Blockage>, Stop> {
        if input.len() < ABRIDGED_FROM {
            return Ok(None);
        }
        let look = |abridger: &mut Abridger| blockage(abridger, input, budget);
        self.abridging(input, Gaps::default(), look)
            .unwrap_or(Ok(None))
    }

    /// A chart that has the same cause as that of the whole input, and ends with the fault.
    pub fn chart_of(
        &self,
        input: &Input,
        found: &Blockage,
        budget: &Budget,
    ) -> Result<Chart, Stop> {
        // At the very start no rule is open, and the cause is told by the rules over the whole input.
        let end = if found.at == 0 {
            input.len()
        } else {
            input.len().min(found.at + 1)
        };
        Chart::with_gaps(
            self.trie(),
            self.grammar().start(),
            &input.tokens()[..end],
            found.gaps.clone(),
            budget,
        )
    }

    /// The chart of an input. That of a long rejected one has only what its cause needs.
    pub fn chart(&self, input: &Input, budget: &Budget) -> Result<Chart, Stop> {
        if !self.grammar().has_single_heads() {
            // Its heads are no grammar, so the work would be wasted.
            return Ok(Chart::empty(self.trie(), self.grammar().start()));
        }
        match self.blockage(input, budget)? {
            Some(found) => self.chart_of(input, &found, budget),
            None => Chart::with_gaps(
                self.trie(),
                self.grammar().start(),
                input.tokens(),
                Gaps::default(),
                budget,
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::forest::Cause;
    use crate::testing::{for_all, grammar, input};
    use proptest::prelude::*;

    const PROGRAMS: [&str; 3] = [
        "P -> P S | ε\nS -> x = E ; | { P }\nE -> E + E | x",
        "%ebnf\n%order antlr\nP -> S*\nS -> 'x' '=' E ';' | '{' S* '}'\nE -> E '+' E | 'x'",
        "P -> S P | ε\nS -> x = E ; | { P }\nE -> x + E | x",
    ];

    #[test]
    fn a_chart_with_gaps_has_the_cause_and_the_repairs_of_the_whole_one() {
        let budget = Budget::default();
        let outer = "x=x;{x=x+x;{}}".repeat(100);
        let whole = format!("{outer}{{{outer}}}");
        for (number, rules) in PROGRAMS.into_iter().enumerate() {
            let grammar = grammar(rules);
            let examiner = Examiner::new(&grammar);
            let earlier = std::cell::RefCell::new(Recollection::default());
            for_all(
                25,
                (
                    1000..whole.len(),
                    prop::sample::select(vec!["=", "}", "{", "?"]),
                ),
                |(at, slip)| {
                    let input = Arc::new(input(
                        &grammar,
                        &format!("{}{slip}{}", &whole[..at], &whole[at..]),
                    ));
                    let full = Chart::new(&grammar, &input, &budget).unwrap();
                    let wanted = Cause::of(&full, &budget).unwrap().unwrap();
                    let Survey::Blocked(found) = examiner
                        .survey(&input, &mut earlier.borrow_mut(), &budget)
                        .unwrap()
                    else {
                        panic!("the fault was not found");
                    };
                    let chart = examiner.chart_of(&input, &found, &budget).unwrap();
                    // A right recursion has all its rounds on the path.
                    assert!(
                        number == 2 || chart.tokens().len() < 300,
                        "{}",
                        chart.tokens().len()
                    );
                    let cause = Cause::of(&chart, &budget).unwrap().unwrap();
                    assert_eq!((&cause.fault, &cause.path), (&wanted.fault, &wanted.path));
                    assert_eq!(
                        cause.partial_tree(&chart, &budget).unwrap().nodes()[0].to,
                        found.at
                    );
                    for repair in examiner.repairs(&input, || Some((chart, &cause)), &budget) {
                        let mended = grammar.tokenize(&repair.applied(&grammar, &input)).unwrap();
                        assert_eq!(
                            repair.is_whole,
                            Chart::new(&grammar, &mended, &budget)
                                .unwrap()
                                .is_accepted()
                        );
                    }
                },
            );
        }
    }
}
