//! Small edits near the cause of a rejection that make the input accepted.

use super::edit::Repair;
use super::nearest::nearest;
use super::{Judge, Verdict};
use crate::budget::{Budget, Steps, Stop};
use crate::forest::{Cause, Fault};
use crate::grammar::spelling::is_word_letter;
use crate::grammar::{Grammar, Input, Terminal};
use crate::recognize::Chart;
use std::cell::OnceCell;

/// Single edits are tried ever further from the cause for so many steps, and then longer ones.
const SINGLE_STEPS: Steps = Steps::millions(35);
const LONGER_STEPS: Steps = Steps::millions(15);
/// Once there is a repair, others are looked for at so many more positions.
const FURTHER_POSITIONS: usize = 2;
/// A longer repair takes away up to so many tokens, and is one of so many strings.
const MAX_REMOVED: usize = 3;
const MAX_STRINGS: usize = 600;
/// An edit that leaves another fault counts if it gets so many tokens past the first.
const LEAST_PROGRESS: usize = 4;
/// A keyword that is spelt much like the word it replaces needs less to speak for it.
const LEAST_PROGRESS_OF_RESPELLING: usize = 3;
/// A misspelt keyword is looked for up to so many tokens before the fault.
const MAX_LAG: usize = 3;
/// In a context-free grammar, an edit that gets so many tokens further is judged without the chart.
const HORIZON: usize = 500;
/// Up to `most` repairs, the best first. The search is bounded, so none proves nothing.
pub(crate) fn repairs(
    chart: Chart,
    input: &Input,
    cause: &Cause,
    most: usize,
    budget: &Budget,
) -> Vec<Repair> {
    let grammar = chart.grammar().clone();
    let at = cause.place(&grammar).to;
    let is_furthest = matches!(cause.fault, Fault::Furthest(_));
    let tokens = input.tokens();
    // What a chart leaves out is far from the fault, and is not edited.
    let first = chart.gaps().end() + usize::from(!chart.gaps().is_empty());
    // An edit after a furthest failure would leave that as it is.
    let last = if is_furthest { at } else { tokens.len() };
    let mut trials = Trials {
        input,
        judge: OnceCell::new(),
        intact: chart.tokens().len() + chart.gaps().tokens(),
        chart,
        tokens,
        found: Vec::new(),
        best_partial: None,
    };

    // Running out of steps ends a stage, and keeps what it has found.
    trials
        .respellings(at, most, &budget.for_steps(LONGER_STEPS))
        .ok();
    let reached_by_respelling = trials.best_partial.as_ref().map(|(reached, _)| *reached);
    if trials.found.is_empty() {
        trials
            .single_edits(
                (first..=at).rev().chain(at + 1..=last),
                most,
                &budget.for_steps(SINGLE_STEPS),
            )
            .ok();
    }
    if trials.found.is_empty() {
        trials
            .longer_edits(at, &budget.for_steps(LONGER_STEPS))
            .ok();
    }
    if trials.found.is_empty() {
        trials.found = nearest_repairs(&grammar, &Judge::new(&grammar), input, most, budget);
    }
    let least_progress = |reached| {
        if Some(reached) == reached_by_respelling {
            LEAST_PROGRESS_OF_RESPELLING
        } else {
            LEAST_PROGRESS
        }
    };
    if let Some((reached, partial)) = trials.best_partial
        && trials.found.is_empty()
        && is_furthest
        && reached >= at + least_progress(reached)
        && partial.reads_back(&grammar, input)
    {
        trials.found.push(partial);
    }
    trials.found
}

/// Repairs of a short input, for any kind of grammar, by trying the strings around it.
pub(crate) fn nearest_repairs(
    grammar: &Grammar,
    judge: &Judge,
    input: &Input,
    most: usize,
    budget: &Budget,
) -> Vec<Repair> {
    let tokens = input.tokens();
    let as_repair = |word: Vec<Terminal>| {
        let from = tokens
            .iter()
            .zip(&word)
            .take_while(|(old, new)| old == new)
            .count();
        let kept = tokens[from..]
            .iter()
            .rev()
            .zip(word[from..].iter().rev())
            .take_while(|(old, new)| old == new)
            .count();
        Repair {
            from,
            to: tokens.len() - kept,
            insert: word[from..word.len() - kept].to_vec(),
            is_whole: true,
        }
    };
    nearest(
        grammar,
        judge,
        tokens,
        most,
        &budget.for_steps(LONGER_STEPS),
    )
    .into_iter()
    .map(as_repair)
    .filter(|repair| repair.reads_back(grammar, input))
    .collect()
}

/// Tries edits on one chart. Each keeps the columns before it, and ends where the chart dies.
struct Trials<'a> {
    input: &'a Input,
    /// It is for what lies beyond the horizon, and for precedence, of which the chart knows nothing.
    judge: OnceCell<Judge>,
    chart: Chart,
    tokens: &'a [Terminal],
    /// So many tokens of the chart are still those of the input.
    intact: usize,
    found: Vec<Repair>,
    /// The edit that got furthest without being a repair, and the position that it reached.
    best_partial: Option<(usize, Repair)>,
}

impl Trials<'_> {
    /// Makes the chart that of a prefix of the input, and says whether that is alive.
    fn rewind(&mut self, position: usize, budget: &Budget) -> Result<bool, Stop> {
        self.intact = self.intact.min(position);
        self.chart.truncate(self.chart.gaps().in_chart(self.intact));
        self.intact += self
            .chart
            .read_while_alive(&self.tokens[self.intact..position], budget)?;
        Ok(self.intact == position)
    }

    /// Says whether the edit is a repair.
    fn attempt(
        &mut self,
        from: usize,
        to: usize,
        insert: &[Terminal],
        budget: &Budget,
    ) -> Result<bool, Stop> {
        if !self.rewind(from, budget)?
            || self.chart.read_while_alive(insert, budget)? < insert.len()
        {
            return Ok(false);
        }
        let horizon = if self.chart.grammar().is_context_free() {
            to + HORIZON
        } else {
            usize::MAX
        };
        let horizon = horizon.min(self.tokens.len());
        let reached = to
            + self
                .chart
                .read_while_alive(&self.tokens[to..horizon], budget)?;
        let mut repair = Repair {
            from,
            to,
            insert: insert.to_vec(),
            is_whole: reached == self.tokens.len() && self.chart.rules_derive_input(),
        };
        let is_beyond_chart = reached == horizon && horizon < self.tokens.len();
        if is_beyond_chart || (repair.is_whole && self.chart.grammar().obeys_precedence()) {
            let judge = self.judge.get_or_init(|| Judge::new(self.chart.grammar()));
            let mended: Vec<Terminal> = repair.mended(self.tokens).copied().collect();
            repair.is_whole = match judge.judge_tokens(&mended, budget) {
                Verdict::Accepted => true,
                Verdict::Rejected if is_beyond_chart => false,
                Verdict::Rejected => return Ok(false),
                Verdict::Unknown(stop, _) => return Err(stop),
            };
        }
        let is_whole = repair.is_whole;
        // Deleting more tokens is no progress.
        let reached = reached - (to - from).saturating_sub(1);
        if is_whole && !self.holds_as_text(&repair, budget)? {
            return Ok(false);
        }
        if is_whole {
            // Deleting either of two equal neighbours is one repair.
            if self
                .found
                .iter()
                .all(|known| !known.mended(self.tokens).eq(repair.mended(self.tokens)))
            {
                self.found.push(repair);
            }
        } else if self
            .best_partial
            .as_ref()
            .is_none_or(|(best, _)| reached > *best)
        {
            self.best_partial = Some((reached, repair));
        }
        Ok(is_whole)
    }

    /// Whether a repair of the tokens is one of the text too. It is not if the lexer cuts what it
    /// inserts in another way.
    fn holds_as_text(&self, repair: &Repair, budget: &Budget) -> Result<bool, Stop> {
        budget.spend(self.tokens.len())?;
        Ok(repair.reads_back(self.chart.grammar(), self.input))
    }

    /// Replaces a word by a keyword that is spelt nearly like it. Such a word often passes for a
    /// name, so that the fault shows only a few tokens later.
    fn respellings(&mut self, fault: usize, most: usize, budget: &Budget) -> Result<(), Stop> {
        let grammar = self.chart.grammar().clone();
        let places = fault.saturating_sub(MAX_LAG)..self.tokens.len().min(fault + 1);
        for at in places.rev() {
            if !self.rewind(at, budget)? {
                continue;
            }
            let typed = self.input.token(at);
            let slips =
                |&keyword: &Terminal| Some((slips(typed, &grammar.example(keyword))?, keyword));
            let mut alike: Vec<(usize, Terminal)> =
                self.candidates().iter().filter_map(slips).collect();
            alike.sort_unstable();
            for (_, keyword) in alike {
                if self.found.len() < most && keyword != self.tokens[at] {
                    self.attempt(at, at + 1, &[keyword], budget)?;
                }
            }
        }
        Ok(())
    }

    /// The terminals that could come next in the chart as it is. Signs come first. Then come
    /// names and numbers, since one keyword of a hundred that may stand for a name is a poor guess.
    fn candidates(&self) -> Vec<Terminal> {
        let grammar = self.chart.grammar();
        let mut all = if self.chart.trie().has_free_rules {
            grammar.terminals().collect()
        } else {
            self.chart.expected(self.chart.tokens().len())
        };
        all.sort_by_cached_key(|&terminal| {
            let name = grammar.name(terminal);
            let is_open = grammar
                .lexer()
                .is_some_and(|lexer| lexer.has_many_texts(name));
            let text = grammar.example(terminal);
            let is_word = text.starts_with(is_word_letter);
            (
                is_open || is_word,
                !is_open,
                !is_word,
                if is_open { text.len() } else { 0 },
            )
        });
        all
    }

    /// At each position: an insertion, a deletion and a replacement, one of each at most.
    fn single_edits(
        &mut self,
        positions: impl Iterator<Item = usize>,
        most: usize,
        budget: &Budget,
    ) -> Result<(), Stop> {
        let mut further = 0;
        for at in positions {
            if further > FURTHER_POSITIONS {
                break;
            }
            if !self.rewind(at, budget)? {
                continue;
            }
            let candidates = self.candidates();
            let singly = || {
                candidates
                    .iter()
                    .map(std::slice::from_ref)
                    .collect::<Vec<_>>()
            };
            for (to, insertions) in [(at, singly()), (at + 1, vec![&[][..]]), (at + 1, singly())] {
                if to > self.tokens.len() || self.found.len() >= most {
                    continue;
                }
                for insert in insertions {
                    if insert != &self.tokens[at..to] && self.attempt(at, to, insert, budget)? {
                        break;
                    }
                }
            }
            further += usize::from(!self.found.is_empty());
        }
        Ok(())
    }

    /// Tries the strings that the chart allows at a position, the shortest first.
    fn longer_edits(&mut self, at: usize, budget: &Budget) -> Result<(), Stop> {
        let mut strings = vec![Vec::new()];
        for index in 0..MAX_STRINGS {
            let Some(insert) = strings.get(index).cloned() else {
                break;
            };
            for to in at..=self.tokens.len().min(at + MAX_REMOVED) {
                if self.attempt(at, to, &insert, budget)? {
                    return Ok(());
                }
            }
            if strings.len() < MAX_STRINGS
                && self.rewind(at, budget)?
                && self.chart.read_while_alive(&insert, budget)? == insert.len()
            {
                strings.extend(
                    self.candidates()
                        .into_iter()
                        .map(|next| [&insert[..], &[next]].concat()),
                );
            }
        }
        Ok(())
    }
}

/// How many letters are wrong in a word, if it may be a misspelling of this keyword: one in three
/// at most.
fn slips(typed: &str, keyword: &str) -> Option<usize> {
    let allowed = typed.len().max(keyword.len()) / 3;
    let is_word = |text: &str| text.len() > 1 && text.chars().all(is_word_letter);
    if !is_word(typed) || !is_word(keyword) || typed.len().abs_diff(keyword.len()) > allowed {
        return None;
    }
    let slips = strsim::osa_distance(&typed.to_lowercase(), &keyword.to_lowercase());
    (slips <= allowed).then_some(slips)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{grammar, input, sample};

    #[test]
    fn repairs_keep_the_users_spacing() {
        let program = grammar(
            "%symbols words\nP -> P S | ε\nS -> let id = E ; | { P }\nE -> E + id | E == id | id",
        );
        let cases = [
            (
                program.clone(),
                "let id = id\nlet id=id;",
                "let id = id;\nlet id=id;",
            ),
            (program.clone(), "let id = id + ;", "let id = id + id ;"),
            (program.clone(), "let id=id+;", "let id=id+id;"),
            (
                program.clone(),
                "let id = id; ? let id = id;",
                "let id = id; let id = id;",
            ),
            (program.clone(), "{{{let id = id;", "{{{let id = id;}}}"),
            (program, "id = id;", "let id = id;"),
            (
                sample("boolean-language"),
                "var x; out y; out x;",
                "var x; out 0; out x;",
            ),
            (grammar("S -> a"), "ε", "a"),
        ];
        for (grammar, text, expected) in cases {
            let input = input(&grammar, text);
            let budget = Budget::default();
            let chart = Chart::new(&grammar, &input, &budget).unwrap();
            let cause = Cause::of(&chart, &budget).unwrap().unwrap();
            assert_eq!(
                repairs(chart, &input, &cause, 1, &budget)[0].applied(&grammar, &input),
                expected
            );
        }
    }

    #[test]
    fn with_two_faults_the_first_is_got_past() {
        let grammar = grammar("P -> P x = x ; | ε");
        let text = format!("x=x{0}x=x{0}", "x=x;".repeat(12));
        let budget = Budget::default();
        let input = input(&grammar, &text);
        let chart = Chart::new(&grammar, &input, &budget).unwrap();
        let cause = Cause::of(&chart, &budget).unwrap().unwrap();
        let insert = vec![grammar.terminal(";").unwrap()];
        assert_eq!(
            repairs(chart, &input, &cause, 3, &budget),
            [Repair {
                from: 3,
                to: 3,
                insert,
                is_whole: false
            }]
        );
    }

    #[test]
    fn a_respelling_is_preferred_to_deleting_up_to_the_next_fault() {
        let grammar = grammar("%symbols words\nP -> P S ; | ε\nS -> id | S like id | S + id");
        let budget = Budget::default();
        let input = input(&grammar, "id ilike id ; id id id id id id ;");
        let chart = Chart::new(&grammar, &input, &budget).unwrap();
        let cause = Cause::of(&chart, &budget).unwrap().unwrap();
        let first = &repairs(chart, &input, &cause, 1, &budget)[0];
        assert_eq!(
            first.applied(&grammar, &input),
            "id like id ; id id id id id id ;"
        );
    }
}
