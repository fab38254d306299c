//! Takes `EOF` out of the parser's rules.
//!
//! `EOF` matches where nothing more is read, and may do so several times. So each expression is
//! split in two: what it matches *without* `EOF`, and what it matches *up to* its first `EOF`,
//! where all that is left of it can be empty. The second is possible only at the end of the input.
//! In `file : line* EOF ; line : x (NL | EOF) ;` the rule `line` becomes `line : x NL` and
//! `line_EOF : x`, and `file` becomes `line* line_EOF | line*`. No input gains a tree by this.

use crate::notation::expression::{Definition, Expr, Form, Times};
use rustc_hash::{FxHashMap, FxHashSet};

/// The rules without `EOF`.
pub(super) struct Ended {
    pub definitions: Vec<Definition>,
    /// For each rule that was split: its name, the half that meets `EOF`, and the rule that has both.
    pub splits: Vec<[String; 3]>,
}

struct Splitter<'a> {
    nullable: FxHashSet<&'a str>,
    /// For the rules that may meet `EOF`, the name of the half that does.
    ending: FxHashMap<&'a str, String>,
    /// Those of them that cannot do without.
    always: FxHashSet<&'a str>,
}

/// `None` if there are no alternatives.
fn choice(parts: impl Iterator<Item = Expr>, like: &Expr) -> Option<Expr> {
    let flat = parts.flat_map(|part| match part.form {
        Form::Choice(inner) => inner,
        _ => vec![part],
    });
    let parts: Vec<Expr> = flat.collect();
    (!parts.is_empty()).then(|| Expr::joined(parts, Form::Choice, like.span.clone()))
}

impl Splitter<'_> {
    fn may_end(&self, expr: &Expr) -> bool {
        match &expr.form {
            Form::End => true,
            Form::Name(name) => self.ending.contains_key(name.as_str()),
            Form::Not(_) => false,
            _ => expr.parts().iter().any(|part| self.may_end(part)),
        }
    }

    fn without(&self, expr: &Expr) -> Option<Expr> {
        if !self.may_end(expr) {
            return Some(expr.clone());
        }
        let span = expr.span.clone();
        let parts = expr.parts().iter().map(|part| self.without(part));
        match &expr.form {
            Form::Name(name) if !self.always.contains(name.as_str()) => Some(expr.clone()),
            Form::Sequence(_) => Some(Form::Sequence(parts.collect::<Option<_>>()?).at(span)),
            Form::Choice(_) => choice(parts.flatten(), expr),
            Form::Repeat(inner, times) => match self.without(inner) {
                Some(inner) => Some(inner.repeated(*times, span)),
                None => (times.min == 0).then(|| Expr::empty(span)),
            },
            _ => None,
        }
    }

    fn up_to(&self, expr: &Expr) -> Option<Expr> {
        let span = expr.span.clone();
        match &expr.form {
            Form::End => Some(Expr::empty(span)),
            Form::Name(name) => Some(Form::Name(self.ending.get(name.as_str())?.clone()).at(span)),
            Form::Choice(parts) => choice(parts.iter().filter_map(|part| self.up_to(part)), expr),
            Form::Sequence(parts) => {
                let last_needed = parts.iter().rposition(|it| !it.is_nullable(&self.nullable));
                let ends_at = |place: usize| {
                    let last = self.up_to(&parts[place])?;
                    let before = parts[..place].iter().map(|part| self.without(part));
                    let all = before.chain([Some(last)]).collect::<Option<_>>()?;
                    Some(Form::Sequence(all).at(span.clone()))
                };
                choice(
                    (last_needed.unwrap_or(0)..parts.len()).filter_map(ends_at),
                    expr,
                )
            }
            Form::Repeat(inner, times) => {
                let last = self.up_to(inner)?;
                if times.max.is_some() {
                    return Some(last);
                }
                let Some(earlier) = self.without(inner) else {
                    return Some(last);
                };
                let earlier = earlier.repeated(Times::STAR, span.clone());
                Some(Form::Sequence(vec![earlier, last]).at(span))
            }
            _ => None,
        }
    }

    /// Both halves, with the alternatives in their order.
    fn whole(&self, expr: &Expr) -> Option<Expr> {
        let halves = |part: &Expr| self.without(part).into_iter().chain(self.up_to(part));
        choice(expr.alternatives().iter().flat_map(halves), expr)
    }
}

/// Adds to a set each rule that passes a test, until no more do.
fn grow<'a>(
    definitions: &'a [Definition],
    splitter: &mut Splitter<'a>,
    add: impl Fn(&mut Splitter<'a>, &'a Definition) -> bool,
) {
    while definitions.iter().filter(|it| add(splitter, it)).count() > 0 {}
}

pub(super) fn take_out(definitions: &[Definition]) -> Ended {
    let names: FxHashSet<&str> = definitions.iter().map(|it| it.name.as_str()).collect();
    let fresh = |name: &str, suffix: &str| {
        let mut fresh = format!("{name}_{suffix}");
        while names.contains(fresh.as_str()) {
            fresh.push('_');
        }
        fresh
    };
    let mut splitter = Splitter {
        nullable: Definition::nullable(definitions.iter()),
        ending: FxHashMap::default(),
        always: FxHashSet::default(),
    };
    grow(
        definitions,
        &mut splitter,
        |splitter, Definition { name, body, .. }| {
            splitter.may_end(body) && splitter.ending.insert(name, fresh(name, "EOF")).is_none()
        },
    );
    grow(
        definitions,
        &mut splitter,
        |splitter, Definition { name, body, .. }| {
            splitter.may_end(body)
                && splitter.without(body).is_none()
                && splitter.always.insert(name)
        },
    );
    for name in &splitter.always {
        splitter.ending.insert(name, (*name).to_owned());
    }

    let used: FxHashSet<&str> = definitions.iter().flat_map(|it| it.body.names()).collect();
    let mut ended = Ended {
        definitions: Vec::new(),
        splits: Vec::new(),
    };
    for Definition { name, span, body } in definitions {
        let mut define = |name: &str, body: Option<Expr>| {
            ended.definitions.push(Definition {
                name: name.to_owned(),
                span: span.clone(),
                body: body.unwrap_or(Form::Choice(Vec::new()).at(span.clone())),
            });
        };
        match splitter.ending.get(name.as_str()) {
            Some(half) if half != name && used.contains(name.as_str()) => {
                let entry = fresh(name, "or_EOF");
                let halves = [name, half].map(|it| Form::Name(it.clone()).at(span.clone()));
                define(name, splitter.without(body));
                define(half, splitter.up_to(body));
                define(&entry, choice(halves.into_iter(), body));
                ended.splits.push([name.clone(), half.clone(), entry]);
            }
            Some(_) => define(name, splitter.whole(body)),
            None => define(name, Some(body.clone())),
        }
    }
    ended
}
