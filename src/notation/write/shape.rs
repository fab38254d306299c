//! A grammar's rules as the expressions that its author wrote, for the notations that have groups and repetitions.

use super::gram::is_inlined;
use super::target::Names;
use crate::grammar::{
    Conjunct, Expression, Grammar, Helper, Nonterminal, Repetition, Symbol, Terminal,
};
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
            .map(|rule| self.side(&self.grammar.rule(rule).conjuncts))
            .collect()
    }

    /// A right side, with its positive conjuncts first.
    fn side(&self, conjuncts: &[Conjunct]) -> Expr {
        let positive = conjuncts
            .iter()
            .filter(|it| !it.negated)
            .map(|it| self.body(&it.body));
        let negated = conjuncts.iter().filter(|it| it.negated);
        let negated = negated.map(|it| unplaced(Form::Not(Box::new(self.body(&it.body)))));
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
                // With a lexer, a class is a choice of literals.
                Some(Helper::Class) => return joined(self.alternatives(head), Form::Choice),
                Some(Helper::Expression(expression)) => return self.expression(expression),
                Some(Helper::Action | Helper::Named) | None => {
                    Form::Name(self.names.of(head).to_owned())
                }
            },
        })
    }

    fn class(&self, head: Nonterminal) -> Form {
        let rules = self.grammar.alternatives(head);
        let atoms = rules.flat_map(|rule| self.grammar.rule(rule).symbols());
        let sets = atoms.filter_map(|atom| self.set_of(atom.terminal()?));
        Form::of_set(sets.flat_map(CharSet::ranges).collect())
    }

    fn expression(&self, expression: &Expression) -> Expr {
        let sides = expression
            .alternatives
            .iter()
            .map(|conjuncts| self.side(conjuncts));
        let inner = joined(sides.collect(), Form::Choice);
        match expression.repetition {
            None => inner,
            Some(Repetition::Optional) => inner.repeated(Times::OPTIONAL, 0..0),
            Some(Repetition::Star) => inner.repeated(Times::STAR, 0..0),
            Some(Repetition::Plus) => inner.repeated(Times::PLUS, 0..0),
        }
    }
}
