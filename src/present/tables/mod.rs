//! Sets, tables, conflicts and stack machines in words and pictures.

pub(crate) mod conflict;
pub(crate) mod pictures;
pub(crate) mod remarks;
pub(crate) mod sets;
pub(crate) mod sheet;
pub(crate) mod steps;

use super::rich::{Line, Tone, counted};
use super::{advice, show};
use crate::grammar::{Capability, Grammar, RuleId, Symbol};
use crate::tables::{Classification, Dotted, Error, Method, Objection, Standing};

/// Of a cycle of rules, so many are named.
const MAX_CYCLE: usize = 4;

/// The end of the input. Where `$` is a terminal, it has another sign.
pub(crate) fn end_sign(grammar: &Grammar) -> Line {
    let is_taken = grammar.terminal("$").is_some() && grammar.is_plain();
    Line::of(if is_taken { "⊣" } else { "$" }, Tone::Operator)
}

/// Tokens in a row. Letters need no spaces.
pub(crate) fn string(grammar: &Grammar, symbols: impl Iterator<Item = Symbol>) -> Line {
    let is_compact = grammar.is_plain() && grammar.has_letter_terminals();
    let names = symbols.map(|symbol| show::symbol(grammar, symbol));
    Line::joined(names, if is_compact { "" } else { " " }, Tone::Plain)
}

/// What a method sees ahead. Fewer tokens than it looks at end in the end of the input.
pub(crate) fn lookahead<S: Into<Symbol> + Copy>(
    grammar: &Grammar,
    symbols: &[S],
    k: usize,
) -> Line {
    let tokens = string(grammar, symbols.iter().map(|&it| it.into()));
    match symbols.len() {
        0 => end_sign(grammar),
        length if length < k && grammar.is_plain() && grammar.has_letter_terminals() => {
            tokens.then(end_sign(grammar))
        }
        length if length < k => tokens.say(" ").then(end_sign(grammar)),
        _ => tokens,
    }
}

pub(crate) fn k_of(method: Method) -> usize {
    if let Method::Ll(k) = method { k } else { 1 }
}

/// A rule after its number, by which the cells name it.
pub(crate) fn numbered_rule(grammar: &Grammar, rule: usize) -> Line {
    Line::of(format!("{rule}: "), Tone::Label).then(show::bare_rule(grammar, RuleId::new(rule)))
}

pub(crate) fn item(grammar: &Grammar, Dotted { rule, dot }: Dotted) -> Line {
    match rule.map(|rule| grammar.rule(rule)) {
        Some(rule) => show::dotted(grammar, show::symbol(grammar, rule.head), rule.body(), dot),
        None => {
            let start = grammar.start();
            let head = show::symbol(grammar, start).with("′", Tone::Nonterminal);
            show::dotted(grammar, head, &[start.into()], dot)
        }
    }
}

pub(crate) fn cycle(grammar: &Grammar, rules: &[RuleId]) -> Line {
    let shown = rules
        .iter()
        .take(MAX_CYCLE)
        .map(|&rule| show::bare_rule(grammar, rule));
    let line = Line::joined(shown, ", then ", Tone::Plain);
    match rules.len().saturating_sub(MAX_CYCLE) {
        0 => line,
        more => line.with(format!(" and {more} more"), Tone::Dim),
    }
}

pub(crate) fn error(error: &Error) -> String {
    match error {
        Error::Stopped(stop) => advice::stop(*stop),
        Error::Refused(_) | Error::TooLarge(_) => error.to_string(),
    }
}

/// ✓, ✗ or ?, and a space.
pub(crate) fn sign(standing: &Standing) -> Line {
    match standing {
        Standing::Yes(_) => Line::mark(true),
        Standing::No(_) => Line::mark(false),
        Standing::Refused(_) => Line::dim("– "),
        Standing::Open(_) => Line::of("? ", Tone::Doubt),
    }
}

/// `LALR(1)  yes`, or the first reason why not.
pub(crate) fn class(
    grammar: &Grammar,
    Classification {
        method,
        standing,
        is_full_ll,
    }: &Classification,
) -> Line {
    let no = Line::of("no", Tone::Bad).say(": ");
    let verdict = match standing {
        Standing::Yes(0) => Line::of("yes", Tone::Good),
        Standing::Yes(_) => Line::of("yes", Tone::Good).say(", with the help of precedence"),
        Standing::No(Objection::LeftRecursion(turned, rules)) => {
            no.say("left recursion in ").then(cycle(turned, rules))
        }
        Standing::No(Objection::OnlyNegated(rule)) => no
            .then(show::bare_rule(grammar, *rule))
            .say(" has no positive conjunct"),
        Standing::No(Objection::Conflicts(table)) => {
            let first = table
                .conflicts()
                .first()
                .map(|it| conflict::summary(table, it));
            let count = match table.conflicts().len() {
                all @ 2.. if table.method() == *method => {
                    format!(" ({})", counted(all, "conflict"))
                }
                _ => String::new(),
            };
            let opening = match (method, is_full_ll) {
                (Method::Ll(2..), Some(true)) => {
                    Line::of("yes", Tone::Good).say(format!(", but not strong {method}: "))
                }
                (Method::Ll(2..), Some(false)) => {
                    Line::of("no", Tone::Bad).say(", neither full nor strong: ")
                }
                (Method::Ll(2..), None) => {
                    Line::of("not strong", Tone::Bad).say(format!(" {method}: "))
                }
                _ => no,
            };
            opening
                .then(first.unwrap_or_default())
                .with(count, Tone::Dim)
        }
        Standing::Refused(_) if grammar.serves(Capability::LlTables) => {
            Line::dim("only for context-free grammars")
        }
        Standing::Refused(refusal) => Line::dim(refusal.reason()),
        Standing::Open(other) => {
            Line::of("unknown", Tone::Doubt).say(format!(": {}", error(other)))
        }
    };
    Line::of(method.to_string(), Tone::Strong)
        .padded("LALR(1)  ".len())
        .then(verdict)
}
