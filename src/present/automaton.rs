//! The moves and the configurations of a pushdown automaton, and why its best run fails.

use super::rich::{Line, Tone, counted, number};
use super::{diagnosis, show};
use crate::grammar::{Configuration, Grammar, Input, Nonterminal, Pushdown, Symbol, Transition};

/// A configuration shows so many tokens and stack symbols.
const MAX_TOKENS: usize = 40;
const MAX_STACK: usize = 40;

pub(crate) fn state(grammar: &Grammar, state: Nonterminal) -> Line {
    Line::of(grammar.name(state), Tone::Label)
}

fn string<S: Into<Symbol> + Copy>(grammar: &Grammar, symbols: &[S]) -> Line {
    show::body(
        grammar,
        &symbols.iter().map(|&it| it.into()).collect::<Vec<_>>(),
    )
}

/// `a, Z → q, A Z`: a move without the state that it leaves.
pub(crate) fn edge(grammar: &Grammar, it: &Transition) -> Line {
    let before = string(grammar, &it.read)
        .with(", ", Tone::Dim)
        .then(string(grammar, &it.pop));
    before
        .with(" → ", Tone::Operator)
        .then(state(grammar, it.to))
        .with(", ", Tone::Dim)
        .then(string(grammar, &it.push))
}

pub(crate) fn transition(grammar: &Grammar, it: &Transition) -> Line {
    state(grammar, it.from)
        .with(", ", Tone::Dim)
        .then(edge(grammar, it))
}

/// What is still to be read.
pub(crate) fn rest(input: &Input, configuration: &Configuration, most: usize) -> Line {
    let from = configuration.read.len().min(input.len());
    Line::of(
        show::substring(input, from, input.len(), most),
        if from == input.len() {
            Tone::Operator
        } else {
            Tone::Terminal
        },
    )
}

fn stack(grammar: &Grammar, stack: &[Nonterminal]) -> Line {
    let shown = &stack[..stack.len().min(MAX_STACK)];
    let is_compact = grammar.pushdown().is_some_and(|_| {
        shown
            .iter()
            .all(|&it| grammar.name(it).chars().count() == 1)
    });
    let symbols = string(grammar, shown).with(
        if shown.len() < stack.len() {
            " …"
        } else {
            ""
        },
        Tone::Dim,
    );
    if is_compact {
        symbols.replaced(" ", "")
    } else {
        symbols
    }
}

/// `(q, abb, AZ)`: the state, the rest of the input, and the stack. It has about so many columns.
pub(crate) fn configuration(
    grammar: &Grammar,
    input: &Input,
    it: &Configuration,
    room: usize,
) -> Line {
    let parts = [
        state(grammar, it.state),
        rest(input, it, (room / 3).clamp(4, MAX_TOKENS)),
        stack(grammar, &it.stack),
    ];
    Line::dim("(")
        .then(Line::joined(parts, ", ", Tone::Dim))
        .with(")", Tone::Dim)
}

/// Why a run that ends so does not accept.
pub(crate) fn failure(
    grammar: &Grammar,
    automaton: &Pushdown,
    input: &Input,
    last: &Configuration,
) -> Line {
    let at = last.read.len();
    let in_state = Line::plain("state ").then(state(grammar, last.state));
    if at < input.len() {
        let top = match last.stack.first() {
            Some(&top) => show::symbol(grammar, top).say(" on top"),
            None => Line::plain("an empty stack"),
        };
        return in_state
            .say(" with ")
            .then(top)
            .say(" has no way to read ")
            .then(diagnosis::token(input, at));
    }
    match automaton.finals {
        Some(_) => Line::plain("the input has ended, and ")
            .then(in_state)
            .say(" is not final"),
        None => Line::plain("the input has ended, and the stack still has ")
            .then(stack(grammar, &last.stack)),
    }
}

/// `the best run reads 3 of 5 tokens`.
pub(crate) fn progress(input: &Input, last: &Configuration) -> Line {
    Line::plain(match last.read.len() {
        0 if !input.is_empty() => "no run reads a token".to_owned(),
        read if read < input.len() => format!(
            "the best run reads {} of {}",
            number(&read),
            counted(input.len(), "token")
        ),
        _ => "no run accepts".to_owned(),
    })
}
