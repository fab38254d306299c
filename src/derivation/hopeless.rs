//! Reasons why a form can no longer become the input, that can be seen without a search.

use super::lasting::Lasting;
use super::{Piece, Step};
use crate::grammar::{Grammar, Kind, Nonterminal, RuleId, Symbol, Terminal};

/// With more terminals, their least counts are not worked out one by one.
const MAX_TERMINALS: usize = 64;
/// Of a form with conjunctions, so many choices of conjuncts are looked at.
const CONJUNCTS_SEEN: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hopeless {
    /// The form has this terminal where the input has the token at this position.
    Mismatch(Terminal, usize),
    /// It yields at least so many of this terminal, and the input has fewer.
    TooMany {
        terminal: Terminal,
        least: usize,
        has: usize,
    },
    /// It yields at least so many tokens.
    TooLong(usize),
    /// It is a string of so many tokens, and the input is longer.
    TooShort(usize),
    /// Its terminals are not in the input in this order.
    Order,
    /// No rule that may still come rewrites this nonterminal to the end.
    Stranded(Nonterminal),
    /// No run of the automaton reads more than so many tokens from here, and none accepts.
    Halts(usize),
    /// No move is legal.
    Blocked,
}

/// The least that each nonterminal yields.
pub(crate) struct Bounds {
    pub(super) grammar: Grammar,
    lengths: Vec<Option<usize>>,
    /// For each terminal.
    counts: Vec<Vec<Option<usize>>>,
    /// It takes the place of those, where a rule may rewrite several symbols.
    lasting: Option<Lasting>,
}

/// The symbols of a form, with the nth conjunct of each pair of brackets, or else its last. `None`
/// stands for any string.
fn with_conjuncts(form: &[Piece], nth: usize) -> Vec<Option<Symbol>> {
    /// Where the symbols of an open pair begin, the number of its conjunct, and where the nth
    /// ended.
    struct Open {
        start: usize,
        number: usize,
        end: usize,
    }
    let mut symbols = Vec::new();
    let mut open: Vec<Open> = Vec::new();
    for &piece in form {
        match (piece, open.last_mut()) {
            (Piece::Open(_), _) => open.push(Open {
                start: symbols.len(),
                number: 0,
                end: usize::MAX,
            }),
            (Piece::And, Some(pair)) if pair.number < nth => {
                pair.number += 1;
                symbols.truncate(pair.start);
            }
            (Piece::And, Some(pair)) => pair.end = pair.end.min(symbols.len()),
            (Piece::Close, _) => symbols.truncate(open.pop().map_or(usize::MAX, |pair| pair.end)),
            _ => symbols.push(piece.symbol()),
        }
    }
    symbols
}

impl Hopeless {
    /// The first of these terminals, each with its position, that the input does not have there.
    pub(super) fn mismatch(
        mut written: impl Iterator<Item = (Terminal, usize)>,
        input: &[Terminal],
    ) -> Option<Self> {
        let (terminal, at) = written.find(|&(terminal, at)| terminal != input[at])?;
        Some(Hopeless::Mismatch(terminal, at))
    }

    /// Whether the input has fewer of a terminal than the least that a form yields.
    pub(super) fn too_many(terminal: Terminal, least: usize, input: &[Terminal]) -> Option<Self> {
        let has = input.iter().filter(|&&token| token == terminal).count();
        (least > has).then_some(Hopeless::TooMany {
            terminal,
            least,
            has,
        })
    }
}

impl Bounds {
    pub fn new(grammar: &Grammar) -> Self {
        let is_usable = |rule: RuleId| {
            grammar
                .rewriting()
                .is_none_or(|system| system.flow().can_apply(rule))
        };
        // A negated conjunct says nothing about what its head yields.
        let least = |weight: &dyn Fn(Terminal) -> usize| match grammar.has_negation() {
            true => vec![Some(0); grammar.nonterminals().len()],
            false => grammar.least_weights(is_usable, weight),
        };
        let terminals = grammar
            .terminals()
            .take(if grammar.terminals().len() > MAX_TERMINALS {
                0
            } else {
                MAX_TERMINALS
            });
        let counts = terminals
            .map(|counted| least(&|terminal| usize::from(terminal == counted)))
            .collect();
        Bounds {
            grammar: grammar.clone(),
            lengths: least(&|_| 1),
            lasting: (grammar.kind() == Kind::Unrestricted).then(|| Lasting::new(grammar)),
            counts,
        }
    }

    /// `None` does not mean that there is a way.
    pub fn verdict(&self, step: &Step, input: &[Terminal]) -> Option<Hopeless> {
        if !self.grammar.has_single_heads() {
            return self.lasting.as_ref()?.verdict(&step.symbols(), input);
        }
        let choices = if step.form.contains(&Piece::And) {
            CONJUNCTS_SEEN
        } else {
            1
        };
        let by_symbols =
            (0..choices).find_map(|nth| self.of_symbols(&with_conjuncts(&step.form, nth), input));
        by_symbols.or_else(|| self.stranded(step).map(Hopeless::Stranded))
    }

    fn of_symbols(&self, form: &[Option<Symbol>], input: &[Terminal]) -> Option<Hopeless> {
        let terminal = |symbol: &Option<Symbol>| symbol.and_then(Symbol::terminal);
        let nonterminals = || {
            form.iter()
                .filter_map(|symbol| symbol.and_then(Symbol::nonterminal))
        };
        if let Some(barren) = nonterminals().find(|inner| self.lengths[inner.index()].is_none()) {
            return Some(Hopeless::Stranded(barren));
        }
        if let Some(mismatch) =
            Hopeless::mismatch(form.iter().map_while(terminal).zip(0..input.len()), input)
        {
            return Some(mismatch);
        }
        let written = || form.iter().filter_map(terminal);
        let to_come = |least: &[Option<usize>]| {
            nonterminals()
                .filter_map(|inner| least[inner.index()])
                .fold(0, usize::saturating_add)
        };
        for (counted, counts) in self.grammar.terminals().zip(&self.counts) {
            let least = written()
                .filter(|&each| each == counted)
                .count()
                .saturating_add(to_come(counts));
            if let Some(surplus) = Hopeless::too_many(counted, least, input) {
                return Some(surplus);
            }
        }
        let length = written().count().saturating_add(to_come(&self.lengths));
        if length > input.len() {
            return Some(Hopeless::TooLong(length));
        }
        if length < input.len() && written().count() == form.len() {
            return Some(Hopeless::TooShort(length));
        }
        let at_the_end = Hopeless::mismatch(
            form.iter()
                .rev()
                .map_while(terminal)
                .zip((0..input.len()).rev()),
            input,
        );
        let mut rest = input.iter();
        at_the_end.or_else(|| {
            (!written().all(|each| rest.any(|&token| token == each))).then_some(Hopeless::Order)
        })
    }

    fn stranded(&self, step: &Step) -> Option<Nonterminal> {
        let grammar = &self.grammar;
        let system = grammar.rewriting()?;
        let flow = system.flow();
        let reached = flow.reach(step.next_rules(grammar, &**system));
        let is_stranded = |&head: &Nonterminal| {
            !grammar
                .alternatives(head)
                .any(|rule| reached[rule.index()] && flow.can_apply(rule))
        };
        step.form
            .iter()
            .filter_map(|piece| piece.symbol()?.nonterminal())
            .find(is_stranded)
    }
}
