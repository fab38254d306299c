//! Grammars in the notations of NLTK and JFLAP.

use super::svg::escape;
use crate::grammar::spelling::{is_unsafe, visible};
use crate::grammar::{Grammar, Nonterminal, Symbol};
use crate::notation::print;
use rustc_hash::FxHashSet;

/// The target notation cannot say what the grammar says.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Inexpressible(String);

fn check(
    grammar: &Grammar,
    target: &str,
    terminal_fits: impl Fn(&str) -> bool,
    terminal_rule: &str,
) -> Result<(), Inexpressible> {
    let used = grammar.rules().iter().flat_map(|rule| rule.symbols()).filter_map(Symbol::terminal);
    let reason =
        match used.map(|terminal| grammar.name(terminal)).find(|name| name.contains(is_unsafe) || !terminal_fits(name))
        {
            _ if !grammar.is_context_free() => {
                format!("it has only context-free grammars, and this one is {}", grammar.kind().name())
            }
            _ if grammar.rules_of(grammar.start()).is_empty() => "it needs a rule for the start symbol".to_owned(),
            Some(name) => format!("{terminal_rule}, which `{}` is not; `transform map` can rename it", visible(name)),
            None => return Ok(()),
        };
    Err(Inexpressible(format!("{target} cannot express this grammar: {reason}")))
}

/// A name for each nonterminal: its own where that `fits`, and otherwise the first free one of `others`.
fn rename<Others: Iterator<Item = String>>(
    grammar: &Grammar,
    fits: impl Fn(&str) -> bool,
    others: impl Fn(&str) -> Others,
) -> Option<Vec<String>> {
    let mut taken: FxHashSet<String> =
        grammar.nonterminals().map(|head| grammar.name(head).to_owned()).filter(|name| fits(name)).collect();
    let name = |head: Nonterminal| match grammar.name(head) {
        own if fits(own) => Some(own.to_owned()),
        own => others(own).find(|other| taken.insert(other.clone())),
    };
    grammar.nonterminals().map(name).collect()
}

fn renamings<'a>(grammar: &'a Grammar, names: &'a [String]) -> impl Iterator<Item = String> + 'a {
    let changed = grammar.nonterminals().filter(|&head| grammar.name(head) != names[head.index()]);
    changed.map(|head| format!("{} stands for {}", names[head.index()], visible(grammar.name(head))))
}

/// The grammar for NLTK's `CFG.fromstring`. Names that NLTK cannot spell are changed, and comments say how.
pub fn grammar_nltk(grammar: &Grammar) -> Result<String, Inexpressible> {
    check(
        grammar,
        "NLTK",
        |name| !(name.contains('\'') && name.contains('"')),
        "a terminal there is free of one of the two quotes",
    )?;
    let is_plain = |letter: char| letter.is_alphanumeric() || letter == '_';
    let fits = |name: &str| {
        name.starts_with(is_plain)
            && !name.ends_with('-')
            && name.chars().all(|letter| is_plain(letter) || "/^-".contains(letter))
    };
    let others = |name: &str| {
        let stem = name.replace(|letter| !is_plain(letter), "_");
        (1..).map(move |number| if number == 1 { stem.clone() } else { format!("{stem}{number}") })
    };
    let names = rename(grammar, fits, others).unwrap_or_default();
    let symbol = |symbol: &Symbol| match (*symbol, grammar.name(*symbol)) {
        (Symbol::Nonterminal(inner), _) => format!(" {}", names[inner.index()]),
        (_, name) if name.contains('\'') => format!(" \"{name}\""),
        (_, name) => format!(" '{name}'"),
    };
    let mut out: String = renamings(grammar, &names).map(|line| format!("# {line}\n")).collect();
    for head in print::heads(grammar).filter(|&head| !grammar.rules_of(head).is_empty()) {
        let sides: Vec<String> = grammar
            .rules_of(head)
            .iter()
            .map(|&rule| grammar.rules()[rule].body().iter().map(symbol).collect())
            .collect();
        out += &format!("{} ->{}\n", names[head.index()], sides.join(" |"));
    }
    Ok(out)
}

/// The grammar as a JFLAP 7 file. Nonterminals become single capitals, and comments say which.
pub fn grammar_jflap(grammar: &Grammar) -> Result<String, Inexpressible> {
    let is_letter = |name: &str| {
        name.chars().count() == 1 && !name.contains(char::is_uppercase) && !name.contains(['λ', 'ε', 'ϵ', ' '])
    };
    check(grammar, "JFLAP", is_letter, "a terminal there is one character other than a capital, a space or λ")?;
    let others = |name: &str| {
        name.chars()
            .filter(char::is_ascii_alphabetic)
            .take(1)
            .chain('A'..='Z')
            .map(|letter| letter.to_ascii_uppercase().to_string())
            .collect::<Vec<_>>()
            .into_iter()
    };
    let names = rename(grammar, |name| matches!(name.as_bytes(), [b'A'..=b'Z']), others).ok_or_else(|| {
        Inexpressible(format!(
            "JFLAP cannot express this grammar: it has 26 nonterminals, and this one needs {}",
            grammar.nonterminals().len()
        ))
    })?;
    let mut out = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<structure>\n\t<type>grammar</type>\n".to_owned();
    out.extend(renamings(grammar, &names).map(|line| format!("\t<!-- {} -->\n", escape(&line).replace('-', "‐"))));
    for rule in print::heads(grammar).flat_map(|head| grammar.rules_of(head)).map(|&rule| &grammar.rules()[rule]) {
        let right: String = rule
            .body()
            .iter()
            .map(|&symbol| symbol.nonterminal().map_or(grammar.name(symbol), |inner| &names[inner.index()]))
            .collect();
        let right = if right.is_empty() { "<right/>".to_owned() } else { format!("<right>{}</right>", escape(&right)) };
        out +=
            &format!("\t<production>\n\t\t<left>{}</left>\n\t\t{right}\n\t</production>\n", names[rule.head.index()]);
    }
    Ok(out + "</structure>\n")
}
