//! Prints a grammar in ABNF, with RFC 7405's strings of one case.

use super::shape::{self, Shaper};
use super::target::{Inexpressible, Target, plain_name};
use crate::grammar::Grammar;
use crate::notation::abnf::CORE_RULES;
use crate::notation::expression::{Expr, Form, Times};

const ABNF: Target = Target {
    name: "ABNF",
    can_spell_terminal: |_| true,
    terminal_rule: "",
    can_spell_nonterminal: |name| {
        // A tool that adds the core rules would find such a name defined twice.
        !CORE_RULES
            .iter()
            .any(|(core, _)| core.eq_ignore_ascii_case(name))
            && name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name
                .chars()
                .all(|it| it.is_ascii_alphanumeric() || it == '-')
    },
    other_name: |name, attempt| Some(plain_name(name, "-", attempt)),
    ignores_case: true,
};

/// What matches nothing: prose.
const NOTHING: &str = "<nothing>";

fn text(text: &str) -> String {
    if text.chars().all(|it| matches!(it, ' '..='~') && it != '"') {
        let has_case = text.contains(|it: char| it.is_ascii_alphabetic());
        return format!("{}\"{text}\"", if has_case { "%s" } else { "" });
    }
    let codes: Vec<String> = text
        .chars()
        .map(|it| format!("{:02X}", u32::from(it)))
        .collect();
    format!("%x{}", codes.join("."))
}

/// An expression as one element, which a count can stand before.
fn element(expr: &Expr) -> String {
    match &expr.form {
        Form::Sequence(parts) if !parts.is_empty() => format!("({})", spelled(expr)),
        Form::Repeat(_, times) if *times != Times::OPTIONAL => format!("({})", spelled(expr)),
        _ => item(expr),
    }
}

/// An expression as a part of a concatenation.
fn item(expr: &Expr) -> String {
    match &expr.form {
        Form::Choice(_) => format!("({})", spelled(expr)),
        Form::Class(class) if class.set.ranges().len() > 1 => format!("({})", spelled(expr)),
        _ => spelled(expr),
    }
}

fn spelled(expr: &Expr) -> String {
    let all = |spell: fn(&Expr) -> String, joint| {
        expr.parts()
            .iter()
            .map(spell)
            .collect::<Vec<_>>()
            .join(joint)
    };
    match &expr.form {
        Form::Name(name) => name.clone(),
        Form::Text(letters) => text(letters),
        Form::Class(class) if !class.set.is_empty() => {
            let ranges =
                class
                    .set
                    .ranges()
                    .map(|it| match [*it.start(), *it.end()].map(u32::from) {
                        [low, high] if low == high => format!("%x{low:02X}"),
                        [low, high] => format!("%x{low:02X}-{high:02X}"),
                    });
            ranges.collect::<Vec<_>>().join(" / ")
        }
        Form::Sequence(parts) if parts.is_empty() => text(""),
        Form::Sequence(_) => all(item, " "),
        Form::Choice(_) => all(spelled, " / "),
        Form::Repeat(inner, Times::OPTIONAL) => format!("[{}]", spelled(inner)),
        Form::Repeat(inner, Times::PLUS) => format!("1*{}", element(inner)),
        Form::Repeat(inner, _) => format!("*{}", element(inner)),
        // The grammar is context-free, and so has none of the others.
        _ => NOTHING.to_owned(),
    }
}

pub(crate) fn grammar_abnf(grammar: &Grammar) -> Result<String, Inexpressible> {
    ABNF.check_kind(grammar)?;
    ABNF.check_no_lexer(grammar)?;
    let names = ABNF.rename_written(grammar)?;
    let mut out = names.comments(grammar, ";", "");
    let joins_letters = grammar.has_letter_terminals();
    if !joins_letters {
        out += "; ABNF skips no white space, so none may stand between the words of an input.\n";
    }
    let shaper = Shaper {
        grammar,
        names: &names,
        joins_letters,
    };
    for head in shape::heads(grammar) {
        let mut sides: Vec<String> = shaper.alternatives(head).iter().map(spelled).collect();
        if sides.is_empty() {
            sides.push(NOTHING.to_owned());
        }
        out += &shape::laid_out(&format!("{} =", names.of(head)), "/", &sides);
    }
    Ok(out)
}
