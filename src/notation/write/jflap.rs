//! Prints a grammar for JFLAP.

use super::gram::heads;
use super::target::{Inexpressible, Names, Target};
use crate::grammar::spelling::xml_escaped;
use crate::grammar::{Grammar, Kind, RuleId, Symbol};

const JFLAP: Target = Target {
    name: "JFLAP",
    can_spell_terminal,
    terminal_rule: "a terminal there is one character other than a capital, a space or λ",
    can_spell_nonterminal: |name| matches!(name.as_bytes(), [b'A'..=b'Z']),
    other_name,
    ignores_case: false,
};

fn can_spell_terminal(name: &str) -> bool {
    name.chars().count() == 1
        && !name.contains(char::is_uppercase)
        && !name.contains(['λ', 'ε', 'ϵ', ' '])
}

/// The name's own initial first, and then the alphabet.
fn other_name(own: &str, attempt: usize) -> Option<String> {
    let initial = own.chars().find(char::is_ascii_alphabetic);
    let letter = initial.into_iter().chain('A'..='Z').nth(attempt)?;
    Some(letter.to_ascii_uppercase().to_string())
}

fn production(grammar: &Grammar, names: &Names, rule: RuleId) -> String {
    let spell = |&symbol: &Symbol| match symbol {
        Symbol::Terminal(_) => grammar.name(symbol),
        Symbol::Nonterminal(inner) => names.of(inner),
    };
    let body: String = grammar.rule(rule).body().iter().map(spell).collect();
    let left = xml_escaped(
        &grammar
            .left_side(rule)
            .iter()
            .map(spell)
            .collect::<String>(),
    );
    let right = if body.is_empty() {
        "<right/>".to_owned()
    } else {
        format!("<right>{}</right>", xml_escaped(&body))
    };
    format!("\t<production>\n\t\t<left>{left}</left>\n\t\t{right}\n\t</production>\n")
}

/// The grammar as a JFLAP 7 file. Nonterminals become single capitals, and comments say which.
///
/// # Errors
///
/// Fails unless the grammar is context-free or unrestricted, its start symbol has a rule, its terminals
/// are single characters other than capitals, and it has at most 26 nonterminals. A pushdown automaton
/// need only read single characters.
pub fn grammar_jflap(grammar: &Grammar) -> Result<String, Inexpressible> {
    if let Some(automaton) = grammar.pushdown() {
        return super::jflap_pushdown::jflap(grammar, automaton);
    }
    if grammar.kind() != Kind::Unrestricted && !grammar.is_context_free() {
        let kind = grammar.kind().predicate();
        return Err(JFLAP.refuse(&format!(
            "it has context-free and unrestricted grammars and automata, and this one is {kind}; `convert --to gram` prints any kind"
        )));
    }
    JFLAP.check_terminals(grammar)?;
    let Some(names) = JFLAP.rename(grammar) else {
        let needed = grammar.nonterminals().len();
        return Err(JFLAP.refuse(&format!(
            "it has 26 nonterminals, and this one needs {needed}"
        )));
    };
    let mut out = "<?xml version=\"1.0\" \
                   encoding=\"UTF-8\"?>\n<structure>\n\t<type>grammar</type>\n"
        .to_owned();
    for change in names.changes(grammar) {
        // Two dashes in a row may not stand in an XML comment.
        out += &format!("\t<!-- {} -->\n", xml_escaped(&change).replace('-', "‐"));
    }
    for rule in heads(grammar).flat_map(|head| grammar.alternatives(head)) {
        out += &production(grammar, &names, rule);
    }
    Ok(out + "</structure>\n")
}
