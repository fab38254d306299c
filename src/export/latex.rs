//! Documents for LaTeX. Each compiles as it is, and is cut to the size of its figure.

use crate::derivation::{Action, Piece, Step};
use crate::forest::Tree;
use crate::grammar::spelling::visible;
use crate::grammar::{Conjunct, Grammar, Input, Symbol};
use crate::notation::print;
use crate::recognize::{Cell, Item};

/// Signs that pdfLaTeX knows only as commands.
#[rustfmt::skip]
const SIGNS: [(char, &str); 36] = [
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "varepsilon"),
    ('θ', "theta"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('π', "pi"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('φ', "varphi"),
    ('ω', "omega"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Λ', "Lambda"),
    ('Σ', "Sigma"),
    ('Ω', "Omega"),
    ('→', "to"),
    ('↔', "leftrightarrow"),
    ('¬', "neg"),
    ('∧', "wedge"),
    ('∨', "vee"),
    ('∀', "forall"),
    ('∃', "exists"),
    ('∅', "emptyset"),
    ('∪', "cup"),
    ('∩', "cap"),
    ('⊥', "bot"),
    ('⊤', "top"),
    ('≤', "le"),
    ('≥', "ge"),
    ('≠', "ne"),
    ('⟨', "langle"),
    ('⟩', "rangle"),
    ('▷', "triangleright"),
];

/// Text in which no sign means anything to LaTeX or to forest.
fn escape(text: &str) -> String {
    let letter = |letter: char| match SIGNS.iter().find(|sign| sign.0 == letter) {
        Some((_, command)) => format!("\\ensuremath{{\\{command}}}"),
        None if letter == ' ' => "\\ ".to_owned(),
        // The typewriter font has every ASCII sign at its own code.
        None if "\\{}$&#^_%~<>|\"`[]".contains(letter) => format!("{{\\normalfont\\ttfamily\\char{}}}", letter as u32),
        None if letter == '-' => "{-}".to_owned(),
        None => letter.to_string(),
    };
    visible(text).chars().map(letter).collect()
}

/// A symbol in mathematics mode.
fn symbol(grammar: &Grammar, symbol: impl Into<Symbol>) -> String {
    let symbol = symbol.into();
    let name = grammar.name(symbol);
    let stem = name.trim_end_matches('\'');
    let (first, rest) = stem.split_at_checked(1).unwrap_or_default();
    let index = rest
        .strip_prefix('_')
        .filter(|index| !index.is_empty() && index.bytes().all(|byte| byte.is_ascii_alphanumeric()));
    let index = index.or(rest.bytes().all(|byte| byte.is_ascii_digit()).then_some(rest));
    match (symbol, index.filter(|_| first.starts_with(|letter: char| letter.is_ascii_alphabetic()))) {
        (Symbol::Terminal(_), _) => format!("\\texttt{{{}}}", escape(name)),
        (_, Some("")) => name.to_owned(),
        (_, Some(index)) => format!("{first}_{{{index}}}{}", &name[stem.len()..]),
        (_, None) => format!("\\textit{{{}}}", escape(name)),
    }
}

fn body(grammar: &Grammar, body: &[Symbol]) -> String {
    if body.is_empty() {
        "\\varepsilon".to_owned()
    } else {
        body.iter().map(|&each| symbol(grammar, each)).collect::<Vec<_>>().join("\\,")
    }
}

fn document(packages: &str, body: &str) -> String {
    let engine = if body.is_ascii() {
        ""
    } else {
        "% Letters outside Latin need LuaLaTeX or XeLaTeX, and a font that has them.\n"
    };
    format!(
        "{engine}\\documentclass[border=6pt]{{standalone}}\n\\usepackage{{{packages}}}\n\\begin{{document}}\n{body}\\end{{document}}\n"
    )
}

fn array(columns: &str, rows: &[String]) -> String {
    document("amsmath", &format!("$\\begin{{array}}{{{columns}}}\n{}\n\\end{{array}}$\n", rows.join(" \\\\\n")))
}

/// The rules, a line for each head or label.
pub fn grammar_latex(grammar: &Grammar) -> String {
    let conjunct = |it: &Conjunct| format!("{}{}", if it.negated { "\\neg " } else { "" }, body(grammar, &it.body));
    let side = |&rule: &usize| {
        grammar.rules()[rule].conjuncts.iter().map(conjunct).collect::<Vec<_>>().join(" \\mathbin{\\&} ")
    };
    let Some(program) = grammar.program() else {
        let mut rows = Vec::new();
        for head in print::heads(grammar) {
            let sides: Vec<String> = grammar.rules_of(head).iter().map(side).collect();
            for (at, few) in sides.chunks(6).enumerate() {
                let opening = if at == 0 { format!("{} & \\to", symbol(grammar, head)) } else { "& \\mid".to_owned() };
                rows.push(format!("{opening} & {}", few.join(" \\mid ")));
            }
        }
        return array("r@{\\;}c@{\\;}l", &rows);
    };
    let label = |rule: usize| format!("\\text{{{}}}", escape(&program.fields[rule].label));
    let field = |rules: &[usize]| match rules {
        [] => "\\emptyset".to_owned(),
        _ => format!("\\{{{}\\}}", rules.iter().map(|&rule| label(rule)).collect::<Vec<_>>().join(", ")),
    };
    let row = |(rule, fields): (usize, &crate::grammar::Fields)| {
        let failure = if program.has_appearance_checking() { field(&fields.failure) } else { String::new() };
        format!(
            "{}\\colon & {} \\to {} & {} & {failure}",
            label(rule),
            symbol(grammar, grammar.rules()[rule].head),
            side(&rule),
            field(&fields.success)
        )
    };
    array("rlll", &program.fields.iter().enumerate().map(row).collect::<Vec<_>>())
}

/// The tree for the `forest` package. A shared node is drawn once, and its further parents reach it by dashed edges.
pub fn tree_latex(grammar: &Grammar, tree: &Tree) -> String {
    enum Task {
        /// A node, and the name of its parent.
        Node(usize, String),
        Text(String),
        Close,
    }
    let (mut lines, mut extra, mut depth) = (String::new(), String::new(), 0);
    let mut drawn = vec![false; tree.nodes().len()];
    let mut tasks = vec![Task::Node(0, String::new())];
    while let Some(task) = tasks.pop() {
        let opening = match task {
            Task::Close => {
                lines.push(']');
                depth -= 1;
                continue;
            }
            Task::Node(id, parent) if std::mem::replace(&mut drawn[id], true) => {
                extra += &format!("\\draw[dashed, blue!60!black] ({parent}.south) -- (n{id}.north);\n");
                continue;
            }
            Task::Text(text) => text,
            Task::Node(id, _) => {
                let node = &tree.nodes()[id];
                tasks.push(Task::Close);
                for (number, children) in node.conjuncts.iter().enumerate().rev() {
                    let several = node.conjuncts.len() > 1;
                    let parent = if several { format!("c{id}x{number}") } else { format!("n{id}") };
                    tasks.extend(several.then_some(Task::Close));
                    if children.is_empty() {
                        tasks.extend([Task::Close, Task::Text("{$\\varepsilon$}, tier=input".to_owned())]);
                    }
                    tasks.extend(children.iter().rev().map(|&child| Task::Node(child, parent.clone())));
                    tasks.extend(several.then(|| Task::Text(format!("{{$\\&$}}, name={parent}, font=\\scriptsize"))));
                }
                let label = node
                    .rule
                    .and_then(|rule| grammar.label(rule))
                    .map_or(String::new(), |label| format!("\\textsubscript{{({})}}", escape(label)));
                let tier = if node.symbol.terminal().is_some() { ", tier=input" } else { "" };
                format!("{{${}${label}}}, name=n{id}{tier}", symbol(grammar, node.symbol))
            }
        };
        lines += &format!("\n{}[{opening}", "  ".repeat(depth.min(20)));
        depth += 1;
    }
    document("forest", &format!("\\begin{{forest}}{lines}\n{extra}\\end{{forest}}\n"))
}

pub(crate) fn matrix(grammar: &Grammar, input: &Input, cells: &[Cell]) -> String {
    let item = |item: &Item| {
        let (before, after) = item.body(grammar).split_at(item.dot);
        let part = |symbols: &[Symbol]| if symbols.is_empty() { String::new() } else { body(grammar, symbols) };
        format!("{} \\to {}{{\\cdot}}{}", symbol(grammar, grammar.rules()[item.rule].head), part(before), part(after))
    };
    let mut grid = vec![vec![String::new(); input.len() + 1]; input.len() + 1];
    for cell in cells {
        grid[cell.from][cell.to] = match &cell.items[..] {
            [] => cell.nonterminals.iter().map(|&head| symbol(grammar, head)).collect::<Vec<_>>().join(", "),
            items => format!(
                "\\begin{{array}}[t]{{@{{}}l@{{}}}}{}\\end{{array}}",
                items.iter().map(item).collect::<Vec<_>>().join(" \\\\ ")
            ),
        };
    }
    let tokens = (0..input.len()).map(|at| format!(" & \\texttt{{{}}}_{{{}}}", escape(input.token(at)), at + 1));
    let mut rows = vec![format!(" & 0{}", tokens.collect::<String>())];
    rows.extend(grid.iter().enumerate().map(|(from, row)| format!("\\hline {from} & {}", row.join(" & "))));
    rows.push("\\hline".to_owned());
    array(&format!("r|{}", "l|".repeat(input.len() + 1)), &rows)
}

pub(crate) fn step(grammar: &Grammar, step: &Step) -> String {
    let piece = |piece: &Piece| match *piece {
        Piece::Symbol(each) => symbol(grammar, each),
        Piece::Open(_) => "(".to_owned(),
        Piece::And => "\\mathbin{\\&}".to_owned(),
        Piece::Close => ")".to_owned(),
        Piece::Any => "\\ldots".to_owned(),
    };
    let form = if step.form.is_empty() {
        "\\varepsilon".to_owned()
    } else {
        step.form.iter().map(piece).collect::<Vec<_>>().join("\\,")
    };
    let label = step.action.rule().and_then(|rule| grammar.label(rule)).map(escape);
    match (step.action, label) {
        (Action::Start, _) => format!("& {form} &"),
        (Action::Failed(_), Some(label)) => format!("\\Rightarrow & {form} & \\text{{({label} fails)}}"),
        (_, Some(label)) => format!("\\Rightarrow & {form} & \\text{{({label})}}"),
        (_, None) => format!("\\Rightarrow & {form} &"),
    }
}

/// The rows come from [`step`].
pub(crate) fn derivation(rows: &[String]) -> String {
    array("r@{\\;}ll", rows)
}
