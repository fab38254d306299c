//! Documents for LaTeX. Each compiles as it is, and is cut to the size of its figure.

mod blackboard;

pub(crate) use blackboard::{derivation, matrix, pumping, step, triangle};

use crate::forest::{Node, Tree};
use crate::grammar::spelling::is_unsafe;
use crate::grammar::{Conjunct, Control, Field, Grammar, Program, RuleId, Symbol};
use crate::grammar::{Context, Matrices, Matrix, Nonterminal};
use crate::grammar::{ContextOperator, Kind};
use crate::notation::latex::MARK;
pub(super) use crate::notation::latex::escape;
use crate::notation::print;
use crate::notation::write::lexis;
use crate::present::layout::{Layout, Place, Shape};
use crate::present::show;

const ALTERNATIVES_PER_ROW: usize = 6;
/// Deeper levels of a tree are indented no further, or the file would grow with the square of the
/// depth.
const MAX_INDENT: usize = 20;

/// A symbol in mathematics mode. Its type says what it is, so that a grammar reads back.
pub(super) fn symbol(grammar: &Grammar, symbol: impl Into<Symbol>) -> String {
    let symbol = symbol.into();
    let name = grammar.name(symbol);
    let typed = |command: &str, text: &str| format!("\\{command}{{{}}}", escape(text));
    // `\n` must not be both a line end and two characters.
    let is_plain = |text: &str| !text.contains(|letter| letter == '\\' || is_unsafe(letter));
    match symbol {
        Symbol::Terminal(terminal) => match grammar.literal(terminal) {
            Some(text) if is_plain(text) => return typed("texttt", text),
            None if grammar.lexer().is_some() && is_plain(name) => return typed("textsf", name),
            _ => {}
        },
        // In an unrestricted grammar, a name that is no capital reads back only with its brackets.
        Symbol::Nonterminal(_)
            if grammar.kind() == Kind::Unrestricted && print::symbol(grammar, symbol) != name => {}
        Symbol::Nonterminal(head) if !print::is_inlined(grammar, head) && is_plain(name) => {
            return variable(name).unwrap_or_else(|| typed("textit", name));
        }
        Symbol::Nonterminal(_) => {}
    }
    typed("textrm", &print::symbol(grammar, symbol))
}

/// A name such as `A`, `A1` or `A_x'` as a letter with its index and its primes.
fn variable(name: &str) -> Option<String> {
    let stem = name.trim_end_matches('\'');
    let primes = &name[stem.len()..];
    let rest = stem.strip_prefix(|first: char| first.is_ascii_alphabetic())?;
    let letter = &stem[..1];
    if rest.is_empty() {
        return Some(name.to_owned());
    }
    let (index, is_plain) = match rest.strip_prefix('_') {
        Some(index) => (
            index,
            // `A_1` must not look like `A1`.
            index.contains(|it: char| it.is_ascii_alphabetic())
                && index.bytes().all(|byte| byte.is_ascii_alphanumeric()),
        ),
        None => (rest, rest.bytes().all(|byte| byte.is_ascii_digit())),
    };
    is_plain.then(|| format!("{letter}_{{{index}}}{primes}"))
}

fn body(grammar: &Grammar, body: &[Symbol]) -> String {
    if body.is_empty() {
        "\\varepsilon".to_owned()
    } else {
        body.iter()
            .map(|&each| symbol(grammar, each))
            .collect::<Vec<_>>()
            .join("\\,")
    }
}

fn document(packages: &str, body: &str) -> String {
    let needs_signs = body.contains("\\trianglelefteq") || body.contains("\\trianglerighteq");
    let packages = format!("{packages}{}", if needs_signs { ",amssymb" } else { "" });
    let engine = if body.is_ascii() {
        ""
    } else {
        "% Letters outside Latin need LuaLaTeX or XeLaTeX, and a font that has them.\n"
    };
    format!(
        "{engine}\\documentclass[border=6pt]{{standalone}}\n\\usepackage{{{packages}}}\n\\\
         begin{{document}}\n{body}\\end{{document}}\n"
    )
}

pub(super) fn array(columns: &str, rows: &[String]) -> String {
    document(
        "amsmath",
        &format!(
            "$\\begin{{array}}{{{columns}}}\n{}\n\\end{{array}}$\n",
            rows.join(" \\\\\n")
        ),
    )
}

/// The rules, a line for each head or label. The directives are comments, so that it reads back.
pub fn grammar_latex(grammar: &Grammar) -> String {
    let rules = match grammar.control() {
        Control::Free => rules_by_head(grammar),
        Control::Programmed(program) => rules_by_label(grammar, program),
        Control::Matrix(matrices) => rules_by_matrix(grammar, matrices),
        Control::RandomContext(contexts) => rules_with_contexts(grammar, contexts),
        Control::Regular(_) | Control::Unrestricted | Control::Pushdown(_) => rule_by_rule(grammar),
    };
    if lexis::check_printable(grammar).is_err() {
        return format!("% This lacks the lexer, and so is for reading only.\n{rules}");
    }
    let printed = grammar.to_string();
    let directives = printed.lines().filter(|line| line.starts_with('%'));
    let comments: String = directives.map(|line| format!("% {line}\n")).collect();
    format!("{MARK}\n{comments}{rules}")
}

fn bare_rule(grammar: &Grammar, rule: RuleId) -> String {
    format!(
        "{} \\to {}",
        body(grammar, &grammar.left_side(rule)),
        side(grammar, rule)
    )
}

fn string<S: Into<Symbol> + Copy>(grammar: &Grammar, symbols: &[S]) -> String {
    body(
        grammar,
        &symbols.iter().map(|&it| it.into()).collect::<Vec<_>>(),
    )
}

fn rule_by_rule(grammar: &Grammar) -> String {
    let row = |rule: RuleId| match (
        grammar.pushdown().map(|it| it.transition(rule)),
        grammar.label(rule),
    ) {
        (Some(it), _) => format!(
            "{},\\; {},\\; {} & \\to {},\\; {}",
            symbol(grammar, it.from),
            string(grammar, &it.read),
            string(grammar, &it.pop),
            symbol(grammar, it.to),
            string(grammar, &it.push)
        ),
        (None, Some(label)) => format!(
            "\\text{{{}}}\\colon & {}",
            escape(label),
            bare_rule(grammar, rule)
        ),
        (None, None) => format!(
            "{} & \\to {}",
            body(grammar, &grammar.left_side(rule)),
            side(grammar, rule)
        ),
    };
    let mut rows: Vec<String> = grammar.written_rule_ids().map(row).collect();
    if let Control::Regular(control) = grammar.control() {
        rows.push(format!(
            "\\text{{control}}\\colon & \\texttt{{{}}}",
            escape(&control.expression)
        ));
    }
    if let Some(automaton) = grammar.pushdown() {
        rows.push(format!(
            "\\text{{start}}\\colon & ({}, {})",
            symbol(grammar, grammar.start()),
            string(grammar, &automaton.bottom)
        ));
        let finals = automaton.finals.as_ref().map(|all| {
            all.iter()
                .map(|&it| symbol(grammar, it))
                .collect::<Vec<_>>()
                .join(", ")
        });
        rows.push(
            finals.map_or("& \\text{accepts by empty stack}".to_owned(), |all| {
                format!("\\text{{final}}\\colon & \\{{{all}\\}}")
            }),
        );
    }
    array("r@{\\;}l", &rows)
}

fn rules_by_matrix(grammar: &Grammar, matrices: &Matrices) -> String {
    let rule = |rule: RuleId| {
        bare_rule(grammar, rule)
            + if matrices.is_optional[rule.index()] {
                "\\;?"
            } else {
                ""
            }
    };
    let row = |matrix: &Matrix| {
        let label = escape(grammar.label(matrix.first()).unwrap_or(""));
        let tuple = |part: &dyn Fn(RuleId) -> String| {
            format!(
                "({})",
                matrix
                    .rule_ids()
                    .map(part)
                    .collect::<Vec<_>>()
                    .join(",\\; ")
            )
        };
        let rules = if matrices.is_scattered {
            format!(
                "{} \\to {}",
                tuple(&|rule| symbol(grammar, grammar.rule(rule).head)),
                tuple(&|rule| side(grammar, rule))
            )
        } else {
            tuple(&rule)
        };
        format!("\\text{{{label}}}\\colon & {rules}")
    };
    array("rl", &matrices.all.iter().map(row).collect::<Vec<_>>())
}

fn rules_with_contexts(grammar: &Grammar, contexts: &[Context]) -> String {
    let set = |symbols: &[Nonterminal]| {
        let names: Vec<String> = symbols.iter().map(|&each| symbol(grammar, each)).collect();
        if names.is_empty() {
            "\\emptyset".to_owned()
        } else {
            format!("\\{{{}\\}}", names.join(", "))
        }
    };
    let row = |(rule, context): (RuleId, &Context)| {
        format!(
            "{} & {} & {}",
            bare_rule(grammar, rule),
            set(&context.permitting),
            set(&context.forbidding)
        )
    };
    array(
        "lll",
        &grammar
            .rule_ids()
            .zip(contexts)
            .map(row)
            .collect::<Vec<_>>(),
    )
}

fn context_sign(operator: ContextOperator) -> &'static str {
    match operator {
        ContextOperator::Left => "{\\triangleleft}",
        ContextOperator::ExtendedLeft => "{\\trianglelefteq}",
        ContextOperator::ExtendedRight => "{\\trianglerighteq}",
        ContextOperator::Right => "{\\triangleright}",
    }
}

fn side(grammar: &Grammar, rule: RuleId) -> String {
    let conjunct = |each: &Conjunct| {
        format!(
            "{}{}",
            if each.negated { "\\neg " } else { "" },
            body(grammar, &each.body)
        )
    };
    let contexts = grammar
        .contexts_of(rule)
        .iter()
        .map(|it| format!("{} {}", context_sign(it.operator), body(grammar, &it.body)));
    let conjuncts: Vec<String> = grammar
        .rule(rule)
        .conjuncts
        .iter()
        .map(conjunct)
        .chain(contexts)
        .collect();
    conjuncts.join(" \\mathbin{\\&} ")
}

fn rules_by_head(grammar: &Grammar) -> String {
    let mut rows = Vec::new();
    for head in print::own_heads(grammar) {
        let marked = |rule: RuleId| match lexis::mark(grammar, rule) {
            Some(mark) => format!("{}\\quad\\textrm{{{}}}", side(grammar, rule), escape(&mark)),
            None => side(grammar, rule),
        };
        let mut sides: Vec<String> = grammar.alternatives(head).map(marked).collect();
        if sides.is_empty() {
            sides.push("\\emptyset".to_owned());
        }
        for (at, few) in sides.chunks(ALTERNATIVES_PER_ROW).enumerate() {
            let opening = if at == 0 {
                format!("{} & \\to", symbol(grammar, head))
            } else {
                "& \\mid".to_owned()
            };
            rows.push(format!("{opening} & {}", few.join(" \\mid ")));
        }
    }
    array("r@{\\;}c@{\\;}l", &rows)
}

fn rules_by_label(grammar: &Grammar, program: &Program) -> String {
    let label = |rule: RuleId| format!("\\text{{{}}}", escape(program.label(rule)));
    let field = |rule: RuleId, field: Field| {
        let labels: Vec<String> = program.successors(rule, field).map(label).collect();
        if labels.is_empty() {
            "\\emptyset".to_owned()
        } else {
            format!("\\{{{}\\}}", labels.join(", "))
        }
    };
    let has_failure_fields = program.has_appearance_checking();
    let row = |rule: RuleId| {
        let head = symbol(grammar, grammar.rule(rule).head);
        let success = field(rule, Field::Success);
        let failure = if has_failure_fields {
            field(rule, Field::Failure)
        } else {
            String::new()
        };
        format!(
            "{}\\colon & {head} \\to {} & {success} & {failure}",
            label(rule),
            side(grammar, rule)
        )
    };
    array("rlll", &grammar.rule_ids().map(row).collect::<Vec<_>>())
}

/// The tree for the `forest` package. As in the text of a tree, a shared leaf stands under each of
/// its parents with its place in the input, and a shared node is drawn once and then as `A↑`.
pub fn tree_latex(grammar: &Grammar, tree: &Tree) -> String {
    let layout = Layout::new(grammar, tree, &Default::default());
    let has_conjunction = tree.nodes().iter().any(|node| node.conjuncts.len() > 1);
    let mut brackets = String::new();
    let mut depth = 0;
    for place in &layout.places {
        brackets += &"]".repeat(depth - place.depth);
        let indent = "  ".repeat(place.depth.min(MAX_INDENT));
        if place.after_and {
            brackets += &format!("\n{indent}[{{$\\&$}}, no edge]");
        }
        brackets += &format!(
            "\n{indent}[{}",
            tree_node(grammar, &tree.nodes()[place.node], place, has_conjunction)
        );
        depth = place.depth + 1;
    }
    brackets += &"]".repeat(depth);
    document(
        "amsmath,forest",
        &format!("\\begin{{forest}}\n{TREE_STYLE}{brackets}\n\\end{{forest}}\n"),
    )
}

/// Each subtree has a band of its own, down to the leaves. An edge slants only as far as the next
/// level and then drops straight, so the long edge to a leaf crosses no node.
const TREE_STYLE: &str = "for tree={fit=band, l sep=16pt, l=0, edge path'={(!u.south) -- ([yshift=-16pt]!u.south -| .north) -- (.north)}}";

/// The text and the options of one place in the tree.
fn tree_node(grammar: &Grammar, node: &Node, place: &Place, numbers_leaves: bool) -> String {
    let caption = if node.note.is_some() || node.chain.is_some() {
        format!("\\texttt{{{}}}", escape(&show::caption(grammar, node)))
    } else {
        symbol(grammar, grammar.as_written(node.symbol))
    };
    let label = place.label.to_string();
    let context = ContextOperator::ALL
        .into_iter()
        .find_map(|it| Some((it, label.strip_prefix(it.sign())?)));
    if let (Shape::Nothing, Some((operator, body))) = (place.shape, context) {
        return format!(
            "{{${}\\textit{{{}}}$}}, text=gray, edge=dotted",
            context_sign(operator),
            escape(body)
        );
    }
    match (place.shape, label.strip_prefix('~')) {
        (Shape::Nothing, Some(negated)) => format!(
            "{{$\\neg\\textit{{{}}}$}}, text=gray, edge=dotted",
            escape(negated)
        ),
        (Shape::Nothing, None) => "{$\\varepsilon$}, tier=input".to_owned(),
        (Shape::Repeat(_), _) => format!("{{${caption}{{\\uparrow}}$}}"),
        _ if node.symbol.is_terminal() && numbers_leaves => {
            format!("{{${caption}_{{{}}}$}}, tier=input", node.to)
        }
        _ if node.symbol.is_terminal() => format!("{{${caption}$}}, tier=input"),
        _ => match node.rule_id().and_then(|rule| grammar.label(rule)) {
            Some(label) => format!("{{${caption}$\\textsubscript{{({})}}}}", escape(label)),
            None => format!("{{${caption}$}}"),
        },
    }
}
