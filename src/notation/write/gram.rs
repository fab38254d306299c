//! Prints a grammar in the `.gram` notation, so that it reads back as the same grammar.

use crate::grammar::spelling::{
    is_empty_word, is_one_character, is_space, is_unsafe, is_word_letter,
};
use crate::grammar::{
    Conjunct, Control, Field, Grammar, Kind, Nonterminal, Program, Rule, RuleId, Symbol,
};
use crate::notation::Example;
use crate::notation::scanner::closing_quotes;
use std::borrow::Cow;
use std::fmt;
use unicode_width::UnicodeWidthStr;

/// A head's alternatives share one line up to this width.
const LINE_WIDTH: usize = 100;
/// Further lines of a rule are indented by the width of its head, up to this.
const MAX_INDENT: usize = 40;
/// Longer labels and rules do not widen the columns of a programmed grammar.
const MAX_ALIGNED_LABEL: usize = 3;
const MAX_ALIGNED_RULE: usize = 16;

fn escaped(text: &str, open: char, close: char) -> String {
    let mut out = String::from(open);
    for letter in text.chars() {
        match letter {
            '\\' => out.push_str("\\\\"),
            _ if letter == close => out.extend(['\\', letter]),
            _ if is_unsafe(letter) || letter == '〉' => out.extend(letter.escape_default()),
            _ => out.push(letter),
        }
    }
    out.push(close);
    out
}

pub(crate) fn quoted(text: &str) -> String {
    if text.contains('\'') && !text.contains('"') {
        escaped(text, '"', '"')
    } else {
        escaped(text, '\'', '\'')
    }
}

/// An example as it is written after `%accept`.
pub(crate) fn example(text: &str) -> Cow<'_, str> {
    let odd =
        |letter: char| is_space(letter) || is_unsafe(letter) || closing_quotes(letter).is_some();
    if text.is_empty() || text.contains(odd) || text.contains("//") {
        escaped(text, '"', '"').into()
    } else {
        text.into()
    }
}

/// The `%accept` and `%reject` lines of these examples, after an empty line.
pub(crate) fn examples(examples: &[Example]) -> String {
    let line = |directive: &str, accept: bool| {
        let texts: Vec<_> = examples
            .iter()
            .filter(|e| e.accept == accept)
            .map(|e| example(&e.text))
            .collect();
        if texts.is_empty() {
            String::new()
        } else {
            format!("{directive} {}\n", texts.join(" "))
        }
    };
    if examples.is_empty() {
        String::new()
    } else {
        format!("\n{}{}", line("%accept", true), line("%reject", false))
    }
}

/// A symbol with the quotes or brackets that it needs.
pub(crate) fn symbol(grammar: &Grammar, symbol: impl Into<Symbol>) -> Cow<'_, str> {
    let symbol = symbol.into();
    let name = grammar.name(symbol);
    match symbol {
        Symbol::Terminal(_) if needs_quotes(grammar, name) => quoted(name).into(),
        Symbol::Terminal(_) => name.into(),
        Symbol::Nonterminal(_) => nonterminal(name),
    }
}

fn needs_quotes(grammar: &Grammar, terminal: &str) -> bool {
    // `ǀ` is a letter to Unicode, and a bar to the reader.
    let is_word = terminal.chars().all(char::is_alphanumeric)
        && !terminal.contains(char::is_uppercase)
        && terminal != "ǀ";
    let is_sign = terminal.len() == 1 && "+-*/()[]=,^@?".contains(terminal);
    let looks_empty = is_empty_word(terminal)
        || matches!(
            terminal,
            "e" | "є" | "empty" | "null" | "nil" | "none" | "^"
        );
    let is_syntax = match grammar.control() {
        Control::Free => false,
        Control::Programmed(_) => terminal == ",",
    };
    !(is_word || is_sign) || looks_empty || is_syntax || grammar.nonterminal(terminal).is_some()
}

fn nonterminal(name: &str) -> Cow<'_, str> {
    let stem = name.trim_end_matches('\'');
    let is_word = stem.starts_with(char::is_alphabetic) && stem.chars().all(is_word_letter);
    // These two letters would be read as an empty field and as a bar.
    if is_word && !is_empty_word(name) && !name.contains(['Ø', 'ǀ']) {
        return name.into();
    }
    let is_phrase = name.starts_with(char::is_alphabetic)
        && name.ends_with(char::is_alphanumeric)
        && name
            .chars()
            .all(|letter| is_word_letter(letter) || " -.".contains(letter));
    if is_phrase {
        format!("<{name}>").into()
    } else {
        escaped(name, '⟨', '⟩').into()
    }
}

pub(crate) fn body(grammar: &Grammar, body: &[Symbol]) -> String {
    if body.is_empty() {
        "ε".to_owned()
    } else {
        body.iter()
            .map(|&each| symbol(grammar, each))
            .collect::<Vec<_>>()
            .join(" ")
    }
}

pub(crate) fn conjunct(grammar: &Grammar, conjunct: &Conjunct) -> String {
    format!(
        "{}{}",
        if conjunct.negated { "~" } else { "" },
        body(grammar, &conjunct.body)
    )
}

pub(crate) fn right_side(grammar: &Grammar, rule: &Rule) -> String {
    rule.conjuncts
        .iter()
        .map(|each| conjunct(grammar, each))
        .collect::<Vec<_>>()
        .join(" & ")
}

/// A field as `{1, 2}`.
pub(crate) fn field(grammar: &Grammar, rules: impl IntoIterator<Item = RuleId>) -> String {
    let labels: Vec<&str> = rules
        .into_iter()
        .filter_map(|rule| grammar.label(rule))
        .collect();
    format!("{{{}}}", labels.join(", "))
}

/// The success field of a rule, and then its failure field unless that is empty.
pub(crate) fn fields(grammar: &Grammar, program: &Program, rule: RuleId) -> String {
    let success = field(grammar, program.successors(rule, Field::Success));
    if !program.has_successors(rule, Field::Failure) {
        return success;
    }
    format!(
        "{success} {}",
        field(grammar, program.successors(rule, Field::Failure))
    )
}

/// The start symbol, then the other nonterminals in their order.
pub(crate) fn heads(grammar: &Grammar) -> impl Iterator<Item = Nonterminal> + '_ {
    std::iter::once(grammar.start()).chain(
        grammar
            .nonterminals()
            .filter(|&head| head != grammar.start()),
    )
}

fn directives(grammar: &Grammar, out: &mut fmt::Formatter) -> fmt::Result {
    let evident = match grammar.kind() {
        Kind::ContextFree => true,
        Kind::Conjunctive => !grammar.is_context_free(),
        Kind::Boolean => false,
        Kind::Programmed => !grammar.rules().is_empty(),
    };
    if !evident {
        writeln!(out, "%kind {}", grammar.kind().name())?;
    }
    if !grammar
        .terminals()
        .all(|terminal| is_one_character(grammar.name(terminal)))
    {
        writeln!(out, "%symbols words")?;
    }
    let mut used = vec![false; grammar.terminals().len()];
    for terminal in grammar
        .rules()
        .iter()
        .flat_map(Rule::symbols)
        .filter_map(Symbol::terminal)
    {
        used[terminal.index()] = true;
    }
    let unused: Vec<_> = grammar
        .terminals()
        .filter(|t| !used[t.index()])
        .map(|t| symbol(grammar, t))
        .collect();
    if !unused.is_empty() {
        writeln!(out, "%terminals {}", unused.join(" "))?;
    }
    Ok(())
}

fn program_directives(
    grammar: &Grammar,
    program: &Program,
    out: &mut fmt::Formatter,
) -> fmt::Result {
    // The rules keep their order, so the start symbol need not come first.
    if grammar
        .rules()
        .first()
        .is_none_or(|first| first.head != grammar.start())
    {
        writeln!(out, "%start {}", symbol(grammar, grammar.start()))?;
    }
    if program.last_rule_free {
        writeln!(out, "%last-rule free")?;
    }
    if program.leftmost {
        writeln!(out, "%rewrite leftmost")?;
    }
    Ok(())
}

/// The greatest width among the texts that are at most `most` wide.
fn column_width<'a>(texts: impl Iterator<Item = &'a str>, most: usize) -> usize {
    texts
        .map(str::width)
        .filter(|&width| width <= most)
        .max()
        .unwrap_or(0)
}

fn padding(text: &str, width: usize) -> String {
    " ".repeat(width.saturating_sub(text.width()))
}

fn programmed_rules(grammar: &Grammar, program: &Program, out: &mut fmt::Formatter) -> fmt::Result {
    let core = |rule: &Rule| {
        format!(
            "{} -> {}",
            symbol(grammar, rule.head),
            right_side(grammar, rule)
        )
    };
    let cores: Vec<String> = grammar.rules().iter().map(core).collect();
    let label_width = column_width(
        grammar.rule_ids().map(|rule| program.label(rule)),
        MAX_ALIGNED_LABEL,
    );
    let core_width = column_width(cores.iter().map(String::as_str), MAX_ALIGNED_RULE);
    for (rule, core) in grammar.rule_ids().zip(&cores) {
        let label = program.label(rule);
        write!(out, "{label}: {}", padding(label, label_width))?;
        write!(out, "{core}{}", padding(core, core_width))?;
        writeln!(out, "  {}", fields(grammar, program, rule))?;
    }
    for head in heads(grammar).filter(|&head| grammar.rules_of(head).is_empty()) {
        alternatives(grammar, head, out)?;
    }
    Ok(())
}

/// The rules of one head: on one line where they fit, and otherwise one under the other.
fn alternatives(grammar: &Grammar, head: Nonterminal, out: &mut fmt::Formatter) -> fmt::Result {
    let name = symbol(grammar, head);
    let sides: Vec<String> = grammar
        .alternatives(head)
        .map(|rule| right_side(grammar, grammar.rule(rule)))
        .collect();
    if sides.is_empty() {
        return writeln!(out, "{name} -> ∅");
    }
    let width = name.width()
        + sides
            .iter()
            .map(|side| side.width() + " | ".len())
            .sum::<usize>();
    let indent = " ".repeat(name.width().min(MAX_INDENT));
    let bar = if width <= LINE_WIDTH {
        " | ".to_owned()
    } else {
        format!("\n{indent}  | ")
    };
    writeln!(out, "{name} -> {}", sides.join(&bar))
}

impl fmt::Display for Grammar {
    /// The grammar in the `.gram` notation.
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        directives(self, out)?;
        match self.control() {
            Control::Free => heads(self).try_for_each(|head| alternatives(self, head, out)),
            Control::Programmed(program) => {
                program_directives(self, program, out)?;
                programmed_rules(self, program, out)
            }
        }
    }
}
