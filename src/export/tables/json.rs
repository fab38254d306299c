//! The JSON of `sets`, `table` and `parse`. Its fields are a contract.

use super::for_examples;
use crate::budget::Budget;
use crate::export::json::{Ordered, line};
use crate::grammar::{Grammar, Nonterminal, RuleId, Symbol};
use crate::notation::FileLine;
use crate::present::tables::sets::SetKind;
use crate::tables::{
    BisonCount, Conflict, Ending, Error, Explainer, Inner, LlTable, LrTable, Move, Run, Sets,
    SymbolId, Table, left_recursion,
};
use serde::Serialize;

type Names<'a> = Vec<&'a str>;

fn names<'a, S: Into<Symbol> + Copy>(grammar: &'a Grammar, symbols: &[S]) -> Names<'a> {
    symbols.iter().map(|&symbol| grammar.name(symbol)).collect()
}

#[derive(Serialize)]
struct SetsJson<'a> {
    k: usize,
    /// False where the sets are supersets.
    exact: bool,
    nullable: Names<'a>,
    left_recursion: Vec<usize>,
    first: Ordered<'a, Vec<Names<'a>>>,
    follow: Ordered<'a, Vec<Names<'a>>>,
}

pub(crate) fn sets(sets: &Sets) -> String {
    let grammar = sets.grammar();
    let [first, follow] = SetKind::BOTH.map(|side| {
        let members = |head| {
            side.members(sets, head)
                .iter()
                .map(|it| names(grammar, it))
                .collect()
        };
        Ordered(
            grammar
                .nonterminals()
                .map(|head| (grammar.name(head), members(head)))
                .collect(),
        )
    });
    let json = SetsJson {
        k: sets.k(),
        exact: grammar.is_context_free(),
        nullable: names(grammar, &grammar.nullable()),
        left_recursion: left_recursion(grammar, None)
            .into_iter()
            .map(RuleId::index)
            .collect(),
        first,
        follow,
    };
    line(&json) + "\n"
}

#[derive(Serialize)]
struct Reduction<'a> {
    rule: usize,
    /// `null` is the end of the input.
    on: Vec<Option<&'a str>>,
}

#[derive(Serialize)]
struct Item {
    /// `null` is S′ → S.
    rule: Option<usize>,
    dot: usize,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Entry<'a> {
    State {
        kernel: Vec<Item>,
        shift: Ordered<'a, usize>,
        reduce: Vec<Reduction<'a>>,
        accept: bool,
        goto: Ordered<'a, usize>,
    },
    Cell {
        nonterminal: &'a str,
        lookahead: Names<'a>,
        rules: Vec<usize>,
    },
}

#[derive(Serialize)]
struct ConflictJson<'a> {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nonterminal: Option<&'a str>,
    lookahead: Names<'a>,
    rules: &'a [usize],
    /// The file and the line of each of those.
    places: Vec<&'a FileLine>,
    prefix: Names<'a>,
    ambiguous: Option<Names<'a>>,
}

#[derive(Serialize)]
struct TableJson<'a> {
    method: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    states: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    table: Option<Vec<Entry<'a>>>,
    conflicts: Vec<ConflictJson<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bison: Option<BisonCount>,
}

fn state<'a>(grammar: &'a Grammar, table: &LrTable, state: usize) -> Entry<'a> {
    let name = |letter: SymbolId| Some(grammar.name(table.symbol(letter)?));
    let edges = |is_shift: bool| {
        let own = table
            .edges(state)
            .filter(|(letter, _)| (*letter < table.end()) == is_shift);
        Ordered(
            own.filter_map(|(letter, to)| Some((name(letter)?, to)))
                .collect(),
        )
    };
    let reduction = |(rule, letters): (Option<RuleId>, Vec<SymbolId>)| {
        Some(Reduction {
            rule: rule?.index(),
            on: letters.into_iter().map(name).collect(),
        })
    };
    Entry::State {
        kernel: table
            .kernel(state)
            .map(|it| Item {
                rule: it.rule.map(RuleId::index),
                dot: it.dot,
            })
            .collect(),
        shift: edges(true),
        reduce: table.reductions(state).filter_map(reduction).collect(),
        accept: table
            .moves(state, table.end() as usize)
            .contains(&Move::Accept),
        goto: edges(false),
    }
}

fn cells<'a>(grammar: &'a Grammar, table: &LlTable, head: Nonterminal) -> Vec<Entry<'a>> {
    let cell = |column| Entry::Cell {
        nonterminal: grammar.name(head),
        lookahead: names(grammar, table.lookahead(column)),
        rules: table
            .rules(head.index(), column)
            .map(RuleId::index)
            .collect(),
    };
    table.filled(head.index()).into_iter().map(cell).collect()
}

/// `places` has the line of each rule. Without `has_entries`, only the conflicts are listed.
pub(crate) fn table(
    table: &Table,
    places: &[FileLine],
    has_entries: bool,
    budget: &Budget,
) -> Result<String, Error> {
    let grammar = table.grammar();
    let entries = has_entries.then(|| match &table.inner {
        Inner::Lr(lr) => (0..lr.state_count())
            .map(|it| state(grammar, lr, it))
            .collect(),
        Inner::Ll(ll) => grammar
            .nonterminals()
            .flat_map(|it| cells(grammar, ll, it))
            .collect(),
    });
    budget.check()?;
    let all: Vec<&Conflict> = table.conflicts().iter().collect();
    let examples = Explainer::new(table).explain_all(&all, &for_examples(budget));
    let is_lr = table.states().is_some();
    let conflicts = all
        .iter()
        .zip(&examples)
        .map(|(conflict, example)| ConflictJson {
            kind: conflict.kind.name(),
            state: is_lr.then_some(conflict.row),
            nonterminal: (!is_lr).then(|| grammar.name(Nonterminal(conflict.row as u32))),
            lookahead: names(grammar, &conflict.lookahead),
            rules: &conflict.rules,
            places: conflict
                .rules
                .iter()
                .filter_map(|&rule| places.get(rule))
                .collect(),
            prefix: names(grammar, &example.prefix),
            ambiguous: example.ambiguous.as_ref().map(|word| names(grammar, word)),
        });
    let json = TableJson {
        method: table.method().to_string(),
        states: table.states(),
        table: entries,
        conflicts: conflicts.collect(),
        bison: is_lr.then(|| table.bison_count()),
    };
    Ok(line(&json) + "\n")
}

#[derive(Serialize)]
struct MachineStepJson {
    action: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<usize>,
    /// The state that a shift goes to.
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<usize>,
    position: usize,
    conflict: bool,
}

#[derive(Serialize)]
struct RunJson {
    verdict: &'static str,
    steps: Vec<MachineStepJson>,
}

pub(crate) fn verdict(ending: Ending) -> &'static str {
    match ending {
        Ending::Accepted => "accepted",
        Ending::Rejected => "rejected",
        Ending::Loops => "unknown",
    }
}

pub(crate) fn run(run: &Run, doubtful: bool) -> String {
    let steps = run.steps.iter().map(|step| MachineStepJson {
        action: step.action.name(),
        rule: step.action.rule(),
        state: if let Move::Shift(state) = step.action {
            Some(state)
        } else {
            None
        },
        position: step.position,
        conflict: step.is_conflict,
    });
    crate::export::json::verdict(
        &RunJson {
            verdict: verdict(run.ending),
            steps: steps.collect(),
        },
        doubtful,
    )
}
