//! Invariants, and the reasons why a derivation cannot reach its input, in words.

use super::automaton;
use super::rich::{Line, Tone, counted, number};
use super::{diagnosis, moves, show};
use crate::budget::{Budget, Steps};
use crate::derivation::{Attempt, Hopeless, Invariant, Order};
use crate::grammar::{Grammar, Input, RuleId, Terminal};

/// The verdict is known by then, so the best run is not worth more than this.
const BEST_RUN_STEPS: Steps = Steps::millions(30);

/// `as many c as d`, to follow "every word has".
pub(crate) fn invariant(grammar: &Grammar, invariant: &Invariant) -> Line {
    let symbol = |terminal: Terminal| show::symbol(grammar, terminal);
    match (&invariant.terms[..], invariant.equals) {
        (&[(only, 1)], 0) => Line::plain("no ").then(symbol(only)),
        (&[(only, 1)], count) => Line::plain(format!("exactly {count} ")).then(symbol(only)),
        (&[(one, 1), (other, -1)], 0) => Line::plain("as many ")
            .then(symbol(one))
            .say(" as ")
            .then(symbol(other)),
        (&[(one, 1), (other, -1)], more) => {
            let comparison = if more > 0 { "more" } else { "fewer" };
            Line::plain(format!("{} {comparison} ", more.unsigned_abs()))
                .then(symbol(one))
                .say(" than ")
                .then(symbol(other))
        }
        _ => equation(grammar, invariant),
    }
}

/// `#a + 2 #b = #c + 1`, where `#a` is the number of `a`.
pub(crate) fn equation(grammar: &Grammar, invariant: &Invariant) -> Line {
    let side = |sign: i64| {
        let term = |&(terminal, factor): &(Terminal, i64)| {
            let times = if factor.abs() == 1 {
                String::new()
            } else {
                format!("{} ", factor.abs())
            };
            Line::plain(times)
                .with("#", Tone::Dim)
                .then(show::symbol(grammar, terminal))
        };
        let mut parts: Vec<Line> = invariant
            .terms
            .iter()
            .filter(|(_, factor)| factor.signum() == sign)
            .map(term)
            .collect();
        if invariant.equals.signum() == -sign {
            parts.push(Line::plain(invariant.equals.unsigned_abs().to_string()));
        }
        if parts.is_empty() {
            Line::plain("0")
        } else {
            Line::joined(parts, " + ", Tone::Plain)
        }
    };
    side(1).say(" = ").then(side(-1))
}

/// `every word has as many c as d; this has 1 and 2`.
pub(crate) fn broken(grammar: &Grammar, input: &Input, broken: &Invariant) -> Line {
    let count = |terminal: Terminal| {
        number(
            &input
                .tokens()
                .iter()
                .filter(|&&token| token == terminal)
                .count(),
        )
    };
    let counts = match broken.terms[..] {
        [(only, 1)] => Line::plain(count(only)),
        [(one, 1), (other, -1)] => Line::plain(format!("{} and {}", count(one), count(other))),
        _ => {
            let each = |&(terminal, _): &(Terminal, i64)| {
                Line::plain(count(terminal) + " ").then(show::symbol(grammar, terminal))
            };
            Line::joined(broken.terms.iter().map(each), ", ", Tone::Plain)
        }
    };
    Line::plain("every word has ")
        .then(invariant(grammar, broken))
        .say("; this has ")
        .then(counts)
}

/// Why a grammar with a control rejects an input, given an invariant that it breaks if there is
/// one.
pub(crate) fn reason(grammar: &Grammar, input: &Input, invariant: Option<&Invariant>) -> Line {
    match (input.first_foreign(), invariant) {
        (Some(at), _) => diagnosis::foreign(grammar, input, at),
        (None, Some(invariant)) => broken(grammar, input, invariant),
        (None, None) if grammar.pushdown().is_some() => Line::plain("no run accepts this string"),
        (None, None) => Line::plain("the search is exhausted: no derivation reaches this string"),
    }
}

/// The same, and for an automaton how far its best run gets.
pub(crate) fn reason_within(
    grammar: &Grammar,
    input: &Input,
    invariant: Option<&Invariant>,
    budget: &Budget,
) -> Line {
    if grammar.pushdown().is_none() || input.first_foreign().is_some() {
        return reason(grammar, input, invariant);
    }
    let attempt = Attempt::new(grammar, input.tokens(), &budget.for_steps(BEST_RUN_STEPS));
    match attempt
        .derivation
        .last_step()
        .configuration(grammar)
        .filter(|_| attempt.fate.is_some())
    {
        Some(last) => automaton::progress(input, &last)
            .say(": ")
            .then(fate(grammar, input, &attempt)),
        None => reason(grammar, input, invariant),
    }
}

/// A few words, for a column.
pub(crate) fn briefly(grammar: &Grammar, hopeless: Hopeless) -> Line {
    match hopeless {
        Hopeless::Mismatch(written, at) => {
            show::symbol(grammar, written).with(format!(" as token {}", at + 1), Tone::Dim)
        }
        Hopeless::TooMany { terminal, .. } => {
            Line::dim("too many ").then(show::symbol(grammar, terminal))
        }
        Hopeless::TooLong(_) => Line::dim("too long"),
        Hopeless::TooShort(_) => Line::dim("too short"),
        Hopeless::Order => Line::dim("wrong order"),
        Hopeless::Stranded(nonterminal) => {
            show::symbol(grammar, nonterminal).with(" stays", Tone::Dim)
        }
        Hopeless::Blocked => Line::dim("blocked"),
        Hopeless::Halts(read) => Line::dim(format!("stops after {}", counted(read, "token"))),
    }
}

/// A clause about a form.
pub(crate) fn in_full(grammar: &Grammar, input: &Input, hopeless: Hopeless) -> Line {
    let length = number(&input.len());
    match hopeless {
        Hopeless::Mismatch(written, at) => Line::plain("it has ")
            .then(show::symbol(grammar, written))
            .say(format!(" where token {} of the input is ", at + 1))
            .then(show::quoted(input, at, at + 1)),
        Hopeless::TooMany {
            terminal,
            least,
            has,
        } => Line::plain(format!("it yields at least {} ", number(&least)))
            .then(show::symbol(grammar, terminal))
            .say(format!(", and the input has {}", number(&has))),
        Hopeless::TooLong(least) => Line::plain(format!(
            "it yields at least {}, and the input has {length}",
            counted(least, "token")
        )),
        Hopeless::TooShort(has) => Line::plain(format!(
            "it ends with {}, and the input has {length}",
            counted(has, "token")
        )),
        Hopeless::Order => Line::plain("the input does not have its terminals in this order"),
        Hopeless::Stranded(nonterminal) => Line::plain("no rule that may still come gets rid of ")
            .then(show::symbol(grammar, nonterminal)),
        Hopeless::Blocked => Line::plain("no move is legal"),
        Hopeless::Halts(read) => Line::plain(format!(
            "no run from here accepts, or reads more than {}",
            counted(read, "token")
        )),
    }
}

/// Why the best attempt fails at its last step.
pub(crate) fn fate(grammar: &Grammar, input: &Input, attempt: &Attempt) -> Line {
    let last = attempt.derivation.last_step();
    if let Some((pushdown, last)) = grammar.pushdown().zip(last.configuration(grammar))
        && attempt.fate.is_some()
    {
        return automaton::failure(grammar, pushdown, input, &last);
    }
    let obstacles = last
        .prospects(grammar, Order::Leftmost, 1, &Budget::default())
        .unwrap_or_default()
        .obstacles;
    match (attempt.fate, obstacles.first()) {
        (Some(Hopeless::Blocked), Some(&first)) => moves::obstacle(grammar, first),
        (Some(fate), _) => in_full(grammar, input, fate),
        (None, _) => Line::plain("the search for it was cut short"),
    }
}

/// For a rule with an empty success field that would derive the input if it could be the last.
pub(crate) fn last_rule(grammar: &Grammar, rule: RuleId) -> Line {
    show::rule(grammar, rule).say(
        " would finish it, but has an empty success field. Let it name itself, or write \
         `%last-rule free`.",
    )
}
