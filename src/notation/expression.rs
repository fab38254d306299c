//! A right side as EBNF and its relatives write it. Readers build these, and [`lower`](super::lower)
//! turns them into rules.

use super::Span;
use crate::grammar::Symbol;
use crate::lexer::{CharSet, Class};
use rustc_hash::FxHashSet;

/// Readers and passes recurse once for each bracket or repetition, so this bounds their stacks.
pub(super) const MAX_NESTING: usize = 200;

#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// Unless the reader resolves it otherwise, a nonterminal.
    Name(String),
    /// Unless the reader resolves it otherwise, its characters.
    Text(String),
    Class(Class),
    /// What the reader has resolved.
    Symbols(Vec<Symbol>),
    /// The end of the input.
    End,
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    /// The conjuncts of one rule.
    All(Vec<Expr>),
    Not(Box<Expr>),
    Repeat(Box<Expr>, Times),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Times {
    pub min: u32,
    pub max: Option<u32>,
    /// Whether it would rather stop than go on. In a rule, that only chooses among the trees.
    pub is_lazy: bool,
}

impl Times {
    pub const OPTIONAL: Times = Times::new(0, Some(1));
    pub const STAR: Times = Times::new(0, None);
    pub const PLUS: Times = Times::new(1, None);

    pub const fn new(min: u32, max: Option<u32>) -> Self {
        Times {
            min,
            max,
            is_lazy: false,
        }
    }

    pub fn of_sign(sign: char) -> Option<Self> {
        match sign {
            '?' => Some(Times::OPTIONAL),
            '*' => Some(Times::STAR),
            '+' => Some(Times::PLUS),
            _ => None,
        }
    }
}

/// `name = body`.
#[derive(Clone, Debug)]
pub(super) struct Definition {
    pub name: String,
    /// Where the name stands.
    pub span: Span,
    pub body: Expr,
}

impl Definition {
    /// The names that can match without reading anything. The end of the input can.
    pub fn nullable<'a>(all: impl Iterator<Item = &'a Definition> + Clone) -> FxHashSet<&'a str> {
        let mut names = FxHashSet::default();
        loop {
            let known = names.len();
            for definition in all.clone() {
                if definition.body.is_nullable(&names) {
                    names.insert(definition.name.as_str());
                }
            }
            if names.len() == known {
                return names;
            }
        }
    }
}

impl Form {
    pub fn at(self, span: Span) -> Expr {
        Expr { form: self, span }
    }

    /// A set, under the name that `%ebnf` would write it by.
    pub fn of_set(set: CharSet) -> Self {
        match set.only() {
            Some(letter) => Form::Text(letter.into()),
            None => Form::Class(Class::of(set)),
        }
    }
}

impl Expr {
    pub fn empty(span: Span) -> Self {
        Form::Sequence(Vec::new()).at(span)
    }

    /// The parts as one form, or the only part itself. Without parts it stands at `otherwise`.
    pub fn joined(mut parts: Vec<Expr>, form: fn(Vec<Expr>) -> Form, otherwise: Span) -> Self {
        if parts.len() == 1 {
            return parts.swap_remove(0);
        }
        let ends = parts.first().zip(parts.last());
        let span = ends.map_or(otherwise, |(first, last)| {
            first.span.start..last.span.end.max(first.span.end)
        });
        form(parts).at(span)
    }

    /// Gives it and all its parts this span.
    pub fn move_to(&mut self, span: &Span) {
        self.span = span.clone();
        self.parts_mut()
            .iter_mut()
            .for_each(|part| part.move_to(span));
    }

    pub fn repeated(self, times: Times, span: Span) -> Self {
        Form::Repeat(Box::new(self), times).at(span)
    }

    /// `self - other`.
    pub fn except(self, other: Expr) -> Self {
        let span = self.span.start..other.span.end;
        let place = other.span.clone();
        let mut conjuncts = match self.form {
            Form::All(conjuncts) => conjuncts,
            _ => vec![self],
        };
        conjuncts.push(Form::Not(Box::new(other)).at(place));
        Form::All(conjuncts).at(span)
    }

    pub fn alternatives(&self) -> &[Expr] {
        match &self.form {
            Form::Choice(alternatives) => alternatives,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn parts(&self) -> &[Expr] {
        match &self.form {
            Form::Sequence(parts) | Form::Choice(parts) | Form::All(parts) => parts,
            Form::Not(inner) | Form::Repeat(inner, _) => std::slice::from_ref(inner),
            Form::Name(_) | Form::Text(_) | Form::Class(_) | Form::Symbols(_) | Form::End => &[],
        }
    }

    fn parts_mut(&mut self) -> &mut [Expr] {
        match &mut self.form {
            Form::Sequence(parts) | Form::Choice(parts) | Form::All(parts) => parts,
            Form::Not(inner) | Form::Repeat(inner, _) => std::slice::from_mut(inner),
            Form::Name(_) | Form::Text(_) | Form::Class(_) | Form::Symbols(_) | Form::End => {
                &mut []
            }
        }
    }

    /// Itself and all that is within it, from left to right.
    pub fn all(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.parts().iter().rev());
            Some(next)
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.all().filter_map(|part| match &part.form {
            Form::Name(name) => Some(name.as_str()),
            _ => None,
        })
    }

    pub fn has_class(&self) -> bool {
        self.all().any(|part| matches!(part.form, Form::Class(_)))
    }

    /// Whether it can match without reading anything, given the names that can.
    pub fn is_nullable(&self, names: &FxHashSet<&str>) -> bool {
        let is_nullable = |part: &Expr| part.is_nullable(names);
        match &self.form {
            Form::Name(name) => names.contains(name.as_str()),
            Form::Text(text) => text.is_empty(),
            Form::Symbols(symbols) => symbols.is_empty(),
            Form::End => true,
            Form::Class(_) | Form::Not(_) => false,
            Form::Sequence(parts) | Form::All(parts) => parts.iter().all(is_nullable),
            Form::Choice(parts) => parts.iter().any(is_nullable),
            Form::Repeat(inner, times) => times.min == 0 || is_nullable(inner),
        }
    }

    /// Its character, if it is a text of one.
    pub fn letter(&self) -> Option<char> {
        match &self.form {
            Form::Text(text) => text.parse().ok(),
            _ => None,
        }
    }

    /// Puts another form in place of each part for which `change` has one.
    pub fn resolve(&mut self, change: &mut dyn FnMut(&Expr) -> Option<Form>) {
        match change(self) {
            Some(form) => self.form = form,
            None => self
                .parts_mut()
                .iter_mut()
                .for_each(|part| part.resolve(change)),
        }
    }
}
