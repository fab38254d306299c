//! Runs the examples of a grammar, for `test`, `coverage` and the Examples pane alike.

use super::examples::{Case, Source};
use super::{MAX_DOCUMENT_BYTES, ReadError, on_all_cores, read_text, shown, write_safely};
use crate::budget::{Budget, Stop};
use crate::export::snapshot::{self, Mismatch};
use crate::grammar::spelling::Place;
use crate::grammar::{Grammar, Input, RuleId};
use crate::language::{Examiner, Grounds, Verdict};
use crate::present::rich::{Line, counted};
use crate::present::{diagnosis, explanation, precedence, rejection};
use crate::tables::{Method, Table};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Why an example does not pass.
#[derive(Clone, Debug)]
pub(crate) enum Fault {
    /// It could not be tried, for this reason.
    Untried(String),
    /// A limit was reached, which this names.
    Unknown(String),
    /// It has the other verdict. For a rejection, this says where and why.
    Verdict(Option<(Place, Line)>),
    /// The tree differs from the snapshot, from this place on.
    Snapshot(Place, Mismatch),
    /// The table has other conflicts than `%expect` says, as this tells.
    Conflicts(String),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trial {
    pub verdict: Option<Verdict>,
    pub fault: Option<Fault>,
    /// Whether its snapshot has just been written.
    pub is_updated: bool,
    /// The rules of its first tree, if they were asked for.
    pub rules: Vec<RuleId>,
}

/// What is to be done beside the verdicts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Task {
    Compare,
    /// Writes the snapshot of each file whose verdict is right.
    Update,
    /// Lists the rules that are used, and looks at no snapshot.
    Count,
}

impl Fault {
    /// What is wrong, in words that can follow the name of the example.
    pub fn in_words(&self, case: &Case) -> String {
        let (wanted, other) = (
            Verdict::of(case.accept).name(),
            Verdict::of(!case.accept).name(),
        );
        match self {
            Fault::Untried(why) => format!("cannot be tried: {why}"),
            Fault::Unknown(why) => format!("is unknown: {why}"),
            Fault::Verdict(_) => format!("is {other}, and should be {wanted}"),
            Fault::Snapshot(place, _) => format!("differs from its snapshot at {place}"),
            Fault::Conflicts(counts) => format!("is not met: {counts}"),
        }
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        Fault::Unknown(explanation::unknown(stop, 0))
    }
}

fn check_conflicts(grammar: &Grammar, budget: &Budget) -> Result<(), Fault> {
    let table = Table::new(grammar, Method::of_bison(grammar), budget)
        .map_err(|why| Fault::Unknown(crate::present::tables::error(&why)))?;
    let count = table.bison_count();
    let found = [count.shift_reduce, count.reduce_reduce];
    let Some(expected) = grammar
        .written()
        .bison
        .as_ref()
        .and_then(|it| it.expected())
        .filter(|&it| it != found)
    else {
        return Ok(());
    };
    let in_words = |[one, other]: [usize; 2]| {
        format!(
            "{} and {other} reduce/reduce",
            counted(one, "shift/reduce conflict")
        )
    };
    Err(Fault::Conflicts(format!(
        "the table has {}, and should have {} and {}",
        in_words(found),
        expected[0],
        expected[1]
    )))
}

/// Where a rejected input fails, and why. A control rules out the input as a whole.
fn rejection(examiner: &Examiner, input: &Input, budget: &Budget) -> Result<(Place, Line), Stop> {
    let grammar = examiner.grammar();
    let (token, reason) = match examiner.grounds(input, || examiner.chart(input, budget), budget)? {
        Some(Grounds::Cause(cause)) => (
            cause.tokens(input.len()).start,
            diagnosis::reason_in_place(grammar, input, &cause),
        ),
        Some(Grounds::Precedence(found)) => (found.at, precedence::reason(grammar, input, found)),
        Some(Grounds::NoDerivation(broken)) => {
            (0, rejection::reason(grammar, input, broken.as_ref()))
        }
        None => (0, rejection::reason(grammar, input, None)),
    };
    Ok((place_of(input, token), reason))
}

fn place_of(input: &Input, token: usize) -> Place {
    let token = token.min(input.len());
    Place::of(
        input.text(),
        input.bytes(token, input.len().min(token + 1)).start,
    )
}

fn try_case(
    case: &Case,
    examiner: &Examiner,
    task: Task,
    trial: &mut Trial,
    budget: &Budget,
) -> Result<(), Fault> {
    let grammar = examiner.grammar();
    if case.source == Source::Conflicts {
        return if task == Task::Count {
            Ok(())
        } else {
            check_conflicts(grammar, budget)
        };
    }
    budget.check()?;
    let text = case.text(MAX_DOCUMENT_BYTES).map_err(Fault::Untried)?;
    let is_typed = matches!(case.source, Source::Text(_));
    let input = if is_typed {
        grammar.tokenize_typed(&text)
    } else {
        grammar.tokenize(&text)
    };
    let input = Arc::new(input.map_err(|why| Fault::Untried(why.to_string()))?);
    let is_accepted = match *trial.verdict.insert(examiner.judge().judge(&input, budget)) {
        Verdict::Unknown(stop, searched) => {
            return Err(Fault::Unknown(explanation::unknown(stop, searched)));
        }
        verdict => verdict == Verdict::Accepted,
    };
    if task == Task::Count && is_accepted {
        trial.rules = examiner
            .first_tree(&input, budget)?
            .map(|tree| tree.rules())
            .unwrap_or_default();
    }
    if is_accepted != case.accept {
        return Err(Fault::Verdict(if is_accepted {
            None
        } else {
            rejection(examiner, &input, budget).ok()
        }));
    }

    let Some(path) = case.snapshot_path().filter(|_| task != Task::Count) else {
        return Ok(());
    };
    let unusable = |why: String| Fault::Untried(format!("{}: {why}", shown(&path)));
    let stored = match read_text(&path) {
        Ok(stored) => Some(stored),
        Err(ReadError::Missing) if task == Task::Update => None,
        Err(ReadError::Missing) => return Ok(()),
        Err(why) => return Err(unusable(why.to_string())),
    };
    let found = match if is_accepted {
        examiner.first_tree(&input, budget)?
    } else {
        None
    } {
        Some(tree) => snapshot::of_tree(grammar, &input, &tree, budget)?,
        None => snapshot::of_error(rejection(examiner, &input, budget)?.0),
    };
    let (expected, storage) = stored.unwrap_or_default();
    let Some(mismatch) = snapshot::mismatch(&expected, &found) else {
        return Ok(());
    };
    if task == Task::Compare {
        let place = if is_accepted {
            place_of(&input, mismatch.token)
        } else {
            rejection(examiner, &input, budget)?.0
        };
        return Err(Fault::Snapshot(place, mismatch));
    }
    // The file keeps its line ends and, where that has the letters, its encoding.
    let new = snapshot::indented(&found);
    let bytes = storage.encode(&new).unwrap_or_else(|_| new.into_bytes());
    write_safely(&path, &bytes).map_err(|why| unusable(format!("it cannot be written: {why}")))?;
    trial.is_updated = true;
    Ok(())
}

/// Tries each case, on all cores. `own` judges those without a start symbol of their own.
pub(crate) fn run(cases: &[Case], own: &Examiner, task: Task, budget: &Budget) -> Vec<Trial> {
    let mut others: FxHashMap<&str, Result<Examiner, String>> = FxHashMap::default();
    for name in cases.iter().filter_map(|case| case.start.as_deref()) {
        others
            .entry(name)
            .or_insert_with(|| own.grammar().starting_at(name).map(|it| Examiner::new(&it)));
    }
    let quiet = budget.without_progress();
    on_all_cores(cases.len(), budget, |index| {
        let case = &cases[index];
        let mut trial = Trial::default();
        let examiner = case
            .start
            .as_deref()
            .and_then(|name| others.get(name))
            .map_or(Ok(own), Result::as_ref);
        let outcome = examiner
            .map_err(|why| Fault::Untried(why.clone()))
            .and_then(|it| try_case(case, it, task, &mut trial, &quiet));
        Trial {
            fault: outcome.err(),
            ..trial
        }
    })
}

/// How often the trials have used each rule.
pub(crate) fn uses(grammar: &Grammar, trials: &[Trial]) -> Vec<usize> {
    let mut counts = vec![0; grammar.rules().len()];
    for rule in trials.iter().flat_map(|trial| &trial.rules) {
        counts[rule.index()] += 1;
    }
    counts
}
