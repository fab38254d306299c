//! Snapshots: the first tree of an example as nested parentheses, or the place of its error.
//!
//! White space between the parts is free, so a snapshot is compared part by part. It is written
//! indented, which lets a line-by-line diff show where a tree has changed.

use super::sexp;
use crate::budget::{Budget, Stop};
use crate::grammar::spelling::Place;
use crate::grammar::{Grammar, Input};
use crate::language::FirstTree;

/// Deeper nodes are indented no further, or a long list would take quadratic room.
const MAX_INDENT: usize = 40;

pub(crate) fn of_tree(
    grammar: &Grammar,
    input: &Input,
    tree: &FirstTree,
    budget: &Budget,
) -> Result<String, Stop> {
    let mut line = String::new();
    let emit = &mut |piece: &str| {
        line += piece;
        budget.check().and_then(|()| budget.hold(line.len()))
    };
    match tree {
        FirstTree::Flat(parse) => sexp::write_flat(grammar, input, &parse.tree, emit)?,
        FirstTree::Full(tree) => sexp::write(grammar, input, tree, emit)?,
        FirstTree::Steps(rules) => {
            emit("(steps")?;
            for &rule in rules {
                emit(&format!(
                    " (by {})",
                    super::json::line(&crate::present::show::rule(grammar, rule).to_string())
                ))?;
            }
            emit(")\n")?;
        }
    }
    Ok(line)
}

pub(crate) fn of_error(Place { line, column }: Place) -> String {
    format!("(error {line} {column})\n")
}

/// The brackets, names and quoted texts of a snapshot.
fn parts(text: &str) -> Vec<&str> {
    let mut parts = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let mut is_escaped = true;
        let closes = |letter: char| {
            let was_escaped = is_escaped;
            is_escaped = !was_escaped && letter == '\\';
            !was_escaped && letter == '"'
        };
        let length = match first {
            '(' | ')' => Some(1),
            '"' => rest.find(closes).map(|at| at + 1),
            _ => rest.find(|letter: char| letter.is_whitespace() || "()\"".contains(letter)),
        };
        let (part, after) = rest.split_at(length.unwrap_or(rest.len()));
        parts.push(part);
        rest = after.trim_start();
    }
    parts
}

/// For each opening bracket, whether its children get a line each: they do if there are several, and
/// not all are leaves.
fn broken_nodes(parts: &[&str]) -> Vec<bool> {
    struct Open {
        at: usize,
        parts: usize,
        has_inner: bool,
    }
    let mut is_broken = vec![false; parts.len()];
    let mut open: Vec<Open> = Vec::new();
    for (at, &part) in parts.iter().enumerate() {
        if part == ")" {
            open.pop();
            continue;
        }
        if let Some(parent) = open.last_mut() {
            parent.parts += 1;
            parent.has_inner |= part == "(";
            // The first part is the name.
            is_broken[parent.at] = parent.has_inner && parent.parts > 2;
        }
        open.extend((part == "(").then_some(Open {
            at,
            parts: 0,
            has_inner: false,
        }));
    }
    is_broken
}

fn laid_out(parts: &[&str]) -> String {
    let is_broken = broken_nodes(parts);
    let mut text = String::new();
    let mut open: Vec<bool> = Vec::new();
    let mut indent = 0;
    for (at, &part) in parts.iter().enumerate() {
        if part == ")" {
            indent -= usize::from(open.pop() == Some(true));
        } else if at > 0 && parts[at - 1] != "(" {
            text += &if open.last() == Some(&true) {
                format!("\n{}", "  ".repeat(indent.min(MAX_INDENT)))
            } else {
                " ".to_owned()
            };
        }
        text += part;
        if part == "(" {
            open.push(is_broken[at]);
            indent += usize::from(is_broken[at]);
        }
    }
    text + "\n"
}

pub(crate) fn indented(snapshot: &str) -> String {
    laid_out(&parts(snapshot))
}

/// The smallest subtree that has the first difference of two snapshots.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Mismatch {
    /// How many tokens come before it.
    pub token: usize,
    /// It is indented, as each snapshot has it.
    pub expected: String,
    pub found: String,
}

/// The parts from an opening bracket to the one that closes it.
fn subtree<'a, 'b>(parts: &'a [&'b str], start: usize) -> &'a [&'b str] {
    let mut depth = 0;
    let closes = |&part: &&str| {
        depth += i64::from(part == "(") - i64::from(part == ")");
        depth <= 0
    };
    let rest = &parts[start.min(parts.len())..];
    rest.iter()
        .position(closes)
        .map_or(rest, |end| &rest[..=end])
}

pub(crate) fn mismatch(expected: &str, found: &str) -> Option<Mismatch> {
    let (expected, found) = (parts(expected), parts(found));
    if expected == found {
        return None;
    }
    let shared = expected
        .iter()
        .zip(&found)
        .take_while(|(one, other)| one == other)
        .count();
    let mut open = Vec::new();
    for (at, &part) in found[..shared].iter().enumerate() {
        match part {
            "(" => open.push(at),
            ")" => drop(open.pop()),
            _ => {}
        }
    }
    // With no node open, one of the two has something after its tree, or is none.
    let own = |parts: &[&str]| laid_out(open.last().map_or(parts, |&start| subtree(parts, start)));
    let before = &found[..open.last().copied().unwrap_or(0)];
    Some(Mismatch {
        token: before.iter().filter(|part| part.starts_with('"')).count(),
        expected: own(&expected),
        found: own(&found),
    })
}
