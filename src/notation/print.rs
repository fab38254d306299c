//! Prints a grammar in the `.gram` notation, so that it reads back as the same grammar.

use super::Example;
use crate::grammar::spelling::{is_empty_word, is_one_character, is_space, is_unsafe, is_word_letter};
use crate::grammar::{Conjunct, Grammar, Kind, Nonterminal, Rule, Symbol};
use std::borrow::Cow;
use std::fmt;
use unicode_width::UnicodeWidthStr;

/// A head's alternatives share one line up to this width.
const LINE_WIDTH: usize = 100;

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
    if text.contains('\'') && !text.contains('"') { escaped(text, '"', '"') } else { escaped(text, '\'', '\'') }
}

/// An example as it is written after `%accept`.
pub(crate) fn example(text: &str) -> Cow<'_, str> {
    let odd = |letter: char| is_space(letter) || is_unsafe(letter) || super::scanner::closing_quotes(letter).is_some();
    if text.is_empty() || text.contains(odd) || text.contains("//") {
        escaped(text, '"', '"').into()
    } else {
        text.into()
    }
}

/// The `%accept` and `%reject` lines of these examples, after an empty line.
pub(crate) fn examples(examples: &[Example]) -> String {
    let line = |directive: &str, accept: bool| {
        let texts: Vec<_> = examples.iter().filter(|e| e.accept == accept).map(|e| example(&e.text)).collect();
        if texts.is_empty() { String::new() } else { format!("{directive} {}\n", texts.join(" ")) }
    };
    if examples.is_empty() { String::new() } else { format!("\n{}{}", line("%accept", true), line("%reject", false)) }
}

/// A symbol with the quotes or brackets that it needs.
pub(crate) fn symbol(grammar: &Grammar, symbol: impl Into<Symbol>) -> Cow<'_, str> {
    let symbol = symbol.into();
    let name = grammar.name(symbol);
    if symbol.terminal().is_some() {
        let word = name.chars().all(char::is_alphanumeric) && !name.contains(char::is_uppercase) && name != "ǀ";
        let sign = name.len() == 1 && "+-*/()[]=,^@?".contains(name);
        let mistakable = is_empty_word(name)
            || matches!(name, "e" | "є" | "empty" | "null" | "nil" | "none" | "^")
            || grammar.nonterminal(name).is_some();
        let in_fields = grammar.program().is_some() && name == ",";
        return if (word || sign) && !mistakable && !in_fields { name.into() } else { quoted(name).into() };
    }
    let stem = name.trim_end_matches('\'');
    if stem.starts_with(char::is_alphabetic)
        && stem.chars().all(is_word_letter)
        && !is_empty_word(name)
        && !name.contains(['Ø', 'ǀ'])
    {
        name.into()
    } else if name.starts_with(char::is_alphabetic)
        && name.ends_with(char::is_alphanumeric)
        && name.chars().all(|c| is_word_letter(c) || " -.".contains(c))
    {
        format!("<{name}>").into()
    } else {
        escaped(name, '⟨', '⟩').into()
    }
}

pub(crate) fn body(grammar: &Grammar, body: &[Symbol]) -> String {
    if body.is_empty() {
        "ε".to_owned()
    } else {
        body.iter().map(|&each| symbol(grammar, each)).collect::<Vec<_>>().join(" ")
    }
}

pub(crate) fn conjunct(grammar: &Grammar, conjunct: &Conjunct) -> String {
    format!("{}{}", if conjunct.negated { "~" } else { "" }, body(grammar, &conjunct.body))
}

pub(crate) fn right_side(grammar: &Grammar, rule: &Rule) -> String {
    rule.conjuncts.iter().map(|each| conjunct(grammar, each)).collect::<Vec<_>>().join(" & ")
}

/// A field as `{1, 2}`.
pub(crate) fn field(grammar: &Grammar, rules: &[usize]) -> String {
    format!("{{{}}}", rules.iter().filter_map(|&rule| grammar.label(rule)).collect::<Vec<_>>().join(", "))
}

/// The start symbol, then the other nonterminals in their order.
pub(crate) fn heads(grammar: &Grammar) -> impl Iterator<Item = Nonterminal> + '_ {
    std::iter::once(grammar.start()).chain(grammar.nonterminals().filter(|&head| head != grammar.start()))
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
    if !grammar.terminals().all(|terminal| is_one_character(grammar.name(terminal))) {
        writeln!(out, "%symbols words")?;
    }
    let mut used = vec![false; grammar.terminals().len()];
    for terminal in grammar.rules().iter().flat_map(Rule::symbols).filter_map(Symbol::terminal) {
        used[terminal.index()] = true;
    }
    let unused: Vec<_> = grammar.terminals().filter(|t| !used[t.index()]).map(|t| symbol(grammar, t)).collect();
    if !unused.is_empty() {
        writeln!(out, "%terminals {}", unused.join(" "))?;
    }
    let Some(program) = grammar.program() else { return Ok(()) };
    if grammar.rules().first().is_none_or(|first| first.head != grammar.start()) {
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

fn programmed_rules(grammar: &Grammar, out: &mut fmt::Formatter) -> fmt::Result {
    let Some(program) = grammar.program() else { return Ok(()) };
    let cores =
        grammar.rules().iter().map(|rule| format!("{} -> {}", symbol(grammar, rule.head), right_side(grammar, rule)));
    let cores: Vec<String> = cores.collect();
    let label_width =
        program.fields.iter().map(|fields| fields.label.width()).filter(|&width| width <= 3).max().unwrap_or(0);
    let core_width = cores.iter().map(|core| core.width()).filter(|&width| width <= 16).max().unwrap_or(0);
    for (core, fields) in cores.iter().zip(&program.fields) {
        let (after_label, after_core) =
            (label_width.saturating_sub(fields.label.width()), core_width.saturating_sub(core.width()));
        write!(
            out,
            "{}: {:after_label$}{core}{:after_core$}  {}",
            fields.label,
            "",
            "",
            field(grammar, &fields.success)
        )?;
        if !fields.failure.is_empty() {
            write!(out, " {}", field(grammar, &fields.failure))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

impl fmt::Display for Grammar {
    /// The grammar in the `.gram` notation.
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        directives(self, out)?;
        programmed_rules(self, out)?;
        for head in heads(self) {
            let name = symbol(self, head);
            let sides: Vec<String> =
                self.rules_of(head).iter().map(|&rule| right_side(self, &self.rules()[rule])).collect();
            if sides.is_empty() {
                writeln!(out, "{name} -> ∅")?;
            } else if self.program().is_none() {
                let fits = name.width() + sides.iter().map(|side| side.width() + 3).sum::<usize>() <= LINE_WIDTH;
                let bar = if fits { " | ".to_owned() } else { format!("\n{}  | ", " ".repeat(name.width().min(40))) };
                writeln!(out, "{name} -> {}", sides.join(&bar))?;
            }
        }
        Ok(())
    }
}
