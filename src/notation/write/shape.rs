//! A grammar's rules as expressions again, for the notations that have groups and repetitions.

use super::gram::is_inlined;
use super::target::Names;
use crate::grammar::{Grammar, Helper, Nonterminal, Rule, Symbol, Terminal};
use crate::lexer::CharSet;
use crate::notation::expression::{Expr, Form, Times};

/// A printed rule goes on in a new line for each alternative past this width.
const LINE_WIDTH: usize = 80;

pub(super) fn unplaced(form: Form) -> Expr {
    form.at(0..0)
}

pub(super) fn joined(parts: Vec<Expr>, form: fn(Vec<Expr>) -> Form) -> Expr {
    Expr::joined(parts, form, 0..0)
}

/// The nonterminals that need a rule in print, the start symbol first.
pub(super) fn heads(grammar: &Grammar) -> impl Iterator<Item = Nonterminal> + '_ {
    let others = grammar
        .nonterminals()
        .filter(|&head| head != grammar.start());
    let others = others.filter(|&head| !is_inlined(grammar, head));
    std::iter::once(grammar.start()).chain(others)
}

/// `start`, and then the alternatives with `bar` between them: in one line, or one under another.
pub(super) fn laid_out(start: &str, bar: &str, alternatives: &[String]) -> String {
    let line = format!("{start} {}\n", alternatives.join(&format!(" {bar} ")));
    if line.len() <= LINE_WIDTH {
        return line;
    }
    let joint = format!("\n{bar:>width$} ", width = start.chars().count().max(2));
    format!("{start} {}\n", alternatives.join(&joint))
}

pub(super) struct Shaper<'a> {
    pub grammar: &'a Grammar,
    pub names: &'a Names,
    /// Whether each character is a token, so that neighbours can share their quotes.
    pub joins_letters: bool,
}

impl Shaper<'_> {
    pub fn alternatives(&self, head: Nonterminal) -> Vec<Expr> {
        let rules = self.grammar.alternatives(head);
        rules
            .map(|rule| self.side(self.grammar.rule(rule), 0))
            .collect()
    }

    /// A right side, without so many of its first symbols.
    fn side(&self, rule: &Rule, skipped: usize) -> Expr {
        let positive = rule.positive().map(|it| self.body(&it.body[skipped..]));
        let negated = rule
            .negated()
            .map(|it| unplaced(Form::Not(Box::new(self.body(&it.body)))));
        joined(positive.chain(negated).collect(), Form::All)
    }

    fn body(&self, symbols: &[Symbol]) -> Expr {
        let mut parts: Vec<Expr> = Vec::new();
        for &symbol in symbols {
            let part = self.symbol(symbol);
            match (parts.last_mut().map(|last| &mut last.form), &part.form) {
                (Some(Form::Text(text)), Form::Text(more)) if self.joins_letters => {
                    text.push_str(more)
                }
                _ => parts.push(part),
            }
        }
        joined(parts, Form::Sequence)
    }

    fn set_of(&self, terminal: Terminal) -> Option<&CharSet> {
        self.grammar.alphabet()?.named(self.grammar.name(terminal))
    }

    fn symbol(&self, symbol: Symbol) -> Expr {
        unplaced(match symbol {
            Symbol::Terminal(terminal) => {
                match (self.grammar.literal(terminal), self.set_of(terminal)) {
                    (Some(text), _) => Form::Text(text.to_owned()),
                    (None, Some(set)) => Form::of_set(set.clone()),
                    (None, None) => Form::Name(self.names.of_token(terminal).to_owned()),
                }
            }
            Symbol::Nonterminal(head) => match self.grammar.helper(head) {
                Some(Helper::Class) if self.grammar.alphabet().is_some() => self.class(head),
                Some(Helper::Class | Helper::Expression) => return self.helper(head),
                Some(Helper::Named) | None => Form::Name(self.names.of(head).to_owned()),
            },
        })
    }

    fn class(&self, head: Nonterminal) -> Form {
        let rules = self.grammar.alternatives(head);
        let atoms = rules.flat_map(|rule| self.grammar.rule(rule).symbols());
        let sets = atoms.filter_map(|atom| self.set_of(atom.terminal()?));
        Form::of_set(sets.flat_map(CharSet::ranges).collect())
    }

    /// A helper that calls itself is a loop, and one that has ε may be left out.
    fn helper(&self, head: Nonterminal) -> Expr {
        let rules = || {
            self.grammar
                .alternatives(head)
                .map(|rule| self.grammar.rule(rule))
        };
        let is_empty = |rule: &Rule| {
            rule.conjuncts.len() == 1 && !rule.has_negation() && rule.body().is_empty()
        };
        let is_loop = |rule: &Rule| rule.body().first() == Some(&head.into());
        let has_loop = rules().any(is_loop);
        let sides = rules().filter(|rule| is_loop(rule) == has_loop && !is_empty(rule));
        let sides: Vec<Expr> = sides
            .map(|rule| self.side(rule, usize::from(has_loop)))
            .collect();
        if sides.is_empty() {
            return Expr::empty(0..0);
        }
        let inner = joined(sides, Form::Choice);
        match (has_loop, rules().any(is_empty)) {
            (true, true) => inner.repeated(Times::STAR, 0..0),
            (true, false) => inner.repeated(Times::PLUS, 0..0),
            (false, true) => inner.repeated(Times::OPTIONAL, 0..0),
            (false, false) => inner,
        }
    }
}
