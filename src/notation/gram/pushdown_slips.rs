//! Slips that leave a pushdown automaton well formed, and not the one that was meant.

use super::directives::Settings;
use crate::grammar::{Nonterminal, Transition};
use crate::notation::diagnostic::Doubt;
use crate::notation::draft::Draft;
use crate::notation::{Code, Span};
use rustc_hash::FxHashSet;

pub(super) fn warn_of_idle_states(
    moves: &[Transition],
    finals: &[(Nonterminal, Span)],
    settings: &Settings,
    draft: &mut Draft,
) {
    for (last, span) in finals {
        if draft.start != Some(*last) && moves.iter().all(|it| it.to != *last) {
            draft
                .warn(
                    Code::Unreachable,
                    span.clone(),
                    "no move leads to this final state",
                )
                .help("check its spelling");
        }
    }
    if let Some((_, span)) = &settings.start
        && !moves.is_empty()
        && moves.iter().all(|it| Some(it.from) != draft.start)
    {
        draft
            .warn(
                Code::Unproductive,
                span.clone(),
                "no move leaves this start state",
            )
            .help("check its spelling");
    }
    // Sipser calls the final states accept states.
    let states: FxHashSet<&str> = moves.iter().map(|it| draft.builder.name(it.to)).collect();
    let named = draft.examples.iter().find(|it| {
        it.accept && states.contains(it.text.as_str()) && it.text.contains(char::is_alphabetic)
    });
    if let Some(span) = named
        .map(|it| it.span.clone())
        .filter(|_| finals.is_empty())
    {
        draft
            .warn(Code::AmbiguousSign, span, "this is read as an input that must be accepted, though it names a state")
            .help("final states are listed after `%final`; without any, the automaton accepts by empty stack");
    }
}

pub(super) fn warn_of_idle_symbols(
    moves: &[Transition],
    bottom: &[Nonterminal],
    draft: &mut Draft,
) {
    let first_moves = || {
        moves
            .iter()
            .enumerate()
            .filter(|(_, it)| Some(it.from) == draft.start)
    };
    if let Some((number, first)) = first_moves().next()
        && first_moves().all(|(_, it)| !bottom.starts_with(&it.pop))
    {
        let names: Vec<&str> = first.pop.iter().map(|&it| draft.builder.name(it)).collect();
        let directive = format!("%bottom {}", names.join(" "));
        let place = draft.source.rule_spans[number].clone();
        let warning = draft.warn(
            Code::Unproductive,
            place,
            "no move can be the first, since each pops what is not on the stack at the start",
        );
        warning.help(format!(
            "the stack starts empty, or with what `%bottom` names, as in `{directive}`"
        ));
        // Most books start with a symbol on the stack, and the writer may have taken that for granted.
        if bottom.is_empty() {
            warning
                .remedy_by_directive("start with it on the stack", &directive)
                .doubt = Some(Doubt::Open);
        }
    }

    // `0Z` for `0Z0` pushes a symbol that nothing knows.
    let popped: FxHashSet<Nonterminal> = moves
        .iter()
        .flat_map(|it| &it.pop)
        .chain(bottom)
        .copied()
        .collect();
    let name = |symbol: Nonterminal| draft.builder.name(symbol);
    let mut pushed = moves
        .iter()
        .enumerate()
        .flat_map(|(number, it)| it.push.iter().map(move |&symbol| (number, symbol)));
    let Some((number, symbol)) = pushed.find(|(_, symbol)| !popped.contains(symbol)) else {
        return;
    };
    if let Some(meant) = popped
        .iter()
        .map(|&it| name(it))
        .filter(|it| it.starts_with(name(symbol)))
        .min()
    {
        let message = format!("`{}` is pushed here, and no move pops it", name(symbol));
        let help = format!("did you mean `{meant}`?");
        let place = draft.source.rule_spans[number].clone();
        draft.warn(Code::Unproductive, place, message).help(help);
    }
}
