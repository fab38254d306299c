//! Prints a grammar in the `.gram` notation, so that it reads back as the same grammar.

use super::lexis;
use crate::grammar::Helper;
use crate::grammar::spelling::{is_empty_word, is_space, is_unsafe, is_word_letter};
use crate::grammar::{
    Conjunct, Control, Field, Grammar, Kind, Nonterminal, Program, Rule, RuleId, Symbol,
};
use crate::grammar::{Context, Matrices, Matrix};
use crate::notation::Reading;
use crate::notation::scanner::closing_quotes;
use std::borrow::Cow;
use std::fmt;
use std::hash::BuildHasher;
use unicode_width::UnicodeWidthStr;

/// A head's alternatives share one line up to this width.
const LINE_WIDTH: usize = 100;
/// Further lines of a rule are indented by the width of its head, up to this.
const MAX_INDENT: usize = 40;
/// A transform turns a helper into a nonterminal like any other, whose name may be a whole page.
const MAX_NAME_BYTES: usize = 400;
/// Longer labels and rules do not widen the columns of a programmed grammar.
const MAX_ALIGNED_LABEL: usize = 20;
const MAX_ALIGNED_RULE: usize = 48;
const MAX_ALIGNED_FIELD: usize = 24;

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

/// The lines of a reading's examples, after an empty line.
pub(crate) fn examples(reading: &Reading) -> String {
    let mut lines = String::new();
    let mut add = |directive: &str, texts: Vec<&String>| {
        if !texts.is_empty() {
            let texts: Vec<_> = texts.into_iter().map(|text| example(text)).collect();
            lines += &format!("{directive} {}\n", texts.join(" "));
        }
    };
    for (directive, accept) in [("%accept", true), ("%reject", false)] {
        let strings = reading.examples.iter().filter(|it| it.accept == accept);
        add(directive, strings.map(|it| &it.text).collect());
        let files = reading
            .example_files
            .iter()
            .filter(|it| it.accept == accept);
        add(
            &format!("{directive}-file"),
            files.map(|it| &it.pattern).collect(),
        );
    }
    if lines.is_empty() {
        lines
    } else {
        format!("\n{lines}")
    }
}

/// A symbol with the quotes or brackets that it needs.
pub(crate) fn symbol(grammar: &Grammar, symbol: impl Into<Symbol>) -> Cow<'_, str> {
    let symbol = symbol.into();
    let name = grammar.name(symbol);
    match symbol {
        Symbol::Terminal(terminal) if !grammar.is_plain() => match grammar.literal(terminal) {
            Some(text) => quoted(text).into(),
            None if grammar.lexer().is_some() => nonterminal(name),
            None => name.into(),
        },
        Symbol::Terminal(_) if needs_quotes(grammar, name) => quoted(name).into(),
        Symbol::Terminal(_) => name.into(),
        Symbol::Nonterminal(head) if is_inlined(grammar, head) => name.into(),
        Symbol::Nonterminal(_) => nonterminal(name),
    }
}

/// Whether the name of a nonterminal says all that its rules would.
pub(crate) fn is_inlined(grammar: &Grammar, head: Nonterminal) -> bool {
    matches!(
        grammar.helper(head),
        Some(Helper::Expression | Helper::Class)
    )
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
        Control::Programmed(_) | Control::RandomContext(_) => terminal == ",",
        Control::Matrix(_) => matches!(terminal, "," | "(" | ")" | "[" | "]" | "?"),
    };
    !(is_word || is_sign) || looks_empty || is_syntax || grammar.nonterminal(terminal).is_some()
}

/// The name of a nonterminal or of a token, with the brackets that it needs.
pub(crate) fn nonterminal(name: &str) -> Cow<'_, str> {
    if name.len() > MAX_NAME_BYTES {
        let opening = &name[..name.floor_char_boundary(MAX_NAME_BYTES / 8)];
        let digest = rustc_hash::FxBuildHasher.hash_one(name);
        return escaped(&format!("{opening}…{digest:x}"), '⟨', '⟩').into();
    }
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
        return "ε".to_owned();
    }
    // Where quoted text stands for its characters, those in a row share their quotes.
    let letter = |each: &Symbol| grammar.alphabet().and(grammar.literal(each.terminal()?));
    let word = |run: &[Symbol]| match run {
        [only] => symbol(grammar, *only),
        _ => quoted(&run.iter().filter_map(letter).collect::<String>()).into(),
    };
    let runs = body.chunk_by(|one, next| letter(one).is_some() && letter(next).is_some());
    runs.map(word).collect::<Vec<_>>().join(" ")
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

/// The same, without those whose names say all.
pub(crate) fn own_heads(grammar: &Grammar) -> impl Iterator<Item = Nonterminal> + '_ {
    heads(grammar).filter(|&head| !is_inlined(grammar, head))
}

fn directives(grammar: &Grammar, out: &mut fmt::Formatter) -> fmt::Result {
    let evident = match grammar.kind() {
        Kind::ContextFree => true,
        Kind::Conjunctive => !grammar.is_context_free(),
        Kind::Boolean | Kind::Matrix | Kind::RandomContext => false,
        Kind::Programmed => !grammar.rules().is_empty(),
    };
    if !evident {
        writeln!(out, "%kind {}", grammar.kind().name())?;
    }
    lexis::directives(grammar, out)
}

/// Where the rules keep their order, the start symbol need not come first.
fn start_directive(grammar: &Grammar, out: &mut fmt::Formatter) -> fmt::Result {
    if grammar
        .rules()
        .first()
        .is_none_or(|first| first.head != grammar.start())
    {
        writeln!(out, "%start {}", symbol(grammar, grammar.start()))?;
    }
    Ok(())
}

fn program_directives(
    grammar: &Grammar,
    program: &Program,
    out: &mut fmt::Formatter,
) -> fmt::Result {
    start_directive(grammar, out)?;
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

/// `A -> a B`.
fn core(grammar: &Grammar, rule: RuleId) -> String {
    let rule = grammar.rule(rule);
    format!(
        "{} -> {}",
        symbol(grammar, rule.head),
        right_side(grammar, rule)
    )
}

/// Prints rows of cells, with each column aligned up to its own greatest width.
fn columns<const N: usize>(
    rows: &[[String; N]],
    widest: [usize; N],
    out: &mut fmt::Formatter,
) -> fmt::Result {
    let widths: [usize; N] =
        std::array::from_fn(|at| column_width(rows.iter().map(|row| &*row[at]), widest[at]));
    for row in rows {
        let line: String = row
            .iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell}{}", padding(cell, width)))
            .collect();
        writeln!(out, "{}", line.trim_end_matches(' '))?;
    }
    Ok(())
}

fn programmed_rules(grammar: &Grammar, program: &Program, out: &mut fmt::Formatter) -> fmt::Result {
    let row = |rule: RuleId| {
        let list = |which: Field| field(grammar, program.successors(rule, which));
        let failure = if program.has_successors(rule, Field::Failure) {
            list(Field::Failure)
        } else {
            String::new()
        };
        [
            format!("{}: ", program.label(rule)),
            core(grammar, rule) + "  ",
            list(Field::Success) + " ",
            failure,
        ]
    };
    let rows: Vec<_> = grammar.rule_ids().map(row).collect();
    columns(
        &rows,
        [MAX_ALIGNED_LABEL, MAX_ALIGNED_RULE, MAX_ALIGNED_FIELD, 0],
        out,
    )
}

fn matrix_lines(grammar: &Grammar, matrices: &Matrices, out: &mut fmt::Formatter) -> fmt::Result {
    let rule = |rule: RuleId| {
        core(grammar, rule)
            + if matrices.is_optional[rule.index()] {
                " ?"
            } else {
                ""
            }
    };
    let row = |matrix: &Matrix| {
        let rules: Vec<String> = matrix.rule_ids().map(rule).collect();
        [
            matrix
                .label
                .as_ref()
                .map_or(String::new(), |label| format!("{label}: ")),
            format!("({})", rules.join(", ")),
        ]
    };
    let rows: Vec<_> = matrices.all.iter().map(row).collect();
    columns(&rows, [MAX_ALIGNED_LABEL, 0], out)
}

/// The sets of a random-context rule, without the empty ones at the end.
pub(crate) fn sets(grammar: &Grammar, context: &Context) -> String {
    let set = |symbols: &[Nonterminal]| {
        format!(
            "{{{}}}",
            symbols
                .iter()
                .map(|&each| symbol(grammar, each))
                .collect::<Vec<_>>()
                .join(", ")
        )
    };
    match (&context.permitting[..], &context.forbidding[..]) {
        ([], []) => String::new(),
        (permitting, []) => set(permitting),
        (permitting, forbidding) => format!("{} {}", set(permitting), set(forbidding)),
    }
}

fn context_lines(grammar: &Grammar, contexts: &[Context], out: &mut fmt::Formatter) -> fmt::Result {
    let rows: Vec<_> = grammar
        .rule_ids()
        .zip(contexts)
        .map(|(rule, context)| [core(grammar, rule) + "  ", sets(grammar, context)])
        .collect();
    columns(&rows, [MAX_ALIGNED_RULE, 0], out)
}

/// The rules of one head: on one line where they fit, and otherwise one under the other.
fn alternatives(grammar: &Grammar, head: Nonterminal, out: &mut fmt::Formatter) -> fmt::Result {
    let name = symbol(grammar, head);
    let sides: Vec<String> = grammar
        .alternatives(head)
        .map(|rule| {
            let side = right_side(grammar, grammar.rule(rule));
            match grammar.written().rule_levels.get(&rule) {
                Some(name) => format!("{side} %prec {}", lexis::level_name(grammar, name)),
                None => side,
            }
        })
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
            Control::Free => {
                return own_heads(self).try_for_each(|head| alternatives(self, head, out));
            }
            Control::Programmed(program) => {
                program_directives(self, program, out)?;
                programmed_rules(self, program, out)?;
            }
            Control::Matrix(matrices) => {
                start_directive(self, out)?;
                matrix_lines(self, matrices, out)?;
            }
            Control::RandomContext(contexts) => {
                start_directive(self, out)?;
                context_lines(self, contexts, out)?;
            }
        }
        heads(self)
            .filter(|&head| self.rules_of(head).is_empty())
            .try_for_each(|head| alternatives(self, head, out))
    }
}
