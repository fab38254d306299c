//! Prints a pushdown automaton for JFLAP.

use super::spelling::quoted;
use super::target::Inexpressible;
use crate::grammar::spelling::{is_empty_word, is_unsafe, xml_escaped};
use crate::grammar::{Grammar, Nonterminal, Pushdown};
use rustc_hash::FxHashMap;

/// The states stand in a grid of so many columns in JFLAP's window, and so far apart.
const STATES_PER_ROW: usize = 5;
const PIXELS_BETWEEN_STATES: usize = 180;

fn fits_jflap(name: &str) -> bool {
    name.chars().count() == 1 && !name.contains(is_unsafe) && !is_empty_word(name) && name != " "
}

/// One character for each stack symbol: its own name where that will do.
fn stack_letters(
    grammar: &Grammar,
    automaton: &Pushdown,
) -> Option<FxHashMap<Nonterminal, String>> {
    let all = ('A'..='Z')
        .chain('0'..='9')
        .chain('a'..='z')
        .chain('\u{4e00}'..='\u{9fff}');
    let mut free = all
        .map(String::from)
        .filter(|it| grammar.nonterminal(it).is_none());
    let letter = |symbol| {
        let own = grammar.name(symbol);
        Some((
            symbol,
            if fits_jflap(own) {
                own.to_owned()
            } else {
                free.next()?
            },
        ))
    };
    automaton.stack_symbols().into_iter().map(letter).collect()
}

fn state_element(id: usize, name: &str, is_initial: bool, is_final: bool) -> String {
    let [x, y] = [id % STATES_PER_ROW, id / STATES_PER_ROW]
        .map(|at| PIXELS_BETWEEN_STATES * (2 * at + 1) / 2);
    let initial = if is_initial { "<initial/>" } else { "" };
    let last = if is_final { "<final/>" } else { "" };
    format!(
        "\t\t<state id=\"{id}\" name=\"{}\"><x>{x}</x><y>{y}</y>{initial}{last}</state>\n",
        xml_escaped(name)
    )
}

fn transition_element(from: usize, to: usize, strings: [&str; 3]) -> String {
    let [read, pop, push] = strings.map(xml_escaped);
    format!(
        "\t\t<transition><from>{from}</from><to>{to}</to><read>{read}</read><pop>{pop}</pop><push>{push}</push></transition>\n"
    )
}

/// JFLAP starts with `Z` on the stack. An automaton that does not gets a first move that replaces it.
pub(super) fn jflap(grammar: &Grammar, automaton: &Pushdown) -> Result<String, Inexpressible> {
    let refuse = |why: String| Inexpressible(format!("JFLAP cannot express this automaton: {why}"));
    if let Some(long) = grammar
        .terminals()
        .map(|it| grammar.name(it))
        .find(|name| !fits_jflap(name))
    {
        return Err(refuse(format!(
            "it reads single characters, which {} is not",
            quoted(long)
        )));
    }
    let letters = stack_letters(grammar, automaton)
        .ok_or_else(|| refuse("it has too few stack symbols".to_owned()))?;
    let spell =
        |symbols: &[Nonterminal]| symbols.iter().map(|it| &*letters[it]).collect::<String>();
    let states = automaton.states(grammar.start());
    let ids: FxHashMap<Nonterminal, usize> = states.iter().copied().zip(0..).collect();

    let mut out =
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<structure>\n\t<type>pda</type>\n".to_owned();
    let acceptance = if automaton.finals.is_some() {
        "final state"
    } else {
        "empty stack"
    };
    out += &format!("\t<!-- It accepts by {acceptance}. -->\n");
    for symbol in automaton
        .stack_symbols()
        .into_iter()
        .filter(|it| letters[it] != grammar.name(*it))
    {
        // Two dashes in a row may not stand in an XML comment.
        out += &format!(
            "\t<!-- {} stands for {} -->\n",
            letters[&symbol],
            xml_escaped(grammar.name(symbol)).replace('-', "‐")
        );
    }
    out += "\t<automaton>\n";
    let needs_first_move = spell(&automaton.bottom) != "Z";
    for (id, &state) in states.iter().enumerate() {
        out += &state_element(
            id,
            grammar.name(state),
            id == 0 && !needs_first_move,
            automaton.accepts_in(state, false),
        );
    }
    if needs_first_move {
        out += &state_element(states.len(), "start", true, false);
    }
    // Without any final state, it would be taken to accept by empty stack.
    if automaton.finals.as_ref().is_some_and(Vec::is_empty) {
        out += &state_element(states.len() + 1, "never", false, true);
    }
    if needs_first_move {
        out += &transition_element(states.len(), 0, ["", "Z", &spell(&automaton.bottom)]);
    }
    for it in &automaton.transitions {
        let read: String = it.read.iter().map(|&letter| grammar.name(letter)).collect();
        out += &transition_element(
            ids[&it.from],
            ids[&it.to],
            [&read, &spell(&it.pop), &spell(&it.push)],
        );
    }
    Ok(out + "\t</automaton>\n</structure>\n")
}
