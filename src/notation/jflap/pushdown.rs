//! JFLAP's pushdown automata.

use super::{AutomatonReader, heads_of, letters, structure, text_of};
use crate::grammar::Transition;
use crate::grammar::spelling::normalize;
use crate::notation::draft::Draft;
use crate::notation::{Code, Span};
use roxmltree::Document;

pub(super) fn read(document: &Document, span: Span, draft: &mut Draft) {
    let reader = AutomatonReader::of_states(document);
    let Some(start) = reader.start(span.clone(), draft) else {
        return;
    };
    let states = heads_of(&reader.automaton, &span, draft);
    draft.start = Some(states[start]);
    draft.declared_empty.insert(states[start]);
    let bottom = vec![draft.builder.nonterminal("Z")];

    let mut transitions = Vec::new();
    for edge in structure(document)
        .descendants()
        .filter(|node| matches!(node.tag_name().name(), "transition" | "pda_trans"))
    {
        let Some((from, to)) = reader.ends(edge, draft) else {
            continue;
        };
        let mut stack = |tag| {
            letters(&normalize(text_of(edge, &[tag])))
                .map(|it| draft.builder.nonterminal(it))
                .collect()
        };
        let (pop, push) = (stack("pop"), stack("push"));
        let read = letters(&normalize(text_of(edge, &["read", "input"])))
            .map(|it| draft.builder.terminal(it))
            .collect();
        transitions.push(Transition {
            from: states[from],
            read,
            pop,
            to: states[to],
            push,
        });
        draft.source.rule_spans.push(edge.range());
    }

    let marked = states
        .iter()
        .zip(&reader.automaton.accepting)
        .filter(|(_, is_final)| **is_final);
    let finals: Vec<_> = marked.map(|(&state, _)| state).collect();
    let acceptance = if finals.is_empty() {
        "by empty stack, since no state is final"
    } else {
        "by final state"
    };
    draft.note(Code::GuessedDialect, span, format!("this automaton starts with `Z` on its stack, and is taken to accept {acceptance}"))
        .help("the file says neither; `convert --to gram` prints it with `%bottom` and `%final` lines, which can be changed");
    draft
        .builder
        .set_pushdown(transitions, bottom, (!finals.is_empty()).then_some(finals));
}
