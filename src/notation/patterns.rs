//! Turns the expressions that define tokens into the patterns of a lexer.

use super::Code;
use super::diagnostic::{excerpt, near_miss};
use super::draft::Draft;
use super::expression::{Definition, Expr, Form, MAX_NESTING};
use crate::graph;
use crate::lexer::{CharSet, Pattern};
use regex_syntax::hir::{Hir, Look};
use rustc_hash::{FxHashMap, FxHashSet};

struct Compiler<'a> {
    definitions: &'a [&'a Definition],
    numbers: FxHashMap<&'a str, usize>,
    /// What is known of which definitions are just one character of a set.
    sets: FxHashMap<usize, Option<CharSet>>,
    draft: &'a mut Draft,
}

/// A pattern for each definition. They call each other by their places in the list.
///
/// `None` after an error. Here `~x` is any one character outside the set `x`.
pub(super) fn compile(definitions: &[&Definition], draft: &mut Draft) -> Option<Vec<Pattern>> {
    let named = definitions.iter().enumerate().rev();
    let mut compiler = Compiler {
        definitions,
        numbers: named.map(|(number, it)| (&*it.name, number)).collect(),
        sets: FxHashMap::default(),
        draft,
    };
    let pattern = |definition: &&Definition| {
        let mut calls = Vec::new();
        let hir = compiler.hir(&definition.body, &mut calls)?;
        Some(Pattern::new(hir, calls))
    };
    // All are tried, so that all errors are reported.
    let patterns: Vec<Option<Pattern>> = definitions.iter().map(pattern).collect();
    compiler.check_left_recursion()?;
    patterns.into_iter().collect()
}

impl Compiler<'_> {
    fn hir(&mut self, expr: &Expr, calls: &mut Vec<usize>) -> Option<Hir> {
        if self.draft.is_stopped() {
            return None;
        }
        let mut all = |parts: &[Expr]| -> Option<Vec<Hir>> {
            parts.iter().map(|part| self.hir(part, calls)).collect()
        };
        Some(match &expr.form {
            Form::Text(text) => Hir::literal(text.as_bytes()),
            Form::Class(class) => Pattern::class(&class.set),
            Form::End => Hir::look(Look::End),
            Form::Symbols(_) => Hir::fail(),
            Form::Sequence(parts) => Hir::concat(all(parts)?),
            Form::Choice(parts) => Hir::alternation(all(parts)?),
            Form::Repeat(inner, times) => {
                Pattern::repeat(self.hir(inner, calls)?, times.min, times.max, times.is_lazy)
            }
            Form::Name(name) => Pattern::call(self.callee(name, expr)?, calls),
            Form::All(_) | Form::Not(_) => {
                let Some(set) = self.set(expr, 0) else {
                    let message = "within a token, only single characters can be excluded";
                    self.draft
                        .error(Code::Unsupported, expr.span.clone(), message)
                        .help("say what the token may hold instead");
                    return None;
                };
                Pattern::class(&set)
            }
        })
    }

    fn callee(&mut self, name: &str, expr: &Expr) -> Option<usize> {
        let number = self.numbers.get(name).copied();
        if number.is_none() {
            let help = match near_miss(name, self.numbers.keys().copied()) {
                Some(other) => format!("did you mean `{other}`?"),
                None => "a token can use only the rules of other tokens".to_owned(),
            };
            let message = format!("`{}` is not defined among the tokens", excerpt(name));
            self.draft
                .error(Code::Undefined, expr.span.clone(), message)
                .help(help);
        }
        number
    }

    /// The set, if the expression is any one character of one.
    fn set(&mut self, expr: &Expr, depth: usize) -> Option<CharSet> {
        if depth > MAX_NESTING {
            return None;
        }
        let mut inner = |part: &Expr| self.set(part, depth + 1);
        match &expr.form {
            Form::Text(text) => text.parse().ok().map(CharSet::single),
            Form::Class(class) => Some(class.set.clone()),
            Form::Not(part) => Some(inner(part)?.complement()),
            Form::Sequence(parts) if parts.len() == 1 => inner(&parts[0]),
            Form::Choice(parts) => parts
                .iter()
                .try_fold(CharSet::empty(), |set, part| Some(set.union(&inner(part)?))),
            Form::All(parts) => parts.iter().try_fold(CharSet::all(), |set, part| {
                Some(set.intersection(&inner(part)?))
            }),
            Form::Name(name) => {
                let number = *self.numbers.get(name.as_str())?;
                if !self.sets.contains_key(&number) {
                    // A rule that leads back to itself finds this, and so is no set.
                    self.sets.insert(number, None);
                    let set = self.set(&self.definitions[number].body, depth + 1);
                    self.sets.insert(number, set);
                }
                self.sets[&number].clone()
            }
            Form::Sequence(_) | Form::Repeat(..) | Form::Symbols(_) | Form::End => None,
        }
    }

    /// A rule that calls itself before it has read a character would never come back.
    fn check_left_recursion(&mut self) -> Option<()> {
        let nullable = Definition::nullable(self.definitions.iter().copied());
        let mut edges = Vec::new();
        for (caller, definition) in self.definitions.iter().enumerate() {
            let mut names = Vec::new();
            first_names(&definition.body, &nullable, &mut names);
            let callees = names.iter().filter_map(|name| self.numbers.get(name));
            edges.extend(callees.map(|&callee| (caller, callee)));
        }
        let component = graph::components(self.definitions.len(), edges.iter().copied());
        let is_cyclic =
            |(caller, callee): &&(usize, usize)| component[*caller] == component[*callee];
        let Some(&(caller, _)) = edges.iter().find(is_cyclic) else {
            return Some(());
        };
        let Definition { name, span, .. } = self.definitions[caller];
        let message = format!("the token `{}` begins with itself", excerpt(name));
        self.draft
            .error(Code::BadPattern, span.clone(), message)
            .help("write a repetition in place of the left recursion");
        None
    }
}

/// Adds the names that can stand first in an expression.
fn first_names<'a>(expr: &'a Expr, nullable: &FxHashSet<&str>, names: &mut Vec<&'a str>) {
    if let Form::Name(name) = &expr.form {
        names.push(name);
    }
    for part in expr.parts() {
        first_names(part, nullable, names);
        if matches!(expr.form, Form::Sequence(_)) && !part.is_nullable(nullable) {
            return;
        }
    }
}
