//! A regular expression as a grammar.

use super::print;
use crate::grammar::Grammar;
use crate::lexer::CharSet;
use regex_syntax::hir::{Class, Hir, HirKind, Look};

/// With its counted repetitions written out, it may have so many bytes.
const MAX_BYTES: usize = 1 << 20;

/// The expression in our EBNF. Its depth is bounded by the parser of regular expressions.
fn expression(hir: &Hir) -> Result<String, String> {
    let all = |parts: &[Hir]| parts.iter().map(expression).collect::<Result<Vec<_>, _>>();
    Ok(match hir.kind() {
        HirKind::Empty | HirKind::Look(Look::Start | Look::End) => "ε".to_owned(),
        HirKind::Look(_) => {
            return Err("a regular expression must not look around, as `\\b` does".to_owned());
        }
        HirKind::Literal(bytes) => {
            let letters = String::from_utf8_lossy(&bytes.0).into_owned();
            letters
                .chars()
                .map(|it| print::quoted(&it.to_string()))
                .collect::<Vec<_>>()
                .join(" ")
        }
        HirKind::Class(Class::Unicode(class)) => class
            .ranges()
            .iter()
            .map(|it| it.start()..=it.end())
            .collect::<CharSet>()
            .spelled(),
        HirKind::Class(Class::Bytes(class)) => {
            let letters = class
                .ranges()
                .iter()
                .map(|it| char::from(it.start())..=char::from(it.end()));
            letters.collect::<CharSet>().spelled()
        }
        HirKind::Capture(group) => expression(&group.sub)?,
        HirKind::Concat(parts) => all(parts)?.join(" "),
        HirKind::Alternation(parts) => format!("({})", all(parts)?.join(" | ")),
        HirKind::Repetition(it) => {
            let inner = format!("({})", expression(&it.sub)?);
            if inner
                .len()
                .saturating_mul(it.max.unwrap_or(it.min) as usize)
                > MAX_BYTES
            {
                return Err(
                    "this regular expression repeats too often to be written out".to_owned(),
                );
            }
            let rest = it.max.map_or(format!("{inner}* "), |most| {
                format!("{inner}? ").repeat((most - it.min) as usize)
            });
            format!("{inner} ").repeat(it.min as usize) + &rest
        }
    })
}

/// The grammar of the strings that an expression in Rust's syntax matches as a whole.
pub(crate) fn read_regex(regex: &str) -> Result<Grammar, String> {
    let hir = regex_syntax::parse(regex).map_err(|error| error.to_string())?;
    let text = format!("%kind context-free\n%ebnf\nS -> {}", expression(&hir)?);
    text.parse()
        .map_err(|error| format!("this regular expression cannot be read as a grammar: {error}"))
}
