//! Prints a grammar in the `.gram` notation, so that it reads back as the same grammar.

use super::spelling::escaped;
pub(crate) use super::spelling::{
    body, conjunct, is_inlined, nonterminal, quoted, right_side, symbol,
};
use super::{lexis, pushdown};
use crate::grammar::spelling::{is_space, is_unsafe};
use crate::grammar::{Context, Matrices, Matrix};
use crate::grammar::{Control, Field, Grammar, Kind, Nonterminal, Program, RuleId};
use crate::notation::Reading;
use crate::notation::scanner::closing_quotes;
use std::borrow::Cow;
use std::fmt;
use unicode_width::UnicodeWidthStr;

/// A head's alternatives share one line up to this width.
const LINE_WIDTH: usize = 100;
/// Further lines of a rule are indented by the width of its head, up to this.
const MAX_INDENT: usize = 40;
/// Longer labels and rules do not widen the columns of a programmed grammar.
const MAX_ALIGNED_LABEL: usize = 20;
const MAX_ALIGNED_RULE: usize = 48;
const MAX_ALIGNED_FIELD: usize = 24;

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
        Kind::Boolean
        | Kind::Matrix
        | Kind::RandomContext
        | Kind::Scattered
        | Kind::Controlled
        | Kind::Contexts
        | Kind::Unrestricted
        | Kind::Pushdown => false,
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
    format!(
        "{} -> {}",
        body(grammar, &grammar.left_side(rule)),
        right_side(grammar, grammar.rule(rule))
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
        let tuple = |part: &dyn Fn(RuleId) -> String| {
            format!(
                "({})",
                matrix.rule_ids().map(part).collect::<Vec<_>>().join(", ")
            )
        };
        let rules = if matrices.is_scattered {
            let heads = tuple(&|rule| body(grammar, &grammar.left_side(rule)));
            format!(
                "{heads} -> {}",
                tuple(&|rule| right_side(grammar, grammar.rule(rule)))
            )
        } else {
            tuple(&rule)
        };
        [
            matrix
                .label
                .as_ref()
                .map_or(String::new(), |label| format!("{label}: ")),
            rules,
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
            let contexts = grammar
                .contexts_of(rule)
                .iter()
                .map(|it| format!(" & {} {}", it.operator.sign(), body(grammar, &it.body)));
            let side = right_side(grammar, grammar.rule(rule)) + &contexts.collect::<String>();
            match lexis::mark(grammar, rule) {
                Some(mark) => format!("{side} {mark}"),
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
            Control::Regular(control) => {
                start_directive(self, out)?;
                writeln!(out, "%control {}", control.expression)?;
                let rows: Vec<_> = self
                    .written_rule_ids()
                    .map(|rule| [format!("{}: ", control.flow.label(rule)), core(self, rule)])
                    .collect();
                columns(&rows, [MAX_ALIGNED_LABEL, 0], out)?;
            }
            Control::Unrestricted => {
                writeln!(out, "%start {}", symbol(self, self.start()))?;
                return self
                    .rule_ids()
                    .try_for_each(|rule| writeln!(out, "{}", core(self, rule)));
            }
            Control::Pushdown(automaton) => {
                pushdown::directives(self, automaton, out)?;
                let row = |transition| {
                    let [from, read, pop, to, push] = pushdown::fields(self, transition);
                    [
                        from + ", ",
                        read + ", ",
                        pop + " ",
                        format!("-> {to}, "),
                        push,
                    ]
                };
                let rows: Vec<_> = automaton.transitions.iter().map(row).collect();
                return columns(&rows, [MAX_ALIGNED_LABEL; 5], out);
            }
        }
        heads(self)
            .filter(|&head| self.rules_of(head).is_empty())
            .try_for_each(|head| alternatives(self, head, out))
    }
}
